//! The implementation that `mwr-curve` and `mwr-surface` share.
//!
//! **This crate has no stable API**, and does not check its arguments. Those two ask for exactly
//! their own version of it. Use them instead.

mod batch;
mod closest;
mod continuity;
mod control_net;
mod pieces;
mod tree;

pub use batch::{CHUNK, WIDTH, mend, prefetch_lanes, project_lanes};
pub use closest::{Jet, descend, segment_distance};
pub use continuity::{Continuity, continuity};
pub use control_net::{ControlNet, Terms};
pub use pieces::{Determinant, are_even, between, even_pieces};
pub use tree::{Bounds, Cache, Tree};
