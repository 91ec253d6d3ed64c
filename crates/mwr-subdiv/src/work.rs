//! Allocating results, and filling them in pieces that stay in cache and can go to any thread.

use std::ops::Range;

use bytemuck::Zeroable;
use mwr_threads::Threads;

use crate::Error;
use crate::pages::prefer_huge;

/// The number of items in a piece, unless one element has more.
const PIECE: usize = 512;

/// Below this many items, waking a thread takes longer than the work.
const SHARED_ITEMS: usize = 16 * PIECE;

/// Clearing this many bytes takes about as long as making one item.
const BYTES_PER_ITEM: usize = 128;

/// From this size the allocator maps fresh pages, which need no clearing.
const FRESH_BYTES: u64 = 1 << 25;

/// A request below this size is taken to succeed, which spares small jobs the probe.
const SURE_BYTES: u64 = 1 << 27;

/// A vector of zeros.
pub(crate) fn zeroed<T: Zeroable + Clone + Send>(len: usize) -> Result<Vec<T>, Error> {
    let bytes = (len as u64).saturating_mul(size_of::<T>() as u64);
    // An allocator that reuses memory would clear it on one thread.
    let threads = threads_for(bytes as usize / BYTES_PER_ITEM);
    if bytes < FRESH_BYTES && threads.count() > 1 {
        let mut zeros = Vec::new();
        zeros.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
        prefer_huge(zeros.spare_capacity_mut());
        threads.extend(&mut zeros, T::zeroed(), len);
        return Ok(zeros);
    }
    let mut zeros = bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory { bytes })?;
    prefer_huge(&mut zeros);
    Ok(zeros)
}

/// Fails at once if the system would refuse this much memory, without touching any.
pub(crate) fn probe_memory(bytes: u64) -> Result<(), Error> {
    let available = |bytes| {
        let mut probe = Vec::<u8>::new();
        let reserved = probe.try_reserve_exact(bytes).is_ok();
        std::hint::black_box(probe);
        reserved
    };
    let fits = bytes < SURE_BYTES || usize::try_from(bytes).is_ok_and(available);
    if fits { Ok(()) } else { Err(Error::OutOfMemory { bytes }) }
}

/// Fills `out`, which holds `stride` items for each element, by calling `fill` on runs of elements.
///
/// Each thread's calls share one scratch value. The runs do not depend on the number of threads.
pub(crate) fn fill_in_pieces<T: Send, S: Default>(
    out: &mut [T],
    stride: usize,
    fill: impl Fn(Range<usize>, &mut [T], &mut S) + Sync,
) {
    if stride == 0 {
        return;
    }
    let size = (PIECE / stride).max(1) * stride;
    threads_for(out.len()).for_each_chunk_with(out, size, |start, piece, scratch| {
        fill(start / stride..(start + piece.len()) / stride, piece, scratch);
    });
}

/// The threads for work on this many items.
pub(crate) fn threads_for(items: usize) -> Threads {
    Threads::when(items >= SHARED_ITEMS)
}
