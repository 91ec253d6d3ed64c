//! Sectors: the smooth sides of each vertex, which are fans of corners between creases.

use mwr_mesh::{Attribute, Edge, Halfedge};

use super::{ALIKE, Shape, Style, Surface};
use crate::coarse::{Vector, angle, face, previous, unit};

#[derive(Default)]
pub(crate) struct Sectors {
    pub(crate) normals: Vec<Vector>,
    /// Whether a true face gave each normal.
    pub(super) is_exact: Vec<bool>,
    /// The sector of each corner.
    pub(crate) of: Vec<u32>,
    corners: Vec<Halfedge>,
    starts: Vec<u32>,
}

impl Sectors {
    /// A sector's corners, anticlockwise.
    pub(super) fn fan(&self, sector: usize) -> &[Halfedge] {
        &self.corners[self.starts[sector] as usize..self.starts[sector + 1] as usize]
    }
}

impl Shape<'_> {
    /// A sector takes the normal of its largest true face, or for now the mean of its faces'.
    pub(super) fn find_sectors(&self) -> Sectors {
        let topology = &self.coarse.topology;
        let of = vec![u32::MAX; topology.halfedge_count()];
        let mut sectors = Sectors { of, starts: vec![0], ..Sectors::default() };
        let across = |side| topology.twin(side).filter(|_| !self.is_sharp[topology.edge(side)]);
        let area =
            |corner: &&Halfedge| self.facets.all[self.facets.of[face(**corner)] as usize].area;
        let by_angle = |&corner: &Halfedge| {
            let [out, back] = [corner, previous(corner)].map(|side| self.coarse.chord(side));
            self.facets.normal(face(corner)) * angle(&out, &-back)
        };
        // Open fans first, from their first corners; what is left closes on itself.
        let firsts = topology.halfedges().filter(|&side| across(side).is_none());
        for first in firsts.chain(topology.halfedges()) {
            let (start, mut corner) = (sectors.corners.len(), Some(first));
            while let Some(current) = corner.filter(|h| sectors.of[h.index()] == u32::MAX) {
                sectors.of[current.index()] = sectors.normals.len() as u32;
                sectors.corners.push(current);
                corner = across(previous(current));
            }
            let fan = &sectors.corners[start..];
            if !fan.is_empty() {
                let exact =
                    fan.iter().filter(|&&corner| self.surface[face(corner)] != Surface::Free);
                let exact = exact.max_by(|a, b| area(a).total_cmp(&area(b)));
                sectors.is_exact.push(exact.is_some());
                sectors.normals.push(match exact {
                    Some(&corner) => self.exact_normals(corner)[0],
                    None => unit(fan.iter().map(by_angle).sum()),
                });
                sectors.starts.push(sectors.corners.len() as u32);
            }
        }
        sectors
    }

    /// The edges of free-form surfaces that are much longer than the edge that carries on from
    /// them. A curve is not sampled so unevenly: they are the straight runs between its bends.
    pub(super) fn find_straights(&self) -> Attribute<Edge, bool> {
        // A vertex with more edges than this is the hub of a fan, where none carries on another.
        const HUB: usize = 16;
        let (coarse, topology) = (self.coarse, &self.coarse.topology);
        let mut is_straight = Attribute::filled(topology.edge_count(), false);
        let mut goes_on = is_straight.clone();
        let is_line = |side: &Halfedge| {
            let edge = topology.edge(*side);
            self.facets.turn[edge] > 0.0 || self.is_sharp[edge]
        };
        for side in topology.halfedges().filter(is_line) {
            let around = topology.outgoing(topology.origin(side));
            // Lone triangles come in all sizes; a straight run is cut into strips.
            let is_strip = |side| self.facets.faces(self.facets.of[face(side)]).len() > 1;
            if !is_strip(side) && !is_strip(topology.radial(side)) {
                continue;
            }
            if self.surface[face(side)] != Surface::Free
                || self.may_be_long(topology.edge(side))
                || around.len() > HUB
            {
                continue;
            }
            let chord = coarse.chord(side);
            let onward = around.iter().filter(|h| is_line(h)).map(|&other| coarse.chord(other));
            let onward = onward.map(|other| (-unit(other).dot(&unit(chord)), other.norm()));
            let best = onward.max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, length)) = best.filter(|&(cosine, _)| cosine > 0.4) else { continue };
            let (edge, is_longer) = (topology.edge(side), ALIKE * length < chord.norm());
            is_straight[edge] |= is_longer;
            // An exporter may end a curve with a short step, which is no sign of a straight run.
            goes_on[edge] |= !is_longer && self.style[face(side)] == Style::Exported;
        }
        topology.edges().map(|edge| is_straight[edge] && !goes_on[edge]).collect()
    }
}
