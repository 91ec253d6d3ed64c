//! Matrix weighted shapes as the ordinary NURBS that other programs take.
//!
//! ```
//! use mwr_convert::nalgebra::{self, point, vector};
//! use mwr_convert::{Control, Curve, RationalCurve};
//!
//! let curve = Curve::bezier(vec![
//!     Control::with_normal(point![0.0, 0.0], vector![-1.0, 0.0], 2.0)?,
//!     Control::with_normal(point![1.0, 1.0], vector![0.0, 1.0], 10.0)?,
//!     Control::with_normal(point![2.0, 0.0], vector![1.0, 0.0], 2.0)?,
//! ])?;
//!
//! // In the plane the degree doubles, and the weights are positive numbers.
//! let rational = RationalCurve::from_curve(&curve)?;
//! assert_eq!((rational.degree(), rational.weights().len()), (4, 5));
//! assert!((rational.to_curve()?.point(0.3)? - curve.point(0.3)?).norm() < 1e-14);
//! # Ok::<(), mwr_convert::Error>(())
//! ```
//!
//! - [`RationalCurve`], [`RationalSurface`] and [`RationalTriangle`] convert exactly, both ways.
//! - [`approximate_curve`] and [`approximate_surface`] give a lower degree, within a tolerance.
//! - [`DegreeLimit`] chooses between the two.
//! - [`Enclosure`] gives bounding boxes and convex hulls.
//! - `Patchwork`, under the feature `subdiv`, turns a subdivision cage into joined patches.
//!
//! Properties are numbered as in Xunnian Yang, *Matrix weighted rational curves and surfaces*,
//! Computer Aided Geometric Design 42 (2016). The conversion note is his *Conversion of matrix
//! weighted rational Bézier curves to rational Bézier curves*.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod adaptive;
mod approximation;
mod axis;
#[cfg(feature = "subdiv")]
mod cage;
mod choice;
mod controls;
mod cramer;
mod curve;
mod enclosure;
mod error;
mod hermite;
mod limits;
mod product;
mod quickhull;
mod source;
mod spline_grid;
mod surface;
mod triangle;

pub use approximation::{Approximation, approximate_curve, approximate_surface};
#[cfg(feature = "subdiv")]
pub use cage::{
    CageError, EdgeUse, MAX_CAGE_CELLS, MAX_CAGE_CONTROLS, MAX_CAGE_VALENCE, MIN_CAGE_TOLERANCE,
    Patch, PatchEdge, Patchwork, PatchworkOptions, Shell,
};
pub use choice::{Chosen, DegreeLimit};
pub use curve::RationalCurve;
pub use enclosure::{Enclosure, Polyhedron};
pub use error::Error;
pub use limits::{
    MAX_APPROXIMATION_DEGREE, MAX_CONTROLS, MAX_DIMENSION, MAX_MULTIPLICATIONS,
    MAX_TRIANGLE_DEGREE, MIN_RELATIVE_TOLERANCE,
};
pub use mwr_basis::{Error as BasisError, Knots};
pub use mwr_curve::Curve;
#[cfg(feature = "subdiv")]
pub use mwr_subdiv::{Cage, Location};
pub use mwr_surface::{Direction, Side, Surface, Triangle};
pub use mwr_weight::{Control, Error as WeightError, Weight};
pub use nalgebra;
pub use surface::RationalSurface;
pub use triangle::RationalTriangle;
