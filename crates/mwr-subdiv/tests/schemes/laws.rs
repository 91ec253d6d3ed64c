//! What holds for every scheme, cage and weight.

use mwr_mesh::Topology;
use mwr_subdiv::nalgebra::{Matrix3, Point3, Rotation3, Vector3};
use mwr_subdiv::{Boundary, Cage, Control, Crease, Mesh, Scheme, Stencils, Weight};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::cages::{cube, moved, noise, radial, sheet, tent, uneven};
use crate::{SCHEMES, apart, cage, levels, plain, reach};

/// A bumpy cage, open or closed, with creases where the scheme takes them.
fn cages() -> impl Strategy<Value = Cage> {
    let meshes = prop_oneof![
        (3..8u32, any::<bool>()).prop_map(|(n, closed)| tent(n, closed)),
        (1..4u32).prop_map(|n| sheet(n, |_, _| 0.0)),
        Just(cube()),
    ];
    let boundaries = prop::sample::select(&[Boundary::Corner, Boundary::Edge][..]);
    let parts = (meshes, prop::sample::select(&SCHEMES[..]), boundaries, 0..1000usize);
    parts.prop_map(|(mesh, scheme, boundary, mut seed)| {
        let mut bump = || {
            seed += 1;
            noise(seed)
        };
        let mut mesh = moved(&mesh, |p| p + bump() * 0.1);
        if scheme.takes_creases() {
            let crease = |face: &[u32]| Crease {
                vertices: [face[0], face[1]],
                sharpness: (3.5 * bump().x).max(0.0),
            };
            mesh.set_creases(mesh.faces().iter().map(crease).collect()).unwrap();
        }
        Cage::new(mesh, scheme, boundary).unwrap()
    })
}

/// Uneven weights, kept mild for butterfly, whose blends could be singular.
fn weights(cage: &Cage, mu: f64) -> Vec<Weight<3>> {
    uneven(cage.mesh(), if cage.scheme() == Scheme::Butterfly { mu.clamp(-0.3, 0.5) } else { mu })
}

fn like(cage: &Cage, mesh: Mesh) -> Cage {
    Cage::new(mesh, cage.scheme(), cage.boundary()).unwrap()
}

fn centers(mesh: &Mesh) -> Vec<Point3<f64>> {
    let sum =
        |face: &[u32]| face.iter().map(|&v| mesh.points()[v as usize].coords).sum::<Vector3<_>>();
    mesh.faces().iter().map(|face| Point3::from(sum(face) / face.len() as f64)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn rigid_motions_and_scaling_commute_with_subdivision(
        cage in cages(), mu in -0.9..50.0, seed in 0..1000usize, exponent in -6..6,
    ) {
        let scale = 10f64.powi(exponent);
        let linear = Rotation3::new(noise(seed) * 3.0).matrix() * scale;
        let shift = noise(seed + 1) * scale;
        let map = |p: &Point3<f64>| linear * p + shift;
        let before = weights(&cage, mu);
        let turn = |&weight| Control::new(Point3::origin(), weight).unwrap().transformed(&linear, &shift);
        let after = Vec::from_iter(before.iter().map(|weight| *turn(weight).unwrap().weight()));

        let first = like(&cage, moved(cage.mesh(), map)).subdivide(&after, &levels(2)).unwrap().mesh;
        let last = moved(&cage.subdivide(&before, &levels(2)).unwrap().mesh, map);
        prop_assert!(apart(first.points(), last.points()) < 1e-12 * scale);
    }

    #[test]
    fn equal_weights_give_the_plain_scheme(cage in cages(), mu in -0.9..50.0, skew in 0..2) {
        // One is given in another form, so that the work is really done with matrices.
        let weight = Weight::normal(noise(1), mu).unwrap();
        let matrix: Matrix3<f64> = weight.matrix() + noise(2).cross_matrix() * f64::from(skew);
        let mut equal = vec![Weight::general(matrix).unwrap(); cage.mesh().points().len()];
        equal[0] = if skew == 0 { weight } else { Weight::general(matrix * (1.0 + 1e-15)).unwrap() };
        let mesh = cage.subdivide(&equal, &levels(2)).unwrap().mesh;
        prop_assert!(apart(mesh.points(), plain(&cage, &levels(2)).points()) < 1e-12);
    }

    #[test]
    fn steps_of_one_level_equal_one_step_of_several(first in cages(), mu in -0.9..50.0, count in 2..4usize) {
        let start = weights(&first, mu);
        let at_once = first.subdivide(&start, &levels(count)).unwrap().mesh;
        let (mut cage, mut weights) = (first, start);
        for _ in 0..count {
            let refined = cage.subdivide(&weights, &levels(1).weights(true)).unwrap();
            (cage, weights) = (like(&cage, refined.mesh), refined.weights.unwrap());
            if let Some(intervals) = refined.knot_intervals {
                cage.set_knot_intervals(intervals).unwrap();
            }
        }
        prop_assert_eq!(cage.mesh().points().len(), at_once.points().len());
        prop_assert_eq!(cage.mesh().creases().len(), at_once.creases().len());
        prop_assert!(reach(&centers(cage.mesh()), &centers(&at_once)) < 1e-12);
    }

    #[test]
    fn the_result_is_a_surface_of_the_same_kind(cage in cages(), count in 0..5usize) {
        let kind = |t: &Topology| (t.vertex_count() + t.face_count() - t.edge_count(), t.borders().len());
        let fine = Topology::new(plain(&cage, &levels(count)).faces()).unwrap();
        prop_assert!(fine.defects().is_empty());
        prop_assert_eq!(kind(&fine), kind(cage.topology()));
    }

    #[test]
    fn an_evaluator_gives_each_pose_what_subdividing_does(mut cage in cages(), count in 0..4usize) {
        let mut evaluator = cage.evaluator(count).unwrap();
        let mut points = vec![Point3::origin(); evaluator.faces().vertex_count()];
        let mut normals = vec![Vector3::zeros(); points.len()];
        for mu in [0.0, 4.0, -0.5] {
            cage.set_points(moved(cage.mesh(), |p| p + p.coords.map(f64::sin) * 0.1).points().to_vec()).unwrap();
            let weights = weights(&cage, mu);
            evaluator.evaluate(cage.mesh().points(), &weights, &mut points).unwrap();
            evaluator.normals(&points, &mut normals).unwrap();
            let mesh = cage.subdivide(&weights, &levels(count)).unwrap().mesh;
            prop_assert_eq!((mesh.points(), mesh.faces()), (&points[..], evaluator.faces()));
            prop_assert_eq!(&mesh.vertex_normals().into_vec(), &normals);
        }
    }
}

#[test]
fn a_cage_far_from_the_origin_loses_only_the_rounding_of_its_coordinates() {
    let shift = Vector3::new(5e6, -5e6, 5e6);
    let far = moved(&tent(7, true), |p| p + shift);
    let near = moved(&far, |p| p - shift);
    for scheme in [Scheme::CatmullClark, Scheme::Loop, Scheme::DooSabin] {
        let weights = radial(&near, 1000.0);
        let [far, near] =
            [&far, &near].map(|mesh| cage(mesh, scheme).subdivide(&weights, &levels(3)));
        let back = moved(&far.unwrap().mesh, |p| p - shift);
        // Numbers near 5e6 lie 9.3e-10 apart, so three roundings make at most 8.1e-10.
        assert!(apart(back.points(), near.unwrap().mesh.points()) < 8.1e-10);
    }
}

/// More than six levels begin with plain steps, where fewer are all done by the fast kernels.
#[test]
fn deep_levels_continue_shallow_ones() {
    let mut mesh = sheet(2, |x, y| (x * y).cos());
    mesh.set_creases(vec![
        Crease { vertices: [1, 4], sharpness: 0.5 },
        Crease { vertices: [4, 5], sharpness: 1.3 },
    ])
    .unwrap();
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let (coarse, weights) = (cage(&mesh, scheme), uneven(&mesh, 5.0));
        let stepped = coarse.subdivide(&weights, &levels(8)).unwrap().mesh;
        let half = coarse.subdivide(&weights, &levels(4).weights(true)).unwrap();
        let fast =
            cage(&half.mesh, scheme).subdivide(&half.weights.unwrap(), &levels(4)).unwrap().mesh;
        let sample = Vec::from_iter(stepped.points().iter().step_by(997).copied());
        assert!(reach(&sample, fast.points()) < 1e-13);
    }
}

#[cfg(feature = "parallel")]
#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    for scheme in SCHEMES {
        let tent = cage(&tent(9, false), scheme);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                tent.subdivide(&weights(&tent, 3.0), &levels(5).normals(true)).unwrap().mesh
            })
        });
        assert!(one == three);
    }
}

#[test]
fn a_callers_stencils_give_equation_13() {
    let cube = cube();
    let controls =
        cube.points().iter().zip(radial(&cube, 3.0)).map(|(&p, w)| Control::new(p, w).unwrap());
    let face_points =
        Stencils::new(8, cube.faces().iter().map(|face| face.iter().map(|&v| (v as usize, 0.25))));
    let new = face_points.unwrap().apply(&Vec::from_iter(controls)).unwrap();
    assert!((new[1].point() - Point3::new(0.0, 0.0, 2.0)).norm() < 1e-15);
}
