//! Which controls lie behind their own net.

use mwr::nalgebra::{Point3, Vector2};

/// A face hides a control only from this many pixels in front, so that none hides its own.
const CLEARANCE: f64 = 1.0;

/// Whether each projected point lies behind one of the triangles between them.
///
/// The points in the viewport are sorted into a grid, and each triangle tests those near it.
pub(crate) fn hidden(
    points: &[Point3<f64>],
    triangles: &[[usize; 3]],
    size: Vector2<f64>,
) -> Vec<bool> {
    let side = points.len().isqrt().max(1);
    let cell =
        |p: &Point3<f64>| [0, 1].map(|k| ((p[k] / size[k] * side as f64) as usize).min(side - 1));
    let mut cells = vec![Vec::new(); side * side];
    for (index, point) in points.iter().enumerate() {
        let [x, y] = cell(point);
        cells[y * side + x].push(index);
    }
    let mut is_hidden = vec![false; points.len()];
    for triangle in triangles {
        let [a, b, c] = triangle.map(|corner| points[corner]);
        let ([left, top], [right, bottom]) = (cell(&a.inf(&b).inf(&c)), cell(&a.sup(&b).sup(&c)));
        for &index in (top..=bottom).flat_map(|y| &cells[y * side..][left..=right]).flatten() {
            let p = points[index];
            let areas = [[b, c], [c, a], [a, b]].map(|[q, r]| (q - p).xy().perp(&(r - p).xy()));
            let [u, v, w] = areas.map(|area| area / areas.iter().sum::<f64>());
            let is_inside = u >= 0.0 && v >= 0.0 && w >= 0.0;
            is_hidden[index] |= is_inside && u * a.z + v * b.z + w * c.z > p.z + CLEARANCE;
        }
    }
    is_hidden
}
