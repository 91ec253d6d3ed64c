//! How noisy points are, and local means that take the noise out.

use nalgebra::{Point, SVector};

use super::Trace;
use crate::basis::{across, unit};

/// The most places at which noise is measured.
const SAMPLES: usize = 301;

/// The fewest points in which noise can be told from shape.
const FEWEST: usize = 24;

/// A residual that grows by less than this when the stride doubles is noise.
const GROWTH: f64 = 2.5;

/// The median residual of Gaussian noise on even spacing, in standard deviations.
const MEDIAN_RESIDUAL: f64 = 0.94;

/// The most points on each side that a mean reads, so that its time is bounded.
const MEAN_TERMS: isize = 24;

/// The standard deviation of ordered points across their curve, or zero if their shape hides it.
pub(crate) fn noise<const D: usize>(points: &[Point<f64, D>]) -> f64 {
    if points.len() < FEWEST {
        return 0.0;
    }
    // At twice the stride, noise is the same, while the part due to shape is up to 16 times larger.
    let (near, far) = (median_residual(points, 1), median_residual(points, 2));
    if far < GROWTH * near { near / MEDIAN_RESIDUAL } else { 0.0 }
}

/// The point at `index` on the least-squares parabola through those within `reach` of it.
#[inline]
pub(super) fn mean<const D: usize>(
    trace: &Trace<'_, D>,
    index: isize,
    reach: isize,
) -> Point<f64, D> {
    let center = trace.point(index);
    if reach < 2 {
        return center;
    }
    let [before, after] = trace.room(index);
    let reach = reach.min(before).min(after);
    let (m, stride) = (reach.min(MEAN_TERMS), (reach / MEAN_TERMS).max(1));
    // The weights of Savitzky and Golay.
    let weight = |k: isize| (3 * (3 * m * m + 3 * m - 1) - 15 * k * k) as f64;
    let terms = (-m..=m).map(|k| (trace.point(index + k * stride) - center) * weight(k));
    center + terms.sum::<SVector<f64, D>>() / ((4 * m * m - 1) * (2 * m + 3)) as f64
}

/// The median distance from a point to the cubic through four neighbours `stride` apart.
fn median_residual<const D: usize>(points: &[Point<f64, D>], stride: usize) -> f64 {
    let room = points.len() - 4 * stride;
    let count = room.min(SAMPLES);
    let residual = |start: usize| {
        let p: [_; 5] = std::array::from_fn(|k| points[start + k * stride]);
        let mut s = [0.0; 5];
        (1..5).for_each(|k| s[k] = s[k - 1] + (p[k] - p[k - 1]).norm());
        let others = [0, 1, 3, 4];
        let lagrange = |k: usize| {
            let factors =
                others.iter().filter(|&&j| j != k).map(|&j| (s[2] - s[j]) / (s[k] - s[j]));
            (p[k] - p[2]) * factors.product::<f64>()
        };
        across(others.into_iter().map(lagrange).sum(), &unit(p[4] - p[0])).norm()
    };
    let residuals = (0..count).map(|k| residual(k * room / count));
    let mut residuals: Vec<f64> = residuals.map(|r| if r.is_finite() { r } else { 0.0 }).collect();
    *residuals.select_nth_unstable_by(count / 2, f64::total_cmp).1
}
