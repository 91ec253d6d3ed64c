//! A curve as few cubic Bézier arcs, which is what drawing programs hold.
//!
//! Each arc is made as long as the tolerance allows. It has the curve's points and tangents at its
//! ends, and its two handles are fitted by least squares, with errors taken across the arc.

use std::iter::repeat_n;

use mwr_curve::{Control, Knots};
use nalgebra::{Matrix2, Point, SMatrix, SVector, Vector2};

use crate::basis::{across, to_segment, unit};
use crate::check::{self, Resolution};
use crate::crossings::crossings;
use crate::{Curve, Error, MAX_CONTROLS};

/// The fewest samples that an arc is measured at: in all, and in each span of the curve.
const SAMPLES: [usize; 2] = [24, 6];

/// The largest error at the samples times this allows for what lies between them.
const MARGIN: f64 = 1.1;

/// The rounds of fitting the handles. More save under one arc in a hundred.
const ROUNDS: usize = 4;

/// The weight of an error along the arc, beside 1 for one across it. It steadies a flat arc.
const ALONG: f64 = 1e-3;

/// An arc's end is sought to within this fraction of its length.
const PRECISION: f64 = 0.05;

/// The shortest arc, in spans. It ends the search at a cusp.
const SHORTEST: f64 = 1.0 / 4096.0;

/// Tangents that differ by more than this make a corner.
const KINK: f64 = 1e-4;

/// A span is a straight if its controls are this near its chord, for the chord's length.
const STRAIGHT: f64 = 1e-9;

/// How often the tolerance is quartered for arcs that cross where the curve does not.
const MAX_TIGHTENINGS: i32 = 5;

/// The result of [`to_cubics`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cubics<const D: usize> {
    /// A polynomial cubic on `[0, 1]` with a Bézier arc in each span. It is closed if its source is.
    pub curve: Curve<D>,
    /// The largest distance from the source, estimated from samples. Only at a cusp can it be above
    /// the tolerance.
    pub error: f64,
}

/// Few cubic arcs within a distance of a curve. Its corners and straights are kept, its tangent
/// stays continuous elsewhere, and a simple plane curve stays simple.
pub fn to_cubics<const D: usize>(curve: &Curve<D>, tolerance: f64) -> Result<Cubics<D>, Error> {
    let points = Vec::from_iter(curve.controls().iter().map(Control::point));
    Resolution::of(&points)?.length("tolerance", Some(tolerance))?;
    let mut cubics = within(curve, tolerance)?;
    if D == 2 && !is_simple(&cubics.curve)? && is_simple(curve)? {
        for round in 1..=MAX_TIGHTENINGS {
            cubics = within(curve, tolerance / 4_f64.powi(round))?;
            if is_simple(&cubics.curve)? {
                break;
            }
        }
    }
    Ok(cubics)
}

fn within<const D: usize>(curve: &Curve<D>, tolerance: f64) -> Result<Cubics<D>, Error> {
    let spans = curve.bezier_pieces()?;
    let is_smooth = |a: &Curve<D>, b: &Curve<D>| {
        let tangents = (a.tangent(a.domain()[1]), b.tangent(b.domain()[0]));
        is_straight(a) == is_straight(b)
            && matches!(tangents, (Ok(a), Ok(b)) if (a - b).norm() < KINK)
    };
    let (mut points, mut error) = (vec![curve.point(curve.domain()[0])?], 0.0_f64);
    for run in spans.chunk_by(is_smooth) {
        let (mut start, mut guess) = (0.0, 1.0);
        while start < run.len() as f64 {
            let (end, arc) = longest(run, start, guess, tolerance)?;
            points.extend(&arc.controls[1..]);
            check::limit("controls", points.len(), MAX_CONTROLS)?;
            (start, guess, error) = (end, end - start, error.max(arc.error));
        }
    }

    let (count, ends) = (points.len() / 3, if curve.is_closed() { [1, 3] } else { [4, 4] });
    let inner = (1..count).flat_map(|k| [k as f64 / count as f64; 3]);
    let knots = repeat_n(0.0, ends[0]).chain(inner).chain(repeat_n(1.0, ends[1])).collect();
    points.truncate(points.len() - usize::from(curve.is_closed()));
    let knots = if curve.is_closed() { Knots::periodic(3, knots) } else { Knots::new(3, knots) };
    let controls = points.into_iter().map(Control::plain).collect::<Result<_, _>>();
    let built = || Curve::new(knots?, controls?);
    Ok(Cubics { curve: built()?, error })
}

/// The longest arc from `start` that is within the tolerance, and its end. Both count spans.
fn longest<const D: usize>(
    run: &[Curve<D>],
    start: f64,
    guess: f64,
    tolerance: f64,
) -> Result<(f64, Arc<D>), Error> {
    let (last, mut end) = (run.len() as f64, start + guess.max(SHORTEST));
    let (mut best, mut failed) = (None, f64::INFINITY);
    loop {
        end = if end + SHORTEST > last { last } else { end };
        let arc = Arc::fit(run, [start, end])?;
        if arc.error <= tolerance || best.is_none() && end - start < 4.0 * SHORTEST {
            best = Some((end, arc));
        } else {
            failed = end;
        }
        let passed = best.map_or(start, |(end, _)| end);
        let slack = (PRECISION * (passed - start)).max(4.0 * SHORTEST);
        if let Some(best) = best.filter(|_| passed == last || failed - passed <= slack) {
            return Ok(best);
        }
        end = passed.midpoint(failed).min(if best.is_some() { 2.0 * passed - start } else { last });
    }
}

#[derive(Clone, Copy)]
struct Arc<const D: usize> {
    controls: [Point<f64, D>; 4],
    error: f64,
}

impl<const D: usize> Arc<D> {
    fn fit(run: &[Curve<D>], [start, end]: [f64; 2]) -> Result<Self, Error> {
        let spans = start as usize..end.ceil() as usize;
        let each = SAMPLES[0].div_ceil(spans.len()).max(SAMPLES[1]);
        let parameter = |span: usize, step: usize| {
            let [from, to] = [start, end].map(|s| (s - span as f64).clamp(0.0, 1.0));
            let ([a, b], share) = (run[span].domain(), step as f64 / each as f64);
            (a + (b - a) * (from + (to - from) * share)).min(b)
        };
        let steps = spans.clone().flat_map(|span| (0..each).map(move |step| (span, step)));
        let ends = [(spans.start, 0), (spans.end - 1, each)];
        let samples = steps.chain([ends[1]]).map(|(k, step)| run[k].point(parameter(k, step)));
        let samples = samples.collect::<Result<Vec<_>, _>>()?;
        let chord = unit(samples[samples.len() - 1] - samples[0]);
        let tangents = ends.map(|(k, step)| run[k].tangent(parameter(k, step)).unwrap_or(chord));
        Ok(Self::through(&samples, tangents))
    }

    /// The arc from the first sample to the last that comes nearest the rest.
    fn through(samples: &[Point<f64, D>], [leaving, arriving]: [SVector<f64, D>; 2]) -> Self {
        let (first, last) = (samples[0], samples[samples.len() - 1]);
        let (mut parameters, mut length) = (vec![0.0], 0.0);
        for pair in samples.windows(2) {
            length += (pair[1] - pair[0]).norm();
            parameters.push(length);
        }
        parameters.iter_mut().for_each(|t| *t /= length.max(f64::MIN_POSITIVE));

        let mut handles = Vector2::repeat(length / 3.0);
        let mut best = Self { controls: [first, first, last, last], error: f64::INFINITY };
        for _ in 0..=ROUNDS {
            let controls = [first, first + leaving * handles.x, last - arriving * handles.y, last];
            let (mut normal, mut right, mut error) = (Matrix2::zeros(), Vector2::zeros(), 0.0_f64);
            let mut previous = 0.0;
            for (sample, t) in samples.iter().zip(&mut parameters) {
                // Feet that stay in order make the error hold from the arc back to the samples too.
                for _ in 0..2 {
                    let [offset, velocity] = from_sample(&controls, *t, sample);
                    let speed = velocity.norm_squared().max(f64::MIN_POSITIVE);
                    *t = (*t - offset.dot(&velocity) / speed).clamp(previous, 1.0);
                }
                let [offset, velocity] = from_sample(&controls, *t, sample);
                let pull = 3.0 * *t * (1.0 - *t);
                let slopes = [leaving * (pull * (1.0 - *t)), arriving * (-pull * *t)];
                let weighted = slopes.map(|slope| across(slope, &unit(velocity)) + slope * ALONG);
                let weighted = SMatrix::<f64, D, 2>::from_columns(&weighted);
                normal += weighted.tr_mul(&SMatrix::<f64, D, 2>::from_columns(&slopes));
                right += weighted.tr_mul(&offset);
                (previous, error) = (*t, error.max(MARGIN * offset.norm()));
            }
            if error < best.error {
                best = Self { controls, error };
            }
            let Some(inverse) = normal.try_inverse().filter(|_| error > STRAIGHT * length) else {
                break;
            };
            handles = (handles - inverse * right).map(|h| h.max(length / 64.0).min(length));
        }
        best
    }
}

/// The way from a sample to a Bézier arc's point at `t`, and the arc's velocity there.
fn from_sample<const D: usize>(
    controls: &[Point<f64, D>; 4],
    t: f64,
    sample: &Point<f64, D>,
) -> [SVector<f64, D>; 2] {
    let [a, b, c, d] = controls.map(|control| control - sample);
    let [a, b, c] = [a + (b - a) * t, b + (c - b) * t, c + (d - c) * t];
    let [a, b] = [a + (b - a) * t, b + (c - b) * t];
    [a + (b - a) * t, (b - a) * 3.0]
}

fn is_straight<const D: usize>(span: &Curve<D>) -> bool {
    let [from, to] = [0, span.degree()].map(|k| span.controls()[k].point());
    let mut points = span.controls().iter().map(Control::point);
    points.all(|point| to_segment(&point, &from, &to) <= STRAIGHT * (to - from).norm())
}

fn is_simple<const D: usize>(curve: &Curve<D>) -> Result<bool, Error> {
    let (breaks, count) = (curve.knots().breaks(), 2 * SAMPLES[0]);
    let steps = |ends: &[f64]| {
        let [from, to] = [ends[0], ends[1]];
        (0..count).map(move |k| from + (to - from) * (k as f64 / count as f64))
    };
    let parameters = breaks.windows(2).flat_map(steps).chain([curve.domain()[1]]);
    let points = parameters.map(|t| curve.point(t).map(|point| [point[0], point[1]]));
    let points = points.collect::<Result<Vec<_>, _>>()?;
    let is_loop = curve.is_closed() || points.first() == points.last();
    Ok(crossings(&points, is_loop).is_some_and(|pairs| pairs.is_empty()))
}
