use mwr::nalgebra::{Matrix3, Vector3};
use mwr::weight::{Form, Weight};
use mwr_document::{Design, Detail, Measure, Pull};

use super::*;

#[test]
fn along_itself_an_arrow_changes_only_mu_and_the_curve_follows() {
    let mut arch = open("arch.json", ARCH);
    let before = drag(&mut arch, Target::Arrow(1), Vector2::new(0.0, -30.0));

    let Pull { direction, mu, omega, .. } = arch.handles()[1].pull;
    assert_eq!((direction, omega), (Vector3::y(), 1.0));
    let after = Layout::new(&arch, before.view, Show::default());
    assert!((before.spots[1].tip.y - after.spots[1].tip.y - 30.0).abs() < 0.1);
    assert!(mu > 2.0 && (top(shown(&arch)) - (1.0 + mu) / (2.0 + mu)).abs() < 1e-4);
}

#[test]
fn sideways_an_arrow_turns_to_the_pointer_and_keeps_mu() {
    let mut arch = open("arch.json", ARCH);
    let spot = layout(&arch).spots[1];
    drag(&mut arch, Target::Arrow(1), Vector2::new((spot.tip - spot.at).norm(), 0.0));

    let pull = arch.handles()[1].pull;
    assert!((pull.unit() - Vector3::new(1.0, 1.0, 0.0).normalize()).norm() < 1e-12);
    assert_eq!(pull.mu, 2.0);
}

#[test]
fn in_space_a_turned_tip_stays_under_the_pointer() {
    let mut lantern = example("Lantern");
    let start = layout(&lantern);
    let length = |k: &usize| (start.spots[*k].tip - start.spots[*k].at).norm();
    let steepest = (0..start.spots.len()).min_by(|a, b| length(a).total_cmp(&length(b))).unwrap();
    let line = start.spots[steepest].tip - start.spots[steepest].at;
    let by = Vector2::new(line.y, -line.x).normalize() * 12.0;
    drag(&mut lantern, Target::Arrow(steepest), by);

    let end = Layout::new(&lantern, start.view, Show::default());
    assert!((end.spots[steepest].tip - start.spots[steepest].tip - by).norm() < 1e-9);
}

#[test]
fn selected_points_move_with_the_pointer_and_no_others_do() {
    let mut lantern = example("Lantern");
    let (by, weights) =
        (Vector2::new(25.0, -10.0), Vec::from_iter(lantern.handles().iter().map(|h| h.weight)));
    lantern.select([2, 5]);
    let before = drag(&mut lantern, Target::Point(5), by);

    let after = Layout::new(&lantern, before.view, Show::default());
    for (k, (old, new)) in before.spots.iter().zip(&after.spots).enumerate() {
        assert!((new.at - old.at - by * f64::from(k == 2 || k == 5)).norm() < 1e-9);
        assert_eq!(lantern.handles()[k].weight, weights[k]);
    }
}

#[test]
fn a_matrix_shows_the_numbers_that_it_was_made_from() {
    let mut lantern = example("Lantern");
    let made = Pull { mu: 7.0, omega: 5.0, ..lantern.handles()[0].pull };
    let across = made.unit().cross(&Vector3::y());
    for pull in
        [made, Pull { mu: -0.5, ..made }, Pull { direction: across, is_tangent: true, ..made }]
    {
        lantern.select([0]);
        lantern.edit("", |_, handle| handle.weighted(Weight::general(pull.weight()?.matrix())?));
        let (found, is_exact) = (lantern.handles()[0].pull, lantern.handles()[0].is_exact);
        assert!(is_exact && found.is_tangent == pull.is_tangent);
        assert!(found.unit().cross(&pull.unit()).norm() < 1e-12);
        assert!((found.mu - pull.mu).abs() + (found.omega - pull.omega).abs() < 1e-12);
    }
}

#[test]
fn omega_alone_leaves_a_control_ordinary() {
    let mut arch = open("arch.json", ARCH);
    arch.select([0]);
    arch.edit("", |_, handle| handle.pulled(Pull { omega: 3.0, ..handle.pull }));
    assert_eq!(*arch.handles()[0].weight.form(), Form::Scalar { omega: 3.0 });
}

#[test]
fn a_singular_weight_or_blend_is_refused_and_nothing_changes() {
    let mut arch = open("arch.json", ARCH);
    let before = (arch.handles().to_vec(), shown(&arch));
    arch.select([1]);
    arch.edit("", |_, handle| handle.pulled(Pull { mu: -1.0, ..handle.pull }));
    assert_refused(&arch, "-1");
    arch.edit("", |_, handle| handle.weighted(Weight::general(Matrix3::identity() * -3.0)?));
    assert_refused(&arch, "singular");

    assert!(arch.is_saved() && arch.undo_and_redo() == [None; 2]);
    assert_eq!((arch.handles().to_vec(), shown(&arch)), before);
}

#[test]
fn a_cube_with_every_edge_creased_is_the_cube_with_flat_sides() {
    let mut cube = cube();
    let half = cube.handles()[0].point.coords.amax();
    cube.select(0..8);
    cube.edit("", |_, handle| handle.weighted(Weight::IDENTITY));
    let Design::Cage(cage) = cube.design() else { panic!("not a cage") };
    cube.apply("", cage.with_creases(cube.selection(), 10.0).map(Design::Cage));

    assert!(shown(&cube).iter().all(|point| (point.coords.amax() - half).abs() < 1e-6));
    let normals = cube.preview().skins[0].vertices.iter().map(|v| Vector3::new(v[3], v[4], v[5]));
    assert!(normals.into_iter().all(|normal| normal.amax() > 0.9999));
}

#[test]
fn the_comparison_is_the_classical_curve_and_the_comb_its_curvature() {
    let mut arch = open("arch.json", ARCH);
    assert!(arch.set_detail(Detail { comparison: true, comb: true, curvature: None }));
    assert!((top(arch.comparison().points()) - 0.5).abs() < 1e-4);
    // The classical arch is the parabola y = x − x²/2.
    let comb = arch.comparison().combs().next().unwrap();
    let error =
        |(p, k): &(Point3<f64>, Vector3<f64>)| k.norm() - (1.0 + (1.0 - p.x).powi(2)).powf(-1.5);
    assert!(comb.len() > 50 && comb.iter().all(|tooth| error(tooth).abs() < 1e-9));
}

#[test]
fn a_patch_is_coloured_by_its_exact_curvature() {
    // The saddle z = xy, whose Gaussian curvature is −1 / (1 + x² + y²)².
    let mut saddle = open(
        "saddle.json",
        r#"{ "version": 1, "shapes": [ { "type": "surface", "controls": [
        [ { "point": [0, 0, 0] }, { "point": [0, 1, 0] } ], [ { "point": [1, 0, 0] }, { "point": [1, 1, 1] } ] ] } ] }"#,
    );
    assert!(saddle.set_detail(Detail { curvature: Some(Measure::Gaussian), ..Detail::default() }));
    let skin = &saddle.preview().skins[0];
    for (p, vertex) in skin.points().zip(&skin.vertices) {
        assert!((f64::from(vertex[6]) + (1.0 + p.x * p.x + p.y * p.y).powi(-2)).abs() < 1e-5);
    }
}
