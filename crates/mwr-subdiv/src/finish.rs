//! Turning the last level's values into the caller's results while they are in cache.

use std::array::from_fn;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, Ordering};

use mwr_mesh::LARGEST_NUMBER;
use mwr_threads::{Kernel, Vector, Vectors};

use crate::lanes::{self, Block, LANES, Lanes};
use crate::lift::{Frame, GENERAL, PLAIN, SYMMETRIC};
use crate::value::Value;

/// What becomes of refined values.
pub(crate) trait Finish<const N: usize>: Sync {
    type Item: Send;

    /// Works on whole blocks, in place.
    fn prepare(&self, _: &mut [Block<N>]) {}

    /// The result in one lane of a prepared block.
    fn item(block: &Block<N>, lane: usize) -> Self::Item;

    /// Finishes values that are not in blocks.
    fn finish_all(&self, values: &[Value<N>], results: &mut [Self::Item]) {
        const BLOCKS: usize = 8;
        let mut blocks = [[Lanes::ZERO; N]; BLOCKS];
        let runs = values.chunks(BLOCKS * LANES).zip(results.chunks_mut(BLOCKS * LANES));
        for (values, results) in runs {
            let blocks = &mut blocks[..values.len().div_ceil(LANES)];
            for (block, values) in blocks.iter_mut().zip(values.chunks(LANES)) {
                (0..LANES).for_each(|lane| {
                    lanes::set(block, lane, &values[lane.min(values.len() - 1)].0)
                });
            }
            self.prepare(blocks);
            for (index, result) in results.iter_mut().enumerate() {
                *result = Self::item(&blocks[index / LANES], index % LANES);
            }
        }
    }
}

/// Leaves the values as they are.
pub(crate) struct Keep;

impl<const N: usize> Finish<N> for Keep {
    type Item = Value<N>;

    #[inline(always)]
    fn item(block: &Block<N>, lane: usize) -> Value<N> {
        lanes::get(block, lane)
    }

    fn finish_all(&self, values: &[Value<N>], results: &mut [Value<N>]) {
        results.copy_from_slice(values);
    }
}

/// The type of a result's coordinates.
pub(crate) trait Coordinate: Copy + Into<f64> + Send + Sync {
    const LARGEST: f64;

    fn round(number: f64) -> Self;
}

impl Coordinate for f64 {
    const LARGEST: f64 = LARGEST_NUMBER;

    #[inline(always)]
    fn round(number: f64) -> Self {
        number
    }
}

impl Coordinate for f32 {
    const LARGEST: f64 = f32::MAX as f64;

    #[inline(always)]
    fn round(number: f64) -> Self {
        number as f32
    }
}

/// Projects lifted values. A singular one gives NaN, for the caller to find and report.
pub(crate) struct Projector<T> {
    pub(crate) frame: Frame,
    is_sound: AtomicBool,
    coordinate: PhantomData<T>,
}

impl<T> Projector<T> {
    pub(crate) fn new(frame: Frame) -> Self {
        Self { frame, is_sound: AtomicBool::new(true), coordinate: PhantomData }
    }

    /// Whether every point so far is within [`Coordinate::LARGEST`].
    pub(crate) fn is_sound(&self) -> bool {
        self.is_sound.load(Ordering::Relaxed)
    }
}

impl<T: Coordinate, const N: usize> Finish<N> for Projector<T> {
    type Item = [T; 3];

    fn prepare(&self, blocks: &mut [Block<N>]) {
        if !project(Vectors::widest(), &self.frame, T::LARGEST, blocks) {
            self.is_sound.store(false, Ordering::Relaxed);
        }
    }

    #[inline(always)]
    fn item(block: &Block<N>, lane: usize) -> [T; 3] {
        from_fn(|k| T::round(block[k].0[lane]))
    }
}

/// Writes each point over the first numbers of its value. Returns whether all are within `largest`.
fn project<const N: usize>(
    vectors: Vectors,
    frame: &Frame,
    largest: f64,
    mut blocks: &mut [Block<N>],
) -> bool {
    let mut is_sound = true;
    loop {
        let done = match const { N == GENERAL } {
            true => 0,
            false => vectors.run(Projection { origin: frame.origin.into(), largest }, blocks),
        };
        let Some((block, rest)) = blocks[done..].split_first_mut() else { return is_sound };
        for lane in 0..LANES {
            let point = frame.project(&lanes::get(block, lane)).map_or([f64::NAN; 3], Into::into);
            is_sound &= point.iter().all(|x| x.abs() <= largest);
            lanes::set(block, lane, &point);
        }
        blocks = rest;
    }
}

/// The fast twin of [`Frame::project`], for plain and symmetric values. It stops before a block that
/// it has doubts of, and returns how many it did.
struct Projection<const N: usize> {
    origin: [f64; 3],
    largest: f64,
}

impl<const N: usize> Kernel for Projection<N> {
    type Item = Block<N>;
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector, const FUSED: bool>(self, blocks: &mut [Block<N>]) -> usize {
        let [ox, oy, oz] = self.origin;
        for (done, block) in blocks.iter_mut().enumerate() {
            let mut numbers = [all::<V>(0.0); SYMMETRIC];
            for (number, lanes) in numbers.iter_mut().zip(&*block) {
                *number = V::new(lanes.0);
            }
            let ([x, y, z], is_definite) = match N {
                PLAIN => ([numbers[0], numbers[1], numbers[2]], true),
                _ => solve(numbers),
            };
            let [x, y, z] = [x + all(ox), y + all(oy), z + all(oz)];
            if !(is_definite & (x * x + y * y + z * z).is_below(all(self.largest * self.largest))) {
                return done;
            }
            block[..3].copy_from_slice(&[Lanes(x.lanes()), Lanes(y.lanes()), Lanes(z.lanes())]);
        }
        blocks.len()
    }
}

/// Eliminates `x`, and takes the rest by Cramer's rule, which makes for a short chain of steps. The
/// flag says that the weights are definite, and of a scale at which no product has lost digits.
#[inline(always)]
fn solve<V: Vector>([xx, xy, xz, yy, yz, zz, hx, hy, hz]: [V; SYMMETRIC]) -> ([V; 3], bool) {
    let rx = all::<V>(1.0) / xx;
    let (ly, lz) = (xy * rx, xz * rx);
    let [yy, yz, zz, hy, hz] =
        [yy - ly * xy, yz - ly * xz, zz - lz * xz, hy - ly * hx, hz - lz * hx];
    let determinant = yy * zz - yz * yz;
    let scale = all::<V>(1.0) / determinant;
    let (y, z) = ((zz * hy - yz * hz) * scale, (yy * hz - yz * hy) * scale);
    let is_definite = all::<V>(0.0).is_below(xx) & all::<V>(0.0).is_below(yy);
    let is_in_range = all::<V>(1e-60).is_below(determinant) & determinant.is_below(all(1e250));
    ([hx * rx - ly * y - lz * z, y, z], is_definite & is_in_range)
}

#[inline(always)]
fn all<V: Vector>(number: f64) -> V {
    V::new([number; LANES])
}

#[cfg(test)]
mod tests;
