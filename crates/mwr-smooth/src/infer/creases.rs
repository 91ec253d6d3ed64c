//! Decides which edges are sharp.

use mwr_mesh::{Attribute, Edge, Halfedge, Vertex};

use super::stated::{STEEPEST_SMOOTH, Stated};
use super::{ALIKE, STEEPEST_BEND, Shape, Style, Surface, TANGENT};
use crate::coarse::{angle, degrees, face, previous, reject, unit};

/// An edge of a free-form surface is a crease if it turns this many times more than the surface
/// bends at the third corners of its triangles: on a machined piece, and on an organic one.
const CONTRAST: [f64; 2] = [2.5, 8.0];

/// The least turn at which it can be, on each.
const LEAST_CREASE: [f64; 2] = [degrees(15.0), degrees(35.0)];

/// A curved surface that runs smoothly into a true face turns there by half its usual step. Up to
/// this many steps are allowed, since steps vary.
const TANGENT_STEPS: f64 = 1.2;

/// A step of a curve has few neighbours, and a large facet must not cost more for each of its own.
const ENOUGH: usize = 12;

/// Edges within this of each other are in the same or the next row of a strip.
const PARALLEL: f64 = degrees(45.0);

/// For how many edges a tangent outline is believed to go on. A crease that fades in keeps the rest.
const CARRIED: usize = 3;

impl Shape<'_> {
    /// Borders and edges that are not manifold count as sharp.
    pub(super) fn find_creases(&self, stated: &Attribute<Edge, Stated>) -> Attribute<Edge, bool> {
        let topology = &self.coarse.topology;
        // Lone triangles zigzag about their surface, and so turn more than strips of it would.
        let steepest = |edge| {
            let mut facets = topology.edge_halfedges(edge).map(|side| self.facets.of[face(side)]);
            if self.style[face(topology.halfedge(edge))] == Style::Exported
                && facets.all(|facet| self.facets.faces(facet).len() == 1)
            {
                STEEPEST_SMOOTH
            } else {
                STEEPEST_BEND
            }
        };
        let bend = self.bends();
        let mut by_contrast = Vec::new();
        let mut is_sharp = |edge: Edge| {
            let side = topology.halfedge(edge);
            let Some(twin) = topology.twin(side) else { return true };
            let turn = self.facets.turn[edge];
            let is_organic = self.is_organic(face(side));
            match [side, twin].map(|side| self.surface[face(side)]) {
                _ if stated[edge] == Stated::Sharp => true,
                [Surface::Plane, Surface::Plane] => turn > TANGENT,
                [Surface::Round(a), Surface::Round(b)] if a == b => false,
                _ if turn == 0.0 => false,
                [a, b] if a != Surface::Free && b != Surface::Free => {
                    self.kink(side, twin) > TANGENT
                }
                _ if stated[edge] != Stated::Nothing => false,
                [Surface::Free, Surface::Free] if is_organic || turn <= steepest(edge) => {
                    let [a, b] = [side, twin].map(|side| bend[topology.origin(previous(side))]);
                    let stands_out = match is_organic {
                        true => turn > LEAST_CREASE[1] && turn > CONTRAST[1] * a.max(b),
                        false if turn > STEEPEST_BEND => turn > CONTRAST[0] * a.min(b),
                        false => turn > LEAST_CREASE[0] && turn > CONTRAST[0] * a.max(b),
                    };
                    by_contrast.extend(stands_out.then_some(edge));
                    stands_out
                }
                [Surface::Free, Surface::Free] => true,
                [Surface::Free, _] => !self.runs_into(side, twin),
                _ => !self.runs_into(twin, side),
            }
        };
        let mut sharp: Attribute<Edge, bool> = topology.edges().map(&mut is_sharp).collect();
        // One edge that stands out by itself is a coarse spot, and not a line.
        let mut valence = Attribute::filled(topology.vertex_count(), 0u32);
        let ends = topology.edges().filter(|&e| sharp[e]).flat_map(|edge| topology.ends(edge));
        ends.for_each(|vertex| valence[vertex] += 1);
        for edge in by_contrast {
            sharp[edge] = topology.ends(edge).iter().any(|&vertex| valence[vertex] > 1);
        }
        self.carry_on_tangents(&mut sharp, stated);
        sharp
    }

    /// Where a free-form surface runs smoothly into a true face, it does so along the next edges of
    /// that outline too, unless they turn far more.
    fn carry_on_tangents(
        &self,
        sharp: &mut Attribute<Edge, bool>,
        stated: &Attribute<Edge, Stated>,
    ) {
        let (coarse, topology) = (self.coarse, &self.coarse.topology);
        let true_side = |edge| {
            let side = topology.halfedge(edge);
            match [side, topology.radial(side)].map(|side| self.surface[face(side)]) {
                [Surface::Free, other] | [other, Surface::Free] if other != Surface::Free => {
                    Some(other)
                }
                _ => None,
            }
        };
        let is_doubtful = |&edge: &Edge| {
            sharp[edge]
                && stated[edge] == Stated::Nothing
                && self.facets.turn[edge] <= STEEPEST_BEND
                && topology.twin(topology.halfedge(edge)).is_some()
                && true_side(edge).is_some()
        };
        let doubtful: Vec<_> = topology.edges().filter(is_doubtful).collect();
        let direction = |edge| unit(coarse.chord(topology.halfedge(edge)));
        for _ in 0..CARRIED {
            let follows = |&edge: &Edge| {
                let ends = topology.ends(edge).into_iter();
                ends.flat_map(|end| topology.vertex_edges(end).take(ENOUGH)).any(|other| {
                    !sharp[other]
                        && true_side(other) == true_side(edge)
                        && direction(other).dot(&direction(edge)).abs() > PARALLEL.cos()
                        && self.facets.turn[edge] <= ALIKE * self.facets.turn[other]
                })
            };
            let smooth: Vec<_> = doubtful.iter().copied().filter(follows).collect();
            smooth.into_iter().for_each(|edge| sharp[edge] = false);
        }
    }

    /// How much a free-form surface bends at each vertex, other creases apart. On a machined piece
    /// that is the steepest turn that could be a step. On an organic one it is the third steepest,
    /// since a crease through the vertex has two edges.
    fn bends(&self) -> Attribute<Vertex, f64> {
        let topology = &self.coarse.topology;
        let mut steepest = Attribute::filled(topology.vertex_count(), [0.0; 3]);
        for edge in topology.edges() {
            let (side, turn) = (topology.halfedge(edge), self.facets.turn[edge]);
            let is_free =
                [side, topology.radial(side)].map(|h| self.surface[face(h)] == Surface::Free);
            let (turn, copies) = match is_free {
                _ if self.is_organic(face(side)) => (turn, 1),
                [true, true] if turn <= STEEPEST_BEND => (turn, 3),
                // A surface turns by half a step where it runs into a true face.
                [true, false] | [false, true] if 2.0 * turn <= STEEPEST_BEND => (2.0 * turn, 3),
                _ => continue,
            };
            for vertex in
                topology.ends(edge).into_iter().flat_map(|v| std::iter::repeat_n(v, copies))
            {
                let [a, b, c] = steepest[vertex];
                steepest[vertex] = [turn.max(a), turn.clamp(b, a), turn.clamp(c, b)];
            }
        }
        steepest.as_slice().iter().map(|turns| turns[2]).collect()
    }

    /// The larger angle between two true faces at the ends of their edge.
    fn kink(&self, side: Halfedge, twin: Halfedge) -> f64 {
        let ([a, b], [d, c]) = (self.exact_normals(side), self.exact_normals(twin));
        angle(&a, &c).max(angle(&b, &d))
    }

    /// Whether the free-form surface of `side` is tangent to the true face of `twin`.
    fn runs_into(&self, side: Halfedge, twin: Halfedge) -> bool {
        let [a, b] = self.exact_normals(twin);
        let along = unit(self.coarse.chord(side));
        let turn = angle(&reject(a + b, &along), &self.facets.normal(face(side)));
        let is_free = |twin| self.surface[face(twin)] == Surface::Free;
        let turns = self.turns_beside(side).chain(self.turns_opposite(side));
        let turns = turns.filter(|&(twin, turn)| is_free(twin) && turn <= STEEPEST_BEND);
        let step = turns.map(|(_, turn)| turn).fold(0.0, f64::max);
        turn <= STEEPEST_BEND && turn <= TANGENT_STEPS * step + TANGENT
    }

    /// The turns along the next row, which a lone triangle touches only with its third corner.
    fn turns_opposite(&self, side: Halfedge) -> impl Iterator<Item = (Halfedge, f64)> {
        let (topology, along) = (&self.coarse.topology, unit(self.coarse.chord(side)));
        let is_in_row = move |&&other: &&Halfedge| {
            self.surface[face(other)] == Surface::Free
                && unit(self.coarse.chord(other)).dot(&along).abs() > PARALLEL.cos()
        };
        let around = topology.outgoing(topology.origin(previous(side))).iter().take(ENOUGH);
        around.filter(is_in_row).map(|&h| (topology.radial(h), self.facets.turn[topology.edge(h)]))
    }

    /// The turns from a half-edge's facet to its other neighbours, each with its twin.
    fn turns_beside(&self, side: Halfedge) -> impl Iterator<Item = (Halfedge, f64)> {
        let (topology, facets) = (&self.coarse.topology, &self.facets);
        let beyond = facets.of[face(topology.radial(side))];
        let outline = facets.outline(self.coarse, facets.of[face(side)]).take(ENOUGH);
        let others = outline.filter(move |&(_, twin)| facets.of[face(twin)] != beyond);
        others.map(|(side, twin)| (twin, facets.turn[topology.edge(side)]))
    }
}
