//! Bad input gets an error that names the cause.

use mwr_subdiv::nalgebra::{Matrix3, Point3, Vector3, point};
use mwr_subdiv::{
    Boundary, Cage, Control, Crease, Error, Location, Mesh, Scheme, Stencils, Weight,
};

use crate::cages::{cube, radial, sheet};
use crate::{SCHEMES, cage, levels};

#[test]
fn levels_that_could_not_fit_are_refused() {
    for scheme in SCHEMES {
        for count in [30, usize::MAX] {
            let error =
                cage(&cube(), scheme).subdivide(&radial(&cube(), 0.1), &levels(count)).unwrap_err();
            assert_eq!(error, Error::TooManyLevels { levels: count, most: 12 });
        }
    }
}

#[test]
fn a_faulty_cage_is_refused() {
    let new = |mesh, scheme| Cage::new(mesh, scheme, Boundary::Corner).unwrap_err();
    let points = Mesh::from_faces(vec![Point3::origin()], [[0; 3]; 0]).unwrap();
    assert_eq!(new(points, Scheme::Loop), Error::NoFaces);

    let mut cube = cube();
    cube.set_creases(vec![Crease { vertices: [0, 7], sharpness: 1.0 }]).unwrap();
    assert_eq!(new(cube.clone(), Scheme::CatmullClark), Error::StrayCrease { vertices: [0, 7] });
    assert!(new(cube, Scheme::DooSabin).to_string().contains("cannot be combined with creases"));
}

#[test]
fn options_that_a_scheme_lacks_say_so() {
    let (cube, weights) = (cage(&cube(), Scheme::DooSabin), radial(&cube(), 1.0));
    assert!(matches!(
        cube.subdivide(&weights, &levels(1).limit(true)),
        Err(Error::Unsupported { .. })
    ));
    assert!(matches!(cube.interpolate(&weights, 1e-6), Err(Error::Unsupported { .. })));
    let error = cube.subdivide(&weights[1..], &levels(1)).unwrap_err();
    assert_eq!(error, Error::Count { what: "weights", expected: 8, found: 7 });
}

#[test]
fn a_singular_blend_names_a_face_near_it() {
    let flat = sheet(6, |_, _| 0.0);
    let mut weights = vec![Weight::IDENTITY; 49];
    weights[40] = Weight::normal(Vector3::z(), 100.0).unwrap();
    let butterfly = cage(&flat, Scheme::Butterfly);
    let Err(Error::Singular { face }) = butterfly.subdivide(&weights, &levels(2)) else { panic!() };
    let corner = flat.points()[butterfly.mesh().faces().face(face)[0] as usize];
    assert!((corner - flat.points()[40]).norm() < 3.0);

    weights[40] = Weight::general(-Matrix3::identity()).unwrap();
    let result = cage(&flat, Scheme::CatmullClark).subdivide(&weights, &levels(2));
    assert_eq!(result.unwrap_err(), Error::Singular { face: 28 });
}

#[test]
fn a_tolerance_below_rounding_is_reported_and_does_not_hang() {
    let bumpy = sheet(4, |x, y| (3.0 * x + y * y).sin());
    let result = cage(&bumpy, Scheme::Loop).interpolate(&crate::cages::uneven(&bumpy, 1.0), 1e-300);
    assert!(matches!(result, Err(Error::NotInterpolated { distance, .. }) if distance < 1e-14));
}

#[test]
fn bad_stencils_are_named() {
    assert!(matches!(
        Stencils::new(2, [[(0, 1.0)], [(2, 1.0)]]),
        Err(Error::Stencil { stencil: 1, .. })
    ));
    let controls = [1.0, 9.0]
        .map(|omega| Control::new(point![omega], Weight::scalar(omega).unwrap()).unwrap());
    let extrapolate = Stencils::new(2, [[(0, 0.5), (1, 0.5)], [(0, 1.5), (1, -0.5)]]).unwrap();
    assert!(matches!(extrapolate.apply(&controls), Err(Error::Stencil { stencil: 1, .. })));
}

#[test]
fn a_bad_face_index_is_printed_as_a_whole_number() {
    let surface = cage(&cube(), Scheme::CatmullClark).limit_surface(&radial(&cube(), 1.0)).unwrap();
    let error = surface.point(Location::new(7, 0.5, 0.5)).unwrap_err();
    assert!(error.to_string().ends_with("but is 7"), "{error}");
}
