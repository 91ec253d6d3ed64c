//! B-splines at one parameter: the Cox-de Boor recurrence, and de Boor's algorithm.

use smallvec::{SmallVec, smallvec};

use crate::blend::mix;
use crate::error::check_count;
use crate::{Blend, Error, Knots, MAX_DEGREE};

/// The `degree + 1` B-splines that can be non-zero at a parameter, with their derivatives.
///
/// It holds 32 numbers without allocating: values up to degree 31, or two derivatives up to 9.
#[derive(Clone, Debug, PartialEq)]
pub struct Window {
    first: usize,
    width: usize,
    control_count: usize,
    rows: SmallVec<[f64; 32]>,
}

impl Window {
    /// The index of the first function's control.
    #[inline]
    pub fn first(&self) -> usize {
        self.first
    }

    /// The values, which are not negative and sum to 1.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.rows[..self.width]
    }

    /// The derivatives of one order. The slice is empty above the degree, where all are zero, and
    /// above the order that was asked for.
    #[inline]
    pub fn derivatives(&self, order: usize) -> &[f64] {
        let start = order.saturating_mul(self.width);
        self.rows.get(start..start.saturating_add(self.width)).unwrap_or_default()
    }

    /// Each of the [derivatives](Self::derivatives) of one order, after the index of its control.
    #[inline]
    pub fn terms(&self, order: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        wrapped(self.first, self.control_count, self.derivatives(order))
    }
}

impl Knots {
    /// The B-splines at `t`.
    #[inline]
    pub fn basis(&self, t: f64) -> Result<Window, Error> {
        let (span, width) = (self.span(t)?, self.degree() + 1);
        let mut rows: SmallVec<[f64; 32]> = smallvec![0.0; width];
        let values = rows.as_mut_slice();
        values[0] = 1.0;
        (1..width).for_each(|k| raise(self.values(), span, &mut values[..=k], t));
        Ok(Window { first: span + 1 - width, width, control_count: self.control_count(), rows })
    }

    /// The B-splines at `t` with their derivatives up to `order`.
    ///
    /// At a knot they are those of the span to the right, except at the end of the domain.
    pub fn basis_derivatives(&self, t: f64, order: usize) -> Result<Window, Error> {
        if order > MAX_DEGREE {
            return Err(Error::Order { order });
        }
        let (span, degree, width) = (self.span(t)?, self.degree(), self.degree() + 1);
        let order = order.min(degree);
        let mut rows: SmallVec<[f64; 32]> = smallvec![0.0; width * (order + 1)];
        let (values, higher) = rows.split_at_mut(width);
        values[0] = 1.0;
        for k in 1..=degree {
            // Derivative r starts from the values of degree p − r, and is differenced r times.
            if let Some(row) = higher.chunks_exact_mut(width).nth(degree - k) {
                row[..k].copy_from_slice(&values[..k]);
                (k..=degree).for_each(|j| differentiate(self.values(), span, &mut row[..=j]));
            }
            raise(self.values(), span, &mut values[..=k], t);
        }
        if !higher.iter().all(|x| x.is_finite()) {
            return Err(Error::Overflow { parameter: t });
        }
        Ok(Window { first: span - degree, width, control_count: self.control_count(), rows })
    }

    /// The spline with these controls at `t`, by de Boor's algorithm.
    pub fn de_boor<T: Blend>(&self, controls: &[T], t: f64) -> Result<T, Error> {
        check_count(self.control_count(), controls.len())?;
        let (span, degree, knots) = (self.span(t)?, self.degree(), self.values());
        let mut level: SmallVec<[T; 16]> =
            (span - degree..=span).map(|i| controls[i % controls.len()]).collect();
        for k in (1..=degree).rev() {
            for j in 0..k {
                let (low, high) = (knots[span + 1 + j - k], knots[span + 1 + j]);
                level[j] = mix(level[j], level[j + 1], (t - low) / (high - low));
            }
        }
        Ok(level[0])
    }
}

/// Writes the factors of a span's controls in a spline's blossom (its polar form).
///
/// `knots` are the `2p` knots around the span, which lies between the middle two, and `factors` has
/// room for its `p + 1` controls. There must be `p` arguments; if all are `t`, the factors are the
/// B-splines at `t`. The knots are taken as they come: unless they ascend and the span has a length,
/// the factors mean nothing.
///
/// ```
/// // The second Bézier control of a span of a uniform cubic.
/// let mut factors = [0.0; 4];
/// mwr_basis::blossom(&[0.0, 3.0, 6.0, 9.0, 12.0, 15.0], [6.0, 6.0, 9.0], &mut factors)?;
/// assert_eq!(factors.map(|factor| (factor * 3e6).round() / 1e6), [0.0, 2.0, 1.0, 0.0]);
/// # Ok::<(), mwr_basis::Error>(())
/// ```
#[inline]
pub fn blossom(
    knots: &[f64],
    arguments: impl IntoIterator<Item = f64>,
    factors: &mut [f64],
) -> Result<(), Error> {
    let (degree, mut count) = (knots.len() / 2, 0);
    check_count(degree + 1, factors.len())?;
    factors[0] = 1.0;
    for t in arguments.into_iter().take(degree + 1) {
        count += 1;
        if count <= degree {
            raise(knots, degree - 1, &mut factors[..=count], t);
        }
    }
    check_count(degree, count)
}

/// Pairs factors with consecutive indices from `first`, modulo `count`.
#[inline]
pub(crate) fn wrapped(
    first: usize,
    count: usize,
    factors: &[f64],
) -> impl Iterator<Item = (usize, f64)> + Clone {
    (first..).zip(factors).map(move |(i, &factor)| (if i < count { i } else { i % count }, factor))
}

/// One Cox-de Boor step: turns the `k` values of degree `k − 1` on a span into the `k + 1` of
/// degree `k`. The last entry of `values` is only written.
#[inline]
pub(crate) fn raise(knots: &[f64], span: usize, values: &mut [f64], t: f64) {
    let k = values.len() - 1;
    let (lows, highs) = knots[span + 1 - k..=span + k].split_at(k);
    let mut carry = 0.0;
    for ((value, low), high) in values.iter_mut().zip(lows).zip(highs) {
        let share = if *value == 0.0 { 0.0 } else { *value * ((t - low) / (high - low)) };
        *value = *value - share + carry;
        carry = share;
    }
    values[k] = carry;
}

/// The derivative of [`raise`] in `t`, times the new degree.
fn differentiate(knots: &[f64], span: usize, values: &mut [f64]) {
    let k = values.len() - 1;
    let (lows, highs) = knots[span + 1 - k..=span + k].split_at(k);
    let mut carry = 0.0;
    for ((value, low), high) in values.iter_mut().zip(lows).zip(highs) {
        let share = *value * (k as f64 / (high - low));
        *value = carry - share;
        carry = share;
    }
    values[k] = carry;
}
