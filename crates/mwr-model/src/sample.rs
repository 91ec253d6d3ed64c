//! A model as polylines and triangles.

use mwr_curve::{MAX_POINTS, Polyline};
use mwr_surface::{Patch, Tessellation, tessellate, tessellate_grid};

use crate::{Error, Model, Shape};

/// How densely to evaluate shapes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sampling {
    /// This many evenly spaced parameters in each direction, both ends included.
    Count(usize),
    /// As many as bring segments and triangles within this distance of the shape.
    Tolerance(f64),
}

impl Model {
    /// A polyline for each curve, after the index of its shape. The plane is `z = 0`.
    pub fn polylines(&self, sampling: Sampling) -> Result<Vec<(usize, Polyline<3>)>, Error> {
        self.check_count(sampling)?;
        let (mut polylines, mut count) = (Vec::new(), 0);
        for (index, entry) in self.shapes.iter().enumerate() {
            let polyline = match (&entry.shape, sampling) {
                (Shape::PlaneCurve(curve), Sampling::Count(n)) => {
                    curve.sample(n).map(Polyline::into_3d)
                }
                (Shape::PlaneCurve(curve), Sampling::Tolerance(t)) => {
                    curve.flatten(t).map(Polyline::into_3d)
                }
                (Shape::Curve(curve), Sampling::Count(n)) => curve.sample(n),
                (Shape::Curve(curve), Sampling::Tolerance(t)) => curve.flatten(t),
                _ => continue,
            };
            let polyline = polyline.map_err(placed(index))?;
            count += polyline.points.len();
            Error::check_limit("points", count as u64, MAX_POINTS as u64)?;
            polylines.push((index, polyline));
        }
        Ok(polylines)
    }

    /// The tessellation of all surfaces and triangles, after the index of each part's shape.
    pub(crate) fn tessellation(
        &self,
        sampling: Sampling,
    ) -> Result<(Vec<usize>, Tessellation), Error> {
        self.check_count(sampling)?;
        let patches =
            self.shapes.iter().enumerate().filter_map(|(index, entry)| match &entry.shape {
                Shape::Surface(surface) => Some((index, Patch::Surface(surface))),
                Shape::Triangle(triangle) => Some((index, Patch::Triangle(triangle))),
                _ => None,
            });
        let (indices, patches): (Vec<_>, Vec<_>) = patches.unzip();
        let result = match sampling {
            Sampling::Count(count) => tessellate_grid(&patches, [count; 2]),
            Sampling::Tolerance(tolerance) => tessellate(&patches, tolerance),
        };
        match result {
            Ok(tessellation) => Ok((indices, tessellation)),
            Err(
                cause @ (mwr_surface::Error::Blend { .. } | mwr_surface::Error::Control { .. }),
            ) => {
                // The error does not say which patch it is of, so find one that fails alone.
                let alone =
                    |(&index, &patch)| tessellate_grid(&[patch], [2; 2]).err().map(placed(index));
                let found = indices.iter().zip(&patches).find_map(alone);
                Err(found.unwrap_or_else(|| Error::geometry("the surfaces", cause)))
            }
            Err(cause) => Err(Error::geometry("the surfaces", cause)),
        }
    }

    /// Refuses a count that is too low, or too high for all the shapes together.
    pub(crate) fn check_count(&self, sampling: Sampling) -> Result<(), Error> {
        let Sampling::Count(count) = sampling else { return Ok(()) };
        if count < 2 {
            return Err(Error::invalid(format_args!("at least 2 samples are needed, not {count}")));
        }
        let count = count as u64;
        let points = self.shapes.iter().map(|entry| match entry.shape {
            Shape::PlaneCurve(_) | Shape::Curve(_) => count,
            Shape::Surface(_) => count.saturating_mul(count),
            Shape::Triangle(_) => count.saturating_mul(count.saturating_add(1)) / 2,
        });
        Error::check_limit("points", points.fold(0, u64::saturating_add), MAX_POINTS as u64)
    }
}

/// Wraps a geometry error with the shape that it is of.
pub(crate) fn placed<E: std::error::Error + Send + Sync + 'static>(
    index: usize,
) -> impl Fn(E) -> Error {
    move |cause| Error::geometry(format_args!("shapes[{index}]"), cause)
}
