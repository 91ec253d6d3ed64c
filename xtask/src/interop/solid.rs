//! Cages converted by the `mwr` program, as OpenCASCADE reads, measures and cuts them.
//!
//! What they are compared with comes from `mwr subdivide`, which shares no code with the patches.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use mwr::io::mesh::{self, Options};
use mwr::mesh::{Mesh, Topology};
use serde_json::{Value, json};

use super::subdiv::cages::tent;
use crate::tools;

/// The mesh that gives the volume has at least this many faces.
const FINE_FACES: usize = 400_000;

/// At least this many limit points are measured.
const SAMPLES: usize = 5000;

struct Case {
    name: &'static str,
    cage: PathBuf,
    /// The flags that `convert` and `subdivide` share.
    shaping: &'static str,
    max_degree: usize,
    cavities: usize,
    /// As a share of the size. The default is left to the program.
    tolerance: Option<f64>,
}

pub(crate) fn run(data: &Path) -> Result<()> {
    let (program, folder) = (tools::program()?, tools::scratch("solid")?);
    let mut expected = Vec::new();
    for case in cases(data, &folder)? {
        expected.push(convert(&program, &folder, &case).context(case.name)?);
    }
    let list = folder.join("expected.json");
    fs::write(&list, Value::from(expected).to_string())?;
    print!("{}", tools::run(tools::python("solids.py").arg(list))?);
    Ok(())
}

fn cases(data: &Path, folder: &Path) -> Result<Vec<Case>> {
    let fixture = |name| tools::root().join("fixtures/cages").join(name);
    let boss = tools::root().join("xtask/src/interop/solid/boss.obj");
    let (spot, pole) = (data.join("meshes/spot_control_mesh.obj"), folder.join("pole.obj"));
    mesh::write(&pole, &tent(11, true)?.into(), &Options::default())?;
    let hollow = folder.join("nested.obj");
    mesh::write(&hollow, &nested(&fixture("cube.obj"))?.into(), &Options::default())?;
    let case = |name, cage: &Path, shaping| Case {
        name,
        cage: cage.into(),
        shaping,
        max_degree: 9,
        cavities: 0,
        tolerance: None,
    };
    Ok(vec![
        case("cube", &fixture("cube.obj"), ""),
        case("cube, sharp", &fixture("cube.obj"), "--crease-angle 30"),
        Case {
            tolerance: Some(1e-6),
            ..case("cube, fine", &fixture("cube.obj"), "--weights normal")
        },
        Case { cavities: 1, ..case("hollow cube", &hollow, "") },
        case("torus", &fixture("torus.obj"), ""),
        case("torus, classical", &fixture("torus.obj"), "--weights none"),
        case("creased part", &boss, ""),
        case("pole and 11-gon", &pole, ""),
        case("elephant", &fixture("elephant.obj"), ""),
        case("Spot", &spot, ""),
        case("Spot, classical", &spot, "--weights none"),
        Case { max_degree: 3, ..case("Spot, cubic", &spot, "") },
        case("Suzanne", &data.join("meshes/suzanne.obj"), ""),
        case("Spot, triangles", &data.join("cages/spot_500.obj"), ""),
    ])
}

/// A cage about the origin, and a copy of half its size that faces inwards.
fn nested(cage: &Path) -> Result<Mesh> {
    let outer = mesh::read(cage)?.data.mesh;
    let (points, count) = (outer.points().iter().copied(), outer.points().len() as u32);
    let inner = outer.faces().iter().map(|face| face.iter().rev().map(|v| v + count).collect());
    let faces = outer.faces().iter().map(<[u32]>::to_vec).chain(inner);
    Ok(Mesh::from_faces(points.clone().chain(points.map(|p| p * 0.5)).collect(), faces)?)
}

/// Writes a case's STEP and IGES files, and says what `solids.py` should find in them.
fn convert(program: &Path, folder: &Path, case: &Case) -> Result<Value> {
    let file = |extension| folder.join(case.name.replace([',', ' '], "")).with_extension(extension);
    let run = |verb, output: &Path, flags: &str| {
        let mut command = Command::new(program);
        command.args([verb, "--quiet"]).arg(&case.cage).arg("-o").arg(output);
        tools::run(command.args(flags.split_whitespace()).args(case.shaping.split_whitespace()))
    };
    let corner_count = mesh::read(&case.cage)?.data.mesh.faces().indices().len();
    let subdivided = |faces: usize, extension, flags| -> Result<Mesh> {
        let levels = 2 + (faces / corner_count).max(1).ilog(4);
        let flags = format!("--scheme catmull-clark --no-normals --levels {levels} {flags}");
        run("subdivide", &file(extension), &flags)?;
        let mesh = mesh::read(file(extension))?.data.mesh;
        fs::remove_file(file(extension))?;
        Ok(mesh)
    };
    let (fine, limit) =
        (subdivided(FINE_FACES, "ply", "")?, subdivided(SAMPLES, "obj", "--limit")?);

    let tolerance = case.tolerance.map(|share| share * fine.size());
    let mut flags = tolerance.map_or(String::new(), |tolerance| format!("--tolerance {tolerance}"));
    if case.max_degree < 9 {
        flags += &format!(" --max-degree {}", case.max_degree);
    }
    run("convert", &file("step"), &flags)?;
    run("convert", &file("iges"), &flags)?;

    let topology = Topology::new(limit.faces())?;
    let is_closed = |faces: &&Vec<_>| {
        faces.iter().flat_map(|&f| topology.face_halfedges(f)).all(|h| topology.twin(h).is_some())
    };
    let pieces = topology.components();
    let points = Vec::from_iter(limit.points().iter().map(|p| [p.x, p.y, p.z]));
    Ok(json!({
        "name": case.name,
        "step": file("step"),
        "iges": file("iges"),
        "shells": pieces.len(),
        "solids": pieces.iter().filter(is_closed).count() - case.cavities,
        "volume": topology.is_closed().then(|| fine.volume()),
        "tolerance": tolerance.unwrap_or(1e-4 * fine.size()),
        "max_degree": case.max_degree,
        "points": points,
        "creases": Vec::from_iter(limit.creases().iter().map(|crease| crease.vertices)),
    }))
}
