//! `mwr reconstruct`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use mwr::io::mesh::{Asset, Format};
use mwr::io::{Content, Product, WriteOptions, solid};
use mwr::jobs::{self, ReconstructOptions};
use mwr::mesh::Mesh;
use mwr::reconstruct::{Options, ScanOptions, Scheme};

use crate::convert::{cage, model};
use crate::report::{Report, Usage, count};
use crate::{input, value};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mwr reconstruct scan.ply -o part.step
  mwr reconstruct scan.stl -o cage.ply --tolerance 0.1
  mwr reconstruct scan.obj -o cage.ply --scheme loop --faces 1000
  mwr reconstruct scan.ply -o fitted.ply --cage retopology.obj")]
pub(crate) struct Args {
    /// The dense mesh: .obj, .ply, .stl, .off, .glb, .gltf or .3mf
    scan: PathBuf,

    /// A cage with its weights (.ply), or its surface as NURBS (.step, .iges, .json)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The largest distance allowed, both ways [default: 0.3% of the size]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = value::positive)]
    tolerance: Option<f64>,

    /// Instead, make the closest cage of at most this many faces
    #[arg(long, value_name = "N", conflicts_with_all = ["tolerance", "cage"])]
    faces: Option<usize>,

    /// Fit this cage, which roughly follows the scan, in place of making one
    #[arg(long, value_name = "MESH")]
    cage: Option<PathBuf>,

    /// The cage's scheme [default: catmull-clark, but loop from a --cage of triangles to a mesh]
    #[arg(long, value_enum)]
    scheme: Option<SchemeName>,

    /// What is fitted besides the points
    #[arg(long, value_enum, default_value_t = Weights::Auto)]
    weights: Weights,

    /// Keep every edge sharp that turns by more than this [default: only long, clean lines]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = value::degrees)]
    crease_angle: Option<f64>,

    /// Fill holes up to this wide [default: 2% of the size]
    #[arg(long, value_name = "WIDTH", allow_hyphen_values = true)]
    fill_holes: Option<f64>,

    #[command(flatten)]
    target: model::Target,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum SchemeName {
    /// Quads, which can become NURBS
    CatmullClark,
    /// Triangles
    Loop,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Weights {
    /// A weight matrix for each vertex
    Auto,
    /// Nothing: the cage is classical
    None,
}

pub(crate) fn run(args: &Args, report: &Report) -> Result<()> {
    let is_solid = args.is_solid()?;
    // The work is long, so this is not left to the writer.
    let folder = args.output.parent().filter(|folder| !folder.as_os_str().is_empty());
    ensure!(
        folder.is_none_or(Path::is_dir),
        "cannot write {}: its folder does not exist",
        args.output.display()
    );
    let (content, unit) = input::read_with_unit(&args.scan, None, report)?;
    let scan = match content {
        Content::Mesh(asset) => asset.mesh,
        Content::Points(table) => Mesh::from_faces(table.points, [[0; 3]; 0])?,
        other => return Err(input::wrong_kind(&other, "a scan", &args.scan)),
    };
    let given = args.cage.as_ref().map(|path| input::read_cage(path, report)).transpose()?;
    let is_triangles = given.as_ref().is_some_and(|g| g.mesh.faces().uniform_size() == Some(3));
    let why = "a cage of triangles is read back as Loop's, so leave out --scheme or write NURBS";
    ensure!(
        is_solid || !is_triangles || args.scheme != Some(SchemeName::CatmullClark),
        Usage(why.into())
    );
    let (scan_faces, export) = (scan.faces().len(), args.target.options(unit));
    let scheme =
        if args.scheme == Some(SchemeName::Loop) { Scheme::Loop } else { Scheme::CatmullClark };
    let fit = Options::default().scheme(scheme).tolerance(args.tolerance).faces(args.faces);
    let cleaning = ScanOptions::default().crease_angle(args.crease_angle.map(f64::to_radians));
    let options = ReconstructOptions::default()
        .scan(cleaning.fill_holes(args.fill_holes))
        .fit(fit.weights(args.weights == Weights::Auto))
        .cage(given.as_ref().map(|asset| asset.mesh.clone()))
        .solid(is_solid)
        .max_degree(export.max_degree)
        .monitor(report.monitor(0.95));
    let made = jobs::reconstruct(scan, &options)
        .with_context(|| format!("cannot reconstruct {}", args.scan.display()))?;
    report.notes(&made.notes);

    let mesh = made.cage.mesh().clone();
    let mut asset = match &given {
        Some(given) => given.with_mesh(mesh),
        None => Asset::from(mesh),
    };
    asset.weights =
        (Format::from_path(&args.output) == Some(Format::Ply)).then(|| made.weights.clone());
    let product = made.patchwork.as_ref().map_or(Product::Mesh(&asset), Product::Patchwork);
    let saved = mwr::io::write(&args.output, product, &WriteOptions::default().cad(export))?;
    input::warn(&saved.warnings, &args.output, report);

    let faces = count(asset.mesh.faces().len(), "face", "faces");
    let (largest, rms, output) = (made.distance.largest, made.distance.rms, args.output.display());
    let fitted = format!(
        "a {} cage of {faces}, largest distance {largest:.3e}, RMS distance {rms:.3e}",
        made.cage.scheme()
    );
    let written =
        made.patchwork.as_ref().map_or("it".into(), |patches| cage::bodies(patches, &args.output));
    match made.tolerance {
        Some(tolerance) if !made.meets_tolerance() => {
            bail!(
                "the tolerance of {tolerance:.3e} cannot be met; wrote the nearest fit to {output}: {fitted}"
            )
        }
        tolerance => {
            let tolerance = tolerance.map(|t| format!(" (tolerance {t:.3e})")).unwrap_or_default();
            report.summary(format_args!(
                "fitted {scan_faces} faces by {fitted}{tolerance}; wrote {written} to {output}"
            ));
            Ok(())
        }
    }
}

impl Args {
    /// Whether the output is NURBS. Whatever the names alone rule out is refused.
    fn is_solid(&self) -> Result<bool> {
        let usage = |why: &str| Usage(format!("cannot write {}: {why}", self.output.display()));
        if solid::Format::from_path(&self.output).is_some() || model::is_model_file(&self.output) {
            let quads = "NURBS are made from a Catmull-Clark cage, so leave out --scheme loop";
            ensure!(self.scheme != Some(SchemeName::Loop), usage(quads));
            return cage::check(&self.output, &self.target.options(None)).map(|()| true);
        }
        match (Format::from_path(&self.output), self.weights) {
            (Some(Format::Ply), _) | (Some(Format::Obj), Weights::None) => Ok(false),
            _ => bail!(usage(
                "a cage is written as .ply, or with --weights none as .obj, and its surface as \
                 .step, .iges or .json"
            )),
        }
    }
}
