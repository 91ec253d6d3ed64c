//! Joining coarse triangles into polygons that are mostly square, by simulated annealing.
//!
//! A move takes an edge out, or turns it within its two faces, or cuts a face in two. After one
//! step of subdivision, each face that is not a quad leaves an extraordinary vertex, so those count
//! like the vertices that do not have four edges.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, TAU};

use smallvec::SmallVec;

use super::diffusion::direction;
use super::field::Field;
use crate::Vector;
use crate::editor::{Editor, Role};
use crate::numeric::{Random, unit};
use crate::scan::Surface;

/// The moves that are tried for each face.
const MOVES_PER_FACE: usize = 150;

/// The first temperature, in extraordinary vertices. It falls evenly to zero.
const TEMPERATURE: f64 = 0.6;

const MAX_CORNERS: usize = 6;

/// The fraction of the moves that start by taking an edge out. The rest only cut a face.
const EDGE_MOVES: f64 = 0.8;

/// A normal on a crease leans away from both its sides, so it says less about a face's direction.
const CREASE_NORMAL_WEIGHT: f64 = 0.3;

/// Costs are in extraordinary vertices. These are for a straight corner, and for one between two
/// lines, which the fit cannot open out.
const STRAIGHT_COSTS: [f64; 2] = [2.0, 20.0];

/// For a face at right angles to the scan.
const TILT_COST: f64 = 10.0;

/// For an edge at 45° to the field.
const DIAGONAL_COST: f64 = 0.5;

/// For an edge whose middle is as far from the scan as it is long.
const SAG_COST: f64 = 10.0;

type Polygon = SmallVec<[u32; 12]>;

pub(super) struct Layout<'a> {
    /// The coarse triangles.
    mesh: &'a Editor,
    /// On the same vertices, before they collapsed.
    field: &'a Field<'a>,
    scan: &'a Surface,
    /// With their costs. A face that was joined to another is empty.
    faces: Vec<(Polygon, f64)>,
    face_along: HashMap<[u32; 2], usize>,
    valences: Vec<usize>,
    edge_costs: HashMap<[u32; 2], f64>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(
        mesh: &'a Editor,
        field: &'a Field<'a>,
        scan: &'a Surface,
        random: &mut Random,
    ) -> Self {
        let valences = (0..mesh.points.len() as u32).map(|v| mesh.neighbors(v).len()).collect();
        let (face_along, edge_costs) = Default::default();
        let mut layout =
            Self { mesh, field, scan, faces: Vec::new(), face_along, valences, edge_costs };
        for face in mesh.faces() {
            layout.add((face[..].into(), layout.face_cost(&face)), None);
        }
        let moves = MOVES_PER_FACE * layout.faces.len();
        let mut free = Vec::new();
        for left in (0..moves).rev() {
            let allowance =
                -TEMPERATURE * left as f64 / moves as f64 * (1.0 - random.fraction()).ln();
            layout.try_move(random, allowance, &mut free);
        }
        layout
    }

    pub(super) fn polygons(&self) -> Vec<&[u32]> {
        self.faces.iter().map(|face| &face.0[..]).filter(|face| !face.is_empty()).collect()
    }

    /// About the number of extraordinary vertices, with more for poor shapes.
    pub(super) fn cost(&mut self) -> f64 {
        let vertices: f64 =
            self.mesh.vertices().map(|v| self.vertex_cost(v, self.valences[v as usize])).sum();
        let edges = Vec::from_iter(self.polygons().into_iter().flat_map(sides));
        let edges: f64 = edges.into_iter().map(|edge| 0.5 * self.edge_cost(edge)).sum();
        vertices + edges + self.faces.iter().map(|face| face.1).sum::<f64>()
    }

    /// Makes a random move, if it adds less than `allowance` to the cost. `free` lists empty faces.
    fn try_move(
        &mut self,
        random: &mut Random,
        allowance: f64,
        free: &mut Vec<usize>,
    ) -> Option<()> {
        let first = random.below(self.faces.len());
        let mut ring = Some(self.faces[first].0.clone()).filter(|ring| !ring.is_empty())?;
        let turn = random.below(ring.len());
        ring.rotate_left(turn);
        let (mut old, mut removed) = (SmallVec::<[usize; 2]>::from_elem(first, 1), None);
        if ring.len() == 3 || random.fraction() < EDGE_MOVES {
            let [a, b] = [ring[ring.len() - 1], ring[0]];
            let second = *self.face_along.get(&[b, a]).filter(|_| !self.mesh.is_sharp(a, b))?;
            let other = &self.faces[second].0;
            for &vertex in
                other.iter().cycle().skip_while(|&&v| v != a).skip(1).take(other.len() - 2)
            {
                (!ring.contains(&vertex)).then(|| ring.push(vertex))?;
            }
            old.push(second);
            removed = Some([a, b]);
        }
        let (mut new, mut added) = (SmallVec::<[Polygon; 2]>::new(), None);
        if removed.is_some() && ring.len() <= MAX_CORNERS && random.fraction() < 0.5 {
            new.push(ring);
        } else {
            let (turn, far) = (random.below(ring.len()), 2 + random.below(ring.len() - 3));
            ring.rotate_left(turn);
            let [a, b] = [ring[0], ring[far]];
            let exists = [[a, b], [b, a]].iter().any(|edge| self.face_along.contains_key(edge));
            new.extend([ring[..=far].into(), ring[far..].iter().copied().chain([a]).collect()]);
            added = Some(
                (!exists && new.iter().all(|face| face.len() <= MAX_CORNERS)).then_some([a, b])?,
            );
        }

        let valence = |vertex: u32| {
            let [less, more] =
                [removed, added].map(|edge| usize::from(edge.is_some_and(|e| e.contains(&vertex))));
            self.valences[vertex as usize] + more - less
        };
        let mut changed = SmallVec::<[_; 4]>::from_iter(
            removed.into_iter().chain(added).flatten().map(|v| (v, valence(v))),
        );
        changed.retain(|&mut (vertex, valence)| valence != self.valences[vertex as usize]);
        let vertices = changed.iter().map(|&(v, new)| {
            self.vertex_cost(v, new) - self.vertex_cost(v, self.valences[v as usize])
        });
        let new = SmallVec::<[_; 2]>::from_iter(
            new.into_iter().map(|face| (face.clone(), self.face_cost(&face))),
        );
        let mut change = vertices.chain(new.iter().map(|face| face.1)).sum::<f64>();
        change -= old.iter().map(|&face| self.faces[face].1).sum::<f64>();
        change -= removed.map_or(0.0, |edge| self.edge_cost(edge));
        (change < allowance && change + added.map_or(0.0, |edge| self.edge_cost(edge)) < allowance)
            .then_some(())?;

        for face in old {
            let (polygon, _) = std::mem::take(&mut self.faces[face]);
            sides(&polygon).for_each(|side| _ = self.face_along.remove(&side));
            free.push(face);
        }
        new.into_iter().for_each(|face| self.add(face, free.pop()));
        changed.into_iter().for_each(|(vertex, valence)| self.valences[vertex as usize] = valence);
        Some(())
    }

    fn add(&mut self, face: (Polygon, f64), slot: Option<usize>) {
        let slot = slot.unwrap_or(self.faces.len());
        self.face_along.extend(sides(&face.0).map(|side| (side, slot)));
        self.faces.resize(self.faces.len().max(slot + 1), Default::default());
        self.faces[slot] = face;
    }

    fn vertex_cost(&self, vertex: u32, valence: usize) -> f64 {
        match self.mesh.role(vertex) {
            Role::Free if valence < 3 => 1e6,
            Role::Free => valence.abs_diff(4).pow(2) as f64,
            // The faces' angles decide how many fit between two lines.
            Role::Line | Role::Fixed => 0.0,
        }
    }

    fn face_cost(&self, face: &[u32]) -> f64 {
        let arm = |from: usize, to: usize| {
            self.mesh.point(face[to % face.len()]) - self.mesh.point(face[from])
        };
        let normal = |&vertex: &u32| {
            let [x, y] = self.field.frames[vertex as usize];
            x.cross(&y)
        };
        let weight = |&vertex: &u32| {
            if self.mesh.role(vertex) == Role::Free { 1.0 } else { CREASE_NORMAL_WEIGHT }
        };
        let outwards: Vector = face.iter().map(|vertex| normal(vertex) * weight(vertex)).sum();
        let own: Vector = (2..face.len()).map(|k| arm(0, k - 1).cross(&arm(0, k))).sum();
        let corner = |k: usize| {
            let (next, previous) = (arm(k, k + 1), arm(k, k + face.len() - 1));
            let turn = next.cross(&previous);
            let angle = turn.norm().copysign(turn.dot(&own)).atan2(next.dot(&previous));
            let skew = (angle.rem_euclid(TAU) / FRAC_PI_2 - 1.0).powi(2);
            let is_held = [1, face.len() - 1]
                .iter()
                .all(|step| self.mesh.is_sharp(face[k], face[(k + step) % face.len()]));
            skew * (1.0 + skew * STRAIGHT_COSTS[usize::from(is_held)])
        };
        let tilt = (1.0 - unit(own).dot(&unit(outwards))).powi(2);
        face.len().abs_diff(4).pow(2) as f64
            + (0..face.len()).map(corner).sum::<f64>()
            + TILT_COST * tilt
    }

    /// For an edge that runs across the field, or away from the scan.
    fn edge_cost(&mut self, [a, b]: [u32; 2]) -> f64 {
        *self.edge_costs.entry([a.min(b), a.max(b)]).or_insert_with(|| {
            let (p, q) = (self.mesh.point(a), self.mesh.point(b));
            let ends = [a, b].into_iter().filter(|&end| self.field.has_frames(&[end]));
            let across: f64 = ends
                .map(|end| 0.25 * (1.0 - direction(self.field.local(end, q - p)).powu(4).re))
                .sum();
            let sag =
                self.scan.tree.closest(&p.lerp(&q, 0.5)).map_or(0.0, |closest| closest.distance);
            DIAGONAL_COST * across
                + SAG_COST * sag * sag / (q - p).norm_squared().max(f64::MIN_POSITIVE)
        })
    }
}

fn sides(face: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    (0..face.len()).map(|k| [face[k], face[(k + 1) % face.len()]])
}
