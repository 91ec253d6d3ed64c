//! A file as a scene.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use mwr::draw;
use mwr::io::Content;
use mwr::io::mesh::Asset;
use mwr::io::model::Model;
use mwr::jobs::{self, WeightedCage};
use mwr::nalgebra::{Point3, Vector3};
use mwr::render::{Scene, Style};
use mwr::subdiv::Options;

use super::{Args, Color};
use crate::input;
use crate::report::{Report, count};
use crate::subdivide::SchemeName;

/// A cage is subdivided while its corners stay under this many, which looks smooth.
const SMOOTH_CORNERS: usize = 1_000_000;

pub(super) struct Subject {
    pub(super) scene: Scene,
    /// What the file held, for the summary.
    pub(super) contents: String,
}

pub(super) fn read(path: &Path, args: &Args, is_svg: bool, report: &Report) -> Result<Subject> {
    let reading = Reading { path, args, is_svg, report };
    let empty = || anyhow!("{} holds nothing to draw", path.display());
    match input::read(path, args.columns.as_ref(), report)? {
        Content::Mesh(asset) if asset.mesh.points().is_empty() => Err(empty()),
        Content::Model(model) if model.shapes.is_empty() => Err(empty()),
        Content::Mesh(asset) if asset.mesh.faces().is_empty() => {
            let normals = asset.mesh.normals().filter(|normals| normals.indices().is_none());
            Ok(reading.cloud(asset.mesh.points(), normals.map(|normals| normals.values())))
        }
        Content::Mesh(asset) if args.controls => reading.cage(&asset),
        Content::Mesh(asset) => reading.mesh(*asset),
        Content::Model(model) => reading.model(&model),
        Content::Points(points) => Ok(reading.cloud(&points.points, points.normals.as_deref())),
    }
}

struct Reading<'a> {
    path: &'a Path,
    args: &'a Args,
    is_svg: bool,
    report: &'a Report,
}

impl Reading<'_> {
    fn mesh(&self, mut asset: Asset) -> Result<Subject> {
        self.ignore(self.args.comb, "--comb", "curves");
        self.refuse_svg(true)?;
        let contents = count(asset.mesh.faces().len(), "face", "faces");
        let has_area =
            || asset.mesh.face_normals().as_slice().iter().any(|n| *n != Vector3::zeros());
        let path = self.path.display();
        ensure!(
            self.args.edges || has_area(),
            "no face of {path} has any area; --edges shows where they lie"
        );
        if self.args.shows_curvature() {
            // Curvature needs neighbours across seams, and one winding for its sign.
            asset.weld_seams()?;
            asset.mesh.repair()?;
        }
        let mut scene = Scene::new();
        if self.args.edges {
            scene = scene.edges(&asset.mesh, Style::cage().width(0.9).see_through(false));
        }
        let scene = scene.mesh(asset.mesh, Style::surface().faceted(self.args.edges));
        Ok(Subject { scene, contents })
    }

    fn cage(&self, asset: &Asset) -> Result<Subject> {
        self.ignore(self.args.comb, "--comb", "curves");
        self.refuse_svg(true)?;
        let scheme = self.args.scheme.and_then(SchemeName::get);
        let shaping = self.args.shaping.options(scheme, self.report)?;
        let WeightedCage { cage, weights, notes, .. } = jobs::cage(asset, &shaping)?;
        self.report.notes(&notes);
        let faces = cage.mesh().faces();
        let levels = (SMOOTH_CORNERS / faces.indices().len()).max(1).ilog(4) as usize;
        let surface = cage.subdivide(&weights, &Options::default().levels(levels).normals(true))?;
        let scene = Scene::new().mesh(surface.mesh, Style::surface());
        let scene = draw::cage(scene, cage.mesh(), &weights, Style::cage().label("cage"));
        let (faces, scheme) = (count(faces.len(), "face", "faces"), cage.scheme());
        Ok(Subject { scene, contents: format!("a cage of {faces} over its {scheme} surface") })
    }

    fn model(&self, model: &Model) -> Result<Subject> {
        let curves = model.shapes.iter().filter(|entry| entry.shape.is_curve()).count();
        let has_surfaces = curves < model.shapes.len();
        self.ignore(self.args.comb && curves == 0, "--comb", "curves");
        self.ignore(self.args.color != Color::Shaded && !has_surfaces, "--color", "surfaces");
        self.ignore(self.args.edges, "--edges", "mesh");
        self.ignore(self.args.shaping.is_given(), "a flag for cages", "mesh");
        self.refuse_svg(has_surfaces)?;
        ensure!(model.size() > 0.0, "all the controls of {} are at one point", self.path.display());

        let failure = || format!("cannot draw {}", self.path.display());
        let mut scene = Scene::new();
        if self.args.comb || self.args.controls && self.is_svg {
            let style = Style::comb().label("curvature");
            scene = draw::combs(scene, model, style).with_context(failure)?;
        }
        let style = if has_surfaces { Style::surface() } else { Style::curve() };
        let add = if self.args.color == Color::Shaded { draw::shapes } else { draw::curvature_map };
        scene = add(scene, model, style).with_context(failure)?;
        if self.args.controls {
            scene = draw::controls(scene, model, Style::cage().label("controls"));
        }
        Ok(Subject { scene, contents: count(model.shapes.len(), "shape", "shapes") })
    }

    fn cloud(&self, points: &[Point3<f64>], normals: Option<&[Vector3<f64>]>) -> Subject {
        self.ignore(self.args.comb, "--comb", "curves");
        self.ignore(self.args.color != Color::Shaded, "--color", "surfaces");
        self.ignore(self.args.edges, "--edges", "faces");
        self.ignore(self.args.controls && normals.is_none(), "--controls", "controls or normals");
        let normals = normals.filter(|_| self.args.controls).unwrap_or_default();
        let scene = draw::points(Scene::new(), points, normals, Style::curve().width(7.0));
        Subject { scene, contents: count(points.len(), "point", "points") }
    }

    fn refuse_svg(&self, has_surfaces: bool) -> Result<()> {
        let path = self.path.display();
        ensure!(
            !(self.is_svg && has_surfaces),
            "{path} holds a surface, and SVG only curves and points; write a .png"
        );
        Ok(())
    }

    fn ignore(&self, is_idle: bool, flag: &str, needs: &str) {
        if is_idle {
            let path = self.path.display();
            self.report.warn(format_args!("{flag} has no effect: {path} has no {needs}"));
        }
    }
}
