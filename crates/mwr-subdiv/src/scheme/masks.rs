//! The form in which Catmull-Clark and Loop give their masks: plain numbers, apart from any
//! topology or values. [`super::crease`] has the masks of sharp features, which the two share.

use crate::value::Linear;

/// A scheme's masks for the smooth parts of a surface.
pub(crate) struct Masks {
    /// The number of edges at a regular vertex.
    pub(crate) regular_valence: usize,
    pub(crate) edge: EdgeMask,
    /// The new position of a vertex of some valence.
    pub(crate) vertex: fn(usize) -> VertexMask,
    /// The limit position of a vertex of some valence.
    pub(crate) limit: fn(usize) -> RingMask,
    /// A tangent mask is a wave that advances by some angle from each neighbour to the next. This
    /// is its amplitude on the diagonals, where that on the neighbours is 1.
    pub(crate) tangent_diagonal: fn(f64) -> f64,
    /// What the tangent mask across a crease gives each neighbour on the crease, for that angle.
    pub(crate) tangent_crease: fn(f64) -> f64,
    pub(crate) patch: PatchMasks,
}

/// The weights of an edge's two ends and of its two wings, one in each of its faces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeMask {
    pub(crate) end: f64,
    pub(crate) wing: f64,
}

/// The weights of a vertex, of each neighbour, and of the new face point in each of its faces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VertexMask {
    pub(crate) center: f64,
    pub(crate) neighbor: f64,
    pub(crate) face: f64,
}

/// The weights of a vertex, of each neighbour, and of the corner diagonally across each quad.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RingMask {
    pub(crate) center: f64,
    pub(crate) neighbor: f64,
    pub(crate) diagonal: f64,
}

/// How the ring of each corner of a regular face gives the Bézier points near that corner.
///
/// A ring holds offsets from the corner, anticlockwise from the corner's own edge.
pub(crate) struct PatchMasks {
    /// A point's steps along the corner's two edges, and the weight of each offset.
    pub(crate) points: &'static [([usize; 2], &'static [f64])],
    /// The denominator of those weights.
    pub(crate) total: f64,
    /// What widens the ring of a corner with one face to that of a border.
    pub(crate) beyond_corner: &'static [Phantom],
    /// What completes the ring of a border.
    pub(crate) beyond_border: &'static [Phantom],
}

/// A missing offset of a ring, made by reflection: its index, and the indices and weights of those
/// that give it.
pub(crate) type Phantom = (usize, &'static [(usize, f64)]);

impl EdgeMask {
    /// The edge point, from the sums of the ends and of the wings.
    #[inline(always)]
    pub(crate) fn apply<T: Linear>(self, ends: T, wings: T) -> T {
        ends * self.end + wings * self.wing
    }
}

impl VertexMask {
    /// The same rule on old values alone. A quad's face point is a quarter each of the vertex, two
    /// neighbours and a diagonal.
    pub(crate) fn on_ring(self, valence: usize) -> RingMask {
        let quarter = self.face / 4.0;
        RingMask {
            center: self.center + valence as f64 * quarter,
            neighbor: self.neighbor + 2.0 * quarter,
            diagonal: quarter,
        }
    }
}
