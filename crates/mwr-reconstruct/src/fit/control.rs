//! A control as the fit moves it.

use mwr_subdiv::Weight;
use nalgebra::{Matrix3, SMatrix, SVector};

use crate::{Error, Point, Vector};

/// A change of the point, then the [packed](pack) `S` of a change of the weight; or else a lifted
/// control: `MP`, then the packed `M`.
pub(super) type Nine = SVector<f64, 9>;

/// The largest norm of `S` in one step, within which the exponential is nearly linear.
const MAX_WEIGHT_STEP: f64 = 0.8;

/// A weight's eigenvalues stay within this factor of 1. Beyond it, the surface gains nothing but
/// creases that are not meant, and its NURBS need many knots.
const MAX_EIGENVALUE: f64 = 30.0;

#[derive(Clone, Copy)]
pub(crate) struct Control {
    pub(crate) point: Point,
    /// Symmetric and positive definite.
    matrix: Matrix3<f64>,
    /// The weight that the fit started from, and is held lightly to.
    start: Matrix3<f64>,
}

impl Control {
    pub(crate) fn new(point: Point, matrix: Matrix3<f64>) -> Self {
        Self { point, matrix, start: matrix }
    }

    pub(crate) fn weight(&self) -> Result<Weight<3>, Error> {
        let is_plain = self.matrix == Matrix3::identity();
        Ok(if is_plain { Weight::IDENTITY } else { Weight::general(self.matrix)? })
    }

    pub(super) fn lifted(&self) -> Nine {
        pack(self.matrix * self.point.coords, &self.matrix)
    }

    /// The derivative of the lifted control by a change, and the change that leads back to the
    /// start.
    pub(super) fn linearized(&self) -> (SMatrix<f64, 9, 9>, Nine) {
        let root = spectral(self.matrix, &f64::sqrt);
        let mut derivative = SMatrix::<f64, 9, 9>::zeros();
        for k in 0..9 {
            let (shift, s) = unpack(&Nine::ith(k, 1.0));
            let change = root * s * root;
            derivative
                .set_column(k, &pack(self.matrix * shift + change * self.point.coords, &change));
        }
        let inverse_root = spectral(self.matrix, &|x| x.sqrt().recip());
        (
            derivative,
            pack(Vector::zeros(), &spectral(inverse_root * self.start * inverse_root, &f64::ln)),
        )
    }

    /// Moves the point by at most `reach`, and makes the weight `M^½ exp(S) M^½`, which is still
    /// positive definite.
    pub(super) fn apply(&mut self, change: &Nine, reach: f64) {
        let (shift, s) = unpack(change);
        let fraction = (reach / shift.norm()).min(MAX_WEIGHT_STEP / s.norm()).min(1.0);
        self.point += shift * fraction;
        if s != Matrix3::zeros() {
            let root = spectral(self.matrix, &f64::sqrt);
            let matrix = root * spectral(s * fraction, &f64::exp) * root;
            self.matrix = spectral(matrix, &|x| x.clamp(MAX_EIGENVALUE.recip(), MAX_EIGENVALUE));
        }
    }
}

/// A function of a symmetric matrix, through its eigenvalues. The result is exactly symmetric.
fn spectral(matrix: Matrix3<f64>, function: &dyn Fn(f64) -> f64) -> Matrix3<f64> {
    let mut eigen = matrix.symmetric_eigen();
    eigen.eigenvalues = eigen.eigenvalues.map(function);
    let result = eigen.recompose();
    (result + result.transpose()) * 0.5
}

/// A vector, then a symmetric matrix's diagonal, then its entries xy, xz and yz.
#[inline]
pub(super) fn pack(v: Vector, m: &Matrix3<f64>) -> Nine {
    Nine::from([v.x, v.y, v.z, m.m11, m.m22, m.m33, m.m12, m.m13, m.m23])
}

#[inline]
pub(super) fn unpack(packed: &Nine) -> (Vector, Matrix3<f64>) {
    let [x, y, z, xx, yy, zz, xy, xz, yz] = packed.data.0[0];
    (Vector::new(x, y, z), Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz))
}
