//! The ordinary NURBS curve.

use mwr_basis::Knots;
use mwr_curve::Curve;
use nalgebra::Point;

use crate::Error;
use crate::controls::Controls;
use crate::source::{Source, clamp};
use crate::spline_grid::{SplineGrid, Weighted};

/// An ordinary NURBS curve, in the form that every other program takes: clamped knots, none
/// repeated inside more often than the degree, and positive scalar weights.
///
/// A rational Bézier curve is the case of one span. To evaluate it, use [`Self::to_curve`].
#[derive(Clone, Debug, PartialEq)]
pub struct RationalCurve<const D: usize> {
    pub(crate) knots: Knots,
    pub(crate) controls: Controls<D>,
}

impl<const D: usize> RationalCurve<D> {
    /// The curve with these points and weights. A basis that is periodic or unclamped is clamped,
    /// which keeps the shape and its parameters.
    pub fn new(knots: Knots, points: Vec<Point<f64, D>>, weights: Vec<f64>) -> Result<Self, Error> {
        let curve =
            Self { controls: Controls::new(knots.control_count(), points, weights)?, knots };
        if curve.knots.is_clamped() { Ok(curve) } else { Self::from_net(clamp(curve.net())?) }
    }

    /// The same curve exactly, point for point (Properties 3.2 and 4.4).
    ///
    /// Degree `p` becomes `Dp`, and a knot of multiplicity `m` one of `(D − 1)p + m`, the least that
    /// keeps the continuity. The smallest weight is 1. A curve whose weights are all scalar keeps
    /// its degree, and if it is clamped, every number.
    ///
    /// Where weights that are not symmetric give a weight that is not positive, knots are added
    /// until there is none. A curve with a pole is [`Error::Singular`].
    pub fn from_curve(curve: &Curve<D>) -> Result<Self, Error> {
        Self::from_net(Source::curve(curve).exact(0)?)
    }

    /// The matrix weighted curve with the same knots, points and weights.
    pub fn to_curve(&self) -> Result<Curve<D>, Error> {
        Ok(Curve::new(self.knots.clone(), self.controls.to_controls()?)?)
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.knots.degree()
    }

    /// The basis, which is clamped.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The first and last parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.knots.domain()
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

    /// Whether the two ends meet, as they do exactly in the conversion of a closed curve.
    pub fn is_closed(&self) -> bool {
        self.controls.coincide([[0, self.points().len() - 1]].into_iter())
    }

    /// The part from `start` to `end`, with the same parameters.
    pub fn segment(&self, start: f64, end: f64) -> Result<Self, Error> {
        Self::from_net(self.net().segment(0, [start, end])?)
    }

    /// A rational Bézier curve for each span, on that span's interval.
    pub fn bezier_pieces(&self) -> Result<Vec<Self>, Error> {
        let net = self.net();
        let [axis, constant] = &net.axes;
        let across = constant.bezier(&constant.spans()[0]);
        let piece = |span| {
            let controls = net.mapped([&axis.bezier(&span), &across]).into_iter().collect();
            let knots = [span.start, span.end].map(|t| vec![t; axis.degree + 1]).concat();
            Ok(Self { knots: Knots::new(axis.degree, knots)?, controls })
        };
        axis.spans().into_iter().map(piece).collect()
    }

    pub(crate) fn from_net(mut net: SplineGrid<Weighted<D>>) -> Result<Self, Error> {
        net.close_seams();
        let controls = Controls::from_iter(net.controls).checked()?;
        Ok(Self { knots: net.axes[0].to_knots()?, controls })
    }

    fn net(&self) -> SplineGrid<Weighted<D>> {
        SplineGrid::new(&[&self.knots], |at| self.controls.at(at))
    }
}

impl RationalCurve<2> {
    /// The same curve in the plane `z = 0` of space.
    pub fn to_3d(&self) -> RationalCurve<3> {
        let points = self.points().iter().map(|point| point.coords.push(0.0).into()).collect();
        let controls = Controls { points, weights: self.weights().to_vec() };
        RationalCurve { knots: self.knots.clone(), controls }
    }
}
