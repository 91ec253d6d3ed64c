//! Matrix weighted Bézier and NURBS curves in any dimension.
//!
//! One type, [`Curve`], is all of them. With scalar weights it is an ordinary NURBS; give a control
//! a normal, and the curve is drawn towards the tangent line there.
//!
//! ```
//! use mwr_curve::nalgebra::{self, Point2, vector};
//! use mwr_curve::{Control, Curve};
//!
//! // Sixteen points of the unit circle, with their normals and the μ of Equation 9.
//! let step = std::f64::consts::TAU / 16.0;
//! let controls = (0..16).map(|i| {
//!     let (sin, cos) = (f64::from(i) * step).sin_cos();
//!     Control::with_normal(Point2::new(cos, sin), vector![cos, sin], 1.0 / step.cos())
//! });
//! let curve = Curve::closed(3, controls.collect::<Result<_, _>>()?)?;
//!
//! // The plain B-spline on these points misses the circle by 0.025.
//! assert!((curve.point(0.3)?.coords.norm() - 1.0).abs() < 0.0003);
//! # Ok::<(), mwr_curve::Error>(())
//! ```
//!
//! The feature `parallel` spreads large batches over rayon's threads. Equation numbers are those of
//! Xunnian Yang, *Matrix weighted rational curves and surfaces*, Computer Aided Geometric Design 42
//! (2016).
//!
//! The feature `serde` serialises [`Curve`], and validates what it reads.
//! The feature `mint` converts nalgebra's points, vectors and matrices to and from mint's.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod batch;
mod classical;
mod closest;
mod continuity;
mod curve;
mod derivatives;
mod error;
mod evaluate;
mod flatten;
mod length;
mod pieces;
mod refine;
#[cfg(feature = "serde")]
mod serialize;
mod span;
mod subdivide;

pub use closest::Closest;
pub use curve::Curve;
pub use derivatives::Derivatives;
pub use error::Error;
pub use flatten::Polyline;
pub use length::ArcLength;
pub use mwr_basis::{CubicBasis, Error as BasisError, Knots, MAX_CONTROLS, MAX_DEGREE};
pub use mwr_spline_core::Continuity;
pub use mwr_weight::{Control, Error as WeightError, Form, Weight};
pub use nalgebra;
pub use subdivide::{chaikin, lane_riesenfeld};

/// The most points that sampling, flattening or tessellation returns.
pub const MAX_POINTS: usize = 20_000_000;

/// The former path of what is now `mwr-spline-core`. It was never part of the stable API.
#[doc(hidden)]
pub mod internal {
    pub use mwr_spline_core::{ControlNet as Net, *};
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
