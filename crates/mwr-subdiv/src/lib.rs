//! Matrix weighted subdivision: a coarse mesh goes in, and a smooth one that has not shrunk comes
//! out.
//!
//! Make a [`Cage`] from a mesh, give each vertex a [`Weight`], and [subdivide](Cage::subdivide).
//!
//! ```
//! use mwr_subdiv::nalgebra::Point3;
//! use mwr_subdiv::{Boundary, Cage, Mesh, Options, Scheme, WeightRule};
//!
//! let side = |bit: u32| if bit == 0 { -1.0 } else { 1.0 };
//! let points = (0..8).map(|i| Point3::new(side(i & 1), side(i & 2), side(i & 4))).collect();
//! let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
//! let cube = Cage::new(Mesh::from_faces(points, faces)?, Scheme::CatmullClark, Boundary::Corner)?;
//!
//! let options = Options::default().levels(4);
//! let classical = cube.subdivide(&cube.weights(WeightRule::None, None)?, &options)?;
//! let weighted = cube.subdivide(&cube.weights(WeightRule::Normal, None)?, &options)?;
//!
//! // The cube's corners lie √3 from its centre. The classical surface falls to half of that.
//! assert!(classical.mesh.points()[0].coords.norm() < 0.9);
//! assert!(weighted.mesh.points()[0].coords.norm() > 1.45);
//! # Ok::<(), mwr_subdiv::Error>(())
//! ```
//!
//! The feature `parallel` spreads the work over rayon's threads, with the same result.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod cage;
mod carry;
mod error;
mod evaluator;
mod finish;
mod grid;
mod interpolate;
mod lanes;
mod lift;
mod limit;
mod limit_surface;
mod net;
mod options;
mod pages;
mod plan;
mod poles;
mod ring;
mod scheme;
mod stencils;
mod step;
mod subdivide;
mod value;
mod weights;
mod work;

pub use cage::Cage;
pub use error::Error;
pub use evaluator::Evaluator;
pub use interpolate::Interpolation;
pub use limit_surface::{Derivatives, LimitSurface, Location};
pub use mwr_mesh::{
    Boundary, Channel, Corner, Crease, CreaseMethod, Domain, Edge, Error as MeshError, Face, Field,
    FieldKind, Halfedge, INFINITELY_SHARP, Labels, Mesh, Polygons, Tags, Topology, TriangleRule,
    UvRule, Vertex,
};
pub use mwr_weight::{Control, Error as WeightError, Form, Lifted, Weight};
pub use nalgebra;
pub use options::Options;
pub use plan::MAX_FACES;
pub use scheme::{MAX_DEGREE, Scheme};
pub use stencils::Stencils;
pub use subdivide::Refined;
pub use weights::WeightRule;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
