//! `mwr subdivide`.

use std::path::PathBuf;

use anyhow::Result;
use mwr::io::mesh::{self, Format};
use mwr::jobs::{self, SubdivideOptions, Subdivided};
use mwr::subdiv::{Scheme, UvRule};

use crate::report::{Report, Usage, count};
use crate::{input, shaping, value};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mwr subdivide cage.obj -o smooth.ply
  mwr subdivide part.stl -o part.obj --levels 3 --crease-angle 30
  mwr subdivide scan.ply -o scan.glb --interpolate --limit
  mwr subdivide cage.obj -o classical.obj --weights none")]
pub(crate) struct Args {
    /// The coarse mesh: .obj, .ply, .stl or .off
    mesh: PathBuf,

    /// The smooth mesh: .obj, .ply, .stl, .off or .glb
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// How often to subdivide; each level makes four times the faces
    #[arg(long, value_name = "N", default_value_t = 2)]
    levels: usize,

    /// The subdivision scheme
    #[arg(long, value_enum, default_value_t = SchemeName::Auto)]
    scheme: SchemeName,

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

    /// How texture coordinates are refined [default: borders]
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
pub(crate) enum SchemeName {
    /// Loop for a mesh of triangles, Catmull-Clark for any other
    Auto,
    /// Quads from any polygons
    CatmullClark,
    /// Triangles; other polygons are triangulated first
    Loop,
    /// Corner cutting, with no creases or limit
    DooSabin,
    /// Triangles through the cage's vertices, with no creases or limit
    Butterfly,
    /// Splitting without smoothing
    Bilinear,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum UvName {
    /// Smoothly, keeping each chart's outline
    Borders,
    /// Smoothly, keeping only each chart's corners
    Corners,
    /// Linearly in each face
    Linear,
    /// Leave them out
    None,
}

pub(crate) fn run(args: &Args, report: &Report) -> Result<()> {
    let format = input::mesh_format(&args.output)?;
    args.check(format)?;
    let options = args.options(format, report)?;
    let mut asset = input::read_cage(&args.mesh, report)?;
    if matches!(args.uv, Some(UvName::None)) {
        asset.mesh.set_uvs(None)?;
        asset.texture = None;
    }
    let fine = jobs::subdivide(&asset, &options)?;
    report.notes(&fine.notes);
    let summary = summary(&fine, args.levels);

    let mut result = asset.with_mesh(fine.mesh);
    result.weights = fine.weights;
    if format != Format::Obj && !args.keep_weights {
        // The creases have done their work, so a format without them loses nothing.
        result.mesh.set_creases(Vec::new())?;
        result.mesh.set_corners(Vec::new())?;
    }
    report.progress("writing", 0.65);
    input::write_mesh(&args.output, &result, &mesh::Options::default().text(args.text), report)?;
    report.summary(summary);
    Ok(())
}

impl SchemeName {
    /// The scheme, unless the faces are to choose it.
    pub(crate) fn get(self) -> Option<Scheme> {
        match self {
            Self::Auto => None,
            Self::CatmullClark => Some(Scheme::CatmullClark),
            Self::Loop => Some(Scheme::Loop),
            Self::DooSabin => Some(Scheme::DooSabin),
            Self::Butterfly => Some(Scheme::Butterfly),
            Self::Bilinear => Some(Scheme::Bilinear),
        }
    }
}

impl Args {
    fn options(&self, format: Format, report: &Report) -> Result<SubdivideOptions, Usage> {
        let uv_rule = self.uv.map(|name| match name {
            UvName::Corners => UvRule::Corners,
            UvName::Borders | UvName::None => UvRule::Borders,
            UvName::Linear => UvRule::Linear,
        });
        Ok(SubdivideOptions::default()
            .cage(self.shaping.options(self.scheme.get(), report)?)
            .levels(self.levels)
            .limit(self.limit)
            .interpolate(self.interpolate)
            .tolerance(self.tolerance)
            .normals(!self.no_normals && format != Format::Stl)
            .keep_weights(self.keep_weights)
            .uv_rule(uv_rule)
            .monitor(report.monitor(0.6)))
    }

    /// Refuses flags that cannot be combined, before any work.
    fn check(&self, format: Format) -> Result<(), Usage> {
        let clash = |scheme, flag| {
            Err(Usage(format!("the {scheme} scheme cannot be combined with {flag}")))
        };
        match self.scheme.get() {
            Some(s @ (Scheme::DooSabin | Scheme::Butterfly | Scheme::Bilinear)) if self.limit => {
                clash(s, "--limit")
            }
            Some(s @ Scheme::DooSabin) if self.interpolate => clash(s, "--interpolate"),
            _ if self.keep_weights && format != Format::Ply => Err(Usage(
                "--keep-weights needs a .ply output, the one format that holds weights".into(),
            )),
            _ => Ok(()),
        }
    }
}

fn summary(fine: &Subdivided, levels: usize) -> String {
    let faces_in = count(fine.cage.mesh().faces().len(), "face", "faces");
    let (scheme, faces_out) = (fine.cage.scheme(), fine.mesh.faces().len());
    let mut summary = format!("{scheme}, level {levels}: {faces_in} in, {faces_out} out");
    if let Some(ratio) = fine.volume_ratio {
        summary += &format!(", volume kept {:.1}%", 100.0 * ratio);
    }
    summary
}
