//! The sharpness that connectivity implies: borders, one-face corners and non-manifold places.

use mwr_mesh::{INFINITELY_SHARP, Topology, Vertex};

use super::{CORNER_COUNT, Net};
use crate::Boundary;
use crate::work::threads_for;

impl Net {
    pub(super) fn sharpen_implied_features(&mut self) {
        let topology = &self.topology;
        let edges = || {
            for edge in topology.edges() {
                if self.rules.linear || topology.twin(topology.halfedge(edge)).is_none() {
                    self.edge_sharpness[edge] = INFINITELY_SHARP;
                }
                if self.edge_sharpness[edge] > 0.0 {
                    for end in topology.ends(edge) {
                        self.sharp_count[end] = self.sharp_count[end].saturating_add(1);
                    }
                }
            }
        };
        let ((), one_fan) = threads_for(topology.halfedge_count())
            .join(edges, || topology.single_fans().into_vec());
        for (vertex, one_fan) in topology.vertices().zip(one_fan) {
            let is_inner = self.sharp_count[vertex] == 0 && one_fan;
            if self.rules.linear || !is_inner && is_pinned(topology, vertex, self.rules.boundary) {
                self.vertex_sharpness[vertex] = INFINITELY_SHARP;
            }
            if self.vertex_sharpness[vertex] > 0.0 {
                self.sharp_count[vertex] = CORNER_COUNT;
            }
        }
    }
}

/// Whether the connectivity alone keeps a vertex in place.
///
/// A non-manifold vertex is kept, unless it lies along a line where sheets meet: that is a crease.
fn is_pinned(topology: &Topology, vertex: Vertex, boundary: Boundary) -> bool {
    if topology.is_manifold(vertex) {
        return boundary == Boundary::Corner && topology.outgoing(vertex).len() == 1;
    }
    let cuts =
        || topology.vertex_edges(vertex).filter(|&e| topology.twin(topology.halfedge(e)).is_none());
    cuts().count() != 2 || cuts().any(|edge| topology.edge_halfedges(edge).nth(2).is_none())
}

/// The faces that [`Boundary::None`] makes holes: those at each end of a border edge that is not
/// an infinitely sharp crease.
pub(crate) fn border_faces(net: &Net) -> impl Iterator<Item = u32> {
    let topology = &net.topology;
    let is_crease = |edge: &_| {
        let found = net.creases.binary_search_by_key(edge, |crease| crease.0);
        found.is_ok_and(|index| net.creases[index].1 >= INFINITELY_SHARP)
    };
    let open = topology.edges().filter(move |edge| topology.is_border(*edge) && !is_crease(edge));
    let faces = open.flat_map(|edge| topology.ends(edge)).flat_map(|v| topology.vertex_faces(v));
    faces.map(|face| face.index() as u32)
}
