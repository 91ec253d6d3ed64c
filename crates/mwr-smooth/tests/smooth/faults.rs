//! Bad input gets an error or a sound result.

use std::ops::ControlFlow;

use mwr_smooth::mesh::Mesh;
use mwr_smooth::nalgebra::Point3;
use mwr_smooth::{Error, Options, smooth, smooth_with_progress};
use proptest::prelude::*;

use crate::organic::jitter;
use crate::shapes::*;

#[test]
fn each_refusal_names_its_cause() {
    let (rod, options) = (rod(1.0, 1.0, 12), Options::default());
    let refusal = |mesh: &Mesh, options: Options| smooth(mesh, &options).unwrap_err();
    let cloud = Mesh::from_faces(rod.points().to_vec(), [[0; 3]; 0]).unwrap();
    assert_eq!(refusal(&cloud, options), Error::NoFaces);
    for scale in [0.0, 1e-60, 1e60] {
        assert!(matches!(refusal(&moved(&rod, |p| p * scale), options), Error::Size { .. }));
    }
    for tolerance in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(refusal(&rod, options.tolerance(tolerance)), Error::Tolerance { .. }));
    }
    assert!(matches!(refusal(&rod, options.crease_angle(f64::NAN)), Error::CreaseAngle { .. }));
    for options in [options.levels(usize::MAX), options.levels(14), options.tolerance(1e-300)] {
        assert!(matches!(refusal(&rod, options), Error::OutputTooLarge { .. }));
    }
    let cancelled = smooth_with_progress(&rod, &options, &|_| ControlFlow::Break(()));
    assert_eq!(cancelled.unwrap_err(), Error::Cancelled);
}

#[test]
fn scale_and_distance_from_the_origin_change_nothing() {
    let rod = rod(1.0, 2.0, 12);
    let count = |mesh: &Mesh| checked(mesh, &Options::default()).mesh.faces().len();
    for (scale, shift) in [(1e-20, 0.0), (1e20, 0.0), (1.0, 5e6)] {
        assert_eq!(count(&moved(&rod, |p| p.map(|x| x * scale + shift))), count(&rod));
    }
}

#[test]
fn a_part_written_with_four_decimals_is_still_exact() {
    let rounded = moved(&rod(0.31, 0.7, 14), |p| p.map(|x| (x * 1e4).round() / 1e4));
    assert_eq!(census(&checked(&rounded, &Options::default())), [2, 1, 0, 0, 0]);
}

fn is_sound(coarse: &Mesh, options: &Options) -> bool {
    let fine = smooth(coarse, options).unwrap().mesh;
    let [low, high] = coarse.bounds().unwrap();
    fine.points()
        .iter()
        .all(|point| (point - point.sup(&low).inf(&high)).norm() <= 0.5 * coarse.size())
}

proptest! {
    #![proptest_config(config(220))]

    /// Points on a small grid coincide, line up and share planes, and faces meet in any way.
    #[test]
    fn any_soup_gives_a_finite_mesh_near_it(
        points in prop::collection::vec(prop::array::uniform3(0..4), 10),
        faces in prop::collection::vec(prop::sample::subsequence(Vec::from_iter(0..10u32), 3).prop_shuffle(), 1..30),
        angle in prop::option::of(0.0..std::f64::consts::PI),
    ) {
        let mesh = Mesh::from_faces(points.iter().map(|&p| Point3::from(p).cast()).collect(), faces).unwrap();
        prop_assert!(is_sound(&mesh, &Options::default().levels(2).crease_angle(angle)));
    }

    #[test]
    fn a_crumpled_part_stays_closed_and_gains_no_fold(
        sides in 3u32..14,
        power in -6.0..0.0f64,
        salt in 0.0..100.0f64,
        angle in prop::option::of(0.0..std::f64::consts::PI),
    ) {
        let profile = [vec![[0.0, 0.0]], arc([2.0, 1.0], 1.0, [-90.0, 45.0], 5), vec![[1.0, 2.0], [1.0, 4.0], [0.0, 5.0]]];
        let mesh = moved(&turned(&profile.concat(), sides), |p| p + jitter(p, salt) * 10f64.powf(power));
        checked(&mesh.triangulated().unwrap(), &Options::default().tolerance(0.01).crease_angle(angle));
    }
}
