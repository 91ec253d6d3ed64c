//! The pieces of a mesh as a reader gathers them, and their assembly.

use foldhash::HashMap;
use mwr_mesh::{Channel, Corner, Crease, Field, Labels, Mesh, Polygons};
use nalgebra::{Point2, Point3, Vector3, Vector4};

use super::scan::Notes;
use super::{Asset, MAX_ELEMENTS};
use crate::text::counted;
use crate::{Error, Loaded};

pub(super) const WHITE: Vector4<f64> = Vector4::new(1.0, 1.0, 1.0, 1.0);

/// What a reader has found so far.
#[derive(Debug, Default)]
pub(super) struct Parts {
    pub(super) points: Vec<Point3<f64>>,
    pub(super) indices: Vec<u32>,
    pub(super) sizes: Vec<u32>,
    pub(super) normals: Option<Channel<Vector3<f64>>>,
    pub(super) uvs: Option<Channel<Point2<f64>>>,
    pub(super) colors: Option<Channel<Vector4<f64>>>,
    pub(super) objects: Runs,
    pub(super) groups: Runs,
    pub(super) materials: Runs,
    pub(super) smoothing_groups: Option<Vec<u32>>,
    pub(super) fields: Vec<Field>,
    pub(super) creases: Vec<Crease>,
    pub(super) corners: Vec<Corner>,
    pub(super) notes: Notes,
}

impl Parts {
    /// Gives each face one colour, unless the vertices have colours that say more.
    pub(super) fn color_faces(&mut self, colors: Vec<Vector4<f64>>) -> Result<(), Error> {
        let varies = |colors: &[Vector4<f64>]| colors.iter().any(|color| *color != colors[0]);
        if self.colors.as_ref().is_some_and(|own| varies(own.values()) || !varies(&colors)) {
            self.notes.warn("the faces' colours were not read, as the vertices have colours too");
            return Ok(());
        } else if self.colors.as_ref().is_some_and(|own| own.values().first() != Some(&WHITE)) {
            self.notes.warn("the vertices' one colour gave way to the colours of the faces");
        }
        let faces = self.sizes.iter().zip(0..);
        let indices = faces.flat_map(|(&size, face)| std::iter::repeat_n(face, size as usize));
        self.colors = Some(Channel::per_corner(colors, indices.collect()).map_err(Error::invalid)?);
        Ok(())
    }

    /// Warns of faces that the reader left out for having fewer than three corners.
    pub(super) fn note_short_faces(&mut self, count: usize) {
        if count > 0 {
            let faces = counted(count, "face", "faces");
            self.notes.warn(format_args!("left out {faces} with fewer than 3 corners"));
        }
    }

    pub(super) fn finish(mut self) -> Result<Loaded<Asset>, Error> {
        if self.points.is_empty() {
            return Err(Error::invalid("the file holds no vertices"));
        }
        let assemble = || {
            let faces = Polygons::from_sizes(self.points.len(), self.indices, &self.sizes)?;
            let count = faces.len();
            let mut mesh = Mesh::new(self.points, faces)?;
            let attributes = [
                ("normals", mesh.set_normals(self.normals)),
                ("texture coordinates", mesh.set_uvs(self.uvs)),
                ("colours", mesh.set_colors(self.colors)),
            ];
            for (what, result) in attributes {
                self.notes.optional(what, result.map(Some).map_err(Error::invalid));
            }
            mesh.set_smoothing_groups(self.smoothing_groups)?;
            mesh.set_fields(self.fields)?;
            mesh.set_objects(self.objects.into_labels(count)?)?;
            mesh.set_groups(self.groups.into_labels(count)?)?;
            mesh.set_materials(self.materials.into_labels(count)?)?;
            mesh.set_creases(self.creases)?;
            mesh.set_corners(self.corners)?;
            Ok(mesh)
        };
        let mesh = assemble().map_err(|error: mwr_mesh::Error| Error::geometry("mesh", error))?;
        Ok(Loaded { data: mesh.into(), warnings: self.notes.into_warnings() })
    }
}

/// Names that each hold from one face until the next name.
#[derive(Debug, Default)]
pub(super) struct Runs(Vec<(usize, String)>);

impl Runs {
    pub(super) fn start(&mut self, face: usize, name: &str) {
        self.0.pop_if(|(start, _)| *start == face);
        self.0.push((face, name.into()));
    }

    fn into_labels(mut self, face_count: usize) -> Result<Option<Labels>, mwr_mesh::Error> {
        self.0.pop_if(|(start, _)| *start == face_count);
        if self.0.iter().all(|(_, name)| name.is_empty()) {
            return Ok(None);
        }
        if self.0[0].0 > 0 {
            self.0.insert(0, (0, String::new()));
        }
        let (mut names, mut indices) = (Distinct::default(), Vec::with_capacity(face_count));
        let ends = self.0.iter().skip(1).map(|run| run.0).chain([face_count]);
        for ((_, name), end) in self.0.iter().zip(ends) {
            indices.resize(end, names.index(name.as_str()));
        }
        Labels::new(names.keys.into_iter().map(String::from).collect(), indices).map(Some)
    }
}

/// Numbers keys in the order of their first appearance.
#[derive(Debug, Default)]
pub(super) struct Distinct<K> {
    pub(super) keys: Vec<K>,
    indices: HashMap<K, u32>,
}

impl<K: Copy + Eq + std::hash::Hash> Distinct<K> {
    #[inline]
    pub(super) fn index(&mut self, key: K) -> u32 {
        *self.indices.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() as u32 - 1
        })
    }
}

/// A key that is the same for equal coordinates, and so for both zeros.
#[inline]
pub(super) fn bits<const N: usize>(coordinates: impl Into<[f64; N]>) -> [u64; N] {
    coordinates.into().map(|x| (x + 0.0).to_bits())
}

/// Refuses a header's count if it is past the limit, or if `left` bytes cannot hold that many
/// records of at least `size` bytes.
pub(super) fn check_declared(
    what: &str,
    count: u64,
    size: usize,
    left: usize,
) -> Result<usize, Error> {
    let limited = match what {
        "vertex" => "vertices",
        "face" => "faces",
        _ => "elements",
    };
    Error::check_limit(limited, count, MAX_ELEMENTS)?;
    match left.checked_div(size) {
        Some(room) if count > room as u64 => Err(Error::invalid(format_args!(
            "the header's {what} count is {count}, but the file has room for at most {room}"
        ))),
        _ => Ok(count as usize),
    }
}

/// The error for a file that ends before the header's count is reached.
pub(super) fn ended_early(what: &str, count: usize, found: usize) -> Error {
    Error::invalid(format_args!(
        "the header's {what} count is {count}, but the file ends after {found}"
    ))
}

/// The message for a zero-based index that names no vertex.
pub(super) fn no_such_vertex(index: impl std::fmt::Display, count: usize) -> String {
    let vertices = counted(count, "vertex", "vertices");
    format!("vertex index {index} is out of range: the file has {vertices}, counted from 0")
}

/// Brings colours to the range from 0 to 1, where the file does not say whether it counts to 255.
///
/// Those that are missing, marked by NaN, become white and opaque. Faulty ones, marked by infinity,
/// stay so.
pub(super) fn normalize_colors(colors: &mut [Vector4<f64>]) {
    let bytes = colors.iter().flatten().any(|&value| value >= 2.0);
    let alpha_bytes = colors.iter().any(|color| color.w >= 2.0);
    let full = [bytes, bytes, bytes, alpha_bytes].map(|bytes| if bytes { 255.0 } else { 1.0 });
    for color in colors {
        for (value, full) in color.iter_mut().zip(full) {
            *value = if value.is_nan() {
                1.0
            } else if value.is_infinite() {
                *value
            } else {
                (*value / full).clamp(0.0, 1.0)
            };
        }
    }
}

/// A colour of which a file gave the first few parts, for [`normalize_colors`].
pub(super) fn partial_color(given: &[f64]) -> Vector4<f64> {
    Vector4::from_fn(|part, _| {
        given.get(part).map_or(f64::NAN, |&x| if x.is_nan() { f64::INFINITY } else { x })
    })
}
