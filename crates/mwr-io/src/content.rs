//! Reading a file without knowing what it holds.

use std::path::Path;

use crate::input::{extension, read_file};
use crate::mesh::{self, Asset};
use crate::model::{self, Model};
use crate::points::{self, Points};
use crate::{Error, Loaded, cad, text};

/// Whatever a file holds. There will be no other kinds, so a `match` needs no wildcard.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// A mesh from OBJ, PLY, STL or OFF, or a flattened glTF or 3MF scene. It may have no faces.
    Mesh(Box<Asset>),
    /// Curves and surfaces from a model file, IGES, DXF, SVG or free-form OBJ.
    Model(Model),
    /// Points from a table or an airfoil file.
    Points(Points),
}

/// Reads a file of any family, by its extension. `options` apply only to tables of points.
///
/// An OBJ file is a mesh unless it has free-form curves or surfaces and no faces.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("wall.csv");
/// use mwr_io::{Content, points};
///
/// std::fs::write(&path, "x,y\n0,0\n3,4\n")?;
/// let found = mwr_io::read(&path, &points::Options::default())?.data;
/// assert!(matches!(found, Content::Points(table) if table.points.len() == 2));
/// # Ok::<(), mwr_io::Error>(())
/// ```
pub fn read(path: impl AsRef<Path>, options: &points::Options) -> Result<Loaded<Content>, Error> {
    let path = path.as_ref();
    let family = Family::of(path)?;
    read_file(path, |bytes| family.decode(bytes, Some(path), options))
}

/// As [`read`], from memory. `name` gives the format, and no file is opened.
///
/// ```
/// use mwr_io::{Content, points};
///
/// let found = mwr_io::from_bytes(b"x,y\n0,0\n3,4\n", "wall.csv", &points::Options::default())?.data;
/// assert!(matches!(found, Content::Points(table) if table.points.len() == 2));
/// # Ok::<(), mwr_io::Error>(())
/// ```
pub fn from_bytes(
    bytes: &[u8],
    name: impl AsRef<Path>,
    options: &points::Options,
) -> Result<Loaded<Content>, Error> {
    let name = name.as_ref();
    Family::of(name)?.decode(bytes, None, options).map_err(|error| error.in_file(name))
}

/// A format of any family.
#[derive(Clone, Copy)]
enum Family {
    Mesh(mesh::Format),
    Model,
    Cad(cad::Format),
    Points(points::Format),
}

impl Family {
    fn of(path: &Path) -> Result<Self, Error> {
        let known = ".obj, .ply, .stl, .off, .glb, .gltf or .3mf for a mesh; .json, .iges, .dxf or .svg \
                     for curves and surfaces; .csv, .txt, .xyz or .dat for points";
        (mesh::Format::from_path(path).map(Self::Mesh))
            .or_else(|| (extension(path) == "json").then_some(Self::Model))
            .or_else(|| cad::Format::from_path(path).map(Self::Cad))
            .or_else(|| points::Format::from_path(path).map(Self::Points))
            .ok_or_else(|| mesh::foreign(path).unwrap_or_else(|| Error::extension(path, known)))
    }

    /// `path` is where the bytes came from, if from a file.
    fn decode(
        self,
        bytes: &[u8],
        path: Option<&Path>,
        options: &points::Options,
    ) -> Result<Loaded<Content>, Error> {
        Ok(match self {
            Self::Mesh(mesh::Format::Obj) if is_free_form(bytes) => {
                cad::from_bytes(bytes, cad::Format::Obj)?.map(Content::Model)
            }
            Self::Mesh(format) => match path {
                Some(path) => mesh::from_file(bytes, format, path)?,
                None => mesh::from_bytes(bytes, format)?,
            }
            .map(|asset| Content::Mesh(asset.into())),
            Self::Model => model::from_bytes(bytes)?.map(Content::Model),
            Self::Cad(format) => cad::from_bytes(bytes, format)?.map(Content::Model),
            Self::Points(format) => {
                points::from_bytes(bytes, format, options)?.map(Content::Points)
            }
        })
    }
}

fn is_free_form(bytes: &[u8]) -> bool {
    let text = text::decode(bytes).unwrap_or_default();
    let mut found = false;
    for keyword in text::lines(&text).filter_map(|(_, line)| line.split_ascii_whitespace().next()) {
        if keyword.eq_ignore_ascii_case("f") {
            return false;
        }
        found |= ["cstype", "curv", "surf"].iter().any(|word| keyword.eq_ignore_ascii_case(word));
    }
    found
}
