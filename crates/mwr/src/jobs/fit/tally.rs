//! Fitting one curve, and adding up what there is to say of several.

use mwr_fit::{Cubics, CurveFit, CurveOptions, Edges, Fairing, SurfaceFit};
use mwr_model::{Model, Shape};
use nalgebra::{Point, Point3, Vector3};

use super::{FitNote, FitOptions, Fitted};
use crate::jobs::{Error, Note};

/// A curve's bulge from its polygon needs no note below this many tolerances or, with none, this
/// fraction of the size.
const SLIGHT_BULGE: (f64, f64) = (2.0, 1e-3);

/// The figures of any number of fitted shapes.
#[derive(Default)]
pub(super) struct Tally {
    shapes: usize,
    points: usize,
    pub(super) controls: usize,
    max_error: f64,
    squares: f64,
    outline_distance: Option<f64>,
    pub(super) misses_tolerance: bool,
    /// Among all the points.
    pub(super) corners: Vec<usize>,
    pub(super) straights: usize,
    /// How far a curve lies from its polygon, and how its edges were taken.
    bulge: (f64, Edges),
    fairing_rounds: usize,
    pub(super) crossings: usize,
}

/// Fits a curve to the first `D` coordinates of some points, and makes `cubics` of it that are within
/// that distance of them.
pub(super) fn curve<const D: usize>(
    points: &[Point3<f64>],
    tangents: Option<&[Vector3<f64>]>,
    options: &CurveOptions,
    cubics: Option<f64>,
) -> Result<(Shape, Tally), mwr_fit::Error>
where
    Shape: From<mwr_fit::Curve<D>>,
{
    let cut = |vector: &Vector3<f64>| vector.fixed_rows::<D>(0).into_owned();
    let points = Vec::from_iter(points.iter().map(|point| Point::from(cut(&point.coords))));
    let mut fit: CurveFit<D> = match tangents.map(|all| Vec::from_iter(all.iter().map(cut))) {
        Some(tangents) => mwr_fit::fit_curve_with_tangents(&points, &tangents, options),
        None => mwr_fit::fit_curve(&points, options),
    }?;
    if let Some((whole, own)) = cubics.zip(options.tolerance) {
        let used = fit.max_error.max(fit.outline_distance).min(own);
        let Cubics { curve, error, .. } = mwr_fit::to_cubics(&fit.curve, whole - used)?;
        fit.curve = curve;
        fit.max_error += error;
        fit.outline_distance += error;
        fit.polygon_distance += error;
        fit.rms_error += error;
        fit.tolerance_met &= error <= whole - used;
    }
    let tally = Tally {
        shapes: 1,
        points: points.len(),
        controls: fit.curve.controls().len(),
        max_error: fit.max_error,
        squares: fit.rms_error.powi(2) * points.len() as f64,
        outline_distance: Some(fit.outline_distance),
        misses_tolerance: !fit.tolerance_met,
        corners: fit.corners,
        straights: fit.straights,
        bulge: (fit.polygon_distance, fit.edges),
        fairing_rounds: fit.fairing_rounds,
        crossings: usize::from(fit.crosses_itself),
    };
    Ok((fit.curve.into(), tally))
}

/// Names the curve, one of several, that an error is about.
pub(super) fn numbered(index: usize, name: Option<&str>, cause: mwr_fit::Error) -> Error {
    let name = name.map(|name| format!(" (`{}`)", name.escape_debug())).unwrap_or_default();
    Error::Curve { name: format!("curve {}{name}", index + 1), cause: Error::from(cause).into() }
}

impl Tally {
    pub(super) fn of_surface(fit: &SurfaceFit, points: usize) -> Self {
        Self {
            shapes: 1,
            points,
            controls: fit.surface.controls().len(),
            max_error: fit.max_error,
            squares: fit.rms_error.powi(2) * points as f64,
            misses_tolerance: !fit.tolerance_met,
            fairing_rounds: fit.fairing_rounds,
            ..Self::default()
        }
    }

    pub(super) fn add(&mut self, next: Self) {
        self.corners.extend(next.corners.iter().map(|corner| self.points + corner));
        self.shapes += next.shapes;
        self.points += next.points;
        self.controls += next.controls;
        self.max_error = self.max_error.max(next.max_error);
        self.squares += next.squares;
        if next.outline_distance > self.outline_distance {
            self.outline_distance = next.outline_distance;
        }
        self.misses_tolerance |= next.misses_tolerance;
        self.straights += next.straights;
        if next.bulge.0 > self.bulge.0 {
            self.bulge = next.bulge;
        }
        self.fairing_rounds = self.fairing_rounds.max(next.fairing_rounds);
        self.crossings += next.crossings;
    }

    /// The result, with the notes that the figures call for and then the `others`.
    pub(super) fn finish(
        self,
        model: Model,
        options: &FitOptions,
        others: impl IntoIterator<Item = Option<FitNote>>,
    ) -> Fitted {
        let Self { corners, straights, bulge: (distance, edges), fairing_rounds, .. } = self;
        let Fairing { rounds, max_deviation, .. } = options.fairing;
        let is_bounded =
            rounds.is_some_and(|asked| fairing_rounds < asked) || max_deviation.is_some();
        let slight = match options.tolerance {
            Some(tolerance) => SLIGHT_BULGE.0 * tolerance,
            None => SLIGHT_BULGE.1 * model.size(),
        };
        let notes = [
            (!corners.is_empty()).then_some(FitNote::Corners(corners)),
            (straights > 0 && options.edges == Edges::Auto)
                .then_some(FitNote::Straights(straights)),
            (distance > slight && fairing_rounds == 0)
                .then_some(FitNote::Bulges { distance, edges }),
            self.outline_distance
                .filter(|&back| {
                    !self.misses_tolerance && options.tolerance.is_some_and(|t| back > t)
                })
                .map(FitNote::Sparse),
            is_bounded.then_some(FitNote::FairingRounds(fairing_rounds)),
            (self.crossings > 0).then_some(FitNote::Crossings(self.crossings)),
        ];
        Fitted {
            model,
            shape_count: self.shapes,
            point_count: self.points,
            control_count: self.controls,
            max_error: self.max_error,
            rms_error: (self.squares / self.points.max(1) as f64).sqrt(),
            outline_distance: self.outline_distance,
            tolerance: options.tolerance,
            misses_tolerance: self.misses_tolerance,
            is_final: options.cubics_within().is_some() && self.outline_distance.is_some(),
            notes: notes.into_iter().chain(others).flatten().map(Note::from).collect(),
        }
    }
}
