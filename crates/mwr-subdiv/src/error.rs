//! What can go wrong in subdivision.

use crate::{MAX_FACES, Scheme};

/// Why a cage could not be subdivided or evaluated. Indices count from zero.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The mesh is faulty.
    #[error(transparent)]
    Mesh(#[from] mwr_mesh::Error),
    /// A weight could not be made.
    #[error(transparent)]
    Weight(#[from] mwr_weight::Error),
    /// The mesh has no faces.
    #[error("the mesh has no faces to subdivide")]
    NoFaces,
    /// Every face is a hole.
    #[error(
        "every face is a hole, or touches a border under the boundary rule `none`, \
         so there is no surface"
    )]
    OnlyHoles,
    /// A location lies in a face that is no part of the surface.
    #[error("face {face} of the cage is a hole, so it has no surface")]
    Hole {
        /// The face.
        face: usize,
    },
    /// A crease joins two vertices that no edge does.
    #[error("there is a crease from vertex {} to vertex {}, but no edge", .vertices[0], .vertices[1])]
    StrayCrease {
        /// The ends of the crease.
        vertices: [u32; 2],
    },
    /// A list has the wrong length.
    #[error("expected {expected} {what}, but found {found}")]
    Count {
        /// What the list holds.
        what: &'static str,
        /// The length it must have.
        expected: usize,
        /// The length it has.
        found: usize,
    },
    /// An argument is outside its range.
    #[error("the {what} must be {expected}, but is {}", number(*.value))]
    Argument {
        /// The argument.
        what: &'static str,
        /// Its range, in words.
        expected: &'static str,
        /// The value given.
        value: f64,
    },
    /// The scheme and an option cannot be combined.
    #[error("the {scheme} scheme cannot be combined with {what}")]
    Unsupported {
        /// The scheme.
        scheme: Scheme,
        /// What it lacks.
        what: &'static str,
    },
    /// The result would have more than [`MAX_FACES`] faces.
    #[error(
        "{levels} levels would make more than the limit of {MAX_FACES} faces; \
         this cage allows {most} levels"
    )]
    TooManyLevels {
        /// The levels asked for.
        levels: usize,
        /// The most that fit.
        most: usize,
    },
    /// The system would not give the memory that the result needs.
    #[error("the result needs about {} MB, more memory than is available; use fewer levels", .bytes >> 20)]
    OutOfMemory {
        /// The size of the request.
        bytes: u64,
    },
    /// The weights blend into a matrix with no inverse, or pass through one.
    #[error(
        "the weights blend into a singular matrix in face {face} of the cage; \
         lower μ, or use a scheme with no negative mask"
    )]
    Singular {
        /// A face of the cage in which that happens.
        face: usize,
    },
    /// The limit surface has no area at a place, and so no normal.
    #[error("the limit surface has no area in face {face} of the cage, and so no normal")]
    Degenerate {
        /// The face.
        face: usize,
    },
    /// One of a caller's [`Stencils`](crate::Stencils) cannot be applied.
    #[error("stencil {stencil} {fault}")]
    Stencil {
        /// Which stencil.
        stencil: usize,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// No surface of this scheme passes through the cage's vertices.
    #[error(
        "the surface cannot be brought within {tolerance:e} of every vertex: \
         it stays {distance:.3e} from vertex {vertex}"
    )]
    NotInterpolated {
        /// The distance asked for.
        tolerance: f64,
        /// The least distance reached.
        distance: f64,
        /// The vertex that stays furthest away.
        vertex: usize,
    },
}

/// A whole number with no decimal point, as an index is written, and any other in its short form.
fn number(value: f64) -> String {
    format!("{value:?}").trim_end_matches(".0").into()
}

pub(crate) fn check_count(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Count { what, expected, found }) }
}

#[test]
fn an_index_is_written_as_a_whole_number() {
    let error = Error::Argument { what: "face", expected: "below 6", value: 7.0 };
    assert_eq!(error.to_string(), "the face must be below 6, but is 7");
}
