//! The fast solve, for symmetric positive definite weights in the plane and in space.
//!
//! The kernels have no branches and are always inlined, so a loop over them vectorises with whichever
//! instructions its caller was compiled for. They factor `M = LDLᵀ`, whose error grows with μ, where
//! that of Cramer's rule in space grows with μ². [`solve`] is the plain version.

use nalgebra::{SMatrix, SVector};

use crate::Error;
use crate::solve::solve;

/// `M⁻¹v` for a symmetric `M`. A singular one is an error.
///
/// It is fastest for a positive definite `M` in the plane or in space, such as a convex blend of
/// weights made from normals or tangents.
#[inline]
pub fn solve_symmetric<const D: usize>(
    m: &SMatrix<f64, D, D>,
    v: &SVector<f64, D>,
) -> Result<SVector<f64, D>, Error> {
    let fast = match (m.as_slice(), v.as_slice()) {
        (&[xx, xy, _, yy], &[x, y]) => {
            project_symmetric_2d([xx, xy, yy, x, y]).map(|q| SVector::from_fn(|i, _| q[i]))
        }
        (&[xx, xy, xz, _, yy, yz, _, _, zz], &[x, y, z]) => {
            let solved = project_symmetric_3d([xx, xy, xz, yy, yz, zz, x, y, z]);
            solved.map(|q| SVector::from_fn(|i, _| q[i]))
        }
        _ => None,
    };
    fast.map_or_else(|| solve(*m, *v), Ok)
}

/// `M⁻¹` for a symmetric `M`, as by [`solve_symmetric`].
#[inline]
pub fn invert_symmetric<const D: usize>(
    m: &SMatrix<f64, D, D>,
) -> Result<SMatrix<f64, D, D>, Error> {
    let mut inverse = SMatrix::<f64, D, D>::identity();
    for column in &mut inverse.data.0 {
        *column = solve_symmetric(m, &(*column).into())?.into();
    }
    Ok(inverse)
}

/// `M⁻¹h` for `[mxx, mxy, myy, hx, hy]`, or `None` unless `M` is positive definite.
///
/// This is the branch-free kernel of vectorised loops; elsewhere use
/// [`Lifted::project`](crate::Lifted::project).
#[inline(always)]
pub fn project_symmetric_2d([xx, xy, yy, hx, hy]: [f64; 5]) -> Option<[f64; 2]> {
    let rx = 1.0 / xx;
    let l = xy * rx;
    let dy = yy - l * xy;
    let y = (hy - l * hx) / dy;
    let x = hx * rx - l * y;
    ((xx > 0.0) & (dy > 0.0) & x.is_finite()).then_some([x, y])
}

/// `M⁻¹h` for `[mxx, mxy, mxz, myy, myz, mzz, hx, hy, hz]`, or `None` unless `M` is positive
/// definite.
///
/// This is the branch-free kernel of vectorised loops; elsewhere use
/// [`Lifted::project`](crate::Lifted::project).
#[inline(always)]
pub fn project_symmetric_3d(system: [f64; 9]) -> Option<[f64; 3]> {
    let [x, y, z] = eliminate::<false, false>(system);
    ((system[0] > 0.0) & x.is_finite()).then_some([x, y, z])
}

/// As [`project_symmetric_3d`] with a shorter chain of steps, for an `M` known to be definite.
///
/// One of extreme scale gives NaN.
#[doc(hidden)]
#[inline(always)]
pub fn project_moderate_3d<const FUSED: bool>(system: [f64; 9]) -> [f64; 3] {
    eliminate::<FUSED, true>(system)
}

/// Eliminates `x`, which leaves a system of the same kind in `y` and `z`.
///
/// With `CRAMER` that goes to [`cramer`], which saves a division and takes a narrower range.
#[inline(always)]
pub(crate) fn eliminate<const FUSED: bool, const CRAMER: bool>(
    [xx, xy, xz, yy, yz, zz, hx, hy, hz]: [f64; 9],
) -> [f64; 3] {
    let (add, rx) = (mul_add::<FUSED>, 1.0 / xx);
    let (ly, lz) = (-xy * rx, -xz * rx);
    let rest =
        [add(ly, xy, yy), add(ly, xz, yz), add(lz, xz, zz), add(ly, hx, hy), add(lz, hx, hz)];
    let [y, z] = match CRAMER {
        true => cramer::<FUSED>(rest),
        false => project_symmetric_2d(rest).unwrap_or([f64::NAN; 2]),
    };
    [add(lz, z, add(ly, y, hx * rx)), y, z]
}

/// Cramer's rule, which for two unknowns is as accurate as elimination and divides only once.
#[inline(always)]
pub(crate) fn cramer<const FUSED: bool>([xx, xy, yy, x, y]: [f64; 5]) -> [f64; 2] {
    let scale = reciprocal(mul_add::<FUSED>(xx, yy, -(xy * xy)));
    [mul_add::<FUSED>(yy, x, -(xy * y)) * scale, mul_add::<FUSED>(xx, y, -(xy * x)) * scale]
}

/// `1 / x`, or NaN if `x` is so large or small that the products beside it may have lost digits.
#[inline(always)]
pub(crate) fn reciprocal(x: f64) -> f64 {
    (if (x > 1e-60) & (x < 1e250) { 1.0 } else { f64::NAN }) / x
}

#[inline(always)]
pub(crate) fn mul_add<const FUSED: bool>(a: f64, b: f64, c: f64) -> f64 {
    if FUSED { a.mul_add(b, c) } else { a * b + c }
}
