//! Arc length, and parameters from it.

use mwr_spline_core::between;

use crate::error::check_points;
use crate::{BasisError, Curve, Error, Polyline, WeightError};

/// A table that converts between a curve's parameter and the length from its start.
#[derive(Clone, Debug)]
pub struct ArcLength<'a, const D: usize> {
    curve: &'a Curve<D>,
    /// Parameters, between which one quadrature is accurate, each with the length up to it.
    marks: Vec<(f64, f64)>,
}

impl<const D: usize> Curve<D> {
    /// The length of the curve, within `tolerance`.
    pub fn length(&self, tolerance: f64) -> Result<f64, Error> {
        Ok(self.arc_length(tolerance)?.total())
    }

    /// The table of lengths along the curve, each within `tolerance`.
    pub fn arc_length(&self, tolerance: f64) -> Result<ArcLength<'_, D>, Error> {
        self.check_tolerance(tolerance)?;
        let pieces = self.pieces()?;
        let mut table = ArcLength { curve: self, marks: vec![(self.domain()[0], 0.0)] };
        for &piece in &pieces {
            table.extend(piece, self.quadrature(piece)?, tolerance / (8 * pieces.len()) as f64)?;
        }
        Ok(table)
    }

    /// `count` points, both ends included, evenly spaced along the curve within `tolerance`.
    pub fn sample_by_length(&self, count: usize, tolerance: f64) -> Result<Polyline<D>, Error> {
        check_points(count)?;
        let table = self.arc_length(tolerance)?;
        let parameter = |i| table.parameter(between([0.0, table.total()], i, count.max(2) - 1));
        self.polyline((0..count).map(parameter).collect::<Result<_, _>>()?)
    }

    /// The seven-point Gauss-Lobatto rule. It samples both ends, so no cusp hides beside one.
    fn quadrature(&self, [start, end]: [f64; 2]) -> Result<f64, Error> {
        const RULE: [(f64, f64); 3] = [
            (1.0, 1.0 / 21.0),
            (0.830_223_896_278_567, 0.276_826_047_361_565_9),
            (0.468_848_793_470_714_2, 0.431_745_381_209_862_6),
        ];
        // The very end may belong to the next span, whose speed differs at a corner.
        let (half, last) = ((end - start) / 2.0, end.next_down().max(start));
        let speed = |x: f64| self.speed((start + half * (1.0 + x)).min(last));
        let mut sum = 256.0 / 525.0 * speed(0.0)?;
        for (x, weight) in RULE {
            sum += weight * (speed(-x)? + speed(x)?);
        }
        let overflow = Error::at(start)(WeightError::NotFinite { what: "length" });
        Some(sum * half).filter(|length| length.is_finite()).ok_or(overflow)
    }

    fn speed(&self, t: f64) -> Result<f64, Error> {
        Ok(self.derivative(t, 1)?.norm())
    }
}

impl<const D: usize> ArcLength<'_, D> {
    /// The length of the whole curve.
    pub fn total(&self) -> f64 {
        self.marks[self.marks.len() - 1].1
    }

    /// The length from the start of the curve to the parameter `t`.
    pub fn length(&self, t: f64) -> Result<f64, Error> {
        let [start, end] = self.curve.domain();
        if !(start..=end).contains(&t) {
            return Err(BasisError::OutsideDomain { parameter: t, start, end }.into());
        }
        let (mark, before) = self.marks[self.marks.partition_point(|mark| mark.0 <= t) - 1];
        Ok((before + self.curve.quadrature([mark, t])?).min(self.total()))
    }

    /// The parameter at a `length` from the start, which must be from 0 to the [total](Self::total).
    pub fn parameter(&self, length: f64) -> Result<f64, Error> {
        if !(0.0..=self.total()).contains(&length) {
            return Err(Error::Argument {
                what: "length",
                range: "from 0 to the curve's",
                value: length,
            });
        }
        let next = self.marks.partition_point(|mark| mark.1 <= length);
        let (start, before) = self.marks[next - 1];
        let Some(&(end, after)) = self.marks.get(next) else { return Ok(start) };
        // Newton's method, kept in a shrinking bracket.
        let (mut low, mut high) = (start, end);
        let mut t = (start + (end - start) * ((length - before) / (after - before))).min(end);
        for _ in 0..64 {
            let excess = before + self.curve.quadrature([start, t])? - length;
            if excess.abs() <= 4.0 * f64::EPSILON * after {
                break;
            }
            *if excess > 0.0 { &mut high } else { &mut low } = t;
            let newton = t - excess / self.curve.speed(t)?;
            if newton == t {
                break;
            }
            t = if low < newton && newton < high { newton } else { low.midpoint(high) };
        }
        Ok(t)
    }

    /// Adds a piece, halved until its halves agree with the `whole`.
    fn extend(&mut self, [start, end]: [f64; 2], whole: f64, tolerance: f64) -> Result<(), Error> {
        let middle = start.midpoint(end);
        let [left, right] = [[start, middle], [middle, end]];
        let (first, second) = (self.curve.quadrature(left)?, self.curve.quadrature(right)?);
        if (first + second - whole).abs() > tolerance.max(1e-14 * whole)
            && start < middle
            && middle < end
        {
            // The halves are far more accurate than this test knows, so each may keep over half the
            // allowance. Rounding noise, which does halve, then cannot keep them dividing.
            self.extend(left, first, 0.7 * tolerance)?;
            return self.extend(right, second, 0.7 * tolerance);
        }
        let before = self.total();
        self.marks.extend([(middle, before + first), (end, before + first + second)]);
        check_points(self.marks.len())
    }
}
