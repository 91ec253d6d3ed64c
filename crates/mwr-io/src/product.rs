//! Writing a shape of any kind, in the format that a name's extension gives.

use std::io::Write;
use std::path::Path;

use mwr_convert::Patchwork;

use crate::input::extension;
use crate::mesh::{self, Asset};
use crate::model::{self, Model};
use crate::{Error, Warning, cad, solid, write_file};

/// Something to be written. A reference to any of its kinds converts to it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Product<'a> {
    /// A mesh, for any [mesh format](mesh::Format).
    Mesh(&'a Asset),
    /// Curves and surfaces, for a model file or any [CAD format](cad::Format).
    Model(&'a Model),
    /// Joined patches, for a model file, STEP or IGES.
    Patchwork(&'a Patchwork),
}

/// How to write. Each family of formats reads its own part.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// For a mesh.
    pub mesh: mesh::Options,
    /// For NURBS. Patches take only its unit and name.
    pub cad: cad::Options,
}

/// What became of a [`Product`] in its format.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Saved {
    /// What the format could not hold.
    pub warnings: Vec<Warning>,
    /// How a model was made into ordinary NURBS, if it was.
    pub conversion: Option<cad::Outcome>,
}

impl WriteOptions {
    /// Sets the options for a mesh.
    #[must_use]
    pub fn mesh(self, mesh: mesh::Options) -> Self {
        Self { mesh, ..self }
    }

    /// Sets the options for NURBS.
    #[must_use]
    pub fn cad(self, cad: cad::Options) -> Self {
        Self { cad, ..self }
    }
}

/// Writes a file of any family, by its extension, whole or not at all.
///
/// A model file, `.json`, keeps matrix weights. An OBJ file gets a mesh's faces or a model's
/// free-form shapes. A DXF file gets lines, arcs, polylines and polynomial cubics, which every
/// drawing program draws, unless the options ask for a higher degree.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let [input, output] = ["wedge.obj", "wedge.ply"].map(|name| folder.path().join(name));
/// use mwr_io::{WriteOptions, mesh};
///
/// std::fs::write(&input, "v 0 0 0\nv 4 0 0\nv 0 3 0\nf 1 2 3\n")?;
/// let wedge = mesh::read(&input)?.data;
/// mwr_io::write(&output, &wedge, &WriteOptions::default())?;
/// assert_eq!(mesh::read(&output)?.data.mesh.area(), 6.0);
/// # Ok::<(), mwr_io::Error>(())
/// ```
pub fn write<'a>(
    path: impl AsRef<Path>,
    product: impl Into<Product<'a>>,
    options: &WriteOptions,
) -> Result<Saved, Error> {
    let path = path.as_ref();
    match product.into() {
        // Only here can references to other files be made to resolve from the new one's folder.
        Product::Mesh(asset) => Ok(saved(mesh::write(path, asset, &options.mesh)?)),
        product => write_file(path, |out| encode(out, path, product, options)),
    }
}

/// As [`write`](write()), to a stream, which should be buffered. `name` gives the format and the
/// name of a CAD part, and is not opened.
pub fn to_writer<'a>(
    mut out: impl Write,
    name: impl AsRef<Path>,
    product: impl Into<Product<'a>>,
    options: &WriteOptions,
) -> Result<Saved, Error> {
    encode(&mut out, name.as_ref(), product.into(), options)
}

fn encode(
    out: &mut dyn Write,
    name: &Path,
    product: Product<'_>,
    options: &WriteOptions,
) -> Result<Saved, Error> {
    let (is_model_file, cad) = (extension(name) == "json", options.cad.named_for(name));
    let unknown = |known| Error::extension(name, known);
    match product {
        Product::Mesh(asset) => {
            let format = mesh::Format::from_path(name);
            let format = format.ok_or_else(|| unknown("that of a mesh, such as .obj or .ply"))?;
            mesh::to_writer(out, format, asset, &options.mesh).map(saved)
        }
        Product::Model(shapes) if is_model_file => model::to_writer(out, shapes).map(saved),
        Product::Model(shapes) => {
            let format = cad::Format::from_path(name);
            let format =
                format.ok_or_else(|| unknown(".json, .step, .iges, .dxf, .svg or .obj"))?;
            let outcome = cad::encode(out, format, shapes, &cad, true)?;
            Ok(Saved { warnings: outcome.warnings.clone(), conversion: Some(outcome) })
        }
        Product::Patchwork(patches) if is_model_file => {
            model::to_writer(out, &solid::to_model(patches)?).map(saved)
        }
        Product::Patchwork(patches) => {
            let format = solid::Format::from_path(name);
            let format = format.ok_or_else(|| unknown(".json, .step or .iges"))?;
            let mut declared = solid::Options::default().unit(cad.unit);
            declared.name = cad.name;
            solid::to_writer(out, format, patches, &declared).map(|()| Saved::default())
        }
    }
}

fn saved(warnings: Vec<Warning>) -> Saved {
    Saved { warnings, conversion: None }
}

impl<'a> From<&'a Asset> for Product<'a> {
    fn from(asset: &'a Asset) -> Self {
        Self::Mesh(asset)
    }
}

impl<'a> From<&'a Model> for Product<'a> {
    fn from(model: &'a Model) -> Self {
        Self::Model(model)
    }
}

impl<'a> From<&'a Patchwork> for Product<'a> {
    fn from(patchwork: &'a Patchwork) -> Self {
        Self::Patchwork(patchwork)
    }
}
