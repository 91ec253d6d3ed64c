//! How smoothly one curve continues another.

use mwr_spline_core::{Continuity, continuity};

use crate::{Curve, Error};

impl<const D: usize> Curve<D> {
    /// The smoothness of the joint from the end of this curve to the start of `next`.
    ///
    /// Each difference is taken as the distance it would grow to over the shorter of the two spans
    /// that meet, and compared with `tolerance`. For a knot of one curve, [`split`](Self::split) it.
    pub fn continuity(&self, next: &Self, tolerance: f64) -> Result<Continuity, Error> {
        self.check_tolerance(tolerance)?;
        let (s, t) = (self.domain()[1], next.domain()[0]);
        let [(step, reach), (other_step, other_reach)] = [self.extent(s)?, next.extent(t)?];
        let (step, reach) = (step.min(other_step), reach.min(other_reach));
        let (ours, theirs) = (self.derivatives(s, 3)?, next.derivatives(t, 3)?);
        let gap = (ours.point() - theirs.point()).norm();
        let derivative = |k: usize| {
            (ours.vectors()[k - 1] - theirs.vectors()[k - 1]).norm() * step.powi(k as i32)
        };
        let difference = |a, b| match (a, b) {
            (Ok::<nalgebra::SVector<f64, D>, Error>(a), Ok::<_, Error>(b)) => a.metric_distance(&b),
            _ => f64::INFINITY,
        };
        let turn = difference(self.tangent(s), next.tangent(t)) * reach;
        let bend = difference(self.curvature_vector(s), next.curvature_vector(t)) * reach * reach;
        Ok(continuity(
            [gap, turn, bend],
            [gap, derivative(1), derivative(2), derivative(3)],
            tolerance,
        ))
    }

    /// The width of the span at `t`, and about its length.
    fn extent(&self, t: f64) -> Result<(f64, f64), Error> {
        let (span, knots) = (self.knots().span(t)?, self.knots().values());
        let points = self.probe::<5>([knots[span], knots[span + 1]])?;
        Ok((knots[span + 1] - knots[span], points.windows(2).map(|p| (p[1] - p[0]).norm()).sum()))
    }
}
