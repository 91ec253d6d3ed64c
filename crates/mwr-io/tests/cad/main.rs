//! CAD files: what is written, what is read, and what is refused.

#![cfg(feature = "cad")]

mod drawings;
mod dxf;
mod iges;
mod mutation;
mod obj;
mod round_trip;
mod svg;
mod writing;

use mwr_convert::{Control, Curve, Knots, Surface, Triangle};
use mwr_io::cad::{self, Format, Options, Outcome};
use mwr_io::model::{Entry, Model, Shape};
use nalgebra::{Point3, point, vector};

const READ: [Format; 3] = [Format::Iges, Format::Dxf, Format::Obj];

fn controls(count: usize, columns: usize) -> Vec<Control<3>> {
    let control = |at: usize| {
        let (x, y) = ((at / columns) as f64, (at % columns) as f64);
        let point = point![x.cos() * (2.0 + y), x.sin() * (2.0 + y), (x + y).sin()];
        Control::with_normal(point, vector![x.cos(), y.sin(), 2.0], 3.0).unwrap()
    };
    (0..count).map(control).collect()
}

fn curve(knots: Knots) -> Shape {
    Curve::new(knots.clone(), controls(knots.control_count(), 1)).unwrap().into()
}

fn surface(knots: [Knots; 2]) -> Shape {
    let [rows, columns] = knots.each_ref().map(Knots::control_count);
    Surface::new(knots, controls(rows * columns, columns)).unwrap().into()
}

fn loop_in_the_plane() -> Shape {
    let control = |k: i32| {
        let (sin, cos) = f64::from(k).sin_cos();
        Control::with_normal(point![cos, sin], vector![cos, sin], 2.0).unwrap()
    };
    Curve::closed(3, (0..6).map(control).collect()).unwrap().into()
}

/// Two curves, then a surface and a triangle.
fn assortment() -> Model {
    Model::new([
        Entry::new(Some("ring".into()), loop_in_the_plane()),
        curve(Knots::uniform(2, 4).unwrap()).into(),
        surface([Knots::uniform_periodic(2, 3).unwrap(), Knots::bezier(1).unwrap()]).into(),
        Triangle::new(controls(3, 2)).unwrap().into(),
    ])
}

fn written(model: &Model, format: Format, options: &Options) -> (String, Outcome) {
    let mut bytes = Vec::new();
    let outcome = cad::to_writer(&mut bytes, format, model, options).unwrap();
    (String::from_utf8(bytes).unwrap(), outcome)
}

fn text(model: &Model, format: Format) -> String {
    written(model, format, &Options::default()).0
}

/// The model, and its warnings as one text.
fn read(bytes: impl AsRef<[u8]>, format: Format) -> (Model, String) {
    let loaded = cad::from_bytes(bytes.as_ref(), format).unwrap();
    (loaded.data, loaded.warnings.iter().map(|warning| format!("{warning}.")).collect())
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, format: Format, cause: &str) {
    let message = cad::from_bytes(bytes.as_ref(), format).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

/// The point at these shares of the domain. A triangle is taken as its patch.
fn at(shape: &Shape, s: f64, t: f64) -> Point3<f64> {
    let along = |[start, end]: [f64; 2], share: f64| (start + (end - start) * share).min(end);
    match shape {
        Shape::PlaneCurve(curve) => at(&curve.to_3d().unwrap().into(), s, t),
        Shape::Curve(curve) => curve.point(along(curve.domain(), s)).unwrap(),
        Shape::Surface(surface) => {
            let [u, v] = surface.domain();
            surface.point(along(u, s), along(v, t)).unwrap()
        }
        Shape::Triangle(triangle) => triangle.point(s, (1.0 - s) * t).unwrap(),
        _ => unreachable!(),
    }
}

fn gap(a: &Shape, b: &Shape) -> f64 {
    let shares = (0..289).map(|k| (f64::from(k / 17) / 16.0, f64::from(k % 17) / 16.0));
    shares.map(|(s, t)| (at(a, s, t) - at(b, s, t)).norm()).fold(0.0, f64::max)
}

/// Where each shape starts and ends.
fn ends(model: &Model) -> Vec<[[f64; 3]; 2]> {
    let rounded = |shape, t| at(shape, t, t).map(|x| (x * 1e9).round() / 1e9).into();
    model.shapes.iter().map(|entry| [0.0, 1.0].map(|t| rounded(&entry.shape, t))).collect()
}

/// The largest that a function of `x` and `y` gets along a curve, in size.
fn largest(shape: &Shape, of: impl Fn(f64, f64) -> f64) -> f64 {
    let points = (0..=240).map(|k| at(shape, f64::from(k) / 240.0, 0.0));
    points.map(|point| of(point.x, point.y).abs()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_passes(shape: &Shape, [x, y]: [f64; 2]) {
    let Shape::PlaneCurve(curve) = shape else { panic!("{shape:?}") };
    let distance = curve.closest_point(&point![x, y]).unwrap().distance;
    assert!(distance < 1e-9, "({x}, {y}) is {distance} away");
}

/// Each shape's name and layer, with `-` for none.
fn labels(model: &Model) -> Vec<[&str; 2]> {
    let texts = model.shapes.iter().map(|entry| [&entry.name, &entry.layer]);
    texts.map(|texts| texts.map(|text| text.as_deref().unwrap_or("-"))).collect()
}
