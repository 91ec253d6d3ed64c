//! Weakening the weights that would bend a face by more than it can take.
//!
//! A weight bends each edge at its vertex in proportion to the edge's length. On a long thin face
//! that can be many times the face's width, and the surface grows a fin or folds over. As a slope
//! limiter does, this keeps the share of each weight that passes three tests:
//!
//! | Test | The bend | May not exceed |
//! |---|---|---|
//! | Fold | Into the face, in its plane | A share of the face's width |
//! | Cushion | Out of the face's plane | A smaller share of that width |
//! | Stray | Out of the face's plane | How far classical subdivision leaves the cage anywhere |
//!
//! The first two are strict on flat regions and beside creases, and lax where the cage is curved.
//! All three are first-order predictions, which on a hard surface the [audit](super::audit) then
//! checks. Stricter constants leave less to the audit, and cost scans more of their gain. They were
//! chosen on the meshes of `cargo xtask meshes`.

use mwr_mesh::{Face, Vertex};
use mwr_weight::{Error, Weight, invert_symmetric};
use nalgebra::{Matrix3, Vector3};
use smallvec::SmallVec;

use super::facet::{Facet, is_modelled};
use super::feature::Features;
use super::smooth::Surface;
use crate::weights::geometry::Geometry;

/// The bends into a face, over its width, at which a weight starts to give way and is gone. Both
/// ends of an edge bend it, so a face folds at about a half.
const FOLD: [f64; 2] = [0.3, 0.8];

/// The greatest bend out of a face, over its width. It is what one end gives an arc of 55°.
const CUSHION: f64 = 0.06;

/// The multiples of an edge's length by which a face away from creases counts as wider, in the fold
/// and cushion tests. Scans are full of slivers that do no harm, since the faces around them bend
/// alike.
const CURVED_SLACK: [f64; 2] = [1.0, 2.0];
const FLAT_SLACK: [f64; 2] = [0.1, 0.0];

/// A vertex is tested if this share of its neighbours' heights, summed in squares, would fail as a
/// bend. Twice as much finds little more on parts, and tests several times as much of a scan.
const SCREEN: f64 = 0.04;

/// The share of an edge's length below which a width or a bend is rounding.
const ROUNDING: f64 = 1e-6;

/// The share of the way to the mean of its faces' centroids that a smooth vertex moves, roughly.
const CLASSICAL_SHIFT: f64 = 0.75;

/// A cage is a hard surface if this share of its vertices bend sharply beside a flat region, or if
/// the tests take this share of its weights. Most scans stay far below both, and nearly all
/// machine parts pass one.
const HARD_SHARE: f64 = 0.1;

/// The cosine of 2°, from which a flat region ends. A flat sheet has no such edge, even if noisy.
const BENT: f64 = 0.9994;

pub(super) struct Limiter<'a> {
    geometry: &'a Geometry<'a>,
    features: &'a Features,
    strictness: f64,
    /// About the greatest distance from the classical surface to the cage.
    classical_stray: f64,
}

impl<'a> Limiter<'a> {
    /// It leaves alone a cage that was modelled for subdivision, unless it has creases: its faces
    /// are no shape to keep to.
    pub(super) fn new(
        geometry: &'a Geometry<'a>,
        features: &'a Features,
        surface: &Surface<'_>,
    ) -> Self {
        let strictness =
            if is_modelled(geometry) { geometry.sharpest_crease.min(1.0) } else { 1.0 };
        let mut limiter = Self { geometry, features, strictness, classical_stray: 0.0 };
        if strictness == 0.0 {
            return limiter;
        }
        for vertex in geometry.net.topology.vertices() {
            let depth = surface.depth(vertex);
            if depth > limiter.classical_stray || features.at(vertex).is_some() {
                limiter.classical_stray = limiter.classical_stray.max(limiter.stray(vertex, depth));
            }
        }
        limiter
    }

    /// How far the limits apply, from 0 to 1.
    pub(super) fn strictness(&self) -> f64 {
        self.strictness
    }

    /// Whether a vertex could fail a test, given the squares of about its greatest bend and of its
    /// faces' width. Few vertices of a fine scan can, and only those are visited face by face.
    #[inline(always)]
    pub(super) fn suspects(&self, vertex: Vertex, [bend, width]: [f64; 2]) -> bool {
        let allowed = f64::min(CUSHION * CUSHION * width, (0.5 * self.classical_stray).powi(2));
        self.strictness > 0.0
            && (SCREEN * SCREEN * bend > allowed || self.features.at(vertex).is_some())
    }

    /// The share of a vertex's weight that passes the tests.
    pub(super) fn share(&self, vertex: Vertex, weights: &[Weight<3>]) -> Result<f64, Error> {
        if weights[vertex.index()] == Weight::IDENTITY {
            return Ok(1.0);
        }
        let (geometry, topology) = (self.geometry, &self.geometry.net.topology);
        let inverse_at = |vertex: Vertex| invert_symmetric(&weights[vertex.index()].matrix());
        let (point, inverse) = (geometry.point(vertex), inverse_at(vertex)?);
        let mut sides = SmallVec::<[[Side; 2]; 8]>::new();
        let mut facets = SmallVec::<[(Face, Facet); 8]>::new();
        for &halfedge in topology.outgoing(vertex) {
            let facet = Facet::new(geometry, topology.face(halfedge));
            let ends = [topology.target(halfedge), topology.origin(topology.previous(halfedge))];
            let [next, previous] = ends.map(|end| geometry.point(end) - point);
            let rise = |bend: Vector3<f64>| bend.dot(&facet.normal).abs();
            // A polygon can rise further in its middle than on its edges.
            let middle = match facet.corner_count {
                3 => 0.0,
                4 => rise(bend(&inverse, facet.centroid - point)),
                // Every corner of a large one pulls on its middle, as the ends of a chord across it do.
                _ => rise(bend(&inverse, (facet.centroid - point) * 2.0)),
            };
            let side = |chord: Vector3<f64>, winding: f64| {
                let (inward, width) = facet.across(point, chord * winding);
                let bend = bend(&inverse, chord);
                let (narrowing, rise) = (bend.dot(&inward), rise(bend).max(middle));
                Side { length: chord.norm(), width, narrowing, rise }
            };
            let mut pair = [side(next, 1.0), side(previous, -1.0)];
            // A thin triangle keeps its width if the edge beside this one bends the same way.
            for (k, side) in pair.iter_mut().enumerate() {
                if facet.corner_count == 3 && side.narrowing > FOLD[0] * side.width {
                    let [far, beside] = [k, 1 - k].map(|end| geometry.point(ends[end]));
                    let inward = facet.across(point, (far - point) * [1.0, -1.0][k]).0;
                    let relief = bend(&inverse_at(ends[1 - k])?, far - beside).dot(&inward);
                    side.narrowing -= relief.max(0.0);
                }
            }
            sides.push(pair);
            facets.push((topology.face(halfedge), facet));
        }
        // Smooth subdivision evens out the faces at a vertex, so a lone sliver is as wide as the rest.
        let add = |(a, b), side: &Side| (a + side.width * side.length, b + side.length);
        let (area, length) = sides.iter().flatten().fold((0.0, f64::MIN_POSITIVE), add);
        let mean_width = area / length;

        let mut share = 1f64;
        for (pair, (face, facet)) in sides.iter().zip(&facets) {
            let sharp = self.sharpness(*face);
            let passing = |slack: [f64; 2]| {
                let passing = pair.each_ref().map(|side| {
                    let [fold, cushion] = slack.map(|slack| {
                        let smooth = side.width.max(mean_width) + slack * side.length;
                        smooth + (side.width - smooth) * sharp
                    });
                    side.passing(fold, cushion, self.classical_stray)
                });
                passing[0].min(passing[1])
            };
            let if_flat = passing(FLAT_SLACK);
            if if_flat < share {
                let is_flat = facet.is_flat(geometry, *face);
                share = share.min(if is_flat { if_flat } else { passing(CURVED_SLACK) });
            }
        }
        Ok(share)
    }

    /// Whether the cage has creases, or many sharp edges or long faces, given each suspect's share.
    pub(super) fn is_hard_surface(&self, shares: &[(Vertex, f64)]) -> bool {
        let (geometry, topology) = (self.geometry, &self.geometry.net.topology);
        let is_beside_flat = |&vertex: &Vertex| {
            let facets = || topology.vertex_faces(vertex).map(|f| (f, Facet::new(geometry, f)));
            facets().any(|(face, flat)| {
                flat.is_flat(geometry, face)
                    && facets().any(|(_, other)| other.normal.dot(&flat.normal) < BENT)
            })
        };
        let beside_flats = || shares.iter().map(|entry| entry.0).filter(is_beside_flat).count();
        let loss: f64 = shares.iter().map(|(_, share)| 1.0 - share).sum();
        let least = HARD_SHARE * topology.vertex_count() as f64;
        let is_hard =
            || loss > least || shares.len() as f64 > least && beside_flats() as f64 > least;
        self.strictness > 0.0 && (geometry.sharpest_crease > 0.0 || is_hard())
    }

    /// How far a face touches a crease, border or corner, from 0 to 1.
    fn sharpness(&self, face: Face) -> f64 {
        let corners = self.geometry.net.topology.face_vertices(face);
        corners.filter_map(|vertex| self.features.at(vertex)).fold(0.0, |most, f| f.sharp.max(most))
    }

    /// About how far the classical surface lies from the cage at a vertex, whose neighbours lie at a
    /// mean `depth` under it.
    fn stray(&self, vertex: Vertex, depth: f64) -> f64 {
        let faces = self.geometry.net.topology.vertex_faces(vertex);
        let facets =
            SmallVec::<[_; 8]>::from_iter(faces.map(|face| Facet::new(self.geometry, face)));
        let point = self.geometry.point(vertex);
        let sum: Vector3<f64> = facets.iter().map(|facet| facet.centroid - point).sum();
        let shift = sum * (CLASSICAL_SHIFT / facets.len().max(1) as f64);
        let normals = || facets.iter().map(|facet| facet.normal).filter(|n| *n != Vector3::zeros());
        // A smooth vertex sinks under all its faces. A crease slides in one, and drags the others.
        let smooth = normals().map(|normal| normal.dot(&shift).abs()).fold(depth, f64::min);
        self.features.at(vertex).map_or(smooth, |feature| {
            let shift = feature.classical_shift();
            let sharp = normals().map(|normal| normal.dot(&shift).abs()).fold(0.0, f64::max);
            smooth + (sharp - smooth) * feature.sharp
        })
    }
}

/// The weight that bends by a share of what this one does. Bends are about linear in the inverse.
pub(super) fn weakened(weight: &Weight<3>, share: f64) -> Result<Weight<3>, Error> {
    if share == 0.0 || *weight == Weight::IDENTITY {
        return Ok(Weight::IDENTITY);
    }
    let inverse = invert_symmetric(&weight.matrix())? * share + Matrix3::identity() * (1.0 - share);
    let matrix = invert_symmetric(&inverse)?;
    Weight::general((matrix + matrix.transpose()) * 0.5)
}

/// One of a face's two edges at a vertex, and what the vertex's weight does to it.
struct Side {
    length: f64,
    width: f64,
    /// The bend into the face.
    narrowing: f64,
    /// The size of the bend out of the face's plane.
    rise: f64,
}

impl Side {
    /// The share of the weight that passes, if the face counts as this wide in the first two tests.
    fn passing(&self, fold_width: f64, cushion_width: f64, stray: f64) -> f64 {
        let noise = ROUNDING * self.length + f64::MIN_POSITIVE;
        let fold = (FOLD[1] - self.narrowing / (fold_width + noise)) / (FOLD[1] - FOLD[0]);
        // The other end of the edge bends it as far again.
        let allowed = f64::min(CUSHION * cushion_width, 0.5 * stray) + noise;
        fold.min(allowed / self.rise).clamp(0.0, 1.0)
    }
}

/// How far the weight with this inverse moves the middle of a chord from its vertex, to first order.
///
/// The curve from the vertex to a neighbour of equal weights leaves along `M⁻¹e`.
#[inline]
fn bend(inverse: &Matrix3<f64>, chord: Vector3<f64>) -> Vector3<f64> {
    let tangent = inverse * chord;
    (tangent * (chord.norm_squared() / (chord.dot(&tangent) + f64::MIN_POSITIVE)) - chord) * 0.25
}
