//! Choosing μ from the normals around a control.

use nalgebra::SVector;

/// μ by Equation 9, which brings a quadratic or cubic shape close to its controls.
///
/// The equation is the reciprocal of the mean cosine between a control's normal and its
/// neighbours'. It has a pole where normals spread widely, so the mean is first clamped to
/// `[1/4, 1]`, and the result lies in `[1, 4]`.
///
/// Give unit normals that all point to the same side. With no neighbours, or a normal that is not
/// finite, the result is 1.
///
/// ```
/// use mwr_weight::{mu_from_normals, nalgebra::vector};
///
/// let (sin, cos) = 60f64.to_radians().sin_cos();
/// let mu = mu_from_normals(&vector![1.0, 0.0], [vector![cos, sin], vector![cos, -sin]]);
/// assert!((mu - 2.0).abs() < 1e-12);
/// ```
#[inline]
pub fn mu_from_normals<const D: usize>(
    normal: &SVector<f64, D>,
    neighbors: impl IntoIterator<Item = SVector<f64, D>>,
) -> f64 {
    let (sum, count) = neighbors
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), n| (sum + normal.dot(&n), count + 1.0));
    mu_from_mean_cosine(sum / count)
}

/// [`mu_from_normals`], for a caller that already has the mean cosine.
#[inline]
pub fn mu_from_mean_cosine(mean: f64) -> f64 {
    if mean.is_finite() { mean.clamp(0.25, 1.0).recip() } else { 1.0 }
}
