//! A model's surfaces as one mesh.

use mwr_mesh::{Channel, Labels, Mesh, Polygons};
use mwr_surface::Tessellation;

use crate::{Error, Model, Sampling};

impl Model {
    /// One welded mesh of all surfaces and triangles, with normals and texture coordinates.
    ///
    /// If any of them has a name, the names are the mesh's objects.
    pub fn mesh(&self, sampling: Sampling) -> Result<Mesh, Error> {
        let (indices, tessellation) = self.tessellation(sampling)?;
        let names = indices.iter().map(|&i| self.shapes[i].name.clone().unwrap_or_default());
        weld(tessellation, names.collect()).map_err(|cause| Error::geometry("the mesh", cause))
    }
}

fn weld(tessellation: Tessellation, names: Vec<String>) -> Result<Mesh, mwr_mesh::Error> {
    let Tessellation { positions, normals, uvs, triangles, welded, parts, .. } = tessellation;
    let (mut points, mut places) = (Vec::new(), Vec::with_capacity(welded.len()));
    for (i, (&first, position)) in welded.iter().zip(positions).enumerate() {
        places.push(if first as usize == i { points.len() as u32 } else { places[first as usize] });
        points.extend((first as usize == i).then_some(position));
    }
    let corners = triangles.into_flattened();
    let faces =
        Polygons::uniform(points.len(), corners.iter().map(|&i| places[i as usize]).collect(), 3)?;
    let mut mesh = Mesh::new(points, faces)?;
    if mesh.points().len() == welded.len() {
        mesh.set_normals(Some(Channel::per_vertex(normals)))?;
        mesh.set_uvs(Some(Channel::per_vertex(uvs)))?;
    } else {
        // Where the surface is smooth, the sides of a seam share one normal.
        let shared = |&i: &u32| {
            let first = welded[i as usize];
            if (normals[i as usize] - normals[first as usize]).norm() <= 1e-8 { first } else { i }
        };
        let normal_corners = corners.iter().map(shared).collect();
        mesh.set_normals(Some(Channel::per_corner(normals, normal_corners)?))?;
        mesh.set_uvs(Some(Channel::per_corner(uvs, corners)?))?;
    }
    if names.iter().any(|name| !name.is_empty()) {
        let labels = parts.into_iter().zip(0..).flat_map(|(part, label)| part.map(move |_| label));
        mesh.set_objects(Some(Labels::new(names, labels.collect())?))?;
    }
    Ok(mesh)
}
