//! B-splines of any degree and non-uniform Catmull-Clark, against `mwr-surface` on regular grids.

use mwr_subdiv::nalgebra::{Point3, Vector3};
use mwr_subdiv::{
    Boundary, Cage, Control, Crease, Error, INFINITELY_SHARP, Mesh, Scheme, Topology, Weight,
};
use mwr_surface::{Direction, Knots, Surface};

use crate::cages::{cube, moved, noise, sheet, tent, torus, uneven};
use crate::{apart, cage, levels, plain, reach};

const LEVELS: usize = 2;

fn bumpy(mesh: &Mesh) -> Mesh {
    let mut seeds = 100..;
    moved(mesh, |p| p + noise(seeds.next().unwrap()) * 0.1)
}

fn controls(mesh: &Mesh, weights: &[Weight<3>]) -> Vec<Control<3>> {
    mesh.points().iter().zip(weights).map(|(&p, &w)| Control::new(p, w).unwrap()).collect()
}

fn running_sums(intervals: &[f64]) -> Vec<f64> {
    (0..=intervals.len()).map(|k| intervals[..k].iter().sum()).collect()
}

/// The control points of a surface once each of its spans is halved [`LEVELS`] times.
fn halved(mut surface: Surface<3>) -> Vec<Point3<f64>> {
    for (k, direction) in [Direction::U, Direction::V].into_iter().enumerate() {
        for _ in 0..LEVELS {
            let breaks = surface.knots()[k].breaks();
            let middles = Vec::from_iter(breaks.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0));
            surface = surface.insert_knots(direction, &middles).unwrap();
        }
    }
    surface.controls().iter().map(Control::point).collect()
}

#[track_caller]
fn assert_same_points(cage: &Cage, weights: &[Weight<3>], expected: &[Point3<f64>]) {
    let fine = cage.subdivide(weights, &levels(LEVELS)).unwrap().mesh;
    assert_eq!(fine.points().len(), expected.len());
    assert!(reach(fine.points(), expected).max(reach(expected, fine.points())) < 1e-12);
}

/// The interval of each edge of a grid with rows of `width`, from those of its rows and columns.
fn grid_intervals(topology: &Topology, width: usize, [down, along]: [&[f64]; 2]) -> Vec<f64> {
    let span = |a: usize, b: usize| if a.abs_diff(b) == 1 { a.min(b) } else { a.max(b) };
    let interval = |edge| match topology.ends(edge).map(|end| end.index()) {
        [a, b] if a / width == b / width => along[span(a % width, b % width)],
        [a, b] => down[span(a / width, b / width)],
    };
    topology.edges().map(interval).collect()
}

#[test]
fn on_a_torus_each_degree_is_knot_insertion() {
    let mesh = bumpy(&torus(7, 5).0);
    let weights = uneven(&mesh, 4.0);
    for degree in 1..=9 {
        let knots = [7, 5].map(|count| Knots::uniform_periodic(degree, count).unwrap());
        let surface = Surface::new(knots, controls(&mesh, &weights)).unwrap();
        assert_same_points(&cage(&mesh, Scheme::BSpline { degree }), &weights, &halved(surface));
    }
}

#[test]
fn on_a_torus_the_non_uniform_scheme_is_knot_insertion() {
    let mesh = bumpy(&torus(6, 5).0);
    let (mut cage, weights) = (cage(&mesh, Scheme::NonUniform), uneven(&mesh, 4.0));
    let length = |[i, j]: [usize; 2], [k, l]: [usize; 2]| {
        (mesh.points()[i % 6 * 5 + j % 5] - mesh.points()[k % 6 * 5 + l % 5]).norm()
    };
    let chords: [Vec<f64>; 2] = [
        (0..6).map(|i| (0..5).map(|j| length([i, j], [i + 1, j])).sum()).collect(),
        (0..5).map(|j| (0..6).map(|i| length([i, j], [i, j + 1])).sum()).collect(),
    ];
    let given = [vec![1.0, 30.0, 0.2, 2.0, 2.0, 5.0], vec![0.01, 1.0, 3.0, 0.5, 7.0]];
    for (is_given, intervals) in [(false, chords), (true, given)] {
        if is_given {
            let of_edges = grid_intervals(cage.topology(), 5, [&intervals[0], &intervals[1]]);
            cage.set_knot_intervals(of_edges).unwrap();
        }
        // A closed cubic's first control lies at the knot before the first of its period.
        let knots = intervals.map(|mut intervals| {
            intervals.rotate_left(1);
            Knots::periodic(3, running_sums(&intervals)).unwrap()
        });
        let surface = Surface::new(knots, controls(&mesh, &weights)).unwrap();
        assert_same_points(&cage, &weights, &halved(surface));
    }
}

#[test]
fn an_open_grid_is_the_spline_of_its_reflection_in_its_borders() {
    const SIDE: i32 = 4;
    let mesh = bumpy(&sheet(SIDE as u32, |x, y| (x * y).sin()));
    let weights = uneven(&mesh, 0.1);
    let given = controls(&mesh, &weights);
    // The terms of a control's index, which may lie beyond the grid.
    let terms = |i: i32| [(i.clamp(0, SIDE), 2.0), (SIDE - (SIDE - i.abs()).abs(), -1.0)];
    let control = |[i, j]: [i32; 2]| {
        let pairs = terms(i).into_iter().flat_map(|a| terms(j).map(|b| (a, b)));
        let lift = |((i, a), (j, b))| {
            given[(i * (SIDE + 1) + j) as usize].lift(&Point3::origin()) * (a * b)
        };
        pairs.map(lift).sum::<mwr_subdiv::Lifted<3>>().to_control(&Point3::origin()).unwrap()
    };
    for (scheme, degree, intervals) in [
        (Scheme::BSpline { degree: 5 }, 5, [1.0; 4]),
        (Scheme::BSpline { degree: 7 }, 7, [1.0; 4]),
        (Scheme::NonUniform, 3, [1.0, 3.0, 0.25, 2.0]),
    ] {
        let mut cage = cage(&mesh, scheme);
        if scheme == Scheme::NonUniform {
            cage.set_knot_intervals(grid_intervals(cage.topology(), 5, [&intervals; 2])).unwrap();
        }
        let mirrored = |k: i32| intervals[k.rem_euclid(8).min(7 - k.rem_euclid(8)) as usize];
        let knots = running_sums(&Vec::from_iter((-degree..SIDE + degree).map(mirrored)));
        let knots = Knots::new(degree as usize, knots).unwrap();
        let indices = || -(degree / 2)..=SIDE + degree / 2;
        let grid = indices().flat_map(|i| indices().map(move |j| [i, j])).map(control);
        let expected = halved(Surface::new([knots.clone(), knots], grid.collect()).unwrap());

        // Near its ends, the spline keeps the long spans that lie beyond its domain.
        let fine = cage.subdivide(&weights, &levels(LEVELS)).unwrap().mesh;
        let shared = fine.points().iter().filter(|&&p| reach(&[p], &expected) < 1e-12).count();
        assert_eq!(shared, (17 - 2 * (degree as usize / 2)).pow(2), "{scheme}");
    }
}

#[test]
fn equal_intervals_give_catmull_clark_on_any_mesh() {
    let mut mesh = bumpy(&tent(7, false));
    let creases = [([7, 8], 1.5), ([8, 9], INFINITELY_SHARP), ([8, 14], 0.4), ([2, 9], 2.0)];
    mesh.set_creases(creases.map(|(vertices, sharpness)| Crease { vertices, sharpness }).into())
        .unwrap();
    for mesh in [mesh, bumpy(&tent(5, true))] {
        let (mut even, weights) = (cage(&mesh, Scheme::NonUniform), uneven(&mesh, 3.0));
        even.set_knot_intervals(vec![0.0; even.topology().edge_count()]).unwrap();
        let expected = cage(&mesh, Scheme::CatmullClark).subdivide(&weights, &levels(LEVELS));
        assert_same_points(&even, &weights, expected.unwrap().mesh.points());
    }
}

#[test]
fn the_first_three_degrees_are_the_classical_schemes() {
    let mesh = bumpy(&tent(5, false));
    for (scheme, degree) in
        [Scheme::Bilinear, Scheme::DooSabin, Scheme::CatmullClark].into_iter().zip(1..)
    {
        let options = levels(2).limit(scheme.has_limit());
        let [a, b] = [scheme, Scheme::BSpline { degree }].map(|s| plain(&cage(&mesh, s), &options));
        assert_eq!(apart(a.points(), b.points()), 0.0);
    }
}

#[test]
fn each_degree_converges_to_a_tangent_plane_at_extraordinary_vertices() {
    let largest_turn = |mesh: Mesh| {
        let (topology, normals) = (Topology::new(mesh.faces()).unwrap(), mesh.face_normals());
        let normal = |h| -> Vector3<f64> { normals[topology.face(h)] };
        topology
            .halfedges()
            .map(|h| normal(h).angle(&normal(topology.radial(h))))
            .fold(0.0, f64::max)
    };
    for mesh in [bumpy(&cube()), bumpy(&tent(7, true))] {
        for degree in 4..=7 {
            let cage = cage(&mesh, Scheme::BSpline { degree });
            let [before, after] = [3, 4].map(|count| largest_turn(plain(&cage, &levels(count))));
            assert!(after < 0.75 * before, "degree {degree}: {before} then {after}");
        }
    }
}

#[test]
fn bad_degrees_and_intervals_are_refused() {
    for degree in [0, 257] {
        let error = Cage::new(cube(), Scheme::BSpline { degree }, Boundary::Corner).unwrap_err();
        assert_eq!(error.to_string(), format!("the degree must be from 1 to 256, but is {degree}"));
    }
    let mut uneven = cage(&cube(), Scheme::NonUniform);
    assert!(matches!(uneven.set_knot_intervals(vec![1.0; 11]), Err(Error::Count { .. })));
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(uneven.set_knot_intervals(vec![bad; 12]), Err(Error::Argument { .. })));
    }
    let result = cage(&cube(), Scheme::CatmullClark).set_knot_intervals(vec![1.0; 12]);
    assert!(matches!(result, Err(Error::Unsupported { .. })));
}
