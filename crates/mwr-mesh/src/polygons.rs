//! Faces as lists of vertex indices.

use std::ops::Range;

use crate::Error;
use crate::error::{check_count, check_indices, check_size};

/// A list of faces, each of three or more indices into a known number of vertices.
///
/// The indices of all faces lie in one array. A position in that array is a *corner*.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polygons {
    vertex_count: usize,
    indices: Vec<u32>,
    layout: Layout,
}

/// Where each face starts. Faces of one size are always `Uniform`, so equal lists compare equal.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Layout {
    Uniform(u32),
    /// The first corner of each face, then the number of corners.
    Mixed(Vec<u32>),
}

impl Polygons {
    /// Faces from one list of indices each.
    pub fn new<F: AsRef<[u32]>>(
        vertex_count: usize,
        faces: impl IntoIterator<Item = F>,
    ) -> Result<Self, Error> {
        let (mut indices, mut sizes) = (Vec::new(), Vec::new());
        for face in faces {
            indices.extend_from_slice(face.as_ref());
            sizes.push(face.as_ref().len() as u32);
        }
        Self::from_sizes(vertex_count, indices, &sizes)
    }

    /// Faces from all their indices in a row, and the number of corners of each.
    pub fn from_sizes(
        vertex_count: usize,
        indices: Vec<u32>,
        sizes: &[u32],
    ) -> Result<Self, Error> {
        if let Some(face) = sizes.iter().position(|&size| size < 3) {
            return Err(Error::TooFewCorners { face, corners: sizes[face] as usize });
        }
        check_size("corners", indices.len())?;
        check_count("indices", sizes.iter().map(|&size| size as usize).sum(), indices.len())?;
        let first = sizes.first().copied().unwrap_or(3);
        if sizes.iter().all(|&size| size == first) {
            return Self::checked(vertex_count, indices, Layout::Uniform(first));
        }
        let ends = sizes.iter().scan(0, |end, size| {
            *end += size;
            Some(*end)
        });
        Self::checked(vertex_count, indices, Layout::Mixed([0].into_iter().chain(ends).collect()))
    }

    /// Faces of `size` corners each, from all their indices in a row.
    pub fn uniform(vertex_count: usize, indices: Vec<u32>, size: usize) -> Result<Self, Error> {
        let Self { indices, layout, .. } = Self::uniform_unchecked(vertex_count, indices, size)?;
        Self::checked(vertex_count, indices, layout)
    }

    /// As [`uniform`](Self::uniform), for a kernel whose indices cannot be out of range.
    #[doc(hidden)]
    pub fn uniform_unchecked(
        vertex_count: usize,
        indices: Vec<u32>,
        size: usize,
    ) -> Result<Self, Error> {
        if size < 3 {
            return Err(Error::TooFewCorners { face: 0, corners: size });
        }
        check_size("corners", indices.len().max(size))?;
        check_count("indices", indices.len().next_multiple_of(size), indices.len())?;
        let size = if indices.is_empty() { 3 } else { size as u32 };
        check_size("vertices", vertex_count)?;
        Ok(Self { vertex_count, indices, layout: Layout::Uniform(size) })
    }

    /// The same faces with another index at each corner, as texture coordinates have.
    pub fn with_indices(&self, vertex_count: usize, indices: Vec<u32>) -> Result<Self, Error> {
        check_count("indices", self.indices.len(), indices.len())?;
        Self::checked(vertex_count, indices, self.layout.clone())
    }

    /// The number of faces.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.layout {
            Layout::Uniform(size) => self.indices.len() / *size as usize,
            Layout::Mixed(starts) => starts.len() - 1,
        }
    }

    /// Whether there are no faces.
    pub fn is_empty(&self) -> bool {
        self.indices.is_empty()
    }

    /// The number of vertices that the indices choose from.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The vertex at each corner, face after face.
    #[inline]
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// The vertex at each corner, without a copy.
    pub fn into_indices(self) -> Vec<u32> {
        self.indices
    }

    /// The number of corners of every face, if all have the same. An empty list gives 3.
    #[inline]
    pub fn uniform_size(&self) -> Option<usize> {
        match self.layout {
            Layout::Uniform(size) => Some(size as usize),
            Layout::Mixed(_) => None,
        }
    }

    /// The positions of a face's corners in [`indices`](Self::indices); none past the last face.
    #[inline]
    pub fn corners(&self, face: usize) -> Range<usize> {
        match &self.layout {
            Layout::Uniform(size) => {
                let (size, total) = (*size as usize, self.indices.len());
                let start = face.saturating_mul(size).min(total);
                start..total.min(start + size)
            }
            Layout::Mixed(starts) => match starts.get(face..) {
                Some(&[start, end, ..]) => start as usize..end as usize,
                _ => 0..0,
            },
        }
    }

    /// The vertices of a face; none past the last face.
    #[inline]
    pub fn face(&self, face: usize) -> &[u32] {
        &self.indices[self.corners(face)]
    }

    /// The vertices of each face.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.len()).map(|face| self.face(face))
    }

    fn checked(vertex_count: usize, indices: Vec<u32>, layout: Layout) -> Result<Self, Error> {
        check_size("vertices", vertex_count)?;
        check_indices("face", &indices, vertex_count, |corner| match &layout {
            Layout::Uniform(size) => corner / *size as usize,
            Layout::Mixed(starts) => starts.partition_point(|&start| start as usize <= corner) - 1,
        })?;
        Ok(Self { vertex_count, indices, layout })
    }
}
