//! What can be wrong with a mesh.

use mwr_threads::Threads;

/// Why a mesh, or a part of one, was refused. Indices count from zero.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An index names something that does not exist.
    #[error("{what} {element} uses index {index}, but there are only {count} to choose from")]
    Index {
        /// The kind of element that holds the index.
        what: &'static str,
        /// Which of them.
        element: usize,
        /// The index it holds.
        index: u32,
        /// The number of valid indices.
        count: usize,
    },
    /// A face has fewer than three corners.
    #[error("face {face} has {corners} corners, but a face needs at least 3")]
    TooFewCorners {
        /// The face.
        face: usize,
        /// How many corners it has.
        corners: usize,
    },
    /// A face uses one vertex twice. [`Mesh::repair`](crate::Mesh::repair) mends this.
    #[error("face {face} uses vertex {vertex} twice; repair the mesh first")]
    RepeatedVertex {
        /// The face.
        face: usize,
        /// The vertex it repeats.
        vertex: usize,
    },
    /// A list has the wrong length.
    #[error("expected {expected} {what}, but found {found}")]
    Count {
        /// What the list holds.
        what: &'static str,
        /// The length it must have.
        expected: usize,
        /// The length it has.
        found: usize,
    },
    /// A number is infinite, NaN, or so large that an area or a volume would be.
    #[error("{what} {element} must be finite and at most 1e75 in size")]
    NotFinite {
        /// The kind of element that holds the number.
        what: &'static str,
        /// Which of them.
        element: usize,
    },
    /// A number is too large for an engine's buffers.
    #[error("{what} {element} is too large for single precision")]
    SinglePrecision {
        /// The kind of element that holds the number.
        what: &'static str,
        /// Which of them.
        element: usize,
    },
    /// A sharpness is negative or NaN.
    #[error("the sharpness at vertex {vertex} must be 0 or more, but is {sharpness}")]
    Sharpness {
        /// The corner's vertex, or the first of the crease's.
        vertex: u32,
        /// The value given.
        sharpness: f64,
    },
    /// There are more elements than 32-bit indices can name.
    #[error("{count} {what} are more than 32-bit indices can name")]
    TooLarge {
        /// The kind of element.
        what: &'static str,
        /// How many there are.
        count: usize,
    },
}

pub(crate) fn check_count(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Count { what, expected, found }) }
}

pub(crate) fn check_size(what: &'static str, count: usize) -> Result<(), Error> {
    if count < u32::MAX as usize { Ok(()) } else { Err(Error::TooLarge { what, count }) }
}

/// Checks that all indices are below `count`. `element` names the owner of a position in the list.
pub(crate) fn check_indices(
    what: &'static str,
    indices: &[u32],
    count: usize,
    element: impl FnOnce(usize) -> usize,
) -> Result<(), Error> {
    let bound = u32::try_from(count).unwrap_or(u32::MAX);
    if all(indices, &|&index| index < bound) {
        return Ok(());
    }
    let at = indices.iter().take_while(|&&index| index < bound).count();
    Err(Error::Index { what, element: element(at), index: indices[at], count })
}

/// Checks elements of `width` numbers each.
pub(crate) fn check_finite(what: &'static str, numbers: &[f64], width: usize) -> Result<(), Error> {
    let usable = |x: &f64| x.abs() <= LARGEST_NUMBER;
    if all(numbers, &usable) {
        return Ok(());
    }
    Err(Error::NotFinite {
        what,
        element: numbers.iter().take_while(|x| usable(x)).count() / width,
    })
}

/// The largest number that a mesh holds, so that a product of four cannot overflow.
#[doc(hidden)]
pub const LARGEST_NUMBER: f64 = 1e75;

/// Whether every item passes a test. With no early exit it vectorises.
fn all<T: Sync>(items: &[T], test: &(impl Fn(&T) -> bool + Sync)) -> bool {
    if items.len() <= 1 << 17 {
        return items.iter().fold(true, |passed, item| passed & test(item));
    }
    let (first, second) = items.split_at(items.len() / 2);
    Threads::ALL.join(|| all(first, test), || all(second, test)) == (true, true)
}
