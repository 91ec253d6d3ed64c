//! The controls of a curve or surface, ready to be blended.
//!
//! Every blend is lifted about the control that has the largest share in it. Accuracy then depends
//! on the spacing of the controls, not on how large the shape is or how far out it lies, and a
//! blend of one control is that control exactly.

use mwr_weight::{Control, Error as WeightError, Form, Lifted, Structure, Weight};
use mwr_weight::{project_blends, solve_symmetric};
use nalgebra::{Point, SMatrix, SVector};

/// Indices of controls, each with its factor in a blend.
pub trait Terms: Iterator<Item = (usize, f64)> + Clone {}

impl<T: Iterator<Item = (usize, f64)> + Clone> Terms for T {}

/// A list of controls that is not empty, with their matrices worked out.
#[derive(Clone)]
pub struct ControlNet<const D: usize> {
    controls: Vec<Control<D>>,
    weights: Weights<D>,
    polynomial: bool,
    definite: bool,
}

/// The weights, in the cheapest form that holds all of them.
#[derive(Clone)]
enum Weights<const D: usize> {
    Scalar(Vec<f64>),
    /// Symmetric and positive definite.
    Symmetric(Vec<SMatrix<f64, D, D>>),
    General(Vec<SMatrix<f64, D, D>>),
}

impl<const D: usize> ControlNet<D> {
    /// Works out the matrices.
    pub fn new(controls: Vec<Control<D>>) -> Self {
        let weights = || controls.iter().map(Control::weight);
        let first = weights().next().map(Weight::matrix);
        let polynomial = weights().all(|weight| Some(weight.matrix()) == first);
        let definite = weights().all(Weight::is_positive_definite);
        let weights = match weights().map(Weight::as_scalar).collect() {
            Some(omegas) => Weights::Scalar(omegas),
            None if definite && weights().all(Weight::is_symmetric) => {
                Weights::Symmetric(weights().map(Weight::matrix).collect())
            }
            None => Weights::General(weights().map(Weight::matrix).collect()),
        };
        Self { controls, weights, polynomial, definite }
    }

    /// The controls, as they were given.
    #[inline]
    pub fn controls(&self) -> &[Control<D>] {
        &self.controls
    }

    /// Whether every weight is `ωI`.
    pub fn is_scalar(&self) -> bool {
        matches!(self.weights, Weights::Scalar(_))
    }

    /// Whether the weights are all the same, and so cancel.
    pub fn is_polynomial(&self) -> bool {
        self.polynomial
    }

    /// Whether every weight is positive definite, so that no blend is singular.
    pub fn is_definite(&self) -> bool {
        self.definite
    }

    /// How often a span may be halved in search of pieces where the determinant is even.
    ///
    /// Definite weights go on until an `f64` cannot tell the ends apart. Others stop well before, and
    /// have a pole there: near a zero the determinant is rounding noise, which can look even.
    pub fn max_depth(&self) -> usize {
        if self.definite { 52 } else { 40 }
    }

    /// Whether [`project_lanes`](crate::project_lanes) takes blends of these controls.
    #[inline]
    pub fn suits_lanes(&self) -> bool {
        D == 3 && matches!(self.weights, Weights::Symmetric(_))
    }

    /// The point of the control with the largest factor.
    #[inline]
    pub fn origin(&self, terms: impl Terms) -> Point<f64, D> {
        let largest = terms.fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a });
        self.controls[largest.0].point()
    }

    /// The blend of the controls lifted about `origin`.
    #[inline]
    pub fn lift(&self, terms: impl Terms, origin: &Point<f64, D>) -> Lifted<D> {
        match &self.weights {
            Weights::Scalar(omegas) => {
                let (omega, moment) = self.lift_scalar(omegas, terms, origin);
                Lifted { matrix: SMatrix::identity() * omega, moment }
            }
            Weights::Symmetric(matrices) | Weights::General(matrices) => {
                terms.fold(Lifted::default(), |sum, (i, factor)| {
                    let matrix = matrices[i] * factor;
                    sum + Lifted { matrix, moment: matrix * (self.controls[i].point() - origin) }
                })
            }
        }
    }

    /// `M⁻¹v`, for a convex blend `M` of these weights.
    #[inline]
    pub fn solve(
        &self,
        m: &SMatrix<f64, D, D>,
        v: &SVector<f64, D>,
    ) -> Result<SVector<f64, D>, WeightError> {
        let plain = || Lifted { matrix: *m, moment: *v }.solve(v);
        match self.weights {
            Weights::Scalar(_) => Some(v / m[0]).filter(is_finite).map_or_else(plain, Ok),
            Weights::Symmetric(_) => solve_symmetric(m, v),
            Weights::General(_) => plain(),
        }
    }

    /// [`project_blends`], for blends of these controls. [`point`](Self::point) is the plain version.
    #[inline(always)]
    pub fn project_run<const FUSED: bool>(
        &self,
        lifted: &[Lifted<D>],
        origin: Point<f64, D>,
        factors: impl Iterator<Item = impl IntoIterator<Item = f64>>,
        points: &mut [Point<f64, D>],
    ) -> bool {
        let structure = match self.weights {
            Weights::Scalar(_) => Structure::Scalar,
            Weights::Symmetric(_) => Structure::Symmetric,
            Weights::General(_) => Structure::General,
        };
        project_blends::<FUSED, D>(structure, lifted, origin, factors, points)
    }

    /// The point of a convex blend (Equation 2).
    #[inline]
    pub fn point(&self, terms: impl Terms) -> Result<Point<f64, D>, WeightError> {
        let origin = self.origin(terms.clone());
        let offset = if let Weights::Scalar(omegas) = &self.weights {
            let (omega, moment) = self.lift_scalar(omegas, terms, &origin);
            moment / omega
        } else {
            let Lifted { matrix, moment } = self.lift(terms, &origin);
            self.solve(&matrix, &moment)?
        };
        let point = origin + offset;
        if is_finite(&point.coords) {
            Ok(point)
        } else {
            Err(WeightError::NotFinite { what: "point" })
        }
    }

    /// The control of a convex blend. Equal weights keep their form, and scalar ones stay scalar.
    pub fn control(&self, terms: impl Terms) -> Result<Control<D>, WeightError> {
        let mut used = terms.clone().filter(|term| term.1 != 0.0).map(|(i, _)| &self.controls[i]);
        let origin = self.origin(terms.clone());
        if let Some(weight) = used.next().map(Control::weight)
            && used.all(|control| control.weight() == weight)
        {
            let offsets = terms.map(|(i, factor)| (self.controls[i].point() - origin) * factor);
            return Control::new(offsets.fold(origin, |sum, offset| sum + offset), *weight);
        }
        self.lift(terms, &origin).to_control(&origin)
    }

    /// The controls under `x ↦ Ax + b`, or the index of one that cannot be mapped.
    pub fn transformed(
        &self,
        linear: &SMatrix<f64, D, D>,
        translation: &SVector<f64, D>,
    ) -> Result<Vec<Control<D>>, (usize, WeightError)> {
        let map = |control: &Control<D>| match self.weights {
            Weights::Scalar(_) => {
                let weight = control.weight();
                // A direction with μ = 0 has no effect, but should follow the shape where it can.
                let turned = control.transformed(linear, translation).ok();
                let turned = turned.filter(|c| c.weight().matrix() == weight.matrix());
                turned.map_or_else(
                    || Control::new(linear * control.point() + translation, *weight),
                    Ok,
                )
            }
            _ => control.transformed(linear, translation),
        };
        self.controls.iter().enumerate().map(|(i, c)| map(c).map_err(|error| (i, error))).collect()
    }

    /// The diagonal of the box around the control points.
    pub fn size(&self) -> f64 {
        crate::tree::Bounds::around(self.controls.iter().map(Control::point)).diagonal()
    }

    /// The finest tolerance that rounding leaves room for.
    pub fn resolution(&self) -> f64 {
        let reach = self.controls.iter().map(|c| c.point().coords.amax()).fold(0.0, f64::max);
        let relative = (2.0 * f64::EPSILON * self.condition()).max(1e-12);
        (relative * self.size()).max(16.0 * f64::EPSILON * reach).max(f64::MIN_POSITIVE)
    }

    /// About the largest condition number of a weight.
    fn condition(&self) -> f64 {
        let (Weights::Symmetric(matrices) | Weights::General(matrices)) = &self.weights else {
            return 1.0;
        };
        let column = |m: &SMatrix<f64, D, D>, k| {
            let axis = SVector::from_fn(|i, _| if i == k { m.amax() } else { 0.0 });
            self.solve(m, &axis).map_or(1.0, |column| column.amax())
        };
        matrices.iter().flat_map(|m| (0..D).map(move |k| column(m, k))).fold(1.0, f64::max)
    }

    #[inline]
    fn lift_scalar(
        &self,
        omegas: &[f64],
        terms: impl Terms,
        origin: &Point<f64, D>,
    ) -> (f64, SVector<f64, D>) {
        terms.fold((0.0, SVector::zeros()), |(sum, moment), (i, factor)| {
            let omega = omegas[i] * factor;
            (sum + omega, moment + (self.controls[i].point() - origin) * omega)
        })
    }
}

impl ControlNet<2> {
    /// The same controls in the plane `z = 0`.
    pub fn to_3d(&self) -> Result<Vec<Control<3>>, WeightError> {
        let embed = |control: &Control<2>| {
            let weight = match *control.weight().form() {
                Form::Scalar { omega } => Weight::scalar(omega),
                Form::Normal { normal, mu, omega } => {
                    Weight::normal(normal.push(0.0), mu)?.scaled(omega)
                }
                Form::Tangent { tangent, mu, omega } => {
                    Weight::tangent(tangent.push(0.0), mu)?.scaled(omega)
                }
                _ => {
                    let plane = control.weight().matrix();
                    let mut matrix = plane.to_homogeneous();
                    matrix.m33 = plane.amax();
                    Weight::general(matrix)
                }
            };
            Control::new(control.point().coords.push(0.0).into(), weight?)
        };
        self.controls.iter().map(embed).collect()
    }
}

impl<const D: usize> PartialEq for ControlNet<D> {
    fn eq(&self, other: &Self) -> bool {
        self.controls == other.controls
    }
}

impl<const D: usize> std::fmt::Debug for ControlNet<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.controls.fmt(f)
    }
}

#[inline]
fn is_finite<const D: usize>(v: &SVector<f64, D>) -> bool {
    v.as_slice().iter().all(|x| x.is_finite())
}
