//! What of a refined mesh is worth storing in each format.
//!
//! Creases and smoothing groups have shaped the result and its normals, so a format that cannot hold
//! them loses nothing, and should not be made to warn of it.

use mwr_io::mesh::{Asset, Format};
use mwr_mesh::Mesh;

use super::Error;

impl super::SubdivideOptions {
    /// Asks for no normals if a format cannot hold them.
    #[must_use]
    pub fn for_format(self, format: Format) -> Self {
        let normals = self.normals && !matches!(format, Format::Stl | Format::ThreeMf);
        self.normals(normals)
    }
}

impl super::Subdivided {
    /// The result with the materials and unit of its `source`, ready to be written in a format.
    pub fn into_asset(self, source: &Asset, format: Format) -> Result<Asset, Error> {
        let keeps_creases = matches!(format, Format::Obj | Format::Ply);
        let mut asset = source.with_mesh(trimmed(self.mesh, format, keeps_creases)?);
        asset.weights = self.weights;
        Ok(asset)
    }
}

#[cfg(feature = "smooth")]
impl super::Smoothed {
    /// The result with the materials and unit of its `source`, ready to be written in a format.
    pub fn into_asset(self, source: &Asset, format: Format) -> Result<Asset, Error> {
        if self.is_unchanged {
            return Ok(source.clone());
        }
        let mut mesh = self.mesh;
        // With one normal for each vertex the creases would shade smooth, and with none they do not.
        match format {
            Format::Obj | Format::Glb | Format::Gltf => {}
            Format::Ply | Format::Off if mesh.creases().is_empty() => {}
            _ => mesh.set_normals(None)?,
        }
        // Few programs read OBJ's crease tags, so only a file that had them gets them.
        let had_tags = format == Format::Obj && !source.mesh.creases().is_empty();
        Ok(source.with_mesh(trimmed(mesh, format, had_tags || format == Format::Ply)?))
    }
}

fn trimmed(mut mesh: Mesh, format: Format, keeps_creases: bool) -> Result<Mesh, Error> {
    if !keeps_creases {
        mesh.set_creases(Vec::new())?;
        mesh.set_corners(Vec::new())?;
        mesh.set_tags(Default::default());
    }
    if format != Format::Obj {
        mesh.set_smoothing_groups(None)?;
    }
    Ok(mesh)
}
