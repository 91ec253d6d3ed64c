//! Joining the runs between corners into one curve.

use std::iter::repeat_n;

use mwr_curve::{Control, Curve, Error, Knots};
use nalgebra::SVector;

use super::anchors::{Anchors, Rule};
use super::corner::with_corner_spans;
use crate::basis::Basis;

/// The curve on `[0, 1]` through the runs in turn. It moves by less than `slack` at the corners.
pub(super) fn assemble<const D: usize>(
    runs: &[Anchors<D>],
    basis: &Basis,
    closed: bool,
    slack: f64,
) -> Result<Curve<D>, Error> {
    let degree = basis.degree;
    if let [ring] = runs
        && ring.is_closed()
    {
        return Curve::closed(degree, controls(ring, basis, 0)?);
    }
    let mut knots = vec![0.0; if closed { 1 } else { degree + 1 }];
    let (mut joined, mut start) = (Vec::new(), 0.0);
    for run in runs {
        let piece = with_corner_spans(clamped(run, basis)?, run, slack)?;
        let (values, length) = (piece.knots().domain_values(), run.span_count() as f64);
        let inner = values[1..values.len() - 1].iter().copied();
        knots.extend(inner.chain(repeat_n(length, degree)).map(|t| start + t));
        start += length;

        // Each run starts with the control that ends the one before.
        joined.pop();
        let first = joined.len();
        joined.extend_from_slice(piece.controls());
        let ends = [(first, 0), (joined.len() - 1, run.span_count())];
        for ((control, anchor), corner) in ends.into_iter().zip(run.corners) {
            let point = run.get(anchor).point;
            joined[control] = match corner {
                true => Control::plain(point)?,
                false => Control::new(point, *joined[control].weight())?,
            };
        }
    }
    joined.truncate(joined.len() - usize::from(closed));
    knots.extend((!closed).then_some(start));
    knots.iter_mut().for_each(|t| *t /= start);
    let knots = if closed { Knots::periodic(degree, knots) } else { Knots::new(degree, knots) };
    Curve::new(knots?, joined)
}

/// An open run on clamped knots, which takes its ghosts in.
fn clamped<const D: usize>(run: &Anchors<D>, basis: &Basis) -> Result<Curve<D>, Error> {
    let knots = basis.extended_knots(run.len() as usize)?;
    Curve::new(knots, controls(run, basis, basis.reach())?)?.segment(0.0, run.span_count() as f64)
}

fn controls<const D: usize>(
    run: &Anchors<D>,
    basis: &Basis,
    ghosts: isize,
) -> Result<Vec<Control<D>>, Error> {
    let mut controls = Vec::with_capacity((run.len() + 2 * ghosts) as usize);
    for index in -ghosts..run.len() + ghosts {
        let (anchor, mu) = run.control(index, basis, Rule::Equation8);
        controls.push(match *anchor.tangent.as_slice() {
            [x, y] => Control::with_normal(anchor.point, SVector::from_row_slice(&[y, -x]), mu)?,
            _ => Control::with_tangent(anchor.point, anchor.tangent, mu)?,
        });
    }
    Ok(controls)
}
