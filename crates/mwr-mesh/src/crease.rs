//! Sharp edges and vertices.

use crate::{Mesh, Topology};

/// The sharpness from which a crease or corner never softens, as in OpenSubdiv.
pub const INFINITELY_SHARP: f64 = 10.0;

/// An edge that stays sharp for `sharpness` levels of subdivision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crease {
    /// The ends of the edge, in either order.
    pub vertices: [u32; 2],
    /// From 0, smooth, to [`INFINITELY_SHARP`].
    pub sharpness: f64,
}

/// A vertex that stays in place for `sharpness` levels of subdivision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    /// The vertex.
    pub vertex: u32,
    /// From 0, smooth, to [`INFINITELY_SHARP`].
    pub sharpness: f64,
}

impl Mesh {
    /// An infinitely sharp crease for each edge whose two faces' normals differ by more than
    /// `angle`, in radians. Faces with no area make none.
    pub fn creases_above(&self, angle: f64) -> Result<Vec<Crease>, crate::Error> {
        let topology = Topology::new(self.faces())?;
        let sharp = self.turns(&topology).filter(|&(_, turn)| turn > angle);
        let crease = |(edge, _)| Crease {
            vertices: topology.ends(edge).map(|vertex| vertex.0),
            sharpness: INFINITELY_SHARP,
        };
        Ok(sharp.map(crease).collect())
    }
}
