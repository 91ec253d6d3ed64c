//! Machined shapes: what is round comes out round, and nothing else moves.

use mwr_smooth::mesh::{Mesh, TriangleTree};
use mwr_smooth::nalgebra::{Isometry3, Point3, Vector3};
use mwr_smooth::{Options, SurfaceKind, find_features};
use proptest::prelude::*;

use crate::shapes::*;

fn default(mesh: &Mesh) -> mwr_smooth::Smoothed {
    checked(mesh, &Options::default())
}

#[test]
fn twelve_sides_become_a_cylinder_with_flat_ends() {
    let coarse = rod(5.0, 100.0, 12);
    let fine = default(&coarse);
    assert_eq!(census(&fine), [2, 1, 0, 0, 0]);
    assert_eq!((fine.features.creases.len(), fine.features.corners.len()), (24, 0));
    for point in fine.mesh.points().iter().filter(|point| point.x != 0.0 || point.y != 0.0) {
        assert!((point.coords.xy().norm() - 5.0).abs() < 5e-4, "{point}");
    }
    let profile = [[0.0, 0.0], [5.0, 0.0], [5.0, 100.0], [0.0, 100.0]];
    assert!(error(&fine.mesh, |p| from_profile(&profile, p)) < 1e-4 * coarse.size());
}

#[test]
fn nuts_chamfers_and_lone_shallow_edges_come_back_unchanged() {
    let wedge = prism(&[[0.0, 0.0], [30.0, 0.0], [30.0, 4.0], [12.0, 11.0], [0.0, 11.0]], 20.0);
    let drafted = [[0.0, 0.0], [30.0, 0.0], [30.0, 8.0], [25.0, 10.0], [5.0, 10.0], [0.0, 8.0]];
    for mesh in [rod(5.0, 4.0, 6), rod(5.0, 4.0, 8), wedge, prism(&drafted, 9.0)] {
        let fine = default(&mesh);
        assert!(fine.is_unchanged);
        assert_eq!(fine.mesh, mesh);
    }
}

#[test]
fn a_crease_angle_overrides_the_geometry() {
    let angle = |degrees: f64| Options::default().crease_angle(degrees.to_radians());
    assert!(checked(&rod(5.0, 4.0, 12), &angle(25.0)).is_unchanged);
    // All twelve edges lie at the angle, to rounding, and are treated alike.
    assert_eq!(census(&checked(&rod(5.0, 4.0, 12), &angle(30.0))), [2, 1, 0, 0, 0]);
    let round = checked(&rod(5.0, 4.0, 6), &angle(70.0)).mesh;
    assert!((round.volume() / (std::f64::consts::PI * 100.0) - 1.0).abs() < 1e-3);
}

#[test]
fn a_flat_on_a_shaft_stays_flat() {
    let outline = arc([0.0, 0.0], 10.0, [18.0, 342.0], 27);
    let fine = default(&prism(&outline, 30.0));
    assert_eq!(census(&fine), [3, 1, 0, 0, 0]);
    assert!(fine.mesh.points().iter().all(|point| point.x <= outline[0][0] + 1e-9));
}

#[test]
fn a_face_stays_flat_up_to_its_fillets() {
    for (corners, steps) in [(6, 2), (4, 3), (4, 5), (3, 6)] {
        let turn = 360.0 / f64::from(corners);
        let centers = arc([0.0; 2], 20.0, [0.0, 360.0], corners);
        let arcs = (0..corners).map(|k| {
            arc(centers[k as usize], 4.0, [-0.5, 0.5].map(|t| turn * (f64::from(k) + t)), steps)
        });
        let fine = default(&prism(&arcs.collect::<Vec<_>>().concat(), 6.0));
        assert!(!fine.is_unchanged);
        // Every new point is on a fillet, so each face between is as it was.
        for point in fine.mesh.points() {
            let distances = centers.iter().map(|[x, y]| (point.x - x).hypot(point.y - y));
            assert!((distances.fold(f64::INFINITY, f64::min) - 4.0).abs() < 4e-3, "{point}");
        }
    }
}

#[test]
fn an_ellipse_is_rounded_though_no_part_of_it_is_a_circle() {
    let outline: Vec<_> =
        arc([0.0; 2], 1.0, [5.0, 350.0], 23).iter().map(|[x, y]| [2.0 * x, *y]).collect();
    let coarse = prism(&outline, 3.0);
    let distance = |p: Vector3<f64>| {
        let side = ((p.x / 2.0).hypot(p.y) - 1.0).abs();
        side.min(p.z.abs()).min((p.z - 3.0).abs())
    };
    assert!(error(&default(&coarse).mesh, distance) < 0.2 * error(&coarse, distance));
}

#[test]
fn a_vase_is_rounded_along_its_profile_too() {
    let profile = |steps: u32| -> Vec<_> {
        let heights = (0..=steps).map(|k| 6.0 * f64::from(k) / f64::from(steps));
        heights.map(|z| [2.0 + 0.6 * z.sin(), z]).collect()
    };
    let (coarse, exact) = (turned(&profile(12), 20), profile(300));
    let distance = |p| from_profile(&exact, p);
    assert!(
        error(&checked(&coarse, &Options::default().levels(3)).mesh, distance)
            < 0.2 * error(&coarse, distance)
    );
}

/// A square plate with a small hole, whose triangles fan out to the corners.
fn plate() -> Mesh {
    let hole = arc([3.0, 1.0], 1.5, [0.0, 330.0], 11);
    let corners = [[30.0, 20.0], [-30.0, 20.0], [-30.0, -20.0], [30.0, -20.0]];
    let points = hole.iter().chain(&corners).map(|&[x, y]| Point3::new(x, y, 0.0));
    let fans = (0..12).map(|k| [(k + 1) % 12, k, 12 + k / 3]);
    let between = (0..4).map(|k| [3 * k, 12 + (k + 3) % 4, 12 + k]);
    Mesh::from_faces(points.collect(), fans.chain(between)).unwrap()
}

#[test]
fn a_hole_becomes_round_and_the_plane_around_it_does_not_fold() {
    let fine = default(&plate());
    assert_eq!(fine.restrained_edges, 0);
    assert!(fine.mesh.face_normals().as_slice().iter().all(|normal| normal.z > 0.999));
    assert!((2400.0 - fine.mesh.area() - std::f64::consts::PI * 2.25).abs() < 0.03);
}

#[test]
fn a_hole_in_a_round_wall_becomes_round_too() {
    // The plate is bent round the y axis, with more points along its ends to hold the wall.
    let hole = arc([0.0, 0.0], 3.0, [0.0, 330.0], 11);
    let ends = [30.0, -30.0].map(|y| [4.0, 0.0, -4.0].map(|x| [x, y]));
    let points = hole
        .iter()
        .chain(ends.as_flattened())
        .map(|&[x, y]: &[f64; 2]| Point3::new(x, y, (100.0 - x * x).sqrt()));
    let apex = [12, 12, 13, 13, 14, 14, 17, 17, 16, 16, 15, 15];
    let fans = (0..12).map(|k| [(k + 1) % 12, k, apex[k as usize]]);
    let between = [[2, 12, 13], [4, 13, 14], [6, 14, 17], [8, 17, 16], [10, 16, 15], [0, 15, 12]];
    let coarse = Mesh::from_faces(points.collect(), fans.chain(between)).unwrap();
    let fine = default(&coarse);
    assert_eq!((census(&fine)[1], fine.restrained_edges), (1, 0));
    assert!(error(&fine.mesh, |p| p.xz().norm() - 10.0) < 1e-4 * coarse.size());
    assert!(fine.mesh.points().iter().all(|point| point.coords.xy().norm() > 2.98));
}

#[test]
fn levels_cut_curved_edges_and_leave_straight_ones() {
    let fine = checked(&rod(1.0, 3.0, 12), &Options::default().levels(2)).mesh;
    let on_rim = |point: &&Point3<f64>| point.z == 0.0 && point.coords.norm() > 0.5;
    assert_eq!(fine.points().iter().filter(on_rim).count(), 48);
    assert_eq!(fine.points().iter().filter(|p| p.y.abs() < 1e-9 && p.x > 0.5).count(), 2);
}

#[test]
fn a_piece_that_rests_in_a_bore_still_touches_it() {
    let tube = turned(&[[5.0, 0.0], [7.0, 0.0], [7.0, 9.0], [5.0, 9.0], [5.0, 0.0]], 12);
    let (sin, cos) = 15f64.to_radians().sin_cos();
    let foot = |p: &Point3<f64>| {
        let (along, across) = (5.0 * cos - p.z, p.x);
        Point3::new(along * cos - across * sin, along * sin + across * cos, 4.0 - p.y)
    };
    let stud = moved(&rod(0.4, 2.0, 4), foot);
    let fine = default(&together(&tube, &stud));
    assert!(fine.restrained_edges > 0);
    let pieces = mwr_smooth::mesh::Topology::new(fine.mesh.faces()).unwrap().components();
    let wall = pieces[0].iter().map(|face| fine.mesh.faces().face(face.index()));
    let wall = Mesh::from_faces(fine.mesh.points().to_vec(), wall).unwrap();
    assert!(TriangleTree::new(&wall).unwrap().closest(&stud.points()[0]).unwrap().distance < 1e-9);
}

#[test]
fn a_box_has_its_creases_and_corners() {
    let found = find_features(&rod(1.0, 1.0, 4), &Options::default()).unwrap();
    assert_eq!((found.creases.len(), found.corners.len(), found.regions.len()), (12, 8, 6));
}

proptest! {
    #![proptest_config(config(24))]

    /// A ball end, a taper, a cylinder and a fillet, placed anywhere and rounded to `f32`.
    #[test]
    fn a_turned_part_is_within_the_tolerance_in_any_direction(
        sides in 10u32..24,
        steps in 3u32..6,
        radius in 4.0..9.0f64,
        share in 1e-4..1e-3f64,
        turn in prop::array::uniform3(-2.0..2.0f64),
        shift in prop::array::uniform3(-30.0..30.0f64),
    ) {
        let profile = |steps| {
            let fillet = arc([radius - 1.5, 1.5], 1.5, [-90.0, 0.0], steps);
            let ball = arc([0.0, 24.0], 3.0, [0.0, 90.0], steps + 1);
            let mut profile = [vec![[0.0, 0.0]], fillet, vec![[radius, 11.0], [3.0, 19.0]], ball].concat();
            *profile.last_mut().unwrap() = [0.0, 27.0];
            profile
        };
        let place = Isometry3::new(shift.into(), turn.into());
        let coarse = moved(&turned(&profile(steps), sides), |p| (place * p).cast::<f32>().cast());
        let tolerance = share * coarse.size();
        let fine = checked(&coarse, &Options::default().tolerance(tolerance));
        prop_assert_eq!(census(&fine), [1, 2, 1, 1, 1]);
        let (exact, back) = (profile(40), moved(&fine.mesh, |p| place.inverse() * p));
        let error = error(&back, |p| from_profile(&exact, p)) / tolerance;
        prop_assert!(error <= 1.0, "{error}");
    }
}

/// As a modeller that works on meshes leaves it: the flat's edges lie on chords, not on the circle.
#[test]
fn a_rod_whose_facets_were_cut_through_is_still_a_cylinder() {
    let mut outline = arc([0.0; 2], 10.0, [60.0, 300.0], 8);
    let on_chord = |[x, y]: [f64; 2]| [0.5 * (x + 75f64.sqrt()), 0.5 * (y + 5f64.copysign(y))];
    outline.extend([outline[8], outline[0]].map(on_chord));
    let fine = default(&prism(&outline, 30.0));
    assert_eq!(
        fine.features.regions.iter().filter(|&&kind| kind == SurfaceKind::Cylinder).count(),
        1
    );
    let sag = 10.0 * (1.0 - 15f64.to_radians().cos());
    for point in fine.mesh.points() {
        let depth = 10.0 - point.xy().coords.norm();
        let slack = 1e-4 * fine.mesh.size();
        assert!(
            (-slack..=slack + if point.x > 5.0 { sag } else { 0.0 }).contains(&depth),
            "{point}"
        );
    }
}

/// By symmetry, the long sides of a bevelled box lie on a torus with the corners at their ends.
#[test]
fn the_long_edges_of_a_bevelled_box_stay_straight() {
    let corners = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];
    let outline = |radius| {
        let bend = |(k, [x, y]): (u32, [f64; 2])| {
            arc([20.0 * x, 10.0 * y], radius, [0.0, 90.0].map(|a| a + 90.0 * f64::from(k)), 3)
        };
        Vec::from_iter((0..).zip(corners).flat_map(bend))
    };
    let profile = arc([1.0, 0.0], 2.0, [-90.0, 90.0], 6);
    let rings = profile.iter().flat_map(|&[radius, z]| {
        outline(radius).into_iter().map(move |[x, y]| Point3::new(x, y, z))
    });
    let sides = (0..96)
        .map(|k| vec![k, k / 16 * 16 + (k + 1) % 16, k / 16 * 16 + 16 + (k + 1) % 16, k + 16]);
    let faces = sides.chain([(0..16).rev().collect(), (96..112).collect()]);
    let mesh = Mesh::from_faces(rings.collect(), faces).unwrap();
    let [_, high] = default(&mesh).mesh.bounds().unwrap();
    assert!((high - Point3::new(23.0, 13.0, 2.0)).amax() < 1e-3, "{high}");
}

/// A leaning elliptic wall is no cylinder of ours, and its rims are cut unalike, into lone slivers.
#[test]
fn a_ruled_wall_between_unlike_rims_does_not_wrinkle() {
    let (low, high) = (37, 29);
    let rim = |count: u32, z: f64| {
        let circle = arc([0.0; 2], 1.0, [z, z + 360.0], count).into_iter().take(count as usize);
        circle.map(move |[x, y]| Point3::new(2.0 * x + 0.6 * z, y, z))
    };
    let mut faces = vec![(0..low).rev().collect(), Vec::from_iter(low..low + high)];
    let (mut i, mut j) = (0, 0);
    while i < low || j < high {
        let edge = [low + j % high, i % low];
        let is_low = j == high || i < low && (2 * i + 1) * high < (2 * j + 1) * low;
        *if is_low { &mut i } else { &mut j } += 1;
        faces.push(vec![edge[0], edge[1], if is_low { i % low } else { low + j % high }]);
    }
    let coarse = Mesh::from_faces(rim(low, 0.0).chain(rim(high, 5.0)).collect(), faces).unwrap();
    let distance = |p: Vector3<f64>| {
        let side = ((p.x - 0.6 * p.z) / 2.0).hypot(p.y) - 1.0;
        side.abs().min(p.z.abs()).min((p.z - 5.0).abs())
    };
    let ratio = error(&default(&coarse).mesh, distance) / error(&coarse, distance);
    assert!(ratio < 0.6, "{ratio}");
}
