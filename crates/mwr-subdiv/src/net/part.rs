//! Nets made of another's faces: a neighbourhood, or the same faces cut along seams.

use mwr_mesh::{Edge, Face, Halfedge, Polygons, Topology, Vertex};

use super::{Net, Rules};
use crate::Error;

impl Net {
    /// A net on other `faces`, each half-edge of which stands for its `source` in this net, and is
    /// as sharp.
    pub(crate) fn transferred(
        &self,
        faces: &Polygons,
        rules: Rules,
        source: &dyn Fn(Halfedge) -> Halfedge,
    ) -> Result<Self, Error> {
        let (old, topology) = (&self.topology, Topology::new(faces)?);
        let sides = Vec::from_iter(topology.edges().map(|edge| source(topology.halfedge(edge))));
        let edges = || sides.iter().map(|&side| old.edge(side));
        let corner = |vertex| {
            let first = topology.outgoing(vertex).first();
            first.map_or(0.0, |&corner| self.vertex_sharpness[old.origin(source(corner))])
        };
        let corners = topology.vertices().map(corner).collect();
        let sharpness = Vec::from_iter(edges().map(|edge| self.edge_sharpness[edge]));
        let creases =
            topology.edges().filter(|edge: &Edge| sharpness[edge.index()] > 0.0).collect();

        let mut net = Self::with_sharpness(rules, topology, creases, sharpness.into(), corners);
        let halves = |&side| self.half_sharpness_from(old.edge(side), old.origin(side), 0);
        net.halves = self.halves.is_some().then(|| sides.iter().map(halves).collect());
        if !self.knot_intervals.as_slice().is_empty() {
            net.knot_intervals = edges().map(|edge| self.knot_intervals[edge]).collect();
        }
        Ok(net)
    }

    /// Some faces with `rings` of faces around them, and all their vertices, each list in order.
    pub(crate) fn surroundings(&self, faces: &[Face], rings: usize) -> (Vec<Face>, Vec<Vertex>) {
        let topology = &self.topology;
        let corners =
            |faces: &[Face]| sorted(faces.iter().flat_map(|&f| topology.face_vertices(f)));
        let (mut vertices, mut faces) = (corners(faces), sorted(faces.iter().copied()));
        for _ in 0..rings {
            let around = sorted(vertices.iter().flat_map(|&vertex| topology.vertex_faces(vertex)));
            if around.len() == faces.len() {
                break;
            }
            (vertices, faces) = (corners(&around), around);
        }
        (faces, vertices)
    }

    /// The net of some faces, which must be in order, followed by all that their surface depends
    /// on; and the vertex of this net that each of its vertices is.
    ///
    /// The cut makes a false border, too far away to change the surface of the first faces.
    pub(crate) fn neighborhood(&self, core: &[Face]) -> Result<(Self, Vec<Vertex>), Error> {
        let topology = &self.topology;
        let (around, vertices) = self.surroundings(core, self.rules.scheme.support());
        let outer = around.iter().filter(|face| core.binary_search(face).is_err());
        let faces = core.iter().chain(outer).map(|&face| topology.face_halfedges(face));
        let sizes = Vec::from_iter(faces.clone().map(|corners| corners.len() as u32));
        let corners = Vec::from_iter(faces.flatten());
        let local = |&h| vertices.partition_point(|&other| other < topology.origin(h)) as u32;
        let indices = corners.iter().map(local).collect();
        let faces = Polygons::from_sizes(vertices.len(), indices, &sizes)?;
        Ok((self.transferred(&faces, self.rules, &|h| corners[h.index()])?, vertices))
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}
