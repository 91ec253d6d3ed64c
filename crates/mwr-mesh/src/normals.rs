//! Normals computed from the faces.

use nalgebra::{Point3, Vector3};

use crate::error::{check_count, check_finite};
use crate::measure::area_vector;
use crate::{Attribute, Channel, Crease, Error, Face, Mesh, Polygons, Topology, Vertex};

impl Mesh {
    /// The unit normal of each face, or zero if it has no area.
    pub fn face_normals(&self) -> Attribute<Face, Vector3<f64>> {
        self.faces().iter().map(|face| unit(area_vector(self.points(), face))).collect()
    }

    /// The unit normal of each vertex: the mean of its faces' normals, weighted by their areas.
    ///
    /// It is zero where the faces cancel or have no area. Stored normals are ignored.
    pub fn vertex_normals(&self) -> Attribute<Vertex, Vector3<f64>> {
        self.mean_normals(self.faces().indices(), self.points().len()).into()
    }

    /// Normals for shading: as [`vertex_normals`](Self::vertex_normals), but with one for each
    /// side of a crease. Where that would be zero it is `+z`, so that all are of unit length.
    pub fn shading_normals(&self) -> Result<Channel<Vector3<f64>>, Error> {
        let sharp: Vec<_> = self.creases().iter().filter(|c| c.sharpness > 0.0).copied().collect();
        let usable = |mut normals: Vec<Vector3<f64>>| {
            normals.iter_mut().filter(|n| **n == Vector3::zeros()).for_each(|n| *n = Vector3::z());
            normals
        };
        if sharp.is_empty() {
            return Ok(Channel::per_vertex(usable(self.vertex_normals().into_vec())));
        }
        let (indices, count) = self.sides(&sharp)?;
        Channel::per_corner(usable(self.mean_normals(&indices, count)), indices)
    }

    /// The area-weighted normal of each of `count` sets of corners, given each corner's set.
    fn mean_normals(&self, sets: &[u32], count: usize) -> Vec<Vector3<f64>> {
        let mut normals = vec![Vector3::zeros(); count];
        add_mean_normals(self.faces(), self.points(), sets, &mut normals);
        normals
    }

    /// Numbers the fans between creases. Returns each corner's number, and how many there are.
    ///
    /// A vertex's first fan keeps the vertex's number. Only faces that touch a crease are
    /// connected, since a refined mesh has few of them.
    fn sides(&self, creases: &[Crease]) -> Result<(Vec<u32>, usize), Error> {
        let mut local = vec![u32::MAX; self.points().len()];
        let mut vertices = Vec::new();
        let mut enroll = |local: &mut [u32], vertex: u32| {
            if local[vertex as usize] == u32::MAX {
                local[vertex as usize] = vertices.len() as u32;
                vertices.push(vertex);
            }
            local[vertex as usize]
        };
        let ends: Vec<_> =
            creases.iter().map(|c| c.vertices.map(|v| enroll(&mut local, v))).collect();
        let creased = ends.iter().flatten().max().map_or(0, |last| last + 1);

        let (mut corners, mut indices, mut sizes) = (Vec::new(), Vec::new(), Vec::new());
        for (index, face) in self.faces().iter().enumerate() {
            if face.iter().any(|&vertex| local[vertex as usize] < creased) {
                corners.extend(self.faces().corners(index));
                indices.extend(face.iter().map(|&vertex| enroll(&mut local, vertex)));
                sizes.push(face.len() as u32);
            }
        }
        let near = Topology::new(&Polygons::from_sizes(vertices.len(), indices, &sizes)?)?;
        let mut sharp = Attribute::filled(near.edge_count(), false);
        for edge in ends.iter().filter_map(|&[a, b]| near.find_edge(Vertex(a), Vertex(b))) {
            sharp[edge] = true;
        }

        let (mut sets, mut count) = (self.faces().indices().to_vec(), self.points().len());
        for vertex in (0..creased).map(Vertex) {
            for fan in near.fans(vertex, |edge| sharp[edge]).iter().skip(1) {
                fan.iter().for_each(|halfedge| sets[corners[halfedge.index()]] = count as u32);
                count += 1;
            }
        }
        Ok((sets, count))
    }
}

impl Polygons {
    /// Writes [`Mesh::vertex_normals`] for any points on these faces into the caller's buffer.
    pub fn write_vertex_normals(
        &self,
        points: &[Point3<f64>],
        normals: &mut [Vector3<f64>],
    ) -> Result<(), Error> {
        check_count("points", self.vertex_count(), points.len())?;
        check_count("normals", self.vertex_count(), normals.len())?;
        check_finite("point", bytemuck::cast_slice(points), 3)?;
        normals.fill(Vector3::zeros());
        add_mean_normals(self, points, self.indices(), normals);
        Ok(())
    }
}

/// Turns `normals` from zero into the area-weighted normal of each set of corners.
fn add_mean_normals(
    faces: &Polygons,
    points: &[Point3<f64>],
    sets: &[u32],
    normals: &mut [Vector3<f64>],
) {
    for (index, face) in faces.iter().enumerate() {
        let area = area_vector(points, face);
        sets[faces.corners(index)].iter().for_each(|&set| normals[set as usize] += area);
    }
    normals.iter_mut().for_each(|normal| *normal = unit(*normal));
}

#[inline]
pub(crate) fn unit(vector: Vector3<f64>) -> Vector3<f64> {
    let length = vector.norm();
    if length > 0.0 { vector * length.recip() } else { Vector3::zeros() }
}
