//! Surfaces from a grid of points.

mod border;
mod builder;
mod choose;
mod fair;
mod grid;
mod lifted;
mod measure;
mod normals;
mod options;

use nalgebra::{Point3, Vector3};

use crate::basis::Basis;
use crate::check::{self, Resolution};
use crate::{Error, MAX_CONTROLS, Surface};
use builder::SurfaceBuilder;
use grid::{Grid, Lines};
use measure::SurfaceMetric;

pub use options::SurfaceOptions;

/// A fitted surface, and how well it fits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceFit {
    /// The surface, on the unit square.
    pub surface: Surface<3>,
    /// The largest distance from a point to the part of the surface that was fitted to it.
    pub max_error: f64,
    /// The root mean square of those distances, with a repeated row or column counted once.
    pub rms_error: f64,
    /// Whether every point is within the tolerance, or there was none.
    pub tolerance_met: bool,
    /// The rounds of fairing that were done.
    pub fairing_rounds: usize,
}

/// A surface through `counts[0]` rows of `counts[1]` points, given row after row.
///
/// Normals are estimated from the points. Without a tolerance every point becomes a control, and
/// the error on a smooth surface falls with the fourth power of the spacing from degree 3 up. With
/// one, few rows and columns are chosen. A row or column that repeats the one before is dropped,
/// and one at the border may be a single point, as at a pole.
///
/// ```
/// use mwr_fit::nalgebra::Point3;
/// use mwr_fit::{SurfaceOptions, fit_surface};
///
/// let place = |k: u32| (f64::from(k / 40) / 29.0, f64::from(k % 40) / 39.0);
/// let lift = |(x, y)| Point3::new(x, y, x * x - y * y);
/// let saddle: Vec<_> = (0..30 * 40).map(place).map(lift).collect();
///
/// let fit = fit_surface(&saddle, [30, 40], &SurfaceOptions::default().tolerance(1e-3))?;
/// assert!(fit.max_error <= 1e-3 && fit.surface.controls().len() < 150);
/// # Ok::<(), mwr_fit::Error>(())
/// ```
pub fn fit_surface(
    points: &[Point3<f64>],
    counts: [usize; 2],
    options: &SurfaceOptions,
) -> Result<SurfaceFit, Error> {
    fit(points, None, counts, options)
}

/// [`fit_surface`], with a normal of any length and sign for each point.
pub fn fit_surface_with_normals(
    points: &[Point3<f64>],
    normals: &[Vector3<f64>],
    counts: [usize; 2],
    options: &SurfaceOptions,
) -> Result<SurfaceFit, Error> {
    fit(points, Some(check::unit_directions(normals, points.len())?), counts, options)
}

fn fit(
    points: &[Point3<f64>],
    given: Option<Vec<Vector3<f64>>>,
    counts: [usize; 2],
    options: &SurfaceOptions,
) -> Result<SurfaceFit, Error> {
    let &SurfaceOptions { degree, closed, tolerance, sharp, fairing } = options;
    degree.into_iter().try_for_each(check::degree)?;
    let resolution = Resolution::of(points)?;
    let data = Grid::new(points, given, counts, closed)?.without_repeats(&resolution);
    for (axis, what) in ["rows", "columns"].into_iter().enumerate() {
        check::enough(what, data.counts[axis], degree[axis], closed[axis])?;
    }
    resolution.length("tolerance", tolerance)?;
    let count = data.points.len();
    let (rounds, bound) = fairing.plan(count, tolerance, &resolution)?;
    if tolerance.is_none() || rounds > 0 {
        check::limit("points to fair, or to fit with no tolerance", count, MAX_CONTROLS)?;
    }

    let builder = SurfaceBuilder { bases: degree.map(Basis::new), sharp, resolution };
    let targets = data.points.clone();
    let everything: Lines = data.counts.map(|count| (0..count).collect());
    let whole = |grid: &Grid| {
        let surface = builder.surface(grid)?;
        let report =
            SurfaceMetric::new(&surface, &builder.bases, &everything, grid, &targets).all()?;
        Ok::<_, Error>((surface, report))
    };
    let with_normals = |grid: Grid| normals::estimate(grid, &resolution, tolerance, sharp);

    let (mut grid, mut fairing_rounds) = (with_normals(data)?, 0);
    while fairing_rounds < rounds {
        let mut next = fair::resampled(&grid)?;
        if bound.is_some() || fairing_rounds + 1 == rounds {
            next = with_normals(next)?;
        }
        if let Some(bound) = bound
            && whole(&next)?.1.largest > bound
        {
            break;
        }
        (grid, fairing_rounds) = (next, fairing_rounds + 1);
    }

    let (surface, report) = match tolerance {
        Some(tolerance) => choose::choose(grid, &targets, &builder, tolerance)?,
        None => whole(&grid)?,
    };
    Ok(SurfaceFit {
        surface,
        max_error: report.largest,
        rms_error: (report.squares / count as f64).sqrt(),
        tolerance_met: tolerance.is_none_or(|tolerance| report.largest <= tolerance),
        fairing_rounds,
    })
}
