//! Eases the kinks that patches leave in the tight places of an organic piece.
//!
//! Each edge that turns too much moves its four points down the gradient of its angle, which
//! spreads the turn over the edges beside it with the least movement.

use mwr_mesh::Face;

use super::Refinement;
use super::pattern::Joins;
use crate::coarse::{Point, Vector, degrees, face, sides};
use crate::infer::Surface;
use crate::options::Density;

/// An edge that turns by more than this shades as a crease.
const KINK: f64 = degrees(28.0);

/// A kink is eased to this, which leaves room for its neighbours to push back.
const EASED: f64 = degrees(24.0);

/// The most that one step changes an angle, within which its gradient holds.
const STEP: f64 = degrees(20.0);

/// The share of the tolerance that a point may move.
const REACH: f64 = 0.2;

/// A kink that outlasts this many sweeps is held by the input's vertices.
const SWEEPS: u8 = 16;

impl Refinement<'_> {
    /// Returns the faces whose points may have moved.
    pub(super) fn ease(&mut self, density: Density) -> Vec<Face> {
        let (faces, triangles, mut is_movable) = self.rough_places();
        let pairs = Joins::new(&triangles, &[]).pairs;
        let hinges = pairs.iter().map(|pair| hinge(pair.map(|t| triangles[t as usize])));
        // An edge with two fixed ends is a crease, or a whole edge of the input.
        let hinges = hinges.filter(|hinge| hinge[..2].iter().any(|&v| is_movable[v as usize]));
        let hinges: Vec<_> = hinges.collect();
        let reach = density.tolerance(self.shape.coarse.size).map_or(f64::INFINITY, |t| REACH * t);

        // How far each point has gone, and the last sweep in which it moved.
        let mut history =
            vec![(0.0f32, 0u8); if hinges.is_empty() { 0 } else { self.points.len() }];
        let least = KINK.cos();
        for sweep in 0..SWEEPS {
            for hinge in &hinges {
                let hinge = hinge.map(|point| point as usize);
                if hinge.iter().all(|&point| history[point].1 < sweep) {
                    continue;
                }
                let Some((angle, gradient)) = kink(hinge.map(|point| self.points[point]), least)
                else {
                    continue;
                };
                let movable =
                    || hinge.iter().zip(&gradient).filter(|&(&point, _)| is_movable[point]);
                let stiffness: f64 = movable().map(|(_, slope)| slope.norm_squared()).sum();
                let change = (angle.abs() - EASED).min(STEP).copysign(angle) / stiffness;
                let steps: smallvec::SmallVec<[_; 4]> =
                    movable().map(|(&p, slope)| (p, slope * change)).collect();
                for (point, step) in steps.into_iter().filter(|(_, step)| step.norm().is_finite()) {
                    let gone = f64::from(history[point].0) + step.norm();
                    is_movable[point] = gone <= reach;
                    if is_movable[point] {
                        self.points[point] -= step;
                        history[point] = (gone as f32, sweep + 1);
                    }
                }
            }
        }
        faces
    }

    /// The organic patches with a kink and their neighbours, their triangles, and which points
    /// have no other triangles and are on no crease.
    fn rough_places(&self) -> (Vec<Face>, Vec<[u32; 3]>, Vec<bool>) {
        let (shape, topology) = (self.shape, &self.shape.coarse.topology);
        let is_soft = |face: Face| shape.is_organic(face) && shape.surface[face] == Surface::Free;
        let across = |side| {
            topology
                .twin(side)
                .filter(|&twin| !shape.is_sharp[topology.edge(side)] && is_soft(face(twin)))
        };
        let least = KINK.cos() as f32;
        let is_rough = |&face: &Face| {
            let is_kinked =
                |side| across(side).is_some_and(|twin| self.cosine_across(side, twin) < least);
            is_soft(face) && (self.roughest[face] < least || sides(face).into_iter().any(is_kinked))
        };
        let around = |own: Face| sides(own).into_iter().filter_map(across).map(face).chain([own]);
        let mut faces: Vec<_> = topology.faces().filter(is_rough).flat_map(around).collect();
        faces.sort_unstable();
        faces.dedup();

        let (mut triangles, mut is_movable) = (Vec::new(), vec![false; self.points.len()]);
        let point = |slot: u32| self.point_of[slot as usize];
        for &own in &faces {
            triangles.extend(self.layout.triangles(own).map(|slots| slots.map(point)));
            let is_inner =
                |&side: &_| across(side).is_some_and(|h| faces.binary_search(&face(h)).is_ok());
            let rim = sides(own)
                .into_iter()
                .filter(is_inner)
                .flat_map(|side| self.layout.slots(side).skip(1));
            rim.chain(self.layout.inner_slots(own))
                .for_each(|slot| is_movable[point(slot) as usize] = true);
        }
        (faces, triangles, is_movable)
    }
}

/// The ends of the edge between two triangles, in the first one's direction, and their third points.
fn hinge([first, second]: [[u32; 3]; 2]) -> [u32; 4] {
    let k = (0..3).find(|&k| !second.contains(&first[k])).unwrap_or(0);
    let [a, b] = [1, 2].map(|step| first[(k + step) % 3]);
    [a, b, first[k], second.iter().fold(a ^ b, |rest, point| rest ^ point)]
}

/// The signed angle of a hinge and its gradient at each point, if its cosine is under `least`.
fn kink([a, b, c, d]: [Point; 4], least: f64) -> Option<(f64, [Vector; 4])> {
    let along = b - a;
    let [m, n] = [along.cross(&(c - a)), (d - a).cross(&along)];
    let squares = [m.norm_squared(), n.norm_squared()];
    (m.dot(&n) < least * (squares[0] * squares[1]).sqrt()).then(|| {
        let length = along.norm();
        let [at_c, at_d] = [m * (-length / squares[0]), n * (-length / squares[1])];
        let [s, t] = [c, d].map(|wing| (wing - a).dot(&along) / (length * length));
        let at_b = -(at_c * s + at_d * t);
        let angle = (m.cross(&n).dot(&along) / length).atan2(m.dot(&n));
        (angle, [-(at_b + at_c + at_d), at_b, at_c, at_d])
    })
}
