//! Joining the runs into one curve.

use std::iter::repeat_n;

use mwr_curve::{Control, Curve, Error, Knots};
use nalgebra::{Point, SVector};

use super::anchors::{Anchors, Rule};
use super::corner::with_corner_spans;
use crate::basis::Basis;
use crate::trace::End;

/// A fitted run.
pub(super) enum Piece<const D: usize> {
    Line([Point<f64, D>; 2]),
    Spline(Anchors<D>),
}

/// The curve on `[0, 1]` through the pieces in turn. It moves by less than `slack` at the corners.
///
/// Two pieces have one control in common. Between two splines its weight is the identity. A line
/// can have any weights at its ends, so it takes those of the splines beside it.
pub(super) fn assemble<const D: usize>(
    pieces: &[Piece<D>],
    basis: &Basis,
    closed: bool,
    slack: f64,
) -> Result<Curve<D>, Error> {
    let (degree, count) = (basis.degree, pieces.len());
    if let [Piece::Spline(ring)] = pieces
        && ring.is_closed()
    {
        return Curve::closed(degree, controls(ring, basis, 0)?);
    }
    let beside = |k: usize| {
        [(k + count - 1, k > 0), (k + 1, k + 1 < count)]
            .map(|(k, inner)| (inner || closed).then_some(k % count))
    };
    let mut splines = Vec::with_capacity(count);
    for (k, piece) in pieces.iter().enumerate() {
        let adapts = |k: usize| degree > 1 && matches!(pieces[k], Piece::Line(_));
        let plain = beside(k).map(|other| other.is_some_and(|other| !adapts(other)));
        splines.push(match piece {
            Piece::Spline(run) => Some(spline(run, basis, plain, slack)?),
            Piece::Line(_) => None,
        });
    }

    let mut knots = vec![0.0; if closed { 1 } else { degree + 1 }];
    let (mut joined, mut start) = (Vec::new(), 0.0);
    for (k, piece) in pieces.iter().enumerate() {
        // Each piece starts with the control that ends the one before.
        joined.pop();
        let mut length = 1.0;
        if let Some((inner, controls)) = &splines[k] {
            knots.extend(inner[1..inner.len() - 1].iter().map(|t| start + t));
            joined.extend_from_slice(controls);
            length = inner[inner.len() - 1];
        } else if let Piece::Line([from, to]) = *piece {
            let [before, after] = beside(k).map(|other| Some(&splines[other?].as_ref()?.1));
            let from = before.map_or(Control::plain(from), |all| Ok(all[all.len() - 1]))?;
            joined.extend(line(from, after.map_or(Control::plain(to), |all| Ok(all[0]))?, degree)?);
        }
        start += length;
        knots.extend(repeat_n(start, degree));
    }
    joined.truncate(joined.len() - usize::from(closed));
    knots.extend((!closed).then_some(start));
    knots.iter_mut().for_each(|t| *t /= start);
    let knots = if closed { Knots::periodic(degree, knots) } else { Knots::new(degree, knots) };
    Curve::new(knots?, joined)
}

/// The knots within the domain, and the controls, of an open run with its ghosts taken in. An end
/// that is `plain` gets the identity as its weight.
fn spline<const D: usize>(
    run: &Anchors<D>,
    basis: &Basis,
    plain: [bool; 2],
    slack: f64,
) -> Result<(Vec<f64>, Vec<Control<D>>), Error> {
    let knots = basis.extended_knots(run.len() as usize)?;
    let whole = Curve::new(knots, controls(run, basis, basis.reach())?)?;
    let piece = with_corner_spans(whole.segment(0.0, run.span_count() as f64)?, run, plain, slack)?;
    let mut controls = piece.controls().to_vec();
    let ends = [(0, 0), (controls.len() - 1, run.span_count())];
    for ((control, anchor), plain) in ends.into_iter().zip(plain) {
        let point = run.get(anchor).point;
        controls[control] = match plain {
            true => Control::plain(point)?,
            false => Control::new(point, *controls[control].weight())?,
        };
    }
    debug_assert!(!run.ends.contains(&End::Smooth) || run.span_count() > basis.reach());
    Ok((piece.knots().domain_values().to_vec(), controls))
}

/// The Bézier span that runs straight and evenly between two controls, whatever their weights.
///
/// Its weight is linear, so that lifted it is the product of two lines, raised to the degree.
fn line<const D: usize>(
    from: Control<D>,
    to: Control<D>,
    degree: usize,
) -> Result<Vec<Control<D>>, Error> {
    let (origin, p) = (from.point(), degree as f64);
    let crossed = Control::new(to.point(), *from.weight())?.lift(&origin)
        + Control::new(origin, *to.weight())?.lift(&origin);
    let mut controls = vec![from];
    for j in (1..degree).map(|j| j as f64) {
        let lifted = from.lift(&origin) * ((p - j) * (p - j - 1.0))
            + crossed * (j * (p - j))
            + to.lift(&origin) * (j * (j - 1.0));
        controls.push((lifted * (p * (p - 1.0)).recip()).to_control(&origin)?);
    }
    controls.push(to);
    Ok(controls)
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
