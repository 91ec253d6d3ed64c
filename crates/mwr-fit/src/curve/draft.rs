//! The curve of a run's anchors, evaluated while they are still being edited.

use mwr_weight::{Lifted, invert_symmetric};
use nalgebra::{Point, SVector};

use super::anchors::{Anchors, Rule, lift};
use crate::Error;
use crate::basis::{Basis, floor};

/// How many spans and controls are remembered: a power of two, above twice the highest degree.
const SLOTS: usize = 128;

/// The most Gauss-Newton steps of one projection. Two or three are usual.
const MAX_STEPS: usize = 24;

/// The part of a step that is tried next, when the step led farther away.
const BACKTRACK: f64 = 0.3;

/// Anchors, with the few spans of their curve that were last needed.
///
/// The parameter is `j` at anchor `j`.
pub(crate) struct Draft<'a, const D: usize> {
    pub(crate) basis: &'a Basis,
    anchors: Anchors<D>,
    rule: Rule,
    origin: Point<f64, D>,
    /// Counts the edits. What was remembered before the last is stale.
    edition: u64,
    /// Lifted controls, each with its edition and index.
    controls: Vec<((u64, isize), Lifted<D>)>,
    /// The edition and index of each span in `powers`.
    spans: Vec<(u64, isize)>,
    /// The lifted spans as polynomials, lowest power first.
    powers: Vec<Lifted<D>>,
    /// A measure of the time spent, in evaluations of a cubic.
    pub(crate) work: u64,
    /// Why some evaluation failed, for [`Self::finish`] to report.
    failure: Option<mwr_weight::Error>,
}

/// A point of the curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot<const D: usize> {
    pub(crate) t: f64,
    pub(crate) point: Point<f64, D>,
    pub(crate) velocity: SVector<f64, D>,
}

impl<'a, const D: usize> Draft<'a, D> {
    pub(crate) fn new(anchors: Anchors<D>, basis: &'a Basis, rule: Rule) -> Self {
        Self {
            basis,
            origin: anchors.get(0).point,
            anchors,
            rule,
            edition: 1,
            controls: vec![Default::default(); SLOTS],
            spans: vec![(0, 0); SLOTS],
            powers: vec![Lifted::default(); SLOTS * (basis.degree + 1)],
            work: 0,
            failure: None,
        }
    }

    #[inline]
    pub(crate) fn anchors(&self) -> &Anchors<D> {
        &self.anchors
    }

    pub(crate) fn edit(&mut self) -> &mut Anchors<D> {
        self.edition += 1;
        &mut self.anchors
    }

    /// The anchors, unless an evaluation failed, in which case nothing measured can be trusted.
    pub(crate) fn finish(self) -> Result<Anchors<D>, Error> {
        self.failure.map_or(Ok(self.anchors), |cause| Err(Error::blend(cause)))
    }

    /// The parameters within `margin` of an interval that the curve has.
    pub(crate) fn around(&self, [low, high]: [f64; 2], margin: f64) -> [f64; 2] {
        let last = (self.anchors.len() - 1) as f64;
        let wide = [low - margin, high + margin];
        if self.anchors.is_closed() { wide } else { wide.map(|t| t.clamp(0.0, last)) }
    }

    #[inline]
    pub(crate) fn at(&mut self, t: f64) -> Foot<D> {
        let (value, slope) = match self.span(t) {
            // The usual case, with its loop unrolled.
            (&[a, b, c, d], x) => horner(&[a, b, c, d], x),
            (powers, x) => horner(powers, x),
        };
        let inverse = match invert_symmetric(&value.matrix) {
            Ok(inverse) => inverse,
            Err(cause) => {
                self.failure = Some(cause);
                return Foot { t, point: self.origin, velocity: SVector::zeros() };
            }
        };
        let offset = inverse * value.moment;
        let velocity = inverse * (slope.moment - slope.matrix * offset);
        Foot { t, point: self.origin + offset, velocity }
    }

    /// The point nearest to `target` that is found from `start` by Gauss-Newton steps within
    /// `bounds`.
    ///
    /// It stops once `settled` accepts the squares of the step left, of the distance, and of the
    /// speed.
    #[inline]
    pub(crate) fn foot(
        &mut self,
        target: &Point<f64, D>,
        start: &Foot<D>,
        [low, high]: [f64; 2],
        settled: impl Fn(f64, f64, f64) -> bool,
    ) -> Foot<D> {
        let (mut best, mut least, mut stride) = (*start, f64::INFINITY, 0.5);
        for _ in 0..MAX_STEPS {
            let step = (target - best.point).dot(&best.velocity) / best.velocity.norm_squared();
            let step = if step.is_nan() { stride } else { step.clamp(-stride, stride) };
            let t = (best.t + step).clamp(low, high);
            if t == best.t && least.is_finite() {
                break;
            }
            let foot = self.at(t);
            let (offset, speed) = (target - foot.point, foot.velocity.norm_squared());
            let distance = offset.norm_squared();
            if distance >= least {
                stride = BACKTRACK * step.abs();
                continue;
            }
            (best, least) = (foot, distance);
            if settled(offset.dot(&foot.velocity).powi(2) / speed, distance, speed) {
                break;
            }
        }
        best
    }

    /// [`Self::foot`], with the distance right to about five digits. It is never too small.
    #[inline]
    pub(crate) fn exact_foot(
        &mut self,
        target: &Point<f64, D>,
        start: &Foot<D>,
        bounds: [f64; 2],
    ) -> Foot<D> {
        self.foot(target, start, bounds, |step, distance, speed| {
            step <= 2e-5 * distance + 1e-28 * speed
        })
    }

    /// The polynomial of the span that holds a parameter, and the parameter within it.
    #[inline]
    fn span(&mut self, t: f64) -> (&[Lifted<D>], f64) {
        let order = self.basis.degree + 1;
        let shifted = t + self.basis.offset();
        let mut span = floor(shifted);
        if !self.anchors.is_closed() {
            span = span.min(self.last_span());
        }
        let slot = span as usize % SLOTS;
        if self.spans[slot] != (self.edition, span) {
            self.build(span, slot);
        }
        self.work += order.div_ceil(4) as u64;
        (&self.powers[slot * order..][..order], shifted - span as f64)
    }

    fn last_span(&self) -> isize {
        self.anchors.len() - 1 - self.basis.degree as isize % 2
    }

    fn build(&mut self, span: isize, slot: usize) {
        let basis = self.basis;
        let order = basis.degree + 1;
        let powers = &mut self.powers[slot * order..][..order];
        powers.fill(Lifted::default());
        for (index, function) in (span - basis.reach()..).zip(&basis.powers) {
            let (stamp, lifted) = &mut self.controls[index as usize % SLOTS];
            if *stamp != (self.edition, index) {
                let (anchor, mu) = self.anchors.control(index, basis, self.rule);
                (*stamp, *lifted) = ((self.edition, index), lift(&anchor, mu, &self.origin));
                self.work += order as u64;
            }
            powers.iter_mut().zip(function).for_each(|(power, &c)| *power += *lifted * c);
        }
        self.work += (order * order / 8) as u64;
        self.spans[slot] = (self.edition, span);
    }
}

/// A polynomial and its derivative.
#[inline(always)]
fn horner<const D: usize>(powers: &[Lifted<D>], x: f64) -> (Lifted<D>, Lifted<D>) {
    let top = powers.len() - 1;
    let start = (powers[top] * x + powers[top - 1], powers[top]);
    powers[..top - 1].iter().rfold(start, |(value, slope), &c| (value * x + c, slope * x + value))
}
