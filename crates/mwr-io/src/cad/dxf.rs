//! DXF: splines, lines, arcs and polylines.

mod arcs;
mod curves;
mod fit_points;
mod read;
mod record;
mod tags;
mod write;

pub(super) use arcs::arcs;
pub(super) use read::read;
pub(super) use write::write;

/// The application whose extended data holds a spline's name.
const APPLICATION: &str = "MWR";
