//! Writing curves and surfaces in any format, for `mwr convert` and `mwr fit`.

use std::path::Path;

use anyhow::Result;
use mwr::io::WriteOptions;
use mwr::io::cad::{Format, Options, Outcome, Unit};
use mwr::io::model::Model;

use crate::report::{Report, Usage, count};
use crate::{input, value};

/// The flags that say how NURBS are written.
#[derive(clap::Args)]
pub(crate) struct Export {
    /// How far a shape may stray where it cannot be exact [default: 1e-6 of its size; 1e-4 for a cage]
    #[arg(long, value_name = "T", value_parser = value::positive)]
    tolerance: Option<f64>,

    #[command(flatten)]
    target: Target,
}

/// The flags that describe the program that will open the file.
#[derive(clap::Args)]
pub(crate) struct Target {
    /// Approximate shapes whose exact degree is higher [default: 25; 3 in DXF, SVG and for a scan]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    max_degree: Option<u16>,

    /// The unit that a CAD or 3MF file declares; lengths are never scaled [default: the input's, or mm]
    #[arg(long, value_enum)]
    unit: Option<UnitName>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum UnitName {
    #[value(alias = "micron")]
    Um,
    Mm,
    Cm,
    M,
    #[value(alias = "inch")]
    In,
    #[value(alias = "foot")]
    Ft,
}

impl Export {
    /// Whether a flag is given that only NURBS can follow.
    pub(crate) fn shapes_nurbs(&self) -> bool {
        self.tolerance.is_some() || self.target.max_degree.is_some()
    }

    pub(crate) fn unit(&self) -> Option<Unit> {
        self.target.unit()
    }

    /// `declared` is the input's unit.
    pub(crate) fn options(&self, declared: Option<Unit>) -> Options {
        self.target.options(declared).tolerance(self.tolerance)
    }
}

impl Target {
    pub(crate) fn unit(&self) -> Option<Unit> {
        self.unit.map(|name| match name {
            UnitName::Um => Unit::Micron,
            UnitName::Mm => Unit::Millimeter,
            UnitName::Cm => Unit::Centimeter,
            UnitName::M => Unit::Meter,
            UnitName::In => Unit::Inch,
            UnitName::Ft => Unit::Foot,
        })
    }

    /// `declared` is the input's unit.
    pub(crate) fn options(&self, declared: Option<Unit>) -> Options {
        let unit = self.unit().or(declared).unwrap_or_default();
        Options::default().unit(unit).max_degree(self.max_degree.map(usize::from))
    }
}

/// Refuses a name that no model can be written to. Ask before the work, so that it fails at once.
pub(crate) fn check_output(output: &Path) -> Result<()> {
    if is_model_file(output) || Format::from_path(output).is_some() {
        return Ok(());
    }
    Err(Usage(format!(
        "cannot write {}: curves and surfaces are written as .step, .iges, .dxf, .svg, .obj or \
         .json; `mwr sample` makes points and meshes from them",
        output.display()
    ))
    .into())
}

/// Writes a model, says what was approximated or left out, and describes it for a summary.
///
/// A model file keeps the matrix weights.
pub(crate) fn write(
    model: &Model,
    output: &Path,
    options: &Options,
    report: &Report,
) -> Result<String> {
    check_output(output)?;
    let saved = mwr::io::write(output, model, &WriteOptions::default().cad(options.clone()))?;
    input::warn(&saved.warnings, output, report);
    Ok(describe(model, saved.conversion.as_ref(), report))
}

pub(crate) fn is_model_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

/// Says what was approximated, and describes what was written for a summary.
pub(super) fn describe(model: &Model, conversion: Option<&Outcome>, report: &Report) -> String {
    let Some(outcome) = conversion else { return count(model.shapes.len(), "shape", "shapes") };
    let shapes = count(outcome.shape_count, "shape", "shapes");
    let written = format!("{shapes} of degree {}", outcome.degree);
    let written = if outcome.shape_count > 1 { written + " or less" } else { written };
    let Some(worst) = outcome.approximated.iter().max_by(|a, b| a.error.total_cmp(&b.error)) else {
        return written + ", exactly,";
    };
    let which = match outcome.approximated.len() {
        1 => format!("shapes[{}], which", worst.index),
        count => format!("{count} shapes; the worst is shapes[{}], which", worst.index),
    };
    report.note(format_args!(
        "approximated {which} is a rational spline of degree {} and became a polynomial one of \
         degree {}, with an error of {:.2e}",
        worst.exact_degree, worst.degree, worst.error
    ));
    format!("{written}, within {:.2e},", worst.error)
}
