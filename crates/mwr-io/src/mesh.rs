//! Meshes in OBJ, PLY, STL, OFF, glTF and 3MF.
//!
//! [`read`] gives any file as one mesh. A [`Scene`] keeps a glTF or 3MF file whole.
//!
//! ```
//! use mwr_io::mesh::{self, Format, Options};
//!
//! let obj = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\ng floor\nf 1 2 3 4\n";
//! let square = mesh::from_bytes(obj.as_bytes(), Format::Obj)?.data;
//! assert_eq!(square.mesh.area(), 1.0);
//!
//! let mut ply = Vec::new();
//! let warnings = mesh::to_writer(&mut ply, Format::Ply, &square, &Options::default())?;
//! assert_eq!(warnings[0].to_string(), "PLY cannot hold these, so they are left out: groups");
//! assert_eq!(mesh::from_bytes(&ply, Format::Ply)?.data.mesh.faces(), square.mesh.faces());
//! # Ok::<(), mwr_io::Error>(())
//! ```

mod asset;
mod channels;
mod gltf;
mod links;
mod losses;
mod material;
mod mtl;
mod obj;
mod off;
mod parts;
mod ply;
mod scan;
mod scene;
mod seams;
mod sidecars;
mod signature;
mod sink;
mod stl;
mod three_mf;

use std::fmt::{self, Display};
use std::io::Write;
use std::path::Path;

pub use crate::Unit;
pub use asset::Asset;
pub use material::{Image, Material};
pub use mwr_mesh::Mesh;
pub use mwr_weight::Weight;
pub use scene::Scene;
pub(crate) use signature::foreign;
#[cfg(feature = "model")]
pub(crate) use sink::one_line;

use crate::output::folder;
use crate::{Error, Loaded, Warning, input, write_file};
use scene::{Keep, Placed};

/// The most vertices, faces or other elements that a file may declare: 2³¹ − 1.
///
/// A lower count is refused too, before anything is allocated, if the file is too short for it.
pub const MAX_ELEMENTS: u64 = i32::MAX as u64;

const EXTENSIONS: &str = ".obj, .ply, .stl, .off, .glb, .gltf or .3mf";

/// A format of mesh files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Wavefront OBJ. It holds no weights or fields.
    Obj,
    /// Stanford PLY, text or binary. It alone holds a whole cage, with its weights.
    Ply,
    /// STL, text or binary: bare triangles, whose corners are welded on reading.
    Stl,
    /// Geomview's OFF and its variants.
    Off,
    /// Binary glTF 2.0.
    Glb,
    /// glTF 2.0 as JSON. It is written with its buffer inside it.
    Gltf,
    /// The 3D Manufacturing Format.
    ThreeMf,
}

/// How to write a mesh.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Write PLY and STL as text instead of binary.
    pub text: bool,
}

impl Format {
    /// The format that a path's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match input::extension(path.as_ref()).as_str() {
            "obj" => Some(Self::Obj),
            "ply" => Some(Self::Ply),
            "stl" => Some(Self::Stl),
            "off" | "coff" | "noff" => Some(Self::Off),
            "glb" => Some(Self::Glb),
            "gltf" => Some(Self::Gltf),
            "3mf" => Some(Self::ThreeMf),
            _ => None,
        }
    }

    /// Whether a file may hold several meshes, placed by transforms: see [`Scene`].
    pub fn holds_scenes(self) -> bool {
        matches!(self, Self::Glb | Self::Gltf | Self::ThreeMf)
    }

    fn for_writing(path: &Path) -> Result<Self, Error> {
        Self::from_path(path).ok_or_else(|| Error::extension(path, EXTENSIONS))
    }
}

impl Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Obj => "OBJ",
            Self::Ply => "PLY",
            Self::Stl => "STL",
            Self::Off => "OFF",
            Self::Glb => "GLB",
            Self::Gltf => "glTF",
            Self::ThreeMf => "3MF",
        })
    }
}

impl Options {
    /// Sets [`text`](field@Self::text).
    #[must_use]
    pub fn text(mut self, text: bool) -> Self {
        self.text = text;
        self
    }
}

/// Reads a mesh in the format of the path's extension.
///
/// The mesh is as the file has it, faults included: see [`Mesh::repair`]. It has at least one
/// vertex, but may have no faces. A scene is [flattened](Scene::into_asset). Of the files that it
/// refers to, only glTF's buffers are opened.
pub fn read(path: impl AsRef<Path>) -> Result<Loaded<Asset>, Error> {
    let path = path.as_ref();
    let unknown = || foreign(path).unwrap_or_else(|| Error::extension(path, EXTENSIONS));
    let format = Format::from_path(path).ok_or_else(unknown)?;
    input::read_file(path, |bytes| from_file(bytes, format, path))
}

/// Reads a mesh from the bytes of a file. Paths in it stay as they were written.
pub fn from_bytes(bytes: &[u8], format: Format) -> Result<Loaded<Asset>, Error> {
    decode(bytes, format, None)
}

/// Writes a mesh in the format of the path's extension, whole or not at all.
///
/// The warnings say what the format could not hold. References to material libraries and textures
/// are rewritten to resolve from the new file's folder; glTF and 3MF embed what they hold.
/// Materials that came from inside a file are written beside an OBJ or PLY file.
pub fn write(
    path: impl AsRef<Path>,
    asset: &Asset,
    options: &Options,
) -> Result<Vec<Warning>, Error> {
    let path = path.as_ref();
    let format = Format::for_writing(path)?;
    write_file(path, |out| encode(out, format, asset, options, Some(path)))
}

/// Writes a mesh to a stream, which needs no buffer of its own. Paths are written as they are.
pub fn to_writer(
    mut out: impl Write,
    format: Format,
    asset: &Asset,
    options: &Options,
) -> Result<Vec<Warning>, Error> {
    encode(&mut out, format, asset, options, None)
}

/// As [`from_bytes`], for bytes that came from `path`.
pub(crate) fn from_file(bytes: &[u8], format: Format, path: &Path) -> Result<Loaded<Asset>, Error> {
    let mut loaded = decode(bytes, format, Some(folder(path)))?;
    if !format.holds_scenes() {
        loaded.data.links_mut().for_each(|link| *link = links::resolve(link, folder(path)));
    }
    Ok(loaded)
}

fn decode(bytes: &[u8], format: Format, folder: Option<&Path>) -> Result<Loaded<Asset>, Error> {
    signature::check(bytes, format)?;
    let mut loaded = match format {
        Format::Obj => obj::read(bytes),
        Format::Ply => ply::read(bytes),
        Format::Stl => stl::read(bytes),
        Format::Off => off::read(bytes),
        Format::Glb | Format::Gltf | Format::ThreeMf => {
            let Loaded { data, warnings } = Placed::read(bytes, format, folder, Keep::Shape)?;
            let flat = data.flatten()?;
            return Ok(Loaded { warnings: [warnings, flat.warnings].concat(), ..flat });
        }
    }?;
    loaded.warnings.extend(Warning::of_guess(bytes, loaded.data.names()));
    Ok(loaded)
}

/// `path` is where the stream leads, if to a file.
fn encode(
    out: &mut dyn Write,
    format: Format,
    asset: &Asset,
    options: &Options,
    path: Option<&Path>,
) -> Result<Vec<Warning>, Error> {
    asset.check()?;
    let asset = &*asset.shaded_for(format)?;
    let (mut sink, folder) = (sink::Sink::new(out), path.map(folder));
    let sidecars = sidecars::Sidecars::plan(asset, format, path);
    let mut warnings = losses::of(asset, format, options, &sidecars);
    match format {
        Format::Obj => obj::write(&mut sink, asset, &sidecars, folder, &mut warnings),
        Format::Ply => ply::write(&mut sink, asset, options.text, &sidecars, folder, &mut warnings),
        Format::Stl => stl::write(&mut sink, &asset.mesh, options.text, &mut warnings),
        Format::Off => off::write(&mut sink, &asset.mesh, &mut warnings),
        Format::Glb | Format::Gltf => gltf::write(&mut sink, asset, format, &mut warnings),
        Format::ThreeMf => three_mf::write(&mut sink, asset, &mut warnings),
    }?;
    sink.flush()?;
    sidecars.write()?;
    Ok(warnings)
}
