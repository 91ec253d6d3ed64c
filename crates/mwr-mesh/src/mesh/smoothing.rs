//! Normals from smoothing groups.

use nalgebra::Vector3;

use crate::channel::distinct_at_vertices;
use crate::measure::area_vector;
use crate::{Channel, Error, Mesh};

impl Mesh {
    /// The normals that the [smoothing groups](Self::smoothing_groups) stand for, if there are any:
    /// at each corner, the area-weighted normal of its vertex's faces in the same group.
    pub fn smoothing_normals(&self) -> Result<Option<Channel<Vector3<f64>>>, Error> {
        let Some(groups) = self.smoothing_groups() else { return Ok(None) };
        let faces = self.faces();
        // A flat face is a group by itself.
        let key = |(face, &group): (u32, &u32)| [group, if group == 0 { face } else { 0 }];
        let keys = Vec::from_iter((0..).zip(groups).map(key));
        let owners =
            (0..).zip(faces.iter()).flat_map(|(k, face)| std::iter::repeat_n(k, face.len()));
        let bytes = |face: u32| bytemuck::bytes_of(&keys[face as usize]);
        let (sets, indices) = distinct_at_vertices(faces, &Vec::from_iter(owners), &bytes);

        let mut normals = vec![Vector3::zeros(); sets.len()];
        for (index, face) in faces.iter().enumerate() {
            let area = area_vector(self.points(), face);
            indices[faces.corners(index)].iter().for_each(|&set| normals[set as usize] += area);
        }
        normals.iter_mut().for_each(|sum| *sum = sum.try_normalize(0.0).unwrap_or_default());
        Channel::per_corner(normals, indices).map(Some)
    }
}
