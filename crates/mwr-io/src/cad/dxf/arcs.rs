//! Recognising a curve that is only straights and circular arcs, which DXF has entities for.

use std::f64::consts::PI;

use mwr_convert::RationalCurve;
use nalgebra::{Point2, Vector2};

use crate::cad::item::{is_level, reach};

/// How far controls may be from those of a true arc, as a fraction of their largest coordinate.
const ROUNDING: f64 = 1e-13;

/// A straight or an arc, at one height.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub(super) ends: [Point2<f64>; 2],
    /// Anticlockwise, in radians.
    pub(super) sweep: f64,
    /// The centre of any but a straight.
    pub(super) center: Point2<f64>,
}

/// The fewest straights and arcs that make up a level curve, if they can.
pub(crate) fn arcs(curve: &RationalCurve<3>) -> Option<Vec<Arc>> {
    let degree = Some(curve.degree()).filter(|&degree| degree <= 2 && is_level(curve.points()))?;
    let is_bezier = curve.knots().values().chunk_by(|a, b| a == b).all(|run| run.len() >= degree);
    let slack = is_bezier.then(|| ROUNDING * reach(curve.points()))?;
    let mut arcs = Vec::<Arc>::new();
    let pieces = curve.points().windows(degree + 1).zip(curve.weights().windows(degree + 1));
    for (points, weights) in pieces.step_by(degree) {
        let ends @ [start, end] = [points[0].xy(), points[degree].xy()];
        let (chord, leg) = (end - start, points[1].xy() - start);
        let along = chord.try_normalize(0.0).unwrap_or_else(Vector2::x);
        let (height, run, half) = (leg.perp(&along), leg.dot(&along), chord.norm() / 2.0);
        if height.abs() <= slack && (-slack..=2.0 * half + slack).contains(&run) {
            arcs.push(Arc { ends, sweep: 0.0, center: start });
            continue;
        }
        let weight = weights[1] / (weights[0] * weights[degree]).sqrt();
        if (run - half).abs().max((weight * leg.norm() - half).abs()) > slack || half == 0.0 {
            return None;
        }
        let center = start + chord / 2.0 + Vector2::new(-along.y, along.x) * (half * half / height);
        let arc = Arc { ends, sweep: 2.0 * height.atan2(half), center };
        match arcs.last_mut() {
            Some(last)
                if last.sweep * arc.sweep > 0.0
                    && (last.center - center).amax() <= 8.0 * slack
                    && (last.sweep + arc.sweep).abs() < 2.0 * PI + 1e-9 =>
            {
                (last.ends[1], last.sweep) = (end, last.sweep + arc.sweep);
            }
            _ => arcs.push(arc),
        }
    }
    // A polyline cannot hold a whole circle.
    let has_circle = arcs.iter().any(|arc| arc.sweep.abs() > 2.0 * PI - 1e-6);
    (!has_circle || arcs.len() == 1 && curve.is_closed()).then_some(arcs)
}
