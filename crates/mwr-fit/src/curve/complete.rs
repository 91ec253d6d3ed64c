//! Anchors at every point.

use super::anchors::Anchors;
use crate::basis::Basis;
use crate::spacing;
use crate::trace::{End, Trace};

/// How much longer each span is than the last, where anchors are added along a long edge.
const GROWTH: f64 = 2.5;

/// An edge this many times as long as those beside it may need anchors of its own.
const LONG_EDGE: f64 = 3.0;

/// How far along an edge anchors are added from each end. It leaves one span in the middle.
const REACH: f64 = 0.42;

/// How many times as much as a long edge its neighbours must bend, to draw the curve off it.
const BEND_RATIO: f64 = 6.0;

/// The fewest spans of a run. A ghost beyond one end must not reach the other.
pub(crate) fn fewest_spans(basis: &Basis, closed: bool) -> usize {
    if closed { (basis.degree + 1).max(3) } else { (basis.degree / 2).max(1) }
}

/// The same for a trace. The control at a smooth end is moved, and must not reach the other end.
pub(crate) fn fewest_spans_of<const D: usize>(trace: &Trace<'_, D>, basis: &Basis) -> usize {
    fewest_spans(basis, trace.closed) + usize::from(trace.ends.contains(&End::Smooth))
}

/// An anchor at every point, and more on an edge that is too long for the bend beside it.
pub(super) fn every_point<const D: usize>(trace: &Trace<'_, D>, basis: &Basis) -> Anchors<D> {
    let edges = trace.edge_count();
    let parts = fewest_spans_of(trace, basis).div_ceil(edges);
    let mut anchors = Vec::with_capacity(edges + 1);
    for edge in 0..edges as isize {
        let mut fractions = Vec::new();
        if parts > 1 {
            fractions.extend(&spacing::even(1, parts)[1..parts]);
        } else {
            fractions.extend(steps_out(trace, edge, -1, basis));
            fractions.extend(steps_out(trace, edge, 1, basis).iter().rev().map(|f| 1.0 - f));
        }
        let parameters = [0.0].into_iter().chain(fractions).map(|fraction| edge as f64 + fraction);
        anchors.extend(parameters.map(|parameter| trace.anchor(parameter, 1.0, false)));
    }
    anchors.extend((!trace.closed).then(|| trace.anchor(edges as f64, 1.0, false)));
    Anchors::new(anchors, trace)
}

/// How far along an edge, from its end on one side, it needs anchors of its own.
///
/// The curve is drawn towards the tangent lines of the anchors beside an edge. If those bend away
/// and the edge is long, the lines miss it by more than a plain B-spline would.
fn steps_out<const D: usize>(
    trace: &Trace<'_, D>,
    edge: isize,
    side: isize,
    basis: &Basis,
) -> Vec<f64> {
    let end = edge + isize::from(side > 0);
    let far = end + side * (basis.reach() + 1);
    let far = if trace.closed { far } else { far.clamp(0, trace.edge_count() as isize) };
    let beside: f64 = (end.min(far)..end.max(far)).map(|edge| trace.edge(edge).norm()).sum();
    let (short, long) = (beside / (far - end).abs() as f64, trace.edge(edge).norm());
    let mut fractions = Vec::new();
    if short > 0.0 && long > LONG_EDGE * short {
        let bend = (trace.tangent(far) - trace.tangent(end)).norm();
        let own_bend = (trace.tangent(edge + 1) - trace.tangent(edge)).norm();
        if long * bend > BEND_RATIO * long * own_bend + LONG_EDGE * short * bend {
            let mut step = (1.5 * short / long).max(1e-6);
            let mut fraction = step;
            while fraction < REACH {
                fractions.push(fraction);
                step *= GROWTH;
                fraction += step;
            }
        }
    }
    fractions
}
