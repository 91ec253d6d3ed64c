//! Why a scan could not be reconstructed.

use mwr_subdiv::Scheme;

/// Why a scan could not be reconstructed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scan has points but no faces.
    #[error(
        "the scan is a cloud of {points} points with no faces; mesh it first, for example by \
         Poisson reconstruction in MeshLab or Open3D"
    )]
    #[non_exhaustive]
    PointCloud {
        /// How many points it has.
        points: usize,
    },
    /// The scan's faces have no area, or its size is out of the range of numbers.
    #[error("the scan has no measurable area")]
    NoArea,
    /// Only these two schemes have a limit surface that can be fitted.
    #[error("only Catmull-Clark and Loop cages can be fitted, not {scheme} ones")]
    #[non_exhaustive]
    Scheme {
        /// The scheme asked for.
        scheme: Scheme,
    },
    /// An option is out of range.
    #[error("the {what} must be {expected}, but is {value}")]
    #[non_exhaustive]
    Argument {
        /// The option.
        what: &'static str,
        /// Its range.
        expected: &'static str,
        /// Its value.
        value: f64,
    },
    /// The scan's pieces, handles, borders and creases need more faces than are allowed.
    #[error(
        "no cage of at most {allowed} faces was found that keeps the scan's pieces, handles, \
         borders and creases; the smallest has {found}"
    )]
    #[non_exhaustive]
    TooFewFaces {
        /// The most faces allowed.
        allowed: usize,
        /// The faces of the smallest cage that was found.
        found: usize,
    },
    /// The progress callback asked to stop.
    #[error("the reconstruction was cancelled")]
    Cancelled,
    /// A mesh is faulty.
    #[error(transparent)]
    Mesh(#[from] mwr_mesh::Error),
    /// A cage could not be subdivided.
    #[error(transparent)]
    Subdivision(#[from] mwr_subdiv::Error),
    /// A weight is singular.
    #[error(transparent)]
    Weight(#[from] mwr_weight::Error),
}

impl Error {
    /// Fails with [`Error::Argument`] unless a condition `holds`.
    pub(crate) fn check(
        holds: bool,
        what: &'static str,
        expected: &'static str,
        value: f64,
    ) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self::Argument { what, expected, value }) }
    }
}
