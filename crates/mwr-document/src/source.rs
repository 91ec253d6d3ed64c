//! Opening a file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use mwr::io::mesh::{Format, Scene};
use mwr::io::{self, Content, Loaded, Warning, points};
use mwr::jobs::{self, Form};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Cage, Design, Document, Meshes, Message, Splines};

/// A file to open.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Source {
    /// One on the disk.
    Path(PathBuf),
    /// One in memory, after its name.
    Bytes(String, Vec<u8>),
}

impl Source {
    /// The one to open of some files that came together. The others may be its materials, or the
    /// buffers and images of a glTF file, which are put inside it.
    pub fn among(mut files: Vec<Self>) -> Option<Self> {
        let is_companion = |file: &Self| {
            let extension = file.path().extension().unwrap_or_default().to_ascii_lowercase();
            ["bin", "mtl", "png", "jpg", "jpeg", "webp"].iter().any(|&known| extension == known)
        };
        files.sort_by_key(is_companion);
        let mut files = files.into_iter();
        let mut main = files.next()?;
        if let Self::Bytes(name, bytes) = &mut main
            && Format::from_path(name) == Some(Format::Gltf)
            && let Some(whole) = embedded(bytes, files.as_slice())
        {
            *bytes = whole;
        }
        Some(main)
    }

    /// Its path or name.
    pub fn path(&self) -> &Path {
        match self {
            Self::Path(path) => path,
            Self::Bytes(name, _) => name.as_ref(),
        }
    }

    /// Reads the file as a new document, whose messages say what was passed over or mended.
    pub fn open(&self) -> Result<Document> {
        let (path, format) = (self.path(), Format::from_path(self.path()));
        let (design, messages) = match format.filter(|format| format.holds_scenes()) {
            Some(format) => self.scene(format)?,
            None => self.design(format.unwrap_or(Format::Ply))?,
        };
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut document = Document::new(&name, design, messages).with_context(|| self.name())?;
        // Printers and machine tools have z up.
        document.is_z_up = matches!(format, Some(Format::Stl | Format::ThreeMf));
        Ok(document)
    }

    pub(crate) fn read(&self) -> Result<Loaded<Content>> {
        let options = points::Options::default();
        Ok(match self {
            Self::Path(path) => io::read(path, &options)?,
            Self::Bytes(name, bytes) => io::from_bytes(bytes, name, &options)?,
        })
    }

    fn name(&self) -> String {
        self.path().display().to_string()
    }

    fn scene(&self, format: Format) -> Result<(Design, Vec<Message>)> {
        let Loaded { data, warnings, .. } = match self {
            Self::Path(path) => Scene::read(path)?,
            Self::Bytes(_, bytes) => {
                Scene::from_bytes(bytes, format).with_context(|| match format {
                    Format::Gltf => {
                        format!("{} (open it together with any files that it names)", self.name())
                    }
                    _ => self.name(),
                })?
            }
        };
        let meshes = Meshes::new(data, format).with_context(|| self.name())?;
        Ok((Design::Meshes(meshes), Message::warnings(&warnings)))
    }

    fn design(&self, format: Format) -> Result<(Design, Vec<Message>)> {
        let Loaded { data, warnings, .. } = self.read()?;
        let mut messages = Message::warnings(&warnings);
        let design = match data {
            Content::Model(model) => {
                let said = Vec::from_iter(warnings.iter().map(|warning| format!("; {warning}")));
                ensure!(
                    !model.shapes.is_empty(),
                    "{}: {}{}",
                    self.name(),
                    jobs::Error::NoShapes,
                    said.concat()
                );
                Design::Splines(Splines { model, unit: warnings.iter().find_map(Warning::unit) })
            }
            // Without weights nothing says whether a mesh is a cage or a shape, so the user does.
            Content::Mesh(asset)
                if asset.weights.is_some()
                    && (1..=Cage::MAX_FACES).contains(&asset.mesh.faces().len()) =>
            {
                let (cage, notes) =
                    Cage::new(*asset, &Default::default()).with_context(|| self.name())?;
                messages.extend(notes);
                Design::Cage(cage)
            }
            Content::Mesh(asset) => Design::Meshes(Meshes::new((*asset).into(), format)?),
            Content::Points(table) => {
                let unused = (!table.unused.is_empty()).then(|| table.unused.join(", "));
                messages.extend(unused.map(|names| {
                    Message::note(format_args!("columns that are not used: {names}"))
                }));
                let table = Content::Points(table);
                let Form::Mesh(cloud) =
                    jobs::convert(table, "cloud.ply", &Default::default())?.form
                else {
                    unreachable!("points become a mesh in a mesh format");
                };
                let meshes = Meshes::new((*cloud).into(), format)?;
                Design::Meshes(Meshes { table: Some(self.clone().into()), ..meshes })
            }
        };
        Ok((design, messages))
    }
}

/// A glTF file with the files that it names as data URIs, if any of them is among `files`.
fn embedded(gltf: &[u8], files: &[Source]) -> Option<Vec<u8>> {
    let mut json: Value = serde_json::from_slice(gltf).ok().filter(|_| !files.is_empty())?;
    let lists =
        json.as_object_mut()?.iter_mut().filter(|(key, _)| *key == "buffers" || *key == "images");
    for uri in lists
        .filter_map(|(_, list)| list.as_array_mut())
        .flatten()
        .filter_map(|item| item.get_mut("uri"))
    {
        let wanted = uri.as_str()?.rsplit(['/', '\\']).next()?.replace("%20", " ");
        if let Some(Source::Bytes(_, bytes)) =
            files.iter().find(|file| file.path() == Path::new(&wanted))
        {
            *uri =
                format!("data:application/octet-stream;base64,{}", BASE64_STANDARD.encode(bytes))
                    .into();
        }
    }
    serde_json::to_vec(&json).ok()
}
