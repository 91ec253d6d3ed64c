//! Summing over faces on several threads, with the same result as on one.
//!
//! Each thread owns a run of vertices and goes through all the faces in order, so every sum adds
//! the same terms in the same order.

use crate::work::threads_for;

/// The sums of a run of vertices.
pub(super) struct Share<'a, T> {
    first: usize,
    sums: &'a mut [T],
}

impl<T> Share<'_, T> {
    /// A vertex's sum, if it is in this share.
    #[inline(always)]
    pub(super) fn get(&mut self, vertex: u32) -> Option<&mut T> {
        self.sums.get_mut((vertex as usize).wrapping_sub(self.first))
    }

    /// Where the sum of vertex 0 would be, for prefetching.
    pub(super) fn base(&self) -> *const T {
        self.sums.as_ptr().wrapping_sub(self.first)
    }

    pub(super) fn all(&mut self) -> &mut [T] {
        self.sums
    }
}

/// Splits one sum for each vertex into shares, and lets `fill` work on each.
pub(super) fn in_shares<T: Send>(sums: &mut [T], fill: impl Fn(Share<'_, T>) + Sync) {
    let threads = threads_for(sums.len());
    // Every share reads all the faces, so more than a few gain nothing.
    let size = sums.len().div_ceil(threads.count().min(8));
    threads.for_each_chunk(sums, size, |first, sums| fill(Share { first, sums }));
}
