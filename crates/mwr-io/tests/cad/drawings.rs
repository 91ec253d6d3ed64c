//! DXF's lines, arcs and polylines, and the plain drawing that is written of them.

use super::dxf::{file, shape};
use super::*;

/// A plate with a round end, a hole, a score line and an arc, then an ellipse and an old polyline.
pub(crate) const PLATE: &str = "\
    0 LWPOLYLINE 8 cut 90 4 70 1 10 0 20 0 10 40 20 0 42 1 10 40 20 20 10 0 20 20 \
    0 CIRCLE 8 cut 10 40 20 10 40 4 \
    0 LINE 8 score 10 5 20 5 11 20 21 5 \
    0 ARC 10 20 20 10 40 5 50 -90 51 90 \
    0 ELLIPSE 10 1 20 1 11 0 21 4 40 0.5 41 0 42 3.141592653589793 \
    0 POLYLINE 70 0 0 VERTEX 10 0 20 0 42 -3 0 VERTEX 10 6 20 0 0 VERTEX 10 6 20 -5 0 SEQEND";

fn plain(model: &Model) -> String {
    let mut bytes = Vec::new();
    mwr_io::to_writer(&mut bytes, "a.dxf", model, &mwr_io::WriteOptions::default()).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn kinds(file: &str) -> Vec<&str> {
    let entities = file.split("ENTITIES").nth(1).unwrap().split("  0\nENDSEC").next().unwrap();
    entities.split("\n  0\n").skip(1).map(|entity| entity.lines().next().unwrap()).collect()
}

#[test]
fn each_entity_is_exact() {
    let (model, warnings) = read(file("", PLATE), Format::Dxf);
    assert_eq!((model.shapes.len(), &*warnings), (6, ""));
    let stadium: fn(f64, f64) -> f64 = |x, y| x.min(10.0 - (x - 40.0).max(0.0).hypot(y - 10.0));
    let expected = [
        (stadium, [50.0, 10.0]),
        (|x, y| (x - 40.0).hypot(y - 10.0) - 4.0, [36.0, 10.0]),
        (|_, y| y - 5.0, [12.0, 5.0]),
        (|x, y| (x - 20.0).hypot(y - 10.0) - 5.0, [25.0, 10.0]),
        (|x, y| ((x - 1.0) / 2.0).hypot((y - 1.0) / 4.0) - 1.0, [-1.0, 1.0]),
        (|x, y| if y < 0.0 { x - 6.0 } else { (x - 3.0).hypot(y - 4.0) - 5.0 }, [3.0, 9.0]),
    ];
    for (entry, (equation, point)) in model.shapes.iter().zip(expected) {
        assert!(largest(&entry.shape, equation) < 1e-13, "{point:?}");
        assert_passes(&entry.shape, point);
    }
    assert_eq!(labels(&model)[1..4], [["cut"; 2], ["score"; 2], ["-"; 2]]);
}

#[test]
fn a_mirrored_entity_is_in_its_own_axes_but_a_line_is_not() {
    let mirrored = |entity| Model::new([shape(&format!("0 {entity} 210 0 220 0 230 -1"))]);
    assert_eq!(ends(&mirrored("ARC 10 5 20 0 40 1 50 0 51 90")), [[[-6., 0., 0.], [-5., 1., 0.]]]);
    assert_eq!(ends(&mirrored("LINE 10 5 20 0 11 6 21 1")), [[[5., 0., 0.], [6., 1., 0.]]]);
}

#[test]
fn the_flattest_bulge_loses_no_digits() {
    let arc = shape("0 LWPOLYLINE 10 0 20 0 42 1e-12 10 2 20 0");
    assert!((at(&arc, 0.5, 0.0).y / -1e-12 - 1.0).abs() < 1e-12);
}

#[test]
fn a_plain_drawing_has_lines_arcs_and_cubics_on_their_layers() {
    let mut model = read(file("", PLATE), Format::Dxf).0;
    model
        .shapes
        .push(Entry::new(Some("ring".into()), loop_in_the_plane()).layer(Some("etch".into())));
    let file = plain(&model);
    assert_eq!(
        kinds(&file),
        ["LWPOLYLINE", "CIRCLE", "LINE", "ARC", "SPLINE", "LWPOLYLINE", "SPLINE"]
    );
    let back = read(file, Format::Dxf).0;
    assert_eq!(labels(&back), labels(&model));
    for (source, back) in model.shapes.iter().zip(&back.shapes) {
        let limit = if back.shape.degree() == 3 { 1e-5 } else { 1e-12 };
        assert!(back.shape.degree() <= 3 && gap(&source.shape, &back.shape) < limit);
    }
}

#[test]
fn a_spline_with_more_knots_than_sixteen_bits_count_is_split() {
    let control = |k: u32| Control::plain(point![f64::from(k), f64::from(k % 3)]).unwrap();
    let long = Curve::uniform(3, (0..40_000).map(control).collect()).unwrap();
    let file = text(&Model::new([long.clone()]), Format::Dxf);
    let counts = file.split("\n 72\n").skip(1).map(|rest| rest.lines().next().unwrap());
    assert!(counts.map(str::parse::<i16>).all(|count| count.is_ok()));
    let back = read(file, Format::Dxf).0;
    assert_eq!((back.shapes.len(), ends(&back)[0][1]), (2, ends(&back)[1][0]));
    for entry in &back.shapes {
        let Shape::PlaneCurve(part) = &entry.shape else { panic!("{entry:?}") };
        for t in part.knots().parameters(50) {
            assert!((part.point(t).unwrap() - long.point(t).unwrap()).norm() < 1e-9);
        }
    }
}

#[test]
fn layers_and_names_pass_through_svg_and_the_model_file() {
    let mut model = read(file("", PLATE), Format::Dxf).0;
    model.shapes[1].name = Some("hole & <more>".into());
    assert_eq!(labels(&read(text(&model, Format::Svg), Format::Svg).0), labels(&model));
    let mut bytes = Vec::new();
    mwr_io::model::to_writer(&mut bytes, &model).unwrap();
    assert_eq!(mwr_io::model::from_bytes(&bytes).unwrap().data, model);
}
