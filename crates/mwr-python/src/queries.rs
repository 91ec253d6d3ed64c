//! Evaluating shapes on arrays, into arrays that the caller has made.

use std::time::Instant;

use bytemuck::Pod;
use mwr::curve::Curve;
use mwr::model::Shape;
use mwr::nalgebra::{Point, Point3};
use mwr::surface::Surface;
use numpy::PyArrayMethods;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::args::{Floats, as_rows, as_rows_mut, writable};
use crate::error::{Failure, Result};
use crate::work;

/// A query takes from nanoseconds to a tenth of a second. So they are answered in blocks that start
/// this small, and double while one takes under [`work::POLL`], with a look for signals between.
const FIRST_BLOCK: usize = 8;

/// How many points of a batch are evaluated between looks for signals: some milliseconds' worth.
const BATCH: usize = 1 << 20;

/// Up to this many points of a curve take less time than waking a thread. `Curve::points_into` uses
/// none of its own for so few, so rayon's global pool is not started.
const FEW: usize = 1 << 12;

/// Answers a query for each row of `at`. The error is that of the first row to fail.
pub(crate) fn each<In: Pod + Sync, Out: Pod + Send, E: Into<Failure> + Send>(
    py: Python<'_>,
    at: &Floats<'_>,
    out: &Floats<'_>,
    answer: impl Fn(&In) -> Result<Out, E> + Sync,
) -> Result<()> {
    let (at, mut out) = (at.try_readonly()?, writable(out)?);
    let (at, out) = (as_rows(at.as_slice()?)?, as_rows_mut::<Out>(out.as_slice_mut()?)?);
    check_room(at.len(), out.len())?;
    let (mut done, mut block) = (0, FIRST_BLOCK);
    while done < at.len() {
        let (range, start) = (done..at.len().min(done + block), Instant::now());
        done = range.end;
        let rows = at[range.clone()].par_iter().zip(&mut out[range]);
        work::step(py, || {
            let failure = rows.find_map_first(|(at, out)| answer(at).map(|a| *out = a).err());
            failure.map_or(Ok(()), |error| Err(error.into()))
        })?;
        block *= if start.elapsed() < work::POLL { 2 } else { 1 };
    }
    Ok(())
}

fn check_room(expected: usize, found: usize) -> Result<()> {
    match expected == found {
        true => Ok(()),
        false => Err(format!("out must have {expected} rows, but has {found}").into()),
    }
}

pub(crate) fn unknown(query: &str) -> Failure {
    format!("this shape has no {query}").into()
}

pub(crate) fn evaluate(
    py: Python<'_>,
    shape: &Shape,
    (query, order): (&str, [usize; 2]),
    at: &Floats<'_>,
    out: &Floats<'_>,
) -> Result<()> {
    // Patches and triangles have the same methods, and no trait.
    macro_rules! of_patch {
        ($patch:expr) => {
            match query {
                "point" => each(py, at, out, |&[u, v]: &[f64; 2]| $patch.point(u, v)),
                "derivative" => {
                    each(py, at, out, |&[u, v]: &[f64; 2]| $patch.derivative(u, v, order))
                }
                "normal" => each(py, at, out, |&[u, v]: &[f64; 2]| $patch.normal(u, v)),
                "curvature" => each(py, at, out, |&[u, v]: &[f64; 2]| {
                    $patch.curvature(u, v).map(|curvature| curvature.principal)
                }),
                "closest" => each(py, at, out, |point| {
                    $patch.closest_point(point).map(|closest| closest.parameters)
                }),
                _ => Err(unknown(query)),
            }
        };
    }
    match shape {
        Shape::PlaneCurve(curve) => of_curve(py, curve, (query, order[0]), at, out),
        Shape::Curve(curve) => of_curve(py, curve, (query, order[0]), at, out),
        Shape::Surface(surface) => of_patch!(surface),
        Shape::Triangle(triangle) => of_patch!(triangle),
        _ => Err(unknown(query)),
    }
}

fn of_curve<const D: usize>(
    py: Python<'_>,
    curve: &Curve<D>,
    (query, order): (&str, usize),
    at: &Floats<'_>,
    out: &Floats<'_>,
) -> Result<()> {
    match query {
        "point" => curve_points(py, curve, at, out),
        "derivative" => each(py, at, out, |&t| curve.derivative(t, order)),
        "tangent" => each(py, at, out, |&t| curve.tangent(t)),
        "curvature" => each(py, at, out, |&t| curve.curvature(t)),
        "closest" => each(py, at, out, |point| curve.closest_point(point).map(|c| c.parameter)),
        _ => Err(unknown(query)),
    }
}

fn curve_points<const D: usize>(
    py: Python<'_>,
    curve: &Curve<D>,
    at: &Floats<'_>,
    out: &Floats<'_>,
) -> Result<()> {
    let (at, mut out) = (at.try_readonly()?, writable(out)?);
    let (at, out) = (at.as_slice()?, as_rows_mut::<Point<f64, D>>(out.as_slice_mut()?)?);
    if at.len() <= FEW {
        return Ok(curve.points_into(at, out)?);
    }
    check_room(at.len(), out.len())?;
    let mut batches = at.chunks(BATCH).zip(out.chunks_mut(BATCH));
    batches.try_for_each(|(at, out)| work::step(py, || Ok(curve.points_into(at, out)?)))
}

pub(crate) fn grid(
    py: Python<'_>,
    surface: &Surface<3>,
    [us, vs]: [&Floats<'_>; 2],
    out: &Floats<'_>,
) -> Result<()> {
    let (us, vs, mut out) = (us.try_readonly()?, vs.try_readonly()?, writable(out)?);
    let (us, vs) = (us.as_slice()?, vs.as_slice()?);
    let out = as_rows_mut::<Point3<f64>>(out.as_slice_mut()?)?;
    check_room(us.len().saturating_mul(vs.len()), out.len())?;
    let columns = vs.len().max(1);
    let rows = BATCH.div_ceil(columns);
    let mut batches = us.chunks(rows).zip(out.chunks_mut(rows * columns));
    batches.try_for_each(|(us, out)| work::step(py, || Ok(surface.points_into(us, vs, out)?)))
}
