//! Our CAD files in OpenCASCADE and ezdxf, and theirs in our readers.

mod models;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use mwr::curve::Knots;
use mwr::io::cad::{self, Options, Unit};
use mwr::io::model::{Model, Shape};
use mwr::nalgebra::Point3;
use serde_json::{Value, json};

use crate::tools;

pub(crate) fn run(data: &Path) -> Result<()> {
    let folder = tools::scratch("cad")?;
    write_ours(data, &folder)?;
    print!("{}", tools::run(tools::python("cad_read.py").arg(&folder))?);
    let drawings = data.join("drawings");
    print!("{}", tools::run(tools::python("cad_write.py").arg(&folder).arg(drawings))?);
    read_theirs(&folder)
}

/// Writes each model in each format, and lists the files with points that must be found in them.
fn write_ours(data: &Path, folder: &Path) -> Result<()> {
    let mut jobs = Vec::new();
    for (name, model) in models::all(data)? {
        // Within 1e-6 both as a length and as a share of the size.
        let limit = 1e-6 * model.size().min(1.0);
        let (unit, millimeters) = match name.as_str() {
            "inches" => (Unit::Inch, 25.4),
            "metres" => (Unit::Meter, 1000.0),
            _ => (Unit::Millimeter, 1.0),
        };
        let options = Options::default().tolerance(limit / 2.0).unit(unit);
        let has_curve = model.shapes.iter().any(|entry| entry.shape.is_curve());
        let mut files = Vec::new();
        for extension in ["step", "iges", "dxf"].into_iter().take(if has_curve { 3 } else { 2 }) {
            let path = folder.join(format!("{name}.{extension}"));
            let part = model.shapes[0].name.as_deref().unwrap_or(&name);
            cad::write(&path, &model, &options.clone().name(part))?;
            files.push(path);
        }
        let mut shapes = Vec::new();
        for entry in &model.shapes {
            shapes.push(json!({ "name": entry.name, "samples": samples(&entry.shape)? }));
        }
        jobs.push(json!({
            "files": files, "limit": limit, "millimeters": millimeters, "shapes": shapes,
            "topology": models::topology(&name),
        }));
    }
    Ok(fs::write(folder.join("ours.json"), Value::from(jobs).to_string())?)
}

/// Lists of one or two parameters and then `x`, `y` and `z`, from the source and not its conversion.
fn samples(shape: &Shape) -> Result<Vec<Vec<f64>>> {
    let curve = |curve: &mwr::curve::Curve<3>| {
        let sample = |t| Ok([&[t], curve.point(t)?.coords.as_slice()].concat());
        curve.knots().parameters(98).map(sample).collect()
    };
    let grid = |knots: &[Knots; 2], point: &dyn Fn(f64, f64) -> Result<Point3<f64>>| {
        let pairs =
            knots[0].parameters(14).flat_map(|u| knots[1].parameters(14).map(move |v| (u, v)));
        pairs.map(|(u, v)| Ok([&[u, v], point(u, v)?.coords.as_slice()].concat())).collect()
    };
    match shape {
        Shape::PlaneCurve(plane) => curve(&plane.to_3d()?),
        Shape::Curve(space) => curve(space),
        Shape::Surface(surface) => grid(surface.knots(), &|u, v| Ok(surface.point(u, v)?)),
        Shape::Triangle(triangle) => {
            grid(triangle.to_surface()?.knots(), &|u, v| Ok(triangle.point(u, (1.0 - u) * v)?))
        }
        _ => bail!("a {} is not known here", shape.kind()),
    }
}

/// Reads the peers' files. Each shape must pass through their points, and end where theirs does.
fn read_theirs(folder: &Path) -> Result<()> {
    let jobs: Vec<Value> = serde_json::from_slice(&fs::read(folder.join("theirs.json"))?)?;
    ensure!(!jobs.is_empty(), "the peers wrote nothing");
    for job in jobs {
        let path = folder.join(job["file"].as_str().context("a job has no file")?);
        let (name, loaded) = (path.file_name().unwrap_or_default().display(), cad::read(&path)?);
        let expected: Vec<Vec<[f64; 3]>> = serde_json::from_value(job["shapes"].clone())?;
        let worst = compare(&loaded.data, &expected).with_context(|| name.to_string())?;
        let said = loaded.warnings.iter().map(|w| w.to_string()).collect::<Vec<_>>().join("; ");
        println!("{name:28} {:3} shapes read  {worst:.1e}  {said}", expected.len());
        // OpenCASCADE prints nine digits.
        let is_iges = cad::Format::from_path(&path) == Some(cad::Format::Iges);
        let limit = if is_iges { 1e-6 } else { 1e-9 * loaded.data.size() };
        ensure!(worst <= limit, "{name} is misread");
        for unread in serde_json::from_value::<Vec<String>>(job["unread"].clone())? {
            ensure!(said.contains(&unread), "{name}: no warning of {unread}");
        }
    }
    Ok(())
}

fn compare(model: &Model, expected: &[Vec<[f64; 3]>]) -> Result<f64> {
    ensure!(model.shapes.len() == expected.len(), "read {} shapes", model.shapes.len());
    let mut worst = 0.0f64;
    for (entry, points) in model.shapes.iter().zip(expected) {
        let ours = samples(&entry.shape)?;
        for (ours, theirs) in
            [ours.first().zip(points.first()), ours.last().zip(points.last())].into_iter().flatten()
        {
            let ours = Point3::from_slice(&ours[ours.len() - 3..]);
            worst = worst.max((ours - Point3::from(*theirs)).norm());
        }
        for point in points.iter().copied().map(Point3::from) {
            worst = worst.max(match &entry.shape {
                Shape::PlaneCurve(curve) => {
                    curve.closest_point(&point.xy())?.distance.hypot(point.z)
                }
                Shape::Curve(curve) => curve.closest_point(&point)?.distance,
                Shape::Surface(surface) => surface.closest_point(&point)?.distance,
                shape => bail!("read a {}", shape.kind()),
            });
        }
    }
    Ok(worst)
}
