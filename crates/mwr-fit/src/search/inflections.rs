//! Taking out the inflections that the tolerance does not call for.

use std::ops::Range;

use nalgebra::SVector;

use super::Search;
use crate::basis::unit;

/// How many directions are compared in each span.
const SAMPLES: isize = 12;

/// The moves of an anchor that are tried, as fractions of the way to its neighbour.
const MOVES: [f64; 4] = [0.08, 0.17, 0.3, 0.45];

impl<const D: usize> Search<'_, D> {
    /// Shifts an anchor wherever that removes a wiggle, with about `budget` of work.
    ///
    /// A wiggle is two inflections close together, or one close to an end.
    pub(super) fn remove_inflections(&mut self, budget: f64) {
        let allowed = self.metric.draft.work + budget as u64;
        for span in 0..self.anchors().span_count() {
            if self.metric.draft.work > allowed {
                break;
            }
            let wiggles = if self.anchors().is_inner(span) && self.anchors().is_inner(span + 1) {
                self.inflections(span..span + 2) >= 2
            } else {
                self.inflections(span..span + 1) >= 1
            };
            if wiggles {
                _ = [1, 0, 2, -1, 3].into_iter().any(|k| self.straighten(span + k));
            }
        }
    }

    /// Moves an anchor, if some parameter for it keeps the tolerance with fewer inflections.
    fn straighten(&mut self, index: isize) -> bool {
        if !self.anchors().is_inner(index) {
            return false;
        }
        let spans = index - self.influence() - 1..index + self.influence() + 1;
        let (old, before) = (self.anchors().get(index), self.inflections(spans.clone()));
        let rooms = [-1, 1].map(|side| self.parameter(index + side) - old.parameter);
        for step in MOVES.into_iter().flat_map(|part| rooms.map(|room| part * room)) {
            // Where the points are sparse, the best parameter may be between two.
            let parameter = old.parameter + step;
            if self.put(index, if step.abs() < 2.0 { parameter } else { parameter.round() })
                && self.metric.score(spans.clone(), f64::INFINITY).passes()
                && self.inflections(spans.clone()) < before
            {
                return true;
            }
        }
        self.metric.draft.edit().set(index, old);
        false
    }

    /// How often the curve changes the side that it turns to.
    fn inflections(&mut self, spans: Range<isize>) -> usize {
        let (spans, draft) = (self.metric.existing(spans), &mut self.metric.draft);
        let mut heading = |k: isize| unit(draft.at(k as f64 / SAMPLES as f64).velocity);
        let (mut last, mut side, mut count) = (heading(spans.start * SAMPLES), SVector::zeros(), 0);
        for next in (spans.start * SAMPLES + 1..=spans.end * SAMPLES).map(heading) {
            let turn = next - last;
            if turn.norm_squared() > 1e-14 {
                count += usize::from(turn.dot(&side) < 0.0);
                (last, side) = (next, turn);
            }
        }
        count
    }
}
