//! How large the layout's quads should be at each part of the scan.

use nalgebra::Matrix3;

use super::remesh::split_long_edges;
use crate::editor::{Editor, Role};
use crate::numeric::unit;
use crate::simplify::simplify;

/// The scan is simplified to this many triangles, which show all that a cage can, and less noise.
const TRIANGLES: usize = 16_000;

/// A line's curvature is measured over this distance to each side.
const LINE_REACH: f64 = 0.025;

/// The rings of neighbours that the curvature is averaged over.
const SMOOTHING_PASSES: usize = 3;

/// The density is the curvature, which evens out the distance of flat quads, within this range.
const DENSITY_RANGE: [f64; 2] = [4.0, 500.0];

/// Beyond this curvature in both directions, the density grows with its square. A finger needs some
/// quads around it however thin it is.
const TIGHT_CURVATURE: f64 = 20.0;

/// So does a small hole, and this many times as densely, since its outline cannot be smoothed over.
const LINE_FACTOR: f64 = 3.0;

/// How fast the sides may grow with distance. Faster would cost more extraordinary vertices than it
/// saves quads.
const GRADING: f64 = 0.5;

/// A simplified scan, with a density of quads at each vertex.
pub(super) struct Sizing {
    pub(super) mesh: Editor,
    areas: Vec<f64>,
    /// Up to a factor.
    densities: Vec<f64>,
}

impl Sizing {
    /// The density follows the curvature.
    pub(super) fn new(mut mesh: Editor, area: f64) -> Result<Self, crate::Error> {
        simplify(&mut mesh, TRIANGLES);
        let mut lengths = vec![4.0 * (area / TRIANGLES as f64).sqrt(); mesh.points.len()];
        split_long_edges(&mut mesh, &mut lengths);
        let mesh = Editor::new(&mesh.mesh()?.0)?;
        let areas = Vec::from_iter(mesh.vertices().map(|vertex| mesh.area(vertex).norm()));

        // The curvature tensor times the area (Cohen-Steiner and Morvan, 2003), in which noise
        // cancels.
        let (edges, mut bends) =
            (mesh.edges(), Vec::from_iter(areas.iter().map(|&area| (Matrix3::zeros(), area))));
        for &[a, b] in edges.iter().filter(|&&[a, b]| !mesh.is_sharp(a, b)) {
            let along = mesh.point(b) - mesh.point(a);
            let [left, right] = [[a, b], [b, a]].map(|[from, to]| mesh.normal_left_of(from, to));
            let angle = left.cross(&right).dot(&unit(along)).atan2(left.dot(&right));
            let tensor = along * (0.5 * angle) * unit(along).transpose();
            [a, b].into_iter().for_each(|end| bends[end as usize].0 += tensor);
        }
        for _ in 0..SMOOTHING_PASSES {
            let mut sums = bends.clone();
            for [a, b] in edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
                if mesh.role(b) == Role::Free || mesh.role(a) != Role::Free {
                    sums[a as usize].0 += bends[b as usize].0;
                    sums[a as usize].1 += bends[b as usize].1;
                }
            }
            bends = sums;
        }
        let density = |(vertex, (tensor, area)): (u32, (Matrix3<f64>, f64))| {
            let tensor = tensor / area;
            let gaussian = 0.5 * (tensor.trace().powi(2) - tensor.norm_squared());
            let squares = gaussian.abs() + LINE_FACTOR * line_curvature(&mesh, vertex).powi(2);
            (tensor.norm() + squares / TIGHT_CURVATURE).min(DENSITY_RANGE[1]) + DENSITY_RANGE[0]
        };
        let densities = (0..).zip(bends).map(density).collect();
        Ok(Self { densities, mesh, areas })
    }

    /// The integral of the density.
    pub(super) fn total(&self) -> f64 {
        self.areas.iter().zip(&self.densities).map(|(area, density)| area * density).sum()
    }

    /// The side of a quad at each vertex, so that they number about `count`.
    pub(super) fn sides(&self, count: f64) -> Vec<f64> {
        let mut sides = Vec::from_iter(self.densities.iter().map(|density| density.sqrt().recip()));
        let edges = Vec::from_iter(
            self.mesh.edges().into_iter().map(|edge| (edge, self.mesh.length(edge))),
        );
        let scale = |sides: &mut [f64]| {
            let quads: f64 =
                self.areas.iter().zip(&*sides).map(|(area, side)| area / (side * side)).sum();
            sides.iter_mut().for_each(|side| *side *= (quads / count).sqrt());
        };
        scale(&mut sides);
        let mut is_steep = true;
        while std::mem::take(&mut is_steep) {
            for &([a, b], length) in edges.iter().chain(edges.iter().rev()) {
                let [a, b] = [a as usize, b as usize];
                let (small, large) = if sides[a] < sides[b] { (a, b) } else { (b, a) };
                let most = sides[small] + GRADING * length;
                is_steep |= sides[large] > 1.01 * most;
                sides[large] = sides[large].min(most);
            }
        }
        scale(&mut sides);
        sides
    }

    /// Makes the quads smaller at each vertex by a factor in area, from the `sides` that they had.
    /// Returns how many that makes.
    pub(super) fn refine(&mut self, sides: &[f64], factors: &[f64]) -> f64 {
        let count: f64 =
            self.areas.iter().zip(sides).map(|(area, side)| area / (side * side)).sum();
        let scale = self.total() / count;
        for ((density, side), factor) in self.densities.iter_mut().zip(sides).zip(factors) {
            if *factor > 1.0 {
                *density = density.max(factor * scale / (side * side));
            }
        }
        self.total() / scale
    }
}

/// The curvature of the line through a vertex, over a stretch long enough for raggedness to cancel.
fn line_curvature(mesh: &Editor, vertex: u32) -> f64 {
    if mesh.role(vertex) != Role::Line {
        return 0.0;
    }
    let arm = |first: u32| {
        let (mut from, mut at) = (vertex, first);
        while mesh.role(at) == Role::Line && mesh.length([vertex, at]) < LINE_REACH {
            let next = mesh.sharp(at)[usize::from(mesh.sharp(at)[0] == from)];
            if mesh.length([vertex, next]) <= mesh.length([vertex, at]) {
                break;
            }
            (from, at) = (at, next);
        }
        mesh.point(at) - mesh.point(vertex)
    };
    let [a, b] = [0, 1].map(|side| arm(mesh.sharp(vertex)[side]));
    2.0 * a.angle(&-b) / (a.norm() + b.norm()).max(LINE_REACH)
}
