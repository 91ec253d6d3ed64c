//! `mwr convert` on curves and surfaces.

use mwr::io::{cad, model};

use crate::folder::Folder;

const ARCH: &str = r#"{ "version": 1, "shapes": [{ "type": "curve", "name": "arch", "controls": [
    { "point": [0, 0] }, { "point": [1, 1], "normal": [0, 1], "mu": 9 }, { "point": [2, 0] } ] }] }"#;

fn folder() -> Folder {
    Folder::with(&[("arch.json", ARCH)])
}

#[test]
fn a_curve_passes_exactly_through_every_format_that_is_read() {
    let folder = folder();
    for pair in ["arch.json", "a.IGS", "b.dxf", "c.obj", "d.json", "e.step"].windows(2) {
        let said = folder.says("convert", &(pair.join(" -o ") + " --max-degree 4"), 0);
        assert!(said.starts_with("wrote 1 shape of degree 4, exactly,"), "{said}");
    }
    let entry = model::read(folder.path("d.json")).unwrap().data.shapes.remove(0);
    let model::Shape::PlaneCurve(curve) = entry.shape else { panic!("not a plane curve") };
    assert!(curve.has_scalar_weights() && entry.name.as_deref() == Some("arch"));
    assert!((curve.point(0.5).unwrap().y - 10.0 / 11.0).abs() < 1e-15);
}

#[test]
fn an_approximation_is_announced_and_obeys_the_flags() {
    let folder = folder();
    assert!(
        folder.says("convert", "arch.json -o a.svg", 0).starts_with("note: approximated shapes[0]")
    );
    let said =
        folder.says("convert", "arch.json -o a.iges --max-degree 3 --tolerance 0.01 --unit in", 0);
    let error: f64 =
        said.split("within ").nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
    assert!(1e-4 < error && error <= 0.01, "{said}");
    let loaded = cad::read(folder.path("a.iges")).unwrap();
    assert!(matches!(&loaded.data.shapes[0].shape, model::Shape::PlaneCurve(c) if c.degree() == 3));
    assert!(loaded.warnings[0].to_string().contains("inches"));
}

#[test]
fn a_refusal_names_its_cause_and_writes_nothing() {
    let folder = folder();
    assert!(folder.says("convert", "arch.json -o a.ply", 2).contains("mwr sample"));
    assert!(
        folder.says("convert", "arch.json -o a.step --max-degree 0", 2).contains("--max-degree")
    );
    assert!(
        folder.says("convert", "arch.json -o a.svg --tolerance 1e-300", 1).contains("at least")
    );
    assert_eq!(folder.file_count(), 1);
}

#[test]
fn a_drawing_gets_cubics_unless_more_is_asked_for() {
    let folder = folder();
    for (flags, degree) in [("", 3), ("--max-degree 10", 4)] {
        folder.says("convert", &format!("arch.json -o a.dxf {flags}"), 0);
        assert_eq!(cad::read(folder.path("a.dxf")).unwrap().data.shapes[0].shape.degree(), degree);
    }
}

#[test]
fn a_drawing_keeps_its_unit_and_one_with_no_curve_is_an_error() {
    let folder = folder();
    folder.says("convert", "arch.json -o a.dxf --unit in", 0);
    folder.says("convert", "a.dxf -o a.step", 0);
    assert!(folder.read("a.step").contains("'INCH'"));
    folder.write("note.svg", "<svg><text>a note</text></svg>");
    for command in ["convert", "fit"] {
        let said = folder.says(command, "note.svg -o out.json", 1);
        assert!(said.contains("1 × text") && said.contains("no curve or surface"), "{said}");
        assert!(!folder.path("out.json").exists());
    }
}
