//! The editor as a user drives it, with no window.

mod dragging;
mod drawing;
mod files;
mod history;
mod jobs;
mod picking;

use std::ops::ControlFlow;
use std::path::Path;

use mwr::nalgebra::{Point2, Point3, Vector2};
use mwr_document::{
    Camera, Document, Drag, EXAMPLES, Export, Layout, Severity, Show, Source, Target,
};
use mwr_document::{Job, Message, Outcome, Request, Settings};

/// A Bézier arch. Its top is at `(1 + μ) / (2 + μ)`, where μ is its middle control's.
const ARCH: &str = r#"{ "version": 1, "shapes": [ { "type": "curve", "controls": [
    { "point": [0, 0] }, { "point": [1, 1], "normal": [0, 1], "mu": 2 }, { "point": [2, 0] } ] } ] }"#;

fn open(name: &str, bytes: impl Into<Vec<u8>>) -> Document {
    Source::Bytes(name.into(), bytes.into()).open().unwrap()
}

fn fixture(path: &str) -> Source {
    Source::Path(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(path))
}

fn example(title: &str) -> Document {
    EXAMPLES.iter().find(|example| example.title == title).unwrap().open().unwrap()
}

fn outcome(document: &Document, job: Job, settings: Settings) -> (Outcome, Vec<Message>) {
    let request = Request::new(job, document.design(), settings).unwrap();
    request.run(|_, _| ControlFlow::Continue(())).outcome(document.design()).unwrap()
}

fn run(document: &mut Document, job: Job) {
    let (Outcome::Design(design), notes) =
        outcome(document, job.clone(), Settings::new(document.design()))
    else {
        panic!("not a design")
    };
    assert!(document.apply_job(&job, design, notes));
}

fn cube() -> Document {
    let mut cube = fixture("cages/cube.obj").open().unwrap();
    run(&mut cube, Job::Cage);
    cube
}

fn layout(document: &Document) -> Layout {
    Layout::new(document, Camera::framing(document).view([800.0, 600.0].into()), Show::default())
}

/// Drags a target by so many pixels, in two steps, and returns the layout from before.
fn drag(document: &mut Document, target: Target, by: Vector2<f64>) -> Layout {
    let layout = layout(document);
    let from: Point2<f64> = match target {
        Target::Arrow(k) => layout.spots[k].tip,
        Target::Point(k) | Target::Edge([k, _]) => layout.spots[k].at,
    };
    let drag = Drag::begin(document, &layout, target, [from, from + by / 2.0]);
    [0.5, 1.0].into_iter().for_each(|part| drag.update(document, from + by * part));
    document.commit();
    layout
}

/// The saved file's name and bytes.
fn save(document: &Document) -> (String, Vec<u8>) {
    let design = document.design();
    let name = Export::Save.file_name(document, Export::Save.extensions(design)[0]);
    let (bytes, _) = Export::Save.parcel(design).unwrap().encode(name.as_ref()).unwrap();
    (name, bytes)
}

fn shown(document: &Document) -> Vec<Point3<f64>> {
    document.preview().points().collect()
}

fn top(points: impl IntoIterator<Item = Point3<f64>>) -> f64 {
    points.into_iter().map(|point| point.y).fold(f64::MIN, f64::max)
}

#[track_caller]
fn assert_refused(document: &Document, cause: &str) {
    let said = &document.messages;
    assert!(
        said.iter().any(|m| m.severity == Severity::Error && m.text.contains(cause)),
        "{said:?}"
    );
}
