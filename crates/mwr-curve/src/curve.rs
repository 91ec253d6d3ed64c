//! The curve type: construction, access and editing.

use mwr_spline_core::{Cache, ControlNet};
use nalgebra::{SMatrix, SVector};

use crate::span::Table;
use crate::{BasisError, Control, Error, Knots};

/// A matrix weighted NURBS curve in `D` dimensions (Equation 7), open or closed.
///
/// A Bézier curve (Equation 6) is the case of one clamped span, and an ordinary NURBS that of
/// scalar weights, which every operation keeps scalar. A curve is immutable, and equal to another
/// if its knots and controls are.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve<const D: usize> {
    knots: Knots,
    pub(crate) net: ControlNet<D>,
    pub(crate) table: Table<D>,
    pub(crate) tree: Cache<[f64; 2], D>,
}

impl<const D: usize> Curve<D> {
    /// A curve on any basis. It takes [`Knots::control_count`] controls.
    pub fn new(knots: Knots, controls: Vec<Control<D>>) -> Result<Self, Error> {
        let (expected, found) = (knots.control_count(), controls.len());
        if expected != found {
            return Err(BasisError::ControlCount { expected, found }.into());
        }
        let net = ControlNet::new(controls);
        Ok(Self { table: Table::new(&knots, &net), knots, net, tree: Cache::default() })
    }

    /// A Bézier curve on `[0, 1]`, of one degree less than it has controls.
    pub fn bezier(controls: Vec<Control<D>>) -> Result<Self, Error> {
        Self::uniform(controls.len().max(2) - 1, controls)
    }

    /// A curve with evenly spaced knots on `[0, 1]` that starts and ends at its end controls.
    pub fn uniform(degree: usize, controls: Vec<Control<D>>) -> Result<Self, Error> {
        Self::new(Knots::uniform(degree, controls.len())?, controls)
    }

    /// A closed curve with evenly spaced knots on `[0, 1]`. Give each control once.
    pub fn closed(degree: usize, controls: Vec<Control<D>>) -> Result<Self, Error> {
        Self::new(Knots::uniform_periodic(degree, controls.len())?, controls)
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.knots.degree()
    }

    /// The basis.
    #[inline]
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The controls, as they were given.
    pub fn controls(&self) -> &[Control<D>] {
        self.net.controls()
    }

    /// The first and last parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.knots.domain()
    }

    /// Whether the basis is periodic. An open curve whose ends happen to meet is not closed.
    pub fn is_closed(&self) -> bool {
        self.knots.is_closed()
    }

    /// Whether the curve is one clamped span.
    pub fn is_bezier(&self) -> bool {
        self.knots.is_bezier()
    }

    /// Whether this is an ordinary NURBS.
    pub fn has_scalar_weights(&self) -> bool {
        self.net.is_scalar()
    }

    /// The diagonal of the box around the control points: a length to scale tolerances by.
    pub fn size(&self) -> f64 {
        self.net.size()
    }

    /// The curve with one control replaced, which changes `degree + 1` spans (Property 4.3).
    pub fn with_control(&self, index: usize, control: Control<D>) -> Result<Self, Error> {
        let mut controls = self.controls().to_vec();
        let count = controls.len();
        *controls.get_mut(index).ok_or(Error::Index { index, count })? = control;
        Self::new(self.knots.clone(), controls)
    }

    /// The exact image under `x ↦ Ax + b`. `A` must be invertible unless the weights are scalar.
    pub fn transformed(
        &self,
        linear: &SMatrix<f64, D, D>,
        translation: &SVector<f64, D>,
    ) -> Result<Self, Error> {
        let controls = self.net.transformed(linear, translation);
        Self::new(
            self.knots.clone(),
            controls.map_err(|(index, cause)| Error::Control { index, cause })?,
        )
    }
}

impl Curve<2> {
    /// The same curve in the plane `z = 0` of space.
    pub fn to_3d(&self) -> Result<Curve<3>, Error> {
        Curve::new(self.knots.clone(), self.net.to_3d()?)
    }
}
