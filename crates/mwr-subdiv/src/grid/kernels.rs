//! The inner loops, each compiled for several instruction sets and chosen at run time.
//!
//! None uses fused multiply-add, so all give the same bits. Their weights come from the scheme's
//! masks, and `tests.rs` compares each with the plain step.

use std::array::from_fn;
use std::hint::black_box;
use std::ops::Range;
use std::sync::LazyLock;

use multiversion::multiversion;
use mwr_mesh::{Edge, Vertex};

use super::indices;
use super::layout::Layout;
use super::rows::{crease_row, cubic_row, loop_row, loop_zigzag};
use crate::net::Net;
use crate::scheme::masks::{Masks, RingMask};
use crate::scheme::{catmull_clark, crease, r#loop};
use crate::value::Value;

/// Up to this level, an element has so few values that those of its neighbours lie scattered.
const SCATTERED_LEVELS: usize = 2;

/// Values of this many bytes stay in the second-level cache, however they are scattered.
const CACHED_BYTES: usize = 1 << 19;

/// The valences whose vertex masks are worked out once. Loop's takes a cosine.
const TABULATED_VALENCES: usize = 16;

/// One of the three runs of values.
#[derive(Clone, Copy)]
pub(super) enum Run {
    Vertices,
    Edges,
    Faces,
}

/// Writes the new values of some elements of a run, from the old values at a level. The last
/// argument is scratch space.
pub(super) type Kernel<const N: usize> =
    fn(&Net, usize, Run, Range<usize>, &[Value<N>], &mut [Value<N>], &mut Vec<u32>);

/// Defines a [`Kernel`], compiled as its attribute asks.
macro_rules! kernel {
    (#[$($compiled:tt)*] $name:ident) => {
        #[$($compiled)*]
        pub(super) fn $name<const N: usize>(
            net: &Net,
            level: usize,
            run: Run,
            range: Range<usize>,
            old: &[Value<N>],
            new: &mut [Value<N>],
            scratch: &mut Vec<u32>,
        ) {
            match super::sides(net) {
                3 => blend(&Layout::<3>::new(net, level), run, range, old, new, scratch),
                _ => blend(&Layout::<4>::new(net, level), run, range, old, new, scratch),
            }
        }
    };
}

kernel!(
    #[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
    fastest
);
#[cfg(test)]
kernel!(
    #[multiversion(targets("x86_64+avx2"))]
    without_avx512
);
#[cfg(test)]
kernel!(
    #[inline(never)]
    baseline
);

#[inline(always)]
fn blend<const SIDES: usize, const N: usize>(
    layout: &Layout<'_, SIDES>,
    run: Run,
    range: Range<usize>,
    old: &[Value<N>],
    new: &mut [Value<N>],
    scratch: &mut Vec<u32>,
) {
    match run {
        Run::Vertices => vertices(layout, range, old, new, scratch),
        Run::Edges => edges(layout, range, old, new, scratch),
        Run::Faces => faces(layout, range, old, new, scratch),
    }
}

/// The new values at some of the net's vertices.
#[inline(always)]
fn vertices<const SIDES: usize, const N: usize>(
    layout: &Layout<'_, SIDES>,
    range: Range<usize>,
    old: &[Value<N>],
    new: &mut [Value<N>],
    rings: &mut Vec<u32>,
) {
    let (net, topology) = (layout.net, &layout.net.topology);
    indices::rings(layout, range.clone(), rings);
    fetch(layout.level, old, rings);
    let (neighbors, diagonals) = rings.split_at(rings.len() / (SIDES - 2));

    let mut end = 0;
    for (vertex, new) in range.map(Vertex::new).zip(new) {
        let ring = end..end + topology.outgoing(vertex).len();
        end = ring.end;
        let (own, diagonals) = (old[vertex.index()], diagonals.get(ring.clone()).unwrap_or(&[]));
        if !ring.is_empty() {
            *new = smooth_vertex::<SIDES, N>(old, own, &neighbors[ring], diagonals);
        }
        if !net.is_smooth(vertex) {
            let along = |edge| {
                let halfedge = topology.halfedge(edge);
                let j = if topology.origin(halfedge) == vertex { 1 } else { layout.n - 1 };
                old[layout.side(halfedge).at(j) as usize]
            };
            let smooth = *new;
            *new = net.transition(vertex, layout.level).vertex_point(own, &along, &|| smooth);
        }
    }
}

/// The new values inside some of the net's edges.
#[inline(always)]
fn edges<const SIDES: usize, const N: usize>(
    layout: &Layout<'_, SIDES>,
    range: Range<usize>,
    old: &[Value<N>],
    new: &mut [Value<N>],
    strips: &mut Vec<u32>,
) {
    let (n, width) = (layout.n, layout.n + 1);
    indices::strips(layout, range.clone(), strips);
    fetch(layout.level, old, strips);
    let strips = strips.chunks_exact(3 * width).zip(new.chunks_exact_mut(2 * n - 1));
    for (edge, (strip, new)) in range.map(Edge::new).zip(strips) {
        let rows = [&strip[..width], &strip[width..2 * width], &strip[2 * width..]];
        let weight = layout.net.crease_share(edge, layout.level);
        match SIDES {
            _ if weight == 1.0 => {}
            3 => loop_row(old, rows, new),
            _ => cubic_row(old, rows, crease::VERTEX, new),
        }
        if weight > 0.0 {
            crease_row(old, rows[1], weight, new);
        }
    }
}

/// The new values inside some of the net's faces.
#[inline(always)]
fn faces<const SIDES: usize, const N: usize>(
    layout: &Layout<'_, SIDES>,
    range: Range<usize>,
    old: &[Value<N>],
    mut new: &mut [Value<N>],
    grids: &mut Vec<u32>,
) {
    let (n, width) = (layout.n, layout.n + 1);
    indices::grids(layout, range, grids);
    fetch(layout.level, old, grids);
    for grid in grids.chunks_exact(width * width) {
        let row = |y: usize| &grid[y * width..=y * width + layout.segments(y)];
        for y in 0..n {
            let m = layout.segments(y);
            if y > 0 {
                let on;
                (on, new) = new.split_at_mut(2 * m - 1);
                match SIDES {
                    3 => loop_row(old, [row(y + 1), row(y), &row(y - 1)[1..]], on),
                    _ => cubic_row(old, [row(y + 1), row(y), row(y - 1)], crease::VERTEX, on),
                }
            }
            let between;
            (between, new) = new.split_at_mut(2 * m + SIDES - 5);
            match SIDES {
                3 => loop_zigzag(old, [row(y), row(y + 1)], between),
                _ => cubic_row(old, [row(y), row(y + 1)], crease::EDGE, between),
            }
        }
    }
}

/// Brings the listed values into cache, at the low levels where they lie scattered.
///
/// A loop this short has many reads in flight at once, where blending would wait for each.
fn fetch<const N: usize>(level: usize, old: &[Value<N>], indices: &[u32]) {
    if level <= SCATTERED_LEVELS && size_of_val(old) > CACHED_BYTES {
        let values = indices.iter().filter_map(|&index| old.get(index as usize));
        black_box(
            values.fold(0, |bits, value| bits ^ value.0[0].to_bits() ^ value.0[N - 1].to_bits()),
        );
    }
}

/// The vertex point of a smooth vertex: Loop's among triangles, and Catmull-Clark's among quads.
#[inline(always)]
fn smooth_vertex<const SIDES: usize, const N: usize>(
    old: &[Value<N>],
    own: Value<N>,
    neighbors: &[u32],
    diagonals: &[u32],
) -> Value<N> {
    const SCHEMES: [&Masks; 2] = [&r#loop::MASKS, &catmull_clark::MASKS];
    static TABLES: LazyLock<[[RingMask; TABULATED_VALENCES]; 2]> =
        LazyLock::new(|| SCHEMES.map(|masks| from_fn(|n| ring_mask(masks, n.max(1)))));
    fn ring_mask(masks: &Masks, valence: usize) -> RingMask {
        (masks.vertex)(valence).on_ring(valence)
    }

    let (scheme, valence) = (SIDES - 3, neighbors.len());
    let mask = TABLES[scheme].get(valence).copied();
    let mask = mask.unwrap_or_else(|| ring_mask(SCHEMES[scheme], valence));
    let point = own * mask.center + sum(old, neighbors) * mask.neighbor;
    if SIDES == 3 { point } else { point + sum(old, diagonals) * mask.diagonal }
}

#[inline(always)]
fn sum<const N: usize>(old: &[Value<N>], indices: &[u32]) -> Value<N> {
    let mut sum = Value::ZERO;
    for &index in indices {
        sum += old[index as usize];
    }
    sum
}
