//! What each command of the `mwr` program does, as one function from data to a result with notes.
//!
//! ```
//! # #[cfg(feature = "subdiv")] {
//! use mwr::jobs::{SubdivideOptions, subdivide};
//! use mwr::mesh::Mesh;
//!
//! let points = [[1., 1., 1.], [1., -1., -1.], [-1., 1., -1.], [-1., -1., 1.]].map(Into::into);
//! let faces = [[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 2, 3]];
//! let fine = subdivide(Mesh::from_faces(points.to_vec(), faces)?, &SubdivideOptions::default())?;
//!
//! assert_eq!(fine.mesh.faces().len(), 64);
//! assert_eq!(fine.notes[0].to_string(), "reoriented 1 face wound the other way");
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A job needs no file system, clock or threads. Its result has a [`Note`] for each fault that it
//! mended and each choice that it made. A long job reports to a [`Monitor`], which can cancel it.

// Each job uses only some of the shared helpers, and with no job there are no notes.
#![cfg_attr(not(feature = "full"), allow(dead_code, unreachable_code, unused_macros))]

/// A method for each option that sets it and returns the options.
macro_rules! setters {
    ($($name:ident: $type:ty),* $(,)?) => {$(
        #[doc = concat!("Sets [`", stringify!($name), "`](Self#structfield.", stringify!($name), ").")]
        #[must_use]
        pub fn $name(mut self, $name: $type) -> Self {
            self.$name = $name.into();
            self
        }
    )*};
}

mod error;
mod monitor;
mod note;

pub use error::Error;
pub use monitor::Monitor;
pub use note::Note;

#[cfg(feature = "mesh")]
mod prepare;
#[cfg(feature = "mesh")]
pub use prepare::{Fault, Input, PrepareNote, PrepareOptions, Prepared, prepare};

#[cfg(feature = "subdiv")]
mod cage;
#[cfg(feature = "subdiv")]
pub use cage::{CageNote, CageOptions, WeightedCage, cage};

#[cfg(feature = "subdiv")]
mod subdivide;
#[cfg(feature = "subdiv")]
pub use subdivide::{SubdivideNote, SubdivideOptions, Subdivided, subdivide};

#[cfg(all(feature = "subdiv", feature = "convert"))]
mod solid;
#[cfg(all(feature = "subdiv", feature = "convert"))]
pub use solid::{Solid, SolidNote, SolidOptions, solid};

#[cfg(all(feature = "mesh", feature = "model"))]
mod sample;
#[cfg(all(feature = "mesh", feature = "model"))]
pub use sample::{SampleOptions, Sampled, sample};

#[cfg(feature = "io")]
mod convert;
#[cfg(feature = "io")]
pub use convert::{ConvertNote, ConvertOptions, Converted, Form, convert};

#[cfg(feature = "io")]
mod info;
#[cfg(feature = "io")]
pub use info::{Info, MeshInfo, ShapeInfo, info};

#[cfg(all(feature = "io", feature = "render"))]
mod render;
#[cfg(all(feature = "io", feature = "render"))]
pub use render::{
    Inspection, Picture, RenderNote, RenderOptions, Rendered, Subject, Undrawable, render,
};

#[cfg(feature = "smooth")]
mod smooth;
#[cfg(feature = "smooth")]
pub use smooth::{SmoothNote, SmoothOptions, Smoothed, smooth};

#[cfg(feature = "reconstruct")]
mod reconstruct;
#[cfg(feature = "reconstruct")]
pub use reconstruct::{ReconstructNote, ReconstructOptions, Reconstructed, reconstruct};

#[cfg(all(feature = "io", feature = "fit"))]
mod fit;
#[cfg(all(feature = "io", feature = "fit"))]
pub use fit::{Closing, FitNote, FitOptions, Fitted, Unfittable, fit};

#[cfg(feature = "io")]
mod stored;
