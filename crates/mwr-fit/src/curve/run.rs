//! Fairing and fitting the runs that are not lines.

use nalgebra::SVector;

use super::anchors::Anchors;
use super::complete;
use super::fair::Faired;
use crate::Error;
use crate::basis::Basis;
use crate::search::{self, Errors};
use crate::trace::Trace;

/// The anchors of one run, which is this `fraction` of the whole curve, and their errors.
pub(super) fn fit<const D: usize>(
    trace: &Trace<'_, D>,
    faired: Option<&Faired<D>>,
    basis: &Basis,
    tolerance: Option<f64>,
    fraction: f64,
) -> Result<(Anchors<D>, Errors), Error> {
    match (faired, tolerance) {
        (None, None) => search::measure(trace, complete::every_point(trace, basis), basis),
        (None, Some(tolerance)) => search::choose(trace, basis, tolerance, fraction),
        (Some(faired), None) => {
            Ok((faired.anchors().clone(), faired.deviation(trace, faired.anchors(), basis)?))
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
            let mut smooth = Trace::new(&points, &tangents, trace.closed, trace.noise);
            (smooth.targets, smooth.ends, smooth.marks) = (trace.targets, trace.ends, trace.marks);
            search::choose(&smooth, basis, tolerance, fraction)
        }
    }
}

/// The runs after as many `rounds` as stay within `bound`, and that number. A line is not faired.
pub(super) fn fair<const D: usize>(
    traces: &[Trace<'_, D>],
    lines: &[Option<Errors>],
    basis: &Basis,
    rounds: usize,
    bound: Option<f64>,
) -> Result<(Vec<Option<Faired<D>>>, usize), Error> {
    // Whatever the degree of the result, it is a cubic that Equation 9 makes keep a circle.
    let cubic = Basis::new(3);
    let start = |(trace, line): (_, &Option<_>)| {
        (rounds > 0 && line.is_none()).then(|| Faired::new(trace, basis))
    };
    let mut runs: Vec<_> = traces.iter().zip(lines).map(start).collect();
    for done in 0..rounds {
        let mut next = Vec::new();
        for (run, trace) in runs.iter().zip(traces).filter_map(|(run, t)| Some((run.as_ref()?, t)))
        {
            let anchors = run.resampled(&cubic)?;
            if let Some(bound) = bound
                && run.deviation(trace, &anchors, basis)?.largest > bound
            {
                return Ok((runs.into_iter().map(|run| run.filter(|_| done > 0)).collect(), done));
            }
            next.push(anchors);
        }
        runs.iter_mut().flatten().zip(next).for_each(|(run, next)| run.set_anchors(next));
    }
    Ok((runs, rounds))
}
