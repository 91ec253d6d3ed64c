//! The registers of every processor: two lanes of SSE2, NEON or wasm SIMD, by way of the compiler.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};

use super::{LANES, Vector};

#[derive(Clone, Copy)]
pub(super) struct Portable([f64; LANES]);

impl Vector for Portable {
    #[inline(always)]
    fn new(lanes: [f64; LANES]) -> Self {
        Self(lanes)
    }

    #[inline(always)]
    fn lanes(self) -> [f64; LANES] {
        self.0
    }

    #[inline(always)]
    fn mul_add(self, factor: f64, term: Self) -> Self {
        match cfg!(target_arch = "aarch64") {
            true => Self(from_fn(|lane| self.0[lane].mul_add(factor, term.0[lane]))),
            false => self * factor + term,
        }
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> bool {
        (0..LANES).fold(true, |all, lane| all & (self.0[lane] < other.0[lane]))
    }

    #[inline(always)]
    fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
        from_fn(|column| Self(from_fn(|row| rows[row].0[column])))
    }
}

macro_rules! by_lanes {
    ($($operator:ident::$method:ident),*) => {$(
        impl $operator for Portable {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..LANES {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    )*};
}

by_lanes!(Add::add, Sub::sub, Mul::mul, Div::div);

impl Mul<f64> for Portable {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self([factor; LANES])
    }
}
