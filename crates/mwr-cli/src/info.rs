//! `mwr info`.

mod facts;
mod mesh;
mod model;

use std::path::PathBuf;

use anyhow::Result;
use mwr::io::Content;
use mwr::io::points::{Columns, Points};
use mwr::jobs::{self, Info};
use mwr::nalgebra::Point3;
use serde_json::Value;

use crate::input;
use crate::report::{self, Report};
use facts::Facts;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mwr info scan.ply
  mwr info wing.iges
  mwr info cage.obj --json | jq .closed")]
pub(crate) struct Args {
    /// A mesh (.obj, .ply, .stl, .off, .glb, .gltf, .3mf), NURBS (.json, .iges, .dxf, .svg, .obj) or points
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    /// The columns of a table of points, as in `mwr fit`
    #[arg(long, value_name = "LIST")]
    columns: Option<Columns>,
}

pub(crate) fn run(args: &Args, report: &Report) -> Result<()> {
    let json = |json: Value| format!("{json:#}\n");
    let chosen = |(text, value)| if args.json { json(value) } else { text };
    let content = input::read(&args.input, args.columns.as_ref(), report)?;
    report::print(&match (&content, jobs::info(&content)?) {
        (Content::Mesh(asset), Info::Mesh(info)) => chosen(mesh::facts(asset, &info).finish()),
        (Content::Points(table), Info::Points(bounds)) => {
            chosen(point_facts(table, bounds).finish())
        }
        (Content::Model(shapes), Info::Model(info)) if args.json => {
            json(model::json(shapes, &info))
        }
        (Content::Model(shapes), Info::Model(info)) => model::text(shapes, &info),
        _ => unreachable!("the facts are of the kind that the content is"),
    })
}

fn point_facts(table: &Points, bounds: Option<[Point3<f64>; 2]>) -> Facts {
    let mut facts = Facts::new("points");
    facts.optional("title", table.title.clone());
    facts.always("points", table.points.len());
    facts.always("dimension", if table.planar { 2 } else { 3 });
    facts.optional("curves", table.parts.len());
    facts.optional("grid", table.grid.map(|[rows, columns]| format!("{rows}x{columns}")));
    facts.bounds(bounds);
    facts.optional("normals", table.normals.is_some());
    facts.optional("tangents", table.tangents.is_some());
    facts
}
