//! Curves from ordered points.

pub(crate) mod anchors;
mod assemble;
pub(crate) mod complete;
mod corner;
pub(crate) mod draft;
mod fair;
mod options;
mod run;
mod simple;

use std::f64::consts::PI;

use nalgebra::{Point, Point2, SVector, Vector2};

use crate::basis::Basis;
use crate::check::{self, Resolution};
use crate::outline::{Hints, Outline, Polygon};
use crate::search::Errors;
use crate::trace::Trace;
use crate::{Curve, Error, MAX_CONTROLS};
use assemble::Piece;

pub use options::{CurveOptions, Edges};

/// The fraction of the tolerance that is set aside for joining the runs at their corners.
const JOINING: f64 = 1e-3;

/// How often the tolerance is tightened where the curve crosses itself, before that is given up.
const MAX_TIGHTENINGS: usize = 9;

/// A fitted curve, and how well it fits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurveFit<const D: usize> {
    /// The curve, on `[0, 1]`.
    pub curve: Curve<D>,
    /// The largest distance from a point to the part of the curve that was fitted to it.
    pub max_error: f64,
    /// The root mean square of those distances, with a repeated point counted once.
    pub rms_error: f64,
    /// The largest distance the other way, from the curve to the outline: the straights among the
    /// edges, and smooth arcs over the rest. It is measured at up to a dozen places a span.
    pub outline_distance: f64,
    /// The same, to the polygon through the points. It is larger where arcs bulge from their
    /// chords.
    pub polygon_distance: f64,
    /// Whether the curve keeps to the tolerance, at the points and between them, or there was none.
    ///
    /// Where points are too sparse to fix an arc that closely, it need only keep as close as they
    /// do.
    pub tolerance_met: bool,
    /// The indices of the points that were kept as corners.
    pub corners: Vec<usize>,
    /// The rounds of fairing that were done.
    pub fairing_rounds: usize,
    /// How the edges were taken. It is never [`Edges::Auto`].
    pub edges: Edges,
    /// How many edges were taken as straights.
    pub straights: usize,
    /// Whether a plane curve crosses itself where its points do not. It is looked for only with a
    /// tolerance, which is tightened there to part the two sides.
    pub crosses_itself: bool,
}

/// A curve through ordered points, with directions estimated from them.
///
/// Without a tolerance every point becomes a control, and the error on a smooth curve falls with
/// the fourth power of the spacing from degree 3 up. With one, few points are chosen. An open curve
/// meets its end points, and any curve its corners. A point that repeats the one before is dropped.
pub fn fit_curve<const D: usize>(
    points: &[Point<f64, D>],
    options: &CurveOptions,
) -> Result<CurveFit<D>, Error> {
    fit(points, &[], options)
}

/// [`fit_curve`], with a tangent of any length and sign for each point.
pub fn fit_curve_with_tangents<const D: usize>(
    points: &[Point<f64, D>],
    tangents: &[SVector<f64, D>],
    options: &CurveOptions,
) -> Result<CurveFit<D>, Error> {
    fit(points, &check::unit_directions(tangents, points.len())?, options)
}

/// [`fit_curve`] in the plane, with a normal of any length and sign for each point.
pub fn fit_curve_with_normals(
    points: &[Point2<f64>],
    normals: &[Vector2<f64>],
    options: &CurveOptions,
) -> Result<CurveFit<2>, Error> {
    let tangents: Vec<_> = normals.iter().map(|n| Vector2::new(-n.y, n.x)).collect();
    fit_curve_with_tangents(points, &tangents, options)
}

fn fit<const D: usize>(
    points: &[Point<f64, D>],
    tangents: &[SVector<f64, D>],
    options: &CurveOptions,
) -> Result<CurveFit<D>, Error> {
    let &CurveOptions { degree, closed, tolerance, corner_angle, fairing, edges } = options;
    check::degree(degree)?;
    if let Some(angle) = corner_angle.filter(|angle| !(0.0..=PI).contains(angle)) {
        return Err(Error::CornerAngle { angle });
    }
    let resolution = Resolution::of(points)?;
    let polygon = Polygon::new(points, tangents, closed, &resolution);
    let enough = check::enough("points", polygon.points.len(), degree, closed);
    if polygon.points.len() < 2 + usize::from(closed) {
        enough?;
    }
    resolution.length("tolerance", tolerance)?;
    let polygon = polygon.without_slivers(tolerance);
    let (count, merged) = (polygon.points.len(), polygon.merged);
    let (rounds, bound) = fairing.plan(count, tolerance, &resolution)?;
    if tolerance.is_none() || rounds > 0 {
        check::limit("points to fair, or to fit with no tolerance", count, MAX_CONTROLS)?;
    }
    let outline =
        Outline::new(polygon, &Hints { edges, tolerance, corner_angle, faired: rounds > 0 });
    // A drawing's straights need only their ends, whatever the degree.
    if outline.edges == Edges::Sampled {
        enough?;
    }
    check::limit("corners", outline.runs.len(), MAX_CONTROLS / (3 * degree))?;

    let jointed = outline.runs.len() > 1 || !outline.corners.is_empty();
    let joining = tolerance.filter(|_| jointed).map_or(0.0, |t| JOINING * t);
    let slack = joining + resolution.rounding();
    let goal = tolerance.map(|tolerance| tolerance - slack - merged);
    let basis = Basis::new(degree);
    let mut traces: Vec<_> = outline.runs.iter().map(|run| run.trace()).collect();
    let mut lines: Vec<_> = outline.runs.iter().map(|run| run.line).collect();
    let (faired, fairing_rounds) = run::fair(&traces, &lines, &basis, rounds, bound)?;
    let fit_run = |k: usize, trace: &Trace<'_, D>, line: Option<Errors>| match line {
        Some(errors) => Ok((Piece::Line([0, trace.edge_count()].map(|k| trace.points[k])), errors)),
        None => {
            let fraction = (trace.edge_count() as f64 / count as f64).min(1.0);
            let (anchors, errors) = run::fit(trace, faired[k].as_ref(), &basis, goal, fraction)?;
            Ok::<_, Error>((Piece::Spline(anchors), errors))
        }
    };
    let fitted = (0..traces.len()).map(|k| fit_run(k, &traces[k], lines[k]));
    let (mut pieces, mut errors): (Vec<_>, Vec<_>) = fitted.collect::<Result<_, _>>()?;

    let mut crosses_itself = false;
    for round in (0..=MAX_TIGHTENINGS).take_while(|_| tolerance.is_some()) {
        let mut stretches = simple::false_crossings(&pieces, &traces, &basis, closed)?;
        crosses_itself = !stretches.is_empty();
        if !crosses_itself || round == MAX_TIGHTENINGS || fairing_rounds > 0 {
            break;
        }
        stretches.sort_by_key(|(run, _)| *run);
        for stretches in stretches.chunk_by(|a, b| a.0 == b.0) {
            let k = stretches[0].0;
            traces[k].tighten(stretches.iter().map(|(_, range)| range));
            lines[k] = lines[k].filter(|errors| errors.largest <= slack);
            (pieces[k], errors[k]) = fit_run(k, &traces[k], lines[k])?;
        }
    }

    let errors = errors.into_iter().fold(Errors::default(), Errors::merged);
    Ok(CurveFit {
        curve: assemble::assemble(&pieces, &basis, closed, slack)?,
        max_error: errors.largest + merged,
        rms_error: (errors.squares / count as f64).sqrt(),
        outline_distance: errors.outline,
        polygon_distance: errors.polygon,
        tolerance_met: !errors.missed,
        corners: outline.corners.clone(),
        fairing_rounds,
        edges: outline.edges,
        straights: outline.straights,
        crosses_itself,
    })
}
