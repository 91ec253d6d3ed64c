//! Curves and surfaces from measured points, with no global solve.
//!
//! A matrix weighted spline stays close to its controls, so a fit only has to choose controls among
//! the data and give each a direction. Every step looks at a few neighbours.
//!
//! ```
//! use mwr_fit::nalgebra::Point2;
//! use mwr_fit::{CurveOptions, fit_curve};
//!
//! let ellipse: Vec<_> = (0..1000)
//!     .map(|i| f64::from(i) * std::f64::consts::TAU / 1000.0)
//!     .map(|angle| Point2::new(2.0 * angle.cos(), angle.sin()))
//!     .collect();
//!
//! let fit = fit_curve(&ellipse, &CurveOptions::default().closed(true).tolerance(1e-3))?;
//! assert!(fit.tolerance_met && fit.max_error <= 1e-3);
//! assert!(fit.curve.controls().len() < 25);
//! # Ok::<(), mwr_fit::Error>(())
//! ```
//!
//! Equation numbers are those of Xunnian Yang, *Matrix weighted rational curves and surfaces*,
//! Computer Aided Geometric Design 42 (2016).
#![cfg_attr(docsrs, feature(doc_cfg))]

mod basis;
mod check;
mod crossings;
mod cubics;
mod curve;
mod error;
mod fairing;
mod loops;
mod outline;
mod search;
mod spacing;
mod surface;
mod trace;

pub use cubics::{Cubics, to_cubics};
pub use curve::{
    CurveFit, CurveOptions, Edges, fit_curve, fit_curve_with_normals, fit_curve_with_tangents,
};
pub use error::Error;
pub use fairing::Fairing;
pub use loops::{grid_loops, is_loop};
pub use mwr_curve::{Curve, Error as CurveError};
pub use mwr_surface::{Error as SurfaceError, Surface};
pub use nalgebra;
pub use surface::{SurfaceFit, SurfaceOptions, fit_surface, fit_surface_with_normals};

/// The highest degree of a fit.
pub const MAX_DEGREE: usize = 32;

/// The most points of one fit.
pub const MAX_POINTS: usize = 20_000_000;

/// The most controls of one fit. More points than this need a tolerance.
pub const MAX_CONTROLS: usize = 2_000_000;

/// The most rounds of fairing.
pub const MAX_ROUNDS: usize = 10_000;

/// The most that the rounds of fairing times the points may come to.
pub const MAX_FAIRING_STEPS: usize = 500_000_000;
