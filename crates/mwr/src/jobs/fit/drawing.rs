//! Refitting the polylines of a drawing, and keeping what is exact already.

use mwr_fit::{Curve, CurveOptions, Edges};
use mwr_model::{Entry, Model, Sampling, Shape};
use nalgebra::Point3;

use super::chains::chains;
use super::tally::{Tally, curve, numbered};
use super::{FitNote, FitOptions, Fitted};
use crate::jobs::Error;

/// Ends that are this close, as a fraction of the tolerance, are one point as a file prints it.
const TOUCHING: f64 = 5e-2;

/// The true curves in a polyline are sampled within this fraction of the tolerance.
const SAMPLING: f64 = 0.02;

/// So many straights in a row may be a flattened curve. Fewer, between arcs, are exact as they are.
const FLATTENED_RUN: usize = 4;

pub(super) fn refit(drawing: &Model, options: &FitOptions) -> Result<Fitted, Error> {
    let mut each = options.for_curves()?;
    if each.edges == Edges::Auto {
        each.edges = Edges::Drawn;
    }
    let tolerance = each.tolerance.unwrap_or_default();
    let lines = drawing.shapes.iter().map(|entry| match &entry.shape {
        Shape::PlaneCurve(curve) => vertices(&entry.shape, curve, SAMPLING * tolerance),
        Shape::Curve(curve) => vertices(&entry.shape, curve, SAMPLING * tolerance),
        _ => Ok(Vec::new()),
    });
    let lines = lines.collect::<Result<Vec<_>, _>>()?;

    let chains = chains(&drawing.shapes, &lines, TOUCHING * tolerance);
    let (mut model, mut tally, mut kept) = (Model::default(), Tally::default(), 0);
    for (number, chain) in chains.iter().enumerate() {
        options.monitor.tell("fitting", number as f64 / chains.len() as f64)?;
        let entries = Vec::from_iter(chain.shapes().map(|index| &drawing.shapes[index]));
        let failed = |cause| numbered(number, entries[0].name.as_deref(), cause);
        match improved(&entries, chain.points(&lines), each, options.cubics_within())
            .map_err(failed)?
        {
            Some((shape, mut figures)) => {
                // A drawing's points have no numbers that its owner could look up.
                (figures.corners, figures.straights) = Default::default();
                model.shapes.push(entries[0].with_shape(shape));
                tally.add(figures);
            }
            None => {
                kept += entries.len();
                model.shapes.extend(entries.into_iter().cloned());
            }
        }
    }
    Ok(tally.finish(model, options, [(kept > 0).then_some(FitNote::Kept(kept))]))
}

/// The curve through a chain's points, if it is sound, and smoother or smaller than the chain.
fn improved(
    entries: &[&Entry],
    mut points: Vec<Point3<f64>>,
    options: CurveOptions,
    cubics: Option<f64>,
) -> Result<Option<(Shape, Tally)>, mwr_fit::Error> {
    let [first, _, .., last] = points[..] else { return Ok(None) };
    let edges = points.len() - 1;
    let reach = TOUCHING * options.tolerance.unwrap_or_default();
    let is_closed = edges > 2 && (first - last).norm() <= reach;
    points.truncate(points.len() - usize::from(is_closed));

    let fit = if points.iter().all(|point| point.z == 0.0) { curve::<2> } else { curve::<3> };
    let (shape, figures) = match fit(&points, None, &options.closed(is_closed), cubics) {
        Err(mwr_fit::Error::TooFew { .. }) => return Ok(None),
        result => result?,
    };
    let controls = entries.iter().map(|entry| entry.shape.control_points().count()).sum();
    let is_polyline = entries.iter().all(|entry| entry.shape.degree() == 1);
    let is_smoother = is_polyline && figures.straights < edges;
    let is_sound = !figures.misses_tolerance && figures.crossings == 0;
    Ok((is_sound && (is_smoother || figures.controls < controls)).then_some((shape, figures)))
}

/// A polyline's vertices. A curve with a run of straights is sampled between its straights, and any
/// other has none.
fn vertices<const D: usize>(
    shape: &Shape,
    curve: &Curve<D>,
    tolerance: f64,
) -> Result<Vec<Point3<f64>>, Error>
where
    Shape: From<Curve<D>>,
{
    let (knots, degree) = (curve.knots(), curve.degree());
    let mut controls = Vec::from_iter(shape.control_points());
    let has_pieces =
        knots.is_clamped() && knots.values().chunk_by(|a, b| a == b).all(|run| run.len() >= degree);
    if degree == 1 && curve.has_scalar_weights() {
        controls.extend(knots.is_closed().then(|| controls[0]));
        return Ok(controls);
    } else if !has_pieces || !curve.has_scalar_weights() {
        return Ok(Vec::new());
    }

    let pieces = || controls.windows(degree + 1).step_by(degree);
    let straight = Vec::from_iter(pieces().map(|piece| is_straight(piece, tolerance)));
    if !straight.windows(FLATTENED_RUN).any(|run| run == [true; FLATTENED_RUN]) {
        return Ok(Vec::new());
    }
    let curves = curve.bezier_pieces();
    let curves = curves.map_err(|cause| mwr_model::Error::geometry("a polyline", cause))?;
    let mut points = vec![controls[0]];
    for ((piece, is_straight), curve) in pieces().zip(straight).zip(curves) {
        if is_straight {
            points.push(piece[degree]);
        } else {
            let model = Model::new([Shape::from(curve)]);
            let lines = model.polylines(Sampling::Tolerance(tolerance))?;
            points.extend(lines.iter().flat_map(|(_, line)| &line.points[1..]));
        }
    }
    Ok(points)
}

/// Whether a Bézier curve's controls all lie within `tolerance` of its chord.
fn is_straight(controls: &[Point3<f64>], tolerance: f64) -> bool {
    let (start, chord) = (controls[0], controls[controls.len() - 1] - controls[0]);
    controls.iter().all(|point| {
        let along = (point - start).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE);
        (point - start - chord * along.clamp(0.0, 1.0)).norm() <= tolerance
    })
}
