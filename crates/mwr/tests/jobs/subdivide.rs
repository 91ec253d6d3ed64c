//! The subdivide job: its faults, warnings, progress and cancelling.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use mwr::jobs::{
    CageOptions, Error, Input, Monitor, Note, SubdivideNote, SubdivideOptions, subdivide,
};
use mwr::mesh::Mesh;
use mwr::nalgebra::Point3;
use mwr::subdiv::{Weight, WeightRule};

use crate::cube;

fn mesh<F: AsRef<[u32]>>(points: &[[f64; 3]], faces: impl IntoIterator<Item = F>) -> Mesh {
    Mesh::from_faces(points.iter().map(|&p| p.into()).collect(), faces).unwrap()
}

/// The faces of an `n` by `n` grid of quads.
fn grid(n: u32) -> impl Iterator<Item = [u32; 4]> + Clone {
    (0..n * n).map(move |k| k + k / n).map(move |v| [v, v + 1, v + n + 2, v + n + 1])
}

fn signs(mesh: Mesh, options: &SubdivideOptions) -> Vec<SubdivideNote> {
    let sign = |note| match note {
        Note::Subdivide(note) if note.suggests_smoothing() => Some(note),
        _ => None,
    };
    subdivide(mesh, options).unwrap().notes.into_iter().filter_map(sign).collect()
}

#[test]
fn a_double_sided_sheet_has_the_one_sided_shape_on_both_sides() {
    let wave = |k: i32| [f64::from(k % 4), f64::from(k / 4), f64::from(k * k).sin() / 2.0];
    let points = Vec::from_iter((0..16).map(wave));
    let backs = grid(3).map(|[a, b, c, d]| [d, c, b, a]);
    let [one, both] = [mesh(&points, grid(3)), mesh(&points, grid(3).chain(backs))]
        .map(|sheet| subdivide(sheet, &Default::default()).unwrap().mesh);
    for point in one.points() {
        assert_eq!(both.points().iter().filter(|&other| (other - point).norm() < 1e-12).count(), 2);
    }
}

#[test]
fn stored_weights_follow_their_vertices_through_repair() {
    let weights = Vec::from_iter((1..=5).map(|omega| Weight::scalar(omega.into()).unwrap()));
    let stray = mesh(&[[9.; 3], [0.; 3], [1., 0., 0.], [0., 1., 0.], [1., 1., 0.]], [[1, 2, 4, 3]]);
    let input = Input::from(stray).weights(weights.clone());
    assert_eq!(mwr::jobs::cage(input.clone(), &Default::default()).unwrap().weights, weights[1..]);
    let error = subdivide(input.weights(weights[1..].to_vec()), &Default::default()).unwrap_err();
    assert_eq!(error.to_string(), "expected 5 weights, but found 4");
}

#[test]
fn the_rim_of_a_low_pyramid_keeps_its_corners_under_the_default_rule_alone() {
    let points = [[0., 0., 0.], [4., 0., 0.], [4., 4., 0.], [0., 4., 0.], [2., 2., 0.2]];
    let faces = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [3, 2, 1], [1, 0, 3]];
    for (rule, stays) in [(WeightRule::Auto, true), (WeightRule::None, false)] {
        let cage = CageOptions::default().crease_angle(0.5).weights(rule);
        let fine = subdivide(mesh(&points, faces), &SubdivideOptions::default().cage(cage));
        assert_eq!(
            (fine.unwrap().mesh.points()[2] - Point3::new(4., 4., 0.)).norm() < 1e-12,
            stays
        );
    }
}

#[test]
fn a_machine_part_is_warned_of_and_a_cage_is_not() {
    let (options, part) = (SubdivideOptions::default(), cube().triangulated().unwrap());
    assert!(signs(part.clone(), &options).contains(&SubdivideNote::HardSurface));
    let creased = options.clone().cage(CageOptions::default().crease_angle(0.5));
    assert_eq!(signs(part, &creased), []);
    assert_eq!(signs(cube(), &options), []);
    let rounded = subdivide(cube(), &options).unwrap().mesh.triangulated().unwrap();
    assert_eq!(signs(rounded, &options), []);
}

#[test]
fn a_great_loss_of_volume_is_warned_of() {
    let points = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];
    let corner = mesh(&points, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]);
    let fine = subdivide(corner.clone(), &Default::default()).unwrap();
    let warned =
        matches!(signs(corner, &Default::default())[..], [SubdivideNote::VolumeChanged { .. }]);
    assert!(warned || (fine.volume_ratio.unwrap() - 1.0).abs() < 0.2);
}

#[test]
fn folds_are_found_in_small_and_large_results() {
    // A thin flat bracket, whose outer corner is rounded until it crosses the pinned inner one.
    let points =
        [[0., 0., 0.], [9., 0., 0.], [9., 0.2, 0.], [0.2, 0.2, 0.], [0.2, 9., 0.], [0., 9., 0.]];
    let thin = [[0, 1, 3], [1, 2, 3], [0, 3, 5], [3, 4, 5]];
    let classical = CageOptions::default().weights(WeightRule::None);
    for (copies, levels) in [(1, 2), (1, 8), (600, 3)] {
        let moved = |copy: u32| points.map(|[x, y, _]| [x, y, copy.into()]);
        let points = Vec::from_iter((0..copies).flat_map(moved));
        let faces = (0..copies).flat_map(|copy| thin.map(|face| face.map(|v: u32| v + 6 * copy)));
        let mut brackets = mesh(&points, faces);
        let inner =
            (0..copies).map(|copy| mwr::mesh::Corner { vertex: 6 * copy + 3, sharpness: 10.0 });
        brackets.set_corners(inner.collect()).unwrap();
        let options = SubdivideOptions::default().cage(classical.clone()).levels(levels);
        assert_eq!(
            signs(brackets, &options),
            [SubdivideNote::Folded],
            "{copies} at level {levels}"
        );
    }
}

#[test]
fn a_monitor_hears_of_progress_and_can_cancel() {
    for stop in [0.0, 0.3, 2.0] {
        let heard = Arc::new(Mutex::new(Vec::new()));
        let log = heard.clone();
        let monitor = Monitor::new(move |_, done| {
            log.lock().unwrap().push(done);
            if done < stop { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let result = subdivide(cube(), &SubdivideOptions::default().monitor(monitor));
        assert_eq!(matches!(result, Err(Error::Cancelled)), stop < 1.0);
        let heard = heard.lock().unwrap();
        assert!(
            heard.is_sorted() && heard.iter().filter(|&&done| done >= stop.min(1.0)).count() == 1
        );
    }
}
