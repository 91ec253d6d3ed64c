//! Why points could not be fitted.

use crate::{CurveError, MAX_DEGREE, SurfaceError};

/// Why points could not be fitted. Indices count from 0, and messages from 1.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are too few points, rows or columns once repeats are dropped.
    #[error("too few {what}: degree {degree} needs {needed} distinct ones, and there are {count}")]
    TooFew {
        /// What was counted, in the plural.
        what: &'static str,
        /// How many distinct ones there are.
        count: usize,
        /// How many are needed.
        needed: usize,
        /// The degree asked for.
        degree: usize,
    },
    /// Something is larger than this crate accepts.
    #[error("too many {what}: {count}, and the limit is {limit}")]
    TooMany {
        /// What was counted, in the plural.
        what: &'static str,
        /// How many there are, or would be.
        count: usize,
        /// The most that are accepted.
        limit: usize,
    },
    /// A point has an infinite or NaN coordinate.
    #[error("point {} is not finite", index + 1)]
    NotFinite {
        /// Which point.
        index: usize,
    },
    /// The points are too far out, or too close together, to compute with.
    #[error("the points are on a scale of {scale:e}, which must be from 1e-50 to 1e50")]
    Scale {
        /// The largest coordinate, or the size of the points' box.
        scale: f64,
    },
    /// A normal or tangent is zero, infinite or NaN.
    #[error("the direction at point {} is zero or not finite", index + 1)]
    Direction {
        /// Which point.
        index: usize,
    },
    /// There is not one normal or tangent for each point.
    #[error("there are {points} points but {directions} directions")]
    DirectionCount {
        /// How many points there are.
        points: usize,
        /// How many directions there are.
        directions: usize,
    },
    /// The degree is out of range.
    #[error("the degree must be from 1 to {MAX_DEGREE}, but is {degree}")]
    Degree {
        /// The degree asked for.
        degree: usize,
    },
    /// A tolerance or bound is not finite, or is lost in the rounding of the coordinates.
    #[error(
        "a {what} of {value:e} cannot be met: for these points it must be finite and at least {least:.1e}"
    )]
    Tolerance {
        /// Which length it is.
        what: &'static str,
        /// The length given.
        value: f64,
        /// The least that is accepted for these points.
        least: f64,
    },
    /// The corner angle is out of range.
    #[error("the corner angle must be from 0 to π radians, but is {angle}")]
    CornerAngle {
        /// The angle given.
        angle: f64,
    },
    /// The grid does not have as many places as there are points.
    #[error("a grid of {rows}x{columns} does not match the {count} points")]
    GridSize {
        /// The rows asked for.
        rows: usize,
        /// The columns asked for.
        columns: usize,
        /// How many points there are.
        count: usize,
    },
    /// The points are a tangle as the grid asked for, and smooth with its two counts swapped.
    #[error(
        "the points are not {rows} rows of {columns}, but they do form a grid of {columns}x{rows}"
    )]
    GridOrder {
        /// The rows asked for.
        rows: usize,
        /// The columns asked for.
        columns: usize,
    },
    /// The grid has no area, so that it has no normals.
    #[error("the grid spans no surface: its rows and columns run the same way")]
    NoArea,
    /// The curve could not be built.
    #[error(transparent)]
    Curve(#[from] CurveError),
    /// The surface could not be built.
    #[error(transparent)]
    Surface(#[from] SurfaceError),
}

impl Error {
    /// A blend of weights could not be solved. Those of a fit are positive definite, so that only
    /// an overflow brings this about.
    pub(crate) fn blend(cause: mwr_weight::Error) -> Self {
        Self::Curve(cause.into())
    }
}
