//! Reading and writing files for any command, with their warnings reported.

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use mwr::io::mesh::{Asset, Format};
use mwr::io::model::Model;
use mwr::io::points::{self, Columns, Points};
use mwr::io::{Content, Loaded, Unit, Warning};

use crate::report::{Report, Usage};

/// Reads whatever a file holds. `columns` is the flag that chooses those of a table.
pub(crate) fn read(path: &Path, columns: Option<&Columns>, report: &Report) -> Result<Content> {
    read_with_unit(path, columns, report).map(|(content, _)| content)
}

/// As [`read`], with the unit that the file declares.
pub(crate) fn read_with_unit(
    path: &Path,
    columns: Option<&Columns>,
    report: &Report,
) -> Result<(Content, Option<Unit>)> {
    let loaded = mwr::io::read(path, &points::Options::default().columns(columns.cloned()))?;
    if columns.is_some() && !matches!(loaded.data, Content::Points(_)) {
        bail!(Usage(format!("--columns applies to tables, and {} is not one", path.display())));
    }
    let mut unit = loaded.warnings.iter().find_map(Warning::unit);
    let content = reported(loaded, path, report);
    match &content {
        Content::Mesh(asset) => unit = asset.unit,
        Content::Points(table) => note_unused(table, report),
        Content::Model(_) => {}
    }
    Ok((content, unit))
}

/// Says which columns of a table were passed over.
pub(crate) fn note_unused(table: &Points, report: &Report) {
    if !table.unused.is_empty() {
        let [noun, verb] =
            if table.unused.len() == 1 { ["column", "is"] } else { ["columns", "are"] };
        report.note(format_args!(
            "{noun} {} {verb} not used; see --columns",
            table.unused.join(", ")
        ));
    }
}

/// Reads a mesh that has faces.
pub(crate) fn read_cage(path: &Path, report: &Report) -> Result<Asset> {
    match read(path, None, report)? {
        Content::Mesh(asset) if !asset.mesh.faces().is_empty() => Ok(*asset),
        other => Err(wrong_kind(&other, "a mesh with faces", path)),
    }
}

/// Reads curves and surfaces from any format that holds them.
pub(crate) fn read_model(path: &Path, report: &Report) -> Result<Model> {
    match read(path, None, report)? {
        Content::Model(model) => Ok(model),
        other => Err(wrong_kind(&other, "curves or surfaces", path)),
    }
}

/// The error for a file that holds something other than `wanted`, with the command that suits it.
pub(crate) fn wrong_kind(found: &Content, wanted: &str, path: &Path) -> anyhow::Error {
    let (found, advice) = match found {
        Content::Mesh(asset) if !asset.mesh.faces().is_empty() => {
            ("a mesh", "`mwr subdivide` refines a mesh, and `mwr reconstruct` fits one")
        }
        Content::Model(_) => ("curves or surfaces", "`mwr sample` makes a mesh of a surface"),
        _ => ("only points", "`mwr fit` makes a curve or surface from points"),
    };
    anyhow!("{} holds {found}, not {wanted}; {advice}", path.display())
}

/// The format of a mesh to be written. Ask before the work, so that a wrong name fails at once.
pub(crate) fn mesh_format(output: &Path) -> Result<Format> {
    let known = "a mesh is written as .obj, .ply, .stl, .off, .glb, .gltf or .3mf";
    let unknown = || Usage(format!("cannot write {}: {known}", output.display())).into();
    Format::from_path(output).ok_or_else(unknown)
}

/// What a reader found, once its warnings are said.
pub(crate) fn reported<T>(loaded: Loaded<T>, path: &Path, report: &Report) -> T {
    warn(&loaded.warnings, path, report);
    loaded.data
}

/// Says the warnings about a file.
pub(crate) fn warn(warnings: &[Warning], path: &Path, report: &Report) {
    for warning in warnings {
        report.warn(format_args!("{}: {warning}", path.display()));
    }
}
