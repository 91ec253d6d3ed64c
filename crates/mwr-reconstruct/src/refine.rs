//! Adding faces to a cage where it misses the scan.

use mwr_mesh::{Crease, Face, Halfedge, Mesh, Topology};
use mwr_subdiv::{LimitSurface, Location};

use crate::editor::Editor;
use crate::fit::Fit;
use crate::numeric::connected;
use crate::scan::with_features;
use crate::{Error, Point};

/// A face gains little from being halved across a side shorter than this fraction of its other.
const NARROW: f64 = 0.7;

/// A fit's cage with its vertices on its surface. A finer cage starts from there, since the fitted
/// points and weights mean nothing once their neighbours change.
fn on_surface(fit: &Fit) -> Result<(Mesh, LimitSurface), Error> {
    let (mut mesh, options) = (fit.cage.mesh().clone(), mwr_subdiv::Options::default().levels(0));
    mesh.set_points(fit.cage.subdivide(&fit.weights, &options.limit(true))?.mesh.into_parts().0)?;
    Ok((mesh, fit.cage.limit_surface(&fit.weights)?))
}

/// Halves strips of quads through the `faces`, which come worst first, adding at most `budget`.
///
/// A strip runs on across opposite sides until it closes or meets a border, so halving it adds no
/// extraordinary vertex, and no face to the solid.
pub(crate) fn strips(fit: &Fit, faces: &[u32], mut budget: usize) -> Result<Mesh, Error> {
    let ((mesh, surface), topology) = (on_surface(fit)?, fit.cage.topology());
    let sides = |face: Face| {
        Vec::from_iter(topology.face_halfedges(face).map(|h| topology.edge(h).index() as u32))
    };
    let sides = Vec::from_iter(topology.faces().map(sides));
    let strips =
        connected(topology.edge_count(), sides.iter().flat_map(|s| [[s[0], s[2]], [s[1], s[3]]]));
    let strips_at = |face: usize| [0, 1].map(|k| strips[sides[face][k] as usize] as usize);
    let width = |edge: u32| {
        let [a, b] =
            topology.ends(mwr_mesh::Edge::new(edge as usize)).map(|v| mesh.points()[v.index()]);
        (b - a).norm()
    };
    let mut members = vec![Vec::new(); strips.len()];
    for face in 0..sides.len() {
        (0..2).for_each(|k| members[strips_at(face)[k]].push((face, k)));
    }

    let mut is_halved = vec![false; strips.len()];
    for &face in faces {
        let widths =
            [0, 1].map(|k| width(sides[face as usize][k]) + width(sides[face as usize][k + 2]));
        let options = strips_at(face as usize);
        let helps = |k: &usize| widths[*k] > NARROW * widths[1 - *k];
        if (0..2).filter(helps).any(|k| is_halved[options[k]]) {
            continue;
        }
        let added = |strip: usize| {
            let crossed = |&&(face, k): &&(usize, usize)| {
                let other = strips_at(face)[1 - k];
                is_halved[other] || (other == strip && k == 0)
            };
            members[strip].len() + members[strip].iter().filter(crossed).count()
        };
        let cheapest = (0..2).filter(helps).map(|k| (added(options[k]), options[k])).min();
        if let Some((added, strip)) = cheapest.filter(|&(added, _)| added <= budget) {
            (is_halved[strip], budget) = (true, budget - added);
        }
    }
    halve(&mesh, topology, &surface, &|edge| is_halved[strips[edge] as usize])
}

/// Splits some edges of a mesh of quads, in which each has its opposite split too.
fn halve(
    mesh: &Mesh,
    topology: &Topology,
    surface: &LimitSurface,
    is_split: &dyn Fn(usize) -> bool,
) -> Result<Mesh, Error> {
    let mut points: Vec<Point> = mesh.points().to_vec();
    let mut add = |face: Face, [u, v]: [f64; 2]| {
        points.push(surface.point(Location::new(face.index(), u, v))?);
        Ok::<_, Error>(points.len() as u32 - 1)
    };
    let mut middle = |h: Halfedge| {
        add(topology.face(h), [[0.5, 0.0], [1.0, 0.5], [0.5, 1.0], [0.0, 0.5]][h.index() % 4])
    };
    let middles = topology
        .edges()
        .map(|e| is_split(e.index()).then(|| middle(topology.halfedge(e))).transpose());
    let middles = middles.collect::<Result<Vec<_>, _>>()?;
    let mut quads = Vec::new();
    for (face, &[a, b, c, d]) in topology.faces().zip(mesh.faces().indices().as_chunks().0) {
        match Vec::from_iter(
            topology.face_halfedges(face).map(|h| middles[topology.edge(h).index()]),
        )[..]
        {
            [Some(ab), Some(bc), Some(cd), Some(da)] => {
                let m = add(face, [0.5, 0.5])?;
                quads.extend([[a, ab, m, da], [ab, b, bc, m], [m, bc, c, cd], [da, m, cd, d]]);
            }
            [Some(ab), _, Some(cd), _] => quads.extend([[a, ab, cd, d], [ab, b, c, cd]]),
            [_, Some(bc), _, Some(da)] => quads.extend([[a, b, bc, da], [da, bc, c, d]]),
            _ => quads.push([a, b, c, d]),
        }
    }
    let mut creases = Vec::new();
    for &crease in mesh.creases() {
        let [a, b] = crease.vertices;
        let edge = topology
            .find_edge(mwr_mesh::Vertex::new(a as usize), mwr_mesh::Vertex::new(b as usize));
        match edge.and_then(|edge| middles[edge.index()]) {
            Some(m) => {
                creases.extend([[a, m], [m, b]].map(|vertices| Crease { vertices, ..crease }))
            }
            None => creases.push(crease),
        }
    }
    let mut fine = with_features(Mesh::from_faces(points, quads)?, mesh)?;
    fine.set_creases(creases)?;
    Ok(fine)
}

/// Splits the longest side of each of the `faces`, which come worst first, adding at most `budget`.
pub(crate) fn triangles(fit: &Fit, faces: &[u32], budget: usize) -> Result<Mesh, Error> {
    let (coarse, surface) = on_surface(fit)?;
    let mut mesh = Editor::new(&coarse)?;
    for face in faces.iter().take(budget / 2).map(|&face| face as usize) {
        let side = |k: usize| [k, (k + 1) % 3].map(|k| coarse.faces().face(face)[k]);
        let longest = nalgebra::Vector3::from_fn(|k, _| mesh.length(side(k))).imax();
        // A face that a neighbour has split is fine enough for now.
        if (0..3).map(side).all(|[a, b]| !mesh.opposite(a, b).is_empty()) {
            let ([u, v], middle) =
                ([[0.5, 0.0], [0.5, 0.5], [0.0, 0.5]][longest], mesh.points.len());
            mesh.split(side(longest));
            mesh.points[middle] = surface.point(Location::new(face, u, v))?;
        }
    }
    mesh.flip_to_delaunay();
    Ok(mesh.mesh()?.0)
}
