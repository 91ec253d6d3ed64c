//! A face as the limiter sees it: a plane, and how wide the face is behind each edge.

use mwr_mesh::{Face, Halfedge};
use nalgebra::{Point3, Vector3};

use crate::weights::geometry::{Geometry, unit};

/// The sine, about 0.03°, within which two faces lie in one plane, as files round them.
const COPLANAR: f64 = 5e-4;

/// The share of its size by which a polygon's corners may leave its plane, for the same reason.
const PLANAR: f64 = 1e-3;

/// The share of warped polygons from which a cage counts as modelled for subdivision. Exports of
/// parts and hard-surface assets have next to none, and the modelled cages we tried over half.
const WARPED_SHARE: f64 = 0.2;

pub(super) struct Facet {
    /// A unit vector, or zero if the face has no area.
    pub(super) normal: Vector3<f64>,
    pub(super) centroid: Point3<f64>,
    pub(super) corner_count: usize,
}

impl Facet {
    #[inline]
    pub(super) fn new(geometry: &Geometry<'_>, face: Face) -> Self {
        let corners = geometry.corners(face);
        let sum: Vector3<f64> = corners.iter().map(|&v| geometry.points[v as usize].coords).sum();
        Self {
            normal: unit(geometry.area_vector(corners)),
            centroid: (sum * (corners.len() as f64).recip()).into(),
            corner_count: corners.len(),
        }
    }

    /// The unit vector in the plane that points across an edge into the face, and the face's width
    /// that way, which for a triangle is its altitude. The edge runs as the face is wound.
    #[inline]
    pub(super) fn across(&self, on_edge: Point3<f64>, edge: Vector3<f64>) -> (Vector3<f64>, f64) {
        let inward = unit(self.normal.cross(&edge));
        (inward, 3.0 * inward.dot(&(self.centroid - on_edge)).max(0.0))
    }

    /// Whether the face is part of a flat region: it has many corners, or a neighbour in its plane.
    pub(super) fn is_flat(&self, geometry: &Geometry<'_>, face: Face) -> bool {
        let topology = &geometry.net.topology;
        let is_coplanar = |twin: Halfedge| {
            let other = geometry.area_vector(geometry.corners(topology.face(twin)));
            let square = (COPLANAR * COPLANAR) * other.norm_squared();
            other.dot(&self.normal) > 0.0 && other.cross(&self.normal).norm_squared() < square
        };
        let mut twins = topology.face_halfedges(face).filter_map(|h| topology.twin(h));
        self.corner_count > 4 || twins.any(is_coplanar)
    }
}

/// Whether so many of a cage's polygons are warped that its faces cannot be the shape itself.
pub(super) fn is_modelled(geometry: &Geometry<'_>) -> bool {
    let is_warped = |face: &&[u32]| {
        let (area, first) = (geometry.area_vector(face), geometry.points[face[0] as usize]);
        let bound = PLANAR * PLANAR * area.norm_squared() * area.norm();
        face.iter().any(|&v| area.dot(&(geometry.points[v as usize] - first)).powi(2) > bound)
    };
    let allowed = (WARPED_SHARE * geometry.faces.len() as f64) as usize;
    let polygons = geometry.faces.iter().filter(|face| face.len() > 3);
    geometry.faces.uniform_size() != Some(3) && polygons.filter(is_warped).nth(allowed).is_some()
}
