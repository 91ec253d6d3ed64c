//! Values that vary over a mesh and may jump across its edges.

use crate::error::{check_count, check_indices};
use crate::{Error, Polygons};

/// Normals, texture coordinates or colours: one value for each vertex, or an index into the values
/// at each corner, which allows seams.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel<T> {
    values: Vec<T>,
    indices: Option<Vec<u32>>,
}

impl<T> Channel<T> {
    /// One value for each vertex.
    pub fn per_vertex(values: Vec<T>) -> Self {
        Self { values, indices: None }
    }

    /// Values, and an index into them for each corner of [`Polygons::indices`].
    pub fn per_corner(values: Vec<T>, indices: Vec<u32>) -> Result<Self, Error> {
        check_indices("corner", &indices, values.len(), |corner| corner)?;
        Ok(Self { values, indices: Some(indices) })
    }

    /// The values.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The index of each corner's value, or `None` if there is one value for each vertex.
    pub fn indices(&self) -> Option<&[u32]> {
        self.indices.as_deref()
    }

    /// The [values](Self::values) and the [indices](Self::indices), without a copy.
    pub fn into_parts(self) -> (Vec<T>, Option<Vec<u32>>) {
        (self.values, self.indices)
    }

    /// The index of each corner's value, in either case, given the mesh's faces.
    pub fn corner_indices<'a>(&'a self, faces: &'a Polygons) -> &'a [u32] {
        self.indices().unwrap_or(faces.indices())
    }

    pub(crate) fn check_fit(&self, what: &'static str, faces: &Polygons) -> Result<(), Error> {
        match self.indices() {
            Some(indices) => check_count(what, faces.indices().len(), indices.len()),
            None => check_count(what, faces.vertex_count(), self.values.len()),
        }
    }

    /// The channel of a mesh made of the given vertices and corners of this one's.
    pub(crate) fn select(&self, vertices: &[u32], corners: &[u32]) -> Self
    where
        T: Copy,
    {
        match self.indices() {
            Some(indices) => {
                Self { values: self.values.clone(), indices: Some(pick(indices, corners)) }
            }
            None => Self::per_vertex(pick(&self.values, vertices)),
        }
    }

    /// The channel once vertices are merged. Equal values at a vertex become one, so that a cut for
    /// normals is no seam in the texture.
    pub(crate) fn merged(&self, old: &Polygons, new: &Polygons) -> Self
    where
        T: bytemuck::Pod,
    {
        let bytes = |index: u32| bytemuck::bytes_of(&self.values[index as usize]);
        let (rows, indices) = distinct_at_vertices(new, self.corner_indices(old), &bytes);
        Self { values: pick(&self.values, &rows), indices: Some(indices) }
    }
}

/// Numbers the distinct values at each vertex, in the corners' order. Returns the row of `given`
/// that each number stands for, and the number at each corner.
pub(crate) fn distinct_at_vertices<'a>(
    faces: &Polygons,
    given: &[u32],
    bytes: &dyn Fn(u32) -> &'a [u8],
) -> (Vec<u32>, Vec<u32>) {
    // The corners of each vertex, as a linked list.
    let (mut heads, mut links) = (vec![u32::MAX; faces.vertex_count()], vec![0; given.len()]);
    for (corner, &vertex) in faces.indices().iter().enumerate().rev() {
        links[corner] = std::mem::replace(&mut heads[vertex as usize], corner as u32);
    }
    // Each link then gives way to the first corner that has the same vertex and value.
    let mut corners = Vec::new();
    for mut corner in heads {
        corners.clear();
        while corner != u32::MAX {
            corners.push((bytes(given[corner as usize]), corner));
            corner = links[corner as usize];
        }
        corners.sort_unstable();
        for alike in corners.chunk_by(|a, b| a.0 == b.0) {
            alike.iter().for_each(|&(_, corner)| links[corner as usize] = alike[0].1);
        }
    }
    let mut rows = Vec::new();
    for corner in 0..links.len() {
        links[corner] = match links[corner] as usize {
            first if first < corner => links[first],
            _ => {
                rows.push(given[corner]);
                rows.len() as u32 - 1
            }
        };
    }
    (rows, links)
}

pub(crate) fn pick<T: Copy>(values: &[T], positions: &[u32]) -> Vec<T> {
    positions.iter().map(|&position| values[position as usize]).collect()
}
