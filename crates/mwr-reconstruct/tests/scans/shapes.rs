//! Dense meshes of known shapes.

use std::collections::HashMap;
use std::f64::consts::TAU;

use mwr_reconstruct::nalgebra::{Point3, Vector3};
use mwr_reconstruct::{Cage, Mesh, Reconstruction, Scan, ScanOptions};

pub(crate) fn scan(mesh: &Mesh) -> Scan {
    Scan::new(mesh, &ScanOptions::default()).unwrap()
}

/// Quads on the torus with radii 1 and 0.4.
pub(crate) fn torus(around: u32, across: u32) -> Mesh {
    let grid = (0..around).flat_map(|i| (0..across).map(move |j| (i, j)));
    let point = |(i, j): (u32, u32)| {
        let [u, v] = [(i, around), (j, across)].map(|(k, n)| TAU * f64::from(k) / f64::from(n));
        let radius = 1.0 + 0.4 * v.cos();
        Point3::new(radius * u.cos(), radius * u.sin(), 0.4 * v.sin())
    };
    let index = |i, j| i % around * across + j % across;
    let quad = |(i, j)| [index(i, j), index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)];
    Mesh::from_faces(grid.clone().map(point).collect(), grid.map(quad)).unwrap()
}

pub(crate) fn off_torus(point: &Point3<f64>) -> f64 {
    ((point.x.hypot(point.y) - 1.0).hypot(point.z) - 0.4).abs()
}

/// The cube (±1, ±1, ±1) with `n` by `n` quads on a side, and each point then moved.
pub(crate) fn cube(n: i32, moved: &dyn Fn(Vector3<f64>) -> Vector3<f64>) -> Mesh {
    let (mut indices, mut points, mut faces) = (HashMap::new(), Vec::new(), Vec::new());
    for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1), (axis, -1)]) {
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            faces.push([(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| {
                let mut at = [sign * n, sign * (2 * i - n), 2 * j - n];
                at.rotate_right(axis);
                *indices.entry(at).or_insert_with(|| {
                    points.push(moved(at.map(|x| f64::from(x) / f64::from(n)).into()).into());
                    points.len() as u32 - 1
                })
            }));
        }
    }
    Mesh::from_faces(points, faces).unwrap()
}

pub(crate) fn ball(n: i32) -> Mesh {
    cube(n, &|point| point.normalize())
}

/// Points all over a result's limit surface.
pub(crate) fn surface(result: &Reconstruction) -> Mesh {
    let options = mwr_subdiv::Options::default().levels(3).limit(true);
    result.cage.subdivide(&result.weights, &options).unwrap().mesh
}

/// The Euler characteristic and the number of borders of a cage, which must be a manifold.
pub(crate) fn topology(cage: &Cage) -> (isize, usize) {
    let topology = cage.topology();
    assert!(topology.defects().is_empty());
    let euler = (topology.vertex_count() + topology.face_count()) as isize;
    (euler - topology.edge_count() as isize, topology.borders().len())
}
