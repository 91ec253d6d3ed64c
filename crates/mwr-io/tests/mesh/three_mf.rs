//! Reading and writing 3MF.

use std::io::{Cursor, Read, Write};

use mwr_io::mesh::Format::{Glb, Obj, Stl, ThreeMf};
use mwr_io::mesh::{Image, Options, Scene, Unit};
use mwr_io::nalgebra::{point, vector};
use mwr_mesh::{Labels, Topology};
use zip::write::SimpleFileOptions;

use crate::{PYRAMID, assert_has, at_corners, clean, lines, refusal, written};

/// A wedge with each kind of property, placed twice, once mirrored.
pub(crate) const PARTS: &str = include_str!("data/parts.model");
const IMAGE: &[u8] = b"\x89PNG and so on";

fn archive(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub(crate) fn package(model: impl AsRef<[u8]>) -> Vec<u8> {
    archive(&[("3D/3dmodel.model", model.as_ref()), ("3D/Textures/Oak leaf.png", IMAGE)])
}

fn entry(bytes: &[u8], name: &str) -> Option<String> {
    let mut text = String::new();
    zip::ZipArchive::new(Cursor::new(bytes))
        .ok()?
        .by_name(name)
        .ok()?
        .read_to_string(&mut text)
        .ok()?;
    Some(text)
}

#[test]
fn units_components_transforms_and_properties_are_read() {
    let asset = clean(package(PARTS), ThreeMf);
    let mesh = &asset.mesh;
    assert_eq!((asset.unit, mesh.volume()), (Some(Unit::Inch), 3.0));
    assert_eq!(
        (mesh.points()[2], mesh.points()[5]),
        (point![-2.0, 0.0, 10.0], point![0.0, -3.0, 10.0])
    );
    assert_eq!(mesh.objects().unwrap().names(), ["wedge", "wedge 2"]);
    assert_eq!([0, 1, 2].map(|face| mesh.materials().unwrap().name(face)), ["R&D", "glass", ""]);
    assert_eq!(at_corners(mesh.colors(), mesh)[7], vector![0.0, 1.0, 0.0, 1.0]);
    assert_eq!(at_corners(mesh.uvs(), mesh)[11], point![0.0, 0.5]);
    assert_eq!(asset.materials[2].texture, Some(Image::Embedded(IMAGE.into())));

    assert_has(&written(&asset, Stl, false).1, "the unit (inches)");
    let metres = clean(written(&asset, Glb, false).0, Glb).mesh.volume();
    assert!((metres / 0.0254f64.powi(3) - 3.0).abs() < 1e-9);
}

#[test]
fn a_slicers_project_keeps_its_objects_in_other_models() {
    let rels = r#"<Relationships><Relationship Target="/3D/root.model" Type="x/3dmodel"/></Relationships>"#;
    let root = r#"<model xmlns:p="x/production/" requiredextensions="p"><resources><object id="5">
        <components><component p:path="/3D/Objects/a.model" objectid="5"/></components></object>
        </resources><build><item objectid="5"/></build></model>"#;
    let prefixed = PARTS
        .replace("<m:", "<")
        .replace("</m:", "</")
        .replace('<', "<c:")
        .replace("<c:/", "</c:")
        .replace("<c:?", "<?");
    let bytes = archive(&[
        ("_rels/.rels", rels.as_bytes()),
        ("3D/root.model", root.as_bytes()),
        ("3D/Objects/a.model", prefixed.as_bytes()),
        ("3D/Textures/oak leaf.png", IMAGE),
    ]);
    let asset = clean(bytes, ThreeMf);
    assert_eq!((asset.unit, asset.mesh.volume()), (Some(Unit::Millimeter), 1.0));
}

#[test]
fn a_job_changes_the_meshes_and_nothing_else() {
    let painted = PARTS.replace(r#"p1="1"/>"#, r#"p1="1" paint_supports="4"/>"#);
    let bytes = archive(&[
        ("3D/3dmodel.model", painted.as_bytes()),
        ("3D/Textures/oak leaf.png", IMAGE),
        ("Metadata/notes.txt", b"print slowly"),
        ("Metadata/Slic3r_PE_model.config", br#"<volume firstid="0" lastid="3"/>"#),
    ]);
    let scene = Scene::from_bytes(&bytes, ThreeMf).unwrap().data.map_meshes(|_, mut asset| {
        asset
            .mesh
            .set_points(asset.mesh.points().iter().map(|point| point * 2.0).collect())
            .unwrap();
        Ok::<_, mwr_io::Error>(asset)
    });
    let mut after = Vec::new();
    let warnings =
        lines(&scene.unwrap().to_writer(&mut after, ThreeMf, &Options::default()).unwrap());
    assert_has(&warnings, "the slicer's parts and settings for each object name the old triangles");
    assert_has(&warnings, "painted supports");
    assert_eq!(entry(&after, "Metadata/notes.txt").unwrap(), "print slowly");
    assert_eq!(entry(&after, "Metadata/Slic3r_PE_model.config"), None);
    let model = entry(&after, "3D/3dmodel.model").unwrap();
    assert!(model.starts_with(PARTS.split("<object").next().unwrap()));
    assert!(model.ends_with(PARTS.split("</mesh>").last().unwrap()));

    let (old, new) = (clean(package(PARTS), ThreeMf).mesh, clean(after, ThreeMf).mesh);
    assert_eq!((new.volume(), new.materials()), (24.0, old.materials()));
    assert_eq!((new.colors(), new.uvs()), (old.colors(), old.uvs()));
}

#[test]
fn a_mesh_is_written_closed_with_its_names_colours_and_textures() {
    let old = clean(package(PARTS), ThreeMf);
    let new = clean(written(&old, ThreeMf, false).0, ThreeMf);
    assert_eq!(
        (new.unit, new.mesh.points(), new.mesh.objects()),
        (old.unit, old.mesh.points(), old.mesh.objects())
    );
    assert_eq!(at_corners(new.mesh.uvs(), &new.mesh), at_corners(old.mesh.uvs(), &old.mesh));
    assert_eq!(
        at_corners(new.mesh.colors(), &new.mesh)[6..9],
        at_corners(old.mesh.colors(), &old.mesh)[6..9]
    );
    assert_eq!(new.materials.last().unwrap().texture, old.materials[2].texture);

    let mut cut = clean(written(&clean(PYRAMID, Obj), Glb, false).0, Glb);
    let name = "</object> \"é\" & \u{1}";
    cut.mesh.set_objects(Labels::new(vec![name.into()], vec![0; 6]).ok()).unwrap();
    let mesh = clean(written(&cut, ThreeMf, false).0, ThreeMf).mesh;
    assert!(Topology::new(mesh.faces()).unwrap().is_closed());
    assert_eq!(mesh.objects().unwrap().name(0), name.replace('\u{1}', "_"));
}

#[test]
fn faults_are_refused_with_their_cause() {
    for (old, new, cause) in [
        (r#"x="1""#, r#"x="NaN""#, "line 11: a vertex needs finite numbers"),
        (r#"v1="2""#, r#"v1="4""#, "object 5: face 3 uses index 4"),
        ("inch", "furlong", "`furlong` is not a unit"),
        (r#"<item objectid="6""#, r#"<item objectid="7""#, "there is no object 7"),
        (
            r#"<component objectid="5"/>"#,
            r#"<component objectid="6"/>"#,
            "too many levels of components",
        ),
        (" 0 0 10", " 0 0", "a transform needs 12"),
        (r#"requiredextensions="m""#, r#"requiredextensions="b""#, "the extension `b` is needed"),
        ("</model>", "", "cut short"),
        ("<metadata", "<!DOCTYPE a [<!ENTITY b 'c'>]><metadata", "no DTD"),
    ] {
        assert_has(&refusal(package(PARTS.replace(old, new)), ThreeMf), cause);
    }
    assert_has(&refusal(PARTS, ThreeMf), "not a whole ZIP archive");
    assert_has(&refusal(archive(&[("a.txt", b"")]), ThreeMf), "holds no 3D model");
}

#[test]
fn a_small_archive_cannot_ask_for_much() {
    let declaring = |size: u32| {
        let mut bytes = package(PARTS);
        let directory = bytes.windows(4).position(|four| four == b"PK\x01\x02").unwrap();
        bytes[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        refusal(bytes, ThreeMf)
    };
    assert_has(&declaring(1 << 27), "too many bytes to unpack from the archive");
    assert_has(&declaring(100), "cannot be unpacked");

    let doubling = |id| {
        format!(
            r#"<object id="{}"><components>{}</components></object>"#,
            id + 1,
            format!(r#"<component objectid="{id}"/>"#).repeat(2)
        )
    };
    let tower = String::from_iter((6..50).map(doubling)) + "</resources>";
    let model = PARTS
        .replace("</resources>", &tower)
        .replace(r#"<item objectid="6""#, r#"<item objectid="50""#);
    assert_has(&refusal(package(model), ThreeMf), "too many items and components");
}
