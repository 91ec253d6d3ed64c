//! Estimating a grid's normals from the tangents of its rows and columns.

use nalgebra::{Point3, Vector3};

use super::grid::Grid;
use crate::basis::{unit, wrap};
use crate::check::Resolution;
use crate::outline::{Hints, Outline, Polygon};
use crate::{Edges, Error};

/// The most that the lines leave a pole's plane by, as a sine. Beyond it the pole is a cone's tip.
const FLAT_POLE: f64 = 0.2;

/// The least turn of a sharp edge between two points, in radians.
const LEAST_EDGE: f64 = 0.3;

/// How many times as much the points at a sharp edge turn as the one beside them.
const EDGE_CONTRAST: f64 = 2.5;

/// The grid with normals that all point to one side. Those it has already are only turned.
pub(super) fn estimate(
    mut grid: Grid,
    resolution: &Resolution,
    tolerance: Option<f64>,
    sharp: bool,
) -> Result<Grid, Error> {
    let tangents = [0, 1].map(|axis| {
        let mut tangents = vec![Vector3::zeros(); grid.points.len()];
        for beside in 0..grid.counts[1 - axis] {
            let indices = grid.across(1 - axis, beside);
            let line: Vec<_> = indices.clone().map(|index| grid.points[index]).collect();
            let mut found = line_tangents(&line, grid.closed[axis], resolution, tolerance);
            if sharp {
                sharpen(&line, grid.closed[axis], &mut found);
            }
            indices.zip(found).for_each(|(index, tangent)| tangents[index] = tangent);
        }
        tangents
    });
    let cross =
        |(u, v): (&Vector3<f64>, &Vector3<f64>)| u.cross(v).try_normalize(1e-9).unwrap_or_default();
    let mut normals: Vec<_> = tangents[0].iter().zip(&tangents[1]).map(cross).collect();
    let known: Vec<bool> = normals.iter().map(|normal| *normal != Vector3::zeros()).collect();
    if !known.contains(&true) {
        return Err(Error::NoArea);
    }
    fill_missing(&grid, &mut normals, known);

    // At a pole, the lines that leave it span its tangent plane.
    for (axis, tangents) in tangents.iter().enumerate() {
        for along in (0..grid.counts[axis]).filter(|&along| grid.is_pole(axis, along, resolution)) {
            let ring = grid.across(axis, along);
            let pairs = ring.clone().zip(ring.clone().cycle().skip(1));
            let pairs = pairs.take(grid.counts[1 - axis] - usize::from(!grid.closed[1 - axis]));
            let normal = unit(pairs.map(|(a, b)| tangents[a].cross(&tangents[b])).sum());
            let side: f64 = ring.clone().map(|index| normals[index].dot(&normal)).sum();
            // The tip of a cone has no one plane.
            let flat = ring.clone().all(|index| tangents[index].dot(&normal).abs() < FLAT_POLE);
            if flat && side != 0.0 {
                ring.for_each(|index| normals[index] = normal * side.signum());
            }
        }
    }
    for (normal, given) in normals.iter_mut().zip(&grid.normals) {
        *normal = given * 1f64.copysign(given.dot(normal));
    }
    grid.normals = normals;
    Ok(grid)
}

/// The unit tangents of a line, or zeros if it is one point. At a corner it is the two sides' mean.
fn line_tangents(
    line: &[Point3<f64>],
    closed: bool,
    resolution: &Resolution,
    tolerance: Option<f64>,
) -> Vec<Vector3<f64>> {
    let mut tangents = vec![Vector3::zeros(); line.len()];
    let polygon = Polygon::new(line, &[], closed, resolution);
    if polygon.points.len() < 2 + usize::from(closed) {
        return tangents;
    }
    let hints = Hints { edges: Edges::Sampled, tolerance, corner_angle: None, faired: false };
    for run in Outline::new(polygon, &hints).runs {
        let trace = run.trace();
        for (index, &source) in (0..).zip(&run.sources) {
            let sum: &mut Vector3<f64> = &mut tangents[source as usize];
            let tangent = trace.tangent(index);
            *sum = if *sum == Vector3::zeros() { tangent } else { unit(*sum + tangent) };
        }
    }
    tangents
}

/// Where an edge passes between two points, gives each the tangent of its own side.
///
/// Their tangent planes then meet in the edge, and draw the surface towards it.
fn sharpen(line: &[Point3<f64>], closed: bool, tangents: &mut [Vector3<f64>]) {
    let chord = |k: isize| {
        let [(before, from), (after, to)] = [k, k + 1].map(|k| wrap(k, line.len()));
        Some(line[to] - line[from])
            .filter(|_| closed || before == 0 && after == 0)?
            .try_normalize(0.0)
    };
    let turn = |k: isize| Some(chord(k)? - chord(k - 1)?);
    for (k, tangent) in (0..).zip(tangents) {
        let [Some(before), Some(own), Some(after)] = [k - 1, k, k + 1].map(turn) else { continue };
        let (smooth, rough, edge, side) = match before.norm() < after.norm() {
            true => (before, after, k - 1, 0.5),
            false => (after, before, k, -0.5),
        };
        let straddles =
            rough.dot(&own) > 0.1 * own.norm_squared() && (own + rough).norm() > LEAST_EDGE;
        if straddles && own.norm().min(rough.norm()) > EDGE_CONTRAST * smooth.norm() {
            *tangent = chord(edge).map_or(*tangent, |chord| unit(chord + smooth * side));
        }
    }
}

/// Gives each point that has no normal that of the nearest in the grid that has.
fn fill_missing(grid: &Grid, normals: &mut [Vector3<f64>], mut known: Vec<bool>) {
    let unknown = (0..known.len()).filter(|&index| !known[index]);
    let mut front: Vec<usize> =
        unknown.flat_map(|index| grid.neighbors(index)).filter(|&i| known[i]).collect();
    while !front.is_empty() {
        for from in std::mem::take(&mut front) {
            for to in grid.neighbors(from) {
                if !std::mem::replace(&mut known[to], true) {
                    normals[to] = normals[from];
                    front.push(to);
                }
            }
        }
    }
}
