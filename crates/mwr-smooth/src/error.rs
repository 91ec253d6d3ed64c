//! Why a mesh could not be smoothed.

/// Why a mesh could not be smoothed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The mesh is only points.
    #[error("the mesh has no faces: join its points into a surface first")]
    NoFaces,
    /// The mesh has more than [`MAX_INPUT`](crate::MAX_INPUT) triangles.
    #[error("the mesh has {triangles} triangles, and at most {limit} can be smoothed")]
    #[non_exhaustive]
    InputTooLarge {
        /// How many it has, once its polygons are cut up.
        triangles: usize,
        /// How many it may have.
        limit: usize,
    },
    /// The result would have more than [`MAX_OUTPUT`](crate::MAX_OUTPUT) triangles.
    #[error(
        "the result would have over {limit} triangles: ask for a larger tolerance or fewer levels"
    )]
    #[non_exhaustive]
    OutputTooLarge {
        /// How many it may have.
        limit: usize,
    },
    /// The mesh is so large or small that products of its lengths leave the range of `f64`.
    #[error("the mesh measures {size:e} across, and must measure from 1e-30 to 1e30")]
    #[non_exhaustive]
    Size {
        /// The diagonal of its bounding box.
        size: f64,
    },
    /// The tolerance is not a positive distance.
    #[error("the tolerance must be a positive distance, not {tolerance}")]
    #[non_exhaustive]
    Tolerance {
        /// The value given.
        tolerance: f64,
    },
    /// The crease angle is not from 0 to π.
    #[error("the crease angle must be from 0 to π, not {angle}")]
    #[non_exhaustive]
    CreaseAngle {
        /// The value given, in radians.
        angle: f64,
    },
    /// The caller's progress function asked to stop.
    #[error("smoothing was cancelled")]
    Cancelled,
    /// A face uses a vertex twice. [`Mesh::repair`](mwr_mesh::Mesh::repair) mends that.
    #[error(transparent)]
    Mesh(#[from] mwr_mesh::Error),
    /// A patch could not be evaluated.
    #[error(transparent)]
    Weight(#[from] mwr_weight::Error),
}
