//! The control points and scalar weights that every ordinary NURBS has.

use mwr_weight::{Control, Weight};
use nalgebra::Point;

use crate::spline_grid::Weighted;
use crate::{BasisError, Error};

/// As many finite points as positive weights.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Controls<const D: usize> {
    pub(crate) points: Vec<Point<f64, D>>,
    pub(crate) weights: Vec<f64>,
}

impl<const D: usize> Controls<D> {
    pub(crate) fn new(
        expected: usize,
        points: Vec<Point<f64, D>>,
        weights: Vec<f64>,
    ) -> Result<Self, Error> {
        if let Some(found) = [points.len(), weights.len()].into_iter().find(|&n| n != expected) {
            return Err(BasisError::ControlCount { expected, found }.into());
        }
        Self { points, weights }.checked()
    }

    pub(crate) fn checked(self) -> Result<Self, Error> {
        (0..self.points.len()).try_for_each(|index| self.control(index).map(drop))?;
        Ok(self)
    }

    pub(crate) fn at(&self, index: usize) -> Weighted<D> {
        Weighted { point: self.points[index], weight: self.weights[index] }
    }

    pub(crate) fn to_controls(&self) -> Result<Vec<Control<D>>, Error> {
        (0..self.points.len()).map(|index| self.control(index)).collect()
    }

    pub(crate) fn is_polynomial(&self) -> bool {
        self.weights.iter().all(|&weight| weight == self.weights[0])
    }

    /// Whether the first controls of these pairs make the same curve as the second, but for rounding.
    pub(crate) fn coincide(&self, mut pairs: impl Iterator<Item = [usize; 2]> + Clone) -> bool {
        let reach = self.points.iter().map(|point| point.coords.amax()).fold(0.0, f64::max);
        let ratio = |[a, b]: [usize; 2]| self.weights[a] / self.weights[b];
        let first = pairs.clone().next().map_or(1.0, ratio);
        pairs.all(|[a, b]| {
            (self.points[a] - self.points[b]).amax() <= 1e-14 * reach
                && (ratio([a, b]) / first - 1.0).abs() <= 1e-12
        })
    }

    fn control(&self, index: usize) -> Result<Control<D>, Error> {
        let control = |weight| Control::new(self.points[index], weight);
        let control = Weight::scalar(self.weights[index]).and_then(control);
        control.map_err(|cause| Error::Control { index, cause })
    }
}

impl<const D: usize> FromIterator<Weighted<D>> for Controls<D> {
    fn from_iter<I: IntoIterator<Item = Weighted<D>>>(controls: I) -> Self {
        let (points, weights) = controls.into_iter().map(|c| (c.point, c.weight)).unzip();
        Self { points, weights }
    }
}
