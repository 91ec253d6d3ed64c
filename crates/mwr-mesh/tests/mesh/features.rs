//! Creases, corners and folds, and an engine's buffers.

use std::f64::consts::TAU;

use mwr_mesh::nalgebra::{Point2, Point3, Vector3};
use mwr_mesh::{Channel, Error, Mesh, Topology};

use crate::{CUBE, on_cube};

/// A closed prism of `n` sides, with its coordinates printed to five decimals.
fn prism(n: u32) -> Mesh {
    let point = |k: u32| {
        let angle = 0.1 + TAU * f64::from(k % n) / f64::from(n);
        Point3::new(angle.cos(), angle.sin(), f64::from(k / n)).map(|x| (x * 1e5).round() / 1e5)
    };
    let sides = (0..n).map(|k| vec![k, (k + 1) % n, (k + 1) % n + n, k + n]);
    let ends = [(0..n).rev().collect(), (n..2 * n).collect()];
    Mesh::from_faces((0..2 * n).map(point).collect(), sides.chain(ends)).unwrap()
}

fn features(mesh: &Mesh, degrees: f64, borders: bool) -> [usize; 2] {
    let topology = Topology::new(mesh.faces()).unwrap();
    let (creases, corners) = mesh.features_above(&topology, degrees.to_radians(), borders);
    [creases.len(), corners.len()]
}

#[test]
fn edges_at_the_crease_angle_are_treated_alike() {
    assert!((25..36).contains(&prism(12).creases_above(30f64.to_radians()).unwrap().len()));
    assert_eq!(features(&prism(12), 30.0, true), [24, 0]);
    assert_eq!(features(&prism(12), 29.0, true), [36, 0]);
}

#[test]
fn two_creases_that_meet_at_a_sharp_turn_make_a_corner() {
    // A low pyramid has a sharp rim, and no crease that leaves it.
    let points = [[0., 0., 0.], [4., 0., 0.], [4., 4., 0.], [0., 4., 0.], [2., 2., 0.2]];
    let roof = [&[0, 1, 4][..], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4], &[3, 2, 1, 0]];
    let pyramid =
        |faces| Mesh::from_faces(points.map(Into::into).to_vec(), &roof[..faces]).unwrap();
    assert_eq!(features(&pyramid(5), 30.0, false), [4, 4]);
    assert_eq!(features(&pyramid(5), 100.0, false), [4, 0]);
    assert_eq!(features(&pyramid(4), 30.0, true), [0, 4]);
    assert_eq!(features(&pyramid(4), 30.0, false), [0, 0]);
}

#[test]
fn a_fold_is_an_edge_that_turns_by_over_150_degrees() {
    for (degrees, expected) in [(149f64, vec![]), (151.0, vec![[0, 1]])] {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let points = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., -cosine, sine]];
        let hinge = Mesh::from_faces(points.map(Into::into).to_vec(), [[0, 1, 2], [1, 0, 3]]);
        assert_eq!(hinge.unwrap().folds(), expected);
    }
}

#[test]
fn buffers_repeat_a_vertex_only_where_an_attribute_jumps() {
    let mut cube = on_cube(CUBE);
    assert_eq!(cube.to_buffers().unwrap().positions.len(), 8);
    let uvs = (0..24).map(|corner| Point2::new(f64::from(u8::from(corner < 4)), 0.0)).collect();
    cube.set_uvs(Some(Channel::per_corner(uvs, (0..24).collect()).unwrap())).unwrap();
    assert_eq!(cube.to_buffers().unwrap().uvs.len(), 12);

    cube.set_creases(cube.creases_above(1.0).unwrap()).unwrap();
    let buffers = cube.to_buffers().unwrap();
    assert_eq!((buffers.positions.len(), buffers.indices.len()), (24, 36));
    let again = Mesh::from_buffers(&buffers.positions, &buffers.indices, &buffers.uvs).unwrap();
    for (face, normal) in again.faces().iter().zip(again.face_normals().as_slice()) {
        for vertex in face.iter().map(|&vertex| vertex as usize) {
            assert_eq!(Vector3::from(buffers.normals[vertex].map(f64::from)), *normal);
            assert_eq!(buffers.uvs[vertex][0] == 1.0, *normal == -Vector3::z());
        }
    }
}

#[test]
fn bad_buffers_are_refused_with_their_cause() {
    let good = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let error = |points: &[[f32; 3]], indices, uvs| Mesh::from_buffers(points, indices, uvs).err();
    assert!(matches!(error(&good, &[0, 1, 7], &[]), Some(Error::Index { index: 7, .. })));
    assert!(matches!(error(&good, &[0, 1], &[]), Some(Error::Count { .. })));
    assert!(matches!(error(&good, &[0, 1, 2], &[[0.0; 2]]), Some(Error::Count { .. })));
    assert!(matches!(error(&[[f32::NAN; 3]], &[], &[]), Some(Error::NotFinite { .. })));
    let mut vast = on_cube(CUBE);
    vast.set_points(vast.points().iter().map(|p| p * 1e40).collect()).unwrap();
    assert!(matches!(vast.to_buffers(), Err(Error::SinglePrecision { .. })));
}
