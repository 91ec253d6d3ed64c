//! Corners among clean samples of a smooth shape.

use std::f64::consts::PI;

use super::{LEAST_TURN, Polygon};

/// A turn that stands out is a corner from this size on, however far apart the points are.
const PLAIN_TURN: f64 = 0.42 * PI;

/// How many times as much as its neighbours a corner turns: one alone, and each of several in a
/// row. With less, the tight bends of airfoils and circuits become corners.
const CONTRAST: [f64; 2] = [4.0, 6.0];

/// The fraction of a vertex's curvature that a neighbour must have, to explain its turn.
const EXPLAINED: f64 = 0.3;

/// The cosine of the least turn in a zigzag.
const ZIGZAG: f64 = 0.4;

/// The corners, in order. The ends of an open curve are not among them.
///
/// With an `angle`, every turn above it is a corner. Otherwise a turn must stand out from those
/// around it, so that a tight bend with few points on it stays round.
pub(super) fn corners<const D: usize>(polygon: &Polygon<D>, angle: Option<f64>) -> Vec<usize> {
    let cosine = angle.unwrap_or(LEAST_TURN / 2.0).cos();
    let mut found = Vec::new();
    for k in (0..polygon.len()).filter(|&k| polygon.turns_past(k, cosine)) {
        let last = match angle {
            Some(_) => Some(k),
            None => [k + 1, k].into_iter().find(|&last| stands_out(polygon, k, last)),
        };
        if let Some(last) = last.or_else(|| zigzag(polygon, k)) {
            found.extend((k..=last).map(|k| polygon.index(k)));
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// Whether the vertices from `first` to `last` each turn far more than the two around them.
fn stands_out<const D: usize>(polygon: &Polygon<D>, first: isize, last: isize) -> bool {
    let turns = (first..=last).map(|k| polygon.turn(k).unwrap_or(0.0));
    let (least, total) = turns.fold((PI, 0.0), |(least, sum), t| (least.min(t), sum + t));
    let flanks = [(first - 1, first), (last + 1, last)];
    let beside = flanks.iter().filter_map(|&(near, _)| polygon.turn(near)).reduce(f64::max);
    total > LEAST_TURN
        && beside.is_some_and(|beside| least > CONTRAST[usize::from(first < last)] * beside)
        && !polygon.is_nose(first, last)
        && !flanks.iter().any(|&(near, tip)| explains(polygon, near, tip))
}

/// Whether the curvature at one vertex, kept up over the longer sides of the next, would make much
/// of the turn there. So it is where points are missing from a bend.
fn explains<const D: usize>(polygon: &Polygon<D>, near: isize, tip: isize) -> bool {
    let curvatures = polygon.curvature(near).zip(polygon.curvature(tip));
    curvatures.is_some_and(|(near, tip)| near.dot(&tip) > EXPLAINED * tip.norm_squared())
        && polygon.turn(tip).is_some_and(|turn| turn < PLAIN_TURN)
}

/// The last of several sharp turns in a row from `first`, if together they stand out.
fn zigzag<const D: usize>(polygon: &Polygon<D>, first: isize) -> Option<isize> {
    let sharp = |k: &isize| polygon.turns_past(*k, ZIGZAG);
    if sharp(&(first - 1)) {
        return None;
    }
    let last = (first..first + polygon.len()).take_while(sharp).last()?;
    stands_out(polygon, first, last).then_some(last)
}
