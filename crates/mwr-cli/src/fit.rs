//! `mwr fit`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};
use mwr::fit::{self, Edges, Fairing};
use mwr::io::model::Shape;
use mwr::io::points::{self, Columns};
use mwr::io::{Content, Unit, cad};
use mwr::jobs::{self, Closing, Error, FitOptions, Fitted, Unfittable};

use crate::convert::model;
use crate::report::{Report, Usage, count};
use crate::{input, value};

const EXAMPLES: &str = "\
Examples:
  mwr fit airfoil.dat -o wing.step --tolerance 1e-4
  mwr fit circuit.csv -o circuit.json --closed --tolerance 0.25
  mwr fit outline.csv -o outline.svg --closed --fair 30
  mwr fit drawing.dxf -o smooth.dxf --tolerance 0.01
  mwr fit terrain.asc -o terrain.step --tolerance 0.5
  mwr fit survey.csv -o path.dxf --columns east,north,up --tolerance 0.05
  mwr fit scan.xyz -o tool.iges --grid 25x50 --closed=rows --sharp";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Points in order: .csv, .tsv, .txt, .xyz, an airfoil .dat, .ply or .obj. Or a matrix of
    /// heights, or a drawing: .dxf, .svg, .iges or .json
    points: PathBuf,

    /// The shape to write: .json, .step, .iges, .dxf, .svg or .obj
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,

    /// The degree; for a grid also PxQ, from row to row and along a row
    #[arg(long, value_name = "P", default_value = "3", value_parser = degrees)]
    degree: [usize; 2],

    /// Join the last point to the first; for a grid, close the lines that come back, or those named
    #[arg(long, value_enum, value_name = "LINES", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "auto")]
    closed: Option<Closed>,

    /// Fit a surface to points that come row after row
    #[arg(long, value_name = "ROWSxCOLUMNS", value_parser = value::pair)]
    grid: Option<[usize; 2]>,

    /// Take a table as a matrix of heights, even if it does not look like one
    #[arg(long, conflicts_with_all = ["grid", "columns"])]
    heights: bool,

    /// Choose few controls, keeping the points and the curve within T of each other [default: a
    /// control at every point; for a drawing, 1e-4 of its size]
    #[arg(long, value_name = "T", value_parser = value::positive)]
    tolerance: Option<f64>,

    /// Smooth the points by this many rounds of resampling
    #[arg(long, value_name = "ROUNDS")]
    fair: Option<usize>,

    /// Smooth for as long as every point stays within D
    #[arg(long, value_name = "D", value_parser = value::positive)]
    fair_within: Option<f64>,

    /// Keep every turn above this as a corner; 180 keeps none [default: turns that stand out]
    #[arg(long, value_name = "DEGREES", value_parser = value::degrees, conflicts_with = "grid")]
    corner_angle: Option<f64>,

    /// What the edges between a curve's points stand for
    #[arg(long, value_enum, default_value_t = EdgeKind::Auto, conflicts_with = "grid")]
    edges: EdgeKind,

    /// Weight a surface to keep its sharp edges
    #[arg(long)]
    sharp: bool,

    /// The columns to read, by name or by number from 1: 2,3 or x=2,y=3,nx=6,ny=7
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    columns: Option<Columns>,

    /// Estimate directions from the points even if the file has normals or tangents
    #[arg(long)]
    estimate_directions: bool,

    #[command(flatten)]
    target: model::Target,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Closed {
    /// A curve, or whichever lines of a grid end near their start
    Auto,
    /// Each row is a loop
    #[value(alias = "v")]
    Rows,
    /// Each column is a loop
    #[value(alias = "u")]
    Columns,
    /// Rows and columns are loops, as on a torus
    #[value(alias = "uv")]
    Both,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EdgeKind {
    /// Drawn if some edge is clearly a straight, or the input is a drawing; otherwise sampled
    Auto,
    /// Chords between samples of a smooth shape, which the curve rounds
    Sampled,
    /// A flattened drawing: long edges are straights, and short ones the chords of arcs
    Drawn,
    /// Straights, every one: the curve keeps within the tolerance of the polygon
    Straight,
}

pub(crate) fn run(args: &Args, report: &Report) -> Result<()> {
    model::check_output(&args.output)?;
    let (content, unit) = args.read(report)?;
    let mut export = args.target.options(unit);
    let holds_cubics = match cad::Format::from_path(&args.output) {
        Some(cad::Format::Svg) => export.max_degree.is_none_or(|degree| degree >= 3),
        Some(cad::Format::Dxf) => export.max_degree.is_none_or(|degree| degree == 3),
        _ => false,
    };
    let options = args.options().for_cubics(holds_cubics).monitor(report.monitor(0.8));
    let fitted = jobs::fit(&content, &options).map_err(|error| args.failure(error))?;
    report.notes(&fitted.notes);

    // The writer's own default stands where it is the finer.
    export.tolerance = fitted.spare_tolerance().filter(|&spare| spare < 1e-6 * fitted.model.size());
    let written = model::write(&fitted.model, &args.output, &export, report)?;
    let Fitted { point_count, max_error, rms_error, outline_distance, tolerance, .. } = fitted;
    let (description, output) = (describe(&fitted), args.output.display());
    let back = outline_distance
        .map(|distance| format!(", and {distance:.3e} from the curve back to the outline"));
    let errors = format!(
        "largest error {max_error:.3e}, RMS error {rms_error:.3e}{}",
        back.unwrap_or_default()
    );
    if let Some(tolerance) = tolerance.filter(|_| !fitted.meets_tolerance()) {
        let place = if max_error > tolerance { "" } else { " between the points" };
        bail!(
            "the tolerance of {tolerance:e} cannot be met{place}; wrote the nearest fit to {output}: \
             {description}, {errors}"
        );
    }
    let done = match fitted.shape_count {
        0 => "found no polyline that a curve would improve".into(),
        _ => format!("fitted {point_count} points by {description}, {errors}"),
    };
    report.summary(format_args!("{done}; wrote {written} to {output}"));
    Ok(())
}

impl Args {
    fn read(&self, report: &Report) -> Result<(Content, Option<Unit>)> {
        let path = &self.points;
        let is_drawing =
            cad::Format::from_path(path).is_some_and(|format| format != cad::Format::Obj);
        if is_drawing || model::is_model_file(path) {
            let closed =
                "a drawing says which of its curves are closed, so --closed does not apply";
            ensure!(self.closed.is_none(), Usage(closed.into()));
            return input::read_with_unit(path, self.columns.as_ref(), report);
        }
        let options =
            points::Options::default().columns(self.columns.clone()).heights(self.heights);
        let mut table = input::reported(points::read(path, &options)?, path, report);
        input::note_unused(&table, report);
        if self.estimate_directions {
            (table.normals, table.tangents) = (None, None);
        }
        Ok((Content::Points(table), None))
    }

    fn options(&self) -> FitOptions {
        FitOptions::default()
            .degree(self.degree)
            .closing(match self.closed {
                None => Closing::Open,
                Some(Closed::Auto) => Closing::Closed,
                Some(Closed::Rows) => Closing::Grid([false, true]),
                Some(Closed::Columns) => Closing::Grid([true, false]),
                Some(Closed::Both) => Closing::Grid([true; 2]),
            })
            .grid(self.grid)
            .tolerance(self.tolerance)
            .fairing(Fairing::default().rounds(self.fair).max_deviation(self.fair_within))
            .corner_angle(self.corner_angle.map(f64::to_radians))
            .edges(match self.edges {
                EdgeKind::Auto => Edges::Auto,
                EdgeKind::Sampled => Edges::Sampled,
                EdgeKind::Drawn => Edges::Drawn,
                EdgeKind::Straight => Edges::Straight,
            })
            .sharp(self.sharp)
    }

    /// The job's error, in terms of files and flags.
    fn failure(&self, error: Error) -> anyhow::Error {
        let advice = match error {
            Error::Unfittable(Unfittable::NoGrid) => {
                return Usage(format!("{error}; a surface needs --grid")).into();
            }
            Error::Unfittable(Unfittable::Planar) => "; see --columns",
            Error::Unfittable(Unfittable::NoLoops) => {
                "; say which to close with --closed=rows, --closed=columns or --closed=both"
            }
            _ => "",
        };
        anyhow!("cannot fit {}: {error}{advice}", self.points.display())
    }
}

fn describe(fitted: &Fitted) -> String {
    let controls = fitted.control_count;
    let curve = |is_closed| {
        format!("{} curve of {controls} controls", if is_closed { "a closed" } else { "an open" })
    };
    match Vec::from_iter(fitted.model.shapes.iter().map(|entry| &entry.shape))[..] {
        [Shape::PlaneCurve(only)] => curve(only.is_closed()),
        [Shape::Curve(only)] => curve(only.is_closed()),
        [Shape::Surface(surface)] => {
            let [rows, columns] = surface.control_count();
            let kind = match surface.is_closed() {
                [false, false] => "an open surface",
                [false, true] => "a surface with closed rows",
                [true, false] => "a surface with closed columns",
                [true, true] => "a closed surface",
            };
            format!("{kind} of {rows}x{columns} controls")
        }
        _ => format!("{} with {controls} controls", count(fitted.shape_count, "curve", "curves")),
    }
}

fn degrees(text: &str) -> Result<[usize; 2], String> {
    let pair = text.parse().map(|degree| [degree; 2]).or_else(|_| value::pair(text)).ok();
    pair.filter(|pair| pair.iter().all(|degree| (1..=fit::MAX_DEGREE).contains(degree)))
        .ok_or_else(|| format!("expected a degree from 1 to {}, or two as in 3x5", fit::MAX_DEGREE))
}
