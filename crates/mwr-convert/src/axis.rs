//! One parameter direction of a spline: its knots, its spans and its blossoms.

use std::iter::repeat_n;
use std::ops::{Range, RangeInclusive};

use mwr_basis::{Knots, blossom};

use crate::Error;

/// A degree with its knots in full, so that there are `degree + 1` more knots than controls.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    pub(crate) degree: usize,
    pub(crate) knots: Vec<f64>,
    /// Whether the shape meets itself at the two ends of this direction.
    pub(crate) closed: bool,
}

/// An interval over which a spline is one polynomial.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    /// The first of the `degree + 1` controls that act here.
    pub(crate) first: usize,
    pub(crate) start: f64,
    pub(crate) end: f64,
    /// How many derivatives agree with the span before: 0 if there is none.
    pub(crate) continuity: usize,
}

/// A linear map from `width` consecutive controls, one row for each result.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    pub(crate) first: usize,
    pub(crate) width: usize,
    pub(crate) factors: Vec<f64>,
}

impl Axis {
    /// The open basis with the same functions, so that a closed one has its first controls again.
    pub(crate) fn new(knots: &Knots) -> Self {
        Self { degree: knots.degree(), knots: knots.values().to_vec(), closed: knots.is_closed() }
    }

    pub(crate) fn to_knots(&self) -> Result<Knots, Error> {
        Ok(Knots::new(self.degree, self.knots.clone())?)
    }

    /// The second direction of a curve, which lets it share all code with surfaces.
    pub(crate) fn constant() -> Self {
        Self { degree: 0, knots: vec![0.0, 1.0], closed: false }
    }

    /// Clamped knots over `spans`, each repeated as little as its continuity allows.
    pub(crate) fn joining(degree: usize, spans: &[Span], closed: bool) -> Self {
        let mut knots = vec![spans[0].start];
        for span in spans {
            knots.extend(repeat_n(span.start, degree - span.continuity));
        }
        knots.extend(repeat_n(spans[spans.len() - 1].end, degree + 1));
        Self { degree, knots, closed }
    }

    pub(crate) fn control_count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    pub(crate) fn domain(&self) -> [f64; 2] {
        [self.knots[self.degree], self.knots[self.control_count()]]
    }

    /// The spans of the domain that have length.
    pub(crate) fn spans(&self) -> Vec<Span> {
        let mut spans: Vec<Span> = Vec::new();
        for first in 0..self.control_count() - self.degree {
            let [start, end] = [0, 1].map(|k| self.knots[first + self.degree + k]);
            if start < end {
                let multiplicity = spans.last().map_or(self.degree, |last| first - last.first);
                let continuity = self.degree.saturating_sub(multiplicity);
                spans.push(Span { first, start, end, continuity });
            }
        }
        spans
    }

    /// The mean of the knots behind control `index`, near which it pulls hardest.
    pub(crate) fn greville(&self, index: usize) -> f64 {
        let window = &self.knots[index + 1..=index + self.degree];
        window.iter().sum::<f64>() / self.degree.max(1) as f64
    }

    /// Blossoms of the span that starts at control `first`, one for each list of arguments.
    ///
    /// This is the Oslo algorithm. For ascending arguments that are consecutive knots of a
    /// refinement, no factor is negative, so nothing cancels.
    pub(crate) fn blossoms<A: IntoIterator<Item = f64>>(
        &self,
        first: usize,
        lists: impl IntoIterator<Item = A>,
    ) -> Rows {
        let (width, knots) = (self.degree + 1, &self.knots[first + 1..][..2 * self.degree]);
        let mut factors = Vec::new();
        for arguments in lists {
            let at = factors.len();
            factors.resize(at + width, 0.0);
            blossom(knots, arguments, &mut factors[at..])
                .expect("each list is as long as the degree");
        }
        Rows { first, width, factors }
    }

    /// The map to the Bézier controls of a span, or of a part of one.
    pub(crate) fn bezier(&self, span: &Span) -> Rows {
        let list = |j| repeat_n(span.start, self.degree - j).chain(repeat_n(span.end, j));
        self.blossoms(span.first, (0..=self.degree).map(list))
    }
}

/// Which Bézier controls of span `index` are also controls of the spline [`Axis::joining`] makes.
///
/// Where two spans have continuity `r` above 1, `r − 1` controls of neither lie between theirs.
pub(crate) fn kept_controls(degree: usize, spans: &[Span], index: usize) -> RangeInclusive<usize> {
    let first = if index == 0 { 0 } else { spans[index].continuity.max(1) };
    first..=degree - spans.get(index + 1).map_or(0, |next| next.continuity)
}

impl Span {
    /// The two halves, unless there is no number between the ends.
    pub(crate) fn halves(&self, continuity: usize) -> Option<[Self; 2]> {
        let middle = self.start.midpoint(self.end);
        (self.start < middle && middle < self.end)
            .then_some([Self { end: middle, ..*self }, Self { start: middle, continuity, ..*self }])
    }
}

impl Rows {
    pub(crate) fn len(&self) -> usize {
        self.factors.len() / self.width
    }

    pub(crate) fn columns(&self) -> Range<usize> {
        self.first..self.first + self.width
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[f64]> {
        self.factors.chunks_exact(self.width)
    }

    /// Multiplies each row by its own number.
    pub(crate) fn scaled(mut self, scales: &[f64]) -> Self {
        for (row, scale) in self.factors.chunks_exact_mut(self.width).zip(scales) {
            row.iter_mut().for_each(|factor| *factor *= scale);
        }
        self
    }
}
