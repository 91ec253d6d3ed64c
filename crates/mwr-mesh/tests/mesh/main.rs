//! Meshes, their connectivity and their repair.

mod features;
mod fields;
mod geometry;
mod mend;
mod repair;
mod topology;

use mwr_mesh::Mesh;
use mwr_mesh::nalgebra::Point3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CUBE: [[u32; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// The cube's corners, (±1, ±1, ±1), with any faces.
fn on_cube<F: AsRef<[u32]>>(faces: impl IntoIterator<Item = F>) -> Mesh {
    let side = |bit: u32| if bit == 0 { -1.0 } else { 1.0 };
    let points = (0..8).map(|i| Point3::new(side(i & 1), side(i & 2), side(i & 4)));
    Mesh::from_faces(points.collect(), faces).unwrap()
}

/// Any faces at all on the cube's corners: degenerate, repeated and non-manifold.
fn soups() -> impl Strategy<Value = Mesh> {
    prop::collection::vec(prop::collection::vec(0..8u32, 3..7), 0..12).prop_map(on_cube)
}

fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}
