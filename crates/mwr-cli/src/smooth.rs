//! `mwr smooth`.

use std::path::PathBuf;

use anyhow::Result;
use mwr::io::mesh;
use mwr::jobs::{self, PrepareOptions, SmoothOptions, Smoothed};
use mwr::mesh::Mesh;
use mwr::smooth::{Options, SurfaceKind};

use crate::report::{Report, count};
use crate::{input, reshape, value};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mwr smooth part.stl -o round.stl
  mwr smooth prop.glb -o fine.glb --levels 2
  mwr smooth part.stl -o round.obj --tolerance 0.01 --crease-angle 50
  mwr render part.stl -o found.png --color features")]
pub(crate) struct Args {
    /// The faceted mesh: .obj, .ply, .stl, .off, .glb, .gltf or .3mf
    mesh: PathBuf,

    /// The smooth mesh, in any of those formats
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// How far the triangles may lie from the smooth shape [default: 1e-4 of the size]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = value::positive)]
    tolerance: Option<f64>,

    /// Cut each curved edge into 2^N pieces instead
    #[arg(long, value_name = "N", conflicts_with = "tolerance")]
    levels: Option<usize>,

    /// Keep the edges that turn by more than this, and round all others [default: decide from the
    /// shape, and from the file's normals or smoothing groups]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, value_parser = value::degrees)]
    crease_angle: Option<f64>,

    /// Leave open edges that lie on each other apart, instead of joining them
    #[arg(long)]
    no_weld: bool,

    /// Write no normals
    #[arg(long)]
    no_normals: bool,

    /// Write PLY or STL as text
    #[arg(long)]
    text: bool,
}

const REGIONS: [(SurfaceKind, &str, &str); 5] = [
    (SurfaceKind::Plane, "plane", "planes"),
    (SurfaceKind::Cylinder, "cylinder", "cylinders"),
    (SurfaceKind::Cone, "cone", "cones"),
    (SurfaceKind::Sphere, "sphere", "spheres"),
    (SurfaceKind::Torus, "torus", "tori"),
];

pub(crate) fn run(args: &Args, report: &Report) -> Result<()> {
    let format = input::mesh_format(&args.output)?;
    let shape = Options::default().crease_angle(args.crease_angle.map(f64::to_radians));
    let shape = args.tolerance.map_or(shape, |tolerance| shape.tolerance(tolerance));
    let options = SmoothOptions::default()
        .shape(args.levels.map_or(shape, |levels| shape.levels(levels)))
        .prepare(PrepareOptions::default().weld(!args.no_weld))
        .monitor(report.monitor(0.6));

    let mut totals = Totals::default();
    let scene = reshape::map(reshape::read(&args.mesh, report)?, report, &mut |asset| {
        let mut fine = jobs::smooth(&asset, &options)?;
        totals.add(&asset.mesh, &fine);
        let notes = std::mem::take(&mut fine.notes);
        let mut asset = fine.into_asset(&asset, format)?;
        if args.no_normals {
            asset.mesh.set_normals(None)?;
        }
        Ok((asset, notes))
    })?;
    report.progress("writing", 0.65);
    reshape::write(scene, &args.output, &mesh::Options::default().text(args.text), report)?;
    report.summary(totals.summary());
    Ok(())
}

/// What was found in all the meshes of a file.
#[derive(Default)]
struct Totals {
    regions: Vec<SurfaceKind>,
    free_faces: usize,
    creases: usize,
    corners: usize,
    faces: [usize; 2],
}

impl Totals {
    fn add(&mut self, input: &Mesh, fine: &Smoothed) {
        let found = &fine.features;
        self.regions.extend(&found.regions);
        self.free_faces +=
            found.faces.iter().filter(|&&face| face == SurfaceKind::FreeForm).count();
        self.creases += found.creases.len();
        self.corners += found.corners.len();
        self.faces[0] += input.faces().len();
        self.faces[1] += fine.mesh.faces().len();
    }

    fn summary(&self) -> String {
        let regions = REGIONS.map(|(kind, one, many)| {
            (self.regions.iter().filter(|&&region| region == kind).count(), one, many)
        });
        let others = [
            (self.free_faces, "free-form face", "free-form faces"),
            (self.creases, "sharp edge", "sharp edges"),
            (self.corners, "corner", "corners"),
        ];
        let found = regions.into_iter().chain(others).filter(|&(number, ..)| number > 0);
        let found: Vec<_> = found.map(|(number, one, many)| count(number, one, many)).collect();
        let [before, after] = self.faces;
        format!("found {}: {} in, {after} out", found.join(", "), count(before, "face", "faces"))
    }
}
