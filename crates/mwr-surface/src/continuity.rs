//! How smoothly one surface continues another.

use mwr_spline_core::{between, continuity};
use nalgebra::Vector3;

use crate::error::check_tolerance;
use crate::{Continuity, Error, Side, Surface};

impl Surface<3> {
    /// The smoothness of the joint between a whole side of this surface and one of `other`.
    ///
    /// The sides may run either way. Geometric continuity does not depend on how they are
    /// parameterised or oriented, and parametric continuity compares derivatives across the joint
    /// at equal fractions of them. Each difference is sampled, taken as the distance it would grow
    /// to over the narrower of the spans that meet, and compared with `tolerance`.
    ///
    /// For the geometric continuity of a [`Triangle`](crate::Triangle), use its `to_surface`.
    pub fn continuity(
        &self,
        side: Side,
        other: &Self,
        other_side: Side,
        tolerance: f64,
    ) -> Result<Continuity, Error> {
        check_tolerance(tolerance, self.net.resolution())?;
        let edges = [Edge { surface: self, side }, Edge { surface: other, side: other_side }];
        let (mut geometric, mut parametric) = ([0.0; 3], [[0.0; 4]; 2]);
        for [a, b] in [edges, [edges[1], edges[0]]] {
            let (own, theirs) = (a.surface.boundary(a.side)?, b.surface.boundary(b.side)?);
            let ([start, end], steps) = (own.domain(), 2 * own.degree() + 4);
            for span in own.knots().breaks().windows(2) {
                // Strictly inside the span: at its ends there may be a crease or a pole.
                for t in (0..steps).map(|i| between([span[0], span[1]], 2 * i + 1, 2 * steps)) {
                    let nearest = theirs.closest_point(&own.point(t)?)?;
                    let [turn, bend] = a.geometric(t, &b, nearest.parameter)?;
                    raise(&mut geometric, [nearest.distance, turn, bend]);
                    let ([low, high], fraction) = (theirs.domain(), (t - start) / (end - start));
                    for (worst, fraction) in parametric.iter_mut().zip([fraction, 1.0 - fraction]) {
                        raise(
                            worst,
                            a.parametric(t, &b, (low + (high - low) * fraction).min(high))?,
                        );
                    }
                }
            }
        }
        let [forwards, backwards] = parametric.map(|worst| continuity(geometric, worst, tolerance));
        Ok(if forwards.parametric >= backwards.parametric { forwards } else { backwards })
    }
}

#[derive(Clone, Copy)]
struct Edge<'a> {
    surface: &'a Surface<3>,
    side: Side,
}

impl Edge<'_> {
    /// The position at `t`, three derivatives into the surface, and the width of the span there.
    fn across(&self, t: f64) -> Result<([Vector3<f64>; 4], f64), Error> {
        let ([u, v], fixed) = (self.side.at(self.surface.domain(), t), self.side.fixed() as usize);
        let (at, step) = (self.surface.derivatives(u, v, 3)?, self.surface.inwards(u, v)?[fixed]);
        let derivative =
            |k: usize| at.at(k * (1 - fixed), k * fixed) * step.signum().powi(k as i32);
        Ok((std::array::from_fn(derivative), 2.0 * step.abs()))
    }

    /// How much the positions and the derivatives across the joint differ.
    fn parametric(&self, t: f64, other: &Self, s: f64) -> Result<[f64; 4], Error> {
        let ((ours, a), (theirs, b)) = (self.across(t)?, other.across(s)?);
        let power = |x: f64, k: usize| x.powi(k as i32);
        Ok(std::array::from_fn(|k| {
            (ours[k] - theirs[k] * power(-1.0, k)).norm() * power(a.min(b), k)
        }))
    }

    /// How much the tangent planes and the curvatures differ.
    fn geometric(&self, t: f64, other: &Self, s: f64) -> Result<[f64; 2], Error> {
        let (here, there) = (self.frame(t)?, other.frame(s)?);
        let (Some(a), Some(b)) = (&here, &there) else { return Ok([f64::INFINITY; 2]) };
        let reach = a.reach.min(b.reach);
        // Surfaces that fold back on each other share a tangent plane, but not smoothly.
        let turn = (a.inwards + b.inwards).norm();
        let bend = a.curvature.zip(b.curvature).map_or(f64::INFINITY, |(ours, theirs)| {
            let tangents = [a.inwards, a.along, (a.inwards + a.along).normalize()];
            let gap = |x: &Vector3<f64>| {
                (ours.normal * ours.along(x) - theirs.normal * theirs.along(x)).norm()
            };
            tangents.iter().map(gap).fold(0.0, f64::max)
        });
        Ok([turn * reach, bend * reach * reach])
    }

    /// The directions at `t`, unless the surface has none there.
    fn frame(&self, t: f64) -> Result<Option<Frame>, Error> {
        let ([u, v], fixed) = (self.side.at(self.surface.domain(), t), self.side.fixed() as usize);
        let (at, mut inside) = (self.surface.derivatives(u, v, 1)?, [u, v]);
        let step = self.surface.inwards(u, v)?[fixed];
        inside[fixed] += step;
        let reach = 2.0 * (self.surface.point(inside[0], inside[1])? - at.point()).norm();
        let directions =
            self.surface.normal(u, v).ok().zip(at.at(fixed, 1 - fixed).try_normalize(0.0));
        Ok(directions.map(|(normal, along)| {
            let inwards = [along.cross(&normal), normal.cross(&along)][fixed] * step.signum();
            Frame { along, inwards, reach, curvature: self.surface.curvature(u, v).ok() }
        }))
    }
}

/// Perpendicular unit tangents at a side, and about the length of the span across it.
struct Frame {
    along: Vector3<f64>,
    inwards: Vector3<f64>,
    reach: f64,
    curvature: Option<crate::Curvature>,
}

fn raise<const N: usize>(worst: &mut [f64; N], new: [f64; N]) {
    worst.iter_mut().zip(new).for_each(|(worst, new)| *worst = worst.max(new));
}
