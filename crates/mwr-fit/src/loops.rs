//! Telling whether points come back to where they began.

use nalgebra::{Point, Point3};

use crate::Error;

/// The longest way back to the start that closes a loop, in the steps near the ends.
const CLOSING_STEP: f64 = 1.5;

/// Whether ordered points end at their start, or about one step before it.
pub fn is_loop<const D: usize>(points: &[Point<f64, D>]) -> bool {
    comes_back(points.len(), |a, b| (points[a] - points[b]).norm())
}

/// Whether a grid's last row leads back to its first, and whether its rows are loops.
///
/// The result suits [`SurfaceOptions::closed`](crate::SurfaceOptions#structfield.closed).
pub fn grid_loops(points: &[Point3<f64>], counts: [usize; 2]) -> Result<[bool; 2], Error> {
    let [rows, columns] = counts;
    if rows.checked_mul(columns) != Some(points.len()) {
        return Err(Error::GridSize { rows, columns, count: points.len() });
    }
    Ok([0, 1].map(|axis| {
        let point = |along: usize, beside: usize| {
            points[if axis == 0 { along * columns + beside } else { beside * columns + along }]
        };
        let apart = |a, b| (0..counts[1 - axis]).map(|k| (point(a, k) - point(b, k)).norm()).sum();
        !points.is_empty() && comes_back(counts[axis], apart)
    }))
}

fn comes_back(count: usize, distance: impl Fn(usize, usize) -> f64) -> bool {
    if count < 3 {
        return false;
    }
    let near_the_ends = (1..count).take(4).chain((1..count).rev().take(4));
    let step = near_the_ends.map(|k| distance(k - 1, k)).fold(0.0, f64::max);
    distance(0, count - 1) < CLOSING_STEP * step
}
