//! Ordered points from tables, matrices of heights, airfoil files, PLY and OBJ.
//!
//! ```
//! use mwr_io::points::{self, Format, Options};
//!
//! let file = "Survey of the north wall\nname;X (m);Y (m)\nA;0,5;1\nB;1,5;1,25\n";
//! let table = points::from_bytes(file.as_bytes(), Format::Table, &Options::default())?.data;
//! assert!(table.planar);
//! assert_eq!(table.points[1].coords.as_slice(), [1.5, 1.25, 0.0]);
//! # Ok::<(), mwr_io::Error>(())
//! ```

mod airfoil;
mod columns;
mod fields;
mod header;
mod heights;
mod parts;
mod rows;
mod table;

use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;

use nalgebra::{Point3, Vector3};

use crate::{Error, Loaded, Warning, input, mesh, text};

pub use columns::Columns;

/// The most points of one table.
pub const MAX_POINTS: usize = 20_000_000;

/// The most columns of one table.
pub const MAX_COLUMNS: usize = 4096;

/// The points of a file, in its order. There is at least one, and every number is finite.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Points {
    /// The positions.
    pub points: Vec<Point3<f64>>,
    /// Whether the file has no `z`, which is then zero throughout.
    pub planar: bool,
    /// A normal for each point, as the file has it.
    pub normals: Option<Vec<Vector3<f64>>>,
    /// A tangent for each point, as the file has it.
    pub tangents: Option<Vec<Vector3<f64>>>,
    /// The first line of text above a table, such as an airfoil's name.
    pub title: Option<String>,
    /// The curves, if the file holds several. The points of each are then together.
    pub parts: Vec<Part>,
    /// The rows and columns, if the file is a matrix of heights.
    pub grid: Option<[usize; 2]>,
    /// The columns that hold something, and were not read: their names in backticks, or their numbers.
    pub unused: Vec<String>,
}

/// One of the curves in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// Its id, or the text above it.
    pub name: Option<String>,
    /// Its points among all.
    pub range: Range<usize>,
}

/// A format of point files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A point a line, in columns parted by commas, semicolons, tabs, bars or spaces.
    Table,
    /// A table whose unnamed columns start with `x`, `y` and `z`, however many follow.
    Xyz,
    /// A table that may be an airfoil in the Selig or Lednicer layout. Either is returned in
    /// Selig's order: from the trailing edge over the top, and back beneath.
    Airfoil,
    /// The vertices of a PLY file.
    Ply,
    /// The vertices of an OBJ file.
    Obj,
}

/// How to read points.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The columns of a table to use. Without this they are found by name, or else by position.
    pub columns: Option<Columns>,
    /// Take a table as a matrix of heights, even if it does not look like one.
    pub heights: bool,
}

impl Format {
    /// The format that a path's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match input::extension(path.as_ref()).as_str() {
            "csv" | "tsv" | "tab" | "txt" | "xy" => Some(Self::Table),
            "xyz" | "xyzn" | "pts" | "asc" => Some(Self::Xyz),
            "dat" => Some(Self::Airfoil),
            "ply" => Some(Self::Ply),
            "obj" => Some(Self::Obj),
            _ => None,
        }
    }
}

impl Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Table => "table",
            Self::Xyz => "XYZ",
            Self::Airfoil => "DAT",
            Self::Ply => "PLY",
            Self::Obj => "OBJ",
        })
    }
}

impl Options {
    /// Sets [`columns`](field@Self::columns).
    #[must_use]
    pub fn columns(mut self, columns: impl Into<Option<Columns>>) -> Self {
        self.columns = columns.into();
        self
    }

    /// Sets [`heights`](field@Self::heights).
    #[must_use]
    pub fn heights(mut self, heights: bool) -> Self {
        self.heights = heights;
        self
    }
}

/// Reads points in the format of the path's extension.
///
/// Where the file does not say what its columns are, a warning says how they were taken.
pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Loaded<Points>, Error> {
    let path = path.as_ref();
    let known = ".csv, .tsv, .txt, .xyz, .asc, .dat, .ply or .obj";
    let format = Format::from_path(path).ok_or_else(|| Error::extension(path, known))?;
    input::read_file(path, |bytes| from_bytes(bytes, format, options))
}

/// Reads points from the bytes of a file.
pub fn from_bytes(
    bytes: &[u8],
    format: Format,
    options: &Options,
) -> Result<Loaded<Points>, Error> {
    let mesh_format = match format {
        Format::Ply => mesh::Format::Ply,
        Format::Obj => mesh::Format::Obj,
        _ => {
            let mut loaded = table::read(&text::decode(bytes)?, format, options)?;
            loaded.warnings.extend(Warning::of_guess(bytes, &loaded.data.title));
            return Ok(loaded);
        }
    };
    if options.columns.is_some() || options.heights {
        return Err(Error::unsupported(format_args!("{format} files have no columns to choose")));
    }
    let Loaded { data: asset, mut warnings } = mesh::from_bytes(bytes, mesh_format)?;
    let normals = vertex_normals(&asset.mesh);
    if normals.is_none() && asset.mesh.normals().is_some() {
        warnings.push(Warning::new("the normals are not one to a vertex, and are not used"));
    }
    let points = asset.mesh.into_parts().0;
    Ok(Loaded { data: Points { points, normals, ..Points::default() }, warnings })
}

/// The mesh's normals, if each vertex has exactly one.
fn vertex_normals(mesh: &mesh::Mesh) -> Option<Vec<Vector3<f64>>> {
    let channel = mesh.normals()?;
    let Some(indices) = channel.indices() else { return Some(channel.values().to_vec()) };
    let mut normals = vec![None; mesh.points().len()];
    for (&vertex, &index) in mesh.faces().indices().iter().zip(indices) {
        let normal = channel.values()[index as usize];
        if *normals[vertex as usize].get_or_insert(normal) != normal {
            return None;
        }
    }
    normals.into_iter().collect()
}
