//! What a fit is asked for.

use mwr_fit::{CurveOptions, Edges, Fairing};

use super::Unfittable;
use crate::jobs::Monitor;

/// The least fraction of the tolerance that is left for making cubics of a fit. Their number falls
/// only with the sixth root of it.
const CUBICS_SHARE: f64 = 0.2;

/// The options of [`fit`](super::fit).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOptions {
    /// From row to row, and along a row. A curve takes the first. The default is 3.
    pub degree: [usize; 2],
    /// What is a loop. A drawing says so itself.
    pub closing: Closing,
    /// The rows and columns of a surface's points. A matrix of heights says so itself.
    pub grid: Option<[usize; 2]>,
    /// Choose few controls within this distance. Without it, a drawing gets 1e-4 of its size, and
    /// points a control each.
    pub tolerance: Option<f64>,
    /// Make each curve that has a tolerance into few cubic arcs, for a drawing. Its errors are then
    /// upper bounds.
    pub for_cubics: bool,
    /// How far to smooth the points first.
    pub fairing: Fairing,
    /// Keep every turn of a curve above this as a corner, in radians.
    pub corner_angle: Option<f64>,
    /// What the edges between a curve's points stand for. A drawing's are drawn by default.
    pub edges: Edges,
    /// Weight a surface to keep its sharp edges.
    pub sharp: bool,
    /// Hears of progress, and can cancel between curves.
    pub monitor: Monitor,
}

/// Which lines of points are loops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Closing {
    /// None.
    #[default]
    Open,
    /// Every curve, or whichever lines of a grid end near their start.
    Closed,
    /// A grid's columns, and its rows.
    Grid([bool; 2]),
}

impl Default for FitOptions {
    fn default() -> Self {
        let (closing, grid, tolerance, for_cubics, fairing, corner_angle, edges, sharp, monitor) =
            Default::default();
        Self {
            degree: [3; 2],
            closing,
            grid,
            tolerance,
            for_cubics,
            fairing,
            corner_angle,
            edges,
            sharp,
            monitor,
        }
    }
}

impl FitOptions {
    setters! {
        degree: [usize; 2],
        closing: Closing,
        grid: impl Into<Option<[usize; 2]>>,
        tolerance: impl Into<Option<f64>>,
        for_cubics: bool,
        fairing: Fairing,
        corner_angle: impl Into<Option<f64>>,
        edges: Edges,
        sharp: bool,
        monitor: Monitor,
    }

    /// The tolerance of a curve's cubic arcs, if it is to become those.
    pub(super) fn cubics_within(&self) -> Option<f64> {
        self.tolerance.filter(|_| self.for_cubics)
    }

    /// The options for each curve, unless some are for surfaces.
    pub(super) fn for_curves(&self) -> Result<CurveOptions, Unfittable> {
        let is_for_grid = self.degree[0] != self.degree[1]
            || self.sharp
            || self.grid.is_some()
            || matches!(self.closing, Closing::Grid(_));
        if is_for_grid {
            return Err(Unfittable::NoGrid);
        }
        let share = if self.for_cubics { 1.0 - CUBICS_SHARE } else { 1.0 };
        Ok(CurveOptions::default()
            .degree(self.degree[0])
            .closed(self.closing != Closing::Open)
            .tolerance(self.tolerance.map(|tolerance| share * tolerance))
            .corner_angle(self.corner_angle)
            .fairing(self.fairing)
            .edges(self.edges))
    }
}
