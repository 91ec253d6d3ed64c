//! The morph targets of a changed mesh.

use mwr_mesh::{Domain, Field, Mesh};
use nalgebra::Vector3;
use serde_json::json;

use super::{Encoder, Piece, columns, lost, tangent};
use crate::Error;
use crate::mesh::gltf::morph;
use crate::mesh::gltf::vertices::{singles, unit};
use crate::mesh::parts::{Distinct, bits};

impl Encoder<'_, '_> {
    /// Writes the morph targets, one at a time for all the pieces.
    pub(super) fn targets(&mut self, pieces: &mut [&mut Piece<'_>]) -> Result<(), Error> {
        let count = self.layout.targets;
        let offsets = self.field(&morph("POSITION")).filter(|field| field.width() == 3 * count);
        let shading = offsets.and_then(|_| Shading::new(self.mesh));
        // Offsets are differences of positions, so those that should be zero hold rounding errors.
        let noise = if count > 0 { 1e-12 * self.mesh.size() } else { 0.0 };
        for target in 0..count {
            let turns =
                shading.as_ref().zip(offsets).map(|(shading, field)| shading.turns(field, target));
            for piece in pieces.iter_mut() {
                let Some(old) = piece.old["targets"][target].as_object() else { continue };
                let sparse =
                    old.values().all(|it| self.data.accessor(it).is_ok_and(|a| a.is_sparse()));
                let mut new = json!({});
                let mut put = |semantic: &str, width, values: Vec<f32>| {
                    self.document
                        .floats(&values, width, sparse)
                        .map(|index| new[semantic] = index.into())
                };
                let moves = match offsets {
                    Some(field) => columns(field, &piece.vertices, 3 * target, 3),
                    None if old.contains_key("POSITION") => return Err(lost("morph targets")),
                    None => vec![0.0; 3 * piece.vertices.sources.len()],
                };
                put(
                    "POSITION",
                    3,
                    singles(moves.iter().map(|&x| [if x.abs() > noise { x } else { 0.0 }])),
                )?;

                // With no normals of its own, a primitive was shaded by its faces in every pose.
                let is_shaded =
                    old.contains_key("NORMAL") || piece.old["attributes"]["NORMAL"].is_null();
                let mut normals = piece.normals.clone().unwrap_or_default();
                if let (Some(before), Some(shading), Some(turns), true) =
                    (&piece.normals, &shading, &turns, is_shaded)
                {
                    for (normal, set) in
                        normals.iter_mut().zip(piece.vertices.rows(Some(&shading.sets)))
                    {
                        if turns[set].amax() > 1e-9 {
                            *normal = unit(*normal + turns[set]).unwrap_or(*normal);
                        }
                    }
                    put("NORMAL", 3, singles::<3>(normals.iter().zip(before).map(|(n, b)| n - b)))?;
                }
                for (semantic, reference) in
                    old.iter().filter(|(s, _)| *s != "POSITION" && *s != "NORMAL")
                {
                    let width = self.data.accessor(reference)?.width;
                    let field = self.mesh.field(&morph(semantic));
                    let field =
                        field.filter(|f| f.domain() != Domain::Face && f.width() / count >= width);
                    let Some(field) =
                        field.filter(|_| !piece.new["attributes"][semantic].is_null())
                    else {
                        continue;
                    };
                    let mut values =
                        columns(field, &piece.vertices, field.width() / count * target, width);
                    if let (Some(before), "TANGENT") = (&piece.tangents, semantic.as_str()) {
                        for ((row, before), normal) in
                            values.chunks_mut(3).zip(before).zip(&normals)
                        {
                            let after = tangent(before + Vector3::from_column_slice(row), normal);
                            row.copy_from_slice((after - before).as_slice());
                        }
                    }
                    put(semantic, width, singles(values.iter().map(|&x| [x])))?;
                }
                piece.new["targets"][target] = new;
            }
        }
        Ok(())
    }
}

/// The sets of corners that share a normal, by which a morph target's normals are found.
struct Shading<'a> {
    mesh: &'a Mesh,
    sets: Vec<u32>,
    /// The mean normal of each set's faces, at rest.
    rest: Vec<Vector3<f64>>,
}

impl<'a> Shading<'a> {
    fn new(mesh: &'a Mesh) -> Option<Self> {
        let (normals, mut distinct) = (mesh.normals()?, Distinct::default());
        let corners = mesh.faces().indices().iter().zip(normals.corner_indices(mesh.faces()));
        let set = |(&vertex, &row): (&u32, &u32)| {
            distinct.index((vertex, bits::<3>(normals.values()[row as usize])))
        };
        let sets = corners.map(set).collect();
        let mut shading = Self { mesh, sets, rest: vec![Vector3::zeros(); distinct.keys.len()] };
        shading.rest = shading.normals(&|_| Vector3::zeros());
        Some(shading)
    }

    /// How a target changes the mean normal of each set.
    fn turns(&self, offsets: &Field, target: usize) -> Vec<Vector3<f64>> {
        let rows = offsets.corner_indices(self.mesh.faces()).unwrap_or_default();
        let offset = |corner: usize| {
            Vector3::from_column_slice(&offsets.row(rows[corner] as usize)[3 * target..][..3])
        };
        self.normals(&offset).iter().zip(&self.rest).map(|(moved, rest)| moved - rest).collect()
    }

    fn normals(&self, offset: &dyn Fn(usize) -> Vector3<f64>) -> Vec<Vector3<f64>> {
        let mut sums = vec![Vector3::zeros(); self.rest.len()];
        let point = |corner: usize| {
            self.mesh.points()[self.mesh.faces().indices()[corner] as usize] + offset(corner)
        };
        for (face, sets) in self.sets.chunks(3).enumerate() {
            let [a, b, c] = [0, 1, 2].map(|k| point(3 * face + k));
            let area = (b - a).cross(&(c - a));
            sets.iter().for_each(|&set| sums[set as usize] += area);
        }
        sums.into_iter().map(|sum| unit(sum).unwrap_or_default()).collect()
    }
}
