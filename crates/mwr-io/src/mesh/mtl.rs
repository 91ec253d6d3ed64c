//! The colours and textures in MTL libraries.

use std::path::{Path, PathBuf};

use super::material::read_linked;
use super::scan::{self, Notes, Words};
use super::{Image, Material, links};
use crate::output::folder;
use crate::{Error, Warning, number};

/// The materials of some libraries. A library that cannot be read is a warning.
pub(super) fn read(libraries: &[PathBuf], warnings: &mut Vec<Warning>) -> Vec<Material> {
    let mut materials = Vec::new();
    for library in libraries {
        match read_linked(library, |bytes| parse(bytes, folder(library))) {
            Ok((found, notes)) => {
                let named = |note| Warning::new(format_args!("{}: {note}", library.display()));
                warnings.extend(notes.into_warnings().into_iter().map(named));
                materials.extend(found);
            }
            Err(error) => warnings.push(Warning::new(format_args!("materials are plain: {error}"))),
        }
    }
    materials
}

fn parse(bytes: &[u8], folder: &Path) -> Result<(Vec<Material>, Notes), Error> {
    let (mut materials, mut notes) = (Vec::new(), Notes::default());
    for mut words in scan::records(&scan::decode(bytes)?) {
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        if keyword == "newmtl" {
            materials.push(Material { name: words.name().into(), ..Material::default() });
        }
        let Some(material) = materials.last_mut() else { continue };
        match keyword.as_str() {
            "kd" => match words.numbers::<3>(&mut notes) {
                Ok((color, 3)) => material.color[..3].copy_from_slice(&color),
                Ok(([grey, ..], 1)) => material.color[..3].fill(grey),
                _ => notes.tally("colours that are not RGB were not read", words.line),
            },
            "d" | "tr" => match words.numbers::<1>(&mut notes) {
                Ok(([value], 1)) if keyword == "d" => material.color[3] = value,
                // Some exporters mean opacity by `Tr`; nobody means an invisible material.
                Ok(([value], 1)) if value < 1.0 => material.color[3] = 1.0 - value,
                _ => {}
            },
            "map_kd" => {
                let name = after_options(words, &mut notes);
                material.texture = Some(Image::File(links::resolve(&links::parse(name), folder)));
            }
            map if map.starts_with("map_") || matches!(map, "bump" | "disp" | "norm") => {
                notes.tally("maps other than the colour's were not read", words.line);
            }
            _ => {}
        }
    }
    // Maya writes black beside a texture that replaces the colour.
    for material in materials.iter_mut().filter(|m| m.texture.is_some() && m.color[..3] == [0.0; 3])
    {
        material.color[..3].fill(1.0);
    }
    Ok((materials, notes))
}

/// The file's name in a line such as `map_Kd -s 2 2 -clamp on oak.png`.
fn after_options<'a>(mut words: Words<'a>, notes: &mut Notes) -> &'a str {
    while words.name().starts_with('-') && words.clone().nth(2).is_some() {
        notes.tally("a texture's options were not read", words.line);
        words.nth(1);
        let is_argument = |word| number::parse(word).is_some();
        while words.clone().next().is_some_and(is_argument) && words.clone().nth(1).is_some() {
            words.next();
        }
    }
    words.name()
}
