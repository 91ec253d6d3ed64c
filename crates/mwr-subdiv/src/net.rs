//! The control net of one level, without its values: connectivity, sharpness and knot intervals.

pub(crate) mod implied;
mod part;

use mwr_mesh::{
    Attribute, Corner, Crease, CreaseMethod, Edge, INFINITELY_SHARP, Polygons, Topology,
    TriangleRule, Vertex,
};

use crate::scheme::crease::{self, Transition, VertexRule, decayed, is_semi_sharp};
use crate::scheme::masks::{EdgeMask, Masks};
use crate::scheme::{Split, catmull_clark};
use crate::{Boundary, Error, Scheme};

/// The number of sharp edges that makes a vertex a corner.
const CORNER_COUNT: u8 = 3;

/// The sharp edges and vertices that were asked for, as opposed to those a border implies.
#[derive(Clone, Debug, Default)]
pub(crate) struct Features {
    pub(crate) creases: Vec<Crease>,
    pub(crate) corners: Vec<Corner>,
}

/// The rules that a net and all its refinements follow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    /// Always [canonical](Scheme::canonical).
    pub(crate) scheme: Scheme,
    pub(crate) boundary: Boundary,
    pub(crate) crease_method: CreaseMethod,
    pub(crate) triangle_rule: TriangleRule,
    /// Split faces without smoothing, by making every edge and vertex sharp.
    pub(crate) linear: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Net {
    pub(crate) rules: Rules,
    pub(crate) topology: Topology,
    /// The requested features, each listed once, in order.
    creases: Vec<(Edge, f64)>,
    corners: Vec<Corner>,
    /// The sharpness in effect. As in OpenSubdiv, borders and non-manifold places are infinite.
    pub(crate) edge_sharpness: Attribute<Edge, f64>,
    pub(crate) vertex_sharpness: Attribute<Vertex, f64>,
    /// The sharpness of each edge's halves, in the order of its ends, by Chaikin's method. `None`
    /// if the uniform method gives the same, as it then does at all later levels.
    halves: Option<Attribute<Edge, [f64; 2]>>,
    /// The number of sharp edges at each vertex, up to 255, or [`CORNER_COUNT`] if it is sharp itself.
    sharp_count: Attribute<Vertex, u8>,
    /// Empty unless the scheme is non-uniform.
    pub(crate) knot_intervals: Attribute<Edge, f64>,
}

impl Net {
    pub(crate) fn new(faces: &Polygons, features: &Features, rules: Rules) -> Result<Self, Error> {
        Self::connected(Topology::new(faces)?, features, rules)
    }

    pub(crate) fn connected(
        topology: Topology,
        features: &Features,
        rules: Rules,
    ) -> Result<Self, Error> {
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
        for corner in &features.corners {
            vertex_sharpness[Vertex::new(corner.vertex as usize)] = corner.sharpness;
        }

        let mut net =
            Self::with_sharpness(rules, topology, edges, edge_sharpness, vertex_sharpness);
        if rules.crease_method == CreaseMethod::Chaikin {
            net.halves = net.chaikin_halves();
        }
        Ok(net)
    }

    /// A net whose requested features are the sharp vertices, and the edges in `creases`.
    fn with_sharpness(
        rules: Rules,
        topology: Topology,
        creases: Vec<Edge>,
        edge_sharpness: Attribute<Edge, f64>,
        vertex_sharpness: Attribute<Vertex, f64>,
    ) -> Self {
        let corners = vertex_sharpness.iter().filter(|(_, sharpness)| **sharpness > 0.0);
        let corners = corners.map(|(v, &sharpness)| Corner { vertex: v.index() as u32, sharpness });
        let mut net = Self {
            rules,
            creases: creases.into_iter().map(|edge| (edge, edge_sharpness[edge])).collect(),
            corners: corners.collect(),
            sharp_count: Attribute::filled(topology.vertex_count(), 0),
            topology,
            edge_sharpness,
            vertex_sharpness,
            halves: None,
            knot_intervals: Vec::new().into(),
        };
        net.sharpen_implied_features();
        net
    }

    /// Makes a vertex at least this sharp, for this level alone.
    pub(crate) fn sharpen(&mut self, vertex: Vertex, sharpness: f64) {
        if sharpness > self.vertex_sharpness[vertex] {
            self.vertex_sharpness[vertex] = sharpness;
            self.sharp_count[vertex] = CORNER_COUNT;
        }
    }

    #[inline]
    pub(crate) fn split(&self) -> Split {
        self.rules.scheme.split()
    }

    #[inline]
    pub(crate) fn masks(&self) -> &'static Masks {
        self.rules.scheme.masks()
    }

    /// The items of the vertices that some face uses.
    pub(crate) fn used<'a, T>(&'a self, items: &'a [T]) -> impl Iterator<Item = &'a T> {
        let is_used = |&vertex: &Vertex| !self.topology.outgoing(vertex).is_empty();
        self.topology.vertices().filter(is_used).map(|vertex| &items[vertex.index()])
    }

    /// The smooth mask of an edge.
    #[inline]
    pub(crate) fn edge_mask(&self, edge: Edge) -> EdgeMask {
        if self.rules.triangle_rule != TriangleRule::Smooth {
            return self.masks().edge;
        }
        let faces = self.topology.edge_halfedges(edge).map(|h| self.topology.face(h));
        let triangles = faces.filter(|&face| self.topology.face_halfedges(face).len() == 3);
        catmull_clark::edge_beside_triangles(triangles.count())
    }

    /// Whether all sharpness falls by 1 a level from here on. Only then may a `level` be above 0.
    pub(crate) fn decays_uniformly(&self) -> bool {
        self.halves.is_none()
    }

    /// The requested features after `levels`, where `along(edge)` lists the vertices along each
    /// refined edge.
    pub(crate) fn features_after<I: IntoIterator<Item = u32>>(
        &self,
        levels: usize,
        along: impl Fn(Edge) -> I,
    ) -> Features {
        let mut features = Features::default();
        for &(edge, requested) in &self.creases {
            let halves = match levels == 1 && is_semi_sharp(self.edge_sharpness[edge]) {
                true => self.half_sharpness(edge, 0),
                false => [decayed(requested, levels); 2],
            };
            if halves != [0.0; 2] {
                let run = Vec::from_iter(along(edge));
                let pieces = run.windows(2).zip(halves.into_iter().cycle());
                let sharp = pieces.filter(|&(_, sharpness)| sharpness > 0.0);
                let crease =
                    |(w, sharpness): (&[u32], _)| Crease { vertices: [w[0], w[1]], sharpness };
                features.creases.extend(sharp.map(crease));
            }
        }
        let corners =
            self.corners.iter().map(|c| Corner { sharpness: decayed(c.sharpness, levels), ..*c });
        features.corners.extend(corners.filter(|corner| corner.sharpness > 0.0));
        features
    }

    /// Whether a vertex is [`VertexRule::Smooth`] at every level. This is quicker than its rule.
    #[inline(always)]
    pub(crate) fn is_smooth(&self, vertex: Vertex) -> bool {
        self.sharp_count[vertex] < 2
    }

    /// Whether any edge at a vertex, or the vertex itself, is sharp.
    pub(crate) fn touches_feature(&self, vertex: Vertex) -> bool {
        self.sharp_count[vertex] > 0
    }

    /// The rule of a vertex at some level.
    pub(crate) fn vertex_rule(&self, vertex: Vertex, level: usize) -> VertexRule {
        if self.is_smooth(vertex) {
            return VertexRule::Smooth;
        }
        let edges = self.topology.vertex_edges(vertex);
        let edges = edges.map(|edge| (edge, decayed(self.edge_sharpness[edge], level)));
        VertexRule::new(decayed(self.vertex_sharpness[vertex], level), edges)
    }

    /// The rules that take a vertex from `level` to the next.
    #[inline]
    pub(crate) fn transition(&self, vertex: Vertex, level: usize) -> Transition {
        if self.is_smooth(vertex) {
            Transition::SMOOTH
        } else {
            self.sharp_transition(vertex, level)
        }
    }

    fn sharp_transition(&self, vertex: Vertex, level: usize) -> Transition {
        let decay = |edge| {
            let [near, _] = self.half_sharpness_from(edge, vertex, level);
            (edge, [decayed(self.edge_sharpness[edge], level), near])
        };
        let own = decayed(self.vertex_sharpness[vertex], level);
        Transition::new(own, self.topology.vertex_edges(vertex).map(decay))
    }

    /// How far the next step follows the crease mask on an edge.
    #[inline]
    pub(crate) fn edge_weight(&self, edge: Edge) -> f64 {
        crease::edge_weight(self.edge_sharpness[edge], self.half_sharpness(edge, 0))
    }

    /// As [`edge_weight`](Self::edge_weight), for the step from any level under uniform decay.
    #[inline(always)]
    pub(crate) fn crease_share(&self, edge: Edge, level: usize) -> f64 {
        let sharpness = decayed(self.edge_sharpness[edge], level);
        crease::edge_weight(sharpness, [decayed(sharpness, 1); 2])
    }

    /// The sharpness after the step from `level` of an edge's half at one `end`, and of the other.
    pub(crate) fn half_sharpness_from(&self, edge: Edge, end: Vertex, level: usize) -> [f64; 2] {
        let [a, b] = self.half_sharpness(edge, level);
        if a == b || self.topology.ends(edge)[0] == end { [a, b] } else { [b, a] }
    }

    #[inline]
    fn half_sharpness(&self, edge: Edge, level: usize) -> [f64; 2] {
        let sharpness = self.edge_sharpness[edge];
        match &self.halves {
            Some(halves) if is_semi_sharp(sharpness) => halves[edge],
            _ => [decayed(decayed(sharpness, level), 1); 2],
        }
    }

    fn chaikin_halves(&self) -> Option<Attribute<Edge, [f64; 2]>> {
        let (topology, sharpness) = (&self.topology, &self.edge_sharpness);
        let mut halves = Attribute::filled(topology.edge_count(), [0.0; 2]);
        let mut is_uniform = true;
        for vertex in topology.vertices().filter(|&vertex| self.touches_feature(vertex)) {
            let edges = topology.vertex_edges(vertex);
            let half = crease::chaikin(edges.clone().map(|edge| sharpness[edge]));
            for edge in edges.filter(|&edge| sharpness[edge] < INFINITELY_SHARP) {
                let near = half(sharpness[edge]);
                halves[edge][usize::from(topology.ends(edge)[1] == vertex)] = near;
                is_uniform &= near == decayed(sharpness[edge], 1);
            }
        }
        (!is_uniform).then_some(halves)
    }
}
