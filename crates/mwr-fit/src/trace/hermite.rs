//! The outline between two successive points.

use nalgebra::{Point, SVector};

use super::Trace;
use crate::basis::{across, unit};

/// The uncertainty of a cubic between samples, as a fraction of its length times the turn there. It
/// is a quarter of the sagitta.
const TURN_UNCERTAINTY: f64 = 1.0 / 32.0;

/// And as a fraction of its length times how far its two tangents lean to the same side.
const LEAN_UNCERTAINTY: f64 = 1.0 / 16.0;

/// From this sine of a tangent's lean on, the cubic is kept from inflecting where it need not.
const STEEP: f64 = 0.3;

/// That uncertainty is whole once the curvature around an edge varies by this fraction.
const UNSTEADY: f64 = 0.05;

/// The Hermite cubic that most likely joins two successive points.
pub(crate) struct Hermite<const D: usize> {
    start: Point<f64, D>,
    /// The coefficients of the first three powers of the fraction along it.
    powers: [SVector<f64, D>; 3],
    /// How far the true curve may be from it.
    pub(crate) uncertainty: f64,
}

impl<const D: usize> Trace<'_, D> {
    /// The outline from a point to the next.
    pub(crate) fn hermite(&self, index: isize) -> Hermite<D> {
        let (start, edge) = (self.point(index), self.edge(index));
        // Where the curve crossed itself, the outline is drawn in to the polygon, which does not.
        let roundness = self.roundness(index as f64 + 0.5);
        if self.mark(index).straight || roundness == 0.0 {
            let powers = [edge, SVector::zeros(), SVector::zeros()];
            return Hermite { start, powers, uncertainty: 0.0 };
        }
        let (from, to) = (self.tangent(index), self.tangent(index + 1));
        let (length, along) = (edge.norm(), unit(edge));
        let leans = [across(from, &along), across(to, &along)];
        let mut uncertainty = LEAN_UNCERTAINTY * length * (leans[0] + leans[1]).norm();
        if !self.drawn {
            let beside = [index - 1, index + 1].into_iter();
            let beside =
                beside.filter(|&k| self.closed || (0..self.edge_count() as isize).contains(&k));
            let turning = |k| (unit(self.edge(k)) - along).norm() * length.min(self.edge(k).norm());
            let turning = beside.map(turning).fold(length * (from - to).norm(), f64::max);
            uncertainty += TURN_UNCERTAINTY * turning * self.unsteadiness(index);
        }
        // This speed puts the middle of the cubic on the circle, if the tangents are a circle's.
        let mut speeds = [2.0 * length / (1.0 + along.dot(&(from + to)).max(0.0) / 2.0); 2];
        let sines = leans.map(|lean| lean.norm());
        if sines[0].max(sines[1]) > STEEP && leans[0].dot(&leans[1]) < 0.0 && from.dot(&to) > -0.9 {
            // The control points stay on this side of where the two tangents meet.
            let sine = across(from, &to).norm();
            speeds = [1, 0].map(|other| speeds[0].min(3.0 * length * sines[other] / sine));
        }
        let (from, to) = (from * speeds[0], to * speeds[1]);
        let [from, to] = [from, to].map(|velocity| edge.lerp(&velocity, roundness));
        let powers = [from, edge * 3.0 - from * 2.0 - to, from + to - edge * 2.0];
        Hermite { start, powers, uncertainty }
    }

    /// From 0, where the points around an edge lie on a circle and so fix it, to 1.
    fn unsteadiness(&self, index: isize) -> f64 {
        let vertices = (index - 1..=index + 2)
            .filter(|&k| self.closed || (1..self.edge_count() as isize).contains(&k));
        let curvatures = vertices.map(|k| {
            let [a, b] = [k - 1, k].map(|k| self.edge(k));
            (unit(b) - unit(a)).norm() / (a.norm() + b.norm())
        });
        let (count, least, most) = curvatures
            .fold((0, f64::MAX, 0.0), |(n, least, most), k| (n + 1, k.min(least), k.max(most)));
        if count < 2 || most == 0.0 { 1.0 } else { ((1.0 - least / most) / UNSTEADY).min(1.0) }
    }
}

impl<const D: usize> Hermite<D> {
    pub(crate) fn point(&self, t: f64) -> Point<f64, D> {
        let [a, b, c] = &self.powers;
        self.start + (a + (b + c * t) * t) * t
    }

    pub(super) fn tangent(&self, t: f64) -> Option<SVector<f64, D>> {
        let [a, b, c] = &self.powers;
        (a + (b * 2.0 + c * (3.0 * t)) * t).try_normalize(0.0)
    }
}
