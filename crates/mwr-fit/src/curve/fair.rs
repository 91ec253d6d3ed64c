//! Fairing a run by resampling it at its knots.

use mwr_weight::solve_symmetric;
use nalgebra::{Point, SMatrix, SVector};

use super::anchors::{Anchors, Rule, lift};
use super::complete::every_point;
use super::draft::{Draft, Foot};
use crate::Error;
use crate::basis::{Basis, across, to_segment, unit};
use crate::search::Errors;
use crate::trace::{Anchor, Trace};

/// How often the tangents are averaged between rounds.
///
/// Tangents that follow a wiggle preserve it. Each pass speeds its decay, and circles are still
/// kept.
const SMOOTHING_PASSES: usize = 16;

/// How many spans from where it started a point's foot is looked for. Rounds slide anchors along.
const MAX_DRIFT: f64 = 12.0;

/// So many points in a row, within so many standard deviations of their mean, are one place.
const STANDSTILL: (isize, f64) = (5, 3.5);

/// A run being faired. The parameter of each anchor is the distance along the trace that it stems
/// from.
pub(super) struct Faired<const D: usize> {
    anchors: Anchors<D>,
    /// The distance along the trace of each of its points, and of its end.
    distances: Vec<f64>,
    /// The [`area`] before the first round.
    area: SMatrix<f64, D, D>,
}

impl<const D: usize> Faired<D> {
    pub(super) fn new(trace: &Trace<'_, D>, basis: &Basis) -> Self {
        let mut anchors = every_point(trace, basis);
        let mut distances = vec![0.0];
        for edge in 0..trace.edge_count() {
            distances.push(distances[edge] + trace.edge(edge as isize).norm());
        }
        for index in 0..anchors.len() {
            let anchor = anchors.get(index);
            let edge = (anchor.parameter as usize).min(trace.edge_count() - 1);
            let fraction = anchor.parameter - edge as f64;
            let parameter = distances[edge] + fraction * (distances[edge + 1] - distances[edge]);
            anchors.set(index, Anchor { parameter, ..anchor });
        }
        let mut anchors = without_standstills(anchors, trace, basis);
        anchors.period = anchors.period.and(distances.last().copied());
        Self { area: area(&anchors), anchors, distances }
    }

    pub(super) fn anchors(&self) -> &Anchors<D> {
        &self.anchors
    }

    pub(super) fn set_anchors(&mut self, anchors: Anchors<D>) {
        self.anchors = anchors;
    }

    /// The anchors after one more round. The ends stay where they are.
    pub(super) fn resampled(&self, cubic: &Basis) -> Result<Anchors<D>, Error> {
        let old = &self.anchors;
        let mut new = old.clone();
        let origin = old.get(0).point;
        let lifted = |index| {
            let (anchor, mu) = old.control(index, cubic, Rule::Equation9);
            (lift(&anchor, mu, &origin), anchor.parameter)
        };
        let (mut before, mut own) = (lifted(-1), lifted(0));
        for index in 0..old.len() {
            let after = lifted(index + 1);
            if old.is_inner(index) {
                let blend = before.0 + own.0 * 4.0 + after.0;
                let offset = solve_symmetric(&blend.matrix, &blend.moment);
                let point = origin + offset.map_err(Error::blend)?;
                let parameter = (before.1 + 4.0 * own.1 + after.1) / 6.0;
                new.set(index, Anchor { parameter, point, ..old.get(index) });
            }
            (before, own) = (own, after);
        }
        smooth_tangents(&mut new);
        self.restore_area(&mut new);
        Ok(new)
    }

    /// Offsets the anchors by the little that gives them the first area again.
    ///
    /// A round keeps a circle, but flattens lobes slightly, and that adds up over many rounds.
    fn restore_area(&self, anchors: &mut Anchors<D>) {
        let (closed, length) = (anchors.is_closed(), self.distances[self.distances.len() - 1]);
        let taper = |parameter: f64| {
            if closed { 1.0 } else { parameter / length * (1.0 - parameter / length) }
        };
        let edge = |span: isize| {
            let [from, to] = [span, span + 1].map(|index| anchors.get(index));
            taper(from.parameter).midpoint(taper(to.parameter)) * (to.point - from.point).norm()
        };
        let total: f64 = (0..anchors.span_count()).map(edge).sum();
        if total > 1e-3 * length {
            let offset = (self.area - area(anchors)) / total;
            for index in isize::from(!closed)..anchors.span_count() {
                let mut anchor = anchors.get(index);
                anchor.point += offset * anchor.tangent * taper(anchor.parameter);
                anchors.set(index, anchor);
            }
        }
    }

    /// The errors of the curve of these anchors. Its outline is the polygon.
    pub(super) fn deviation(
        &self,
        trace: &Trace<'_, D>,
        anchors: &Anchors<D>,
        basis: &Basis,
    ) -> Result<Errors, Error> {
        let feet = self.feet(trace, anchors.clone(), basis)?;
        let errors = (0..).zip(feet).map(|(k, foot)| {
            let edges = [k - 1, k]
                .into_iter()
                .filter(|&k| trace.closed || (0..trace.edge_count() as isize).contains(&k));
            let back =
                edges.map(|k| to_segment(&foot.point, &trace.target(k), &trace.target(k + 1)));
            let back = back.fold(f64::INFINITY, f64::min);
            let own =
                if trace.mark(k).inserted { 0.0 } else { (foot.point - trace.target(k)).norm() };
            Errors { outline: back, polygon: back, ..Errors::of(own) }
        });
        Ok(errors.fold(Errors::default(), Errors::merged))
    }

    /// The nearest point to each of the trace's points on the curve of these anchors.
    pub(super) fn feet(
        &self,
        trace: &Trace<'_, D>,
        anchors: Anchors<D>,
        basis: &Basis,
    ) -> Result<Vec<Foot<D>>, Error> {
        let mut draft = Draft::new(anchors, basis, Rule::Equation8);
        let mut span = if trace.closed { -draft.anchors().len() } else { 0 };
        let feet = trace.targets.iter().zip(&self.distances).map(|(target, &distance)| {
            let anchors = draft.anchors();
            let last = if trace.closed { isize::MAX } else { anchors.span_count() - 1 };
            while span < last && anchors.get(span + 1).parameter < distance {
                span += 1;
            }
            let [from, to] = [span, span + 1].map(|index| anchors.get(index).parameter);
            let fraction =
                if to > from { ((distance - from) / (to - from)).clamp(0.0, 1.0) } else { 0.0 };
            let start = draft.at(span as f64 + fraction);
            let bounds = draft.around([start.t; 2], MAX_DRIFT);
            draft.exact_foot(target, &start, bounds)
        });
        let feet = feet.collect();
        draft.finish().map(|_| feet)
    }
}

/// The anchors with one at the mean of each cluster, such as a GPS leaves while it stands still.
///
/// The order of a cluster's points means nothing, and fairing would only tighten it into loops.
fn without_standstills<const D: usize>(
    anchors: Anchors<D>,
    trace: &Trace<'_, D>,
    basis: &Basis,
) -> Anchors<D> {
    let (mut kept, mut first) = (Vec::new(), 0);
    while first < anchors.len() {
        let (mut mean, mut end) = (anchors.get(first).point, first + 1);
        let near = |k: isize, mean: &Point<f64, D>| {
            k < anchors.len() && (anchors.get(k).point - mean).norm() < STANDSTILL.1 * trace.noise
        };
        // One outlier does not end a cluster.
        while near(end, &mean) || end - first >= STANDSTILL.0 && near(end + 1, &mean) {
            mean += (anchors.get(end).point - mean) / (end + 1 - first) as f64;
            end += 1;
        }
        if end - first < STANDSTILL.0 {
            end = first + 1;
        }
        let middle = Anchor { point: mean, ..anchors.get(first.midpoint(end)) };
        let ends = [first, end - 1].into_iter().find(|&k| !anchors.is_inner(k));
        kept.push(if end == first + 1 {
            anchors.get(first)
        } else {
            ends.map_or(middle, |k| anchors.get(k))
        });
        first = end;
    }
    // A shape that is lost in its noise keeps its points.
    if kept.len() > 2 * basis.degree.max(3) { Anchors::new(kept, trace) } else { anchors }
}

/// The signed area within a loop, or between a run and its chord, in each plane of two axes.
fn area<const D: usize>(anchors: &Anchors<D>) -> SMatrix<f64, D, D> {
    let origin = anchors.get(0).point;
    let swept = |span: isize| {
        let [from, to] = [span, span + 1].map(|index| anchors.get(index));
        let bulge = (to.point - from.point).norm_squared() / 12.0;
        (from.point - origin) * (to.point - origin).transpose() / 2.0
            + from.tangent * to.tangent.transpose() * bulge
    };
    let sum: SMatrix<f64, D, D> = (0..anchors.span_count()).map(swept).sum();
    sum - sum.transpose()
}

/// Sets each tangent from the points around it, then averages it with its neighbours by distance.
fn smooth_tangents<const D: usize>(anchors: &mut Anchors<D>) {
    let (count, closed) = (anchors.len() as usize, anchors.is_closed());
    let edge = |span: isize| anchors.get(span + 1).point - anchors.get(span).point;
    let edges: Vec<_> =
        (0..anchors.span_count()).map(|span| (unit(edge(span)), edge(span).norm())).collect();
    let inner = usize::from(!closed)..edges.len();
    let previous = |index: usize| index.checked_sub(1).unwrap_or(count - 1);
    let between = |index: usize, before: SVector<f64, D>, after: SVector<f64, D>| {
        unit(before * edges[index].1 + after * edges[previous(index)].1)
    };

    let mut tangents: Vec<_> = (0..anchors.len()).map(|index| anchors.get(index).tangent).collect();
    for pass in 0..=SMOOTHING_PASSES {
        let old = tangents.clone();
        for index in inner.clone() {
            let next = if index + 1 == count { 0 } else { index + 1 };
            let tangent = match pass {
                0 => between(index, edges[previous(index)].0, edges[index].0),
                _ => old[index] + between(index, old[previous(index)], old[next]),
            };
            tangents[index] = tangent.try_normalize(1e-9).unwrap_or(old[index]);
        }
        if !closed && count > 2 {
            // An end's tangent is its neighbour's, mirrored as on a circle.
            for (end, next, edge) in [(0, 1, 0), (count - 1, count - 2, count - 2)] {
                if !anchors.is_smooth_end(end as isize) {
                    tangents[end] = tangents[next] - across(tangents[next], &edges[edge].0) * 2.0;
                }
            }
        }
    }
    for (index, tangent) in (0..).zip(tangents) {
        anchors.set(index, Anchor { tangent, ..anchors.get(index) });
    }
}
