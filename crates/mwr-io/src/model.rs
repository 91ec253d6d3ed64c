//! The JSON file of a [`Model`] of curves and surfaces.
//!
//! ```
//! use mwr_io::model::{self, Shape};
//!
//! let text = r#"{ "version": 1, "shapes": [
//!     { "type": "curve", "name": "arch", "controls": [
//!         { "point": [0, 0] },
//!         { "point": [1, 2], "normal": [0, 1], "mu": 2 },
//!         { "point": [2, 0] } ] } ] }"#;
//! let model = model::from_bytes(text.as_bytes())?.data;
//!
//! let Shape::PlaneCurve(arch) = &model.shapes[0].shape else { panic!("not a plane curve") };
//! assert_eq!(arch.point(0.5)?.y, 1.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "mesh")]
mod export;
mod read;
mod syntax;
mod write;

#[cfg(feature = "mesh")]
pub use export::{Written, samples_to_writer, write_samples};
pub use mwr_curve::{Curve, Polyline};
pub use mwr_model::{Entry, Model, Sampling, Shape};
pub use mwr_surface::{Surface, Triangle};
pub use read::{from_bytes, read};
pub use write::{to_writer, write};

/// The version of the file that is read and written.
const VERSION: u64 = 1;

/// Refuses more controls in one file than one shape may have.
fn check_controls(count: usize) -> Result<(), crate::Error> {
    crate::Error::check_limit("controls", count as u64, mwr_curve::MAX_CONTROLS as u64)
}

/// The names that a model's shapes have.
pub(crate) fn names(model: &Model) -> impl Iterator<Item = &str> {
    model.shapes.iter().filter_map(|entry| entry.name.as_deref())
}
