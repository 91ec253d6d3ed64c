//! From and to the buffers of a graphics engine: single precision, triangles and one index.

use bytemuck::Pod;
use nalgebra::{Point2, Point3, Vector3};

use crate::channel::{distinct_at_vertices, pick};
use crate::{Channel, Error, Field, Mesh, Polygons};

/// A mesh as an engine draws it. Vertices are repeated wherever an attribute jumps.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Buffers {
    /// The position of each vertex.
    pub positions: Vec<[f32; 3]>,
    /// The unit normal of each vertex.
    pub normals: Vec<[f32; 3]>,
    /// The texture coordinates of each vertex, or nothing if the mesh has none.
    pub uvs: Vec<[f32; 2]>,
    /// The colour of each vertex, or nothing if the mesh has none.
    pub colors: Vec<[f32; 4]>,
    /// The mesh's fields of vertices and of corners, each with a row for each vertex.
    pub fields: Vec<Field>,
    /// Three vertices for each triangle, in the order of the mesh's faces.
    pub indices: Vec<u32>,
}

impl Mesh {
    /// A mesh of triangles from positions, three indices for each triangle, and texture coordinates
    /// for each position or none at all.
    ///
    /// The positions may be arrays, or the vectors of any crate that converts to them. Texture
    /// coordinates are taken as they are, and come back the same way up.
    ///
    /// ```
    /// use mwr_mesh::Mesh;
    ///
    /// let positions = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// let buffers = Mesh::from_buffers(&positions, &[0, 1, 2], &[])?.to_buffers()?;
    /// assert_eq!((buffers.positions, buffers.normals[0]), (positions.to_vec(), [0.0, 0.0, 1.0]));
    /// # Ok::<(), mwr_mesh::Error>(())
    /// ```
    pub fn from_buffers(
        positions: &[impl Copy + Into<[f32; 3]>],
        indices: &[u32],
        uvs: &[[f32; 2]],
    ) -> Result<Self, Error> {
        let points = positions.iter().map(|&p| Point3::from(p.into().map(f64::from))).collect();
        let mut mesh = Self::new(points, Polygons::uniform(positions.len(), indices.to_vec(), 3)?)?;
        let uvs = Vec::from_iter(uvs.iter().map(|uv| Point2::from(uv.map(f64::from))));
        mesh.set_uvs((!uvs.is_empty()).then(|| Channel::per_vertex(uvs)))?;
        Ok(mesh)
    }

    /// The mesh as triangles with one index for all attributes. Without stored normals it gets
    /// [shading normals](Self::shading_normals).
    pub fn to_buffers(&self) -> Result<Buffers, Error> {
        let mut mesh = self.clone();
        if self.normals().is_none_or(|normals| normals.values().contains(&Vector3::zeros())) {
            mesh.set_normals(Some(self.shading_normals()?))?;
        }
        if mesh.faces().uniform_size() != Some(3) {
            mesh = mesh.triangulated()?;
        }
        let faces = mesh.faces();
        let mut split = Split(faces.clone());
        split.by_channel(mesh.normals())?;
        split.by_channel(mesh.uvs())?;
        split.by_channel(mesh.colors())?;
        for field in mesh.fields() {
            split.by(field.indices(), &|row| bytemuck::cast_slice(field.row(row as usize)))?;
        }

        let corners = split.first_corners()?;
        let field = |field: &Field| {
            let rows = pick(field.corner_indices(faces)?, &corners);
            let values = rows.into_iter().flat_map(|row| field.row(row as usize)).copied();
            Some(field.with_rows(values.collect(), None))
        };
        let normals = at(mesh.normals(), faces, &corners).into_iter().map(crate::normals::unit);
        Ok(Buffers {
            positions: narrow("point", pick(mesh.points(), &pick(faces.indices(), &corners)))?,
            normals: narrow("normal", normals)?,
            uvs: narrow("texture coordinate", at(mesh.uvs(), faces, &corners))?,
            colors: narrow("colour", at(mesh.colors(), faces, &corners))?,
            fields: mesh.fields().iter().filter_map(field).collect::<Result<_, _>>()?,
            indices: split.0.into_indices(),
        })
    }
}

/// Faces whose vertices are split further by each attribute in turn.
struct Split(Polygons);

impl Split {
    fn by_channel<T: Pod>(&mut self, channel: Option<&Channel<T>>) -> Result<(), Error> {
        let Some(channel) = channel else { return Ok(()) };
        self.by(channel.indices(), &|row| bytemuck::bytes_of(&channel.values()[row as usize]))
    }

    fn by<'a>(
        &mut self,
        rows: Option<&[u32]>,
        bytes: &dyn Fn(u32) -> &'a [u8],
    ) -> Result<(), Error> {
        if let Some(rows) = rows {
            let (distinct, indices) = distinct_at_vertices(&self.0, rows, bytes);
            self.0 = self.0.with_indices(distinct.len(), indices)?;
        }
        Ok(())
    }

    /// Drops the vertices that no face uses, and returns a corner at each of the others.
    fn first_corners(&mut self) -> Result<Vec<u32>, Error> {
        let mut firsts = vec![u32::MAX; self.0.vertex_count()];
        let corners = self.0.indices().iter().enumerate().rev();
        corners.for_each(|(corner, &vertex)| firsts[vertex as usize] = corner as u32);
        let numbers = firsts.iter().scan(0, |count, &first| {
            Some(std::mem::replace(count, *count + u32::from(first != u32::MAX)))
        });
        let indices = pick(&Vec::from_iter(numbers), self.0.indices());
        firsts.retain(|&first| first != u32::MAX);
        self.0 = self.0.with_indices(firsts.len(), indices)?;
        Ok(firsts)
    }
}

/// A channel's values at some corners; none if there is no channel.
fn at<T: Copy>(channel: Option<&Channel<T>>, faces: &Polygons, corners: &[u32]) -> Vec<T> {
    channel.map_or_else(Vec::new, |c| pick(c.values(), &pick(c.corner_indices(faces), corners)))
}

fn narrow<const N: usize>(
    what: &'static str,
    values: impl IntoIterator<Item = impl Into<[f64; N]>>,
) -> Result<Vec<[f32; N]>, Error> {
    let values = Vec::from_iter(values.into_iter().map(|value| value.into().map(|x| x as f32)));
    match values.iter().position(|value| !value.iter().all(|x| x.is_finite())) {
        Some(element) => Err(Error::SinglePrecision { what, element }),
        None => Ok(values),
    }
}
