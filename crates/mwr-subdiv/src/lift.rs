//! Lifting a cage's controls into as few numbers as their weights allow, and projecting them back.

use std::array::from_fn;

use mwr_weight::{Lifted, Weight, project_symmetric_3d};
use nalgebra::{Matrix3, Point3, Vector3};

use crate::error::check_count;
use crate::net::Net;
use crate::value::Value;
use crate::work::{fill_in_pieces, zeroed};
use crate::{Error, poles};

/// Equal weights cancel, which leaves the point.
pub(crate) const PLAIN: usize = 3;
/// The upper triangle of a positive definite `M`, then `MP`.
pub(crate) const SYMMETRIC: usize = 9;
/// The columns of any `M`, then `MP`.
pub(crate) const GENERAL: usize = 12;

/// Calls a function that is generic over the width of a value, for a width known at run time.
macro_rules! with_width {
    ($width:expr, $function:ident $(::<$type:ty>)? ($($argument:expr),* $(,)?)) => {
        match $width {
            $crate::lift::PLAIN => $function::<{ $crate::lift::PLAIN } $(, $type)?>($($argument),*),
            $crate::lift::SYMMETRIC => $function::<{ $crate::lift::SYMMETRIC } $(, $type)?>($($argument),*),
            _ => $function::<{ $crate::lift::GENERAL } $(, $type)?>($($argument),*),
        }
    };
}
pub(crate) use with_width;

/// How one set of controls is lifted and projected.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The fewest numbers that hold one of these controls. Any greater width works too.
    pub(crate) width: usize,
    /// The middle of the points, so that their distance from zero costs no accuracy.
    pub(crate) origin: Point3<f64>,
    /// The sign that all determinants share, or zero. A blend of the other sign has passed a pole.
    sign: f64,
}

impl Frame {
    /// The frame of one point and one weight for each vertex, unless the weights have a pole.
    pub(crate) fn new(
        net: &Net,
        points: &[Point3<f64>],
        weights: &[Weight<3>],
    ) -> Result<Self, Error> {
        let topology = &net.topology;
        check_count("points", topology.vertex_count(), points.len())?;
        check_count("weights", topology.vertex_count(), weights.len())?;
        let far = Point3::from([f64::MAX; 3]);
        let bounds = |[low, high]: [Point3<f64>; 2], p: &Point3<f64>| [low.inf(p), high.sup(p)];
        let [low, high] = net.used(points).fold([far, -far], bounds);
        let origin = low * 0.5 + high.coords * 0.5;

        let is_definite = |weight: &Weight<3>| {
            let lifted = Lifted { matrix: weight.matrix(), moment: Vector3::zeros() };
            weight.is_symmetric() && project_symmetric_3d(pack(&lifted).0).is_some()
        };
        if weights.iter().all(|weight| *weight == weights[0]) {
            return Ok(Self { width: PLAIN, origin, sign: 0.0 });
        }
        if weights.iter().all(is_definite) {
            return Ok(Self { width: SYMMETRIC, origin, sign: 1.0 });
        }
        let signs = Vec::from_iter(weights.iter().map(|weight| orientation(&weight.matrix())));
        let is_mixed =
            |face: &[u32]| face.iter().any(|&v| signs[v as usize] != signs[face[0] as usize]);
        if let Some(face) = topology.polygons().iter().position(is_mixed) {
            return Err(Error::Singular { face });
        }
        poles::check(net, weights)?;
        let sign = if signs.iter().all(|&sign| sign == signs[0]) { signs[0] } else { 0.0 };
        Ok(Self { width: GENERAL, origin, sign })
    }

    /// The frame of the same weights about another origin.
    pub(crate) fn about(self, origin: Point3<f64>) -> Self {
        Self { origin, ..self }
    }

    pub(crate) fn lift<const N: usize>(
        &self,
        points: &[Point3<f64>],
        weights: &[Weight<3>],
    ) -> Result<Vec<Value<N>>, Error> {
        let mut values = zeroed(points.len())?;
        self.lift_into(points, weights, &mut values);
        Ok(values)
    }

    pub(crate) fn lift_into<const N: usize>(
        &self,
        points: &[Point3<f64>],
        weights: &[Weight<3>],
        values: &mut [Value<N>],
    ) {
        fill_in_pieces(values, 1, |range, values, (): &mut ()| {
            for (vertex, value) in range.zip(values) {
                let matrix =
                    if N == PLAIN { Matrix3::identity() } else { weights[vertex].matrix() };
                *value = pack(&Lifted { matrix, moment: matrix * (points[vertex] - self.origin) });
            }
        });
    }

    /// The point of a value, or `None` if its weight is singular.
    #[inline(always)]
    pub(crate) fn project<const N: usize>(&self, value: &Value<N>) -> Option<Point3<f64>> {
        let [x, y, z] = match N {
            PLAIN => Value::from_slice(&value.0).0,
            SYMMETRIC => project_symmetric_3d(Value::from_slice(&value.0).0)?,
            _ => {
                let lifted = unpack(value);
                let passed_pole = orientation(&lifted.matrix) == -self.sign;
                return lifted.project(&self.origin).ok().filter(|_| !passed_pole);
            }
        };
        let [ox, oy, oz] = self.origin.coords.data.0[0];
        Some(Point3::from([ox + x, oy + y, oz + z]))
    }

    /// The derivative of the projected `point` of `value`, given the `derivative` of the value:
    /// `Q′ = M⁻¹(H′ − M′Q)`.
    pub(crate) fn project_derivative<const N: usize>(
        &self,
        value: &Value<N>,
        point: &Point3<f64>,
        derivative: &Value<N>,
    ) -> Option<Vector3<f64>> {
        let Lifted { matrix, moment } = unpack(derivative);
        if N == PLAIN {
            return Some(moment);
        }
        unpack(value).solve(&(moment - matrix * (point - self.origin))).ok()
    }
}

/// The lifted control in a value. A plain one has the identity as its weight.
pub(crate) fn unpack<const N: usize>(Value(v): &Value<N>) -> Lifted<3> {
    let (matrix, moment) = v.split_at(N - 3);
    let matrix = match *matrix {
        [] => Matrix3::identity(),
        [xx, xy, xz, yy, yz, zz] => Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz),
        _ => Matrix3::from_column_slice(matrix),
    };
    Lifted { matrix, moment: Vector3::from_column_slice(moment) }
}

#[inline]
fn pack<const N: usize>(Lifted { matrix: m, moment: h }: &Lifted<3>) -> Value<N> {
    match N {
        PLAIN => Value::from_slice(h.as_slice()),
        SYMMETRIC => Value::from_slice(&[m.m11, m.m12, m.m13, m.m22, m.m23, m.m33, h.x, h.y, h.z]),
        _ => Value(from_fn(|i| if i < 9 { m[i] } else { h[i - 9] })),
    }
}

fn orientation(matrix: &Matrix3<f64>) -> f64 {
    (matrix / matrix.amax()).determinant().signum()
}
