//! Simplification by quadric error (Garland and Heckbert, 1997).
//!
//! Edges are ranked once a pass, and those that are cheap and apart from each other collapse. That
//! needs no priority queue, and an edge that was blocked is tried again in the next pass.

use mwr_threads::Threads;
use mwr_weight::solve_symmetric;
use nalgebra::Matrix3;

use crate::editor::{Editor, Role};
use crate::numeric::{area_vector, unit};
use crate::{Point, Vector};

/// The weight of the distance from the vertices, beside that from the faces' planes. It keeps the
/// triangles of a flat region even, and each quadric invertible.
const ISOTROPY: f64 = 1e-4;

/// The weight of the distance from a border or crease, as the width of a strip of surface.
const LINE_WIDTH: f64 = 0.02;

/// Each pass considers the cheapest edges, this many for each face. More passes follow the strict
/// order more closely, which matters only near the end.
const PASS_FRACTIONS: [f64; 2] = [0.5, 0.12];

/// An edge's cost doubles with each face beyond this at the merged vertex. Subdivision ripples
/// around a vertex of high valence.
const EASY_VALENCE: usize = 7;

/// `xᵀAx − 2bᵀx + c`.
#[derive(Clone, Copy, Default)]
struct Quadric {
    a: Matrix3<f64>,
    b: Vector,
    c: f64,
}

impl Quadric {
    /// `(x − point)ᵀ a (x − point)`.
    fn about(point: Point, a: Matrix3<f64>) -> Self {
        let b = a * point.coords;
        Self { a, b, c: b.dot(&point.coords) }
    }

    fn plus(&self, other: &Self) -> Self {
        Self { a: self.a + other.a, b: self.b + other.b, c: self.c + other.c }
    }

    fn at(&self, point: Point) -> f64 {
        (self.a * point.coords - self.b * 2.0).dot(&point.coords) + self.c
    }
}

/// Collapses edges until at most `faces` are left, or none can collapse.
pub(crate) fn simplify(mesh: &mut Editor, faces: usize) {
    let mut quadrics = quadrics(mesh);
    while mesh.face_count() > faces {
        let (count, edges) = (mesh.face_count(), mesh.edges());
        let mut order = vec![(0, 0); edges.len()];
        Threads::ALL.for_each_chunk(&mut order, 4096, |start, chunk| {
            for (at, entry) in (start..).zip(chunk) {
                let cost = plan(mesh, &quadrics, edges[at]).2.max(0.0) as f32;
                *entry = (cost.to_bits(), at as u32);
            }
        });
        order.sort_unstable();

        let fraction = PASS_FRACTIONS[usize::from(count < 4 * faces)];
        let mut quota = (fraction * count as f64).ceil() as usize;
        let mut is_moved = vec![false; quadrics.len()];
        for edge in order.into_iter().map(|(_, at)| edges[at as usize]) {
            if quota == 0 || mesh.face_count() <= faces {
                break;
            } else if edge.iter().any(|&end| is_moved[end as usize]) {
                quota -= 1;
                continue;
            }
            let ([from, to], point, _) = plan(mesh, &quadrics, edge);
            if mesh.can_collapse(from, to) && mesh.keeps_shape(&edge, point) {
                mesh.collapse(from, to);
                mesh.points[to as usize] = point;
                quadrics[to as usize] = quadrics[to as usize].plus(&quadrics[from as usize]);
                edge.iter().for_each(|&end| is_moved[end as usize] = true);
                quota -= 1;
            }
        }
        if mesh.face_count() == count {
            return;
        }
    }
}

/// Which end goes into which, where the merged vertex lies, and at what cost.
fn plan(mesh: &Editor, quadrics: &[Quadric], [a, b]: [u32; 2]) -> ([u32; 2], Point, f64) {
    let [from, to] = if mesh.role(a) > mesh.role(b) { [b, a] } else { [a, b] };
    let sum = quadrics[a as usize].plus(&quadrics[b as usize]);
    let is_free = mesh.role(from) == mesh.role(to) && mesh.role(to) != Role::Fixed;
    let best = is_free.then(|| solve_symmetric(&sum.a, &sum.b).ok()).flatten();
    let point = best.map_or(mesh.point(to), Point::from);
    let excess = (mesh.valence(a) + mesh.valence(b)).saturating_sub(4 + EASY_VALENCE);
    ([from, to], point, sum.at(point) * f64::from(1 << excess.min(8)))
}

fn quadrics(mesh: &Editor) -> Vec<Quadric> {
    let mut quadrics = vec![Quadric::default(); mesh.points.len()];
    let mut add = |vertex: u32, matrix| {
        let quadric = &mut quadrics[vertex as usize];
        *quadric = quadric.plus(&Quadric::about(mesh.point(vertex), matrix));
    };
    for face in mesh.faces() {
        let area = area_vector(face.map(|vertex| mesh.point(vertex))) / 3.0;
        let matrix = area * unit(area).transpose() + Matrix3::identity() * (ISOTROPY * area.norm());
        face.into_iter().for_each(|vertex| add(vertex, matrix));
    }
    for vertex in mesh.vertices() {
        for &other in mesh.sharp(vertex) {
            let half = (mesh.point(other) - mesh.point(vertex)) * 0.5;
            let across = Matrix3::identity() * half.norm() - half * unit(half).transpose();
            add(vertex, across * LINE_WIDTH);
        }
    }
    quadrics
}
