//! How long to fair.

use crate::check::{self, Resolution};
use crate::{Error, MAX_FAIRING_STEPS, MAX_ROUNDS};

/// How far to smooth the points before they are fitted. The default is not at all.
///
/// A round builds the shape, samples it at its knots and takes the samples as the new points. This
/// removes noise and keeps size, where a plain B-spline would shrink.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Fairing {
    /// The number of rounds. With a `max_deviation` it is the most, and is otherwise 1000.
    pub rounds: Option<usize>,
    /// Stop before the round that would leave some point farther than this from the shape.
    pub max_deviation: Option<f64>,
}

/// The fraction of a tolerance that fairing may use, leaving the rest for the choice of controls.
const FRACTION_OF_TOLERANCE: f64 = 0.8;

impl Fairing {
    /// Sets [`rounds`](field@Self::rounds).
    #[must_use]
    pub fn rounds(mut self, rounds: impl Into<Option<usize>>) -> Self {
        self.rounds = rounds.into();
        self
    }

    /// Sets [`max_deviation`](field@Self::max_deviation).
    #[must_use]
    pub fn max_deviation(mut self, max_deviation: impl Into<Option<f64>>) -> Self {
        self.max_deviation = max_deviation.into();
        self
    }

    /// The most rounds for `count` points, and the deviation that ends them early.
    pub(crate) fn plan(
        &self,
        count: usize,
        tolerance: Option<f64>,
        resolution: &Resolution,
    ) -> Result<(usize, Option<f64>), Error> {
        resolution.length("deviation", self.max_deviation)?;
        let most = MAX_ROUNDS.min(MAX_FAIRING_STEPS / count.max(1));
        let rounds = self.rounds.unwrap_or(self.max_deviation.map_or(0, |_| most.min(1000)));
        check::limit("rounds of fairing for these points", rounds, most)?;
        let allowed = tolerance.map(|tolerance| FRACTION_OF_TOLERANCE * tolerance);
        Ok((rounds, self.max_deviation.into_iter().chain(allowed).reduce(f64::min)))
    }
}
