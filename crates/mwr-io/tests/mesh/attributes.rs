//! Optional attributes: a faulty one never costs the geometry, and a sound one is not lost.

use std::fs;

use mwr_io::mesh::Format::{Glb, Obj, Off, Ply, Stl};
use mwr_io::mesh::{self, Image};
use mwr_io::nalgebra::vector;
use mwr_mesh::{Field, FieldKind};

use crate::{assert_has, at_corners, clean, refusal, warned, written};

const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";

/// A square of two triangles. Each pair is more of the header, and more of each record.
fn ply(comments: &str, vertices: (&str, [&str; 4]), faces: (&str, [&str; 2])) -> String {
    let declare = |list: &str| {
        String::from_iter(list.split_terminator(", ").map(|one| format!("property {one}\n")))
    };
    let ([a, b, c, d], [e, f]) = (vertices.1, faces.1);
    format!(
        "ply\nformat ascii 1.0\n{comments}element vertex 4\n{}{}element face 2\n{}{}end_header\n\
         0 0 0 {a}\n1 0 0 {b}\n1 1 0 {c}\n0 1 0 {d}\n3 0 1 2 {e}\n3 0 2 3 {f}\n",
        declare("double x, double y, double z"),
        declare(vertices.0),
        declare("list uchar int vertex_indices"),
        declare(faces.0),
    )
}

#[test]
fn a_faulty_attribute_is_dropped_with_a_warning() {
    for bad in ["nan", "-nan(ind)", "-1.#IND00", "1.#QNAN", "inf"] {
        let three = format!("0 {bad} 1");
        let vertices = |names| ply("", (names, ["0 0 1", &three, "0 0 1", "0 0 1"]), ("", [""; 2]));
        let off = |kind| {
            format!(
                "{kind}\n4 1 0\n0 0 0 0 0 1\n1 0 0 {three}\n1 1 0 0 0 1\n0 1 0 0 0 1\n4 0 1 2 3\n"
            )
        };
        let list = format!("6 0 0 0 {three}");
        for (format, text, what) in [
            (Obj, format!("{SQUARE}vn {three}\nf 1//1 2//1 3//1 4//1"), "normals"),
            (Obj, format!("{SQUARE}vt {bad} 0\nf 1/1 2/1 3/1 4/1"), "texture coordinates"),
            (Obj, SQUARE.replace('\n', &format!(" {three}\n")) + "f 1 2 3 4", "colours"),
            (Obj, format!("{SQUARE}f 1//1 2//2 3//3 4//4"), "normals"),
            (Obj, format!("{SQUARE}vt 0 0\nf 1/0 2/1 3/-7 4/2"), "texture coordinates"),
            (Ply, vertices("float nx, float ny, float nz"), "normals"),
            (Ply, vertices("float s, float t, float other"), "texture coordinates"),
            (Ply, vertices("float red, float green, float blue"), "colours"),
            (
                Ply,
                ply("", ("", [""; 4]), ("list uchar float texcoord", [&list, "2 0 0"])),
                "texture coordinates",
            ),
            (Off, off("NOFF"), "normals"),
            (Off, off("COFF"), "colours"),
        ] {
            let (asset, warnings) = warned(&text, format);
            let mesh = asset.mesh;
            assert!(
                mesh.normals().is_none() && mesh.uvs().is_none() && mesh.colors().is_none(),
                "{text}"
            );
            assert_eq!(mesh.area(), 1.0);
            assert_has(&warnings, &format!("the {what} are left out"));
        }
        assert_has(&refusal(format!("v 0 0 {bad}"), Obj), "is not a finite number");
    }
}

#[test]
fn smoothing_groups_stay_in_obj_and_become_normals_elsewhere() {
    let text = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\ns 7\nf 1 3 2\nf 1 2 4\ns off\nf 1 4 3\n";
    let asset = clean(text, Obj);
    assert_eq!(written(&asset, Obj, true), (text.into(), String::new()));
    let mesh = clean(written(&asset, Glb, false).0, Glb).mesh;
    let normals = at_corners(mesh.normals(), &mesh);
    assert!((normals[0] - vector![0.0, -1.0, -1.0].normalize()).norm() < 1e-7);
    assert_eq!([normals[1], normals[6]], [vector![0.0, 0.0, -1.0], vector![-1.0, 0.0, 0.0]]);
    assert!(clean(written(&asset, Ply, false).0, Ply).mesh.normals().is_some());
    assert_has(&written(&asset, Stl, false).1, "smoothing groups");
}

#[test]
fn the_colours_that_vary_are_kept() {
    let names = "uchar red, uchar green, uchar blue";
    let mesh =
        clean(ply("", (names, ["255 255 255"; 4]), (names, ["255 0 0", "0 0 255"])), Ply).mesh;
    assert_eq!(
        at_corners(mesh.colors(), &mesh)[2..4],
        [vector![1., 0., 0., 1.], vector![0., 0., 1., 1.]]
    );
}

#[test]
fn extra_properties_keep_their_names_types_and_values() {
    let vertices = (
        "float scalar_Intensity, uchar class, double time",
        ["0.5 2 0.1", "nan 255 1", "7 0 2", "8 3 3"],
    );
    let text = ply("", vertices, ("int label", ["-4", "9"]));
    let asset = clean(&text, Ply);
    let kinds = Vec::from_iter(asset.mesh.fields().iter().map(Field::kind));
    assert_eq!(kinds[..3], [FieldKind::Discrete, FieldKind::Discrete, FieldKind::Blended]);
    let again = clean(written(&asset, Ply, false).0, Ply);
    assert_eq!(String::from_utf8(written(&again, Ply, true).0).unwrap(), text);
    assert_has(&written(&asset, Obj, true).1, "field `class`");

    let mut asset = clean(format!("{SQUARE}f 1 2 3 4"), Obj);
    for (name, width) in [("X", 1), ("omega", 1), ("wind\nspeed", 2)] {
        asset
            .mesh
            .add_field(
                Field::per_vertex(name, FieldKind::Blended, width, vec![0.5; 4 * width]).unwrap(),
            )
            .unwrap();
    }
    let back = clean(written(&asset, Ply, false).0, Ply);
    assert_eq!(
        Vec::from_iter(back.mesh.fields().iter().map(Field::name)),
        ["X_", "omega_", "wind_speed_0", "wind_speed_1"]
    );
}

#[test]
fn ply_holds_a_whole_cage_and_checks_it() {
    let asset = clean(
        format!(
            "{SQUARE}f 1 2 3 4\nt crease 2/1/0 0 3 2.5\nt corner 1/1/0 2 10\nt hole 1/0/0 0\nt creasemethod 0/0/1 chaikin"
        ),
        Obj,
    );
    assert_eq!(clean(written(&asset, Ply, false).0, Ply), asset);
    let text = String::from_utf8(written(&asset, Ply, true).0).unwrap();
    assert_eq!(clean(&text, Ply), asset);
    assert_has(&refusal(text.replace("0 3 2.5", "0 4 2.5"), Ply), "vertex index 4 is out of range");
    assert_has(&refusal(text.replace("2.5", "-1"), Ply), "a sharpness must be 0 or more");
}

#[test]
fn several_textures_stay_on_their_faces() {
    let faces =
        ("list uchar float texcoord, int texnumber", ["6 0 0 1 0 1 1 1", "6 0 0 1 1 0 1 0"]);
    let text =
        ply("comment TextureFile red.png\ncomment TextureFile blue.png\n", ("", [""; 4]), faces);
    let asset = clean(text, Ply);
    let label = asset.mesh.materials().unwrap().indices()[0] as usize;
    assert_eq!(asset.resolve_materials().data[label].texture, Some(Image::File("blue.png".into())));
    let (bytes, warnings) = written(&asset, Ply, false);
    assert_eq!((clean(bytes, Ply), warnings), (asset, String::new()));
}

#[test]
fn a_texture_keeps_its_tint_and_its_transparency_in_glb() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name| folder.path().join(name);
    fs::write(at("a.obj"), format!("mtllib a.mtl\n{SQUARE}vt 0 0\nusemtl a\nf 1/1 2/1 3/1"))
        .unwrap();
    for (alpha, diffuse, mode, color) in [
        (255, "1 0 0", None, "1.0,0.0,0.0"),
        (0, "0 0 0", Some("MASK"), "1.0,1.0,1.0"),
        (9, "1 1 0", Some("BLEND"), "1.0,1.0,0.0"),
    ] {
        let mut encoder = png::Encoder::new(fs::File::create(at("a.png")).unwrap(), 1, 2);
        encoder.set_color(png::ColorType::Rgba);
        encoder.write_header().unwrap().write_image_data(&[1, 2, 3, 255, 4, 5, 6, alpha]).unwrap();
        fs::write(at("a.mtl"), format!("newmtl a\nKd {diffuse}\nmap_Kd a.png")).unwrap();
        let bytes = written(&mesh::read(at("a.obj")).unwrap().data, Glb, false).0;
        let text = String::from_utf8_lossy(&bytes);
        assert_has(&text, &format!("\"baseColorFactor\":[{color},1.0]"));
        assert_eq!(
            text.split("\"alphaMode\":\"").nth(1).and_then(|rest| rest.split('"').next()),
            mode
        );
    }
}
