//! Spreading controls so that every span has about the same error.

/// The error, in tolerances, that spreading aims at. It leaves room for the estimate to be wrong.
const AIM: f64 = 0.75;

/// The fewest and the most spans that one span becomes in a round. Wider limits overshoot, since
/// the estimate of the error is rough.
const CHANGE: [f64; 2] = [0.6, 3.0];

/// The least of a span's demand that smoothing with its neighbours leaves it.
const KEPT: f64 = 0.9;

/// `count` spans of equal length from 0 to `end`, on whole numbers unless those are too few.
pub(crate) fn even(end: usize, count: usize) -> Vec<f64> {
    let parameter = |k: usize| (k * end) as f64 / count as f64;
    (0..=count).map(|k| if count <= end { parameter(k).round() } else { parameter(k) }).collect()
}

/// New whole-number parameters between the same ends, with at least `fewest` spans if there is
/// room.
///
/// `errors` has the error of each span in tolerances. It is taken to vary with the power `order` of
/// the span's length.
pub(crate) fn spread(parameters: &[f64], errors: &[f64], order: i32, fewest: usize) -> Vec<f64> {
    let last = errors.len() - 1;
    let demand = |span: usize| {
        (errors[span] / AIM).powf(f64::from(order).recip()).clamp(CHANGE[0], CHANGE[1])
    };
    let demands: Vec<f64> = (0..=last).map(demand).collect();
    // A span's error is made by its neighbours too, and is least where the spacing changes slowly.
    let densities: Vec<f64> = (0..=last)
        .map(|span| {
            let around = 0.5 * (demands[span.saturating_sub(1)] + demands[last.min(span + 1)]);
            let density = demands[span].midpoint(around).max(KEPT * demands[span]);
            density.min(parameters[span + 1] - parameters[span])
        })
        .collect();
    let total: f64 = densities.iter().sum();
    let count = (total.ceil() as usize).max(fewest);

    let (mut spread, mut span, mut before) = (vec![parameters[0]], 0, 0.0);
    for k in 1..count {
        let goal = total * k as f64 / count as f64;
        while span < last && before + densities[span] < goal {
            (span, before) = (span + 1, before + densities[span]);
        }
        let length = parameters[span + 1] - parameters[span];
        let parameter = (parameters[span] + length * (goal - before) / densities[span]).round();
        if spread.last().is_some_and(|&previous| previous < parameter)
            && parameter < parameters[last + 1]
        {
            spread.push(parameter);
        }
    }
    spread.push(parameters[last + 1]);
    if spread.len() > fewest { spread } else { parameters.to_vec() }
}

/// The power of the spacing with which the error of a fit of this degree falls.
pub(crate) fn order(degree: usize) -> i32 {
    if degree < 3 { 3 } else { 4 }
}
