//! Writing a mesh as PLY, with doubles for all that shapes it.

use std::borrow::Cow;
use std::io;
use std::path::Path;

use bytemuck::cast_slice;
use mwr_mesh::{Channel, Domain, Mesh};
use mwr_weight::Weight;
use nalgebra::{Point2, Vector3, Vector4};

use super::extras::{self, Column};
use super::weights::{self, Layout};
use super::{features, textures};
use crate::mesh::channels::{Colors, color_bytes, color_width, on_vertices, vertex_normals};
use crate::mesh::sidecars::Sidecars;
use crate::mesh::sink::Sink;
use crate::mesh::{Asset, Format, links, obj};
use crate::{Error, Warning};

pub(in crate::mesh) fn write(
    sink: &mut Sink<'_>,
    asset: &Asset,
    text: bool,
    sidecars: &Sidecars,
    folder: Option<&Path>,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    let (files, texture_numbers) = textures::plan(asset, sidecars);
    let plan = Plan::new(asset, texture_numbers, warnings);
    sink.line("ply")?;
    sink.line(if text { "format ascii 1.0" } else { "format binary_little_endian 1.0" })?;
    for texture in files {
        sink.line(format!("comment TextureFile {}", links::spell(texture, folder)))?;
    }
    obj::rule_lines(asset.mesh.tags()).try_for_each(|tag| sink.line(format!("comment {tag}")))?;
    plan.declare(sink)?;
    features::declare(sink, &asset.mesh)?;
    sink.line("end_header")?;
    if text {
        plan.vertices::<true>(sink)?;
        plan.faces::<true>(sink)?;
    } else {
        plan.vertices::<false>(sink)?;
        plan.faces::<false>(sink)?;
    }
    Ok(features::write(sink, &asset.mesh, text)?)
}

/// Where each attribute goes. No vertex is ever split, so the mesh stays as connected as it was.
struct Plan<'a> {
    mesh: &'a Mesh,
    normals: Option<Cow<'a, [Vector3<f64>]>>,
    weights: Option<(&'a [Weight<3>], Layout)>,
    vertex_uvs: Option<Cow<'a, [Point2<f64>]>>,
    /// Texture coordinates with seams go in a list on each face, as MeshLab has them.
    corner_uvs: Option<&'a Channel<Point2<f64>>>,
    /// MeshLab reads texture coordinates only as floats.
    single_uvs: bool,
    texture_numbers: Option<Vec<i32>>,
    /// The columns of the fields of vertices, and of faces.
    extras: [Vec<Column<'a>>; 2],
    colors: Colors<'a>,
    color_width: usize,
    /// Whether some list is too long for its length to be one byte.
    long_lists: bool,
}

impl<'a> Plan<'a> {
    fn new(
        asset: &'a Asset,
        texture_numbers: Option<Vec<i32>>,
        warnings: &mut Vec<Warning>,
    ) -> Self {
        let (mesh, faces) = (&asset.mesh, asset.mesh.faces());
        let mut normals = vertex_normals(mesh, Format::Ply, warnings);
        let weights = asset.weights.as_deref();
        let weights = weights.map(|weights| (weights, Layout::new(weights, normals.as_deref())));
        if let (Some((weights, Layout::Normal)), None) = (weights, &normals) {
            normals = Some(weights.iter().map(weights::normal).collect());
        }
        let vertex_uvs = mesh
            .uvs()
            .filter(|_| texture_numbers.is_none())
            .and_then(|uvs| on_vertices(uvs, faces));
        let corner_uvs = mesh.uvs().filter(|_| vertex_uvs.is_none());
        // It refuses a whole file that has a list of floats on a polygon, and passes over doubles.
        let listed_polygons = corner_uvs.is_some() && faces.uniform_size() != Some(3);
        if listed_polygons {
            warnings.push(Warning::new("MeshLab will not show these texture coordinates: it reads seams in PLY only on triangles; OBJ and GLB suit it"));
        }
        let fits = |uvs: &Channel<Point2<f64>>| {
            uvs.values().iter().all(|uv| uv.coords.amax() < f32::MAX.into())
        };
        let single_uvs = !listed_polygons && mesh.uvs().is_some_and(fits);
        let colors = Colors::new(mesh, Format::Ply, warnings);
        let color_width = colors.on_vertices().or(colors.on_faces()).map_or(0, color_width);
        let largest = faces.uniform_size().or_else(|| faces.iter().map(<[u32]>::len).max());
        let long_lists = largest > Some(if corner_uvs.is_some() { 127 } else { 255 });
        let extras = Default::default();
        let mut plan = Self {
            mesh,
            normals,
            weights,
            vertex_uvs,
            corner_uvs,
            single_uvs,
            texture_numbers,
            extras,
            colors,
            color_width,
            long_lists,
        };
        plan.extras = [Domain::Vertex, Domain::Face].map(|domain| {
            let own = plan.properties(domain).into_iter().map(|(_, name)| name);
            let reserved = weights::NAMES.iter().copied().filter(|_| domain == Domain::Vertex);
            extras::columns(asset, domain, &Vec::from_iter(own.chain(reserved)))
        });
        plan
    }

    /// The types and names of our own properties of the vertices or the faces.
    fn properties(&self, domain: Domain) -> Vec<(String, &'static str)> {
        let colors = &["red", "green", "blue", "alpha"][..self.color_width];
        let weights = self.weights.map_or(&[][..], |(_, layout)| layout.names());
        let uv = if self.single_uvs { "float" } else { "double" };
        let list = if self.long_lists { "list int" } else { "list uchar" };
        let sets: &[(bool, &str, &[&'static str])] = match domain {
            Domain::Vertex => &[
                (true, "double", &["x", "y", "z"]),
                (self.normals.is_some(), "double", &["nx", "ny", "nz"]),
                (true, "double", weights),
                (self.vertex_uvs.is_some(), uv, &["s", "t"]),
                (self.colors.on_vertices().is_some(), "uchar", colors),
            ],
            _ => &[
                (true, &format!("{list} int"), &["vertex_indices"]),
                (self.corner_uvs.is_some(), &format!("{list} {uv}"), &["texcoord"]),
                (self.texture_numbers.is_some(), "int", &["texnumber"]),
                (self.colors.on_faces().is_some(), "uchar", colors),
            ],
        };
        let present = sets.iter().filter(|set| set.0);
        present
            .flat_map(|&(_, kind, names)| names.iter().map(move |&name| (kind.into(), name)))
            .collect()
    }

    fn declare(&self, sink: &mut Sink<'_>) -> io::Result<()> {
        let elements = [
            ("vertex", Domain::Vertex, self.mesh.points().len()),
            ("face", Domain::Face, self.mesh.faces().len()),
        ];
        for ((element, domain, count), extras) in elements.into_iter().zip(&self.extras) {
            sink.line(format!("element {element} {count}"))?;
            for (kind, name) in self.properties(domain) {
                sink.line(format!("property {kind} {name}"))?;
            }
            for Column { scalar, name, .. } in extras {
                sink.line(format!("property {} {name}", scalar.name()))?;
            }
        }
        Ok(())
    }

    fn vertices<const TEXT: bool>(&self, sink: &mut Sink<'_>) -> io::Result<()> {
        let (points, colors) = (self.mesh.points(), self.colors.on_vertices());
        let (normals, uvs) = (self.normals.as_deref(), self.vertex_uvs.as_deref());
        let bare = normals.is_none() && self.weights.is_none() && uvs.is_none() && colors.is_none();
        if bare && self.extras[0].is_empty() && !TEXT && cfg!(target_endian = "little") {
            return sink.block(cast_slice(points));
        }
        for (vertex, point) in points.iter().enumerate() {
            doubles::<TEXT>(sink, point.coords.as_slice());
            if let Some(normals) = normals {
                doubles::<TEXT>(sink, normals[vertex].as_slice());
            }
            if let Some((weights, layout)) = self.weights {
                doubles::<TEXT>(sink, &layout.values(&weights[vertex])[..layout.names().len()]);
            }
            if let Some(uvs) = uvs {
                self.uv::<TEXT>(sink, &uvs[vertex]);
            }
            self.end::<TEXT>(sink, colors.map(|colors| &colors[vertex]), &self.extras[0], vertex)?;
        }
        Ok(())
    }

    fn faces<const TEXT: bool>(&self, sink: &mut Sink<'_>) -> io::Result<()> {
        let (faces, colors) = (self.mesh.faces(), self.colors.on_faces());
        let plain = colors.is_none() && self.texture_numbers.is_none() && self.extras[1].is_empty();
        if !TEXT && plain {
            let uvs = self.corner_uvs.map(|uvs| (uvs.values(), uvs.corner_indices(faces)));
            match (faces.uniform_size(), uvs) {
                (Some(3), None) => return uniform_faces::<3, 13>(sink, faces.indices(), None),
                (Some(4), None) => return uniform_faces::<4, 17>(sink, faces.indices(), None),
                (Some(3), _) if self.single_uvs => {
                    return uniform_faces::<3, 38>(sink, faces.indices(), uvs);
                }
                (Some(4), _) => return uniform_faces::<4, 82>(sink, faces.indices(), uvs),
                _ => {}
            }
        }
        for (face, vertices) in faces.iter().enumerate() {
            self.length::<TEXT>(sink, vertices.len());
            for &vertex in vertices {
                if TEXT { sink.whole(vertex) } else { sink.put(vertex.to_le_bytes()) }
            }
            if let Some(uvs) = self.corner_uvs {
                self.length::<TEXT>(sink, 2 * vertices.len());
                for &index in &uvs.corner_indices(faces)[faces.corners(face)] {
                    self.uv::<TEXT>(sink, &uvs.values()[index as usize]);
                }
            }
            if let Some(number) = self.texture_numbers.as_ref().map(|all| all[face]) {
                if TEXT { sink.whole(number) } else { sink.put(number.to_le_bytes()) }
            }
            self.end::<TEXT>(sink, colors.map(|colors| &colors[face]), &self.extras[1], face)?;
        }
        Ok(())
    }

    #[inline]
    fn length<const TEXT: bool>(&self, sink: &mut Sink<'_>, length: usize) {
        match (TEXT, self.long_lists) {
            (true, _) => sink.whole(length),
            (false, true) => sink.put((length as u32).to_le_bytes()),
            (false, false) => sink.put([length as u8]),
        }
    }

    #[inline]
    fn uv<const TEXT: bool>(&self, sink: &mut Sink<'_>, uv: &Point2<f64>) {
        match self.single_uvs && !TEXT {
            true => sink.put(singles(uv)),
            false => doubles::<TEXT>(sink, uv.coords.as_slice()),
        }
    }

    /// Closes a record with its colour, if it has one, and its row of each field.
    #[inline]
    fn end<const TEXT: bool>(
        &self,
        sink: &mut Sink<'_>,
        color: Option<&Vector4<f64>>,
        extras: &[Column<'_>],
        row: usize,
    ) -> io::Result<()> {
        if let Some(color) = color {
            for &part in &color_bytes(color)[..self.color_width] {
                if TEXT { sink.whole(part) } else { sink.put([part]) }
            }
        }
        extras.iter().for_each(|column| column.write::<TEXT>(sink, row));
        if TEXT { sink.end_line() } else { sink.end_record() }
    }
}

#[inline]
fn doubles<const TEXT: bool>(sink: &mut Sink<'_>, values: &[f64]) {
    if TEXT {
        sink.numbers(values);
    } else if cfg!(target_endian = "little") {
        sink.put(cast_slice::<f64, u8>(values));
    } else {
        values.iter().for_each(|value| sink.put(value.to_le_bytes()));
    }
}

#[inline]
fn singles(uv: &Point2<f64>) -> [u8; 8] {
    bytemuck::cast([uv.x, uv.y].map(|x| (x as f32).to_le_bytes()))
}

/// Faces of `N` corners, `BYTES` each, through a block that stays in cache and keeps its lengths.
///
/// `uvs` are the texture coordinates and the index of each corner's, if `BYTES` has room for them.
fn uniform_faces<const N: usize, const BYTES: usize>(
    sink: &mut Sink<'_>,
    indices: &[u32],
    uvs: Option<(&[Point2<f64>], &[u32])>,
) -> io::Result<()> {
    let (faces, size) = (indices.as_chunks::<N>().0, (1 << 16) / BYTES);
    let mut block = vec![[N as u8; BYTES]; size.min(faces.len())];
    for (faces, first) in faces.chunks(size).zip((0..).step_by(size)) {
        for (record, face) in block.iter_mut().zip(faces) {
            record[1..=4 * N].copy_from_slice(face.map(u32::to_le_bytes).as_flattened());
        }
        if let Some((values, corners)) = uvs {
            for (record, face) in block.iter_mut().zip(&corners.as_chunks::<N>().0[first..]) {
                let list = &mut record[1 + 4 * N..];
                list[0] = 2 * N as u8;
                let uvs = face.iter().map(|&index| values[index as usize]);
                if list.len() == 1 + 8 * N {
                    list[1..]
                        .as_chunks_mut()
                        .0
                        .iter_mut()
                        .zip(uvs)
                        .for_each(|(bytes, uv)| *bytes = singles(&uv));
                } else {
                    for (bytes, uv) in list[1..].as_chunks_mut::<16>().0.iter_mut().zip(uvs) {
                        *bytes = bytemuck::cast([uv.x.to_le_bytes(), uv.y.to_le_bytes()]);
                    }
                }
            }
        }
        sink.block(block[..faces.len()].as_flattened())?;
    }
    Ok(())
}
