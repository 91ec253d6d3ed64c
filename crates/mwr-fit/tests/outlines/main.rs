//! Outlines of straights, arcs and corners, measured against the shapes that they came from.

mod cubics;
mod faults;
mod glyphs;
mod random;

use mwr_fit::nalgebra::Point2;
use mwr_fit::{Curve, CurveOptions};

type Polyline = Vec<Point2<f64>>;

fn closed(tolerance: f64) -> CurveOptions {
    CurveOptions::default().closed(true).tolerance(tolerance)
}

/// The curve as so many chords in each of its spans.
fn flattened(curve: &Curve<2>, chords: u32) -> Polyline {
    let spans = curve.knots().domain_values().windows(2).filter(|ends| ends[0] < ends[1]);
    let parameters = spans.flat_map(|ends| {
        (0..chords).map(|k| ends[0] + (ends[1] - ends[0]) * f64::from(k) / f64::from(chords))
    });
    parameters.chain([1.0]).map(|t| curve.point(t).unwrap()).collect()
}

/// The largest distance from some points to a polyline.
fn farthest(points: &[Point2<f64>], polyline: &[Point2<f64>]) -> f64 {
    let plain = |points: &[Point2<f64>]| Vec::from_iter(points.iter().map(|p| (p.x, p.y)));
    let (polyline, mut most, mut start) = (plain(polyline), 0.0, 0);
    for (x, y) in plain(points) {
        let mut least = f64::INFINITY;
        // A point that is nearer than the farthest so far needs no more search.
        for k in (start..polyline.len() - 1).chain(0..start) {
            let [(ax, ay), (bx, by)] = [polyline[k], polyline[k + 1]];
            let (dx, dy, ex, ey) = (x - ax, y - ay, bx - ax, by - ay);
            let t = ((dx * ex + dy * ey) / (ex * ex + ey * ey + 1e-300)).clamp(0.0, 1.0);
            let square = (dx - t * ex).powi(2) + (dy - t * ey).powi(2);
            if square < least {
                (least, start) = (square, k);
            }
            if least <= most {
                break;
            }
        }
        most = least.max(most);
    }
    f64::sqrt(most)
}

/// The largest distance between a curve and a finely divided outline, either way.
fn apart(curve: &Curve<2>, outline: &[Point2<f64>]) -> f64 {
    let curve = flattened(curve, 48);
    farthest(&curve, outline).max(farthest(outline, &curve))
}

/// How often a polyline crosses itself.
fn crossings(line: &[Point2<f64>]) -> usize {
    let straddles = |a: &[Point2<f64>], b: &[Point2<f64>]| {
        (a[1] - a[0]).perp(&(b[0] - a[0])) * (a[1] - a[0]).perp(&(b[1] - a[0])) < -1e-30
    };
    let pairs = (0..line.len() - 1).flat_map(|j| (0..j).map(move |i| (&line[i..], &line[j..])));
    pairs.filter(|(a, b)| straddles(a, b) && straddles(b, a)).count()
}

/// The angles, in degrees, by which a curve turns at its knots.
fn kinks(curve: &Curve<2>) -> Vec<f64> {
    let mut knots = curve.knots().domain_values().to_vec();
    knots.dedup();
    let direction = |t: f64| curve.derivative(t.rem_euclid(1.0), 1).unwrap();
    let inner = &knots[usize::from(!curve.is_closed())..knots.len() - 1];
    inner.iter().map(|t| direction(t - 1e-11).angle(&direction(t + 1e-11)).to_degrees()).collect()
}
