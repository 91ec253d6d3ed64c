//! Reading OBJ.

use std::path::Path;

use mwr_io::mesh::Format::Obj;
use mwr_io::nalgebra::{point, vector};
use mwr_mesh::{Corner, Crease};

use crate::{PYRAMID, assert_has, at_corners, clean, faces, refusal, warned};

const POINTS: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\n";

#[test]
fn every_attribute_is_read() {
    let asset = clean(PYRAMID, Obj);
    let mesh = &asset.mesh;
    assert_eq!(faces(mesh)[..2], [&[3, 2, 1, 0][..], &[0, 1, 4]]);
    assert_eq!(mesh.points()[4], point![0.75, 0.75, 0.1]);
    assert_eq!(mesh.colors().unwrap().values()[4], vector![0.2, 0.4, 0.6, 1.0]);
    assert_eq!(at_corners(mesh.uvs(), mesh)[6], point![0.5, 0.25]);
    assert_eq!(at_corners(mesh.normals(), mesh)[3..5], [vector![0., 0., -1.], vector![0., 0., 1.]]);
    assert_eq!(mesh.objects().unwrap().names(), ["Tomb"]);
    assert_eq!(mesh.groups().unwrap().indices(), [0, 1, 1, 1, 1]);
    assert_eq!(mesh.materials().unwrap().names(), ["sand", "Material #25"]);
    assert_eq!(mesh.creases(), [Crease { vertices: [0, 1], sharpness: 2.5 }]);
    assert_eq!(mesh.corners(), [Corner { vertex: 4, sharpness: 10.0 }]);
    assert_eq!(asset.material_libraries, [Path::new("stone.mtl")]);
}

#[test]
fn negative_indices_count_back_from_their_own_line() {
    let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf -3 -2 -1\nv 1 1 0\nf -1 -2 -3\nv 2 2 0\n";
    let mesh = clean(text, Obj).mesh;
    assert_eq!(mesh.points().len(), 5);
    assert_eq!(faces(&mesh), [[0, 1, 2], [3, 2, 1]]);
}

#[test]
fn faces_and_tags_may_come_before_their_vertices() {
    let mesh = clean(format!("t corner 1/1/0 3 1\nf 2// 4// 3//\n{POINTS}"), Obj).mesh;
    assert_eq!(faces(&mesh), [[1, 3, 2]]);
    assert_eq!(mesh.corners()[0].vertex, 3);
}

#[test]
fn a_backslash_continues_a_statement_but_not_a_comment_or_a_name() {
    let text = format!("# in C:\\models\\\n{POINTS}f 1 \\\n 2\\\r\n3\ng parts\\\nf 2 4 3\n");
    assert_eq!(faces(&clean(text, Obj).mesh), [[0, 1, 2], [1, 3, 2]]);
    // In Shift-JIS, the second byte of this name is a backslash.
    let bytes = [POINTS.as_bytes(), b"g \x95\x5C\nf 1 2 3\n"].concat();
    let (asset, warnings) = warned(bytes, Obj);
    assert_eq!(faces(&asset.mesh), [[0, 1, 2]]);
    assert_has(&warnings, "not UTF-8");
}

#[test]
fn a_non_manifold_face_keeps_its_texture_coordinates() {
    let uvs = "v 0 0 1\nvt 0 0\nvt 1 0\nvt 0 1\n";
    let mesh = clean(format!("{POINTS}{uvs}f 1/1 2/2 3/3\nf 3/3 2/2 4/1\nf 2/2 3/3 5/1"), Obj).mesh;
    assert_eq!(mesh.uvs().unwrap().indices().unwrap(), [0, 1, 2, 2, 1, 0, 1, 2, 0]);
}

#[test]
fn colours_may_count_to_255_or_be_missing() {
    let (asset, warnings) = warned("v 0 0 0\nv 1 0 0 255 51 0\nv 0 1 0 1 0 0\n", Obj);
    let colors = asset.mesh.colors().unwrap().values();
    assert_eq!(colors[..2], [vector![1.0, 1.0, 1.0, 1.0], vector![1.0, 0.2, 0.0, 1.0]]);
    assert_eq!(colors[2].x, 1.0 / 255.0);
    assert_eq!(warnings, "white was given to 1 vertex with no colour");
}

#[test]
fn a_cloud_pairs_its_normals_with_its_points() {
    let mesh = clean("v 0 0 0\nvn 0 0 1\nv 1 0 0\nvn 0 1 0\n", Obj).mesh;
    assert_eq!(mesh.normals().unwrap().values()[1], vector![0.0, 1.0, 0.0]);
}

#[test]
fn library_names_may_hold_spaces() {
    let asset = clean(format!("mtllib my house.MTL maps\\b.mtl\n{POINTS}"), Obj);
    assert_eq!(asset.material_libraries, ["my house.MTL", "maps/b.mtl"].map(Path::new));
}

#[test]
fn one_tag_may_hold_several_creases() {
    let mesh = clean(format!("{POINTS}t crease 4/1/0 0 1 1 2 3\nt corner 2/2 0 1 4 5"), Obj).mesh;
    assert_eq!(mesh.creases()[1], Crease { vertices: [1, 2], sharpness: 3.0 });
    assert_eq!(mesh.corners()[1], Corner { vertex: 1, sharpness: 5.0 });
}

#[test]
fn whatever_is_not_read_is_a_warning() {
    for (extra, warning) in [
        ("l 1 2\np 3", "lines and points (`l`, `p`) were not read (2 lines, from line 5)"),
        ("f 1 2", "left out 1 face with fewer than 3 corners"),
        ("cstype bezier", "free-form curves and surfaces are not part of the mesh (line 5)"),
        ("t vertexedit 0/0/0", "the tag `vertexedit` was not read (line 5)"),
        ("s 1\ns off\ns 2", "smoothing groups were not read as creases (line 7)"),
        ("Exported by hand", "unknown statements were not read (line 5)"),
        ("v 1 1 1 0.5", "a vertex's fourth number was not read (line 5)"),
        ("vt 0 0", "the texture coordinates were not read, as no face refers to them"),
        ("vn 0 0 1\nf 2//1 4//1 3//1", "normals are missing at 3 corners, and are zero there"),
    ] {
        let (asset, warnings) = warned(format!("{POINTS}{extra}\nf 1 2 3\n"), Obj);
        assert_eq!(warnings, warning);
        assert_eq!(faces(&asset.mesh).last().unwrap(), &[0, 1, 2]);
    }
}

#[test]
fn faults_are_refused_with_their_line() {
    for (line, cause) in [
        ("f 1 2 5", "vertex index 5 is out of range: the file has 4 vertices"),
        ("f 1 2 4294967297", "vertex index 4294967297 is out of range"),
        ("f 0 1 2", "OBJ counts from 1"),
        ("f -5 1 2", "it follows only 4 vertices"),
        ("f 1 2 3.5", "found `3.5`"),
        ("v 1 2", "a vertex needs 3 numbers"),
        ("v 1 nan 2", "`nan` is not a finite number"),
        ("v 1 2 1e999", "`1e999` is not a finite number"),
        ("v 1,2,3", "separates numbers with spaces"),
        ("v;1,5;2;3", "a keyword and then a space"),
        ("v1 2 3", "a keyword and then a space"),
        ("t crease 2/1/0 0 4 1", "vertex index 4 is out of range"),
        ("t crease 2/1/0 0 1 -1", "a sharpness must be 0 or more"),
        ("t crease 0 1 2", "expected the form `t crease 2/1/0 A B SHARPNESS`"),
    ] {
        let message = refusal(format!("{POINTS}{line}\nf 1 2 3\n"), Obj);
        assert!(message.starts_with("line 5: "), "{message}");
        assert_has(&message, cause);
    }
}

#[test]
fn other_things_under_the_name_are_named() {
    assert_eq!(refusal("", Obj), "the file is empty");
    assert_eq!(refusal("# nothing\n", Obj), "the file holds no vertices");
    assert_has(&refusal("version https://git-lfs.github.com/spec/v1\n", Obj), "Git LFS");
    assert_has(&refusal("ply\nformat ascii 1.0\n", Obj), "name it .ply");
}
