//! Measuring how far a grid's points are from a surface made of some of its lines.

use mwr_threads::Threads;
use nalgebra::{Point3, Vector3};

use super::grid::{Grid, Lines};
use super::lifted::{Foot, LiftedSurface, Scratch};
use crate::basis::Basis;
use crate::{Error, Surface};

/// How many lines stand for a span that has many.
const PROBES: usize = 4;

/// The relative accuracy of the distances, when every point is measured.
pub(super) const ACCURACY: f64 = 1e-4;

/// The relative accuracy of the distances, when a few points stand for a cell.
const ROUGH_ACCURACY: f64 = 2e-2;

/// The most Gauss-Newton steps of one projection. One or two are usual.
const MAX_STEPS: usize = 20;

/// The part of a step that is tried next, when the step led farther away.
const BACKTRACK: f64 = 0.3;

/// The errors of some points. A cell is the points from one chosen row and column to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Report {
    pub(super) largest: f64,
    pub(super) squares: f64,
    /// The cells that were measured, row after row.
    pub(super) cells: Vec<Cell>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    /// The largest distance, and the row and column where it is.
    pub(super) largest: f64,
    pub(super) worst: [usize; 2],
    /// The way from the surface to the cell's first point, which is a control's.
    pub(super) miss: Vector3<f64>,
}

/// A surface and the points that it should be near.
pub(super) struct SurfaceMetric<'a> {
    lifted: LiftedSurface<'a>,
    lines: &'a Lines,
    grid: &'a Grid,
    targets: &'a [Point3<f64>],
}

impl<'a> SurfaceMetric<'a> {
    pub(super) fn new(
        surface: &'a Surface<3>,
        bases: &'a [Basis; 2],
        lines: &'a Lines,
        grid: &'a Grid,
        targets: &'a [Point3<f64>],
    ) -> Self {
        Self { lifted: LiftedSurface::new(surface, bases), lines, grid, targets }
    }

    /// The errors of every point.
    pub(super) fn all(&self) -> Result<Report, Error> {
        self.cells(
            &self.lines.each_ref().map(|lines| (0..lines.len()).collect()),
            usize::MAX,
            ACCURACY,
        )
    }

    /// The errors of a few points in each of the cells that start at these chosen lines.
    pub(super) fn some(&self, cells: &Lines) -> Result<Report, Error> {
        self.cells(cells, PROBES, ROUGH_ACCURACY)
    }

    /// Measures up to `probes` lines of each span, each distance to this relative `accuracy`.
    fn cells(
        &self,
        [rows, columns]: &Lines,
        probes: usize,
        accuracy: f64,
    ) -> Result<Report, Error> {
        let columns: Vec<_> = columns.iter().map(|&span| self.probes(1, span, probes)).collect();
        let strip = |&span: &usize| {
            let mut report =
                Report { cells: vec![Cell::default(); columns.len()], ..Report::default() };
            let scratch = &mut Scratch::default();
            for (row, u) in self.probes(0, span, probes) {
                let mut last: Option<Foot> = None;
                for (cell, probes) in report.cells.iter_mut().zip(&columns) {
                    for &(column, v) in probes {
                        let target = self.targets[self.grid.index(0, row, column)];
                        let near = last.filter(|last| (last.uv[1] - v).abs() < 1.5);
                        let foot = self.foot(&target, [u, v], near, accuracy, scratch)?;
                        let (miss, distance) = (target - foot.point, (target - foot.point).norm());
                        if row == self.lines[0][span] && column == probes[0].0 {
                            cell.miss = miss;
                        }
                        if distance >= cell.largest {
                            (cell.largest, cell.worst) = (distance, [row, column]);
                        }
                        report.squares += distance * distance;
                        last = Some(foot);
                    }
                }
            }
            Ok::<_, Error>(report)
        };
        let strips = Threads::ALL.try_map(rows.iter(), strip)?;
        let cells: Vec<Cell> = strips.iter().flat_map(|strip| &strip.cells).copied().collect();
        let largest = cells.iter().map(|cell| cell.largest).fold(0.0, f64::max);
        Ok(Report { largest, squares: strips.iter().map(|strip| strip.squares).sum(), cells })
    }

    /// Up to `most` lines of a span, each with the parameter that it should be near.
    fn probes(&self, axis: usize, span: usize, most: usize) -> Vec<(usize, f64)> {
        let start = self.lines[axis][span];
        let length = self.lines[axis].get(span + 1).unwrap_or(&self.grid.counts[axis]) - start;
        let count = if length <= most.saturating_add(1) { length } else { most };
        let offsets = (0..count).map(|k| k * length / count);
        offsets
            .map(|offset| (start + offset, span as f64 + offset as f64 / length as f64))
            .collect()
    }

    /// The nearest point around the parameters `center`, by Gauss-Newton steps from a foot nearby.
    fn foot(
        &self,
        target: &Point3<f64>,
        center: [f64; 2],
        near: Option<Foot>,
        accuracy: f64,
        scratch: &mut Scratch,
    ) -> Result<Foot, Error> {
        let bounds = [0, 1].map(|axis| {
            let margin = (self.lifted.surface.degree()[axis] / 2) as f64 + 0.5;
            let wide = [center[axis] - margin, center[axis] + margin];
            let last = (self.lines[axis].len() - 1) as f64;
            if self.grid.closed[axis] { wide } else { wide.map(|t| t.clamp(0.0, last)) }
        });
        // A step from a foot that is not close by is a worse guess than the centre.
        let close = near.filter(|near| {
            (target - near.point).norm_squared() < 0.04 * near.partials[1].norm_squared()
        });
        let start = close.map_or(center, |near| step(&near, target, &bounds, 1.0));
        let mut best = self.lifted.at(start, scratch)?;
        let mut stride = 0.5;
        for _ in 0..MAX_STEPS {
            let uv = step(&best, target, &bounds, stride);
            let [du, dv] = [0, 1].map(|axis| uv[axis] - best.uv[axis]);
            let [a, b] = best.partials;
            // A short step follows the tangent plane, to within its square times a cell's size.
            let point = best.point + a * du + b * dv;
            let (size, step_squared) = (a.norm_squared() + b.norm_squared(), du * du + dv * dv);
            let allowed = accuracy * accuracy * (target - point).norm_squared() + 1e-30 * size;
            if step_squared * step_squared * size <= allowed {
                return Ok(Foot { uv, point, ..best });
            }
            let distance = (target - best.point).norm_squared();
            let foot = self.lifted.at(uv, scratch)?;
            if (target - foot.point).norm_squared() < distance {
                best = foot;
            } else {
                stride = BACKTRACK * du.abs().max(dv.abs());
            }
        }
        Ok(best)
    }
}

/// The parameters after a Gauss-Newton step of at most `stride`.
fn step(from: &Foot, target: &Point3<f64>, bounds: &[[f64; 2]; 2], stride: f64) -> [f64; 2] {
    let (offset, [a, b]) = (target - from.point, from.partials);
    // A little damping keeps the step finite at a pole.
    let damping = 1e-12 * (a.norm_squared() + b.norm_squared()) + 1e-140;
    let (squares, mixed) = ([a.norm_squared() + damping, b.norm_squared() + damping], a.dot(&b));
    let pulls = [a.dot(&offset), b.dot(&offset)];
    let determinant = squares[0] * squares[1] - mixed * mixed;
    let free = [0, 1].map(|k| (pulls[k] * squares[1 - k] - pulls[1 - k] * mixed) / determinant);
    let within = |k: usize, step: f64| {
        (from.uv[k] + step.clamp(-stride, stride)).clamp(bounds[k][0], bounds[k][1])
    };
    let mut next = [0, 1].map(|k| within(k, free[k]));
    // If one parameter is held back, the other makes the best of that.
    if let Some(held) = (0..2).find(|&k| next[k] != from.uv[k] + free[k]) {
        let (k, moved) = (1 - held, next[held] - from.uv[held]);
        next[k] = within(k, (pulls[k] - mixed * moved) / squares[k]);
    }
    next
}
