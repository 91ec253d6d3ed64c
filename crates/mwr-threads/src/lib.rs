//! The loops that the mwr crates share between threads.
//!
//! With the feature `parallel` they run in rayon's current pool. Without it they are plain loops,
//! and this crate has no dependencies. Results and errors come in the order of the input, so they
//! do not depend on the number of threads.
//!
//! The jobs reach rayon as trait objects, so its scheduler is compiled once and not for each loop.
//!
//! ```
//! use mwr_threads::Threads;
//!
//! let mut squares = vec![0; 10_000];
//! Threads::when(squares.len() > 4096).for_each_chunk(&mut squares, 512, |start, chunk| {
//!     (start..).zip(chunk).for_each(|(i, square)| *square = i * i);
//! });
//! assert_eq!(squares[1000], 1_000_000);
//! ```
#![cfg_attr(docsrs, feature(doc_cfg))]

mod vectors;

use std::sync::{Mutex, PoisonError};

#[doc(hidden)]
pub use vectors::{Kernel, LANES, Vector, Vectors, prefetch};

/// Whether one piece of work may be shared between threads.
#[derive(Clone, Copy, Debug)]
pub struct Threads {
    #[cfg_attr(not(feature = "parallel"), expect(dead_code))]
    wanted: bool,
}

impl Threads {
    /// Shares the work wherever there are threads.
    pub const ALL: Self = Self::when(true);

    /// Shares the work only if it is large enough to be worth waking the threads.
    #[inline]
    pub const fn when(is_large: bool) -> Self {
        Self { wanted: is_large }
    }

    /// How many threads the work would be shared between: at least 1.
    #[inline]
    pub fn count(self) -> usize {
        #[cfg(feature = "parallel")]
        if self.wanted {
            return rayon_core::current_num_threads();
        }
        1
    }

    /// Runs two jobs.
    pub fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let ((mut a, mut b), (mut first, mut second)) = ((Some(a), Some(b)), (None, None));
        self.both(&mut || first = a.take().map(|a| a()), &mut || second = b.take().map(|b| b()));
        first.zip(second).expect("both jobs have run")
    }

    /// The result of `work` for each item, in order.
    pub fn map<T: Send, R: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let work: &(dyn Fn(T) -> R + Sync) = &work;
        if self.count() == 1 {
            return items.into_iter().map(work).collect();
        }
        let mut slots = Vec::from_iter(items.into_iter().map(|item| (Some(item), None)));
        self.share(&mut slots, 1, &|_, slots| {
            slots.iter_mut().for_each(|(item, result)| *result = item.take().map(work));
        });
        slots.into_iter().filter_map(|(_, result)| result).collect()
    }

    /// The result of `work` for each item, in order, or the error of the first item that fails.
    pub fn try_map<T: Send, R: Send, E: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        let work: &(dyn Fn(T) -> Result<R, E> + Sync) = &work;
        if self.count() > 1 {
            return self.map(items, work).into_iter().collect();
        }
        items.into_iter().map(work).collect()
    }

    /// Calls `work` on each chunk of `size` items, with the index of the chunk's first item.
    ///
    /// The last chunk may be shorter. A `size` of 0 counts as 1.
    pub fn for_each_chunk<T: Send>(
        self,
        items: &mut [T],
        size: usize,
        work: impl Fn(usize, &mut [T]) + Sync,
    ) {
        self.for_each_chunk_with(items, size, |start, chunk, (): &mut ()| work(start, chunk));
    }

    /// [`for_each_chunk`](Self::for_each_chunk), with a scratch value that calls on one thread reuse.
    pub fn for_each_chunk_with<T: Send, S: Default>(
        self,
        items: &mut [T],
        size: usize,
        work: impl Fn(usize, &mut [T], &mut S) + Sync,
    ) {
        let size = size.max(1);
        self.share(items, size, &|start, items| {
            let mut scratch = S::default();
            for (i, chunk) in items.chunks_mut(size).enumerate() {
                work(start + i * size, chunk, &mut scratch);
            }
        });
    }

    /// [`for_each_chunk`](Self::for_each_chunk), with the error of the first chunk that fails.
    pub fn try_for_each_chunk<T: Send, E: Send>(
        self,
        items: &mut [T],
        size: usize,
        work: impl Fn(usize, &mut [T]) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let size = size.max(1);
        let failure = Mutex::new((usize::MAX, Ok(())));
        let earliest = || failure.lock().unwrap_or_else(PoisonError::into_inner);
        self.share(items, size, &|start, items| {
            if earliest().0 < start {
                return;
            }
            let mut chunks = items.chunks_mut(size).enumerate();
            if let Err(error) = chunks.try_for_each(|(i, chunk)| work(start + i * size, chunk)) {
                let mut earliest = earliest();
                if start < earliest.0 {
                    *earliest = (start, Err(error));
                }
            }
        });
        failure.into_inner().unwrap_or_else(PoisonError::into_inner).1
    }

    /// Appends `count` copies of `value`.
    #[expect(unsafe_code)]
    pub fn extend<T: Clone + Send>(self, items: &mut Vec<T>, value: T, count: usize) {
        items.reserve(count);
        let value = Mutex::new(value);
        self.share(&mut items.spare_capacity_mut()[..count], 1 << 12, &|_, room| {
            let value = value.lock().unwrap_or_else(PoisonError::into_inner).clone();
            room.iter_mut().for_each(|slot| _ = slot.write(value.clone()));
        });
        // SAFETY: `share` has handed out every slot, and each was written. Had a clone panicked, so
        // would `share`.
        unsafe { items.set_len(items.len() + count) };
    }

    /// Calls `work` on runs of whole chunks that cover `items`, each with the index of its first.
    fn share<T: Send>(self, items: &mut [T], size: usize, work: Run<'_, T>) {
        /// Enough to even out chunks that differ in cost.
        const RUNS_PER_THREAD: usize = 32;
        match if items.len() > size { self.count() } else { 1 } {
            1 => work(0, items),
            count => self.halve(0, items, size, RUNS_PER_THREAD * count, work),
        }
    }

    fn halve<T: Send>(
        self,
        start: usize,
        items: &mut [T],
        size: usize,
        runs: usize,
        work: Run<'_, T>,
    ) {
        let half = items.len().div_ceil(size) / 2 * size;
        if half == 0 || runs < 2 {
            return work(start, items);
        }
        let (first, second) = items.split_at_mut(half);
        self.both(&mut || self.halve(start, first, size, runs / 2, work), &mut || {
            self.halve(start + half, second, size, runs / 2, work)
        });
    }

    #[inline(never)]
    fn both(self, a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
        #[cfg(feature = "parallel")]
        if self.count() > 1 {
            rayon_core::join(a, b);
            return;
        }
        a();
        b();
    }
}

type Run<'a, T> = &'a (dyn Fn(usize, &mut [T]) + Sync);

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
