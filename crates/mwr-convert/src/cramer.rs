//! Cramer's rule for matrices of polynomials in Bernstein form.
//!
//! `Q = M⁻¹H` has the denominator `det M` and the numerator `adj(M)H`: Equations 4 to 8 of the
//! conversion note. Both are minors of `[M | H]`, which are built here a row at a time by Laplace's
//! expansion. Times its multinomial coefficient, a Bernstein coefficient is that of a monomial, so
//! each product is a plain convolution.

use std::collections::HashMap;

use mwr_basis::binomial;
use mwr_weight::Lifted;
use nalgebra::Point;

use crate::spline_grid::Weighted;

/// Exponents of the two variables of one direction. A span uses only the second.
pub(crate) type Exponents = [usize; 2];

/// The terms of the products in one direction, which depend on the degree alone.
#[derive(Debug)]
pub(crate) struct Products {
    /// The monomials of the matrix's entries.
    pub(crate) inputs: Vec<Exponents>,
    /// The multinomial coefficient of each input.
    pub(crate) input_scales: Vec<f64>,
    output_scales: Vec<f64>,
    /// For each row after the first, and each monomial of its minors: the pairs of a monomial of
    /// the minors before and one of the entries that multiply to it.
    stages: Vec<Vec<Vec<[usize; 2]>>>,
}

/// The expansion of the minors of a `D × (D + 1)` matrix.
#[derive(Debug)]
pub(crate) struct Cramer<const D: usize> {
    /// For each row after the first, and each of its minors: the terms.
    stages: Vec<Vec<Vec<Term>>>,
}

#[derive(Clone, Copy, Debug)]
struct Term {
    minor: usize,
    column: usize,
    sign: f64,
}

impl Products {
    /// The products that give `outputs`, from `factor_count` factors of this degree.
    pub(crate) fn new(degree: usize, factor_count: usize, outputs: Vec<Exponents>) -> Self {
        let most =
            |measure: fn(&Exponents) -> usize| outputs.iter().map(measure).max().unwrap_or(0);
        let (most_i, most_j, most_sum) = (most(|e| e[0]), most(|e| e[1]), most(|e| e[0] + e[1]));
        let monomials = |degree: usize| -> Vec<Exponents> {
            let sum = most_sum.min(degree);
            let row = |i: usize| (0..=most_j.min(sum - i)).map(move |j| [i, j]);
            (0..=most_i.min(sum)).flat_map(row).collect()
        };
        let inputs = monomials(degree);
        let mut before = inputs.clone();
        let mut stages = Vec::new();
        for count in 2..=factor_count {
            let places: HashMap<_, _> = before.into_iter().zip(0..).collect();
            let pairs = |[i, j]: &Exponents| {
                let pair = |(input, [a, b]): (usize, &Exponents)| {
                    Some([*places.get(&[i.checked_sub(*a)?, j.checked_sub(*b)?])?, input])
                };
                inputs.iter().enumerate().filter_map(pair).collect()
            };
            before = if count < factor_count { monomials(count * degree) } else { outputs.clone() };
            stages.push(before.iter().map(pairs).collect());
        }
        let input_scales = inputs.iter().map(|e| multinomial(degree, e)).collect();
        let output_scales = outputs.iter().map(|e| multinomial(factor_count * degree, e)).collect();
        Self { inputs, input_scales, output_scales, stages }
    }

    pub(crate) fn output_count(&self) -> usize {
        self.output_scales.len()
    }

    /// The number of terms in each stage.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = usize> {
        self.stages.iter().map(|stage| stage.iter().map(Vec::len).sum())
    }
}

impl<const D: usize> Cramer<D> {
    pub(crate) fn new() -> Self {
        // A minor is named by its columns, as bits. In descending order, the last stage's minor `k`
        // is the one that leaves out column `k`.
        let sets = |size| (0..1u32 << (D + 1)).rev().filter(move |set| set.count_ones() == size);
        let stage = |row: u32| {
            let before: Vec<u32> = sets(row).collect();
            let terms = |set: u32| {
                let term = |(column, k): (usize, u32)| Term {
                    minor: before.partition_point(|&other| other > set ^ (1 << column)),
                    column,
                    sign: if (row + k).is_multiple_of(2) { 1.0 } else { -1.0 },
                };
                (0..=D).filter(|column| set >> column & 1 == 1).zip(0..).map(term).collect()
            };
            sets(row + 1).map(terms).collect()
        };
        Self { stages: (1..D as u32).map(stage).collect() }
    }

    /// The multiplications for each term of each stage.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = usize> {
        self.stages.iter().map(|stage| stage.iter().map(Vec::len).sum())
    }

    /// The rational controls for the outputs of `u` and `v`, row by row, about the lifting's origin.
    ///
    /// `grid` holds a value for each pair of their inputs, times both input scales.
    pub(crate) fn solve(&self, grid: &[Lifted<D>], [u, v]: [&Products; 2]) -> Vec<Weighted<D>> {
        let entry = |value: &Lifted<D>, row, column| {
            if column < D { value.matrix[(row, column)] } else { value.moment[row] }
        };
        let first_row = |value| (0..=D).rev().map(move |column| Wide(entry(value, 0, column), 0.0));
        let mut minors: Vec<Wide> = grid.iter().flat_map(first_row).collect();
        let (mut columns, mut minor_count) = (v.inputs.len(), D + 1);
        let (mut entries, mut pairs) = (Vec::new(), Vec::new());

        for (stage, expansions) in self.stages.iter().enumerate() {
            entries.clear();
            for value in grid {
                entries.extend((0..=D).map(|column| entry(value, stage + 1, column)));
            }
            let (along_u, along_v) = (&u.stages[stage], &v.stages[stage]);
            let mut next = Vec::with_capacity(along_u.len() * along_v.len() * expansions.len());
            for (us, vs) in along_u.iter().flat_map(|us| along_v.iter().map(move |vs| (us, vs))) {
                pairs.clear();
                for [minor_u, entry_u] in us {
                    pairs.extend(vs.iter().map(|[minor_v, entry_v]| {
                        let minor = (minor_u * columns + minor_v) * minor_count;
                        [minor, (entry_u * v.inputs.len() + entry_v) * (D + 1)]
                    }));
                }
                let last = stage + 2 == D;
                next.extend(expansions.iter().map(|terms| {
                    let sum = if last { plain_sum } else { wide_sum };
                    sum(terms, &pairs, &minors, &entries)
                }));
            }
            (minors, columns, minor_count) = (next, along_v.len(), expansions.len());
        }

        let scales =
            u.output_scales.iter().flat_map(|a| v.output_scales.iter().map(move |b| a * b));
        let control = |(minors, scale): (&[Wide], f64)| {
            // Moving H from the last column to column k takes D − 1 − k swaps.
            let sign = |k: usize| if (D - 1 - k).is_multiple_of(2) { 1.0 } else { -1.0 };
            let point = std::array::from_fn(|k| sign(k) * minors[k].0 / minors[D].0);
            Weighted { point: Point::from(point), weight: minors[D].0 / scale }
        };
        minors.chunks_exact(D + 1).zip(scales).map(control).collect()
    }
}

/// A number as the sum of two, for twice the precision.
///
/// A 3 × 3 determinant of `I + μnnᵀ` is about μ, but its terms are about μ³. Keeping all minors but
/// the last this way brings the error from μ² roundings down to the μ that evaluation has too.
#[derive(Clone, Copy, Debug)]
struct Wide(f64, f64);

fn plain_sum(terms: &[Term], pairs: &[[usize; 2]], minors: &[Wide], entries: &[f64]) -> Wide {
    let part = |term: &Term| {
        let (minors, entries) = (&minors[term.minor..], &entries[term.column..]);
        term.sign * pairs.iter().map(|&[m, e]| minors[m].0 * entries[e]).sum::<f64>()
    };
    Wide(terms.iter().map(part).sum(), 0.0)
}

/// The compensated dot product of Ogita, Rump and Oishi.
fn wide_sum(terms: &[Term], pairs: &[[usize; 2]], minors: &[Wide], entries: &[f64]) -> Wide {
    let (mut sum, mut lost) = (0.0, 0.0);
    for term in terms {
        for &[m, e] in pairs {
            let Wide(high, low) = minors[m + term.minor];
            let entry = term.sign * entries[e + term.column];
            let product = high * entry;
            let added = Wide::sum(sum, product);
            lost += added.1 + high.mul_add(entry, -product) + low * entry;
            sum = added.0;
        }
    }
    Wide::sum(sum, lost)
}

impl Wide {
    /// `a + b` exactly.
    fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let part = sum - a;
        Self(sum, (a - (sum - part)) + (b - part))
    }
}

fn multinomial(n: usize, &[i, j]: &Exponents) -> f64 {
    binomial(n, i) * binomial(n - i, j)
}
