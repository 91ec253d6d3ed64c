#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod distance;
mod editor;
mod error;
mod fit;
mod numeric;
mod options;
mod quad;
mod reconstruct;
mod refine;
mod scan;
mod simplify;

pub use distance::Distance;
pub use error::Error;
pub use mwr_subdiv::{Boundary, Cage, Mesh, Scheme, Weight};
pub use nalgebra;
pub use options::{Options, ScanOptions};
pub use reconstruct::{MAX_FACES, Reconstruction};
pub use scan::{Cleaning, Scan};

type Point = nalgebra::Point3<f64>;
type Vector = nalgebra::Vector3<f64>;
