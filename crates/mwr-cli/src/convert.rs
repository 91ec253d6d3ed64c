//! `mwr convert`: what the input holds and the output's extension decide what is done.

pub(crate) mod cage;
pub(crate) mod model;

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use mwr::io::mesh::{self, Asset, Format};
use mwr::io::points::Columns;
use mwr::io::{Content, WriteOptions};
use mwr::jobs::{self, ConvertOptions, Form};

use crate::report::{Report, Usage, count};
use crate::{input, shaping};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mwr convert scan.stl -o scan.ply
  mwr convert cow.obj -o cow.glb --texture cow.png
  mwr convert wing.json -o wing.step --unit m
  mwr convert logo.dxf -o logo.svg --tolerance 0.01
  mwr convert cage.obj -o part.step --crease-angle 30")]
pub(crate) struct Args {
    /// A mesh (.obj, .ply, .stl, .off), curves and surfaces (.json, .iges, .dxf, .obj) or points
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// A mesh (.obj, .ply, .stl, .off, .glb), or NURBS (.step, .iges, .dxf, .svg, .obj, .json)
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Write PLY or STL as text
    #[arg(long, help_heading = MESHES)]
    text: bool,

    /// A PNG or JPEG image for faces that have no material, in .glb or .ply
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
    let content = input::read(&args.input, args.columns.as_ref(), report)?;
    args.check(&content, format)?;
    let options = ConvertOptions::default()
        .nurbs(args.export.options())
        .cage(args.shaping.options(None, report)?)
        .monitor(report.monitor(0.9));
    let mut converted = jobs::convert(content, output, &options)?;
    report.notes(&converted.notes);
    if let Form::Mesh(asset) = &mut converted.form {
        args.add_texture(asset)?;
    }

    let text = mesh::Options::default().text(args.text);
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
                    "cannot write {}: a mesh is written as .obj, .ply, .stl, .off or .glb, and \
                     NURBS as .step, .iges, .dxf, .svg, .obj or .json",
                    self.output.display()
                )));
            }
            self.refuse_mesh_flags()?;
        }
        refuse(self.text && format == Some(Format::Glb), "--text does not apply to binary glTF")?;
        let holds_texture = matches!(format, Some(Format::Glb | Format::Ply));
        refuse(self.texture.is_some() && !holds_texture, "--texture applies to .glb and .ply")?;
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
                self.refuse_cage_flags("the output is a mesh; `mwr subdivide` makes a smooth one")?;
                let nurbs =
                    "--tolerance, --max-degree and --unit apply to NURBS, and the output is a mesh";
                Ok(refuse(self.export.is_given(), nurbs)?)
            }
            Content::Mesh(asset) if !asset.mesh.faces().is_empty() => {
                cage::check(&self.output, &self.export.options())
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

    fn refuse_mesh_flags(&self) -> Result<(), Usage> {
        refuse(self.text, "--text applies to a mesh, and the output is NURBS")
    }

    fn refuse_cage_flags(&self, why: &str) -> Result<(), Usage> {
        let flags = "--weights, --mu, --boundary, --crease-angle and --no-weld";
        refuse(self.shaping.is_given(), &format!("{flags} shape a cage into NURBS, and {why}"))
    }
}

fn refuse(given: bool, message: &str) -> Result<(), Usage> {
    if given { Err(Usage(message.into())) } else { Ok(()) }
}
