//! Estimating a tangent from the points around it.
//!
//! The unit vector from a point to a neighbour tends to the tangent as the signed distance between
//! them tends to zero. On a circle, its part across the tangent is proportional to that distance.
//! So a polynomial through these vectors, read at zero, is exact on circles whatever the spacing.

use nalgebra::SVector;

use super::{Trace, noise};
use crate::basis::{across, unit};

/// The neighbours that are used, on both sides together.
const NEIGHBORS: usize = 6;

/// The least distance to a neighbour, in standard deviations of the noise.
const CLEARANCE: f64 = 15.0;

/// A neighbour nearer than this fraction of the path to it lies beyond a hairpin.
const HAIRPIN: f64 = 0.8;

/// Points this many clearances apart are clean enough for a polynomial of five terms.
const CLEAN: f64 = 50.0;

/// How uneven the steps of a gentle bend may be, and how far it may lean, in steps.
const GENTLE: f64 = 0.1;

/// How much the polynomial may amplify errors in the rays, up to four terms and with five.
const MAX_GAIN: [f64; 2] = [30.0, 60.0];

/// A higher term is used only if it is below this fraction of the two before.
const CONVERGENCE: f64 = 0.7;

/// The unit tangent at a point, from neighbours `stride` or more apart, each a mean over `reach`.
pub(super) fn estimate<const D: usize>(
    trace: &Trace<'_, D>,
    index: isize,
    stride: isize,
    reach: isize,
) -> SVector<f64, D> {
    let [before, after] = trace.room(index);
    let widest = ((before + after) / NEIGHBORS as isize).max(1);
    let clearance = CLEARANCE * trace.noise;
    let mut stride = stride.min(widest);
    let chord_over =
        |k: isize| trace.point(index + k.min(after)) - trace.point(index - k.min(before));
    while stride < widest && chord_over(stride).norm_squared() < (2.0 * clearance).powi(2) {
        stride = widest.min(stride + (stride + 1) / 2);
    }

    if reach < 2
        && before.min(after) >= 2 * stride
        && let Some(tangent) = on_gentle_bend(trace, index, stride)
    {
        return tangent;
    }

    let most = NEIGHBORS as isize;
    let behind = (before / stride).min((most / 2).max(most - after / stride));
    let ahead = (after / stride).min(most - behind);
    let center = noise::mean(trace, index, reach);
    let mut rays = [Ray { direction: SVector::zeros(), distance: 0.0, path: 0.0 }; NEIGHBORS];
    let mut count = 0;
    // The first two steps of the polygon on each side, as unit vectors and lengths.
    let mut steps = [[(SVector::<f64, D>::zeros(), 0.0); 2]; 2];
    for (side, sign, reachable) in [(0, -1.0, behind), (1, 1.0, ahead)] {
        let (mut previous, mut path) = (center, 0.0);
        for k in 1..=reachable {
            let neighbor = noise::mean(trace, index + sign as isize * k * stride, reach);
            let (step, chord) = (neighbor - previous, neighbor - center);
            let (length, distance) = (step.norm(), chord.norm());
            (previous, path) = (neighbor, path + length);
            if k <= 2 && length > 0.0 {
                steps[side][k as usize - 1] = (step * (sign / length), length);
            }
            // Past a hairpin, distance no longer tells how far along a point is.
            if distance < HAIRPIN * path {
                break;
            }
            if distance > 0.0 {
                let distance = sign * distance;
                rays[count] = Ray { direction: chord * distance.recip(), distance, path };
                count += 1;
            }
        }
    }

    let [[(back, back_length), (far_back, _)], [(on, on_length), (far_on, _)]] = steps;
    // Beside a long edge, the three nearest neighbours tell the most.
    let rays = &mut rays[..count];
    rays.sort_unstable_by(|a, b| a.path.total_cmp(&b.path));
    let near = rays.get(2).map_or(f64::INFINITY, |third| third.path / 2.0);
    let scale = back_length.midpoint(on_length).min(near).max(clearance);
    // Near an end, no errors cancel between the sides. More terms make up for that, if noise
    // allows.
    let terms = if behind.min(ahead) < 2 && scale > CLEAN * clearance { 5 } else { 3 };
    let fitted = unit(at_zero(rays, scale, terms));
    let circle = unit(back * on_length + on * back_length);
    if circle == SVector::<f64, D>::zeros() {
        // An end, or a point where the trace doubles back.
        let chord =
            [on, back, unit(chord_over(widest))].into_iter().find(|d| d.norm_squared() > 0.0);
        let chord = chord.unwrap_or_else(|| SVector::from_fn(|i, _| f64::from(i == 0)));
        return if fitted.dot(&chord) > 0.5 { fitted } else { chord };
    }
    // A polynomial rings where a straight run meets a bend. The points' own turning bounds that.
    let turning = (on - back).norm() + (far_on - on).norm().min((back - far_back).norm());
    let (change, bound) = ((fitted - circle).norm(), turning.min(0.5));
    if change <= bound { fitted } else { unit(circle + (fitted - circle) * (bound / change)) }
}

/// The cubic through four neighbours' directions, if they are clean, evenly spaced and nearly in
/// line.
///
/// That is the usual case in a large file, and needs none of the care that the others do.
fn on_gentle_bend<const D: usize>(
    trace: &Trace<'_, D>,
    index: isize,
    stride: isize,
) -> Option<SVector<f64, D>> {
    let center = trace.point(index);
    let chord = |k: isize| trace.point(index + k * stride) - center;
    let chords = [chord(-2), chord(-1), chord(1), chord(2)];
    let x = [-chords[0].norm(), -chords[1].norm(), chords[2].norm(), chords[3].norm()];
    let step = (x[3] - x[0]) / 4.0;
    let even =
        [x[1] - x[0], -x[1], x[2], x[3] - x[2]].iter().all(|d| (d - step).abs() < GENTLE * step);
    if !even || step < 10.0 * CLEARANCE * trace.noise {
        return None;
    }
    let x = x.map(|distance| distance / step);
    let lagrange = |k: usize, a: usize, b: usize, c: usize| {
        chords[k] * (x[a] * x[b] * x[c] / (x[k] * (x[a] - x[k]) * (x[b] - x[k]) * (x[c] - x[k])))
    };
    let sum =
        lagrange(0, 1, 2, 3) + lagrange(1, 0, 2, 3) + lagrange(2, 0, 1, 3) + lagrange(3, 0, 1, 2);
    let tangent = unit(sum);
    let lean = |k: usize| across(chords[k], &tangent).norm_squared();
    (lean(0).max(lean(3)) < (GENTLE * step).powi(2)).then_some(tangent)
}

/// The way to a neighbour.
#[derive(Clone, Copy)]
struct Ray<const D: usize> {
    /// The unit chord, in the direction of travel.
    direction: SVector<f64, D>,
    /// The chord's length, negative for a neighbour behind.
    distance: f64,
    /// The length of the polygon to the neighbour.
    path: f64,
}

/// The weighted least-squares polynomial of so many `terms` through the directions, at distance 0.
///
/// Noise spoils rays much shorter than `scale`, and bending spoils those much longer.
fn at_zero<const D: usize>(rays: &[Ray<D>], scale: f64, terms: usize) -> SVector<f64, D> {
    let (mut x, mut weights) = ([0.0; NEIGHBORS], [0.0; NEIGHBORS]);
    for (k, ray) in rays.iter().enumerate() {
        x[k] = ray.distance / scale;
        weights[k] = x[k] * x[k] / (1.0 + (ray.path / scale).powi(2)).powi(5);
    }
    // Orthogonal polynomials by their three-term recurrence: their values at the rays and at zero.
    let (mut values, mut older) = ([1.0; NEIGHBORS], [0.0; NEIGHBORS]);
    let (mut value_at_zero, mut older_at_zero, mut older_norm) = (1.0, 0.0, 1.0);
    let mut factors = [0.0; NEIGHBORS];
    let (mut sum, mut changes) = (SVector::zeros(), [0.0_f64; 2]);
    for term in 0..rays.len().min(terms) {
        let squares: [f64; NEIGHBORS] = std::array::from_fn(|k| weights[k] * values[k] * values[k]);
        let norm: f64 = squares.iter().sum();
        let coefficient = value_at_zero / norm;
        let next = std::array::from_fn(|k| factors[k] + weights[k] * values[k] * coefficient);
        // Rays that nearly coincide cannot support a higher degree.
        let gain: f64 = next.iter().map(|factor: &f64| factor.abs()).sum();
        if !(0.0..MAX_GAIN[usize::from(term >= 4)]).contains(&gain) {
            break;
        }
        let better: SVector<f64, D> = rays.iter().zip(next).map(|(ray, k)| ray.direction * k).sum();
        let change = (better - sum).norm();
        // Nor can sparse ones, whose terms stop getting smaller.
        if term >= 3 && change > CONVERGENCE * changes[0].max(changes[1]) {
            break;
        }
        (factors, sum, changes) = (next, better, [changes[1], change]);
        let mean = squares.iter().zip(x).map(|(square, x)| square * x).sum::<f64>() / norm;
        let ratio = norm / older_norm;
        (values, older) =
            (std::array::from_fn(|k| (x[k] - mean) * values[k] - ratio * older[k]), values);
        (value_at_zero, older_at_zero) =
            (-mean * value_at_zero - ratio * older_at_zero, value_at_zero);
        older_norm = norm;
    }
    sum
}
