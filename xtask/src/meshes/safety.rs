//! On machine parts and hard-surface assets, `auto` strays and folds no more than `none`.

use std::path::Path;

use anyhow::{Context, Result};
use mwr::jobs::{self, CageOptions};
use mwr::mesh::{Mesh, TriangleTree};
use mwr::subdiv::{Cage, WeightRule};

use super::{Misses, mesh_files, name, subdivide};

/// The program's default.
const LEVELS: usize = 2;

/// The share of the size within which two distances differ only by rounding.
const ROUNDING: f64 = 1e-8;

const ASSETS: [&str; 7] = [
    "car_sedan.obj",
    "chair_A.obj",
    "ketchup.obj",
    "pot_A.obj",
    "sword.glb",
    "trex.glb",
    "truck.glb",
];
const FAULTS: [&str; 4] = ["corner_tetrahedron.obj", "plate1.stl", "rod_fins.obj", "tray.stl"];

pub(super) fn run(data: &Path, misses: &mut Misses) -> Result<()> {
    println!("\nLevel {LEVELS}. Each cell: auto, then none. Strays are in percent of the size.\n");
    println!("| Mesh | Stray | Folds | Stray, creased | Folds, creased |\n|---|---|---|---|---|");
    let mut paths = mesh_files(&data.join("parts"))?;
    paths.retain(|path| !name(path).ends_with(".true"));
    paths.extend(ASSETS.map(|file| data.join("assets").join(file)));
    paths.extend(FAULTS.map(|file| data.join("faults/meshes").join(file)));
    for path in paths {
        let (name, mut row) = (path.strip_prefix(data)?.display().to_string(), String::new());
        for angle in [None, Some(30f64.to_radians())] {
            let cage = cage(&path, angle).with_context(|| format!("in {name}"))?;
            let subject = format!("{name}{}", angle.map_or("", |_| ", creased"));
            let auto = subdivide(&cage, WeightRule::Auto, LEVELS)?;
            let none = subdivide(&cage, WeightRule::None, LEVELS)?;
            let strays = [stray(&auto, cage.mesh())?, stray(&none, cage.mesh())?];
            let folds = [&auto, &none].map(|mesh| mesh.folds().len());
            misses.check(strays[0] <= strays[1] + ROUNDING, &subject, "auto strays further");
            misses.check(folds[0] <= folds[1], &subject, "auto folds more");
            let [auto_stray, none_stray] = strays.map(|stray| 100.0 * stray);
            row += &format!(" {auto_stray:.2}, {none_stray:.2} | {}, {} |", folds[0], folds[1]);
            if let Some(fault) = known_fault(&name, angle.is_some(), cage.mesh(), &auto) {
                misses.check(false, &subject, fault);
            }
        }
        println!("| {name} |{row}");
    }
    Ok(())
}

/// The cage that `mwr subdivide` makes.
fn cage(path: &Path, angle: Option<f64>) -> Result<Cage> {
    let asset = mwr::io::mesh::read(path)?.data;
    Ok(jobs::cage(asset, &CageOptions::default().crease_angle(angle))?.cage)
}

/// The greatest distance from a vertex to the cage, over the cage's size.
fn stray(mesh: &Mesh, cage: &Mesh) -> Result<f64> {
    let tree = TriangleTree::new(cage)?;
    let distance = |point| tree.closest(point).map_or(f64::INFINITY, |closest| closest.distance);
    Ok(mesh.points().iter().map(distance).fold(0.0, f64::max) / cage.size())
}

/// What once went wrong with a mesh, if it still does.
fn known_fault(name: &str, is_creased: bool, cage: &Mesh, result: &Mesh) -> Option<&'static str> {
    let file = Path::new(name).file_name()?.to_str()?;
    let [low, high] = cage.bounds()?;
    let reach = |mesh: &Mesh| {
        mesh.points().iter().map(|p| (p - p.sup(&low).inf(&high)).norm()).fold(0.0, f64::max)
    };
    let (is_wrong, fault) = match (file, is_creased) {
        ("rod_fins.obj", _) => (reach(result) > 0.02 * 5.0, "the rod of radius 5 grows fins"),
        ("plate1.stl", true) => (!result.folds().is_empty(), "the plate folds"),
        ("xyz_cube.stl", false) => {
            (result.volume() > cage.volume() || reach(result) > 0.25, "the 20 mm cube inflates")
        }
        ("tray.stl", false) if name.starts_with("faults") => {
            (result.volume() > cage.volume(), "the tray inflates")
        }
        ("tray.stl", true) => {
            ((result.area() / cage.area() - 1.0).abs() > 0.01, "the tray's rim spreads")
        }
        _ => return None,
    };
    is_wrong.then_some(fault)
}
