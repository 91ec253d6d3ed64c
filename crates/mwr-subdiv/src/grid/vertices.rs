//! Taking the net's own vertices through a pass.
//!
//! A smooth vertex needs only the sums of its neighbours and of its diagonals, and those of the next
//! level follow from them. So the second step reads nothing new, but along sharp edges.

use std::array::from_fn;
use std::cell::Cell;
use std::ops::Range;
use std::sync::LazyLock;

use mwr_mesh::{Edge, Halfedge, Vertex};

use super::indices;
use super::layout::Layout;
use crate::net::Net;
use crate::scheme::masks::{Masks, RingMask};
use crate::scheme::{catmull_clark, crease, r#loop};
use crate::value::Value;
use crate::work::{pieces, prefetch};

/// The vertices whose rings are listed at once.
const LISTED: usize = 64;

/// The valences whose vertex masks are worked out once. Loop's takes a cosine.
const TABULATED_VALENCES: usize = 16;

thread_local! {
    /// Kept so that a repeated evaluation need not allocate them.
    static RINGS: Cell<Vec<u32>> = const { Cell::new(Vec::new()) };
}

/// Takes some values, and the place of the first.
type Emit<'a, const N: usize> = &'a mut dyn FnMut(usize, &[Value<N>]);

/// Writes some vertices after the first step into `corners`, and hands them to `emit` after the last.
pub(super) fn refine<const N: usize>(
    net: &Net,
    levels: Range<usize>,
    old: &[Value<N>],
    range: Range<usize>,
    corners: &mut [Value<N>],
    emit: Emit<'_, N>,
) {
    let (mut rings, mut last) = (RINGS.take(), [Value::ZERO; LISTED]);
    for (listed, corners) in pieces(range.clone(), LISTED).zip(corners.chunks_mut(LISTED)) {
        let (first, last) = (listed.start - range.start, &mut last[..listed.len()]);
        match super::sides(net) {
            3 => {
                steps(&Layout::<3>::new(net, levels.start), listed, old, corners, last, &mut rings)
            }
            _ => {
                steps(&Layout::<4>::new(net, levels.start), listed, old, corners, last, &mut rings)
            }
        }
        emit(first, if levels.len() == 1 { corners } else { last });
    }
    RINGS.set(rings);
}

fn steps<const SIDES: usize, const N: usize>(
    layout: &Layout<'_, SIDES>,
    range: Range<usize>,
    old: &[Value<N>],
    first: &mut [Value<N>],
    second: &mut [Value<N>],
    rings: &mut Vec<u32>,
) {
    let (net, topology) = (layout.net, &layout.net.topology);
    indices::rings(layout, range.clone(), rings);
    rings.iter().for_each(|&index| prefetch(old.as_ptr(), index as usize));
    let (neighbors, diagonals) = rings.split_at(rings.len() / (SIDES - 2));

    let mut end = 0;
    for ((vertex, first), second) in range.map(Vertex::new).zip(first).zip(second) {
        let valence = topology.outgoing(vertex).len();
        let listed = end..end + valence;
        end = listed.end;
        let ring = Ring::<SIDES, N> {
            valence,
            center: old[vertex.index()],
            neighbors: sum(old, &neighbors[listed.clone()]),
            diagonals: sum(old, diagonals.get(listed).unwrap_or(&[])),
        };
        if net.touches_feature(vertex) {
            [*first, *second] = sharp_steps(layout, vertex, old, &ring);
        } else {
            *first = ring.vertex_point();
            *second = ring.refined(*first).vertex_point();
        }
    }
}

/// Both steps of a vertex that is sharp, or has a sharp edge.
#[cold]
#[inline(never)]
fn sharp_steps<const SIDES: usize, const N: usize>(
    layout: &Layout<'_, SIDES>,
    vertex: Vertex,
    old: &[Value<N>],
    ring: &Ring<SIDES, N>,
) -> [Value<N>; 2] {
    let (net, topology, n) = (layout.net, &layout.net.topology, layout.n);
    let leaves = |halfedge| topology.origin(halfedge) == vertex;
    let neighbor = |edge| {
        let halfedge = topology.halfedge(edge);
        old[layout.side(halfedge).at(if leaves(halfedge) { 1 } else { n - 1 }) as usize]
    };
    let edge_point = |edge: Edge| {
        let (far, halfedge) = (neighbor(edge), topology.halfedge(edge));
        let wing = |halfedge: Halfedge| {
            let start = if leaves(halfedge) { 0 } else { n - 1 };
            let beside = |j| old[layout.beside(halfedge, start + j) as usize];
            if SIDES == 3 { beside(0) } else { (ring.center + far + beside(0) + beside(1)) * 0.25 }
        };
        let wings = wing(halfedge) + wing(topology.radial(halfedge));
        let smooth = net.masks().edge.apply(ring.center + far, wings);
        smooth.lerp(crease::edge_point([ring.center, far]), net.crease_share(edge, layout.level))
    };

    let [early, late] = [0, 1].map(|step| net.transition(vertex, layout.level + step));
    let first = early.vertex_point(ring.center, &neighbor, &|| ring.vertex_point());
    let smooth = || {
        let neighbors = topology.vertex_edges(vertex).map(edge_point).sum();
        Ring { neighbors, ..ring.refined(first) }.vertex_point()
    };
    [first, late.vertex_point(first, &edge_point, &smooth)]
}

/// A vertex, with the sums of its neighbours and, among quads, of its diagonals.
struct Ring<const SIDES: usize, const N: usize> {
    valence: usize,
    center: Value<N>,
    neighbors: Value<N>,
    diagonals: Value<N>,
}

impl<const SIDES: usize, const N: usize> Ring<SIDES, N> {
    #[inline(always)]
    fn vertex_point(&self) -> Value<N> {
        let mask = vertex_mask(SIDES, self.valence);
        let point = self.center * mask.center + self.neighbors * mask.neighbor;
        if SIDES == 3 { point } else { point + self.diagonals * mask.diagonal }
    }

    /// The ring after a smooth step, around its new centre. Each wing serves two edges.
    #[inline(always)]
    fn refined(&self, center: Value<N>) -> Self {
        let ends = self.center * self.valence as f64 + self.neighbors;
        let face_points = (ends + self.neighbors + self.diagonals) * 0.25;
        let wings = if SIDES == 3 { self.neighbors } else { face_points };
        let neighbors = SCHEMES[SIDES - 3].edge.apply(ends, wings * 2.0);
        Self { valence: self.valence, center, neighbors, diagonals: face_points }
    }
}

const SCHEMES: [&Masks; 2] = [&r#loop::MASKS, &catmull_clark::MASKS];

#[inline]
fn vertex_mask(sides: usize, valence: usize) -> RingMask {
    static TABLES: LazyLock<[[RingMask; TABULATED_VALENCES]; 2]> =
        LazyLock::new(|| SCHEMES.map(|masks| from_fn(|n| ring_mask(masks, n.max(1)))));
    fn ring_mask(masks: &Masks, valence: usize) -> RingMask {
        (masks.vertex)(valence).on_ring(valence)
    }
    TABLES[sides - 3]
        .get(valence)
        .copied()
        .unwrap_or_else(|| ring_mask(SCHEMES[sides - 3], valence))
}

#[inline(always)]
fn sum<const N: usize>(old: &[Value<N>], indices: &[u32]) -> Value<N> {
    let mut sum = Value::ZERO;
    for &index in indices {
        sum += old[index as usize];
    }
    sum
}
