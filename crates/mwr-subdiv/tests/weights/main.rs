//! The weight rules and interpolation: closed forms, laws and the shapes that `auto` must keep.

mod auto;
mod closed_forms;
mod interpolation;
mod laws;
mod limiter;
mod shapes;
mod snapshots;
mod stored_normals;

use mwr_subdiv::nalgebra::{Matrix3, Point3};
use mwr_subdiv::{Boundary, Cage, Mesh, Options, Scheme, Weight, WeightRule};

const RULES: [WeightRule; 5] = [
    WeightRule::Auto,
    WeightRule::Normal,
    WeightRule::Planes,
    WeightRule::Gaussian,
    WeightRule::None,
];

const SMOOTH: [Scheme; 2] = [Scheme::CatmullClark, Scheme::Loop];

fn cage(mesh: &Mesh, scheme: Scheme) -> Cage {
    Cage::new(mesh.clone(), scheme, Boundary::Corner).unwrap()
}

/// A rule's matrices, for the faces as they are given.
fn matrices(mesh: &Mesh, rule: WeightRule, mu: Option<f64>) -> Vec<Matrix3<f64>> {
    let weights = cage(mesh, Scheme::CatmullClark).weights(rule, mu).unwrap();
    weights.iter().map(Weight::matrix).collect()
}

/// The surface at level 3, on its limit where the scheme has one.
fn surface(cage: &Cage, rule: WeightRule) -> Mesh {
    let options = Options::default().levels(3).limit(SMOOTH.contains(&cage.scheme()));
    cage.subdivide(&cage.weights(rule, None).unwrap(), &options).unwrap().mesh
}

/// The largest size of a signed `error` over some points.
fn worst(points: &[Point3<f64>], error: impl Fn(&Point3<f64>) -> f64) -> f64 {
    points.iter().map(|point| error(point).abs()).fold(0.0, f64::max)
}

/// The largest distance between points of the same index.
fn apart(a: &[Point3<f64>], b: &[Point3<f64>]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_below(value: f64, bound: f64) {
    assert!(value < bound, "{value:e} is not below {bound:e}");
}
