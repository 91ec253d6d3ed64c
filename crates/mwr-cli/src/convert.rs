//! `mwr convert`: what the input holds and the output's extension decide what is done.

pub(crate) mod cage;
pub(crate) mod model;

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};
use mwr::io::mesh::{self, Asset, Format, Scene};
use mwr::io::points::Columns;
use mwr::io::{Content, WriteOptions};
use mwr::jobs::{self, ConvertOptions, Form};

use crate::report::{Report, Usage, count};
use crate::{input, reshape, shaping};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mwr convert scan.stl -o scan.ply
  mwr convert cow.obj -o cow.glb --texture cow.png
  mwr convert wing.json -o wing.step --unit m
  mwr convert logo.dxf -o logo.svg --tolerance 0.01
  mwr convert cage.obj -o part.step --crease-angle 30")]
pub(crate) struct Args {
    /// A mesh (.obj, .ply, .stl, .off, .glb, .gltf, .3mf), NURBS (.json, .iges, .dxf, .svg, .obj) or points
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// A mesh in any of those formats, or NURBS (.step, .iges, .dxf, .svg, .obj, .json)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Write PLY or STL as text
    #[arg(long, help_heading = MESHES)]
    text: bool,

    /// A PNG or JPEG image for faces that have no material, in .glb, .gltf, .3mf or .ply
    #[arg(long, value_name = "IMAGE", help_heading = MESHES)]
    texture: Option<PathBuf>,

    /// The columns of a table of points, as in `mwr fit`
    #[arg(long, value_name = "LIST", help_heading = MESHES)]
    columns: Option<Columns>,

    #[command(flatten, next_help_heading = "Writing NURBS")]
    export: model::Export,

    #[command(flatten, next_help_heading = "Making NURBS of a cage")]
    shaping: shaping::Args,
}

const MESHES: &str = "Writing a mesh";

pub(crate) fn run(args: &Args, report: &Report) -> Result<()> {
    let (format, output) = (args.mesh_format()?, &args.output);
    let text = mesh::Options::default().text(args.text);
    let family =
        |format: Option<Format>| format.filter(|f| f.holds_scenes()).map(|f| f == Format::ThreeMf);
    let changes = args.texture.is_some() || args.export.unit().is_some() || args.columns.is_some();
    if !changes
        && family(format).is_some()
        && family(format) == family(Format::from_path(&args.input))
    {
        args.refuse_shaping()?;
        let scene = input::reported(Scene::read(&args.input)?, &args.input, report);
        let meshes = count(scene.meshes().len(), "mesh", "meshes");
        reshape::write(scene, output, &text, report)?;
        report.summary(format_args!("wrote a scene of {meshes} to {}", output.display()));
        return Ok(());
    }
    let (content, unit) = input::read_with_unit(&args.input, args.columns.as_ref(), report)?;
    args.check(&content, format)?;
    let options = ConvertOptions::default()
        .nurbs(args.export.options(unit))
        .cage(args.shaping.options(None, report)?)
        .monitor(report.monitor(0.9));
    let mut converted = jobs::convert(content, output, &options).map_err(|error| match error {
        jobs::Error::NoShapes => {
            anyhow!(error).context(format!("cannot convert {}", args.input.display()))
        }
        error => error.into(),
    })?;
    report.notes(&converted.notes);
    if let Form::Mesh(asset) = &mut converted.form {
        args.add_texture(asset)?;
        asset.unit = args.export.unit().or(asset.unit);
    }

    let writing = WriteOptions::default().mesh(text).cad(options.nurbs);
    let saved = mwr::io::write(output, &converted, &writing)?;
    input::warn(&saved.warnings, output, report);
    let written = match &converted.form {
        Form::Mesh(asset) => format!(
            "a mesh of {} and {}",
            count(asset.mesh.points().len(), "vertex", "vertices"),
            count(asset.mesh.faces().len(), "face", "faces"),
        ),
        Form::Model(shapes) => {
            model::describe(shapes, saved.conversion.or(converted.conversion).as_ref(), report)
        }
        Form::Patchwork(patchwork) => cage::describe(patchwork, output),
        _ => "the shape".into(),
    };
    report.summary(format_args!("wrote {written} to {}", output.display()));
    Ok(())
}

impl Args {
    /// The output's format if it can be a mesh. Whatever the names alone rule out is refused.
    fn mesh_format(&self) -> Result<Option<Format>> {
        let format = Format::from_path(&self.output);
        if format.is_none() {
            if model::check_output(&self.output).is_err() {
                bail!(Usage(format!(
                    "cannot write {}: a mesh is written as .obj, .ply, .stl, .off, .glb, .gltf or .3mf, and \
                     NURBS as .step, .iges, .dxf, .svg, .obj or .json",
                    self.output.display()
                )));
            }
            self.refuse_mesh_flags()?;
        }
        refuse(self.text && format == Some(Format::Glb), "--text does not apply to binary glTF")?;
        let holds_texture =
            matches!(format, Some(Format::Glb | Format::Gltf | Format::ThreeMf | Format::Ply));
        refuse(
            self.texture.is_some() && !holds_texture,
            "--texture applies to .glb and .ply, and to .gltf and .3mf",
        )?;
        Ok(format)
    }

    /// Refuses flags and outputs that do not suit what the input holds.
    fn check(&self, content: &Content, mesh_format: Option<Format>) -> Result<()> {
        match content {
            Content::Model(_) => {
                model::check_output(&self.output)?;
                self.refuse_mesh_flags()?;
                Ok(self.refuse_cage_flags("the input holds curves or surfaces")?)
            }
            _ if mesh_format.is_some() => {
                self.refuse_shaping()?;
                let is_idle =
                    self.export.unit().is_some() && !mesh_format.is_some_and(Format::holds_scenes);
                Ok(refuse(
                    is_idle,
                    "--unit applies to NURBS, 3MF and glTF, and the output is a mesh with no unit",
                )?)
            }
            Content::Mesh(asset) if !asset.mesh.faces().is_empty() => {
                cage::check(&self.output, &self.export.options(None))
            }
            _ => Err(input::wrong_kind(content, "a shape that NURBS can be made of", &self.input)),
        }
    }

    fn add_texture(&self, asset: &mut Asset) -> Result<()> {
        if let Some(texture) = &self.texture {
            ensure!(texture.is_file(), "there is no image file {}", texture.display());
            let input = self.input.display();
            ensure!(asset.mesh.uvs().is_some(), "{input} has no texture coordinates for --texture");
            asset.texture = Some(texture.clone());
        }
        Ok(())
    }

    fn refuse_shaping(&self) -> Result<(), Usage> {
        self.refuse_cage_flags("the output is a mesh; `mwr subdivide` makes a smooth one")?;
        refuse(
            self.export.shapes_nurbs(),
            "--tolerance and --max-degree apply to NURBS, and the output is a mesh",
        )
    }

    fn refuse_mesh_flags(&self) -> Result<(), Usage> {
        refuse(self.text, "--text applies to a mesh, and the output is NURBS")
    }

    fn refuse_cage_flags(&self, why: &str) -> Result<(), Usage> {
        let flags = "--weights, --mu, --boundary, --crease-angle and the like";
        refuse(self.shaping.is_given(), &format!("{flags} shape a cage into NURBS, and {why}"))
    }
}

fn refuse(given: bool, message: &str) -> Result<(), Usage> {
    if given { Err(Usage(message.into())) } else { Ok(()) }
}
