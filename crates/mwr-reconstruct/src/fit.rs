//! Fitting a cage's points and weights to a scan.
//!
//! Each step of the `fitter` finds the closest points both ways (`targets`) for a `tessellation` of
//! the limit surface, and takes one Gauss-Newton `step` on their distances and a thin-plate energy.
//! This file holds the schedule of those steps.

mod control;
mod fitter;
mod step;
mod targets;
mod tessellation;

use mwr_mesh::TriangleTree;
use mwr_subdiv::{Cage, Options, Weight, WeightRule};
use mwr_threads::Threads;
use nalgebra::Matrix3;

pub(crate) use self::control::Control;
use self::fitter::{Fitter, Stage, State};
pub(crate) use self::targets::samples;
pub(crate) use self::tessellation::levels_for;
use crate::distance::tessellate;
use crate::scan::{Surface, sharp_edges};
use crate::{Distance, Error, Point};

/// The weight of fairness in the first steps, while the closest points are still unreliable. It
/// falls, so that the surface takes on the large shapes before the small.
const FIRST_FAIRNESS: [f64; 5] = [1e-2, 4e-3, 1.5e-3, 6e-4, 2.5e-4];

/// The least weight of fairness: for the least RMS distance, and for a tolerance, where any closer
/// fit would only cost smoothness.
const LAST_FAIRNESS: [f64; 2] = [2e-5, 2e-4];

/// The steps that may follow the first. Up to as many again follow a measurement that fails.
const LATER_STEPS: usize = 12;

/// The damping of the first steps, what each later one multiplies it by so that the fit settles,
/// and its last value.
const DAMPING: [f64; 3] = [0.005, 1.3, 0.1];

/// Points gain emphasis beyond this fraction of the tolerance, which leaves the worst of them
/// within it.
const AIM_FRACTION: f64 = 0.6;

/// A fit ends when its samples are within this fraction of the tolerance. The rest is for the
/// points between them.
const SAMPLED_FRACTION: f64 = 0.85;

/// Emphasis seldom more than halves the largest distance, so a fit that misses by more than this
/// factor after so many later steps is given up.
const HOPELESS: (f64, usize) = (1.8, 3);

/// The most vertices of the scan that are looked at for detail between the samples.
const DETAIL_POINTS: usize = 50_000;

/// Those are heeded if they are further than this fraction of the aim.
const DETAIL_FRACTION: f64 = 0.4;

/// The steps that a fit gets at least, after a measurement finds points that its samples missed.
const RETRY_STEPS: usize = 4;

/// The measured distance must be within this fraction of the tolerance, since the tessellation that
/// it is measured on is not quite the surface.
const MEASURED_FRACTION: f64 = 0.97;

/// In choosing between fits, one folded face counts as a distance larger by this fraction, and a
/// missed tolerance as one larger by this factor.
const PENALTIES: [f64; 2] = [0.3, 1.5];

/// What a fit is for.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) scan: &'a Surface,
    pub(crate) tolerance: Option<f64>,
    pub(crate) has_weights: bool,
    /// Called before each step, and fails to cancel the fit.
    pub(crate) tick: &'a dyn Fn() -> Result<(), Error>,
}

/// A fitted cage.
pub(crate) struct Fit {
    pub(crate) cage: Cage,
    pub(crate) weights: Vec<Weight<3>>,
    /// From the fit's samples, unless it `is_measured`.
    pub(crate) distance: Distance,
    is_measured: bool,
    /// The largest distance found at each face.
    pub(crate) errors: Vec<f64>,
    pub(crate) folds: Vec<u32>,
}

impl Goal<'_> {
    /// The paper's choice, which needs no solve: each point with the weight of its normal. A vertex
    /// of a border or crease has no one normal, and takes a scalar weight.
    pub(crate) fn start(&self, cage: &Cage) -> Result<Vec<Control>, Error> {
        let rule = if self.has_weights { WeightRule::Normal } else { WeightRule::None };
        let mut matrices = Vec::from_iter(cage.weights(rule, None)?.iter().map(Weight::matrix));
        let lines = sharp_edges(cage.mesh(), cage.topology());
        lines.as_flattened().iter().for_each(|&v| matrices[v as usize] = Matrix3::identity());
        Ok(cage
            .mesh()
            .points()
            .iter()
            .zip(matrices)
            .map(|(&p, matrix)| Control::new(p, matrix))
            .collect())
    }

    /// Of two sets of controls, the one whose surface is nearer the scan.
    pub(crate) fn closest(
        &self,
        cage: &Cage,
        starts: [Vec<Control>; 2],
    ) -> Result<Vec<Control>, Error> {
        let stage = Stage { fairness: FIRST_FAIRNESS[0], damping: DAMPING[0], aim: None };
        let [a, b] = starts.map(|start| Fitter::new(self.scan, cage, start, false)?.step(stage));
        let (a, b) = (a?, b?);
        Ok(if a.errors.rms <= b.errors.rms { a.controls } else { b.controls })
    }

    /// Fits a cage from these controls. A `trial` is cut short unless it may meet the tolerance.
    pub(crate) fn fit(
        &self,
        cage: &Cage,
        controls: Vec<Control>,
        is_trial: bool,
    ) -> Result<Fit, Error> {
        let mut fitter = Fitter::new(self.scan, cage, controls, self.has_weights)?;
        let mut stage = Stage { fairness: 0.0, damping: DAMPING[0], aim: None };
        let step = |fitter: &mut Fitter<'_>, stage| {
            (self.tick)()?;
            Fit::new(cage, fitter.step(stage)?)
        };
        let mut best = step(&mut fitter, Stage { fairness: FIRST_FAIRNESS[0], ..stage })?;
        for fairness in FIRST_FAIRNESS.into_iter().skip(1) {
            best = self.better(best, step(&mut fitter, Stage { fairness, ..stage })?);
        }
        stage.aim = self.tolerance.map(|tolerance| AIM_FRACTION * tolerance);
        if let Some(aim) = stage.aim {
            let points =
                self.scan.points.iter().step_by(self.scan.points.len().div_ceil(DETAIL_POINTS));
            fitter.heed(&Vec::from_iter(points.copied()), DETAIL_FRACTION * aim)?;
            // The steps so far have not seen those points.
            best.distance.largest = f64::MAX;
        }
        let mut enough = SAMPLED_FRACTION;
        stage.fairness = FIRST_FAIRNESS[FIRST_FAIRNESS.len() - 1];
        let mut last = LATER_STEPS;
        for count in 0..2 * LATER_STEPS {
            stage.fairness =
                (0.5 * stage.fairness).max(LAST_FAIRNESS[usize::from(stage.aim.is_some())]);
            stage.damping = (stage.damping * DAMPING[1]).min(DAMPING[2]);
            let mut fit = step(&mut fitter, stage)?;
            if let Some(tolerance) = self.tolerance
                && fit.distance.largest <= enough * tolerance
                && fit.folds.is_empty()
            {
                let sampled = fit.distance.largest;
                let far = self.measure(&mut fit)?;
                if self.is_met(&fit) {
                    return Ok(fit);
                }
                fitter.heed(&far, 0.0)?;
                last = last.max(count + RETRY_STEPS);
                enough *= (sampled / fit.distance.largest).max(SAMPLED_FRACTION);
                stage.aim = stage.aim.map(|aim| aim * SAMPLED_FRACTION);
                // A measured fit must not lose to one that was only sampled.
                best.distance.largest = f64::MAX;
            }
            best = self.better(best, fit);
            let is_near = self.tolerance.is_some_and(|t| best.distance.largest < HOPELESS.0 * t);
            if count >= last || is_trial && count >= HOPELESS.1 && !is_near {
                break;
            }
        }
        if self.tolerance.is_some_and(|tolerance| best.distance.largest <= tolerance) {
            self.measure(&mut best)?;
        }
        Ok(best)
    }

    /// Measures a fit in full, unless that was done, and returns the points of the scan that are
    /// beyond the tolerance.
    pub(crate) fn measure(&self, fit: &mut Fit) -> Result<Vec<Point>, Error> {
        if std::mem::replace(&mut fit.is_measured, true) {
            return Ok(Vec::new());
        }
        let threshold =
            self.tolerance.map_or(f64::INFINITY, |tolerance| MEASURED_FRACTION * tolerance);
        let (distance, far) =
            Distance::between(self.scan, &tessellate(&fit.cage, &fit.weights)?, threshold);
        fit.distance = distance;
        for face in fit.faces_at(&far.concat())? {
            fit.errors[face] = fit.errors[face].max(distance.largest);
        }
        let [from_scan, _] = far;
        Ok(from_scan)
    }

    pub(crate) fn is_within(&self, fit: &Fit) -> bool {
        self.tolerance
            .is_some_and(|t| fit.is_measured && fit.distance.largest <= MEASURED_FRACTION * t)
    }

    pub(crate) fn is_met(&self, fit: &Fit) -> bool {
        self.is_within(fit) && fit.folds.is_empty()
    }

    /// Lower is better.
    pub(crate) fn score(&self, fit: &Fit) -> f64 {
        let error = match (self.tolerance, fit.distance.largest) {
            (None, _) => fit.distance.rms,
            (Some(tolerance), largest) if largest > MEASURED_FRACTION * tolerance => {
                PENALTIES[1] * largest
            }
            (Some(tolerance), largest) => largest.max(SAMPLED_FRACTION * tolerance),
        };
        error * (1.0 + PENALTIES[0] * (fit.folds.len() as f64).sqrt())
    }

    pub(crate) fn better(&self, a: Fit, b: Fit) -> Fit {
        if self.score(&a) < self.score(&b) { a } else { b }
    }
}

impl Fit {
    fn new(cage: &Cage, State { controls, errors, folds }: State) -> Result<Self, Error> {
        let mut cage = cage.clone();
        cage.set_points(controls.iter().map(|control| control.point).collect())?;
        let distance = Distance { largest: errors.largest, rms: errors.rms };
        let weights = controls.iter().map(Control::weight).collect::<Result<_, _>>()?;
        Ok(Self { cage, weights, distance, is_measured: false, errors: errors.faces, folds })
    }

    /// The face of the cage whose surface is about the nearest to each point.
    pub(crate) fn faces_at(&self, points: &[Point]) -> Result<Vec<usize>, Error> {
        let options = Options::default().levels(1).limit(true);
        let tree = TriangleTree::new(&self.cage.subdivide(&self.weights, &options)?.mesh)?;
        let faces = tessellation::triangle_faces(&self.cage, 1);
        let face =
            |point| tree.closest(point).map_or(0, |closest| faces[closest.triangle] as usize);
        Ok(Threads::ALL.map(points, face))
    }
}
