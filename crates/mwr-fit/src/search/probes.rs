//! The places where a draft is held to its trace.

use std::ops::Range;

use nalgebra::Point;

use super::metric::ErrorMetric;
use crate::basis::floor;
use crate::trace::Hermite;

/// How many points stand for a span that has many.
const PROBES: usize = 7;

/// The fraction of the tolerance allowed at those, since the points between them may be worse.
const SAMPLED: f64 = 0.96;

/// The fraction of the tolerance allowed at a watched point, so that passing there settles it.
const WATCHED: f64 = 0.98;

/// The most probes between points in one span: for a score, and to verify. An error has up to two
/// peaks in a span, and the second number finds them within 3%.
const BETWEEN: [f64; 2] = [4.0, 12.0];

/// The fraction of the tolerance allowed between points, which leaves room for those 3%.
const BETWEEN_POINTS: f64 = 0.97;

/// An edge shorter than this many tolerances leaves the curve no room to stray.
const SHORT_EDGE: f64 = 2.0;

/// An arc that is uncertain by this many tolerances is allowed that much more: between samples, and
/// in a drawing. Holding it closer would spend controls on a guess.
const VAGUE: [f64; 2] = [0.25, 4.0];

/// A parameter where the curve is held to the trace.
#[derive(Clone, Copy)]
pub(super) struct Probe<const D: usize> {
    pub(super) parameter: f64,
    pub(super) point: Point<f64, D>,
    pub(super) allowed: f64,
}

/// How closely to look between the points.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Density {
    Quick,
    Thorough,
}

/// The probes that a span gets between its points.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    /// The square of the distance from one to the next.
    square: f64,
    /// An edge that gets one however short it is, to tell how far the outline bulges.
    middle: Option<isize>,
}

impl<const D: usize> ErrorMetric<'_, D> {
    pub(super) fn density(&self, span: isize, density: Density) -> Spacing {
        let [from, to] = [span, span + 1].map(|k| self.draft.anchors().get(k));
        let chord = (to.point - from.point).norm_squared();
        let square = chord / BETWEEN[density as usize].powi(2);
        let middle = floor(from.parameter.midpoint(to.parameter));
        Spacing {
            square: square.max((SHORT_EDGE * self.tolerance).powi(2)),
            middle: (density == Density::Thorough && self.trace.noise == 0.0
                || self.tolerance.is_infinite())
            .then_some(middle),
        }
    }

    /// Fills `probes` with the few that stand for a span.
    pub(super) fn choose_probes(&mut self, span: isize) {
        let parameters = self.parameters(span);
        let mut probes = std::mem::take(&mut self.probes);
        probes.clear();
        let length = parameters.end - parameters.start;
        if length < 1.5 * PROBES as f64 {
            let spacing = self.density(span, Density::Quick);
            for index in floor(parameters.start)..-floor(-parameters.end) {
                self.edge_probes(index, &parameters, spacing, &mut probes);
            }
        } else {
            let first = -floor(-parameters.start);
            let indices = (0..PROBES).map(|k| first + (length * k as f64 / PROBES as f64) as isize);
            probes.extend(indices.map(|index| self.at_point(index, SAMPLED)));
        }
        if !self.watched.is_empty() {
            let (period, count) = (self.trace.points.len() as f64, probes.len());
            for lap in floor(parameters.start / period)..=floor(parameters.end / period) {
                let start = lap as f64 * period;
                let first = self.watched.partition_point(|at| start + at < parameters.start);
                let inside = self.watched[first..].iter().map(|at| start + at);
                probes.extend(
                    inside.take_while(|&at| at < parameters.end).map(|at| self.at_watched(at)),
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
    pub(super) fn edge_probes(
        &self,
        index: isize,
        parameters: &Range<f64>,
        spacing: Spacing,
        probes: &mut Vec<Probe<D>>,
    ) {
        let start = index as f64;
        if start >= parameters.start {
            probes.push(self.at_point(index, 1.0));
        }
        let square = self.trace.edge(index).norm_squared();
        if square > spacing.square || spacing.middle == Some(index) {
            let hermite = self.trace.hermite(index);
            let (from, to) =
                ((parameters.start - start).max(0.0), (parameters.end - start).min(1.0));
            let pieces =
                ((to - from) * (square / spacing.square).sqrt()).clamp(2.0, BETWEEN[1]).ceil();
            let fractions = (usize::from(from == 0.0)..pieces as usize)
                .map(|k| from + (to - from) * k as f64 / pieces);
            probes.extend(fractions.map(|t| self.between(&hermite, start + t, 1.0)));
        }
    }

    #[inline]
    fn at_point(&self, index: isize, fraction: f64) -> Probe<D> {
        let parameter = index as f64;
        let allowed = fraction * self.tolerance * self.trace.allowance(parameter);
        Probe { parameter, point: self.trace.target(index), allowed }
    }

    fn between(&self, hermite: &Hermite<D>, parameter: f64, strictness: f64) -> Probe<D> {
        let is_vague = hermite.uncertainty
            > if self.trace.drawn { VAGUE[1] } else { VAGUE[0] } * self.tolerance;
        let allowed = if is_vague {
            self.tolerance + hermite.uncertainty
        } else {
            BETWEEN_POINTS * self.tolerance
        };
        let point = hermite.point(parameter - floor(parameter) as f64);
        Probe { parameter, point, allowed: strictness * allowed * self.trace.allowance(parameter) }
    }

    fn at_watched(&self, parameter: f64) -> Probe<D> {
        let index = floor(parameter);
        if parameter == index as f64 {
            return self.at_point(index, WATCHED);
        }
        self.between(&self.trace.hermite(index), parameter, WATCHED)
    }
}
