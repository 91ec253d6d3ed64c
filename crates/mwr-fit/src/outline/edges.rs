//! Telling a drawing's straights from the chords of its arcs.
//!
//! A program that flattens a curve leaves edges of like length, whose turns change slowly. A vertex
//! in such a stretch is *on an arc*, and its edges are chords. Every other edge is a straight.

use nalgebra::SVector;

use super::Polygon;
use crate::basis::unit;

/// The most that a vertex on an arc turns: a circle has twelve chords or more.
const ARC_TURN: f64 = 31_f64.to_radians();

/// The most that the vertices beside it turn, where the curvature rises steadily to a tight bend.
const TIP_TURN: f64 = 50_f64.to_radians();

/// The most that the last vertex of an arc turns, if the arc curls up towards it.
const TAIL_TURN: f64 = 40_f64.to_radians();

/// The most vertices at the tip of a tight bend.
const TIP_VERTICES: isize = 3;

/// The most that one chord is longer than the next, as a ratio. A Bézier curve that is cut at even
/// parameters comes near this where a control point lies close to an end.
const CHORD_RATIO: f64 = 1.8;

/// How far the middle of three curvatures may be from the arithmetic or the geometric mean of the
/// others, relatively. Where an arc meets a straight as long as its chords, it is 0.25 and 0.29.
const STEADY: f64 = 0.17;

/// How far the lengths and turns of a circle's chords may differ, relatively. Rounding does that.
const EQUAL: f64 = 0.03;

/// A turn below this, in radians, is none.
pub(super) const FLAT: f64 = 1e-6;

/// A vertex whose edges are alike is on an arc if its turn times their length is below this many
/// tolerances. Chord and straight then differ by a sixteenth of the tolerance.
const NEGLIGIBLE: f64 = 0.5;

/// How many standard deviations of noise may be in a turn times its edge's length.
const NOISE_IN_TURN: f64 = 6.0;

/// The shortest straight among rough points, in standard deviations of their noise.
pub(super) const ROUGH_STRAIGHT: f64 = 25.0;

/// An arc curls up if its turn grows by this ratio from one vertex to the next.
const CURL: f64 = 1.5;

/// Which vertices of a polygon are on arcs, and which edges are straights.
pub(super) struct Arcs<'a, const D: usize> {
    polygon: &'a Polygon<D>,
    noise: f64,
    lengths: Vec<f64>,
    /// The turn at each vertex. That of an open end is NaN, which passes no test.
    turns: Vec<f64>,
    on_arc: Vec<bool>,
    pub(super) straight: Vec<bool>,
}

impl<'a, const D: usize> Arcs<'a, D> {
    /// A polygon that has no arcs.
    pub(super) fn none(polygon: &'a Polygon<D>, noise: f64) -> Self {
        let vertices = 0..polygon.len();
        Self {
            polygon,
            noise,
            lengths: vertices.clone().map(|k| polygon.edge(k).norm()).collect(),
            turns: vertices.map(|k| polygon.turn(k).unwrap_or(f64::NAN)).collect(),
            on_arc: vec![false; polygon.points.len()],
            straight: vec![true; polygon.edge_count()],
        }
    }

    /// The arcs of a clean polygon.
    pub(super) fn new(polygon: &'a Polygon<D>, noise: f64, tolerance: Option<f64>) -> Self {
        let mut arcs = Self::none(polygon, noise);
        arcs.find(tolerance.unwrap_or(0.0));
        arcs.find_tips();
        (0..TIP_VERTICES).for_each(|_| arcs.find_tails());
        arcs.with_straights(0.0)
    }

    /// The arcs of a rough polygon, whose corners are known.
    pub(super) fn in_rough(polygon: &'a Polygon<D>, noise: f64, corners: &[usize]) -> Self {
        let mut arcs = Self::none(polygon, noise);
        corners.iter().for_each(|&corner| arcs.turns[corner] = f64::NAN);
        arcs.find(0.0);
        arcs.with_straights(ROUGH_STRAIGHT * noise)
    }

    pub(super) fn length(&self, edge: isize) -> f64 {
        self.lengths[self.polygon.index(edge)]
    }

    pub(super) fn turn(&self, vertex: isize) -> f64 {
        let exists = self.polygon.has_edge(vertex);
        if exists { self.turns[self.polygon.index(vertex)] } else { f64::NAN }
    }

    pub(super) fn on_arc(&self, vertex: isize) -> bool {
        self.polygon.has_edge(vertex) && self.on_arc[self.polygon.index(vertex)]
    }

    pub(super) fn is_straight(&self, edge: isize) -> bool {
        self.polygon.has_edge(edge) && self.straight[self.polygon.index(edge)]
    }

    /// What is added to an edge's direction to give the arc's tangent at its end or its start.
    pub(super) fn lean(&self, edge: isize, at_end: bool) -> SVector<f64, D> {
        let curvature = |k: isize| self.polygon.curvature(k).filter(|_| self.on_arc(k));
        let (near, far) = if at_end { (edge + 1, edge) } else { (edge, edge + 1) };
        let curvature = match (curvature(near), curvature(far)) {
            _ if self.is_straight(edge) => return SVector::zeros(),
            (Some(near), Some(far)) => (near * 2.0 + far) / 3.0,
            (near, far) => near.or(far).unwrap_or_else(SVector::zeros),
        };
        let direction = unit(self.polygon.edge(edge));
        let side = unit(crate::basis::across(curvature, &direction));
        let sine = (curvature.norm() * self.length(edge) / 2.0).min(0.9);
        side * (sine / (1.0 - sine * sine).sqrt()).copysign(if at_end { 1.0 } else { -1.0 })
    }

    fn mark(&mut self, vertices: std::ops::RangeInclusive<isize>) {
        vertices.for_each(|k| self.on_arc[self.polygon.index(k)] = true);
    }

    /// Whether a vertex has edges of like length, and turns by no more than `most`.
    fn is_regular(&self, k: isize, most: f64) -> bool {
        let (a, b, slack) = (self.length(k - 1), self.length(k), NOISE_IN_TURN * self.noise);
        self.turn(k) <= most + slack / a.min(b) && a.max(b) <= CHORD_RATIO * a.min(b) + slack
    }

    fn find(&mut self, tolerance: f64) {
        let near = |a: f64, b: f64, by: f64| (a - b).abs() <= by * a.max(b);
        for k in 0..self.polygon.len() {
            if !self.is_regular(k, ARC_TURN) {
                continue;
            }
            let (turn, length) = (self.turn(k), self.length(k));
            if turn > FLAT && turn * length < NEGLIGIBLE * tolerance {
                self.mark(k..=k);
            }
            if [k - 1, k + 1].iter().all(|&k| self.is_regular(k, TIP_TURN)) && self.is_steady(k) {
                self.mark(k - 1..=k + 1);
            }
            // A circle's arc shows in three equal chords, or in two beside a tangent.
            if turn > FLAT && near(self.length(k - 1), length, EQUAL) {
                let next = near(length, self.length(k + 1), EQUAL)
                    && near(turn, self.turn(k + 1), EQUAL)
                    && self.polygon.same_side(k, k + 1);
                let tangent = |&other: &isize| {
                    near(turn, 2.0 * self.turn(other), EQUAL) && self.polygon.same_side(k, other)
                };
                if next || [k - 1, k + 1].iter().any(tangent) {
                    self.mark(k..=k + isize::from(next));
                }
            }
        }
    }

    /// Whether the curvature changes steadily through a vertex, and is not zero on both sides of
    /// it.
    fn is_steady(&self, k: isize) -> bool {
        let [Some(a), Some(b), Some(c)] = [k - 1, k, k + 1].map(|k| self.polygon.curvature(k))
        else {
            return false;
        };
        // The vectors turn with the polygon, so they are compared by size and side.
        let signed = |other: SVector<f64, D>| other.norm().copysign(other.dot(&(a + b + c)));
        let [a, b, c] = match a.dot(&c) < 0.0 {
            true => [a.norm(), b.norm().copysign(b.dot(&a)), -c.norm()],
            false => [a, b, c].map(signed),
        };
        let slack = 2.0 * NOISE_IN_TURN * self.noise / self.length(k).powi(2);
        let linear =
            (a.midpoint(c) - b).abs() <= STEADY * a.abs().max(b.abs()).max(c.abs()) + slack;
        let geometric = a * c > 0.0 && ((a * c).sqrt() - b).abs() <= STEADY * b;
        let flat = [k - 1, k, k + 1].iter().filter(|&&k| self.turn(k) <= FLAT).count();
        // A flat vertex in the middle is an inflection. One at the side is on a straight.
        (linear || geometric) && flat == usize::from(self.turn(k) <= FLAT)
    }

    /// Marks the tips of tight bends, where the curvature peaks too sharply to be steady.
    fn find_tips(&mut self) {
        for first in 0..self.polygon.len() {
            if self.on_arc(first) || self.turn(first).is_nan() {
                continue;
            }
            let tip = (first..first + TIP_VERTICES).find(|&last| {
                let most = if first == last { f64::INFINITY } else { TIP_TURN };
                (first..=last).all(|k| self.is_regular(k, most) && self.polygon.same_side(first, k))
                    && [first - 1, last + 1].iter().all(|&k| self.is_regular(k, ARC_TURN))
                    && self.polygon.is_nose(first, last)
            });
            if let Some(last) = tip {
                self.mark(first - 1..=last + 1);
            }
        }
    }

    /// Marks the last vertex of an arc that curls up at its end, too quickly to be steady. Its
    /// chords get shorter as they do so.
    fn find_tails(&mut self) {
        let is_tail = |k: isize, inwards: isize| {
            let (arc, lengths) = (k + inwards, [k - 1, k].map(|edge| self.length(edge)));
            let [inner, outer] = if inwards < 0 { lengths } else { [lengths[1], lengths[0]] };
            self.on_arc(arc)
                && !self.on_arc(k - inwards)
                && outer < inner
                && self.turn(k) > self.turn(arc)
                && (self.turn(arc) > CURL * self.turn(arc + inwards)
                    || !self.polygon.same_side(arc, arc + inwards))
                && self.polygon.same_side(k, arc)
        };
        let regular = (0..self.polygon.len()).filter(|&k| self.is_regular(k, TAIL_TURN));
        let tails: Vec<_> = regular.filter(|&k| is_tail(k, -1) || is_tail(k, 1)).collect();
        tails.into_iter().for_each(|k| self.mark(k..=k));
    }

    fn with_straights(mut self, shortest: f64) -> Self {
        for k in 0..self.straight.len() as isize {
            let chord = self.on_arc(k) || self.on_arc(k + 1);
            self.straight[k as usize] = !chord && self.length(k) >= shortest;
        }
        self
    }
}
