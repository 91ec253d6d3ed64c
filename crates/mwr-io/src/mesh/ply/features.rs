//! Creases, corners and holes, as elements of their own after the faces, which other readers pass over.

use std::io;

use mwr_mesh::{Corner, Crease, INFINITELY_SHARP, Mesh};

use super::table::Table;
use crate::Error;
use crate::mesh::parts::{Parts, no_such_vertex};
use crate::mesh::sink::Sink;

/// Reads an element of creases or corners. Returns whether it had our properties.
pub(super) fn read(table: &mut Table<'_>, parts: &mut Parts) -> Result<bool, Error> {
    let rows: Option<Vec<[f64; 3]>> = match table.element.name.as_str() {
        "crease" => table.columns(["vertex1", "vertex2", "sharpness"])?,
        _ => table.columns(["vertex", "vertex", "sharpness"])?,
    };
    let Some(rows) = rows else { return Ok(false) };
    let count = parts.points.len();
    for (record, [a, b, sharpness]) in rows.into_iter().enumerate() {
        let is_vertex = |index: &f64| (0.0..count as f64).contains(index) && index.fract() == 0.0;
        if let Some(index) = [a, b].into_iter().find(|index| !is_vertex(index)) {
            return Err(table.error(record, no_such_vertex(index, count)));
        } else if sharpness < 0.0 {
            return Err(table.error(record, "a sharpness must be 0 or more"));
        }
        match table.element.name.as_str() {
            "crease" => parts.creases.push(Crease { vertices: [a as u32, b as u32], sharpness }),
            _ => parts.corners.push(Corner { vertex: a as u32, sharpness }),
        }
    }
    Ok(true)
}

/// The faces that an element of holes names, if it has our property.
pub(super) fn holes(table: &mut Table<'_>) -> Result<Option<Vec<u32>>, Error> {
    let rows: Option<Vec<[f64; 1]>> = table.columns(["face"])?;
    let index = |[face]: [f64; 1]| if face >= 0.0 { face as u32 } else { u32::MAX };
    Ok(rows.map(|rows| rows.into_iter().map(index).collect()))
}

pub(super) fn declare(sink: &mut Sink<'_>, mesh: &Mesh) -> io::Result<()> {
    let elements = [
        ("crease", mesh.creases().len(), "property int vertex1\nproperty int vertex2"),
        ("corner", mesh.corners().len(), "property int vertex"),
    ];
    for (name, count, ends) in elements.into_iter().filter(|element| element.1 > 0) {
        sink.line(format!("element {name} {count}\n{ends}\nproperty double sharpness"))?;
    }
    if !mesh.holes().is_empty() {
        sink.line(format!("element hole {}\nproperty int face", mesh.holes().len()))?;
    }
    Ok(())
}

pub(super) fn write(sink: &mut Sink<'_>, mesh: &Mesh, text: bool) -> io::Result<()> {
    let creases = mesh.creases().iter().map(|crease| (&crease.vertices[..], crease.sharpness));
    let corners = mesh.corners().iter().map(|c| (std::slice::from_ref(&c.vertex), c.sharpness));
    for (vertices, sharpness) in creases.chain(corners) {
        let sharpness = if sharpness.is_finite() { sharpness } else { INFINITELY_SHARP };
        if text {
            vertices.iter().for_each(|&vertex| sink.whole(vertex));
            sink.numbers(&[sharpness]);
            sink.end_line()?;
        } else {
            vertices.iter().for_each(|vertex| sink.put(vertex.to_le_bytes()));
            sink.put(sharpness.to_le_bytes());
            sink.end_record()?;
        }
    }
    for face in mesh.holes() {
        if text {
            sink.put(format!("{face}\n"))
        } else {
            sink.put(face.to_le_bytes())
        }
        sink.end_record()?;
    }
    Ok(())
}
