//! The half-edge structure: what it stores, how it is built, and its single steps.

use mwr_threads::Threads;

use crate::{Edge, Error, Face, Halfedge, Polygons, Vertex};

/// The half-edge connectivity of some [`Polygons`], built in linear time.
///
/// Each corner of a face starts one [`Halfedge`]. The half-edges along an [`Edge`] form a ring of
/// any length: one on a border, two inside a surface, more where sheets meet. So nothing is split
/// or dropped to make the structure fit; [`defects`](Self::defects) says where it is not manifold.
///
/// Handles are plain indices. As with a slice, a step from one that is out of range panics.
#[derive(Clone, Debug)]
pub struct Topology {
    faces: Polygons,
    /// For each half-edge: the next in its face, its face, its edge, and the next along its edge.
    next: Vec<Halfedge>,
    face: Vec<Face>,
    edge: Vec<Edge>,
    radial: Vec<Halfedge>,
    /// The first half-edge of each edge.
    first: Vec<Halfedge>,
    /// The half-edges that leave vertex `v` are `outgoing[starts[v]..starts[v + 1]]`.
    starts: Vec<u32>,
    outgoing: Vec<Halfedge>,
    /// The first face that uses a vertex twice, and that vertex.
    pub(crate) repeated_vertex: Option<[usize; 2]>,
}

impl Topology {
    /// Connects the faces. The only fault it refuses is a face that uses a vertex twice.
    ///
    /// Edges are numbered in the order in which the faces first use them.
    pub fn new(faces: &Polygons) -> Result<Self, Error> {
        let topology = Self::lenient(faces);
        match topology.repeated_vertex {
            Some([face, vertex]) => Err(Error::RepeatedVertex { face, vertex }),
            None => Ok(topology),
        }
    }

    /// Connects any faces, for repair. Steps round a vertex that a face repeats mean nothing.
    pub(crate) fn lenient(faces: &Polygons) -> Self {
        let origins = faces.indices();
        let mut next: Vec<_> = (1..=origins.len()).map(Halfedge::new).collect();
        for corners in (0..faces.len()).map(|face| faces.corners(face)) {
            next[corners.end - 1] = Halfedge::new(corners.start);
        }
        let edges = || {
            let radial = rings(faces, &next);
            (number_edges(&radial), radial)
        };
        let rest = || (owners(faces), sort_by_vertex(faces.vertex_count(), origins), faces.clone());
        let (((edge, first), radial), ((face, repeated_vertex), (starts, outgoing), faces)) =
            Threads::when(origins.len() >= 1 << 16).join(edges, rest);
        Self { faces, next, face, edge, radial, first, starts, outgoing, repeated_vertex }
    }

    /// The faces that this connects.
    #[inline]
    pub fn polygons(&self) -> &Polygons {
        &self.faces
    }

    /// The number of vertices, used or not.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.faces.vertex_count()
    }

    /// The number of edges.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.first.len()
    }

    /// The number of faces.
    #[inline]
    pub fn face_count(&self) -> usize {
        self.faces.len()
    }

    /// The number of half-edges, which is the number of corners.
    #[inline]
    pub fn halfedge_count(&self) -> usize {
        self.next.len()
    }

    /// The vertex that a half-edge leaves.
    #[inline]
    pub fn origin(&self, halfedge: Halfedge) -> Vertex {
        Vertex(self.faces.indices()[halfedge.index()])
    }

    /// The vertex that a half-edge reaches.
    #[inline]
    pub fn target(&self, halfedge: Halfedge) -> Vertex {
        self.origin(self.next(halfedge))
    }

    /// The following half-edge of the same face.
    #[inline]
    pub fn next(&self, halfedge: Halfedge) -> Halfedge {
        self.next[halfedge.index()]
    }

    /// The preceding half-edge of the same face.
    #[inline]
    pub fn previous(&self, halfedge: Halfedge) -> Halfedge {
        let corners = self.faces.corners(self.face(halfedge).index());
        let index = halfedge.index();
        Halfedge::new(if index == corners.start { corners.end } else { index } - 1)
    }

    /// The face that a half-edge bounds.
    #[inline]
    pub fn face(&self, halfedge: Halfedge) -> Face {
        self.face[halfedge.index()]
    }

    /// The edge that a half-edge runs along.
    #[inline]
    pub fn edge(&self, halfedge: Halfedge) -> Edge {
        self.edge[halfedge.index()]
    }

    /// The half-edge that runs the other way, if the edge has just these two.
    #[inline]
    pub fn twin(&self, halfedge: Halfedge) -> Option<Halfedge> {
        let other = self.radial(halfedge);
        (self.radial(other) == halfedge && self.origin(other) != self.origin(halfedge))
            .then_some(other)
    }

    /// The next half-edge along the same edge, in either direction. On a border that is itself.
    #[inline]
    pub fn radial(&self, halfedge: Halfedge) -> Halfedge {
        self.radial[halfedge.index()]
    }

    /// The first half-edge of an edge.
    #[inline]
    pub fn halfedge(&self, edge: Edge) -> Halfedge {
        self.first[edge.index()]
    }

    /// The vertices of an edge, in the direction of its first half-edge.
    #[inline]
    pub fn ends(&self, edge: Edge) -> [Vertex; 2] {
        let halfedge = self.halfedge(edge);
        [self.origin(halfedge), self.target(halfedge)]
    }

    /// The half-edges that leave a vertex, one for each of its faces, in the order of the faces.
    ///
    /// [`fans`](Self::fans) gives them in turning order.
    #[inline]
    pub fn outgoing(&self, vertex: Vertex) -> &[Halfedge] {
        let v = vertex.index();
        &self.outgoing[self.starts[v] as usize..self.starts[v + 1] as usize]
    }
}

/// The face of each half-edge, and the first face that repeats a vertex, with that vertex.
fn owners(faces: &Polygons) -> (Vec<Face>, Option<[usize; 2]>) {
    let mut repeated = None;
    let mut owners = Vec::with_capacity(faces.indices().len());
    let mut last_face = vec![u32::MAX; faces.vertex_count()];
    for (face, vertices) in faces.iter().enumerate() {
        for vertex in vertices.iter().map(|&vertex| vertex as usize) {
            if std::mem::replace(&mut last_face[vertex], face as u32) == face as u32 {
                repeated.get_or_insert([face, vertex]);
            }
            owners.push(Face::new(face));
        }
    }
    (owners, repeated)
}

/// A counting sort of the half-edges by one vertex of each: where each vertex starts, and the list.
fn sort_by_vertex(vertex_count: usize, vertices: &[u32]) -> (Vec<u32>, Vec<Halfedge>) {
    let mut starts = vec![0; vertex_count + 2];
    vertices.iter().for_each(|&vertex| starts[vertex as usize + 2] += 1);
    (2..starts.len()).for_each(|k| starts[k] += starts[k - 1]);
    let mut sorted = vec![Halfedge(0); vertices.len()];
    for (halfedge, &vertex) in vertices.iter().enumerate() {
        let cursor = &mut starts[vertex as usize + 1];
        sorted[*cursor as usize] = Halfedge::new(halfedge);
        *cursor += 1;
    }
    starts.pop();
    (starts, sorted)
}

/// Links the half-edges of each edge into a ring.
///
/// Those with the same lower vertex are visited together, so one slot for each upper vertex finds
/// the rest of an edge with no search or hashing.
fn rings(faces: &Polygons, next: &[Halfedge]) -> Vec<Halfedge> {
    let origins = faces.indices();
    let ends = |halfedge: usize| (origins[halfedge], origins[next[halfedge].index()]);
    let lower: Vec<_> = (0..next.len()).map(ends).map(|(a, b)| a.min(b)).collect();
    let mut radial: Vec<_> = (0..next.len()).map(Halfedge::new).collect();
    let mut latest = vec![(u32::MAX, Halfedge(0)); faces.vertex_count()];
    for halfedge in sort_by_vertex(faces.vertex_count(), &lower).1 {
        let (a, b) = ends(halfedge.index());
        let (low, other) = std::mem::replace(&mut latest[a.max(b) as usize], (a.min(b), halfedge));
        // Swapping successors joins two rings; swapping with itself does nothing.
        let other = if low == a.min(b) { other } else { halfedge };
        radial.swap(halfedge.index(), other.index());
    }
    radial
}

/// The edge of each half-edge, and the first half-edge of each edge.
///
/// Each ring ascends and then wraps round, so a number need only be handed to the successor.
fn number_edges(radial: &[Halfedge]) -> (Vec<Edge>, Vec<Halfedge>) {
    const UNSET: Edge = Edge(u32::MAX);
    let mut edges = vec![UNSET; radial.len()];
    let mut first = vec![Halfedge(0); radial.len()];
    let mut count = 0;
    for (halfedge, successor) in radial.iter().enumerate() {
        let is_new = edges[halfedge] == UNSET;
        let edge = if is_new { Edge::new(count) } else { edges[halfedge] };
        first[count] = Halfedge::new(halfedge);
        count += usize::from(is_new);
        edges[halfedge] = edge;
        edges[successor.index()] = edge;
    }
    first.truncate(count);
    (edges, first)
}
