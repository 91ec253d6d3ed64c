//! Matrix weights, and the one idea behind every shape in mwr.
//!
//! A [`Control`] is a point `P` with a [`Weight`] `M`. **Lift** controls to `[M | MP]`, blend them
//! with any linear rule, and **project** the blend once: `Q = M⁻¹(MP)`.
//!
//! ```
//! use mwr_weight::Control;
//! use mwr_weight::nalgebra::{self, Point2, point, vector};
//!
//! // Two points of the unit circle, each with its normal.
//! let east = Control::with_normal(point![1.0, 0.0], vector![1.0, 0.0], 2.0)?;
//! let north = Control::with_normal(point![0.0, 1.0], vector![0.0, 1.0], 2.0)?;
//!
//! // Their plain midpoint is (0.5, 0.5). The normals push it out towards the circle.
//! let origin = Point2::origin();
//! let middle = (east.lift(&origin) + north.lift(&origin)) * 0.5;
//! assert_eq!(middle.project(&origin)?, point![0.75, 0.75]);
//! # Ok::<(), mwr_weight::Error>(())
//! ```
//!
//! Equation numbers are those of Xunnian Yang, *Matrix weighted rational curves and surfaces*,
//! Computer Aided Geometric Design 42 (2016).
//!
//! The feature `serde` serialises [`Weight`] and [`Control`], and validates what it reads.
//! The feature `mint` converts nalgebra's points, vectors and matrices to and from mint's.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod blends;
mod control;
mod error;
mod lifted;
mod mu;
#[cfg(feature = "serde")]
mod serialize;
mod solve;
mod symmetric;
mod weight;

pub use blends::{Structure, project_blends};
pub use control::Control;
pub use error::Error;
pub use lifted::Lifted;
pub use mu::{mu_from_mean_cosine, mu_from_normals};
pub use nalgebra;
#[doc(hidden)]
pub use symmetric::project_moderate_3d;
pub use symmetric::{
    invert_symmetric, project_symmetric_2d, project_symmetric_3d, solve_symmetric,
};
pub use weight::{Form, Weight};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
