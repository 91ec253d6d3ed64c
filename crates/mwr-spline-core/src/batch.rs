//! Evaluating many points at once.

use mwr_threads::{LANES, Vector, prefetch};
use mwr_weight::{Lifted, project_moderate_3d};
use nalgebra::Point;

/// The controls of a cubic. Lower degrees are padded to this, so that one unrolled loop serves.
pub const WIDTH: usize = 4;

/// The points that one thread takes at a time.
pub const CHUNK: usize = 1 << 13;

/// A register's worth of points from one span, given the factors of each control.
///
/// It is the fast twin of [`project_run`](crate::ControlNet::project_run), for a net that
/// [suits it](crate::ControlNet::suits_lanes), and likewise returns whether all are finite.
#[inline(always)]
pub fn project_lanes<V: Vector, const FUSED: bool, const D: usize>(
    lifted: &[Lifted<D>; WIDTH],
    origin: &Point<f64, D>,
    factors: [V; WIDTH],
    points: &mut [Point<f64, D>; LANES],
) -> bool {
    if const { D != 3 } {
        return false;
    }
    let mut blends = [[0.0; LANES]; 9];
    for (k, blend) in blends.iter_mut().enumerate() {
        let number = |control: &Lifted<D>| match k {
            0..6 => control.matrix.as_slice()[[0, 1, 2, 4, 5, 8][k]],
            _ => control.moment.as_slice()[k - 6],
        };
        let mut sum = factors[0] * number(&lifted[0]);
        for i in 1..WIDTH {
            sum = factors[i].mul_add(number(&lifted[i]), sum);
        }
        *blend = sum.lanes();
    }
    let (origin, mut all, mut are_finite) = (origin.coords.as_slice(), [[0.0; 3]; LANES], true);
    for (lane, point) in all.iter_mut().enumerate() {
        let [x, y, z] = project_moderate_3d::<FUSED>(std::array::from_fn(|k| blends[k][lane]));
        *point = [origin[0] + x, origin[1] + y, origin[2] + z];
        are_finite &= (point[0] + point[1] + point[2]).abs() < f64::INFINITY;
    }
    for (point, coordinates) in points.iter_mut().zip(all) {
        point.coords.as_mut_slice().copy_from_slice(&coordinates);
    }
    are_finite
}

/// Starts to bring the room for a register's worth of points into the cache.
#[inline(always)]
pub fn prefetch_lanes<const D: usize>(points: *const Point<f64, D>) {
    for line in 0..D {
        prefetch(points.cast::<[f64; LANES]>().wrapping_add(line));
    }
}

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
