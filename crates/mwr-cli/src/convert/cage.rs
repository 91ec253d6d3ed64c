//! What `mwr convert` asks and says of a cage that becomes NURBS.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use mwr::convert::{Patch, Patchwork};
use mwr::io::{cad, solid};

use crate::report::{Usage, count};

/// Refuses a format or degree that cannot hold a cage's surface, before the work.
pub(crate) fn check(output: &Path, nurbs: &cad::Options) -> Result<()> {
    if solid::Format::from_path(output).is_none() && cad::Format::from_path(output).is_some() {
        let advice = "it holds only curves, and a cage makes surfaces; use .step, .iges or .json";
        bail!(Usage(format!("cannot write {}: {advice}", output.display())));
    }
    let degree = "--max-degree must be 3 or more for a cage, whose surface is smooth";
    ensure!(nurbs.max_degree.is_none_or(|degree| degree >= 3), Usage(degree.into()));
    Ok(())
}

/// What was written to `output`, for a summary.
pub(crate) fn describe(patchwork: &Patchwork, output: &Path) -> String {
    format!("{} {}", bodies(patchwork, output), quality(patchwork))
}

/// The solids, shells or loose surfaces that `output` holds.
pub(crate) fn bodies(patchwork: &Patchwork, output: &Path) -> String {
    if solid::Format::from_path(output) != Some(solid::Format::Step) {
        return count(patchwork.patches().len(), "surface", "surfaces");
    }
    let cavities = patchwork.shells().iter().filter(|shell| shell.cavity_of().is_some()).count();
    let closed = patchwork.shells().iter().filter(|shell| shell.is_closed()).count();
    let open = patchwork.shells().len() - closed;
    let kinds = [
        (closed - cavities, "solid", "solids"),
        (cavities, "cavity", "cavities"),
        (open, "open shell", "open shells"),
    ];
    let kinds = kinds.into_iter().filter(|kind| kind.0 > 0);
    let kinds = Vec::from_iter(kinds.map(|(number, one, many)| count(number, one, many)));
    format!("{} with {}", kinds.join(" and "), count(patchwork.patches().len(), "face", "faces"))
}

fn quality(patchwork: &Patchwork) -> String {
    let degrees =
        patchwork.patches().iter().map(Patch::surface).flat_map(|surface| surface.degree());
    let (degree, tolerance) = (degrees.max().unwrap_or_default(), patchwork.tolerance());
    match patchwork.error() {
        0.0 => format!("of degree {degree}, exactly,"),
        error => format!("of degree {degree}, within {error:.2e} (tolerance {tolerance:.2e}),"),
    }
}
