//! Registers of AVX-512 and AVX2.
//!
//! No other crate can name these types. A kernel is given one only after [`Vectors`](super::Vectors)
//! has detected its instructions, which is what makes each `unsafe` block here sound.
#![expect(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{Add, Div, Mul, Sub};

use super::{Kernel, LANES, Vector};

#[target_feature(enable = "avx512f,avx512vl,avx512dq,avx2,fma")]
pub(super) fn with_avx512<K: Kernel>(kernel: K, items: &mut [K::Item]) -> K::Output {
    kernel.run::<Registers<__m512d, 1>, true>(items)
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn with_avx2<K: Kernel>(kernel: K, items: &mut [K::Item]) -> K::Output {
    kernel.run::<Registers<__m256d, 2>, true>(items)
}

#[derive(Clone, Copy)]
struct Registers<R, const COUNT: usize>([R; COUNT]);

macro_rules! registers {
    (
        [$register:ty; $count:literal],
        [$add:ident, $sub:ident, $mul:ident, $div:ident, $fused:ident],
        [$is_below:ident, $transpose:ident]
    ) => {
        registers!([$register; $count], Add::add = $add);
        registers!([$register; $count], Sub::sub = $sub);
        registers!([$register; $count], Mul::mul = $mul);
        registers!([$register; $count], Div::div = $div);

        impl Mul<f64> for Registers<$register, $count> {
            type Output = Self;

            #[inline(always)]
            fn mul(self, factor: f64) -> Self {
                self * Self::new([factor; LANES])
            }
        }

        impl Vector for Registers<$register, $count> {
            #[inline(always)]
            fn new(lanes: [f64; LANES]) -> Self {
                // SAFETY: both are 64 bytes, in which any bits are valid.
                Self(unsafe { transmute::<[f64; LANES], [$register; $count]>(lanes) })
            }

            #[inline(always)]
            fn lanes(self) -> [f64; LANES] {
                // SAFETY: as above.
                unsafe { transmute::<[$register; $count], [f64; LANES]>(self.0) }
            }

            #[inline(always)]
            fn mul_add(mut self, factor: f64, term: Self) -> Self {
                let factor = Self::new([factor; LANES]);
                for k in 0..$count {
                    // SAFETY: see the module's comment.
                    self.0[k] = unsafe { $fused(self.0[k], factor.0[k], term.0[k]) };
                }
                self
            }

            #[inline(always)]
            fn is_below(self, other: Self) -> bool {
                // SAFETY: see the module's comment.
                unsafe { $is_below(self.0, other.0) }
            }

            #[inline(always)]
            fn transpose(rows: [Self; LANES]) -> [Self; LANES] {
                // SAFETY: see the module's comment.
                unsafe { $transpose(rows) }
            }
        }
    };
    ([$register:ty; $count:literal], $operator:ident::$method:ident = $instruction:ident) => {
        impl $operator for Registers<$register, $count> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for k in 0..$count {
                    // SAFETY: see the module's comment.
                    self.0[k] = unsafe { $instruction(self.0[k], other.0[k]) };
                }
                self
            }
        }
    };
}

registers!(
    [__m512d; 1],
    [_mm512_add_pd, _mm512_sub_pd, _mm512_mul_pd, _mm512_div_pd, _mm512_fmadd_pd],
    [is_below_avx512, transpose_avx512]
);
registers!(
    [__m256d; 2],
    [_mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd, _mm256_div_pd, _mm256_fmadd_pd],
    [is_below_avx2, transpose_avx2]
);

#[inline]
#[target_feature(enable = "avx512f")]
fn is_below_avx512([a]: [__m512d; 1], [b]: [__m512d; 1]) -> bool {
    _mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, b) == u8::MAX
}

#[inline]
#[target_feature(enable = "avx2")]
fn is_below_avx2([a, b]: [__m256d; 2], [c, d]: [__m256d; 2]) -> bool {
    let halves = [_mm256_cmp_pd::<_CMP_LT_OQ>(a, c), _mm256_cmp_pd::<_CMP_LT_OQ>(b, d)];
    _mm256_movemask_pd(_mm256_and_pd(halves[0], halves[1])) == 0b1111
}

/// Three perfect shuffles transpose eight rows.
#[inline]
#[target_feature(enable = "avx512f")]
fn transpose_avx512(mut rows: [Registers<__m512d, 1>; LANES]) -> [Registers<__m512d, 1>; LANES] {
    let low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
    let high = _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15);
    for _ in 0..3 {
        let old = rows;
        for k in 0..4 {
            let (Registers([a]), Registers([b])) = (old[k], old[k + 4]);
            rows[2 * k] = Registers([_mm512_permutex2var_pd(a, low, b)]);
            rows[2 * k + 1] = Registers([_mm512_permutex2var_pd(a, high, b)]);
        }
    }
    rows
}

/// Transposes each quarter, and swaps the two off the diagonal.
#[inline]
#[target_feature(enable = "avx2")]
fn transpose_avx2(rows: [Registers<__m256d, 2>; LANES]) -> [Registers<__m256d, 2>; LANES] {
    let mut columns = rows;
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let [a, b, c, d] = [rows[4 * i], rows[4 * i + 1], rows[4 * i + 2], rows[4 * i + 3]];
        let even = [_mm256_unpacklo_pd(a.0[j], b.0[j]), _mm256_unpacklo_pd(c.0[j], d.0[j])];
        let odd = [_mm256_unpackhi_pd(a.0[j], b.0[j]), _mm256_unpackhi_pd(c.0[j], d.0[j])];
        for (k, [first, second]) in [(0, even), (1, odd)] {
            columns[4 * j + k].0[i] = _mm256_permute2f128_pd::<0x20>(first, second);
            columns[4 * j + k + 2].0[i] = _mm256_permute2f128_pd::<0x31>(first, second);
        }
    }
    columns
}
