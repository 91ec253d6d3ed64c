//! Evaluating many points at once.

use nalgebra::Point;

/// The controls of a cubic. Lower degrees are padded to this, so that one unrolled loop serves.
pub const WIDTH: usize = 4;

/// The points that one thread takes at a time.
pub const CHUNK: usize = 1 << 13;

/// Replaces each point that the kernel could not make with the `plain` one of its parameter.
#[cold]
pub fn mend<E, const D: usize>(
    parameters: &[f64],
    points: &mut [Point<f64, D>],
    plain: impl Fn(f64) -> Result<Point<f64, D>, E>,
) -> Result<(), E> {
    for (&t, point) in parameters.iter().zip(points) {
        if !point.iter().all(|x| x.is_finite()) {
            *point = plain(t)?;
        }
    }
    Ok(())
}
