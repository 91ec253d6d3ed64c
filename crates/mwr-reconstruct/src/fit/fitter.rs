//! The state that a fit keeps from one step to the next.

use mwr_subdiv::Cage;
use mwr_threads::Threads;
use nalgebra::Matrix3;

use super::control::Control;
use super::step::{Hold, Linearization};
use super::targets::{Errors, Targets};
use super::tessellation::Tessellation;
use crate::numeric::unit;
use crate::scan::Surface;
use crate::{Error, Point, Vector};

/// The surface is pinched where neighbouring triangles differ by more than this cosine's 60°, and
/// one of them differs as much from the scan. It folds where both are over 90°.
const PINCHED_COSINE: f64 = 0.5;

/// What one step multiplies the stiffness by, away from a pinch and at one.
const STIFFENING: [f64; 2] = [0.9, 6.0];

/// Enough to flatten any fold that the cage's connections allow.
const MAX_STIFFNESS: f64 = 1e4;

/// The cost of moving a control, beside that of the surface's distance. It only keeps the system
/// definite.
const POINT_DAMPING: f64 = 1e-3;

/// The cost of changing a weight. With less, the fit overshoots and the largest distance
/// oscillates.
const WEIGHT_DAMPING: f64 = 3e-4;

/// The furthest that a control moves in one step, in edges of the cage.
const MAX_MOVE: f64 = 0.7;

/// How firmly one step is taken.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    /// The weight of the thin-plate energy, beside the distances'.
    pub(super) fairness: f64,
    /// The cost of sliding along the scan, beside that of leaving it.
    pub(super) damping: f64,
    /// The distance above which a point gains emphasis.
    pub(super) aim: Option<f64>,
}

/// The controls at some step, and how good they were.
#[derive(Clone)]
pub(super) struct State {
    pub(super) controls: Vec<Control>,
    pub(super) errors: Errors,
    /// The faces of the cage over which the surface folds.
    pub(super) folds: Vec<u32>,
}

pub(super) struct Fitter<'a> {
    scan: &'a Surface,
    controls: Vec<Control>,
    has_weights: bool,
    face_count: usize,
    grid: Tessellation,
    targets: Targets,
    /// A factor on the fairness around each control.
    stiffness: Vec<f64>,
}

impl<'a> Fitter<'a> {
    pub(super) fn new(
        scan: &'a Surface,
        cage: &Cage,
        controls: Vec<Control>,
        has_weights: bool,
    ) -> Result<Self, Error> {
        let (grid, face_count) = (Tessellation::new(cage)?, cage.mesh().faces().len());
        let (targets, stiffness) = (Targets::new(scan, grid.len()), vec![1.0; controls.len()]);
        Ok(Self { scan, controls, has_weights, face_count, grid, targets, stiffness })
    }

    /// Has later steps heed those of the scan's `points` that are further than `threshold`.
    pub(super) fn heed(&mut self, points: &[Point], threshold: f64) -> Result<(), Error> {
        let surface = self.surface(&Linearization::new(&self.grid, &self.controls)?);
        let distance =
            |point: &Point| (surface.tree.closest(point).map_or(0.0, |c| c.distance), *point);
        let mut far = Threads::ALL.map(points, distance);
        far.retain(|far| far.0 > threshold);
        far.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.targets.add(far.into_iter().map(|far| far.1));
        Ok(())
    }

    /// Takes a step, and returns the state before it.
    pub(super) fn step(&mut self, stage: Stage) -> Result<State, Error> {
        let (grid, linear) = (&self.grid, Linearization::new(&self.grid, &self.controls)?);
        let surface = self.surface(&linear);
        let mut errors = Errors { faces: vec![0.0; self.face_count], ..Errors::default() };
        let (mut demands, normals) =
            self.targets.demands(self.scan, &surface, grid, stage.aim, &mut errors);
        let folds = stiffen(grid, &surface, &normals, &mut self.stiffness);
        let state = State { controls: self.controls.clone(), errors, folds };

        // For each control, its part of the area and of the pull of the scan.
        let (mut areas, mut pulls) =
            (vec![0.0; self.controls.len()], vec![0.0; self.controls.len()]);
        for (vertex, demand) in demands.iter_mut().enumerate() {
            let (area, pull, mut stiffness) = (demand.fairness, demand.stiffness.trace(), 0.0);
            for &(control, coefficient) in grid.stencil(vertex) {
                let (control, coefficient) = (control as usize, f64::from(coefficient));
                areas[control] += area * coefficient;
                pulls[control] += pull * coefficient;
                stiffness += self.stiffness[control] * coefficient;
            }
            demand.fairness *= stage.fairness * stiffness;
            demand.stiffness += Matrix3::identity() * (stage.damping * pull);
        }
        // A change of a weight moves the surface in proportion to the side of the control's area.
        let hold = |at: usize| Hold {
            point: POINT_DAMPING * pulls[at],
            weight: WEIGHT_DAMPING * pulls[at] * areas[at],
            start: stage.fairness * self.stiffness[at] * areas[at] * areas[at],
        };
        let holds = Vec::from_iter((0..areas.len()).map(hold));
        let changes = linear.solve(&self.controls, &demands, &holds, self.has_weights);
        for ((control, change), area) in self.controls.iter_mut().zip(changes).zip(areas) {
            control.apply(&change, MAX_MOVE * area.sqrt());
        }
        Ok(state)
    }

    fn surface(&self, linear: &Linearization<'_>) -> Surface {
        Surface::new(linear.points.clone(), self.grid.triangles.clone(), self.grid.lines.clone())
    }
}

/// Stiffens the controls wherever the surface is pinched, and returns the faces where it folds.
/// `scan_normals` are those at each vertex's closest point.
fn stiffen(
    grid: &Tessellation,
    surface: &Surface,
    scan_normals: &[Vector],
    stiffness: &mut [f64],
) -> Vec<u32> {
    let normals = Vec::from_iter(surface.areas.iter().copied().map(unit));
    let agreement = |triangle: u32| {
        let cosines = grid.triangles[triangle as usize]
            .map(|v| scan_normals[v as usize].dot(&normals[triangle as usize]));
        cosines.into_iter().fold(-1.0, f64::max)
    };
    let (mut nearness, mut folds) = (vec![0.0f32; stiffness.len()], Vec::new());
    for &[a, b] in &grid.hinges {
        let bend = normals[a as usize].dot(&normals[b as usize]);
        for triangle in
            [a, b].into_iter().filter(|&t| bend < PINCHED_COSINE && agreement(t) < PINCHED_COSINE)
        {
            for &(control, coefficient) in
                grid.stencil(grid.triangles[triangle as usize][0] as usize)
            {
                nearness[control as usize] = nearness[control as usize].max(coefficient);
            }
            folds.extend(
                (bend.max(agreement(triangle)) < 0.0)
                    .then_some(grid.triangle_faces[triangle as usize]),
            );
        }
    }
    for (stiffness, nearness) in stiffness.iter_mut().zip(nearness) {
        // A control's coefficient is about a quarter in the middle of its faces.
        let factor = STIFFENING[0] * STIFFENING[1].powf(f64::from(4.0 * nearness).min(1.0));
        *stiffness = (*stiffness * factor).clamp(1.0, MAX_STIFFNESS);
    }
    folds.sort_unstable();
    folds.dedup();
    folds
}
