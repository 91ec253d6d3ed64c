//! Refitting the polylines of a drawing, and keeping what is exact already.

use std::collections::HashMap;

use mwr_fit::{CurveFit, Edges};
use mwr_model::{Entry, Model, Sampling, Shape};
use nalgebra::Point3;

use super::{AnyFit, FitNote, Work, curve, numbered};
use crate::jobs::Error;

/// Ends that are this close, as a fraction of the tolerance, are one point as a file prints it.
const TOUCHING: f64 = 1e-2;

/// The true curves in a polyline are sampled within this fraction of the tolerance.
const SAMPLING: f64 = 0.05;

/// Shapes that follow each other end to end, each with whether it runs backwards.
type Chain = Vec<(usize, bool)>;

pub(super) fn refit(model: &Model, work: &mut Work<'_>) -> Result<(), Error> {
    let mut options = work.curve_options();
    if options.edges == Edges::Auto {
        options.edges = Edges::Drawn;
    }
    let tolerance = options.tolerance.unwrap_or_default();
    let lines = model.shapes.iter().map(|entry| vertices(&entry.shape, SAMPLING * tolerance));
    let lines = lines.collect::<Result<Vec<_>, _>>()?;

    let (chains, mut kept) = (chains(&model.shapes, &lines, TOUCHING * tolerance), 0);
    for (number, chain) in chains.iter().enumerate() {
        work.options.monitor.tell("fitting", number as f64 / chains.len() as f64)?;
        let entries = || chain.iter().map(|&(index, _)| &model.shapes[index]);
        let mut points = Vec::new();
        for &(index, is_reversed) in chain {
            let line = &lines[index];
            let ordered =
                (0..line.len()).map(|k| line[if is_reversed { line.len() - 1 - k } else { k }]);
            points.extend(ordered.skip(usize::from(!points.is_empty())));
        }
        let is_closed = points.len() > 3
            && (points[0] - points[points.len() - 1]).norm() <= TOUCHING * tolerance;
        points.truncate(points.len() - usize::from(is_closed));

        let (first, is_planar) =
            (&model.shapes[chain[0].0], points.iter().all(|point| point.z == 0.0));
        let fit =
            (points.len() > 2).then(|| curve(&points, None, is_planar, &options.closed(is_closed)));
        let fit = fit.transpose().map_err(|cause| numbered(chain[0].0, &first.name, cause))?;
        // A polyline gains by any bend. What has true curves must also get smaller.
        let is_polyline = entries().all(|entry| entry.shape.degree() == 1);
        let controls: usize = entries().map(|entry| entry.shape.control_points().count()).sum();
        let limits =
            (points.len() - usize::from(!is_closed && !points.is_empty()), controls, is_polyline);
        match fit.filter(|fit| match fit {
            AnyFit::Plane(fit) => is_gain(fit, limits),
            AnyFit::Space(fit) => is_gain(fit, limits),
        }) {
            Some(fit) => {
                let shape = work.record(fit, points.len());
                work.fitted.model.shapes.push(first.with_shape(shape));
            }
            None => {
                work.fitted.model.shapes.extend(entries().cloned());
                kept += chain.len();
            }
        }
    }
    // A drawing's points have no numbers that its owner could look up.
    (work.tally.corners, work.tally.straights) = (Vec::new(), 0);
    if kept > 0 {
        work.note(FitNote::Kept(kept));
    }
    Ok(())
}

fn is_gain<const D: usize>(
    fit: &CurveFit<D>,
    (edges, controls, is_polyline): (usize, usize, bool),
) -> bool {
    let is_smaller = fit.curve.controls().len() < controls;
    let is_all_corners = fit.straights == edges && fit.corners.len() + 1 >= edges;
    is_smaller || is_polyline && !is_all_corners
}

/// A polyline's vertices. A curve that is mostly straights is sampled between them, and any other
/// shape has none.
fn vertices(shape: &Shape, tolerance: f64) -> Result<Vec<Point3<f64>>, Error> {
    let (knots, degree) = match shape {
        Shape::PlaneCurve(curve) => (curve.knots(), curve.degree()),
        Shape::Curve(curve) => (curve.knots(), curve.degree()),
        _ => return Ok(Vec::new()),
    };
    let mut controls = Vec::from_iter(shape.control_points());
    let has_pieces =
        knots.is_clamped() && knots.values().chunk_by(|a, b| a == b).all(|run| run.len() >= degree);
    let is_straight = |piece: &[Point3<f64>]| {
        let chord = piece[degree] - piece[0];
        piece.iter().all(|p| (p - piece[0]).cross(&chord).norm() <= 1e-9 * chord.norm_squared())
    };
    if !shape.has_scalar_weights() {
        return Ok(Vec::new());
    } else if degree == 1 {
        controls.extend(knots.is_closed().then(|| controls[0]));
        return Ok(controls);
    }
    let pieces = || controls.windows(degree + 1).step_by(degree);
    // Straights between fillets are exact as they are; only a run of them can be a flattened curve.
    let straight = Vec::from_iter(pieces().map(is_straight));
    if !has_pieces || !straight.windows(4).any(|run| run == [true; 4]) {
        return Ok(Vec::new());
    }
    let failed = |cause| mwr_model::Error::geometry("a polyline", cause);
    let curves: Vec<Shape> = match shape {
        Shape::PlaneCurve(curve) => {
            curve.bezier_pieces().map_err(failed)?.into_iter().map(Shape::from).collect()
        }
        Shape::Curve(curve) => {
            curve.bezier_pieces().map_err(failed)?.into_iter().map(Shape::from).collect()
        }
        _ => Vec::new(),
    };
    let mut points = vec![controls[0]];
    for ((piece, is_straight), curve) in pieces().zip(straight).zip(curves) {
        if is_straight {
            points.push(piece[degree]);
        } else {
            let lines = Model::new([curve]).polylines(Sampling::Tolerance(tolerance))?;
            points.extend(lines.iter().flat_map(|(_, line)| &line.points[1..]));
        }
    }
    Ok(points)
}

/// Every shape once, in the order of the drawing. Polylines of one layer are joined where just two
/// ends meet, and their names must agree too unless they are single lines.
fn chains(entries: &[Entry], lines: &[Vec<Point3<f64>>], reach: f64) -> Vec<Chain> {
    // An end is twice its shape's index, and one more for the last point.
    let point = |end: usize| lines[end / 2][end % 2 * (lines[end / 2].len() - 1)];
    let kind = |end: usize| {
        let Entry { name, layer, .. } = &entries[end / 2];
        (layer, name.as_ref().filter(|_| layer.is_none() || lines[end / 2].len() > 2))
    };
    let cell =
        |point: Point3<f64>| <[i64; 3]>::from(point.map(|x| (x / (2.0 * reach)).floor() as i64));
    let ends = || (0..2 * lines.len()).filter(|end| !lines[end / 2].is_empty());
    let mut grid = HashMap::<_, Vec<usize>>::new();
    ends().for_each(|end| {
        grid.entry((entries[end / 2].layer.as_ref(), cell(point(end)))).or_default().push(end)
    });
    let mut partners = vec![None; 2 * lines.len()];
    for end in ends() {
        let corner = |k: usize| {
            cell(point(end) + nalgebra::Vector3::from_fn(|axis, _| [-reach, reach][k >> axis & 1]))
        };
        let mut cells = Vec::from_iter((0..8).map(corner));
        cells.sort_unstable();
        cells.dedup();
        let near = cells.into_iter().filter_map(|cell| grid.get(&(kind(end).0.as_ref(), cell)));
        // A crowded cell is a junction, whatever else it holds.
        let near = near.flat_map(|ends| ends.iter().take(16));
        let touching = Vec::from_iter(
            near.filter(|&&other| other != end && (point(other) - point(end)).norm() <= reach),
        );
        if let [&other] = touching[..] {
            let names = [end, other].map(|end| &entries[end / 2].name);
            partners[end] =
                Some(other).filter(|_| names[0] == names[1] || kind(end) == kind(other));
        }
    }
    let across = |end: usize| partners[end].filter(|&other| partners[other] == Some(end));

    let (mut chains, mut is_taken) = (Vec::new(), vec![false; lines.len()]);
    for index in 0..lines.len() {
        if is_taken[index] {
            continue;
        }
        let before =
            std::iter::successors(Some(2 * index), |&end| across(end).map(|other| other ^ 1));
        let before = Vec::from_iter(before.skip(1).take_while(|end| end / 2 != index));
        let is_loop = across(*before.last().unwrap_or(&(2 * index))).is_some();
        let start = before.last().copied().filter(|_| !is_loop).unwrap_or(2 * index);
        let onward = std::iter::successors(Some(start), |&end| across(end ^ 1));
        let fresh = onward.take_while(|end| !std::mem::replace(&mut is_taken[end / 2], true));
        chains.push(fresh.map(|end| (end / 2, end % 2 == 1)).collect());
    }
    chains
}
