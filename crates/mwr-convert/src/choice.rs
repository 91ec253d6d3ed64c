//! Exact conversion where the degree is allowed, and otherwise approximate.

#[cfg(feature = "model")]
use mwr_model::Shape;

use crate::{
    Control, Curve, Error, RationalCurve, RationalSurface, Surface, approximate_curve,
    approximate_surface,
};

/// The default tolerance, as a fraction of a shape's size.
const TOLERANCE: f64 = 1e-6;

/// The degree of approximations. It is that of an exact bicubic, and higher ones save few controls.
const DEGREE: usize = 9;

/// What the program that takes a shape can hold, and how far a shape may stray to suit it.
///
/// ```
/// use mwr_convert::nalgebra::{self, point, vector};
/// use mwr_convert::{Control, Curve, DegreeLimit};
///
/// let arch = Curve::bezier(vec![
///     Control::plain(point![0.0, 0.0])?,
///     Control::with_normal(point![1.0, 1.0], vector![0.0, 1.0], 8.0)?,
///     Control::plain(point![2.0, 0.0])?,
/// ])?;
/// assert_eq!(DegreeLimit::new(4).curve(&arch)?.error, None);
/// let cubic = DegreeLimit::new(3).tolerance(1e-4).curve(&arch)?;
/// assert!(cubic.shape.degree() == 3 && cubic.error.is_some_and(|error| error <= 1e-4));
/// # Ok::<(), mwr_convert::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DegreeLimit {
    max_degree: usize,
    tolerance: Option<f64>,
    polynomial: bool,
}

/// A shape with scalar weights, and how it differs from the one it came from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chosen<T> {
    /// The shape.
    pub shape: T,
    /// The highest degree that its exact form has.
    pub exact_degree: usize,
    /// The largest distance from the true shape, or `None` if it is exact.
    pub error: Option<f64>,
}

impl DegreeLimit {
    /// Shapes of up to this degree, within 1e-6 of their size.
    pub fn new(max_degree: usize) -> Self {
        Self { max_degree, tolerance: None, polynomial: false }
    }

    /// Sets how far a shape that cannot be exact may stray.
    #[must_use]
    pub fn tolerance(self, tolerance: impl Into<Option<f64>>) -> Self {
        Self { tolerance: tolerance.into(), ..self }
    }

    /// Allows curves no weights at all, as in SVG.
    #[must_use]
    pub fn polynomial_curves(self, polynomial: bool) -> Self {
        Self { polynomial, ..self }
    }

    /// A curve within the limit.
    pub fn curve<const D: usize>(
        &self,
        curve: &Curve<D>,
    ) -> Result<Chosen<RationalCurve<D>>, Error> {
        let (controls, scalar) = (curve.controls(), curve.has_scalar_weights());
        let exact_degree = curve.degree() * if scalar { 1 } else { D };
        let polynomial = scalar && has_equal_weights(controls);
        if exact_degree <= self.max_degree && (polynomial || !self.polynomial) {
            return Ok(Chosen::exact(RationalCurve::from_curve(curve)?, exact_degree));
        }
        let tolerance = self.tolerance_for(curve.size(), controls);
        let near = approximate_curve(curve, self.max_degree.min(DEGREE), tolerance)?;
        Ok(Chosen { shape: near.shape, exact_degree, error: Some(near.error) })
    }

    /// A surface within the limit.
    pub fn surface(&self, surface: &Surface<3>) -> Result<Chosen<RationalSurface<3>>, Error> {
        let [p, q] = surface.degree();
        let exact_degree = p.max(q) * if surface.has_scalar_weights() { 1 } else { 3 };
        if exact_degree <= self.max_degree {
            return Ok(Chosen::exact(RationalSurface::from_surface(surface)?, exact_degree));
        }
        let most = self.max_degree.min(DEGREE);
        let polynomial = has_equal_weights(surface.controls());
        let degree = [p, q].map(|own| if polynomial { own.min(most) } else { most });
        let tolerance = self.tolerance_for(surface.size(), surface.controls());
        let near = approximate_surface(surface, degree, tolerance)?;
        Ok(Chosen { shape: near.shape, exact_degree, error: Some(near.error) })
    }

    /// Any shape within the limit. One that is so already is unchanged, and a triangle stays a
    /// triangle if it can.
    #[cfg(feature = "model")]
    pub fn shape(&self, shape: &Shape) -> Result<Chosen<Shape>, Error> {
        let needs_polynomial = self.polynomial && shape.is_curve();
        if shape.has_scalar_weights() && shape.degree() <= self.max_degree && !needs_polynomial {
            return Ok(Chosen::exact(shape.clone(), shape.degree()));
        }
        match shape {
            Shape::PlaneCurve(curve) => self.curve(curve)?.map(RationalCurve::to_curve),
            Shape::Curve(curve) => self.curve(curve)?.map(RationalCurve::to_curve),
            Shape::Surface(surface) => self.surface(surface)?.map(RationalSurface::to_surface),
            Shape::Triangle(triangle) => match crate::RationalTriangle::from_triangle(triangle) {
                Ok(exact) if exact.degree() <= self.max_degree => {
                    Ok(Chosen::exact(exact.to_triangle()?.into(), exact.degree()))
                }
                _ => self.surface(&triangle.to_surface()?)?.map(RationalSurface::to_surface),
            },
            other => Err(Error::UnknownShape { kind: other.kind() }),
        }
    }

    /// The default is never below what the coordinates can resolve.
    fn tolerance_for<const D: usize>(&self, size: f64, controls: &[Control<D>]) -> f64 {
        let resolution = (1e-14 * controls[0].point().coords.amax()).max(f64::MIN_POSITIVE);
        self.tolerance.unwrap_or((TOLERANCE * size).max(resolution))
    }
}

impl<T> Chosen<T> {
    fn exact(shape: T, exact_degree: usize) -> Self {
        Self { shape, exact_degree, error: None }
    }

    #[cfg(feature = "model")]
    fn map<S: Into<Shape>>(self, to: fn(&T) -> Result<S, Error>) -> Result<Chosen<Shape>, Error> {
        let Self { shape, exact_degree, error } = self;
        Ok(Chosen { shape: to(&shape)?.into(), exact_degree, error })
    }
}

fn has_equal_weights<const D: usize>(controls: &[Control<D>]) -> bool {
    controls.iter().all(|control| control.weight().matrix() == controls[0].weight().matrix())
}
