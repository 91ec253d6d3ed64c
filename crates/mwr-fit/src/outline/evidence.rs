//! Whether points are a flattened drawing, or samples of a smooth shape.

use super::LEAST_TURN;
use super::drawing::{Drawing, Junction};
use super::edges::FLAT;

/// Turns above this at both ends of an edge show a drawing. An octagon's do not.
const POLYGON_TURN: f64 = 50_f64.to_radians();

/// How many times as long as the chord beside it a straight must be, if it is tangent to that arc.
const TANGENT_STRAIGHT: f64 = 1.25;

/// A change of length by this ratio shows a drawing. The stations of an airfoil only double.
const LEAP: f64 = 2.2;

/// So do this many changes by this ratio, each from one arc to another.
const STEPS: (usize, f64) = (3, 1.3);

/// The vertices in a row that make a sure arc.
const SURE_ARC: isize = 3;

/// A long edge is a bend with points missing if the curvature at both its ends is within this ratio
/// of that beyond them: where they turn little, and where they turn as much as a corner.
const MISSING: [f64; 2] = [2.0, 1.2];

/// Points are uneven samples if at least so many vertices, and this fraction of them, are shallow
/// kinks between straights. People do not draw like that. The second fraction is for points that
/// scatter like noise.
const STRAY_KINKS: (usize, [f64; 2]) = (8, [0.4, 0.15]);

/// So many sure straights show a drawing, or fewer that make up this fraction of its length. One
/// short edge proves nothing: the nose of Clark Y has one.
const STRAIGHTS: (usize, f64) = (5, 0.015);

/// Where it turns by less than this, any edge looks tangent, and must be so many times as long.
const FAINT: (f64, f64) = (1_f64.to_radians(), 6.0);

/// A change from this ratio up to [`LEAP`] is such a doubling, and shows nothing.
const DOUBLED: f64 = 1.8;

impl<const D: usize> Drawing<'_, D> {
    /// Whether the points have the marks of a drawing, and not those of uneven samples.
    pub(super) fn is_evident(&self, is_scattered: bool) -> bool {
        let (arcs, vertices) = (&self.arcs, 0..self.polygon.len());
        let bends = vertices.clone().filter(|&k| arcs.turn(k) > FLAT);
        let is_stray = |&k: &isize| {
            arcs.turn(k) < LEAST_TURN && arcs.is_straight(k - 1) && arcs.is_straight(k)
        };
        let strays = bends.clone().filter(is_stray).count();
        if strays >= STRAY_KINKS.0
            && strays as f64
                >= STRAY_KINKS.1[usize::from(is_scattered)] * bends.clone().count() as f64
        {
            return false;
        }
        let has_arcs = bends.clone().any(|k| arcs.on_arc(k));
        let between_arcs =
            bends.filter(|&k| !arcs.on_arc(k) && self.is_arc(k, -1) && self.is_arc(k, 1));
        let ratios: Vec<f64> =
            between_arcs.map(|k| ratio(arcs.length(k - 1), arcs.length(k))).collect();
        let straights = vertices.clone().filter(|&k| arcs.is_straight(k));
        let sure =
            straights.filter(|&k| self.is_sure_straight(k, has_arcs)).map(|k| arcs.length(k));
        let (count, length) = sure.fold((0, 0.0), |(count, sum), length| (count + 1, sum + length));
        let whole: f64 =
            vertices.filter(|&k| self.polygon.has_edge(k)).map(|k| arcs.length(k)).sum();
        count >= STRAIGHTS.0
            || length >= STRAIGHTS.1 * whole
            || ratios.iter().any(|&ratio| ratio >= LEAP)
            || ratios.iter().filter(|&&ratio| (STEPS.1..DOUBLED).contains(&ratio)).count()
                >= STEPS.0
    }

    /// Whether an arc leads away from a vertex in one direction.
    fn is_arc(&self, from: isize, step: isize) -> bool {
        (1..=SURE_ARC).all(|k| self.arcs.on_arc(from + k * step))
    }

    fn is_sure_straight(&self, edge: isize, has_arcs: bool) -> bool {
        let (arcs, polygon) = (&self.arcs, self.polygon);
        // Each end's vertex, the step that leads away, and the edge's length over the next one's.
        let ends = [(edge, -1), (edge + 1, 1)]
            .map(|(k, out)| (k, out, arcs.length(edge) / arcs.length(edge + out)));
        // A short edge with two sharp ends may be no more than an airfoil's blunt tail.
        let is_side = !has_arcs || ends.iter().any(|&(.., ratio)| ratio > 0.99);
        let is_missing = |&(k, out, _): &(isize, isize, f64)| {
            let Some((own, beyond)) = polygon.curvature(k).zip(polygon.curvature(k + out)) else {
                return polygon.sides(k).is_none();
            };
            // A loop with one such edge is more often a shaft with a flat.
            let sharp = arcs.turn(k) > LEAST_TURN;
            !(sharp && polygon.closed)
                && polygon.same_side(k + out, k)
                && ratio(own.norm(), beyond.norm()) < MISSING[usize::from(sharp)]
        };
        if ends.iter().all(is_missing) {
            return false;
        }
        let junctions = ends.map(|(k, ..)| self.junction(k));
        let is_plain = |end: usize| {
            junctions[end] != Junction::Corner && junctions[end] != Junction::Rounded
                || arcs.turn(ends[end].0) > LEAST_TURN
        };
        let is_long = |end: usize| {
            let (k, out, ratio) = ends[end];
            let least = match junctions[end] {
                Junction::Tangent if arcs.turn(k) < FAINT.0 => FAINT.1,
                Junction::Tangent if !arcs.is_straight(edge + out) => TANGENT_STRAIGHT,
                _ => LEAP,
            };
            junctions[end] != Junction::End
                && if is_plain(0) && is_plain(1) {
                    ratio >= least && arcs.turn(k) > FLAT
                } else {
                    ratio >= LEAP && self.is_arc(k, out)
                }
        };
        is_side && ends.iter().all(|&(k, ..)| arcs.turn(k) > POLYGON_TURN)
            || is_long(0)
            || is_long(1)
    }
}

/// The greater of two sizes over the lesser.
fn ratio(a: f64, b: f64) -> f64 {
    a.max(b) / a.min(b)
}
