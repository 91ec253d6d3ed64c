//! A smooth run of ordered points, and what can be told from them locally.

mod corners;
mod noise;
mod runs;
mod tangent;

use std::cell::Cell;

use nalgebra::{Point, SVector};

use crate::basis::{across, floor, unit, wrap};

/// An anchor's tangent is estimated from points this many to a span. Nearer ones give more noise.
const STRIDES_PER_SPAN: f64 = 6.0;

/// An anchor's local mean reaches over a span divided by this. A wider one flattens bends.
const MEANS_PER_SPAN: f64 = 3.0;

pub(crate) use noise::noise;
pub(crate) use runs::Runs;

/// Points with no corner among them. A parameter on a trace is an index, which may have a
/// fraction, and which runs on past the ends of a closed one.
pub(crate) struct Trace<'a, const D: usize> {
    pub(crate) points: &'a [Point<f64, D>],
    /// The points that errors are measured from. They differ from `points` only after fairing.
    pub(crate) targets: &'a [Point<f64, D>],
    pub(crate) closed: bool,
    /// Whether each end of an open trace is a corner of a longer curve.
    pub(crate) corners: [bool; 2],
    /// The standard deviation of the points across the trace.
    pub(crate) noise: f64,
    /// Unit tangents of either sign, where the data have them.
    given: Option<&'a [SVector<f64, D>]>,
    /// The tangent at each point, or zero until it is first needed.
    tangents: Vec<Cell<SVector<f64, D>>>,
}

/// A point with its unit tangent, from which a control is made.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchor<const D: usize> {
    /// Its parameter on the trace.
    pub(crate) parameter: f64,
    pub(crate) point: Point<f64, D>,
    pub(crate) tangent: SVector<f64, D>,
}

/// The Hermite cubic that most likely joins two successive points.
pub(crate) struct Hermite<const D: usize> {
    start: Point<f64, D>,
    /// The coefficients of the first three powers of the fraction along it.
    powers: [SVector<f64, D>; 3],
    /// How far the true curve may be from it.
    pub(crate) uncertainty: f64,
}

impl<'a, const D: usize> Trace<'a, D> {
    pub(crate) fn new(
        points: &'a [Point<f64, D>],
        given: Option<&'a [SVector<f64, D>]>,
        closed: bool,
        noise: f64,
    ) -> Self {
        let tangents = vec![Cell::new(SVector::zeros()); points.len()];
        Self { points, targets: points, closed, corners: [false; 2], noise, given, tangents }
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.points.len() - usize::from(!self.closed)
    }

    #[inline]
    pub(crate) fn point(&self, index: isize) -> Point<f64, D> {
        self.points[wrap(index, self.points.len()).1]
    }

    #[inline]
    pub(crate) fn target(&self, index: isize) -> Point<f64, D> {
        self.targets[wrap(index, self.points.len()).1]
    }

    /// The vector from a point to the next.
    #[inline]
    pub(crate) fn edge(&self, index: isize) -> SVector<f64, D> {
        self.point(index + 1) - self.point(index)
    }

    /// How many points lie before and after one, counting none of a loop's twice.
    fn room(&self, index: isize) -> [isize; 2] {
        let last = self.points.len() as isize - 1;
        if self.closed { [last / 2; 2] } else { [index, last - index] }
    }

    /// The unit tangent at a point, in the direction of travel.
    pub(crate) fn tangent(&self, index: isize) -> SVector<f64, D> {
        let index = wrap(index, self.points.len()).1;
        let known = self.tangents[index].get();
        if known != SVector::<f64, D>::zeros() {
            return known;
        }
        let estimate = tangent::estimate(self, index as isize, 1, 0);
        // One direction cannot serve both sides of a corner.
        let at_corner =
            self.corners[0] && index == 0 || self.corners[1] && index == self.edge_count();
        let tangent = match self.given.filter(|_| !at_corner) {
            Some(given) => given[index] * 1f64.copysign(given[index].dot(&estimate)),
            None => estimate,
        };
        self.tangents[index].set(tangent);
        tangent
    }

    /// The anchor at a parameter, to serve for about `spacing` points on each side.
    ///
    /// Its tangent is estimated on that scale. If `average`, its point is a local mean.
    pub(crate) fn anchor(&self, parameter: f64, spacing: f64, average: bool) -> Anchor<D> {
        let index = floor(parameter);
        if parameter > index as f64 {
            let (hermite, fraction) = (self.hermite(index), parameter - index as f64);
            let tangent = hermite.tangent(fraction).unwrap_or_else(|| self.tangent(index));
            return Anchor { parameter, point: hermite.point(fraction), tangent };
        }
        let (stride, reach) = (
            (spacing / STRIDES_PER_SPAN) as isize,
            if average { (spacing / MEANS_PER_SPAN) as isize } else { 0 },
        );
        let tangent = if stride > 1 && self.given.is_none() {
            tangent::estimate(self, index, stride, reach)
        } else {
            self.tangent(index)
        };
        Anchor { parameter, point: noise::mean(self, index, reach), tangent }
    }

    /// The Hermite cubic from a point to the next.
    pub(crate) fn hermite(&self, index: isize) -> Hermite<D> {
        let (edge, from, to) = (self.edge(index), self.tangent(index), self.tangent(index + 1));
        let (length, along) = (edge.norm(), unit(edge));
        // The tangents are themselves uncertain, by a fraction of the turning around them.
        let beside = [index - 1, index + 1].into_iter();
        let beside =
            beside.filter(|&k| self.closed || (0..self.edge_count() as isize).contains(&k));
        let turning =
            |k: isize| (unit(self.edge(k)) - along).norm() * length.min(self.edge(k).norm());
        let turning = beside.map(turning).fold(length * (from - to).norm(), f64::max);
        let uncertainty = turning / 32.0 + length * across(from + to, &along).norm() / 16.0;
        // This speed puts the middle of the cubic on the circle, if the tangents are a circle's.
        let speed = 2.0 * length / (1.0 + along.dot(&(from + to)).max(0.0) / 2.0);
        let (from, to) = (from * speed, to * speed);
        let powers = [from, edge * 3.0 - from * 2.0 - to, from + to - edge * 2.0];
        Hermite { start: self.point(index), powers, uncertainty }
    }
}

impl<const D: usize> Hermite<D> {
    pub(crate) fn point(&self, t: f64) -> Point<f64, D> {
        let [a, b, c] = &self.powers;
        self.start + (a + (b + c * t) * t) * t
    }

    fn tangent(&self, t: f64) -> Option<SVector<f64, D>> {
        let [a, b, c] = &self.powers;
        (a + (b * 2.0 + c * (3.0 * t)) * t).try_normalize(0.0)
    }
}
