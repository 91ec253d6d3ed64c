//! Named numbers that travel with a mesh.

use nalgebra::{Matrix3, Vector3};

use crate::channel::distinct_at_vertices;
use crate::error::{check_count, check_finite, check_indices};
use crate::{Error, Polygons};

/// The elements that a [`Field`] has a row for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Domain {
    /// A row for each vertex.
    Vertex,
    /// An index into the rows at each corner, which allows seams.
    Corner,
    /// A row for each face. A face's pieces inherit it, whatever the field's kind.
    Face,
}

/// What a [`Field`]'s numbers mean, which decides how they are refined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum FieldKind {
    /// Blended as colours are: a scalar field or a tangent.
    Blended,
    /// Blended as texture coordinates are, with their rule for the borders of charts.
    Uv,
    /// How strongly each joint moves the point, a column for each. Blended as colours are.
    /// Vertices that differ in it may move apart, so they are not welded.
    Influence,
    /// Offsets of the points, three columns for each, as in morph targets. The refined offsets move
    /// the refined mesh as the given ones move its surface. Vertices that differ in it are not
    /// welded.
    Displacement,
    /// Never blended: a new element copies the row of an old one near it. It suits labels and
    /// flags, and it alone may hold NaN.
    Discrete,
}

/// A named table of any width, with a row for each vertex, corner or face of a mesh.
///
/// ```
/// use mwr_mesh::{Field, FieldKind};
///
/// let lightmap = Field::per_vertex("lightmap", FieldKind::Uv, 2, vec![0.0, 0.0, 1.0, 0.5])?;
/// assert_eq!(lightmap.row(1), [1.0, 0.5]);
/// # Ok::<(), mwr_mesh::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    name: String,
    kind: FieldKind,
    domain: Domain,
    width: usize,
    values: Vec<f64>,
    /// Empty unless the domain is the corners.
    indices: Vec<u32>,
}

impl Field {
    /// A row of `width` numbers for each vertex, row after row.
    pub fn per_vertex(
        name: &str,
        kind: FieldKind,
        width: usize,
        values: Vec<f64>,
    ) -> Result<Self, Error> {
        let step = if kind == FieldKind::Displacement { 3 } else { 1 };
        check_count("columns in a field", width.max(1).div_ceil(step).saturating_mul(step), width)?;
        check_count("numbers in a field", values.len().next_multiple_of(width), values.len())?;
        if kind != FieldKind::Discrete {
            check_finite("a field's row", &values, width)?;
        }
        let (name, domain) = (name.to_owned(), Domain::Vertex);
        Ok(Self { name, kind, domain, width, values, indices: Vec::new() })
    }

    /// Rows, and an index into them for each corner of [`Polygons::indices`].
    pub fn per_corner(
        name: &str,
        kind: FieldKind,
        width: usize,
        values: Vec<f64>,
        indices: Vec<u32>,
    ) -> Result<Self, Error> {
        let field = Self::per_vertex(name, kind, width, values)?;
        check_indices("corner", &indices, field.rows().len(), |corner| corner)?;
        Ok(Self { domain: Domain::Corner, indices, ..field })
    }

    /// A row for each face.
    pub fn per_face(
        name: &str,
        kind: FieldKind,
        width: usize,
        values: Vec<f64>,
    ) -> Result<Self, Error> {
        Ok(Self { domain: Domain::Face, ..Self::per_vertex(name, kind, width, values)? })
    }

    /// A field of this name, kind and width with other rows: one for each vertex, or, given
    /// `indices`, for each corner.
    pub fn with_rows(&self, values: Vec<f64>, indices: Option<Vec<u32>>) -> Result<Self, Error> {
        match indices {
            Some(indices) => Self::per_corner(&self.name, self.kind, self.width, values, indices),
            None => Self::per_vertex(&self.name, self.kind, self.width, values),
        }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How it is refined.
    pub fn kind(&self) -> FieldKind {
        self.kind
    }

    /// What it has rows for.
    pub fn domain(&self) -> Domain {
        self.domain
    }

    /// The number of columns: at least 1.
    pub fn width(&self) -> usize {
        self.width
    }

    /// All the numbers, row after row.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The rows.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.values.chunks_exact(self.width)
    }

    /// One row; empty past the last.
    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        let rest = self.values.get(row.saturating_mul(self.width)..);
        rest.and_then(|rest| rest.get(..self.width)).unwrap_or_default()
    }

    /// The index of each corner's row, if the domain is the corners.
    pub fn indices(&self) -> Option<&[u32]> {
        (self.domain == Domain::Corner).then_some(&self.indices)
    }

    /// The index of each corner's row, given the mesh's faces, or `None` for a field of faces.
    pub fn corner_indices<'a>(&'a self, faces: &'a Polygons) -> Option<&'a [u32]> {
        (self.domain != Domain::Face).then(|| self.indices().unwrap_or(faces.indices()))
    }

    pub(crate) fn check_fit(&self, faces: &Polygons) -> Result<(), Error> {
        let (expected, found) = match self.domain {
            Domain::Vertex => (faces.vertex_count(), self.rows().len()),
            Domain::Corner => (faces.indices().len(), self.indices.len()),
            Domain::Face => (faces.len(), self.rows().len()),
        };
        check_count("rows in a field", expected, found)
    }

    /// The field on the given elements of its domain.
    pub(crate) fn select(&self, elements: &[u32]) -> Self {
        match self.domain {
            Domain::Corner => {
                self.like(self.values.clone(), crate::channel::pick(&self.indices, elements))
            }
            _ => self.like(self.gather(elements), Vec::new()),
        }
    }

    /// The field once each vertex has taken its number. `kept` is the first of each number.
    /// Where merged vertices disagree it moves to the corners, unless a seam would open a crack.
    pub(crate) fn merged(&self, old: &Polygons, new: &Polygons, kept: &[u32]) -> Self {
        let Some(given) = self.corner_indices(old) else { return self.clone() };
        let bytes = |row: u32| bytemuck::cast_slice::<f64, u8>(self.row(row as usize));
        let agrees = |(&row, &vertex): (&u32, &u32)| bytes(row) == bytes(kept[vertex as usize]);
        let moves = matches!(self.kind, FieldKind::Influence | FieldKind::Displacement);
        if self.domain == Domain::Vertex && (moves || given.iter().zip(new.indices()).all(agrees)) {
            return self.select(kept);
        }
        let (rows, indices) = distinct_at_vertices(new, given, &bytes);
        Self { domain: Domain::Corner, ..self.like(self.gather(&rows), indices) }
    }

    /// Applies a linear map to each offset of a displacement.
    pub(crate) fn map_offsets(&mut self, map: &Matrix3<f64>) -> Result<(), Error> {
        for offset in self.values.as_chunks_mut().0 {
            *offset = (map * Vector3::from(*offset)).into();
        }
        check_finite("a field's row", &self.values, self.width)
    }

    fn gather(&self, rows: &[u32]) -> Vec<f64> {
        let mut values = Vec::with_capacity(rows.len() * self.width);
        rows.iter().for_each(|&row| values.extend_from_slice(self.row(row as usize)));
        values
    }

    fn like(&self, values: Vec<f64>, indices: Vec<u32>) -> Self {
        Self { name: self.name.clone(), values, indices, ..*self }
    }
}
