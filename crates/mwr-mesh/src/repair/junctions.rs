//! T-junctions: a vertex that lies on the open edge of a face which does not have it.
//!
//! ```text
//!    a ───────────── b      The face above has one side from a to b. The faces below have two.
//!    a ───── v ───── b
//! ```

use crate::normals::unit;
use crate::point_tree::PointTree;
use crate::weld::places::{GAP_TO_EDGE, widest_gap};
use crate::{Halfedge, Mesh, Topology, Vertex};

/// Two faces that leave an edge at a smaller angle than this cosine's overlap, and are not joined.
const OVERLAP: f64 = 1.0 - 1e-6;

/// A vertex that a side is to have.
pub(super) struct Cut {
    pub(super) side: Halfedge,
    /// How far along the side, from 0 to 1.
    pub(super) along: f64,
    pub(super) vertex: Vertex,
}

/// The cuts, in the order of the sides and along each.
///
/// A vertex counts only if an open side of its own runs back along the other one, so a sheet that
/// merely touches a border with its corner is left alone.
pub(super) fn find(mesh: &Mesh, topology: &Topology) -> Vec<Cut> {
    let point = |vertex: Vertex| mesh.points()[vertex.index()];
    let ends = |side| [topology.origin(side), topology.target(side)];
    let open = Vec::from_iter(topology.halfedges().filter(|&side| topology.radial(side) == side));
    // An entry is a side and one of its ends.
    let entries = (0..).zip(open.iter().flat_map(|&side| ends(side)));
    let tree = PointTree::new(entries.map(|(entry, vertex)| (point(vertex), entry)).collect());
    let normal = |side| {
        let face = mesh.faces().face(topology.face(side).index());
        unit(crate::measure::area_vector(mesh.points(), face))
    };

    let (widest, mut cuts, mut found) = (widest_gap(mesh), Vec::new(), Vec::new());
    for &side in &open {
        let [from, to] = ends(side);
        let (direction, length) = (unit(point(to) - point(from)), (point(to) - point(from)).norm());
        let (start, gap) = (point(from), widest.min(GAP_TO_EDGE * length));
        let is_rigid = mesh.move_together(from.index(), to.index());
        tree.near_segment([start, point(to)], gap, &mut |at, entry| {
            let distance = (at - start).dot(&direction);
            let room = distance.min(length - distance);
            let offset = |p: nalgebra::Point3<f64>| (p - start).cross(&direction).norm();
            if room <= gap || offset(at) > gap.min(GAP_TO_EDGE * room) {
                return;
            }
            let other = open[entry as usize / 2];
            let ([p, q], vertex) = (ends(other).map(point), ends(other)[entry as usize % 2]);
            let span = (p - q).dot(&direction);
            // A side that is longer may stray further at its far end.
            let allowed = (gap * (span / length).max(1.0)).min(GAP_TO_EDGE * span);
            if span > 0.0
                && offset(p).max(offset(q)) <= allowed
                && topology.face(other) != topology.face(side)
                && -normal(side).dot(&normal(other)) < OVERLAP
                && (!is_rigid || mesh.move_together(from.index(), vertex.index()))
            {
                found.push(Cut { side, along: distance / length, vertex });
            }
        });
        found.sort_unstable_by(|a, b| a.along.total_cmp(&b.along).then(a.vertex.cmp(&b.vertex)));
        found.dedup_by(|later, earlier| (later.along - earlier.along) * length <= gap);
        cuts.append(&mut found);
    }
    cuts
}
