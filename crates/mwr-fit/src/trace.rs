//! A smooth run of ordered points, and what can be told from them locally.

mod hermite;
mod noise;
mod tangent;

use std::cell::Cell;
use std::ops::Range;

use nalgebra::{Point, SVector};

use crate::basis::{floor, wrap};

/// An anchor's tangent is estimated from points this many to a span. Nearer ones give more noise.
const STRIDES_PER_SPAN: f64 = 6.0;

/// An anchor's local mean reaches over a span divided by this. A wider one flattens bends.
const MEANS_PER_SPAN: f64 = 3.0;

/// How often the tolerance is tightened before the outline is drawn in to the polygon, and how
/// often before it lies on it.
const FLATTENING: [f64; 2] = [3.0, 6.0];

/// What is left of the tolerance each time that it is tightened.
const TIGHTENING: f64 = 0.4;

pub(crate) use hermite::Hermite;
pub(crate) use noise::noise;

/// What lies beyond an end of an open trace.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    /// Nothing.
    Free,
    Corner,
    /// A straight, with the same tangent.
    Smooth,
}

/// What is known of a point of a drawing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    /// Whether the edge to the next point is a straight, or part of one.
    pub(crate) straight: bool,
    /// Whether the point was put on a straight, and is not among the data.
    pub(crate) inserted: bool,
}

/// Points with no corner among them. A parameter on a trace is an index, which may have a
/// fraction, and which runs on past the ends of a closed one.
pub(crate) struct Trace<'a, const D: usize> {
    pub(crate) points: &'a [Point<f64, D>],
    /// The points that errors are measured from. They differ from `points` only after fairing.
    pub(crate) targets: &'a [Point<f64, D>],
    pub(crate) closed: bool,
    pub(crate) ends: [End; 2],
    /// A mark for each point, or none.
    pub(crate) marks: &'a [Mark],
    /// Whether the edges that are not straights are known to be the chords of a drawing's arcs.
    pub(crate) drawn: bool,
    /// For each edge, how often its tolerance was tightened to part two sides. It may be empty.
    tightened: Vec<u8>,
    /// The standard deviation of the points across the trace.
    pub(crate) noise: f64,
    /// Unit tangents of either sign, or zero where they are not known. It may be empty.
    given: &'a [SVector<f64, D>],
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

impl<'a, const D: usize> Trace<'a, D> {
    pub(crate) fn new(
        points: &'a [Point<f64, D>],
        given: &'a [SVector<f64, D>],
        closed: bool,
        noise: f64,
    ) -> Self {
        let tangents = vec![Cell::new(SVector::zeros()); points.len()];
        Self {
            points,
            targets: points,
            closed,
            ends: [End::Free; 2],
            marks: &[],
            drawn: false,
            tightened: Vec::new(),
            noise,
            given,
            tangents,
        }
    }

    #[inline]
    pub(crate) fn mark(&self, index: isize) -> Mark {
        if self.marks.is_empty() {
            Mark::default()
        } else {
            self.marks[wrap(index, self.marks.len()).1]
        }
    }

    /// Tightens the tolerance, once, on the edges in any of these ranges of parameters.
    pub(crate) fn tighten<'r>(&mut self, ranges: impl Iterator<Item = &'r Range<f64>>) {
        let (count, last) = (self.points.len(), self.points.len() as isize - 1);
        self.tightened.resize(count, 0);
        let before = self.tightened.clone();
        for index in ranges.flat_map(|range| floor(range.start)..=floor(range.end)) {
            let index = wrap(if self.closed { index } else { index.clamp(0, last) }, count).1;
            self.tightened[index] = before[index] + 1;
        }
    }

    #[inline]
    fn times_tightened(&self, parameter: f64) -> u8 {
        if self.tightened.is_empty() {
            0
        } else {
            self.tightened[wrap(floor(parameter), self.points.len()).1]
        }
    }

    /// The fraction of the tolerance that is allowed at a parameter.
    #[inline]
    pub(crate) fn allowance(&self, parameter: f64) -> f64 {
        match self.times_tightened(parameter) {
            0 => 1.0,
            times => TIGHTENING.powi(times.into()),
        }
    }

    /// How much of its bulge the outline has at a parameter, from 0 to 1.
    fn roundness(&self, parameter: f64) -> f64 {
        let [start, end] = FLATTENING;
        ((end - f64::from(self.times_tightened(parameter))) / (end - start)).clamp(0.0, 1.0)
    }

    fn given(&self, index: isize) -> Option<SVector<f64, D>> {
        let given = self.given.get(wrap(index, self.points.len()).1).copied();
        given.filter(|given| *given != SVector::<f64, D>::zeros())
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
        let given = self.given(index as isize);
        let tangent = given.map_or(estimate, |given| given * 1f64.copysign(given.dot(&estimate)));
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
        let tangent = if stride > 1 && self.given(index).is_none() {
            tangent::estimate(self, index, stride, reach)
        } else {
            self.tangent(index)
        };
        Anchor { parameter, point: noise::mean(self, index, reach), tangent }
    }
}
