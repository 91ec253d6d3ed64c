//! Matrix weighted Bézier patches, Bézier triangles and NURBS surfaces.
//!
//! [`Surface`] is every tensor product surface, and [`Triangle`] the Bézier triangle. With scalar
//! weights they are the ordinary ones; give a control a normal, and the surface is drawn towards
//! the tangent plane there.
//!
//! ```
//! use mwr_surface::nalgebra::{self, point, vector};
//! use mwr_surface::{Control, Surface};
//!
//! // A biquadratic bump whose middle control asks for a flat top.
//! let mut rows = Vec::new();
//! for x in [-1.0, 0.0, 1.0] {
//!     let row = [-1.0, 0.0, 1.0].map(|y| Control::plain(point![x, y, 0.0]));
//!     rows.push(row.into_iter().collect::<Result<Vec<_>, _>>()?);
//! }
//! rows[1][1] = Control::with_normal(point![0.0, 0.0, 1.0], vector![0.0, 0.0, 1.0], 8.0)?;
//! let bump = Surface::bezier(rows)?;
//!
//! // Without the normal it would rise to 0.25.
//! assert_eq!(bump.point(0.5, 0.5)?, point![0.0, 0.0, 0.75]);
//! assert!(bump.curvature(0.5, 0.5)?.gaussian() > 0.0);
//! # Ok::<(), mwr_surface::Error>(())
//! ```
//!
//! The feature `parallel` spreads large grids over rayon's threads. Equation numbers are those of
//! Xunnian Yang, *Matrix weighted rational curves and surfaces*, Computer Aided Geometric Design 42
//! (2016).
//!
//! The feature `serde` serialises [`Surface`] and [`Triangle`], and validates what it reads.
//! The feature `mint` converts nalgebra's points, vectors and matrices to and from mint's.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod cells;
mod closest;
mod continuity;
mod curvature;
mod derivatives;
mod error;
mod grid;
mod normal;
mod refine;
#[cfg(feature = "serde")]
mod serialize;
mod side;
mod surface;
mod sweep;
mod tessellate;
mod triangle;

pub use cells::MAX_CELLS;
pub use closest::Closest;
pub use curvature::Curvature;
pub use derivatives::Derivatives;
pub use error::Error;
pub use mwr_curve::{
    BasisError, Continuity, Control, Curve, Error as CurveError, Form, Knots, MAX_CONTROLS,
    MAX_DEGREE, MAX_POINTS, Weight, WeightError,
};
pub use nalgebra;
pub use side::Side;
pub use surface::{Direction, Surface};
pub use tessellate::{Patch, Tessellation, tessellate, tessellate_grid};
pub use triangle::Triangle;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
