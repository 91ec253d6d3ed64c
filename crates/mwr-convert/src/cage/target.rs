//! The function that patches are fitted to: the limit surface in homogeneous coordinates.
//!
//! With `det M` as the weight, it is a polynomial of degree (9, 9) over each regular cell, by
//! Cramer's rule. A fit at that degree reproduces it there, and so meets its neighbours exactly.

use mwr_mesh::{Face, Halfedge};
use mwr_subdiv::{Cage, Lifted, LimitSurface, Location, Weight};
use mwr_threads::Threads;
use nalgebra::{Matrix3, Vector3, Vector4};

use super::CageError;
use super::cells::Cells;

/// A point times its weight, measured from the surface's origin, and then the weight.
pub(super) type Homogeneous = Vector4<f64>;

/// The degree at which a regular cell with matrix weights converts exactly: three cubic factors.
pub(super) const EXACT_DEGREE: usize = 9;

/// The degree of patches when matrix weights are not converted exactly. Quintics need about as
/// many controls as cubics at the default tolerance, and far fewer below it.
const APPROXIMATE_DEGREE: usize = 5;

/// The limit surface keeps what it has refined, some 400 kB for each extraordinary fan. With more
/// fans than this, work is done in batches of as many items, each on a surface of its own.
const BATCH: usize = 1024;

#[derive(Clone)]
pub(super) struct Target<'a> {
    pub(super) cells: &'a Cells,
    cage: &'a Cage,
    weights: &'a [Weight<3>],
    pub(super) surface: LimitSurface,
    pub(super) degree: usize,
    denominator: Denominator,
    /// Brings the weight matrices near 1, so that their determinants stay in range.
    scale: f64,
    /// Whether a fit over a regular cell is exact.
    is_exact_if_regular: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Denominator {
    One,
    Scalar,
    Determinant,
}

/// The target and its derivatives at a point of a half-edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Jet {
    pub(super) value: Homogeneous,
    pub(super) along: Homogeneous,
    /// Into the half-edge's cell.
    pub(super) across: Homogeneous,
    pub(super) twist: Homogeneous,
}

impl<'a> Target<'a> {
    pub(super) fn new(
        cells: &'a Cells,
        cage: &'a Cage,
        weights: &'a [Weight<3>],
        max_degree: usize,
    ) -> Result<Self, CageError> {
        let surface = cage.limit_surface(weights)?;
        let has_regular = cells.is_regular.as_slice().contains(&true);
        let (denominator, degree, is_exact_if_regular) = if weights.iter().all(|w| *w == weights[0])
        {
            (Denominator::One, 3, true)
        } else if weights.iter().all(|weight| weight.as_scalar().is_some()) {
            (Denominator::Scalar, 3, true)
        } else if has_regular && max_degree >= EXACT_DEGREE {
            (Denominator::Determinant, EXACT_DEGREE, true)
        } else {
            (Denominator::One, max_degree.min(APPROXIMATE_DEGREE), false)
        };
        let scale = weights.iter().map(|weight| weight.matrix().amax()).fold(0.0, f64::max).recip();
        Ok(Self { cells, cage, weights, surface, degree, denominator, scale, is_exact_if_regular })
    }

    /// The results for all items in order. Items at the same fan should be next to each other.
    pub(super) fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&Self, &T) -> Result<R, CageError> + Sync,
    ) -> Result<Vec<R>, CageError> {
        let mut results = Vec::with_capacity(items.len());
        for batch in items.chunks(BATCH) {
            let mut target = self.clone();
            // A few items are not worth a new surface.
            if self.cells.extraordinary.len() > BATCH && items.len() > BATCH / 8 {
                target.surface = self.cage.limit_surface(self.weights)?;
            }
            results.extend(Threads::ALL.try_map(batch, |item| work(&target, item))?);
        }
        Ok(results)
    }

    pub(super) fn is_polynomial(&self) -> bool {
        self.denominator == Denominator::One
    }

    pub(super) fn is_exact(&self, cell: Face) -> bool {
        self.is_exact_if_regular && self.cells.is_regular[cell]
    }

    pub(super) fn value(&self, cell: Face, parameters: [f64; 2]) -> Result<Homogeneous, CageError> {
        let at = self.cells.cells[cell].location(parameters);
        let lifted = self.surface.lifted(at)?;
        let weight = match self.denominator {
            Denominator::One => 1.0,
            Denominator::Scalar => lifted.matrix.m11 * self.scale,
            Denominator::Determinant => (lifted.matrix * self.scale).determinant().abs(),
        };
        Ok(solve(&lifted, lifted.moment, at)?.push(1.0) * weight)
    }

    /// The value at distances `along` a half-edge and `across` it.
    pub(super) fn beside(
        &self,
        h: Halfedge,
        along: f64,
        across: f64,
    ) -> Result<Homogeneous, CageError> {
        self.value(self.cells.topology.face(h), self.cells.parameters(h, along, across))
    }

    pub(super) fn location(&self, halfedge: Halfedge, along: f64) -> Location {
        let cell = self.cells.cells[self.cells.topology.face(halfedge)];
        cell.location(self.cells.parameters(halfedge, along, 0.0))
    }

    pub(super) fn jet(&self, halfedge: Halfedge, along: f64) -> Result<Jet, CageError> {
        let cell = self.cells.cells[self.cells.topology.face(halfedge)];
        let at = self.location(halfedge, along);
        let [value, u, v, _, uv, _] = self.surface.lifted_derivatives(at)?;
        let [u, v] =
            if cell.is_mirrored { [v, u] } else { [u, v] }.map(|d| d * cell.size().recip());
        let uv = uv * cell.size().powi(-2);
        let [s, t, st] = match self.cells.runs[halfedge].side {
            0 => [u, v, uv],
            1 => [v, u * -1.0, uv * -1.0],
            2 => [u * -1.0, v * -1.0, uv],
            _ => [v * -1.0, u, uv * -1.0],
        };

        // Leibniz's rule on H = MQ, and then on the product of Q and its weight.
        let q = solve(&value, value.moment, at)?;
        let rest = |derivative: Lifted<3>| derivative.moment - derivative.matrix * q;
        let [qs, qt] = [solve(&value, rest(s), at)?, solve(&value, rest(t), at)?];
        let qst = solve(&value, rest(st) - s.matrix * qt - t.matrix * qs, at)?;
        let (q, [qs, qt, qst]) = (q.push(1.0), [qs, qt, qst].map(|d| d.push(0.0)));
        let [w, ws, wt, wst] = self.denominators([value, s, t, st].map(|d| d.matrix * self.scale));
        Ok(Jet {
            value: q * w,
            along: qs * w + q * ws,
            across: qt * w + q * wt,
            twist: qst * w + qs * wt + qt * ws + q * wst,
        })
    }

    /// The weight and its derivatives by `s`, `t` and both, from those of the matrix.
    fn denominators(&self, matrices: [Matrix3<f64>; 4]) -> [f64; 4] {
        match self.denominator {
            Denominator::One => [1.0, 0.0, 0.0, 0.0],
            Denominator::Scalar => matrices.map(|matrix| matrix.m11),
            Denominator::Determinant => {
                // The determinant is linear in each column. Bit 0 of an index is ∂s, and bit 1 ∂t.
                let mut weights = [0.0; 4];
                for [i, j, k] in (0..64).map(|n| [n & 3, n >> 2 & 3, n >> 4]) {
                    if i & j == 0 && (i | j) & k == 0 {
                        let face = matrices[j].column(1).cross(&matrices[k].column(2));
                        weights[i | j | k] += matrices[i].column(0).dot(&face);
                    }
                }
                weights.map(|weight| weight * weights[0].signum())
            }
        }
    }
}

pub(super) fn point(value: &Homogeneous) -> Vector3<f64> {
    value.xyz() / value.w
}

/// The derivative of the point, from that of its homogeneous `value`.
pub(super) fn tangent(value: &Homogeneous, derivative: &Homogeneous) -> Vector3<f64> {
    (derivative.xyz() - point(value) * derivative.w) / value.w
}

/// The distance between two points. It is infinite unless the first has a positive weight.
pub(super) fn distance(fitted: &Homogeneous, value: &Homogeneous) -> f64 {
    if fitted.w > 0.0 { (point(fitted) - point(value)).norm() } else { f64::INFINITY }
}

fn solve(
    lifted: &Lifted<3>,
    vector: Vector3<f64>,
    at: Location,
) -> Result<Vector3<f64>, CageError> {
    lifted.solve(&vector).map_err(|_| mwr_subdiv::Error::Singular { face: at.face() }.into())
}
