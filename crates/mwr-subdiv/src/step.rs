//! One plain step of Catmull-Clark or Loop, on any net. [`crate::grid`] is the fast version.
//!
//! The new vertices are the old ones, then one for each edge, then, if faces split into quads, one
//! for each face.

use mwr_mesh::{Edge, Face, Halfedge, Polygons, Vertex};

use crate::Error;
use crate::net::{Features, Net};
use crate::scheme::{Split, catmull_clark, crease, non_uniform};
use crate::value::Value;

pub(crate) fn vertex_count(net: &Net) -> usize {
    let topology = &net.topology;
    let centers = if net.split() == Split::Quads { topology.face_count() } else { 0 };
    topology.vertex_count() + topology.edge_count() + centers
}

/// The new faces: one for each corner, which starts at that corner, and for a triangle split into
/// triangles, then the middle one.
pub(crate) fn faces(net: &Net) -> Result<Polygons, Error> {
    let topology = &net.topology;
    let middle = |h| (topology.vertex_count() + topology.edge(h).index()) as u32;
    let center = |f: Face| (topology.vertex_count() + topology.edge_count() + f.index()) as u32;
    let makes_quads = net.split() == Split::Quads;
    let mut indices = Vec::with_capacity(4 * topology.halfedge_count());
    for face in topology.faces() {
        for h in topology.face_halfedges(face) {
            indices.extend([topology.origin(h).index() as u32, middle(h)]);
            indices.extend(makes_quads.then(|| center(face)));
            indices.push(middle(topology.previous(h)));
        }
        if !makes_quads {
            indices.extend(topology.face_halfedges(face).map(middle));
        }
    }
    Ok(Polygons::uniform(vertex_count(net), indices, if makes_quads { 4 } else { 3 })?)
}

/// The old face that each new one lies in.
pub(crate) fn parents(net: &Net) -> Vec<u32> {
    let middle = usize::from(net.split() == Split::Triangles);
    let faces = (0..).zip(net.topology.polygons().iter());
    faces.flat_map(|(index, face)| std::iter::repeat_n(index, face.len() + middle)).collect()
}

pub(crate) fn features(net: &Net) -> Features {
    net.features_after(1, |edge| {
        let [a, b] = net.topology.ends(edge).map(Vertex::index);
        [a, net.topology.vertex_count() + edge.index(), b].map(|vertex| vertex as u32)
    })
}

pub(crate) fn refined_net(net: &Net) -> Result<Net, Error> {
    let mut refined = Net::new(&faces(net)?, &features(net), net.rules)?;
    if !net.knot_intervals.as_slice().is_empty() {
        refined.knot_intervals = non_uniform::refined_intervals(net, &refined.topology);
    }
    Ok(refined)
}

/// The new value in each face, or none if faces split into triangles.
pub(crate) fn face_points<const N: usize>(net: &Net, old: &[Value<N>]) -> Vec<Value<N>> {
    match net.split() {
        Split::Quads => catmull_clark::face_points(&net.topology, old),
        Split::Triangles | Split::Dual => Vec::new(),
    }
}

/// Writes the new values, of which there are [`vertex_count`].
pub(crate) fn refine<const N: usize>(net: &Net, old: &[Value<N>], new: &mut [Value<N>]) {
    let (topology, masks) = (&net.topology, net.masks());
    let (new, face_points) = new.split_at_mut(topology.vertex_count() + topology.edge_count());
    for (point, face) in face_points.iter_mut().zip(topology.polygons().iter()) {
        *point = catmull_clark::face_point(face, old);
    }
    let at = |vertex: Vertex| old[vertex.index()];
    let face_point = |h: Halfedge| face_points.get(topology.face(h).index()).copied();
    let wing = |h| face_point(h).unwrap_or_else(|| at(topology.target(topology.next(h))));

    let edge_point = |edge: Edge| {
        let [a, b] = topology.ends(edge).map(at);
        let (sharp, weight) = (crease::edge_point([a, b]), net.edge_weight(edge));
        if weight == 1.0 {
            return sharp;
        }
        let wings = topology.edge_halfedges(edge).map(wing).sum();
        net.edge_mask(edge).apply(a + b, wings).lerp(sharp, weight)
    };

    let vertex_point = |vertex: Vertex| {
        let smooth = || {
            let outgoing = topology.outgoing(vertex);
            let mask = (masks.vertex)(outgoing.len());
            let neighbors: Value<N> = outgoing.iter().map(|&h| at(topology.target(h))).sum();
            let faces: Value<N> = outgoing.iter().filter_map(|&h| face_point(h)).sum();
            at(vertex) * mask.center + neighbors * mask.neighbor + faces * mask.face
        };
        let along = |edge| at(topology.other_end(edge, vertex));
        net.transition(vertex, 0).vertex_point(at(vertex), &along, &smooth)
    };

    let points = topology.vertices().map(vertex_point).chain(topology.edges().map(edge_point));
    points.enumerate().for_each(|(index, point)| new[index] = point);
}
