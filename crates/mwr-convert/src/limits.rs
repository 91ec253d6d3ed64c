//! The sizes past which work is refused before it starts.

use crate::Error;
use mwr_threads::Threads;

/// The most controls that one result may have.
pub const MAX_CONTROLS: usize = 5_000_000;

/// The highest dimension in which weights that are not scalar can be converted.
pub const MAX_DIMENSION: usize = 8;

/// The highest degree of a converted triangle. Curves and surfaces go up to
/// [`mwr_basis::MAX_DEGREE`].
pub const MAX_TRIANGLE_DEGREE: usize = 128;

/// The highest degree of an approximation, which is also the highest that OpenCASCADE reads.
pub const MAX_APPROXIMATION_DEGREE: usize = 25;

/// The most multiplications that one exact conversion may take. A bicubic surface needs about
/// 20,000 for each of its own controls.
pub const MAX_MULTIPLICATIONS: u64 = 20_000_000_000;

/// The smallest tolerance of an approximation, as a fraction of the shape's size.
pub const MIN_RELATIVE_TOLERANCE: f64 = 1e-12;

/// Counts are estimated in floating point, where they cannot overflow.
pub(crate) fn check_limit(what: &'static str, count: f64, limit: u64) -> Result<(), Error> {
    if count > limit as f64 {
        Err(Error::Limit { what, count: count as u64, limit })
    } else {
        Ok(())
    }
}

pub(crate) fn check_controls(count: f64) -> Result<(), Error> {
    check_limit("controls", count, MAX_CONTROLS as u64)
}

/// The threads for this many rows of spans. A few are not worth waking them for.
pub(crate) fn threads_for(rows: usize) -> Threads {
    Threads::when(rows >= 16)
}
