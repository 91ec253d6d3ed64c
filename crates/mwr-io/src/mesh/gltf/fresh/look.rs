//! glTF materials, made once each from an asset's.

use foldhash::HashMap;
use serde_json::json;

use crate::mesh::channels::color_width;
use crate::mesh::gltf::document::Document;
use crate::mesh::gltf::materials::CLAMP_TO_EDGE;
use crate::mesh::material::{ImageKey, Transparency, image_kind};
use crate::mesh::{Asset, Image, Material};
use crate::{Error, Warning};

pub(super) struct Looks {
    /// By the mesh's labels, each with its index once it is written.
    materials: Vec<(Material, Option<usize>)>,
    images: HashMap<ImageKey, Option<(usize, Transparency)>>,
    has_uvs: bool,
    translucent_colors: bool,
}

impl Looks {
    pub(super) fn new(asset: &Asset, warnings: &mut Vec<Warning>) -> Self {
        let (mesh, resolved) = (&asset.mesh, asset.resolve_materials());
        warnings.extend(resolved.warnings);
        let colors = mesh.colors().map_or(&[][..], |colors| colors.values());
        Self {
            materials: resolved.data.into_iter().map(|material| (material, None)).collect(),
            images: HashMap::default(),
            has_uvs: mesh
                .uvs()
                .is_some_and(|uvs| uvs.indices().is_none() || !mesh.faces().is_empty()),
            translucent_colors: color_width(colors) == 4,
        }
    }

    /// The index of the material with this label.
    pub(super) fn material(
        &mut self,
        label: usize,
        document: &mut Document<'_>,
        warnings: &mut Vec<Warning>,
    ) -> usize {
        self.materials.resize(self.materials.len().max(label + 1), Default::default());
        let (Material { name, color, texture, repeats, uses_alpha }, written) =
            self.materials[label].clone();
        if let Some(index) = written {
            return index;
        }
        // glTF's default is bare metal, which looks black without an environment.
        let mut surface = json!({ "metallicFactor": 0.0, "roughnessFactor": 0.6 });
        let mut transparency = Transparency::Opaque;
        if let Some((source, found)) =
            texture.and_then(|image| self.image(&image, document, warnings))
        {
            let mut texture = json!({ "source": source });
            if !repeats {
                texture["sampler"] = document
                    .push("samplers", json!({ "wrapS": CLAMP_TO_EDGE, "wrapT": CLAMP_TO_EDGE }))
                    .into();
            }
            surface["baseColorTexture"] = json!({ "index": document.push("textures", texture) });
            transparency = if uses_alpha { found } else { transparency };
        }
        surface["baseColorFactor"] = color.map(|part| part.clamp(0.0, 1.0)).to_vec().into();
        let mut material = json!({ "pbrMetallicRoughness": surface, "doubleSided": true });
        if !name.is_empty() {
            material["name"] = name.into();
        }
        if color[3] < 1.0 || self.translucent_colors || transparency == Transparency::Partial {
            material["alphaMode"] = "BLEND".into();
        } else if transparency == Transparency::Cutout {
            material["alphaMode"] = "MASK".into();
        }
        *self.materials[label].1.insert(document.push("materials", material))
    }

    fn image(
        &mut self,
        image: &Image,
        document: &mut Document<'_>,
        warnings: &mut Vec<Warning>,
    ) -> Option<(usize, Transparency)> {
        *self.images.entry(image.key()).or_insert_with(|| {
            let embedded = match self.has_uvs {
                true => image.bytes().and_then(|bytes| embed(&bytes, document)),
                false => Err(Error::invalid("the mesh has no texture coordinates")),
            };
            let embedded = embedded.map_err(|error| match image {
                Image::File(path) => error.in_file(path),
                Image::Embedded(_) => error,
            });
            embedded
                .map_err(|cause| {
                    warnings.push(Warning::new(format!("a texture is left out: {cause}")))
                })
                .ok()
        })
    }
}

fn embed(image: &[u8], document: &mut Document<'_>) -> Result<(usize, Transparency), Error> {
    let (kind, bytes) = match image_kind(image) {
        Some("png") => ("image/png", plain_png(image).concat()),
        Some("jpeg") => ("image/jpeg", image.to_vec()),
        _ => return Err(Error::unsupported("GLB holds only PNG and JPEG images")),
    };
    let view = document.view(bytes, json!({}));
    Ok((
        document.push("images", json!({ "bufferView": view, "mimeType": kind })),
        Transparency::of(image),
    ))
}

/// The parts of a PNG file but for its colour space and pixel shape, which glTF forbids a viewer to
/// heed and its validator warns of.
fn plain_png(image: &[u8]) -> Vec<&[u8]> {
    let (signature, mut rest) = image.split_at(image.len().min(8));
    let mut parts = vec![signature];
    // A chunk is its data's length, its type, its data and a checksum.
    while let Some(&length) = rest.first_chunk()
        && let Some((chunk, after)) =
            rest.split_at_checked((u32::from_be_bytes(length) as usize).saturating_add(12))
    {
        if !matches!(&chunk[4..8], b"iCCP" | b"cHRM" | b"gAMA" | b"pHYs") {
            parts.push(chunk);
        }
        rest = after;
    }
    parts.push(rest);
    parts
}
