//! Work that may take long. It goes to another thread, or as bytes to a web worker, and back.

mod run;

use anyhow::{Context, Result, bail};
use mwr::io::mesh::{Asset, Format};
use mwr::io::model;
use mwr::jobs::{CageOptions, SubdivideOptions};
use mwr::mesh::Mesh;
use mwr::weight::Weight;
use serde::{Deserialize, Serialize};

use crate::{Cage, Design, Meshes, Message, Source, Splines};

/// What can be made of a design.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Job {
    /// `mwr smooth`.
    Smooth,
    /// `mwr subdivide`.
    Subdivide,
    /// `mwr reconstruct`.
    Reconstruct,
    /// The cage that `mwr subdivide` would make, to be edited.
    Cage,
    /// `mwr fit`.
    Fit,
    /// `mwr convert`, from a cage to a file of NURBS with this name.
    Solid(String),
}

/// The flags of the jobs. What is `None` is left to the library.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// How often to subdivide.
    pub levels: usize,
    /// The distance to stay within.
    pub tolerance: Option<f64>,
    /// The angle above which a mesh's edges are sharp, in degrees.
    pub crease_angle: Option<f64>,
    /// Whether a fitted curve is a loop.
    pub is_closed: bool,
}

/// A job with all that it needs.
#[derive(Debug, Serialize, Deserialize)]
pub struct Request {
    job: Job,
    settings: Settings,
    parts: Vec<Part>,
    table: Option<Source>,
    /// The metres in the design's unit.
    meters: f64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Part {
    name: String,
    mesh: Mesh,
    weights: Option<Vec<Weight<3>>>,
}

/// What a [`Request`] gave, or why it failed.
#[derive(Debug, Serialize, Deserialize)]
pub struct Reply(Result<(Product, Vec<Message>), String>);

#[derive(Debug, Serialize, Deserialize)]
enum Product {
    Meshes(Vec<Mesh>),
    Cage { mesh: Box<Mesh>, weights: Vec<Weight<3>>, keeps_materials: bool },
    Model(Vec<u8>),
    File(Vec<u8>),
}

/// What a job has made.
#[derive(Debug)]
pub enum Outcome {
    /// Another design.
    Design(Design),
    /// The bytes of a file.
    File(Vec<u8>),
}

impl Job {
    /// Its name, as a step to undo.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Smooth => "smooth",
            Self::Subdivide => "subdivide",
            Self::Reconstruct => "reconstruct",
            Self::Cage => "make a cage",
            Self::Fit => "fit",
            Self::Solid(_) => "convert",
        }
    }
}

impl Settings {
    /// The program's defaults, but that a cage is subdivided as often as it is for its preview.
    pub fn new(design: &Design) -> Self {
        let levels = match design {
            Design::Cage(cage) => cage.preview_levels(),
            _ => SubdivideOptions::default().levels.min(Self::max_levels(design)),
        };
        Self { levels, tolerance: None, crease_angle: None, is_closed: false }
    }

    /// The most levels whose result a browser has the memory to show: about four million faces.
    pub fn max_levels(design: &Design) -> usize {
        let faces = match design {
            Design::Cage(cage) => cage.face_count(),
            Design::Meshes(meshes) => meshes.face_count(),
            Design::Splines(_) => 0,
        };
        (2..=7).rfind(|levels| faces <= 1 << (22 - 2 * levels)).unwrap_or(1)
    }
}

impl Request {
    /// A job on a cage, on meshes or on points.
    pub fn new(job: Job, design: &Design, mut settings: Settings) -> Result<Self> {
        let part = |name, Asset { mesh, weights, .. }| Part { name, mesh, weights };
        let (parts, table, unit) = match design {
            Design::Cage(cage) => {
                let is_surface = matches!(job, Job::Subdivide | Job::Solid(_));
                // Its surface has the creases that are shown, and no others.
                settings.crease_angle = settings.crease_angle.filter(|_| !is_surface);
                let weights = is_surface.then(|| cage.weights.clone());
                (
                    vec![Part { name: String::new(), mesh: cage.mesh()?, weights }],
                    None,
                    cage.source.unit,
                )
            }
            Design::Meshes(meshes) => {
                let parts = match job {
                    Job::Smooth | Job::Subdivide => meshes.parts()?,
                    _ => vec![(String::new(), Asset::clone(&meshes.flat))],
                };
                let parts = parts.into_iter().map(|(name, asset)| part(name, asset)).collect();
                (parts, meshes.table.as_deref().cloned(), meshes.flat.unit)
            }
            Design::Splines(_) => bail!("curves and surfaces are no mesh to {}", job.label()),
        };
        Ok(Self { job, settings, parts, table, meters: unit.unwrap_or_default().meters() })
    }
}

impl Reply {
    /// The reply of a job that could not run to its end.
    pub fn failure(why: &str) -> Self {
        Self(Err(why.into()))
    }

    /// What has become of the design that the request was made of, and the job's notes.
    pub fn outcome(self, design: &Design) -> Result<(Outcome, Vec<Message>)> {
        let (product, notes) = self.0.map_err(anyhow::Error::msg)?;
        let source = match design {
            Design::Cage(cage) => &cage.source,
            Design::Meshes(meshes) => &meshes.flat,
            Design::Splines(_) => bail!("no job takes curves and surfaces"),
        };
        let design = match (product, design) {
            (Product::File(bytes), _) => return Ok((Outcome::File(bytes), notes)),
            (Product::Model(json), _) => {
                Design::Splines(Splines { model: model::from_bytes(&json)?.data, unit: None })
            }
            (Product::Meshes(parts), Design::Meshes(meshes)) => {
                Design::Meshes(meshes.with_parts(parts)?)
            }
            (Product::Meshes(mut parts), _) => {
                let asset = source.with_mesh(parts.pop().context("there is no mesh")?);
                Design::Meshes(Meshes::new(asset.into(), Format::Obj)?)
            }
            (Product::Cage { mesh, weights, keeps_materials }, _) => {
                let mut asset =
                    if keeps_materials { source.with_mesh(*mesh) } else { (*mesh).into() };
                (asset.weights, asset.unit) = (Some(weights), source.unit);
                Design::Cage(Cage::new(asset, &CageOptions::default())?.0)
            }
        };
        Ok((Outcome::Design(design), notes))
    }
}
