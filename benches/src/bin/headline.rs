//! The five headline jobs on one thread, as lines of milliseconds and a name.
//!
//! `cargo xtask speed` builds this against two commits, so it uses only what the first release had.

use anyhow::Result;
use mwr::curve::{Control, Curve};
use mwr::mesh::Mesh;
use mwr::nalgebra::{self, Point3, point, vector};
use mwr::subdiv::{Boundary, Cage, Options, Scheme, WeightRule};
use mwr::surface::Surface;
use mwr_benches::{data_folder, median_seconds, with_threads};

const RUNS: usize = 15;

fn main() -> Result<()> {
    with_threads(1, || subdivision().and_then(|()| splines()))?
}

fn subdivision() -> Result<()> {
    for (name, file, scheme, levels) in [
        ("Spot, Catmull-Clark, level 6", "spot_control_mesh.obj", Scheme::CatmullClark, 6),
        ("Spot in triangles, Loop, level 4", "spot_triangulated.obj", Scheme::Loop, 4),
        ("Stanford bunny, Loop, level 2", "stanford-bunny.obj", Scheme::Loop, 2),
    ] {
        let read = mwr::io::mesh::read(data_folder()?.join("meshes").join(file))?;
        let (points, faces) = read.data.mesh.into_parts();
        let mesh = Mesh::new(points, faces)?;
        report(name, || {
            let cage = Cage::new(mesh.clone(), scheme, Boundary::Corner)?;
            let weights = cage.weights(WeightRule::Auto, None)?;
            Ok(cage.subdivide(&weights, &Options::default().levels(levels))?)
        })?;
    }
    Ok(())
}

fn splines() -> Result<()> {
    let control = |x: f64, y: f64| {
        let normal = vector![-x.cos() * y.cos(), x.sin() * y.sin(), 1.0];
        Control::with_normal(point![x, y, x.sin() * y.cos()], normal, 2.0)
    };
    let controls = (0..100).map(f64::from).map(|i| control(0.5 * i, (0.3 * i).sin()));
    let curve = Curve::uniform(3, controls.collect::<Result<_, _>>()?)?;
    let parameters = Vec::from_iter(curve.knots().parameters(1_000_000));
    let mut points = vec![Point3::origin(); parameters.len()];
    report("Cubic curve in a batch", || Ok(curve.points_into(&parameters, &mut points)?))?;

    let row = |i| (0..50).map(|j| control(0.5 * f64::from(i), 0.5 * f64::from(j))).collect();
    let surface =
        Surface::uniform([3, 3], [false; 2], (0..25).map(row).collect::<Result<_, _>>()?)?;
    report("Bicubic grid into new memory", || Ok(surface.sample([1000; 2])?))
}

fn report<T>(name: &str, mut job: impl FnMut() -> Result<T>) -> Result<()> {
    job()?;
    println!("{} {name}", 1e3 * median_seconds(RUNS, job));
    Ok(())
}
