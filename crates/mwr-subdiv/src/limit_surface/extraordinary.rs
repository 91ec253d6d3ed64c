//! The limit surface at an extraordinary vertex itself, which no regular patch reaches.

use std::f64::consts::{PI, TAU};

use mwr_mesh::{INFINITELY_SHARP, Vertex};
use nalgebra::Vector3;

use super::unit_cross;
use crate::lift::Frame;
use crate::net::Net;
use crate::ring::Ring;
use crate::scheme::crease::VertexRule;
use crate::step::face_points;
use crate::value::Value;

/// An extraordinary vertex, as one of its faces sees it.
#[derive(Clone, Copy)]
pub(super) struct Extraordinary<const N: usize> {
    pub(super) value: Value<N>,
    /// Along the face's two edges.
    pub(super) tangents: [Value<N>; 2],
    pub(super) normal: Option<Vector3<f64>>,
}

/// A vertex with no finite sharpness as each of its faces sees it, in the order of its outgoing half-edges.
/// `values` are offsets from `base`.
pub(super) fn corners<const N: usize>(
    net: &Net,
    vertex: Vertex,
    values: &[Value<N>],
    base: Value<N>,
    frame: &Frame,
) -> Vec<Extraordinary<N>> {
    let (topology, centers) = (&net.topology, face_points(net, values));
    let ring = Ring::new(net, vertex, values, &centers);
    let value = Ring::new(net, vertex, values, &centers).limit();
    let point = frame.project(&(base + value));
    let projected = |pair: [Value<N>; 2]| {
        let [a, b] = pair.map(|d| frame.project_derivative(&(base + value), &point?, &d));
        a.zip(b)
    };

    let outgoing = topology.outgoing(vertex);
    let is_crease = matches!(net.vertex_rule(vertex, 0), VertexRule::Crease(_));
    let mut corners =
        vec![Extraordinary { value, tangents: [Value::ZERO; 2], normal: None }; outgoing.len()];
    for fan in topology.fans(vertex, |edge| net.edge_sharpness[edge] >= INFINITELY_SHARP) {
        let (count, waves) = (fan.len() as f64, ring.tangents(&fan));
        let spans = waves.map_or_else(|| fan.iter().map(|&h| ring.sides(h)).collect(), |w| vec![w]);
        let spans = Vec::from_iter(spans.into_iter().filter_map(projected));
        let normal = match spans[..] {
            [(a, b)] => unit_cross(a, b),
            _ => spans.iter().map(|(a, b)| a.cross(b)).sum::<Vector3<f64>>().try_normalize(0.0),
        };
        for (index, &halfedge) in fan.iter().enumerate() {
            let [first, second] = ring.sides(halfedge);
            let tangents = match waves {
                Some([along, across]) => [index, index + 1].map(|edge| {
                    let (turn, scale) = if is_crease { (PI, 0.5) } else { (TAU, 1.0 / count) };
                    let (sin, cos) = (turn * edge as f64 / count).sin_cos();
                    along * (cos * scale) + across * (sin / count)
                }),
                None if is_crease => [(first - second) * 0.5, (second - first) * 0.5],
                None => [first, second],
            };
            let slot = outgoing.partition_point(|&other| other < halfedge);
            corners[slot] = Extraordinary { value, tangents, normal };
        }
    }
    corners
}
