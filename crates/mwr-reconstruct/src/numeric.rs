//! Conjugate gradients, disjoint sets, a repeatable random sequence and a triangle's normal.

use crate::{Point, Vector};

/// A linear map, which writes the image of its first argument to its second.
pub(crate) type Operator<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]);

/// Improves `x` towards the solution of a positive definite system, until the residual has fallen
/// to `reduction` of its first size or `iterations` are spent.
pub(crate) fn conjugate_gradients(
    [matrix, preconditioner]: [Operator<'_>; 2],
    right: &[f64],
    x: &mut [f64],
    iterations: usize,
    reduction: f64,
) {
    let (mut image, mut direction) = (vec![0.0; x.len()], vec![0.0; x.len()]);
    matrix(x, &mut image);
    let mut residual = Vec::from_iter(right.iter().zip(&image).map(|(b, ax)| b - ax));
    preconditioner(&residual, &mut direction);
    let mut size = dot(&residual, &direction);
    let enough = size * reduction * reduction;
    for _ in 0..iterations {
        matrix(&direction, &mut image);
        let step = size / dot(&direction, &image);
        if size <= enough || !(step > 0.0 && step.is_finite()) {
            return;
        }
        x.iter_mut().zip(&direction).for_each(|(x, d)| *x += step * d);
        residual.iter_mut().zip(&image).for_each(|(r, ad)| *r -= step * ad);
        preconditioner(&residual, &mut image);
        let next = dot(&residual, &image);
        let kept = next / size;
        direction.iter_mut().zip(&image).for_each(|(d, z)| *d = z + kept * *d);
        size = next;
    }
}

/// In four independent sums, which vectorise.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let add = |sums: [f64; 4], (a, b): (&[f64; 4], &[f64; 4])| {
        std::array::from_fn(|k| sums[k] + a[k] * b[k])
    };
    let sums = a.iter().zip(b).fold([0.0; 4], add);
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// For each of `count` items, the lowest one that a chain of `pairs` joins it to.
pub(crate) fn connected(count: usize, pairs: impl Iterator<Item = [u32; 2]>) -> Vec<u32> {
    let mut parents = Vec::from_iter(0..count as u32);
    for pair in pairs {
        let [a, b] = pair.map(|mut item| {
            while parents[item as usize] != item {
                parents[item as usize] = parents[parents[item as usize] as usize];
                item = parents[item as usize];
            }
            item
        });
        parents[a.max(b) as usize] = a.min(b);
    }
    (0..count).for_each(|item| parents[item] = parents[parents[item] as usize]);
    parents
}

/// Knuth's linear congruential generator for MMIX.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    /// From 0 up to 1.
    pub(crate) fn fraction(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        (self.fraction() * count as f64) as usize
    }
}

/// A triangle's normal times its area.
#[inline]
pub(crate) fn area_vector([a, b, c]: [Point; 3]) -> Vector {
    (b - a).cross(&(c - a)) * 0.5
}

/// The unit vector, or zero for one with no length.
#[inline]
pub(crate) fn unit(vector: Vector) -> Vector {
    vector.try_normalize(0.0).unwrap_or_default()
}
