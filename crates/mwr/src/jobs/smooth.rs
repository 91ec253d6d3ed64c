//! `mwr smooth`.

use std::fmt;

use mwr_mesh::Mesh;
use mwr_smooth::{Features, Options};

use super::note::count;
use super::{Error, Input, Monitor, Note, PrepareOptions, Prepared, prepare};

/// The options of [`smooth`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SmoothOptions {
    /// How the mesh is welded first.
    pub prepare: PrepareOptions,
    /// How finely to refine, and what to keep sharp.
    pub shape: Options,
    /// Hears of progress, and can cancel.
    pub monitor: Monitor,
}

impl SmoothOptions {
    setters!(prepare: PrepareOptions, shape: Options, monitor: Monitor);
}

/// The result of [`smooth`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Smoothed {
    /// The fine mesh with the input's attributes, or the input itself if it has nothing to round.
    pub mesh: Mesh,
    /// The mended input.
    pub coarse: Mesh,
    /// What `coarse` was taken to be.
    pub features: Features,
    /// Whether `mesh` is the input.
    pub is_unchanged: bool,
    /// What was mended, chosen and left.
    pub notes: Vec<Note>,
}

/// Mends a mesh, takes it as samples of a shape, and makes a finer mesh of that shape.
pub fn smooth(input: impl Into<Input>, options: &SmoothOptions) -> Result<Smoothed, Error> {
    run(input.into(), options)
}

fn run(input: Input, options: &SmoothOptions) -> Result<Smoothed, Error> {
    options.monitor.tell("preparing", 0.0)?;
    let Prepared { mesh: coarse, topology, mut notes, .. } =
        prepare(input.mesh.clone(), &options.prepare)?;
    notes.extend(prepare::defects(&coarse, &topology));
    drop(topology);
    let fine = options.monitor.stage("smoothing", [0.2, 1.0], |progress| {
        mwr_smooth::smooth_with_progress(&coarse, &options.shape, progress)
    })?;

    let (features, is_unchanged) = (fine.features, fine.is_unchanged);
    if is_unchanged {
        let notes = vec![SmoothNote::NothingToRound.into()];
        return Ok(Smoothed { mesh: input.mesh, coarse, features, is_unchanged, notes });
    }
    let own = [
        input.weights.is_some().then_some(SmoothNote::IgnoredWeights),
        features.follows_shading.then_some(SmoothNote::FollowedShading),
        (fine.restrained_edges > 0)
            .then_some(SmoothNote::Restrained { edges: fine.restrained_edges }),
    ];
    notes.extend(own.into_iter().flatten().map(Note::from));
    Ok(Smoothed { mesh: fine.mesh, coarse, features, is_unchanged, notes })
}

/// What became of smoothing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SmoothNote {
    /// No edge is curved by more than the tolerance.
    NothingToRound,
    /// The stored normals or smoothing groups said which edges are sharp.
    FollowedShading,
    /// The input has the weights of a cage, which samples do not need.
    IgnoredWeights,
    /// Some edges were bent less than the shape asks, so that nothing folds or comes apart.
    #[non_exhaustive]
    Restrained {
        /// How many of the input's.
        edges: usize,
    },
}

impl SmoothNote {
    pub(super) fn is_warning(&self) -> bool {
        matches!(self, Self::IgnoredWeights)
    }
}

impl fmt::Display for SmoothNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NothingToRound => write!(f, "found nothing to round, so the mesh is unchanged"),
            Self::FollowedShading => write!(f, "took the sharp edges from the mesh's own shading"),
            Self::IgnoredWeights => {
                write!(f, "ignored the stored weights, which are for subdividing")
            }
            Self::Restrained { edges } => {
                let edges = count(edges, "edge", "edges");
                write!(
                    f,
                    "left {edges} straighter than the shape, so that nothing folds or comes apart"
                )
            }
        }
    }
}
