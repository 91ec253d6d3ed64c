//! Work that may take long. It goes to another thread, or as bytes to a web worker, and back.

use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use mwr::io::mesh::{Asset, Format};
use mwr::io::{self, Unit, WriteOptions, cad, model};
use mwr::jobs::{self, CageOptions, Closing, FitOptions, Monitor, Note};
use mwr::jobs::{ReconstructOptions, SmoothOptions, SolidOptions, SubdivideOptions};
use mwr::mesh::Mesh;
use mwr::weight::Weight;
use serde::{Deserialize, Serialize};

use crate::design::count;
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

    /// Does the work. `watch` hears the stage and the fraction that is done, and can cancel.
    pub fn run(
        self,
        watch: impl Fn(&'static str, f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Reply {
        let failed = format!("cannot {}", self.job.label());
        Reply(self.product(Arc::new(watch)).context(failed).map_err(|error| format!("{error:#}")))
    }

    fn product(mut self, watch: Arc<Watch>) -> Result<(Product, Vec<Message>)> {
        if matches!(self.job, Job::Smooth | Job::Subdivide) {
            return self.refine(&watch);
        }
        let (asset, monitor) =
            (self.parts.pop().context("there is no mesh")?.into(), monitor(&watch, 0, 1));
        match &self.job {
            Job::Reconstruct => self.reconstruct(asset, monitor),
            Job::Fit => self.fit(monitor),
            Job::Solid(name) => self.solid(asset, name, monitor),
            _ => {
                let (cage, notes) = Cage::new(asset, &self.shaping())?;
                let (mesh, weights) = (cage.mesh()?.into(), cage.weights);
                Ok((Product::Cage { mesh, weights, keeps_materials: true }, notes))
            }
        }
    }

    fn crease_angle(&self) -> Option<f64> {
        self.settings.crease_angle.map(f64::to_radians)
    }

    fn shaping(&self) -> CageOptions {
        CageOptions::default().crease_angle(self.crease_angle())
    }

    /// Smooths or subdivides each mesh.
    fn refine(mut self, watch: &Arc<Watch>) -> Result<(Product, Vec<Message>)> {
        let (parts, mut meshes, mut messages) =
            (std::mem::take(&mut self.parts), Vec::new(), Vec::new());
        let (total, before) = (parts.len(), parts.iter().map(|part| part.mesh.faces().len()).sum());
        for (index, part) in parts.into_iter().enumerate() {
            let place =
                if total > 1 { format!("mesh {index} `{}`: ", part.name) } else { String::new() };
            let fine = self.refine_one(&part.into(), monitor(watch, index, total));
            let (mesh, notes) = fine.map_err(|error| anyhow::anyhow!("{place}{error:#}"))?;
            let placed = |said: Message| Message { text: format!("{place}{}", said.text), ..said };
            messages.extend(notes.iter().map(Message::from).map(placed));
            meshes.push(mesh);
        }
        let after: usize = meshes.iter().map(|mesh| mesh.faces().len()).sum();
        messages
            .insert(0, Message::note(format_args!("{} in, {after} out", count(before, "face"))));
        Ok((Product::Meshes(meshes), messages))
    }

    fn refine_one(&self, asset: &Asset, monitor: Monitor) -> Result<(Mesh, Vec<Note>)> {
        // Trimmed as for glTF, the result keeps the normals that show its creases, and no tags.
        if self.job == Job::Smooth {
            let shape = mwr::smooth::Options::default().crease_angle(self.crease_angle());
            let shape =
                self.settings.tolerance.map_or(shape, |tolerance| shape.tolerance(tolerance));
            let fine =
                jobs::smooth(asset, &SmoothOptions::default().shape(shape).monitor(monitor))?;
            let notes = fine.notes.clone();
            return Ok((fine.into_asset(asset, Format::Glb)?.mesh, notes));
        }
        let options = SubdivideOptions::default().cage(self.shaping()).levels(self.settings.levels);
        let fine = jobs::subdivide(asset, &options.monitor(monitor))?;
        let notes = fine.notes.clone();
        Ok((fine.into_asset(asset, Format::Glb)?.mesh, notes))
    }

    fn reconstruct(&self, scan: Asset, monitor: Monitor) -> Result<(Product, Vec<Message>)> {
        let options = ReconstructOptions::default()
            .scan(mwr::reconstruct::ScanOptions::default().crease_angle(self.crease_angle()))
            .fit(mwr::reconstruct::Options::default().tolerance(self.settings.tolerance))
            .monitor(monitor);
        let made = jobs::reconstruct(scan, &options)?;
        let what = format!("a cage of {}", count(made.cage.mesh().faces().len(), "face"));
        let errors = [made.distance.largest, made.distance.rms];
        let messages =
            report(fitted(&what, errors, made.tolerance, made.meets_tolerance()), &made.notes);
        let (mesh, weights) = (made.cage.mesh().clone().into(), made.weights);
        Ok((Product::Cage { mesh, weights, keeps_materials: false }, messages))
    }

    fn fit(&self, monitor: Monitor) -> Result<(Product, Vec<Message>)> {
        let table =
            self.table.as_ref().context("only a table of points can be fitted")?.read()?.data;
        let closing = if self.settings.is_closed { Closing::Closed } else { Closing::Open };
        let options = FitOptions::default().tolerance(self.settings.tolerance).closing(closing);
        let made = jobs::fit(&table, &options.monitor(monitor))?;
        let (what, errors) =
            (count(made.control_count, "control"), [made.max_error, made.rms_error]);
        let mut json = Vec::new();
        model::to_writer(&mut json, &made.model)?;
        let summary = fitted(&what, errors, made.tolerance, !made.misses_tolerance);
        Ok((Product::Model(json), report(summary, &made.notes)))
    }

    fn solid(&self, cage: Asset, name: &str, monitor: Monitor) -> Result<(Product, Vec<Message>)> {
        let made = jobs::solid(cage, &SolidOptions::default().monitor(monitor))?;
        let units = [Unit::Centimeter, Unit::Meter, Unit::Inch, Unit::Foot, Unit::Micron];
        let unit = units.into_iter().find(|unit| unit.meters() == self.meters).unwrap_or_default();
        let (mut bytes, options) =
            (Vec::new(), WriteOptions::default().cad(cad::Options::default().unit(unit)));
        let saved = io::to_writer(&mut bytes, name, &made.patchwork, &options)?;
        let (faces, error) =
            (count(made.patchwork.patches().len(), "NURBS face"), made.patchwork.error());
        let mut messages =
            report(Message::note(format_args!("{faces}, within {error:.2e}")), &made.notes);
        messages.extend(Message::warnings(&saved.warnings));
        Ok((Product::File(bytes), messages))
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

impl From<Part> for Asset {
    fn from(part: Part) -> Self {
        let mut asset = Self::from(part.mesh);
        asset.weights = part.weights;
        asset
    }
}

type Watch = dyn Fn(&'static str, f64) -> ControlFlow<()> + Send + Sync;

/// The monitor for one of several equal parts of a job.
fn monitor(watch: &Arc<Watch>, part: usize, parts: usize) -> Monitor {
    let watch = watch.clone();
    Monitor::new(move |stage, done| watch(stage, (part as f64 + done) / parts as f64))
}

fn report(summary: Message, notes: &[Note]) -> Vec<Message> {
    [summary].into_iter().chain(notes.iter().map(Message::from)).collect()
}

/// The summary of a fit, which is a warning if that misses its tolerance.
fn fitted(what: &str, [largest, rms]: [f64; 2], tolerance: Option<f64>, is_met: bool) -> Message {
    let fit = format!("{what}, largest distance {largest:.3e}, RMS distance {rms:.3e}");
    match tolerance {
        Some(tolerance) if is_met => {
            Message::note(format_args!("fitted {fit} (tolerance {tolerance:.3e})"))
        }
        Some(tolerance) => Message::warning(format_args!(
            "the tolerance of {tolerance:.3e} cannot be met; the nearest fit is {fit}"
        )),
        None => Message::note(format_args!("fitted {fit}")),
    }
}
