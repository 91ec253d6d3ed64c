//! Subdivision cages as CAD solids.
//!
//! ```
//! use mwr_convert::{Patchwork, PatchworkOptions};
//! use mwr_io::nalgebra::{self, point};
//! use mwr_io::solid::{self, Format, Options};
//! use mwr_subdiv::{Boundary, Cage, Mesh, Scheme, WeightRule};
//!
//! let points = vec![point![0., 0., 0.], point![9., 0., 0.], point![0., 9., 0.], point![0., 0., 9.]];
//! let mesh = Mesh::from_faces(points, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
//! let cage = Cage::new(mesh, Scheme::CatmullClark, Boundary::Corner)?;
//! let weights = cage.weights(WeightRule::Auto, None)?;
//! let pebble = Patchwork::from_cage(&cage, &weights, &PatchworkOptions::default())?;
//!
//! let mut step = Vec::new();
//! solid::to_writer(&mut step, Format::Step, &pebble, &Options::default().name("pebble"))?;
//! assert_eq!(String::from_utf8(step)?.matches("MANIFOLD_SOLID_BREP").count(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod step;

use std::io::Write;
use std::path::Path;

use mwr_convert::{Patch, Patchwork};

use crate::cad::item::{Geometry, Item};
use crate::cad::{self, Unit, iges};
use crate::model::{Entry, Model, Shape};
use crate::{Error, write_file};

/// A format that holds the patches of a cage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// STEP AP214, `.step` or `.stp`: a solid for each closed shell and a surface model for each
    /// open one, with shared edges and vertices.
    Step,
    /// IGES 5.3, `.iges` or `.igs`: the patches as separate surfaces.
    Iges,
}

/// What a file declares.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The unit of length. Nothing is scaled.
    pub unit: Unit,
    /// The name of the part.
    pub name: Option<String>,
}

impl Format {
    /// The format that a path's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match cad::Format::from_path(path)? {
            cad::Format::Step => Some(Self::Step),
            cad::Format::Iges => Some(Self::Iges),
            _ => None,
        }
    }
}

impl Options {
    /// Sets the unit.
    #[must_use]
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// Sets the name.
    #[must_use]
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }
}

/// Writes patches in the format of the path's extension. Without a name in the options, the part
/// is named for the file.
pub fn write(
    path: impl AsRef<Path>,
    patchwork: &Patchwork,
    options: &Options,
) -> Result<(), Error> {
    let path = path.as_ref();
    let unknown = || Error::extension(path, ".step, .stp, .iges or .igs");
    let format = Format::from_path(path).ok_or_else(unknown)?;
    let named = options.clone().name(cad::part_name(options.name.as_deref(), path));
    write_file(path, |out| to_writer(out, format, patchwork, &named))
}

/// As [`write`](write()), to a stream, which should be buffered.
pub fn to_writer(
    mut out: impl Write,
    format: Format,
    patchwork: &Patchwork,
    options: &Options,
) -> Result<(), Error> {
    let name = options.name.as_deref().unwrap_or_default();
    let item = |patch: &Patch| Item {
        name: None,
        layer: None,
        geometry: Geometry::Surface(patch.surface().clone()),
    };
    match format {
        Format::Step => Ok(step::write(&mut out, patchwork, name, options.unit)?),
        Format::Iges => {
            let items = Vec::from_iter(patchwork.patches().iter().map(item));
            iges::write(&mut out, &items, name, options.unit)
        }
    }
}

/// The patches as the surfaces of a model, which does not record how they are joined.
pub fn to_model(patchwork: &Patchwork) -> Result<Model, Error> {
    let entry = |(index, patch): (usize, &Patch)| match patch.surface().to_surface() {
        Ok(surface) => Ok(Entry::new(None, Shape::Surface(surface))),
        Err(cause) => Err(Error::geometry(format_args!("patches[{index}]"), cause)),
    };
    let entries = patchwork.patches().iter().enumerate().map(entry);
    Ok(Model::new(entries.collect::<Result<Vec<_>, _>>()?))
}
