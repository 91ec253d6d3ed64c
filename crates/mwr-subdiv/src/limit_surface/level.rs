//! Lazy local refinement, down to the regular face that holds a place.
//!
//! An irregular face belongs to one of its irregular corners. All the faces of that vertex are
//! refined together, with the ring of faces that their surface depends on, so a high valence costs
//! linear time.

use std::sync::{Arc, OnceLock};

use mwr_mesh::{Face, Halfedge, Vertex};

use super::extraordinary::{self, Extraordinary};
use super::location::{LocalPoint, is_split};
use super::regular::{self, Patch};
use crate::lift::Frame;
use crate::net::Net;
use crate::scheme::Split;
use crate::scheme::crease::is_semi_sharp;
use crate::value::Value;
use crate::{Error, step};

/// A place that is still beside an extraordinary vertex at this depth is that vertex to rounding:
/// no valence contracts by more than 0.66 a level.
const MAX_DEPTH: usize = 88;

/// A dart has no closed form for its tangents. At this depth its faces lie in the tangent plane to
/// about 1e-7.
const DART_DEPTH: usize = 32;

/// The whole cage, or the refined neighbourhood of one vertex of the level above.
pub(super) struct Level<const N: usize> {
    net: Arc<Net>,
    /// Values are offsets from this, so that they keep their precision as they draw together.
    base: Value<N>,
    values: Vec<Value<N>>,
    /// The faces of the level above that this refines. Their children are its first faces, and
    /// the only ones whose surface is right.
    parents: Vec<Face>,
    pieces: Vec<OnceLock<Piece<N>>>,
    children: Vec<OnceLock<Box<Result<Self, Error>>>>,
    /// The vertex that this level refines, and what is known at it for each of its faces.
    center: Option<Vertex>,
    center_corners: OnceLock<Vec<Extraordinary<N>>>,
}

enum Piece<const N: usize> {
    Regular(Patch<N>),
    Irregular { owner: Vertex },
}

/// The end of a search.
pub(super) struct Found<'a, const N: usize> {
    base: &'a Value<N>,
    place: LocalPoint,
    what: What<'a, N>,
}

enum What<'a, const N: usize> {
    Patch(&'a Patch<N>),
    Vertex(&'a Extraordinary<N>),
}

impl<const N: usize> Level<N> {
    pub(super) fn root(net: &Arc<Net>, values: Vec<Value<N>>) -> Result<Self, Error> {
        let (net, values) =
            if is_split(net) { refined(net, &values)? } else { (Arc::clone(net), values) };
        let face_count = net.topology.face_count();
        Ok(Self::new(net, values, face_count))
    }

    pub(super) fn find(&self, mut place: LocalPoint, frame: &Frame) -> Result<Found<'_, N>, Error> {
        let (mut level, mut depth) = (self, 0);
        loop {
            let (face, base) = (Face::new(place.face), &level.base);
            let owner = match level.piece(face) {
                Piece::Regular(patch) => {
                    return Ok(Found { base, place, what: What::Patch(patch) });
                }
                Piece::Irregular { owner } => *owner,
            };
            let is_at_first_corner = place.u + place.v == 0.0 || depth >= MAX_DEPTH;
            if is_at_first_corner && let Some(vertex) = level.extraordinary(face, depth, frame) {
                return Ok(Found { base, place, what: What::Vertex(vertex) });
            }
            let child = cached(&level.children[owner.index()], || Box::new(level.child(owner)));
            level = child.as_ref().as_ref().map_err(Error::clone)?;
            let first = 4 * level.parents.partition_point(|&parent| parent < face);
            place = match level.net.split() {
                Split::Triangles => place.in_triangle_child(first),
                _ => place.in_quad_child(first),
            };
            depth += 1;
        }
    }

    fn new(net: Arc<Net>, values: Vec<Value<N>>, face_count: usize) -> Self {
        Self {
            pieces: (0..face_count).map(|_| OnceLock::new()).collect(),
            children: (0..values.len()).map(|_| OnceLock::new()).collect(),
            net,
            base: Value::ZERO,
            values,
            parents: Vec::new(),
            center: None,
            center_corners: OnceLock::new(),
        }
    }

    fn piece(&self, face: Face) -> &Piece<N> {
        self.pieces[face.index()].get_or_init(|| match self.owner(face) {
            Some(owner) => Piece::Irregular { owner },
            None => Piece::Regular(Patch::new(&self.net, &self.values, face)),
        })
    }

    /// The face's irregular corner of the highest valence, if it has any.
    fn owner(&self, face: Face) -> Option<Vertex> {
        let topology = &self.net.topology;
        let corners = topology.face_halfedges(face);
        let irregular = corners.filter(|&corner| regular::fan(&self.net, corner).is_none());
        irregular.map(|h| topology.origin(h)).max_by_key(|&v| (topology.outgoing(v).len(), v))
    }

    /// The first corner of a face, if that is this level's centre and no refinement will change
    /// what is known of it.
    fn extraordinary(&self, face: Face, depth: usize, frame: &Frame) -> Option<&Extraordinary<N>> {
        let net = &self.net;
        let corner = Halfedge::new(net.topology.polygons().corners(face.index()).start);
        let vertex = self.center.filter(|&center| center == net.topology.origin(corner))?;
        let center_corners = cached(&self.center_corners, || {
            let edges = net.topology.vertex_edges(vertex).map(|edge| net.edge_sharpness[edge]);
            let mut all = edges.chain([net.vertex_sharpness[vertex]]);
            let is_dart = net.is_smooth(vertex) && net.touches_feature(vertex);
            if all.any(is_semi_sharp) || (is_dart && depth < DART_DEPTH) {
                return Vec::new();
            }
            extraordinary::corners(net, vertex, &self.values, self.base, frame)
        });
        center_corners.get(net.topology.outgoing(vertex).partition_point(|&other| other < corner))
    }

    /// Refines the faces that belong to a vertex.
    fn child(&self, center: Vertex) -> Result<Self, Error> {
        let topology = &self.net.topology;
        let is_owned = |&f: &Face| f.index() < self.pieces.len() && self.owner(f) == Some(center);
        let parents = Vec::from_iter(topology.vertex_faces(center).filter(is_owned));
        let (part, vertices) = self.net.neighborhood(&parents)?;
        let shift = self.values[center.index()];
        let values = Vec::from_iter(vertices.iter().map(|v| self.values[v.index()] - shift));
        let (net, values) = refined(&part, &values)?;
        let level = Self::new(net, values, 4 * parents.len());
        let center = Some(Vertex::new(vertices.partition_point(|&other| other < center)));
        Ok(Self { base: self.base + shift, parents, center, ..level })
    }
}

impl<const N: usize> Found<'_, N> {
    pub(super) fn value(&self) -> Value<N> {
        *self.base
            + match self.what {
                What::Patch(patch) => patch.value(self.place.u, self.place.v),
                What::Vertex(vertex) => vertex.value,
            }
    }

    /// The value and its derivatives by the caller's parameters: u, v, uu, uv and vv.
    pub(super) fn derivatives(&self) -> [Value<N>; 6] {
        let [value, s, t, ss, st, tt] = match self.what {
            What::Patch(patch) => patch.derivatives(self.place.u, self.place.v),
            What::Vertex(Extraordinary { value, tangents: [s, t], .. }) => {
                [*value, *s, *t, Value::ZERO, Value::ZERO, Value::ZERO]
            }
        };
        let [u, v] = self.place.jacobian.data.0;
        let first = |[a, b]: [f64; 2]| s * a + t * b;
        let second =
            |[a, b]: [f64; 2], [c, d]: [f64; 2]| ss * (a * c) + st * (a * d + b * c) + tt * (b * d);
        [*self.base + value, first(u), first(v), second(u, u), second(u, v), second(v, v)]
    }

    pub(super) fn extraordinary(&self) -> Option<&Extraordinary<N>> {
        match self.what {
            What::Patch(_) => None,
            What::Vertex(vertex) => Some(vertex),
        }
    }
}

/// Makes the value outside the lock. Making it may wait on rayon, and a waiting thread takes other
/// jobs, which may want the same cell.
fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}

fn refined<const N: usize>(
    net: &Net,
    values: &[Value<N>],
) -> Result<(Arc<Net>, Vec<Value<N>>), Error> {
    let mut new = vec![Value::ZERO; step::vertex_count(net)];
    step::refine(net, values, &mut new);
    Ok((Arc::new(step::refined_net(net)?), new))
}
