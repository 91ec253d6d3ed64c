//! Runs the `subdivide` job for `benches/peers/module.py`, which times it beside the Python call.
//!
//! The arguments are a mesh and the levels. Each line of standard input gets one call, from points
//! and faces alone, and a line with the number of faces. So the two sides can take turns.

use anyhow::{Context, Result};
use mwr::jobs::{SubdivideOptions, subdivide};
use mwr::mesh::Mesh;

fn main() -> Result<()> {
    let argument = |index| std::env::args().nth(index).context("name a mesh and the levels");
    let (points, faces) = mwr::io::mesh::read(argument(1)?)?.data.mesh.into_parts();
    let options = SubdivideOptions::default().levels(argument(2)?.parse()?);
    for line in std::io::stdin().lines() {
        line?;
        let count =
            subdivide(Mesh::new(points.clone(), faces.clone())?, &options)?.mesh.faces().len();
        println!("{count}");
    }
    Ok(())
}
