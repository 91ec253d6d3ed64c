//! The files that OBJ and PLY need beside them, for materials that came from inside another file.

use std::fs;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use foldhash::HashMap;

use super::material::image_kind;
use super::sink::one_line;
use super::{Asset, Format, Image, Material, links};
use crate::number::Exact;
use crate::output::folder;
use crate::{Error, write_file};

/// The first line of a library that may be replaced, because we wrote it.
const SIGNATURE: &str = "# Materials written by mwr\n";

/// Where a mesh's materials are found once it is written, and the files that must be made for that.
#[derive(Default)]
pub(super) struct Sidecars {
    /// The image of each of the asset's own materials that has one, by the material's name.
    pub(super) textures: HashMap<String, PathBuf>,
    pub(super) library: Option<PathBuf>,
    files: Vec<(PathBuf, std::sync::Arc<[u8]>)>,
}

impl Sidecars {
    /// A stream, a pipe or a device has no folder, and so gets no files.
    pub(super) fn plan(asset: &Asset, format: Format, path: Option<&Path>) -> Self {
        let mut plan = Self::default();
        if !matches!(format, Format::Obj | Format::Ply) || asset.mesh.materials().is_none() {
            return plan;
        }
        let path = path.filter(|path| path.is_file() || !path.exists());
        let mut planned = HashMap::default();
        for Material { name, texture, .. } in &asset.materials {
            let file = match (texture, path) {
                (Some(Image::File(file)), _) => file.clone(),
                (Some(image @ Image::Embedded(bytes)), Some(path)) => {
                    let file = planned.entry(image.key()).or_insert_with(|| {
                        // Named for its contents, it cannot replace another image.
                        let hash = foldhash::quality::FixedState::default().hash_one(bytes) as u32;
                        let kind = image_kind(bytes).unwrap_or("bin");
                        let file = sibling(path, &format!("-{hash:08x}.{kind}"));
                        plan.files.push((file.clone(), bytes.clone()));
                        file
                    });
                    file.clone()
                }
                _ => continue,
            };
            plan.textures.insert(name.clone(), file);
        }
        if let Some(path) = path.filter(|_| format == Format::Obj && !asset.materials.is_empty()) {
            let is_ours = |file: &PathBuf| match fs::symlink_metadata(file) {
                Ok(_) => {
                    file.is_file()
                        && fs::read(file).is_ok_and(|old| old.starts_with(SIGNATURE.as_bytes()))
                }
                Err(_) => true,
            };
            let endings = [".mtl".into()].into_iter().chain((2..).map(|k| format!("-{k}.mtl")));
            plan.library = endings.map(|ending| sibling(path, &ending)).find(is_ours);
            let text = plan.library_text(&asset.materials, folder(path));
            plan.files.extend(plan.library.clone().map(|file| (file, text.as_bytes().into())));
        }
        plan
    }

    pub(super) fn write(&self) -> Result<(), Error> {
        let write = |(file, bytes): &(PathBuf, std::sync::Arc<[u8]>)| {
            write_file(file, |out| Ok(out.write_all(bytes)?))
        };
        self.files.iter().try_for_each(write)
    }

    fn library_text(&self, materials: &[Material], folder: &Path) -> String {
        let mut text = String::from(SIGNATURE);
        for Material { name, color, .. } in materials {
            let [red, green, blue, opacity] = color.map(Exact);
            text += &format!("\nnewmtl {}\nKd {red} {green} {blue}\nd {opacity}\n", one_line(name));
            if let Some(file) = self.textures.get(name) {
                text += &format!("map_Kd {}\n", links::spell(file, Some(folder)));
            }
        }
        text
    }
}

/// A path beside `path` and named after it, without the spaces that many readers stop at.
fn sibling(path: &Path, ending: &str) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    folder(path).join(one_line(&stem).replace([' ', '#', '\\', '"'], "_") + ending)
}
