//! From an engine's buffers to subdivided ones, with one index, normals and texture coordinates.

use std::error::Error;

use mwr::jobs::{SubdivideOptions, subdivide};
use mwr::mesh::Mesh;

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    // An octahedron as an engine has it: cut open from pole to pole, where the texture wraps round.
    let ring = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]];
    let positions: Vec<[f32; 3]> =
        [&ring[..], &[ring[0], [0.0, 0.0, 1.0], [0.0, 0.0, -1.0]]].concat();
    let uvs =
        [[0.0, 0.5], [0.25, 0.5], [0.5, 0.5], [0.75, 0.5], [1.0, 0.5], [0.5, 1.0], [0.5, 0.0]];
    let indices = Vec::from_iter((0..4).flat_map(|k| [k, k + 1, 5, k + 1, k, 6]));

    let mesh = Mesh::from_buffers(&positions, &indices, &uvs)?;
    let fine = subdivide(mesh, &SubdivideOptions::default().levels(3))?;
    let buffers = fine.mesh.to_buffers()?;

    println!("{} vertices, {} triangles", buffers.positions.len(), buffers.indices.len() / 3);
    fine.notes.iter().for_each(|note| println!("  {note}"));
    // The closed surface has 258 vertices, and the 15 inside the seam have two coordinates each.
    assert_eq!([buffers.positions.len(), buffers.normals.len(), buffers.uvs.len()], [258 + 15; 3]);
    Ok(())
}
