//! Random outlines of straights, arcs, fillets and corners, clean and rounded to pixels.

use std::f64::consts::TAU;

use mwr_fit::nalgebra::{Point2, Rotation2, Vector2, point, vector};
use mwr_fit::{CurveFit, Edges, fit_curve};

use crate::{Polyline, apart, closed, farthest, flattened, kinks};

const CASES: u64 = 150;

struct Random(u64);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// Circular arcs in a loop, each by its start and the angle that it turns. A straight turns by 0.
pub(crate) struct Outline {
    arcs: Vec<(Point2<f64>, f64)>,
    corners: usize,
}

impl Outline {
    /// A polygon some 400 across, with some sides bowed and some vertices filleted. Each corner
    /// turns by 45° to 150°.
    pub(crate) fn new(seed: u64) -> Self {
        let mut random = Random(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        std::iter::repeat_with(|| Self::attempt(&mut random)).flatten().next().unwrap()
    }

    fn attempt(random: &mut Random) -> Option<Self> {
        let count = random.between(3.0, 10.0) as usize;
        let vertex = |k: usize| {
            let angle = (k as f64 + random.between(0.0, 0.6)) * TAU / count as f64;
            point![angle.cos(), angle.sin()] * random.between(70.0, 260.0)
        };
        let vertices: Polyline = (0..count).map(vertex).collect();
        let bow = |_| {
            [0.0, 0.0, 0.0, 1.0, -0.6][random.between(0.0, 5.0) as usize] * random.between(0.9, 1.6)
        };
        let bows: Vec<f64> = (0..count).map(bow).collect();
        let side = |k: usize| vertices[(k + 1) % count] - vertices[k % count];
        let mut outline = Self { arcs: Vec::new(), corners: 0 };
        for k in 0..count {
            let (before, after, vertex) = (side(k), side(k + 1), vertices[(k + 1) % count]);
            let (bowed, bow) = (bows[k], bows[(k + 1) % count]);
            let turn = before.perp(&after).atan2(before.dot(&after)) - bowed.midpoint(bow);
            let setback = before.norm().min(after.norm()) * random.between(0.1, 0.4);
            let radius = setback / (turn / 2.0).tan().abs();
            if !(45.0..150.0).contains(&turn.abs().to_degrees()) || after.norm() < 50.0 {
                return None;
            } else if bowed == 0.0 && bow == 0.0 && radius > 15.0 && random.between(0.0, 1.0) < 0.6
            {
                outline.arcs.push((vertex - before.normalize() * setback, turn));
                outline.arcs.push((vertex + after.normalize() * setback, 0.0));
            } else {
                outline.arcs.push((vertex, bow));
                outline.corners += 1;
            }
        }
        (crate::crossings(&outline.flatten(|_, _| 12.0)) == 0).then_some(outline)
    }

    /// The loop with each arc cut into as many `chords` as that gives for its length and turn.
    pub(crate) fn flatten(&self, chords: impl Fn(f64, f64) -> f64) -> Polyline {
        let mut points = Vec::new();
        for (k, &(start, turn)) in self.arcs.iter().enumerate() {
            let chord = self.arcs[(k + 1) % self.arcs.len()].0 - start;
            let count = chords(chord.norm(), turn.abs()).ceil().max(1.0);
            points.extend((0..count as u32).map(|k| {
                let t = f64::from(k) / count;
                let length =
                    if turn == 0.0 { t } else { (t * turn / 2.0).sin() / (turn / 2.0).sin() };
                start + Rotation2::new((t - 1.0) * turn / 2.0) * chord * length
            }));
        }
        points.push(points[0]);
        points
    }

    fn truth(&self) -> Polyline {
        self.flatten(|_, turn| (150.0 * turn).max(10.0))
    }
}

fn rounded(points: Polyline) -> Polyline {
    points.into_iter().map(|point| point.map(f64::round)).collect()
}

/// Asserts of every outline, as `points` gives it, that the fit is within `bound` of the truth and
/// has its corners.
#[track_caller]
fn check(
    tolerance: f64,
    bound: f64,
    points: impl Fn(&Outline, u64) -> Polyline,
    also: impl Fn(&CurveFit<2>, &Polyline),
) {
    let mut faults = Vec::new();
    for seed in 0..CASES {
        let outline = Outline::new(seed);
        let points = points(&outline, seed);
        let fit = fit_curve(&points, &closed(tolerance)).unwrap();
        let (distance, corners) = (apart(&fit.curve, &outline.truth()), fit.corners.len());
        if distance > bound || corners != outline.corners || !fit.tolerance_met {
            let how = (fit.edges, fit.tolerance_met, fit.max_error, fit.crosses_itself);
            faults.push(format!(
                "{seed}: {distance:.3} off, {corners} of {} corners, {how:?}",
                outline.corners
            ));
        } else {
            also(&fit, &points);
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn flattened_outlines_hold_the_tolerance_both_ways_and_are_smooth_but_for_their_corners() {
    let step = |seed: u64| [4.0_f64, 8.0, 12.0][seed as usize % 3].to_radians();
    let points = |outline: &Outline, seed| outline.flatten(|_, turn| turn / step(seed));
    check(0.05, 0.055, points, |fit, points| {
        let sharp = kinks(&fit.curve).into_iter().filter(|&kink| kink > 0.01);
        assert_eq!(sharp.count(), fit.corners.len());
        let bulge = farthest(&flattened(&fit.curve, 96), points);
        assert!((fit.polygon_distance - bulge).abs() < 0.1 * bulge + 0.01, "{bulge}: {fit:?}");
        assert!(fit.outline_distance <= 0.05, "{}", fit.outline_distance);
    });
}

#[test]
fn so_do_evenly_sampled_ones() {
    check(0.05, 0.06, |outline, _| outline.flatten(|length, _| length / 3.0), |_, _| {});
}

#[test]
fn vertices_rounded_to_pixels_keep_the_corners() {
    // Rounding moves a point by up to 0.71.
    check(1.0, 1.71, |outline, _| rounded(outline.flatten(|_, turn| turn / 0.15)), |_, _| {});
}

#[test]
fn pixel_steps_are_not_corners() {
    check(
        1.0,
        1.71,
        |outline, _| rounded(outline.flatten(|length, _| length)),
        |fit, points| {
            assert!(4 * fit.curve.controls().len() < points.len());
        },
    );
}

#[test]
fn nor_are_the_right_angles_of_a_pixel_border_even_when_it_is_turned() {
    let points = |outline: &Outline| {
        let pixels = rounded(outline.flatten(|length, _| 4.0 * length));
        pixels.windows(2).flat_map(|step| [step[0], point![step[1].x, step[0].y]]).collect()
    };
    // Steps this coarse can hide the tip of a blunt corner: 1 in 400 is taken for a fillet.
    let (mut kept, mut all) = (0, 0);
    for outline in (0..CASES).map(Outline::new) {
        let points: Polyline = points(&outline);
        let fit = fit_curve(&points, &closed(1.5)).unwrap();
        assert!(fit.tolerance_met && apart(&fit.curve, &outline.truth()) <= 2.21);
        assert!(fit.corners.len() <= outline.corners);
        (kept, all) = (kept + fit.corners.len(), all + outline.corners);
    }
    assert!(200 * (all - kept) <= all, "{kept} of {all}");

    let turn = Rotation2::new(0.3);
    let step = |k: u32| turn * point![f64::from(k.div_ceil(2)), f64::from(k / 2)];
    let stairs: Polyline = (0..60).map(step).collect();
    let corners = |tolerance| {
        let fit = fit_curve(&stairs, &closed(tolerance).closed(false)).unwrap();
        assert!(apart(&fit.curve, &stairs) <= tolerance);
        fit.corners.len()
    };
    assert_eq!([corners(1.0), corners(0.05)], [0, 58]);
}

#[test]
fn straight_edges_keep_the_curve_within_the_tolerance_of_any_polygon() {
    for seed in 0..CASES {
        let mut random = Random(seed);
        let (mut at, mut heading) = (Point2::origin(), 0.0);
        let step = |_| {
            heading += random.between(-1.0, 1.0) * [0.1, 0.5, 2.0][seed as usize % 3];
            let direction: Vector2<f64> = Rotation2::new(heading) * vector![1.0, 0.0];
            at += direction * random.between(0.0, 3.0).powi(3);
            at
        };
        let points: Polyline = (0..30).map(step).collect();
        let fit = fit_curve(&points, &closed(0.1).closed(false).edges(Edges::Straight)).unwrap();
        let distance = apart(&fit.curve, &points);
        assert!(fit.tolerance_met && distance <= 0.102, "{seed}: {distance}");
    }
}
