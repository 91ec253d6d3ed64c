//! Polygon meshes: the lists that files hold, and the connectivity that algorithms need.
//!
//! A [`Mesh`] is points, [`Polygons`] and optional attributes. A [`Topology`] is the half-edge
//! structure of some polygons; it holds no positions, and takes any input, manifold or not.
//!
//! ```
//! use mwr_mesh::nalgebra::{self, point};
//! use mwr_mesh::{Mesh, Topology, Vertex};
//!
//! let points = vec![
//!     point![0.0, 0.0, 0.0],
//!     point![1.0, 0.0, 0.0],
//!     point![0.0, 1.0, 0.0],
//!     point![0.0, 0.0, 1.0],
//! ];
//! let mesh = Mesh::from_faces(points, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
//! let topology = Topology::new(mesh.faces())?;
//!
//! assert!(topology.is_closed());
//! assert_eq!(topology.neighbors(Vertex::new(0)).count(), 3);
//! assert!((mesh.volume() - 1.0 / 6.0).abs() < 1e-15);
//! # Ok::<(), mwr_mesh::Error>(())
//! ```
//!
//! The feature `parallel` checks and connects large meshes on rayon's threads.
//!
//! The feature `serde` serialises a [`Mesh`] and its attributes, and validates what it reads.
//! The feature `mint` converts nalgebra's points, vectors and matrices to and from mint's.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod attribute;
mod buffers;
mod channel;
mod closest;
mod crease;
mod curvature;
mod error;
mod field;
mod folds;
mod handle;
mod labels;
mod manifold;
mod measure;
mod mesh;
mod normals;
mod pairing;
mod pieces;
mod point_tree;
mod polygons;
mod repair;
mod select;
mod sets;
mod tags;
mod topology;
mod traverse;
mod triangulate;
mod validity;
mod weld;

pub use attribute::Attribute;
pub use buffers::Buffers;
pub use channel::Channel;
pub use closest::{Closest, TriangleTree};
pub use crease::{Corner, Crease, INFINITELY_SHARP};
pub use curvature::Curvature;
pub use error::{Error, LARGEST_NUMBER};
pub use field::{Domain, Field, FieldKind};
pub use folds::FOLD_ANGLE;
pub use handle::{Edge, Face, Halfedge, Handle, Vertex};
pub use labels::Labels;
pub use mesh::Mesh;
pub use nalgebra;
pub use polygons::Polygons;
pub use repair::{MendOptions, Repairs};
pub use tags::{Boundary, CreaseMethod, Tags, TriangleRule, UvRule};
pub use topology::Topology;
pub use validity::Defects;
pub use weld::Welding;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
