//! Triangles as the XML of a `mesh` element, and of the groups that it needs.

use std::collections::BTreeMap;
use std::io;

use mwr_mesh::Mesh;

use super::paint::{Paint, Property};
use crate::mesh::channels::color_bytes;
use crate::mesh::parts::{Distinct, bits};
use crate::mesh::sink::Sink;

pub(super) const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// What the names of a model's elements start with, colons included.
#[derive(Clone, Debug, Default)]
pub(super) struct Prefixes {
    pub(super) core: String,
    pub(super) materials: String,
}

/// Some faces of a mesh of triangles, as one object's.
pub(super) struct Shape<'a> {
    mesh: &'a Mesh,
    prefixes: &'a Prefixes,
    /// Each face with its property.
    faces: Vec<(usize, Option<Property>)>,
    /// The id and the rows of each new group: of colours, or of coordinates in a texture.
    groups: BTreeMap<Option<u32>, (u32, Distinct<[u64; 2]>)>,
}

impl<'a> Shape<'a> {
    /// Faces that repeat a vertex are left out, as 3MF forbids them. New groups take their ids
    /// from `free_id`.
    pub(super) fn new(
        mesh: &'a Mesh,
        faces: &[usize],
        paint: &dyn Fn(usize) -> Paint,
        prefixes: &'a Prefixes,
        free_id: &mut u64,
    ) -> Self {
        let mut groups = BTreeMap::new();
        let mut property = |face: usize| {
            let corners = [0, 1, 2].map(|k| 3 * face + k);
            let (texture, keys) = match paint(face) {
                Paint::Inherited => return None,
                Paint::Flat(id, row) => return Some((id, [row; 3])),
                Paint::Colors => {
                    let colors = mesh.colors()?;
                    let color = |corner: usize| {
                        &colors.values()[colors.corner_indices(mesh.faces())[corner] as usize]
                    };
                    (
                        None,
                        corners.map(|corner| {
                            [u32::from_be_bytes(color_bytes(color(corner))).into(), 0]
                        }),
                    )
                }
                Paint::Texture(id) => {
                    let uvs = mesh.uvs()?;
                    (
                        Some(id),
                        corners.map(|corner| {
                            bits(uvs.values()[uvs.corner_indices(mesh.faces())[corner] as usize])
                        }),
                    )
                }
            };
            let (id, rows) = groups.entry(texture).or_insert_with(|| {
                *free_id += 1;
                ((*free_id - 1) as u32, Distinct::default())
            });
            Some((*id, keys.map(|key| rows.index(key))))
        };
        let is_sound = |&&face: &&usize| matches!(mesh.faces().face(face), [a, b, c] if a != b && b != c && c != a);
        let faces = faces.iter().filter(is_sound).map(|&face| (face, property(face))).collect();
        Self { mesh, prefixes, faces, groups }
    }

    pub(super) fn len(&self) -> usize {
        self.faces.len()
    }

    /// A property for the object, which must have one if any of its triangles has.
    pub(super) fn any_property(&self) -> Option<Property> {
        self.faces.iter().find_map(|(_, property)| *property)
    }

    /// Writes what must come before the object.
    pub(super) fn write_groups(&self, sink: &mut Sink<'_>) -> io::Result<()> {
        let m = &self.prefixes.materials;
        for (texture, (id, rows)) in &self.groups {
            let (name, texid) = texture.map_or(("colorgroup", String::new()), |id| {
                ("texture2dgroup", format!(" texid=\"{id}\""))
            });
            sink.line(format!("<{m}{name} id=\"{id}\"{texid}>"))?;
            for &[first, second] in &rows.keys {
                if texture.is_some() {
                    sink.put(format!("<{m}tex2coord"));
                    real(sink, " u=\"", f64::from_bits(first));
                    real(sink, " v=\"", f64::from_bits(second));
                } else {
                    sink.put(format!("<{m}color color=\"#{first:08X}\""));
                }
                sink.line("/>")?;
            }
            sink.line(format!("</{m}{name}>"))?;
        }
        Ok(())
    }

    /// Writes the `mesh` element, with the vertices that its faces use.
    pub(super) fn write_mesh(&self, sink: &mut Sink<'_>) -> io::Result<()> {
        let (c, polygons) = (&self.prefixes.core, self.mesh.faces());
        let mut used =
            Vec::from_iter(self.faces.iter().flat_map(|&(face, _)| polygons.face(face)).copied());
        used.sort_unstable();
        used.dedup();
        let is_whole = used.len() == polygons.vertex_count();
        let [vertex, triangle] = ["vertex", "triangle"].map(|name| format!("<{c}{name}"));

        sink.line(format!("<{c}mesh>\n<{c}vertices>"))?;
        for point in used.iter().map(|&vertex| self.mesh.points()[vertex as usize]) {
            sink.put(&vertex);
            [" x=\"", " y=\"", " z=\""]
                .into_iter()
                .zip(point.iter())
                .for_each(|(key, &x)| real(sink, key, x));
            sink.line("/>")?;
        }
        sink.line(format!("</{c}vertices>\n<{c}triangles>"))?;
        for &(face, property) in &self.faces {
            sink.put(&triangle);
            for (key, &vertex) in
                [" v1=\"", " v2=\"", " v3=\""].into_iter().zip(polygons.face(face))
            {
                whole(
                    sink,
                    key,
                    if is_whole { vertex } else { used.partition_point(|&v| v < vertex) as u32 },
                );
            }
            if let Some((id, rows)) = property {
                whole(sink, " pid=\"", id);
                let keys = [" p1=\"", " p2=\"", " p3=\""]
                    .into_iter()
                    .take(if rows == [rows[0]; 3] { 1 } else { 3 });
                keys.zip(rows).for_each(|(key, row)| whole(sink, key, row));
            }
            sink.line("/>")?;
        }
        sink.put(format!("</{c}triangles>\n</{c}mesh>"));
        Ok(())
    }
}

fn real(sink: &mut Sink<'_>, opening: &str, value: f64) {
    sink.put(opening);
    sink.number(value);
    sink.put("\"");
}

fn whole(sink: &mut Sink<'_>, opening: &str, value: u32) {
    sink.put(opening);
    sink.integer(value);
    sink.put("\"");
}
