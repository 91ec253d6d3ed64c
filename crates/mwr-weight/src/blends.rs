//! The inner loop of evaluation: many blends of the same few lifted controls.
//!
//! [`Lifted::project`] is the plain version.

use std::array::from_fn;

use nalgebra::Point;

use crate::Lifted;
use crate::symmetric::{cramer, eliminate, mul_add, reciprocal};

/// What is known of every weight in a blend. The more is known, the fewer numbers are blended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Structure {
    /// Each is `ωI`, with ω positive.
    Scalar,
    /// Each is symmetric and positive definite.
    Symmetric,
    /// Nothing is known.
    General,
}

/// For each list of non-negative `factors`, blends the controls and projects the blend into `points`.
///
/// The controls are lifted about `origin`. The loop has no branches and is always inlined, so for a
/// fixed number of controls it vectorises with whichever instructions its caller was compiled for.
/// `FUSED` says that those include fused multiply-add.
///
/// Returns whether every point is finite. One that is not had a singular blend, or one too large or
/// small for this kernel: give it to [`Lifted::project`].
#[inline(always)]
#[must_use]
pub fn project_blends<const FUSED: bool, const D: usize>(
    structure: Structure,
    lifted: &[Lifted<D>],
    origin: Point<f64, D>,
    factors: impl Iterator<Item = impl IntoIterator<Item = f64>>,
    points: &mut [Point<f64, D>],
) -> bool {
    let (pairs, mut faults) = (factors.zip(points), 0);
    match structure {
        Structure::Scalar if D > 0 => {
            for (factors, point) in pairs {
                let (omega, moment) = blend::<FUSED, D, 1>(lifted, factors, [0]);
                let scale = reciprocal(omega[0]);
                faults |= store(from_fn(|k| moment[k] * scale), &origin, point);
            }
        }
        Structure::Symmetric if D == 2 => {
            for (factors, point) in pairs {
                let ([xx, xy, yy], h) = blend::<FUSED, D, 3>(lifted, factors, [0, 1, 3]);
                let q = cramer::<FUSED>([xx, xy, yy, h[0], h[1]]);
                faults |= store(from_fn(|k| q[k]), &origin, point);
            }
        }
        Structure::Symmetric if D == 3 => {
            for (factors, point) in pairs {
                let ([xx, xy, xz, yy, yz, zz], h) =
                    blend::<FUSED, D, 6>(lifted, factors, [0, 1, 2, 4, 5, 8]);
                let q = eliminate::<FUSED, true>([xx, xy, xz, yy, yz, zz, h[0], h[1], h[2]]);
                faults |= store(from_fn(|k| q[k]), &origin, point);
            }
        }
        _ => {
            for (factors, point) in pairs {
                let sum: Lifted<D> = lifted.iter().zip(factors).map(|(&c, f)| c * f).sum();
                let offset = sum.solve(&sum.moment).map_or([f64::NAN; D], Into::into);
                faults |= store(offset, &origin, point);
            }
        }
    }
    faults << 1 == 0
}

/// The blend of some `entries` of the matrices, and of the moments.
#[inline(always)]
fn blend<const FUSED: bool, const D: usize, const K: usize>(
    lifted: &[Lifted<D>],
    factors: impl IntoIterator<Item = f64>,
    entries: [usize; K],
) -> ([f64; K], [f64; D]) {
    // Adding to −0 changes nothing, so the compiler drops the first addition.
    let (mut sums, mut terms) = (([-0.0; K], [-0.0; D]), lifted.iter().zip(factors));
    // A cubic's terms are spelled out. With one codegen unit, a loop over them is unrolled too late
    // for the loop over the points to vectorise.
    add::<FUSED, D, K>(&mut sums, entries, terms.next());
    add::<FUSED, D, K>(&mut sums, entries, terms.next());
    add::<FUSED, D, K>(&mut sums, entries, terms.next());
    add::<FUSED, D, K>(&mut sums, entries, terms.next());
    for term in terms {
        add::<FUSED, D, K>(&mut sums, entries, Some(term));
    }
    sums
}

#[inline(always)]
fn add<const FUSED: bool, const D: usize, const K: usize>(
    (matrix, moment): &mut ([f64; K], [f64; D]),
    entries: [usize; K],
    term: Option<(&Lifted<D>, f64)>,
) {
    let Some((control, factor)) = term else { return };
    for (sum, entry) in matrix.iter_mut().zip(entries) {
        *sum = mul_add::<FUSED>(control.matrix.as_slice()[entry], factor, *sum);
    }
    for (sum, &number) in moment.iter_mut().zip(control.moment.as_slice()) {
        *sum = mul_add::<FUSED>(number, factor, *sum);
    }
}

/// Writes a point. Returns the bits of ±0 if it is finite and else of NaN, which vectorise better
/// than a `bool`.
#[inline(always)]
fn store<const D: usize>(
    offset: [f64; D],
    origin: &Point<f64, D>,
    point: &mut Point<f64, D>,
) -> u64 {
    let coordinates: [f64; D] = from_fn(|k| origin[k] + offset[k]);
    *point = coordinates.into();
    (coordinates.iter().sum::<f64>() * 0.0).to_bits()
}
