//! Where a surface doubles back on itself.

use nalgebra::Vector3;

use crate::{Edge, Mesh, Topology};

/// The turn between two faces, in radians, above which they count as folded: 150°.
pub const FOLD_ANGLE: f64 = 150.0 * (std::f64::consts::PI / 180.0);

impl Mesh {
    /// The ends of each edge whose two faces' normals differ by more than [`FOLD_ANGLE`].
    ///
    /// Faces with no area make none. A blade's edge is found too, so compare with the mesh that
    /// this one was made from.
    pub fn folds(&self) -> Vec<[u32; 2]> {
        let topology = Topology::lenient(self.faces());
        let folded = self.turns(&topology).filter(|&(_, turn)| turn > FOLD_ANGLE);
        folded.map(|(edge, _)| topology.ends(edge).map(|vertex| vertex.0)).collect()
    }

    /// Each edge between two faces that are wound alike, with the angle between their normals in
    /// radians: 0 where they are flat, or where either has no area.
    ///
    /// There are none unless `topology` is that of this mesh's faces.
    pub fn turns<'a>(&self, topology: &'a Topology) -> impl Iterator<Item = (Edge, f64)> + use<'a> {
        let (normals, fits) = (self.face_normals(), topology.polygons() == self.faces());
        topology.edges().take_while(move |_| fits).filter_map(move |edge| {
            let side = topology.halfedge(edge);
            let [a, b]: [Vector3<f64>; 2] =
                [side, topology.twin(side)?].map(|side| normals[topology.face(side)]);
            Some((edge, a.cross(&b).norm().atan2(a.dot(&b) + 0.0)))
        })
    }
}
