//! A job changes the meshes of a glTF scene, and nothing else.

use std::collections::BTreeMap;

use mwr_io::mesh::Format::{Glb, Gltf};
use mwr_io::mesh::{Asset, Mesh, Options, Scene};
use mwr_io::nalgebra::Vector3;
use mwr_subdiv::{Boundary, Cage, Scheme, WeightRule};
use serde_json::{Value, json};

use crate::gltf::{RIG, rig};
use crate::{assert_has, clean, lines};

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

struct File {
    json: Value,
    binary: Vec<u8>,
    warnings: String,
    /// The file read again.
    mesh: Mesh,
}

impl File {
    fn after(text: &str, mut job: impl FnMut(Asset) -> Outcome<Asset>) -> Outcome<Self> {
        let scene =
            Scene::from_bytes(text.as_bytes(), Gltf)?.data.map_meshes(|_, asset| job(asset))?;
        let mut bytes = Vec::new();
        let warnings = lines(&scene.to_writer(&mut bytes, Glb, &Options::default())?);
        let length = u32::from_le_bytes(bytes[12..16].try_into()?) as usize;
        let mesh = Scene::from_bytes(&bytes, Glb)?.data.meshes()[0].1.clone();
        let json = serde_json::from_slice(&bytes[20..20 + length])?;
        Ok(Self { json, binary: bytes[28 + length..].to_vec(), warnings, mesh })
    }

    fn view(&self, owner: &Value) -> &[u8] {
        let number = |value: &Value| value.as_u64().unwrap() as usize;
        let view = &self.json["bufferViews"][number(&owner["bufferView"])];
        &self.binary[number(&view["byteOffset"])..][..number(&view["byteLength"])]
    }
}

fn subdivide(mut asset: Asset, scheme: Scheme) -> Outcome<Asset> {
    asset.weld_seams()?;
    let cage = Cage::new(asset.mesh.clone(), scheme, Boundary::Corner)?;
    let options = mwr_subdiv::Options::default().levels(2).normals(true);
    Ok(asset.with_mesh(cage.subdivide(&cage.weights(WeightRule::None, None)?, &options)?.mesh))
}

#[test]
fn all_but_the_geometry_survives() {
    let old: Value = serde_json::from_str(RIG).unwrap();
    let file = File::after(RIG, |asset| subdivide(asset, Scheme::CatmullClark)).unwrap();
    assert_eq!((file.warnings.as_str(), file.mesh.faces().len()), ("", 8 * 3 * 4 * 2));
    for (key, value) in old.as_object().unwrap() {
        let is_storage =
            ["accessors", "bufferViews", "buffers", "images", "meshes"].contains(&key.as_str());
        assert!(is_storage || file.json[key] == *value, "{key}");
    }
    for key in [
        "name",
        "weights",
        "extras",
        "primitives/0/extensions",
        "primitives/1/extras",
        "primitives/1/material",
    ] {
        let pointer = format!("/meshes/0/{key}");
        assert_eq!(file.json.pointer(&pointer).unwrap(), old.pointer(&pointer).unwrap());
    }
    let names = |k: usize| {
        Vec::from_iter(
            file.json["meshes"][0]["primitives"][k]["attributes"]
                .as_object()
                .unwrap()
                .keys()
                .cloned(),
        )
        .join(" ")
    };
    assert_eq!(names(0), "JOINTS_0 NORMAL POSITION TANGENT TEXCOORD_0 TEXCOORD_1 WEIGHTS_0 _PART");
    assert_eq!(names(1), "COLOR_0 JOINTS_0 NORMAL POSITION WEIGHTS_0");
    assert_eq!(file.view(&file.json["extensions"]["OWN_note"]), b"keep");
    assert!(file.view(&file.json["images"][0]).starts_with(b"\x89PNG"));
    let times = &file.json["accessors"]
        [old["animations"][0]["samplers"][0]["input"].as_u64().unwrap() as usize];
    assert_eq!(file.view(times), [0f32, 1.0].map(f32::to_le_bytes).as_flattened());
    assert_eq!(file.mesh.field("_PART").unwrap().row(0), [7.0, 1.0, 2.0, 3.0]);
}

#[test]
fn the_copies_of_a_vertex_move_together_and_its_weights_sum_to_one() {
    let mesh = File::after(RIG, |asset| subdivide(asset, Scheme::Loop)).unwrap().mesh;
    let [skin, morph, tangents] =
        ["skin weights", "morph POSITION", "TANGENT"].map(|name| mesh.field(name).unwrap());
    let mut places = BTreeMap::new();
    for (vertex, point) in mesh.points().iter().enumerate() {
        let motion = (skin.row(vertex), morph.row(vertex));
        assert_eq!(
            *places.entry([point.x, point.y, point.z].map(f64::to_bits)).or_insert(motion),
            motion
        );
        assert!((motion.0.iter().sum::<f64>() - 1.0).abs() < 1e-7);
    }
    assert_eq!(places.len(), 66);
    assert!(skin.rows().filter(|row| row[0] > 0.25 && row[0] < 0.75).count() > 8);
    let (tangent, normal) =
        (Vector3::from_column_slice(&tangents.row(3)[..3]), mesh.normals().unwrap().values()[3]);
    assert!((tangent.norm() - 1.0).abs() < 1e-6 && tangent.dot(&normal).abs() < 1e-6);
}

#[test]
fn a_morph_target_moves_the_fine_mesh_as_it_moves_the_cages_surface() {
    let morphed = |mesh: &Mesh| {
        let offsets = mesh.field("morph POSITION").unwrap().rows().map(Vector3::from_column_slice);
        Vec::from_iter(mesh.points().iter().zip(offsets).map(|(point, offset)| point + offset))
    };
    // A stretched node must not show in the mesh's own coordinates.
    let text = rig(|json| json["nodes"][0]["scale"] = json!([3, -1, 0.5]));
    let fine = File::after(&text, |asset| subdivide(asset, Scheme::Loop)).unwrap().mesh;
    let expected = File::after(RIG, |mut asset| {
        asset.mesh.set_points(morphed(&asset.mesh))?;
        subdivide(asset, Scheme::Loop)
    });
    let expected = expected.unwrap().mesh;
    for point in morphed(&fine) {
        assert!(expected.points().iter().any(|other| (point - other).norm() < 1e-6), "{point}");
    }
}

#[test]
fn only_the_strongest_joints_are_kept() {
    let eight = |json: &mut Value| {
        // Bytes that are there for other purposes give these vertices joints of their own.
        json["meshes"][0]["primitives"][0]["attributes"]["JOINTS_0"] = 5.into();
        json["meshes"][0]["primitives"][0]["attributes"]["WEIGHTS_0"] = 5.into();
    };
    let file = File::after(&rig(eight), |mut asset| {
        let skin = asset.mesh.field("skin weights").unwrap();
        let rising = skin.rows().flat_map(|_| [1.0, 2.0, 3.0, 4.0, 11.0]).collect();
        let rising = skin.with_rows(rising, None)?;
        let fields = asset.mesh.fields().iter().map(|f| if f == skin { &rising } else { f });
        asset.mesh.set_fields(fields.cloned().collect())?;
        Ok(asset)
    });
    let mesh = file.unwrap().mesh;
    assert_eq!(
        mesh.field("skin weights").unwrap().row(0),
        [0.1f32, 0.15, 0.2, 0.55].map(f64::from)
    );
}

#[test]
fn a_job_sees_each_mesh_once_at_its_size_in_the_world() {
    let volumes = |nodes: Value| {
        let text = rig(|json| (json["nodes"], json["scenes"]) = (nodes, Value::Null));
        let mut volumes = Vec::new();
        let file = File::after(&text, |asset| {
            volumes.push((asset.mesh.volume() * 0.75 * 1e6).round() / 1e6);
            Ok(asset)
        });
        assert!((file.unwrap().mesh.volume() - 4.0 / 3.0).abs() < 1e-6);
        volumes
    };
    assert_eq!(
        volumes(json!([{ "mesh": 0, "scale": [2, -3, 4], "rotation": [0.6, 0, 0, 0.8] }])),
        [24.0]
    );
    assert_eq!(volumes(json!([{ "mesh": 0 }, { "mesh": 0, "scale": [2, 1, 1] }])), [8.0]);
    assert_eq!(volumes(json!([{ "mesh": 0, "scale": [0, 0, 0] }])), [1.0]);
}

#[test]
fn what_the_scene_needs_cannot_be_dropped_and_what_goes_stale_is_named() {
    let without = |name: &'static str| {
        File::after(RIG, move |mut asset| {
            let kept = asset.mesh.fields().iter().filter(|field| field.name() != name);
            asset.mesh.set_fields(kept.cloned().collect())?;
            Ok(asset)
        })
    };
    for (field, lost) in [
        ("skin weights", "skin weights"),
        ("morph POSITION", "morph targets"),
        ("TEXCOORD_1", "texture coordinates"),
    ] {
        assert_has(
            &without(field).err().unwrap().to_string(),
            &format!("its {lost} were not carried"),
        );
    }
    assert_eq!(without("COLOR_0").unwrap().warnings, "`COLOR_0` is left out");

    let outlined = rig(|json| {
        json["meshes"][0]["primitives"][1]["extensions"] =
            json!({ "CESIUM_primitive_outline": { "indices": 8 } });
        json["extensionsUsed"][2] = "CESIUM_primitive_outline".into();
        let lines = json!({ "mode": 1, "attributes": { "POSITION": 0 }, "indices": 8 });
        json["meshes"][0]["primitives"].as_array_mut().unwrap().push(lines);
    });
    let file = File::after(&outlined, Ok).unwrap();
    assert_has(&file.warnings, "`CESIUM_primitive_outline` describes the old geometry");
    assert_eq!(file.json["extensionsUsed"].as_array().unwrap().len(), 2);
    assert_eq!(file.json["meshes"][0]["primitives"][2]["mode"], 1);
    assert_eq!(file.view(&file.json["accessors"][8]), [0, 1, 2, 3, 4, 1]);
}

#[test]
fn a_scene_that_no_job_touched_is_copied() {
    for format in [Glb, Gltf] {
        let mut bytes = Vec::new();
        let scene = Scene::from_bytes(RIG.as_bytes(), Gltf).unwrap().data;
        assert!(scene.to_writer(&mut bytes, format, &Options::default()).unwrap().is_empty());
        assert_eq!(clean(bytes, format), clean(RIG, Gltf));
    }
}

#[test]
fn a_second_uv_set_is_refined_though_there_is_no_first() {
    let text = rig(|json| {
        let attributes = &mut json["meshes"][0]["primitives"][0]["attributes"];
        attributes.as_object_mut().unwrap().remove("TEXCOORD_0");
    });
    let fine = File::after(&text, |asset| subdivide(asset, Scheme::Loop)).unwrap();
    assert!(fine.mesh.uvs().is_none() && fine.mesh.field("TEXCOORD_1").is_some());
}
