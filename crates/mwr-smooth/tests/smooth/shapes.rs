//! Coarse meshes of known shapes, and checks that every result must pass.

use std::f64::consts::TAU;

use mwr_smooth::mesh::{Mesh, Topology};
use mwr_smooth::nalgebra::{Point3, Vector3};
use mwr_smooth::{Options, Smoothed, SurfaceKind, smooth};

/// A profile of `[radius, height]`, from the bottom up, turned in `sides` steps. A radius of zero
/// is a pole, and a profile that ends where it starts is a ring.
pub(crate) fn turned(profile: &[[f64; 2]], sides: u32) -> Mesh {
    let (mut points, mut rings) = (Vec::new(), Vec::<Vec<u32>>::new());
    for &[radius, z] in profile {
        let (start, count) = (points.len() as u32, if radius == 0.0 { 1 } else { sides });
        if start > 0 && [radius, z] == profile[0] {
            rings.push(rings[0].clone());
            continue;
        }
        let angles = (0..count).map(|k| TAU * f64::from(k) / f64::from(sides));
        points.extend(angles.map(|t| Point3::new(radius * t.cos(), radius * t.sin(), z)));
        rings.push((0..=sides).map(|k| start + k % count).collect());
    }
    let quads = rings.windows(2).flat_map(|pair| {
        (0..sides as usize).map(|k| {
            let mut face = vec![pair[0][k], pair[0][k + 1], pair[1][k + 1], pair[1][k]];
            face.dedup();
            face
        })
    });
    Mesh::from_faces(points, quads).unwrap()
}

pub(crate) fn rod(radius: f64, length: f64, sides: u32) -> Mesh {
    turned(&[[0.0, 0.0], [radius, 0.0], [radius, length], [0.0, length]], sides)
}

/// An anticlockwise outline, extruded from `z = 0`, with one polygon at each end.
pub(crate) fn prism(outline: &[[f64; 2]], height: f64) -> Mesh {
    let n = outline.len() as u32;
    let points = [0.0, height]
        .into_iter()
        .flat_map(|z| outline.iter().map(move |&[x, y]| Point3::new(x, y, z)));
    let sides = (0..n).map(|k| vec![k, (k + 1) % n, n + (k + 1) % n, n + k]);
    let ends = [(0..n).rev().collect(), (n..2 * n).collect()];
    Mesh::from_faces(points.collect(), sides.chain(ends)).unwrap()
}

/// The points of an arc from one angle to another, in degrees.
pub(crate) fn arc(
    [x, y]: [f64; 2],
    radius: f64,
    [from, to]: [f64; 2],
    steps: u32,
) -> Vec<[f64; 2]> {
    let angles =
        (0..=steps).map(|k| (from + (to - from) * f64::from(k) / f64::from(steps)).to_radians());
    angles.map(|t| [x + radius * t.cos(), y + radius * t.sin()]).collect()
}

pub(crate) fn moved(mesh: &Mesh, map: impl Fn(&Point3<f64>) -> Point3<f64>) -> Mesh {
    let mut moved = mesh.clone();
    moved.set_points(mesh.points().iter().map(map).collect()).unwrap();
    moved
}

pub(crate) fn together(a: &Mesh, b: &Mesh) -> Mesh {
    let shift = |face: &[u32]| face.iter().map(|v| v + a.points().len() as u32).collect::<Vec<_>>();
    let faces = a.faces().iter().map(<[u32]>::to_vec).chain(b.faces().iter().map(shift));
    Mesh::from_faces([a.points(), b.points()].concat(), faces).unwrap()
}

/// Smooths a mesh, and checks that it keeps its vertices and topology and gains no fold.
pub(crate) fn checked(mesh: &Mesh, options: &Options) -> Smoothed {
    let fine = smooth(mesh, options).unwrap();
    assert_eq!(&fine.mesh.points()[..mesh.points().len()], mesh.points());
    let [before, after] = [mesh, &fine.mesh].map(|mesh| {
        let topology = Topology::new(mesh.faces()).unwrap();
        let euler =
            (topology.vertex_count() + topology.face_count()) as i64 - topology.edge_count() as i64;
        (euler, topology.is_closed(), topology.borders().len())
    });
    assert_eq!(after, before);
    assert!(fine.mesh.folds().is_empty() || !mesh.triangulated().unwrap().folds().is_empty());
    fine
}

/// The largest distance of the faces' corners, edge middles and centres from a shape.
pub(crate) fn error(mesh: &Mesh, distance: impl Fn(Vector3<f64>) -> f64) -> f64 {
    let mesh = mesh.triangulated().unwrap();
    let samples = mesh.faces().iter().flat_map(|face| {
        let [a, b, c] = [0, 1, 2].map(|k| mesh.points()[face[k] as usize].coords);
        [a, b, c, (a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0, (a + b + c) / 3.0]
    });
    samples.map(|point| distance(point).abs()).fold(0.0, f64::max)
}

/// The distance from a point to the surface that a polyline sweeps about the z axis.
pub(crate) fn from_profile(profile: &[[f64; 2]], point: Vector3<f64>) -> f64 {
    let place = Vector3::new(point.xy().norm(), point.z, 0.0);
    let distances = profile.windows(2).map(|pair| {
        let [a, b] = [pair[0], pair[1]].map(|[x, y]| Vector3::new(x, y, 0.0));
        (a.lerp(&b, ((place - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0)) - place)
            .norm()
    });
    distances.fold(f64::INFINITY, f64::min)
}

/// How many planes, cylinders, cones, spheres and tori were found.
pub(crate) fn census(fine: &Smoothed) -> [usize; 5] {
    let kinds = [
        SurfaceKind::Plane,
        SurfaceKind::Cylinder,
        SurfaceKind::Cone,
        SurfaceKind::Sphere,
        SurfaceKind::Torus,
    ];
    kinds.map(|kind| fine.features.regions.iter().filter(|&&region| region == kind).count())
}

/// Seeded, so that every run tries the same cases.
pub(crate) fn config(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2016);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
