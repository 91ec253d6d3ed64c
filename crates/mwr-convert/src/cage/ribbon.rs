//! One seam's spline: the curve, and the derivatives from it into the cells on either side.

use mwr_basis::Window;
use nalgebra::Vector3;

use super::CageError;
use super::sampling::Sampling;
use super::spline::{REFINED_FRACTION, Spline, span};
use super::target::{Homogeneous, distance, tangent};

/// The fewest controls that are tilted at an end. Fewer cannot follow the angle to be removed.
const TILTED_CONTROLS: usize = 5;

/// How far from an end the normals are made to agree, in lengths of the first span.
const TILTED_SPANS: f64 = 4.0;

/// A cross product of tangents, scaled to at most 1, that is too short to give a normal.
const DEGENERATE_AREA: f64 = 1e-9;

/// A fitted seam, with the parameters at which it is measured.
pub(super) struct Ribbon<'a> {
    /// The columns are the curve, the derivative into the left cell, and the derivative into the
    /// right one. A sharp seam has only the first.
    pub(super) spline: Spline,
    sampling: &'a Sampling,
}

/// The curve's weight, and the derivatives of its point: along it, to the left and to the right.
struct Frame {
    weight: f64,
    tangents: [Vector3<f64>; 3],
}

impl<'a> Ribbon<'a> {
    /// Fits a row of `samples` for each parameter. For each column, `ends` has its value and
    /// derivative at the start, and then at the end.
    pub(super) fn fit(
        sampling: &'a Sampling,
        ends: &[[Homogeneous; 4]],
        samples: &[Homogeneous],
    ) -> Self {
        let Sampling { basis, .. } = sampling;
        let (degree, knots, count) =
            (basis.degree(), basis.values().to_vec(), basis.control_count());
        let reach =
            [knots[degree + 1], knots[count] - knots[count - 1]].map(|span| span / degree as f64);
        let width = ends.len();
        let mut controls = vec![Homogeneous::zeros(); count * width];
        for (column, &[a, da, b, db]) in ends.iter().enumerate() {
            let rows =
                [(0, a), (1, a + da * reach[0]), (count - 2, b - db * reach[1]), (count - 1, b)];
            rows.into_iter().for_each(|(row, control)| controls[row * width + column] = control);
        }

        // The free controls of the two cross derivatives are made opposite.
        let residuals =
            Vec::from_iter(samples.iter().zip(sampling.evaluate(&controls)).map(|(a, b)| a - b));
        let free = sampling.solve(&residuals);
        for (row, free) in controls.chunks_exact_mut(width).zip(free.chunks_exact(width)) {
            row[0] += free[0];
            if let ([_, left, right], [_, a, b]) = (row, free) {
                *left += (a - b) * 0.5;
                *right -= (a - b) * 0.5;
            }
        }
        Self { spline: Spline { degree, knots, controls }, sampling }
    }

    /// Tilts both cross derivatives into one plane with the curve's tangent, near each end at an
    /// extraordinary vertex, where they cannot be opposite. Returns the angle that is left between
    /// the cells' normals at each sample.
    pub(super) fn align(&mut self, is_extraordinary: [bool; 2]) -> Result<Vec<f64>, CageError> {
        let Sampling { basis, parameters, .. } = self.sampling;
        let windows = parameters.iter().map(|&t| basis.basis_derivatives(t, 1));
        let windows = windows.collect::<Result<Vec<_>, _>>()?;
        // Each end is corrected from its own samples and controls, as the tangents at one may be
        // far shorter than the errors at the other.
        let (last, length) = (self.spline.row_count() - 2, self.spline.length());
        let count = self.spline.degree.max(TILTED_CONTROLS).min(last - 2);
        let ends =
            [(0.0, 2..2 + count), (length, last - count..last)].into_iter().zip(is_extraordinary);
        let ends =
            ends.filter(|end| end.1).map(|((at, free), _)| (at, self.sampling.with_free(free)));
        let ends = Vec::from_iter(ends);
        for (at, sampling) in ends.iter().chain(&ends) {
            let [start, end] = span(&self.spline.knots, *at);
            let tilt = |(window, t): (&Window, &f64)| match (t - at).abs()
                <= TILTED_SPANS * (end - start)
            {
                true => self.frame(window).tilt(),
                false => Homogeneous::zeros(),
            };
            let tilts = sampling.solve(&Vec::from_iter(windows.iter().zip(parameters).map(tilt)));
            for (row, tilt) in self.spline.controls.chunks_exact_mut(3).zip(tilts) {
                row[1] += tilt;
                row[2] += tilt;
            }
        }
        Ok(windows.iter().map(|window| self.frame(window).kink()).collect())
    }

    /// The parameters at which the curve is furthest beyond the tolerance. A cross derivative
    /// needs no check, as a cell makes up for a wrong one with a shorter first span.
    pub(super) fn distant(&self, samples: &[Homogeneous], tolerance: f64) -> Vec<f64> {
        let (fitted, width) = (self.sampling.evaluate(&self.spline.controls), self.spline.width());
        let curve = fitted.iter().zip(samples).step_by(width);
        let errors = Vec::from_iter(curve.map(|(fitted, wanted)| distance(fitted, wanted)));
        let threshold = (REFINED_FRACTION * errors.iter().copied().fold(0.0, f64::max))
            .clamp(tolerance, f64::MAX);
        let beyond = errors
            .into_iter()
            .zip(&self.sampling.parameters)
            .filter(|&(error, _)| error > threshold);
        beyond.map(|(_, &t)| t).collect()
    }

    fn frame(&self, window: &Window) -> Frame {
        let blend = |order, column| -> Homogeneous {
            window
                .terms(order)
                .map(|(row, factor)| self.spline.controls[3 * row + column] * factor)
                .sum()
        };
        let value = blend(0, 0);
        let tangents = [blend(1, 0), blend(0, 1), blend(0, 2)].map(|d| tangent(&value, &d));
        Frame { weight: value.w, tangents }
    }
}

impl Frame {
    /// The two cells' normals, unless the cage has no area here and so no normal to keep.
    fn normals(&self) -> Option<[Vector3<f64>; 2]> {
        let scale = self.tangents.iter().map(Vector3::amax).fold(0.0, f64::max);
        let [along, left, right] = self.tangents.map(|tangent| tangent / scale);
        let normals = [along.cross(&left), right.cross(&along)];
        normals.iter().all(|normal| normal.norm() > DEGENERATE_AREA).then_some(normals)
    }

    fn kink(&self) -> f64 {
        self.normals().map_or(0.0, |[a, b]| a.cross(&b).norm().atan2(a.dot(&b)))
    }

    /// What to add to both cross derivatives to make the normals agree.
    fn tilt(&self) -> Homogeneous {
        let [_, left, right] = self.tangents;
        let normal = self
            .normals()
            .filter(|[a, b]| a.dot(b) > 0.0)
            .map_or(Vector3::zeros(), |[a, b]| (a + b).normalize());
        normal.push(0.0) * (-0.5 * self.weight * normal.dot(&(left + right)))
    }
}
