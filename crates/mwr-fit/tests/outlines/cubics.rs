//! Fits as the cubic arcs of a drawing.

use mwr_fit::nalgebra::Point2;
use mwr_fit::{Curve, fit_curve, to_cubics};

use crate::faults::points;
use crate::random::Outline;
use crate::{apart, closed, crossings, flattened, kinks};

#[test]
fn a_circle_takes_no_more_arcs_than_the_classical_bound() {
    let circle = Curve::circle(Point2::origin(), 1.0).unwrap();
    for arcs in [3, 4, 7, 20] {
        // The error of the arcs that meet the circle at their middles.
        let (sin, cos) = (std::f64::consts::TAU / f64::from(4 * arcs)).sin_cos();
        let tolerance = 2.0 / 27.0 * sin.powi(6) / (cos * cos);
        let cubics = to_cubics(&circle, tolerance).unwrap();
        let radii = flattened(&cubics.curve, 50).into_iter().map(|point| point.coords.norm());
        assert!(radii.map(|r| (r - 1.0).abs()).all(|off| off <= cubics.error));
        let count = cubics.curve.controls().len() as u32 / 3;
        assert!(cubics.error <= tolerance && count <= arcs + 1, "{count} for {arcs}");
    }
    assert!(to_cubics(&circle, 0.0).is_err());
}

#[test]
fn random_outlines_keep_their_distance_corners_and_smoothness() {
    for seed in 0..60 {
        let points = Outline::new(seed).flatten(|_, turn| turn / 0.1);
        let fit = fit_curve(&points, &closed(0.2).closed(seed % 2 == 0)).unwrap();
        let cubics = to_cubics(&fit.curve, 0.05).unwrap();
        assert!(cubics.error <= 0.05 && cubics.curve.is_closed() == fit.curve.is_closed());
        // The chords of the measurement are themselves up to 0.02 off.
        assert!(apart(&cubics.curve, &flattened(&fit.curve, 200)) <= cubics.error + 0.02, "{seed}");
        let sharp = kinks(&cubics.curve).into_iter().filter(|&kink| kink > 0.01);
        assert_eq!(sharp.count(), fit.corners.len(), "{seed}");
    }
}

#[test]
fn a_simple_curve_stays_simple() {
    let foil = points(include_str!("faults/cusp-crossing.dat"));
    let fit = fit_curve(&foil, &closed(1e-4).closed(false)).unwrap();
    for tolerance in [2e-5, 3e-4, 3e-3] {
        let cubics = to_cubics(&fit.curve, tolerance).unwrap();
        assert_eq!(crossings(&flattened(&cubics.curve, 40)), 0, "{tolerance}");
    }
}
