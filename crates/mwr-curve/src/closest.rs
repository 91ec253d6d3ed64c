//! The point of a curve nearest to a given one.

use mwr_spline_core::{Bounds, Jet, between, descend, segment_distance};
use nalgebra::{Point, SVector};

use crate::{Curve, Error};

/// The point of a curve nearest to a query.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Closest<const D: usize> {
    /// Its parameter.
    pub parameter: f64,
    /// The point.
    pub point: Point<f64, D>,
    /// How far it is from the query.
    pub distance: f64,
}

/// The steps in which a piece is sampled.
const STEPS: usize = 8;

impl<const D: usize> Curve<D> {
    /// The nearest point of the whole curve, to rounding.
    ///
    /// The first call indexes the curve. Later ones take time logarithmic in the number of spans.
    pub fn closest_point(&self, query: &Point<f64, D>) -> Result<Closest<D>, Error> {
        let leaf = |piece| {
            let points = self.probe::<{ STEPS + 1 }>(piece)?;
            Ok((Bounds::around(points).padded(margin(&points)), piece))
        };
        let mut best = Closest { parameter: 0.0, point: *query, distance: f64::INFINITY };
        self.tree.closest(
            query,
            || self.pieces()?.into_iter().map(leaf).collect(),
            |&piece| self.search(piece, query, &mut best).map(|()| best.distance),
        )?;
        Ok(best)
    }

    /// Improves on `best` with every step of a piece that could.
    fn search(
        &self,
        piece: [f64; 2],
        query: &Point<f64, D>,
        best: &mut Closest<D>,
    ) -> Result<(), Error> {
        let points = self.probe::<{ STEPS + 1 }>(piece)?;
        for (i, &point) in points.iter().enumerate() {
            best.offer(between(piece, i, STEPS), point, query);
        }
        let margin = margin(&points);
        for (i, pair) in points.windows(2).enumerate() {
            if segment_distance(query, &pair[0], &pair[1]) - margin < best.distance {
                let step = [i, i + 1].map(|i| between(piece, i, STEPS));
                let start = [between(step, 1, 2), 0.0];
                let [t, _] = descend([step, [0.0; 2]], start, query, |[t, _]| self.jet(t))?;
                best.offer(t, self.point(t)?, query);
            }
        }
        Ok(())
    }

    fn jet(&self, t: f64) -> Result<Jet<D>, Error> {
        let (at, zero) = (self.derivatives(t, 2)?, SVector::zeros());
        let (first, second) = (at.vectors()[0], at.vectors()[1]);
        Ok(Jet { point: at.point(), first: [first, zero], second: [second, zero, zero] })
    }
}

impl<const D: usize> Closest<D> {
    fn offer(&mut self, parameter: f64, point: Point<f64, D>, query: &Point<f64, D>) {
        let distance = (point - query).norm();
        if distance < self.distance {
            *self = Self { parameter, point, distance };
        }
    }
}

/// How far a piece can stray from the polyline of its samples: four times what a parabola would.
fn margin<const D: usize>(points: &[Point<f64, D>]) -> f64 {
    points.windows(3).map(|p| ((p[0] - p[1]) + (p[2] - p[1])).norm() / 2.0).fold(0.0, f64::max)
}
