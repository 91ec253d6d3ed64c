//! Scans to solids on one thread, and quad cages beside QuadriFlow's.
//!
//! The argument is the data folder. `$PYTHON` needs pyQuadriFlow and trimesh.

use std::env;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use mwr::io::{WriteOptions, mesh};
use mwr::jobs::{ReconstructOptions, reconstruct};
use mwr::mesh::Mesh;
use mwr::reconstruct::{Boundary, Cage, Scan, ScanOptions, Scheme, Weight};
use mwr_benches::{data_folder, peak_bytes, with_threads};

const QUADS: usize = 1000;

fn main() -> Result<()> {
    let igea = mesh::read(data_folder()?.join("files/igea_tristrips.ply"))?.data.mesh;
    let folder = tempfile::tempdir()?;
    // Its 268,686 triangles, a simplification of them, and four for each.
    let small = Scan::new(&igea, &ScanOptions::default())?.triangle_cage(100_000)?;
    let weights = vec![Weight::IDENTITY; igea.points().len()];
    let large = Cage::new(igea, Scheme::Loop, Boundary::Corner)?;
    let large = large.subdivide(&weights, &mwr::subdiv::Options::default().levels(1))?.mesh;
    with_threads(1, || {
        quads(small.mesh(), &folder.path().join("scan.off"))?;
        println!("\n| Triangles | To a solid | Memory |\n|--:|--:|--:|");
        [small.mesh().clone(), large].into_iter().try_for_each(solid)
    })?
}

fn quads(scan: &Mesh, path: &Path) -> Result<()> {
    println!("| Quad cage | Time | Quads | Extraordinary vertices |\n|---|--:|--:|--:|");
    let start = Instant::now();
    let cage = Scan::new(scan, &ScanOptions::default())?.quad_cage(QUADS)?;
    let (seconds, topology) = (start.elapsed().as_secs_f64(), cage.topology());
    let extraordinary = topology.vertices().filter(|&v| topology.outgoing(v).len() != 4).count();
    println!("| mwr | {seconds:.1} s | {} | {extraordinary} |", topology.face_count());

    mwr::io::write(path, &mesh::Asset::from(scan.clone()), &WriteOptions::default())?;
    let mut python = Command::new(env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
    python.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("peers/quadriflow.py"));
    let run = python.arg(path).arg(QUADS.to_string()).env("OMP_NUM_THREADS", "1").output()?;
    ensure!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let text = String::from_utf8(run.stdout)?;
    let words = text.lines().last().unwrap_or_default().split_whitespace();
    let numbers = words.map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    println!("| QuadriFlow | {:.1} s | {} | {} |", numbers[0], numbers[1], numbers[2]);
    Ok(())
}

fn solid(scan: Mesh) -> Result<()> {
    let (triangles, start) = (scan.faces().len(), Instant::now());
    let (result, bytes) =
        peak_bytes(|| reconstruct(scan, &ReconstructOptions::default().solid(true)))?;
    ensure!(result?.meets_tolerance(), "the tolerance was missed");
    println!("| {triangles} | {:.1} s | {} MB |", start.elapsed().as_secs_f64(), bytes / 1_000_000);
    Ok(())
}
