//! Removing anchors, and shifting the others to cover for them.

use super::Search;

/// A removal that leaves a ratio above this is not worth shifting for.
const HOPELESS: f64 = 8.0;

/// The first step of a shift is the way to the neighbour over this.
const FIRST_STEP: f64 = 5.0;

/// The last step of a shift is the way to the neighbour over this. Finer steps save no controls.
const LAST_STEP: f64 = 30.0;

/// A shift is kept if it brings the cost below this fraction.
const GAIN: f64 = 0.99;

/// The most of its excess over the tolerance that a round of shifts may leave, for another to
/// follow.
const PROGRESS: f64 = 0.7;

/// An error below the first always earns another round, and one above the second never.
const LIMITS: [f64; 2] = [1.1, 2.5];

impl<const D: usize> Search<'_, D> {
    /// Tries to remove each anchor in turn, with about `budget` of work shared out evenly.
    pub(super) fn prune(&mut self, budget: f64) {
        let (start, each) = (self.metric.draft.work, budget / self.anchors().len() as f64);
        let mut index = 0;
        for turn in 1..=self.anchors().len() {
            let allowed = start + (each * turn as f64) as u64;
            let free = self.anchors().is_inner(index) && self.anchors().span_count() > self.fewest;
            if !(free && self.metric.draft.work < allowed && self.try_removing(index, allowed)) {
                index += 1;
            }
        }
    }

    /// Moves an anchor along the trace while that lowers the errors around it.
    pub(super) fn shift(&mut self, index: isize) -> bool {
        if !self.anchors().is_inner(index) {
            return false;
        }
        let spans = index - self.support()..index + self.support();
        let (mut best, mut moved) = (self.metric.score(spans.clone(), f64::INFINITY), false);
        for side in [-1, 1] {
            let room = (self.parameter(index + side) - self.parameter(index)).abs();
            let mut step = (room / FIRST_STEP).round().max(1.0);
            while step >= (room / LAST_STEP).max(1.0) {
                let old = self.anchors().get(index);
                if self.put(index, (old.parameter + side as f64 * step).round()) {
                    let score = self.metric.score(spans.clone(), best.cost);
                    if score.cost < GAIN * best.cost {
                        (best, moved) = (score, true);
                        continue;
                    }
                    self.metric.draft.edit().set(index, old);
                }
                step = (step / 3.0).round();
            }
            if moved {
                break;
            }
        }
        moved
    }

    /// Evens out the three spans from `first` by moving the two anchors inside them, if that helps.
    /// Returns the largest ratio around them.
    pub(super) fn even_out(&mut self, first: isize, parameters: [f64; 2]) -> f64 {
        let spans = first + 1 - self.support()..first + 2 + self.support();
        let (saved, plain) =
            (self.saved(first + 1, 1), self.metric.score(spans.clone(), f64::INFINITY));
        let moved = [(first + 1, parameters[0]), (first + 2, parameters[1])]
            .map(|(k, parameter)| self.put(k, parameter.round()));
        if moved != [false; 2] {
            let even = self.metric.score(spans, plain.cost);
            if even.cost < plain.cost {
                return even.excess;
            }
            self.restore(&saved);
        }
        plain.excess
    }

    /// Removes an anchor if the tolerance can be kept. No more shifting starts past `allowed` work.
    fn try_removing(&mut self, index: isize, allowed: u64) -> bool {
        let (saved, removed) = (self.saved(index, 2), self.anchors().get(index));
        let [before, after] = [-1, 1].map(|side| self.parameter(index + side));
        let inwards =
            [before, after].map(|parameter| parameter + (removed.parameter - parameter) / 3.0);
        self.metric.draft.edit().remove(index);

        let spans = index - 2 - self.influence()..index + 1 + self.influence();
        let mut excess = self.even_out(index - 2, inwards);
        let mut limit = HOPELESS;
        for round in 0..=4 {
            if excess <= 1.0 && self.metric.score(spans.clone(), f64::INFINITY).passes() {
                return true;
            }
            if round == 4 || excess > limit || round > 0 && self.metric.draft.work > allowed {
                break;
            }
            if [-1, 0, -2, 1].map(|k| self.shift(index + k)) == [false; 4] {
                break;
            }
            // Shifting gains less each round, so it must close most of the distance each time.
            limit = (1.0 + PROGRESS * (excess - 1.0)).clamp(LIMITS[0], LIMITS[1]);
            excess = self
                .metric
                .score(index - 2 - self.support()..index + 1 + self.support(), f64::INFINITY)
                .excess;
        }
        self.metric.draft.edit().insert(index, removed);
        self.restore(&saved);
        false
    }
}
