//! Pictures that show what a job finds in a mesh, or how well it did.

use mwr_mesh::{Mesh, TriangleTree};
use mwr_render::{Scene, Style};

use super::RenderNote;
use crate::jobs::{Error, Note, PrepareOptions, prepare};

/// What to show of a mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Inspection {
    /// The surfaces, creases and corners that smoothing finds.
    #[cfg(feature = "smooth")]
    Features(mwr_smooth::Options),
    /// The edges where it doubles back on itself.
    Folds,
    /// Its distance from another, such as the scan that it was made from. A mesh with weights is a
    /// cage, and its surface is shown.
    Distance(Box<Mesh>),
}

impl Inspection {
    pub(super) fn scene(&self, mesh: Mesh, notes: &mut Vec<Note>) -> Result<Scene, Error> {
        let mended = |mesh| prepare(mesh, &PrepareOptions::default()).map(|prepared| prepared.mesh);
        match self {
            #[cfg(feature = "smooth")]
            Self::Features(options) => features(&mended(mesh)?, options),
            Self::Folds => {
                let mut mesh = mended(mesh)?;
                mesh.set_colors(None)?;
                let folds = mesh.folds();
                notes.push(RenderNote::Folds(folds.len()).into());
                let scene =
                    edges(Scene::new(), &mesh, &folds, Style::normals().width(4.0).label("folds"));
                Ok(scene.mesh(mesh, Style::surface().color([196, 202, 212]).faceted(true)))
            }
            Self::Distance(other) => {
                let (tree, points) = (TriangleTree::new(other)?, mesh.points().to_vec());
                let distance = |vertex: usize| {
                    tree.closest(&points[vertex]).map_or(f64::NAN, |near| near.distance)
                };
                Ok(Scene::new().mesh_with_distances(mesh, distance, Style::surface()))
            }
        }
    }
}

fn edges(scene: Scene, mesh: &Mesh, edges: &[[u32; 2]], style: Style) -> Scene {
    scene.lines(edges.iter().map(|ends| ends.map(|end| mesh.points()[end as usize])), style)
}

#[cfg(feature = "smooth")]
fn features(mesh: &Mesh, options: &mwr_smooth::Options) -> Result<Scene, Error> {
    use mwr_smooth::SurfaceKind;

    let found = mwr_smooth::find_features(mesh, options)?;
    let mut scene = Scene::new();
    for (surface, label, color) in [
        (SurfaceKind::Plane, "plane", [206, 210, 216]),
        (SurfaceKind::Cylinder, "cylinder", [92, 154, 222]),
        (SurfaceKind::Cone, "cone", [96, 186, 128]),
        (SurfaceKind::Sphere, "sphere", [176, 132, 214]),
        (SurfaceKind::Torus, "torus", [240, 164, 76]),
        (SurfaceKind::FreeForm, "free-form", [232, 214, 122]),
    ] {
        let faces = mesh.faces().iter().zip(&found.faces).filter(|(_, kind)| **kind == surface);
        let part = Mesh::from_faces(mesh.points().to_vec(), faces.map(|(face, _)| face))?;
        if !part.faces().is_empty() {
            scene = scene.mesh(part, Style::surface().color(color).faceted(true).label(label));
        }
    }
    let creases = Style::cage().width(2.4).see_through(false).label("sharp edge");
    let corners = found.corners.iter().map(|&vertex| mesh.points()[vertex as usize]);
    let dots = Style::points().color([214, 58, 48]).see_through(false).label("corner");
    Ok(edges(scene, mesh, &found.creases, creases).points(corners, dots))
}
