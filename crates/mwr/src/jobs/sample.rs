//! `mwr sample`.

use mwr_mesh::Mesh;
use mwr_model::{Model, Polyline, Sampling};

use super::Error;

/// The default tolerance, as a share of the model's size: about a pixel.
const TOLERANCE: f64 = 1e-3;

/// The options of [`sample`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SampleOptions {
    /// How densely to sample. The default is within 1/1000 of the model's size.
    pub sampling: Option<Sampling>,
}

impl SampleOptions {
    setters!(sampling: impl Into<Option<Sampling>>);

    /// The sampling that a model gets, for a writer that streams its samples.
    pub fn sampling_for(&self, model: &Model) -> Sampling {
        // A model that is a single point is within any tolerance of it.
        let default = || Some(TOLERANCE * model.size()).filter(|&size| size > 0.0).unwrap_or(1.0);
        self.sampling.unwrap_or_else(|| Sampling::Tolerance(default()))
    }
}

/// The result of [`sample`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sampled {
    /// A polyline for each curve, after the index of its shape.
    pub polylines: Vec<(usize, Polyline<3>)>,
    /// One welded mesh of all the surfaces, if there are any.
    pub mesh: Option<Mesh>,
    /// How densely they were sampled.
    pub sampling: Sampling,
}

/// Evaluates a model's curves as polylines, and its surfaces as a mesh.
pub fn sample(model: &Model, options: &SampleOptions) -> Result<Sampled, Error> {
    let sampling = options.sampling_for(model);
    let has_surfaces = model.shapes.iter().any(|entry| !entry.shape.is_curve());
    let mesh = has_surfaces.then(|| model.mesh(sampling)).transpose()?;
    Ok(Sampled { polylines: model.polylines(sampling)?, mesh, sampling })
}
