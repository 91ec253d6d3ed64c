//! Fairing a grid by resampling its surface at the knots.

use mwr_weight::{Lifted, mu_from_normals, solve_symmetric};
use nalgebra::Vector3;

use super::builder::lift;
use super::grid::Grid;
use crate::Error;
use crate::basis::unit;

/// How often the normals are averaged along each axis in a round. Normals that follow a ripple keep
/// it.
const SMOOTHING_PASSES: usize = 4;

/// A point's two nearest others along one axis, with their signed distances.
type Pair = [(usize, f64); 2];

/// The grid after one round, without normals. Points move only along their normals, a border is
/// blended only along itself, and corners stay.
pub(super) fn resampled(grid: &Grid) -> Result<Grid, Error> {
    let normals = smooth_normals(grid);
    let mu = |i: usize| mu_from_normals(&normals[i], grid.neighbors(i).map(|k| normals[k]));
    let mus: Vec<f64> = (0..normals.len()).map(mu).collect();
    let mask = |axis: usize, along: usize| match sides(grid, axis, along) {
        Some([before, after]) => [(before, 1.0), (along, 4.0), (after, 1.0)],
        None => [(along, 0.0), (along, 1.0), (along, 0.0)],
    };
    let resample = |index: usize| {
        let (point, normal) = (grid.points[index], normals[index]);
        let (mut blend, mut tilt, mut total) = (Lifted::default(), Vector3::zeros(), 0.0);
        for (row, a) in mask(0, index / grid.counts[1]) {
            for (column, b) in mask(1, index % grid.counts[1]) {
                let k = grid.index(0, row, column);
                blend += lift(grid.points[k] - point, &normals[k], mus[k]) * (a * b);
                (tilt, total) = (tilt + normals[k] * (a * b), total + a * b);
            }
        }
        // The sample has slid along the surface. The chord back is square to the mean of the
        // normals.
        let mean = unit(normal + tilt / total);
        let offset = solve_symmetric(&blend.matrix, &blend.moment).map_err(Error::blend)?;
        Ok(point + normal * (offset.dot(&mean) / normal.dot(&mean).max(0.5)))
    };
    let points = (0..normals.len()).map(resample).collect::<Result<_, Error>>()?;
    Ok(Grid { points, normals: Vec::new(), ..*grid })
}

/// The lines on both sides of one, unless it is a border.
fn sides(grid: &Grid, axis: usize, along: usize) -> Option<[usize; 2]> {
    Some([grid.step(axis, along, -1)?, grid.step(axis, along, 1)?])
}

/// Normals from the nearest points, averaged with their neighbours by distance.
fn smooth_normals(grid: &Grid) -> Vec<Vector3<f64>> {
    let position = |index: usize| [index / grid.counts[1], index % grid.counts[1]];
    let around = |index: usize, axis: usize| {
        let (along, beside) = (position(index)[axis], position(index)[1 - axis]);
        let steps = match sides(grid, axis, along) {
            Some(_) => [-1, 1],
            None if along == 0 => [1, 2],
            None => [-1, -2],
        };
        steps.map(|step| {
            let other = grid.index(axis, grid.step(axis, along, step).unwrap_or(along), beside);
            (other, (grid.points[other] - grid.points[index]).norm().copysign(step as f64))
        })
    };
    let stencils: Vec<_> = (0..grid.points.len()).map(|i| [around(i, 0), around(i, 1)]).collect();
    // The value at distance 0 of the line through two others.
    let at_zero = |[(_, a), (_, b)]: Pair, first: Vector3<f64>, second: Vector3<f64>| {
        let sound = (b - a).abs() > 0.1 * b.abs();
        if sound { unit((first * b - second * a) / (b - a)) } else { first }
    };

    let estimate = |(index, stencil): (usize, &[Pair; 2])| {
        let [u, v] = stencil.map(|pair| {
            let [first, second] =
                pair.map(|(k, s)| unit(grid.points[k] - grid.points[index]) * s.signum());
            at_zero(pair, first, second)
        });
        unit(u.cross(&v))
    };
    let mut normals: Vec<_> = stencils.iter().enumerate().map(estimate).collect();
    for axis in [0, 1].into_iter().cycle().take(2 * SMOOTHING_PASSES) {
        let average = |(own, stencil): (&Vector3<f64>, &[Pair; 2])| {
            let pair = stencil[axis];
            // A pole has no normal here, which keeps it in one piece and where it is.
            let known = [own, &normals[pair[0].0], &normals[pair[1].0]]
                .iter()
                .all(|n| n.norm_squared() > 0.0);
            if known {
                unit(own + at_zero(pair, normals[pair[0].0], normals[pair[1].0]))
            } else {
                *own
            }
        };
        normals = normals.iter().zip(&stencils).map(average).collect();
    }
    normals
}
