//! Where a mesh fails to be an oriented surface.

use mwr_threads::Threads;

use crate::{Attribute, Edge, Topology, Vertex};

/// How many vertices walk round their fans in step: enough to keep the memory busy.
const WALKS: usize = 1 << 10;

/// The places where a [`Topology`] is not an oriented manifold, with or without borders.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Defects {
    /// Vertices that no face uses.
    pub unused_vertices: Vec<Vertex>,
    /// Vertices where separate fans touch, not counting the ends of the edges below.
    pub non_manifold_vertices: Vec<Vertex>,
    /// Edges with three or more faces.
    pub non_manifold_edges: Vec<Edge>,
    /// Edges whose two faces are wound against each other.
    pub misoriented_edges: Vec<Edge>,
}

impl Defects {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl Topology {
    /// Checks that the faces form an oriented surface, and lists where they do not.
    pub fn defects(&self) -> Defects {
        let mut defects = Defects::default();
        let mut on_bad_edge = vec![false; self.vertex_count()];
        let mut is_inner = vec![true; self.vertex_count()];
        for edge in self.edges().filter(|&edge| self.twin(self.halfedge(edge)).is_none()) {
            self.ends(edge).iter().for_each(|end| is_inner[end.index()] = false);
            if self.is_border(edge) {
                continue;
            }
            match self.edge_halfedges(edge).count() {
                2 => defects.misoriented_edges.push(edge),
                _ => defects.non_manifold_edges.push(edge),
            }
            self.ends(edge).iter().for_each(|end| on_bad_edge[end.index()] = true);
        }
        let closes_once = self.single_fans();
        for vertex in self.vertices() {
            if self.outgoing(vertex).is_empty() {
                defects.unused_vertices.push(vertex);
                continue;
            }
            let is_sound = match is_inner[vertex.index()] {
                true => closes_once[vertex],
                false => on_bad_edge[vertex.index()] || self.is_manifold(vertex),
            };
            if !is_sound {
                defects.non_manifold_vertices.push(vertex);
            }
        }
        defects
    }

    /// Whether the faces at a vertex form one fan, closed or between two border edges.
    pub fn is_manifold(&self, vertex: Vertex) -> bool {
        let outgoing = self.outgoing(vertex);
        let open = outgoing.iter().find(|&&halfedge| self.radial(halfedge) == halfedge);
        let Some(&start) = open.or(outgoing.first()) else { return false };
        let mut halfedge = start;
        for step in 1..=outgoing.len() {
            let incoming = self.previous(halfedge);
            match self.twin(incoming) {
                Some(next) if next != start => halfedge = next,
                Some(_) => return step == outgoing.len(),
                None => {
                    let between_borders = open.is_some() && self.radial(incoming) == incoming;
                    return between_borders && step == outgoing.len();
                }
            }
        }
        false
    }

    /// A quicker [`is_manifold`](Self::is_manifold) for all vertices at once, which is right at
    /// those whose edges all have twins.
    pub fn single_fans(&self) -> Attribute<Vertex, bool> {
        let mut single = vec![false; self.vertex_count()];
        let threads = Threads::when(self.halfedge_count() >= 1 << 16);
        // Many vertices take their turns in step, so that no read waits for the one before.
        threads.for_each_chunk_with(&mut single, WALKS, |first, single, walks: &mut Vec<_>| {
            for (slot, is_single) in single.iter_mut().enumerate() {
                let outgoing = self.outgoing(Vertex::new(first + slot));
                *is_single = !outgoing.is_empty();
                // A second fan has at least two faces, so the first would close two turns early.
                if outgoing.len() > 3 {
                    walks.push((slot, outgoing[0], outgoing[0], outgoing.len() - 2));
                }
            }
            while !walks.is_empty() {
                let mut kept = 0;
                for k in 0..walks.len() {
                    let (slot, start, at, turns) = walks[k];
                    let at = self.next(self.radial(at));
                    single[slot] &= at != start;
                    walks[kept] = (slot, start, at, turns - 1);
                    kept += usize::from(turns > 1);
                }
                walks.truncate(kept);
            }
        });
        single.into()
    }
}
