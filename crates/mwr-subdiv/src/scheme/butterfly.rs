//! One step of the modified butterfly scheme (Zorin, Schröder and Sweldens, 1996, "Interpolating
//! subdivision for meshes with arbitrary topology").
//!
//! Old vertices stay. An edge between two vertices of valence 6 takes the butterfly, and one on a
//! border the four-point rule:
//!
//! ```text
//!  −1/16 ── 1/8 ── −1/16
//!      ╲   ╱   ╲   ╱
//!       1/2 ─●─ 1/2          −1/16 ─── 9/16 ─●─ 9/16 ─── −1/16
//!      ╱   ╲   ╱   ╲
//!  −1/16 ── 1/8 ── −1/16
//! ```
//!
//! An extraordinary end decides alone, by [`one_sided`]. An inner edge with one end on a border
//! takes the other end's rule, and with both its midpoint. Faces and vertices are numbered as in
//! [`crate::step`].

use std::f64::consts::TAU;

use mwr_mesh::{Attribute, Edge, Halfedge, Vertex};

use super::crease::VertexRule;
use crate::net::Net;
use crate::value::Value;

/// Writes the new values: the old ones, then one for each edge.
pub(crate) fn refine<const N: usize>(net: &Net, old: &[Value<N>], new: &mut [Value<N>]) {
    let topology = &net.topology;
    let at = |vertex: Vertex| old[vertex.index()];
    let is_inner = |vertex| !net.touches_feature(vertex);
    let is_regular = |vertex| is_inner(vertex) && topology.outgoing(vertex).len() == 6;

    // An extraordinary end decides alone, and two of them share the decision.
    let mut proposals = Attribute::filled(topology.edge_count(), (Value::ZERO, 0.0));
    for vertex in topology.vertices().filter(|&vertex| is_inner(vertex)) {
        let decides = |h: Halfedge| !is_regular(vertex) || !is_inner(topology.target(h));
        if !topology.outgoing(vertex).iter().any(|&h| decides(h)) {
            continue;
        }
        for fan in topology.fans(vertex, |_| false) {
            let ring = Vec::from_iter(fan.iter().map(|&h| at(topology.target(h))));
            for (&h, point) in fan.iter().zip(one_sided(at(vertex), &ring)) {
                if decides(h) {
                    let (sum, count) = &mut proposals[topology.edge(h)];
                    *sum += point;
                    *count += 1.0;
                }
            }
        }
    }

    let beyond = |edge: Edge, end: Vertex| match net.vertex_rule(end, 0) {
        VertexRule::Crease([a, b]) => at(topology.other_end(if a == edge { b } else { a }, end)),
        _ => at(end) * 2.0 - at(topology.other_end(edge, end)),
    };
    let opposite = |h: Halfedge| at(topology.target(topology.next(h)));
    let half_butterfly = |h: Halfedge| {
        let wings = [topology.next(h), topology.previous(h)].map(|h| opposite(topology.radial(h)));
        opposite(h) * 0.125 - (wings[0] + wings[1]) * 0.0625
    };
    let edge_point = |edge: Edge| {
        let ([a, b], (sum, count)) = (topology.ends(edge), proposals[edge]);
        let middle = (at(a) + at(b)) * 0.5;
        if net.edge_sharpness[edge] > 0.0 {
            middle * 1.125 - (beyond(edge, a) + beyond(edge, b)) * 0.0625
        } else if count > 0.0 {
            sum * (1.0 / count)
        } else if is_regular(a) && is_regular(b) {
            middle + topology.edge_halfedges(edge).map(half_butterfly).sum()
        } else {
            middle
        }
    };
    let points = old.iter().copied().chain(topology.edges().map(edge_point));
    new.iter_mut().zip(points).for_each(|(new, point)| *new = point);
}

/// The new point on each edge of a vertex, from that vertex and its ring alone.
///
/// The vertex takes 3/4, and the mask gives each neighbour's weight, from the edge's own onwards.
fn one_sided<const N: usize>(center: Value<N>, ring: &[Value<N>]) -> Vec<Value<N>> {
    let k = ring.len();
    let masked = |mask: &[f64]| {
        let point = |i| (0..k).map(|j| ring[(i + j) % k] * mask[j]).sum::<Value<N>>();
        (0..k).map(|i| center * 0.75 + point(i)).collect()
    };
    match k {
        2 => masked(&[0.5, -0.25]),
        3 => masked(&[5.0 / 12.0, -1.0 / 12.0, -1.0 / 12.0]),
        4 => masked(&[0.375, 0.0, -0.125, 0.0]),
        _ => {
            // The mask is (1/4 + cos θ + cos(2θ)/2)/k: five sums serve every edge.
            let waves = |j: usize| {
                let angle = TAU * j as f64 / k as f64;
                [1.0, angle.cos(), angle.sin(), (2.0 * angle).cos(), (2.0 * angle).sin()]
            };
            let mut sums = [Value::ZERO; 5];
            for (j, &value) in ring.iter().enumerate() {
                sums.iter_mut().zip(waves(j)).for_each(|(sum, wave)| *sum += value * wave);
            }
            let gains = [0.25, 1.0, 1.0, 0.5, 0.5].map(|gain| gain / k as f64);
            let point = |waves: [f64; 5]| (0..5).map(|m| sums[m] * (gains[m] * waves[m])).sum();
            (0..k).map(|i| center * 0.75 + point(waves(i))).collect()
        }
    }
}
