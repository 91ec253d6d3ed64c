//! One cell as a tensor product spline: its seams around, and least squares within.

use mwr_basis::Knots;
use mwr_mesh::Face;

use super::extraordinary::flattening;
use super::sampling::Sampling;
use super::seam::Seams;
use super::spline::{REFINED_FRACTION, Spline, Tensor, bisect, transposed, union};
use super::target::{EXACT_DEGREE, Homogeneous, Target, distance, point};
use super::{CageError, boundary};
use crate::Error;

/// The fraction of the tolerance that the largest error found may take, in case a larger is missed.
const TOLERANCE_FRACTION: f64 = 0.92;

/// The most controls of one cell, which the finest tolerance stays well within.
const MAX_CELL_CONTROLS: usize = 100_000;

/// How many of the largest errors are followed uphill from their samples.
const PEAKS: usize = 6;

/// The steps uphill from a sample, in sample spacings. Together they reach nearly to the next one.
const CLIMBING_STEPS: [f64; 3] = [0.5, 0.25, 0.125];

/// Samples between two Greville abscissae; lower degrees take one more. More find narrower peaks
/// of the error, at a cost that grows with the square.
const SAMPLE_DENSITY: usize = 3;

/// When only a peak between the samples is too high, spans with this fraction of the largest
/// sampled error are split.
const NEAR_PEAK: f64 = 0.9;

/// A span is split in a direction where the residual bends at least this fraction as much as in the
/// other. Nearer 1 saves knots, and takes more rounds.
const ANISOTROPY: f64 = 0.6;

/// A cell's spline, and the largest distance from it to the limit surface at the same parameters.
pub(super) fn fit(
    target: &Target<'_>,
    seams: &Seams<'_>,
    cell: Face,
    tolerance: f64,
) -> Result<(Tensor, f64), CageError> {
    let (degree, is_exact) = (target.degree, target.is_exact(cell));
    let sides = seams.around(target, cell);
    let mut knots = [0, 1].map(|axis| union(&sides[axis].knots, &sides[axis + 2].knots));
    let flatten = flattening(target, &seams.extraordinary, cell);
    let density = if is_exact { 1 } else { SAMPLE_DENSITY + usize::from(degree < EXACT_DEGREE) };
    loop {
        let sampling = |axis: usize, fixed: [usize; 2]| {
            let fixed = fixed.map(|side| sides[side].width());
            Sampling::new(Knots::new(degree, knots[axis].clone())?, density, 0, fixed)
        };
        let grid = Grid([sampling(0, [3, 1])?, sampling(1, [0, 2])?]);
        let values = grid.parameters().map(|at| target.value(cell, at));
        let values = values.collect::<Result<Vec<_>, _>>()?;

        let mut controls = boundary::controls(&sides, &knots)?;
        let outer = grid.evaluate(&controls);
        let mut residuals =
            Vec::from_iter(grid.parameters().zip(&values).map(|(at, &value)| flatten(at, value)));
        if !is_exact {
            let parameters = grid.0.each_ref().map(|sampling| &sampling.parameters[..]);
            boundary::spread_errors(&sides, parameters, &outer, &mut residuals)?;
        }
        residuals.iter_mut().zip(outer).for_each(|(residual, known)| *residual -= known);
        controls
            .iter_mut()
            .zip(grid.solve(&residuals))
            .for_each(|(control, free)| *control += free);

        let mut splits = grid.negative_weights(&controls);
        let mut error = if splits[0].is_empty() { 0.0 } else { f64::INFINITY };
        if !is_exact && error == 0.0 {
            let fitted = grid.evaluate(&controls);
            let errors = Vec::from_iter(fitted.iter().zip(&values).map(|(a, b)| distance(a, b)));
            let sampled = errors.iter().copied().fold(0.0, f64::max);
            error = match sampled <= TOLERANCE_FRACTION * tolerance {
                true => grid.largest_error(&errors, &controls, |at| target.value(cell, at))?,
                false => sampled,
            };
            if error > TOLERANCE_FRACTION * tolerance {
                let allowed = (NEAR_PEAK * sampled).min(TOLERANCE_FRACTION * tolerance);
                let threshold = (REFINED_FRACTION * sampled).max(allowed);
                splits = grid
                    .to_refine(&errors, threshold, |at| point(&fitted[at]) - point(&values[at]));
            }
        }

        let [u, v] = knots.clone();
        let is_refined = [0, 1].map(|axis| bisect(&mut knots[axis], splits[axis].iter().copied()));
        if is_refined == [false; 2] || controls.len() > MAX_CELL_CONTROLS {
            if error > tolerance {
                return Err(Error::Unreached { tolerance, error }.into());
            }
            return Ok((
                Tensor { spline: Spline { degree, knots: u, controls }, across: v },
                error,
            ));
        }
    }
}

/// The samples of a cell, in rows as its controls are.
struct Grid([Sampling; 2]);

impl Grid {
    fn parameters(&self) -> impl Iterator<Item = [f64; 2]> {
        let [us, vs] = self.0.each_ref().map(|sampling| &sampling.parameters);
        us.iter().flat_map(|&u| vs.iter().map(move |&v| [u, v]))
    }

    fn evaluate(&self, controls: &[Homogeneous]) -> Vec<Homogeneous> {
        let [u, v] = &self.0;
        let columns = v.evaluate(&transposed(controls, v.basis.control_count()));
        u.evaluate(&transposed(&columns, u.basis.control_count()))
    }

    fn solve(&self, samples: &[Homogeneous]) -> Vec<Homogeneous> {
        let [u, v] = &self.0;
        let columns = transposed(&u.solve(samples), v.parameters.len());
        transposed(&v.solve(&columns), u.basis.control_count())
    }

    /// The parameters, in each direction, of the controls whose weights are not positive.
    fn negative_weights(&self, controls: &[Homogeneous]) -> [Vec<f64>; 2] {
        let [us, vs] = self.0.each_ref().map(|sampling| sampling.basis.greville());
        let negative = (0..controls.len()).filter(|&at| controls[at].w <= 0.0);
        let (us, vs) = negative.map(|at| (us[at / vs.len()], vs[at % vs.len()])).unzip();
        [us, vs]
    }

    /// The parameters of the samples whose errors pass `threshold`, each in the directions in which
    /// its
    /// `residual` bends most. More knots in the other would not help.
    fn to_refine(
        &self,
        errors: &[f64],
        threshold: f64,
        residual: impl Fn(usize) -> nalgebra::Vector3<f64>,
    ) -> [Vec<f64>; 2] {
        let counts = self.0.each_ref().map(|sampling| sampling.parameters.len());
        let mut splits = [Vec::new(), Vec::new()];
        for at in (0..errors.len()).filter(|&at| errors[at] >= threshold) {
            let index = [at / counts[1], at % counts[1]];
            let bends = [(0, counts[1]), (1, 1)].map(|(axis, stride)| {
                let middle =
                    at - index[axis] * stride + index[axis].clamp(1, counts[axis] - 2) * stride;
                (residual(middle - stride) - residual(middle) * 2.0 + residual(middle + stride))
                    .norm()
            });
            for axis in (0..2).filter(|&axis| bends[axis] >= ANISOTROPY * bends[1 - axis]) {
                splits[axis].push(self.0[axis].parameters[index[axis]]);
            }
        }
        splits
    }

    /// The largest error, found by climbing from the highest peaks among the samples and from the
    /// corners, where a peak can be narrower than their spacing.
    fn largest_error(
        &self,
        errors: &[f64],
        controls: &[Homogeneous],
        value: impl Fn([f64; 2]) -> Result<Homogeneous, CageError>,
    ) -> Result<f64, CageError> {
        let [u, v] = &self.0;
        let (rows, columns) = (u.parameters.len(), v.parameters.len());
        let is_peak = |&at: &usize| {
            let around = [at.wrapping_sub(columns), at.wrapping_sub(1), at + 1, at + columns];
            around.iter().all(|&other| errors.get(other).is_none_or(|&error| error <= errors[at]))
        };
        let mut peaks = Vec::from_iter((0..errors.len()).filter(is_peak));
        peaks.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
        peaks.truncate(PEAKS);
        peaks.extend([0, columns - 1, (rows - 1) * columns, rows * columns - 1]);

        // Climbing is in fractional indices of samples, so that steps follow their spacing.
        let error = |index: [f64; 2]| {
            let at = [(u, index[0]), (v, index[1])].map(|(sampling, index)| {
                let last = sampling.parameters.len() - 1;
                let index = index.clamp(0.0, last as f64);
                let low = (index as usize).min(last - 1);
                let [a, b] = [low, low + 1].map(|k| sampling.parameters[k]);
                (a + (b - a) * (index - low as f64)).min(b)
            });
            let (along, across) = (u.basis.basis(at[0])?, v.basis.basis(at[1])?);
            let row = |i: usize| -> Homogeneous {
                across
                    .terms(0)
                    .map(|(j, factor)| controls[i * v.basis.control_count() + j] * factor)
                    .sum()
            };
            let fitted = along.terms(0).map(|(i, factor)| row(i) * factor).sum();
            Ok::<_, CageError>(distance(&fitted, &value(at)?))
        };
        let mut largest = 0.0f64;
        for at in peaks {
            let mut best = (errors[at], [(at / columns) as f64, (at % columns) as f64]);
            for step in CLIMBING_STEPS {
                for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
                    let mut next = best.1;
                    next[axis] += sign * step;
                    let found = error(next)?;
                    best = if found > best.0 { (found, next) } else { best };
                }
            }
            largest = largest.max(best.0);
        }
        Ok(largest)
    }
}
