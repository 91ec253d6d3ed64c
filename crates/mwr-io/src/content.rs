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
    if let Some(format) = mesh::Format::from_path(path) {
        read_file(path, |bytes| match format {
            mesh::Format::Obj if is_free_form(bytes) => {
                Ok(cad::from_bytes(bytes, cad::Format::Obj)?.map(Content::Model))
            }
            _ => Ok(mesh::from_file(bytes, format, path)?.map(|asset| Content::Mesh(asset.into()))),
        })
    } else if extension(path) == "json" {
        Ok(model::read(path)?.map(Content::Model))
    } else if cad::Format::from_path(path).is_some() {
        Ok(cad::read(path)?.map(Content::Model))
    } else if points::Format::from_path(path).is_some() {
        Ok(points::read(path, options)?.map(Content::Points))
    } else {
        let known = ".obj, .ply, .stl, .off, .glb, .gltf or .3mf for a mesh; .json, .iges, .dxf or .svg \
                     for curves and surfaces; .csv, .txt, .xyz or .dat for points";
        Err(mesh::foreign(path).unwrap_or_else(|| Error::extension(path, known)))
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
