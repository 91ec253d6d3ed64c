//! An evaluator's frames in `f32`.

use allocation_counter::measure;
use mwr_subdiv::nalgebra::{Point3, Vector3};
use mwr_subdiv::{Crease, Error, Mesh, MeshError, Scheme, Weight};

use crate::cages::{cube, moved, tent, torus, uneven};
use crate::{SCHEMES, cage};

fn pose(mesh: &Mesh) -> Vec<[f32; 3]> {
    mesh.points().iter().map(|point| point.cast().into()).collect()
}

#[test]
fn positions_are_the_rounded_ones_and_normals_are_close_at_any_scale() {
    for (scheme, scale) in SCHEMES.into_iter().zip([1.0, 1e-25, 1e25].into_iter().cycle()) {
        let mesh = moved(&torus(7, 5).0, |point| (point * scale).cast::<f32>().cast());
        let (weights, mut evaluator) =
            (uneven(&mesh, 0.5), cage(&mesh, scheme).evaluator(3).unwrap());
        let count = evaluator.faces().vertex_count();
        let (mut points, mut exact) =
            (vec![Point3::origin(); count], vec![Vector3::zeros(); count]);
        evaluator.evaluate(mesh.points(), &weights, &mut points).unwrap();
        evaluator.normals(&points, &mut exact).unwrap();

        let (mut positions, mut normals) = (vec![[0.0; 3]; count], vec![[0.0; 3]; count]);
        evaluator.evaluate_f32(&pose(&mesh), &weights, &mut positions, Some(&mut normals)).unwrap();
        for vertex in 0..count {
            assert_eq!(Point3::from(positions[vertex]), points[vertex].cast::<f32>(), "{scheme}");
            let error = (Vector3::from(normals[vertex]).cast::<f64>() - exact[vertex]).norm();
            assert!(error < 1e-4, "{scheme}: {error}");
        }
    }
}

#[test]
fn only_the_first_frame_allocates() {
    let mut creased = cube();
    let vertices = [0, 1].map(|corner| creased.faces().face(0)[corner]);
    creased.set_creases(vec![Crease { vertices, sharpness: 1.5 }]).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for mesh in [creased, tent(5, false), tent(7, true), torus(20, 12).0] {
        for scheme in [Scheme::CatmullClark, Scheme::Loop, Scheme::Bilinear] {
            for weights in [uneven(&mesh, 2.0), vec![Weight::IDENTITY; mesh.points().len()]] {
                let (pose, mut evaluator) =
                    (pose(&mesh), cage(&mesh, scheme).evaluator(4).unwrap());
                let mut positions = vec![[0.0; 3]; evaluator.faces().vertex_count()];
                let mut normals = positions.clone();
                let mut frame = || {
                    evaluator
                        .evaluate_f32(&pose, &weights, &mut positions, Some(&mut normals))
                        .unwrap()
                };
                let [first, second] =
                    pool.install(|| [(); 2].map(|()| measure(&mut frame).count_total));
                assert!(first > 0 && second == 0, "{scheme}: {first} and {second}");
            }
        }
    }
}

#[test]
fn a_position_beyond_f32_is_an_error() {
    let mesh = moved(&cube(), |point| point * (f64::from(f32::MAX) / point.coords.amax()));
    // The surface swells far beyond the cube.
    let weights = crate::cages::radial(&mesh, 100.0);
    let mut evaluator = cage(&mesh, Scheme::CatmullClark).evaluator(2).unwrap();
    let mut positions = vec![[0.0; 3]; evaluator.faces().vertex_count()];
    let error = evaluator.evaluate_f32(&pose(&mesh), &weights, &mut positions, None).unwrap_err();
    assert!(matches!(error, Error::Mesh(MeshError::NotFinite { what: "refined point", .. })));
    assert!(positions.as_flattened().iter().all(|x| x.is_finite()));

    let error = evaluator.evaluate_f32(&pose(&mesh), &weights, &mut positions, Some(&mut []));
    assert!(matches!(error, Err(Error::Count { what: "normals", found: 0, .. })));
}
