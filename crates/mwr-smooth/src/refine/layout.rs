//! Numbers for the places where a refined triangle can have a corner.
//!
//! A *slot* is such a place as one coarse triangle sees it. Each half-edge has a slot at the start
//! of each of its pieces; the slots inside the triangles come after all those. Points, normals and
//! UVs are rows that slots share, each in its own way.

use std::ops::Range;

use mwr_mesh::{Attribute, Edge, Face, Halfedge, Topology};

use super::pattern::{Pattern, Patterns};
use crate::coarse::{face, next, sides};
use crate::infer::{Shape, Surface};

pub(crate) struct Layout<'a> {
    topology: &'a Topology,
    pub(crate) pieces: Attribute<Edge, u32>,
    patterns: Vec<Pattern>,
    pattern_of: Attribute<Face, u32>,
    /// The first slot of each half-edge, and then the first inner slot.
    rim_starts: Vec<u32>,
    /// The first inner slot of each triangle, and then the number of slots.
    inner_starts: Vec<u32>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(
        shape: &'a Shape,
        pieces: Attribute<Edge, u32>,
        mut patterns: Patterns,
    ) -> Self {
        let topology = &shape.coarse.topology;
        let pattern_of = topology.faces().map(|face| {
            let counts = sides(face).map(|side| pieces[topology.edge(side)]);
            patterns.find(counts, shape.surface[face] == Surface::Plane)
        });
        let pattern_of: Attribute<Face, u32> = pattern_of.collect();
        let patterns = patterns.all;
        let rim_starts = starts(0, topology.halfedges().map(|side| pieces[topology.edge(side)]));
        let inner = pattern_of.as_slice().iter().map(|&p| patterns[p as usize].inner.len() as u32);
        let inner_starts = starts(rim_starts[topology.halfedge_count()], inner);
        Self { topology, pieces, patterns, pattern_of, rim_starts, inner_starts }
    }

    pub(crate) fn pattern(&self, face: Face) -> &Pattern {
        &self.patterns[self.pattern_of[face] as usize]
    }

    /// The slots of a half-edge, from its corner on. The next slot is the next corner's.
    pub(crate) fn slots(&self, side: Halfedge) -> Range<u32> {
        self.rim_starts[side.index()]..self.rim_starts[side.index() + 1]
    }

    /// The two slots of each piece of a half-edge.
    pub(crate) fn segments(&self, side: Halfedge) -> impl Iterator<Item = [u32; 2]> + use<> {
        let (slots, last) = (self.slots(side), self.slots(next(side)).start);
        slots.clone().map(move |slot| [slot, if slot + 1 == slots.end { last } else { slot + 1 }])
    }

    pub(crate) fn inner_slots(&self, face: Face) -> Range<u32> {
        self.inner_starts[face.index()]..self.inner_starts[face.index() + 1]
    }

    pub(super) fn rim_count(&self) -> usize {
        self.inner_starts[0] as usize
    }

    /// The half-edge that a slot on a rim belongs to.
    pub(super) fn side_of(&self, slot: u32) -> Halfedge {
        Halfedge::new(self.rim_starts.partition_point(|&start| start <= slot) - 1)
    }

    /// The triangles of a face's pattern, as slots.
    pub(crate) fn triangles(&self, face: Face) -> impl Iterator<Item = [u32; 3]> {
        let [first, _, last] = sides(face).map(|side| self.slots(side));
        let (rim, inner) = (last.end - first.start, self.inner_slots(face).start);
        let slot = move |k: u32| if k < rim { first.start + k } else { inner + k - rim };
        self.pattern(face).triangles.iter().map(move |triangle| triangle.map(slot))
    }

    /// The row of each slot, for a channel of `count` rows that has `corners` at the corners.
    ///
    /// `add` is called for each new row in turn, with its slot, face and barycentric coordinates.
    /// The two sides of an edge share their new rows if they share those at its ends.
    pub(crate) fn rows(
        &self,
        corners: &[u32],
        mut count: u32,
        add: &mut dyn FnMut(u32, Face, [f64; 3]),
    ) -> Vec<u32> {
        let topology = self.topology;
        let mut rows = vec![0; self.inner_starts[topology.face_count()] as usize];
        let mut new_row = |slot, face, at| {
            add(slot, face, at);
            count += 1;
            count - 1
        };
        for edge in topology.edges() {
            let first = topology.halfedge(edge);
            let (ends, shared) =
                ([first, next(first)].map(|h| corners[h.index()]), self.slots(first));
            for side in topology.edge_halfedges(edge) {
                let [from, to] = [side, next(side)].map(|h| corners[h.index()]);
                let is_along = topology.origin(side) == topology.origin(first);
                let is_shared =
                    side != first && ends == if is_along { [from, to] } else { [to, from] };
                let slots = self.slots(side);
                rows[slots.start as usize] = from;
                for (k, slot) in (0..).zip(slots.clone()).skip(1) {
                    rows[slot as usize] = if is_shared {
                        rows[if is_along { shared.start + k } else { shared.end - k } as usize]
                    } else {
                        let (mut at, t) = ([0.0; 3], f64::from(k) / slots.len() as f64);
                        (at[side.index() % 3], at[next(side).index() % 3]) = (1.0 - t, t);
                        new_row(slot, face(side), at)
                    };
                }
            }
        }
        for face in topology.faces() {
            for (slot, &at) in self.inner_slots(face).zip(&self.pattern(face).inner) {
                rows[slot as usize] = new_row(slot, face, at);
            }
        }
        rows
    }
}

fn starts(first: u32, counts: impl Iterator<Item = u32>) -> Vec<u32> {
    let ends = counts.scan(first, |end, count| {
        *end += count;
        Some(*end)
    });
    [first].into_iter().chain(ends).collect()
}
