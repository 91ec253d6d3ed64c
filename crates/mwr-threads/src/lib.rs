//! The loops that the mwr crates share between threads.
//!
//! With the feature `parallel` they run in rayon's current pool. Without it they are plain loops,
//! and this crate has no dependencies. Results and errors come in the order of the input, so they
//! do not depend on the number of threads.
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

#[cfg(feature = "parallel")]
use rayon::prelude::*;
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
            return rayon::current_num_threads();
        }
        1
    }

    /// Runs two jobs.
    pub fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        #[cfg(feature = "parallel")]
        if self.count() > 1 {
            return rayon::join(a, b);
        }
        (a(), b())
    }

    /// The result of `work` for each item, in order.
    pub fn map<T: Send, R: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        #[cfg(feature = "parallel")]
        if self.count() > 1 {
            return Vec::from_iter(items).into_par_iter().map(&work).collect();
        }
        items.into_iter().map(work).collect()
    }

    /// The result of `work` for each item, in order, or the error of the first item that fails.
    pub fn try_map<T: Send, R: Send, E: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> Result<R, E> + Sync,
    ) -> Result<Vec<R>, E> {
        #[cfg(feature = "parallel")]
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
        let run = |scratch: &mut S, (i, chunk): (usize, &mut [T])| work(i * size, chunk, scratch);
        #[cfg(feature = "parallel")]
        if items.len() > size && self.count() > 1 {
            return items.par_chunks_mut(size).enumerate().for_each_init(S::default, run);
        }
        let mut scratch = S::default();
        items.chunks_mut(size).enumerate().for_each(|chunk| run(&mut scratch, chunk));
    }

    /// [`for_each_chunk`](Self::for_each_chunk), with the error of the first chunk that fails.
    pub fn try_for_each_chunk<T: Send, E: Send>(
        self,
        items: &mut [T],
        size: usize,
        work: impl Fn(usize, &mut [T]) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let size = size.max(1);
        let run = |(i, chunk): (usize, &mut [T])| work(i * size, chunk);
        #[cfg(feature = "parallel")]
        if items.len() > size && self.count() > 1 {
            let chunks = items.par_chunks_mut(size).enumerate();
            return chunks.find_map_first(|chunk| run(chunk).err()).map_or(Ok(()), Err);
        }
        items.chunks_mut(size).enumerate().try_for_each(run)
    }

    /// Appends `count` copies of `value`.
    pub fn extend<T: Clone + Send>(self, items: &mut Vec<T>, value: T, count: usize) {
        #[cfg(feature = "parallel")]
        if self.count() > 1 {
            return items.par_extend(rayon::iter::repeat_n(value, count));
        }
        items.extend(std::iter::repeat_n(value, count));
    }
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
