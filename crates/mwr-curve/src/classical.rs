//! The classical curves in this crate's form: circles and arcs, Hermite and Catmull-Rom splines.

use std::f64::consts::{FRAC_PI_2, TAU};

use mwr_spline_core::ControlNet;
use nalgebra::{Point, Point2, SVector, Vector2};

use crate::error::check_count;
use crate::{BasisError, Control, CubicBasis, Curve, Error, Knots, Weight};

impl<const D: usize> Curve<D> {
    /// The exact arc `center + axes[0] cos θ + axes[1] sin θ` from `θ = start` to `end`, on `[0, 1]`.
    ///
    /// It is circular if the axes are perpendicular and equally long, and elliptic otherwise. The
    /// angles are in radians, either may be the greater, and they are at most a turn apart.
    pub fn arc(
        center: Point<f64, D>,
        axes: [SVector<f64, D>; 2],
        start: f64,
        end: f64,
    ) -> Result<Self, Error> {
        let sweep = end - start;
        if sweep == 0.0 || !(0.0..=TAU * (1.0 + 1e-12)).contains(&sweep.abs()) {
            let range = "non-zero and at most 2π in size";
            return Err(Error::Argument { what: "angle of an arc", range, value: sweep });
        }
        let spans = (sweep.abs() / FRAC_PI_2 - 1e-9).ceil().max(1.0) as usize;
        let half = sweep / (2 * spans) as f64;
        let control = |i: usize| {
            // Odd controls are where the tangents at the ends of a span meet.
            let omega = if i % 2 == 1 { half.cos() } else { 1.0 };
            let (sin, cos) = (start + half * i as f64).sin_cos();
            Control::new(center + (axes[0] * cos + axes[1] * sin) / omega, Weight::scalar(omega)?)
        };
        let controls = (0..=2 * spans).map(control).collect::<Result<_, _>>()?;
        Self::new(doubled(2, spans, spans as f64, false)?, controls)
    }

    /// The exact closed ellipse `center + axes[0] cos θ + axes[1] sin θ`, on `[0, 1]`.
    pub fn ellipse(center: Point<f64, D>, [x, y]: [SVector<f64, D>; 2]) -> Result<Self, Error> {
        let weights = [Weight::IDENTITY, Weight::scalar(0.5f64.sqrt())?];
        let offsets = [x, x + y, y, y - x, -x, -x - y, -y, x - y]
            .into_iter()
            .zip(weights.into_iter().cycle());
        let controls = offsets.map(|(offset, weight)| Control::new(center + offset, weight));
        Self::new(doubled(2, 4, 4.0, true)?, controls.collect::<Result<_, _>>()?)
    }

    /// The polynomial cubic on `[0, 1]` that has these four values in a classical basis.
    pub fn cubic(basis: CubicBasis, values: [SVector<f64, D>; 4]) -> Result<Self, Error> {
        let controls = basis.to_bezier(values).into_iter().map(|v| Control::plain(v.into()));
        Self::bezier(controls.collect::<Result<_, _>>()?)
    }

    /// The C¹ cubic spline that has `points[i]` and `derivatives[i]` at the parameter `i`.
    pub fn hermite(
        points: &[Point<f64, D>],
        derivatives: &[SVector<f64, D>],
    ) -> Result<Self, Error> {
        check_count("derivatives", points.len(), derivatives.len())?;
        let last = last_index(points.len())?;
        let mut controls = Vec::new();
        for (i, (point, derivative)) in points.iter().zip(derivatives).enumerate() {
            for step in [if i == 0 { 0.0 } else { -1.0 }, if i == last { 0.0 } else { 1.0 }] {
                controls.push(
                    Control::plain(point + derivative * step / 3.0)
                        .map_err(Error::in_control(i))?,
                );
            }
        }
        Self::new(doubled(3, last, 1.0, false)?, controls)
    }

    /// The matrix weighted Catmull-Rom spline, which is C¹ and meets control `i` at the parameter `i`.
    ///
    /// An open one leaves its ends along the end legs. The rule has negative factors, so weights
    /// that differ widely can blend to a singular one, which is an error that says where.
    pub fn catmull_rom(controls: Vec<Control<D>>, closed: bool) -> Result<Self, Error> {
        let (count, last) = (controls.len(), last_index(controls.len())?);
        let net = ControlNet::new(controls);
        // The Bézier controls on either side of each given one, as in `hermite`.
        let handle = |k: usize| {
            let (i, sign) = (k / 2, if k % 2 == 1 { 1.0 } else { -1.0 });
            let (before, after, factor) = match i {
                _ if closed => ((i + last) % count, (i + 1) % count, sign / 6.0),
                _ if k == 0 || k == 2 * last + 1 => (i, i, 0.0),
                0 => (0, 1, 1.0 / 3.0),
                _ if i == last => (i - 1, i, -1.0 / 3.0),
                _ => (i - 1, i + 1, sign / 6.0),
            };
            net.control([(i, 1.0), (after, factor), (before, -factor)].into_iter())
                .map_err(Error::in_control(i))
        };
        let knots = doubled(3, last + usize::from(closed), 1.0, closed)?;
        let curve = Self::new(knots, (0..2 * count).map(handle).collect::<Result<_, _>>()?)?;
        curve.check_blends()?;
        Ok(curve)
    }
}

impl Curve<2> {
    /// The exact closed circle, anticlockwise on `[0, 1]` from its rightmost point.
    pub fn circle(center: Point2<f64>, radius: f64) -> Result<Self, Error> {
        if radius <= 0.0 || !radius.is_finite() {
            return Err(Error::Argument {
                what: "radius",
                range: "positive and finite",
                value: radius,
            });
        }
        Self::ellipse(center, [Vector2::x() * radius, Vector2::y() * radius])
    }
}

/// Even spans from 0, `density` of them to a unit, with each knot between them doubled.
fn doubled(degree: usize, spans: usize, density: f64, closed: bool) -> Result<Knots, BasisError> {
    let ends = if closed { [1, 2] } else { [degree + 1; 2] };
    let times = |i| {
        if i == 0 {
            ends[0]
        } else if i == spans {
            ends[1]
        } else {
            2
        }
    };
    let values =
        (0..=spans).flat_map(|i| std::iter::repeat_n(i as f64 / density, times(i))).collect();
    if closed { Knots::periodic(degree, values) } else { Knots::new(degree, values) }
}

fn last_index(found: usize) -> Result<usize, BasisError> {
    if found >= 2 {
        Ok(found - 1)
    } else {
        Err(BasisError::TooFewControls { degree: 3, least: 2, found })
    }
}
