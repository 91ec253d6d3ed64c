//! IGES 5.3: entities 126 and 128, the rational B-spline curve and surface.

mod curves;
mod read;
mod records;
mod write;

pub(super) use read::read;
pub(crate) use write::write;
