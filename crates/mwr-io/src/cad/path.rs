//! Lines, arcs and Bézier curves, joined end to end as one exact NURBS.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::iter::repeat_n;

use nalgebra::{Matrix2, Point3, Vector3};

use super::found::{Direction, Spline, WHOLE};

/// The widest arc of one piece: a right angle, and what rounding adds to it.
const WIDEST: f64 = FRAC_PI_2 + 1e-6;

/// Angles that differ by less than this are the same, as files print them.
const SAME_ANGLE: f64 = 1e-9;

pub(super) struct Path {
    start: Point3<f64>,
    /// Each with the point where it ends.
    pieces: Vec<(Piece, Point3<f64>)>,
}

/// The inner controls of a Bézier curve.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Line,
    /// With the control's weight: below 1 for an ellipse, 1 for a parabola, and above for a hyperbola.
    Conic(Point3<f64>, f64),
    Cubic([Point3<f64>; 2]),
}

impl Path {
    pub(super) fn new(start: Point3<f64>) -> Self {
        Self { start, pieces: Vec::new() }
    }

    /// The straights between points, if there are any points.
    pub(super) fn through(points: impl IntoIterator<Item = Point3<f64>>) -> Self {
        let mut points = points.into_iter();
        let mut path = Self::new(points.next().unwrap_or_default());
        points.for_each(|point| path.push(Piece::Line, point));
        path
    }

    /// The points `center + x cos t + y sin t`, as `t` rises from one angle until it meets the other.
    /// Angles that are whole turns apart give the whole ellipse.
    pub(super) fn ellipse(
        center: Point3<f64>,
        [x, y]: [Vector3<f64>; 2],
        angles: [f64; 2],
    ) -> Self {
        let [from, to] = angles;
        let sweep = (to - from).rem_euclid(TAU);
        let is_whole = sweep.min(TAU - sweep) < SAME_ANGLE && (to - from).abs() > SAME_ANGLE;
        let sweep = if is_whole {
            TAU
        } else if from == to || TAU - sweep < SAME_ANGLE {
            0.0
        } else {
            sweep
        };
        let count = (sweep / WIDEST).ceil();
        let ray = |step: f64| {
            let (sin, cos) = exact_sin_cos(from + sweep * step / count.max(1.0));
            x * cos + y * sin
        };
        let (mut path, weight) = (Self::new(center + ray(0.0)), (sweep / count / 2.0).cos());
        for step in (1..=count as u8).map(f64::from) {
            let end = if is_whole && step == count { path.start } else { center + ray(step) };
            path.push(Piece::Conic(center + ray(step - 0.5) / weight, weight), end);
        }
        path
    }

    pub(super) fn start(&self) -> Point3<f64> {
        self.start
    }

    pub(super) fn end(&self) -> Point3<f64> {
        self.pieces.last().map_or(self.start, |last| last.1)
    }

    /// Adds a piece, unless it has no length.
    pub(super) fn push(&mut self, piece: Piece, end: Point3<f64>) {
        let is_point = self.end() == end
            && match piece {
                Piece::Line => true,
                Piece::Conic(control, _) => control == end,
                Piece::Cubic(controls) => controls == [end; 2],
            };
        if !is_point {
            self.pieces.push((piece, end));
        }
    }

    /// Returns to the start: by a straight, unless only rounding keeps the end from it.
    pub(super) fn close(&mut self) {
        let reach = self.pieces.iter().map(|piece| piece.1.coords.amax()).fold(0.0, f64::max);
        match self.pieces.last_mut() {
            Some((_, end)) if (*end - self.start).amax() <= 1e-12 * reach => *end = self.start,
            _ => self.push(Piece::Line, self.start),
        }
    }

    /// Adds a level arc that sweeps an angle of under a whole turn, anticlockwise if positive.
    ///
    /// `quarter_turn` takes each radius to the one a quarter of the way on: a rotation for a circle.
    /// The centre is never found, so the flattest arc loses no digits.
    pub(super) fn arc(&mut self, end: Point3<f64>, sweep: f64, quarter_turn: &Matrix2<f64>) {
        let half = (end - self.end()) / 2.0;
        let (middle, outwards) = (self.end() + half, -(quarter_turn * half.xy()).push(0.0));
        if sweep == 0.0 {
            self.push(Piece::Line, end);
        } else if sweep.abs() > WIDEST {
            self.arc(middle + outwards * (sweep / 4.0).tan(), sweep / 2.0, quarter_turn);
            self.arc(end, sweep / 2.0, quarter_turn);
        } else {
            let (control, weight) = (middle + outwards * (sweep / 2.0).tan(), (sweep / 2.0).cos());
            self.push(Piece::Conic(control, weight), end);
        }
    }

    /// A span of length 1 for each piece, at the highest of their degrees. A point gives nothing.
    pub(super) fn finish(self, place: String) -> Option<Spline> {
        let degree = self.pieces.iter().map(|(piece, _)| piece.degree()).max()?;
        let (mut controls, mut knots) = (vec![(self.start, 1.0)], vec![0.0; degree + 1]);
        let mut start = self.start;
        for (index, &(piece, end)) in self.pieces.iter().enumerate() {
            match piece {
                Piece::Line => {
                    let along = |k: usize| start + (end - start) * (k as f64 / degree as f64);
                    controls.extend((1..degree).map(|k| (along(k), 1.0)));
                }
                Piece::Conic(control, weight) if degree == 2 => controls.push((control, weight)),
                Piece::Conic(control, weight) => {
                    let sum = 1.0 + 2.0 * weight;
                    controls
                        .extend([start, end].map(|p| (control + (p - control) / sum, sum / 3.0)));
                }
                Piece::Cubic(inner) => controls.extend(inner.map(|control| (control, 1.0))),
            }
            controls.push((end, 1.0));
            knots.extend(repeat_n(index as f64 + 1.0, degree));
            start = end;
        }
        knots.push(self.pieces.len() as f64);
        let (points, weights) = controls.into_iter().unzip();
        Some(Spline {
            place,
            directions: vec![Direction { degree, knots, range: WHOLE }],
            points,
            weights,
        })
    }
}

impl Piece {
    fn degree(self) -> usize {
        match self {
            Self::Line => 1,
            Self::Conic(..) => 2,
            Self::Cubic(_) => 3,
        }
    }
}

/// Exact at right angles, so that a circle's quarters end on its axes.
fn exact_sin_cos(angle: f64) -> (f64, f64) {
    let (sin, cos) = angle.sin_cos();
    if sin.abs().min(cos.abs()) < 1e-15 { (sin.round(), cos.round()) } else { (sin, cos) }
}
