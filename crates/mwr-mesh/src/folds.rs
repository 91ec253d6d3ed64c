//! Where a surface doubles back on itself.

use nalgebra::Vector3;

use crate::{Attribute, Edge, Face, Mesh, Topology};

/// The turn between two faces, in radians, above which they count as folded: 150°.
pub const FOLD_ANGLE: f64 = 150.0 * (std::f64::consts::PI / 180.0);

impl Mesh {
    /// The ends of each edge whose two faces' normals differ by more than [`FOLD_ANGLE`].
    ///
    /// Faces with no area make none. A blade's edge is found too, so compare with the mesh that
    /// this one was made from.
    pub fn folds(&self) -> Vec<[u32; 2]> {
        let topology = Topology::lenient(self.faces());
        let (normals, least) = (self.face_normals(), FOLD_ANGLE.cos());
        let is_folded = |&edge: &Edge| {
            normals_at(&topology, &normals, edge).is_some_and(|[a, b]| a.dot(&b) < least)
        };
        topology.edges().filter(is_folded).map(|edge| topology.ends(edge).map(|v| v.0)).collect()
    }

    /// Each edge between two faces that are wound alike, with the angle between their normals in
    /// radians: 0 where they are flat, or where either has no area.
    ///
    /// There are none unless `topology` is that of this mesh's faces.
    pub fn turns<'a>(&self, topology: &'a Topology) -> impl Iterator<Item = (Edge, f64)> + use<'a> {
        let (normals, fits) = (self.face_normals(), topology.polygons() == self.faces());
        topology.edges().take_while(move |_| fits).filter_map(move |edge| {
            let [a, b] = normals_at(topology, &normals, edge)?;
            Some((edge, angle_between(&a, &b)))
        })
    }
}

/// The angle between two vectors, or 0 if either is zero.
pub(crate) fn angle_between(a: &Vector3<f64>, b: &Vector3<f64>) -> f64 {
    a.cross(b).norm().atan2(a.dot(b) + 0.0)
}

#[inline]
fn normals_at(
    topology: &Topology,
    normals: &Attribute<Face, Vector3<f64>>,
    edge: Edge,
) -> Option<[Vector3<f64>; 2]> {
    let side = topology.halfedge(edge);
    Some([side, topology.twin(side)?].map(|side| normals[topology.face(side)]))
}
