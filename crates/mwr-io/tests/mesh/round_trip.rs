//! What is written reads back the same, or a warning says what does not.

use mwr_io::mesh::Format::{Obj, Off, Ply, Stl};
use mwr_io::mesh::{self, Asset, Mesh, Options, Weight};
use mwr_io::nalgebra::{Point3, matrix, vector};
use mwr_mesh::{Channel, Labels};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{PYRAMID, assert_has, at_corners, clean, written};

fn meshes() -> impl Strategy<Value = Mesh> {
    let coordinate = any::<u64>().prop_map(f64::from_bits).prop_filter("", |x| x.abs() < 1e75);
    let points = prop::collection::vec(prop::array::uniform3(coordinate), 5);
    let faces = prop::collection::vec(prop::collection::vec(0..5u32, 3..6), 0..5);
    (points, faces).prop_map(|(points, faces)| {
        Mesh::from_faces(points.into_iter().map(Point3::from).collect(), faces).unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2016),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn points_and_faces_come_back_exactly(mesh in meshes()) {
        let asset = Asset::from(mesh);
        for (format, text) in [(Obj, true), (Off, true), (Ply, true), (Ply, false)] {
            let (bytes, warnings) = written(&asset, format, text);
            prop_assert_eq!(warnings, "");
            prop_assert_eq!(&clean(bytes, format), &asset);
        }
    }

    #[test]
    fn a_name_cannot_become_geometry(name in "(\n|\r| |#|\\\\|é|v 1 2 3|\u{0}){0,6}") {
        let mut asset = clean(PYRAMID, Obj);
        let labels = Labels::new(vec![name.clone()], vec![0; 5]).ok();
        asset.mesh.set_objects(labels.clone()).unwrap();
        asset.mesh.set_materials(labels).unwrap();
        for (format, faces) in [(Obj, 5), (Stl, 6)] {
            let (bytes, warnings) = written(&asset, format, true);
            let back = clean(bytes, format).mesh;
            prop_assert_eq!((back.points().len(), back.faces().len()), (5, faces));
            let kept = back.objects().map_or("", |labels| labels.name(0)) == name;
            prop_assert_eq!(warnings.contains("names were changed"), !kept);
        }
    }
}

#[test]
fn obj_keeps_everything_and_is_written_as_it_was_typed() {
    let (bytes, warnings) = written(&clean(PYRAMID, Obj), Obj, true);
    assert_eq!((str::from_utf8(&bytes).unwrap(), warnings.as_str()), (PYRAMID, ""));
}

#[test]
fn faces_after_a_name_can_have_none() {
    let asset = clean(PYRAMID.replace("f 4/1/2", "g\nusemtl\nf 4/1/2"), Obj);
    assert_eq!(asset.mesh.materials().unwrap().name(4), "");
    assert_eq!(clean(written(&asset, Obj, true).0, Obj), asset);
}

#[test]
fn ply_keeps_seams_and_colours_without_splitting_vertices() {
    let asset = clean(PYRAMID, Obj);
    for text in [false, true] {
        let (bytes, warnings) = written(&asset, Ply, text);
        assert_eq!(
            warnings,
            "PLY cannot hold these, so they are left out: object names, groups, materials\n\
             PLY holds one normal for each vertex, so the sides were averaged at 4 vertices\n\
             MeshLab will not show these texture coordinates: it reads seams in PLY only on \
             triangles; OBJ and GLB suit it"
        );
        let (old, new) = (&asset.mesh, &clean(bytes, Ply).mesh);
        assert_eq!((new.points(), new.faces()), (old.points(), old.faces()));
        assert_eq!(at_corners(new.uvs(), new), at_corners(old.uvs(), old));
        assert_eq!(new.colors(), old.colors());
        assert_eq!((new.creases(), new.corners()), (old.creases(), old.corners()));
        assert_eq!(new.normals().unwrap().values()[0], vector![0.0, 0.0, 1.0]);
    }
}

#[test]
fn the_colours_of_faces_stay_on_faces() {
    let text = "OFF\n4 2 0\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n3 0 1 2 255 0 0 51\n3 1 3 2 0 0 255 255\n";
    let asset = clean(text, Off);
    for (format, text) in [(Off, true), (Ply, true), (Ply, false)] {
        assert_eq!(clean(written(&asset, format, text).0, format), asset);
    }
    assert_has(&written(&asset, Obj, true).1, "the sides were averaged at 2 vertices");
}

#[test]
fn ply_keeps_weights_in_the_shortest_form() {
    let scalar = Weight::scalar(2.0).unwrap();
    let normal = Weight::normal(vector![0.0, 3.0, 4.0], 7.0).unwrap().scaled(0.3).unwrap();
    let skew = Weight::general(matrix![1.0, 2.0, 3.0; 0.0, 4.0, 5.0; 0.1, 0.0, 6.0]).unwrap();
    let tangent = Weight::tangent(vector![1.0, 1.0, 0.0], 3.0).unwrap();
    let mut asset = clean("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", Obj);
    for weights in [[scalar; 3], [normal, scalar, normal], [skew; 3]] {
        asset.weights = Some(weights.into());
        for text in [false, true] {
            assert_eq!(clean(written(&asset, Ply, text).0, Ply).weights, asset.weights);
        }
    }

    // The mesh's normals differ from the weights', so only matrices can keep both.
    asset.mesh.set_normals(Some(Channel::per_vertex(vec![vector![0.0, 0.0, 1.0]; 3]))).unwrap();
    for weight in [normal, tangent] {
        asset.weights = Some(vec![weight; 3]);
        let back = clean(written(&asset, Ply, false).0, Ply);
        assert_eq!(back.mesh, asset.mesh);
        assert_eq!(back.weights.unwrap()[1].matrix(), weight.matrix());
    }
    assert_has(&written(&asset, Obj, true).1, "left out: weights");

    asset.weights = Some(vec![scalar]);
    let error = mesh::to_writer(Vec::new(), Ply, &asset, &Options::default()).unwrap_err();
    assert_eq!(error.to_string(), "there are 1 weights for 3 vertices");
}

#[test]
fn large_faces_and_long_files_come_back() {
    let count = 70_000u32;
    let points: Vec<_> = (0..count).map(|k| Point3::new(k.into(), 0.1, 0.0)).collect();
    let strip = |size: u32| (0..count - size).map(|k| Vec::from_iter(k..k + size)).collect();
    for faces in [strip(3), strip(4), vec![Vec::from_iter(0..300)]] {
        let asset = Asset::from(Mesh::from_faces(points.clone(), faces).unwrap());
        for format in [Ply, Off] {
            assert!(clean(written(&asset, format, false).0, format) == asset);
        }
    }
}

#[test]
fn stl_says_what_triangles_and_single_precision_cost() {
    let at = |x: &str| {
        clean(format!("v {x} 0 0\nv {x} 1 0\nv {x} 1 1\nv {x} 0 1\nv {x} 0 0\nf 1 2 3 4"), Obj)
    };
    let (bytes, warnings) = written(&at("5e6"), Stl, false);
    assert_eq!(clean(bytes, Stl).mesh.area(), 1.0);
    assert_has(&warnings, "STL leaves out 1 vertex that no face uses");
    assert_has(&warnings, "1 polygon was cut up");
    assert_has(&warnings, "single precision, which moves points by up to 3.0e-1");
    assert!(!written(&at("1"), Stl, false).1.contains("single precision"));

    let refused =
        |asset| mesh::to_writer(Vec::new(), Stl, &asset, &Options::default()).unwrap_err();
    assert_has(&refused(at("1e40")).to_string(), "cannot hold 1e40");
    assert_has(&refused(clean("v 0 0 0", Obj)).to_string(), "STL holds only faces");
}
