//! Reading the model file: from its keys to validated shapes.

use std::path::Path;

use mwr_curve::{Control, Knots, Weight};
use nalgebra::{SMatrix, SVector};
use serde_json::Value;

use super::syntax::{self, Item, Kind};
use super::{Curve, Entry, Model, Shape, Surface, Triangle};
use crate::text::{counted, decode, quoted};
use crate::{Error, Loaded, Warning, input};

/// Reads a model file, whatever its extension.
pub fn read(path: impl AsRef<Path>) -> Result<Loaded<Model>, Error> {
    input::read_file(path.as_ref(), from_bytes)
}

/// Reads the bytes of a model file. An error names its place as in `shapes[0].controls[2]`.
pub fn from_bytes(bytes: &[u8]) -> Result<Loaded<Model>, Error> {
    let shapes = syntax::parse(&decode(bytes)?)?.shapes.into_iter().enumerate().map(|(i, raw)| {
        let shape = shape(&raw, &format!("shapes[{i}]"))?;
        Ok(Entry::new(raw.name, shape).layer(raw.layer))
    });
    let model = Model::new(shapes.collect::<Result<Vec<_>, Error>>()?);
    let warnings = Vec::from_iter(Warning::of_guess(bytes, super::names(&model)));
    Ok(Loaded { data: model, warnings })
}

fn shape(raw: &syntax::Shape, place: &str) -> Result<Shape, Error> {
    let first = raw.controls.first().and_then(|item| match item {
        Item::Control(control) => Some(control),
        Item::Row(row) => row.first(),
    });
    let dimension = first.ok_or_else(|| fault(place, "there are no controls"))?.point.len();
    let placed = |cause| Error::geometry(place, cause);
    Ok(match (raw.kind, dimension) {
        (Kind::Curve, 2) => Shape::PlaneCurve(curve(raw, place)?),
        (Kind::Curve, 3) => Shape::Curve(curve(raw, place)?),
        (Kind::Surface, 2) => Shape::Surface(surface::<2>(raw, place)?.to_3d().map_err(placed)?),
        (Kind::Surface, 3) => Shape::Surface(surface(raw, place)?),
        (Kind::Triangle, 2) => Shape::Triangle(triangle::<2>(raw, place)?.to_3d().map_err(placed)?),
        (Kind::Triangle, 3) => Shape::Triangle(triangle(raw, place)?),
        _ => return Err(fault(place, format!("a point has 2 or 3 coordinates, not {dimension}"))),
    })
}

fn curve<const D: usize>(raw: &syntax::Shape, place: &str) -> Result<Curve<D>, Error> {
    let controls = raw.controls.iter().enumerate().map(|(i, item)| match item {
        Item::Control(raw) => control(raw, || format!("{place}.controls[{i}]")),
        Item::Row(_) => Err(fault(place, "a curve's `controls` are one list, not rows")),
    });
    let controls = controls.collect::<Result<Vec<_>, _>>()?;
    let knots = basis(&raw.degree, &raw.closed, &raw.knots, controls.len(), place)?;
    Curve::new(knots, controls).map_err(|cause| Error::geometry(place, cause))
}

fn surface<const D: usize>(raw: &syntax::Shape, place: &str) -> Result<Surface<D>, Error> {
    let rows = rows(raw, place)?;
    let counts = [rows.len(), rows[0].len()];
    check_rows(&rows, |_| counts[1], place)?;
    let degree = pair(&raw.degree, "degree", "[3, 3]", place)?;
    let closed = pair(&raw.closed, "closed", "[false, true]", place)?;
    let knots = pair(&raw.knots, "knots", "[[0, 0, 1, 1], [0, 0, 1, 1]]", place)?;
    let [u, v] = [0, 1].map(|k| {
        basis(degree[k], closed[k], knots[k], counts[k], &format!("{place}, in {}", ["u", "v"][k]))
    });
    Surface::new([u?, v?], rows.concat()).map_err(|cause| Error::geometry(place, cause))
}

fn triangle<const D: usize>(raw: &syntax::Shape, place: &str) -> Result<Triangle<D>, Error> {
    for (key, value) in [("closed", &raw.closed), ("knots", &raw.knots)] {
        if !value.is_null() {
            return Err(fault(place, format!("a triangle has no `{key}`")));
        }
    }
    let mut rows = rows(raw, place)?;
    let count = rows.len();
    if rows[0].len() == 1 {
        // Typed as it looks, from the tip down.
        check_rows(&rows, |i| i + 1, place)?;
        rows.reverse();
    } else {
        check_rows(&rows, |i| count - i, place)?;
    }
    if let Some(degree) = degree(&raw.degree, place)?.filter(|&degree| degree != count - 1) {
        return Err(fault(place, format!("{count} rows make degree {}, not {degree}", count - 1)));
    }
    Triangle::new(rows.concat()).map_err(|cause| Error::geometry(place, cause))
}

fn rows<const D: usize>(raw: &syntax::Shape, place: &str) -> Result<Vec<Vec<Control<D>>>, Error> {
    let row = |(i, item): (usize, &Item)| {
        let Item::Row(row) = item else {
            return Err(fault(place, "`controls` must be a list of rows, each a list of controls"));
        };
        let placed = |(j, raw)| control(raw, || format!("{place}.controls[{i}][{j}]"));
        row.iter().enumerate().map(placed).collect()
    };
    raw.controls.iter().enumerate().map(row).collect()
}

fn check_rows<T>(
    rows: &[Vec<T>],
    length: impl Fn(usize) -> usize,
    place: &str,
) -> Result<(), Error> {
    match rows.iter().enumerate().find(|(i, row)| row.len() != length(*i)) {
        Some((i, row)) => {
            let message = format!(
                "the row must have {}, but has {}",
                counted(length(i), "control", "controls"),
                row.len()
            );
            Err(fault(&format!("{place}.controls[{i}]"), message))
        }
        None => Ok(()),
    }
}

/// The basis of one direction that has `count` controls.
fn basis(
    given: &Value,
    closed: &Value,
    knots: &Value,
    count: usize,
    place: &str,
) -> Result<Knots, Error> {
    let closed = match closed {
        Value::Null => false,
        _ => closed.as_bool().ok_or_else(|| mistyped(place, "closed", "true or false", closed))?,
    };
    let degree = match degree(given, place)? {
        Some(degree) => degree,
        None if closed => return Err(fault(place, "a closed shape needs a `degree`")),
        None => count.max(2) - 1,
    };
    let placed = |cause| Error::geometry(place, cause);
    let uniform = if closed { Knots::uniform_periodic } else { Knots::uniform };
    let uniform = uniform(degree, count).map_err(placed)?;
    if knots.is_null() {
        return Ok(uniform);
    }
    let values = knots.as_array().and_then(|list| list.iter().map(Value::as_f64).collect());
    let values: Vec<f64> =
        values.ok_or_else(|| mistyped(place, "knots", "a list of numbers", knots))?;
    let (found, all) = (values.len(), uniform.values().len());
    match closed {
        false if found == all => Knots::new(degree, values).map_err(placed),
        true if found == count + 1 => Knots::periodic(degree, values).map_err(placed),
        true if found == all => continued(degree, &values, place),
        _ => {
            let period =
                if closed { format!("{} (one period) or ", count + 1) } else { String::new() };
            let bezier =
                if given.is_null() { "; without `degree` the shape is a Bézier" } else { "" };
            let need = format!("{count} controls of degree {degree} need {period}{all} knots");
            Err(fault(place, format!("{need}, but there are {found}{bezier}")))
        }
    }
}

/// A closed basis from a period with its continuation on both sides.
fn continued(degree: usize, values: &[f64], place: &str) -> Result<Knots, Error> {
    let period = values[degree..values.len() - degree].to_vec();
    let knots = Knots::periodic(degree, period).map_err(|cause| Error::geometry(place, cause))?;
    let [start, end] = knots.domain();
    let differs = |&(_, (a, b)): &(usize, (&f64, &f64))| (a - b).abs() > 1e-9 * (end - start);
    if let Some((i, (found, expected))) =
        values.iter().zip(knots.values()).enumerate().find(differs)
    {
        let message =
            format!("closed knots must be periodic: knot {i} is {found:?}, not {expected:?}");
        return Err(fault(place, message));
    }
    Ok(knots)
}

fn degree(value: &Value, place: &str) -> Result<Option<usize>, Error> {
    match value.as_f64() {
        Some(degree) if degree >= 0.0 && degree.fract() == 0.0 => Ok(Some(degree as usize)),
        None if value.is_null() => Ok(None),
        _ => Err(mistyped(place, "degree", "a whole number", value)),
    }
}

fn pair<'a>(
    value: &'a Value,
    key: &str,
    example: &str,
    place: &str,
) -> Result<[&'a Value; 2], Error> {
    match value.as_array().map(Vec::as_slice) {
        Some([u, v]) => Ok([u, v]),
        None if value.is_null() => Ok([value; 2]),
        _ => Err(mistyped(place, key, &format!("a pair such as {example}"), value)),
    }
}

fn control<const D: usize>(
    raw: &syntax::Control,
    place: impl Fn() -> String,
) -> Result<Control<D>, Error> {
    let vector = |what: &str, numbers: &[f64]| {
        let found = numbers.len();
        let wrong = || format!("{what} must have {D} numbers, as the first point has, not {found}");
        <[f64; D]>::try_from(numbers).map(SVector::from).map_err(|_| fault(&place(), wrong()))
    };
    let point = vector("`point`", &raw.point)?;
    let mu = raw.mu.unwrap_or(1.0);
    let weight = match (&raw.normal, &raw.tangent, &raw.matrix) {
        (None, None, _) if raw.mu.is_some() => {
            return Err(fault(&place(), "`mu` needs a `normal` or a `tangent` beside it"));
        }
        (None, None, None) => Ok(Weight::IDENTITY),
        (Some(normal), None, None) => Weight::normal(vector("`normal`", normal)?, mu),
        (None, Some(tangent), None) => Weight::tangent(vector("`tangent`", tangent)?, mu),
        (None, None, Some(rows)) if rows.len() == D => {
            let rows = rows.iter().map(|row| vector("each row of `matrix`", row));
            Weight::general(
                SMatrix::from_columns(&rows.collect::<Result<Vec<_>, _>>()?).transpose(),
            )
        }
        (None, None, Some(rows)) => {
            return Err(fault(
                &place(),
                format!("`matrix` must have {D} rows, not {}", rows.len()),
            ));
        }
        _ => return Err(fault(&place(), "give only one of `normal`, `tangent` and `matrix`")),
    };
    let weight = weight.and_then(|weight| weight.scaled(raw.omega.unwrap_or(1.0)));
    weight
        .and_then(|weight| Control::new(point.into(), weight))
        .map_err(|cause| Error::geometry(place(), cause))
}

fn fault(place: &str, message: impl std::fmt::Display) -> Error {
    Error::invalid(format_args!("{place}: {message}"))
}

fn mistyped(place: &str, key: &str, expected: &str, found: &Value) -> Error {
    fault(place, format_args!("`{key}` must be {expected}, but is {}", quoted(&found.to_string())))
}
