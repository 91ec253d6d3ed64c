//! The subdivision schemes: known values, laws, features and faults.

mod attributes;
mod cages;
mod faults;
mod features;
mod fields;
mod frames;
mod known_values;
mod laws;
mod limit;
mod limit_surface;
mod poles;
mod rules;
mod snapshots;
mod splines;

use mwr_subdiv::nalgebra::Point3;
use mwr_subdiv::{Boundary, Cage, Mesh, Options, Scheme, Weight};

const SCHEMES: [Scheme; 8] = [
    Scheme::CatmullClark,
    Scheme::Loop,
    Scheme::DooSabin,
    Scheme::Butterfly,
    Scheme::Bilinear,
    Scheme::BSpline { degree: 4 },
    Scheme::BSpline { degree: 5 },
    Scheme::NonUniform,
];

fn cage(mesh: &Mesh, scheme: Scheme) -> Cage {
    Cage::new(mesh.clone(), scheme, Boundary::Corner).unwrap()
}

fn levels(levels: usize) -> Options {
    Options::default().levels(levels)
}

fn plain(cage: &Cage, options: &Options) -> Mesh {
    let weights = vec![Weight::IDENTITY; cage.mesh().points().len()];
    cage.subdivide(&weights, options).unwrap().mesh
}

/// The largest distance between points of the same index.
fn apart(a: &[Point3<f64>], b: &[Point3<f64>]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max)
}

/// The largest distance from one of `some` to the nearest of `all`.
fn reach(some: &[Point3<f64>], all: &[Point3<f64>]) -> f64 {
    let nearest =
        |p: &Point3<f64>| all.iter().map(|q| (p - q).norm_squared()).fold(f64::MAX, f64::min);
    some.iter().map(nearest).fold(0.0, f64::max).sqrt()
}
