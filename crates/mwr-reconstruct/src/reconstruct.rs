//! Making a cage, fitting it, and making it finer until it is close enough.

use std::cell::Cell;
use std::ops::ControlFlow;

use mwr_subdiv::{Boundary, Cage, Mesh, Scheme, Weight};
use nalgebra::Matrix3;

use crate::editor::Editor;
use crate::fit::{Control, Fit, Goal};
use crate::quad::QuadMesher;
use crate::simplify::simplify;
use crate::{Distance, Error, Options, Scan, refine};

/// The most faces of a cage. It bounds the time that a tolerance out of reach can take.
pub const MAX_FACES: usize = 20_000;

/// The smallest tolerance, as a fraction of the scan's size.
const MIN_TOLERANCE: f64 = 1e-5;

/// The first cage's faces at the default tolerance, for each unit of the scan's bending. It is
/// a little over what the smoothest scans need.
const FIRST_FACES: f64 = 60.0;

/// The most quads of a new layout at the default tolerance. Their solid has some 400 faces; more
/// quads come from halving strips, which adds next to none.
const LAYOUT_FACES: f64 = 1800.0;

/// A lattice gives only about the faces that were asked for, so this fraction counts as all.
const FULL_FRACTION: f64 = 0.9;

/// A layout of that size that folds over more than this fraction of its faces is too coarse for the
/// scan's holes and steps. Halving strips would keep the folds, so the next may be twice as large.
const FOLDED_FRACTION: f64 = 0.01;

/// A layout of that size with no folds is the last if it is within this many tolerances. Another
/// would be no finer, and halving a strip or two is quicker.
const NEAR_MISS: f64 = 1.15;

/// How many layouts are fitted, each finer where the last one missed.
const LAYOUTS: usize = 4;

/// The most rounds of refinement, and how many in a row may gain less than a tenth. Noise and
/// spikes beyond the tolerance are not worth following.
const REFINEMENTS: [usize; 2] = [12, 2];

/// Faces that are further than this fraction of the tolerance are refined.
const REFINED_FRACTION: f64 = 0.8;

/// With no tolerance, a face is too coarse if it is this many times as far as the RMS distance.
const OUTLIER: f64 = 5.0;

/// The steps of fitting after which about two thirds of a run are done.
const TYPICAL_STEPS: f64 = 30.0;

/// A fitted cage.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reconstruction {
    /// The cage, with its creases and corners.
    pub cage: Cage,
    /// A symmetric positive definite weight for each vertex.
    pub weights: Vec<Weight<3>>,
    /// How far its limit surface is from the scan.
    pub distance: Distance,
    /// The tolerance that was asked for, or the default.
    pub tolerance: Option<f64>,
    /// The faces over which the surface was found to fold, which the fit could not prevent.
    pub folded_faces: Vec<u32>,
}

impl Reconstruction {
    /// Whether the distance is within the tolerance, if there is one.
    pub fn meets_tolerance(&self) -> bool {
        self.tolerance.is_none_or(|tolerance| self.distance.largest <= tolerance)
    }
}

impl Scan {
    /// The smallest tolerance that may be asked for: 1e-5 of the [size](Self::size).
    pub fn min_tolerance(&self) -> f64 {
        MIN_TOLERANCE * self.size()
    }

    /// A Loop cage of at most so many triangles, not yet fitted, with its vertices on the scan.
    ///
    /// It is the scan simplified, with the same topology, borders and creases.
    pub fn triangle_cage(&self, faces: usize) -> Result<Cage, Error> {
        cage(self.export(within(self.simplified(faces)?, faces)?)?, Scheme::Loop)
    }

    /// A Catmull-Clark cage of at most so many quads, not yet fitted, with its vertices on the
    /// scan.
    ///
    /// It has the scan's topology, borders and creases. Its edges follow those and the curvature,
    /// and its quads are smaller where the scan bends more.
    pub fn quad_cage(&self, faces: usize) -> Result<Cage, Error> {
        check_faces(faces)?;
        let mesh = QuadMesher::new(self)?.cage(faces as f64, faces)?;
        cage(self.export(within(mesh, faces)?)?, Scheme::CatmullClark)
    }

    /// Fits the points and weights of a cage that roughly follows the scan.
    ///
    /// The cage keeps its faces, creases, attributes and scheme, so [`Options::scheme`] and
    /// [`Options::faces`] play no part. Its borders and creases are drawn to the scan's.
    ///
    /// [`Options::scheme`]: Options#structfield.scheme
    /// [`Options::faces`]: Options#structfield.faces
    pub fn fit(&self, cage: &Cage, options: &Options) -> Result<Reconstruction, Error> {
        self.fit_with_progress(cage, options, &|_| ControlFlow::Continue(()))
    }

    /// As [`fit`](Self::fit), telling `progress` now and then about what fraction is done.
    /// It breaks to cancel the work.
    pub fn fit_with_progress(
        &self,
        cage: &Cage,
        options: &Options,
        progress: &dyn Fn(f64) -> ControlFlow<()>,
    ) -> Result<Reconstruction, Error> {
        check_scheme(cage.scheme())?;
        check_faces(cage.mesh().faces().len())?;
        let tick = ticker(progress);
        let goal = self.goal(options.tolerance, options, &tick)?;
        let mut mesh = self.import(cage.mesh())?;
        let given = Cage::new(mesh.clone(), cage.scheme(), cage.boundary())?;
        self.project(&mut mesh)?;
        let projected = Cage::new(mesh, cage.scheme(), cage.boundary())?;

        // A classical cage's points are meant to lie off the surface, and may tangle if put on it.
        let plain = given.mesh().points().iter().map(|&p| Control::new(p, Matrix3::identity()));
        let starts = [goal.start(&projected)?, plain.collect()];
        let mut result = self.finish(
            &goal,
            goal.fit(&given, goal.closest(&given, starts)?, false)?,
            options.tolerance,
        )?;
        let points = result.cage.mesh().points().to_vec();
        result.cage = cage.clone();
        result.cage.set_points(points)?;
        Ok(result)
    }

    /// Makes a cage and fits it, to a tolerance or with a number of faces.
    ///
    /// A tolerance that cannot be met is no error: the result is the closest that was found, and
    /// [`Reconstruction::meets_tolerance`] says so.
    pub fn reconstruct(&self, options: &Options) -> Result<Reconstruction, Error> {
        self.reconstruct_with_progress(options, &|_| ControlFlow::Continue(()))
    }

    /// As [`reconstruct`](Self::reconstruct), telling `progress` now and then about what fraction
    /// is done. It breaks to cancel the work.
    pub fn reconstruct_with_progress(
        &self,
        options: &Options,
        progress: &dyn Fn(f64) -> ControlFlow<()>,
    ) -> Result<Reconstruction, Error> {
        check_scheme(options.scheme)?;
        let limit = options.faces.unwrap_or(MAX_FACES);
        check_faces(limit)?;
        let tolerance =
            options.tolerance.or(options.faces.is_none().then(|| self.default_tolerance()));
        let tick = ticker(progress);
        let goal = self.goal(tolerance, options, &tick)?;
        // The distance falls with about the fourth power of the edges, on a smooth scan.
        let fineness = tolerance.map(|tolerance| (self.default_tolerance() / tolerance).sqrt());

        let mut fit = if options.scheme == Scheme::Loop {
            let first = |fineness| {
                Ok::<_, Error>((FIRST_FACES * fineness * QuadMesher::new(self)?.bending()) as usize)
            };
            let faces = fineness.map_or(Ok(limit), first)?.min(limit);
            let cage = cage(within(self.simplified(faces)?, limit)?, Scheme::Loop)?;
            goal.fit(&cage, goal.start(&cage)?, tolerance.is_some())?
        } else {
            self.best_layout(&goal, fineness, limit)?
        };

        let (mut best, mut stalls) = (None::<Fit>, 0);
        for _ in 0..REFINEMENTS[0] {
            let Some(finer) = refined(&goal, &fit, limit)? else { break };
            let before = best.take().into_iter().fold(fit, |a, b| goal.better(a, b));
            stalls = if goal.score(&finer) > 0.9 * goal.score(&before) { stalls + 1 } else { 0 };
            (fit, best) = (finer, Some(before));
            if stalls > REFINEMENTS[1] {
                break;
            }
        }
        if !goal.is_within(&fit) {
            fit = best.into_iter().fold(fit, |a, b| goal.better(a, b));
        }
        self.finish(&goal, fit, tolerance)
    }

    /// Fits some layouts of quads, each finer where the last one missed.
    fn best_layout(
        &self,
        goal: &Goal<'_>,
        fineness: Option<f64>,
        limit: usize,
    ) -> Result<Fit, Error> {
        let mut mesher = QuadMesher::new(self)?;
        let mut most = fineness
            .map_or(f64::INFINITY, |fineness| LAYOUT_FACES * fineness.max(1.0))
            .min(limit as f64);
        let first = fineness.map_or(most, |fineness| FIRST_FACES * fineness * mesher.bending());
        let attempt = |mesher: &mut QuadMesher<'_>, faces: f64| {
            let cage = cage(within(mesher.cage(faces, limit)?, limit)?, Scheme::CatmullClark)?;
            goal.fit(&cage, goal.start(&cage)?, goal.tolerance.is_some())
        };
        let (mut fit, mut best) = (attempt(&mut mesher, first.min(most))?, None);
        for _ in 1..if fineness.is_some() { LAYOUTS } else { 2 } {
            let count = fit.errors.len() as f64;
            let is_full = count >= FULL_FRACTION * most;
            let is_near = goal.tolerance.is_some_and(|t| fit.distance.largest < NEAR_MISS * t);
            if goal.is_met(&fit) || is_full && is_near && fit.folds.is_empty() {
                return Ok(fit);
            }
            let faces =
                mesher.refine(&fit, goal.tolerance.unwrap_or(OUTLIER * fit.distance.rms))?;
            if is_full && fit.folds.len() as f64 > FOLDED_FRACTION * count {
                most = (2.0 * most).min(limit as f64);
            }
            best = Some(best.into_iter().fold(fit, |a, b| goal.better(a, b)));
            fit = attempt(&mut mesher, if fineness.is_some() { faces.min(most) } else { most })?;
        }
        Ok(best.into_iter().fold(fit, |a, b| goal.better(b, a)))
    }

    fn simplified(&self, faces: usize) -> Result<Mesh, Error> {
        let mut editor = Editor::new(&self.mesh)?;
        simplify(&mut editor, faces);
        let mut mesh = editor.mesh()?.0;
        self.project(&mut mesh)?;
        Ok(mesh)
    }

    fn goal<'a>(
        &'a self,
        tolerance: Option<f64>,
        options: &Options,
        tick: &'a dyn Fn() -> Result<(), Error>,
    ) -> Result<Goal<'a>, Error> {
        if let Some(tolerance) = tolerance {
            let is_valid = (self.min_tolerance()..=f64::MAX).contains(&tolerance);
            Error::check(
                is_valid,
                "tolerance",
                "finite, and at least 1e-5 of the scan's size",
                tolerance,
            )?;
        }
        let tolerance = tolerance.map(|tolerance| tolerance / self.size());
        Ok(Goal { scan: &self.surface, tolerance, has_weights: options.weights, tick })
    }

    fn finish(
        &self,
        goal: &Goal<'_>,
        mut fit: Fit,
        tolerance: Option<f64>,
    ) -> Result<Reconstruction, Error> {
        goal.measure(&mut fit)?;
        Ok(Reconstruction {
            cage: cage(self.export(fit.cage.mesh().clone())?, fit.cage.scheme())?,
            weights: fit.weights,
            distance: fit.distance.scaled(self.size()),
            tolerance,
            folded_faces: fit.folds,
        })
    }
}

/// The fit of a cage with more faces where this one misses, unless there is no need or no room.
fn refined(goal: &Goal<'_>, fit: &Fit, limit: usize) -> Result<Option<Fit>, Error> {
    let (count, scheme) = (fit.errors.len(), fit.cage.scheme());
    // Less than a twentieth more is not worth another fit.
    if goal.is_within(fit) || 20 * (limit - count) < count {
        return Ok(None);
    }
    let largest = fit.errors.iter().copied().fold(0.0, f64::max);
    let threshold = goal.tolerance.map_or(0.0, |t| (REFINED_FRACTION * t).min(largest));
    let error = |face: &u32| fit.errors[*face as usize];
    let mut faces = Vec::from_iter((0..count as u32).filter(|face| error(face) >= threshold));
    faces.sort_by(|a, b| error(b).total_cmp(&error(a)));
    let refine = if scheme == Scheme::Loop { refine::triangles } else { refine::strips };
    let finer = cage(refine(fit, &faces, limit - count)?, scheme)?;
    let is_finer = finer.mesh().faces().len() > count;
    is_finer.then(|| goal.fit(&finer, goal.start(&finer)?, goal.tolerance.is_some())).transpose()
}

/// How many steps a run takes is not known ahead, so the fraction only approaches 1.
fn ticker(progress: &dyn Fn(f64) -> ControlFlow<()>) -> impl Fn() -> Result<(), Error> {
    let steps = Cell::new(0.0);
    move || {
        steps.set(steps.get() + 1.0);
        progress(1.0 - (-steps.get() / TYPICAL_STEPS).exp())
            .continue_value()
            .ok_or(Error::Cancelled)
    }
}

fn cage(mesh: Mesh, scheme: Scheme) -> Result<Cage, Error> {
    Ok(Cage::new(mesh, scheme, Boundary::Corner)?)
}

fn within(mesh: Mesh, allowed: usize) -> Result<Mesh, Error> {
    let found = mesh.faces().len();
    if found <= allowed { Ok(mesh) } else { Err(Error::TooFewFaces { allowed, found }) }
}

fn check_faces(faces: usize) -> Result<(), Error> {
    Error::check(
        (1..=MAX_FACES).contains(&faces),
        "cage's number of faces",
        "from 1 to 20,000",
        faces as f64,
    )
}

fn check_scheme(scheme: Scheme) -> Result<(), Error> {
    match scheme {
        Scheme::CatmullClark | Scheme::Loop => Ok(()),
        scheme => Err(Error::Scheme { scheme }),
    }
}
