//! Finding a scan's creases, and the corners of its creases and borders.

use mwr_mesh::{Attribute, Corner, Crease, Edge, INFINITELY_SHARP, Mesh, Topology, Vertex};

use super::sharp_edges;
use crate::Error;
use crate::numeric::connected;

/// A crease starts where faces differ by this much. Coarse exports of round parts stay below it.
const STRONG_ANGLE: f64 = 35f64.to_radians();

/// A crease that fades out is followed down to this angle.
const WEAK_ANGLE: f64 = 12f64.to_radians();

/// A fading crease must be this many times as sharp as the other edges at its far end.
const CONTRAST: f64 = 2.0;

/// A fading crease turns by less than this at a vertex.
const STRAIGHT_ANGLE: f64 = 30f64.to_radians();

/// Noise is taken to reach this many times the lower quartile of the angles. That is four standard
/// deviations, if the angles are normally distributed.
const NOISE_QUARTILES: f64 = 12.0;

/// The least length of a network of creases for each of its loose ends, as a fraction of the size.
/// Wrinkles in organic scans are shorter, and a smooth surface follows them well enough.
const LENGTH_PER_END: f64 = 0.15;

/// The least length of a network for each of its junctions and zigzags.
const LENGTH_PER_CORNER: f64 = 0.015;

/// In a machined part, creases make up at least this fraction of all the bending, or a quarter of
/// the edges are as flat as this, which no measured surface is.
const MACHINED_FRACTION: f64 = 0.25;
const FLAT_ANGLE: f64 = 0.02f64.to_radians();

/// A line has a corner where it turns by more than this.
const CORNER_ANGLE: f64 = 40f64.to_radians();

/// Turning is measured over this distance to each side, so that a ragged border has no corners.
const CORNER_REACH: f64 = 0.015;

/// Adds the creases and corners to a mesh of size 1.
pub(super) fn mark(mesh: &mut Mesh, topology: &Topology, angle: Option<f64>) -> Result<(), Error> {
    let found = match angle {
        Some(angle) => mesh.creases_above(angle)?,
        None => clean_creases(mesh, topology),
    };
    let own = mesh.creases().iter().filter(|crease| crease.sharpness >= INFINITELY_SHARP);
    mesh.set_creases(own.copied().chain(found).collect())?;
    Ok(mesh.set_corners(corners(mesh, &sharp_edges(mesh, topology)))?)
}

fn clean_creases(mesh: &Mesh, topology: &Topology) -> Vec<Crease> {
    let normals = mesh.face_normals();
    let angle = |edge| {
        let halfedge = topology.halfedge(edge);
        let [a, b] = [halfedge, topology.radial(halfedge)].map(|h| normals[topology.face(h)]);
        a.angle(&b)
    };
    let angles: Attribute<Edge, f64> = topology.edges().map(angle).collect();
    let mut sorted = angles.as_slice().to_vec();
    let quartile = *sorted.select_nth_unstable_by(topology.edge_count() / 4, f64::total_cmp).1;
    // A mesh that bends this much everywhere is coarse, not noisy.
    let strong = (NOISE_QUARTILES * quartile).clamp(STRONG_ANGLE, 2.0 * STRONG_ANGLE);
    let mut is_sharp: Attribute<Edge, bool> =
        angles.as_slice().iter().map(|&a| a > strong).collect();

    let point = |vertex: Vertex| mesh.points()[vertex.index()];
    let mut ends = Vec::from_iter(topology.vertices());
    while let Some(vertex) = ends.pop() {
        let mut sharp = topology.vertex_edges(vertex).filter(|&edge| is_sharp[edge]);
        let (Some(last), None) = (sharp.next(), sharp.next()) else { continue };
        let direction = |edge| point(topology.other_end(edge, vertex)) - point(vertex);
        let continues = |&edge: &Edge| {
            let weaker = |other: Edge| angles[other] * CONTRAST < angles[edge];
            let others = topology.vertex_edges(vertex).filter(|&e| e != edge && e != last);
            angles[edge] > WEAK_ANGLE
                && direction(edge).angle(&-direction(last)) < STRAIGHT_ANGLE
                && others.into_iter().all(weaker)
        };
        drop(sharp);
        if let Some(edge) = topology.vertex_edges(vertex).find(continues) {
            is_sharp[edge] = true;
            ends.push(topology.other_end(edge, vertex));
        }
    }

    // Each network's length, less what its ends and corners ask for.
    let edges = topology.edges().filter(|&edge| is_sharp[edge]);
    let edges = Vec::from_iter(edges.map(|edge| topology.ends(edge).map(|v| v.index() as u32)));
    let networks = connected(topology.vertex_count(), edges.iter().copied());
    let mut surplus = vec![0.0; networks.len()];
    for vertex in topology.vertices() {
        let sharp = topology.vertex_edges(vertex).filter(|&edge| is_sharp[edge]);
        let arms =
            Vec::from_iter(sharp.map(|e| point(topology.other_end(e, vertex)) - point(vertex)));
        let is_on_border = || topology.vertex_edges(vertex).any(|edge| topology.is_border(edge));
        let needed = match arms[..] {
            [] => continue,
            [_] if !is_on_border() => LENGTH_PER_END,
            [a, b] if a.angle(&-b) < 2.0 * STRAIGHT_ANGLE => 0.0,
            _ => LENGTH_PER_CORNER,
        };
        let length: f64 = arms.iter().map(|arm| 0.5 * arm.norm()).sum();
        surplus[networks[vertex.index()] as usize] += length - needed;
    }
    // In an organic scan, valleys where parts meet and small ridges are better left smooth.
    let bending = |edge: Edge| {
        let [a, b] = topology.ends(edge).map(point);
        angles[edge] * (b - a).norm()
    };
    let (mut sharp_bending, mut convexity) = (0.0, vec![0.0; networks.len()]);
    for edge in topology.edges().filter(|&edge| is_sharp[edge]) {
        let (h, network) =
            (topology.halfedge(edge), networks[topology.ends(edge)[0].index()] as usize);
        let beyond = point(topology.origin(topology.previous(topology.radial(h))))
            - point(topology.origin(h));
        convexity[network] -= bending(edge) * beyond.dot(&normals[topology.face(h)]).signum();
        sharp_bending += if surplus[network] > 0.0 { bending(edge) } else { 0.0 };
    }
    let is_machined = quartile < FLAT_ANGLE
        || sharp_bending > MACHINED_FRACTION * topology.edges().map(bending).sum::<f64>();
    let kept = edges.into_iter().filter(|edge| match networks[edge[0] as usize] as usize {
        network if is_machined => surplus[network] > 0.0,
        network => surplus[network] > LENGTH_PER_END && convexity[network] > 0.0,
    });
    kept.map(|vertices| Crease { vertices, sharpness: INFINITELY_SHARP }).collect()
}

/// The vertices at which a line turns sharply, both there and over some distance.
fn corners(mesh: &Mesh, lines: &[[u32; 2]]) -> Vec<Corner> {
    let mut arms = Vec::from_iter(lines.iter().flat_map(|&[a, b]| [[a, b], [b, a]]));
    arms.sort_unstable();
    let arms_at = |vertex: u32| {
        &arms[arms.partition_point(|arm| arm[0] < vertex)
            ..arms.partition_point(|arm| arm[0] <= vertex)]
    };
    let point = |vertex: u32| mesh.points()[vertex as usize];
    // The vertices along a line, as far as the reach or the next junction.
    let walk = |arm: [u32; 2]| {
        let step = |&[from, at]: &[u32; 2]| match *arms_at(at) {
            [a, b] if (point(at) - point(arm[0])).norm() < CORNER_REACH => {
                Some(if a[1] == from { b } else { a }).filter(|next| next[1] != arm[0])
            }
            _ => None,
        };
        Vec::from_iter(std::iter::successors(Some(arm), step).map(|arm| arm[1]))
    };
    let turn = |vertex: u32, [a, b]: [u32; 2]| {
        (point(vertex) - point(a)).angle(&(point(b) - point(vertex)))
    };
    let mut candidates = Vec::new();
    for pair in arms.chunk_by(|a, b| a[0] == b[0]).filter(|arms| arms.len() == 2) {
        let (vertex, sides) = (pair[0][0], [walk(pair[0]), walk(pair[1])]);
        let wide = turn(vertex, sides.each_ref().map(|side| side[side.len() - 1]));
        if wide.min(turn(vertex, [pair[0][1], pair[1][1]])) > CORNER_ANGLE {
            candidates.push((wide, vertex, sides.concat()));
        }
    }
    // Of corners within reach of each other, the sharpest is kept.
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut is_corner, mut corners) = (vec![false; mesh.points().len()], Vec::new());
    for (_, vertex, near) in candidates {
        let is_close = |other: u32| (point(other) - point(vertex)).norm() < CORNER_REACH;
        if !near.into_iter().any(|other| is_corner[other as usize] && is_close(other)) {
            is_corner[vertex as usize] = true;
            corners.push(Corner { vertex, sharpness: INFINITELY_SHARP });
        }
    }
    corners
}
