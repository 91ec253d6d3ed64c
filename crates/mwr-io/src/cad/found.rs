//! What a reader has found: splines as files give them, made into shapes, and a count of the rest.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;

use mwr_basis::{Knots, MAX_DEGREE};
use mwr_convert::{BasisError, RationalCurve, RationalSurface};
use nalgebra::Point3;

use super::{MAX_CONTROLS, MAX_ENTITIES, Unit};
use crate::model::{Entry, Model, Shape};
use crate::{Error, Loaded, Warning};

/// Every copy of a shape has its own copy of the name.
const MAX_NAME_BYTES: u64 = 1 << 28;

/// A curve or surface as a file gives it, not yet checked.
#[derive(Clone)]
pub(super) struct Spline {
    /// Where it is in the file, for messages.
    pub(super) place: String,
    /// One for a curve and two for a surface.
    pub(super) directions: Vec<Direction>,
    /// With the first parameter varying fastest.
    pub(super) points: Vec<Point3<f64>>,
    pub(super) weights: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Direction {
    pub(super) degree: usize,
    pub(super) knots: Vec<f64>,
    /// The part of the domain that is meant.
    pub(super) range: [f64; 2],
}

/// What a shape is called, and where it is filed.
#[derive(Clone, Copy, Default)]
pub(super) struct Label<T> {
    pub(super) name: Option<T>,
    pub(super) layer: Option<T>,
}

/// The range of a direction that is meant whole.
pub(super) const WHOLE: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

#[derive(Default)]
pub(super) struct Found {
    shapes: Vec<Entry>,
    control_count: u64,
    name_bytes: u64,
    unread: BTreeMap<String, usize>,
    remarks: BTreeMap<&'static str, usize>,
    warnings: Vec<Warning>,
}

/// A part of a direction in which no knot is repeated more than it may be.
struct Piece {
    knots: Knots,
    controls: Range<usize>,
    range: [f64; 2],
}

impl Found {
    pub(super) fn add(&mut self, spline: &Spline, label: Label<&str>) -> Result<(), Error> {
        self.control_count += spline.points.len() as u64;
        Error::check_limit("controls", self.control_count, MAX_CONTROLS as u64)?;
        let expected = spline.directions.iter().map(Direction::control_count);
        let expected = expected.fold(1, usize::saturating_mul);
        let failed = |cause| Error::geometry(&spline.place, cause);
        let pieces = spline.directions.iter().map(Direction::pieces);
        let pieces: Vec<_> = pieces.collect::<Result<_, _>>().map_err(failed)?;
        if let Some(found) =
            [spline.points.len(), spline.weights.len()].into_iter().find(|&n| n != expected)
        {
            return Err(failed(BasisError::ControlCount { expected, found }));
        }

        let count: usize = pieces.iter().map(Vec::len).product();
        let Label { name, layer } = label;
        let bytes = name.map_or(0, str::len) + layer.map_or(0, str::len);
        self.name_bytes += (count as u64).saturating_mul(bytes as u64);
        Error::check_limit("bytes of names", self.name_bytes, MAX_NAME_BYTES)?;
        Error::check_limit("shapes", (self.shapes.len() + count) as u64, MAX_ENTITIES as u64)?;
        if count > 1 {
            self.remark("split into several shapes at knots that are repeated beyond the degree");
        }
        let shapes: Result<Vec<_>, _> = match &pieces[..] {
            [us, vs] => us.iter().flat_map(|u| vs.iter().map(|v| surface(spline, u, v))).collect(),
            _ => pieces.iter().flatten().map(|piece| curve(spline, piece)).collect(),
        };
        let shapes = shapes.map_err(|cause| Error::geometry(&spline.place, cause))?;
        let entry = |shape| Entry::new(name.map(Into::into), shape).layer(layer.map(Into::into));
        self.shapes.extend(shapes.into_iter().map(entry));
        Ok(())
    }

    /// Counts things that are not read, by a noun that needs no plural, such as `LINE`.
    pub(super) fn skip(&mut self, what: &str, count: usize) {
        match self.unread.get_mut(what) {
            Some(total) => *total += count,
            None if count > 0 => drop(self.unread.insert(what.into(), count)),
            None => {}
        }
    }

    /// Counts a spline of which this is to be said.
    pub(super) fn remark(&mut self, what: &'static str) {
        *self.remarks.entry(what).or_default() += 1;
    }

    pub(super) fn warn(&mut self, message: impl Display) {
        self.warnings.push(Warning::new(message));
    }

    /// Says so if the file's unit is not the one that is written by default.
    pub(super) fn unit(&mut self, unit: Option<Unit>, code: impl Display) {
        if unit != Some(Unit::default()) {
            self.warnings.push(Warning::of_unit(unit, code));
        }
    }

    pub(super) fn finish(mut self) -> Loaded<Model> {
        for (what, count) in std::mem::take(&mut self.remarks) {
            let splines = crate::text::counted(count, "spline was", "splines were");
            self.warn(format_args!("{splines} {what}"));
        }
        const LISTED: usize = 20;
        let mut list: Vec<_> =
            self.unread.iter().take(LISTED).map(|(what, n)| format!("{n} × {what}")).collect();
        if self.unread.len() > LISTED {
            list.push(format!(
                "{} of other kinds",
                self.unread.values().skip(LISTED).sum::<usize>()
            ));
        }
        if !list.is_empty() {
            self.warn(format_args!("not read: {}", list.join(", ")));
        }
        Loaded { data: Model::new(self.shapes), warnings: self.warnings }
    }
}

impl Direction {
    fn control_count(&self) -> usize {
        self.knots.len().saturating_sub(self.degree).saturating_sub(1)
    }

    /// Cuts the direction at each knot that occurs more often than the degree. That also drops the
    /// controls that surplus end knots leave without effect.
    fn pieces(&self) -> Result<Vec<Piece>, BasisError> {
        let (degree, knots) = (self.degree, &self.knots);
        if !(1..=MAX_DEGREE).contains(&degree) || !knots.is_sorted() {
            Knots::new(degree, knots.clone())?;
        }
        let (mut parts, mut start, mut at) = (Vec::new(), 0, 0);
        for run in knots.chunk_by(|a, b| a == b) {
            if run.len() > degree {
                parts.push(start..at + degree + 1);
                start = at + run.len() - degree - 1;
            }
            at += run.len();
        }
        parts.push(start..knots.len());
        parts.retain(|part| {
            part.len() > 2 * degree + 1 && knots[part.start + degree] < knots[part.end - degree - 1]
        });
        if parts.is_empty() {
            Knots::new(degree, knots.clone())?;
        }

        let mut pieces = Vec::new();
        for part in parts {
            let knots = Knots::new(degree, knots[part.clone()].to_vec())?;
            // Files round their ranges, and a sliver of a span would do harm.
            let ([start, end], values) = (knots.domain(), knots.domain_values());
            let snap = |t: f64| {
                let near = |knot: &&f64| (*knot - t).abs() <= 1e-9 * (end - start);
                values.iter().find(near).map_or(t.clamp(start, end), |knot| *knot)
            };
            let range = self.range.map(snap);
            let range = [range[0].min(range[1]), range[0].max(range[1])];
            if range[0] < range[1] {
                pieces.push(Piece { knots, controls: part.start..part.end - degree - 1, range });
            }
        }
        let [start, end] = self.range;
        if pieces.is_empty() { Err(BasisError::EmptyInterval { start, end }) } else { Ok(pieces) }
    }
}

fn curve(spline: &Spline, piece: &Piece) -> Result<Shape, mwr_convert::Error> {
    fn make<const D: usize>(
        spline: &Spline,
        piece: &Piece,
    ) -> Result<mwr_convert::Curve<D>, mwr_convert::Error> {
        let point = |point: &Point3<f64>| std::array::from_fn(|k| point[k]).into();
        let points = spline.points[piece.controls.clone()].iter().map(point).collect();
        let weights = spline.weights[piece.controls.clone()].to_vec();
        let curve = RationalCurve::new(piece.knots.clone(), points, weights)?;
        let [start, end] = piece.range;
        if piece.range == curve.domain() { curve } else { curve.segment(start, end)? }.to_curve()
    }
    if spline.points[piece.controls.clone()].iter().all(|point| point.z == 0.0) {
        make(spline, piece).map(Shape::PlaneCurve)
    } else {
        make(spline, piece).map(Shape::Curve)
    }
}

fn surface(spline: &Spline, u: &Piece, v: &Piece) -> Result<Shape, mwr_convert::Error> {
    let height = spline.directions[0].control_count();
    let indices = u.controls.clone().flat_map(|i| v.controls.clone().map(move |j| j * height + i));
    let (points, weights) = indices.map(|at| (spline.points[at], spline.weights[at])).unzip();
    let mut surface = RationalSurface::new([u.knots.clone(), v.knots.clone()], points, weights)?;
    for (direction, piece) in mwr_convert::Direction::BOTH.into_iter().zip([u, v]) {
        if piece.range != surface.domain()[direction as usize] {
            surface = surface.segment(direction, piece.range[0], piece.range[1])?;
        }
    }
    surface.to_surface().map(Shape::Surface)
}

/// The ranges of `u` and `v` that a trimming loop encloses, if it is a rectangle along the axes.
///
/// Many programs give every surface such a loop. Each segment comes with its degree and controls.
pub(super) fn rectangle(segments: &[(usize, &[Point3<f64>])]) -> Option<[[f64; 2]; 2]> {
    // A real rectangle is short, and the bound keeps the work linear when loops are shared.
    if segments.len() > 16 || segments.iter().any(|(_, points)| points.len() > 256) {
        return None;
    }
    let points = || segments.iter().flat_map(|(_, points)| *points).copied();
    let (low, high) = (points().reduce(|a, b| a.inf(&b))?, points().reduce(|a, b| a.sup(&b))?);
    let mut covered = [0.0; 4];
    for &(degree, points) in segments {
        // A polyline may turn corners. Any other segment must keep to one side.
        for run in points.windows(if degree == 1 { 2 } else { points.len().max(1) }) {
            let on = |side: &usize| {
                let (k, level) = (side % 2, [low, high][side / 2][side % 2]);
                run.iter().all(|point| (point[k] - level).abs() <= 1e-8 * (high[k] - low[k]))
            };
            let side = (0..4).find(on)?;
            let k = 1 - side % 2;
            covered[side] += (run[run.len() - 1][k] - run[0][k]).abs() / (high[k] - low[k]);
        }
    }
    // OpenCASCADE leaves out a side that collapses to a point, as at a sphere's poles.
    let whole = covered.map(|share| (share - 1.0).abs() < 1e-6);
    let bounded = (0..4).all(|side| whole[side] || covered[side] == 0.0)
        && (0..2).any(|side| whole[side] && whole[side + 2]);
    bounded.then_some([[low.x, high.x], [low.y, high.y]])
}
