//! Reading PLY.

use mwr_io::mesh::Format::Ply;
use mwr_io::mesh::Weight;
use mwr_io::nalgebra::{matrix, point, vector};

use crate::{assert_has, at_corners, clean, faces, refusal, warned};

const ENCODINGS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];
const XYZ: &str = "property float x\nproperty float y\nproperty float z\n";
const FACE: &str = "property list uchar int vertex_indices\n";
const POINTS: &str = "0 0 0\n1 0 0\n0 1 0\n";

/// A file of records, each a list of values with their types.
pub(crate) fn file(encoding: &str, header: &str, records: &[Vec<(&str, f64)>]) -> Vec<u8> {
    let mut bytes = format!("ply\nformat {encoding} 1.0\n{header}end_header\n").into_bytes();
    for record in records {
        for &(kind, value) in record {
            let mut binary = match kind {
                "char" | "uchar" => (value as i64).to_le_bytes()[..1].to_vec(),
                "short" | "ushort" => (value as i64).to_le_bytes()[..2].to_vec(),
                "int" | "uint" => (value as i64).to_le_bytes()[..4].to_vec(),
                "int64" | "uint64" => (value as i64).to_le_bytes().to_vec(),
                "float" => (value as f32).to_le_bytes().to_vec(),
                _ => value.to_le_bytes().to_vec(),
            };
            match encoding {
                "ascii" => binary = format!("{value} ").into_bytes(),
                "binary_big_endian" => binary.reverse(),
                _ => {}
            }
            bytes.extend(binary);
        }
        bytes.extend((encoding == "ascii").then_some(b'\n'));
    }
    bytes
}

fn row<'a>(kind: &'a str, values: &[f64]) -> Vec<(&'a str, f64)> {
    values.iter().map(|&value| (kind, value)).collect()
}

fn list<'a>(length: &'a str, kind: &'a str, values: &[f64]) -> Vec<(&'a str, f64)> {
    [row(length, &[values.len() as f64]), row(kind, values)].concat()
}

fn grid(kind: &str) -> Vec<Vec<(&str, f64)>> {
    (0..6).map(|k| row(kind, &[f64::from(k / 2), f64::from(k % 2), 100.0])).collect()
}

/// A text file of three vertices with more properties, all doubles, and one face.
fn triangle(names: &str, values: &str) -> String {
    let more: String = names.split(' ').map(|name| format!("property double {name}\n")).collect();
    let points = POINTS.replace('\n', &format!(" {values}\n"));
    let header = format!("element vertex 3\n{XYZ}{more}element face 1\n{FACE}");
    format!("ply\nformat ascii 1.0\n{header}end_header\n{points}3 0 1 2\n")
}

/// A strip after a face, with a list and an element that mean nothing to us.
pub(crate) fn awkward(encoding: &str) -> Vec<u8> {
    let header = format!(
        "element camera 1\nproperty list uchar float view\nelement vertex 6\n{XYZ}\
         element face 1\nproperty short flags\n{FACE}property list int double notes\n\
         element tristrips 1\nproperty list int int vertex_indices\nelement edge 0\n"
    );
    let face =
        [row("short", &[-7.]), list("uchar", "int", &[0., 2., 1.]), list("int", "double", &[9.])];
    let strip = list("int", "int", &[1., 2., 3., 4., -1., 3., 3., 3., 4., 5., -1.]);
    let records =
        [vec![list("uchar", "float", &[1., 2.])], grid("float"), vec![face.concat(), strip]];
    file(encoding, &header, &records.concat())
}

#[test]
fn any_types_and_either_byte_order_give_the_same_mesh() {
    let kinds =
        ["char", "uchar", "short", "ushort", "int", "uint", "int64", "uint64", "float", "double"];
    for encoding in ENCODINGS {
        // Neighbours in the list include `list ushort uint` and `list uchar int`.
        for (length, kind) in kinds.iter().flat_map(|a| kinds.map(|b| (*a, b))) {
            let xyz = XYZ.replace("float", kind);
            let header = format!(
                "element vertex 6\n{xyz}element face 2\nproperty list {length} {kind} vertex_index\n"
            );
            let mut records = grid(kind);
            records.push(list(length, kind, &[0., 2., 1.]));
            records.push(list(length, kind, &[2., 4., 5., 3.]));
            let mesh = clean(file(encoding, &header, &records), Ply).mesh;
            assert_eq!(mesh.points()[5], point![2.0, 1.0, 100.0]);
            assert_eq!(faces(&mesh), [&[0, 2, 1][..], &[2, 4, 5, 3]]);
        }
    }
}

#[test]
fn strips_are_wound_alike_and_extras_are_named() {
    for encoding in ENCODINGS {
        let (asset, warnings) = warned(awkward(encoding), Ply);
        assert_eq!(faces(&asset.mesh), [[0, 2, 1], [1, 2, 3], [3, 2, 4], [3, 4, 5]]);
        let unread = "face property `notes`, element `camera`";
        assert_eq!(asset.mesh.field("flags").unwrap().values(), [-7.0, 0.0, 0.0, 0.0]);
        assert_eq!(warnings, format!("these were not read: {unread}"));
    }
}

#[test]
fn binary_data_may_start_with_a_line_feed() {
    let header = "element vertex 1\nproperty uchar x\nproperty uchar y\nproperty uchar z\n";
    for end in ["\n", "\r\n", "\r"] {
        let header = format!("ply\nformat binary_big_endian 1.0\n{header}end_header\n");
        let asset = clean(header.replace('\n', end) + "\n\r\n", Ply);
        assert_eq!(asset.mesh.points(), [point![10.0, 13.0, 10.0]]);
    }
}

#[test]
fn a_wrong_count_is_an_error_that_names_it() {
    for encoding in ENCODINGS {
        let counted = |vertices: u64, faces: u64| {
            let header = format!("element vertex {vertices}\n{XYZ}element face {faces}\n{FACE}");
            let records = [grid("float"), vec![list("uchar", "int", &[0., 2., 1.]); 2]].concat();
            refusal(file(encoding, &header, &records), Ply)
        };
        assert_has(&counted(6, 3), "face count is 3");
        assert_has(&counted(600, 2), "vertex count is 600");
        assert_has(&counted(2_000_000_000, 2), "vertex count is 2000000000");
        assert_has(&counted(6, 1), "count");
        assert_has(&counted(7, 2), "count");
        assert_has(&counted(5, 2), "count");
        let limit = "too many vertices: 4000000000, and the limit is 2147483647";
        assert_eq!(counted(4_000_000_000, 2), limit);
    }
}

#[test]
fn bad_values_are_refused_with_their_place() {
    let header = format!("element vertex 6\n{XYZ}element face 1\n{FACE}");
    let spoiled = |encoding, y: f64, index: f64| {
        let mut records = [grid("float"), vec![list("uchar", "int", &[0., 2., index])]].concat();
        records[4][1].1 = y;
        refusal(file(encoding, &header, &records), Ply)
    };
    assert_eq!(spoiled("ascii", f64::NAN, 1.0), "line 14: `y` is not a finite number");
    assert_eq!(spoiled(ENCODINGS[1], f64::INFINITY, 1.0), "vertex 4: `y` is not a finite number");
    assert_has(&spoiled("ascii", 0.0, 6.0), "line 16: vertex index 6 is out of range");
    assert_has(&spoiled("ascii", 0.0, 1.5), "line 16: 1.5 is not a vertex index");
    assert_has(&spoiled("ascii", 0.0, -7.0), "line 16: -7 is not a vertex index");
    assert_has(&spoiled(ENCODINGS[1], 0.0, -1.0), "face 0: vertex index -1 is out of range");
}

#[test]
fn nan_in_a_property_that_is_not_used_does_no_harm() {
    let mesh = clean(triangle("quality", "nan"), Ply).mesh;
    assert!(mesh.field("quality").unwrap().values()[0].is_nan());
}

#[test]
fn weights_are_read_in_each_form() {
    let weight = |names, values| clean(triangle(names, values), Ply).weights.unwrap()[2];
    let normal = Weight::normal(vector![0.0, 0.0, 2.0], 5.0).unwrap();
    assert_eq!(weight("nx ny nz mu", "0 0 2 5"), normal);
    assert_eq!(weight("nx ny nz mu omega", "0 0 2 5 3"), normal.scaled(3.0).unwrap());
    assert_eq!(weight("omega", "3"), Weight::scalar(3.0).unwrap());
    let full = weight("m00 m01 m02 m10 m11 m12 m20 m21 m22", "1 2 3 0 4 5 0 0 6");
    assert_eq!(full.matrix(), matrix![1.0, 2.0, 3.0; 0.0, 4.0, 5.0; 0.0, 0.0, 6.0]);
    let upper = weight("m00 m01 m02 m11 m12 m22", "9 1 2 8 3 7");
    assert_eq!(upper.matrix(), matrix![9.0, 1.0, 2.0; 1.0, 8.0, 3.0; 2.0, 3.0, 7.0]);
    assert_eq!(clean(triangle("nx ny nz", "0 0 1"), Ply).weights, None);
}

#[test]
fn bad_weights_are_refused() {
    let message = |names, values| refusal(triangle(names, values), Ply);
    assert_has(&message("nx ny nz mu", "0 0 1 -1"), "line 14: μ (mu) must be above -1");
    assert_has(&message("nx ny nz mu", "0 0 0 1"), "the normal has zero length");
    assert_has(&message("omega", "0"), "(omega) must be positive");
    assert_has(&message("mu", "1"), "no `nx`");
    assert_has(&message("m00 m11 m22", "1 1 1"), "has no `m01`");
}

#[test]
fn colours_are_scaled_by_their_type() {
    for (kind, values) in [
        ("uchar", "255 51 0"),
        ("ushort", "65535 13107 0"),
        ("float", "1 .2 0"),
        ("float", "255 51 0"),
    ] {
        let mesh = clean(triangle("red green blue", values).replace("double", kind), Ply).mesh;
        assert_eq!(mesh.colors().unwrap().values()[0], vector![1.0, 0.2, 0.0, 1.0]);
    }
}

#[test]
fn a_short_face_takes_its_attributes_with_it() {
    let lists = "property list uchar float texcoord\n";
    let colors = "property uchar red\nproperty uchar green\nproperty uchar blue\n";
    let header = format!("element vertex 3\n{XYZ}element face 2\n{FACE}{lists}{colors}");
    let records = "2 0 1 4 9 9 9 9 255 0 0\n3 0 1 2 6 0 0 1 0 0 1 0 255 0\n";
    let text = format!("ply\nformat ascii 1.0\n{header}end_header\n{POINTS}{records}");
    let (asset, warnings) = warned(text, Ply);
    let mesh = &asset.mesh;
    assert_eq!(warnings, "left out 1 face with fewer than 3 corners");
    assert_eq!(at_corners(mesh.uvs(), mesh), [point![0., 0.], point![1., 0.], point![0., 1.]]);
    assert_eq!(at_corners(mesh.colors(), mesh), [vector![0.0, 1.0, 0.0, 1.0]; 3]);
}

#[test]
fn a_faulty_header_is_named() {
    let sound = triangle("omega", "1");
    for (old, new, cause) in [
        ("ply\n", "plywood\n", "line 1: expected `ply`"),
        ("ascii", "binary", "line 2: expected ascii"),
        ("vertex 3", "vertex -3", "line 3: expected the number of elements"),
        ("float y", "real y", "line 5: expected a type"),
        ("float y", "float x", "line 5: `x` is declared twice"),
        ("float x", "float w", "no `x`"),
        ("vertex_indices", "corners", "no list `vertex_indices`"),
        ("end_header\n", "", "line 10: expected `element`"),
    ] {
        assert_has(&refusal(sound.replace(old, new), Ply), cause);
    }
    let endless: String = (0..5000).map(|k| format!("element e{k} 0\n")).collect();
    assert_has(&refusal(file("ascii", &endless, &[]), Ply), "the limit is 4096");
}
