//! Duplicates, double sides, touching bodies, gaps, T-junctions, holes and cavities.

use mwr_mesh::nalgebra::{Point2, Point3, Rotation3, Vector3};
use mwr_mesh::{Channel, Crease, Field, FieldKind, Labels, MendOptions, Mesh, Repairs, Topology};
use proptest::prelude::*;

use crate::{CUBE, on_cube, seeded, soups};

type Outline = Vec<Point3<f64>>;

fn outline<const N: usize>(points: [[f64; 3]; N]) -> Outline {
    points.map(Point3::from).to_vec()
}

/// The faces of the box between two corners.
fn block(low: [f64; 3], high: [f64; 3]) -> Vec<Outline> {
    let corner = |i: u32| Point3::from([0, 1, 2].map(|k| [low, high][i as usize >> k & 1][k]));
    CUBE.map(|face| face.map(corner).to_vec()).to_vec()
}

/// A wavy sheet of 3 × 3 quads.
fn sheet() -> Vec<Outline> {
    let point = |x: i32, y: i32| Point3::new(x.into(), y.into(), f64::from(x * x + 3 * y).sin());
    let quad = |x, y| vec![point(x, y), point(x + 1, y), point(x + 1, y + 1), point(x, y + 1)];
    (0..9).map(|k| quad(k % 3, k / 3)).collect()
}

fn reversed(faces: &[Outline]) -> Vec<Outline> {
    faces.iter().map(|face| face.iter().rev().copied().collect()).collect()
}

/// Each quad as two triangles, cut from its first or second corner.
fn halved(faces: &[Outline], from: usize) -> Vec<Outline> {
    let halves =
        |q: &Outline| [[0, 1, 2], [0, 2, 3]].map(|t| t.map(|k| q[(k + from) % 4]).to_vec());
    faces.iter().flat_map(halves).collect()
}

/// A mesh with a vertex for each corner, or with one for each place if `shared`.
fn mesh(faces: &[Outline], shared: bool) -> Mesh {
    let mut points = Vec::new();
    let mut index = |point: &Point3<f64>| {
        points.iter().position(|other| shared && other == point).unwrap_or_else(|| {
            points.push(*point);
            points.len() - 1
        }) as u32
    };
    let faces =
        Vec::from_iter(faces.iter().map(|face| Vec::from_iter(face.iter().map(&mut index))));
    Mesh::from_faces(points, faces).unwrap()
}

/// The mesh turned to no special direction, and rounded to single precision.
fn exported(mut mesh: Mesh) -> Mesh {
    let turn = Rotation3::new(Vector3::new(0.3, -1.1, 0.7));
    let points = mesh.points().iter().map(|p| (turn * p).map(|x| f64::from(x as f32)));
    mesh.set_points(points.collect()).unwrap();
    mesh
}

/// Mends a mesh, and checks that it is then a manifold with these pieces and borders.
#[track_caller]
fn mended(mut mesh: Mesh, [pieces, borders]: [usize; 2]) -> (Mesh, Repairs) {
    let (repairs, topology) = mesh.mend(&MendOptions::default()).unwrap();
    assert!(topology.defects().is_empty(), "{:?}", topology.defects());
    assert_eq!([topology.components().len(), topology.borders().len()], [pieces, borders]);
    (mesh, repairs)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-4, "{found} is not {expected}");
}

#[test]
fn duplicates_are_dropped_whether_or_not_they_share_vertices() {
    let cube = block([0.0; 3], [1.0; 3]);
    let mut turned = cube[..2].to_vec();
    turned.iter_mut().for_each(|face| face.rotate_left(1));
    for shared in [true, false] {
        for extra in [&cube, &turned] {
            let (mesh, repairs) = mended(mesh(&[&cube[..], extra].concat(), shared), [1, 0]);
            assert_eq!((repairs.duplicate_faces, mesh.volume()), (extra.len(), 1.0));
        }
        let lined = [cube.clone(), reversed(&cube[..2])].concat();
        let (mesh, repairs) = mended(mesh(&lined, shared), [1, 0]);
        assert_eq!((repairs.duplicate_faces, mesh.volume()), (2, 1.0));
    }
}

#[test]
fn a_second_layer_in_another_material_is_kept() {
    let mut layers = mesh(&[sheet(), sheet()].concat(), false);
    let names = vec!["paint".into(), "dirt".into()];
    layers.set_materials(Labels::new(names, (0..18).map(|k| k / 9).collect()).ok()).unwrap();
    let (layers, _) = mended(layers, [2, 2]);
    for piece in Topology::new(layers.faces()).unwrap().components() {
        let material = |face: &mwr_mesh::Face| layers.materials().unwrap().name(face.index());
        assert!(piece.iter().all(|face| material(face) == material(&piece[0])));
    }
}

#[test]
fn each_side_of_a_double_sided_sheet_is_the_one_sided_sheet() {
    let fronts = [sheet(), halved(&sheet(), 0), sheet()[..1].to_vec()];
    for (front, shared) in fronts.iter().flat_map(|front| [(front, true), (front, false)]) {
        let double = exported(mesh(&[front.clone(), reversed(front)].concat(), shared));
        let (double, _) = mended(double, [2, 2]);
        assert_eq!(double.points().len(), 2 * mesh(front, true).points().len());
        let pieces = Topology::new(double.faces()).unwrap().components();
        assert!(pieces[0].iter().all(|face| face.index() < front.len()));
    }
}

#[test]
fn creases_stay_on_both_sides_of_a_sheet() {
    let mut double = mesh(&[sheet(), reversed(&sheet())].concat(), true);
    double.set_creases(vec![Crease { vertices: [1, 2], sharpness: 2.0 }]).unwrap();
    let (double, repairs) = mended(double, [2, 2]);
    let mut edges = Vec::from_iter(double.creases().iter().map(|c| c.vertices.into_iter().min()));
    edges.sort();
    edges.dedup();
    assert_eq!((edges.len(), repairs.stray_creases), (2, 0));
}

#[test]
fn a_double_sided_flap_stays_on_its_body() {
    let flap = [outline([[0., 0., 0.], [1., 0., 0.], [1., -1., -1.], [0., -1., -1.]])];
    let mut body =
        mesh(&[block([0.0; 3], [1.0; 3]), reversed(&flap), flap.to_vec()].concat(), true);
    assert_eq!(body.mend(&MendOptions::default()).unwrap().1.components().len(), 1);
}

#[test]
fn bodies_that_touch_become_closed_pieces() {
    let cube = |x: f64, y: f64| block([x, y, 0.0], [x + 1.0, y + 1.0, 1.0]);
    let quads = [cube(0., 0.), cube(1., 0.), cube(0., 1.), cube(1., 1.)].concat();
    // The diagonals of the faces that touch agree in one of these, and cross in the other.
    let mixed = [halved(&quads[..6], 1), halved(&quads[6..], 0)].concat();
    for (faces, shared) in
        [&quads, &halved(&quads, 0), &mixed].iter().flat_map(|f| [(*f, true), (*f, false)])
    {
        assert_near(mended(exported(mesh(faces, shared)), [4, 0]).0.volume(), 4.0);
    }
    mended(mesh(&[cube(0., 0.), cube(1., 1.)].concat(), false), [2, 0]);
}

#[test]
fn sound_meshes_are_not_changed() {
    let apart = [CUBE, CUBE.map(|face| face.map(|vertex| vertex + 8))].concat();
    let cube = on_cube(CUBE).into_parts().0;
    let beside = |x| [cube.clone(), cube.iter().map(|p| p + Vector3::x() * x).collect()].concat();
    let fin = on_cube([[0, 1, 2], [1, 0, 4], [0, 1, 7], [3, 5, 6]]);
    let bodies = [0.0, 2.0].map(|x| Mesh::from_faces(beside(x), &apart).unwrap());
    for sound in bodies.into_iter().chain([mesh(&sheet(), true), fin]) {
        let mut after = sound.clone();
        after.mend(&MendOptions::default()).unwrap();
        assert_eq!(after, sound);
    }
}

#[test]
fn gaps_of_rounding_are_closed_at_any_scale_and_wider_ones_are_not() {
    for scale in [1e-6, 1.0, 1e6] {
        for (gap, pieces) in [(2e-6, [1, 0]), (1e-3, [6, 6])] {
            let mut cube = mesh(&block([0.0; 3], [scale; 3]), false);
            let noise = |k: usize| Vector3::from_fn(|i, _| ((k * (i + 3)) as f64).sin());
            let points = cube.points().iter().enumerate().map(|(k, p)| p + noise(k) * gap * scale);
            cube.set_points(points.collect()).unwrap();
            let (_, repairs) = mended(cube, pieces);
            assert_eq!(repairs.moved_vertices, if pieces[0] == 1 { 16 } else { 0 });
        }
    }
}

#[test]
fn t_junctions_are_stitched_with_their_attributes() {
    let mut faces = block([0.0; 3], [3.0; 3]);
    // The top is in nine squares, which the four sides know nothing of.
    faces.remove(1);
    let square = |x, y| block([x, y, 0.0], [x + 1.0, y + 1.0, 3.0]).remove(1);
    faces.extend((0..9).map(|k| square(f64::from(k % 3), f64::from(k / 3))));
    for (faces, shared) in [(&faces, true), (&halved(&faces, 0), true), (&halved(&faces, 1), false)]
    {
        let mut cracked = exported(mesh(faces, shared));
        let uvs = cracked.points().iter().map(|p| Point2::new(p.x, p.y)).collect();
        cracked.set_uvs(Some(Channel::per_vertex(uvs))).unwrap();
        let heights = cracked.points().iter().map(|p| p.z).collect();
        cracked.add_field(Field::per_vertex("z", FieldKind::Blended, 1, heights).unwrap()).unwrap();
        let was_triangles = cracked.faces().uniform_size() == Some(3);

        let (whole, repairs) = mended(cracked, [1, 0]);
        assert_eq!(repairs.t_junctions, 8);
        assert_eq!(whole.faces().uniform_size() == Some(3), was_triangles);
        assert_near(whole.volume(), 27.0);
        assert_near(whole.area(), 54.0);
        let (faces, uvs, field) = (whole.faces(), whole.uvs().unwrap(), &whole.fields()[0]);
        for (corner, &vertex) in faces.indices().iter().enumerate() {
            let uv = uvs.values()[uvs.corner_indices(faces)[corner] as usize];
            let z = field.row(field.corner_indices(faces).unwrap()[corner] as usize)[0];
            assert_near((Point3::new(uv.x, uv.y, z) - whole.points()[vertex as usize]).norm(), 0.0);
        }
    }
}

#[test]
fn staggered_borders_are_stitched_and_a_touching_corner_is_not() {
    let below = outline([[0., -1., 0.], [2., -1., 0.], [2., 0., 0.], [0., 0., 0.]]);
    let above = outline([[1., 0., 0.], [3., 0., 0.], [3., 1., 0.], [1., 1., 0.]]);
    assert_eq!(mended(mesh(&[below.clone(), above], false), [1, 1]).1.t_junctions, 2);
    let tip = outline([[1., 0., 0.], [2., 1., 0.], [0., 1., 0.]]);
    assert_eq!(mended(mesh(&[below, tip], false), [2, 2]).1.t_junctions, 0);
}

#[test]
fn parts_that_move_apart_are_not_welded() {
    let mut halves = mesh(&sheet()[..2], false);
    let joints = [[1.0, 0.0].repeat(4), [0.0, 1.0].repeat(4)].concat();
    halves.add_field(Field::per_vertex("skin", FieldKind::Influence, 2, joints).unwrap()).unwrap();
    mended(halves, [2, 2]);
}

#[test]
fn a_polygon_keeps_its_bridged_holes() {
    let one = [[0, 0], [7, 0], [7, 4], [0, 4], [0, 0], [1, 1], [1, 3], [3, 3], [3, 1], [1, 1]];
    let second = [[7, 0], [6, 1], [4, 1], [4, 3], [6, 3], [6, 1]];
    let two = [&one[..1], &second, &one[1..]].concat();
    for (ring, holes) in [(&one[..], 1), (&two, 2)] {
        let face = [ring.iter().map(|&[x, y]| Point3::new(x.into(), y.into(), 0.0)).collect()];
        for shared in [true, false] {
            let (plate, repairs) = mended(exported(mesh(&face, shared)), [1, 1 + holes]);
            assert_eq!(repairs.faces_with_holes, 1);
            assert_near(plate.area(), 28.0 - 4.0 * holes as f64);
        }
    }
}

#[test]
fn winding_is_mended_towards_cavities_and_bodies_inside_others() {
    let cube = |size: f64| halved(&block([-size / 2.0; 3], [size / 2.0; 3]), 0);
    let flawed =
        |faces: Vec<Outline>, count| [reversed(&faces[..count]), faces[count..].to_vec()].concat();
    let beside = halved(&block([5.0; 3], [6.0; 3]), 0);
    for (inner, volume) in [
        (flawed(reversed(&cube(2.0)), 1), 56.0),
        (flawed(cube(2.0), 6), 56.0),
        (flawed(cube(2.0), 1), 72.0),
        (flawed(reversed(&beside), 1), 65.0),
        ([reversed(&cube(3.0)), flawed(cube(1.0), 11)].concat(), 38.0),
    ] {
        let mut nested = mesh(&[flawed(cube(4.0), 9), inner].concat(), true);
        nested.repair().unwrap();
        assert_near(nested.volume(), volume);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_soup_is_mended_with_its_vertices_traced(given in soups(), shared: bool, weld: bool) {
        let corners = |face: &[u32]| face.iter().map(|&v| given.points()[v as usize]).collect();
        let before = mesh(&Vec::from_iter(given.faces().iter().map(corners)), shared);
        let mut after = before.clone();
        let (repairs, topology) = after.mend(&MendOptions::default().weld(weld)).unwrap();
        prop_assert_eq!(topology.polygons(), after.faces());
        prop_assert!(Topology::new(after.faces()).unwrap().defects().unused_vertices.is_empty());
        let traced = repairs.kept_vertices.iter().map(|&v| before.points()[v as usize]);
        prop_assert_eq!(Vec::from_iter(traced), after.points());
    }

    #[test]
    fn any_heap_of_loose_cubes_becomes_that_many_closed_pieces(cells in 1..1u32 << 12) {
        let low = |k: u32| [k % 2, k / 2 % 2, k / 4].map(f64::from);
        let cubes = (0..12).filter(|k| cells >> k & 1 == 1);
        let faces = Vec::from_iter(cubes.flat_map(|k| block(low(k), low(k).map(|x| x + 1.0))));
        let count = cells.count_ones();
        let (heap, _) = mended(exported(mesh(&faces, false)), [count as usize, 0]);
        assert_near(heap.volume(), count.into());
    }
}
