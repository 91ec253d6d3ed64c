//! The corners and tangents of a flattened drawing.
//!
//! An arc leans away from its last chord by a known angle. What is left of a vertex's turn after
//! both sides' leans is its *kink*, which is zero where a straight joins an arc smoothly.

use nalgebra::SVector;

use super::edges::{Arcs, FLAT};
use super::polygon::angle;
use super::{Hints, Joint, LEAST_TURN, Polygon, Structure};
use crate::Edges;
use crate::basis::unit;
use crate::trace::End;

/// By what fraction a lean may be wrong, since it takes the curvature to stay as it was.
const LEAN_ERROR: f64 = 0.6;

/// A smaller kink than this, in radians, is taken for a slip of the drawing.
const LEAST_KINK: f64 = 0.5_f64.to_radians();

/// A shallow kink is a corner if its angle times its shorter arm is this many tolerances. Below
/// that, rounding it off takes no more controls than keeping it.
const SHALLOW_CORNER: f64 = 8.0;

/// The arm of an arc, for that purpose, in chords.
const ARM_CHORDS: f64 = 3.0;

/// How far from a junction, in vertices, the usual estimate of a tangent would reach across it.
const JUNCTION_REACH: isize = 2;

/// What a vertex that is not on an arc is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Junction {
    /// Both sides have the same tangent.
    Tangent,
    /// A kink that is rounded off within the tolerance.
    Rounded,
    Corner,
    /// The end of an open curve.
    End,
}

/// Points, taken as a drawing.
pub(super) struct Drawing<'a, const D: usize> {
    pub(super) polygon: &'a Polygon<D>,
    hints: &'a Hints,
    noise: f64,
    pub(super) arcs: Arcs<'a, D>,
}

impl<'a, const D: usize> Drawing<'a, D> {
    pub(super) fn new(polygon: &'a Polygon<D>, hints: &'a Hints, noise: f64) -> Self {
        let arcs = match hints.edges {
            Edges::Straight => Arcs::none(polygon, noise),
            _ => Arcs::new(polygon, noise, hints.tolerance),
        };
        Self { polygon, hints, noise, arcs }
    }

    pub(super) fn structure(self) -> Structure<D> {
        let (arcs, vertices) = (&self.arcs, 0..self.polygon.len());
        let junctions: Vec<_> = vertices
            .clone()
            .map(|k| (!arcs.on_arc(k) || self.is_forced(k)).then(|| self.junction(k)))
            .collect();
        let at = |k: isize| junctions[self.polygon.index(k)];

        // A straight is a run of its own, unless a kink at one end must be rounded off.
        let mut joints = Vec::new();
        let stands_alone = |k: isize, step: isize| {
            let mut ahead = (1..=self.polygon.len()).map(|n| k + n * step);
            let end = ahead.find(|&k| {
                !(arcs.turn(k) <= FLAT && arcs.is_straight(k - 1) && arcs.is_straight(k))
            });
            end.is_some_and(|k| match at(k) {
                Some(Junction::Tangent) => arcs.is_straight(k - 1) != arcs.is_straight(k),
                junction => junction != Some(Junction::Rounded),
            })
        };
        for k in vertices.clone() {
            let (vertex, [before, after]) = (k as usize, [k - 1, k].map(|k| arcs.is_straight(k)));
            match at(k) {
                Some(Junction::Corner) => {
                    joints.push(Joint { vertex, kind: End::Corner, tangents: self.tangents(k) });
                }
                Some(Junction::Tangent)
                    if before != after && stands_alone(k, if after { 1 } else { -1 }) =>
                {
                    joints.push(Joint {
                        vertex,
                        kind: End::Smooth,
                        tangents: [self.tangent(k); 2],
                    });
                }
                _ => {}
            }
        }

        let tangent = |k: isize| {
            let mut around = k - JUNCTION_REACH..=k + JUNCTION_REACH;
            let near = around.any(|k| matches!(at(k), Some(Junction::Tangent | Junction::Rounded)));
            let inner = self.polygon.sides(k).is_some();
            if near && inner { self.tangent(k) } else { SVector::zeros() }
        };
        let edges =
            if self.hints.edges == Edges::Straight { Edges::Straight } else { Edges::Drawn };
        let tangents = vertices.map(tangent).collect();
        Structure { edges, noise: self.noise, joints, tangents, straight: self.arcs.straight }
    }

    /// Whether the caller's angle makes a vertex a corner.
    fn is_forced(&self, k: isize) -> bool {
        self.hints.corner_angle.is_some_and(|angle| self.arcs.turn(k) > angle + 1e-12)
    }

    pub(super) fn junction(&self, k: isize) -> Junction {
        if self.polygon.sides(k).is_none() {
            return Junction::End;
        }
        let [arriving, leaving] = self.tangents(k);
        let kink = angle(&arriving, &leaving);
        let arm = |edge: isize| {
            self.arcs.length(edge) * if self.arcs.is_straight(edge) { 1.0 } else { ARM_CHORDS }
        };
        let matters = kink * arm(k - 1).min(arm(k))
            > SHALLOW_CORNER * self.hints.tolerance.unwrap_or(self.noise);
        let leans: f64 = self.leans(k).iter().map(SVector::norm).sum();
        if self.is_forced(k) {
            Junction::Corner
        } else if kink <= LEAN_ERROR * leans + if leans > 0.0 { LEAST_KINK } else { FLAT } {
            Junction::Tangent
        } else if self.hints.corner_angle.is_none() && (kink > LEAST_TURN || matters) {
            Junction::Corner
        } else {
            Junction::Rounded
        }
    }

    fn leans(&self, k: isize) -> [SVector<f64, D>; 2] {
        [self.arcs.lean(k - 1, true), self.arcs.lean(k, false)]
    }

    /// The tangents that arrive at a vertex and leave it.
    fn tangents(&self, k: isize) -> [SVector<f64, D>; 2] {
        let [before, after] = self.leans(k);
        [(k - 1, before), (k, after)].map(|(edge, lean)| unit(unit(self.polygon.edge(edge)) + lean))
    }

    /// The one tangent of a vertex: its turn is divided as the two sides' leans are.
    fn tangent(&self, k: isize) -> SVector<f64, D> {
        let [before, after] = [k - 1, k].map(|edge| unit(self.polygon.edge(edge)));
        let [a, b] = self.leans(k).map(|lean| lean.norm());
        let [arriving, leaving] = self.tangents(k);
        let tangent = match [k - 1, k].map(|edge| self.arcs.is_straight(edge)) {
            [true, false] => before,
            [false, true] => after,
            // The longer of two straights has the more to lose.
            _ if a + b == 0.0 => before * self.arcs.length(k - 1) + after * self.arcs.length(k),
            _ => arriving * b + leaving * a,
        };
        tangent.try_normalize(0.0).unwrap_or(before)
    }
}
