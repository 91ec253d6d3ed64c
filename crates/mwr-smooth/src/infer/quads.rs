//! Keeps the free-form quads of a machined piece from twisting or rising in a ridge.

use mwr_mesh::{Edge, Halfedge};

use super::style::NEARLY_FLAT;
use super::{ALIKE, Shape, Style, Surface};
use crate::coarse::{face, next, previous};
use crate::curve::Curve;

/// One long side of a strip may bulge this many times as far as the other, and by this share of
/// the strip's width besides.
const UNLIKE: [f64; 2] = [1.5, 0.05];

/// Each sweep takes a straight side's word at least one strip further across a bevel.
const SWEEPS: usize = 8;

impl Shape<'_> {
    pub(super) fn shape_quads(&mut self) {
        let topology = &self.coarse.topology;
        let quads = Vec::from_iter(topology.edges().filter_map(|edge| self.as_diagonal(edge)));
        for _ in 0..SWEEPS {
            if quads.iter().filter(|&&halves| self.match_long_sides(halves)).count() == 0 {
                break;
            }
        }
        // A diagonal is only how a quad was stored, so it follows the sides and not its ends' normals.
        for [side, twin] in quads {
            let leaving = |h, other| [self.curve(previous(h)).reversed(), self.curve(next(other))];
            let sides = [leaving(side, twin), leaving(twin, side)];
            self.curves[topology.edge(side)] = Curve::across(self.coarse.ends(side), sides);
        }
    }

    /// Flattens the side of a narrow strip that bulges much more than the other, as beside a flat
    /// wall whose neighbours turn. Returns whether it did.
    fn match_long_sides(&mut self, [side, twin]: [Halfedge; 2]) -> bool {
        let topology = &self.coarse.topology;
        let mut pairs = [[next(side), next(twin)], [previous(side), previous(twin)]];
        let length = |pair: &[Halfedge; 2]| {
            pair.iter().map(|&h| self.coarse.chord(h).norm()).sum::<f64>() / 2.0
        };
        pairs.sort_by(|a, b| length(a).total_cmp(&length(b)));
        let ([width, long], mut edges) =
            (pairs.each_ref().map(length), pairs[1].map(|h| topology.edge(h)));
        edges.sort_by(|&a, &b| self.curves[a].sag().total_cmp(&self.curves[b].sag()));
        let [least, most] = edges.map(|edge| self.curves[edge].sag());
        let is_exact = topology.edge_halfedges(edges[1]).any(|h| self.primitive(face(h)).is_some());
        let twists =
            long > ALIKE * width && !is_exact && most > UNLIKE[0] * least + UNLIKE[1] * width;
        if twists {
            self.curves[edges[1]] = self.curves[edges[1]].scaled(least / most);
        }
        twists
    }

    /// The half-edges of an edge that cuts a quad of a machined piece in two.
    fn as_diagonal(&self, edge: Edge) -> Option<[Halfedge; 2]> {
        let side = self.coarse.topology.halfedge(edge);
        let halves = [side, self.coarse.topology.twin(side).filter(|_| !self.is_sharp[edge])?];
        let [one, other] = halves.map(|h| self.facets.of[face(h)]);
        let length = |h| self.coarse.chord(h).norm_squared();
        let is_half = |&h: &Halfedge| {
            let (style, count) =
                (self.style[face(h)], self.facets.faces(self.facets.of[face(h)]).len());
            let is_warped = count == 1
                && style == Style::Hard
                && (self.is_shaded || self.facets.turn[edge] < NEARLY_FLAT)
                && length(h) > length(next(h)).max(length(previous(h)));
            self.surface[face(h)] == Surface::Free
                && style != Style::Organic
                && (one == other && count == 2 || is_warped)
        };
        halves.iter().all(is_half).then_some(halves)
    }
}
