//! Listing which old values each new one is blended from.

use std::ops::Range;

use mwr_mesh::{Halfedge, Vertex};
use mwr_threads::prefetch;

use super::layout::Layout;

/// Runs `body` with the level as a constant where it is low. There the loops are a step or two
/// long, and the elements many, so unrolling them halves the time.
macro_rules! unrolled {
    ($layout:ident, $body:block) => {
        match $layout.level {
            0 => {
                let $layout = &$layout.at_level(0);
                $body
            }
            1 => {
                let $layout = &$layout.at_level(1);
                $body
            }
            2 => {
                let $layout = &$layout.at_level(2);
                $body
            }
            _ => $body,
        }
    };
}

/// The neighbours of each vertex in turn, and then for quads the diagonals in the same order.
pub(super) fn rings<const SIDES: usize>(
    layout: &Layout<'_, SIDES>,
    range: Range<usize>,
    rings: &mut Vec<u32>,
) {
    rings.clear();
    for vertex in range.map(Vertex::new) {
        rings.extend(layout.net.topology.outgoing(vertex).iter().map(|h| h.index() as u32));
    }
    let count = rings.len();
    rings.resize(count * (SIDES - 2), 0);
    let (neighbors, diagonals) = rings.split_at_mut(count);
    unrolled!(layout, {
        for (k, entry) in neighbors.iter_mut().enumerate() {
            let halfedge = Halfedge::new(*entry as usize);
            *entry = layout.side(halfedge).at(1);
            if SIDES == 4 {
                diagonals[k] = layout.beside(halfedge, 1);
            }
        }
    });
}

/// For each face, a square of `n + 1` rows and then a [halo](halo_position) for each side.
///
/// A sharp side may have no twin. Its halo is then listed all the same, and counts for nothing.
pub(super) fn tiles<const SIDES: usize>(
    layout: &Layout<'_, SIDES>,
    range: Range<usize>,
    tiles: &mut Vec<u32>,
) {
    let (topology, size) = (&layout.net.topology, tile_size(SIDES, layout.n));
    tiles.resize(range.len() * size, 0);
    // A loop this short has many reads in flight at once, where the next would wait for each.
    for halfedge in (range.start * SIDES..range.end * SIDES).map(Halfedge::new) {
        let twin = topology.radial(halfedge);
        let [before, after] = layout.spokes(twin).map(|spoke| topology.radial(spoke));
        for far in [twin, before, after] {
            prefetch(topology.polygons().indices().as_ptr().wrapping_add(far.index()));
        }
    }
    unrolled!(layout, {
        let n = layout.n;
        for (face, tile) in range.zip(tiles.chunks_exact_mut(size)) {
            layout.index_face(face, tile);
            for side in 0..SIDES {
                let mut set = |j, depth, index| tile[halo_position(n, side, [j, depth])] = index;
                let twin = topology.radial(Halfedge::new(face * SIDES + side));
                let [before, after] = layout.spokes(twin).map(|spoke| topology.radial(spoke));
                let (first, end) = (4 - SIDES, n as isize + 1);
                (first..n + 1).for_each(|j| set(j as isize, -1, layout.beside(twin, n - j)));
                set(first as isize - 1, -1, layout.beside(before, n - 1));
                set(end, -1, layout.beside(after, SIDES - 3));
                if SIDES == 4 {
                    set(-1, 0, layout.beside(before, n));
                    set(end, 0, layout.beside(after, 0));
                }
            }
        }
    });
}

/// The length of one face's part of [`tiles`].
#[inline(always)]
pub(super) fn tile_size(sides: usize, n: usize) -> usize {
    halo_position(n, sides, [-1, -1])
}

/// Where a tile lists the point `j` along a side and `depth` rows in from it, outside the face.
///
/// The halo is the row at depth −1. It and the side go on for one point beyond each end, as if the
/// corners were regular.
#[inline(always)]
pub(super) fn halo_position(n: usize, side: usize, [j, depth]: [isize; 2]) -> usize {
    let within = if depth < 0 { (j + 1) as usize } else { n + 3 + usize::from(j > 0) };
    (n + 1) * (n + 1) + side * (n + 5) + within
}
