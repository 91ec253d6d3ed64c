//! Many points of a curve at once.

use mwr_spline_core::{CHUNK, WIDTH, mend};
use mwr_threads::{Kernel, Threads, Vector, Vectors};
use mwr_weight::Lifted;
use nalgebra::Point;
use smallvec::{SmallVec, smallvec};

use crate::error::{check_count, check_points};
use crate::span::Span;
use crate::{Curve, Error, Polyline};

impl<const D: usize> Curve<D> {
    /// Writes the point of each parameter into `points`, which must be as long.
    ///
    /// Any order will do, but neighbours in the same span are evaluated together with the
    /// processor's vector instructions, so sorted parameters are much the fastest. The points agree
    /// with [`point`](Self::point) to rounding. An error is that of the first parameter to fail.
    pub fn points_into(
        &self,
        parameters: &[f64],
        points: &mut [Point<f64, D>],
    ) -> Result<(), Error> {
        check_count("points", parameters.len(), points.len())?;
        Threads::ALL.try_for_each_chunk(points, CHUNK, |start, points| {
            runs(self, &parameters[start..][..points.len()], points)
        })
    }

    /// The points at `count` evenly spaced parameters, both ends included.
    ///
    /// A weight that turns singular is an error, even between the samples.
    pub fn sample(&self, count: usize) -> Result<Polyline<D>, Error> {
        check_points(count)?;
        self.check_blends()?;
        self.polyline(self.knots().parameters(count).collect())
    }

    pub(crate) fn polyline(&self, parameters: Vec<f64>) -> Result<Polyline<D>, Error> {
        let mut points = vec![Point::origin(); parameters.len()];
        self.points_into(&parameters, &mut points)?;
        if let (true, [first, .., last]) = (self.is_closed(), points.as_mut_slice()) {
            *last = *first;
        }
        Ok(Polyline { parameters, points })
    }
}

/// Evaluates each run of parameters inside one span with the kernel, and the rest one by one.
fn runs<const D: usize>(
    curve: &Curve<D>,
    mut parameters: &[f64],
    mut points: &mut [Point<f64, D>],
) -> Result<(), Error> {
    let knots = curve.knots();
    while let [first, ..] = *parameters {
        let index = knots.span(first)?;
        let length = count_inside(parameters, knots.values()[index], knots.values()[index + 1]);
        let (run, out);
        (run, parameters) = parameters.split_at(length.max(1));
        (out, points) = points.split_at_mut(length.max(1));
        if length < 3 {
            run.iter().zip(out).try_for_each(|(&t, slot)| curve.point(t).map(|p| *slot = p))?;
        } else if !Vectors::widest().run(Run { curve, index, parameters: run }, out) {
            mend(run, out, |t| curve.point(t))?;
        }
    }
    Ok(())
}

/// How many parameters, from the first on, are strictly between `low` and `high`, if they are
/// sorted. This looks at few of them; the kernel refuses any stray.
fn count_inside(parameters: &[f64], low: f64, high: f64) -> usize {
    let inside = |&t: &f64| low < t && t < high;
    let mut end = 1;
    while parameters.get(end - 1).is_some_and(inside) {
        end *= 2;
    }
    end / 2 + parameters[end / 2..(end - 1).min(parameters.len())].partition_point(inside)
}

/// Some parameters in the span from knot `index`. It returns whether all went well.
struct Run<'a, const D: usize> {
    curve: &'a Curve<D>,
    index: usize,
    parameters: &'a [f64],
}

impl<const D: usize> Kernel for Run<'_, D> {
    type Item = Point<f64, D>;
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector, const FUSED: bool>(self, points: &mut [Point<f64, D>]) -> bool {
        let Self { curve, index, parameters } = self;
        let (knots, net) = (curve.knots(), &curve.net);
        if knots.degree() < WIDTH {
            let new = || Span::new(knots, net, index, [Lifted::default(); WIDTH]);
            let span = curve.table.get(knots, index).map_or_else(new, Clone::clone);
            span.points::<FUSED>(net, parameters, points)
        } else {
            let room: SmallVec<[_; 8]> = smallvec![Lifted::default(); knots.degree() + 1];
            Span::new(knots, net, index, room).points::<FUSED>(net, parameters, points)
        }
    }
}
