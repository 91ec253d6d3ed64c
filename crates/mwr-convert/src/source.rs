//! A matrix weighted curve or surface, and its exact conversion.

use mwr_basis::{Knots, MAX_DEGREE};
use mwr_curve::Curve;
use mwr_surface::Surface;
use mwr_weight::{Control, Lifted};
use nalgebra::Point;

use crate::error::check_degree;
use crate::limits::check_controls;
use crate::product::multiply_out;
use crate::spline_grid::{Blend, SplineGrid, Weighted};
use crate::{Error, MAX_DIMENSION, WeightError};

/// How often spans are halved in search of positive weights.
const MAX_SPLITS: usize = 20;

/// A control farther out than this many sizes has a weight that is zero but for rounding. Symmetric
/// positive definite weights stay within it, since μ is at most 1e12.
const FAR: f64 = 1e7;

/// A curve (one basis) or a surface (two).
pub(crate) struct Source<'a, const D: usize> {
    bases: Vec<&'a Knots>,
    controls: &'a [Control<D>],
    pub(crate) frame: Frame<D>,
}

/// Where controls are lifted about, and the factor that keeps their determinants within range.
pub(crate) struct Frame<const D: usize> {
    pub(crate) origin: Point<f64, D>,
    /// The longest side of the box around the controls.
    pub(crate) size: f64,
    factor: f64,
}

impl<'a, const D: usize> Source<'a, D> {
    pub(crate) fn curve(curve: &'a Curve<D>) -> Self {
        Self::new(vec![curve.knots()], curve.controls())
    }

    pub(crate) fn surface(surface: &'a Surface<D>) -> Self {
        Self::new(surface.knots().iter().collect(), surface.controls())
    }

    /// The same shape with positive scalar weights, after halving each span `subdivisions` times.
    pub(crate) fn exact(&self, subdivisions: u32) -> Result<SplineGrid<Weighted<D>>, Error> {
        match scalar_controls(self.controls) {
            Some(controls) => {
                clamp(subdivide(SplineGrid::new(&self.bases, |at| controls[at]), subdivisions, 1)?)
            }
            None => {
                check_dimension(D)?;
                self.bases.iter().try_for_each(|b| check_degree(D * b.degree(), MAX_DEGREE))?;
                self.positive(subdivide(self.lifted(), subdivisions, D)?)
            }
        }
    }

    pub(crate) fn lifted(&self) -> SplineGrid<Lifted<D>> {
        SplineGrid::new(&self.bases, |at| self.frame.lift(&self.controls[at]))
    }

    /// Whether no blend of the weights can be singular.
    pub(crate) fn is_definite(&self) -> bool {
        self.controls.iter().all(|control| control.weight().is_positive_definite())
    }

    fn new(bases: Vec<&'a Knots>, controls: &'a [Control<D>]) -> Self {
        Self { bases, controls, frame: Frame::new(controls) }
    }

    /// Converts, and halves the spans under each weight that is not positive until there is none.
    /// The weights converge to `det M`, so this ends unless that has a zero.
    fn positive(
        &self,
        mut lifted: SplineGrid<Lifted<D>>,
    ) -> Result<SplineGrid<Weighted<D>>, Error> {
        let budget = 16 * lifted.controls.len() + 4096;
        let mut splits = 0;
        loop {
            let mut net = multiply_out(&lifted)?;
            let (columns, faults) = (net.counts()[1], self.frame.faults(&net.controls));
            let place = |at: usize| {
                [net.axes[0].greville(at / columns), net.axes[1].greville(at % columns)]
            };
            let Some(&first) = faults.first() else {
                self.frame.restore(&mut net.controls)?;
                return Ok(net);
            };
            if splits == MAX_SPLITS || lifted.controls.len() > budget {
                let [u, v] = place(first);
                return Err(self
                    .frame
                    .excuse(self.controls)
                    .unwrap_or(Error::Singular { u, v: (self.bases.len() > 1).then_some(v) }));
            }
            for direction in 0..self.bases.len() {
                let spans = lifted.axes[direction].spans();
                let mut middles = Vec::new();
                for t in faults.iter().map(|&at| place(at)[direction]) {
                    let near =
                        &spans[spans.partition_point(|span| span.end < t).min(spans.len() - 1)..];
                    let near = near.iter().take_while(|span| span.start <= t);
                    middles.extend(near.filter_map(|span| Some(span.halves(0)?[0].end)));
                }
                middles.sort_by(f64::total_cmp);
                middles.dedup();
                lifted = lifted.with_knots(direction, &middles)?;
            }
            splits += 1;
        }
    }
}

impl<const D: usize> Frame<D> {
    pub(crate) fn new(controls: &[Control<D>]) -> Self {
        let points = || controls.iter().map(Control::point);
        let low = points().reduce(|a, b| a.inf(&b)).unwrap_or_else(Point::origin);
        let high = points().reduce(|a, b| a.sup(&b)).unwrap_or_else(Point::origin);
        let largest = controls.iter().map(|c| c.weight().matrix().amax()).fold(0.0, f64::max);
        Self {
            origin: low.coords.zip_map(&high.coords, f64::midpoint).into(),
            size: (high - low).amax(),
            // A power of two, so that nothing is rounded.
            factor: 0.5f64.powi(largest.log2().clamp(-1000.0, 1000.0) as i32),
        }
    }

    pub(crate) fn lift(&self, control: &Control<D>) -> Lifted<D> {
        let matrix = control.weight().matrix() * self.factor;
        Lifted { matrix, moment: matrix * (control.point() - self.origin) }
    }

    /// The converted controls whose weights are zero, or differ in sign from the first.
    pub(crate) fn faults(&self, controls: &[Weighted<D>]) -> Vec<usize> {
        let sign = controls[0].weight.signum();
        let near = |x: &f64| x.abs() <= FAR * self.size;
        let sound = |c: &Weighted<D>| c.weight * sign > 0.0 && c.point.iter().all(near);
        (0..controls.len()).filter(|&at| !sound(&controls[at])).collect()
    }

    /// The cause of faults, if it is the range of `f64` and not a singular blend.
    pub(crate) fn excuse(&self, controls: &[Control<D>]) -> Option<Error> {
        let tiny = |c: &Control<D>| self.lift(c).matrix.amax().powi(D as i32) < 1e-100;
        if self.size > 1e100 {
            Some(WeightError::NotFinite { what: "converted point" }.into())
        } else {
            controls.iter().any(tiny).then_some(Error::WeightRange)
        }
    }

    /// Moves converted controls back from the origin, and makes the smallest weight 1.
    pub(crate) fn restore(&self, controls: &mut [Weighted<D>]) -> Result<(), Error> {
        let least = controls.iter().map(|c| c.weight.abs()).fold(f64::INFINITY, f64::min);
        for control in controls {
            control.point += self.origin.coords;
            control.weight = control.weight.abs() / least;
            if control.weight > 1e100 || !least.is_normal() {
                return Err(Error::WeightRange);
            }
            Control::plain(control.point)?;
        }
        Ok(())
    }
}

/// The controls as those of an ordinary NURBS, if every weight is scalar.
pub(crate) fn scalar_controls<const D: usize>(controls: &[Control<D>]) -> Option<Vec<Weighted<D>>> {
    let scalar =
        |c: &Control<D>| Some(Weighted { point: c.point(), weight: c.weight().as_scalar()? });
    controls.iter().map(scalar).collect()
}

pub(crate) fn check_dimension(dimension: usize) -> Result<(), Error> {
    if (2..=MAX_DIMENSION).contains(&dimension) {
        Ok(())
    } else {
        Err(Error::Dimension { dimension })
    }
}

pub(crate) fn clamp<T: Blend>(net: SplineGrid<T>) -> Result<SplineGrid<T>, Error> {
    let [u, v] = net.axes.each_ref().map(|axis| axis.domain());
    net.segment(0, u)?.segment(1, v)
}

/// Halves each span `times` times, unless the result would be too large at `factor` times the degree.
fn subdivide<T: Blend>(
    mut net: SplineGrid<T>,
    times: u32,
    factor: usize,
) -> Result<SplineGrid<T>, Error> {
    if times == 0 {
        return Ok(net);
    }
    let parts = f64::from(times).exp2();
    let count = |k: usize| match net.axes[k].degree {
        0 => 1.0,
        degree => net.axes[k].spans().len() as f64 * parts * ((factor - 1) * degree + 1) as f64,
    };
    check_controls(count(0) * count(1))?;
    for direction in [0, 1] {
        let mut knots = Vec::new();
        for span in net.axes[direction].spans().iter().filter(|_| net.axes[direction].degree > 0) {
            let inner = (1..parts as usize).map(|k| k as f64 / parts * (span.end - span.start));
            knots.extend(inner.map(|t| span.start + t).filter(|&t| span.start < t && t < span.end));
        }
        knots.dedup();
        net = net.with_knots(direction, &knots)?;
    }
    Ok(net)
}
