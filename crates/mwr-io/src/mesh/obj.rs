//! Wavefront OBJ, with OpenSubdiv's tags for creases and corners.

mod read;
mod references;
mod tags;
mod write;

pub(super) use read::read;
pub(super) use tags::{read_rule, rule_lines};
pub(super) use write::write;

/// Blender's name for the material of faces that have none.
const NO_MATERIAL: &str = "(null)";
