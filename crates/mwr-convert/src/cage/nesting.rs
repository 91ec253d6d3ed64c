//! Which closed shells are cavities in others.

use std::f64::consts::TAU;

use mwr_mesh::TriangleTree;
use nalgebra::Point3;

use super::{Patch, Shell};

/// The samples along a side of each cell. A wall thinner than their chords stray is not told from
/// two shells that cross, and those stay two solids.
const STEPS: usize = 4;

/// How many of the points that seem furthest outside another shell are tested for certain.
const SUSPECTS: usize = 8;

type Triangle = [Point3<f64>; 3];

/// Makes each closed shell that lies within an odd number of others a cavity of the innermost.
pub(super) fn find_cavities(
    shells: &mut [Shell],
    patches: &[Patch],
) -> Result<(), super::CageError> {
    let closed = Vec::from_iter((0..shells.len()).filter(|&shell| shells[shell].is_closed));
    if closed.len() < 2 {
        return Ok(());
    }
    let mut meshes = Vec::new();
    for &shell in &closed {
        let mut triangles = Vec::new();
        shells[shell]
            .patches
            .iter()
            .try_for_each(|&patch| tessellate(&patches[patch], &mut triangles))?;
        let first = [triangles[0][0]; 2];
        let bounds =
            triangles.as_flattened().iter().fold(first, |[low, high], p| [low.inf(p), high.sup(p)]);
        meshes.push((triangles, bounds));
    }
    let mut around = vec![Vec::new(); closed.len()];
    for (outer, (triangles, [low, high])) in meshes.iter().enumerate() {
        let mut tree = None;
        for (inner, (others, _)) in
            meshes.iter().enumerate().filter(|(_, (_, [a, b]))| low < a && b < high)
        {
            let tree = tree.get_or_insert_with(|| TriangleTree::from_corners(triangles.clone()));
            if encloses(triangles, tree, others) {
                around[inner].push(outer);
            }
        }
    }
    for (inner, outers) in around.iter().enumerate().filter(|(_, outers)| outers.len() % 2 == 1) {
        let innermost = outers.iter().find(|&&outer| around[outer].len() + 1 == outers.len());
        shells[closed[inner]].cavity_of = innermost.map(|&outer| closed[outer]);
    }
    Ok(())
}

fn tessellate(patch: &Patch, triangles: &mut Vec<Triangle>) -> Result<(), super::CageError> {
    let ends = patch.surface.domain().map(|[_, end]| end);
    let [rows, columns] = ends.map(|end| (end * STEPS as f64) as usize);
    let (surface, mut points) = (patch.surface.to_surface()?, Vec::new());
    for (i, j) in (0..=rows).flat_map(|i| (0..=columns).map(move |j| (i, j))) {
        points.push(
            surface
                .point(i as f64 / STEPS as f64, j as f64 / STEPS as f64)
                .map_err(crate::Error::from)?,
        );
    }
    for at in (0..rows).flat_map(|i| (0..columns).map(move |j| i * (columns + 1) + j)) {
        let [a, b, c, d] = [0, columns + 1, columns + 2, 1].map(|step| points[at + step]);
        triangles.extend([[a, b, c], [a, c, d]]);
    }
    Ok(())
}

fn encloses(outer: &[Triangle], tree: &TriangleTree, inner: &[Triangle]) -> bool {
    let height = |&[point, ..]: &Triangle| {
        let closest = tree.closest(&point)?;
        let [a, b, c] = outer[closest.triangle];
        Some((closest.distance.copysign((b - a).cross(&(c - a)).dot(&(point - a))), point))
    };
    let mut heights = Vec::from_iter(inner.iter().step_by(2).filter_map(height));
    heights.sort_by(|a, b| b.0.total_cmp(&a.0));
    heights.iter().take(SUSPECTS).all(|(_, point)| winding_number(outer, point) > 0.5)
}

/// By the triangles' solid angles (Van Oosterom and Strackee, 1983).
fn winding_number(triangles: &[Triangle], point: &Point3<f64>) -> f64 {
    let half_angle = |corners: &Triangle| {
        let [a, b, c] = corners.map(|corner| (corner - point).normalize());
        a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    triangles.iter().map(half_angle).sum::<f64>() / TAU
}
