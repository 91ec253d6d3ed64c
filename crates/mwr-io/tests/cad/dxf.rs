//! DXF as other programs write it.

use super::*;

const LINE: &str = "0 SPLINE 71 1 40 0 40 0 40 1 40 1 10 1 20 1 10 2 20 1";
const SQUARE: &str = "10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2";

/// A drawing from its blocks and entities, with a space for each line end.
pub(crate) fn file(blocks: &str, entities: &str) -> String {
    let blocks = format!("999 comment 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC");
    let words = format!("{blocks} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    words.split_whitespace().collect::<Vec<_>>().join("\n")
}

pub(crate) fn shape(entity: &str) -> Shape {
    read(file("", entity), Format::Dxf).0.shapes.remove(0).shape
}

/// Blocks, arrays, fit points and other entities, in one file.
pub(crate) fn structured() -> String {
    let blocks = format!(
        "0 BLOCK 2 outer 0 INSERT 2 INNER 10 0 20 0 41 3 50 90 0 ENDBLK \
         0 BLOCK 2 inner 10 1 20 1 {LINE} 0 TEXT 0 ENDBLK 0 BLOCK 2 spare {LINE} 0 ENDBLK"
    );
    let entities = format!(
        "0 INSERT 8 walls 2 outer 10 5 20 0 70 2 44 10 0 INSERT 2 inner 10 1 20 0 210 0 220 0 230 -1 \
         0 SPLINE 11 0 21 0 11 1 21 1 11 2 21 0 {LINE} 67 1 0 POLYLINE 0 VERTEX 0 SEQEND 0 INSERT 2 lost"
    );
    file(&blocks, &entities)
}

/// [`LINE`] in binary.
pub(crate) fn binary() -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1A\0".to_vec();
    for pair in file("", LINE).lines().collect::<Vec<_>>().chunks(2) {
        let code: u16 = pair[0].parse().unwrap();
        bytes.extend(code.to_le_bytes());
        match code {
            10..=59 => bytes.extend(pair[1].parse::<f64>().unwrap().to_le_bytes()),
            71 => bytes.extend([1, 0]),
            _ => bytes.extend(pair[1].bytes().chain([0])),
        }
    }
    bytes
}

#[test]
fn blocks_are_placed_and_the_rest_is_counted() {
    let (model, warnings) = read(structured(), Format::Dxf);
    let expected = [
        [[5.0, 0.0, 0.0], [5.0, 3.0, 0.0]],
        [[15.0, 0.0, 0.0], [15.0, 3.0, 0.0]],
        [[-1.0, 0.0, 0.0], [-2.0, 0.0, 0.0]],
        [[0.0, 0.0, 0.0], [2.0, 0.0, 0.0]],
    ];
    assert_eq!(ends(&model), expected);
    assert_eq!(
        warnings,
        "1 spline was given by fit points alone, and rebuilt as the cubic through them.\
         not read: 1 × INSERT of a block that is not defined, 1 × POLYLINE of no length, \
         3 × TEXT, 1 × curve in a block that is not inserted, 1 × entity in paper space."
    );
}

#[test]
fn binary_gives_the_same_as_text() {
    assert_eq!(read(binary(), Format::Dxf), read(file("", LINE), Format::Dxf));
}

#[test]
fn each_way_to_write_a_closed_spline_gives_the_same_loop() {
    let knots = |count: i32| (0..count).map(|k| format!(" 40 {k}")).collect::<String>();
    let wrapped = shape(&format!("0 SPLINE 70 1 71 2 {} {SQUARE} 10 0 20 0 10 2 20 0", knots(9)));
    assert_eq!(at(&wrapped, 0.0, 0.0), at(&wrapped, 1.0, 0.0));
    for knots in [knots(5), String::new()] {
        assert!(gap(&shape(&format!("0 SPLINE 70 1 71 2 {knots} {SQUARE}")), &wrapped) < 1e-14);
    }
}

#[test]
fn fit_points_are_interpolated_with_their_tangents_or_round_the_seam() {
    let fit = "11 0 21 0 11 3 21 4 11 3 21 5 11 -1 21 5";
    let curve = |rest: &str| match shape(&format!("0 SPLINE {fit} {rest}")) {
        Shape::PlaneCurve(curve) => curve,
        other => panic!("{other:?}"),
    };
    let (open, closed) = (curve("12 0 22 -7"), curve("70 1"));
    for curve in [&open, &closed] {
        assert!((curve.point(5.0).unwrap() - point![3.0, 4.0]).norm() < 1e-13);
        assert!((curve.point(6.0).unwrap() - point![3.0, 5.0]).norm() < 1e-13);
    }
    assert!((open.derivative(0.0, 1).unwrap() - vector![0.0, -1.0]).norm() < 1e-13);
    assert!(open.derivative(10.0, 2).unwrap().norm() < 1e-13);
    for order in 0..3 {
        let [start, end] = closed.domain().map(|t| closed.derivative(t, order).unwrap());
        assert!((start - end).norm() < 1e-13);
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let refused = |entity: &str, cause| assert_refused(file("", entity), Format::Dxf, cause);
    refused(&format!("{LINE} 73 4000000000"), "line 14: the spline declares 4000000000 control");
    refused(&LINE.replace("71 1", "71 1e9"), "the degree must be from 1 to 256");
    refused(&LINE.replace("10 2", "10 2,5"), "needs a decimal point");
    refused(&format!("{LINE} 41 1"), "calls for 2 controls, but there are 1");
    refused(&format!("{LINE} 10 3"), "has no y coordinate");
    refused("0 SPLINE 11 1 21 1", "no control points, nor two fit points");
    refused("0 SPLINE degree 3", "expected a group code, but found `degree`");
}

#[test]
fn loops_and_vast_arrays_are_refused() {
    let cycle = file("0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK", "0 INSERT 2 a");
    assert_refused(cycle, Format::Dxf, "one contains itself");
    let array = file(&format!("0 BLOCK 2 a {LINE} 0 ENDBLK"), "0 INSERT 2 a 70 1e19 71 30000");
    assert_refused(array, Format::Dxf, "too many placed entities");
}

#[test]
fn a_degree_above_ten_is_approximated_unless_it_is_asked_for() {
    let model = super::Model::new([super::curve(super::Knots::bezier(4).unwrap())]);
    let written = |options| super::written(&model, Format::Dxf, &options).1;
    let usual = written(super::Options::default());
    assert_eq!((usual.degree, usual.approximated[0].exact_degree), (9, 12));
    let asked = written(super::Options::default().max_degree(25));
    assert_eq!((asked.degree, asked.approximated.len()), (12, 0));
}
