//! The mean and the spread of the face normals at each vertex.

use nalgebra::Vector3;

use super::FLAT;
use super::shares::{Share, in_shares};
use super::symmetric::{Symmetric, norm_squared, outer, trace};
use crate::weights::geometry::{Geometry, NOISE};
use crate::work::prefetch;

/// The faces at a vertex. Each counts by its area over its number of corners, so that a large flat
/// face is not bent by the small ones beside it.
#[derive(Clone, Copy)]
pub(super) struct Fan {
    /// The direction of the mean normal, or zero.
    pub(super) normal: Vector3<f64>,
    /// The variance of the normals: 0 where flat, 1/2 on a right-angled edge, 2/3 on a cube.
    pub(super) spread: f64,
    /// The mean of `nnᵀ`.
    pub(super) planes: Symmetric,
}

pub(super) fn fans(geometry: &Geometry<'_>) -> Vec<Fan> {
    let empty = Fan { normal: Vector3::zeros(), spread: 0.0, planes: Symmetric::ZERO };
    let mut fans = vec![empty; geometry.points.len()];
    in_shares(&mut fans, |mut share| {
        let sums = share.base();
        geometry.for_each_face(
            |vertex| prefetch(sums, vertex),
            #[inline(always)]
            |face| add_face(geometry, face, &mut share),
        );
        share.all().iter_mut().for_each(Fan::average);
    });
    fans
}

#[inline(always)]
fn add_face(geometry: &Geometry<'_>, face: &[u32], share: &mut Share<'_, Fan>) {
    if face.iter().all(|&vertex| share.get(vertex).is_none()) {
        return;
    }
    let area = geometry.area_vector(face) * (face.len() as f64).recip();
    let plane = outer(&area) * (area.norm_squared() + f64::MIN_POSITIVE).sqrt().recip();
    for &vertex in face {
        if let Some(fan) = share.get(vertex) {
            fan.normal += area;
            fan.planes += plane;
        }
    }
}

impl Fan {
    /// 1 where the normals spread along one line, as on an edge, and 0 where they spread evenly.
    #[inline]
    pub(super) fn ridge(&self) -> f64 {
        let covariance = self.planes - outer(&self.normal) * (1.0 - self.spread);
        let square = self.spread * self.spread;
        ((2.0 * norm_squared(covariance) - square) / (square + FLAT * FLAT)).clamp(0.0, 1.0)
    }

    /// Turns the sums over the faces into means.
    #[inline]
    fn average(&mut self) {
        let area = trace(&self.planes);
        if area > 0.0 {
            let (scale, length) = (area.recip(), self.normal.norm());
            self.normal *= if length > NOISE * area { length.recip() } else { 0.0 };
            self.spread = (1.0 - (length * scale).powi(2)).max(0.0);
            self.planes = self.planes * scale;
        }
    }
}
