//! The pull of a vertex inside a smooth part of the surface.

use mwr_mesh::Vertex;
use mwr_weight::mu_from_mean_cosine;
use nalgebra::Vector3;

use super::fan::Fan;
use super::feature::Features;
use super::shares::in_shares;
use super::stored::{self, Normal};
use super::symmetric::outer;
use super::{FLAT, FLATS_MU, Pull, doubt, inverse_cube};
use crate::weights::geometry::{Geometry, unit};
use crate::work::prefetch;

/// Averaging faces blurs a normal. This share of its difference from its neighbours' is added back
/// where it holds all the spread nearby, and half as much where they spread alike.
const SHARPENING: f64 = 0.75;

/// The μ of the planes with which a cube keeps its volume under Catmull-Clark.
const CUBE_MU: f64 = 16.0 / 3.0;
const CUBE_SPREAD: f64 = 2.0 / 3.0;

/// What each vertex knows of its neighbours.
pub(super) struct Surface<'a> {
    geometry: &'a Geometry<'a>,
    rings: Vec<Ring>,
    stored: Option<Vec<Normal>>,
}

/// Sums over a vertex's neighbours.
#[derive(Clone, Copy, Default)]
struct Ring {
    normal: Vector3<f64>,
    spread: f64,
    square_length: f64,
    /// The square of twice the area of the face on the way to a neighbour.
    square_area: f64,
    /// A neighbour's height over the vertex's tangent plane.
    height: f64,
    square_height: f64,
    /// That height times the vertex's over the neighbour's tangent plane.
    shared_height: f64,
}

/// One end of an edge.
#[derive(Clone, Copy)]
struct End {
    normal: Vector3<f64>,
    spread: f64,
}

impl<'a> Surface<'a> {
    /// This goes face by face, since walking round each vertex waits on memory far longer.
    pub(super) fn new(geometry: &'a Geometry<'a>, features: &Features, fans: &[Fan]) -> Self {
        let stored = stored::normals(geometry, fans);
        let end = |vertex: Vertex| {
            let fan = &fans[vertex.index()];
            let normal = stored.as_ref().map_or(fan.normal, |all| all[vertex.index()].direction);
            End { normal, spread: fan.spread }
        };
        let mut rings = vec![Ring::default(); fans.len()];
        in_shares(&mut rings, |mut share| {
            let sums = share.base();
            geometry.for_each_face(
                |vertex| {
                    prefetch(sums, vertex);
                    prefetch(fans.as_ptr(), vertex);
                },
                #[inline(always)]
                |face| {
                    // A large polygon bends by more than its edges show, so it counts as having no width.
                    let square_area = match face.len() {
                        ..=4 => geometry.area_vector(face).norm_squared(),
                        _ => f64::NEG_INFINITY,
                    };
                    let mut last = face[face.len() - 1];
                    for &next in face {
                        let [from, to] = [last, next].map(|vertex| Vertex::new(vertex as usize));
                        if let Some(ring) = share.get(last) {
                            let edge = geometry.point(to) - geometry.point(from);
                            let (near, mut far) = (end(from), end(to));
                            if let Some(feature) = features.at(to) {
                                far = far.beside_feature(near, edge, feature.sharp);
                            }
                            ring.add(near, far, edge);
                            ring.square_area += square_area;
                        }
                        last = next;
                    }
                },
            );
        });
        Self { geometry, rings, stored }
    }

    /// How far a vertex's neighbours lie to one side of its tangent plane, on average.
    #[inline]
    pub(super) fn depth(&self, vertex: Vertex) -> f64 {
        self.rings[vertex.index()].height.abs() * self.neighbor_share(vertex)
    }

    /// The squares of about the greatest height of a neighbour over any plane that a vertex pulls
    /// towards, and of about the width of its faces.
    #[inline(always)]
    pub(super) fn extent(&self, vertex: Vertex, fan: &Fan, pull: &Pull) -> [f64; 2] {
        let ring = &self.rings[vertex.index()];
        let over_flats = pull.flats_mu.min(1.0).powi(2) * fan.spread * ring.square_length;
        [
            ring.square_height + over_flats,
            ring.square_area.max(0.0) / (ring.square_length + f64::MIN_POSITIVE),
        ]
    }

    #[inline(always)]
    fn neighbor_share(&self, vertex: Vertex) -> f64 {
        (self.geometry.net.topology.outgoing(vertex).len().max(1) as f64).recip()
    }

    #[inline(always)]
    pub(super) fn pull(&self, vertex: Vertex, fan: &Fan) -> Pull {
        let computed = Normal { direction: fan.normal, stored: 0.0 };
        let Normal { direction: normal, stored } =
            self.stored.as_ref().map_or(computed, |all| all[vertex.index()]);
        let ring = &self.rings[vertex.index()];
        let share = self.neighbor_share(vertex);
        let (far_normal, far_spread) = (ring.normal * share, ring.spread * share);

        let doubt = doubt(ring.square_height, ring.shared_height, ring.square_length);
        // At a tip all neighbours lie equally far below, and the surface shrinks most.
        let tip = share * ring.height * ring.height / (ring.square_height + f64::MIN_POSITIVE);
        // Sharp turns one after another agree as arcs do, but a box is no sample of a sphere.
        let coarseness =
            (fan.spread * far_spread.powi(2) * const { inverse_cube(CUBE_SPREAD) }).min(1.0);

        let blur = (1.0 - stored) * fan.spread / (fan.spread + far_spread + FLAT);
        let sharpened =
            normal + (normal - far_normal) * (SHARPENING * blur * normal.norm_squared());
        Pull {
            across: outer(&sharpened) * (sharpened.norm_squared() + f64::MIN_POSITIVE).recip(),
            mu: mu_from_mean_cosine(normal.dot(&far_normal)),
            belief: 1.0 - doubt * (1.0 - tip).max(0.0),
            flats: fan.planes,
            flats_mu: FLATS_MU * doubt * fan.ridge() + CUBE_MU * coarseness,
            coarseness,
        }
    }
}

impl Ring {
    #[inline(always)]
    fn add(&mut self, near: End, far: End, edge: Vector3<f64>) {
        let height = near.normal.dot(&edge);
        self.normal += far.normal;
        self.spread += far.spread;
        self.square_length += edge.norm_squared();
        self.height += height;
        self.square_height += height * height;
        self.shared_height -= height * far.normal.dot(&edge);
    }
}

impl End {
    /// A feature has no normal for one side of it, so it takes that of an arc from the `near` end.
    #[inline(always)]
    fn beside_feature(self, near: Self, edge: Vector3<f64>, sharp: f64) -> Self {
        let along = unit(edge);
        let mirrored = near.normal - along * (2.0 * along.dot(&near.normal));
        Self {
            normal: self.normal + (mirrored - self.normal) * sharp,
            spread: self.spread + (near.spread - self.spread) * sharp,
        }
    }
}
