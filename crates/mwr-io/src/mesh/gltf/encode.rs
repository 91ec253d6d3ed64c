//! A changed mesh, split again into the primitives that it came from.

mod targets;

use std::collections::BTreeMap;

use gltf_json::accessor::ComponentType;
use mwr_mesh::{Domain, Field, FieldKind, Mesh};
use nalgebra::Vector3;
use serde_json::{Value, json};

use super::accessor::{Accessor, Data};
use super::document::Document;
use super::vertices::{Vertices, singles};
use super::{Layout, PRIMITIVE, SKIN, Warnings, item, keys, list};
use crate::Error;
use crate::text::quoted;

/// Extensions of a mesh or a primitive that name its old vertices or triangles.
const TIED_TO_GEOMETRY: [&str; 5] = [
    "CESIUM_primitive_outline",
    "EXT_mesh_manifold",
    "EXT_mesh_primitive_edge_visibility",
    "EXT_mesh_primitive_restart",
    "FB_ngon_encoding",
];

pub(super) struct Encoder<'a, 'b> {
    /// The file as it was read.
    pub(super) source: &'a Value,
    pub(super) data: &'a Data<'a>,
    pub(super) document: &'a mut Document<'b>,
    pub(super) warnings: &'a mut Warnings,
    /// A mesh of triangles.
    pub(super) mesh: &'a Mesh,
    pub(super) layout: &'a Layout,
}

/// A primitive on its way out.
struct Piece<'a> {
    old: &'a Value,
    new: Value,
    vertices: Vertices,
    normals: Option<Vec<Vector3<f64>>>,
    tangents: Option<Vec<Vector3<f64>>>,
}

impl<'a> Encoder<'a, '_> {
    /// The JSON of the mesh.
    pub(super) fn encode(&mut self) -> Result<Value, Error> {
        let (mesh, old) = (self.mesh, &self.source["meshes"][self.layout.mesh]);
        let owners = mesh.field(PRIMITIVE).filter(|field| field.domain() == Domain::Face);
        let mut faces = BTreeMap::<usize, Vec<u32>>::new();
        for face in 0..mesh.faces().len() {
            let owner = match (owners, &self.layout.primitives[..]) {
                (_, &[only]) => Some(only),
                (owners, all) => {
                    owners.map(|o| o.row(face)[0] as usize).filter(|o| all.binary_search(o).is_ok())
                }
            };
            faces
                .entry(owner.ok_or_else(|| lost("faces' primitives"))?)
                .or_default()
                .push(face as u32);
        }
        if faces.is_empty() {
            return Err(Error::unsupported("it has no faces left"));
        }

        let (mut pieces, mut spare) = (BTreeMap::new(), Vec::new());
        for (number, faces) in faces {
            let vertices = Vertices::of_faces(mesh, mesh.fields(), &faces);
            let (old, normals) = (&old["primitives"][number], vertices.normals(mesh, &mut spare));
            let mut piece =
                Piece { old, new: self.stripped(old), vertices, normals, tangents: None };
            self.attributes(&mut piece)?;
            pieces.insert(number, piece);
        }
        self.targets(&mut Vec::from_iter(pieces.values_mut()))?;

        let primitives = list(&old["primitives"]).iter().enumerate().filter_map(|(number, old)| {
            let is_untouched = self.layout.primitives.binary_search(&number).is_err();
            if is_untouched {
                Some(old.clone())
            } else {
                pieces.remove(&number).map(|piece| piece.new)
            }
        });
        let primitives = primitives.collect();
        let mut new = self.stripped(old);
        new["primitives"] = primitives;
        Ok(new)
    }

    /// A mesh or a primitive without the extensions that the new geometry would make false.
    fn stripped(&mut self, old: &Value) -> Value {
        let mut new = old.clone();
        for (name, extension) in old["extensions"].as_object().into_iter().flatten() {
            let names_data =
                keys(extension).any(|key| matches!(key, "indices" | "bufferView" | "accessor"));
            if TIED_TO_GEOMETRY.contains(&name.as_str()) || names_data {
                self.warnings.push(format_args!(
                    "{} describes the old geometry, so it is left out",
                    quoted(name)
                ));
                super::rewrite::remove_extension(&mut new, name);
            }
        }
        new
    }

    fn attributes(&mut self, piece: &mut Piece<'_>) -> Result<(), Error> {
        let (mesh, vertices) = (self.mesh, &piece.vertices);
        let points = singles::<3>(vertices.rows(None).map(|vertex| mesh.points()[vertex]));
        let mut new = json!({ "POSITION": self.document.floats(&points, 3, false)? });
        if let Some(normals) = &piece.normals {
            new["NORMAL"] =
                self.document.floats(&singles::<3>(normals.iter().copied()), 3, false)?.into();
        }
        for (semantic, reference) in piece.old["attributes"].as_object().into_iter().flatten() {
            let old = self.data.accessor(reference)?;
            // glTF numbers its UV sets from 0, so the rest go with the first, if there was one.
            let has_gap = mesh.uvs().is_none() && !piece.old["attributes"]["TEXCOORD_0"].is_null();
            let field =
                self.field(semantic).filter(|_| !(has_gap && semantic.starts_with("TEXCOORD_")));
            new[semantic] = match (semantic.as_str(), field, &piece.normals) {
                ("POSITION" | "NORMAL", ..) | ("TANGENT", _, None) => continue,
                _ if semantic.starts_with("JOINTS_") || semantic.starts_with("WEIGHTS_") => {
                    continue;
                }
                ("TEXCOORD_0", ..) if mesh.uvs().is_some() => {
                    self.document.floats(&vertices.uvs(mesh).unwrap_or_default(), 2, false)?
                }
                ("TANGENT", Some(field), Some(normals)) if field.width() == 4 => {
                    let rows = vertices.rows(field.indices()).map(|row| field.row(row));
                    let along = rows.clone().zip(normals).map(|(row, normal)| {
                        tangent(Vector3::from_column_slice(&row[..3]), normal)
                    });
                    let along = piece.tangents.insert(along.collect());
                    let signed =
                        along.iter().zip(rows).map(|(along, row)| along.push(row[3].signum()));
                    self.document.floats(&singles::<4>(signed), 4, false)?
                }
                (_, Some(field), _) if field.width() >= old.width => {
                    let mut values = columns(field, vertices, 0, old.width);
                    if semantic.starts_with("COLOR_") {
                        values.iter_mut().for_each(|value| *value = value.clamp(0.0, 1.0));
                    }
                    self.store(&values, field, &old)?
                }
                _ if semantic.starts_with("TEXCOORD_") && self.is_textured(piece.old) => {
                    return Err(lost("texture coordinates"));
                }
                _ => {
                    self.warnings.push(format_args!("{} is left out", quoted(semantic)));
                    continue;
                }
            }
            .into();
        }
        if !self.layout.joints.is_empty() && !piece.old["attributes"]["WEIGHTS_0"].is_null() {
            self.skin(vertices, &mut new)?;
        }
        piece.new["attributes"] = new;
        piece.new["indices"] =
            self.document.indices(&vertices.indices, vertices.sources.len()).into();
        if !piece.old["mode"].is_null() {
            piece.new["mode"] = super::primitive::TRIANGLES.into();
        }
        Ok(())
    }

    /// Keeps each vertex's strongest joints. Every primitive keeps as many, or they would part.
    fn skin(&mut self, vertices: &Vertices, attributes: &mut Value) -> Result<(), Error> {
        let Layout { joints, skin_sets, .. } = self.layout;
        let field = self.field(SKIN).filter(|field| field.width() == joints.len());
        let field = field.ok_or_else(|| lost("skin weights"))?;
        let mut sets = vec![(Vec::new(), Vec::new()); *skin_sets];
        let mut strongest = Vec::new();
        for row in vertices.rows(field.indices()) {
            strongest.clear();
            let weights = field.row(row).iter().copied().zip(joints.iter().copied());
            strongest.extend(weights.filter(|&(weight, _)| weight > 1e-7));
            strongest.sort_by(|a, b| b.0.total_cmp(&a.0));
            strongest.truncate(4 * skin_sets);
            if strongest.is_empty() {
                strongest.push((1.0, joints[0]));
            }
            let total: f64 = strongest.iter().map(|(weight, _)| weight).sum();
            strongest.resize(4 * skin_sets, (0.0, 0));
            for ((joints, weights), four) in sets.iter_mut().zip(strongest.chunks(4)) {
                joints.extend(four.iter().map(|&(_, joint)| f64::from(joint)));
                weights.extend(four.iter().map(|&(weight, _)| (weight / total) as f32));
            }
        }
        let component =
            if joints.last() > Some(&255) { ComponentType::U16 } else { ComponentType::U8 };
        for (set, (joints, weights)) in sets.iter().enumerate() {
            attributes[format!("JOINTS_{set}")] =
                self.document.integers(joints, 4, component).into();
            attributes[format!("WEIGHTS_{set}")] = self.document.floats(weights, 4, false)?.into();
        }
        Ok(())
    }

    fn field(&self, name: &str) -> Option<&'a Field> {
        self.mesh.field(name).filter(|field| field.domain() != Domain::Face)
    }

    /// Whole numbers keep their type; the rest become floats.
    fn store(&mut self, values: &[f64], field: &Field, old: &Accessor<'_>) -> Result<usize, Error> {
        if field.kind() == FieldKind::Discrete
            && old.component != ComponentType::F32
            && !old.normalized
        {
            return Ok(self.document.integers(values, old.width, old.component));
        }
        self.document.floats(&singles(values.iter().map(|&x| [x])), old.width, old.is_sparse())
    }

    fn is_textured(&self, primitive: &Value) -> bool {
        item(self.source, "materials", &primitive["material"]).to_string().contains("Texture\":")
    }
}

/// `width` of a field's columns at each vertex.
fn columns(field: &Field, vertices: &Vertices, first: usize, width: usize) -> Vec<f64> {
    vertices
        .rows(field.indices())
        .flat_map(|row| &field.row(row)[first..first + width])
        .copied()
        .collect()
}

/// The unit vector nearest to `along` that is square to a unit normal.
fn tangent(along: Vector3<f64>, normal: &Vector3<f64>) -> Vector3<f64> {
    let square = |along: Vector3<f64>| (along - normal * normal.dot(&along)).try_normalize(1e-6);
    square(along).or_else(|| square(Vector3::x())).unwrap_or(Vector3::y())
}

fn lost(what: &str) -> Error {
    Error::unsupported(format_args!(
        "its {what} were not carried to the new mesh, and the scene needs them"
    ))
}
