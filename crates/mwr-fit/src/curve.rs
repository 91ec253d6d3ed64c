//! Curves from ordered points.

pub(crate) mod anchors;
mod assemble;
pub(crate) mod complete;
mod corner;
pub(crate) mod draft;
mod fair;
mod options;

use std::f64::consts::PI;

use nalgebra::{Point, Point2, SVector, Vector2};

use crate::basis::Basis;
use crate::check::{self, Resolution};
use crate::search::{self, Errors};
use crate::trace::{self, Runs, Trace};
use crate::{Curve, Error, MAX_CONTROLS};
use anchors::Anchors;
use fair::Faired;

/// The fraction of the tolerance that is set aside for joining the runs at their corners.
const JOINING: f64 = 1e-3;

pub use options::CurveOptions;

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
    /// Whether the curve keeps to the tolerance, at the points and between them, or there was none.
    pub tolerance_met: bool,
    /// The indices of the points that were kept as corners.
    pub corners: Vec<usize>,
    /// The rounds of fairing that were done.
    pub fairing_rounds: usize,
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
    fit(points, None, options)
}

/// [`fit_curve`], with a tangent of any length and sign for each point.
pub fn fit_curve_with_tangents<const D: usize>(
    points: &[Point<f64, D>],
    tangents: &[SVector<f64, D>],
    options: &CurveOptions,
) -> Result<CurveFit<D>, Error> {
    fit(points, Some(&check::unit_directions(tangents, points.len())?), options)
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
    tangents: Option<&[SVector<f64, D>]>,
    options: &CurveOptions,
) -> Result<CurveFit<D>, Error> {
    let &CurveOptions { degree, closed, tolerance, corner_angle, fairing } = options;
    check::degree(degree)?;
    if let Some(angle) = corner_angle.filter(|angle| !(0.0..=PI).contains(angle)) {
        return Err(Error::CornerAngle { angle });
    }
    let resolution = Resolution::of(points)?;
    let runs = Runs::new(points, tangents, closed, &resolution);
    check::enough("points", runs.points.len(), degree, closed)?;
    resolution.length("tolerance", tolerance)?;
    let count = runs.points.len();
    let (rounds, bound) = fairing.plan(count, tolerance, &resolution)?;
    if tolerance.is_none() || rounds > 0 {
        check::limit("points to fair, or to fit with no tolerance", count, MAX_CONTROLS)?;
    }

    // A tolerance below the scatter says that the scatter is part of the shape.
    let noise = trace::noise(&runs.points).min(tolerance.unwrap_or(f64::INFINITY));
    let runs = runs.parted(noise, corner_angle);
    let (traces, basis) = (runs.traces(noise), Basis::new(degree));
    let (faired, fairing_rounds) = fair(&traces, &basis, rounds, bound)?;

    // Joining the runs at their corners takes a little of the tolerance.
    let joining = tolerance.filter(|_| !runs.corners.is_empty()).map_or(0.0, |t| JOINING * t);
    let slack = joining + resolution.rounding();
    let mut errors = Errors::default();
    let mut fitted = Vec::new();
    let mut faired = faired.into_iter();
    for trace in &traces {
        let fraction = (trace.edge_count() as f64 / count as f64).min(1.0);
        let tolerance = tolerance.map(|tolerance| tolerance - slack);
        let (anchors, found) = fit_run(trace, faired.next(), &basis, tolerance, fraction)?;
        errors = errors.merged(found);
        fitted.push(anchors);
    }
    Ok(CurveFit {
        curve: assemble::assemble(&fitted, &basis, closed, slack)?,
        max_error: errors.largest,
        rms_error: (errors.squares / count as f64).sqrt(),
        tolerance_met: errors.excess <= 1.0,
        corners: runs.corners.clone(),
        fairing_rounds,
    })
}

/// The anchors of one run, which is this `fraction` of the whole curve, and their errors.
fn fit_run<const D: usize>(
    trace: &Trace<'_, D>,
    faired: Option<Faired<D>>,
    basis: &Basis,
    tolerance: Option<f64>,
    fraction: f64,
) -> Result<(Anchors<D>, Errors), Error> {
    match (faired, tolerance) {
        (None, None) => search::measure(trace, complete::every_point(trace, basis), basis),
        (None, Some(tolerance)) => search::choose(trace, basis, tolerance, fraction),
        (Some(faired), None) => {
            Ok((faired.anchors().clone(), deviation(&faired, trace, faired.anchors(), basis)?))
        }
        (Some(faired), Some(tolerance)) => {
            // Controls are chosen on the faired curve, and judged against the points as given.
            let feet = faired.feet(trace, faired.anchors().clone(), basis)?;
            let tangent = |velocity: SVector<f64, D>| velocity.try_normalize(0.0);
            let (mut points, tangents): (Vec<_>, Vec<_>) = (feet.iter().zip(0..))
                .map(|(foot, i)| {
                    (foot.point, tangent(foot.velocity).unwrap_or_else(|| trace.tangent(i)))
                })
                .unzip();
            for end in [0, trace.edge_count()].into_iter().filter(|_| !trace.closed) {
                points[end] = trace.points[end];
            }
            let mut smooth = Trace::new(&points, Some(&tangents), trace.closed, trace.noise);
            (smooth.targets, smooth.corners) = (trace.targets, trace.corners);
            search::choose(&smooth, basis, tolerance, fraction)
        }
    }
}

/// The runs after as many `rounds` as stay within `bound`, and that number. If it is 0, no runs.
fn fair<const D: usize>(
    traces: &[Trace<'_, D>],
    basis: &Basis,
    rounds: usize,
    bound: Option<f64>,
) -> Result<(Vec<Faired<D>>, usize), Error> {
    if rounds == 0 {
        return Ok((Vec::new(), 0));
    }
    // Whatever the degree of the result, it is a cubic that Equation 9 makes keep a circle.
    let cubic = Basis::new(3);
    let start = |trace| Faired::new(trace, complete::every_point(trace, basis));
    let mut runs: Vec<_> = traces.iter().map(start).collect();
    for done in 0..rounds {
        let next = runs.iter().map(|run| run.resampled(&cubic)).collect::<Result<Vec<_>, _>>()?;
        for ((run, trace), next) in runs.iter().zip(traces).zip(&next) {
            if let Some(bound) = bound
                && deviation(run, trace, next, basis)?.largest > bound
            {
                return Ok((if done == 0 { Vec::new() } else { runs }, done));
            }
        }
        runs.iter_mut().zip(next).for_each(|(run, next)| run.set_anchors(next));
    }
    Ok((runs, rounds))
}

fn deviation<const D: usize>(
    run: &Faired<D>,
    trace: &Trace<'_, D>,
    anchors: &Anchors<D>,
    basis: &Basis,
) -> Result<Errors, Error> {
    let feet = run.feet(trace, anchors.clone(), basis)?.into_iter().zip(trace.targets);
    let errors = feet.map(|(foot, target)| Errors::of((foot.point - target).norm()));
    Ok(errors.fold(Errors::default(), Errors::merged))
}
