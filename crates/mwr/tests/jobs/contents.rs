//! Converting, sampling, describing and drawing, with no files.

use mwr::io::{Content, WriteOptions, model, to_writer};
use mwr::jobs::{self, Error, Info, Note, Picture, RenderNote, RenderOptions, Undrawable};
use mwr::model::{Model, Sampling};

use crate::cube;

fn arch() -> Model {
    let text = r#"{ "version": 1, "shapes": [ { "type": "curve", "controls": [
        { "point": [0, 0] }, { "point": [1, 2], "normal": [0, 1], "mu": 2 }, { "point": [2, 0] }
    ] } ] }"#;
    model::from_bytes(text.as_bytes()).unwrap().data
}

fn converted(content: Content, name: &str) -> Result<String, Error> {
    let (converted, mut bytes) = (jobs::convert(content, name, &Default::default())?, Vec::new());
    to_writer(&mut bytes, name, &converted, &WriteOptions::default())?;
    Ok(String::from_utf8(bytes).unwrap())
}

#[test]
fn the_name_decides_what_is_made() {
    let (cage, curve) = (|| Content::Mesh(Box::new(cube().into())), || Content::Model(arch()));
    assert!(converted(cage(), "box.OFF").unwrap().starts_with("OFF"));
    let step = converted(cage(), "box.step").unwrap();
    assert!(step.contains("MANIFOLD_SOLID_BREP") && step.contains("PRODUCT('box'"));
    assert!(converted(curve(), "arch.obj").unwrap().contains("cstype"));
    let json = converted(curve(), "arch.json").unwrap();
    assert!(model::from_bytes(json.as_bytes()).unwrap().data.shapes[0].shape.has_scalar_weights());
    assert!(converted(curve(), "arch.ply").unwrap_err().to_string().contains(".step"));
    let points = Content::Points(Default::default());
    assert!(matches!(converted(points, "a.step"), Err(Error::OnlyPoints)));
}

#[test]
fn sampling_defaults_to_a_thousandth_of_the_size() {
    let sampled = jobs::sample(&arch(), &Default::default()).unwrap();
    assert_eq!(sampled.sampling, Sampling::Tolerance(1e-3 * 8f64.sqrt()));
    let top = sampled.polylines[0].1.points.iter().map(|p| p.y).fold(0.0, f64::max);
    assert!((top - 1.5).abs() < 3e-3 && sampled.mesh.is_none());
}

#[test]
fn info_measures_the_surface_once_it_is_welded() {
    let mut creased = cube();
    creased.set_creases(creased.creases_above(1.0).unwrap()).unwrap();
    let loose = creased.to_buffers().unwrap();
    let loose = mwr::mesh::Mesh::from_buffers(&loose.positions, &loose.indices, &[]).unwrap();
    let Ok(Info::Mesh(info)) = jobs::info(&Content::Mesh(Box::new(loose.into()))) else { panic!() };
    assert_eq!((info.volume, info.genus, info.repairs.welded_vertices), (Some(1.0), Some(0), 16));
}

#[test]
fn a_picture_names_the_subject_that_a_note_or_an_error_is_of() {
    let options = RenderOptions::default().svg(true).edges(true);
    let mut subjects = vec![("arch".into(), Content::Model(arch()))];
    let drawn = jobs::render(subjects.clone(), &options).unwrap();
    assert!(matches!(drawn.picture, Picture::Svg(text) if text.contains(">arch<")));
    assert!(matches!(drawn.notes[..], [Note::Render(RenderNote::Idle { option: "edges", .. })]));

    subjects.push((String::new(), Content::Mesh(Box::new(cube().into()))));
    let Err(Error::Subject { index: 1, cause, .. }) = jobs::render(subjects, &options) else {
        panic!()
    };
    assert!(matches!(*cause, Error::Undrawable(Undrawable::SurfaceInSvg)));
}
