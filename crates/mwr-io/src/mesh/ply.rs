//! Stanford PLY, as text or binary of either byte order.

mod binary;
mod extras;
mod features;
mod header;
mod read;
mod table;
mod text;
mod textures;
mod weights;
mod write;

pub(super) use extras::Types;
pub(super) use read::read;
pub(super) use write::write;
