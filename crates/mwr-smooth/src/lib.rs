#![doc = include_str!("../README.md")]

mod carry;
mod coarse;
mod curve;
mod error;
mod features;
mod infer;
mod options;
mod patch;
mod refine;

use std::ops::ControlFlow;

pub use error::Error;
pub use features::{Features, SurfaceKind};
pub use mwr_mesh as mesh;
use mwr_mesh::Mesh;
pub use nalgebra;
pub use options::Options;

use coarse::Coarse;
use infer::Shape;
use refine::Refinement;

/// The most triangles that a mesh may have.
pub const MAX_INPUT: usize = 10_000_000;

/// The most triangles that a result may have.
pub const MAX_OUTPUT: usize = 40_000_000;

/// What [`smooth`] made, and what it found on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Smoothed {
    /// Triangles, whose first vertices are the input's. It has the creases that were found, normals
    /// that are split along them, and the input's other channels, fields and labels.
    pub mesh: Mesh,
    /// What the input was taken to be.
    pub features: Features,
    /// Whether there was nothing to round, so that `mesh` is a copy of the input.
    pub is_unchanged: bool,
    /// The edges that were bent less than the shape asks, or not at all, so that nothing folds.
    pub restrained_edges: usize,
}

/// Takes a mesh as samples of a shape, and returns a finer mesh of that shape.
///
/// Faces are neighbours only if they share vertices and are wound alike, so weld and repair a mesh
/// from a file first. Borders and edges that are not manifold are kept as creases.
pub fn smooth(mesh: &Mesh, options: &Options) -> Result<Smoothed, Error> {
    smooth_with_progress(mesh, options, &|_| ControlFlow::Continue(()))
}

/// [`smooth`], calling `progress` with the share done after each of its stages. If that breaks, the
/// result is [`Error::Cancelled`].
pub fn smooth_with_progress(
    mesh: &Mesh,
    options: &Options,
    progress: &dyn Fn(f64) -> ControlFlow<()>,
) -> Result<Smoothed, Error> {
    let report = |done| if progress(done).is_break() { Err(Error::Cancelled) } else { Ok(()) };
    options.check()?;
    let coarse = Coarse::new(mesh)?;
    report(0.05)?;
    let shape = Shape::new(&coarse, options.crease_angle);
    let features = Features::of(&shape, mesh);
    report(0.5)?;
    let refinement = Refinement::new(&shape, options.density)?;
    report(0.85)?;
    Ok(match refinement {
        None => Smoothed { mesh: mesh.clone(), features, is_unchanged: true, restrained_edges: 0 },
        Some(refinement) => Smoothed {
            restrained_edges: refinement.restrained_edges(),
            mesh: carry::assemble(&shape, refinement)?,
            features,
            is_unchanged: false,
        },
    })
}

/// What [`smooth`] would take a mesh to be, without refining it.
pub fn find_features(mesh: &Mesh, options: &Options) -> Result<Features, Error> {
    options.check()?;
    Ok(Features::of(&Shape::new(&Coarse::new(mesh)?, options.crease_angle), mesh))
}
