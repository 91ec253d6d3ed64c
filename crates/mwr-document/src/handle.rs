//! A control as the user holds it: a point, and an arrow that stands for its weight.

use anyhow::Result;
use mwr::nalgebra::{Matrix3, Point3, Vector3};
use mwr::weight::{Control, Form, Weight};

/// Eigenvalues that differ by less than this fraction of the largest were equal before rounding.
const ALIKE: f64 = 1e-9;

/// The cosine of 45°. An axis nearer than this to the shape's own normal is taken for a normal.
const OUTWARD: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// A control with its weight taken apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handle {
    /// The point.
    pub point: Point3<f64>,
    /// The weight, in the form that it was given in.
    pub weight: Weight<3>,
    /// The arrow. A scalar weight has one with μ = 0, along the shape's own normal.
    pub pull: Pull,
    /// Whether the arrow is the whole weight, and not just the nearest to a general matrix.
    pub is_exact: bool,
    /// Whether it belongs to a plane curve, and so stays at `z = 0`.
    pub is_planar: bool,
}

/// The numbers of a normal or tangent weight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pull {
    /// The normal or tangent, of any length.
    pub direction: Vector3<f64>,
    /// Which of the two it is.
    pub is_tangent: bool,
    /// The extra pull towards the plane or line.
    pub mu: f64,
    /// The pull in every direction.
    pub omega: f64,
}

impl Handle {
    /// `outward` is the shape's own unit normal near the control.
    pub(crate) fn new(control: &Control<3>, outward: Vector3<f64>, is_planar: bool) -> Self {
        let (point, weight) = (control.point(), *control.weight());
        let exact =
            |direction, is_tangent, mu, omega| (Pull { direction, is_tangent, mu, omega }, true);
        let (pull, is_exact) = match *weight.form() {
            Form::Scalar { omega } => exact(outward, false, 0.0, omega),
            Form::Normal { normal, mu, omega } => exact(normal, false, mu, omega),
            Form::Tangent { tangent, mu, omega } => exact(tangent, true, mu, omega),
            _ => Pull::nearest(&weight.matrix(), outward),
        };
        Self { point, weight, pull, is_exact, is_planar }
    }

    /// The control at another point.
    pub fn moved(&self, point: Point3<f64>) -> Result<Control<3>> {
        Ok(Control::new(point, self.weight)?)
    }

    /// The control with another weight.
    pub fn weighted(&self, weight: Weight<3>) -> Result<Control<3>> {
        Ok(Control::new(self.point, weight)?)
    }

    /// The control with another arrow. If only ω differs, its weight keeps its form.
    pub fn pulled(&self, pull: Pull) -> Result<Control<3>> {
        let omega = pull.omega;
        let is_scaled = pull == Pull { omega, ..self.pull };
        self.weighted(match self.weight.form() {
            Form::Scalar { .. } if is_scaled => Weight::scalar(omega)?,
            Form::Matrix(_) if is_scaled => self.weight.scaled(omega / self.pull.omega)?,
            _ => pull.weight()?,
        })
    }
}

impl Pull {
    /// The weight of these numbers.
    pub fn weight(&self) -> Result<Weight<3>> {
        let form = if self.is_tangent { Weight::tangent } else { Weight::normal };
        Ok(form(self.direction, self.mu)?.scaled(self.omega)?)
    }

    /// The direction, of unit length.
    pub fn unit(&self) -> Vector3<f64> {
        (self.direction / self.direction.amax()).normalize()
    }

    /// The arrow's length: 1 at μ = 0, a half as μ nears −1, and logarithmic above 0, so that μ = 1
    /// still shows beside μ = 1000.
    pub fn length(&self) -> f64 {
        1.0 + 0.5 * if self.mu < 0.0 { self.mu } else { self.mu.ln_1p() }
    }

    /// The arrow at another [length](Self::length), with μ from −0.99 to 10⁶ in hundredths.
    pub fn with_length(self, length: f64) -> Self {
        let excess = 2.0 * (length - 1.0);
        let mu = if excess < 0.0 { excess } else { excess.exp_m1() };
        Self { mu: (100.0 * mu.clamp(-0.99, 1e6)).round() / 100.0, ..self }
    }

    /// The arrow most like a matrix, and whether it is that matrix.
    fn nearest(matrix: &Matrix3<f64>, outward: Vector3<f64>) -> (Self, bool) {
        let scale = matrix.amax();
        let matrix = matrix / scale;
        let plain = Self { direction: outward, is_tangent: false, mu: 0.0, omega: scale };
        let eigen = matrix.symmetric_part().try_symmetric_eigen(f64::EPSILON, 100);
        let Some(eigen) = eigen.filter(|eigen| eigen.eigenvalues.min() > 0.0) else {
            return (plain, false);
        };
        let is_symmetric = (matrix - matrix.transpose()).amax() < ALIKE;
        let ((weak, least), (strong, most)) =
            (eigen.eigenvalues.argmin(), eigen.eigenvalues.argmax());
        let middle = eigen.eigenvalues.sum() - least - most;
        let axis = |column: usize| {
            let axis: Vector3<f64> = eigen.eigenvectors.column(column).into();
            axis * axis.dot(&outward).signum()
        };
        let pull = |column, is_tangent, pulled: f64, rest: f64| Self {
            direction: axis(column),
            is_tangent,
            mu: pulled / rest - 1.0,
            omega: rest * scale,
        };
        match [middle - least < ALIKE, most - middle < ALIKE] {
            [true, true] => (plain, is_symmetric),
            // A normal with μ < 0 and a tangent with μ > 0 make the same matrix.
            [false, true] if axis(weak).dot(&outward) > OUTWARD => {
                (pull(weak, false, least, most), is_symmetric)
            }
            [false, true] => (pull(weak, true, most, least), is_symmetric),
            [is_round, false] => {
                (pull(strong, false, most, least.midpoint(middle)), is_round && is_symmetric)
            }
        }
    }
}
