//! The regular masks, applied along rows of indices into the old values.

use crate::scheme::crease;
use crate::scheme::r#loop::{EDGE, REGULAR_VERTEX};
use crate::value::Value;

/// The cubic curve's vertex mask with fewer sums: the weights of the vertex, and of each of the new
/// edge points beside it.
const BY_EDGE_POINTS: [f64; 2] = {
    let edge_point = crease::VERTEX[0] / crease::EDGE[0];
    [1.0 - 2.0 * edge_point, edge_point]
};

/// Blends parallel rows into one, and refines that as a cubic B-spline, without its two ends.
#[inline(always)]
pub(super) fn cubic_row<const N: usize, const ROWS: usize>(
    old: &[Value<N>],
    rows: [&[u32]; ROWS],
    mask: [f64; ROWS],
    new: &mut [Value<N>],
) {
    let mut here = blend(old, rows, mask, 1);
    let mut middle = crease::edge_point([blend(old, rows, mask, 0), here]);
    new[0] = middle;
    for (j, pair) in new[1..].as_chunks_mut().0.iter_mut().enumerate() {
        let after = blend(old, rows, mask, j + 2);
        let next_middle = crease::edge_point([here, after]);
        *pair =
            [here * BY_EDGE_POINTS[0] + (middle + next_middle) * BY_EDGE_POINTS[1], next_middle];
        (here, middle) = (after, next_middle);
    }
}

#[inline(always)]
fn blend<const N: usize, const ROWS: usize>(
    old: &[Value<N>],
    rows: [&[u32]; ROWS],
    mask: [f64; ROWS],
    j: usize,
) -> Value<N> {
    let mut sum = old[rows[0][j] as usize] * mask[0];
    for k in 1..ROWS {
        sum += old[rows[k][j] as usize] * mask[k];
    }
    sum
}

/// Mixes `weight` of the crease masks into a row's new values.
pub(super) fn crease_row<const N: usize>(
    old: &[Value<N>],
    row: &[u32],
    weight: f64,
    new: &mut [Value<N>],
) {
    let at = |j: usize| old[row[j] as usize];
    for (k, new) in new.iter_mut().enumerate() {
        let j = k / 2;
        let sharp = match k % 2 {
            0 => crease::edge_point([at(j), at(j + 1)]),
            _ => crease::apply(crease::VERTEX, at(j + 1), [at(j), at(j + 2)]),
        };
        *new = if weight < 1.0 { new.lerp(sharp, weight) } else { sharp };
    }
}

/// Loop's rules along a row, without its two ends. The outer rows hold the point opposite each of
/// its segments.
#[inline(always)]
pub(super) fn loop_row<const N: usize>(
    old: &[Value<N>],
    [left, row, right]: [&[u32]; 3],
    new: &mut [Value<N>],
) {
    let (mut before, mut here) = (old[row[0] as usize], old[row[1] as usize]);
    let mut across = old[left[0] as usize] + old[right[0] as usize];
    new[0] = EDGE.apply(before + here, across);
    for (j, pair) in new[1..].as_chunks_mut().0.iter_mut().enumerate() {
        let after = old[row[j + 2] as usize];
        let next_across = old[left[j + 1] as usize] + old[right[j + 1] as usize];
        *pair = [
            here * REGULAR_VERTEX.center
                + (before + after + across + next_across) * REGULAR_VERTEX.neighbor,
            EDGE.apply(here + after, next_across),
        ];
        (before, here, across) = (here, after, next_across);
    }
}

/// Loop's edge rule along the zigzag between two rows, without its first and last edges.
#[inline(always)]
pub(super) fn loop_zigzag<const N: usize>(
    old: &[Value<N>],
    [low, high]: [&[u32]; 2],
    new: &mut [Value<N>],
) {
    let (mut a, mut b, mut c) = (old[low[0] as usize], old[high[0] as usize], old[low[1] as usize]);
    for (j, pair) in new.as_chunks_mut().0.iter_mut().enumerate() {
        let (d, e) = (old[high[j + 1] as usize], old[low[j + 2] as usize]);
        *pair = [EDGE.apply(b + c, a + d), EDGE.apply(c + d, b + e)];
        (a, b, c) = (c, d, e);
    }
}
