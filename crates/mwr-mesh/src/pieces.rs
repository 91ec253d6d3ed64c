//! The pieces of a mesh, and which of them are closed.

use crate::sets::Sets;
use crate::{Attribute, Face, Halfedge, Topology};

/// Faces that hang together by edges of two faces wound alike.
pub(crate) struct Pieces {
    /// The first face of each face's piece.
    pub(crate) roots: Attribute<Face, Face>,
    is_open: Attribute<Face, bool>,
}

impl Pieces {
    /// The pieces once the `parted` sides have left their twins and `pairs` are joined.
    pub(crate) fn new(topology: &Topology, parted: &[Halfedge], pairs: &[[Halfedge; 2]]) -> Self {
        let mut partners = Attribute::from_iter(topology.halfedges().map(|h| topology.twin(h)));
        parted.iter().for_each(|&side| partners[side] = None);
        for &[a, b] in pairs {
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
        let mut sets = Sets::new(topology.face_count());
        for (side, partner) in partners.iter().filter_map(|(side, p)| Some((side, (*p)?))) {
            sets.join(topology.face(side).0, topology.face(partner).0);
        }
        let roots = Attribute::from_iter(topology.faces().map(|face| Face(sets.root(face.0))));
        let mut is_open = Attribute::filled(topology.face_count(), false);
        for (side, _) in partners.iter().filter(|(_, partner)| partner.is_none()) {
            is_open[roots[topology.face(side)]] = true;
        }
        Self { roots, is_open }
    }

    pub(crate) fn is_closed(&self, face: Face) -> bool {
        !self.is_open[self.roots[face]]
    }
}
