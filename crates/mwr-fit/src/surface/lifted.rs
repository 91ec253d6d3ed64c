//! A fitted surface, lifted once so that it can be evaluated millions of times.

use mwr_weight::invert_symmetric;
use nalgebra::{Matrix3, Point3, SVector, Vector3};

use crate::basis::{Basis, floor, wrap};
use crate::{CurveError, Error, MAX_DEGREE, Surface};

/// A symmetric `M` by the rows of its upper triangle, and then `MP`.
type Packed = SVector<f64, 9>;

/// The values and slopes of the basis functions of one span, each with its control's index.
type Terms = [(usize, f64, f64); MAX_DEGREE + 1];

/// A surface whose parameters are `[i, j]` at the control made from row `i` and column `j`.
pub(super) struct LiftedSurface<'a> {
    pub(super) surface: &'a Surface<3>,
    bases: &'a [Basis; 2],
    origin: Point3<f64>,
    lifted: Vec<Packed>,
}

/// A point of the surface.
#[derive(Clone, Copy)]
pub(super) struct Foot {
    pub(super) uv: [f64; 2],
    pub(super) point: Point3<f64>,
    pub(super) partials: [Vector3<f64>; 2],
}

/// Room for the basis, kept between evaluations.
pub(super) struct Scratch([Terms; 2]);

impl Default for Scratch {
    fn default() -> Self {
        Self([[(0, 0.0, 0.0); MAX_DEGREE + 1]; 2])
    }
}

impl<'a> LiftedSurface<'a> {
    pub(super) fn new(surface: &'a Surface<3>, bases: &'a [Basis; 2]) -> Self {
        let origin = surface.controls()[0].point();
        let lifted = surface.controls().iter().map(|control| {
            let lifted = control.lift(&origin);
            let (m, h) = (lifted.matrix, lifted.moment);
            Packed::from([m.m11, m.m12, m.m13, m.m22, m.m23, m.m33, h.x, h.y, h.z])
        });
        Self { surface, bases, origin, lifted: lifted.collect() }
    }

    pub(super) fn at(&self, uv: [f64; 2], scratch: &mut Scratch) -> Result<Foot, Error> {
        let [rows, columns] = &mut scratch.0;
        let rows = self.terms(0, uv[0], rows)?;
        let columns = self.terms(1, uv[1], columns)?;
        let width = self.surface.knots()[1].control_count();
        let [mut value, mut along_u, mut along_v] = [Packed::zeros(); 3];
        for &(row, a, slope_a) in rows {
            let [mut sum, mut slope] = [Packed::zeros(); 2];
            for &(column, b, slope_b) in columns {
                let control = &self.lifted[row * width + column];
                for k in 0..9 {
                    sum[k] += control[k] * b;
                    slope[k] += control[k] * slope_b;
                }
            }
            for k in 0..9 {
                value[k] += sum[k] * a;
                along_u[k] += sum[k] * slope_a;
                along_v[k] += slope[k] * a;
            }
        }
        let matrix =
            |p: &Packed| Matrix3::new(p[0], p[1], p[2], p[1], p[3], p[4], p[2], p[4], p[5]);
        let moment = |p: &Packed| Vector3::new(p[6], p[7], p[8]);
        let inverse = invert_symmetric(&matrix(&value)).map_err(Error::blend)?;
        let offset = inverse * moment(&value);
        let partial = |slope: &Packed| inverse * (moment(slope) - matrix(slope) * offset);
        let partials = [partial(&along_u), partial(&along_v)];
        Ok(Foot { uv, point: self.origin + offset, partials })
    }

    fn terms<'t>(
        &self,
        axis: usize,
        parameter: f64,
        terms: &'t mut Terms,
    ) -> Result<&'t [(usize, f64, f64)], Error> {
        let (basis, knots) = (&self.bases[axis], &self.surface.knots()[axis]);
        let (degree, count) = (basis.degree as isize, knots.control_count());
        let (terms, span) = (&mut terms[..=basis.degree], floor(parameter + basis.offset()));
        // Only the spans near a clamped end have a basis of their own.
        if knots.is_closed() || (degree..count as isize - 2 * degree).contains(&span) {
            let first = if knots.is_closed() { span - basis.reach() } else { span };
            let x = parameter + basis.offset() - span as f64;
            for ((term, index), powers) in terms.iter_mut().zip(first..).zip(&basis.powers) {
                let horner = |(value, slope), c| (value * x + c, slope * x + value);
                let (value, slope) = powers.iter().copied().rfold((0.0, 0.0), horner);
                *term = (wrap(index, count).1, value, slope);
            }
        } else {
            let length = (count as isize - 2 * basis.reach() - 1) as f64;
            let window =
                knots.basis_derivatives(parameter / length, 1).map_err(CurveError::from)?;
            for ((term, (index, value)), (_, slope)) in
                terms.iter_mut().zip(window.terms(0)).zip(window.terms(1))
            {
                *term = (index, value, slope / length);
            }
        }
        Ok(terms)
    }
}
