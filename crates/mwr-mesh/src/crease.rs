//! Sharp edges and vertices.

use crate::folds::angle_between;
use crate::normals::unit;
use crate::{Attribute, Edge, Halfedge, Mesh, Topology, Vertex};

/// Angles that differ by less than this, in radians, were equal before a file rounded them: 0.1°.
const ALIKE: f64 = 1.75e-3;

/// How many such steps a threshold may rise. More are a continuum, as on a scan, with no gap to find.
const STEPS: f64 = 10.0;

/// The sharpness from which a crease or corner never softens, as in OpenSubdiv.
pub const INFINITELY_SHARP: f64 = 10.0;

/// An edge that stays sharp for `sharpness` levels of subdivision.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Crease {
    /// The ends of the edge, in either order.
    pub vertices: [u32; 2],
    /// From 0, smooth, to [`INFINITELY_SHARP`].
    pub sharpness: f64,
}

/// A vertex that stays in place for `sharpness` levels of subdivision.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Corner {
    /// The vertex.
    pub vertex: u32,
    /// From 0, smooth, to [`INFINITELY_SHARP`].
    pub sharpness: f64,
}

impl Mesh {
    /// An infinitely sharp crease for each edge whose two faces' normals differ by more than
    /// `angle`, in radians. Faces with no area make none.
    pub fn creases_above(&self, angle: f64) -> Result<Vec<Crease>, crate::Error> {
        let topology = Topology::new(self.faces())?;
        let sharp = self.turns(&topology).filter(|&(_, turn)| turn > angle);
        Ok(sharp.map(|(edge, _)| crease(&topology, edge)).collect())
    }

    /// Creases as [`creases_above`](Self::creases_above) finds them, and a corner wherever a line of
    /// them turns by more than the same angle. With `borders`, a border counts as such a line.
    ///
    /// An edge in a plane becomes a crease too if it joins two corners and its faces form a concave
    /// shape, as at the mitre of a rim. Subdivision would else draw it out of that shape.
    ///
    /// Angles that equal `angle` but for rounding are all taken as not above it, so the sides of a
    /// regular prism are treated alike. Nothing is found unless `topology` is that of this mesh.
    pub fn features_above(
        &self,
        topology: &Topology,
        angle: f64,
        borders: bool,
    ) -> (Vec<Crease>, Vec<Corner>) {
        if topology.polygons() != self.faces() {
            return Default::default();
        }
        let mut edges = above(self.turns(topology).collect(), angle);
        let mut is_sharp = Attribute::from_iter(topology.edges().map(|edge| {
            topology.twin(topology.halfedge(edge)).is_none()
                && (borders || !topology.is_border(edge))
        }));
        edges.iter().for_each(|&edge| is_sharp[edge] = true);
        let turn = |vertex: Vertex| {
            let mut sharp = topology.vertex_edges(vertex).filter(|&edge| is_sharp[edge]);
            let (Some(a), Some(b), None) = (sharp.next(), sharp.next(), sharp.next()) else {
                return None;
            };
            let point = |vertex: Vertex| self.points()[vertex.index()];
            let [a, b] = [a, b].map(|edge| point(topology.other_end(edge, vertex)) - point(vertex));
            Some((vertex, angle_between(&unit(-a), &unit(b))))
        };
        let corners = above(topology.vertices().filter_map(turn).collect(), angle);
        let is_corner = |vertex: Vertex| {
            corners.binary_search(&vertex).is_ok()
                || topology.vertex_edges(vertex).filter(|&edge| is_sharp[edge]).count() > 2
        };
        let flat = self.turns(topology).filter(|&(edge, turn)| turn < ALIKE && !is_sharp[edge]);
        let pinned =
            flat.map(|entry| entry.0).filter(|&e| topology.ends(e).into_iter().all(is_corner));
        edges.extend(pinned.filter(|&edge| self.is_concave_at(topology, edge)));
        let corners = corners
            .into_iter()
            .map(|vertex| Corner { vertex: vertex.0, sharpness: INFINITELY_SHARP });
        (edges.into_iter().map(|edge| crease(topology, edge)).collect(), corners.collect())
    }

    /// Whether the corners of an edge's two faces make more than a half turn at either end of it.
    fn is_concave_at(&self, topology: &Topology, edge: Edge) -> bool {
        let angle = |side: Halfedge| {
            let ends = [topology.target(side), topology.origin(topology.previous(side))];
            let point = |vertex: Vertex| self.points()[vertex.index()];
            let [a, b] = ends.map(|end| unit(point(end) - point(topology.origin(side))));
            angle_between(&a, &b)
        };
        let side = topology.halfedge(edge);
        topology.twin(side).is_some_and(|twin| {
            let ends = [[side, topology.next(twin)], [twin, topology.next(side)]];
            ends.into_iter().any(|[a, b]| angle(a) + angle(b) > std::f64::consts::PI + ALIKE)
        })
    }
}

fn crease(topology: &Topology, edge: Edge) -> Crease {
    Crease { vertices: topology.ends(edge).map(|vertex| vertex.0), sharpness: INFINITELY_SHARP }
}

/// The elements whose angles are above the first gap that there is from `threshold` on.
fn above<T>(angles: Vec<(T, f64)>, threshold: f64) -> Vec<T> {
    let window = threshold - ALIKE..threshold + STEPS * ALIKE;
    let mut near = Vec::from_iter(angles.iter().map(|a| a.1).filter(|a| window.contains(a)));
    near.sort_unstable_by(f64::total_cmp);
    let last = near.into_iter().fold(threshold, |t, a| if a <= t + ALIKE { t.max(a) } else { t });
    let threshold = if last + ALIKE < window.end { last } else { threshold + ALIKE };
    angles.into_iter().filter(|a| a.1 > threshold).map(|a| a.0).collect()
}
