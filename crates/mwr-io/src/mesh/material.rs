//! The colour and texture of a surface, wherever a file keeps them.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;

use super::{Asset, mtl};
use crate::text::quoted;
use crate::{Error, Loaded, Warning, input};

/// What all formats' materials have in common. The colour, the texture and the mesh's own colours
/// multiply.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// The name that [`Mesh::materials`](super::Mesh::materials) knows it by.
    pub name: String,
    /// Linear red, green and blue, then opacity.
    pub color: [f64; 4],
    /// The image at the mesh's texture coordinates.
    pub texture: Option<Image>,
    /// Whether the image repeats beyond its edges, rather than being clamped.
    pub repeats: bool,
    /// Whether the image's alpha, if it has any, is opacity.
    pub uses_alpha: bool,
}

/// An image file, not decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Image {
    /// A file of its own.
    File(PathBuf),
    /// The bytes of one that lay inside another.
    Embedded(Arc<[u8]>),
}

impl Default for Material {
    fn default() -> Self {
        Self {
            name: String::new(),
            color: [1.0; 4],
            texture: None,
            repeats: true,
            uses_alpha: true,
        }
    }
}

impl Image {
    /// The file's bytes.
    pub fn bytes(&self) -> Result<Arc<[u8]>, Error> {
        match self {
            Self::File(path) => read_linked(path, |bytes| Ok(bytes.into())),
            Self::Embedded(bytes) => Ok(bytes.clone()),
        }
    }

    /// Tells images apart without comparing their bytes.
    pub(super) fn key(&self) -> ImageKey {
        match self {
            Self::File(path) => (0, path.clone()),
            Self::Embedded(bytes) => (bytes.as_ptr().addr(), PathBuf::new()),
        }
    }
}

pub(super) type ImageKey = (usize, PathBuf);

impl Asset {
    /// The material for each name in [`Mesh::materials`](super::Mesh::materials), or the one for all
    /// faces if there are no names. This opens the material libraries, but no image.
    ///
    /// A face with no material of its own gets a white one, with the asset's
    /// [`texture`](field@Self::texture).
    pub fn resolve_materials(&self) -> Loaded<Vec<Material>> {
        let (mut warnings, texture) = (Vec::new(), self.texture.clone().map(Image::File));
        let plain = |name: &str| Material {
            name: name.into(),
            texture: texture.clone(),
            ..Material::default()
        };
        let Some(labels) = self.mesh.materials() else {
            return Loaded { data: vec![plain("")], warnings };
        };
        let library = mtl::read(&self.material_libraries, &mut warnings);
        let all = library.iter().rev().chain(&self.materials);
        let known: HashMap<_, _> = all.map(|material| (&material.name, material)).collect();
        let unknown = labels.names().iter().find(|n| !n.is_empty() && !known.contains_key(n));
        if let Some(name) = unknown.filter(|_| !known.is_empty() || warnings.is_empty()) {
            let message = format!("no library defines material {}, so it is plain", quoted(name));
            warnings.push(Warning::new(message));
        }
        let find =
            |name: &String| known.get(name).map_or_else(|| plain(name), |&found| found.clone());
        Loaded { data: labels.names().iter().map(find).collect(), warnings }
    }

    /// Reads the material libraries and the images, so that [`materials`](field@Self::materials) has
    /// all of them and names no file. An image that cannot be read is left out, with a warning.
    pub fn embed_materials(&mut self) -> Vec<Warning> {
        let Loaded { data: mut materials, mut warnings } = self.resolve_materials();
        let mut read = HashMap::default();
        for material in &mut materials {
            let mut warn =
                |error| warnings.push(Warning::new(format_args!("a texture is left out: {error}")));
            material.texture = material.texture.take().and_then(|image| {
                let bytes = read
                    .entry(image.key())
                    .or_insert_with(|| image.bytes().map_err(&mut warn).ok());
                bytes.clone().map(Image::Embedded)
            });
        }
        (self.materials, self.material_libraries, self.texture) = (materials, Vec::new(), None);
        warnings
    }
}

/// Reads a file that another names. It must be an ordinary one, as a pipe might never answer.
pub(super) fn read_linked<T>(
    path: &Path,
    parse: impl FnOnce(&[u8]) -> Result<T, Error>,
) -> Result<T, Error> {
    if path.exists() && !path.is_file() {
        return Err(Error::invalid("this is not an ordinary file").in_file(path));
    }
    input::read_file(path, parse)
}

/// What follows `image/` in the media type of an image file, if it is a kind that glTF knows.
pub(super) fn image_kind(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => Some("png"),
        [0xFF, 0xD8, 0xFF, ..] => Some("jpeg"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some("webp"),
        [0xAB, b'K', b'T', b'X', b' ', b'2', ..] => Some("ktx2"),
        [_, _, _, _, b'f', b't', b'y', b'p', b'a', b'v', b'i', b'f', ..] => Some("avif"),
        _ => None,
    }
}

/// How much an image lets through. Many opaque images have an alpha channel all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Transparency {
    Opaque,
    /// Each pixel is opaque or clear.
    Cutout,
    Partial,
}

impl Transparency {
    /// Whatever is not a readable PNG counts as opaque. Only one row is held at a time.
    pub(super) fn of(image: &[u8]) -> Self {
        let mut decoder = png::Decoder::new(Cursor::new(image));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        let mut found = Self::Opaque;
        let Ok(mut reader) = decoder.read_info() else { return found };
        let width = reader.output_color_type().0.samples();
        while width.is_multiple_of(2)
            && found != Self::Partial
            && let Ok(Some(row)) = reader.next_row()
        {
            let kinds = row.data().chunks_exact(width).map(|pixel| match pixel[width - 1] {
                255 => Self::Opaque,
                0 => Self::Cutout,
                _ => Self::Partial,
            });
            found = kinds.fold(found, Self::max);
        }
        found
    }
}

/// The light that an sRGB value stands for.
pub(super) fn linear(value: f64) -> f64 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

/// The inverse of [`linear`], for light from 0 to 1.
pub(super) fn srgb(light: f64) -> f64 {
    match light.clamp(0.0, 1.0) {
        1.0 => 1.0,
        light @ ..=0.0031308 => light * 12.92,
        light => 1.055 * light.powf(1.0 / 2.4) - 0.055,
    }
}
