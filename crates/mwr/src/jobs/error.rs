//! Why a job gave no result.

/// Why a job gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The job's [`Monitor`](super::Monitor) asked it to stop.
    #[error("the job was cancelled")]
    Cancelled,
    /// The mesh is faulty.
    #[cfg(feature = "mesh")]
    #[error(transparent)]
    Mesh(#[from] mwr_mesh::Error),
    /// The cage could not be subdivided.
    #[cfg(feature = "subdiv")]
    #[error(transparent)]
    Subdiv(#[from] mwr_subdiv::Error),
    /// The cage could not be made into NURBS.
    #[cfg(all(feature = "subdiv", feature = "convert"))]
    #[error(transparent)]
    Solid(#[from] mwr_convert::CageError),
    /// The mesh could not be smoothed.
    #[cfg(feature = "smooth")]
    #[error(transparent)]
    Smooth(#[from] mwr_smooth::Error),
    /// The scan could not be reconstructed.
    #[cfg(feature = "reconstruct")]
    #[error(transparent)]
    Reconstruct(#[from] mwr_reconstruct::Error),
    /// The points could not be fitted.
    #[cfg(feature = "fit")]
    #[error(transparent)]
    Fit(#[from] mwr_fit::Error),
    /// The options of a fit do not suit its input.
    #[cfg(all(feature = "io", feature = "fit"))]
    #[error(transparent)]
    Unfittable(#[from] super::Unfittable),
    /// A file holds no curve or surface that could be read.
    #[error("there is no curve or surface that could be read")]
    NoShapes,
    /// One of several curves failed.
    #[error("{name}: {cause}")]
    #[non_exhaustive]
    Curve {
        /// Its number, from 1, and its name if it has one.
        name: String,
        /// How.
        cause: Box<Error>,
    },
    /// A model could not be sampled or converted.
    #[cfg(feature = "model")]
    #[error(transparent)]
    Model(#[from] mwr_model::Error),
    /// NURBS were asked of points.
    #[error("there are only points, which need fitting before they can be NURBS")]
    OnlyPoints,
    /// The picture could not be made.
    #[cfg(feature = "render")]
    #[error(transparent)]
    Render(#[from] mwr_render::Error),
    /// There is nothing that the picture could show.
    #[cfg(all(feature = "io", feature = "render"))]
    #[error(transparent)]
    Undrawable(#[from] super::Undrawable),
    /// One of several subjects failed.
    #[error("subject {index}: {cause}")]
    #[non_exhaustive]
    Subject {
        /// Which, from 0.
        index: usize,
        /// How.
        cause: Box<Error>,
    },
}
