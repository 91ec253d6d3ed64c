//! The far side of a job: the library's functions, and a summary of what they did.

use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::{Context, Result};
use mwr::io::mesh::{Asset, Format};
use mwr::io::{self, Unit, WriteOptions, cad, model};
use mwr::jobs::{self, CageOptions, Closing, FitOptions, Monitor, Note};
use mwr::jobs::{ReconstructOptions, SmoothOptions, SolidOptions, SubdivideOptions};
use mwr::mesh::Mesh;

use super::{Job, Part, Product, Reply, Request};
use crate::design::count;
use crate::{Cage, Message};

impl Request {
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
            messages.extend(Message::notes(&notes).map(placed));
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
        let summary = fitted(&what, errors, made.tolerance, made.meets_tolerance());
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
    [summary].into_iter().chain(Message::notes(notes)).collect()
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
