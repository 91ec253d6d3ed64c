//! Connectivity with sharpness: all that a scheme needs besides the values it blends.

use mwr_mesh::{Attribute, Corner, Crease, Edge, INFINITELY_SHARP, Polygons, Topology, Vertex};

use crate::value::Value;
use crate::work::{fill_in_pieces, threads_for};
use crate::{Boundary, Error, Scheme};

/// The sharp edges and vertices that were asked for, as opposed to those a border implies.
#[derive(Clone, Debug, Default)]
pub(crate) struct Features {
    pub(crate) creases: Vec<Crease>,
    pub(crate) corners: Vec<Corner>,
}

/// The rules that a net and all its refinements follow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(crate) scheme: Scheme,
    pub(crate) boundary: Boundary,
    /// Split faces without smoothing, by making every edge and vertex sharp.
    pub(crate) linear: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Net {
    pub(crate) rules: Rules,
    pub(crate) topology: Topology,
    /// The requested features, each listed once.
    creases: Vec<(Edge, f64)>,
    corners: Vec<Corner>,
    /// The sharpness in effect. As in OpenSubdiv, borders and non-manifold places are infinite.
    pub(crate) edge_sharpness: Attribute<Edge, f64>,
    pub(crate) vertex_sharpness: Attribute<Vertex, f64>,
    /// The number of sharp edges at each vertex, or 3 if it is sharp itself; at most 255.
    sharp_count: Attribute<Vertex, u8>,
}

/// Which rule a vertex follows at some level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// At most one sharp edge. The vertex is then inside a manifold.
    Smooth,
    Crease([Edge; 2]),
    Corner,
}

/// What is left of a sharpness after some levels, by OpenSubdiv's uniform rule.
#[inline]
pub(crate) fn soften(sharpness: f64, levels: usize) -> f64 {
    if sharpness >= INFINITELY_SHARP {
        INFINITELY_SHARP
    } else {
        (sharpness - levels as f64).max(0.0)
    }
}

impl Net {
    pub(crate) fn new(faces: &Polygons, features: &Features, rules: Rules) -> Result<Self, Error> {
        let topology = Topology::new(faces)?;
        let mut edge_sharpness = Attribute::filled(topology.edge_count(), 0.0);
        let mut vertex_sharpness = Attribute::filled(topology.vertex_count(), 0.0);

        let mut edges = Vec::with_capacity(features.creases.len());
        for &Crease { vertices, sharpness } in &features.creases {
            let [a, b] = vertices.map(|vertex| Vertex::new(vertex as usize));
            let edge = topology.find_edge(a, b).ok_or(Error::StrayCrease { vertices })?;
            edge_sharpness[edge] = sharpness;
            edges.push(edge);
        }
        edges.sort_unstable();
        edges.dedup();
        let creases = edges.into_iter().map(|edge| (edge, edge_sharpness[edge])).collect();

        for corner in &features.corners {
            vertex_sharpness[Vertex::new(corner.vertex as usize)] = corner.sharpness;
        }
        let corners = vertex_sharpness.iter().filter(|(_, sharpness)| **sharpness > 0.0);
        let corners = corners.map(|(v, &sharpness)| Corner { vertex: v.index() as u32, sharpness });
        let corners = corners.collect();

        let sharp_count = Attribute::filled(topology.vertex_count(), 0);
        let mut net = Self {
            rules,
            topology,
            creases,
            corners,
            edge_sharpness,
            vertex_sharpness,
            sharp_count,
        };
        net.sharpen_implied_features();
        Ok(net)
    }

    /// The requested features after `levels`, where `along(edge)` lists the vertices along each
    /// refined edge.
    pub(crate) fn features_after<I: IntoIterator<Item = u32>>(
        &self,
        levels: usize,
        along: impl Fn(Edge) -> I,
    ) -> Features {
        let mut features = Features::default();
        for &(edge, sharpness) in &self.creases {
            let sharpness = soften(sharpness, levels);
            if sharpness > 0.0 {
                let run = Vec::from_iter(along(edge));
                let pieces = run.windows(2).map(|w| Crease { vertices: [w[0], w[1]], sharpness });
                features.creases.extend(pieces);
            }
        }
        let corners =
            self.corners.iter().map(|c| Corner { sharpness: soften(c.sharpness, levels), ..*c });
        features.corners.extend(corners.filter(|corner| corner.sharpness > 0.0));
        features
    }

    /// Whether a vertex is [`Shape::Smooth`] at every level. This is quicker than asking its shape.
    #[inline(always)]
    pub(crate) fn is_smooth(&self, vertex: Vertex) -> bool {
        self.sharp_count[vertex] < 2
    }

    /// Whether any edge at a vertex, or the vertex itself, is sharp.
    pub(crate) fn touches_feature(&self, vertex: Vertex) -> bool {
        self.sharp_count[vertex] > 0
    }

    /// The rule that takes a vertex from `level` to the next.
    pub(crate) fn shape(&self, vertex: Vertex, level: usize) -> Shape {
        if self.is_smooth(vertex) {
            return Shape::Smooth;
        }
        if soften(self.vertex_sharpness[vertex], level) > 0.0 {
            return Shape::Corner;
        }
        let edges = self.topology.vertex_edges(vertex);
        let mut sharp = edges.filter(|&edge| soften(self.edge_sharpness[edge], level) > 0.0);
        match (sharp.next(), sharp.next(), sharp.next()) {
            (Some(_), Some(_), Some(_)) => Shape::Corner,
            (Some(a), Some(b), None) => Shape::Crease([a, b]),
            _ => Shape::Smooth,
        }
    }

    /// How far the step from `level` follows the crease rule along an edge, from 0 to 1.
    #[inline(always)]
    pub(crate) fn crease_share(&self, edge: Edge, level: usize) -> f64 {
        soften(self.edge_sharpness[edge], level).min(1.0)
    }

    /// A vertex's value after the step from `level`, given its `own` value, its neighbour `along`
    /// an edge, and what the scheme's `smooth` rule would give.
    ///
    /// Where a feature ends within the step, the rules before and after are mixed by the mean of
    /// the sharpnesses that run out.
    pub(crate) fn vertex_point<const N: usize>(
        &self,
        vertex: Vertex,
        level: usize,
        own: Value<N>,
        along: &dyn Fn(Edge) -> Value<N>,
        smooth: &dyn Fn() -> Value<N>,
    ) -> Value<N> {
        let rule = |shape| match shape {
            Shape::Smooth => smooth(),
            Shape::Crease([a, b]) => own * 0.75 + (along(a) + along(b)) * 0.125,
            Shape::Corner => own,
        };
        let (before, after) = (self.shape(vertex, level), self.shape(vertex, level + 1));
        if before == after {
            return rule(before);
        }
        let edges = self.topology.vertex_edges(vertex).map(|edge| self.edge_sharpness[edge]);
        let left = edges.chain([self.vertex_sharpness[vertex]]).map(|s| soften(s, level));
        let ending = left.filter(|&sharpness| sharpness > 0.0 && sharpness <= 1.0);
        let (sum, count) = ending.fold((0.0, 0.0), |(sum, count), s| (sum + s, count + 1.0));
        rule(after).lerp(rule(before), sum / count)
    }

    fn sharpen_implied_features(&mut self) {
        let topology = &self.topology;
        let edges = || {
            for edge in topology.edges() {
                if self.rules.linear || topology.twin(topology.halfedge(edge)).is_none() {
                    self.edge_sharpness[edge] = INFINITELY_SHARP;
                }
                if self.edge_sharpness[edge] > 0.0 {
                    for end in topology.ends(edge) {
                        self.sharp_count[end] = self.sharp_count[end].saturating_add(1);
                    }
                }
            }
        };
        let ((), one_fan) =
            threads_for(topology.halfedge_count()).join(edges, || single_fans(topology));
        for (vertex, one_fan) in topology.vertices().zip(one_fan) {
            let is_inner = self.sharp_count[vertex] == 0 && one_fan;
            if self.rules.linear || !is_inner && is_pinned(topology, vertex, self.rules.boundary) {
                self.vertex_sharpness[vertex] = INFINITELY_SHARP;
            }
            if self.vertex_sharpness[vertex] > 0.0 {
                self.sharp_count[vertex] = 3;
            }
        }
    }
}

/// A quicker [`Topology::is_manifold`] for each vertex, which is right where all its edges have
/// twins.
///
/// Many vertices take their turns in step, so that no read waits for the one before.
fn single_fans(topology: &Topology) -> Vec<bool> {
    let mut single = vec![false; topology.vertex_count()];
    fill_in_pieces(&mut single, 1, |range, single, walks: &mut Vec<_>| {
        for (slot, vertex) in range.map(Vertex::new).enumerate() {
            let outgoing = topology.outgoing(vertex);
            single[slot] = !outgoing.is_empty();
            // A second fan would have at least two faces, so the first would close two turns early.
            if outgoing.len() > 3 {
                walks.push((slot, outgoing[0], outgoing[0], outgoing.len() - 2));
            }
        }
        while !walks.is_empty() {
            let mut kept = 0;
            for k in 0..walks.len() {
                let (slot, start, at, turns) = walks[k];
                let at = topology.next(topology.radial(at));
                single[slot] &= at != start;
                walks[kept] = (slot, start, at, turns - 1);
                kept += usize::from(turns > 1);
            }
            walks.truncate(kept);
        }
    });
    single
}

/// Whether the connectivity alone keeps a vertex in place.
///
/// A non-manifold vertex is kept, unless it lies along a line where sheets meet: that is a crease.
fn is_pinned(topology: &Topology, vertex: Vertex, boundary: Boundary) -> bool {
    if topology.is_manifold(vertex) {
        return boundary == Boundary::Corner && topology.outgoing(vertex).len() == 1;
    }
    let cuts =
        || topology.vertex_edges(vertex).filter(|&e| topology.twin(topology.halfedge(e)).is_none());
    cuts().count() != 2 || cuts().any(|edge| topology.edge_halfedges(edge).nth(2).is_none())
}
