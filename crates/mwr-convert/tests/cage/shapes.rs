//! Each kind of cage keeps the laws, and gets the faces and shells that it should.

use mwr_convert::nalgebra::vector;
use mwr_convert::{Patchwork, PatchworkOptions, Shell};
use mwr_subdiv::{Boundary, Cage, INFINITELY_SHARP, Mesh, Scheme, WeightRule};

use crate::cages::{CUBE, cage, creased, cube, cube_points, torus, tower};
use crate::laws::checked;

fn converted(mesh: Mesh) -> Patchwork {
    checked(&cage(mesh), WeightRule::Normal, &PatchworkOptions::default())
}

fn degree(patchwork: &Patchwork) -> [usize; 2] {
    patchwork.patches()[0].surface().degree()
}

#[test]
fn regular_faces_merge_into_a_few_exact_patches() {
    for (rule, expected) in [(WeightRule::Normal, 9), (WeightRule::None, 3)] {
        let ring = checked(&cage(torus(12, 6, false)), rule, &PatchworkOptions::default());
        assert_eq!((ring.patches().len(), degree(&ring), ring.error()), (4, [expected; 2], 0.0));
    }
}

#[test]
fn a_degree_limit_is_kept_within_the_tolerance() {
    for mesh in [torus(8, 5, false), tower(5, true)] {
        let cubic =
            checked(&cage(mesh), WeightRule::Normal, &PatchworkOptions::default().max_degree(3));
        assert!(cubic.patches().iter().all(|patch| patch.surface().degree() == [3, 3]));
        assert!(cubic.error() > 0.0);
    }
}

#[test]
fn coarse_and_fine_tolerances_are_met() {
    for tolerance in [1e-1, 1e-6] {
        let options = PatchworkOptions::default().tolerance(tolerance);
        assert_eq!(checked(&cage(cube()), WeightRule::Normal, &options).tolerance(), tolerance);
    }
}

#[test]
fn a_pole_and_a_polygon_close_smoothly() {
    let solid = converted(tower(11, true));
    assert!(solid.shells()[0].is_closed() && solid.edges().iter().all(|edge| !edge.is_sharp()));
}

#[test]
fn each_triangle_becomes_three_patches() {
    assert_eq!(converted(torus(4, 3, true)).patches().len(), 3 * 24);
}

#[test]
fn borders_become_edges_with_one_patch() {
    for boundary in [Boundary::Corner, Boundary::Edge] {
        let bent = Mesh::from_faces(cube_points()[..6].to_vec(), [CUBE[0], CUBE[2]]).unwrap();
        for mesh in [tower(5, false), bent] {
            let cage = Cage::new(mesh, Scheme::CatmullClark, boundary).unwrap();
            let shell = checked(&cage, WeightRule::Planes, &PatchworkOptions::default());
            assert!(!shell.shells()[0].is_closed());
            assert!(shell.edges().iter().all(|edge| edge.is_sharp() == edge.right().is_none()));
        }
    }
}

#[test]
fn only_infinitely_sharp_creases_are_sharp_edges() {
    // A rim, an upright that makes a corner on it and ends in a dart, and a rounded rim.
    let mesh = creased(cube(), &[0, 1, 3, 2, 0, 4], INFINITELY_SHARP);
    let part = converted(creased(mesh, &[4, 5, 7, 6], 1.6));
    assert_eq!(part.edges().iter().filter(|edge| edge.is_sharp()).count(), 5);
}

#[test]
fn a_crease_may_cross_triangles() {
    let ring = Vec::from_iter((0..=5).map(|k| 10 + k % 5));
    let part = converted(creased(tower(5, true), &ring, INFINITELY_SHARP));
    assert_eq!(part.edges().iter().filter(|edge| edge.is_sharp()).count(), 10);
}

#[test]
fn each_piece_is_a_shell_whose_normals_point_outwards() {
    let beside = cube_points().into_iter().map(|point| point + vector![5.0, 0.0, 0.0]);
    let inside_out = CUBE.map(|[a, b, c, d]| [d + 8, c + 8, b + 8, a + 8]);
    let points = cube_points().into_iter().chain(beside).collect();
    let pair = converted(Mesh::from_faces(points, CUBE.into_iter().chain(inside_out)).unwrap());
    assert_eq!(Vec::from_iter(pair.shells().iter().map(Shell::is_closed)), [true; 2]);
    for (shell, x) in pair.shells().iter().zip([0.0, 5.0]) {
        for &patch in shell.patches() {
            let surface = pair.patches()[patch].surface().to_surface().unwrap();
            let outwards = surface.point(0.5, 0.5).unwrap().coords - vector![x, 0.0, 0.0];
            assert!(surface.normal(0.5, 0.5).unwrap().dot(&outwards) > 1.0);
        }
    }
}

#[test]
fn scale_and_place_do_not_matter() {
    for (scale, shift) in [(1e-9, 0.0), (1e9, 0.0), (100.0, 5e6)] {
        let points = cube_points().into_iter().map(|p| p * scale + vector![shift, shift, 0.0]);
        let ball = converted(Mesh::from_faces(points.collect(), CUBE).unwrap());
        assert!((ball.tolerance() / converted(cube()).tolerance() / scale - 1.0).abs() < 1e-6);
    }
}

#[test]
fn a_piece_inside_another_is_a_cavity_unless_it_is_in_a_cavity_or_pokes_out() {
    let pieces = [(0.5, 0.0), (1.0, 0.0), (0.2, 0.0), (0.15, 0.56), (0.3, 5.0)];
    let placed = |(scale, shift): (f64, f64)| {
        cube_points().into_iter().map(move |point| point * scale + vector![shift, shift, 0.0])
    };
    let faces = (0..5).flat_map(|piece| CUBE.map(|face| face.map(|vertex| vertex + 8 * piece)));
    let mesh = Mesh::from_faces(pieces.into_iter().flat_map(placed).collect(), faces).unwrap();
    let nest = checked(&cage(mesh), WeightRule::None, &PatchworkOptions::default().tolerance(0.01));
    let outers = Vec::from_iter(nest.shells().iter().map(Shell::cavity_of));
    assert_eq!(outers, [Some(1), None, None, None, None]);
}

#[test]
fn semi_sharp_creases_do_not_make_the_default_degree_a_hundred_times_as_large() {
    let ring = Vec::from_iter((0..=8).map(|i| i % 8 * 6 + 1));
    let cage = cage(creased(creased(torus(8, 6, false), &ring, 7.0), &[0, 1, 2, 3, 4, 5, 0], 7.0));
    let weights = cage.weights(WeightRule::Normal, None).unwrap();
    let [default, cubic] = [None, Some(3)].map(|degree| {
        let options = PatchworkOptions::default().max_degree(degree);
        let patchwork = Patchwork::from_cage(&cage, &weights, &options).unwrap();
        patchwork.patches().iter().map(|patch| patch.surface().points().len()).sum::<usize>()
    });
    assert!(default < 20 * cubic, "{default} controls against {cubic}");
}
