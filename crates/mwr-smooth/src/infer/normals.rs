//! The normals of the free-form surfaces of a machined piece.
//!
//! They are chosen together, so that the edges' curves are as near circular arcs as they can be.
//! If an edge of length `L` leaves its chord at the slopes `a` and `b`, its cubic has the bending
//! energy `(3(a + b)² + (a − b)²) / L`, which Nielson's minimum norm network (1983) makes least.
//! The second term is the arc's own curvature, and an exporter's samples are exact enough to give
//! it far less weight.

use mwr_mesh::Halfedge;
use nalgebra::{Matrix2, Vector2};

use super::sectors::Sectors;
use super::{Shape, Style};
use crate::coarse::{Vector, face, next, previous, reject, unit};

/// The sweeps of Gauss-Seidel. More change no part's error by over a few per cent.
const SWEEPS: usize = 12;

/// How much of an edge's slope at the far end the near end mirrors, and the power of its length
/// that weights it. The minimum norm network has 1/2 and −1. A circle mirrors all, but then
/// nothing would damp a wave from vertex to vertex.
const EXPORTED: (f64, i32) = (0.9, -1);

/// The same where the samples are not exact. This makes the bulges least rather than the bending,
/// so that a long edge stays nearly straight, and a short one beside it takes the turn.
const HARD: (f64, i32) = (0.3, 2);

/// How many times more a straight edge counts than a curved one.
const STRAIGHT_WEIGHT: f64 = 1e4;

/// How much the faces' mean normal counts, over the weakest edge. It settles what they leave open.
const GUESS_WEIGHT: f64 = 0.02;

/// The most that a normal may tilt from the faces' mean, as a slope.
const STEEPEST_TILT: f64 = 0.7;

/// An edge as one of its ends sees it.
struct Spoke {
    direction: Vector,
    weight: f64,
    far: usize,
    mirror: f64,
}

impl Shape<'_> {
    pub(super) fn solve_normals(&self, sectors: &mut Sectors) {
        let (coarse, topology) = (self.coarse, &self.coarse.topology);
        let is_open = |sector: usize| self.is_sharp[topology.edge(sectors.fan(sector)[0])];
        let (mut free, mut spokes) = (Vec::new(), Vec::new());
        for sector in (0..sectors.normals.len()).filter(|&sector| !sectors.is_exact[sector]) {
            let (fan, start) = (sectors.fan(sector), spokes.len());
            if self.is_organic(face(fan[0])) {
                continue;
            }
            let (mirror, power) =
                if self.style[face(fan[0])] == Style::Exported { EXPORTED } else { HARD };
            let last = previous(fan[fan.len() - 1]);
            let outgoing = fan.iter().map(|&side| (side, coarse.chord(side), next(side)));
            let closing = is_open(sector).then(|| (last, -coarse.chord(last), last));
            let is_edge = |(side, chord, _): &(Halfedge, Vector, _)| {
                let edge = topology.edge(*side);
                let is_diagonal = self.facets.turn[edge] == 0.0 && !self.is_sharp[edge];
                chord.norm() > 0.0 && !is_diagonal
            };
            let edges = outgoing.chain(closing).filter(is_edge);
            let by_length = |chord: &Vector| (chord.norm() / coarse.size).powi(power);
            let heaviest = edges.clone().map(|(_, chord, _)| by_length(&chord)).fold(0.0, f64::max);
            for (side, chord, far) in edges {
                let (edge, far) = (topology.edge(side), sectors.of[far.index()] as usize);
                // Nothing shows that an edge from one crease straight to another is curved.
                let is_rung = !self.is_sharp[edge] && is_open(sector) && is_open(far);
                let weight = if self.is_straight[edge] { STRAIGHT_WEIGHT } else { 1.0 };
                let mirror = if self.is_straight[edge] || is_rung { 0.0 } else { mirror };
                // Only a rung holds the normal across its crease, so its length must not weaken it.
                let weight = weight * if is_rung { heaviest } else { by_length(&chord) };
                spokes.push(Spoke { direction: unit(chord), weight, far, mirror });
            }
            free.push((sector, sectors.normals[sector], start..spokes.len()));
        }
        for _ in 0..SWEEPS {
            for (sector, guess, range) in &free {
                sectors.normals[*sector] = relax(guess, &spokes[range.clone()], &sectors.normals);
            }
        }
    }
}

/// The normal near `guess` that suits its neighbours' best.
fn relax(guess: &Vector, spokes: &[Spoke], normals: &[Vector]) -> Vector {
    let u = unit(reject(Vector::ith(guess.iamin(), 1.0), guess));
    let v = guess.cross(&u);
    let (mut matrix, mut rhs, mut least) = (Matrix2::zeros(), Vector2::zeros(), f64::INFINITY);
    for Spoke { direction, weight, far, mirror } in spokes {
        let row = Vector2::new(direction.dot(&u), direction.dot(&v));
        matrix += row * row.transpose() * *weight;
        rhs -= row * (direction.dot(&(guess + normals[*far] * *mirror)) * weight);
        least = least.min(*weight);
    }
    matrix += Matrix2::identity() * (GUESS_WEIGHT * least);
    // With no edges, the guess is all that is known.
    let tilt = mwr_weight::solve_symmetric(&matrix, &rhs).unwrap_or_default();
    unit(guess + (u * tilt.x + v * tilt.y).cap_magnitude(STEEPEST_TILT))
}
