//! Allocating results, and filling them in pieces that stay in cache and can go to any thread.

use std::ops::Range;

use bytemuck::{Zeroable, cast_slice_mut};
use mwr_threads::Threads;

use crate::Error;
use crate::pages::prefer_huge;
use crate::value::Value;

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
        let mut zeros = reserved(len)?;
        threads.extend(&mut zeros, T::zeroed(), len);
        return Ok(zeros);
    }
    let mut zeros = bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory { bytes })?;
    prefer_huge(&mut zeros);
    Ok(zeros)
}

/// An empty vector with room for `len` items.
pub(crate) fn reserved<T>(len: usize) -> Result<Vec<T>, Error> {
    let (mut room, bytes) = (Vec::new(), (len as u64).saturating_mul(size_of::<T>() as u64));
    room.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
    prefer_huge(room.spare_capacity_mut());
    Ok(room)
}

/// Room for values of any width, which grows and is never given back.
#[derive(Clone, Debug, Default)]
pub(crate) struct Buffer(Vec<f64>);

impl Buffer {
    /// The first `count` values. They are lost if the buffer has to grow.
    pub(crate) fn values<const N: usize>(
        &mut self,
        count: usize,
    ) -> Result<&mut [Value<N>], Error> {
        if self.0.len() < count * N {
            self.0 = Vec::new();
            self.0 = zeroed(count * N)?;
        }
        Ok(cast_slice_mut(&mut self.0[..count * N]))
    }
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

/// A new vector, filled as by [`fill_in_pieces`]. One thread clears each piece just before it fills
/// it, which spares a trip to memory.
pub(crate) fn collect_in_pieces<S: Default>(
    elements: usize,
    stride: usize,
    fill: impl Fn(Range<usize>, &mut [u32], &mut S) + Sync,
) -> Result<Vec<u32>, Error> {
    let len = elements * stride;
    // The other of two threads is making the points.
    if threads_for(len).count() > 2 {
        let mut out = zeroed(len)?;
        fill_in_pieces(&mut out, stride, fill);
        return Ok(out);
    }
    let (mut out, mut scratch) = (reserved(len)?, S::default());
    for piece in pieces(0..elements, (4 * PIECE / stride).max(1)) {
        out.resize(piece.end * stride, 0);
        fill(piece.clone(), &mut out[piece.start * stride..], &mut scratch);
    }
    Ok(out)
}

/// A range in pieces of one size, but for the last.
pub(crate) fn pieces(range: Range<usize>, size: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(size).map(move |start| start..(start + size).min(range.end))
}

/// Two lists to fill, in which consecutive elements have consecutive items.
pub(crate) type Pair<'a, A, B> = (&'a mut [A], &'a mut [B]);

type Fill<'a, A, B> = &'a (dyn Fn(Range<usize>, Pair<'_, A, B>) + Sync);

/// Shares some elements among the threads, in multiples of `grain`, and allocates nothing.
///
/// `starts` gives where an element's items start in each list.
pub(crate) fn fill_pair<A: Send, B: Send>(
    elements: Range<usize>,
    grain: usize,
    (a, b): Pair<'_, A, B>,
    starts: &(dyn Fn(usize) -> [usize; 2] + Sync),
    fill: Fill<'_, A, B>,
) {
    let (threads, half) = (threads_for(a.len() + b.len()), elements.len() / (2 * grain) * grain);
    if half == 0 || threads.count() == 1 {
        return fill(elements, (a, b));
    }
    let middle = elements.start + half;
    let ([a0, b0], [a1, b1]) = (starts(elements.start), starts(middle));
    let ((a, later_a), (b, later_b)) = (a.split_at_mut(a1 - a0), b.split_at_mut(b1 - b0));
    threads.join(
        || fill_pair(elements.start..middle, grain, (a, b), starts, fill),
        || fill_pair(middle..elements.end, grain, (later_a, later_b), starts, fill),
    );
}

/// The threads for work on this many items.
pub(crate) fn threads_for(items: usize) -> Threads {
    Threads::when(items >= SHARED_ITEMS)
}

/// Starts to bring an item of up to two cache lines into the cache. Any index will do.
#[inline(always)]
pub(crate) fn prefetch<T>(items: *const T, index: usize) {
    let first = items.wrapping_add(index);
    mwr_threads::prefetch(first);
    mwr_threads::prefetch(first.wrapping_add(1).wrapping_byte_sub(1));
}
