//! How large a conversion will be, before its cells are fitted.

use super::CageError;
use super::layout::Rectangle;
use super::seam::Seams;
use super::spline::{Spline, union};
use super::target::Target;

/// How many approximated cells are tried.
const SAMPLE_SIZE: usize = 16;

/// With fewer approximated cells than this, the conversion itself is about as quick.
const MIN_CELLS_TO_ESTIMATE: usize = 20 * SAMPLE_SIZE;

/// The controls that the patches will have. It errs on the low side.
pub(super) fn control_count(target: &Target<'_>, tolerance: f64) -> Result<f64, CageError> {
    let (topology, degree) = (&target.cells.topology, target.degree);
    let inexact = Vec::from_iter(topology.faces().filter(|&cell| !target.is_exact(cell)));
    // Exact cells join with continuous second derivatives.
    let exact = ((topology.face_count() - inexact.len()) * (degree - 2).pow(2)) as f64;
    if inexact.len() < MIN_CELLS_TO_ESTIMATE {
        return Ok(exact);
    }
    let sample = Vec::from_iter(
        (0..SAMPLE_SIZE).map(|k| inexact[(2 * k + 1) * inexact.len() / (2 * SAMPLE_SIZE)]),
    );
    let sides = sample.iter().flat_map(|&cell| topology.face_halfedges(cell));
    let seams = Seams::new(target, sides.map(|h| topology.edge(h)).collect(), tolerance)?;
    let controls = |&cell| {
        let sides = seams.around(target, cell);
        let count =
            |axis: usize| union(&sides[axis].knots, &sides[axis + 2].knots).len() - degree - 1;
        (count(0) * count(1)) as f64
    };
    Ok(exact + sample.iter().map(controls).sum::<f64>() / SAMPLE_SIZE as f64 * inexact.len() as f64)
}

/// The controls that the seams' knots alone give the patches, each knot running through a whole row
/// or column of its rectangle.
pub(super) fn least_controls(
    target: &Target<'_>,
    seams: &Seams<'_>,
    rectangles: &[Rectangle],
) -> usize {
    let controls = |rectangle: &Rectangle| {
        let [rows, columns] = rectangle.counts();
        let mut knots = [vec![Vec::new(); rows], vec![Vec::new(); columns]];
        for (at, tile) in rectangle.tiles().enumerate() {
            for side in 0..4 {
                let halfedges = tile.side(target.cells, side);
                let spline = Spline::joined(halfedges.map(|h| seams.along(target, h)));
                let spline = if side < 2 { spline } else { spline.reversed() };
                let line = &mut knots[side % 2][[at / columns, at % columns][side % 2]];
                *line = union(line, &spline.knots);
            }
        }
        let count = |lines: &Vec<Vec<f64>>| {
            lines.iter().map(|line| line.len() - target.degree - 3).sum::<usize>() + 2
        };
        count(&knots[0]) * count(&knots[1])
    };
    rectangles.iter().map(controls).sum()
}
