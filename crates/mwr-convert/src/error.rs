//! Why a shape could not be converted.

use crate::{BasisError, MAX_DIMENSION, WeightError};

/// Why a shape could not be made, converted, enclosed or approximated.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The degree, the knots, the number of controls or a parameter is wrong.
    #[error(transparent)]
    Basis(#[from] BasisError),
    /// A weight or a point is wrong, or became so.
    #[error(transparent)]
    Weight(#[from] WeightError),
    /// A curve could not be made.
    #[error(transparent)]
    Curve(#[from] mwr_curve::Error),
    /// A surface or a triangle could not be made.
    #[error(transparent)]
    Surface(#[from] mwr_surface::Error),
    /// A control of an ordinary NURBS is not a finite point with a positive weight.
    #[error("control {index}: {cause}")]
    Control {
        /// Its index, from 0.
        index: usize,
        /// What is wrong with it.
        cause: WeightError,
    },
    /// The blend of the weights is singular or nearly so, and no positive weights can describe the
    /// shape there. This cannot happen with positive definite weights.
    #[error(
        "the weights blend to a singular matrix near {}, so no NURBS with positive weights has \
         this shape",
        place(*u, *v)
    )]
    Singular {
        /// The first parameter.
        u: f64,
        /// The second parameter, unless the shape is a curve.
        v: Option<f64>,
    },
    /// A triangle converts to one with a weight that is not positive. Its patch can be split.
    #[error("the converted triangle has a weight that is not positive; convert it as a patch")]
    TriangleWeight,
    /// The converted weights would span more than an `f64` can hold with room to blend them.
    #[error("the converted weights would differ by a factor of over 1e100")]
    WeightRange,
    /// Weights that are not scalar are converted in 2 to [`MAX_DIMENSION`] dimensions.
    #[error("matrix weights convert in 2 to {MAX_DIMENSION} dimensions, not in {dimension}")]
    Dimension {
        /// The shape's dimension.
        dimension: usize,
    },
    /// The degree of a result is out of range.
    #[error("the result's degree must be from 1 to {limit}, but would be {degree}")]
    Degree {
        /// The degree that it would have.
        degree: usize,
        /// The highest allowed.
        limit: usize,
    },
    /// A tolerance is not finite, or finer than rounding lets the shape be known.
    #[error("the tolerance must be finite and at least {least:.1e} here, but is {tolerance:?}")]
    Tolerance {
        /// The tolerance given.
        tolerance: f64,
        /// The finest that this shape allows.
        least: f64,
    },
    /// Rounding stopped an approximation short of the tolerance, as it can with a very large μ.
    #[error("rounding keeps the error at {error:.1e}, above the tolerance of {tolerance:?}")]
    Unreached {
        /// The tolerance given.
        tolerance: f64,
        /// The error that was reached.
        error: f64,
    },
    /// The result, or the work for it, would be too large.
    #[error("the result needs about {count} {what}, and the limit is {limit}")]
    Limit {
        /// What was counted, in the plural.
        what: &'static str,
        /// How many there would be.
        count: u64,
        /// The most that are allowed.
        limit: u64,
    },
    /// A model holds a kind of shape that is newer than this crate.
    #[error("a {kind} cannot be converted")]
    UnknownShape {
        /// The word for it.
        kind: &'static str,
    },
}

fn place(u: f64, v: Option<f64>) -> String {
    v.map_or_else(
        || format!("the parameter {u:.6}"),
        |v| format!("the parameters ({u:.6}, {v:.6})"),
    )
}

pub(crate) fn check_degree(degree: usize, limit: usize) -> Result<(), Error> {
    if (1..=limit).contains(&degree) { Ok(()) } else { Err(Error::Degree { degree, limit }) }
}
