//! What a file holds, as a scene.

use mwr_io::Content;
use mwr_io::mesh::Asset;
use mwr_mesh::MendOptions;
use mwr_model::Model;
use mwr_render::{Coloring, Scene, Style};
use mwr_subdiv::Options;
use nalgebra::{Point3, Vector3};

use super::{Inspection, RenderNote, RenderOptions, Subject, Undrawable, materials};
use crate::draw;
use crate::jobs::{Error, Note, WeightedCage, cage};

/// A cage is subdivided while its corners stay under this many, which looks smooth.
const SMOOTH_CORNERS: usize = 1_000_000;

type Drawn = Result<(Scene, Subject), Error>;

pub(super) fn of(
    content: Content,
    index: usize,
    options: &RenderOptions,
    notes: &mut Vec<Note>,
) -> Drawn {
    let measures = matches!(options.inspection, Some(Inspection::Distance(_)));
    let mut stage = Stage { index, options, notes };
    match content {
        Content::Mesh(asset) if asset.mesh.points().is_empty() => Err(Undrawable::Empty.into()),
        Content::Model(model) if model.shapes.is_empty() => Err(Undrawable::Empty.into()),
        Content::Mesh(asset) if asset.mesh.faces().is_empty() => {
            let normals = asset.mesh.normals().filter(|normals| normals.indices().is_none());
            stage.cloud(asset.mesh.points(), normals.map(|normals| normals.values()))
        }
        Content::Mesh(asset) if options.controls || measures && asset.weights.is_some() => {
            stage.cage(*asset)
        }
        Content::Mesh(asset) => stage.mesh(*asset),
        Content::Model(model) => stage.model(&model),
        Content::Points(points) => stage.cloud(&points.points, points.normals.as_deref()),
    }
}

struct Stage<'a> {
    index: usize,
    options: &'a RenderOptions,
    notes: &'a mut Vec<Note>,
}

impl Stage<'_> {
    fn mesh(&mut self, mut asset: Asset) -> Drawn {
        let RenderOptions { comb, edges, svg, coloring, .. } = *self.options;
        self.idle(comb, "comb", "curves");
        refuse(svg, Undrawable::SurfaceInSvg)?;
        let subject = Subject::Mesh(asset.mesh.faces().len());
        let has_area =
            || asset.mesh.face_normals().as_slice().iter().any(|n| *n != Vector3::zeros());
        refuse(!edges && !has_area(), Undrawable::NoArea)?;
        if let Some(inspection) = &self.options.inspection {
            return Ok((inspection.scene(asset.mesh, self.notes)?, subject));
        }
        if matches!(coloring, Coloring::Gaussian | Coloring::Mean) {
            // Curvature needs neighbours across seams, and one winding for its sign.
            asset.mesh.mend(&MendOptions::default())?;
        }
        let mut scene = Scene::new();
        if edges {
            scene = scene.edges(&asset.mesh, Style::cage().width(0.9).see_through(false));
        }
        let materials = materials::of(&asset, self.notes);
        Ok((
            scene.mesh_with_materials(asset.mesh, materials, Style::surface().faceted(edges)),
            subject,
        ))
    }

    fn cage(&mut self, asset: Asset) -> Drawn {
        self.idle(self.options.comb, "comb", "curves");
        refuse(self.options.svg, Undrawable::SurfaceInSvg)?;
        let WeightedCage { cage, weights, notes } = cage(&asset, &self.options.cage)?;
        self.notes.extend(notes);
        let faces = cage.mesh().faces();
        let levels = (SMOOTH_CORNERS / faces.indices().len()).max(1).ilog(4) as usize;
        let surface =
            cage.subdivide(&weights, &Options::default().levels(levels).normals(true))?.mesh;
        let mut scene = match &self.options.inspection {
            Some(inspection) => inspection.scene(surface, self.notes)?,
            None => {
                let coated = asset.with_mesh(surface);
                let materials = materials::of(&coated, self.notes);
                Scene::new().mesh_with_materials(coated.mesh, materials, Style::surface())
            }
        };
        if self.options.controls {
            scene = draw::cage(scene, cage.mesh(), &weights, Style::cage().label("cage"));
        }
        Ok((scene, Subject::Cage(faces.len(), cage.scheme())))
    }

    fn model(&mut self, model: &Model) -> Drawn {
        let RenderOptions { comb, edges, svg, coloring, controls, .. } = *self.options;
        let curves = model.shapes.iter().filter(|entry| entry.shape.is_curve()).count();
        let (has_surfaces, is_shaded) = (curves < model.shapes.len(), coloring == Coloring::Shaded);
        self.idle(comb && curves == 0, "comb", "curves");
        self.idle(!is_shaded && !has_surfaces, "coloring", "surfaces");
        self.idle(edges, "edges", "mesh");
        refuse(self.options.inspection.is_some(), Undrawable::NoMesh)?;
        refuse(svg && has_surfaces, Undrawable::SurfaceInSvg)?;
        refuse(model.size() == 0.0, Undrawable::OnePoint)?;

        let mut scene = Scene::new();
        if comb || controls && svg {
            scene = draw::combs(scene, model, Style::comb().label("curvature"))?;
        }
        let style = if has_surfaces { Style::surface() } else { Style::curve() };
        let add = if is_shaded { draw::shapes } else { draw::curvature_map };
        scene = add(scene, model, style)?;
        if controls {
            scene = draw::controls(scene, model, Style::cage().label("controls"));
        }
        Ok((scene, Subject::Model(model.shapes.len())))
    }

    fn cloud(&mut self, points: &[Point3<f64>], normals: Option<&[Vector3<f64>]>) -> Drawn {
        let RenderOptions { comb, edges, coloring, controls, .. } = *self.options;
        self.idle(comb, "comb", "curves");
        self.idle(coloring != Coloring::Shaded, "coloring", "surfaces");
        self.idle(edges, "edges", "faces");
        refuse(self.options.inspection.is_some(), Undrawable::NoMesh)?;
        self.idle(controls && normals.is_none(), "controls", "controls or normals");
        let normals = normals.filter(|_| controls).unwrap_or_default();
        let scene = draw::points(Scene::new(), points, normals, Style::curve().width(7.0));
        Ok((scene, Subject::Points(points.len())))
    }

    fn idle(&mut self, is_idle: bool, option: &'static str, needs: &'static str) {
        if is_idle {
            self.notes.push(RenderNote::Idle { index: self.index, option, needs }.into());
        }
    }
}

fn refuse(holds: bool, reason: Undrawable) -> Result<(), Undrawable> {
    if holds { Err(reason) } else { Ok(()) }
}
