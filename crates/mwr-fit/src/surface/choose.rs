//! Choosing few rows and columns that meet a tolerance.
//!
//! As for a curve, the lines are spread so that every span has about the same error, failing
//! cells are refined, and each line is then tried for removal. An error is put down to the axis
//! along which the points depart most from the cubic through the chosen ones.

use nalgebra::{Point3, Vector3};

use super::builder::SurfaceBuilder;
use super::grid::{Grid, Lines};
use super::measure::{ACCURACY, Report, SurfaceMetric};
use crate::basis::{across, unit, wrap};
use crate::curve::complete::fewest_spans;
use crate::{Error, MAX_CONTROLS, Surface, spacing};

/// The fraction of the tolerance allowed while only a few points of each cell are measured.
const SAMPLED: f64 = 0.92;

/// The points that may be measured and controls built in pruning, and in each refinement.
const PRUNING_BUDGET: usize = 600_000;
const REFINING_BUDGET: usize = 20_000_000;

/// The rounds of refinement that are done whatever the budget, and the most.
const ROUNDS: [usize; 2] = [12, 400];

/// The most rounds of spreading.
const MAX_SPREADS: usize = 12;

/// A line is added only if it accounts for this fraction of a cell's error, or nothing else helps.
const BLAME: f64 = 0.2;

/// How far a control is moved, in its misses. At 2 the corrections no longer converge.
const OVERCORRECTION: f64 = 1.5;

/// A removal that leaves an error of this many tolerances is not worth moving the neighbours for.
const HOPELESS: f64 = 6.0;

/// The surface on the chosen lines, and the errors of all the `targets`.
pub(super) fn choose(
    grid: Grid,
    targets: &[Point3<f64>],
    builder: &SurfaceBuilder,
    tolerance: f64,
) -> Result<(Surface<3>, Report), Error> {
    let mut choice = LineSearch { lines: Lines::default(), grid, targets, builder, tolerance };
    for axis in [0, 1] {
        let edges = choice.edge_count(axis);
        choice.set_parameters(axis, &spacing::even(edges, choice.fewest(axis).max(edges.min(4))));
    }
    choice.spread()?;
    if choice.refine(false)?.1.largest <= SAMPLED * tolerance {
        choice.prune()?;
    }
    choice.refine(true)
}

struct LineSearch<'a> {
    /// The points, of which those of controls may have been corrected.
    grid: Grid,
    lines: Lines,
    targets: &'a [Point3<f64>],
    builder: &'a SurfaceBuilder,
    tolerance: f64,
}

impl LineSearch<'_> {
    fn edge_count(&self, axis: usize) -> usize {
        self.grid.counts[axis] - usize::from(!self.grid.closed[axis])
    }

    fn span_count(&self, axis: usize) -> usize {
        self.lines[axis].len() - usize::from(!self.grid.closed[axis])
    }

    fn fewest(&self, axis: usize) -> usize {
        fewest_spans(&self.builder.bases[axis], self.grid.closed[axis])
    }

    /// The line that a choice is at. Choices run on round a loop, and stop at an open end.
    fn parameter(&self, axis: usize, choice: isize) -> isize {
        let lines = &self.lines[axis];
        if !self.grid.closed[axis] {
            return lines[choice.clamp(0, lines.len() as isize - 1) as usize] as isize;
        }
        let (laps, within) = wrap(choice, lines.len());
        lines[within] as isize + laps * self.grid.counts[axis] as isize
    }

    /// Chooses the lines at these parameters, the last of which is the end of the axis.
    fn set_parameters(&mut self, axis: usize, parameters: &[f64]) {
        let count = parameters.len() - usize::from(self.grid.closed[axis]);
        self.lines[axis] =
            parameters[..count].iter().map(|&parameter| parameter as usize).collect();
    }

    /// The surface, and the errors of a few points in these cells, or of all points.
    fn measure(&self, cells: Option<&Lines>) -> Result<(Surface<3>, Report), Error> {
        let surface = self.builder.surface(&self.grid.select(&self.lines))?;
        let metric = SurfaceMetric::new(
            &surface,
            &self.builder.bases,
            &self.lines,
            &self.grid,
            self.targets,
        );
        let report = cells.map_or_else(|| metric.all(), |cells| metric.some(cells))?;
        Ok((surface, report))
    }

    fn every_cell(&self) -> Lines {
        self.lines.each_ref().map(|lines| (0..lines.len()).collect())
    }

    fn spread(&mut self) -> Result<(), Error> {
        let mut steady = 0;
        for _ in 0..MAX_SPREADS {
            let (before, report) = (self.lines.clone(), self.measure(Some(&self.every_cell()))?.1);
            let mut errors = [0, 1].map(|axis| vec![0.0; self.span_count(axis)]);
            for (index, cell) in report.cells.iter().enumerate() {
                let spans = self.spans_of(index);
                let blame =
                    [0, 1].map(|axis| self.departure(axis, spans[axis] as isize, cell.worst));
                for axis in [0, 1] {
                    // A span with no line inside gives no sign, and is as fine as it can be.
                    let fraction = match blame {
                        [Some(u), Some(v)] => (2.0 * [u, v][axis] / (u + v)).min(1.0),
                        _ => blame[axis].map_or(1.0, |own| (3.0 * own / cell.largest).min(1.0)),
                    };
                    let error = &mut errors[axis][spans[axis]];
                    *error = (fraction * cell.largest / self.tolerance).max(*error);
                }
            }
            for (axis, errors) in errors.iter().enumerate() {
                let parameters: Vec<f64> =
                    (0..=errors.len() as isize).map(|k| self.parameter(axis, k) as f64).collect();
                let order = spacing::order(self.builder.bases[axis].degree);
                self.set_parameters(
                    axis,
                    &spacing::spread(&parameters, errors, order, self.fewest(axis)),
                );
            }
            if !self.has_room() {
                self.lines = before;
                break;
            }
            steady +=
                usize::from((0..2).all(|k| self.lines[k].len() <= before[k].len() * 9 / 8 + 1));
            if steady == 3 || self.lines == before {
                break;
            }
        }
        Ok(())
    }

    fn has_room(&self) -> bool {
        self.lines[0].len() * self.lines[1].len() <= MAX_CONTROLS
    }

    /// The span on each axis that a cell belongs to. An open axis's last line joins the last span.
    fn spans_of(&self, cell: usize) -> [usize; 2] {
        let parameter = [cell / self.lines[1].len(), cell % self.lines[1].len()];
        [0, 1].map(|axis| parameter[axis].min(self.span_count(axis) - 1))
    }

    /// How far the middle of a span is from the cubic through the chosen lines around it, along the
    /// line through `point`. It is `None` if the span has no line inside, or does not exist.
    fn departure(&self, axis: usize, span: isize, point: [usize; 2]) -> Option<f64> {
        let (start, end) = (self.parameter(axis, span), self.parameter(axis, span + 1));
        if end - start < 2 {
            return None;
        }
        let index = |line: isize| {
            self.grid.index(axis, wrap(line, self.grid.counts[axis]).1, point[1 - axis])
        };
        let first = if self.grid.closed[axis] {
            span - 1
        } else {
            (span - 1).min(self.span_count(axis) as isize - 3).max(0)
        };
        let mut nodes: Vec<isize> = (first..first + 4).map(|k| self.parameter(axis, k)).collect();
        nodes.dedup();
        let chord = unit(self.targets[index(end)] - self.targets[index(start)]);
        let at = |line: isize| {
            let lagrange = |&node: &isize| {
                let others = nodes.iter().filter(|&&other| other != node);
                let factor: f64 =
                    others.map(|&other| (line - other) as f64 / (node - other) as f64).product();
                (self.targets[index(node)] - self.targets[index(line)]) * factor
            };
            let offset: Vector3<f64> = nodes.iter().map(lagrange).sum();
            // Straying within the surface matters only at its border.
            let border =
                [-1, 1].iter().any(|&k| self.grid.step(1 - axis, point[1 - axis], k).is_none());
            if border {
                across(offset, &chord).norm()
            } else {
                offset.dot(&self.grid.normals[index(line)]).abs()
            }
        };
        let own = (start < point[axis] as isize && (point[axis] as isize) < end)
            .then_some(point[axis] as isize);
        Some(own.into_iter().chain([start.midpoint(end)]).map(at).fold(f64::MIN_POSITIVE, f64::max))
    }

    /// Adds lines where cells fail, or corrects controls where the points are too sparse for that.
    fn refine(&mut self, thorough: bool) -> Result<(Surface<3>, Report), Error> {
        let goal = self.tolerance * if thorough { 1.0 - 2.0 * ACCURACY } else { SAMPLED };
        let (mut work, mut least, mut idle) = (0, f64::INFINITY, 0);
        for round in 0.. {
            let (surface, report) =
                self.measure((!thorough).then(|| self.every_cell()).as_ref())?;
            work += if thorough {
                self.targets.len()
            } else {
                self.targets.len().min(16 * report.cells.len())
            };
            (least, idle) =
                if report.largest < 0.99 * least { (report.largest, 0) } else { (least, idle + 1) };
            let spent = round >= ROUNDS[1] || round >= ROUNDS[0] && work > REFINING_BUDGET;
            if report.largest <= goal || spent || !self.has_room() {
                return Ok((surface, report));
            }

            let (mut added, mut corrected) = (Lines::default(), vec![false; report.cells.len()]);
            for (index, cell) in
                report.cells.iter().enumerate().filter(|(_, cell)| cell.largest > goal)
            {
                let spans = self.spans_of(index);
                let options = [0, 1]
                    .into_iter()
                    .flat_map(|axis| [(axis, 0, 1.0), (axis, -1, 0.4), (axis, 1, 0.4)]);
                let options = options.filter_map(|(axis, step, weight)| {
                    let span = spans[axis] as isize + step;
                    Some((weight * self.departure(axis, span, cell.worst)?, axis, span))
                });
                let best = options.max_by(|a, b| a.0.total_cmp(&b.0));
                let corners = [[0, 0], [0, 1], [1, 0], [1, 1]].map(|step| {
                    let [i, j] =
                        [0, 1].map(|axis| (spans[axis] + step[axis]) % self.lines[axis].len());
                    i * self.lines[1].len() + j
                });
                let missing =
                    corners.into_iter().filter(|&k| report.cells[k].miss.norm() > 0.5 * goal);
                let curable = missing.clone().next().is_some() && idle < 4;
                match best.filter(|best| best.0 > BLAME * cell.largest || !curable) {
                    Some((_, axis, span)) => {
                        let middle =
                            self.parameter(axis, span).midpoint(self.parameter(axis, span + 1));
                        added[axis].push(wrap(middle, self.grid.counts[axis]).1);
                    }
                    None => missing.for_each(|k| corrected[k] = true),
                }
            }
            if added.iter().all(Vec::is_empty) {
                if idle > 12 || !corrected.contains(&true) {
                    return Ok((surface, report));
                }
            } else {
                (least, idle) = (f64::INFINITY, 0);
            }
            for (k, cell) in report.cells.iter().enumerate().filter(|(k, _)| corrected[*k]) {
                let [row, column] = [
                    self.lines[0][k / self.lines[1].len()],
                    self.lines[1][k % self.lines[1].len()],
                ];
                let index = self.grid.index(0, row, column);
                // A ripple from one control to the next barely shows, so it takes more than the
                // miss.
                self.grid.points[index] += cell.miss * OVERCORRECTION;
            }
            for (lines, added) in self.lines.iter_mut().zip(added) {
                lines.extend(added);
                lines.sort_unstable();
                lines.dedup();
            }
        }
        self.measure(None)
    }

    /// Tries to remove each line, as it is or with its neighbours moved in.
    fn prune(&mut self) -> Result<(), Error> {
        let mut work = 0;
        for axis in [0, 1] {
            let mut line = 1;
            while line < self.span_count(axis)
                && self.span_count(axis) > self.fewest(axis)
                && work < PRUNING_BUDGET * (axis + 1) / 2
            {
                let old = self.lines[axis].clone();
                let removed = self.lines[axis].remove(line);
                let mut cells = self.every_cell();
                let (count, reach) = (cells[axis].len(), self.builder.bases[axis].degree / 2 + 3);
                cells[axis].retain(|&k| {
                    k.abs_diff(line).min(count - k.abs_diff(line).min(count)) <= reach
                });

                let mut passes = false;
                for attempt in 0..2 {
                    for k in [line - 1, line]
                        .into_iter()
                        .filter(|&k| attempt == 1 && 0 < k && k + 1 < count)
                    {
                        let own = self.lines[axis][k];
                        self.lines[axis][k] = (2 * own + removed + 1) / 3;
                    }
                    let (surface, report) = self.measure(Some(&cells))?;
                    work += surface.controls().len() + 16 * report.cells.len();
                    passes = report.largest <= SAMPLED * self.tolerance;
                    if passes || report.largest > HOPELESS * self.tolerance {
                        break;
                    }
                }
                if !passes {
                    (self.lines[axis], line) = (old, line + 1);
                }
            }
        }
        Ok(())
    }
}
