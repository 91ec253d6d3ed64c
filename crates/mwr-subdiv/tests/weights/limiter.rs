//! On long triangles and beside sharp edges, the default rule does no worse than no weights.

use std::f64::consts::TAU;

use mwr_mesh::TriangleTree;
use mwr_subdiv::WeightRule::{self, Auto};
use mwr_subdiv::nalgebra::{Point3, Rotation3, Vector3, point};
use mwr_subdiv::{Mesh, Options, Scheme, Topology};

use crate::shapes::{cube, drum, moved};
use crate::{SMOOTH, assert_below, cage, worst};

/// A rod of radius 5, cut into triangles that run its whole length.
fn rod(sides: u32, length: f64) -> Mesh {
    moved(&drum(sides), |p| point![5.0 * p.x, 5.0 * p.y, length * p.z]).triangulated().unwrap()
}

/// A square plate from z = 0 to 2, with a round hole off its middle and fans of slivers around that.
fn plate(quarter: u32) -> Mesh {
    let (n, layer) = (4 * quarter, 4 * quarter + 4);
    let on_hole = |k: u32| {
        let (sin, cos) = (TAU * f64::from(k) / f64::from(n)).sin_cos();
        [9.0 + 4.0 * cos, 3.0 + 4.0 * sin]
    };
    let corners = [[20.0, 20.0], [-20.0, 20.0], [-20.0, -20.0], [20.0, -20.0]];
    let outline = |z| (0..n).map(on_hole).chain(corners).map(move |[x, y]| point![x, y, z]);
    let fans = (0..n).map(|k| [(k + 1) % n, k, n + k / quarter]);
    let gaps = (0..4).map(|k| [k * quarter, n + (k + 3) % 4, n + k]);
    let top = Vec::from_iter(fans.chain(gaps));
    let bottom = top.iter().map(|&[a, b, c]| [c, b, a].map(|vertex| vertex + layer));
    let rims = (0..n).map(|k| [k, (k + 1) % n]).chain((0..4).map(|k| [n + (k + 1) % 4, n + k]));
    let walls = rims.flat_map(|[a, b]| [[a, b, b + layer], [a, b + layer, a + layer]]);
    let faces = top.iter().copied().chain(bottom).chain(walls);
    Mesh::from_faces(outline(2.0).chain(outline(0.0)).collect(), faces).unwrap()
}

fn block(n: u32, size: [f64; 3]) -> Mesh {
    moved(&cube(n), |p| p.coords.component_mul(&Vector3::from(size)).into()).triangulated().unwrap()
}

/// With the creases and corners of `--crease-angle 30`.
fn creased(mut mesh: Mesh) -> Mesh {
    let topology = Topology::new(mesh.faces()).unwrap();
    let (creases, corners) = mesh.features_above(&topology, 30f64.to_radians(), true);
    mesh.set_creases(creases).unwrap();
    mesh.set_corners(corners).unwrap();
    mesh
}

fn refined(mesh: &Mesh, scheme: Scheme, rule: WeightRule, levels: usize) -> Mesh {
    let cage = cage(mesh, scheme);
    let weights = cage.weights(rule, None).unwrap();
    cage.subdivide(&weights, &Options::default().levels(levels)).unwrap().mesh
}

/// The classical limit surface at the vertices of level 1.
fn limit(mesh: &Mesh, scheme: Scheme) -> Mesh {
    let (cage, options) = (cage(mesh, scheme), Options::default().levels(1).limit(true));
    cage.subdivide(&cage.weights(WeightRule::None, None).unwrap(), &options).unwrap().mesh
}

#[test]
fn a_part_strays_and_folds_no_more_than_with_no_weights() {
    let turn = Rotation3::from_euler_angles(0.3, 0.7, 1.1);
    let needle = moved(&rod(8, 100.0), |p| {
        if p.z > 0.0 { p.coords.lerp(&(Vector3::z() * p.z), 0.99).into() } else { p }
    });
    let coin = moved(&drum(24), |p| point![5.0 * p.x, 5.0 * p.y, p.z]);
    let parts = [
        rod(24, 100.0),
        rod(7, 30.0),
        needle,
        coin,
        plate(6),
        block(1, [1.0, 1.0, 12.0]),
        block(2, [10.0, 7.0, 0.4]),
    ];
    for (index, part) in parts.iter().enumerate() {
        let part = moved(part, |p| turn * p);
        let tree = TriangleTree::new(&part).unwrap();
        let stray = |mesh: &Mesh| worst(mesh.points(), |p| tree.closest(p).unwrap().distance);
        for mesh in [creased(part.clone()), part.clone()] {
            for (scheme, levels) in SMOOTH.into_iter().flat_map(|s| [(s, 1), (s, 2), (s, 3)]) {
                let [auto, none] =
                    [Auto, WeightRule::None].map(|r| refined(&mesh, scheme, r, levels));
                let case = format!(
                    "part {index}, {} creases, {scheme}, level {levels}",
                    mesh.creases().len()
                );
                let bound =
                    stray(&none).max(if levels == 1 { stray(&limit(&mesh, scheme)) } else { 0.0 });
                assert!(stray(&auto) <= bound + 1e-8 * part.size(), "{case}");
                assert!(auto.folds().len() <= none.folds().len(), "{case}");
            }
        }
    }
}

#[test]
fn a_rod_grows_no_fins_and_shrinks_no_more_than_with_no_weights() {
    let rod = rod(24, 100.0);
    let [auto, none] = [Auto, WeightRule::None].map(|rule| refined(&rod, Scheme::Loop, rule, 2));
    assert_below(worst(auto.points(), |p| p.xy().coords.norm()), 5.0 * 1.02);
    assert!(auto.volume() >= none.volume());
}

/// These schemes are not audited, so this holds the limiter alone.
#[test]
fn nor_does_it_under_the_other_schemes() {
    for scheme in [Scheme::DooSabin, Scheme::NonUniform, Scheme::BSpline { degree: 5 }] {
        let result = refined(&rod(24, 100.0), scheme, Auto, 2);
        assert_below(worst(result.points(), |p| p.xy().coords.norm()), 5.0 * 1.05);
    }
}

#[test]
fn the_top_of_a_creased_plate_faces_up() {
    let result = refined(&creased(plate(8)), Scheme::Loop, Auto, 2);
    let is_on_top =
        |face: &[u32]| face.iter().all(|&v| (result.points()[v as usize].z - 2.0).abs() < 1e-12);
    let normals = result.face_normals();
    let top = result.faces().iter().zip(normals.as_slice()).filter(|(face, _)| is_on_top(face));
    assert_eq!(top.filter(|(_, normal)| normal.z > 0.0).count(), 36 * 16);
}

#[test]
fn the_straight_edges_of_a_creased_plate_stay_straight() {
    let result = refined(&creased(plate(8)), Scheme::Loop, Auto, 3);
    let is_outer = |p: &&Point3<f64>| (p.xy().coords.amax() - 20.0).abs() < 1e-12;
    assert_eq!(result.points().iter().filter(is_outer).count(), 4 * 8 * 9);
}

#[test]
fn a_box_does_not_become_a_cushion() {
    for n in [1, 2, 4] {
        let result = refined(&block(n, [10.0; 3]), Scheme::Loop, Auto, 2);
        assert_below(result.volume(), 8000.0 * 1.02);
        assert_below(worst(result.points(), |p| p.coords.amax()), 11.0);
    }
}

#[test]
fn a_creased_rim_does_not_spread_over_its_opening() {
    let square = |r: f64| [[r, r], [-r, r], [-r, -r], [r, -r]].map(|[x, y]| point![x, y, 0.0]);
    let sides =
        (0..4).flat_map(|k| [[k, (k + 1) % 4, 4 + k], [(k + 1) % 4, 4 + (k + 1) % 4, 4 + k]]);
    let rim = Mesh::from_faces([square(20.0), square(18.0)].concat(), sides).unwrap();
    let result = refined(&creased(rim), Scheme::Loop, Auto, 3);
    assert_below(worst(result.points(), |p| p.xy().coords.amax() - 19.0), 1.0 + 1e-12);
    assert!(result.folds().is_empty());
}
