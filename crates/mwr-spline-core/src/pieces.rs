//! Cutting a domain into pieces that a few samples describe.
//!
//! Strong weights squeeze whole features into a sliver of a span, where evenly spaced samples miss
//! them. The denominator of the shape is `det M`, so a piece over which that hardly changes, and
//! which is short for the degree, behaves like a cubic. Flattening, arc length and closest points
//! all start from such pieces.

use mwr_basis::Knots;
use nalgebra::SMatrix;

use crate::ControlNet;

/// Whether the blends of some weights at even steps show no sign of a pole or of a sudden change.
pub fn are_even<const D: usize>(net: &ControlNet<D>, blends: &[SMatrix<f64, D, D>; 5]) -> bool {
    // Two eigenvalues can pass through zero together, and leave the determinant much as it was.
    let agree = |pair: &[SMatrix<f64, D, D>]| {
        let mut quotient = pair[1];
        let solved = quotient.data.0.iter_mut().try_for_each(|column| {
            net.solve(&pair[0], &(*column).into()).map(|solution| *column = solution.into())
        });
        // Positive invariants rule out a negative eigenvalue, however the quotient is sheared. A huge
        // one has lost their digits.
        let trace = quotient.trace();
        let is_positive = trace > 0.0 && (D < 3 || trace * trace > (quotient * quotient).trace());
        is_positive || solved.is_err() || quotient.amax() > 1e4
    };
    Determinant::are_even(&blends.map(Determinant::of))
        && (net.is_definite() || blends.windows(2).all(agree))
}

/// The sign of a determinant, and the base 2 logarithm of its `D`th root.
#[derive(Clone, Copy, Debug, Default)]
pub struct Determinant {
    negative: bool,
    logarithm: f64,
}

impl Determinant {
    /// By Gaussian elimination, which nalgebra does not offer for every `D`.
    pub fn of<const D: usize>(mut m: SMatrix<f64, D, D>) -> Self {
        let (mut negative, mut logarithm) = (false, 0.0);
        for k in 0..D {
            let pivot =
                (k..D).fold(k, |p, i| if m[(i, k)].abs() > m[(p, k)].abs() { i } else { p });
            m.swap_rows(pivot, k);
            negative ^= (pivot != k) ^ (m[(k, k)] < 0.0);
            logarithm += m[(k, k)].abs().log2() / D as f64;
            for i in k + 1..D {
                let factor = m[(i, k)] / m[(k, k)];
                (k + 1..D).for_each(|j| m[(i, j)] -= factor * m[(k, j)]);
            }
        }
        Self { negative, logarithm }
    }

    /// Whether the samples have one sign, and their `D`th roots are within a factor of two.
    pub fn are_even(samples: &[Self]) -> bool {
        let close =
            |a: &Self, b: &Self| a.negative == b.negative && a.logarithm - b.logarithm <= 1.0;
        samples.iter().all(|a| samples.iter().all(|b| close(a, b)))
    }
}

/// The breaks of a basis, with each span cut evenly into a piece for every three degrees.
pub fn even_pieces(knots: &Knots) -> Vec<f64> {
    let (breaks, parts) = (knots.breaks(), knots.degree().div_ceil(3));
    let cuts = breaks.windows(2).flat_map(|s| (0..parts).map(|i| between([s[0], s[1]], i, parts)));
    let mut cuts: Vec<f64> = cuts.chain([knots.domain()[1]]).collect();
    cuts.dedup();
    cuts
}

/// The parameter `i` of `parts` even steps along an interval, which never leaves it.
pub fn between([start, end]: [f64; 2], i: usize, parts: usize) -> f64 {
    if i == parts { end } else { (start + (end - start) * (i as f64 / parts as f64)).min(end) }
}
