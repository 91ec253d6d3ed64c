//! A triangle as a matrix weighted cubic patch.
//!
//! ```text
//!             2             The outer nine controls are those of the edges' curves. The
//!           ○   ○           centre is the one that reproduces quadratics, as in PN
//!         ○   ◎   ○         triangles (Vlachos and others, 2001), taken on lifted controls.
//!       0   ○   ○   1       It is then moved along the normal, by a different amount for
//! ```                       each side, blended as in Foley and Opitz's hybrid patch (1992).

use mwr_weight::{Error, Lifted};

use crate::coarse::{Point, Vector, area_vector, unit};
use crate::curve::Curve;

/// How far the centre may move to meet a neighbour, over the patch's span. More makes bumps.
const LARGEST_SHIFT: f64 = 0.2;

/// A side whose normal answers less than this to the centre's move is left as it is: it stands
/// nearly at right angles to its triangle.
const LEAST_GAIN: f64 = 0.3;

pub(crate) struct Patch {
    origin: Point,
    /// For each side: its first corner, and its two inner controls.
    sides: [[Lifted<3>; 3]; 3],
    center: Lifted<3>,
    /// What each side adds to the centre's moment.
    shifts: [Vector; 3],
    flat_normal: Vector,
    /// Its least altitude, and its longest side.
    spans: [f64; 2],
}

impl Patch {
    /// The patch inside three curves that run head to tail.
    pub(crate) fn new(curves: &[Curve; 3]) -> Self {
        let origin = curves[0].ends[0];
        let sides = curves.each_ref().map(|curve| {
            let [corner, first, second, _] = curve.controls(&origin);
            [corner, first, second]
        });
        let center =
            sides.iter().map(|&[corner, a, b]| (a + b) * 0.25 - corner * (1.0 / 6.0)).sum();
        let area = area_vector(curves.map(|curve| curve.ends[0]));
        let longest = curves.iter().map(|c| (c.ends[1] - c.ends[0]).norm()).fold(0.0, f64::max);
        Self {
            origin,
            sides,
            center,
            shifts: [Vector::zeros(); 3],
            flat_normal: unit(area),
            spans: [2.0 * area.norm() / longest.max(f64::MIN_POSITIVE), longest],
        }
    }

    /// The point with these barycentric coordinates, none of them zero.
    pub(crate) fn point(&self, at @ [u, v, w]: [f64; 3]) -> Result<Point, Error> {
        let mut sum = self.center;
        let [a, b, c] = &self.shifts;
        sum.moment += (a * (u * v) + b * (v * w) + c * (w * u)) / (u * v + v * w + w * u);
        sum = sum * (6.0 * u * v * w);
        for (k, [corner, first, second]) in self.sides.iter().enumerate() {
            let (s, t) = (at[k], at[(k + 1) % 3]);
            sum += *corner * (s * s * s) + *first * (3.0 * s * s * t) + *second * (3.0 * s * t * t);
        }
        sum.project(&self.origin)
    }

    /// An estimate of how far the patch lies from chords with these barycentric vectors: an eighth
    /// of its largest second derivative along the `normals` at its corners.
    pub(crate) fn sag(&self, normals: &[Vector; 3], chords: &[[f64; 3]]) -> f64 {
        let at_corner = |k: usize| {
            let corner = self.sides[k][0].moment;
            let height =
                |control: &Lifted<3>| normals[k].dot(&(control.moment - control.matrix * corner));
            let ([_, out, far_out], [_, far_in, inward]) =
                (&self.sides[k], &self.sides[(k + 2) % 3]);
            let [p, q] = [out, inward].map(height);
            let [a, b, c] =
                [height(far_out) - 2.0 * p, height(&self.center) - p - q, height(far_in) - 2.0 * q];
            let steps = chords.iter().map(|chord| (chord[(k + 1) % 3], chord[(k + 2) % 3]));
            let bends = steps.map(|(u, v)| (a * u * u + 2.0 * b * u * v + c * v * v).abs());
            // Unlike `f64::max`, this is one instruction.
            bends.fold(0.0, |most, bend| if bend > most { bend } else { most })
        };
        0.75 * (0..3).map(at_corner).fold(0.0, f64::max)
    }

    /// Moves a side's centre so that the patch has this normal at the middle of that side. Two
    /// patches that agree on it meet almost without a kink.
    ///
    /// A long machined strip must not swell to meet what lies at its end, so only an organic patch
    /// may move in proportion to its length.
    pub(crate) fn meet(
        &mut self,
        side: usize,
        normal: &Vector,
        share: f64,
        is_organic: bool,
    ) -> Result<(), Error> {
        let (blend, _, across) = self.derivatives(side)?;
        // The derivative across gains 1.5 M⁻¹ times a shift of the moment.
        let shift = self.center.matrix * self.flat_normal;
        let gain = 1.5 * normal.dot(&blend.solve(&shift)?);
        if gain > LEAST_GAIN {
            let limit = LARGEST_SHIFT * self.spans[usize::from(is_organic)];
            self.shifts[side] =
                shift * ((-normal.dot(&across) / gain).clamp(-limit, limit) * share);
        }
        Ok(())
    }

    /// At the middle of a side, before any shift: the normal, and the derivative into the patch.
    pub(crate) fn frame(&self, side: usize) -> Result<(Vector, f64), Error> {
        let (_, along, across) = self.derivatives(side)?;
        let normal = along.cross(&across);
        Ok((unit(normal), normal.norm()))
    }

    /// At the middle of a side: the lifted point, and the derivatives along the side and towards
    /// the opposite corner.
    fn derivatives(&self, side: usize) -> Result<(Lifted<3>, Vector, Vector), Error> {
        let [[p0, p1, p2], [p3, right, _], [_, _, left]] =
            [0, 1, 2].map(|k| self.sides[(side + k) % 3]);
        let blend = (p0 + p3) * 0.125 + (p1 + p2) * 0.375;
        let point = blend.solve(&blend.moment)?;
        let along = (p3 + p2 - p1 - p0) * 0.75;
        let across = ((left + right) * 0.25 + self.center * 0.5 - blend) * 3.0;
        let derivative = |d: Lifted<3>| blend.solve(&(d.moment - d.matrix * point));
        Ok((blend, derivative(along)?, derivative(across)?))
    }
}
