//! The vertices of a primitive. glTF has one index for all attributes, so it cuts a mesh at each seam.

use mwr_mesh::{Field, Mesh};
use nalgebra::Vector3;

use crate::mesh::parts::Distinct;

/// Some faces of a mesh of triangles, or all its points.
pub(super) struct Vertices {
    /// For each of glTF's vertices, the mesh's vertex and one of its corners.
    pub(super) sources: Vec<[u32; 2]>,
    /// glTF's vertex at each corner of the faces.
    pub(super) indices: Vec<u32>,
}

impl Vertices {
    /// One for each distinct combination of rows at the corners of the faces.
    pub(super) fn of_faces(mesh: &Mesh, fields: &[Field], faces: &[u32]) -> Self {
        let channels = [
            mesh.normals().and_then(|normals| normals.indices()),
            mesh.uvs().and_then(|uvs| uvs.indices()),
            mesh.colors().and_then(|colors| colors.indices()),
        ];
        let mut seams = channels.into_iter().chain(fields.iter().map(Field::indices)).flatten();
        let corners = || faces.iter().flat_map(|&face| mesh.faces().corners(face as usize));
        let mut indices = Vec::from_iter(corners().map(|corner| mesh.faces().indices()[corner]));
        // Numbering pairs, again and again, numbers combinations of any length.
        for rows in [seams.next().unwrap_or(mesh.faces().indices())].into_iter().chain(seams) {
            let mut distinct = Distinct::default();
            indices
                .iter_mut()
                .zip(corners())
                .for_each(|(i, corner)| *i = distinct.index([*i, rows[corner]]));
        }
        let mut sources = Vec::new();
        for (&index, corner) in indices.iter().zip(corners()) {
            if index as usize == sources.len() {
                sources.push([mesh.faces().indices()[corner], corner as u32]);
            }
        }
        Self { sources, indices }
    }

    pub(super) fn of_points(mesh: &Mesh) -> Self {
        Self {
            sources: (0..mesh.points().len() as u32).map(|v| [v, 0]).collect(),
            indices: Vec::new(),
        }
    }

    /// Each vertex's row in an attribute that has these indices at the corners, or none.
    pub(super) fn rows<'a>(
        &'a self,
        indices: Option<&'a [u32]>,
    ) -> impl Iterator<Item = usize> + Clone {
        let row = move |&[vertex, corner]: &[u32; 2]| {
            indices.map_or(vertex, |all| all[corner as usize]) as usize
        };
        self.sources.iter().map(row)
    }

    /// The stored normals at unit length. Where one has none, that of the faces around stands in.
    pub(super) fn normals(
        &self,
        mesh: &Mesh,
        spare: &mut Vec<Vector3<f64>>,
    ) -> Option<Vec<Vector3<f64>>> {
        let normals = mesh.normals()?;
        let normal = |(row, vertex): (usize, usize)| {
            let own = unit(normals.values()[row]).or_else(|| {
                if spare.is_empty() {
                    *spare = mesh.vertex_normals().into_vec();
                }
                unit(spare[vertex])
            });
            own.unwrap_or(Vector3::z())
        };
        Some(self.rows(normals.indices()).zip(self.rows(None)).map(normal).collect())
    }

    /// The texture coordinates, with `v` downwards as glTF has it.
    pub(super) fn uvs(&self, mesh: &Mesh) -> Option<Vec<f32>> {
        let uvs = mesh.uvs()?;
        Some(singles(
            self.rows(uvs.indices()).map(|row| uvs.values()[row]).map(|uv| [uv.x, 1.0 - uv.y]),
        ))
    }
}

pub(super) fn unit(vector: Vector3<f64>) -> Option<Vector3<f64>> {
    vector.try_normalize(1e-150)
}

/// Rows in single precision, end to end.
pub(super) fn singles<const N: usize>(rows: impl Iterator<Item = impl Into<[f64; N]>>) -> Vec<f32> {
    Vec::from_iter(rows.map(|row| row.into().map(|x| x as f32))).into_flattened()
}
