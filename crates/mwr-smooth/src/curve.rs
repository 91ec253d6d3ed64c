//! An edge as a matrix weighted cubic.
//!
//! ```text
//!        P₁ ○───────○ P₂        P₁ and P₂ lie on the end tangents, with the tangent
//!          ╱ ╭─────╮ ╲          weights I + μ(I − ttᵀ). These draw the curve towards
//!      P₀ ●─╯       ╰─● P₃      the tangents, and keep a plane curve in its plane.
//! ```
//!
//! The handles are a third of the chord's shadow on each tangent. They shrink as a tangent leaves
//! the chord, so the curve never loops, but they leave an arc too flat. μ makes up the rest.

use mwr_weight::{Error, Lifted};
use nalgebra::Matrix3;

use crate::coarse::{Point, Vector, reject, unit};

/// The range of μ. The top makes an arc of 100° round; the bottom keeps a patch's centre weight
/// positive definite.
const MU: [f64; 2] = [-0.3, 1.0];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve {
    pub(crate) ends: [Point; 2],
    /// From each end to its inner control.
    pub(crate) handles: [Vector; 2],
    mu: f64,
}

impl Curve {
    pub(crate) fn straight(ends @ [a, b]: [Point; 2]) -> Self {
        Self { ends, handles: [(b - a) / 3.0, (a - b) / 3.0], mu: 0.0 }
    }

    /// The curve with these unit tangents that passes as near as it can to `middle`, or else is as
    /// full as a circular arc.
    pub(crate) fn new(
        ends @ [a, b]: [Point; 2],
        tangents: [Vector; 2],
        middle: Option<Point>,
    ) -> Self {
        let chord = b - a;
        let handles = [(0, 3.0), (1, -3.0)]
            .map(|(end, parts)| tangents[end] * (tangents[end].dot(&chord).max(0.0) / parts));
        let plain = reject(handles[0] + handles[1], &unit(chord)) * (3.0 / 8.0);
        let sag = match middle {
            Some(middle) => reject(middle - nalgebra::center(&a, &b), &unit(chord)),
            None => {
                let cosine = half_turn_cosine(&tangents[0], &tangents[1]);
                plain * (2.0 / (cosine * (1.0 + cosine)))
            }
        };
        // Equation 2 at the middle is linear in μ. This is its part along the sag.
        let pull =
            reject(chord * -0.5 - sag, &tangents[0]) + reject(chord * 0.5 - sag, &tangents[1]);
        let mu = 8.0 * sag.dot(&(sag - plain)) / (3.0 * sag.dot(&pull));
        // An S-shaped curve has no fullness for μ to change.
        let is_arc = sag.norm() > 0.1 * reject(handles[0], &unit(chord)).norm() && mu.is_finite();
        Self { ends, handles, mu: if is_arc { mu.clamp(MU[0], MU[1]) } else { 0.0 } }
    }

    /// The curve with these handles. μ is the versine of half its turn, a third of what a circle needs.
    pub(crate) fn with_handles(ends: [Point; 2], handles: [Vector; 2]) -> Self {
        Self { ends, handles, mu: 1.0 - half_turn_cosine(&unit(handles[0]), &-unit(handles[1])) }
    }

    /// The diagonal of a quad, given the two sides that leave each of its ends. As in a Coons
    /// patch, it bulges by the sum of their bulges.
    pub(crate) fn across(ends: [Point; 2], sides: [[Self; 2]; 2]) -> Self {
        let bulge = |side: &Self| side.handles[0] - Self::straight(side.ends).handles[0];
        let straight = Self::straight(ends).handles;
        let handles = [0, 1].map(|end| {
            // In a quad that is no parallelogram, the diagonal is not the sum of the sides.
            let [a, b] = sides[end].map(|side| side.ends[1] - side.ends[0]);
            let (diagonal, normal) = (straight[end] * 3.0, a.cross(&b));
            let shares = [diagonal.cross(&b), a.cross(&diagonal)].map(|area| {
                (area.dot(&normal) / (normal.norm_squared() + f64::MIN_POSITIVE)).clamp(0.0, 2.0)
            });
            straight[end] + bulge(&sides[end][0]) * shares[0] + bulge(&sides[end][1]) * shares[1]
        });
        let sums = sides.as_flattened().iter().map(|side| [side.mu * side.sag(), side.sag()]);
        let [moment, total] = sums.fold([0.0, f64::MIN_POSITIVE], |[a, b], [x, y]| [a + x, b + y]);
        Self { ends, handles, mu: moment / total }
    }

    pub(crate) fn reversed(&self) -> Self {
        let ([a, b], [h, k]) = (self.ends, self.handles);
        Self { ends: [b, a], handles: [k, h], mu: self.mu }
    }

    /// The curve with this share of its bulge.
    pub(crate) fn scaled(&self, share: f64) -> Self {
        let straight = Self::straight(self.ends).handles;
        let handles = [0, 1].map(|end| straight[end].lerp(&self.handles[end], share));
        Self { ends: self.ends, handles, mu: self.mu * share }
    }

    /// The four controls, lifted about `origin`.
    pub(crate) fn controls(&self, origin: &Point) -> [Lifted<3>; 4] {
        let lift = |end: usize, handle: Vector, mu: f64| {
            let t = unit(handle);
            let matrix = Matrix3::identity() * (1.0 + mu) - t * t.transpose() * mu;
            Lifted { matrix, moment: matrix * (self.ends[end] - origin + handle) }
        };
        let [h, k] = self.handles;
        [
            lift(0, Vector::zeros(), 0.0),
            lift(0, h, self.mu),
            lift(1, k, self.mu),
            lift(1, Vector::zeros(), 0.0),
        ]
    }

    /// The curve as a function on `[0, 1]`.
    pub(crate) fn sampler(&self) -> impl Fn(f64) -> Result<Point, Error> + use<> {
        let origin = self.ends[0];
        let [a, b, c, d] = self.controls(&origin);
        move |t| {
            let s = 1.0 - t;
            (a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t))
                .project(&origin)
        }
    }

    pub(crate) fn middle(&self) -> Point {
        // Both weights are positive definite, so their blend is too.
        self.sampler()(0.5).unwrap_or_else(|_| nalgebra::center(&self.ends[0], &self.ends[1]))
    }

    /// An estimate of `n²` times the distance between the curve and `n` equal chords of it: an
    /// eighth of the largest second derivative across the chord.
    pub(crate) fn sag(&self) -> f64 {
        let along = unit(self.ends[1] - self.ends[0]);
        let [h, k] = self.handles.map(|handle| reject(handle, &along));
        0.75 * (k - h * 2.0).norm().max((h - k * 2.0).norm()) * (1.0 + self.mu.max(0.0))
    }
}

/// The cosine of half the angle between two unit vectors, but at least that of 60°.
fn half_turn_cosine(a: &Vector, b: &Vector) -> f64 {
    (0.5 + 0.5 * a.dot(b)).max(0.25).sqrt()
}
