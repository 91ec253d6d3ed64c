//! The local search for a closest point. [`Cache::closest`](crate::Cache::closest) is the global one.

use nalgebra::{Point, SVector};

/// Newton's method needs a handful of steps. These bounds only end a search that is not converging.
const MAX_STEPS: usize = 50;
const MAX_HALVINGS: usize = 20;

/// A point of a surface with its derivatives. For a curve, those by the second parameter are zero.
pub struct Jet<const D: usize> {
    /// The point.
    pub point: Point<f64, D>,
    /// By `u` and by `v`.
    pub first: [SVector<f64, D>; 2],
    /// By `uu`, `uv` and `vv`.
    pub second: [SVector<f64, D>; 3],
}

/// The parameters of a minimum of the distance within a cell, by projected Newton steps that never
/// go uphill. The cell is an interval of each parameter; a curve's second has no length.
pub fn descend<E, const D: usize>(
    cell: [[f64; 2]; 2],
    start: [f64; 2],
    query: &Point<f64, D>,
    jet: impl Fn([f64; 2]) -> Result<Jet<D>, E>,
) -> Result<[f64; 2], E> {
    // The very end may belong to the next span, whose derivatives differ at a crease.
    let bounds = cell.map(|[low, high]| [low, high.next_down().max(low)]);
    let inside = |t: [f64; 2]| [0, 1].map(|k| t[k].clamp(bounds[k][0], bounds[k][1]));
    let mut t = inside(start);
    let mut at = jet(t)?;
    'newton: for _ in 0..MAX_STEPS {
        let distance = (at.point - query).norm();
        let rounding = 4.0 * f64::EPSILON * (distance + query.coords.amax());
        let mut step = newton_step(&at, query, t, bounds);
        for _ in 0..MAX_HALVINGS {
            let next = inside([t[0] + step[0], t[1] + step[1]]);
            let least =
                |k: usize| 1e-14 * (bounds[k][1] - bounds[k][0]) + f64::EPSILON * t[k].abs();
            if !(0..2).any(|k| (next[k] - t[k]).abs() > least(k)) {
                break;
            }
            let there = jet(next)?;
            let gain = distance - (there.point - query).norm();
            if gain >= -rounding {
                (t, at) = (next, there);
                if gain > rounding {
                    continue 'newton;
                }
                break;
            }
            step = step.map(|x| x / 2.0);
        }
        break;
    }
    Ok([0, 1].map(|k| if t[k] == bounds[k][1] { cell[k][1] } else { t[k] }))
}

/// A finite step downhill, no longer than the cell, that leaves alone a parameter held by a bound.
fn newton_step<const D: usize>(
    at: &Jet<D>,
    query: &Point<f64, D>,
    t: [f64; 2],
    bounds: [[f64; 2]; 2],
) -> [f64; 2] {
    // In units of the cell, both parameters weigh the same.
    let [w, h] = bounds.map(|[low, high]| high - low);
    let (offset, du, dv) = (at.point - query, at.first[0] * w, at.first[1] * h);
    let slope = [offset.dot(&du), offset.dot(&dv)];
    let a = du.dot(&du) + offset.dot(&at.second[0]) * w * w;
    let b = du.dot(&dv) + offset.dot(&at.second[1]) * w * h;
    let c = dv.dot(&dv) + offset.dot(&at.second[2]) * h * h;
    let blocked = |k: usize, step: f64| t[k] == bounds[k][usize::from(step > 0.0)];
    let alone = |k: usize| {
        let step = -slope[k] / [a, c][k].max(slope[k].abs());
        if blocked(k, step) || !step.is_finite() { 0.0 } else { step }
    };
    // Where the distance is not convex, shift the Hessian until it is.
    let least = a.midpoint(c) - ((a - c) / 2.0).hypot(b);
    let shift = if least > 0.0 { 0.0 } else { 1e-12 * (a.abs() + c.abs()) - 1.01 * least };
    let (a, c) = (a + shift, c + shift);
    let both =
        [b * slope[1] - c * slope[0], b * slope[0] - a * slope[1]].map(|x| x / (a * c - b * b));
    let [x, y] = match [0, 1].map(|k| blocked(k, both[k]) || !both[k].is_finite()) {
        [false, false] => both.map(|x| x / both[0].abs().max(both[1].abs()).max(1.0)),
        [true, false] if alone(1) != 0.0 => [0.0, alone(1)],
        [false, true] if alone(0) != 0.0 => [alone(0), 0.0],
        _ => [alone(0), alone(1)],
    };
    [x * w, y * h]
}

/// The distance from a point to a straight segment, which may have no length.
#[inline]
pub fn segment_distance<const D: usize>(
    point: &Point<f64, D>,
    start: &Point<f64, D>,
    end: &Point<f64, D>,
) -> f64 {
    let (chord, offset) = (end - start, point - start);
    let along = offset.dot(&chord) / chord.norm_squared();
    if along > 0.0 { (offset - chord * along.min(1.0)).norm() } else { offset.norm() }
}
