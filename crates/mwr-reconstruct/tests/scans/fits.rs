//! Fits come as close as they say.

use std::ops::ControlFlow;

use mwr_reconstruct::nalgebra::{Point3, Vector3};
use mwr_reconstruct::{Boundary, Cage, Error, Options, Scheme, Weight};

use crate::shapes::{ball, cube, off_torus, scan, surface, topology, torus};

#[test]
fn the_distance_between_two_balls_is_that_between_their_radii() {
    let outer =
        Cage::new(cube(12, &|p| 1.1 * p.normalize()), Scheme::CatmullClark, Boundary::Corner)
            .unwrap();
    let weights = outer.weights(mwr_subdiv::WeightRule::Normal, None).unwrap();
    let distance = scan(&ball(30)).distance(&outer, &weights).unwrap();
    assert!(
        (distance.rms - 0.1).abs() < 1e-3 && (distance.largest - 0.1).abs() < 3e-3,
        "{distance:?}"
    );
}

#[test]
fn the_largest_distance_is_found_inside_a_large_triangle() {
    // The cage lacks one side of the box, whose middle is 1 from the other sides.
    let mut mesh = cube(1, &|p| p);
    mesh.set_creases(mesh.creases_above(1.0).unwrap()).unwrap();
    let open =
        mwr_reconstruct::Mesh::from_faces(mesh.points().to_vec(), mesh.faces().iter().skip(1));
    let mut open = open.unwrap();
    open.set_creases(mesh.creases().to_vec()).unwrap();
    let cage = Cage::new(open, Scheme::CatmullClark, Boundary::Corner).unwrap();
    let distance = scan(&mesh).distance(&cage, &[Weight::IDENTITY; 8]).unwrap();
    assert!((distance.largest - 1.0).abs() < 0.01, "{distance:?}");
}

#[test]
fn fitted_matrices_come_closer_than_fitted_points_and_stay_positive_definite() {
    let scan = scan(&torus(160, 80));
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let cage = Cage::new(torus(5, 4), scheme, Boundary::Corner).unwrap();
        let [plain, weighted] =
            [false, true].map(|w| scan.fit(&cage, &Options::default().weights(w)).unwrap());
        assert!(plain.weights.iter().all(|weight| *weight == Weight::IDENTITY));
        assert!(weighted.weights.iter().all(|w| w.is_symmetric() && w.is_positive_definite()));
        assert!(
            weighted.folded_faces.is_empty() && weighted.cage.mesh().faces() == cage.mesh().faces()
        );
        let [far, near] = [&plain, &weighted]
            .map(|r| surface(r).points().iter().map(off_torus).fold(0.0, f64::max));
        assert!(near < 0.67 * far && near < 0.02, "{scheme}: {near} against {far}");
        assert!(
            (plain.distance.largest / far - 1.0).abs() < 0.1,
            "{:?} against {far}",
            plain.distance
        );
    }
}

#[test]
fn a_bump_is_followed_to_the_tolerance_far_from_the_origin() {
    let radius = |direction: Vector3<f64>| {
        1.0 + 0.4 * (-25.0 * (direction - Vector3::x()).norm_squared()).exp()
    };
    let center = Point3::new(3e5, -2e5, 1e5);
    let scan = scan(&cube(40, &|p| center.coords + p.normalize() * radius(p.normalize())));
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let result = scan.reconstruct(&Options::default().scheme(scheme)).unwrap();
        assert!(result.meets_tolerance() && result.tolerance == Some(0.003 * scan.size()));
        assert!(topology(&result.cage) == (2, 0) && result.cage.mesh().faces().len() < 1200);
        // The slope is under 60°, so the distance along a ray is under twice the least.
        let off = |p: &Point3<f64>| ((p - center).norm() - radius((p - center).normalize())).abs();
        assert!(surface(&result).points().iter().all(|p| off(p) < 2.0 * 0.003 * scan.size()));
    }
}

#[test]
fn a_tolerance_that_too_few_faces_cannot_meet_is_reported() {
    let options = Options::default().scheme(Scheme::Loop).faces(30).tolerance(1e-3);
    let result = scan(&torus(60, 24)).reconstruct(&options).unwrap();
    assert!(!result.meets_tolerance() && result.cage.mesh().faces().len() <= 30);
    assert!(
        surface(&result)
            .points()
            .iter()
            .any(|point| off_torus(point) > 0.5 * result.distance.largest)
    );
}

#[test]
fn progress_can_cancel() {
    let options = Options::default().scheme(Scheme::Loop).faces(20);
    let result = scan(&ball(4)).reconstruct_with_progress(&options, &|_| ControlFlow::Break(()));
    assert_eq!(result.unwrap_err(), Error::Cancelled);
}
