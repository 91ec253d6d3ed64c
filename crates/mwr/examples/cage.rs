//! A cube as a cage: how much of it each rule for the weights keeps, and its surface as NURBS.

use std::error::Error;

use mwr::jobs::{CageOptions, SolidOptions, SubdivideOptions, solid, subdivide};
use mwr::mesh::Mesh;
use mwr::subdiv::WeightRule;

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    let corners = (0..8).map(|i| [i & 1, i >> 1 & 1, i >> 2].map(f64::from).into());
    let faces =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let cube = Mesh::from_faces(corners.collect(), faces)?;

    let mut volumes = Vec::new();
    for rule in [WeightRule::None, WeightRule::Auto] {
        let options = SubdivideOptions::default().cage(CageOptions::default().weights(rule));
        let fine = subdivide(cube.clone(), &options.levels(4))?;
        println!("{rule:?}: {} faces, volume {:.3}", fine.mesh.faces().len(), fine.mesh.volume());
        fine.notes.iter().for_each(|note| println!("  {note}"));
        volumes.push(fine.mesh.volume());
    }
    assert!((volumes[1] - 1.0).abs() < (volumes[0] - 1.0).abs());

    let patchwork = solid(cube, &SolidOptions::default().tolerance(1e-3))?.patchwork;
    println!("{} NURBS patches, within {:.1e}", patchwork.patches().len(), patchwork.error());
    Ok(())
}
