//! `mwr smooth` on parts and scans whose true shape is known, beside manifold and MeshLab.

use std::path::Path;

use anyhow::Result;

use crate::tools;

/// Two of each family that OpenCASCADE makes, at different coarsenesses.
const RANDOM_PARTS: &str = "22";

pub(crate) fn run(data: &Path) -> Result<()> {
    let folder = tools::scratch("smooth")?;
    let parts = tools::scratch("smooth/parts")?;
    tools::run(tools::python("random_parts.py").arg(parts).args(["0", RANDOM_PARTS]))?;
    print!(
        "{}",
        tools::run(tools::python("smoothing.py").arg(tools::program()?).arg(data).arg(folder))?
    );
    Ok(())
}
