//! Clamped splines whose controls are rows: a curve, a curve with its cross derivative, or a net.
//!
//! All knots are dyadic fractions, so they can be shifted, reversed and compared exactly.

use std::iter::repeat_n;

use mwr_basis::{Knots, Refinement};

use super::CageError;
use super::target::Homogeneous;

/// No span is split below this. Its square is still far from rounding.
pub(super) const SHORTEST_SPAN: f64 = 1.0 / (1u64 << 26) as f64;

/// Each round of refinement splits the spans with over this fraction of the largest error. Less
/// takes fewer rounds, and adds knots that a neighbour's split would have made needless.
pub(super) const REFINED_FRACTION: f64 = 0.5;

/// A joint is made C² if that moves no control by more than this fraction of the size.
const JOINT_NOISE: f64 = 2e-11;

#[derive(Clone, Default)]
pub(super) struct Spline {
    pub(super) degree: usize,
    /// From zero, with both ends `degree + 1` times.
    pub(super) knots: Vec<f64>,
    /// One row after another.
    pub(super) controls: Vec<Homogeneous>,
}

/// A tensor product spline. The rows of `spline` are the controls over the knots `across`.
#[derive(Clone)]
pub(super) struct Tensor {
    pub(super) spline: Spline,
    pub(super) across: Vec<f64>,
}

impl Spline {
    pub(super) fn row_count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    pub(super) fn width(&self) -> usize {
        self.controls.len() / self.row_count()
    }

    pub(super) fn length(&self) -> f64 {
        self.knots[self.knots.len() - 1]
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, Homogeneous> {
        self.controls.chunks_exact(self.width())
    }

    pub(super) fn basis(&self) -> Result<Knots, CageError> {
        Ok(Knots::new(self.degree, self.knots.clone())?)
    }

    /// The spline of some of the columns.
    pub(super) fn columns(&self, columns: &[usize]) -> Self {
        let controls = self.rows().flat_map(|row| columns.iter().map(|&column| row[column]));
        Self { degree: self.degree, knots: self.knots.clone(), controls: controls.collect() }
    }

    pub(super) fn reversed(&self) -> Self {
        Self {
            degree: self.degree,
            knots: self.knots.iter().rev().map(|knot| self.length() - knot).collect(),
            controls: self.rows().rev().flatten().copied().collect(),
        }
    }

    /// The same spline over `knots`, which must include its own.
    pub(super) fn refined(self, knots: &[f64]) -> Result<Self, CageError> {
        if knots.len() == self.knots.len() {
            return Ok(self);
        }
        let mut own = self.knots.iter().peekable();
        let new =
            Vec::from_iter(knots.iter().copied().filter(|knot| own.next_if_eq(&knot).is_none()));
        let (refinement, width) = (Refinement::insert(&self.basis()?, &new)?, self.width());
        let mut controls = vec![Homogeneous::zeros(); (self.row_count() + new.len()) * width];
        for (row, stencil) in controls.chunks_exact_mut(width).zip(refinement.stencils()) {
            stencil.for_each(|(old, factor)| add(row, &self.controls[old * width..], factor));
        }
        Ok(Self { degree: self.degree, knots: knots.to_vec(), controls })
    }

    /// One spline from some that continue each other with the same first derivative.
    pub(super) fn joined(pieces: impl IntoIterator<Item = Self>) -> Self {
        let join = |mut whole: Self, piece: Self| {
            let (width, start) = (whole.width(), whole.length());
            whole.controls.truncate(whole.controls.len() - width);
            whole.controls.extend(&piece.controls[width..]);
            whole.knots.truncate(whole.knots.len() - 2);
            whole.knots.extend(piece.knots[piece.degree + 1..].iter().map(|knot| start + knot));
            whole
        };
        pieces.into_iter().reduce(join).unwrap_or_default()
    }

    /// Takes a knot from each joint that has a continuous second derivative. `size` is the model's.
    pub(super) fn smoothed(mut self, size: f64) -> Self {
        let (p, width) = (self.degree, self.width());
        for first in (p + 1..self.row_count()).rev() {
            let knots = &self.knots;
            if knots[first - 1] == knots[first] || knots[first + p - 2] != knots[first] {
                continue;
            }
            // Inserting the knot again would make two rows from the one between them.
            let [before, after] = [first - 2, first - 1]
                .map(|row| (knots[first] - knots[row]) / (knots[row + p + 1] - knots[row]));
            let merged = |column: usize| {
                let [a, b, c, d] =
                    [3, 2, 1, 0].map(|back| self.controls[(first - back) * width + column]);
                let from_left = (b - a * (1.0 - before)) / before;
                let from_right = (c - d * after) / (1.0 - after);
                let merged =
                    (from_left * before + from_right * (1.0 - after)) / (before + 1.0 - after);
                let jump = (from_left - from_right) * before.min(1.0 - after);
                let jump = (jump.xyz().amax() / size).max(jump.w.abs());
                (jump < JOINT_NOISE * merged.w).then_some(merged)
            };
            if let Some(row) = (0..width).map(merged).collect::<Option<Vec<_>>>() {
                self.controls.splice((first - 2) * width..first * width, row);
                self.knots.remove(first);
            }
        }
        self
    }
}

impl Tensor {
    pub(super) fn transposed(self) -> Self {
        let controls = transposed(&self.spline.controls, self.spline.width());
        let spline = Spline { degree: self.spline.degree, knots: self.across, controls };
        Self { spline, across: self.spline.knots }
    }

    /// The same surface with its origin at the next corner anticlockwise.
    pub(super) fn turned(self) -> Self {
        Self { spline: self.spline.reversed(), across: self.across }.transposed()
    }
}

/// The knots of one span.
pub(super) fn bezier_knots(degree: usize, length: f64) -> Vec<f64> {
    repeat_n(0.0, degree + 1).chain(repeat_n(length, degree + 1)).collect()
}

/// The fewest knots that include both lists.
pub(super) fn union(a: &[f64], b: &[f64]) -> Vec<f64> {
    let (mut rest, mut all) = (b.iter().copied().peekable(), Vec::with_capacity(a.len()));
    for &knot in a {
        all.extend(std::iter::from_fn(|| rest.next_if(|&other| other < knot)));
        rest.next_if_eq(&knot);
        all.push(knot);
    }
    all.extend(rest);
    all
}

/// The ends of the span that holds `t`.
pub(super) fn span(knots: &[f64], t: f64) -> [f64; 2] {
    let end = knots.partition_point(|&knot| knot <= t && knot < knots[knots.len() - 1]);
    [knots[end - 1], knots[end]]
}

/// Splits the spans that hold these parameters, and says whether any was long enough.
pub(super) fn bisect(knots: &mut Vec<f64>, parameters: impl IntoIterator<Item = f64>) -> bool {
    let spans = parameters.into_iter().map(|t| span(knots, t));
    let mut middles =
        Vec::from_iter(spans.filter(|[a, b]| b - a > SHORTEST_SPAN).map(|[a, b]| a.midpoint(b)));
    middles.sort_by(f64::total_cmp);
    middles.dedup();
    *knots = union(knots, &middles);
    !middles.is_empty()
}

pub(super) fn transposed(rows: &[Homogeneous], width: usize) -> Vec<Homogeneous> {
    let mut columns = Vec::with_capacity(rows.len());
    (0..width).for_each(|column| columns.extend(rows[column..].iter().step_by(width)));
    columns
}

/// Adds a multiple of the start of `other` to a row.
#[inline]
pub(super) fn add(row: &mut [Homogeneous], other: &[Homogeneous], factor: f64) {
    row.iter_mut().zip(other).for_each(|(sum, term)| *sum += term * factor);
}
