//! The faces around one edge, in turning order, and the wedges of material between them.
//!
//! ```text
//!            air
//!      ↑           ↑          Two cubes that touch, seen along an edge that they share.
//!   ───────┐ ┌───────         Each face is paired with the next across material, so the two
//!       A →│ │← B             that lie on each other go to different cubes. The same rule
//!          │ │                joins front to front and back to back in a double-sided sheet.
//! ```

use nalgebra::{Point3, Vector3};

use crate::measure::area_vector;
use crate::{Attribute, Face, Halfedge, Mesh, Topology};

/// Faces that leave an edge within this angle, in radians, lie on each other. It allows for single
/// precision, and is far below the angle of any blade.
const COINCIDENT: f64 = 1e-4;

/// How many open wedges a face is tried against, which bounds the time on any input.
const NESTED: usize = 8;

/// A face at an edge.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub(super) side: Halfedge,
    angle: f64,
    /// Whether material lies on the side of greater angles.
    opens: bool,
    /// The same for faces that lie on each other.
    layer: usize,
}

/// A mesh with each vertex at its place, so that faces which coincide do so exactly.
pub(super) struct Wedges<'a> {
    pub(super) mesh: &'a Mesh,
    pub(super) topology: &'a Topology,
    pub(super) places: &'a [u32],
    points: Vec<Point3<f64>>,
    areas: Attribute<Face, Vector3<f64>>,
}

impl<'a> Wedges<'a> {
    pub(super) fn new(mesh: &'a Mesh, topology: &'a Topology, places: &'a [u32]) -> Self {
        let points = crate::channel::pick(mesh.points(), places);
        let areas = mesh.faces().iter().map(|face| area_vector(&points, face)).collect();
        Self { mesh, topology, places, points, areas }
    }

    /// The corners at the ends of a side, the one at the lower place first.
    #[inline]
    pub(super) fn corners(&self, side: Halfedge) -> [Halfedge; 2] {
        let next = self.topology.next(side);
        if self.place(side) <= self.place(next) { [side, next] } else { [next, side] }
    }

    /// The vertices at [`corners`](Self::corners).
    #[inline]
    pub(super) fn vertices(&self, side: Halfedge) -> [usize; 2] {
        self.corners(side).map(|corner| self.topology.origin(corner).index())
    }

    #[inline]
    pub(super) fn place(&self, corner: Halfedge) -> u32 {
        self.places[self.topology.origin(corner).index()]
    }

    /// Whether the faces of two sides along one edge lie on each other.
    pub(super) fn coincide(&self, a: Halfedge, b: Halfedge) -> bool {
        let [a, b] = [a, b].map(|side| self.inwards(side));
        a.dot(&b) > 0.0 && a.cross(&b).norm() <= COINCIDENT
    }

    pub(super) fn move_together(&self, a: Halfedge, b: Halfedge) -> bool {
        let [a, b] = [a, b].map(|side| self.vertices(side));
        (0..2).all(|end| self.mesh.move_together(a[end], b[end]))
    }

    /// The sides along one edge in turning order. Those that coincide have air between them.
    pub(super) fn sort(&self, sides: &[Halfedge], leaves: &mut Vec<Leaf>) {
        let [from, to] = self.vertices(sides[0]).map(|vertex| self.points[vertex]);
        let axis = (to - from).normalize();
        // Angles wrap round at a direction that no designed face is likely to have.
        let across = axis.cross(&Vector3::ith(axis.iamin(), 1.0)).normalize();
        let x = across * 0.913_545 + axis.cross(&across) * 0.406_743;
        let y = axis.cross(&x);
        leaves.clear();
        leaves.extend(sides.iter().map(|&side| {
            let inwards = self.inwards(side);
            let angle = inwards.dot(&y).atan2(inwards.dot(&x));
            Leaf { side, angle, opens: self.corners(side)[0] != side, layer: 0 }
        }));
        leaves.sort_unstable_by(|a, b| a.angle.total_cmp(&b.angle));
        for k in 1..leaves.len() {
            let is_apart = leaves[k].angle - leaves[k - 1].angle > COINCIDENT;
            leaves[k].layer = leaves[k - 1].layer + usize::from(is_apart);
        }
        // Of bodies that overlap with faces flush, the one that comes first is innermost.
        let rank = |leaf: &Leaf| if leaf.opens { !leaf.side.0 } else { leaf.side.0 };
        leaves.sort_unstable_by_key(|leaf| (leaf.layer, leaf.opens, rank(leaf)));
    }

    /// Matches sorted leaves as brackets round a circle, and reports each pair.
    pub(super) fn pair(&self, leaves: &[Leaf], pairs: &mut Vec<[Halfedge; 2]>) {
        let (mut open, mut early) = (Vec::new(), Vec::new());
        let mut close = |open: &mut Vec<Leaf>, leaf: &Leaf| {
            let fits = |o: &Leaf| o.layer != leaf.layer && self.move_together(o.side, leaf.side);
            let depth = open.iter().rev().take(NESTED).position(fits)?;
            pairs.push([open.remove(open.len() - 1 - depth).side, leaf.side]);
            Some(())
        };
        for leaf in leaves {
            if leaf.opens {
                open.push(*leaf);
            } else if close(&mut open, leaf).is_none() {
                early.push(leaf);
            }
        }
        for leaf in early {
            close(&mut open, leaf);
        }
    }

    /// The unit direction in which a side's face leaves it, or zero.
    fn inwards(&self, side: Halfedge) -> Vector3<f64> {
        let [from, to] = [self.topology.origin(side), self.topology.target(side)];
        let along = self.points[to.index()] - self.points[from.index()];
        let unit = crate::normals::unit;
        unit(unit(self.areas[self.topology.face(side)]).cross(&along))
    }
}

/// The sides of sorted leaves that lie back to back, in pairs.
pub(super) fn back_to_back(leaves: &[Leaf]) -> impl Iterator<Item = [Halfedge; 2]> {
    let touch = |pair: &&[Leaf]| pair[0].layer == pair[1].layer && pair[0].opens != pair[1].opens;
    leaves.windows(2).filter(touch).map(|pair| [pair[0].side, pair[1].side])
}
