//! Smoothing on one thread beside manifold's, and how it grows with the input.
//!
//! The argument is the data folder. `$PYTHON` needs manifold3d and trimesh.

use std::env;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use mwr::io::mesh;
use mwr::mesh::Mesh;
use mwr::nalgebra::Vector3;
use mwr::smooth::{Options, smooth};
use mwr_benches::{data_folder, median_seconds, peak_bytes, with_threads};

const MESHES: [&str; 8] = [
    "parts/featuretype.stl",
    "parts/flange.stl",
    "parts/knob.stl",
    "parts/plate.stl",
    "parts/soap.stl",
    "cages/cheburashka_1000.obj",
    "cages/spot_500.obj",
    "meshes/cheburashka.obj",
];

fn main() -> Result<()> {
    let data = data_folder()?;
    with_threads(1, || {
        // First, while there is no freed memory to hide its peaks.
        println!("| Copies of | Triangles in | Out | Time | Memory |\n|---|--:|--:|--:|--:|");
        for triangles in [200_000, 2_000_000] {
            growth(&data, "parts/featuretype.stl", triangles)?;
            growth(&data, "meshes/cheburashka.obj", triangles)?;
        }
        println!("\n| Mesh | Triangles out | mwr | manifold's | manifold | Speed a triangle |");
        println!("|---|--:|--:|--:|--:|--:|");
        MESHES.into_iter().try_for_each(|name| compare(&data, name))
    })?
}

fn compare(data: &Path, name: &str) -> Result<()> {
    let (mesh, options) = (mesh::read(data.join(name))?.data.mesh, Options::default());
    let triangles = smooth(&mesh, &options)?.mesh.faces().len();
    let ours = 1e3 * median_seconds(5, || smooth(&mesh, &options));

    let mut python = Command::new(env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
    python.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("peers/manifold_smooth.py"));
    let run = python.arg(data.join(name)).arg(triangles.to_string()).output()?;
    ensure!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let text = String::from_utf8(run.stdout)?;
    let numbers = text.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let (theirs, count) = (1e3 * numbers[0], numbers[1]);
    let ratio = (theirs / count) / (ours / triangles as f64);
    println!("| {name} | {triangles} | {ours:.1} ms | {count} | {theirs:.1} ms | {ratio:.1}× |");
    Ok(())
}

/// Smooths a cube of copies of a mesh, with about this many triangles in all.
fn growth(data: &Path, name: &str, triangles: usize) -> Result<()> {
    let one = mesh::read(data.join(name))?.data.mesh;
    let copies = triangles / one.faces().len();
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    for copy in 0..copies {
        let offset = Vector3::new(copy % 8, copy / 8 % 8, copy / 64).cast::<f64>() * one.size();
        let first = points.len() as u32;
        faces.extend(one.faces().iter().map(|face| [0, 1, 2].map(|k| first + face[k])));
        points.extend(one.points().iter().map(|point| point + offset));
    }
    let (mesh, start) = (Mesh::from_faces(points, faces)?, Instant::now());
    let (fine, bytes) = peak_bytes(|| smooth(&mesh, &Options::default().levels(1)))?;
    let (seconds, [given, made]) =
        (start.elapsed().as_secs_f64(), [&mesh, &fine?.mesh].map(|m| m.faces().len()));
    println!("| {name} | {given} | {made} | {seconds:.2} s | {} MB |", bytes / 1_000_000);
    Ok(())
}
