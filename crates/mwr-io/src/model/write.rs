//! Writing the model file as a person would type it, one control to a line.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::Path;

use mwr_curve::{Control, Form, Knots};
use serde_json::Value;

use super::{Curve, Entry, Model, Shape, VERSION, check_controls};
use crate::number::Exact;
use crate::{Error, Warning, write_file};

/// Writes a model file, whatever its extension. It reads back as an equal model.
pub fn write(path: impl AsRef<Path>, model: &Model) -> Result<Vec<Warning>, Error> {
    write_file(path.as_ref(), |out| to_writer(out, model))
}

/// Writes a model file to a stream. The file leaves nothing out, so there are no warnings.
pub fn to_writer(out: impl Write, model: &Model) -> Result<Vec<Warning>, Error> {
    check_controls(model.shapes.iter().map(|entry| entry.shape.control_points().count()).sum())?;
    let out: &mut dyn Write = &mut io::BufWriter::new(out);
    write!(out, "{{ \"version\": {VERSION},\n  \"shapes\": [")?;
    separated(out, &model.shapes, "\n    ", entry)?;
    writeln!(out, " ] }}")?;
    out.flush()?;
    Ok(Vec::new())
}

fn entry(out: &mut dyn Write, Entry { name, layer, shape, .. }: &Entry) -> io::Result<()> {
    write!(out, "{{ \"type\": \"{}\"", shape.kind())?;
    for (key, text) in [("name", name), ("layer", layer)] {
        if let Some(text) = text {
            write!(out, ", \"{key}\": {}", Value::from(text.as_str()))?;
        }
    }
    match shape {
        Shape::PlaneCurve(shape) => curve(out, shape),
        Shape::Curve(shape) => curve(out, shape),
        Shape::Surface(surface) => {
            let [u, v] = surface.knots();
            write!(
                out,
                ", \"degree\": {:?}, \"closed\": {:?}",
                surface.degree(),
                surface.is_closed()
            )?;
            if !(is_default(u) && is_default(v)) {
                write!(out, ",\n      \"knots\": [{},\n                {}]", knots(u), knots(v))?;
            }
            rows(out, surface.rows())
        }
        Shape::Triangle(triangle) => {
            write!(out, ", \"degree\": {}", triangle.degree())?;
            rows(out, triangle.rows())
        }
        _ => Err(io::Error::other(format!("a model file cannot hold a {}", shape.kind()))),
    }?;
    write!(out, " ] }}")
}

const CONTROLS: &str = ",\n      \"controls\": [";

fn curve<const D: usize>(out: &mut dyn Write, curve: &Curve<D>) -> io::Result<()> {
    write!(out, ", \"degree\": {}, \"closed\": {}", curve.degree(), curve.is_closed())?;
    if !is_default(curve.knots()) {
        write!(out, ",\n      \"knots\": {}", knots(curve.knots()))?;
    }
    write!(out, "{CONTROLS}")?;
    separated(out, curve.controls(), "\n        ", control)
}

fn rows<'a>(out: &mut dyn Write, rows: impl Iterator<Item = &'a [Control<3>]>) -> io::Result<()> {
    write!(out, "{CONTROLS}")?;
    separated(out, rows, "\n        ", |out, row| {
        write!(out, "[")?;
        separated(out, row, "\n          ", control)?;
        write!(out, " ]")
    })
}

fn control<const D: usize>(out: &mut dyn Write, control: &Control<D>) -> io::Result<()> {
    write!(out, "{{ \"point\": {}", List(control.point().coords.as_slice()))?;
    let mut direction =
        |key, vector, mu| write!(out, ", \"{key}\": {}, \"mu\": {}", List(vector), Exact(mu));
    let omega = match control.weight().form() {
        Form::Scalar { omega } => *omega,
        Form::Normal { normal, mu, omega } => {
            direction("normal", normal.as_slice(), *mu).map(|()| *omega)?
        }
        Form::Tangent { tangent, mu, omega } => {
            direction("tangent", tangent.as_slice(), *mu).map(|()| *omega)?
        }
        _ => {
            let rows = control.weight().matrix().transpose();
            for (i, row) in rows.as_slice().chunks_exact(D).enumerate() {
                write!(out, "{}{}", if i == 0 { ", \"matrix\": [" } else { ", " }, List(row))?;
            }
            return write!(out, "] }}");
        }
    };
    if omega != 1.0 {
        write!(out, ", \"omega\": {}", Exact(omega))?;
    }
    write!(out, " }}")
}

/// Writes each item after `indent`, with commas between them.
fn separated<T>(
    out: &mut dyn Write,
    items: impl IntoIterator<Item = T>,
    indent: &str,
    item: impl Fn(&mut dyn Write, T) -> io::Result<()>,
) -> io::Result<()> {
    items.into_iter().enumerate().try_for_each(|(i, value)| {
        write!(out, "{}{indent}", if i == 0 { "" } else { "," })?;
        item(out, value)
    })
}

/// Whether these are the knots that a file without any gets.
fn is_default(knots: &Knots) -> bool {
    let uniform = if knots.is_closed() { Knots::uniform_periodic } else { Knots::uniform };
    uniform(knots.degree(), knots.control_count()).as_ref() == Ok(knots)
}

fn knots(knots: &Knots) -> List<'_> {
    List(if knots.is_closed() { knots.domain_values() } else { knots.values() })
}

struct List<'a>(&'a [f64]);

impl Display for List<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (i, &value) in self.0.iter().enumerate() {
            write!(f, "{}{}", if i == 0 { "" } else { ", " }, Exact(value))?;
        }
        f.write_str("]")
    }
}
