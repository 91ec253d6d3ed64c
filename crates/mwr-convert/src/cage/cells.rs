//! The cage as four-sided cells: each quad is one, and any other face has one at each corner.
//!
//! Lengths are in the parameters of a quad, so a corner's cell has size ½. A quad beside another
//! kind of face has a node in the middle of that side, and so two half-edges along it.

use std::ops::Range;

use mwr_mesh::{Attribute, Edge, Face, Halfedge, INFINITELY_SHARP, Polygons, Topology, Vertex};
use mwr_subdiv::{Boundary, Cage, Location};

use super::CageError;

pub(super) struct Cells {
    /// Its faces are the cells. Its vertices, the nodes, are the cage's, then one for the middle
    /// of each edge, then one for each face.
    pub(super) topology: Topology,
    pub(super) cells: Attribute<Face, Cell>,
    pub(super) runs: Attribute<Halfedge, Run>,
    /// The fans at extraordinary vertices, where the cells' parameters do not join up as a grid.
    pub(super) extraordinary: Vec<Fan>,
    /// The extraordinary fan that each half-edge starts in, and its position in that.
    pub(super) fan_of: Attribute<Halfedge, Option<(usize, usize)>>,
    /// Whether the lifted surface is one bicubic polynomial over a cell.
    pub(super) is_regular: Attribute<Face, bool>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) face: usize,
    corner: Option<usize>,
    /// Whether the cell is wound against its face, to turn a solid the right way out.
    pub(super) is_mirrored: bool,
}

/// Where a half-edge lies in its cell. Sides count anticlockwise from that along `u`.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) side: usize,
    start: f64,
    pub(super) length: f64,
    /// Infinite on a border.
    pub(super) sharpness: f64,
}

/// The cells at a node between infinitely sharp edges, as their half-edges that leave it.
pub(super) struct Fan {
    pub(super) halfedges: Vec<Halfedge>,
    pub(super) rule: VertexRule,
}

/// The subdivision rule at a vertex, once all finite sharpness has decayed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum VertexRule {
    Smooth,
    /// The end of one sharp edge.
    Dart,
    Crease,
    Corner,
}

impl Cells {
    pub(super) fn new(cage: &Cage) -> Result<Self, CageError> {
        let (source, sharpness) = (cage.topology(), edge_sharpness(cage));
        let is_quad = |face| source.face_halfedges(face).len() == 4;
        let is_split = |edge| source.edge_halfedges(edge).any(|h| !is_quad(source.face(h)));
        let middle = |edge: Edge| source.vertex_count() + edge.index();
        let center = |face: Face| source.vertex_count() + source.edge_count() + face.index();

        let (mut cells, mut runs, mut nodes, mut sizes) = (vec![], vec![], vec![], vec![]);
        let inside_out = inside_out_faces(cage);
        let mut add = |face: Face, corner, mut ring: [usize; 4], mut edges: [Option<Edge>; 4]| {
            let cell = Cell { face: face.index(), corner, is_mirrored: inside_out[face] };
            if cell.is_mirrored {
                ring.swap(1, 3);
                edges.reverse();
            }
            let first = nodes.len();
            for (side, (node, edge)) in ring.into_iter().zip(edges).enumerate() {
                let middle = edge.filter(|&edge| corner.is_none() && is_split(edge)).map(middle);
                let length = if middle.is_some() { 0.5 } else { cell.size() };
                let sharpness = edge.map_or(0.0, |edge| sharpness[edge]);
                for (node, start) in [node].into_iter().chain(middle).zip([0.0, 0.5]) {
                    nodes.push(node as u32);
                    runs.push(Run { side, start, length, sharpness });
                }
            }
            sizes.push((nodes.len() - first) as u32);
            cells.push(cell);
        };
        for face in source.faces() {
            let sides = Vec::from_iter(source.face_halfedges(face));
            if let Ok(sides) = <[Halfedge; 4]>::try_from(&sides[..]) {
                let ring = sides.map(|h| source.origin(h).index());
                add(face, None, ring, sides.map(|h| Some(source.edge(h))));
                continue;
            }
            for (corner, &h) in sides.iter().enumerate() {
                let [out, back] = [h, source.previous(h)].map(|h| source.edge(h));
                let ring = [source.origin(h).index(), middle(out), center(face), middle(back)];
                add(face, Some(corner), ring, [Some(out), None, None, Some(back)]);
            }
        }
        let topology = Polygons::from_sizes(center(Face::new(source.face_count())), nodes, &sizes)
            .and_then(|polygons| Topology::new(&polygons))
            .map_err(mwr_subdiv::Error::from)?;
        let mut cells = Self {
            fan_of: Attribute::filled(runs.len(), None),
            is_regular: cells.iter().map(|cell| cell.corner.is_none()).collect(),
            topology,
            cells: cells.into_iter().collect(),
            runs: runs.into_iter().collect(),
            extraordinary: Vec::new(),
        };
        cells.classify(cage, source.vertex_count()..center(Face::new(0)));
        Ok(cells)
    }

    pub(super) fn is_sharp(&self, halfedge: Halfedge) -> bool {
        self.runs[halfedge].sharpness >= INFINITELY_SHARP
    }

    /// The one or two half-edges along a side of a cell.
    pub(super) fn side(&self, cell: Face, side: usize) -> impl Iterator<Item = Halfedge> + Clone {
        self.topology.face_halfedges(cell).filter(move |&h| self.runs[h].side == side)
    }

    /// The cell's parameters at distances `along` a half-edge and `across` it, inwards.
    pub(super) fn parameters(&self, halfedge: Halfedge, along: f64, across: f64) -> [f64; 2] {
        let (run, cell) = (self.runs[halfedge], self.cells[self.topology.face(halfedge)]);
        turned([run.start + along, across], run.side, cell.size())
    }

    /// Finds the extraordinary fans and the regular cells. The nodes in `middles` are never
    /// extraordinary.
    fn classify(&mut self, cage: &Cage, middles: Range<usize>) {
        let topology = &self.topology;
        let mut own = Attribute::filled(topology.vertex_count(), 0.0);
        for corner in cage.mesh().corners() {
            own[Vertex::new(corner.vertex as usize)] = corner.sharpness;
        }
        for node in topology.vertices().filter(|node| !middles.contains(&node.index())) {
            let sharpness = |edge| self.runs[topology.halfedge(edge)].sharpness;
            let is_sharp = |edge| sharpness(edge) >= INFINITELY_SHARP;
            let is_pinned = own[node] >= INFINITELY_SHARP
                || (cage.boundary() == Boundary::Corner && topology.outgoing(node).len() == 1);
            let (rule, grid_count) =
                match topology.vertex_edges(node).filter(|&e| is_sharp(e)).count() {
                    count if is_pinned || count > 2 => (VertexRule::Corner, 1),
                    2 => (VertexRule::Crease, 2),
                    1 => (VertexRule::Dart, 0),
                    _ => (VertexRule::Smooth, 4),
                };
            let mut all = topology.vertex_edges(node).map(sharpness).chain([own[node]]);
            let is_semi_sharp =
                all.any(|sharpness| sharpness > 0.0 && sharpness < INFINITELY_SHARP);
            for halfedges in topology.fans(node, is_sharp) {
                let cells = halfedges.iter().map(|&h| topology.face(h));
                let is_grid = halfedges.len() == grid_count;
                let has_only_quads = cells.clone().all(|cell| self.cells[cell].corner.is_none());
                if !is_grid || !has_only_quads || (is_semi_sharp && rule != VertexRule::Corner) {
                    cells.for_each(|cell| self.is_regular[cell] = false);
                }
                if !is_grid {
                    for (position, &halfedge) in halfedges.iter().enumerate() {
                        self.fan_of[halfedge] = Some((self.extraordinary.len(), position));
                    }
                    self.extraordinary.push(Fan { halfedges, rule });
                }
            }
        }
    }
}

impl Cell {
    pub(super) fn size(&self) -> f64 {
        if self.corner.is_some() { 0.5 } else { 1.0 }
    }

    pub(super) fn location(&self, parameters: [f64; 2]) -> Location {
        let [a, b] = parameters.map(|t| (t / self.size()).clamp(0.0, 1.0));
        let [u, v] = if self.is_mirrored { [b, a] } else { [a, b] };
        match self.corner {
            Some(corner) => Location::in_corner(self.face, corner, u, v),
            None => Location::new(self.face, u, v),
        }
    }
}

/// The parameters in a square of a point given from one corner: along its side, and inwards.
pub(super) fn turned([a, b]: [f64; 2], corner: usize, size: f64) -> [f64; 2] {
    [[a, b], [size - b, a], [size - a, size - b], [b, size - a]][corner % 4]
}

fn edge_sharpness(cage: &Cage) -> Attribute<Edge, f64> {
    let topology = cage.topology();
    let mut sharpness = Attribute::filled(topology.edge_count(), 0.0);
    for crease in cage.mesh().creases() {
        let [a, b] = crease.vertices.map(|vertex| Vertex::new(vertex as usize));
        if let Some(edge) = topology.find_edge(a, b) {
            sharpness[edge] = crease.sharpness;
        }
    }
    for edge in topology.edges().filter(|&edge| topology.is_border(edge)) {
        sharpness[edge] = INFINITELY_SHARP;
    }
    sharpness
}

/// The faces of the closed components that enclose a negative volume.
fn inside_out_faces(cage: &Cage) -> Attribute<Face, bool> {
    let topology = cage.topology();
    let point = |halfedge| cage.mesh().points()[topology.origin(halfedge).index()];
    let mut inside_out = Attribute::filled(topology.face_count(), false);
    for faces in topology.components() {
        let first = |face: Face| Halfedge::new(topology.polygons().corners(face.index()).start);
        let mut halfedges = faces.iter().flat_map(|&face| topology.face_halfedges(face));
        let cone = |h| {
            let corners = [first(topology.face(h)), h, topology.next(h)];
            let [a, b, c] = corners.map(|corner| point(corner) - point(first(faces[0])));
            a.dot(&b.cross(&c))
        };
        let volume: f64 = halfedges.clone().map(cone).sum();
        if volume < 0.0 && halfedges.all(|h| topology.twin(h).is_some()) {
            faces.iter().for_each(|&face| inside_out[face] = true);
        }
    }
    inside_out
}
