//! Mesh, point, model and CAD files for matrix weighted shapes.
//!
//! ```
//! # #[cfg(feature = "mesh")] {
//! # let folder = tempfile::tempdir()?;
//! # let [input, output] = ["wedge.obj", "wedge.stl"].map(|name| folder.path().join(name));
//! use mwr_io::mesh::{self, Options};
//!
//! std::fs::write(&input, "v 0 0 0\nv 4 0 0\nv 0 3 0\nf 1 2 3\nl 1 2\n")?;
//! let wedge = mesh::read(&input)?;
//! assert_eq!(wedge.warnings.len(), 1); // The line `l 1 2` is no part of a mesh.
//!
//! mesh::write(&output, &wedge.data, &Options::default())?;
//! assert_eq!(mesh::read(&output)?.data.mesh.area(), 6.0);
//! # }
//! # Ok::<(), mwr_io::Error>(())
//! ```
//!
//! Each family of formats is a module behind a feature of the same name, and all are on by default.
//!
//! | Module | Formats |
//! |---|---|
//! | `mesh` | OBJ, PLY, STL, OFF, glTF and 3MF |
//! | `points` | Tables of measured points, and airfoil files |
//! | `model` | The JSON model file |
//! | `cad` | Curves and surfaces in STEP, IGES, DXF, SVG and OBJ |
//! | `solid` | Subdivision cages as CAD solids |
//!
//! A reader returns its data with a [`Warning`] for whatever it passed over, and a writer returns
//! one for whatever it left out. Files are written by [`write_file`], whole or not at all.
#![cfg_attr(docsrs, feature(doc_cfg))]
// Each family uses only some of the shared helpers.
#![cfg_attr(not(all(feature = "points", feature = "solid")), allow(dead_code))]

#[cfg(feature = "cad")]
pub mod cad;
#[cfg(feature = "mesh")]
pub mod mesh;
#[cfg(feature = "model")]
pub mod model;
#[cfg(feature = "points")]
pub mod points;
#[cfg(feature = "solid")]
pub mod solid;

#[cfg(all(feature = "points", feature = "cad"))]
mod content;
mod input;
mod number;
mod output;
#[cfg(all(feature = "mesh", feature = "solid"))]
mod product;
mod text;
mod unit;
mod warning;
#[cfg(any(feature = "mesh", feature = "cad"))]
mod xml;

#[cfg(all(feature = "points", feature = "cad"))]
pub use content::{Content, from_bytes, read};
pub use input::MAX_FILE_BYTES;
pub use mwr_error::Error;
pub use nalgebra;
pub use output::{abandon_writes, write_file};
#[cfg(all(feature = "mesh", feature = "solid"))]
pub use product::{Product, Saved, WriteOptions, to_writer, write};
pub use unit::Unit;
pub use warning::{Loaded, Warning};
