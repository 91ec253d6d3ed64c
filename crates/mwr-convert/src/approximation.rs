//! Polynomial splines of a chosen degree, within a tolerance of a shape.

use mwr_curve::Curve;
use mwr_surface::Surface;

use crate::error::check_degree;
use crate::source::Source;
use crate::spline_grid::{SplineGrid, Weighted};
use crate::{
    Error, MAX_APPROXIMATION_DEGREE, MIN_RELATIVE_TOLERANCE, RationalCurve, RationalSurface,
    adaptive,
};

/// A shape that stands in for another, and how far apart they are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approximation<T> {
    /// The new shape, on the same domain.
    pub shape: T,
    /// The largest distance between the two shapes' points at the same parameters. It is the
    /// largest found on a dense grid in every span, plus an eighth for what lies between.
    pub error: f64,
}

/// A polynomial B-spline of `degree`, from 1 to [`MAX_APPROXIMATION_DEGREE`], within `tolerance`.
///
/// It passes through the curve at each of its knots. It is C² from degree 5, C¹ from degree 3 and
/// C⁰ below that, wherever the curve is as smooth, the seam of a closed one included.
///
/// ```
/// use mwr_convert::nalgebra::{self, point, vector};
/// use mwr_convert::{Control, Curve, approximate_curve};
///
/// let curve = Curve::bezier(vec![
///     Control::plain(point![0.0, 0.0])?,
///     Control::with_normal(point![1.0, 1.0], vector![0.0, 1.0], 20.0)?,
///     Control::plain(point![2.0, 0.0])?,
/// ])?;
/// let cubics = approximate_curve(&curve, 3, 1e-4)?;
/// assert!(cubics.error <= 1e-4);
/// assert!((cubics.shape.to_curve()?.point(0.3)? - curve.point(0.3)?).norm() <= cubics.error);
/// # Ok::<(), mwr_convert::Error>(())
/// ```
pub fn approximate_curve<const D: usize>(
    curve: &Curve<D>,
    degree: usize,
    tolerance: f64,
) -> Result<Approximation<RationalCurve<D>>, Error> {
    check_degree(degree, MAX_APPROXIMATION_DEGREE)?;
    let (net, error) = approximate(&Source::curve(curve), [degree, 0], tolerance)?;
    Ok(Approximation { shape: RationalCurve::from_net(net)?, error })
}

/// A polynomial B-spline surface within `tolerance`, with each direction as in
/// [`approximate_curve`].
pub fn approximate_surface<const D: usize>(
    surface: &Surface<D>,
    degree: [usize; 2],
    tolerance: f64,
) -> Result<Approximation<RationalSurface<D>>, Error> {
    degree.iter().try_for_each(|&degree| check_degree(degree, MAX_APPROXIMATION_DEGREE))?;
    let (net, error) = approximate(&Source::surface(surface), degree, tolerance)?;
    Ok(Approximation { shape: RationalSurface::from_net(net)?, error })
}

fn approximate<const D: usize>(
    source: &Source<'_, D>,
    degree: [usize; 2],
    tolerance: f64,
) -> Result<(SplineGrid<Weighted<D>>, f64), Error> {
    let (origin, size) = (source.frame.origin.coords, source.frame.size);
    // What moving the result back from the origin, and evaluating it, may add.
    let rounding = 16.0 * f64::EPSILON * (origin.amax() + size);
    let least = (MIN_RELATIVE_TOLERANCE * size).max(2.0 * rounding).max(f64::MIN_POSITIVE);
    if !(least..f64::INFINITY).contains(&tolerance) {
        return Err(Error::Tolerance { tolerance, least });
    }
    // A narrow pole could lie between samples, but not between the exact weights.
    if !source.is_definite() {
        source.exact(0)?;
    }
    let (mut net, error) = adaptive::approximate(&source.lifted(), degree, tolerance - rounding)
        .map_err(|error| match error {
            Error::Unreached { error, .. } => Error::Unreached { tolerance, error },
            error => error,
        })?;
    net.controls.iter_mut().for_each(|control| control.point += origin);
    Ok((net, (error + rounding).min(tolerance)))
}
