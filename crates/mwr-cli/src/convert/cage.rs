//! `mwr convert` from a cage to NURBS.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use mwr::convert::{Patch, Patchwork, PatchworkOptions};
use mwr::io::mesh::Asset;
use mwr::io::{cad, model, solid};
use mwr::jobs::{self, WeightedCage};
use mwr::subdiv::Scheme;

use super::model::Export;
use crate::report::{Report, Usage, count};
use crate::{input, shaping};

pub(crate) fn run(
    asset: &Asset,
    output: &Path,
    export: &Export,
    shaping: &shaping::Args,
    report: &Report,
) -> Result<()> {
    let (format, flags) = (solid::Format::from_path(output), export.options());
    if format.is_none() && cad::Format::from_path(output).is_some() {
        let advice = "it holds only curves, and a cage makes surfaces; use .step, .iges or .json";
        bail!(Usage(format!("cannot write {}: {advice}", output.display())));
    }
    let degree = "--max-degree must be 3 or more for a cage, whose surface is smooth";
    ensure!(flags.max_degree.is_none_or(|degree| degree >= 3), Usage(degree.into()));

    let shaping = shaping.options(Some(Scheme::CatmullClark), report)?;
    let WeightedCage { cage, weights, notes, .. } = jobs::cage(asset, &shaping)?;
    report.notes(&notes);
    let options =
        PatchworkOptions::default().tolerance(flags.tolerance).max_degree(flags.max_degree);
    if cage.mesh().faces().uniform_size() == Some(3) {
        report.note(
            "NURBS follow the Catmull-Clark surface, with three faces for each triangle; \
             `mwr subdivide --scheme catmull-clark` shows the same shape",
        );
    }
    let patchwork = Patchwork::from_cage(&cage, &weights, &options)?;
    warn_of_folds(&patchwork, report);

    match format {
        Some(_) => solid::write(output, &patchwork, &solid::Options::default().unit(flags.unit))?,
        None => input::warn(&model::write(output, &solid::to_model(&patchwork)?)?, output, report),
    }
    let written = match format {
        Some(solid::Format::Step) => bodies(&patchwork),
        _ => count(patchwork.patches().len(), "surface", "surfaces"),
    };
    report.summary(format_args!("wrote {written} {} to {}", quality(&patchwork), output.display()));
    Ok(())
}

fn warn_of_folds(patchwork: &Patchwork, report: &Report) {
    let folded =
        Vec::from_iter(patchwork.edges().iter().filter(|edge| edge.kink().to_degrees() > 1.0));
    if let Some(worst) = folded.iter().max_by(|a, b| a.kink().total_cmp(&b.kink())) {
        let [from, to] = worst.vertices().map(|vertex| patchwork.vertices()[vertex]);
        let [from, to] = [from, to].map(|p| format!("({:.4}, {:.4}, {:.4})", p.x, p.y, p.z));
        report.warn(format_args!(
            "the cage's surface folds over itself, so faces meet at an angle along {}; the worst \
             is {:.1}°, between {from} and {to}",
            count(folded.len(), "edge", "edges"),
            worst.kink().to_degrees()
        ));
    }
}

fn bodies(patchwork: &Patchwork) -> String {
    let closed = patchwork.shells().iter().filter(|shell| shell.is_closed()).count();
    let open = patchwork.shells().len() - closed;
    let kinds = [(closed, "solid", "solids"), (open, "open shell", "open shells")];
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
