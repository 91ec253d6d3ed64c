//! One polynomial piece of an approximation, and its error.
//!
//! A piece matches the shape and its first derivatives at the ends of its span, so neighbours join
//! smoothly with no system to solve, and it passes through the shape at Chebyshev nodes between.

use std::f64::consts::PI;

use mwr_basis::binomial;
use mwr_weight::Lifted;
use nalgebra::{DMatrix, SVector};

use crate::axis::Rows;
use crate::spline_grid::apply;

/// Above this, interpolation in Bernstein form loses too many digits, so pieces are elevated.
const MAX_INTERPOLATED_DEGREE: usize = 11;

/// How one direction is interpolated and sampled, on the unit interval.
pub(crate) struct Scheme {
    pub(crate) degree: usize,
    /// The power of a span's length with which the error falls.
    pub(crate) order: usize,
    /// How many derivatives are matched at the ends.
    pub(crate) continuity: usize,
    /// The order of the derivative in each condition. Those of one node come together, ascending.
    derivatives: Vec<usize>,
    /// From the source's Bézier controls to the Taylor coefficient in each condition.
    conditions: Rows,
    /// From the conditions to the piece's Bézier controls.
    solution: Rows,
    source_samples: Rows,
    piece_samples: Rows,
    /// Every so many samples is a node.
    stride: usize,
}

/// A polynomial patch, with its largest sampled distances from the shape.
#[derive(Clone)]
pub(crate) struct Piece<const D: usize> {
    pub(crate) controls: Vec<SVector<f64, D>>,
    pub(crate) error: f64,
    /// The error that each direction causes alone, found on the other's nodes.
    pub(crate) error_along: [f64; 2],
}

impl Scheme {
    pub(crate) fn new(source_degree: usize, degree: usize) -> Self {
        let low = degree.min(MAX_INTERPOLATED_DEGREE);
        let continuity = (low.saturating_sub(1) / 2).min(2);
        let mut nodes = vec![0.0];
        if degree > 0 {
            let chebyshev = |k| (1.0 - (PI * (k as f64 + 0.5) / (low + 1) as f64).cos()) / 2.0;
            nodes.extend((continuity + 1..low - continuity).map(chebyshev).chain([1.0]));
        }
        let at_node =
            |&t: &f64| (0..=if t % 1.0 == 0.0 { continuity } else { 0 }).map(move |k| (t, k));
        let conditions: Vec<_> = nodes.iter().flat_map(at_node).collect();

        let stride = 6.max(16 / (nodes.len() - 1).max(1));
        let between = |pair: &[f64]| {
            let (start, step) = (pair[0], (pair[1] - pair[0]) / stride as f64);
            (0..stride).map(move |k| start + step * k as f64)
        };
        let samples = nodes.windows(2).flat_map(between).chain(nodes.last().copied());
        let samples: Vec<_> = samples.map(|t| (t, 0)).collect();

        let system = DMatrix::from_row_slice(low + 1, low + 1, &taylor(low, &conditions).factors);
        let inverse = system.try_inverse().expect("Hermite interpolation has one solution");
        let elevation = DMatrix::from_fn(degree + 1, low + 1, |i, j| match i.checked_sub(j) {
            Some(k) if k <= degree - low => {
                binomial(low, j) * binomial(degree - low, k) / binomial(degree, i)
            }
            _ => 0.0,
        });
        let factors = (elevation * inverse).transpose().as_slice().to_vec();
        Self {
            degree,
            order: low + 1,
            continuity,
            derivatives: conditions.iter().map(|condition| condition.1).collect(),
            conditions: taylor(source_degree, &conditions),
            solution: Rows { first: 0, width: low + 1, factors },
            source_samples: taylor(source_degree, &samples),
            piece_samples: taylor(degree, &samples),
            stride,
        }
    }
}

impl<const D: usize> Piece<D> {
    /// The piece for the shape whose lifted Bézier controls are `source`.
    pub(crate) fn new(
        source: &[Lifted<D>],
        [u, v]: &[Scheme; 2],
    ) -> Result<Self, mwr_weight::Error> {
        // Dividing the power series of H by that of M gives the Taylor coefficients of Q.
        let lifted = apply(source, v.conditions.width, [&u.conditions, &v.conditions]);
        let columns = v.derivatives.len();
        let mut data: Vec<SVector<f64, D>> = Vec::with_capacity(lifted.len());
        for (at, value) in lifted.iter().enumerate() {
            let (a, b) = (u.derivatives[at / columns], v.derivatives[at % columns]);
            let node = at - a * columns - b;
            let steps = (0..=a).flat_map(|i| (0..=b).map(move |j| i * columns + j)).skip(1);
            let known = steps.map(|step| lifted[node + step].matrix * data[at - step]);
            data.push(lifted[node].solve(&known.fold(value.moment, |rest, term| rest - term))?);
        }

        // Measured from a corner, rounding is in proportion to the piece and not to the shape.
        let corner = data[0];
        for (at, value) in data.iter_mut().enumerate() {
            if u.derivatives[at / columns] + v.derivatives[at % columns] == 0 {
                *value -= corner;
            }
        }
        let mut controls = apply(&data, columns, [&u.solution, &v.solution]);
        controls.iter_mut().for_each(|control| *control += corner);

        let exact = apply(source, v.conditions.width, [&u.source_samples, &v.source_samples]);
        let ours = apply(&controls, v.degree + 1, [&u.piece_samples, &v.piece_samples]);
        let mut piece = Self { controls, error: 0.0, error_along: [0.0; 2] };
        let columns = v.piece_samples.len();
        for (at, (exact, ours)) in exact.iter().zip(ours).enumerate() {
            let error = length(&(exact.solve(&exact.moment)? - ours));
            if !error.is_finite() {
                return Err(mwr_weight::Error::NotFinite { what: "approximation" });
            }
            piece.error = piece.error.max(error);
            let on_node = [at % columns % v.stride == 0, at / columns % u.stride == 0];
            for (along, _) in piece.error_along.iter_mut().zip(on_node).filter(|pair| pair.1) {
                *along = along.max(error);
            }
        }
        Ok(piece)
    }
}

/// The norm, also of vectors whose squares overflow or vanish.
pub(crate) fn length<const D: usize>(vector: &SVector<f64, D>) -> f64 {
    let square = vector.norm_squared();
    if square.is_normal() { square.sqrt() } else { vector.iter().fold(0.0, |sum, x| x.hypot(sum)) }
}

/// For each `(t, k)`, the `k`th derivatives over `k!` of the Bernstein polynomials at `t`.
fn taylor(degree: usize, conditions: &[(f64, usize)]) -> Rows {
    let coefficient = |(t, k): (f64, usize), i: usize| -> f64 {
        // The coefficient of hᵏ in (t + h)ⁱ (1 − t − h)ⁿ⁻ⁱ.
        let term = |a: usize| {
            let (b, rest) = (k - a, degree - i);
            let rising = binomial(i, a) * t.powi((i - a) as i32);
            let falling = binomial(rest, b) * (1.0 - t).powi((rest - b) as i32);
            rising * falling * if b.is_multiple_of(2) { 1.0 } else { -1.0 }
        };
        binomial(degree, i) * (k.saturating_sub(degree - i)..=k.min(i)).map(term).sum::<f64>()
    };
    let row = |&condition| (0..=degree).map(move |i| coefficient(condition, i));
    Rows { first: 0, width: degree + 1, factors: conditions.iter().flat_map(row).collect() }
}
