//! `mwr render`.

mod camera;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use mwr::io::points::Columns;
use mwr::io::{Content, write_file};
use mwr::jobs::{self, Error, Inspection, Note, Picture, RenderNote, RenderOptions, Undrawable};
use mwr::render::{Coloring, Options, Up, View};
use mwr::smooth;

use crate::report::{Report, Usage};
use crate::{input, scheme, shaping, value};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mwr render smooth.ply -o smooth.png
  mwr render cage.obj -o cage.png --controls
  mwr render classical.ply smooth.ply -o both.png --color gaussian --size 1600x800
  mwr render part.stl -o part.png --color zebra --up z --view -30,20
  mwr render part.stl -o found.png --color features
  mwr render cage.ply -o distance.png --distance-from scan.ply
  mwr render wing.json -o wing.svg --controls --comb")]
pub(crate) struct Args {
    /// A mesh, model or point file. Several are drawn side by side, at one scale
    #[arg(required = true, num_args = 1..=16, value_name = "IN")]
    inputs: Vec<PathBuf>,

    /// The picture: .png, or .svg for curves and points
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// How to colour surfaces
    #[arg(long, alias = "colour", value_enum, default_value_t = Color::Shaded)]
    color: Color,

    /// Colour a mesh, or the surface of a cage with weights, by its distance from this mesh
    #[arg(long, value_name = "SCAN", conflicts_with_all = ["color", "edges"])]
    distance_from: Option<PathBuf>,

    /// Show the controls and their normals, scaled by μ. A mesh is then a cage, and is drawn over
    /// its subdivision surface
    #[arg(long)]
    controls: bool,

    /// Show the curvature comb of curves, which --controls does too in an SVG
    #[arg(long)]
    comb: bool,

    /// Shade each face of a mesh flat, and draw its edges
    #[arg(long, conflicts_with = "controls")]
    edges: bool,

    /// Width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x960", value_parser = value::pair)]
    size: [usize; 2],

    /// corner, front, back, left, right, top, bottom, or AZIMUTH,ELEVATION in degrees
    /// [default: face on for a flat shape, else corner, which is 35,24]
    #[arg(long, allow_hyphen_values = true, value_parser = camera::view)]
    view: Option<View>,

    /// The axis that points up: y or z
    #[arg(long, value_name = "AXIS", default_value = "y", value_parser = camera::up)]
    up: Up,

    /// The curvatures or distances shown as blue and as red [default: 4% of the area lies beyond each]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = camera::numbers)]
    range: Option<[f64; 2]>,

    /// Cast no shadow on the ground
    #[arg(long)]
    no_shadow: bool,

    /// Which columns of a table of points hold what, as for `mwr fit`
    #[arg(long)]
    columns: Option<Columns>,

    #[command(flatten, next_help_heading = "A cage's surface, with --controls")]
    scheme: scheme::Args,

    #[command(flatten, next_help_heading = "A cage's surface, with --controls")]
    shaping: shaping::Args,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Color {
    /// Under studio lights, in the mesh's colours and textures if it has any
    Shaded,
    /// By Gaussian curvature, with a legend
    Gaussian,
    /// By mean curvature, with a legend
    Mean,
    /// As a mirror of stripes, which break at a crease and kink where curvature jumps
    Zebra,
    /// By the surfaces, sharp edges and corners that `mwr smooth` finds
    Features,
    /// Grey, with a red line wherever the mesh folds over
    Folds,
}

pub(crate) fn run(args: &Args, report: &Report) -> Result<()> {
    let mut options = args.options(report)?;
    if let Some(path) = &args.distance_from {
        options.inspection =
            Some(Inspection::Distance(input::read_cage(path, report)?.mesh.into()));
    }
    let mut subjects = Vec::new();
    for (index, path) in args.inputs.iter().enumerate() {
        report.progress("reading", 0.3 * index as f64 / args.inputs.len() as f64);
        let mut content = input::read(path, args.columns.as_ref(), report)?;
        if let Content::Mesh(asset) = &mut content
            && args.color == Color::Shaded
            && args.distance_from.is_none()
        {
            input::warn(&asset.embed_materials(), path, report);
        }
        if args.shaping.is_given() && matches!(content, Content::Model(_)) {
            report.warn(idle("a flag for cages", path, "mesh"));
        }
        let caption = path.file_name().filter(|_| args.inputs.len() > 1).unwrap_or_default();
        subjects.push((caption.to_string_lossy().into_owned(), content));
    }

    let rendered = jobs::render(subjects, &options).map_err(|error| args.failure(error))?;
    for note in &rendered.notes {
        match *note {
            Note::Render(RenderNote::Idle { index, option, needs, .. }) => {
                let flag = if option == "coloring" { "color" } else { option };
                report.warn(idle(&format!("--{flag}"), &args.inputs[index], needs));
            }
            _ => report.notes(std::slice::from_ref(note)),
        }
    }
    match &rendered.picture {
        Picture::Svg(text) => {
            write_file(&args.output, |out: &mut dyn Write| Ok(out.write_all(text.as_bytes())?))?;
        }
        Picture::Image(image) => {
            write_file(&args.output, |out: &mut dyn Write| Ok(image.write_png(out)?))?;
        }
        _ => bail!("cannot write this kind of picture"),
    }
    let [width, height] = args.size;
    let what = match &rendered.subjects[..] {
        [one] => one.to_string(),
        many => format!("{} files", many.len()),
    };
    report.summary(format_args!("drew {what} at {width}x{height}"));
    Ok(())
}

fn idle(flag: &str, path: &Path, needs: &str) -> String {
    format!("{flag} has no effect: {} has no {needs}", path.display())
}

impl Args {
    /// The job's error, in terms of files and flags.
    fn failure(&self, error: Error) -> anyhow::Error {
        let Error::Subject { index, cause, .. } = error else {
            return anyhow!(error).context(format!("cannot draw {}", self.output.display()));
        };
        let path = self.inputs[index].display();
        match *cause {
            Error::Undrawable(Undrawable::Empty) => anyhow!("{path} holds nothing to draw"),
            Error::Undrawable(Undrawable::NoArea) => {
                anyhow!("no face of {path} has any area; --edges shows where they lie")
            }
            Error::Undrawable(Undrawable::OnePoint) => {
                anyhow!("all the controls of {path} are at one point")
            }
            Error::Undrawable(Undrawable::SurfaceInSvg) => {
                anyhow!("{path} holds a surface, and SVG only curves and points; write a .png")
            }
            cause => anyhow!(cause).context(format!("cannot draw {path}")),
        }
    }

    fn is_svg(&self) -> Result<bool, Usage> {
        match self.output.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("svg") => Ok(true),
            Some(extension) if extension.eq_ignore_ascii_case("png") => Ok(false),
            _ => Err(Usage(format!(
                "cannot write {}: a picture is written as .png or .svg",
                self.output.display()
            ))),
        }
    }

    fn coloring(&self) -> Coloring {
        match self.color {
            Color::Shaded | Color::Features | Color::Folds => Coloring::Shaded,
            Color::Gaussian => Coloring::Gaussian,
            Color::Mean => Coloring::Mean,
            Color::Zebra => Coloring::Zebra,
        }
    }

    fn shows_curvature(&self) -> bool {
        matches!(self.color, Color::Gaussian | Color::Mean)
    }

    /// Refuses flags that cannot work, before any reading.
    fn options(&self, report: &Report) -> Result<RenderOptions, Usage> {
        if self.range.is_some() && !self.shows_curvature() && self.distance_from.is_none() {
            return Err(Usage(
                "--range needs --color gaussian or --color mean, or --distance-from".into(),
            ));
        }
        let cage = self.shaping.options(self.scheme.get()?, report)?;
        let inspection = match self.color {
            Color::Features => Some(Inspection::Features(
                smooth::Options::default().crease_angle(cage.crease_angle),
            )),
            Color::Folds => Some(Inspection::Folds),
            _ => None,
        };
        let is_shaped =
            self.shaping.is_given() && self.color != Color::Features || self.scheme.is_given();
        if is_shaped && !self.controls {
            return Err(Usage("the flags that shape a cage's surface need --controls".into()));
        }
        let picture = Options::default()
            .size(self.size)
            .view(self.view)
            .range(self.range)
            .up(self.up)
            .shadow(!self.no_shadow);
        picture.check().map_err(|error| Usage(error.to_string()))?;
        Ok(RenderOptions::default()
            .picture(picture)
            .svg(self.is_svg()?)
            .coloring(self.coloring())
            .controls(self.controls)
            .comb(self.comb)
            .edges(self.edges)
            .inspection(inspection)
            .cage(cage)
            .monitor(report.monitor(1.0)))
    }
}
