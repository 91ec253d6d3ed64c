//! Matrix weighted rational curves, surfaces and subdivision.
//!
//! Give each control point a normal, and Bézier, NURBS and subdivision shapes follow their data
//! closely with no linear solve. They still convert exactly to ordinary NURBS.
//!
//! ```
//! # #[cfg(feature = "convert")] {
//! use mwr::convert::RationalCurve;
//! use mwr::curve::{Control, Curve};
//! use mwr::nalgebra::{self, point, vector};
//!
//! let arch = Curve::bezier(vec![
//!     Control::plain(point![0.0, 0.0])?,
//!     Control::with_normal(point![1.0, 1.0], vector![0.0, 1.0], 8.0)?,
//!     Control::plain(point![2.0, 0.0])?,
//! ])?;
//! assert!((arch.point(0.5)?.y - 0.9).abs() < 1e-15); // 0.5 without the normal
//! assert_eq!(RationalCurve::from_curve(&arch)?.degree(), 4);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each module is a crate of its own, `mwr-curve` and so on, which you can depend on instead.
//!
//! | Feature | Modules | By default |
//! |---|---|---|
//! | `curve` | `basis`, `curve` | Yes |
//! | `surface`, `mesh`, `model`, `subdiv`, `smooth`, `reconstruct`, `convert`, `fit` | Of the same name | Yes |
//! | `io`, `render` | Of the same name; with both, `draw` | No |
//! | `parallel` | None; large jobs use rayon's threads | No |
//! | `full` | All of these | No |
//! | `serde`, `mint` | None; shapes can be stored, and take other libraries' points | No |
#![cfg_attr(docsrs, feature(doc_cfg))]

pub use mwr_weight as weight;
pub use nalgebra;

#[cfg(feature = "curve")]
pub use mwr_basis as basis;
#[cfg(feature = "convert")]
pub use mwr_convert as convert;
#[cfg(feature = "curve")]
pub use mwr_curve as curve;
#[cfg(feature = "fit")]
pub use mwr_fit as fit;
#[cfg(feature = "io")]
pub use mwr_io as io;
#[cfg(feature = "mesh")]
pub use mwr_mesh as mesh;
#[cfg(feature = "model")]
pub use mwr_model as model;
#[cfg(feature = "reconstruct")]
pub use mwr_reconstruct as reconstruct;
#[cfg(feature = "render")]
pub use mwr_render as render;
#[cfg(feature = "smooth")]
pub use mwr_smooth as smooth;
#[cfg(feature = "subdiv")]
pub use mwr_subdiv as subdiv;
#[cfg(feature = "surface")]
pub use mwr_surface as surface;

#[cfg(all(feature = "render", feature = "io"))]
pub mod draw;
pub mod jobs;

/// Runs the examples of the manual.
#[cfg(all(doctest, feature = "io", feature = "fit"))]
#[doc = include_str!("../TOUR.md")]
struct Tour;
