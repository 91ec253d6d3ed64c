//! `mwr fit`.

mod chains;
mod drawing;
mod note;
mod options;
mod table;
mod tally;

use mwr_io::Content;
use mwr_model::Model;

pub use self::note::{FitNote, Unfittable};
pub use self::options::{Closing, FitOptions};
use super::{Error, Note};

/// A drawing's default tolerance, as a fraction of its size: 0.01 mm in 100 mm.
const DRAWING_TOLERANCE: f64 = 1e-4;

/// The result of [`fit`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Fitted {
    /// A shape for each curve or grid. A drawing's other shapes are here as they were.
    pub model: Model,
    /// How many shapes were fitted.
    pub shape_count: usize,
    /// How many points they were fitted to.
    pub point_count: usize,
    /// How many controls they have.
    pub control_count: usize,
    /// The largest distance from a point to its shape.
    pub max_error: f64,
    /// The root mean square of those distances.
    pub rms_error: f64,
    /// For curves, the largest distance the other way: [`CurveFit::outline_distance`].
    ///
    /// [`CurveFit::outline_distance`]: mwr_fit::CurveFit#structfield.outline_distance
    pub outline_distance: Option<f64>,
    /// The tolerance that was asked for, or a drawing's default.
    pub tolerance: Option<f64>,
    misses_tolerance: bool,
    /// What was assumed, and left unused.
    pub notes: Vec<Note>,
    /// Whether the fitted shapes are cubics, which no writer approximates.
    is_final: bool,
}

impl Fitted {
    /// Whether every shape is within the tolerance, if there is one.
    pub fn meets_tolerance(&self) -> bool {
        !self.misses_tolerance
    }

    /// How far a writer may approximate the model, so that the tolerance still holds.
    pub fn spare_tolerance(&self) -> Option<f64> {
        let used = self.max_error.max(self.outline_distance.unwrap_or(0.0));
        let tolerance = self.tolerance?;
        Some(if self.is_final { tolerance } else { (tolerance - used).max(1e-3 * tolerance) })
    }
}

/// Fits curves to points in order, a surface to a grid, or smooth curves to a drawing's polylines.
///
/// A tolerance that cannot be met is no error: see [`Fitted::meets_tolerance`].
pub fn fit(content: &Content, options: &FitOptions) -> Result<Fitted, Error> {
    match content {
        Content::Points(points) => match options.grid.or(points.grid) {
            Some(counts) => table::surface(points, counts, options),
            None => table::curves(points, options),
        },
        Content::Model(model) if model.shapes.is_empty() => Err(Error::NoShapes),
        Content::Model(model) => {
            let tolerance = options.tolerance.unwrap_or(DRAWING_TOLERANCE * model.size());
            drawing::refit(model, &options.clone().tolerance(tolerance))
        }
        Content::Mesh(_) => Err(Unfittable::Mesh.into()),
    }
}
