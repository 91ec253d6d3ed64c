//! The tangents of an organic piece: a scan, or a sculpted or decimated model.
//!
//! The edges around each sector are laid flat, and a linear map takes each to its curve's
//! derivative, so that the curves meet in one plane and in their proper order even where a sliver
//! is upside down. On an edge with the chord `d`, and the derivative `d′` at its far end, the map
//! aims at `d + ρ(d − d′)`. A natural spline has ρ = 1/2.
//!
//! Such a mesh has long edges where the shape is flat, and detail that its triangles do not show.
//! So edges are laid at the root of their lengths, as in a centripetal spline, and the constants
//! are those that came closest to the originals of decimated scans.

use std::f64::consts::{PI, TAU};

use mwr_mesh::{Attribute, Halfedge};
use nalgebra::{Matrix2, Matrix3x2, Vector2};
use smallvec::SmallVec;

use super::Shape;
use super::sectors::Sectors;
use crate::coarse::{Vector, face, next, previous, reject, unit};

/// ρ along the normal, where one bend says little of the next, and in the tangent plane.
const MIRROR: [f64; 2] = [0.2, 0.6];

/// The sweeps of Gauss-Seidel, after which the result moves by under 1%.
const SWEEPS: usize = 4;

/// Natural shapes are swellings that meet in tight valleys. A handle that climbs out of one at the
/// angle φ is shortened by `exp(−VALLEY sin² φ)`, towards the share `SHORTEST`.
const VALLEY: f64 = 5.0;
const SHORTEST: f64 = 0.4;

/// The widest that a sector beside a crease is laid, so that its two ends stay apart.
const WIDEST_OPEN: f64 = 1.5 * PI;

/// An edge as a corner at one of its ends sees it.
#[derive(Clone, Copy, Default)]
struct Spoke {
    flat: Vector2<f64>,
    /// What its derivative is multiplied by in the least-squares map.
    share: Vector2<f64>,
}

/// For each corner: its own half-edge, and the one that arrives there, reversed.
type Spokes = Attribute<Halfedge, [Spoke; 2]>;

impl Shape<'_> {
    /// Sets the normals that no true face has given, and returns the handle with which each
    /// half-edge leaves its corner. With no organic piece there are none.
    pub(super) fn solve_network(&self, sectors: &mut Sectors) -> Attribute<Halfedge, Vector> {
        let (coarse, topology) = (self.coarse, &self.coarse.topology);
        let is_organic = |&sector: &usize| self.is_organic(face(sectors.fan(sector)[0]));
        let organic: Vec<_> = (0..sectors.normals.len()).filter(is_organic).collect();
        if organic.is_empty() {
            return Vec::new().into();
        }
        let mut spokes = Spokes::filled(topology.halfedge_count(), Default::default());
        organic.iter().for_each(|&sector| self.lay_flat(sectors.fan(sector), &mut spokes));

        let mut maps = vec![Matrix3x2::zeros(); sectors.normals.len()];
        for [across, along] in [[0.0; 2]].into_iter().chain([MIRROR; SWEEPS]) {
            for &sector in &organic {
                let (mut map, normal) = (Matrix3x2::zeros(), sectors.normals[sector]);
                for &corner in sectors.fan(sector) {
                    let back = previous(corner);
                    let edges = [(coarse.chord(corner), next(corner)), (-coarse.chord(back), back)];
                    for (k, (chord, far)) in edges.into_iter().enumerate() {
                        let miss = chord
                            + maps[sectors.of[far.index()] as usize] * spokes[far][1 - k].flat;
                        let aim =
                            chord + miss * along + normal * (normal.dot(&miss) * (across - along));
                        map += aim * spokes[corner][k].share.transpose();
                    }
                }
                let own = unit(map.column(0).cross(&map.column(1)));
                if sectors.is_exact[sector] {
                    map -= normal * (normal.transpose() * map);
                } else if own != Vector::zeros() {
                    sectors.normals[sector] = own;
                }
                maps[sector] = map;
            }
        }
        let handle = |side: Halfedge| {
            let sector = sectors.of[side.index()] as usize;
            let normal = sectors.normals[sector];
            let climb = normal.dot(&unit(coarse.chord(side))).max(0.0);
            let share = SHORTEST + (1.0 - SHORTEST) * (-VALLEY * climb * climb).exp();
            reject(maps[sector] * spokes[side][0].flat, &normal) * (share / 3.0)
        };
        topology.halfedges().map(handle).collect()
    }

    fn lay_flat(&self, fan: &[Halfedge], spokes: &mut Spokes) {
        let length = |side| self.coarse.chord(side).norm().max(self.coarse.noise).sqrt();
        let corners = fan.iter().map(|&corner| {
            let [a, b, c] = [corner, previous(corner), next(corner)].map(length);
            ([a, b], ((a * a + b * b - c * c) / (2.0 * a * b)).clamp(-1.0, 1.0).acos())
        });
        let corners: SmallVec<[_; 12]> = corners.collect();
        let total = corners.iter().map(|corner| corner.1).sum::<f64>().max(f64::EPSILON);
        let is_open = self.is_sharp[self.coarse.topology.edge(fan[0])];
        let scale = if is_open { (WIDEST_OPEN / total).min(1.0) } else { TAU / total };

        let (mut turned, mut directions, mut matrix) = (0.0, [Vector2::x(); 2], Matrix2::zeros());
        for (&corner, (lengths, angle)) in fan.iter().zip(corners) {
            turned += angle * scale;
            let (sin, cos) = f64::sin_cos(turned);
            directions = [directions[1], Vector2::new(cos, sin)];
            // Edges that crowd together share one vote.
            let width = directions[0].perp(&directions[1]).abs().max(1e-3);
            spokes[corner] = [0, 1].map(|k| {
                let (flat, length) = (directions[k] * lengths[k], lengths[k]);
                let share = flat * (width / (length * length * length.sqrt()));
                matrix += share * flat.transpose();
                Spoke { flat, share }
            });
        }
        // A sector with no area has no tangent plane, and its handles are zero.
        let inverse = mwr_weight::invert_symmetric(&matrix).unwrap_or_default();
        fan.iter().for_each(|&corner| {
            spokes[corner].iter_mut().for_each(|s| s.share = inverse * s.share)
        });
    }
}
