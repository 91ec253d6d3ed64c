//! Keeps separate pieces in touch.

use std::collections::HashMap;

use mwr_mesh::{Attribute, Edge, Face, TriangleTree};

use super::Shape;
use crate::coarse::{face, sides};

/// A vertex this near another piece, over the mesh's size, rests on it.
const CONTACT: f64 = 1e-4;

impl Shape<'_> {
    /// Gives edges that coincide the same curve, the flattest, so that the two sides of a sheet and
    /// the halves of a body stay together.
    pub(super) fn share_curves(&mut self) {
        let (coarse, topology) = (self.coarse, &self.coarse.topology);
        let mut first_at = HashMap::new();
        let points = (0..).zip(coarse.mesh.points());
        let place = points
            .map(|(k, point)| *first_at.entry(point.map(|x| (x + 0.0).to_bits())).or_insert(k));
        let place: Vec<u32> = place.collect();
        let mut is_shared = vec![false; place.len()];
        (0..).zip(&place).for_each(|(vertex, &first)| is_shared[first as usize] |= first != vertex);

        let key = |edge| {
            let [a, b] = topology.ends(edge).map(|vertex| place[vertex.index()]);
            (is_shared[a as usize] && is_shared[b as usize]).then_some(([a.min(b), a.max(b)], edge))
        };
        let mut edges: Vec<_> = topology.edges().filter_map(key).collect();
        edges.sort_unstable();
        for group in edges.chunk_by(|a, b| a.0 == b.0) {
            let curves = group.iter().map(|&(_, edge)| self.curves[edge]);
            let Some(flattest) = curves.min_by(|a, b| a.sag().total_cmp(&b.sag())) else {
                continue;
            };
            for &(_, edge) in group {
                if flattest.sag() <= coarse.noise && self.curves[edge].sag() > 2.0 * coarse.noise {
                    self.supports.push(edge);
                }
                let is_along = self.curves[edge].ends[0] == flattest.ends[0];
                self.curves[edge] = if is_along { flattest } else { flattest.reversed() };
            }
        }
    }

    /// The edges that would draw back from a vertex of another piece that rests on their face.
    /// A face that swells only takes the other piece in further.
    pub(super) fn find_supports(&self, pieces: &[Vec<Face>]) -> Vec<Edge> {
        let (coarse, topology) = (self.coarse, &self.coarse.topology);
        let reach = (CONTACT * coarse.size).max(coarse.noise);
        let recedes = |side| {
            let curve = &self.curves[topology.edge(side)];
            0.375 * (curve.handles[0] + curve.handles[1]).dot(&self.facets.normal(face(side)))
                < -reach
        };
        let mut piece_of = Attribute::filled(topology.face_count(), 0);
        for (index, piece) in pieces.iter().enumerate() {
            piece.iter().for_each(|&face| piece_of[face] = index);
        }
        let hollow: Vec<_> =
            topology.faces().filter(|&face| sides(face).into_iter().any(recedes)).collect();
        let tree =
            TriangleTree::from_corners(hollow.iter().map(|&face| coarse.triangle(face)).collect());
        let supports = topology.vertices().filter_map(|vertex| {
            let (own, point) =
                (face(*topology.outgoing(vertex).first()?), coarse.point(vertex.index() as u32));
            let is_other = |triangle: usize| piece_of[hollow[triangle]] != piece_of[own];
            let support = hollow[tree.closest_within(&point, reach, &is_other)?.triangle];
            // Corners stay where they are.
            coarse
                .triangle(support)
                .iter()
                .all(|corner| (corner - point).norm() > reach)
                .then_some(support)
        });
        supports
            .flat_map(sides)
            .filter(|&side| recedes(side))
            .map(|side| topology.edge(side))
            .collect()
    }
}
