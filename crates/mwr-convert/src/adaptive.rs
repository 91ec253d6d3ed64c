//! Halving spans until every piece of an approximation is within the tolerance.

use mwr_weight::Lifted;
use nalgebra::{Point, SVector};

use crate::Error;
use crate::axis::{Axis, Rows, Span, kept_controls};
use crate::hermite::{Piece, Scheme};
use crate::limits::{check_controls, threads_for};
use crate::spline_grid::{SplineGrid, Weighted};

/// Sampled errors are raised by this factor, for the peaks that lie between samples.
const MARGIN: f64 = 1.125;

/// After this many rounds that multiply the bad pieces and not lower the error, it is rounding.
const PATIENCE: usize = 6;

/// A polynomial spline of these degrees, about the lifting's origin, and its error.
pub(crate) fn approximate<const D: usize>(
    net: &SplineGrid<Lifted<D>>,
    degrees: [usize; 2],
    tolerance: f64,
) -> Result<(SplineGrid<Weighted<D>>, f64), Error> {
    let schemes = [0, 1].map(|k| Scheme::new(net.axes[k].degree, degrees[k]));
    let mut spans = net.axes.each_ref().map(Axis::spans);
    for (spans, scheme) in spans.iter_mut().zip(&schemes) {
        spans.iter_mut().for_each(|span| span.continuity = span.continuity.min(scheme.continuity));
    }
    let target = tolerance / MARGIN;
    let count = |k: usize, spans: f64| spans * (degrees[k] - schemes[k].continuity).max(1) as f64;
    check_controls(count(0, spans[0].len() as f64) * count(1, spans[1].len() as f64))?;

    let mut known: Vec<Option<Piece<D>>> = vec![None; spans[0].len() * spans[1].len()];
    let (mut error_before, mut bad_before, mut stalled) = (f64::INFINITY, 0, 0);
    loop {
        let pieces = complete(net, &schemes, &spans, known)?;
        let error = pieces.iter().map(|piece| piece.error).fold(0.0, f64::max);
        let bad = pieces.iter().filter(|piece| piece.error > target).count();
        if bad == 0 {
            return Ok((join(net, &schemes, &spans, &pieces)?, (error * MARGIN).min(tolerance)));
        }
        let unreached = Error::Unreached { tolerance, error: error * MARGIN };
        stalled =
            if error > 0.7 * error_before && 2 * bad >= 3 * bad_before { stalled + 1 } else { 0 };
        if stalled == PATIENCE {
            return Err(unreached);
        }
        (error_before, bad_before) = (error, bad);

        let excess = excess(&pieces, &spans, target);
        // The rate of convergence foretells the final size, so a hopeless request ends early.
        let needed = |k: usize| {
            let parts = |excess: &f64| excess.max(1.0).powf(1.0 / schemes[k].order as f64);
            let least =
                |excess: &f64| if *excess > 0.0 { (parts(excess) / 2.0).max(2.0) } else { 1.0 };
            count(k, excess[k].iter().map(least).sum())
        };
        check_controls(needed(0) * needed(1))?;

        let [u, v] = [0, 1].map(|k| halve(&spans[k], &excess[k], schemes[k].continuity));
        let ((along, rows), (across, columns)) = u.zip(v).ok_or(unreached)?;
        let mut pieces: Vec<_> = pieces.into_iter().map(Some).collect();
        known = Vec::with_capacity(rows.len() * columns.len());
        for row in rows {
            let kept = |column: &Option<usize>| pieces[row? * spans[1].len() + (*column)?].take();
            known.extend(columns.iter().map(kept));
        }
        spans = [along, across];
    }
}

/// Makes the pieces that are missing.
fn complete<const D: usize>(
    net: &SplineGrid<Lifted<D>>,
    schemes: &[Scheme; 2],
    [along, across]: &[Vec<Span>; 2],
    mut known: Vec<Option<Piece<D>>>,
) -> Result<Vec<Piece<D>>, Error> {
    let columns: Vec<Rows> = across.iter().map(|span| net.axes[1].bezier(span)).collect();
    let rows = along.iter().zip(known.chunks_mut(columns.len()));
    threads_for(along.len()).try_map(rows, |(span, row): (&Span, &mut [Option<Piece<D>>])| {
        let mut rows = None;
        for (columns, piece) in columns.iter().zip(row).filter(|(_, piece)| piece.is_none()) {
            let rows = rows.get_or_insert_with(|| net.axes[0].bezier(span));
            *piece = Some(Piece::new(&net.mapped([rows, columns]), schemes)?);
        }
        Ok::<_, Error>(())
    })?;
    Ok(known.into_iter().flatten().collect())
}

/// For each span to be halved, its worst error over the target. For the others, 0.
fn excess<const D: usize>(
    pieces: &[Piece<D>],
    spans: &[Vec<Span>; 2],
    target: f64,
) -> [Vec<f64>; 2] {
    let mut excess = spans.each_ref().map(|spans| vec![0.0; spans.len()]);
    for (at, piece) in pieces.iter().enumerate().filter(|(_, piece)| piece.error > target) {
        let [u, v] = piece.error_along;
        let blamed = [u >= v || u > target, v > u || v > target];
        let indices = [at / spans[1].len(), at % spans[1].len()];
        for k in (0..2).filter(|&k| blamed[k]) {
            let worst: &mut f64 = &mut excess[k][indices[k]];
            *worst = worst.max(piece.error_along[k] / target).max(1.0);
        }
    }
    excess
}

/// The new spans, and the old index of each that is unchanged.
fn halve(
    spans: &[Span],
    excess: &[f64],
    continuity: usize,
) -> Option<(Vec<Span>, Vec<Option<usize>>)> {
    let (mut new, mut indices) = (Vec::new(), Vec::new());
    for (index, span) in spans.iter().enumerate() {
        if excess[index] > 0.0 {
            new.extend(span.halves(continuity)?);
            indices.extend([None; 2]);
        } else {
            new.push(*span);
            indices.push(Some(index));
        }
    }
    Some((new, indices))
}

/// One spline from the pieces.
fn join<const D: usize>(
    source: &SplineGrid<Lifted<D>>,
    schemes: &[Scheme; 2],
    spans: &[Vec<Span>; 2],
    pieces: &[Piece<D>],
) -> Result<SplineGrid<Weighted<D>>, Error> {
    let axes = [0, 1].map(|k| Axis::joining(schemes[k].degree, &spans[k], source.axes[k].closed));
    let [rows, columns] = [0, 1].map(|k| recipes(schemes[k].degree, &spans[k]));
    check_controls(rows.len() as f64 * columns.len() as f64)?;
    let mut controls = Vec::with_capacity(rows.len() * columns.len());
    for row in &rows {
        controls.extend(columns.iter().map(|column| {
            let piece = &pieces[row.span * spans[1].len() + column.span];
            let at = |i, j| piece.controls[i * (schemes[1].degree + 1) + j];
            let point = row.apply(|i| column.apply(|j| at(i, j)));
            Weighted { point: Point::from(point), weight: 1.0 }
        }));
    }
    Ok(SplineGrid { axes, controls })
}

/// A control of the spline, as Bézier control `to` of a span, continued away from control `from`.
struct Recipe {
    span: usize,
    from: usize,
    to: usize,
    beyond: f64,
}

impl Recipe {
    fn apply<const D: usize>(&self, at: impl Fn(usize) -> SVector<f64, D>) -> SVector<f64, D> {
        at(self.to) + (at(self.to) - at(self.from)) * self.beyond
    }
}

fn recipes(degree: usize, spans: &[Span]) -> Vec<Recipe> {
    let mut recipes = Vec::new();
    for (span, after) in spans.iter().enumerate() {
        if after.continuity == 2 {
            // Either side gives this control. The longer one gives it with less rounding.
            let ratio = (after.end - after.start) / (after.start - spans[span - 1].start);
            recipes.push(if ratio <= 1.0 {
                Recipe { span: span - 1, from: degree - 2, to: degree - 1, beyond: ratio }
            } else {
                Recipe { span, from: 2, to: 1, beyond: ratio.recip() }
            });
        }
        let own = |to| Recipe { span, from: to, to, beyond: 0.0 };
        recipes.extend(kept_controls(degree, spans, span).map(own));
    }
    recipes
}
