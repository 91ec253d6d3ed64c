//! Meshes and points that are shown as they are.

use std::sync::Arc;

use anyhow::Result;
use mwr::io::mesh::{Asset, Format, Scene};
use mwr::mesh::Mesh;

use crate::Source;

/// A mesh with more faces than this was not modelled as a cage, even if they are quads.
const MODELLED_FACES: usize = 2500;

/// A mesh file, whole: a glTF or 3MF scene keeps its nodes, skins and animations.
#[derive(Clone, Debug)]
pub struct Meshes {
    pub(crate) scene: Arc<Scene>,
    /// The scene as one mesh.
    pub(crate) flat: Arc<Asset>,
    /// The format that it is saved in.
    pub(crate) format: Format,
    /// The table that its points came from, which can be fitted.
    pub(crate) table: Option<Arc<Source>>,
}

impl Meshes {
    pub(crate) fn new(scene: Scene, format: Format) -> Result<Self> {
        let flat = scene.clone().into_asset()?.data.into();
        Ok(Self { scene: scene.into(), flat, format, table: None })
    }

    /// How many faces it shows. Points have none.
    pub fn face_count(&self) -> usize {
        self.flat.mesh.faces().len()
    }

    /// Whether it is a few faces that are mostly quads, as a modeller's cage is.
    pub fn resembles_a_cage(&self) -> bool {
        let faces = self.flat.mesh.faces();
        let quads = faces.iter().filter(|face| face.len() == 4);
        faces.len() <= MODELLED_FACES && 2 * quads.count() > faces.len()
    }

    /// Whether it is a table of points, to which curves or a surface can be fitted.
    pub fn is_table(&self) -> bool {
        self.table.is_some()
    }

    /// Each mesh once, with its name, as a job takes it.
    pub(crate) fn parts(&self) -> Result<Vec<(String, Asset)>> {
        let mut parts = Vec::new();
        Scene::clone(&self.scene).map_meshes(|name, asset| {
            parts.push((name.to_owned(), asset.clone()));
            anyhow::Ok(asset)
        })?;
        Ok(parts)
    }

    /// The scene with a mesh in place of each of its [parts](Self::parts).
    pub(crate) fn with_parts(&self, parts: Vec<Mesh>) -> Result<Self> {
        let mut parts = parts.into_iter();
        let scene = Scene::clone(&self.scene).map_meshes(|_, asset| {
            anyhow::Ok(parts.next().map(|mesh| asset.with_mesh(mesh)).unwrap_or(asset))
        })?;
        Self::new(scene, self.format)
    }
}
