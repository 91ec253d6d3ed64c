//! `mwr subdivide`.

use std::path::PathBuf;

use anyhow::Result;
use mwr::io::mesh::{self, Format};
use mwr::jobs::{self, SubdivideOptions, Subdivided};
use mwr::subdiv::{Scheme, UvRule};

use crate::report::{Report, Usage, count};
use crate::{input, reshape, scheme, shaping, value};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mwr subdivide cage.obj -o smooth.ply
  mwr subdivide part.stl -o part.obj --levels 3 --crease-angle 30
  mwr subdivide scan.ply -o scan.glb --interpolate --limit
  mwr subdivide cage.obj -o classical.obj --weights none")]
pub(crate) struct Args {
    /// The coarse mesh: .obj, .ply, .stl or .off; or each mesh of a .glb, .gltf or .3mf
    mesh: PathBuf,

    /// The smooth mesh: .obj, .ply, .stl, .off, .glb, .gltf or .3mf
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// How often to subdivide; each level makes four times the faces
    #[arg(long, value_name = "N", default_value_t = 2)]
    levels: usize,

    #[command(flatten)]
    scheme: scheme::Args,

    #[command(flatten)]
    shaping: shaping::Args,

    /// Put the vertices on the limit surface, with its normals
    #[arg(long)]
    limit: bool,

    /// Make the limit surface pass through the cage's vertices
    #[arg(long)]
    interpolate: bool,

    /// How closely to interpolate [default: 1e-8 of the cage's size]
    #[arg(long, value_name = "T", requires = "interpolate", value_parser = value::positive)]
    tolerance: Option<f64>,

    /// How texture coordinates are refined [default: the file's tag, or else borders]
    #[arg(long, value_name = "RULE", value_enum)]
    uv: Option<UvName>,

    /// Write no normals
    #[arg(long)]
    no_normals: bool,

    /// Store the refined weights in the .ply result, so that subdividing it continues this surface
    #[arg(long, conflicts_with = "limit")]
    keep_weights: bool,

    /// Write PLY or STL as text
    #[arg(long)]
    text: bool,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum UvName {
    /// Smoothly, keeping each chart's outline
    Borders,
    /// Smoothly, keeping only each chart's corners
    Corners,
    /// As corners, and keeping the places where three charts meet
    CornersPlus1,
    /// As corners-plus1, and keeping the ends of seams and concave corners
    CornersPlus2,
    /// Smoothly everywhere
    Smooth,
    /// Linearly in each face
    Linear,
    /// Leave them out
    None,
}

pub(crate) fn run(args: &Args, report: &Report) -> Result<()> {
    let format = input::mesh_format(&args.output)?;
    args.check(format)?;
    let options = args.options(format, report)?;
    let mut scene = reshape::read(&args.mesh, report)?;
    if args.keep_weights {
        // Weights belong to one mesh in one place.
        scene = input::reported(scene.into_asset()?, &args.mesh, report).into();
    }
    let mut totals = Totals::default();
    let scene = reshape::map(scene, report, &mut |mut asset| {
        if matches!(args.uv, Some(UvName::None)) {
            asset.mesh.set_uvs(None)?;
            asset.texture = None;
        }
        let mut fine = jobs::subdivide(&asset, &options)?;
        totals.add(&fine);
        let notes = std::mem::take(&mut fine.notes);
        Ok((fine.into_asset(&asset, format)?, notes))
    })?;
    report.progress("writing", 0.65);
    reshape::write(scene, &args.output, &mesh::Options::default().text(args.text), report)?;
    report.summary(totals.summary(args.levels));
    Ok(())
}

impl Args {
    fn options(&self, format: Format, report: &Report) -> Result<SubdivideOptions, Usage> {
        let uv_rule = self.uv.map(|name| match name {
            UvName::Corners => UvRule::Corners,
            UvName::Borders | UvName::None => UvRule::Borders,
            UvName::CornersPlus1 => UvRule::CornersPlus1,
            UvName::CornersPlus2 => UvRule::CornersPlus2,
            UvName::Smooth => UvRule::Smooth,
            UvName::Linear => UvRule::Linear,
        });
        Ok(SubdivideOptions::default()
            .cage(self.shaping.options(self.scheme.get()?, report)?)
            .levels(self.levels)
            .limit(self.limit)
            .interpolate(self.interpolate)
            .tolerance(self.tolerance)
            .normals(!self.no_normals)
            .for_format(format)
            .keep_weights(self.keep_weights)
            .uv_rule(uv_rule)
            .monitor(report.monitor(0.6)))
    }

    /// Refuses flags that cannot be combined, before any work.
    fn check(&self, format: Format) -> Result<(), Usage> {
        let clash = |scheme, flag| {
            Err(Usage(format!("the {scheme} scheme cannot be combined with {flag}")))
        };
        match self.scheme.get()? {
            Some(s) if self.limit && !s.has_limit() => clash(s, "--limit"),
            Some(s) if self.interpolate && !s.has_limit() && !s.is_interpolating() => {
                clash(s, "--interpolate")
            }
            _ if self.keep_weights && format != Format::Ply => Err(Usage(
                "--keep-weights needs a .ply output, the one format that holds weights".into(),
            )),
            _ => Ok(()),
        }
    }
}

/// What became of the meshes of a file.
#[derive(Default)]
struct Totals {
    /// Each mesh's scheme, and the share of its volume that it kept if it is closed.
    meshes: Vec<(Scheme, Option<f64>)>,
    faces_in: usize,
    faces_out: usize,
}

impl Totals {
    fn add(&mut self, fine: &Subdivided) {
        self.meshes.push((fine.cage.scheme(), fine.volume_ratio));
        self.faces_in += fine.cage.mesh().faces().len();
        self.faces_out += fine.mesh.faces().len();
    }

    fn summary(&self, levels: usize) -> String {
        let scheme = self.meshes.first().map(|(scheme, _)| scheme.to_string()).unwrap_or_default();
        let (faces_in, faces_out) = (count(self.faces_in, "face", "faces"), self.faces_out);
        let summary = format!("{scheme}, level {levels}: {faces_in} in, {faces_out} out");
        match self.meshes[..] {
            [(_, Some(ratio))] => format!("{summary}, volume kept {:.1}%", 100.0 * ratio),
            [_] => summary,
            _ => format!("{summary}, in {} meshes", self.meshes.len()),
        }
    }
}
