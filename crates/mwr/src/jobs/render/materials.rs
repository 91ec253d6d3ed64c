//! A file's materials, as the renderer's.

use std::collections::HashMap;

use mwr_io::mesh::{Asset, Image};
use mwr_render::{Material, Texture};

use super::RenderNote;
use crate::jobs::Note;

/// One for each of the mesh's names of materials. A plain white one is no material.
pub(super) fn of(asset: &Asset, notes: &mut Vec<Note>) -> Vec<Option<Material>> {
    let known: HashMap<_, _> =
        asset.materials.iter().map(|material| (&material.name, material)).collect();
    let mut decoded = HashMap::new();
    let material = |name: &String| {
        let source = known.get(name)?;
        let texture = match &source.texture {
            Some(Image::Embedded(bytes)) if asset.mesh.uvs().is_some() => {
                let decode = || {
                    Texture::decode(bytes)
                        .map_err(|cause| notes.push(RenderNote::Texture(cause.to_string()).into()))
                        .ok()
                };
                decoded.entry(bytes.as_ptr()).or_insert_with(decode).clone()
            }
            _ => None,
        };
        let [red, green, blue, _] = source.color;
        (texture.is_some() || [red, green, blue] != [1.0; 3]).then(|| {
            Material::new([red, green, blue])
                .texture(texture)
                .repeats(source.repeats)
                .cutout(source.uses_alpha)
        })
    };
    let unnamed = [String::new()];
    asset
        .mesh
        .materials()
        .map_or(&unnamed[..], |labels| labels.names())
        .iter()
        .map(material)
        .collect()
}
