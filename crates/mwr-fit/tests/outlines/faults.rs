//! Outlines of the kinds that other fitters get wrong.

use std::f64::consts::TAU;

use mwr_fit::nalgebra::{Point2, Rotation2, point};
use mwr_fit::{CurveOptions, Edges, Fairing, fit_curve};

use crate::{Polyline, apart, closed, crossings, farthest, flattened, kinks};

pub(crate) fn points(file: &str) -> Polyline {
    let point = |line: &str| {
        let (x, y) = line.split_once([',', ' ']).unwrap();
        point![x.parse().unwrap(), y.parse().unwrap()]
    };
    file.lines().skip(1).map(point).collect()
}

#[test]
fn a_long_edge_is_a_straight_and_joins_its_arc_smoothly() {
    let bracket = points(include_str!("faults/bracket.csv"));
    let arc = (0..=400).map(|k| f64::from(k) * TAU / 800.0);
    let arc = arc.map(|t| point![60.0 + 15.0 * t.sin(), 15.0 - 15.0 * t.cos()]);
    let truth: Polyline = arc.chain(bracket[13..].iter().copied()).chain([bracket[0]]).collect();
    for degree in 2..=5 {
        for tolerance in [Some(0.01), None] {
            let options = CurveOptions::default().closed(true).degree(degree).tolerance(tolerance);
            let fit = fit_curve(&bracket, &options).unwrap();
            assert_eq!((fit.edges, fit.straights), (Edges::Drawn, 5));
            assert_eq!(fit.corners, [13, 14, 15, 16]);
            assert!(apart(&fit.curve, &truth) < 0.011, "degree {degree}");
            assert_eq!(kinks(&fit.curve).iter().filter(|&&kink| kink > 1e-3).count(), 4);
            // The sagitta of 15° on a radius of 15.
            assert!((fit.polygon_distance - 0.128).abs() < 0.011 && fit.outline_distance <= 0.01);
        }
    }
}

#[test]
fn the_caller_can_say_what_the_edges_are() {
    let bracket = points(include_str!("faults/bracket.csv"));
    let polygon = [&bracket[..], &bracket[..1]].concat();
    let fit = |edges| fit_curve(&bracket, &closed(0.01).edges(edges)).unwrap();
    assert!(apart(&fit(Edges::Straight).curve, &polygon) < 1e-9);
    let round = fit(Edges::Sampled);
    let bulge = farthest(&flattened(&round.curve, 50), &polygon);
    assert!(bulge > 1.0 && (round.polygon_distance / bulge - 1.0).abs() < 0.05);
}

#[test]
fn corners_side_by_side_are_all_kept() {
    let hook = points(include_str!("faults/hook.csv"));
    let fit = fit_curve(&hook, &closed(0.01)).unwrap();
    assert_eq!(fit.corners, [0, 26, 27, 28, 29, 30, 31, 56]);
    assert!(farthest(&flattened(&fit.curve, 50), &[&hook[..], &hook[..1]].concat()) < 0.17);
}

#[test]
fn polygons_are_polygons_up_to_seven_sides_and_in_a_drawing_up_to_eleven() {
    for sides in 3..=16_u32 {
        let angles = (0..sides).map(|k| TAU * f64::from(k) / f64::from(sides));
        let polygon: Polyline = angles.map(|t| point![t.cos(), t.sin()]).collect();
        for (edges, most) in [(Edges::Auto, 7), (Edges::Drawn, 11)] {
            let corners = fit_curve(&polygon, &closed(1e-3).edges(edges)).unwrap().corners;
            assert_eq!(corners.len(), if sides <= most { polygon.len() } else { 0 }, "{sides}");
        }
    }
}

#[test]
fn a_line_of_pixels_is_a_line() {
    let stairs = points(include_str!("faults/staircase.csv"));
    let fit = fit_curve(&stairs, &closed(1.0).closed(false)).unwrap();
    assert!(fit.corners.is_empty() && fit.curve.controls().len() == 4 && fit.max_error <= 1.0);
}

#[test]
fn a_nose_with_few_points_is_round() {
    let foil = points(include_str!("faults/pointed-nose.dat"));
    for edges in [Edges::Auto, Edges::Drawn] {
        let fit = fit_curve(&foil, &closed(1e-4).closed(false).edges(edges)).unwrap();
        assert!(fit.tolerance_met && !fit.corners.contains(&16), "{:?}", fit.corners);
        // The nose is near the parabola through its three points.
        let nose =
            (-20..=20).map(|k| f64::from(k) / 20.0).map(|t| point![0.0125 * t * t, 0.006 * t]);
        let off = farthest(&Vec::from_iter(nose), &flattened(&fit.curve, 50));
        assert!(off < 5e-4 && (edges == Edges::Drawn || fit.corners.is_empty()), "{off}");
    }
}

#[test]
fn a_simple_outline_stays_simple() {
    let foil = points(include_str!("faults/cusp-crossing.dat"));
    for (is_closed, tolerance) in [(false, 1e-4), (true, 1e-4), (false, 1e-3), (true, 3e-3)] {
        let fit = fit_curve(&foil, &closed(tolerance).closed(is_closed)).unwrap();
        assert!(fit.tolerance_met && !fit.crosses_itself);
        assert_eq!(crossings(&flattened(&fit.curve, 40)), 0, "{is_closed} {tolerance}");
    }
    // A wavy slit that is far narrower than the tolerance.
    let wave = |k: u32, gap: f64| point![f64::from(k) / 20.0, (f64::from(k) / 20.0).sin() + gap];
    let slit: Polyline =
        (0..200).map(|k| wave(k, 0.0)).chain((7..200).rev().map(|k| wave(k, 0.004))).collect();
    let fit = fit_curve(&slit, &closed(0.05).closed(false)).unwrap();
    assert!(!fit.crosses_itself && crossings(&flattened(&fit.curve, 20)) == 0);
}

#[test]
fn a_figure_of_eight_may_cross_itself() {
    let angles = (0..100).map(|k| 0.01 + TAU * f64::from(k) / 100.0);
    let eight: Polyline = angles.map(|t| point![t.cos(), (2.0 * t).sin()]).collect();
    let fit = fit_curve(&eight, &closed(1e-2)).unwrap();
    assert!(!fit.crosses_itself && fit.curve.controls().len() < 30);
}

#[test]
fn a_track_does_not_loop_where_it_stood_still() {
    let track = points(include_str!("faults/gps-stop.csv"));
    for (rounds, tolerance) in [(30, None), (10, None), (30, Some(6.0)), (0, Some(5.0))] {
        let options = CurveOptions::default().fairing(Fairing::default().rounds(rounds));
        let fit = fit_curve(&track, &options.tolerance(tolerance)).unwrap();
        assert_eq!(crossings(&flattened(&fit.curve, 8)), 0, "{rounds} {tolerance:?}");
        assert!(fit.max_error < 6.0 && fit.corners.is_empty(), "{fit:?}");
    }
}

#[test]
fn a_run_of_right_angles_on_whole_numbers_is_kept_if_it_is_larger_than_the_tolerance() {
    let tooth = |k: u32| {
        [(0, 0), (4, 0), (4, 3), (11, 3)].map(|(x, y)| point![f64::from(11 * k + x), f64::from(y)])
    };
    let comb: Polyline = (0..12).flat_map(tooth).collect();
    for tolerance in [0.01, 0.5, 1.0] {
        let fit = fit_curve(&comb, &closed(tolerance).closed(false)).unwrap();
        assert!(fit.corners.len() == 46 && apart(&fit.curve, &comb) < 1e-9, "{tolerance}");
    }
}

#[test]
fn chamfers_on_whole_numbers_keep_both_their_corners() {
    let arm =
        [[20.0, -8.0], [150.0, -36.0], [158.0, -30.0], [158.0, 30.0], [150.0, 36.0], [20.0, 8.0]];
    let turned =
        |k: u32| arm.map(|p| Rotation2::new(0.3 + f64::from(k) * TAU / 3.0) * Point2::from(p));
    let star: Polyline = (0..3).flat_map(turned).map(|point| point.map(f64::round)).collect();
    assert_eq!(fit_curve(&star, &closed(0.5)).unwrap().corners.len(), star.len());
}
