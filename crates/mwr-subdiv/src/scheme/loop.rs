//! Loop's masks (Loop, 1987, "Smooth subdivision surfaces based on triangles"). Creases, borders
//! and corners follow [`super::crease`].
//!
//! The limit and tangent masks are left eigenvectors of one step around a vertex. A ring of
//! triangles has no diagonals and no face points.

use std::f64::consts::TAU;

use super::masks::{EdgeMask, Masks, PatchMasks, RingMask, VertexMask};

pub(crate) const MASKS: Masks = Masks {
    regular_valence: 6,
    edge: EDGE,
    vertex,
    limit,
    tangent_diagonal: |_| 0.0,
    tangent_crease,
    patch: PATCH,
};

/// An edge point. Its wings are the opposite vertices.
///
/// ```text
///       1/8
///      ╱   ╲
///   3/8 ─●─ 3/8
///      ╲   ╱
///       1/8
/// ```
pub(crate) const EDGE: EdgeMask = EdgeMask { end: 0.375, wing: 0.125 };

/// A vertex point of valence `n`.
///
/// ```text
///     β ───── β
///    ╱ ╲     ╱ ╲
///   β ─ 1 − nβ ─ β      β = (5/8 − (3/8 + cos(2π/n)/4)²)/n
///    ╲ ╱     ╲ ╱
///     β ───── β
/// ```
fn vertex(valence: usize) -> VertexMask {
    vertex_by_cosine(valence as f64, (TAU / valence as f64).cos())
}

/// The vertex point of valence 6, where β is 1/16.
pub(crate) const REGULAR_VERTEX: VertexMask = vertex_by_cosine(6.0, 0.5);

const fn vertex_by_cosine(n: f64, cosine: f64) -> VertexMask {
    let eigenvalue = 0.375 + 0.25 * cosine;
    let beta = (0.625 - eigenvalue * eigenvalue) / n;
    VertexMask { center: 1.0 - n * beta, neighbor: beta, face: 0.0 }
}

/// The limit of a vertex: the vertex mask with `1/(n + 3/(8β))` in place of β.
fn limit(valence: usize) -> RingMask {
    let n = valence as f64;
    let neighbor = (n + 0.375 / vertex(valence).neighbor).recip();
    RingMask { center: 1.0 - n * neighbor, neighbor, diagonal: 0.0 }
}

/// Around a smooth vertex, neighbour `j` takes `cos jθ` for one tangent and `sin jθ` for the other.
///
/// ```text
///   −1/2 ── 1/2
///    ╱  ╲  ╱  ╲
///  −1 ─── 0 ─── 1      at valence 6
///    ╲  ╱  ╲  ╱
///   −1/2 ── 1/2
/// ```
///
/// Across a crease with `k` faces on one side, the wave is `sin jθ` with `θ = π/k`. A step feeds
/// the bend of the crease into that sum; this weight cancels it.
fn tangent_crease(angle: f64) -> f64 {
    let (sin, cos) = (0.5 * angle).sin_cos();
    (angle.sin() - cos / sin) / (1.0 + 2.0 * angle.cos())
}

/// A regular face is a triangle of the quartic box spline. The ring of its corner `v`:
///
/// ```text
///     2 ──── 1
///    ╱ ╲    ╱ ╲ face
///   3 ─── v ─── 0
///    ╲ ╱    ╲ ╱
///     4 ──── 5
/// ```
const PATCH: PatchMasks = PatchMasks {
    points: &[
        ([0, 0], &[2.0, 2.0, 2.0, 2.0, 2.0, 2.0]),
        ([1, 0], &[4.0, 3.0, 1.0, 0.0, 1.0, 3.0]),
        ([0, 1], &[3.0, 4.0, 3.0, 1.0, 0.0, 1.0]),
        ([2, 0], &[8.0, 4.0, 0.0, 0.0, 0.0, 4.0]),
        ([1, 1], &[6.0, 6.0, 1.0, 0.0, 0.0, 1.0]),
    ],
    total: 24.0,
    beyond_corner: &[(2, &[(1, 1.0), (0, -1.0)]), (3, &[(0, -1.0)])],
    beyond_border: &[(4, &[(3, 1.0), (2, -1.0)]), (5, &[(0, 1.0), (1, -1.0)])],
};
