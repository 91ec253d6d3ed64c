//! Regular faces, over which the lifted surface is one polynomial: a bicubic B-spline patch for
//! Catmull-Clark, and a quartic box spline triangle for Loop.
//!
//! A border or an infinitely sharp crease is regular too, once the missing neighbours are made up by
//! reflection.

use std::array::from_fn;

use mwr_mesh::{Face, Halfedge, INFINITELY_SHARP};
use smallvec::{SmallVec, smallvec};

use crate::net::Net;
use crate::scheme::Split;
use crate::scheme::crease::VertexRule;
use crate::value::Value;

/// The polynomial of a regular face, in Bézier form.
pub(super) enum Patch<const N: usize> {
    /// Indexed by `u`, then `v`.
    Quad(Box<[[Value<N>; 4]; 4]>),
    /// Indexed by [`slot`].
    Triangle(Box<[Value<N>; 15]>),
}

/// The faces between the sharp edges at a corner, in turning order, if they make it regular.
pub(super) fn fan(net: &Net, corner: Halfedge) -> Option<SmallVec<[Halfedge; 6]>> {
    let (topology, full) = (&net.topology, net.masks().regular_valence);
    let vertex = topology.origin(corner);
    let turn = |h| topology.twin(topology.previous(h));
    if !net.touches_feature(vertex) {
        let all = std::iter::successors(Some(corner), |&h| turn(h)).take(full);
        return (topology.outgoing(vertex).len() == full).then(|| all.collect());
    }
    let sharpness = |h| net.edge_sharpness[topology.edge(h)];
    let mut fan: SmallVec<[Halfedge; 6]> = smallvec![corner];
    while sharpness(fan[0]) == 0.0 && fan.len() < full {
        fan.insert(0, topology.next(topology.twin(fan[0])?));
    }
    while sharpness(topology.previous(fan[fan.len() - 1])) == 0.0 && fan.len() < full {
        fan.push(turn(fan[fan.len() - 1])?);
    }
    let ends = [fan[0], topology.previous(fan[fan.len() - 1])];
    let is_regular = ends.iter().all(|&end| sharpness(end) >= INFINITELY_SHARP)
        && match fan.len() {
            // A corner must stay one at every level.
            1 => net.vertex_rule(vertex, INFINITELY_SHARP as usize) == VertexRule::Corner,
            count => {
                count == full / 2 && matches!(net.vertex_rule(vertex, 0), VertexRule::Crease(_))
            }
        };
    is_regular.then_some(fan)
}

impl<const N: usize> Patch<N> {
    /// The patch of a face whose corners all have a [`fan`].
    pub(super) fn new(net: &Net, values: &[Value<N>], face: Face) -> Self {
        let mut patch = match net.split() {
            Split::Triangles => Self::Triangle(Box::new([Value::ZERO; 15])),
            _ => Self::Quad(Box::new([[Value::ZERO; 4]; 4])),
        };
        let masks = &net.masks().patch;
        for (corner, halfedge) in net.topology.face_halfedges(face).enumerate() {
            let (center, offsets) = ring(net, values, halfedge);
            for &(steps, weights) in masks.points {
                let sum: Value<N> = offsets.iter().zip(weights).map(|(&r, &w)| r * w).sum();
                *patch.near_corner(corner, steps) = center + sum * masks.total.recip();
            }
        }
        patch
    }

    /// The Bézier point that lies some steps along the two edges of a corner.
    fn near_corner(&mut self, corner: usize, [s, t]: [usize; 2]) -> &mut Value<N> {
        match self {
            Self::Quad(points) => {
                let [i, j] = [[s, t], [3 - t, s], [3 - s, 3 - t], [t, 3 - s]][corner];
                &mut points[i][j]
            }
            Self::Triangle(points) => {
                let mut powers = [4 - s - t, s, t];
                powers.rotate_right(corner);
                &mut points[slot(powers[1], powers[2])]
            }
        }
    }

    pub(super) fn value(&self, u: f64, v: f64) -> Value<N> {
        match self {
            Self::Quad(points) => {
                let ([a, ..], [b, ..]) = (cubic(u), cubic(v));
                blend(&from_fn(|i| blend(&points[i], b)), a)
            }
            Self::Triangle(points) => reduced(points, u, v, 0)[0],
        }
    }

    /// The value and its derivatives by u, v, uu, uv and vv.
    pub(super) fn derivatives(&self, u: f64, v: f64) -> [Value<N>; 6] {
        match self {
            Self::Quad(points) => {
                let a = cubic(u);
                let rows = cubic(v).map(|b| from_fn(|i| blend(&points[i], b)));
                [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)].map(|(i, j)| blend(&rows[j], a[i]))
            }
            Self::Triangle(points) => {
                let quadratic = reduced(points, u, v, 2);
                let at = |i, j| quadratic[slot(i, j)];
                let mix = |[a, b, c]: [Value<N>; 3]| a * (1.0 - u - v) + b * u + c * v;
                let linear = |i, j| mix([at(i, j), at(i + 1, j), at(i, j + 1)]);
                let [a, b, c] = [linear(0, 0), linear(1, 0), linear(0, 1)];
                [
                    mix([a, b, c]),
                    (b - a) * 4.0,
                    (c - a) * 4.0,
                    (at(2, 0) - at(1, 0) * 2.0 + at(0, 0)) * 12.0,
                    (at(1, 1) - at(1, 0) - at(0, 1) + at(0, 0)) * 12.0,
                    (at(0, 2) - at(0, 1) * 2.0 + at(0, 0)) * 12.0,
                ]
            }
        }
    }
}

/// A regular corner's value, and the offsets of its neighbours anticlockwise from the corner's own
/// edge: six for Loop, and eight with the diagonals for Catmull-Clark.
fn ring<const N: usize>(
    net: &Net,
    values: &[Value<N>],
    corner: Halfedge,
) -> (Value<N>, [Value<N>; 8]) {
    let topology = &net.topology;
    let center = values[topology.origin(corner).index()];
    let offset = |h| values[topology.origin(h).index()] - center;
    let fan = fan(net, corner).unwrap_or_default();
    let (masks, stride) = (net.masks(), topology.face_halfedges(topology.face(corner)).len() - 2);
    let count = stride * masks.regular_valence;
    let mut r = [Value::ZERO; 8];
    for (index, &first) in fan.iter().enumerate() {
        let mut halfedge = first;
        for step in 0..=stride {
            halfedge = topology.next(halfedge);
            r[(stride * index + step) % count] = offset(halfedge);
        }
    }
    let beyond_corner = masks.patch.beyond_corner.iter().filter(|_| fan.len() == 1);
    let is_open = fan.len() < masks.regular_valence;
    for &(index, terms) in beyond_corner.chain(masks.patch.beyond_border.iter().filter(|_| is_open))
    {
        r[index] = terms.iter().map(|&(other, weight)| r[other] * weight).sum();
    }
    r[..count].rotate_left(stride * fan.iter().take_while(|&&h| h != corner).count());
    (center, r)
}

/// The position of a triangle's control with these powers of `u` and `v`.
fn slot(i: usize, j: usize) -> usize {
    (i + j) * (i + j + 1) / 2 + j
}

/// De Casteljau's algorithm on a quartic triangle, stopped at `degree`.
fn reduced<const N: usize>(
    points: &[Value<N>; 15],
    u: f64,
    v: f64,
    degree: usize,
) -> [Value<N>; 15] {
    let mut points = *points;
    for last in (degree..4).rev() {
        for row in 0..=last {
            for at in slot(row, 0)..=slot(0, row) {
                let below = at + row + 1;
                points[at] = points[at] * (1.0 - u - v) + points[below] * u + points[below + 1] * v;
            }
        }
    }
    points
}

/// The cubic Bernstein polynomials, then their first and second derivatives.
fn cubic(t: f64) -> [[f64; 4]; 3] {
    let s = 1.0 - t;
    [
        [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t],
        [-3.0 * s * s, 3.0 * s * (s - 2.0 * t), 3.0 * t * (2.0 * s - t), 3.0 * t * t],
        [6.0 * s, 6.0 * (t - 2.0 * s), 6.0 * (s - 2.0 * t), 6.0 * t],
    ]
}

#[inline]
fn blend<const N: usize>(values: &[Value<N>; 4], factors: [f64; 4]) -> Value<N> {
    values.iter().zip(factors).map(|(&value, factor)| value * factor).sum()
}
