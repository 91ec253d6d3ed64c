//! The curve of each edge, from the surfaces beside it.

use mwr_mesh::{Attribute, Edge, Halfedge, Vertex};
use smallvec::SmallVec;

use super::primitive::Kind;
use super::{ALIKE, STEEPEST_BEND, Shape, Surface, TANGENT};
use crate::coarse::{Point, Vector, angle, degrees, face, next, reject, unit};
use crate::curve::Curve;

/// A tangent further than this from its chord is not believed.
const STEEPEST_TANGENT: f64 = degrees(50.0);

/// The sharp or outlining edges at a vertex. Two make a line that goes on.
pub(super) type Lines = Attribute<Vertex, SmallVec<[Edge; 2]>>;

impl Shape<'_> {
    /// The creases and borders at each vertex, and the outlines of planes.
    pub(super) fn find_lines(&self) -> Lines {
        let topology = &self.coarse.topology;
        let mut lines: Lines = Attribute::filled(topology.vertex_count(), SmallVec::new());
        for edge in topology.edges().filter(|&edge| self.is_line(edge)) {
            topology.ends(edge).into_iter().for_each(|vertex| lines[vertex].push(edge));
        }
        for corner in self.coarse.mesh.corners().iter().filter(|corner| corner.sharpness > 0.0) {
            lines[Vertex::new(corner.vertex as usize)].clear();
        }
        lines
    }

    fn is_line(&self, edge: Edge) -> bool {
        let side = self.coarse.topology.halfedge(edge);
        let sides = [side, self.coarse.topology.radial(side)];
        let [a, b] = sides.map(|side| self.surface[face(side)] == Surface::Plane);
        self.is_sharp[edge] || a != b
    }

    /// The curve of an edge, in the direction of its first half-edge.
    pub(super) fn find_curve(
        &self,
        edge: Edge,
        lines: &Lines,
        handles: &Attribute<Halfedge, Vector>,
    ) -> Curve {
        let (coarse, topology) = (self.coarse, &self.coarse.topology);
        let side = topology.halfedge(edge);
        let ends @ [a, b] = coarse.ends(side);
        let mut exact = SmallVec::<[Halfedge; 2]>::new();
        for side in topology.edge_halfedges(edge) {
            if self.surface[face(side)] != Surface::Free && exact.len() < 2 {
                exact.push(side);
            }
        }
        let is_plane = |side: &Halfedge| self.surface[face(*side)] == Surface::Plane;
        let plane = exact.iter().find(|side| is_plane(side)).map(|&h| self.facets.normal(face(h)));
        let is_between_planes = exact.len() == 2 && exact.iter().all(is_plane);
        if is_between_planes || self.is_straight[edge] || (b - a).norm() <= coarse.noise {
            return Curve::straight(ends);
        }
        if let [one, other] = exact[..]
            && self.surface[face(one)] != self.surface[face(other)]
            && let Some(curve) = self.intersection(ends, [one, other])
        {
            return curve;
        }

        // A sphere's great circle is the last choice, since its outline is seldom one.
        let rounds = topology.edge_halfedges(edge).filter_map(|side| self.primitive(face(side)));
        let round = rounds.min_by_key(|primitive| primitive.kind == Kind::Sphere);
        let onto_plane = |t: Vector| plane.map_or(t, |normal| unit(reject(t, &normal)));
        let is_line = self.is_line(edge);
        if let Some(primitive) = round {
            let (tangents, middle) = primitive.path(&a, &b, coarse.noise);
            let [from, to] = [a, b].map(|end| primitive.place(&end).0);
            let is_ring =
                primitive.kind != Kind::Sphere && (to - from).norm() <= 8.0 * coarse.noise;
            if !is_line || is_ring {
                // An end that is off the surface takes the middle half as far.
                let height = primitive.height(&a).midpoint(primitive.height(&b));
                let middle = middle + primitive.normal(&middle) * height;
                return Curve::new(ends, tangents.map(onto_plane), Some(middle));
            }
        }
        if !is_line && self.is_organic(face(side)) {
            return Curve::with_handles(ends, [side, topology.radial(side)].map(|h| handles[h]));
        }
        if !is_line {
            let normals = [side, next(side)].map(|corner| self.normal(corner));
            return Curve::new(ends, normals.map(|normal| unit(reject(b - a, &normal))), None);
        }

        let [start, end] = topology.ends(edge).map(|vertex| self.line_tangent(edge, vertex, lines));
        let mut tangents = complete([start, end.map(|t| -t)], b - a).unwrap_or([unit(b - a); 2]);
        if let Some(primitive) = round.filter(|_| plane.is_none()) {
            for (tangent, end) in tangents.iter_mut().zip(&ends) {
                if !primitive.is_apex(end, coarse.noise) {
                    *tangent = unit(reject(*tangent, &primitive.normal(end)));
                }
            }
        } else if plane.is_none() && start.is_none() && end.is_none() {
            // A lone crease still follows the surfaces beside it, as far as they agree.
            let sum = |vertex: Vertex| -> Vector {
                let corners = topology.edge_halfedges(edge).flat_map(|h| [h, next(h)]);
                corners.filter(|&h| topology.origin(h) == vertex).map(|h| self.normal(h)).sum()
            };
            if self.is_organic(face(side)) {
                tangents = topology.ends(edge).map(|v| unit(reject(b - a, &unit(sum(v)))));
            }
        }
        Curve::new(ends, tangents.map(onto_plane), None)
    }

    /// The curve along which two true faces cross, unless they only touch.
    fn intersection(&self, ends @ [a, b]: [Point; 2], sides: [Halfedge; 2]) -> Option<Curve> {
        let normals = sides.map(|side| {
            let [first, second] = self.exact_normals(side);
            if self.coarse.origin(side) == a { [first, second] } else { [second, first] }
        });
        let tangents = [0, 1].map(|end| {
            let cross = normals[0][end].cross(&normals[1][end]);
            let tangent = unit(cross) * cross.dot(&(b - a)).signum();
            (cross.norm() > TANGENT && angle(&tangent, &(b - a)) <= STEEPEST_TANGENT)
                .then_some(tangent)
        });
        let tangents = complete(tangents, b - a)?;
        let is_off = |end: &Point| {
            sides
                .iter()
                .any(|&side| (self.foot(face(side), end).0 - end).norm() > 8.0 * self.coarse.noise)
        };
        if ends.iter().any(is_off) {
            return Some(Curve::new(ends, tangents, None));
        }
        // Two steps of Newton's method take the middle on to both surfaces.
        let guess = Curve::new(ends, tangents, None).middle();
        let middle = (0..2).fold(guess, |point, _| {
            let [(p, m), (q, n)] = sides.map(|side| self.foot(face(side), &point));
            let (cross, [s, t]) = (m.cross(&n), [m.dot(&(p - point)), n.dot(&(q - point))]);
            point + (n * s - m * t).cross(&cross) / cross.norm_squared().max(TANGENT * TANGENT)
        });
        Some(Curve::new(ends, tangents, Some(middle)))
    }

    /// The direction in which a line leaves a vertex along `edge`, unless it has a corner there.
    fn line_tangent(&self, edge: Edge, vertex: Vertex, lines: &Lines) -> Option<Vector> {
        let topology = &self.coarse.topology;
        let (other, before, after) = self.onward(edge, vertex, lines)?;
        let [behind, ahead] = [before.norm(), after.norm()];
        let is_between_planes = topology.twin(topology.halfedge(other)).is_some()
            && topology.edge_halfedges(other).all(|h| self.surface[face(h)] == Surface::Plane);
        let is_organic = self.is_organic(face(topology.halfedge(edge)));
        let turn = angle(&before, &after);
        // The turn at the far end of an edge, if the line goes on there.
        let far_turn = |edge| {
            let (_, before, after) = self.onward(edge, topology.other_end(edge, vertex), lines)?;
            Some(angle(&before, &after))
        };
        let turns_too = |edge| far_turn(edge).is_some_and(|far| ALIKE * far >= turn);
        if turn <= TANGENT / 4.0 || !self.may_be_long(edge) && ahead > ALIKE * behind {
            Some(unit(after))
        } else if self.is_straight[other]
            || is_between_planes
            || !self.may_be_long(other) && behind > ALIKE * ahead
        {
            turns_too(edge).then(|| unit(before))
        } else {
            // The tangent of the circle through the three points.
            let tangent = unit(before * (ahead / behind) + after * (behind / ahead));
            (is_organic || turns_too(edge) || turns_too(other)).then_some(tangent)
        }
    }

    /// The edge that best carries on a line past a vertex, its chord towards the vertex, and the
    /// chord of `edge` away from it.
    pub(super) fn onward(
        &self,
        edge: Edge,
        vertex: Vertex,
        lines: &Lines,
    ) -> Option<(Edge, Vector, Vector)> {
        // More lines than this meet only at the hub of a fan.
        const HUB: usize = 8;
        let point = |vertex: Vertex| self.coarse.point(vertex.index() as u32);
        let away = |edge| point(self.coarse.topology.other_end(edge, vertex)) - point(vertex);
        let others = lines[vertex].iter().take(HUB).filter(|&&other| other != edge);
        let turns = others.map(|&other| (other, angle(&-away(other), &away(edge))));
        let (other, turn) = turns.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let is_curved = |edge| {
            let mut sides = self.coarse.topology.edge_halfedges(edge);
            sides.any(|side| self.surface[face(side)] == Surface::Free)
        };
        // Between two free-form edges with no third line, the surface itself is smooth there.
        let is_smooth = lines[vertex].len() == 2 && is_curved(edge) && is_curved(other);
        let limit = if is_smooth { super::stated::STEEPEST_SMOOTH } else { STEEPEST_BEND };
        (turn <= limit && away(other).norm() > 0.0).then(|| (other, -away(other), away(edge)))
    }
}

/// Both tangents, where a missing one mirrors the other as on a circle.
fn complete(tangents: [Option<Vector>; 2], chord: Vector) -> Option<[Vector; 2]> {
    let mirror = |t: Vector| t - reject(t, &unit(chord)) * 2.0;
    let [start, end] = tangents;
    Some([start.or(end.map(mirror))?, end.or(start.map(mirror))?])
}
