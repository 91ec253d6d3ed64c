//! Corners among rough points: noisy ones, or pixels.
//!
//! No one vertex's turn means anything there. Instead a window of points is fitted by least
//! squares, once with a corner and again with fillets in its place.

use nalgebra::{Point, SMatrix, SVector};

use super::edges::ROUGH_STRAIGHT;
use super::polygon::angle;
use super::{LEAST_TURN, Polygon};
use crate::basis::{across, unit};

/// Points are rough if a quarter of their edges are shorter than this many standard deviations of
/// their noise. On longer edges, noise turns a vertex by under 4°.
const CLEARANCE: f64 = 40.0;

/// How far a window reaches on each side, in standard deviations: 16 pixels. A longer one measures
/// angles better, and mistakes more fillets for corners.
const ARM: f64 = 55.0;

/// The half widths of the fillets that are tried, in arms.
const FILLETS: [f64; 4] = [0.4, 0.65, 1.0, 1.6];

/// By how many variances a fillet's sum of squares must beat the corner's.
const FILLET_MARGIN: f64 = 6.0;

/// The points of an arm that are fitted: about this many, if it has more or has long edges.
const ARM_POINTS: usize = 20;

/// A place is tried if it turns by this much between half arms.
const CANDIDATE_TURN: f64 = 0.7 * LEAST_TURN;

/// A candidate that turns by this much ends its neighbours' arms, and by the second is a corner.
const SHARP_TURN: [f64; 2] = [0.75, 2.3];

/// The most places at which edges and steps are looked at.
const SAMPLES: usize = 500;

/// The least tolerance that covers the rounding to a lattice, in steps, and the most at which that
/// rounding still matters.
const LATTICE: [f64; 2] = [0.45, 20.0];

/// There must be so many steps, and this fraction of the vertices, for them to be noise.
const STEPS: (usize, f64) = (6, 0.05);

/// The standard deviation of a staircase about its line, over the height of a step's vertex.
const STEP_NOISE: f64 = 0.45;

/// The windows that are tried, in arms. The longest that can be fitted tells the most.
const WINDOWS: [f64; 3] = [3.0, 1.8, 1.0];

/// A window is fitted if its mean square is within this many variances.
const GOOD_FIT: f64 = 1.4;

/// The widest fillet that a window can tell from an arc, as a fraction of it.
const WIDEST_FILLET: f64 = 0.7;

/// On a lattice, a vertex is a corner if its edges are so many standard deviations long and it turns
/// by this much: two or three pixels at near a right angle, or seven as at a chamfer.
const DETAILS: [(f64, f64); 2] =
    [(7.0, 70_f64.to_radians()), (ROUGH_STRAIGHT, 45_f64.to_radians())];

fn sampled<const D: usize>(polygon: &Polygon<D>) -> impl Iterator<Item = isize> + Clone {
    // An odd stride does not keep in step with a staircase.
    (0..polygon.edge_count() as isize).step_by((polygon.edge_count() / SAMPLES) | 1)
}

/// Whether noise of this size spoils the turns of the vertices.
pub(super) fn is_rough<const D: usize>(polygon: &Polygon<D>, noise: f64) -> bool {
    let short = sampled(polygon).filter(|&k| polygon.edge(k).norm() < CLEARANCE * noise);
    4 * short.count() > sampled(polygon).count()
}

pub(super) fn has_long_edge<const D: usize>(polygon: &Polygon<D>, noise: f64) -> bool {
    let long = (ROUGH_STRAIGHT * noise).powi(2);
    (0..polygon.edge_count() as isize).any(|k| polygon.edge(k).norm_squared() >= long)
}

/// The standard deviation of the rounding to a lattice, if there is one that `scale` covers.
pub(super) fn lattice_noise<const D: usize>(polygon: &Polygon<D>, scale: f64) -> f64 {
    // Euclid's algorithm, on the coordinates of the edges.
    let finest = if scale.is_finite() { scale / LATTICE[1] } else { f64::INFINITY };
    let mut step = 0.0_f64;
    for edge in sampled(polygon).map(|k| polygon.edge(k)) {
        for mut other in edge.iter().map(|x| x.abs()) {
            while other > 1e-3 * finest {
                (step, other) = (other, (step - other * (step / other).round()).abs());
            }
        }
        if step < finest {
            break;
        }
    }
    // A border that runs between the pixels has twice the variance of one through them.
    let is_diagonal =
        |k: isize| polygon.edge(k).iter().filter(|x| x.abs() > step / 2.0).count() > 1;
    let variance: f64 = if sampled(polygon).any(is_diagonal) { 1.0 / 12.0 } else { 1.0 / 6.0 };
    if step >= finest && LATTICE[0] * step <= scale { step * variance.sqrt() } else { 0.0 }
}

/// The standard deviation of steps within `scale`: sharp turns that the next one undoes. Pixels
/// leave them even when they have been turned or stretched.
pub(super) fn step_noise<const D: usize>(polygon: &Polygon<D>, scale: f64) -> f64 {
    let height = |k: isize| {
        let [a, b] = polygon.sides(k).filter(|_| polygon.turns_past(k, LEAST_TURN.cos()))?;
        let undone = polygon.turns_past(k + 1, LEAST_TURN.cos()) && !polygon.same_side(k, k + 1);
        Some(across(a, &unit(a + b)).norm()).filter(|&height| undone && height <= 1.5 * scale)
    };
    let mut heights: Vec<f64> = sampled(polygon).filter_map(height).collect();
    if heights.len() < STEPS.0.max((STEPS.1 * sampled(polygon).count() as f64) as usize) {
        return 0.0;
    }
    heights.sort_by(f64::total_cmp);
    STEP_NOISE * heights[heights.len() / 2]
}

/// The corners, in order: the places that turn by more than `least`, or else by [`LEAST_TURN`].
pub(super) fn corners<const D: usize>(
    polygon: &Polygon<D>,
    noise: f64,
    is_lattice: bool,
    least: Option<f64>,
) -> Vec<usize> {
    let (arm, least) = (ARM * noise, least.unwrap_or(LEAST_TURN));
    let found = candidates(polygon, arm, CANDIDATE_TURN.min(least));
    let mut corners = Vec::new();
    for (at, &(apex, turn)) in found.iter().enumerate() {
        let reach = [found.len() - 1, 1].map(|step| {
            let (other, turn) = found[(at + step) % found.len()];
            let ends_arm = other != apex && turn > SHARP_TURN[0];
            let apart = (polygon.point(other) - polygon.point(apex)).norm();
            if ends_arm { apart.max(arm / 3.0) } else { f64::INFINITY }
        });
        let corner = match turn > SHARP_TURN[1].max(least) {
            true => Some(apex),
            false => best_apex(polygon, apex, reach, noise, least),
        };
        let corner = corner.map(|k| tip(polygon, k, arm, noise));
        corners.extend(corner.filter(|&k| polygon.sides(k).is_some()).map(|k| polygon.index(k)));
    }
    // Small details on a lattice, such as the teeth of a finger joint, are too large for its steps.
    let is_detail = |&k: &isize| {
        DETAILS.into_iter().any(|(length, turn)| {
            let is_long = |edge: &SVector<f64, D>| edge.norm() >= length * noise;
            polygon.turns_past(k, turn.max(least).cos())
                && polygon.sides(k).is_some_and(|sides| sides.iter().all(is_long))
        })
    };
    corners.extend(
        (0..polygon.len()).take_while(|_| is_lattice).filter(is_detail).map(|k| k as usize),
    );
    corners.sort_unstable();
    corners.dedup();
    corners
}

/// The vertex near a corner that sticks out the farthest. No other then lies beyond the curve.
fn tip<const D: usize>(polygon: &Polygon<D>, apex: isize, arm: f64, noise: f64) -> isize {
    let offset = |k: isize| polygon.point(k) - polygon.point(apex);
    let [[first, last], ends] =
        [6.0, 2.0].map(|part| [-1, 1].map(|step| arm_end(polygon, apex, step, arm / part)));
    let inwards = unit(unit(offset(ends[0])) + unit(offset(ends[1])));
    let depth = |&k: &isize| offset(k).dot(&inwards);
    let farthest = (first..=last).min_by(|a, b| depth(a).total_cmp(&depth(b)));
    farthest.filter(|k| depth(k) < -noise).unwrap_or(apex)
}

/// The first vertex in one direction that is `reach` or more from vertex `from`, or else the last.
fn arm_end<const D: usize>(polygon: &Polygon<D>, from: isize, step: isize, reach: f64) -> isize {
    let room = match (polygon.closed, step) {
        (true, _) => (polygon.len() - 1) / 2,
        (false, 1) => polygon.len() - 1 - from,
        (false, _) => from,
    };
    let (center, mut count) = (polygon.point(from), 0);
    while count < room
        && (polygon.point(from + count * step) - center).norm_squared() < reach * reach
    {
        // Long arms are crossed in strides, so that the time stays linear.
        count = room.min(count + 1 + count / 8);
    }
    from + count * step
}

/// The vertices that turn the most within half an arm, each with that turn.
fn candidates<const D: usize>(polygon: &Polygon<D>, arm: f64, least: f64) -> Vec<(isize, f64)> {
    // The vectors to the points of the polygon that are half an arm behind and ahead.
    let rays = |k: isize| {
        [-1, 1].map(|step| {
            let end = arm_end(polygon, k, step, arm / 2.0);
            let [inner, outer] = [end - step, end].map(|at| polygon.point(at) - polygon.point(k));
            let (near, far) = (inner.norm(), outer.norm());
            (far >= arm / 4.0)
                .then(|| inner.lerp(&outer, ((arm / 2.0 - near) / (far - near)).clamp(0.0, 1.0)))
        })
    };
    let turn = |k: isize| match rays(k) {
        [Some(back), Some(on)] => angle(&-back, &on),
        _ => 0.0,
    };
    let mut found: Vec<(isize, f64)> = Vec::new();
    let mut k = 0;
    while k < polygon.len() {
        let next = arm_end(polygon, k, 1, arm / 8.0).max(k + 1);
        // The last vertex before a long edge may be a corner, however near it is.
        let tried = [k, next - 1].into_iter().take(1 + usize::from(next - 1 > k));
        found.extend(tried.map(|k| (k, turn(k))).filter(|&(_, turn)| turn > least));
        k = next;
    }
    let count = found.len() as isize;
    let is_peak = |at: isize| {
        let (own, turn) = found[at as usize];
        [-1, 1].into_iter().all(|step| {
            let others = (1..count.min(16)).map(|n| at + n * step);
            let others = others.take_while(|at| polygon.closed || (0..count).contains(at));
            let others = others.map(|at| found[at.rem_euclid(count) as usize]);
            let near =
                |&(k, _): &(isize, f64)| (polygon.point(k) - polygon.point(own)).norm() < arm / 3.0;
            others.take_while(near).all(|(k, other)| (other, k) < (turn, own))
        })
    };
    (0..count).filter(|&at| is_peak(at)).map(|at| found[at as usize]).collect()
}

/// The vertex near `guess` that makes the best corner, unless that is too blunt or a fillet is
/// better.
fn best_apex<const D: usize>(
    polygon: &Polygon<D>,
    guess: isize,
    reach: [f64; 2],
    noise: f64,
    least: f64,
) -> Option<isize> {
    let (arm, variance) = (ARM * noise, noise * noise);
    let [first, last] = [-1, 1].map(|step| arm_end(polygon, guess, step, arm / 6.0));
    let near = |&k: &isize| (polygon.point(k) - polygon.point(guess)).norm() < arm / 4.0;
    let apexes =
        (first..=last).step_by(1 + (last - first) as usize / 16).chain([guess]).filter(near);
    for arms in WINDOWS {
        let [behind, ahead] = [(-1, reach[0]), (1, reach[1])]
            .map(|(step, reach)| arm_points(polygon, guess, step, reach.min(arms * arm), arm));
        let window: Vec<_> = behind.into_iter().rev().chain(ahead.into_iter().skip(1)).collect();
        let best = |width: f64| {
            let fit = |k: isize| Some((fit(&window, k, polygon.point(k), arm, width)?, k));
            apexes.clone().filter_map(fit).min_by(|a, b| a.0.0.total_cmp(&b.0.0))
        };
        let ((squares, turn), apex) = best(0.0)?;
        let fillets =
            FILLETS.into_iter().filter(|&width| width < WIDEST_FILLET * arms).filter_map(best);
        let fillet = fillets.map(|((squares, _), _)| squares).fold(f64::INFINITY, f64::min);
        if arms == 1.0 || squares.min(fillet) <= GOOD_FIT * variance * window.len() as f64 {
            return (turn > least && squares <= fillet + FILLET_MARGIN * variance).then_some(apex);
        }
    }
    None
}

/// Points along the polygon up to `reach` from a vertex, which is the first, each with its
/// parameter.
fn arm_points<const D: usize>(
    polygon: &Polygon<D>,
    from: isize,
    step: isize,
    reach: f64,
    arm: f64,
) -> Vec<(f64, Point<f64, D>)> {
    let count = (arm_end(polygon, from, step, reach) - from).unsigned_abs();
    let (center, stride) = (polygon.point(from), 1 + count / (6 * ARM_POINTS));
    let mut points = vec![(from as f64, center)];
    for k in (0..count).step_by(stride).map(|n| from + n as isize * step) {
        let (start, end) = (polygon.point(k), polygon.point(k + step));
        let parts = ((end - start).norm() / arm * ARM_POINTS as f64 / 1.5).max(1.0).floor();
        let inside = (1..=3 * ARM_POINTS).map(|part| part as f64 / parts).take_while(|&t| t <= 1.0);
        let inside = inside.map(|t| (k as f64 + t * step as f64, start + (end - start) * t));
        points.extend(inside.filter(|(_, point)| (point - center).norm() <= reach));
    }
    points
}

/// The sum of squares and the turn of two parabolas that meet near a vertex, in a fillet of this
/// half `width` in arms.
fn fit<const D: usize>(
    window: &[(f64, Point<f64, D>)],
    vertex: isize,
    apex: Point<f64, D>,
    arm: f64,
    width: f64,
) -> Option<(f64, f64)> {
    let (mut gram, mut moments) = (SMatrix::<f64, 5, 5>::zeros(), SMatrix::<f64, 5, D>::zeros());
    let mut terms = Vec::with_capacity(window.len());
    for &(parameter, point) in window {
        let offset = (point - apex) / arm;
        let s = offset.norm().copysign(parameter - vertex as f64);
        let kink = if s.abs() < width { (s * s / width + width) / 2.0 } else { s.abs() };
        let basis = SVector::from([1.0, s, kink, s * s, s * s.abs()]);
        gram += basis * basis.transpose();
        moments += basis * offset.transpose();
        terms.push((basis, offset, s));
    }
    let coefficients = gram.cholesky().filter(|_| window.len() > 6)?.solve(&moments).transpose();
    let [mean, kink] = [1, 2].map(|k| coefficients.column(k).into_owned());
    let square = |(basis, offset, s): &(SVector<f64, 5>, SVector<f64, D>, f64)| {
        across(coefficients * basis - offset, &unit(mean + kink * s.signum())).norm_squared()
    };
    Some((terms.iter().map(square).sum::<f64>() * arm * arm, angle(&(mean - kink), &(mean + kink))))
}
