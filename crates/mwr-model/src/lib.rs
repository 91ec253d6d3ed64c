//! A [`Model`] is a list of matrix weighted curves and surfaces, which can be sampled together.
//!
//! ```
//! use mwr_model::nalgebra::{self, point, vector};
//! use mwr_model::{Control, Curve, Model, Sampling};
//!
//! let arch = Curve::bezier(vec![
//!     Control::plain(point![0.0, 0.0])?,
//!     Control::with_normal(point![1.0, 2.0], vector![0.0, 1.0], 2.0)?,
//!     Control::plain(point![2.0, 0.0])?,
//! ])?;
//! let (_, line) = &Model::new([arch]).polylines(Sampling::Count(3))?[0];
//! assert_eq!(line.points[1], point![1.0, 1.5, 0.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The feature `mesh` adds `Model::mesh`, which makes one welded mesh of all the surfaces.
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "mesh")]
mod mesh;
mod model;
mod sample;
mod table;

pub use model::{Entry, Model, Shape};
pub use mwr_curve::{Control, Curve, Polyline};
pub use mwr_error::Error;
pub use mwr_surface::{Surface, Triangle};
pub use nalgebra;
pub use sample::Sampling;
