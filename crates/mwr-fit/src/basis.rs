//! The uniform B-spline basis, in the coordinate that puts control `j` at `j`.

use std::iter::repeat_n;

use mwr_basis::{Error, Knots};
use nalgebra::{Point, SVector};

/// The uniform B-splines of one degree.
#[derive(Clone, Debug)]
pub(crate) struct Basis {
    pub(crate) degree: usize,
    /// For each control of a span, the coefficients of its function in powers of the span's own
    /// parameter, which runs from 0 to 1.
    pub(crate) powers: Vec<Vec<f64>>,
    /// The factor, at one control's own parameter, of the controls 0, 1, 2, … steps from it.
    pub(crate) mask: Vec<f64>,
}

impl Basis {
    pub(crate) fn new(degree: usize) -> Self {
        let mut powers = vec![vec![1.0]];
        // The Cox-de Boor recurrence on whole-number knots.
        for p in 1..=degree {
            let mut next = vec![vec![0.0; p + 1]; p + 1];
            for (r, function) in powers.iter().enumerate() {
                for (k, coefficient) in function.iter().map(|c| c / p as f64).enumerate() {
                    next[r][k] += (r + 1) as f64 * coefficient;
                    next[r][k + 1] -= coefficient;
                    next[r + 1][k] += (p - r - 1) as f64 * coefficient;
                    next[r + 1][k + 1] += coefficient;
                }
            }
            powers = next;
        }
        let mut basis = Self { degree, powers, mask: Vec::new() };
        let value =
            |function: &Vec<f64>| function.iter().rfold(0.0, |sum, c| sum * basis.offset() + c);
        basis.mask = basis.powers[degree / 2..=degree / 2 * 2].iter().map(value).collect();
        basis
    }

    /// How many controls on each side of a control's parameter have a say there: `l` in Property
    /// 4.5.
    pub(crate) fn reach(&self) -> isize {
        (self.degree / 2) as isize
    }

    /// How far into its span a control's parameter is. Span `k` starts with control `k − reach`.
    pub(crate) fn offset(&self) -> f64 {
        if self.degree.is_multiple_of(2) { 0.5 } else { 0.0 }
    }

    /// The unclamped knots for `count` controls and `reach` more beyond each end.
    pub(crate) fn extended_knots(&self, count: usize) -> Result<Knots, Error> {
        let shift = self.degree as f64 + self.offset();
        let values = 0..count + self.degree / 2 * 2 + self.degree + 1;
        Knots::new(self.degree, values.map(|i| i as f64 - shift).collect())
    }

    /// The knots on `[0, 1]` that are left when those for `count` controls are clamped at the ends.
    pub(crate) fn clamped_knots(&self, count: usize) -> Result<Knots, Error> {
        let inner = (1..count).map(|k| (k as f64 - self.offset()) / (count - 1) as f64);
        let values = repeat_n(0.0, self.degree + 1).chain(inner.filter(|&t| t < 1.0));
        Knots::new(self.degree, values.chain(repeat_n(1.0, self.degree + 1)).collect())
    }
}

/// A vector at unit length, or zero if it has none.
#[inline]
pub(crate) fn unit<const D: usize>(vector: SVector<f64, D>) -> SVector<f64, D> {
    let length = vector.norm();
    if length > 0.0 { vector * length.recip() } else { SVector::zeros() }
}

/// The part of a vector at right angles to a unit vector.
#[inline]
pub(crate) fn across<const D: usize>(
    vector: SVector<f64, D>,
    axis: &SVector<f64, D>,
) -> SVector<f64, D> {
    vector - axis * axis.dot(&vector)
}

/// The distance from a point to a segment.
#[inline]
pub(crate) fn to_segment<const D: usize>(
    point: &Point<f64, D>,
    from: &Point<f64, D>,
    to: &Point<f64, D>,
) -> f64 {
    let (offset, edge) = (point - from, to - from);
    let along = offset.dot(&edge) / edge.norm_squared().max(f64::MIN_POSITIVE);
    (offset - edge * along.clamp(0.0, 1.0)).norm()
}

/// An index of a loop of `count` items, as a number of laps and an index within the first.
#[inline]
pub(crate) fn wrap(index: isize, count: usize) -> (isize, usize) {
    if (index as usize) < count {
        return (0, index as usize);
    }
    (index.div_euclid(count as isize), index.rem_euclid(count as isize) as usize)
}

/// The greatest whole number not above `x`, without the library call that `floor` can be.
#[inline]
pub(crate) fn floor(x: f64) -> isize {
    let whole = x as isize;
    whole.saturating_sub(isize::from(whole as f64 > x))
}
