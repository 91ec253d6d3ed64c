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
}
