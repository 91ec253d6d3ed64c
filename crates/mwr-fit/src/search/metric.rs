//! The error metric: how far a draft is from its trace.

use std::ops::Range;

use super::probes::{Density, Probe};
use crate::basis::{across, floor, to_segment, unit};
use crate::curve::draft::{Draft, Foot};
use crate::trace::Trace;

/// How accurately a score measures distances, in tolerances. Less costs more Newton steps.
const ACCURACY: f64 = 0.02;

/// Between two feet this many spans apart, the curve is checked for wandering.
const LEAP: f64 = 0.6;

/// The distances of some points from a curve.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Errors {
    pub(crate) largest: f64,
    pub(crate) squares: f64,
    /// The largest ratio of a distance to what is allowed, at the points or between them.
    pub(crate) excess: f64,
    /// Whether some distance is more than the whole tolerance allows, before any tightening.
    pub(crate) missed: bool,
    /// The largest distance from the curve to the outline, and to the polygon.
    pub(crate) outline: f64,
    pub(crate) polygon: f64,
}

impl Errors {
    pub(crate) fn of(distance: f64) -> Self {
        let (outline, polygon) = (distance, distance);
        Self {
            largest: distance,
            squares: distance * distance,
            outline,
            polygon,
            ..Self::default()
        }
    }

    pub(crate) fn merged(self, other: Self) -> Self {
        Self {
            largest: self.largest.max(other.largest),
            squares: self.squares + other.squares,
            excess: self.excess.max(other.excess),
            missed: self.missed || other.missed,
            outline: self.outline.max(other.outline),
            polygon: self.polygon.max(other.polygon),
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

/// A draft, with what it is held to.
pub(super) struct ErrorMetric<'a, const D: usize> {
    pub(super) trace: &'a Trace<'a, D>,
    pub(super) draft: Draft<'a, D>,
    pub(super) tolerance: f64,
    /// Where [`Self::verify`] found errors that the few probes had missed. [`Self::score`] probes
    /// there too. They are sorted, and in the first lap.
    pub(super) watched: Vec<f64>,
    pub(super) probes: Vec<Probe<D>>,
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
        for span in spans {
            self.choose_probes(span);
            let bounds = self.bounds(span);
            for k in 0..self.probes.len() {
                let Probe { parameter, point, allowed } = self.probes[k];
                let slack = (ACCURACY * allowed.min(self.tolerance)).powi(2);
                // With a step s left, the distance from the tangent is out by about s² / speed.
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
        let density = self.density(span, Density::Thorough);
        let (mut errors, mut last) = (Errors::default(), self.draft.at(span as f64));
        let mut worst = [Score::default(); 4];
        let part = worst.len() as f64 / (parameters.end - parameters.start);
        let mut probes = std::mem::take(&mut self.probes);
        for index in floor(parameters.start)..-floor(-parameters.end) {
            probes.clear();
            self.edge_probes(index, &parameters, density, &mut probes);
            for &Probe { parameter, point, allowed } in &probes {
                let foot = self.draft.exact_foot(&point, &last, bounds);
                let square = (point - foot.point).norm_squared();
                let at_point = parameter == index as f64;
                if at_point && !self.trace.mark(index).inserted {
                    errors.largest = errors.largest.max(square);
                    errors.squares += square;
                }
                errors.outline = errors.outline.max(square);
                if !at_point || square > errors.polygon {
                    let [from, to] = [index, index + 1].map(|k| self.trace.target(k));
                    errors.polygon =
                        errors.polygon.max(to_segment(&foot.point, &from, &to).powi(2));
                }
                let (ratio, excursion) =
                    (square / (allowed * allowed), self.excursion(&last, &foot));
                errors.missed |= excursion > 1.0
                    || ratio > 1.0 && ratio * self.trace.allowance(parameter).powi(2) > 1.0;
                let ratio = ratio.max(excursion * excursion);
                worst[(((parameter - parameters.start) * part) as usize).min(3)]
                    .add(ratio, parameter);
                last = foot;
            }
        }
        self.probes = probes;
        missed.extend(worst.iter().filter(|part| !part.passes()).map(|part| part.parameter));
        let excess = worst.iter().map(|part| part.excess).fold(0.0, f64::max);
        let [largest, outline, polygon] =
            [errors.largest, errors.outline, errors.polygon].map(f64::sqrt);
        Errors { largest, outline, polygon, excess, ..errors }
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
        if to.t - from.t < LEAP || self.tolerance.is_infinite() {
            return 0.0;
        }
        let chord = to.point - from.point;
        let middle = self.draft.at(from.t.midpoint(to.t)).point - from.point;
        let along = middle.dot(&unit(chord));
        let beyond = along - along.clamp(0.0, chord.norm());
        across(middle, &unit(chord)).norm().hypot(beyond) / (self.tolerance + 0.5 * chord.norm())
    }
}
