//! Refining the spans that are out of tolerance.

use super::Search;
use super::metric::Score;
use crate::basis::{across, floor, unit};
use crate::trace::Anchor;

/// The most sweeps of one refinement.
const MAX_SWEEPS: usize = 400;

/// The sweeps in which controls may be corrected. Each halves a cubic's error, or better.
const CORRECTING_SWEEPS: usize = 300;

/// The shortest span that is split, as a fraction of an edge.
const FINEST: f64 = 1.0 / 64.0;

/// A span with an error below this many tolerances may be cured by shifting anchors.
const NEAR_MISS: f64 = 1.5;

/// A neighbouring span this many times as long is the likelier cause of an error.
const WIDE: f64 = 3.0;

/// The multiples of the expected correction that are tried, in turn.
const GAINS: [f64; 3] = [1.0, 0.4, 2.0];

/// A correction is kept if it leaves less than this fraction of the error.
const PROGRESS: f64 = 0.7;

impl<const D: usize> Search<'_, D> {
    /// Sweeps along the `suspect` spans, or all, and refines those that fail until none does.
    ///
    /// Up to `budget` of work goes into shifting anchors rather than adding them. Returns whether
    /// anything changed.
    pub(super) fn refine(&mut self, suspect: Option<Vec<bool>>, budget: f64) -> bool {
        let mut suspect =
            suspect.unwrap_or_else(|| vec![true; self.anchors().span_count() as usize]);
        let (allowed, mut changed) = (self.metric.draft.work + budget as u64, false);
        for sweep in 0..MAX_SWEEPS {
            let (mark, mut span) = (self.touched.len(), 0);
            for suspect in suspect {
                let count = self.anchors().len();
                let score = if suspect {
                    self.metric.score(span..span + 1, f64::INFINITY)
                } else {
                    Score::default()
                };
                if !score.passes() {
                    let thrifty =
                        sweep < 3 && score.excess < NEAR_MISS && self.metric.draft.work < allowed;
                    if !(thrifty && self.shift_around(span)) {
                        self.refine_span(span, &score, sweep);
                    }
                }
                span += 1 + self.anchors().len() - count;
            }
            if self.touched.len() == mark {
                break;
            }
            suspect = self.near(self.touched[mark..].to_vec());
            changed = true;
            if self.touched.len() > 4 * self.anchors().len() as usize {
                self.touched.sort_by(f64::total_cmp);
                self.touched.dedup();
            }
        }
        changed
    }

    /// Shifts the anchors around a span, if that brings it within tolerance and spoils no other.
    fn shift_around(&mut self, span: isize) -> bool {
        let saved = self.saved(span, 2);
        for k in [0, 1, -1, 2] {
            if self.shift(span + k) && self.metric.score(span - 1..span + 2, f64::INFINITY).passes()
            {
                self.touch(span - 1..span + 3);
                return true;
            }
        }
        self.restore(&saved);
        false
    }

    /// Adds an anchor at a point in or beside a span. Where there is none to add, corrects the
    /// span's own anchors, and as a last resort adds one between two points.
    fn refine_span(&mut self, span: isize, score: &Score, sweep: usize) {
        let room = self.anchors().span_count() < self.most;
        if let Some(parameter) = self.middle_point(span).filter(|_| room) {
            return self.split(span, parameter);
        }
        let at_point = score.parameter.fract() == 0.0;
        let length = |span: isize| {
            (self.anchors().get(span + 1).point - self.anchors().get(span).point).norm()
        };
        let exists = |&k: &isize| {
            self.anchors().is_closed() || (0..self.anchors().span_count()).contains(&k)
        };
        let beside = (1..self.support()).flat_map(|k| [span - k, span + k]).filter(exists);
        let wide = beside.filter_map(|k| Some((k, self.middle_point(k)?)));
        let wide = wide.max_by(|a, b| length(a.0).total_cmp(&length(b.0))).filter(|_| room);
        if let Some((other, parameter)) =
            wide.filter(|&(k, _)| !at_point || length(k) > WIDE * length(span))
        {
            return self.split(other, parameter);
        }
        if at_point && sweep < CORRECTING_SWEEPS && self.correct(span) {
            return;
        }
        // The curve is drawn off by the longest span around, whether or not it has points.
        let around = (span + 1 - self.support()..span + self.support()).filter(|&k| {
            self.anchors().is_closed() || (0..self.anchors().span_count()).contains(&k)
        });
        let length = |k: isize| {
            let chord = self.anchors().get(k + 1).point - self.anchors().get(k).point;
            chord.norm() * if k == span { 2.0 } else { 1.0 }
        };
        let open = around.filter(|&k| self.parameter(k + 1) - self.parameter(k) > FINEST);
        if let Some(k) = open.max_by(|&a, &b| length(a).total_cmp(&length(b))).filter(|_| room) {
            let parameter =
                self.middle_point(k).unwrap_or(self.parameter(k).midpoint(self.parameter(k + 1)));
            // Corrections made for the old spacing would be wrong for the new.
            for index in [k, k + 1] {
                self.put(index, self.parameter(index));
            }
            self.split(k, parameter);
        }
    }

    /// The parameter of the point midway along a span, if there is one inside it.
    fn middle_point(&self, span: isize) -> Option<f64> {
        let parameters = self.metric.parameters(span);
        let middle = parameters.start.midpoint(parameters.end).round();
        (parameters.start < middle && middle < parameters.end).then_some(middle)
    }

    fn split(&mut self, span: isize, parameter: f64) {
        let parameters = self.metric.parameters(span);
        let spacing = (parameter - parameters.start).min(parameters.end - parameter);
        let mut anchor = self.metric.trace.anchor(parameter, spacing, self.average);
        let (laps, within) = crate::basis::wrap(span, self.anchors().len() as usize);
        anchor.parameter -= laps as f64 * self.anchors().period.unwrap_or(0.0);
        let span = within as isize;
        self.metric.draft.edit().insert(span + 1, anchor);
        if spacing > 2.0 {
            // An abrupt change of spacing costs accuracy, so the neighbours give way a little.
            for (index, side) in [(span, -1), (span + 2, 1)] {
                if self.anchors().is_inner(index) {
                    let (own, outer) = (self.parameter(index), self.parameter(index + side));
                    let excess = ((outer - own).abs() - spacing).max(0.0);
                    self.put(
                        index,
                        (own + side as f64 * (excess / 4.0).min(spacing / 2.0)).round(),
                    );
                }
            }
        }
        self.touch(span..span + 3);
    }

    /// Moves the anchor that starts a span across the curve, until the curve meets its point.
    fn correct(&mut self, span: isize) -> bool {
        let old = self.anchors().get(span);
        if !self.anchors().is_inner(span) || old.parameter.fract() != 0.0 {
            return false;
        }
        let (trace, index) = (self.metric.trace, floor(old.parameter));
        let (target, bounds) = (trace.target(index), self.metric.bounds(span));
        let draft = &mut self.metric.draft;
        let start = draft.at(span as f64);
        let foot = draft.exact_foot(&target, &start, bounds);
        let miss = target - foot.point;
        let shift = across(miss, &unit(foot.velocity)) / draft.basis.mask[0];
        let reach = trace.edge(index - 1).norm().max(trace.edge(index).norm());
        // The neighbours' μ change too, so the curve may follow by more or by less than expected.
        for gain in GAINS {
            let anchor = Anchor { point: old.point + shift * gain, ..old };
            draft.edit().set(span, anchor);
            let start = draft.at(foot.t);
            let left = (target - draft.exact_foot(&target, &start, bounds).point).norm();
            let near = (anchor.point - target).norm() < reach + self.metric.tolerance;
            if near && left < PROGRESS * miss.norm() {
                self.touch(span..span + 1);
                return true;
            }
        }
        draft.edit().set(span, old);
        false
    }

    fn touch(&mut self, indices: std::ops::Range<isize>) {
        let parameters: Vec<f64> = indices.map(|index| self.parameter(index)).collect();
        self.touched.extend(parameters);
    }
}
