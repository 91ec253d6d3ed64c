//! Catmull-Clark's masks (Catmull and Clark, 1978, "Recursively generated B-spline surfaces on
//! arbitrary topological meshes"). Creases, borders and corners follow [`super::crease`].
//!
//! The limit and tangent masks are left eigenvectors of one step around a vertex (Halstead, Kass
//! and DeRose, 1993, "Efficient, fair interpolation using Catmull-Clark surfaces"). Where all
//! valences are 4, a step is the crease's curve rule along the rows and then along the columns.

use mwr_mesh::Topology;

use super::masks::{EdgeMask, Masks, PatchMasks, RingMask, VertexMask};
use crate::value::Value;

pub(crate) const MASKS: Masks = Masks {
    regular_valence: 4,
    edge: EDGE,
    vertex,
    limit,
    tangent_diagonal,
    tangent_crease,
    patch: PATCH,
};

/// The point of a face: the mean of its corners.
///
/// ```text
/// 1/4 ───── 1/4
///  │    ●    │
/// 1/4 ───── 1/4
/// ```
pub(crate) fn face_point<const N: usize>(face: &[u32], old: &[Value<N>]) -> Value<N> {
    face.iter().map(|&v| old[v as usize]).sum::<Value<N>>() * (face.len() as f64).recip()
}

pub(crate) fn face_points<const N: usize>(topology: &Topology, old: &[Value<N>]) -> Vec<Value<N>> {
    topology.polygons().iter().map(|face| face_point(face, old)).collect()
}

/// An edge point. Its wings are the new face points.
///
/// ```text
///  ┌──────── 1/4 ────────┐
///  │   1/4    ●    1/4   │
///  └──────── 1/4 ────────┘
/// ```
const EDGE: EdgeMask = EdgeMask { end: 0.25, wing: 0.25 };

/// The weight that a triangle asks for the wings of its edges under OpenSubdiv's `TRI_SUB_SMOOTH`.
const SMOOTH_TRIANGLE_WING: f64 = 0.47;

/// An edge point under the smooth triangle rule, where 0, 1 or 2 of its faces are triangles. Both
/// wings take the mean of what the two faces ask.
pub(crate) fn edge_beside_triangles(triangles: usize) -> EdgeMask {
    let wing = EDGE.wing + (SMOOTH_TRIANGLE_WING - EDGE.wing) * (triangles as f64 / 2.0);
    EdgeMask { end: 0.5 - wing, wing }
}

/// A vertex point of valence `n`, from its old neighbours `e` and the new face points `f`.
///
/// ```text
///  ┌───── e ─────┐
///  │  f   │   f  │      v  (n − 2)/n
///  e ──── v ──── e      e  1/n²
///  │  f   │   f  │      f  1/n²
///  └───── e ─────┘
/// ```
fn vertex(valence: usize) -> VertexMask {
    let n = valence as f64;
    VertexMask { center: (n - 2.0) / n, neighbor: 1.0 / (n * n), face: 1.0 / (n * n) }
}

/// The limit of a vertex of valence `n`.
///
/// ```text
///  1 ── 4 ── 1
///  4 ── n² ─ 4      over n(n + 5)
///  1 ── 4 ── 1
/// ```
fn limit(valence: usize) -> RingMask {
    let n = valence as f64;
    let total = n * (n + 5.0);
    RingMask { center: n * n / total, neighbor: 4.0 / total, diagonal: 1.0 / total }
}

/// The factor by which one step shrinks a wave of this angle around a vertex. For `2π/n` it is the
/// subdominant eigenvalue.
fn eigenvalue(angle: f64) -> f64 {
    let cos = angle.cos();
    (5.0 + cos + (0.5 * angle).cos() * (2.0 * (9.0 + cos)).sqrt()) / 16.0
}

/// Neighbour `j` takes `cos jθ`, and the diagonal after it this multiple of `cos (j + ½)θ`. With
/// sines, they give the second tangent.
///
/// ```text
/// −1/4 ── 0 ── 1/4
///  −1 ─── 0 ─── 1       at valence 4
/// −1/4 ── 0 ── 1/4
/// ```
fn tangent_diagonal(angle: f64) -> f64 {
    (0.5 * angle).cos() / 8.0 / (eigenvalue(angle) - 0.25)
}

/// Across a crease with `k` faces on one side, the wave is `sin jθ` with `θ = π/k`. A step feeds
/// the bend of the crease into that sum; this weight cancels it.
fn tangent_crease(angle: f64) -> f64 {
    let (sin, cos) = (0.5 * angle).sin_cos();
    let diagonals = tangent_diagonal(angle) * (sin / 4.0 - 0.125 / sin);
    (angle.sin() / 16.0 - cos / sin / 8.0 + diagonals) / (eigenvalue(angle) - 0.25)
}

/// A regular face is a uniform bicubic B-spline patch. The ring of its corner `v`:
///
/// ```text
///  3 ── 2 ── 1
///  │    │face│
///  4 ── v ── 0
///  │    │    │
///  5 ── 6 ── 7
/// ```
const PATCH: PatchMasks = PatchMasks {
    points: &[
        ([0, 0], &[4.0, 1.0, 4.0, 1.0, 4.0, 1.0, 4.0, 1.0]),
        ([1, 0], &[8.0, 2.0, 4.0, 0.0, 0.0, 0.0, 4.0, 2.0]),
        ([0, 1], &[4.0, 2.0, 8.0, 2.0, 4.0]),
        ([1, 1], &[8.0, 4.0, 8.0]),
    ],
    total: 36.0,
    beyond_corner: &[(3, &[(2, 2.0), (1, -1.0)]), (4, &[(0, -1.0)])],
    beyond_border: &[(5, &[(4, 2.0), (3, -1.0)]), (6, &[(2, -1.0)]), (7, &[(0, 2.0), (1, -1.0)])],
};
