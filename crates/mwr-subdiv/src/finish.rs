//! Turning the last level's values into the caller's results while they are in cache.

use std::array::from_fn;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use mwr_mesh::LARGEST_NUMBER;
use mwr_threads::{Kernel, Vector, Vectors};
use mwr_weight::project_moderate_3d;

use crate::lanes::{self, Block, LANES, Lanes};
use crate::lift::{Frame, GENERAL, PLAIN};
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
pub(crate) trait Coordinate: Pod + Into<f64> + Send + Sync {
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
        if !project::<T, N>(Vectors::widest(), &self.frame, blocks) {
            self.is_sound.store(false, Ordering::Relaxed);
        }
    }

    #[inline(always)]
    fn item(block: &Block<N>, lane: usize) -> [T; 3] {
        cast_slice(&block[..3])[lane]
    }
}

/// Writes a block's points, in turn, over its start. Returns whether all are within range.
fn project<T: Coordinate, const N: usize>(
    vectors: Vectors,
    frame: &Frame,
    mut blocks: &mut [Block<N>],
) -> bool {
    let mut is_sound = true;
    loop {
        let (origin, coordinate) = (frame.origin.into(), PhantomData::<T>);
        let done = match const { N == GENERAL } {
            true => 0,
            false => vectors.run(Projection { origin, blocks, coordinate }),
        };
        let Some((block, rest)) = blocks[done..].split_first_mut() else { return is_sound };
        let points = project_in_turn(frame, block);
        is_sound &= points.as_flattened().iter().all(|x| x.abs() <= T::LARGEST);
        store(points.map(|point| point.map(T::round)), block);
        blocks = rest;
    }
}

#[inline(never)]
fn project_in_turn<const N: usize>(frame: &Frame, block: &Block<N>) -> [[f64; 3]; LANES] {
    from_fn(|lane| frame.project(&lanes::get(block, lane)).map_or([f64::NAN; 3], Into::into))
}

#[inline(always)]
fn store<T: Pod, const N: usize>(points: [[T; 3]; LANES], block: &mut Block<N>) {
    cast_slice_mut(&mut block[..3])[0] = points;
}

/// The fast twin of [`Frame::project`], for plain and symmetric values. It stops before a block that
/// it has doubts of, and returns how many it did.
struct Projection<'a, T, const N: usize> {
    origin: [f64; 3],
    blocks: &'a mut [Block<N>],
    coordinate: PhantomData<T>,
}

impl<T: Coordinate, const N: usize> Kernel for Projection<'_, T, N> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector, const FUSED: bool>(self) -> usize {
        let [ox, oy, oz] = self.origin;
        for (done, block) in self.blocks.iter_mut().enumerate() {
            let (mut points, mut is_sound) = ([[T::zeroed(); 3]; LANES], true);
            for (lane, point) in points.iter_mut().enumerate() {
                let number = |k: usize| block[k].0[lane];
                let ([x, y, z], is_definite) = match N {
                    PLAIN => (from_fn(number), true),
                    _ => project_moderate_3d::<false>(from_fn(number)),
                };
                let [x, y, z] = [ox + x, oy + y, oz + z];
                is_sound &= is_definite & (x.abs() + y.abs() + z.abs() <= T::LARGEST);
                *point = [T::round(x), T::round(y), T::round(z)];
            }
            if !is_sound {
                return done;
            }
            store(points, block);
        }
        self.blocks.len()
    }
}

#[cfg(test)]
mod tests;
