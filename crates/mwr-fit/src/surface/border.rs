//! Ghost rows and columns, which continue a grid past its borders.
//!
//! With them the basis is uniform up to the border, and the error as small there as elsewhere.

use nalgebra::{Point3, Vector3};

use super::grid::Grid;
use crate::basis::{Basis, unit};

/// A normal that turns by this much in one step, in radians, may have crossed a sharp edge.
const SHARP_TURN: f64 = 0.35;

/// A step below this fraction of the longest is too short to extrapolate from.
const CROWDED: f64 = 0.02;

/// The grid with `reach` ghost lines beyond each border of an open axis.
///
/// `ghosts` is how many the other axis has already.
pub(super) fn extended(grid: Grid, axis: usize, bases: &[Basis; 2], ghosts: usize) -> Grid {
    let reach = bases[axis].reach() as usize;
    if grid.closed[axis] || reach == 0 {
        return grid;
    }
    let count = grid.counts[axis];
    let mut lines = grid.counts.map(|count| (0..count).collect::<Vec<_>>());
    lines[axis] = (0..count + 2 * reach).map(|k| k.saturating_sub(reach).min(count - 1)).collect();
    let mut wide = grid.select(&lines);

    for (border, inwards) in [(0, 1), (count - 1, -1)] {
        for beside in 0..grid.counts[1 - axis] {
            let at = |k: usize| {
                grid.index(axis, border.wrapping_add_signed(inwards * k as isize), beside)
            };
            let line = Line::new(&grid, (0..count.min(4)).map(at));
            let inner: Vec<_> = (0..=reach).map(|k| grid.points[at(k)]).collect();
            let steps = inner.windows(2).map(|pair| (pair[1] - pair[0]).norm());
            let depths: Vec<f64> = steps
                .scan(0.0, |sum, step| Some(*sum + step).inspect(|next| *sum = *next))
                .collect();

            // Normals do not stop a curved border from shrinking within the surface. Moving the
            // ghosts along their line does.
            let (sideways, mut drift) =
                shrinkage(&grid, axis, [border, beside], &bases[1 - axis], ghosts);
            let mask = &bases[axis].mask[1..];
            for ((factor, depth), point) in mask.iter().zip(&depths).zip(&inner[1..]) {
                drift += ((line.at(-depth).0 - inner[0]) + (point - inner[0])) * *factor;
            }
            let response = mask.iter().sum::<f64>() * unit(inner[1] - inner[0]).dot(&sideways);
            let slide = if response == 0.0 { 0.0 } else { drift.dot(&sideways) / response };
            let slide = slide.clamp(-0.5 * depths[0], 0.5 * depths[0]);

            for (k, depth) in (1..).zip(depths) {
                let index =
                    wide.index(axis, (border + reach).wrapping_add_signed(-inwards * k), beside);
                (wide.points[index], wide.normals[index]) = line.at(-depth - slide);
            }
        }
    }
    wide
}

/// At a point of a border, the direction across the border within the surface, and how far blending
/// along the border moves the point.
fn shrinkage(
    grid: &Grid,
    axis: usize,
    [border, beside]: [usize; 2],
    basis: &Basis,
    ghosts: usize,
) -> (Vector3<f64>, Vector3<f64>) {
    let (other, count) = (1 - axis, grid.counts[1 - axis]);
    let point = |from: usize, step: isize| {
        grid.points[grid.index(axis, border, grid.step(other, from, step).unwrap_or(from))]
    };
    let (back, on) = (point(beside, 0) - point(beside, -1), point(beside, 1) - point(beside, 0));
    let tangent = if back == Vector3::zeros() || on == Vector3::zeros() {
        back + on
    } else {
        unit(back) * on.norm() + unit(on) * back.norm()
    };
    let sideways = unit(grid.normals[grid.index(axis, border, beside)].cross(&tangent));

    // Near the border's ends, its shrinking is taken from a point with real neighbours.
    let margin = if grid.closed[other] { 0 } else { ghosts + basis.reach() as usize };
    if 2 * margin >= count {
        return (sideways, Vector3::zeros());
    }
    let center = beside.clamp(margin, count - 1 - margin);
    let pull = |k: isize| (point(center, k) - point(center, 0)) * basis.mask[k.unsigned_abs()];
    (sideways, (-basis.reach()..=basis.reach()).map(pull).sum())
}

/// The polynomials through the first points and normals of a line, in Newton's form.
struct Line {
    start: Point3<f64>,
    /// The distances along the line.
    nodes: Vec<f64>,
    /// The divided differences of the points, from `start`, and of the normals.
    differences: Vec<[Vector3<f64>; 2]>,
}

impl Line {
    fn new(grid: &Grid, indices: impl Iterator<Item = usize>) -> Self {
        let indices: Vec<usize> = indices.collect();
        let start = grid.points[indices[0]];
        let pairs = indices.windows(2);
        let steps: Vec<f64> =
            pairs.clone().map(|p| (grid.points[p[1]] - grid.points[p[0]]).norm()).collect();
        let turns: Vec<f64> =
            pairs.map(|p| (grid.normals[p[1]] - grid.normals[p[0]]).norm()).collect();
        let range =
            |values: &[f64]| values.iter().fold((f64::MAX, 0.0), |(l, h), &v| (v.min(l), v.max(h)));
        let ((shortest, longest), (least, most)) = (range(&steps), range(&turns));

        // A polynomial through a sharp edge, or through points nearly on top of each other, is
        // wild.
        let wild = most > SHARP_TURN && most * shortest > 3.0 * least * longest
            || shortest < CROWDED * longest;
        let count = if steps[0] == 0.0 {
            1
        } else if wild {
            2
        } else {
            indices.len()
        };
        let normal = |k: usize| grid.normals[indices[if wild { 0 } else { k }]];
        let nodes: Vec<f64> = (0..count).map(|k| steps[..k].iter().sum()).collect();
        let mut differences: Vec<_> =
            (0..count).map(|k| [grid.points[indices[k]] - start, normal(k)]).collect();
        for level in 1..count {
            for k in (level..count).rev() {
                let width = nodes[k] - nodes[k - level];
                differences[k] =
                    [0, 1].map(|part| (differences[k][part] - differences[k - 1][part]) / width);
            }
        }
        Self { start, nodes, differences }
    }

    /// The point and the unit normal at a distance. No term may outgrow what a tight bend gives.
    fn at(&self, distance: f64) -> (Point3<f64>, Vector3<f64>) {
        let (mut point, mut normal, mut factor) = (self.start, self.differences[0][1], 1.0);
        for (node, [of_point, of_normal]) in self.nodes.iter().zip(&self.differences[1..]) {
            factor *= distance - node;
            point += (of_point * factor).cap_magnitude(distance.abs());
            normal += (of_normal * factor).cap_magnitude(1.0);
        }
        (point, normal.try_normalize(1e-3).unwrap_or(self.differences[0][1]))
    }
}
