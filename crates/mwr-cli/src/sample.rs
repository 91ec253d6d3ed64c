//! `mwr sample`: curves and surfaces as points, polylines or a mesh.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::builder::RangedU64ValueParser;
use mwr::io::mesh::{Format, Options};
use mwr::io::model::{Sampling, write_samples};
use mwr::jobs::SampleOptions;

use crate::report::{Report, Usage};
use crate::{input, value};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The curves and surfaces: a .json model, IGES, DXF or free-form OBJ
    model: PathBuf,

    /// The file to write: .csv or .obj, or for surfaces also .ply, .stl, .off or .glb
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Take N evenly spaced parameters in each direction, both ends included
    #[arg(long, value_name = "N", conflicts_with = "tolerance")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(2..))]
    samples: Option<usize>,

    /// Stay within this distance of the shapes [default: 1/1000 of the model's size]
    #[arg(long, value_name = "T", value_parser = value::positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// Write PLY and STL as text instead of binary
    #[arg(long)]
    text: bool,
}

const EXAMPLES: &str = "\
Examples:
  mwr sample curve.json -o points.csv --samples 100
  mwr sample curve.json -o polyline.obj
  mwr sample teapot.json -o teapot.ply --tolerance 0.001";

pub(crate) fn run(args: &Args, report: &Report) -> Result<()> {
    let is_table = args.output.extension().is_some_and(|end| end.eq_ignore_ascii_case("csv"));
    ensure!(
        is_table || Format::from_path(&args.output).is_some(),
        Usage(format!(
            "cannot write {}: samples are written as .csv, .obj, .ply, .stl, .off or .glb",
            args.output.display()
        ))
    );
    let model = input::read_model(&args.model, report)?;
    let asked = args.samples.map(Sampling::Count).or(args.tolerance.map(Sampling::Tolerance));
    let sampling = SampleOptions::default().sampling(asked).sampling_for(&model);

    let written =
        write_samples(&args.output, &model, sampling, &Options::default().text(args.text))
            .with_context(|| format!("cannot sample {}", args.model.display()))?;
    input::warn(&written.warnings, &args.output, report);
    let triangles = match written.triangle_count {
        0 => String::new(),
        count => format!(", {count} triangles"),
    };
    let within = match sampling {
        Sampling::Tolerance(tolerance) => format!(", within {tolerance:.2e}"),
        _ => String::new(),
    };
    report.summary(format_args!(
        "{}: {} points{triangles}{within}",
        args.output.display(),
        written.point_count
    ));
    Ok(())
}
