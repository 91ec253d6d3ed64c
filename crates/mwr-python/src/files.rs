//! Reading, writing and drawing whatever a file can hold.

use std::path::{Path, PathBuf};

use mwr::io::mesh::{self as meshes, Format};
use mwr::io::model::write_samples;
use mwr::io::points::{self, Columns, Points};
use mwr::io::{Content, Saved, Warning, WriteOptions, cad};
use mwr::jobs::{self, ConvertOptions, Picture, RenderOptions, SampleOptions};
use mwr::model::{Entry, Model, Sampling};
use mwr::render::View;
use pyo3::prelude::*;

use crate::args::{Args, Dict, dict, floats};
use crate::error::Result;
use crate::jobs::cage_options;
use crate::names::Named;
use crate::notes::{self, Said};
use crate::shape::Shape;
use crate::{mesh, work};

#[pyfunction]
pub(crate) fn read<'py>(py: Python<'py>, args: Args<'py>) -> Result<Dict<'py>> {
    let path: PathBuf = args.get("path")?;
    let columns = args.get::<Option<String>>("columns")?.map(|list| list.parse::<Columns>());
    let options =
        points::Options::default().columns(columns.transpose()?).heights(args.get("heights")?);
    let is_for_table = options != points::Options::default();
    let name = path.clone();
    let loaded = work::job(py, move |_| Ok(mwr::io::read(name, &options)?))?;
    let mut said = notes::of_file(&loaded.warnings, &path);
    let mut say = |text, is_warning| said.push((format!("{}: {text}", path.display()), is_warning));
    let found = match loaded.data {
        Content::Points(table) => {
            if !table.unused.is_empty() {
                say(format!("unused columns: {}; see columns=", table.unused.join(", ")), false);
            }
            dict! { py; points: points_to_dict(py, table)? }
        }
        _ if is_for_table => {
            let path = path.display();
            return Err(
                format!("columns and heights apply to tables, and {path} is not one").into()
            );
        }
        Content::Mesh(asset) => {
            if let lost @ [_, ..] = asset.scene_extras() {
                say(format!("read as one mesh, without its {}", lost.join(", ")), true);
            }
            dict! { py; mesh: mesh::to_dict(py, *asset)? }
        }
        Content::Model(model) => {
            let unit = loaded.warnings.iter().find_map(Warning::unit);
            let entry = |entry: Entry| (Shape::from(entry.shape), entry.name, entry.layer);
            dict! { py;
                shapes: Vec::from_iter(model.shapes.into_iter().map(entry)),
                unit: unit.map(Named::name).transpose()?,
            }
        }
    };
    found.set_item("notes", said)?;
    Ok(found)
}

fn points_to_dict(py: Python<'_>, table: Points) -> Result<Dict<'_>> {
    let parts = table.parts.into_iter().map(|part| (part.name, part.range.start, part.range.end));
    Ok(dict! { py;
        points: floats(py, table.points),
        normals: table.normals.map(|all| floats(py, all)),
        tangents: table.tangents.map(|all| floats(py, all)),
        planar: table.planar,
        name: table.title,
        grid: table.grid,
        parts: Vec::from_iter(parts),
    })
}

pub(crate) fn points(args: &Args<'_>) -> Result<Points> {
    let mut table = Points::default();
    table.points = args.floats("points")?.unwrap_or_default();
    (table.normals, table.tangents) = (args.floats("normals")?, args.floats("tangents")?);
    table.planar = args.get("planar")?;
    Ok(table)
}

fn content(args: &Args<'_>) -> Result<Content> {
    Ok(match args.get::<String>("kind")?.as_str() {
        "mesh" => Content::Mesh(mesh::from_dict(&args.get("mesh")?)?.into()),
        "points" => Content::Points(points(&args.get("points")?)?),
        _ => {
            let entry = |args: &Args<'_>| -> Result<Entry> {
                let shape = (*args.get::<Bound<'_, Shape>>("shape")?.get().0).clone();
                Ok(Entry::new(args.get("name")?, shape).layer(args.get("layer")?))
            };
            let entries = args.get::<Vec<Args<'_>>>("shapes")?;
            Content::Model(Model::new(entries.iter().map(entry).collect::<Result<Vec<_>>>()?))
        }
    })
}

/// The file is written in one step, so that none appears after an interrupt has been raised.
#[pyfunction]
pub(crate) fn write(py: Python<'_>, subject: Args<'_>, args: Args<'_>) -> Result<Said> {
    let path: PathBuf = args.get("path")?;
    let unit = args.optional_choice("unit")?;
    let nurbs = cad::Options::default()
        .tolerance(args.length("tolerance")?)
        .max_degree(args.get::<Option<usize>>("max_degree")?)
        .unit(unit.unwrap_or_default());
    let text = meshes::Options::default().text(args.get("text")?);
    let options = WriteOptions::default().mesh(text).cad(nurbs.clone());
    match content(&subject)? {
        Content::Model(model) if model.shapes.is_empty() => {
            Err("there is no shape to write".into())
        }
        Content::Model(model) if holds_samples(&path) => {
            let asked = SampleOptions::default().sampling(nurbs.tolerance.map(Sampling::Tolerance));
            let sampling = asked.sampling_for(&model);
            let written =
                work::step(py, || Ok(write_samples(&path, &model, sampling, &options.mesh)?))?;
            Ok(notes::of_file(&written.warnings, &path))
        }
        // Not by the job, which would give a model file scalar weights.
        Content::Model(model) => {
            Ok(report(&work::step(py, || Ok(mwr::io::write(&path, &model, &options)?))?, &path))
        }
        mut content => {
            if let Content::Mesh(asset) = &mut content {
                asset.unit = unit;
            }
            let converting = ConvertOptions::default().nurbs(nurbs).cage(cage_options(&subject)?);
            let name = path.clone();
            let converted = work::job(py, |monitor| {
                Ok(jobs::convert(content, name, &converting.monitor(monitor))?)
            })?;
            let saved = work::step(py, || Ok(mwr::io::write(&path, &converted, &options)?))?;
            Ok([notes::of_job(&converted.notes), report(&saved, &path)].concat())
        }
    }
}

/// Whether a format can hold only samples of a curve or surface.
fn holds_samples(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"))
        || Format::from_path(path).is_some_and(|format| format != Format::Obj)
}

fn report(saved: &Saved, path: &Path) -> Said {
    let mut said = notes::of_file(&saved.warnings, path);
    let approximated = saved.conversion.iter().flat_map(|outcome| &outcome.approximated);
    if let Some(error) = approximated.clone().map(|shape| shape.error).reduce(f64::max) {
        let (path, count) = (path.display(), approximated.count());
        said.push((
            format!("{path}: approximated {count} of the shapes, within {error:.2e}"),
            false,
        ));
    }
    said
}

#[pyfunction]
pub(crate) fn render<'py>(
    py: Python<'py>,
    subject: Args<'py>,
    args: Args<'py>,
) -> Result<Dict<'py>> {
    let view = args.get::<Option<[f64; 2]>>("view")?;
    if view.is_some_and(|angles| !angles.iter().all(|angle| angle.is_finite())) {
        return Err("the angles of view must be finite".into());
    }
    let picture = mwr::render::Options::default()
        .size(args.get("size")?)
        .view(view.map(|[around, above]| View::new(around.to_radians(), above.to_radians())))
        .up(args.choice("up")?);
    let options = RenderOptions::default()
        .picture(picture)
        .coloring(args.choice("color")?)
        .controls(args.get("controls")?)
        .comb(args.get("comb")?)
        .edges(args.get("edges")?)
        .cage(cage_options(&subject)?);
    let mut content = content(&subject)?;
    let (png, said) = work::job(py, |monitor| {
        let mut said = Said::new();
        if let Content::Mesh(asset) = &mut content {
            said.extend(asset.embed_materials().iter().map(|warning| (warning.to_string(), true)));
        }
        let rendered = jobs::render(vec![(String::new(), content)], &options.monitor(monitor));
        let rendered = rendered.map_err(|error| match error {
            jobs::Error::Subject { cause, .. } => *cause,
            error => error,
        })?;
        let Picture::Image(image) = rendered.picture else {
            return Err("no image was drawn".into());
        };
        let mut png = Vec::new();
        image.write_png(&mut png)?;
        Ok((png, [said, notes::of_job(&rendered.notes)].concat()))
    })?;
    Ok(dict! { py; png: png, notes: said })
}
