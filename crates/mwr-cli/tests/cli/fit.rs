//! `mwr fit`, run as a user runs it.

use std::f64::consts::TAU;

use mwr::io::model::{self, Entry, Shape};
use mwr::nalgebra::Point3;
use serde_json::{Value, json};

use crate::folder::Folder;

/// A folder with an ellipse, a wing section, a helix and a tube.
fn folder() -> Folder {
    let folder = Folder::with(&[]);
    let put = |name: &str, header: &str, count: u32, row: &dyn Fn(f64, f64, f64) -> String| {
        let rows = (0..count).map(|k| {
            let (sin, cos) = (f64::from(k) * TAU / 60.0).sin_cos();
            row(cos, sin, f64::from(k) / 60.0) + "\n"
        });
        folder.write(name, &format!("{header}\n{}", String::from_iter(rows)));
    };
    put("track.csv", "# x_m,y_m,w_right,w_left", 60, &|x, y, _| format!("{},{y},5,6", 2.0 * x));
    put("wing.dat", "Drop 20", 61, &|x, y, _| format!("{x:.6} {:.6}", 0.1 * y * (1.0 - x)));
    put("helix.xyz", "x y z", 150, &|x, y, turns| format!("{x} {y} {turns}"));
    put("tube.xyz", "x y z", 360, &|x, y, turns| format!("{x} {y} {}", turns.floor()));
    put("short.csv", "x,y", 3, &|x, y, _| format!("{x},{y}"));
    put("holed.csv", "x,y", 9, &|x, y, _| format!("{x},{}", 1.0 / y));
    folder
}

impl Folder {
    /// The shape that is fitted, and what the program says.
    #[track_caller]
    fn shape(&self, arguments: &str) -> (Value, String) {
        let said = self.says("fit", &format!("{arguments} -o out.json"), 0);
        let model: Value = serde_json::from_str(&self.read("out.json")).unwrap();
        (model["shapes"][0].clone(), said)
    }
}

fn length(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

#[test]
fn a_circuit_becomes_a_closed_plane_curve_and_its_errors_are_reported() {
    let (curve, said) = folder().shape("track.csv --closed --tolerance 1e-2");
    let count = length(&curve["controls"]);
    assert!(curve["closed"] == true && count < 16 && length(&curve["controls"][0]["point"]) == 2);
    assert!(said.contains(&format!("60 points by a closed curve of {count} controls")), "{said}");
    let errors = ["largest error ", "RMS error "].map(|label| {
        said.split_once(label).unwrap().1.split([',', ';']).next().unwrap().parse::<f64>().unwrap()
    });
    assert!(0.0 < errors[1] && errors[1] < errors[0] && errors[0] <= 1e-2);
}

#[test]
fn columns_and_degree_are_honoured() {
    let (curve, said) = folder().shape("track.csv --columns 2,1,w_left --degree 5");
    assert_eq!(curve["controls"][0]["point"], json!([0, 2, 6]));
    assert!(curve["degree"] == 5 && said.contains("--closed would join"), "{said}");
}

#[test]
fn an_airfoil_keeps_its_name_and_its_trailing_edge() {
    let (curve, said) = folder().shape("wing.dat --closed --tolerance 1e-4");
    assert!(curve["name"] == "Drop 20" && said.contains("kept a corner at point 1\n"), "{said}");
}

#[test]
fn a_fit_goes_straight_to_each_cad_format() {
    let folder = folder();
    let marks = [("step", "B_SPLINE_CURVE"), ("iges", "126,"), ("dxf", "SPLINE"), ("svg", "<path")];
    for (format, mark) in marks.into_iter().chain([("obj", "cstype")]) {
        folder.says("fit", &format!("wing.dat -o wing.{format} --tolerance 1e-4"), 0);
        assert!(folder.read(&format!("wing.{format}")).contains(mark), "{format}");
    }
}

#[test]
fn fairing_stops_at_its_bound() {
    let (_, said) = folder().shape("helix.xyz --fair 5000 --fair-within 1e-5");
    let rounds = said.split_once("within the bound: ").unwrap().1.lines().next().unwrap();
    assert!(rounds.parse::<u32>().unwrap() < 5000, "{said}");
}

#[test]
fn a_grid_is_closed_where_it_comes_back() {
    let (surface, _) = folder().shape("tube.xyz --grid 6x60 --closed --degree 2x3 --sharp");
    assert_eq!([&surface["closed"], &surface["degree"]], [&json!([false, true]), &json!([2, 3])]);
    assert_eq!(length(&surface["controls"][0]), 60);
}

#[test]
fn a_tolerance_that_is_missed_fails_but_leaves_the_nearest_fit() {
    let folder = folder();
    let rows = (0..64_u32).map(|k| format!("{} {} {}\n", k / 8, k % 8, k * k * k % 23));
    folder.write("spikes.xyz", &String::from_iter(rows));
    let said =
        folder.says("fit", "spikes.xyz -o out.json --grid 8x8 --degree 7 --tolerance 1e-9", 1);
    assert!(
        said.contains("cannot be met") && folder.read("out.json").contains("surface"),
        "{said}"
    );
}

#[test]
fn bad_input_and_bad_usage_name_the_cause_and_write_nothing() {
    let folder = folder();
    for (arguments, code, words) in [
        ("short.csv", 1, "too few points"),
        ("holed.csv", 1, "line 2: `inf` is not a finite number"),
        ("absent.csv", 1, "absent.csv"),
        ("track.csv --tolerance 1e-300", 1, "cannot be met"),
        ("track.csv --fair 1000000000000", 1, "too many rounds"),
        ("track.csv --grid 6x10", 1, "needs x, y and z"),
        ("tube.xyz --grid 7x60", 1, "7x60 does not match the 360 points"),
        ("tube.xyz --grid 4000000000x4000000000", 1, "does not match"),
        ("track.csv --degree 1e9", 2, "from 1 to 32"),
        ("track.csv --degree 1000000000", 2, "from 1 to 32"),
        ("track.csv --tolerance 0", 2, "above 0"),
        ("track.csv --closed=rows", 2, "no rows or columns"),
        ("track.csv --sharp", 2, "--grid"),
    ] {
        let said = folder.says("fit", &format!("{arguments} -o out.json"), code);
        assert!(said.contains(words), "{arguments}: {said}");
        assert!(!folder.path("out.json").exists());
    }
}

/// The shapes that are fitted to a file with this name and text, and what the program says.
#[track_caller]
fn fitted(name: &str, text: &str, flags: &str) -> (Vec<Entry>, String) {
    let folder = Folder::with(&[(name, text)]);
    let said = folder.says("fit", &format!("{name} -o out.json {flags}"), 0);
    (model::read(folder.path("out.json")).unwrap().data.shapes, said)
}

/// The largest distance of a plane curve from a circle about the origin.
fn off_circle(shape: &Shape, radius: f64) -> f64 {
    let Shape::PlaneCurve(curve) = shape else { panic!("{shape:?}") };
    let off = |t| (curve.point(t).unwrap().coords.norm() - radius).abs();
    curve.knots().parameters(500).map(off).fold(0.0, f64::max)
}

/// Point `k` of 90 on a circle about the origin.
fn on_circle(radius: f64, k: u32) -> [f64; 2] {
    let (sin, cos) = (f64::from(k) * TAU / 90.0).sin_cos();
    [radius * cos, radius * sin]
}

#[test]
fn each_id_gives_a_curve() {
    let row = |k: u32| {
        let [x, y] = on_circle(f64::from(10 + k / 90 * 10), k);
        format!("{},{x},{y}\n", k / 90)
    };
    let table = format!("loop,x,y\n{}", String::from_iter((0..180).map(row)));
    let (shapes, said) = fitted("a.csv", &table, "--closed --tolerance 0.01");
    assert!(shapes.len() == 2 && said.contains("180 points by 2 curves"), "{said}");
    assert!(off_circle(&shapes[0].shape, 10.0).max(off_circle(&shapes[1].shape, 20.0)) <= 0.01);
}

#[test]
fn heights_give_a_surface() {
    let header = "ncols 4\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize 10\n";
    let (shapes, _) = fitted("a.asc", &format!("{header}1 2 2 3\n2 4 5 2\n2 5 6 2\n7 2 2 1"), "");
    let Shape::Surface(surface) = &shapes[0].shape else { panic!("{shapes:?}") };
    assert!((surface.point(0.0, 1.0).unwrap() - Point3::new(35.0, 35.0, 3.0)).norm() < 1e-9);
}

#[test]
fn loose_lines_in_any_order_become_one_curve_and_exact_shapes_are_kept() {
    let line = |k: u32| {
        let [[x, y], [u, v]] = [k % 2, 1 - k % 2].map(|end| on_circle(20.0, k * 7 + end));
        format!(r#"<line id="line{k}" x1="{x:.4}" y1="{y:.4}" x2="{u:.4}" y2="{v:.4}"/>"#)
    };
    let lines = String::from_iter((0..90).map(line));
    let exact = r#"<circle id="hole" r="3"/><rect id="frame" width="50" height="30"/>"#;
    let drawing = format!(r#"<svg><g id="cut">{lines}</g><g id="score">{exact}</g></svg>"#);
    let (shapes, said) = fitted("a.svg", &drawing, "--tolerance 0.01");
    assert!(said.contains("kept 2 shapes that a fit would not improve"), "{said}");
    let [ring, hole, frame] = &shapes[..] else { panic!("{said}") };
    assert!(off_circle(&ring.shape, 20.0) <= 0.01 && ring.shape.control_points().count() < 20);
    assert!(off_circle(&hole.shape, 3.0) < 1e-14 && frame.shape.degree() == 1);
    let labels = [&ring.layer, &hole.layer, &hole.name].map(|text| text.as_deref().unwrap());
    assert_eq!(labels, ["cut", "score", "hole"]);
}

#[test]
fn lines_are_not_joined_across_layers_or_at_a_junction() {
    let line = |layer: &str, [[x, y], [u, v]]: [[f64; 2]; 2]| {
        format!("0\nLINE\n8\n{layer}\n10\n{x}\n20\n{y}\n11\n{u}\n21\n{v}\n")
    };
    let chord = |k| line(["a", "b"][k as usize / 45], [k, k + 1].map(|k| on_circle(20.0, k)));
    let spoke = line("a", [[0.0; 2], on_circle(20.0, 20)]);
    let entities = String::from_iter((0..90).map(chord)) + &spoke;
    let drawing = format!("0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n");
    let (shapes, _) = fitted("a.dxf", &drawing, "--tolerance 0.01");
    let found = shapes.iter().map(|entry| (entry.layer.as_deref().unwrap(), entry.shape.degree()));
    assert_eq!(Vec::from_iter(found), [("a", 3), ("a", 3), ("b", 3), ("a", 1)]);
    assert!(shapes[..3].iter().all(|entry| off_circle(&entry.shape, 20.0) <= 0.01));
}
