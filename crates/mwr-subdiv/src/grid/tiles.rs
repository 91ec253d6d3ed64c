//! Taking faces through a pass, one in each lane: gathering their old values, running the program,
//! and saying where its results belong.
//!
//! Both faces at an edge work out its points. Those of the edge's first face are kept.

use std::cell::Cell;
use std::ops::Range;

use mwr_mesh::{Halfedge, Vertex};
use mwr_threads::{Vectors, prefetch};

use super::kernel::{Blends, Gather};
use super::layout::{Layout, Runs};
use super::program::{Program, Round, SHARES, Share};
use super::{indices, sides};
use crate::finish::Finish;
use crate::lanes::{Block, LANES, Lanes};
use crate::net::Net;
use crate::value::Value;
use crate::work::{self, pieces};

/// The faces whose indices are listed at once, so that many reads are in flight together.
const LISTED: usize = 16 * LANES;

thread_local! {
    /// The indices and the slots, kept so that a repeated evaluation need not allocate them.
    static SCRATCH: Cell<(Vec<u32>, Vec<Lanes>)> = const { Cell::new((Vec::new(), Vec::new())) };
}

/// One pass over the faces of a net.
pub(super) struct Tiles<'a, const N: usize> {
    pass: Pass<'a>,
    old: &'a [Value<N>],
    /// The net's vertices after the first step.
    corners: &'a [Value<N>],
}

/// What does not depend on the values.
struct Pass<'a> {
    net: &'a Net,
    levels: Range<usize>,
    sides: usize,
    program: &'static Program,
    /// Those of the results.
    runs: Runs,
    vectors: Vectors,
}

/// Where a round's results belong.
pub(super) struct Target<'a> {
    round: &'a Round,
    places: &'a Places,
    /// About how much further on those of the next faces lie.
    ahead: usize,
}

/// The lanes whose points inside the face, or inside one side, are kept.
#[derive(Clone, Copy, Default)]
struct Places {
    /// The lane, the index of its first point in the run, and the step to the next, wrapping.
    lanes: [(u32, u32, u32); LANES],
    count: usize,
}

impl<'a, const N: usize> Tiles<'a, N> {
    pub(super) fn new(
        vectors: Vectors,
        net: &'a Net,
        levels: Range<usize>,
        old: &'a [Value<N>],
        corners: &'a [Value<N>],
    ) -> Self {
        let (sides, runs) = (sides(net), Runs::new(net, levels.end));
        let program = Program::get(sides, levels.clone());
        Self { pass: Pass { net, levels, sides, program, runs, vectors }, old, corners }
    }

    /// Hands `emit` the new values inside some faces and their first edges, a few at a time.
    pub(super) fn refine(
        &self,
        faces: Range<usize>,
        emit: &mut dyn FnMut(&mut [Block<N>], Target<'_>),
    ) {
        let Pass { net, sides, program, runs, vectors, .. } = self.pass;
        let size = indices::tile_size(sides, 1 << self.pass.levels.start);
        let (mut indices, mut slots) = SCRATCH.take();
        slots.resize(slots.len().max(program.slot_count * N), Lanes::ZERO);
        for listed in pieces(faces, LISTED) {
            self.pass.list(listed.clone(), &mut indices);
            let mut ahead = indices.chunks(LANES * size);
            self.prefetch(ahead.next().unwrap_or_default(), size);
            for (faces, tiles) in pieces(listed, LANES).zip(indices.chunks(LANES * size)) {
                let corners =
                    &net.topology.polygons().indices()[faces.start * sides..faces.end * sides];
                for (list, indices, values) in
                    [(&program.inputs, tiles, self.old), (&program.corners, corners, self.corners)]
                {
                    let (stride, slots) = (indices.len() / faces.len(), slots.as_chunks_mut().0);
                    vectors.run(Gather { list, indices, stride, values }, slots);
                }
                self.prefetch(ahead.next().unwrap_or_default(), size);
                let is_sharp = |&vertex: &u32| net.touches_feature(Vertex::new(vertex as usize));
                let shares = match corners.iter().any(is_sharp) {
                    true => &self.pass.shares(faces.clone()),
                    false => &[Lanes::ZERO; SHARES],
                };
                let places = self.pass.places(faces);
                for round in &program.rounds {
                    let blends = &program.blends[round.blends.clone()];
                    vectors.run(Blends { blends, shares, width: N }, &mut slots);
                    let results = &mut slots.as_chunks_mut().0[..round.results.len()];
                    let ahead = round.side.map_or(runs.per_face, |_| 2 * runs.per_edge) * LANES;
                    emit(
                        results,
                        Target { round, places: &places[round.side.unwrap_or(4)], ahead },
                    );
                }
            }
        }
        SCRATCH.set((indices, slots));
    }

    #[inline(never)]
    fn prefetch(&self, tiles: &[u32], size: usize) {
        for tile in tiles.chunks_exact(size) {
            let indices = self.pass.program.inputs.iter().map(|&[_, at]| tile[at as usize]);
            indices.for_each(|index| work::prefetch(self.old.as_ptr(), index as usize));
        }
    }
}

impl Pass<'_> {
    fn list(&self, faces: Range<usize>, tiles: &mut Vec<u32>) {
        match self.sides {
            3 => indices::tiles(&Layout::<3>::new(self.net, self.levels.start), faces, tiles),
            _ => indices::tiles(&Layout::<4>::new(self.net, self.levels.start), faces, tiles),
        }
    }

    fn shares(&self, faces: Range<usize>) -> [Lanes; SHARES] {
        let (net, topology, level) = (self.net, &self.net.topology, self.levels.start);
        let mut shares = [Lanes::ZERO; SHARES];
        for lane in 0..LANES {
            for side in 0..self.sides {
                let own =
                    Halfedge::new((faces.start + lane).min(faces.end - 1) * self.sides + side);
                let twin = topology.radial(own);
                for (share, halfedge, level) in [
                    (Share::First, own, level),
                    (Share::Second, own, level + 1),
                    (Share::Start, topology.next(twin), level),
                    (Share::End, topology.previous(twin), level),
                ] {
                    shares[share.index(side)].0[lane] =
                        net.crease_share(topology.edge(halfedge), level);
                }
            }
        }
        shares
    }

    /// The places of each side, and last those of the inside.
    #[inline(never)]
    fn places(&self, faces: Range<usize>) -> [Places; 5] {
        let topology = &self.net.topology;
        let [per_edge, per_face] = [self.runs.per_edge, self.runs.per_face].map(|n| n as u32);
        let mut all = [Places::default(); 5];
        for (face, lane) in faces.zip(0..) {
            all[4].add((lane, face as u32 * per_face, 1), true);
            for (side, places) in all[..self.sides].iter_mut().enumerate() {
                let own = Halfedge::new(face * self.sides + side);
                let edge = topology.edge(own);
                let descends = u32::from(topology.origin(own) > topology.target(own));
                let first = edge.index() as u32 * per_edge + descends * (per_edge - 1);
                places.add(
                    (lane, first, 1u32.wrapping_sub(2 * descends)),
                    topology.halfedge(edge) == own,
                );
            }
        }
        all
    }
}

impl Places {
    #[inline(always)]
    fn add(&mut self, place: (u32, u32, u32), is_kept: bool) {
        self.lanes[self.count % LANES] = place;
        self.count += usize::from(is_kept);
    }
}

impl Target<'_> {
    /// Whether the results lie in the run of the faces, or else in that of the edges.
    pub(super) fn is_in_faces(&self) -> bool {
        self.round.side.is_none()
    }

    /// Writes the items of prepared blocks into the part of the run that begins at `start`.
    #[inline(always)]
    pub(super) fn write<const N: usize, F: Finish<N>>(
        &self,
        blocks: &[Block<N>],
        start: usize,
        part: &mut [F::Item],
    ) {
        for &(lane, first, step) in &self.places.lanes[..self.places.count] {
            let (lane, first) = (lane as usize % LANES, first - start as u32);
            for (block, &place) in blocks.iter().zip(&self.round.results) {
                let index = first.wrapping_add(step.wrapping_mul(place.into()));
                prefetch(part.as_ptr().wrapping_add(index as usize + self.ahead));
                part[index as usize] = F::item(block, lane);
            }
        }
    }
}
