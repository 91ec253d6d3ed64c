//! The error metric: how far a draft is from its trace.

use std::ops::Range;

use nalgebra::Point;

use crate::basis::{across, floor, unit};
use crate::curve::draft::{Draft, Foot};
use crate::trace::Trace;

/// How many points stand for a span that has many.
const PROBES: usize = 7;

/// The fraction of the tolerance allowed at those, since the points between them may be worse.
const SAMPLED: f64 = 0.96;

/// The fraction of the tolerance allowed at a watched point, so that passing there settles it.
const WATCHED: f64 = 0.98;

/// How accurately a score measures distances, in tolerances. Less costs more Newton steps.
const ACCURACY: f64 = 0.02;

/// The distances of some points from a curve.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Errors {
    pub(crate) largest: f64,
    pub(crate) squares: f64,
    /// The largest ratio of a distance to what is allowed, at the points or between them.
    pub(crate) excess: f64,
}

impl Errors {
    pub(crate) fn of(distance: f64) -> Self {
        Self { largest: distance, squares: distance * distance, excess: 0.0 }
    }

    pub(crate) fn merged(self, other: Self) -> Self {
        Self {
            largest: self.largest.max(other.largest),
            squares: self.squares + other.squares,
            excess: self.excess.max(other.excess),
        }
    }
}

/// How bad some spans are, from the ratios of their distances to what is allowed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    /// The sum of the ratios' sixth powers: close to the largest, but with a slope to descend.
    pub(super) cost: f64,
    /// The largest ratio.
    pub(super) excess: f64,
    /// Where on the trace that is.
    pub(super) parameter: f64,
}

impl Score {
    pub(super) fn passes(&self) -> bool {
        self.excess <= 1.0
    }

    #[inline]
    fn add(&mut self, squared_ratio: f64, parameter: f64) {
        self.cost += squared_ratio.powi(3);
        if squared_ratio > self.excess * self.excess {
            (self.excess, self.parameter) = (squared_ratio.sqrt(), parameter);
        }
    }
}

/// A parameter where the curve is held to the trace.
#[derive(Clone, Copy)]
struct Probe<const D: usize> {
    parameter: f64,
    point: Point<f64, D>,
    allowed: f64,
}

/// A draft, with what it is held to.
pub(super) struct ErrorMetric<'a, const D: usize> {
    pub(super) trace: &'a Trace<'a, D>,
    pub(super) draft: Draft<'a, D>,
    pub(super) tolerance: f64,
    /// Where [`Self::verify`] found errors that the few probes had missed. [`Self::score`] probes
    /// there too. They are sorted, and in the first lap.
    watched: Vec<f64>,
    probes: Vec<Probe<D>>,
}

impl<'a, const D: usize> ErrorMetric<'a, D> {
    pub(super) fn new(trace: &'a Trace<'a, D>, draft: Draft<'a, D>, tolerance: f64) -> Self {
        Self { trace, draft, tolerance, watched: Vec::new(), probes: Vec::new() }
    }

    /// How far outside its span, in spans, the foot of a point is looked for.
    pub(super) fn margin(&self) -> isize {
        self.draft.basis.reach().max(1)
    }

    /// Those of some spans that the curve has, none of them twice.
    pub(super) fn existing(&self, spans: Range<isize>) -> Range<isize> {
        let anchors = self.draft.anchors();
        match anchors.is_closed() {
            true => spans.start..spans.end.min(spans.start + anchors.len()),
            false => spans.start.max(0)..spans.end.min(anchors.span_count()),
        }
    }

    /// The score of some spans, from a few points of each. It stops once the cost is past `limit`.
    pub(super) fn score(&mut self, spans: Range<isize>, limit: f64) -> Score {
        let spans = self.existing(spans);
        let (mut score, mut last) = (Score::default(), self.draft.at(spans.start as f64));
        let slack = (ACCURACY * self.tolerance).powi(2);
        for span in spans {
            self.choose_probes(span);
            let bounds = self.bounds(span);
            for k in 0..self.probes.len() {
                let Probe { parameter, point, allowed } = self.probes[k];
                // With a step s left, the distance from the tangent line is out by about s² /
                // speed.
                let settled = |step: f64, _, speed: f64| step * step <= slack * speed;
                let foot = self.draft.foot(&point, &last, bounds, settled);
                let (offset, speed) = (point - foot.point, foot.velocity.norm_squared());
                let step = offset.dot(&foot.velocity).powi(2) / speed;
                let distance =
                    offset.norm_squared() - if settled(step, 0.0, speed) { step } else { 0.0 };
                score.add(distance / (allowed * allowed), parameter);
                score.add(self.excursion(&last, &foot).powi(2), parameter - 0.25);
                last = foot;
            }
            if score.cost > limit {
                break;
            }
        }
        score
    }

    /// The errors of every point of a span. The worst parameters that are out of tolerance join
    /// `missed`.
    pub(super) fn verify(&mut self, span: isize, missed: &mut Vec<f64>) -> Errors {
        let (parameters, bounds) = (self.parameters(span), self.bounds(span));
        let long = self.long_edge(span);
        let (mut errors, mut last) = (Errors::default(), self.draft.at(span as f64));
        let mut worst = [Score::default(); 4];
        let part = worst.len() as f64 / (parameters.end - parameters.start);
        let mut probes = std::mem::take(&mut self.probes);
        for index in floor(parameters.start)..-floor(-parameters.end) {
            probes.clear();
            self.edge_probes(index, &parameters, long, &mut probes);
            for &Probe { parameter, point, allowed } in &probes {
                let foot = self.draft.exact_foot(&point, &last, bounds);
                let square = (point - foot.point).norm_squared();
                if parameter == index as f64 {
                    errors.largest = errors.largest.max(square);
                    errors.squares += square;
                }
                let ratio =
                    (square / (allowed * allowed)).max(self.excursion(&last, &foot).powi(2));
                worst[(((parameter - parameters.start) * part) as usize).min(3)]
                    .add(ratio, parameter);
                last = foot;
            }
        }
        self.probes = probes;
        missed.extend(worst.iter().filter(|part| !part.passes()).map(|part| part.parameter));
        let excess = worst.iter().map(|part| part.excess).fold(0.0, f64::max);
        Errors { largest: errors.largest.sqrt(), excess, ..errors }
    }

    /// Makes every later score look at these parameters too.
    pub(super) fn watch(&mut self, parameters: &[f64]) {
        let period = self.trace.points.len() as f64;
        self.watched.extend(parameters.iter().map(|parameter| parameter.rem_euclid(period)));
        self.watched.sort_by(f64::total_cmp);
        self.watched.dedup();
    }

    pub(super) fn parameters(&self, span: isize) -> Range<f64> {
        self.draft.anchors().get(span).parameter..self.draft.anchors().get(span + 1).parameter
    }

    pub(super) fn bounds(&self, span: isize) -> [f64; 2] {
        self.draft.around([span as f64, span as f64 + 1.0], self.margin() as f64)
    }

    /// How far the curve wanders between two feet that are far apart, against what is allowed.
    #[inline]
    fn excursion(&mut self, from: &Foot<D>, to: &Foot<D>) -> f64 {
        if to.t - from.t < 0.6 || self.tolerance.is_infinite() {
            return 0.0;
        }
        let chord = to.point - from.point;
        let middle = self.draft.at(from.t.midpoint(to.t)).point - from.point;
        let along = middle.dot(&unit(chord));
        let beyond = along - along.clamp(0.0, chord.norm());
        across(middle, &unit(chord)).norm().hypot(beyond) / (self.tolerance + 0.5 * chord.norm())
    }

    /// The squared length past which an edge leaves the curve of a span room to stray.
    fn long_edge(&self, span: isize) -> f64 {
        let anchors = self.draft.anchors();
        let chord = (anchors.get(span + 1).point - anchors.get(span).point).norm_squared();
        (chord / 20.0).max((2.0 * self.tolerance).powi(2))
    }

    fn choose_probes(&mut self, span: isize) {
        let parameters = self.parameters(span);
        let mut probes = std::mem::take(&mut self.probes);
        probes.clear();
        let length = parameters.end - parameters.start;
        if length < 1.5 * PROBES as f64 {
            let long = self.long_edge(span);
            for index in floor(parameters.start)..-floor(-parameters.end) {
                self.edge_probes(index, &parameters, long, &mut probes);
            }
        } else {
            let first = -floor(-parameters.start);
            let indices = (0..PROBES).map(|k| first + (length * k as f64 / PROBES as f64) as isize);
            probes.extend(indices.map(|index| self.at_point(index, SAMPLED * self.tolerance)));
        }
        if !self.watched.is_empty() {
            let (period, count) = (self.trace.points.len() as f64, probes.len());
            for lap in floor(parameters.start / period)..=floor(parameters.end / period) {
                let start = lap as f64 * period;
                let first =
                    self.watched.partition_point(|parameter| start + parameter < parameters.start);
                let inside = self.watched[first..].iter().map(|parameter| start + parameter);
                probes.extend(
                    inside
                        .take_while(|&parameter| parameter < parameters.end)
                        .map(|p| self.at_parameter(p)),
                );
            }
            if probes.len() > count {
                probes.sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
            }
        }
        self.probes = probes;
    }

    /// Adds the probes of one edge that are among `parameters`: its start, and more if it is long.
    #[inline]
    fn edge_probes(
        &self,
        index: isize,
        parameters: &Range<f64>,
        long: f64,
        probes: &mut Vec<Probe<D>>,
    ) {
        let start = index as f64;
        if start >= parameters.start {
            probes.push(self.at_point(index, self.tolerance));
        }
        let length = self.trace.edge(index).norm_squared();
        if length > long {
            let hermite = self.trace.hermite(index);
            let (from, to) =
                ((parameters.start - start).max(0.0), (parameters.end - start).min(1.0));
            let fractions: &[f64] = if length > 4.0 * long { &[0.25, 0.5, 0.75] } else { &[0.5] };
            probes.extend(fractions.iter().map(|fraction| from + fraction * (to - from)).map(
                |t| Probe {
                    parameter: start + t,
                    point: hermite.point(t),
                    allowed: self.tolerance + hermite.uncertainty,
                },
            ));
        }
    }

    #[inline]
    fn at_point(&self, index: isize, allowed: f64) -> Probe<D> {
        Probe { parameter: index as f64, point: self.trace.target(index), allowed }
    }

    /// The probe at a watched parameter. It is a little strict, so that passing it settles the
    /// matter.
    fn at_parameter(&self, parameter: f64) -> Probe<D> {
        let index = floor(parameter);
        if parameter == index as f64 {
            return self.at_point(index, WATCHED * self.tolerance);
        }
        let hermite = self.trace.hermite(index);
        let allowed = WATCHED * (self.tolerance + hermite.uncertainty);
        Probe { parameter, point: hermite.point(parameter - index as f64), allowed }
    }
}
