//! The program, run as a user runs it.

mod cad;
mod files;
mod fit;
mod folder;
mod help;
mod reconstruct;
mod render;
mod sample;
mod scene;
mod schemes;
mod smooth;
mod solid;
mod subdivide;

const CUBE_POINTS: &str =
    "v -1 -1 -1\nv 1 -1 -1\nv -1 1 -1\nv 1 1 -1\nv -1 -1 1\nv 1 -1 1\nv -1 1 1\nv 1 1 1\n";
const CUBE_FACES: &str = "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
