//! A vertex with its neighbours, to which a scheme's limit and tangent masks apply.

use std::f64::consts::{PI, TAU};

use mwr_mesh::{Edge, Halfedge, TriangleRule, Vertex};
use smallvec::SmallVec;

use crate::net::Net;
use crate::scheme::crease::{self, Transition, VertexRule, decayed, is_semi_sharp};
use crate::scheme::masks::RingMask;
use crate::value::Value;

/// A dart, the end of a single sharp edge, has no simple mask. This many steps reach its limit to
/// rounding.
const DART_STEPS: usize = 100;

/// A vertex's neighbourhood, refined until each further step is the same.
pub(crate) struct Ring<'a, const N: usize> {
    net: &'a Net,
    vertex: Vertex,
    level: usize,
    center: Value<N>,
    /// Each edge, in the order of the edges, with the offset of its far end from the centre.
    spokes: SmallVec<[(Edge, Value<N>); 6]>,
    /// For quads, the offset of the corner across each face, in the order of `outgoing`.
    diagonals: SmallVec<[Value<N>; 4]>,
    /// For each spoke, unless nothing at the vertex is sharp.
    sharpness: Vec<Sharpness>,
}

/// The sharpness of a spoke, and of its near and far halves.
#[derive(Clone, Copy, Default)]
struct Sharpness {
    whole: f64,
    halves: [f64; 2],
}

impl<'a, const N: usize> Ring<'a, N> {
    /// `face_points` are the net's [`crate::step::face_points`].
    pub(crate) fn new(
        net: &'a Net,
        vertex: Vertex,
        values: &[Value<N>],
        face_points: &[Value<N>],
    ) -> Self {
        let topology = &net.topology;
        let center = values[vertex.index()];
        let spoke = |edge| (edge, values[topology.other_end(edge, vertex).index()] - center);
        let mut spokes: SmallVec<_> = topology.vertex_edges(vertex).map(spoke).collect();
        spokes.sort_unstable_by_key(|&(edge, _)| edge);
        let (diagonals, sharpness) = Default::default();
        let mut ring = Self { net, vertex, level: 0, center, spokes, diagonals, sharpness };
        if !face_points.is_empty() {
            // Any face acts on the ring as the quad with the same centroid does.
            let diagonal = |&h| {
                let [a, b] = ring.sides(h);
                (face_points[topology.face(h).index()] - center) * 4.0 - a - b
            };
            ring.diagonals = topology.outgoing(vertex).iter().map(diagonal).collect();
        }
        if net.touches_feature(vertex) {
            ring.sharpness.extend(ring.spokes.iter().map(|&(edge, _)| Sharpness {
                whole: net.edge_sharpness[edge],
                halves: net.half_sharpness_from(edge, vertex, 0),
            }));
        }
        let is_triangle = |face| topology.face_halfedges(face).len() == 3;
        if net.rules.triangle_rule == TriangleRule::Smooth
            && topology.vertex_faces(vertex).any(is_triangle)
        {
            ring.refine();
        }
        while ring.is_decaying() {
            ring.refine();
        }
        ring
    }

    /// The vertex's limit.
    pub(crate) fn limit(mut self) -> Value<N> {
        match self.rule() {
            VertexRule::Corner => return self.center,
            VertexRule::Crease(edges) => {
                let neighbors = edges.map(|edge| self.spoke(edge));
                return self.center + crease::apply(crease::LIMIT, Value::ZERO, neighbors);
            }
            VertexRule::Smooth if self.is_dart() => (0..DART_STEPS).for_each(|_| self.refine()),
            VertexRule::Smooth => {}
        }
        self.center + self.offset((self.net.masks().limit)(self.spokes.len()))
    }

    /// Two derivatives of the limit surface whose cross product is the normal of a fan between
    /// infinitely sharp edges. A corner or a dart has no such pair in general.
    pub(crate) fn tangents(&self, fan: &[Halfedge]) -> Option<[Value<N>; 2]> {
        let k = fan.len();
        match self.rule() {
            VertexRule::Smooth if k >= 3 && !self.is_dart() => {
                let angle = TAU / k as f64;
                Some([self.wave(fan, angle, f64::cos), self.wave(fan, angle, f64::sin)])
            }
            VertexRule::Crease(_) if k >= 2 => {
                let (first, last) = (self.sides(fan[0])[0], self.sides(fan[k - 1])[1]);
                let angle = PI / k as f64;
                let ends = (first + last) * (self.net.masks().tangent_crease)(angle);
                Some([first - last, self.wave(fan, angle, f64::sin) + ends])
            }
            _ => None,
        }
    }

    /// The offsets along the two edges of a face at the vertex, in anticlockwise order.
    pub(crate) fn sides(&self, halfedge: Halfedge) -> [Value<N>; 2] {
        self.side_slots(halfedge).map(|slot| self.spokes[slot].1)
    }

    /// The neighbours summed with a wave that advances by `angle` from each edge to the next.
    fn wave(&self, fan: &[Halfedge], angle: f64, wave: fn(f64) -> f64) -> Value<N> {
        let outgoing = self.net.topology.outgoing(self.vertex);
        let amplitude = (self.net.masks().tangent_diagonal)(angle);
        let term = |(j, &h): (usize, &Halfedge)| {
            let spoke = self.sides(h)[0] * wave(j as f64 * angle);
            let diagonal = self.diagonals.get(outgoing.partition_point(|&other| other < h));
            diagonal.map_or(spoke, |&d| spoke + d * (amplitude * wave((j as f64 + 0.5) * angle)))
        };
        fan.iter().enumerate().map(term).sum()
    }

    /// One step, in which the centre's offset is zero.
    fn refine(&mut self) {
        let (net, n) = (self.net, self.spokes.len());
        let smooth = || self.offset((net.masks().vertex)(n).on_ring(n));
        let edges = self.sharp_spokes().map(|(edge, s)| (edge, [s.whole, s.halves[0]]));
        let transition = Transition::new(self.vertex_sharpness(), edges);
        let shift = transition.vertex_point(Value::ZERO, &|edge| self.spoke(edge), &smooth);

        let mut wings = vec![Value::ZERO; n];
        for (index, &halfedge) in net.topology.outgoing(self.vertex).iter().enumerate() {
            let ([i, j], [a, b]) = (self.side_slots(halfedge), self.sides(halfedge));
            let [beside_first, beside_second] = match self.diagonals.get_mut(index) {
                Some(diagonal) => {
                    let face_point = (a + b + *diagonal) * 0.25;
                    *diagonal = face_point - shift;
                    [face_point; 2]
                }
                None => [b, a],
            };
            wings[i] += beside_first;
            wings[j] += beside_second;
        }
        for (slot, ((edge, spoke), wings)) in self.spokes.iter_mut().zip(wings).enumerate() {
            let Sharpness { whole, halves } = self.sharpness.get(slot).copied().unwrap_or_default();
            let mask = if self.level == 0 { net.edge_mask(*edge) } else { net.masks().edge };
            let sharp = crease::edge_point([Value::ZERO, *spoke]);
            let weight = crease::edge_weight(whole, halves);
            *spoke = mask.apply(*spoke, wings).lerp(sharp, weight) - shift;
        }
        self.center += shift;
        self.level += 1;
        self.decay();
    }

    /// Each spoke becomes its near half, whose far end meets only the other half.
    fn decay(&mut self) {
        let at_center = crease::chaikin(self.sharpness.clone().into_iter().map(|s| s.halves[0]));
        for sharpness in &mut self.sharpness {
            let whole = sharpness.halves[0];
            let halves = match self.net.decays_uniformly() {
                true => [decayed(whole, 1); 2],
                false => [at_center(whole), crease::chaikin(sharpness.halves.into_iter())(whole)],
            };
            *sharpness = Sharpness { whole, halves };
        }
    }

    /// What a mask adds to the centre.
    fn offset(&self, mask: RingMask) -> Value<N> {
        let neighbors: Value<N> = self.spokes.iter().map(|&(_, spoke)| spoke).sum();
        neighbors * mask.neighbor + self.diagonals.iter().copied().sum::<Value<N>>() * mask.diagonal
    }

    fn sharp_spokes(&self) -> impl Iterator<Item = (Edge, &Sharpness)> + Clone {
        self.spokes.iter().map(|&(edge, _)| edge).zip(&self.sharpness)
    }

    fn vertex_sharpness(&self) -> f64 {
        decayed(self.net.vertex_sharpness[self.vertex], self.level)
    }

    fn is_decaying(&self) -> bool {
        let mut edges = self.sharpness.iter().map(|sharpness| sharpness.whole);
        is_semi_sharp(self.vertex_sharpness()) || edges.any(is_semi_sharp)
    }

    fn is_dart(&self) -> bool {
        self.sharpness.iter().any(|sharpness| sharpness.whole > 0.0)
    }

    fn rule(&self) -> VertexRule {
        let edges = self.sharp_spokes().map(|(edge, sharpness)| (edge, sharpness.whole));
        VertexRule::new(self.vertex_sharpness(), edges)
    }

    fn spoke(&self, edge: Edge) -> Value<N> {
        self.spokes[self.slot(edge)].1
    }

    fn side_slots(&self, halfedge: Halfedge) -> [usize; 2] {
        let topology = &self.net.topology;
        [halfedge, topology.previous(halfedge)].map(|side| self.slot(topology.edge(side)))
    }

    fn slot(&self, edge: Edge) -> usize {
        self.spokes.partition_point(|&(other, _)| other < edge)
    }
}
