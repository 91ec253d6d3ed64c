//! A mesh with what else its file holds.

use std::borrow::Cow;
use std::path::PathBuf;

use mwr_mesh::{Labels, Mesh};
use mwr_weight::Weight;

use super::{Format, Image, Material, Unit, ply};
use crate::Error;

/// A mesh, with the weights stored beside it and the files that it refers to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Asset {
    /// The points, faces and attributes.
    pub mesh: Mesh,
    /// One weight for each vertex.
    pub weights: Option<Vec<Weight<3>>>,
    /// The MTL files that define the mesh's materials.
    pub material_libraries: Vec<PathBuf>,
    /// The image on faces that have no material, as PLY's `TextureFile` comment names it.
    pub texture: Option<PathBuf>,
    /// The materials that the file itself defines. See [`resolve_materials`](Self::resolve_materials).
    pub materials: Vec<Material>,
    /// The unit of the coordinates, if the file declares one.
    pub unit: Option<Unit>,
    /// What its scene had besides, to be named when it is written.
    pub(super) flattened: Vec<&'static str>,
    pub(super) types: ply::Types,
}

impl Asset {
    /// Another mesh with this one's materials, texture and unit, and no weights.
    #[must_use]
    pub fn with_mesh(&self, mesh: Mesh) -> Self {
        Self {
            mesh,
            weights: None,
            material_libraries: self.material_libraries.clone(),
            texture: self.texture.clone(),
            materials: self.materials.clone(),
            unit: self.unit,
            flattened: self.flattened.clone(),
            types: self.types.clone(),
        }
    }

    /// What its scene had besides this mesh, in words, such as `skins` and `animations`.
    pub fn scene_extras(&self) -> &[&'static str] {
        &self.flattened
    }

    /// The paths of the files that it refers to.
    pub(super) fn links_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let images = self.materials.iter_mut().filter_map(|material| match &mut material.texture {
            Some(Image::File(path)) => Some(path),
            _ => None,
        });
        self.material_libraries.iter_mut().chain(&mut self.texture).chain(images)
    }

    /// With normals in place of smoothing groups, if the format holds only those.
    pub(super) fn shaded_for(&self, format: Format) -> Result<Cow<'_, Self>, Error> {
        let mut asset = Cow::Borrowed(self);
        if matches!(format, Format::Ply | Format::Off | Format::Glb | Format::Gltf)
            && self.mesh.normals().is_none()
            && self.mesh.smoothing_groups().is_some()
        {
            let normals = self.mesh.smoothing_normals();
            let shaded = normals.and_then(|normals| asset.to_mut().mesh.set_normals(normals));
            shaded.map_err(|error| Error::geometry("shading", error))?;
        }
        Ok(asset)
    }

    /// The names of the objects, groups, materials and linked files.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let labels = [self.mesh.objects(), self.mesh.groups(), self.mesh.materials()];
        let labels = labels.into_iter().flatten().flat_map(Labels::names).map(String::as_str);
        let links = self.material_libraries.iter().chain(&self.texture);
        labels.chain(links.filter_map(|link| link.to_str()))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let vertices = self.mesh.points().len();
        if vertices == 0 {
            return Err(Error::invalid("the mesh has no vertices"));
        }
        Error::check_limit("vertices", vertices as u64, super::MAX_ELEMENTS)?;
        match self.weights.as_ref().map(Vec::len) {
            Some(weights) if weights != vertices => Err(Error::invalid(format_args!(
                "there are {weights} weights for {vertices} vertices"
            ))),
            _ => Ok(()),
        }
    }
}

impl From<Mesh> for Asset {
    fn from(mesh: Mesh) -> Self {
        let (weights, material_libraries, texture, materials, unit, flattened, types) =
            Default::default();
        Self { mesh, weights, material_libraries, texture, materials, unit, flattened, types }
    }
}
