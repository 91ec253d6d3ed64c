//! The release's tests and snapshots that pin a wrong result.

/// Each by the name that the task prints, with what was wrong. These must fail, and nothing else may.
pub(super) const CORRECTED: &[(&str, &str)] = &[];
