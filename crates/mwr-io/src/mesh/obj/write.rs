//! Writing a mesh as OBJ.

use std::io;
use std::path::Path;

use mwr_mesh::Mesh;

use super::NO_MATERIAL;
use crate::mesh::channels::{Colors, color_width};
use crate::mesh::sidecars::Sidecars;
use crate::mesh::sink::{Sink, line_names};
use crate::mesh::{Asset, Format, links};
use crate::{Error, Warning};

pub(in crate::mesh) fn write(
    sink: &mut Sink<'_>,
    asset: &Asset,
    sidecars: &Sidecars,
    folder: Option<&Path>,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    let mesh = &asset.mesh;
    for library in asset.material_libraries.iter().chain(&sidecars.library) {
        sink.line(format!("mtllib {}", links::spell(library, folder)))?;
    }
    let colors = Colors::new(mesh, Format::Obj, warnings);
    let colors = colors.on_vertices().map(|colors| (colors, color_width(colors)));
    for (vertex, point) in mesh.points().iter().enumerate() {
        sink.put("v");
        sink.numbers(point.coords.as_slice());
        if let Some((colors, width)) = colors {
            sink.numbers(&colors[vertex].as_slice()[..width]);
        }
        sink.end_line()?;
    }
    for uv in mesh.uvs().iter().flat_map(|uvs| uvs.values()) {
        sink.put("vt");
        sink.numbers(uv.coords.as_slice());
        sink.end_line()?;
    }
    for normal in mesh.normals().iter().flat_map(|normals| normals.values()) {
        sink.put("vn");
        sink.numbers(normal.as_slice());
        sink.end_line()?;
    }
    faces(sink, mesh, warnings)?;
    Ok(super::tags::write(sink, mesh)?)
}

fn faces(sink: &mut Sink<'_>, mesh: &Mesh, warnings: &mut Vec<Warning>) -> io::Result<()> {
    let faces = mesh.faces();
    let uvs = mesh.uvs().map(|uvs| uvs.corner_indices(faces));
    let normals = mesh.normals().map(|normals| normals.corner_indices(faces));
    let kinds = [
        ("o", "", mesh.objects()),
        ("g", "", mesh.groups()),
        ("usemtl", NO_MATERIAL, mesh.materials()),
    ];
    let mut labels = Vec::new();
    for (keyword, none, kind) in kinds {
        labels.extend(kind.map(|kind| (keyword, none, kind.indices(), line_names(kind, warnings))));
    }

    for face in 0..faces.len() {
        // Some readers forget the group and material at a new object, so those are said again.
        let mut restate = face == 0;
        for (keyword, none, indices, names) in &labels {
            let name = &names[indices[face] as usize];
            let changed = face > 0 && indices[face] != indices[face - 1];
            if changed || restate && !name.is_empty() {
                let name = if name.is_empty() { *none } else { name };
                sink.line(format!("{keyword} {name}").trim_end())?;
                restate = true;
            }
        }
        if let Some(groups) = mesh.smoothing_groups()
            && (restate || groups[face] != groups[face - 1])
        {
            sink.line(if groups[face] == 0 {
                "s off".into()
            } else {
                format!("s {}", groups[face])
            })?;
        }
        sink.put("f");
        for corner in faces.corners(face) {
            sink.put(" ");
            sink.integer(faces.indices()[corner] + 1);
            if let Some(uvs) = uvs {
                sink.put("/");
                sink.integer(uvs[corner] + 1);
            }
            if let Some(normals) = normals {
                sink.put(if uvs.is_some() { "/" } else { "//" });
                sink.integer(normals[corner] + 1);
            }
        }
        sink.end_line()?;
    }
    Ok(())
}
