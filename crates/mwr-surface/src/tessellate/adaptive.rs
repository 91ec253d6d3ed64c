//! Tessellation to a tolerance.
//!
//! Cells are halved, in whichever direction bends more, until two triangles stand for each. A cell
//! with its neighbours' corners on its sides becomes a fan through all of them, which leaves no
//! T-junction, and is measured again.

use mwr_spline_core::between;

use super::builder::Builder;
use super::measure::Samples;
use super::sheet::Sheet;
use super::stitch::Borders;
use super::{Patch, Tessellation, weld_distance};
use crate::cells::{Cell, check_cells};
use crate::error::check_tolerance;
use crate::{Error, Side, Surface};

/// One mesh of all the patches that is within `tolerance` of them, and finer where they bend.
///
/// It has no T-junctions, and is closed across seams, at poles, and wherever two borders coincide
/// within a billionth of the smallest patch's size, however they are parameterised. The distance is
/// measured at 49 points of each cell, with a tenth of the tolerance in reserve.
///
/// ```
/// use mwr_surface::nalgebra::{Point3, Vector3};
/// use mwr_surface::{Curve, Surface, tessellate};
/// use std::f64::consts::{PI, TAU};
///
/// let meridian = Curve::arc(Point3::origin(), [Vector3::z(), Vector3::x()], 0.0, PI)?;
/// let sphere = Surface::revolve(&meridian, &Point3::origin(), &Vector3::z(), TAU)?;
/// let mesh = tessellate(&[(&sphere).into()], 0.01)?;
///
/// // Euler's formula for a closed mesh with no handles.
/// let places = mesh.welded.iter().zip(0..).filter(|&(&first, i)| first == i).count();
/// assert_eq!(mesh.triangles.len(), 2 * places - 4);
/// # Ok::<(), mwr_surface::Error>(())
/// ```
pub fn tessellate(patches: &[Patch<'_>], tolerance: f64) -> Result<Tessellation, Error> {
    let distance = weld_distance(patches)?;
    check_tolerance(tolerance, distance.max(f64::MIN_POSITIVE))?;
    let (mut roots, mut estimate) = (Vec::new(), 0.0);
    for patch in patches {
        patch.check_blends()?;
        let cells = first_cells(patch.surface()?, distance)?;
        for cell in &cells {
            let fit = Samples::new(patch.surface()?, cell, tolerance)?.fit();
            estimate += expected_cells(fit.sag, fit.error);
        }
        roots.push(cells);
    }
    check_cells(estimate as usize)?;

    let (mut sheets, mut count) = (Vec::new(), 0);
    for (&patch, cells) in patches.iter().zip(roots) {
        let sheet = Sheet::new(patch, cells, tolerance)?;
        count += sheet.cell_count();
        check_cells(count)?;
        sheets.push(sheet);
    }
    let (borders, mut changed) = (Borders::new(&sheets, tolerance, distance)?, true);
    while std::mem::take(&mut changed) {
        borders.stitch(&mut sheets)?;
        for sheet in &mut sheets {
            changed |= sheet.mend()?;
        }
        check_cells(sheets.iter().map(Sheet::cell_count).sum())?;
    }
    let mut builder = Builder::default();
    sheets.into_iter().try_for_each(|sheet| sheet.build(&mut builder))?;
    Ok(builder.finish(distance))
}

/// About how many leaves a cell needs. A sag falls with the square of the length, and halving
/// overshoots by half on average.
fn expected_cells(sag: [f64; 2], error: f64) -> f64 {
    let [along_u, along_v] = sag.map(|sag| (1.5 * sag.sqrt()).max(1.0));
    let twist = if error > 2.0 * (sag[0] + sag[1]) { error } else { 0.0 };
    (along_u * along_v).max(twist)
}

/// The surface's cells, with at least three across wherever welding would leave too few vertices to
/// go round: between sides that meet, and between two poles.
fn first_cells(surface: &Surface<3>, distance: f64) -> Result<Vec<Cell>, Error> {
    let (mut cells, domain) = (surface.cells()?, surface.domain());
    for axis in 0..2 {
        let mut sides = [[nalgebra::Point3::origin(); 4]; 2];
        for (k, point) in sides.as_flattened_mut().iter_mut().enumerate() {
            let [u, v] =
                Side::ALL[2 * axis + k / 4].at(domain, between(domain[1 - axis], k % 4, 3));
            *point = surface.point(u, v)?;
        }
        let same =
            |a: &nalgebra::Point3<f64>, b: &nalgebra::Point3<f64>| (a - b).norm() <= distance;
        let meet = sides[0].iter().any(|a| sides[1].iter().any(|b| same(a, b)));
        let poles = sides.iter().all(|side| side.iter().all(|p| same(p, &side[0])));
        let pieces = mwr_spline_core::even_pieces(&surface.knots()[axis]).len() - 1;
        for _ in (0..2).filter(|halvings| (meet || poles) && pieces << halvings < 3) {
            cells = cells
                .iter()
                .flat_map(|cell| cell.halves(axis).map_or(vec![*cell], Vec::from))
                .collect();
        }
    }
    Ok(cells)
}
