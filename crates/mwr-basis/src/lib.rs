//! Bernstein and B-spline bases, and the linear algorithms on them.
//!
//! Nothing here knows of weights. Each algorithm works on anything that can be [blended](Blend):
//! numbers, vectors, or the lifted controls of a matrix weighted shape.
//!
//! ```
//! use mwr_basis::{Knots, Refinement};
//!
//! // A quadratic spline function of two spans.
//! let knots = Knots::new(2, vec![0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0])?;
//! let controls = [0.0, 4.0, 2.0, 0.0];
//! assert_eq!(knots.de_boor(&controls, 1.0)?, 3.0);
//!
//! // The same function as a cubic.
//! let cubic = Refinement::elevate(&knots, 1)?;
//! let value = cubic.knots().de_boor(&cubic.apply(&controls)?, 1.0)?;
//! assert!((value - 3.0).abs() < 1e-14);
//! # Ok::<(), mwr_basis::Error>(())
//! ```
//!
//! The feature `serde` serialises [`Knots`], and validates what it reads.
//! The feature `mint` converts nalgebra's points, vectors and matrices to and from mint's.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod bernstein;
mod blend;
mod cubic;
mod error;
mod knots;
mod refinement;
#[cfg(feature = "serde")]
mod serialize;
mod triangle;
mod window;

pub use bernstein::{bernstein, bernstein_product, binomial, de_casteljau, patch_product};
pub use blend::Blend;
pub use cubic::CubicBasis;
pub use error::Error;
pub use knots::Knots;
pub use nalgebra;
pub use refinement::Refinement;
pub use triangle::{
    triangle_bernstein, triangle_bernstein_into, triangle_de_casteljau, triangle_degree,
    triangle_indices, triangle_position, triangle_product,
};
pub use window::{Window, blossom};

/// The highest degree of a basis, and the highest order of a derivative.
pub const MAX_DEGREE: usize = 256;

/// The most controls of one shape.
pub const MAX_CONTROLS: usize = 10_000_000;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
