//! The thing that every scheme blends.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub};

use bytemuck::{Pod, Zeroable};

/// `N` numbers that blend linearly: a lifted control, a plain point, a UV or a colour.
///
/// The schemes know nothing else of them. The arithmetic is forced inline so that it takes on the
/// vector instructions of the kernel that uses it.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Value<const N: usize>(pub(crate) [f64; N]);

/// What a mask can blend: a [`Value`], or one number of several in a vector register.
pub(crate) trait Linear: Copy + Add<Output = Self> + Mul<f64, Output = Self> {}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Linear for T {}

impl<const N: usize> Value<N> {
    pub(crate) const ZERO: Self = Self([0.0; N]);

    /// This value at `t = 0`, and `other` at `t = 1`.
    #[inline(always)]
    pub(crate) fn lerp(self, other: Self, t: f64) -> Self {
        self * (1.0 - t) + other * t
    }

    /// The value with these numbers, of which there must be `N`.
    #[inline(always)]
    pub(crate) fn from_slice(numbers: &[f64]) -> Self {
        Self(from_fn(|i| numbers[i]))
    }
}

impl<const N: usize> Add for Value<N> {
    type Output = Self;

    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl<const N: usize> AddAssign for Value<N> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        for i in 0..N {
            self.0[i] += other.0[i];
        }
    }
}

impl<const N: usize> Sub for Value<N> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl<const N: usize> Mul<f64> for Value<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(mut self, factor: f64) -> Self {
        for i in 0..N {
            self.0[i] *= factor;
        }
        self
    }
}

impl<const N: usize> Sum for Value<N> {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
