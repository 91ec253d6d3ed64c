//! Moving a whole mesh.

use nalgebra::{Matrix3, Matrix3x4, Vector3};

use crate::select::Selection;
use crate::{Channel, Error, FieldKind, Mesh};

impl Mesh {
    /// The mesh under an affine map, given as its linear part beside its translation.
    ///
    /// Normals and displacements follow it. If the map mirrors, the faces are turned over, so that
    /// the outside stays the outside.
    pub fn transformed(mut self, map: &Matrix3x4<f64>) -> Result<Self, Error> {
        if *map == Matrix3x4::identity() {
            return Ok(self);
        }
        let linear: Matrix3<f64> = map.fixed_columns::<3>(0).into();
        let mut points = std::mem::take(&mut self.points);
        points.iter_mut().for_each(|point| *point = linear * *point + map.column(3));
        self.set_points(points)?;

        // The cofactors turn normals as the inverse transpose does, and exist for a flattening too.
        let unit = linear / linear.amax().max(f64::MIN_POSITIVE);
        let [x, y, z] = [0, 1, 2].map(|k| unit.column(k));
        let mirrors = x.cross(&y).dot(&z) < 0.0;
        let cofactors = Matrix3::from_columns(&[y.cross(&z), z.cross(&x), x.cross(&y)]);
        let cofactors = if mirrors { -cofactors } else { cofactors };
        if let Some(normals) = self.normals.take() {
            let turn =
                |normal: Vector3<f64>| (cofactors * normal).try_normalize(0.0).unwrap_or_default();
            let values: Vec<Vector3<f64>> = normals.values().iter().copied().map(turn).collect();
            self.normals = Some(match normals.indices() {
                Some(indices) => Channel::per_corner(values, indices.to_vec())?,
                None => Channel::per_vertex(values),
            });
        }
        for field in self.fields.iter_mut().filter(|field| field.kind() == FieldKind::Displacement)
        {
            field.map_offsets(&linear)?;
        }
        if !mirrors {
            return Ok(self);
        }
        let mut selection = Selection::default();
        (0..self.faces.len()).for_each(|face| selection.push(face, self.faces.corners(face).rev()));
        selection.apply(&self, &Vec::from_iter(0..self.points.len() as u32))
    }
}
