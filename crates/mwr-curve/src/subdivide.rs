//! Matrix weighted subdivision of polygons.

use mwr_basis::Refinement;

use mwr_spline_core::between;

use crate::{BasisError, Control, Curve, Error, MAX_CONTROLS};

/// Chaikin's corner cutting, `levels` times: [`lane_riesenfeld`] of degree 2.
pub fn chaikin<const D: usize>(
    polygon: &[Control<D>],
    closed: bool,
    levels: usize,
) -> Result<Vec<Control<D>>, Error> {
    lane_riesenfeld(polygon, 2, closed, levels)
}

/// Lane-Riesenfeld subdivision of any degree, `levels` times, on the lifted controls (Equation 13).
///
/// A closed polygon doubles with each level, starts beside its first control, and converges to
/// [`Curve::closed`]. An open one keeps its ends and converges to [`Curve::uniform`], so the
/// `degree − 1` controls next to each end follow that curve's own rule.
///
/// Doubling the controls and averaging them `degree` times is the same as halving every span of
/// the curve. This does all levels in one such step.
///
/// ```
/// use mwr_curve::nalgebra::{self, point};
/// use mwr_curve::{Control, chaikin};
///
/// let corners = [point![0.0, 0.0], point![4.0, 0.0], point![4.0, 4.0], point![0.0, 4.0]];
/// let square = corners.map(Control::plain).into_iter().collect::<Result<Vec<_>, _>>()?;
/// let octagon = chaikin(&square, true, 1)?;
/// assert_eq!([octagon[0].point(), octagon[1].point()], [point![1.0, 0.0], point![3.0, 0.0]]);
/// # Ok::<(), mwr_curve::Error>(())
/// ```
pub fn lane_riesenfeld<const D: usize>(
    polygon: &[Control<D>],
    degree: usize,
    closed: bool,
    levels: usize,
) -> Result<Vec<Control<D>>, Error> {
    let curve = if closed { Curve::closed } else { Curve::uniform }(degree, polygon.to_vec())?;
    let (breaks, parts) = (curve.knots().breaks(), 2usize.saturating_pow(levels.min(64) as u32));
    let count = (breaks.len() - 1).saturating_mul(parts);
    if count > MAX_CONTROLS {
        return Err(BasisError::TooManyControls { count }.into());
    }
    let new = breaks.windows(2).flat_map(|s| (1..parts).map(|i| between([s[0], s[1]], i, parts)));
    let mut controls =
        curve.blended(&Refinement::insert(curve.knots(), &new.collect::<Vec<_>>())?)?;
    if closed {
        controls.rotate_right((degree - 1) * (parts - 1) / 2 % count);
    }
    Ok(controls)
}
