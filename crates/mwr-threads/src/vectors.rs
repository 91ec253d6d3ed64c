//! Compiling a loop for several sets of vector instructions, and choosing one at run time.
//!
//! Only x86-64 has a choice: NEON is part of aarch64, and wasm SIMD is chosen when compiling. The
//! crates that do this job refuse AVX-512 before Ice Lake, which leaves out most Xeons in service.

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::{Add, Div, Mul, Sub};

/// One register of AVX-512, two of AVX2, or four of NEON or wasm SIMD.
pub const LANES: usize = 8;

/// Numbers in registers, for arithmetic that a compiler does not vectorise reliably by itself.
pub trait Vector:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Div<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
{
    /// Loads the numbers.
    fn new(lanes: [f64; LANES]) -> Self;

    /// Stores them.
    fn lanes(self) -> [f64; LANES];

    /// `self · factor + term`, rounded once where the instructions are fused.
    fn mul_add(self, factor: f64, term: Self) -> Self;

    /// Whether each number is less than its counterpart. NaN is not.
    fn is_below(self, other: Self) -> bool;

    /// The columns of a square.
    fn transpose(rows: [Self; LANES]) -> [Self; LANES];
}

/// A set of vector instructions that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vectors(Set);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
enum Set {
    Baseline,
    Avx2,
    Avx512,
}

/// A loop to compile once for each set.
pub trait Kernel {
    /// What it writes. They are an argument so that the compiler knows nothing else to overlap them.
    type Item;
    /// What the loop returns.
    type Output;

    /// The loop. It and all that it calls must be `#[inline(always)]` to take on the instructions.
    /// `FUSED` says that they include fused multiply-add.
    fn run<V: Vector, const FUSED: bool>(self, items: &mut [Self::Item]) -> Self::Output;
}

impl Vectors {
    /// The fastest set.
    #[inline]
    pub fn widest() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            let has_avx512 = is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512vl")
                && is_x86_feature_detected!("avx512dq");
            return Self(if has_avx512 { Set::Avx512 } else { Set::Avx2 });
        }
        Self(Set::Baseline)
    }

    /// Every set, from the narrowest, for tests to compare.
    pub fn all() -> impl Iterator<Item = Self> {
        let sets = [Set::Baseline, Set::Avx2, Set::Avx512];
        sets.into_iter().filter(|&set| set <= Self::widest().0).map(Self)
    }

    /// Whether one register holds all the lanes.
    pub fn is_wide(self) -> bool {
        self.0 == Set::Avx512
    }

    /// Runs a kernel with these instructions.
    #[inline]
    #[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
    pub fn run<K: Kernel>(self, kernel: K, items: &mut [K::Item]) -> K::Output {
        match self.0 {
            // SAFETY: no `Vectors` is wider than `widest`, which has detected these features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { x86::with_avx512(kernel, items) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { x86::with_avx2(kernel, items) },
            _ => with_baseline(kernel, items),
        }
    }
}

#[inline(never)]
fn with_baseline<K: Kernel>(kernel: K, items: &mut [K::Item]) -> K::Output {
    kernel.run::<portable::Portable, { cfg!(target_arch = "aarch64") }>(items)
}

/// Starts to bring the memory at an address into the cache, and does not wait. Any address will do.
#[inline(always)]
#[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
pub fn prefetch<T>(address: *const T) {
    // SAFETY: every x86-64 processor has this hint, and it reads and writes nothing.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::without_provenance(address.addr()));
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
