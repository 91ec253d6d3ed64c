//! Writing samples of a model: a table of points, polylines or a mesh.

use std::io::{self, Write};
use std::path::Path;

use mwr_curve::Polyline;

use super::{Model, Sampling};
use crate::mesh::{self, Asset, Format, Options};
use crate::text::{counted, quoted};
use crate::{Error, Warning, input, number, write_file};

/// What [`write_samples`] wrote.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// The rows of a table, or the vertices of the mesh and the polylines.
    pub point_count: usize,
    /// The triangles of the mesh.
    pub triangle_count: usize,
    /// What the format left out.
    pub warnings: Vec<Warning>,
}

/// Evaluates a model and writes it in the format that the path's extension names.
///
/// | Extension | Curves | Surfaces and triangles |
/// |---|---|---|
/// | `.csv` | Rows of `shape,t,x,y,z` | Rows of `shape,u,v,x,y,z`, with `u` varying slowest |
/// | `.obj` | Polylines | The [mesh](Model::mesh) |
/// | Other mesh formats | Left out, with a warning | The mesh |
///
/// In a table that has both, a curve's parameter is `u`, and its `v` is 0.
pub fn write_samples(
    path: impl AsRef<Path>,
    model: &Model,
    sampling: Sampling,
    options: &Options,
) -> Result<Written, Error> {
    let path = path.as_ref();
    write_file(path, sampled(path, model, sampling, options)?)
}

/// As [`write_samples`], to a stream, which should be buffered. `name` gives the format, and is
/// not opened.
pub fn samples_to_writer(
    mut out: impl Write,
    name: impl AsRef<Path>,
    model: &Model,
    sampling: Sampling,
    options: &Options,
) -> Result<Written, Error> {
    sampled(name.as_ref(), model, sampling, options)?(&mut out)
}

type Fill<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<Written, Error> + 'a>;

/// Does all that can fail before a file is opened, and returns the writing.
fn sampled<'a>(
    path: &Path,
    model: &'a Model,
    sampling: Sampling,
    options: &'a Options,
) -> Result<Fill<'a>, Error> {
    if model.shapes.is_empty() {
        return Err(Error::invalid("the model has no shapes"));
    }
    if input::extension(path) == "csv" {
        return Ok(Box::new(move |out| table(out, model, sampling)));
    }
    let known = ".csv, .obj, .ply, .stl, .off or .glb";
    let format = Format::from_path(path).ok_or_else(|| Error::extension(path, known))?;
    let curves = model.shapes.iter().filter(|entry| entry.shape.is_curve()).count();
    let only_curves = curves == model.shapes.len();
    if only_curves && format != Format::Obj {
        let message = "the model has only curves, which this format cannot hold; use .obj or .csv";
        return Err(Error::unsupported(message).in_file(path));
    }
    let polylines = if format == Format::Obj { model.polylines(sampling)? } else { Vec::new() };
    let asset = if only_curves { None } else { Some(Asset::from(model.mesh(sampling)?)) };
    Ok(Box::new(move |out| {
        let mut written = Written::default();
        if let Some(asset) = &asset {
            written.warnings = mesh::to_writer(&mut *out, format, asset, options)?;
            (written.point_count, written.triangle_count) =
                (asset.mesh.points().len(), asset.mesh.faces().len());
        }
        for (index, polyline) in &polylines {
            let given = model.shapes[*index].name.as_deref().unwrap_or_default();
            let mut name = mesh::one_line(given);
            if name != given {
                let message =
                    format!("OBJ cannot hold the name {}; wrote {}", quoted(given), quoted(&name));
                written.warnings.push(Warning::new(message));
            }
            if name.is_empty() {
                name = format!("curve{index}");
            }
            written.point_count += line(out, &name, polyline, written.point_count)?;
        }
        if curves > polylines.len() {
            let curves = counted(curves, "curve", "curves");
            written
                .warnings
                .push(Warning::new(format!("left out {curves}: only .obj and .csv hold curves")));
        }
        Ok(written)
    }))
}

/// Writes an OBJ polyline after `before` vertices, and returns how many it added.
fn line(
    out: &mut dyn Write,
    name: &str,
    polyline: &Polyline<3>,
    before: usize,
) -> io::Result<usize> {
    let points = polyline.points.as_slice();
    let count = points.len() - usize::from(points.len() > 2 && points.first() == points.last());
    writeln!(out, "o {name}")?;
    let mut text = Vec::new();
    for point in &points[..count] {
        text.clear();
        text.push(b'v');
        end_row(out, &mut text, b' ', point.iter())?;
    }
    write!(out, "l")?;
    (0..points.len()).try_for_each(|i| write!(out, " {}", before + 1 + i % count))?;
    writeln!(out).map(|()| count)
}

fn table(out: &mut dyn Write, model: &Model, sampling: Sampling) -> Result<Written, Error> {
    let width = if model.shapes.iter().all(|entry| entry.shape.is_curve()) { 1 } else { 2 };
    writeln!(out, "shape,{},x,y,z", if width == 1 { "t" } else { "u,v" })?;
    let (mut written, mut text) = (Written::default(), Vec::new());
    model.for_each_sample(sampling, |index, parameters, point| {
        text.clear();
        number::push_integer(&mut text, index);
        written.point_count += 1;
        Ok(end_row(out, &mut text, b',', parameters[..width].iter().chain(point.iter()))?)
    })?;
    Ok(written)
}

/// Writes the start of a row that is in `text`, then each number after a separator.
fn end_row<'a>(
    out: &mut dyn Write,
    text: &mut Vec<u8>,
    separator: u8,
    numbers: impl Iterator<Item = &'a f64>,
) -> io::Result<()> {
    for &value in numbers {
        text.push(separator);
        number::push(text, value);
    }
    text.push(b'\n');
    out.write_all(text)
}
