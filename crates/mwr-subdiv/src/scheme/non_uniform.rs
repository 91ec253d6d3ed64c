//! One step of non-uniform Catmull-Clark (Sederberg, Zheng, Sewell and Sabin, 1998, "Non-uniform
//! recursive subdivision surfaces"). Faces and vertices are numbered as in [`crate::step`].
//!
//! Each edge has a knot interval, and a step puts a knot in the middle of each. On a cubic curve:
//!
//! ```text
//!       a       b       c          M  = ((b + 2c) P + (b + 2a) Q) / (2a + 2b + 2c)
//!   ─────── P ──M── Q ───────
//!       L                          P′ = P/2 + (b L + a M) / (2a + 2b)
//! ```
//!
//! Creases and borders follow that rule, and so does each row and column of a regular grid. We call
//! `b + 2a` the edge's *reach* at `P`. At any valence, the two edges that lie two places round from
//! it stand for `a`. A border or a sharp crease mirrors the intervals. With equal intervals the
//! masks are Catmull-Clark's.

use mwr_mesh::{Attribute, Edge, Face, Halfedge, INFINITELY_SHARP, Topology, Vertex};
use nalgebra::Point3;

use super::crease::VertexRule;
use crate::net::Net;
use crate::value::Value;

/// No interval is less than this part of the largest. That gives a repeated knot's surface to about
/// this accuracy, and spares the masks a case for 0/0.
const LEAST_INTERVAL: f64 = 1e-13;

/// Chord-length intervals: for each edge, the mean length of the edges across its strip of quads.
///
/// Opposite sides of a quad must agree for the surface over it to be a B-spline.
pub(crate) fn chord_lengths(topology: &Topology, points: &[Point3<f64>]) -> Vec<f64> {
    let length = |&edge: &Edge| {
        let [a, b] = topology.ends(edge).map(|end| points[end.index()]);
        (a - b).norm()
    };
    let mut intervals = vec![0.0; topology.edge_count()];
    let mut seen = Attribute::filled(topology.edge_count(), false);
    let mut is_new = |edge: Edge| !std::mem::replace(&mut seen[edge], true);
    for first in topology.edges() {
        let (mut strip, mut done) = (Vec::from_iter(is_new(first).then_some(first)), 0);
        while let Some(&edge) = strip.get(done) {
            let sides = topology.edge_halfedges(edge);
            let quads = sides.filter(|&h| topology.face_halfedges(topology.face(h)).len() == 4);
            let opposite = quads.map(|h| topology.edge(topology.next(topology.next(h))));
            strip.extend(opposite.filter(|&edge| is_new(edge)));
            done += 1;
        }
        let sum: f64 = strip.iter().map(length).sum();
        strip.iter().for_each(|edge| intervals[edge.index()] = sum / done as f64);
    }
    intervals
}

/// The intervals as a net holds them. Only their ratios matter, so the largest becomes 1.
pub(crate) fn normalized(intervals: &[f64]) -> Attribute<Edge, f64> {
    let largest = intervals.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    intervals.iter().map(|interval| (interval / largest).max(LEAST_INTERVAL)).collect()
}

/// The intervals after a step, whose connectivity is `refined`, each doubled.
///
/// The halves of an edge keep its interval. An edge from there into a face takes the mean of the
/// two sides that it runs between.
pub(crate) fn refined_intervals(net: &Net, refined: &Topology) -> Attribute<Edge, f64> {
    let topology = &net.topology;
    let interval = |h| net.knot_intervals[topology.edge(h)];
    let child = |edge| {
        let side = refined.halfedge(edge).index();
        let corner = Halfedge::new(side / 4);
        let parent = if side % 4 < 2 { corner } else { topology.previous(corner) };
        if matches!(side % 4, 0 | 3) { interval(parent) } else { flanks(net, parent) / 2.0 }
    };
    refined.edges().map(child).collect()
}

/// Writes the new values, of which there are [`crate::step::vertex_count`].
pub(crate) fn refine<const N: usize>(net: &Net, old: &[Value<N>], new: &mut [Value<N>]) {
    let topology = &net.topology;
    let (vertices, rest) = new.split_at_mut(topology.vertex_count());
    let (edges, faces) = rest.split_at_mut(topology.edge_count());
    let step = Step { net, old, reaches: reaches(net) };
    faces.iter_mut().zip(topology.faces()).for_each(|(new, face)| *new = step.face_point(face));
    edges.iter_mut().zip(topology.edges()).for_each(|(new, e)| *new = step.edge_point(e, faces));
    for (new, vertex) in vertices.iter_mut().zip(topology.vertices()) {
        *new = net.transition(vertex, 0).blend(&|rule| match rule {
            VertexRule::Smooth => step.smooth_vertex(vertex, faces),
            VertexRule::Crease(edges) => step.crease_vertex(vertex, edges),
            VertexRule::Corner => old[vertex.index()],
        });
    }
}

/// The reach, at a corner of a face, of the side that leaves it and of the side that arrives.
#[derive(Clone, Copy, Default)]
struct Reach {
    leaving: f64,
    arriving: f64,
}

fn reaches(net: &Net) -> Attribute<Halfedge, Reach> {
    let topology = &net.topology;
    let mut reaches = Attribute::filled(topology.halfedge_count(), Reach::default());
    for vertex in topology.vertices() {
        let is_cut = |edge| !net.is_smooth(vertex) && net.edge_sharpness[edge] >= INFINITELY_SHARP;
        for fan in topology.fans(vertex, is_cut) {
            let k = fan.len();
            let is_open = topology.twin(fan[0]).is_none() || is_cut(topology.edge(fan[0]));
            let period = if is_open { 2 * k } else { k };
            let interval = |j: usize| {
                let mirrored = if j % period > k { period - j % period } else { j % period };
                let side = fan.get(mirrored).copied().unwrap_or(topology.previous(fan[k - 1]));
                net.knot_intervals[topology.edge(side)]
            };
            let reach = |j| interval(j) + interval(j + 2) + interval(j + 2 * period - 2);
            for (j, &corner) in fan.iter().enumerate() {
                reaches[corner] = Reach { leaving: reach(j), arriving: reach(j + 1) };
            }
        }
    }
    reaches
}

/// The sum of the intervals of the sides before and after one in its face.
fn flanks(net: &Net, side: Halfedge) -> f64 {
    let topology = &net.topology;
    let interval = |h| net.knot_intervals[topology.edge(h)];
    interval(topology.previous(side)) + interval(topology.next(side))
}

struct Step<'a, const N: usize> {
    net: &'a Net,
    old: &'a [Value<N>],
    reaches: Attribute<Halfedge, Reach>,
}

impl<const N: usize> Step<'_, N> {
    /// Each corner weighs the product of the reaches on the far sides of the face.
    ///
    /// ```text
    ///       c     d
    ///     ──┼─────┼── b
    ///       │  ●  │         P takes (a + b)(c + d)
    ///     ──P─────┼── a
    /// ```
    fn face_point(&self, face: Face) -> Value<N> {
        let (topology, reach) = (&self.net.topology, &self.reaches);
        mean(topology.face_halfedges(face).map(|corner| {
            let (after, before) = (topology.next(corner), topology.previous(corner));
            let along = reach[after].arriving + reach[topology.previous(before)].leaving;
            let across = reach[before].leaving + reach[topology.next(after)].arriving;
            (self.old[topology.origin(corner).index()], along * across)
        }))
    }

    /// Half `M`, and half the face points, each by the width of the other face.
    fn edge_point(&self, edge: Edge, faces: &[Value<N>]) -> Value<N> {
        let (net, topology) = (self.net, &self.net.topology);
        let smooth = || {
            let first = topology.halfedge(edge);
            let wing = |h| (faces[topology.face(h).index()], flanks(net, topology.radial(h)));
            let wings = mean([first, topology.radial(first)].map(wing));
            net.edge_mask(edge).apply(self.middle(edge, false), wings) * 2.0
        };
        match net.edge_weight(edge) {
            0.0 => smooth(),
            1.0 => self.middle(edge, true),
            weight => smooth().lerp(self.middle(edge, true), weight),
        }
    }

    /// `(n − 3)/n` of the vertex, and `3/n` of a mean of its `M` and its face points.
    ///
    /// ```text
    ///        │b   F         M takes (b + d)c
    ///   ──c──P──a──M──      F takes cd
    ///        │d
    /// ```
    fn smooth_vertex(&self, vertex: Vertex, faces: &[Value<N>]) -> Value<N> {
        let topology = &self.net.topology;
        let fan = topology.fans(vertex, |_| false).concat();
        let n = fan.len();
        let terms = fan.iter().enumerate().flat_map(|(j, &corner)| {
            let interval = |k: usize| self.net.knot_intervals[topology.edge(fan[(j + k) % n])];
            let [second_before, before, after, second_after] =
                [2 * n - 2, n - 1, 1, 2].map(interval);
            let beyond = (second_before + second_after) / 2.0;
            [
                (self.middle(topology.edge(corner), false), (before + after) * beyond),
                (faces[topology.face(corner).index()], before * second_after),
            ]
        });
        self.old[vertex.index()].lerp(mean(terms), 3.0 / n as f64)
    }

    fn crease_vertex(&self, vertex: Vertex, [a, b]: [Edge; 2]) -> Value<N> {
        let term =
            |[edge, other]: [Edge; 2]| (self.middle(edge, true), self.net.knot_intervals[other]);
        self.old[vertex.index()].lerp(mean([[a, b], [b, a]].map(term)), 0.5)
    }

    /// The point `M` of an edge. On a crease, the reaches follow that crease alone.
    fn middle(&self, edge: Edge, on_crease: bool) -> Value<N> {
        let (net, topology) = (self.net, &self.net.topology);
        let (side, [a, b]) = (topology.halfedge(edge), topology.ends(edge));
        let own = net.knot_intervals[edge];
        let reach = |end, in_fan| match on_crease.then(|| net.vertex_rule(end, 0)) {
            Some(VertexRule::Crease([first, second])) => {
                own + 2.0 * net.knot_intervals[if first == edge { second } else { first }]
            }
            Some(VertexRule::Corner) => 3.0 * own,
            Some(VertexRule::Smooth) | None => in_fan,
        };
        mean([
            (self.old[a.index()], reach(b, self.reaches[topology.next(side)].arriving)),
            (self.old[b.index()], reach(a, self.reaches[side].leaving)),
        ])
    }
}

fn mean<const N: usize>(terms: impl IntoIterator<Item = (Value<N>, f64)>) -> Value<N> {
    let add = |(sum, total), (value, weight)| (sum + value * weight, total + weight);
    let (sum, total): (Value<N>, f64) = terms.into_iter().fold((Value::ZERO, 0.0), add);
    sum * total.recip()
}
