//! A polyline within a tolerance of a curve.

use mwr_spline_core::{between, segment_distance};
use nalgebra::Point;

use crate::error::check_points;
use crate::{Curve, Error};

/// Points of a curve in order, with their parameters. That of a closed curve ends on its first point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Polyline<const D: usize> {
    /// The parameter of each point.
    pub parameters: Vec<f64>,
    /// The points.
    pub points: Vec<Point<f64, D>>,
}

impl Polyline<2> {
    /// The same polyline in the plane `z = 0` of space.
    pub fn into_3d(self) -> Polyline<3> {
        let points = self.points.iter().map(|point| point.coords.push(0.0).into()).collect();
        Polyline { parameters: self.parameters, points }
    }
}

/// The share of the tolerance that samples may use, which leaves room for what lies between them.
const SAFETY: f64 = 0.9;

impl<const D: usize> Curve<D> {
    /// A polyline within about `tolerance` of the curve, with a point at every knot.
    ///
    /// The distance is an estimate, not a rigorous bound. It is measured at seven points inside each
    /// segment, on pieces short enough to behave like cubics, with a tenth of the tolerance in reserve.
    pub fn flatten(&self, tolerance: f64) -> Result<Polyline<D>, Error> {
        self.check_tolerance(tolerance)?;
        let mut stack = Vec::new();
        for piece in self.pieces()?.into_iter().rev() {
            stack.push((piece, self.parts(piece, tolerance)?));
        }
        check_points(stack.iter().fold(1, |sum, (_, parts)| parts.saturating_add(sum)))?;
        let mut parameters = vec![self.domain()[0]];
        while let Some((piece, parts)) = stack.pop() {
            if parts == 1 {
                parameters.push(piece[1]);
                check_points(parameters.len())?;
                continue;
            }
            // Halve long runs first, so that the spacing follows the curvature.
            let parts = if parts > 8 { 2 } else { parts };
            for i in (0..parts).rev() {
                let part = [between(piece, i, parts), between(piece, i + 1, parts)];
                if part == piece {
                    stack.push((part, 1));
                } else if part[0] < part[1] {
                    stack.push((part, self.parts(part, tolerance)?));
                }
            }
        }
        self.polyline(parameters)
    }

    pub(crate) fn check_tolerance(&self, tolerance: f64) -> Result<(), Error> {
        let least = self.net.resolution();
        if tolerance >= least && tolerance.is_finite() {
            Ok(())
        } else {
            Err(Error::Tolerance { tolerance, least })
        }
    }

    /// About how many segments a piece needs, as their sag falls with the square of their length.
    fn parts(&self, piece: [f64; 2], tolerance: f64) -> Result<usize, Error> {
        let points = self.probe::<9>(piece)?;
        // In units of the tolerance, squares neither overflow nor vanish.
        let [start, inner @ .., end] = points.map(|p| Point::from((p - points[0]) / tolerance));
        let sag = inner.iter().map(|p| segment_distance(p, &start, &end)).fold(0.0, f64::max);
        Ok(if sag <= SAFETY { 1 } else { (1.04 * (sag / SAFETY).sqrt()).ceil() as usize })
    }
}
