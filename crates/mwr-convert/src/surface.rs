//! The ordinary NURBS surface.

use mwr_basis::Knots;
use mwr_surface::{Direction, Side, Surface};
use nalgebra::Point;

use crate::controls::Controls;
use crate::source::{Source, clamp};
use crate::spline_grid::{SplineGrid, Weighted};
use crate::{Error, RationalCurve};

/// An ordinary NURBS surface, in the form that every other program takes: clamped knots, none
/// repeated inside more often than the degree, and positive scalar weights.
///
/// Its controls are listed in rows, one for each index of the first parameter. A rational Bézier
/// patch is the case of one span each way. To evaluate it, use [`Self::to_surface`].
#[derive(Clone, Debug, PartialEq)]
pub struct RationalSurface<const D: usize> {
    knots: [Knots; 2],
    controls: Controls<D>,
}

impl<const D: usize> RationalSurface<D> {
    /// The surface with these points and weights. A basis that is periodic or unclamped is clamped,
    /// which keeps the shape and its parameters.
    pub fn new(
        knots: [Knots; 2],
        points: Vec<Point<f64, D>>,
        weights: Vec<f64>,
    ) -> Result<Self, Error> {
        let count = knots[0].control_count().saturating_mul(knots[1].control_count());
        let surface = Self { knots, controls: Controls::new(count, points, weights)? };
        let clamped = surface.knots.iter().all(Knots::is_clamped);
        if clamped { Ok(surface) } else { Self::from_net(clamp(surface.net())?) }
    }

    /// The same surface exactly, point for point. Each direction is converted as in
    /// [`RationalCurve::from_curve`], so a bicubic surface in space gets degree (9, 9).
    pub fn from_surface(surface: &Surface<D>) -> Result<Self, Error> {
        Self::from_net(Source::surface(surface).exact(0)?)
    }

    /// The matrix weighted surface with the same knots, points and weights.
    pub fn to_surface(&self) -> Result<Surface<D>, Error> {
        Ok(Surface::new(self.knots.clone(), self.controls.to_controls()?)?)
    }

    /// The degree in each direction.
    pub fn degree(&self) -> [usize; 2] {
        self.knots.each_ref().map(Knots::degree)
    }

    /// The basis of each direction, which is clamped.
    pub fn knots(&self) -> &[Knots; 2] {
        &self.knots
    }

    /// The first and last parameter of each direction.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        self.knots.each_ref().map(Knots::domain)
    }

    /// The number of rows of controls, and the length of each.
    pub fn control_count(&self) -> [usize; 2] {
        self.knots.each_ref().map(Knots::control_count)
    }

    /// The control points, which are not multiplied by their weights.
    pub fn points(&self) -> &[Point<f64, D>] {
        &self.controls.points
    }

    /// The weight of each control point.
    pub fn weights(&self) -> &[f64] {
        &self.controls.weights
    }

    /// Whether the weights are all the same, and so cancel.
    pub fn is_polynomial(&self) -> bool {
        self.controls.is_polynomial()
    }

    /// For each direction, whether the borders at its two ends are one curve.
    pub fn is_closed(&self) -> [bool; 2] {
        [[Side::UStart, Side::UEnd], [Side::VStart, Side::VEnd]].map(|[a, b]| {
            self.controls.coincide(self.border(a).zip(self.border(b)).map(<[usize; 2]>::from))
        })
    }

    /// The curve along a side, with the surface's other parameter as its own.
    pub fn boundary(&self, side: Side) -> RationalCurve<D> {
        RationalCurve {
            knots: self.knots[usize::from(matches!(side, Side::UStart | Side::UEnd))].clone(),
            controls: self.border(side).map(|at| self.controls.at(at)).collect(),
        }
    }

    /// The part from `start` to `end` in one direction, with the same parameters.
    pub fn segment(&self, direction: Direction, start: f64, end: f64) -> Result<Self, Error> {
        Self::from_net(self.net().segment(direction as usize, [start, end])?)
    }

    pub(crate) fn from_net(mut net: SplineGrid<Weighted<D>>) -> Result<Self, Error> {
        net.close_seams();
        let controls = Controls::from_iter(net.controls).checked()?;
        Ok(Self { knots: [net.axes[0].to_knots()?, net.axes[1].to_knots()?], controls })
    }

    fn net(&self) -> SplineGrid<Weighted<D>> {
        SplineGrid::new(&self.knots.each_ref(), |at| self.controls.at(at))
    }

    fn border(&self, side: Side) -> impl Iterator<Item = usize> + Clone {
        let [rows, columns] = self.control_count();
        let (first, step, count) = match side {
            Side::UStart => (0, 1, columns),
            Side::UEnd => ((rows - 1) * columns, 1, columns),
            Side::VStart => (0, columns, rows),
            Side::VEnd => (columns - 1, columns, rows),
        };
        (first..).step_by(step).take(count)
    }
}
