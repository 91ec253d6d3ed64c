//! Leading a run into a corner.
//!
//! Both sides share the corner's control, so its weight must be a scalar. Changing that weight
//! alone would bend the curve beside it. So the run gets a short Bézier span of its own there,
//! which is the same arc over a weight that goes linearly from the run's to the identity.

use mwr_curve::{Control, Curve, Error};
use nalgebra::SVector;

use super::anchors::Anchors;
use crate::basis::{across, unit};

/// The length of the Bézier span, in spans of the run. It is short enough to be taken for a
/// parabola.
const LENGTH: f64 = 1.0 / 64.0;

/// The clamped curve of a run with a span at each corner, unless it is `straight` to within so
/// much.
///
/// The weights of the end controls can then be replaced by the identity.
pub(super) fn with_corner_spans<const D: usize>(
    mut piece: Curve<D>,
    run: &Anchors<D>,
    corners: [bool; 2],
    straight: f64,
) -> Result<Curve<D>, Error> {
    let degree = piece.degree();
    for (corner, (end, inwards)) in corners.into_iter().zip([(0, 1), (run.span_count(), -1)]) {
        let chord = run.get(end + inwards).point - run.get(end).point;
        let near = 0..=run.span_count().min(degree as isize / 2 + 1);
        let lean = |k: isize| across(run.get(end + inwards * k).tangent, &unit(chord)).norm();
        if !corner || near.map(lean).all(|lean| lean * chord.norm() <= straight) {
            continue;
        }
        let step = inwards as f64 * LENGTH;
        let velocity = piece.derivative(end as f64 + step, 1)? * step;
        piece = piece.insert_knots(&vec![end as f64 + step; degree])?;

        let mut controls = piece.controls().to_vec();
        if inwards < 0 {
            controls.reverse();
        }
        reweight(&mut controls[..=degree], velocity)?;
        if inwards < 0 {
            controls.reverse();
        }
        piece = Curve::new(piece.knots().clone(), controls)?;
    }
    Ok(piece)
}

/// Gives a Bézier span the linear weight, keeping its ends and the `velocity` at its last.
///
/// Below degree 3 there is no room for the product of a line and a parabola.
fn reweight<const D: usize>(
    span: &mut [Control<D>],
    velocity: SVector<f64, D>,
) -> Result<(), Error> {
    let degree = span.len() - 1;
    let (corner, last) = (span[0].point(), span[degree]);
    let (chord, n) = (last.point() - corner, degree as f64 - 1.0);
    // The parabola's control points when it is raised to one degree less than the span's.
    let raised = |j: f64| {
        let offset = (chord - velocity / 2.0) * (2.0 * j * (n - j)) + chord * (j * (j - 1.0));
        corner + offset / (n * (n - 1.0))
    };
    for j in (1..degree).filter(|_| degree >= 3) {
        let fraction = j as f64 / degree as f64;
        let plain = Control::plain(raised(j as f64))?.lift(&corner);
        let weighted = Control::new(raised(j as f64 - 1.0), *last.weight())?.lift(&corner);
        span[j] = (plain * (1.0 - fraction) + weighted * fraction).to_control(&corner)?;
    }
    Ok(())
}
