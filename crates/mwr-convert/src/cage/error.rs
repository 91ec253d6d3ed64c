//! Why a cage could not become patches.

use mwr_subdiv::Scheme;
use nalgebra::Point3;

use super::MAX_CAGE_VALENCE;

/// Why a cage could not be converted. Indices count from zero.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CageError {
    /// The cage has holes, which a patchwork cannot leave out.
    #[error(
        "face {face} of the cage is a hole, by a tag or by the boundary rule `none`, and a cage \
         with holes cannot be converted to patches"
    )]
    #[non_exhaustive]
    Hole {
        /// The first of them.
        face: usize,
    },
    /// The limit surface could not be evaluated.
    #[error(transparent)]
    Subdivision(#[from] mwr_subdiv::Error),
    /// The tolerance is out of range or out of reach, or the result would be too large.
    #[error(transparent)]
    Conversion(#[from] crate::Error),
    /// Only Catmull-Clark's surface is made of four-sided patches.
    #[error("only Catmull-Clark cages convert to NURBS patches, and this is a {scheme} cage")]
    Scheme {
        /// The cage's scheme.
        scheme: Scheme,
    },
    /// The highest degree allowed is too low for smooth patches.
    #[error("a cage needs patches of degree 3 or more, but the highest allowed is {degree}")]
    Degree {
        /// The degree given.
        degree: usize,
    },
    /// The progress callback asked to stop.
    #[error("the conversion was cancelled")]
    Cancelled,
    /// The surface is a single point.
    #[error("the cage has no size")]
    NoSize,
    /// A vertex has too many faces, or a face too many corners.
    #[error(
        "{valence} patches would meet at {}, and the limit is {MAX_CAGE_VALENCE}; split that pole \
         or polygon",
        coordinates(point)
    )]
    Valence {
        /// How many it has.
        valence: usize,
        /// The vertex, or the middle of the face.
        point: Point3<f64>,
    },
    /// Three or more faces meet along an edge.
    #[error(
        "the cage is non-manifold: {face_count} faces meet at the edge from {} to {}",
        coordinates(&points[0]), coordinates(&points[1])
    )]
    NonManifoldEdge {
        /// The ends of the first such edge.
        vertices: [usize; 2],
        /// Where they are.
        points: [Point3<f64>; 2],
        /// How many faces meet there.
        face_count: usize,
    },
    /// Separate fans of faces touch at a vertex.
    #[error("the cage is non-manifold: separate sheets touch at {}", coordinates(point))]
    NonManifoldVertex {
        /// The first such vertex.
        vertex: usize,
        /// Where it is.
        point: Point3<f64>,
    },
    /// Two faces are wound against each other. If `Mesh::repair` leaves this, the cage is
    /// one-sided, like a Möbius strip.
    #[error(
        "the cage is non-orientable as wound: its faces disagree across the edge from {} to {}",
        coordinates(&points[0]), coordinates(&points[1])
    )]
    NonOrientable {
        /// The ends of the first such edge.
        vertices: [usize; 2],
        /// Where they are.
        points: [Point3<f64>; 2],
    },
}

impl From<mwr_basis::Error> for CageError {
    fn from(error: mwr_basis::Error) -> Self {
        Self::Conversion(error.into())
    }
}

/// Coordinates, since a file may number its vertices differently.
fn coordinates(point: &Point3<f64>) -> String {
    format!("({}, {}, {})", point.x, point.y, point.z)
}
