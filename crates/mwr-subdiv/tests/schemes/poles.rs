//! Weights that blend through a singular matrix are refused, and no others.

use std::f64::consts::TAU;

use mwr_subdiv::nalgebra::{Matrix3, Point3, Rotation3, Vector3, vector};
use mwr_subdiv::{Cage, Error, Scheme, Weight};

use crate::cages::{sheet, torus, uneven};
use crate::{SCHEMES, apart, cage, levels};

fn general(matrix: Matrix3<f64>) -> Weight<3> {
    Weight::general(matrix).unwrap()
}

fn turn(angle: f64) -> Matrix3<f64> {
    *Rotation3::new(Vector3::z() * angle).matrix()
}

/// The face that each way of evaluating the cage names as singular.
fn singular_faces(cage: &Cage, weights: &[Weight<3>]) -> Vec<usize> {
    let mut evaluator = cage.evaluator(1).unwrap();
    let mut points = vec![Point3::origin(); evaluator.faces().vertex_count()];
    let mut results = vec![evaluator.evaluate(cage.mesh().points(), weights, &mut points)];
    results.extend([0, 1, 3].map(|count| cage.subdivide(weights, &levels(count)).map(drop)));
    if cage.scheme().has_limit() {
        results.push(cage.subdivide(weights, &levels(1).limit(true)).map(drop));
        results.push(cage.limit_surface(weights).map(drop));
        results.push(cage.interpolate(weights, 1e-6).map(drop));
    }
    let face = |result| match result {
        Err(Error::Singular { face }) => face,
        other => panic!("{}: {other:?}", cage.scheme()),
    };
    results.into_iter().map(face).collect()
}

#[test]
fn a_pole_with_no_change_of_the_determinants_sign_is_refused() {
    let flat = sheet(6, |_, _| 0.0);
    let flipped = general(Matrix3::from_diagonal(&vector![-1.1, -1.1, 1.0]));
    for scheme in SCHEMES {
        let cage = cage(&flat, scheme);
        for flipped_vertices in [24..25, 28..49] {
            let mut weights = vec![Weight::IDENTITY; 49];
            weights[flipped_vertices.clone()].fill(flipped);
            for face in singular_faces(&cage, &weights) {
                let corners = cage.mesh().faces().face(face);
                assert!(corners.iter().any(|&v| flipped_vertices.contains(&(v as usize))));
            }
        }
    }
}

#[test]
fn a_pole_at_one_point_inside_a_face_is_refused() {
    // These are the complex numbers z − z₀, whose blend is zero at z₀ alone.
    let flat = sheet(4, |_, _| 0.0);
    let complex = |p: &Point3<f64>| {
        let (a, b) = (p.x - 2.37, p.y - 1.61);
        general(Matrix3::new(a, -b, 0.0, b, a, 0.0, 0.0, 0.0, 1.0))
    };
    let weights = Vec::from_iter(flat.points().iter().map(complex));
    for scheme in SCHEMES {
        let cage = cage(&flat, scheme);
        for face in singular_faces(&cage, &weights) {
            assert_eq!(face * 16 / cage.mesh().faces().len(), 6);
        }
    }
}

#[test]
fn butterfly_may_not_overshoot_through_a_pole() {
    // Two eigenvalues turn negative together, and the skew leaves no test of definiteness.
    let mut weights = vec![general(turn(0.01)); 49];
    weights[24] = general(turn(0.01) * Matrix3::from_diagonal(&vector![100.0, 100.0, 1.0]));
    let flat = sheet(6, |_, _| 0.0);
    assert!(!singular_faces(&cage(&flat, Scheme::Butterfly), &weights).is_empty());
    assert!(cage(&flat, Scheme::Loop).subdivide(&weights, &levels(2)).is_ok());
}

#[test]
fn weights_that_are_not_definite_but_have_no_pole_are_taken() {
    let ring = torus(5, 4).0;
    for scheme in SCHEMES {
        // These make a whole turn around the torus, so no one matrix makes them all definite.
        let cage = cage(&ring, scheme);
        let turning = (0..20).map(|vertex| general(turn(TAU * f64::from(vertex / 4) / 5.0)));
        assert!(cage.subdivide(&Vec::from_iter(turning), &levels(2)).is_ok(), "{scheme}");

        // A common factor cancels.
        let definite = uneven(&ring, if scheme == Scheme::Butterfly { 0.5 } else { 1e4 });
        let turned = Vec::from_iter(definite.iter().map(|w| general(turn(3.0) * w.matrix())));
        let [a, b] = [definite, turned].map(|w| cage.subdivide(&w, &levels(2)).unwrap().mesh);
        assert!(apart(a.points(), b.points()) < 1e-10, "{scheme}");
    }
}
