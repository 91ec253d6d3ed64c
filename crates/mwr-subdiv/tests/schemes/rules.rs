//! Holes and OpenSubdiv's other rules. `cargo xtask interop subdiv` compares with OpenSubdiv itself.

use mwr_subdiv::nalgebra::{Point2, Point3, Vector3, point};
use mwr_subdiv::{
    Boundary, Cage, Channel, Crease, CreaseMethod, Error, INFINITELY_SHARP, Location, Mesh, Scheme,
    TriangleRule, UvRule,
};

use crate::cages::{cube, moved, sheet, tent, uneven};
use crate::{SCHEMES, apart, cage, levels, plain, reach};

/// A tent with smooth triangles, and creases of unlike sharpness under Chaikin's method.
fn tagged() -> Mesh {
    let mut mesh = tent(5, true);
    let creases = [([5, 6], 4.0), ([6, 7], 0.5), ([7, 8], 1.2), ([6, 10], 2.2), ([8, 9], 0.1)];
    mesh.set_creases(creases.map(|(vertices, sharpness)| Crease { vertices, sharpness }).into())
        .unwrap();
    let mut tags = mesh.tags();
    tags.crease_method = Some(CreaseMethod::Chaikin);
    tags.triangle_rule = Some(TriangleRule::Smooth);
    mesh.set_tags(tags);
    mesh
}

#[test]
fn a_hole_shapes_the_surface_but_is_no_part_of_it() {
    let mut holed = cube();
    holed.set_holes(vec![1]).unwrap();
    for scheme in SCHEMES {
        let (cage, options) = (cage(&holed, scheme), levels(2).normals(true).parents(true));
        let weights = uneven(&holed, 0.4);
        let whole = crate::cage(&cube(), scheme).subdivide(&weights, &options).unwrap();
        let fine = cage.subdivide(&weights, &options).unwrap();
        assert_eq!(fine.mesh.points(), whole.mesh.points());
        assert_eq!(fine.mesh.normals(), whole.mesh.normals());

        let kept = whole.mesh.faces().iter().zip(whole.parents.unwrap());
        let (faces, parents): (Vec<_>, Vec<_>) =
            kept.filter(|(_, parent)| !cage.mesh().holes().contains(parent)).unzip();
        assert!(faces.len() < whole.mesh.faces().len());
        assert_eq!((fine.mesh.faces().iter().collect(), fine.parents.unwrap()), (faces, parents));
        assert_eq!(cage.evaluator(2).unwrap().faces(), fine.mesh.faces());
    }
    let surface = cage(&holed, Scheme::CatmullClark).limit_surface(&uneven(&holed, 1.0)).unwrap();
    assert_eq!(surface.point(Location::new(1, 0.5, 0.5)), Err(Error::Hole { face: 1 }));
    assert!(surface.point(Location::new(2, 0.5, 0.5)).is_ok());
}

#[test]
fn with_no_boundary_rule_the_faces_at_a_border_are_holes_unless_it_is_a_crease() {
    let kept = |mesh: Mesh| {
        let cage = Cage::new(mesh, Scheme::CatmullClark, Boundary::None)?;
        Ok(plain(&cage, &levels(1)).faces().len() / 4)
    };
    let mut mesh = sheet(4, |_, _| 0.0);
    assert_eq!(kept(mesh.clone()), Ok(4));
    let bottom = (0..4).map(|k| Crease { vertices: [k, k + 1], sharpness: INFINITELY_SHARP });
    mesh.set_creases(bottom.collect()).unwrap();
    assert_eq!(kept(mesh), Ok(6));
    assert_eq!(kept(sheet(2, |_, _| 0.0)), Err(Error::OnlyHoles));
}

#[test]
fn chaikins_method_mixes_the_sharpness_of_edges_that_meet() {
    let fine = plain(&cage(&tagged(), Scheme::CatmullClark), &levels(1));
    let at_6 = fine.creases().iter().filter(|crease| crease.vertices.contains(&6));
    let mut found = Vec::from_iter(at_6.map(|crease| crease.sharpness));
    found.sort_by(f64::total_cmp);
    let half = |own: f64, others: f64| 0.75 * own + 0.25 * others / 2.0 - 1.0;
    let expected = [half(0.5, 6.2), half(2.2, 4.5), half(4.0, 2.7)];
    assert!(found.len() == 3 && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-15));
}

#[test]
fn the_edge_between_two_smooth_triangles_takes_their_centroids_by_0_47_each() {
    let mesh = tagged();
    let at = |vertex: usize| mesh.points()[vertex].coords;
    let centroids = (at(5) + at(10)) * (2.0 / 3.0) + (at(6) + at(9)) / 3.0;
    let expected = Point3::from(centroids * 0.47 + (at(5) + at(10)) * 0.03);
    assert!(
        reach(&[expected], plain(&cage(&mesh, Scheme::CatmullClark), &levels(1)).points()) < 1e-15
    );
}

#[test]
fn limits_follow_chaikins_method_and_smooth_triangles() {
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let (cage, weights) = (cage(&tagged(), scheme), uneven(&tagged(), 2.0));
        let limits = |count| cage.subdivide(&weights, &levels(count).limit(true)).unwrap().mesh;
        // No sharpness and no triangle of Catmull-Clark's outlasts four levels.
        let deep = limits(4);
        for shallow in [limits(0), limits(1)] {
            assert!(apart(shallow.points(), &deep.points()[..shallow.points().len()]) < 1e-14);
        }
        let surface = cage.limit_surface(&weights).unwrap();
        let places = (0..cage.mesh().faces().len()).flat_map(|face| {
            [[0.125, 0.0], [0.125, 0.125], [0.625, 0.125], [0.0, 0.875]].map(
                |[u, v]| match scheme {
                    Scheme::Loop => Location::new(face, u, v),
                    _ => Location::in_corner(face, face % 3, u, v),
                },
            )
        });
        let points = Vec::from_iter(places.map(|at| surface.point(at).unwrap()));
        assert!(reach(&points, deep.points()) < 1e-13, "{scheme}");
    }
}

/// The UVs that the refined mesh has at one vertex of the cage.
fn uvs_at(mesh: &Mesh, rule: UvRule, vertex: u32) -> Vec<Point2<f64>> {
    let fine = plain(&cage(mesh, Scheme::CatmullClark), &levels(2).uv_rule(rule));
    let corners =
        fine.faces().indices().iter().zip(fine.uvs().unwrap().corner_indices(fine.faces()));
    let values = fine.uvs().unwrap().values();
    corners.filter(|corner| *corner.0 == vertex).map(|(_, &uv)| values[uv as usize]).collect()
}

/// Gives each face one of some charts, none of whose borders is straight.
fn charted(mut mesh: Mesh, charts: &[u32]) -> Mesh {
    let count = mesh.points().len() as u32;
    let uv = |i: u32| point![f64::from(i * i), f64::from(i * i * i)];
    let faces = mesh.faces().iter().zip(charts);
    let indices = faces.flat_map(|(face, chart)| face.iter().map(move |v| v + chart * count));
    let uvs = Channel::per_corner((0..3 * count).map(uv).collect(), indices.collect());
    mesh.set_uvs(Some(uvs.unwrap())).unwrap();
    mesh
}

fn pinned(mesh: &Mesh, rule: UvRule, vertex: u32) -> usize {
    let given = mesh.uvs().unwrap().values();
    uvs_at(mesh, rule, vertex).iter().filter(|uv| given.contains(uv)).count()
}

#[test]
fn each_uv_rule_pins_more_than_the_one_before() {
    use UvRule::{Borders, Corners, CornersPlus1, CornersPlus2, Smooth};
    for (charts, expected) in [
        ([0, 0, 1, 1], [0, 0, 0, 0, 4]),
        ([0, 0, 0, 1], [0, 1, 1, 4, 4]),
        ([0, 0, 1, 2], [0, 2, 4, 4, 4]),
    ] {
        let mesh = charted(sheet(2, |_, _| 0.0), &charts);
        let rules = [Smooth, Corners, CornersPlus1, CornersPlus2, Borders];
        assert_eq!(rules.map(|rule| pinned(&mesh, rule, 4)), expected);
    }
}

#[test]
fn uvs_are_pinned_where_a_seam_runs_along_a_non_manifold_edge() {
    let floor = sheet(2, |_, _| 0.0);
    let top = (0..3).map(|x| point![f64::from(x), 1.0, 1.0]);
    let faces = floor.faces().iter().chain([&[3, 4, 10, 9][..], &[4, 5, 11, 10]]);
    let fin = Mesh::from_faces(floor.points().iter().copied().chain(top).collect(), faces).unwrap();
    assert_eq!(pinned(&charted(fin.clone(), &[0, 0, 0, 0, 1, 1]), UvRule::Corners, 4), 6);
    assert_eq!(pinned(&charted(fin, &[0; 6]), UvRule::Corners, 4), 0);
}

#[test]
fn no_limit_normal_is_made_up() {
    // Three columns of this wall coincide, so the vertices of the first have no tangent plane.
    let wall = moved(&sheet(5, |_, _| 0.0), |p| point![0.0, p.x.max(2.0), p.y]);
    let options = levels(1).limit(true).normals(true);
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        let fine = plain(&cage(&wall, scheme), &options);
        assert!(
            fine.normals().unwrap().values().iter().all(|n| n.yz().norm() < 1e-12 && n.x != 0.0)
        );

        let line = moved(&wall, |p| Point3::from(Vector3::y() * p.y));
        let result = cage(&line, scheme).subdivide(&uneven(&line, 0.0), &options);
        assert_eq!(result.unwrap_err(), Error::Degenerate { face: 0 });
    }
}
