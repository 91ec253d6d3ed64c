//! Reading glTF.

use std::fs;

use mwr_io::mesh::Format::{Glb, Gltf, Obj};
use mwr_io::mesh::{self, Image, Unit};
use mwr_io::nalgebra::{point, vector};
use serde_json::{Value, json};

use crate::{PYRAMID, assert_has, at_corners, clean, refusal, warned, written};

/// An octahedron with a skin and a morph target. Its top is an interleaved fan with quantised UVs,
/// and its bottom a strip with colours.
pub(crate) const RIG: &str = include_str!("data/rig.gltf");

pub(crate) fn rig(edit: impl FnOnce(&mut Value)) -> String {
    let mut json = serde_json::from_str(RIG).unwrap();
    edit(&mut json);
    json.to_string()
}

#[test]
fn fans_strips_and_interleaved_and_quantised_numbers_are_read() {
    let asset = clean(RIG, Gltf);
    let mesh = &asset.mesh;
    assert_eq!((mesh.faces().len(), asset.unit), (8, Some(Unit::Meter)));
    assert!((mesh.volume() - 4.0 / 3.0).abs() < 1e-15);
    assert_eq!(mesh.normals().unwrap().values()[1], vector![1.0, 0.0, 0.0]);
    assert_eq!(at_corners(mesh.colors(), mesh)[12], vector![1.0, 0.0, 0.0, 1.0]);
    assert_eq!([0, 4].map(|face| mesh.materials().unwrap().name(face)), ["top", "bottom"]);
    assert_eq!(asset.materials[1].color, [0.5, 0.25, 0.0, 1.0]);
    // The texture reads the second set, (1, 0) and (0, 1) here, through a transform.
    assert_eq!(at_corners(mesh.uvs(), mesh)[..2], [point![2.25, 1.0], point![0.25, 0.5]]);
}

#[test]
fn a_sparse_accessor_replaces_rows_of_a_dense_one() {
    let flat = rig(|json| json["accessors"][0]["sparse"] = json["accessors"][10]["sparse"].clone());
    assert_eq!(
        clean(flat, Gltf).mesh.points()[..2],
        [point![0.0, 0.0, 1.0], point![0.0, 0.0, 0.0]]
    );
}

#[test]
fn nested_and_mirrored_nodes_place_their_meshes_the_right_way_out() {
    let text = rig(|json| {
        json["scenes"][0]["nodes"] = json!([0]);
        json["nodes"] = json!([
            { "translation": [10, 0, 0], "rotation": [0, 0, 1, 0], "children": [1, 2] },
            { "name": "gem", "mesh": 0, "scale": [-2, 1, 1], "translation": [0, 5, 0] },
            { "name": "gem", "mesh": 0, "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 3, 0, 0, 0, 7, 1] },
        ]);
    });
    let asset = clean(text, Gltf);
    let mesh = &asset.mesh;
    assert!((mesh.volume() - 5.0 * 4.0 / 3.0).abs() < 1e-12);
    assert_eq!(
        (mesh.points()[1], mesh.points()[10]),
        (point![12.0, -5.0, 0.0], point![10.0, 0.0, 10.0])
    );
    assert_eq!(mesh.normals().unwrap().values()[1], vector![1.0, 0.0, 0.0]);
    assert_eq!(mesh.objects().unwrap().names(), ["gem", "gem 2"]);
    let warnings = written(&asset, Obj, true).1;
    for lost in ["hierarchy", "skins", "morph targets", "animations", "sharing", "unit (metres)"] {
        assert_has(&warnings, lost);
    }
}

#[test]
fn what_we_write_is_read_again() {
    let asset = clean(PYRAMID, Obj);
    let cut = asset.mesh.triangulated().unwrap();
    for format in [Glb, Gltf] {
        let mesh = clean(written(&asset, format, false).0, format).mesh;
        assert!((mesh.volume() - cut.volume()).abs() < 1e-8);
        assert_eq!(at_corners(mesh.uvs(), &mesh), at_corners(cut.uvs(), &cut));
        let colors =
            at_corners(mesh.colors(), &mesh).into_iter().zip(at_corners(cut.colors(), &cut));
        colors.for_each(|(back, given)| assert!((back - given).norm() < 1e-6));
    }
    let cloud = clean("v 1 2 3\nv 4 5 6", Obj);
    assert_eq!(clean(written(&cloud, Glb, false).0, Glb).mesh, cloud.mesh);
}

#[test]
fn a_faulty_attribute_costs_only_itself() {
    for (key, value) in [("count", json!(4)), ("bufferView", json!(99)), ("type", json!("VEC9"))] {
        let (asset, warnings) = warned(rig(|json| json["accessors"][1][key] = value), Gltf);
        assert_eq!((asset.mesh.faces().len(), asset.mesh.normals()), (8, None));
        assert_has(&warnings, "mesh `octahedron`: `NORMAL` is left out");
    }
}

#[test]
fn faulty_geometry_is_refused_with_its_cause() {
    for (pointer, value, cause) in [
        ("/accessors/0/count", json!(6), "accessor 0 does not fit its buffer view"),
        ("/accessors/0/count", json!(4), "vertex index 4 is out of range"),
        ("/bufferViews/0/byteLength", json!(1 << 20), "runs past its buffer's end"),
        ("/meshes/0/primitives/1/mode", json!(4), "10 corners do not make whole triangles"),
        ("/nodes/1/children/0", json!(1), "node `hip` is its own ancestor"),
        ("/nodes/2/scale", json!([1, 1]), "node `tail` has a faulty transform"),
        ("/nodes/0/mesh", json!(1), "names a mesh that is not there"),
        ("/asset/version", json!("1.0"), "export glTF 2.0"),
    ] {
        assert_has(&refusal(rig(|json| *json.pointer_mut(pointer).unwrap() = value), Gltf), cause);
    }
    let whole = written(&clean(RIG, Gltf), Glb, false).0;
    assert_has(&refusal(&whole[..whole.len() - 1], Glb), "cut short");
}

#[test]
fn what_is_not_read_gets_advice() {
    for extension in ["KHR_draco_mesh_compression", "EXT_meshopt_compression"] {
        let text = rig(|json| json["extensionsRequired"] = json!([extension]));
        assert_has(&refusal(text, Gltf), "export it without compression");
    }
    for name in ["a.FBX", "a.dae", "a.usdz", "a.blend"] {
        assert_has(&mesh::read(name).unwrap_err().to_string(), "export glTF 2.0 (.glb)");
    }
    assert_has(&refusal("Kaydara FBX Binary  \0", Glb), "export glTF 2.0 (.glb)");
}

#[test]
fn only_files_beside_or_below_are_opened() {
    let root = tempfile::tempdir().unwrap();
    let at = |path: &str| root.path().join(path);
    let glb = written(&clean("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", Obj), Glb, false).0;
    let length = u32::from_le_bytes(glb[12..16].try_into().unwrap()) as usize;
    fs::create_dir_all(at("in/é a")).unwrap();
    for name in ["outside.bin", "in/é a/b.bin"] {
        fs::write(at(name), &glb[28 + length..]).unwrap();
    }
    let read = |uri: &str| {
        let mut json: Value = serde_json::from_slice(&glb[20..20 + length]).unwrap();
        json["buffers"][0]["uri"] = uri.into();
        fs::write(at("in/a.gltf"), json.to_string()).unwrap();
        mesh::read(at("in/a.gltf")).map(|loaded| loaded.data.mesh.area()).map_err(|e| e.to_string())
    };
    for uri in ["%C3%A9%20a/b.bin", "./é a\\b.bin"] {
        assert_eq!(read(uri), Ok(0.5));
    }
    let absolute = at("outside.bin").display().to_string();
    let mut refused =
        vec!["../outside.bin", "%2E%2E/outside.bin", "é a/../../outside.bin", &absolute];
    let url = format!("file://{absolute}");
    refused.push(&url);
    #[cfg(unix)]
    refused.extend(std::os::unix::fs::symlink(&absolute, at("in/link")).ok().map(|()| "link"));
    for uri in refused {
        assert_has(&read(uri).unwrap_err(), "is not beside or below this file");
    }
    assert_has(&read("gone.bin").unwrap_err(), "`gone.bin` is missing");

    fs::write(at("in/b.gltf"), rig(|json| json["images"][0]["uri"] = "../outside.bin".into()))
        .unwrap();
    let loaded = mesh::read(at("in/b.gltf")).unwrap();
    assert_eq!(loaded.data.materials[0].texture, None);
    assert_has(&loaded.warnings[0].to_string(), "is not beside or below this file");
}

#[test]
fn a_small_file_cannot_ask_for_much() {
    let endless = rig(|json| {
        json["meshes"][0]["primitives"] = json!([{ "attributes": { "POSITION": 9 } }]);
        json["accessors"][9]["count"] = 2_000_000_001.into();
    });
    assert_has(&refusal(endless, Gltf), "too many numbers in the meshes");
    let forest = |count: u64| {
        rig(|json| {
            json["accessors"][9]["count"] = count.into();
            let instances = json!({ "attributes": { "TRANSLATION": 9 } });
            json["nodes"][0]["extensions"] = json!({ "EXT_mesh_gpu_instancing": instances });
            json["meshes"][0]["primitives"][0]["targets"] = json!([]);
        })
    };
    assert_eq!(clean(forest(3), Gltf).mesh.faces().len(), 24);
    assert_has(&refusal(forest(2_000_000), Gltf), "too many copies of meshes");
    assert_has(&refusal(forest(400_000), Gltf), "too many numbers in all the copies");
    assert_has(&refusal("{".repeat(1_000_001), Gltf), "too many objects in the JSON");
    assert_has(&refusal("[".repeat(100_000), Gltf), "recursion limit");
}

#[test]
fn obj_and_ply_get_the_materials_beside_them_and_replace_no_one_elses() {
    let folder = tempfile::tempdir().unwrap();
    let asset = clean(RIG, Gltf);
    let image = asset.materials[0].texture.as_ref().map(|image| image.bytes().unwrap());
    fs::write(folder.path().join("a_b.mtl"), "mine").unwrap();
    for name in ["a b.obj", "a b.obj", "a b.ply"] {
        let path = folder.path().join(name);
        mesh::write(&path, &asset, &Default::default()).unwrap();
        let materials = mesh::read(&path).unwrap().data.resolve_materials().data;
        assert!(matches!(materials[0].texture, Some(Image::File(_))));
        assert_eq!(materials[0].texture.as_ref().map(|image| image.bytes().unwrap()), image);
        assert_eq!(materials[1].texture, None);
        assert_eq!(materials[1].color == asset.materials[1].color, name.ends_with("obj"));
    }
    assert_eq!(fs::read_to_string(folder.path().join("a_b.mtl")).unwrap(), "mine");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 5);
}
