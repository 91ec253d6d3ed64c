//! A run's anchors, and the controls that they make.
//!
//! An anchor is a dominant point: one of the few data points that are chosen to become controls.

use mwr_weight::{Lifted, mu_from_normals};
use nalgebra::{Point, SMatrix};

use crate::basis::{Basis, across, unit, wrap};
use crate::trace::{Anchor, End, Trace};

/// The most that a change of curvature may tilt a ghost. More follows a spiral's end better, and
/// throws the ghost far out beside a sharp bend.
const MAX_GHOST_SLOPE: f64 = 0.3;

/// On a circle, Equation 8's μ − 1 is about Equation 9's times the degree over this.
const DEGREE_OF_AGREEMENT: f64 = 3.3;

/// How well the neighbours' pushes must align for Equation 8 to have any say, and how much better
/// for it to have all. Less admits its wild values near inflections.
const ALIGNMENT: [f64; 2] = [0.8, 0.15];

/// How far Equation 8 may be from its value on a circle, relatively, and over how much it fades.
const DEPARTURE: [f64; 2] = [0.35, 0.2];

/// The anchors of one run, in a buffer that is cheap to edit while an index sweeps along it.
///
/// Indices run on past both ends: round a loop again, or else to ghosts that continue the run.
#[derive(Clone, Debug)]
pub(crate) struct Anchors<const D: usize> {
    /// The first anchors, in order.
    head: Vec<Anchor<D>>,
    /// The rest, last first.
    tail: Vec<Anchor<D>>,
    /// The parameters in one lap, if the run is a loop.
    pub(crate) period: Option<f64>,
    pub(crate) ends: [End; 2],
}

/// Which rule chooses μ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rule {
    /// Equation 8 where it is sound, else Equation 9.
    Equation8,
    /// Equation 9 alone, which does not chase noise.
    Equation9,
}

impl<const D: usize> Anchors<D> {
    pub(crate) fn new(anchors: Vec<Anchor<D>>, trace: &Trace<'_, D>) -> Self {
        let period = trace.closed.then_some(trace.points.len() as f64);
        Self { head: anchors, tail: Vec::new(), period, ends: trace.ends }
    }

    #[inline]
    pub(crate) fn len(&self) -> isize {
        (self.head.len() + self.tail.len()) as isize
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.period.is_some()
    }

    pub(crate) fn span_count(&self) -> isize {
        self.len() - isize::from(!self.is_closed())
    }

    /// Whether an anchor exists and is not an end.
    pub(crate) fn is_inner(&self, index: isize) -> bool {
        self.is_closed() || 0 < index && index < self.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, index: isize) -> Anchor<D> {
        let count = self.len() as usize;
        let (laps, at) = wrap(index, count);
        let anchor = *self.head.get(at).unwrap_or_else(|| &self.tail[count - 1 - at]);
        match self.period {
            _ if laps == 0 => anchor,
            Some(period) => Anchor { parameter: anchor.parameter + laps as f64 * period, ..anchor },
            None => self.ghost(index),
        }
    }

    pub(crate) fn set(&mut self, index: isize, mut anchor: Anchor<D>) {
        let count = self.len() as usize;
        let (laps, at) = wrap(index, count);
        anchor.parameter -= laps as f64 * self.period.unwrap_or(0.0);
        *self.head.get_mut(at).unwrap_or_else(|| &mut self.tail[count - 1 - at]) = anchor;
    }

    pub(crate) fn insert(&mut self, index: isize, anchor: Anchor<D>) {
        self.part_at(index as usize);
        self.head.push(anchor);
    }

    pub(crate) fn remove(&mut self, index: isize) {
        self.part_at(index as usize);
        self.tail.pop();
    }

    fn part_at(&mut self, index: usize) {
        if index < self.head.len() {
            self.tail.extend(self.head.drain(index..).rev());
        } else {
            let stay = self.len() as usize - index;
            self.head.extend(self.tail.drain(stay..).rev());
        }
    }

    /// The end that an index lies beyond, and the step that leads inwards from it.
    fn end_before(&self, index: isize) -> (isize, isize) {
        if index < 0 { (0, 1) } else { (self.len() - 1, -1) }
    }

    /// Whether an anchor is an end that must keep its tangent. Its ghosts are plain mirror images,
    /// and by symmetry the curve then leaves it along that tangent exactly.
    pub(crate) fn is_smooth_end(&self, index: isize) -> bool {
        [0, self.len() - 1].into_iter().zip(self.ends).any(|end| end == (index, End::Smooth))
    }

    /// An anchor beyond an end: the mirror image of one inside, mended for the change of curvature.
    ///
    /// With ghosts, the basis is uniform up to the ends, and the error as small there as elsewhere.
    fn ghost(&self, index: isize) -> Anchor<D> {
        let (at, inwards) = self.end_before(index);
        let end = self.get(at);
        let inner = self.get((2 * at - index).clamp(0, self.len() - 1));
        let offset = inner.point - end.point;
        let depth = offset.dot(&end.tangent);
        // On the graph of ax² + bx³, a mirror has b wrong. The two tangents of a chord of length h
        // lean to the same side of it by bh² in all.
        let cubic = |k: isize| {
            let [from, to] = [k, k + 1].map(|k| self.get(at + inwards * k));
            let chord = to.point - from.point;
            let lean = across(across(from.tangent + to.tangent, &unit(chord)), &end.tangent);
            (lean / chord.norm_squared().max(1e-150), chord.norm())
        };
        let (mut b, first) = cubic(0);
        if self.len() > 2 {
            // That is b at the chord's middle. The next chord tells how it changes.
            let (further, second) = cubic(1);
            let change = (b - further) * (first / (first + second).max(1e-150));
            b += change.cap_magnitude(b.norm());
        }
        let slope = b * (6.0 * offset.norm_squared());
        let slope = slope.cap_magnitude(if self.is_smooth_end(at) { 0.0 } else { MAX_GHOST_SLOPE });
        let mirrored = inner.tangent - across(inner.tangent, &end.tangent) * 2.0;
        Anchor {
            parameter: 2.0 * end.parameter - inner.parameter,
            point: inner.point - (end.tangent * 2.0 + slope / 3.0) * depth,
            tangent: (mirrored + slope).normalize(),
        }
    }

    /// The anchor that makes the control at an index, with its μ.
    pub(crate) fn control(&self, index: isize, basis: &Basis, rule: Rule) -> (Anchor<D>, f64) {
        let mut anchor = self.get(index);
        if self.is_inner(index) {
            return (anchor, self.mu(index, basis, rule));
        }
        let (at, inwards) = if index <= 0 { (0, 1) } else { (self.len() - 1, -1) };
        let mu = self.mu(2 * at - index, basis, rule);
        // One control goes where the curve then meets the end exactly (Equation 5): the nearest
        // ghost, or the end's own if the symmetry must be kept.
        if index == if self.is_smooth_end(at) { at } else { at - inwards } {
            let end = self.get(at).point;
            let others = (-basis.reach()..=basis.reach()).filter(|&k| at + k != index).map(|k| {
                let (other, mu) = self.control(at + k, basis, rule);
                lift(&other, mu, &end).moment * basis.mask[k.unsigned_abs()]
            });
            let pull: nalgebra::SVector<f64, D> = others.sum();
            // The weight is 1 along the tangent and 1 + μ across it.
            let solved = pull - across(pull, &anchor.tangent) * (mu / (1.0 + mu));
            anchor.point = end - solved / basis.mask[at.abs_diff(index)];
        }
        (anchor, mu)
    }

    fn mu(&self, index: isize, basis: &Basis, rule: Rule) -> f64 {
        let [before, own, after] = [-1, 0, 1].map(|k| self.get(index + k));
        let equation_9 = mu_from_normals(&own.tangent, [before.tangent, after.tangent]);
        if rule == Rule::Equation9 {
            return equation_9;
        }
        // Equation 8, with the plane across a tangent instead of the line along a normal.
        let (mut inward, mut outward, mut spread) = (own.tangent * 0.0, own.tangent * 0.0, 0.0);
        for k in 1..=basis.reach() {
            let pair = if k == 1 { [before, after] } else { [-k, k].map(|k| self.get(index + k)) };
            for other in pair {
                let offset = (other.point - own.point) * basis.mask[k as usize];
                let push = across(across(offset, &other.tangent), &own.tangent);
                inward -= across(offset, &own.tangent);
                (outward, spread) = (outward + push, spread + push.norm());
            }
        }
        let equation_8 = inward.dot(&outward) / outward.norm_squared();
        // It is sound where the neighbours push the same way, and it is near its value on a circle.
        // It fades out rather than stops, so that moving an anchor a little moves the curve a
        // little.
        let on_circle =
            1.0 + (equation_9 - 1.0) * (basis.degree as f64 / DEGREE_OF_AGREEMENT).max(1.0);
        let agreement = (outward.norm() / spread - ALIGNMENT[0]) / ALIGNMENT[1];
        let nearness = (DEPARTURE[0] - (equation_8 / on_circle - 1.0).abs()) / DEPARTURE[1];
        // On a straight run it is 0/0, and the comparisons fail.
        if agreement > 0.0 && nearness > 0.0 {
            equation_9 + (equation_8 - equation_9) * agreement.min(nearness).min(1.0)
        } else {
            equation_9
        }
    }
}

/// The lifted control with the weight `I + μ(I − ttᵀ)`, which in the plane is Equation 3.
#[inline]
pub(crate) fn lift<const D: usize>(
    anchor: &Anchor<D>,
    mu: f64,
    origin: &Point<f64, D>,
) -> Lifted<D> {
    let t = &anchor.tangent;
    let matrix = SMatrix::from_fn(|i, j| f64::from(i == j) * (1.0 + mu) - mu * t[i] * t[j]);
    Lifted { matrix, moment: matrix * (anchor.point - origin) }
}
