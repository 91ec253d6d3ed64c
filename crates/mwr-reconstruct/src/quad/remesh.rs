//! Well shaped triangles for the fields to live on (Botsch and Kobbelt, 2004).

use crate::Vector;
use crate::editor::{Editor, Role};
use crate::numeric::unit;
use crate::scan::Surface;

/// The fields need only a fairly even mesh, which a few rounds give.
const ROUNDS: usize = 3;

/// Edges outside these multiples of their length are collapsed or split.
const LENGTH_RANGE: [f64; 2] = [0.8, 4.0 / 3.0];

/// Makes the edges about as long as `lengths` asks at each vertex, keeping them on the scan.
pub(super) fn remesh(mesh: &mut Editor, scan: &Surface, lengths: &mut Vec<f64>) {
    for _ in 0..ROUNDS {
        split_long_edges(mesh, lengths);
        for [a, b] in mesh.edges() {
            let wanted = lengths[a as usize].midpoint(lengths[b as usize]);
            let [shortest, longest] = LENGTH_RANGE.map(|factor| factor * wanted);
            let [from, to] = if mesh.role(a) > mesh.role(b) { [b, a] } else { [a, b] };
            if mesh.length([a, b]) >= shortest || !mesh.can_collapse(from, to) {
                continue;
            }
            let part = if mesh.role(from) == mesh.role(to) { 0.5 } else { 0.0 };
            let point = mesh.point(to).lerp(&mesh.point(from), part);
            let mut ring = mesh.neighbors(from).into_iter().chain(mesh.neighbors(to));
            if ring.all(|v| (mesh.point(v) - point).norm() < longest)
                && mesh.keeps_shape(&[a, b], point)
            {
                mesh.collapse(from, to);
                (mesh.points[to as usize], lengths[to as usize]) = (point, wanted);
            }
        }
        mesh.flip_to_delaunay();
        relax(mesh, scan, lengths);
    }
}

pub(super) fn split_long_edges(mesh: &mut Editor, lengths: &mut Vec<f64>) {
    loop {
        let wanted = |[a, b]: [u32; 2]| lengths[a as usize].midpoint(lengths[b as usize]);
        let edges = mesh.edges().into_iter().map(|edge| (mesh.length(edge), wanted(edge), edge));
        let mut long = Vec::from_iter(edges.filter(|edge| edge.0 > LENGTH_RANGE[1] * edge.1));
        // Longest first, and with flips between, so that thin triangles do not multiply.
        long.sort_by(|a, b| b.0.total_cmp(&a.0));
        let Some(&(longest, ..)) = long.first() else { return };
        for (_, wanted, edge) in long.into_iter().filter(|edge| edge.0 > 0.5 * longest) {
            mesh.split(edge);
            lengths.push(wanted);
        }
        mesh.flip_to_delaunay();
    }
}

/// Moves each vertex towards the middle of its neighbours, within the scan or its line.
fn relax(mesh: &mut Editor, scan: &Surface, lengths: &[f64]) {
    for vertex in Vec::from_iter(mesh.vertices()) {
        let (role, point, normal) =
            (mesh.role(vertex), mesh.point(vertex), unit(mesh.area(vertex)));
        let ring = match role {
            Role::Free => mesh.neighbors(vertex),
            Role::Line => mesh.sharp(vertex).into(),
            Role::Fixed => continue,
        };
        let pull = |&other: &u32| (mesh.point(other) - point) / lengths[other as usize];
        let shift =
            ring.iter().map(pull).sum::<Vector>() * (lengths[vertex as usize] / ring.len() as f64);
        let point = point + shift - normal * normal.dot(&shift);
        let point = scan.project(&point, &normal, role == Role::Line);
        if mesh.keeps_shape(&[vertex], point) {
            mesh.points[vertex as usize] = point;
        }
    }
}
