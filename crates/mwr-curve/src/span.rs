//! One span of a curve as a polynomial in the ratio `q = (t − low) / (high − t)`.
//!
//! The Bernstein polynomials are `C(p, k) qᵏ` times a common factor, which projection cancels. With
//! the binomials folded into the lifted Bézier controls, the basis is just the powers of `q`. Every
//! factor is positive, so weights that differ widely do not cancel as in the usual power form.
//!
//! This is the fast twin of `Knots::basis`, which [`Curve::point`](crate::Curve::point) falls back on.

use std::iter::successors;

use mwr_spline_core::{ControlNet, WIDTH};
use mwr_weight::Lifted;
use nalgebra::Point;

use crate::Knots;

/// The most spans in a [`Table`]. A larger one would not stay in the processor's cache.
const MAX_SPANS: usize = 4096;

/// A span, with its coefficients in an array or a slice.
#[derive(Clone)]
pub(crate) struct Span<C, const D: usize> {
    low: f64,
    high: f64,
    origin: Point<f64, D>,
    coefficients: C,
}

impl<C: AsRef<[Lifted<D>]> + AsMut<[Lifted<D>]>, const D: usize> Span<C, D> {
    /// The span from knot `index`. `coefficients` is room for at least `degree + 1` of them.
    pub(crate) fn new(
        knots: &Knots,
        net: &ControlNet<D>,
        index: usize,
        mut coefficients: C,
    ) -> Self {
        let (p, count, c) = (knots.degree(), knots.control_count(), coefficients.as_mut());
        let near = &knots.values()[index + 1 - p..=index + p];
        let (low, high) = (near[p - 1], near[p]);
        let origin = net.controls()[(index - p / 2) % count].point();
        for (i, slot) in (index - p..=index).zip(c.iter_mut()) {
            *slot = net.lift([(i % count, 1.0)].into_iter(), &origin);
        }
        // Inserting both ends until each occurs p times leaves the Bézier controls.
        let mix = |a: Lifted<D>, b: Lifted<D>, t: f64, start: f64, end: f64| {
            a * ((end - t) / (end - start)) + b * ((t - start) / (end - start))
        };
        for k in 1..p {
            (0..p - k).for_each(|j| c[j] = mix(c[j], c[j + 1], low, near[j + k - 1], near[j + p]));
        }
        for k in 1..p {
            (k + 1..=p).rev().for_each(|j| c[j] = mix(c[j - 1], c[j], high, low, near[p + j - k]));
        }
        let mut binomial = 1.0;
        for (k, control) in c[..=p].iter_mut().enumerate() {
            *control = *control * binomial;
            binomial = binomial * (p - k) as f64 / (k + 1) as f64;
        }
        c[p + 1..].fill(Lifted::default());
        Self { low, high, origin, coefficients }
    }

    /// The points, as by [`ControlNet::project_run`]. It fails for those not strictly inside the span.
    #[inline(always)]
    pub(crate) fn points<const FUSED: bool>(
        &self,
        net: &ControlNet<D>,
        parameters: &[f64],
        points: &mut [Point<f64, D>],
    ) -> bool {
        let (lifted, low, high) = (self.coefficients.as_ref(), self.low, self.high);
        let ratios = parameters.iter().map(|t| (t - low) / (high - t));
        let ratios = ratios.map(|q| if q > 0.0 { q } else { f64::NAN });
        let factors = ratios.map(|q| successors(Some(1.0), move |power| Some(power * q)));
        net.project_run::<FUSED>(lifted, self.origin, factors, points)
    }
}

/// A span of degree 3 or less.
pub(crate) type Cubic<const D: usize> = Span<[Lifted<D>; WIDTH], D>;

/// Every span of a curve of degree 3 or less, unless there are too many. It is no part of the
/// curve's value.
#[derive(Clone)]
pub(crate) struct Table<const D: usize> {
    spans: Vec<Cubic<D>>,
    start: f64,
    /// Spans to a unit of the parameter, on average.
    density: f64,
}

impl<const D: usize> Table<D> {
    pub(crate) fn new(knots: &Knots, net: &ControlNet<D>) -> Self {
        let (degree, count) = (knots.degree(), knots.domain_values().len() - 1);
        let count = if degree < WIDTH && count <= MAX_SPANS { count } else { 0 };
        let span = |i| Span::new(knots, net, degree + i, [Lifted::default(); WIDTH]);
        let [start, end] = knots.domain();
        Self { spans: (0..count).map(span).collect(), start, density: count as f64 / (end - start) }
    }

    /// The span from knot `index`, if the table has it.
    #[inline]
    pub(crate) fn get(&self, knots: &Knots, index: usize) -> Option<&Cubic<D>> {
        self.spans.get(index - knots.degree())
    }

    /// The span that `t` is strictly inside, if the table has it. Even knots need no search.
    #[inline]
    pub(crate) fn find(&self, knots: &Knots, t: f64) -> Option<&Cubic<D>> {
        let holds = |span: &&Cubic<D>| (span.low < t) & (t < span.high);
        let guess = self.spans.get(((t - self.start) * self.density) as u32 as usize)?;
        Some(guess).filter(holds).or_else(|| self.get(knots, knots.span(t).ok()?).filter(holds))
    }
}

impl<const D: usize> PartialEq for Table<D> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<const D: usize> std::fmt::Debug for Table<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("..")
    }
}
