//! Borders, creases and corners, and the pull of a vertex along them.
//!
//! A plane stays flat only if its normal is an eigenvector of every weight on it. A weight made of
//! a crease's own edges has that for the faces on both sides.

use std::f64::consts::FRAC_1_SQRT_2;

use mwr_mesh::Vertex;
use mwr_weight::mu_from_mean_cosine;
use nalgebra::Vector3;

use super::symmetric::{IDENTITY, Symmetric, outer};
use super::{FLATS_MU, Pull, doubt, inverse_cube, trust};
use crate::weights::geometry::{Geometry, NOISE, unit};

/// The μ of the edges with which a square outline keeps its area.
const SQUARE_MU: f64 = 9.0;
const SQUARE_SPREAD: f64 = 0.5;

/// The cosine of the turn, 30°, up to which uneven edges may be chords of one circle.
const GENTLE_TURN: f64 = 0.866;

/// The vertices of a cage that are not wholly smooth.
pub(super) struct Features {
    /// Each vertex's place in `features`, or `u32::MAX`.
    places: Vec<u32>,
    features: Vec<Feature>,
}

pub(super) struct Feature {
    /// How far the vertex is a crease or corner, from 0 to 1. Semi-sharp ones are in between.
    pub(super) sharp: f64,
    /// How far it is a corner, from 0 to `sharp`.
    pub(super) corner: f64,
    vertex: Vertex,
    /// The far ends of its two sharpest edges. The curve runs from the first to the second.
    ends: [Vertex; 2],
    /// The unit directions of the edge that arrives and the edge that leaves.
    directions: [Vector3<f64>; 2],
    lengths: [f64; 2],
    /// The variance of those directions, each counted by its length.
    spread: f64,
    tangent: Vector3<f64>,
}

impl Features {
    pub(super) fn new(geometry: &Geometry<'_>) -> Self {
        let net = geometry.net;
        let vertices = net.topology.vertices().filter(|&vertex| !net.is_smooth(vertex));
        let features = Vec::from_iter(vertices.map(|vertex| Feature::new(geometry, vertex)));
        let mut places = vec![u32::MAX; net.topology.vertex_count()];
        (0..).zip(&features).for_each(|(place, feature)| places[feature.vertex.index()] = place);

        let mut all = Self { places, features };
        let tangents = Vec::from_iter(all.features.iter().map(|feature| all.best_tangent(feature)));
        all.features.iter_mut().zip(tangents).for_each(|(feature, best)| feature.tangent = best);
        all
    }

    #[inline]
    pub(super) fn at(&self, vertex: Vertex) -> Option<&Feature> {
        self.features.get(self.places[vertex.index()] as usize)
    }

    pub(super) fn pull(&self, feature: &Feature) -> Pull {
        let Feature { tangent, spread, .. } = *feature;
        let total = feature.lengths[0] + feature.lengths[1] + f64::MIN_POSITIVE;
        let (mut own, mut shared, mut square_length) = (0.0, 0.0, 0.0);
        let (mut cosine, mut far_spread, mut flats) = (0.0, 0.0, Symmetric::ZERO);
        for side in 0..2 {
            let (along, share) = (feature.directions[side], feature.lengths[side] / total);
            let far = self.far_tangent(feature, side, |far| far.tangent);
            let height = tangent.cross(&along) * share;
            own += height.norm_squared();
            shared -= height.dot(&far.cross(&along)) * share;
            square_length += share * share;
            cosine += 0.5 * tangent.dot(&far);
            far_spread += 0.5 * self.beyond(feature, side).map_or(spread, |far| far.spread);
            flats += across(&along) * share;
        }
        let doubt = doubt(own, shared, square_length);
        let coarseness =
            (spread * far_spread.powi(2) * const { inverse_cube(SQUARE_SPREAD) }).min(1.0);
        Pull {
            across: across(&tangent),
            mu: mu_from_mean_cosine(cosine),
            belief: 1.0 - doubt,
            flats,
            flats_mu: FLATS_MU * doubt + SQUARE_MU * coarseness,
            coarseness,
        }
    }

    /// The chord between the neighbours, which keeps a long straight edge straight, unless the
    /// circles through the vertices agree with each other better, as on an uneven disc.
    fn best_tangent(&self, feature: &Feature) -> Vector3<f64> {
        let misfit = |tangent: fn(&Feature) -> Vector3<f64>| {
            let side = |side: usize| {
                let sum = tangent(feature) + self.far_tangent(feature, side, tangent);
                sum.cross(&feature.directions[side]).norm_squared()
            };
            side(0) + side(1)
        };
        let turn = feature.directions[0].dot(&feature.directions[1]);
        let gentle = ((turn - FRAC_1_SQRT_2) / (GENTLE_TURN - FRAC_1_SQRT_2)).clamp(0.0, 1.0);
        let share = gentle * trust(misfit(Feature::circle_tangent), misfit(|chord| chord.tangent));
        unit(feature.tangent.lerp(&feature.circle_tangent(), share))
    }

    /// The next vertex on one side, if the curve runs on through it.
    fn beyond(&self, feature: &Feature, side: usize) -> Option<&Feature> {
        let far = self.at(feature.ends[side])?;
        (far.corner < 1.0 && far.ends.contains(&feature.vertex)).then_some(far)
    }

    /// The `tangent` at one side's far end, turned to run as this vertex's does. Where the curve
    /// ends, it is that of the edge.
    fn far_tangent(
        &self,
        feature: &Feature,
        side: usize,
        tangent: fn(&Feature) -> Vector3<f64>,
    ) -> Vector3<f64> {
        let along = feature.directions[side];
        self.beyond(feature, side).map_or(along, |far| {
            let sign = if far.ends[side] == feature.vertex { -1.0 } else { 1.0 };
            along.lerp(&(tangent(far) * sign), far.sharp - far.corner)
        })
    }
}

impl Feature {
    fn new(geometry: &Geometry<'_>, vertex: Vertex) -> Self {
        let net = geometry.net;
        let mut sharpest = [(0.0, vertex); 3];
        for edge in net.topology.vertex_edges(vertex) {
            let entry = (net.crease_share(edge, 0), net.topology.other_end(edge, vertex));
            if entry.0 > sharpest[2].0 {
                sharpest[2] = entry;
                sharpest.sort_by(|a, b| b.0.total_cmp(&a.0));
            }
        }
        let [(_, before), (second, after), (third, _)] = sharpest;
        let corner = net.vertex_sharpness[vertex].min(1.0).max(third);

        let [a, b, c] = [before, vertex, after].map(|vertex| geometry.point(vertex));
        let (edges, chord) = ([b - a, c - b], c - a);
        let lengths = edges.map(|edge| edge.norm());
        let total = lengths[0] + lengths[1];
        let is_open = chord.norm() > NOISE * total;
        Self {
            sharp: second.max(corner),
            corner,
            vertex,
            ends: [before, after],
            directions: edges.map(unit),
            lengths,
            spread: if is_open { (1.0 - (chord.norm() / total).powi(2)).max(0.0) } else { 1.0 },
            tangent: if is_open { unit(chord) } else { Vector3::zeros() },
        }
    }

    /// Where classical subdivision takes the vertex, whose curve is then a cubic B-spline.
    pub(super) fn classical_shift(&self) -> Vector3<f64> {
        let [arriving, leaving] = [0, 1].map(|side| self.directions[side] * self.lengths[side]);
        (leaving - arriving) * ((1.0 - self.corner) / 6.0)
    }

    /// The tangent of the circle through the vertex and its two neighbours.
    fn circle_tangent(&self) -> Vector3<f64> {
        unit(self.directions[0] * self.lengths[1] + self.directions[1] * self.lengths[0])
    }
}

/// `I − ttᵀ` for a unit vector, and zero for none.
fn across(tangent: &Vector3<f64>) -> Symmetric {
    IDENTITY * tangent.norm_squared() - outer(tangent)
}
