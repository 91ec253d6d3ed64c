//! Curves and surfaces in CAD and drawing formats, as ordinary NURBS.
//!
//! ```
//! use mwr_io::cad::{self, Format, Options};
//! use mwr_io::model;
//!
//! let arch = br#"{ "version": 1, "shapes": [{ "type": "curve", "controls": [
//!     { "point": [0, 0] }, { "point": [1, 1], "normal": [0, 1], "mu": 10 }, { "point": [2, 0] }
//! ] }] }"#;
//! let model = model::from_bytes(arch)?.data;
//!
//! // IGES holds the curve exactly. SVG has only cubics.
//! let (mut iges, mut svg, options) = (Vec::new(), Vec::new(), Options::default().tolerance(1e-4));
//! assert!(cad::to_writer(&mut iges, Format::Iges, &model, &options)?.approximated.is_empty());
//! assert!(cad::to_writer(&mut svg, Format::Svg, &model, &options)?.approximated[0].error <= 1e-4);
//! assert_eq!(cad::from_bytes(&iges, Format::Iges)?.data.shapes.len(), 1);
//! # Ok::<(), mwr_io::Error>(())
//! ```

mod creases;
mod dxf;
mod found;
pub(crate) mod iges;
pub(crate) mod item;
mod obj;
mod options;
mod path;
mod prepare;
mod scene;
pub(crate) mod spelling;
pub(crate) mod step;
mod step_shapes;
mod step_topology;
mod svg;

use std::io::Write;
use std::path::Path;

use crate::input::{extension, read_file};
use crate::model::Model;
use crate::{Error, Loaded, Warning, write_file};

pub use crate::Unit;
#[cfg(feature = "solid")]
pub(crate) use options::part_name;
pub use options::{Approximated, Options, Outcome};
pub use prepare::{Converted, to_scalar_weights};

/// The highest degree that is written. OpenCASCADE, and so FreeCAD, refuses more.
pub const MAX_WRITTEN_DEGREE: usize = 25;

/// The most controls that are read from one file or written to one, over all its shapes.
pub const MAX_CONTROLS: usize = 5_000_000;

/// The most entities that one file may place, counting each copy of a block's contents.
pub const MAX_ENTITIES: usize = 1_000_000;

/// How deep blocks, subfigures and transformations may be nested.
pub const MAX_NESTING: usize = 32;

/// A format that holds NURBS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// STEP AP214, `.step` or `.stp`: curves and surfaces. It is written only.
    Step,
    /// IGES 5.3, `.iges` or `.igs`: curves and surfaces.
    Iges,
    /// DXF, `.dxf`: curves.
    Dxf,
    /// SVG, `.svg`: curves, which are written as cubics.
    Svg,
    /// The free-form statements of Wavefront OBJ, `.obj`: curves and surfaces.
    Obj,
}

impl Format {
    /// The format that a path's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match extension(path.as_ref()).as_str() {
            "step" | "stp" => Some(Self::Step),
            "iges" | "igs" => Some(Self::Iges),
            "dxf" => Some(Self::Dxf),
            "svg" => Some(Self::Svg),
            "obj" => Some(Self::Obj),
            _ => None,
        }
    }
}

/// Reads the curves and untrimmed B-spline surfaces of an IGES, DXF, SVG or OBJ file, exactly.
///
/// The warnings count whatever else it holds. Lengths are not scaled, and a curve in the plane
/// `z = 0` becomes a plane curve.
pub fn read(path: impl AsRef<Path>) -> Result<Loaded<Model>, Error> {
    let path = path.as_ref();
    let unknown = || Error::extension(path, ".iges, .igs, .dxf, .svg or .obj");
    let format = Format::from_path(path).ok_or_else(unknown)?;
    read_file(path, |bytes| from_bytes(bytes, format))
}

/// As [`read`], from memory.
pub fn from_bytes(bytes: &[u8], format: Format) -> Result<Loaded<Model>, Error> {
    let mut loaded = match format {
        Format::Iges => iges::read(bytes),
        Format::Dxf => dxf::read(bytes),
        Format::Obj => obj::read(bytes),
        Format::Step => {
            Err(Error::unsupported("STEP is written but not read; export IGES instead"))
        }
        Format::Svg => svg::read(bytes),
    }?;
    loaded.warnings.extend(Warning::of_guess(bytes, crate::model::names(&loaded.data)));
    Ok(loaded)
}

/// Writes a model in the format of the path's extension.
///
/// Each shape is exact where the format and the options allow its degree, and otherwise within the
/// tolerance. A triangle becomes a patch with a collapsed edge. Without a name in the options, the
/// part is named for the file.
///
/// A DXF file gets a spline for each curve. `mwr_io::write` makes one that more programs draw.
pub fn write(path: impl AsRef<Path>, model: &Model, options: &Options) -> Result<Outcome, Error> {
    let path = path.as_ref();
    let unknown = || Error::extension(path, ".step, .stp, .iges, .igs, .dxf, .svg or .obj");
    let format = Format::from_path(path).ok_or_else(unknown)?;
    write_file(path, |out| to_writer(out, format, model, &options.named_for(path)))
}

/// As [`write`](write()), to a stream, which should be buffered.
pub fn to_writer(
    mut out: impl Write,
    format: Format,
    model: &Model,
    options: &Options,
) -> Result<Outcome, Error> {
    encode(&mut out, format, model, options, false)
}

/// If `plain`, a DXF file has only what every drawing program draws, unless the options ask for a
/// degree above 3.
pub(crate) fn encode(
    mut out: &mut dyn Write,
    format: Format,
    model: &Model,
    options: &Options,
    plain: bool,
) -> Result<Outcome, Error> {
    let plain = plain && format == Format::Dxf && options.max_degree.is_none_or(|most| most <= 3);
    let (items, mut outcome) = prepare::items(model, format, options, plain)?;
    let (name, unit) = (options.name.as_deref().unwrap_or_default(), options.unit);
    match format {
        Format::Step => outcome.warnings.extend(step_shapes::write(&mut out, &items, name, unit)?),
        Format::Iges => iges::write(&mut out, &items, name, unit)?,
        Format::Dxf => dxf::write(&mut out, &items, unit, plain)?,
        Format::Svg => svg::write(&mut out, &items, name, unit)?,
        Format::Obj => obj::write(&mut out, &items)?,
    }
    Ok(outcome)
}
