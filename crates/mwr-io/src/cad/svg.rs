//! SVG: paths and basic shapes.

mod read;
mod shapes;
mod viewport;
mod write;

pub(super) use read::read;
pub(super) use write::write;
