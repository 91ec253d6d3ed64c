//! Choosing few anchors that meet a tolerance.
//!
//! Anchors are first spread so that every span has about the same error. Spans that still fail are
//! refined, and then each anchor is tried for removal while its neighbours shift to cover for it.
//! Shifts also remove inflections. All this looks at a few points of each span. Last, every point
//! is measured, and any that fail are watched while their spans are refined again.

mod inflections;
mod metric;
mod probes;
mod prune;
mod refine;

use crate::basis::Basis;
use crate::curve::anchors::{Anchors, Rule};
use crate::curve::complete::fewest_spans_of;
use crate::curve::draft::Draft;
use crate::trace::{Anchor, Trace};
use crate::{Error, MAX_CONTROLS, spacing};
use metric::ErrorMetric;

pub(crate) use metric::Errors;

/// The work that may go into saving controls, in evaluations: so much a curve, and so much a point.
///
/// This keeps the time linear when a tolerance needs very many controls. Meeting it has no budget.
const BUDGET: [f64; 2] = [5e6, 2.0];

/// The most times that every point is measured.
const MAX_VERIFICATIONS: usize = 40;

/// Anchors are local means once the tolerance is less than this many times the noise. Means are
/// slower, and save controls only then.
const NOISY: f64 = 40.0;

/// The fraction of the budget for shifting anchors towards outliers, before pruning.
const OUTLIER_BUDGET: f64 = 0.2;

/// The fraction of the budget for removing inflections.
const INFLECTION_BUDGET: f64 = 0.2;

/// The fraction of the budget for shifting anchors, rather than adding one, at the last.
const SHIFTING_BUDGET: f64 = 0.3;

/// Pruning is done again if it leaves this fraction of the budget.
const SECOND_PRUNING: f64 = 0.6;

/// The most rounds of spreading. Each may triple the anchors, so this is never reached first.
const MAX_SPREADS: usize = 24;

/// The most spans for each edge of the points, which ends a search that cannot succeed.
const MAX_SPANS_PER_EDGE: isize = 8;

/// The anchors for a trace that is this `fraction` of its curve, and their errors.
pub(crate) fn choose<const D: usize>(
    trace: &Trace<'_, D>,
    basis: &Basis,
    tolerance: f64,
    fraction: f64,
) -> Result<(Anchors<D>, Errors), Error> {
    let (edges, fewest) = (trace.edge_count(), fewest_spans_of(trace, basis));
    let average = trace.noise > tolerance / NOISY;
    let start = anchors_at(trace, &spacing::even(edges, fewest.max(edges.min(4))), average);
    let mut search = Search {
        metric: ErrorMetric::new(trace, Draft::new(start, basis, Rule::Equation8), tolerance),
        average,
        fewest: fewest as isize,
        most: ((fraction * MAX_CONTROLS as f64) as isize).min(MAX_SPANS_PER_EDGE * edges as isize)
            + 64,
        touched: Vec::new(),
    };
    let budget = fraction * BUDGET[0] + edges as f64 * BUDGET[1];
    search.spread();
    search.refine(None, 0.0);
    if average {
        // Sampling misses the outliers, which are what limits the pruning.
        search.validate(2, OUTLIER_BUDGET * budget);
    }
    let (before, count) = (search.metric.draft.work, search.anchors().len());
    search.prune(budget);
    let left = budget - (search.metric.draft.work - before) as f64;
    if left > SECOND_PRUNING * budget && search.anchors().len() < count {
        search.prune(left);
    }
    search.remove_inflections(INFLECTION_BUDGET * budget);
    let errors = search.validate(MAX_VERIFICATIONS, SHIFTING_BUDGET * budget);
    Ok((search.metric.draft.finish()?, errors))
}

/// The anchors as they are, with their errors.
pub(crate) fn measure<const D: usize>(
    trace: &Trace<'_, D>,
    anchors: Anchors<D>,
    basis: &Basis,
) -> Result<(Anchors<D>, Errors), Error> {
    let spans = 0..anchors.span_count();
    let mut metric =
        ErrorMetric::new(trace, Draft::new(anchors, basis, Rule::Equation8), f64::INFINITY);
    let errors = spans
        .map(|span| metric.verify(span, &mut Vec::new()))
        .fold(Errors::default(), Errors::merged);
    Ok((metric.draft.finish()?, errors))
}

struct Search<'a, const D: usize> {
    metric: ErrorMetric<'a, D>,
    /// Whether the noise is large enough that anchors should be local means.
    average: bool,
    /// The fewest and the most spans.
    fewest: isize,
    most: isize,
    /// The parameters of the anchors edited since this was last emptied.
    touched: Vec<f64>,
}

impl<const D: usize> Search<'_, D> {
    fn anchors(&self) -> &Anchors<D> {
        self.metric.draft.anchors()
    }

    fn parameter(&self, index: isize) -> f64 {
        self.anchors().get(index).parameter
    }

    /// How many spans on each side of an anchor it shapes directly.
    fn support(&self) -> isize {
        self.metric.draft.basis.reach() + 1
    }

    /// How many spans on each side of an anchor it shapes at all, through its neighbours' μ.
    fn influence(&self) -> isize {
        self.support() + self.metric.margin()
    }

    /// Moves an anchor to a parameter, if it is free to move and that is between its neighbours.
    fn put(&mut self, index: isize, parameter: f64) -> bool {
        if !self.anchors().is_inner(index) {
            return false;
        }
        let spacing =
            (parameter - self.parameter(index - 1)).min(self.parameter(index + 1) - parameter);
        if spacing > 0.0 {
            let anchor = self.metric.trace.anchor(parameter, spacing, self.average);
            self.metric.draft.edit().set(index, anchor);
            self.metric.draft.work += if self.average { 40 } else { 6 };
        }
        spacing > 0.0
    }

    /// The anchors within `reach` of one, to [restore](Self::restore) later.
    fn saved(&self, index: isize, reach: isize) -> Vec<(isize, Anchor<D>)> {
        let around = (index - reach..=index + reach).filter(|&k| self.anchors().is_inner(k));
        around.map(|k| (k, self.anchors().get(k))).collect()
    }

    fn restore(&mut self, saved: &[(isize, Anchor<D>)]) {
        let anchors = self.metric.draft.edit();
        saved.iter().for_each(|&(index, anchor)| anchors.set(index, anchor));
    }

    /// Spreads the anchors afresh until their number stops changing.
    fn spread(&mut self) {
        let order = spacing::order(self.metric.draft.basis.degree);
        let mut steady = 0;
        for _ in 0..MAX_SPREADS {
            let spans = self.anchors().span_count();
            // Further rounds save a few controls in a hundred, at a cost that a long curve feels.
            let enough = if spans < 10_000 { 3 } else { 1 };
            if steady >= enough || spans >= self.metric.trace.edge_count() as isize {
                break;
            }
            let parameters: Vec<f64> = (0..=spans).map(|index| self.parameter(index)).collect();
            let excess = |span| self.metric.score(span..span + 1, f64::INFINITY).excess;
            let errors: Vec<f64> = (0..spans).map(excess).collect();
            let parameters = spacing::spread(&parameters, &errors, order, self.fewest as usize);
            if parameters.len() > MAX_CONTROLS {
                break;
            }
            *self.metric.draft.edit() = anchors_at(self.metric.trace, &parameters, self.average);
            steady += usize::from(self.anchors().span_count() < spans + spans / 8 + 1);
        }
    }

    /// Measures every point and refines what fails, up to `rounds` times. Returns the last errors.
    fn validate(&mut self, rounds: usize, budget: f64) -> Errors {
        let mut known: Vec<(f64, Errors)> = Vec::new();
        self.touched.clear();
        for round in 1.. {
            let (stale, mut missed) = (self.take_stale(), Vec::new());
            let mut old = known.into_iter().peekable();
            known = Vec::with_capacity(stale.len());
            for (span, stale) in (0..).zip(stale) {
                let parameter = self.parameter(span);
                while old.next_if(|(start, _)| *start < parameter).is_some() {}
                let kept = old.next_if(|(start, errors)| {
                    *start == parameter && !stale && errors.excess <= 1.0
                });
                known.push(
                    kept.unwrap_or_else(|| (parameter, self.metric.verify(span, &mut missed))),
                );
            }
            if missed.is_empty() {
                break;
            }
            self.metric.watch(&missed);
            let failing = known.iter().map(|(_, errors)| errors.excess > 1.0).collect();
            if round > rounds
                || !self.refine(Some(failing), if round < 8 { budget / round as f64 } else { 0.0 })
            {
                break;
            }
        }
        known.into_iter().map(|(_, errors)| errors).fold(Errors::default(), Errors::merged)
    }

    /// For each span, whether an edit since the last call can have changed its errors.
    fn take_stale(&mut self) -> Vec<bool> {
        let touched = std::mem::take(&mut self.touched);
        self.near(touched)
    }

    /// For each span, whether anchors at these parameters have any bearing on its errors.
    fn near(&self, mut parameters: Vec<f64>) -> Vec<bool> {
        let (spans, first) = (self.anchors().span_count(), self.parameter(0));
        if let Some(period) = self.anchors().period {
            parameters
                .iter_mut()
                .for_each(|parameter| *parameter = first + (*parameter - first).rem_euclid(period));
        }
        parameters.sort_by(f64::total_cmp);
        let reach = self.influence() + self.metric.margin() + 1;
        let (mut near, mut span) = (vec![false; spans as usize], 0);
        for parameter in parameters {
            while span + 1 < spans && self.parameter(span + 1) <= parameter {
                span += 1;
            }
            let around = span - reach..span + reach;
            for k in around.filter(|k| self.anchors().is_closed() || (0..spans).contains(k)) {
                near[crate::basis::wrap(k, spans as usize).1] = true;
            }
        }
        near
    }
}

/// Anchors at these parameters, the last of which is the end of the trace.
fn anchors_at<const D: usize>(
    trace: &Trace<'_, D>,
    parameters: &[f64],
    average: bool,
) -> Anchors<D> {
    let spans = parameters.len() - 1;
    let length = |span: usize| parameters[span + 1] - parameters[span];
    let anchor = |k: usize| {
        let before = k.checked_sub(1).unwrap_or(if trace.closed { spans - 1 } else { 0 });
        trace.anchor(parameters[k], length(before).min(length(k.min(spans - 1))), average)
    };
    Anchors::new((0..spans + usize::from(!trace.closed)).map(anchor).collect(), trace)
}
