//! Several values side by side, with a vector register for each of their numbers.

use std::array::from_fn;

pub(crate) use mwr_threads::LANES;

use crate::value::Value;

/// The same number of several values.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

/// A value in each lane.
pub(crate) type Block<const N: usize> = [Lanes; N];

impl Lanes {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);
}

#[inline(always)]
pub(crate) fn get<const N: usize>(block: &Block<N>, lane: usize) -> Value<N> {
    Value(from_fn(|k| block[k].0[lane]))
}

/// Sets the first numbers in one lane.
#[inline(always)]
pub(crate) fn set(block: &mut [Lanes], lane: usize, numbers: &[f64]) {
    block.iter_mut().zip(numbers).for_each(|(lanes, &number)| lanes.0[lane] = number);
}
