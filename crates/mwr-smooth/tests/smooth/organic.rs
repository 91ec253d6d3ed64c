//! Shapes with no exact faces.

use mwr_smooth::mesh::Mesh;
use mwr_smooth::nalgebra::{Point3, Vector3};
use mwr_smooth::{Options, SurfaceKind};

use crate::shapes::*;

/// A repeatable number from −1 to 1 for a point.
pub(crate) fn jitter(point: &Point3<f64>, salt: f64) -> Vector3<f64> {
    Vector3::new(1.0, 2.0, 3.0)
        .map(|k| (point.coords.dot(&Vector3::new(127.1, 311.7, 74.7)) * k + salt).sin())
}

fn radius(direction: Vector3<f64>) -> f64 {
    let d = direction.normalize();
    1.0 + 0.25 * (4.0 * d.x).sin() * (3.0 * d.y).cos() + 0.15 * (5.0 * d.z).sin()
}

/// Uneven samples of a lumpy ball.
fn potato() -> Mesh {
    let mut profile = arc([0.0; 2], 1.0, [-90.0, 90.0], 10);
    (profile[0][0], profile[10][0]) = (0.0, 0.0);
    let ball = turned(&profile, 16).triangulated().unwrap();
    moved(&ball, |point| {
        let direction = (point.coords + jitter(point, 0.0) * 0.03).normalize();
        (direction * radius(direction)).into()
    })
}

#[test]
fn a_faceted_lump_becomes_smooth_and_comes_closer() {
    let coarse = potato();
    let fine = checked(&coarse, &Options::default().levels(3));
    assert!(
        fine.features.creases.is_empty()
            && fine.features.faces.iter().all(|&f| f == SurfaceKind::FreeForm)
    );
    assert!(fine.mesh.creases_above(30f64.to_radians()).unwrap().is_empty());
    let rms = |mesh: &Mesh| {
        let centers = mesh.faces().iter().map(|f| {
            f.iter().map(|&v| mesh.points()[v as usize].coords).sum::<Vector3<f64>>() / 3.0
        });
        (centers.map(|p| (p.norm() - radius(p)).powi(2)).sum::<f64>() / mesh.faces().len() as f64)
            .sqrt()
    };
    assert!(rms(&fine.mesh) < 0.5 * rms(&coarse));
}

#[test]
fn the_triangles_are_within_the_tolerance_of_a_far_finer_result() {
    let coarse = potato();
    let [rough, fine] =
        [4e-3, 2e-4].map(|t| checked(&coarse, &Options::default().tolerance(t)).mesh);
    let tree = mwr_smooth::mesh::TriangleTree::new(&fine).unwrap();
    let error = error(&rough, |point| tree.closest(&point.into()).unwrap().distance);
    assert!(error < 4e-3, "{error}");
    assert!(rough.faces().len() * 10 < fine.faces().len());
}

#[test]
fn a_measured_block_keeps_its_edges_though_no_face_is_exact() {
    let profile =
        [[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [4.0, 2.0], [4.0, 4.0], [2.0, 4.0], [0.0, 4.0]];
    let exact = turned(&profile, 4).triangulated().unwrap();
    let measured = moved(&exact, |point| point + jitter(point, 1.0) * 5e-3);
    let tree = mwr_smooth::mesh::TriangleTree::new(&exact).unwrap();
    let fine = checked(&measured, &Options::default());
    assert!(error(&fine.mesh, |point| tree.closest(&point.into()).unwrap().distance) < 0.015);
}

#[test]
fn both_sides_of_a_sheet_get_one_shape() {
    let lump = potato();
    let half: Vec<_> = lump.faces().iter().take(140).map(<[u32]>::to_vec).collect();
    let back = half.iter().map(|face| face.iter().rev().copied().collect::<Vec<_>>());
    let [front, back] = [half.clone(), back.collect()]
        .map(|faces| Mesh::from_faces(lump.points().to_vec(), faces).unwrap());
    let fine = checked(&together(&front, &back), &Options::default().levels(2)).mesh;
    assert!(fine.area() > 2.01 * front.area() && fine.volume().abs() < 1e-4);
}
