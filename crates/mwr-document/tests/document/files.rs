use mwr::io::{mesh, model};
use mwr::jobs::{SubdivideOptions, subdivide};
use mwr_document::Design;

use super::*;

const TRIANGLE: &str = "v 0 0 0\nv 4 0 0\nv 0 3 0\nf 1 2 3\n";

#[test]
fn the_program_makes_the_shown_surface_of_a_saved_cage() {
    for title in ["Lantern", "Elephant", "Pear", "Flat cone"] {
        let mut document = example(title);
        drag(&mut document, Target::Point(1), Vector2::new(5.0, 5.0));
        drag(&mut document, Target::Arrow(2), Vector2::new(20.0, -30.0));
        document.select(document.net().edges[0]);
        let Design::Cage(cage) = document.design() else { panic!("not a cage") };
        let options = SubdivideOptions::default().levels(cage.preview_levels());
        document.apply("", cage.with_creases(document.selection(), 1.5).map(Design::Cage));

        let saved = mesh::from_bytes(&save(&document).1, mesh::Format::Ply).unwrap().data;
        assert_eq!(saved.mesh.creases().len(), 1);
        let (fine, shown) = (subdivide(saved, &options).unwrap().mesh, shown(&document));
        assert_eq!(fine.points().len(), shown.len());
        assert!(fine.points().iter().zip(shown).all(|(a, b)| (a - b).norm() < 1e-5));
    }
}

#[test]
fn every_example_with_controls_reopens_with_the_same_ones() {
    for example in EXAMPLES.iter().filter(|example| example.group != "To smooth") {
        let mut document = example.open().unwrap();
        drag(&mut document, Target::Arrow(1), Vector2::new(11.0, 17.0));
        let (name, bytes) = save(&document);
        let numbers =
            |d: &Document| Vec::from_iter(d.handles().iter().map(|h| (h.point, h.weight.matrix())));
        assert!(
            !document.is_saved() && numbers(&open(&name, bytes)) == numbers(&document),
            "{name}"
        );
    }
}

#[test]
fn editing_every_control_keeps_the_rest_of_a_model() {
    let text = include_bytes!("../../../mwr-io/tests/model/version-1.json");
    let mut document = open("all.json", text);
    document.select(0..usize::from(u8::MAX));
    document.edit("", |_, handle| handle.moved(handle.point));
    assert!(!document.is_saved());
    assert_eq!(
        model::from_bytes(&save(&document).1).unwrap().data,
        model::from_bytes(text).unwrap().data
    );
}

#[test]
fn a_cage_that_opening_would_weld_is_saved_with_a_warning() {
    let mut sheets = open(
        "sheets.obj",
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0 0\nv 3 0 0\nv 3 1 0\nv 2 1 0\nf 1 2 3 4\nf 5 6 7 8\n",
    );
    run(&mut sheets, Job::Cage);
    let said =
        |d: &Document| Export::Save.parcel(d.design()).unwrap().encode("a.ply".as_ref()).unwrap().1;
    assert_eq!(said(&sheets), []);
    sheets.select([4, 7]);
    sheets.edit("", |_, handle| handle.moved([1.0, handle.point.y, 0.0].into()));
    assert!(said(&sheets)[0].text.contains("--no-weld"));
}

#[test]
fn only_a_mesh_with_weights_opens_as_a_cage() {
    let is_cage = |path| matches!(fixture(path).open().unwrap().design(), Design::Cage(_));
    assert_eq!(["cones/flat.ply", "stud/stud.obj"].map(is_cage), [true, false]);
}

#[test]
fn a_bad_file_is_named_with_its_fault() {
    let singular = ARCH.replace(r#""normal": [0, 1], "mu": 2"#, r#""matrix": [[-3, 0], [0, -3]]"#);
    let files = [
        ("a.stl", "", "empty"),
        ("a.obj", "v 0 0 0\nf 1 2 3", "line 2"),
        ("a.json", &singular, "singular"),
        ("a.svg", "<svg></svg>", "no curve"),
        ("a.step", "ISO-10303-21;", "IGES"),
        ("a.doc", "words", ".obj"),
    ];
    for (name, text, cause) in files {
        let error = format!("{:#}", Source::Bytes(name.into(), text.into()).open().err().unwrap());
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}

#[test]
fn a_gltf_file_finds_the_buffer_that_came_with_it() {
    let gltf = r#"{ "asset": { "version": "2.0" }, "buffers": [ { "uri": "my%20data.bin", "byteLength": 36 } ],
        "bufferViews": [ { "buffer": 0, "byteLength": 36 } ], "nodes": [ { "mesh": 0 } ], "scenes": [ { "nodes": [0] } ],
        "accessors": [ { "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" } ],
        "meshes": [ { "primitives": [ { "attributes": { "POSITION": 0 } } ] } ] }"#;
    let data = [0f32, 0., 0., 4., 0., 0., 0., 3., 0.].map(f32::to_le_bytes).concat();
    let files = vec![
        Source::Bytes("my data.bin".into(), data),
        Source::Bytes("a.gltf".into(), gltf.into()),
    ];
    assert!(files[1].open().is_err());
    assert_eq!(Source::among(files).unwrap().open().unwrap().design().extent().1, 5.0);
}

#[test]
fn every_offered_format_is_written_and_most_read_back_at_the_same_size() {
    let folder = tempfile::tempdir().unwrap();
    for document in [open("arch.json", ARCH), example("Quintic triangle"), open("a.obj", TRIANGLE)]
    {
        let size = |points: Vec<Point3<f64>>| {
            mwr::mesh::Mesh::from_faces(points, [[0; 3]; 0]).unwrap().size()
        };
        for export in [Export::Save, Export::Samples, Export::Nurbs] {
            for extension in export.extensions(document.design()) {
                let path = folder.path().join(export.file_name(&document, extension));
                assert_eq!(export.job(document.design(), &path).unwrap(), None);
                let parcel = || export.parcel(document.design()).unwrap();
                parcel().write(&path).unwrap();
                let bytes = std::fs::read(&path).unwrap();
                assert!(parcel().encode(&path).unwrap().0 == bytes, "{extension} in memory");
                if extension == "step" {
                    assert!(String::from_utf8(bytes).unwrap().contains("B_SPLINE"));
                } else if extension != "csv" {
                    let ratio =
                        size(shown(&Source::Path(path).open().unwrap())) / size(shown(&document));
                    // glTF is in metres.
                    assert!(
                        [1.0, 1e-3].iter().any(|unit| (ratio / unit - 1.0).abs() < 0.01),
                        "{extension}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_cage_is_not_saved_in_a_format_that_would_lose_its_weights() {
    let error = Export::Save.job(example("Lantern").design(), "lantern.obj".as_ref()).unwrap_err();
    assert!(error.to_string().contains(".ply"));
}
