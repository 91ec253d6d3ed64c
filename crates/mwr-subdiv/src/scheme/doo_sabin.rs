//! One step of Doo-Sabin (Doo and Sabin, 1978, "Behaviour of recursive division surfaces near
//! extraordinary points").
//!
//! In a face of `n` corners, the new point at corner `i` takes `(3 + 2 cos(2π(i − j)/n))/4n` of each
//! corner `j`, and another 1/4 of its own. For a quad, and on a border:
//!
//! ```text
//!  3/16 ───── 1/16
//!   │          │
//!   │  ●       │            3/4 ──●────── 1/4
//!  9/16 ───── 3/16
//! ```
//!
//! The new vertices are one for each corner, then two on each edge that has no twin, then the
//! vertices that stay in place. Those edges are cut by Chaikin's rule, so a border tends to the
//! quadratic B-spline of the cage's border, and sheets that meet at an edge stay joined.

use std::f64::consts::TAU;
use std::ops::Range;

use mwr_mesh::{Attribute, Edge, Halfedge, Polygons, Vertex};

use crate::Error;
use crate::finish::Finish;
use crate::net::Net;
use crate::value::Value;
use crate::work::{fill_pair, pieces, reserved};

/// The new faces: one for each face, edge and fan of the net.
pub(crate) fn faces(net: &Net) -> Result<Polygons, Error> {
    let topology = &net.topology;
    // Enough for a closed net, in which each new vertex has four faces.
    let face_count = topology.face_count() + topology.edge_count() + topology.vertex_count();
    let (mut indices, mut sizes) = (reserved(4 * vertex_count(net))?, reserved(face_count)?);
    let mut add = |face: &[u32]| {
        indices.extend_from_slice(face);
        sizes.push(face.len() as u32);
    };

    let mut count = topology.halfedge_count() as u32;
    let mut first_cut = Attribute::filled(topology.edge_count(), 0);
    for edge in cut_edges(net) {
        first_cut[edge] = count;
        count += 2;
    }
    let corner = |h: Halfedge| h.index() as u32;
    let cut = |h: Halfedge, end: Vertex| {
        let edge = topology.edge(h);
        first_cut[edge] + u32::from(topology.ends(edge)[1] == end)
    };

    for face in topology.faces() {
        let corners = topology.polygons().corners(face.index());
        add(&Vec::from_iter(corners.map(|corner| corner as u32)));
    }
    for h in topology.halfedges() {
        let [from, to] = match topology.twin(h) {
            Some(twin) if twin < h => continue,
            Some(twin) => [corner(topology.next(twin)), corner(twin)],
            None => [cut(h, topology.origin(h)), cut(h, topology.target(h))],
        };
        add(&[from, to, corner(topology.next(h)), corner(h)]);
    }
    for vertex in topology.vertices() {
        let kept = is_kept(net, vertex).then_some(count);
        count += u32::from(kept.is_some());
        for fan in topology.fans(vertex, |_| false) {
            let (first, last) = (fan[0], topology.previous(fan[fan.len() - 1]));
            let open = topology.twin(first).is_none();
            let mut rim = Vec::from_iter(open.then(|| cut(first, vertex)));
            rim.extend(fan.iter().map(|&h| corner(h)));
            rim.extend(open.then(|| cut(last, vertex)));
            match kept {
                Some(kept) if open && fan.len() == 1 => add(&[kept, rim[0], rim[1], rim[2]]),
                Some(kept) => {
                    rim.extend((!open).then_some(corner(first)));
                    rim.windows(2).for_each(|pair| add(&[kept, pair[0], pair[1]]));
                }
                // A fan can begin and end on the same edge.
                None if open && rim.first() == rim.last() => add(&rim[1..]),
                None if rim.len() >= 3 => add(&rim),
                None => {}
            }
        }
    }
    Ok(Polygons::from_sizes(count as usize, indices, &sizes)?)
}

/// The old corner that each new vertex lies nearest to.
pub(crate) fn sources(net: &Net) -> impl Iterator<Item = Halfedge> {
    let topology = &net.topology;
    let cuts =
        cut_edges(net).map(|edge| topology.halfedge(edge)).flat_map(|h| [h, topology.next(h)]);
    let kept = kept_vertices(net).map(|vertex| topology.outgoing(vertex)[0]);
    topology.halfedges().chain(cuts).chain(kept)
}

pub(crate) fn vertex_count(net: &Net) -> usize {
    net.topology.halfedge_count() + 2 * cut_edges(net).count() + kept_vertices(net).count()
}

/// Finishes the new values, of which there are [`vertex_count`], a few at a time.
pub(crate) fn refine<const N: usize, F: Finish<N>>(
    net: &Net,
    old: &[Value<N>],
    finish: &F,
    results: &mut [F::Item],
) {
    const FACES: usize = 64;
    let polygons = net.topology.polygons();
    let (at_corners, rest) = results.split_at_mut(polygons.indices().len());
    let starts = |face| [polygons.corners(face).start, 0];
    fill_pair::<_, ()>(0..polygons.len(), FACES, (at_corners, &mut []), &starts, &|faces,
                                                                                   (
        mut results,
        _,
    )| {
        let mut values = Vec::new();
        for faces in pieces(faces, FACES) {
            corner_points(polygons, faces, old, &mut values);
            let own;
            (own, results) = results.split_at_mut(values.len());
            finish.finish_all(&values, own);
        }
    });
    finish.finish_all(&border_points(net, old), rest);
}

fn corner_points<const N: usize>(
    polygons: &Polygons,
    faces: Range<usize>,
    old: &[Value<N>],
    new: &mut Vec<Value<N>>,
) {
    new.clear();
    let mut turns: Vec<(f64, f64)> = Vec::new();
    for face in faces.map(|face| polygons.face(face)) {
        let n = face.len() as f64;
        if turns.len() != face.len() {
            turns = (0..face.len()).map(|k| (TAU * k as f64 / n).sin_cos()).collect();
        }
        // Expanding the cosine makes the mask three sums for the whole face.
        let values = || face.iter().map(|&vertex| old[vertex as usize]).zip(&turns);
        let sum: Value<N> = values().map(|(value, _)| value).sum();
        let sines: Value<N> = values().map(|(value, (sin, _))| value * *sin).sum();
        let cosines: Value<N> = values().map(|(value, (_, cos))| value * *cos).sum();
        new.extend(values().map(|(own, &(sin, cos))| {
            own * 0.25 + (sum * 3.0 + (sines * sin + cosines * cos) * 2.0) * (0.25 / n)
        }));
    }
}

fn border_points<const N: usize>(net: &Net, old: &[Value<N>]) -> Vec<Value<N>> {
    let cuts = cut_edges(net).flat_map(|edge| {
        let [a, b] = net.topology.ends(edge).map(|end| old[end.index()]);
        [a.lerp(b, 0.25), a.lerp(b, 0.75)]
    });
    cuts.chain(kept_vertices(net).map(|vertex| old[vertex.index()])).collect()
}

fn cut_edges(net: &Net) -> impl Iterator<Item = Edge> {
    net.topology.edges().filter(|&edge| net.edge_sharpness[edge] > 0.0)
}

fn kept_vertices(net: &Net) -> impl Iterator<Item = Vertex> {
    net.topology.vertices().filter(|&vertex| is_kept(net, vertex))
}

fn is_kept(net: &Net, vertex: Vertex) -> bool {
    net.vertex_sharpness[vertex] > 0.0 && !net.topology.outgoing(vertex).is_empty()
}
