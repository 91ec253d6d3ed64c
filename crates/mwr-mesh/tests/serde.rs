//! The feature `serde`: what is written reads back equal, and what is invalid is refused.

use mwr_mesh::{Boundary, Domain, Mesh};
use serde_json::{Value, from_str, from_value, json, to_string, to_value};

/// A quad and a triangle, with every kind of attribute.
fn stored() -> Value {
    let labels = |name| json!({"names": ["", name], "indices": [1, 0]});
    let field = |domain, values: &[f64], indices: &[u32]| json!({"name": "heat", "kind": "blended", "domain": domain, "width": 1, "values": values, "indices": indices});
    json!({
        "points": [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.1], [0.0, 1.0, 0.0], [2.0, 0.5, 0.0]],
        "faces": [[0, 1, 2, 3], [1, 4, 2]],
        "normals": {"values": vec![[0.0, 0.0, 1.0]; 5], "indices": null},
        "uvs": {"values": [[0.0, 0.5], [1.0, 0.25]], "indices": [0, 1, 1, 0, 1, 0, 0]},
        "colors": {"values": vec![[0.1, 0.2, 0.3, 1.0]; 5], "indices": null},
        "objects": labels("lid"),
        "groups": labels("top"),
        "materials": labels("tin"),
        "smoothing_groups": [1, 0],
        "fields": [field("vertex", &[0.5; 5], &[]), field("corner", &[7.0], &[0; 7]), field("face", &[1.0, 2.0], &[])],
        "creases": [{"vertices": [1, 2], "sharpness": 1.5}],
        "corners": [{"vertex": 4, "sharpness": 10.0}],
        "holes": [1],
        "tags": {"boundary": "edge", "uv_rule": "corners_plus1", "crease_method": "chaikin", "triangle_rule": null},
    })
}

#[test]
fn every_attribute_reads_back_equal() {
    let mesh: Mesh = from_value(stored()).unwrap();
    assert_eq!((mesh.materials().unwrap().name(0), mesh.groups().unwrap().name(0)), ("tin", "top"));
    assert_eq!(
        (mesh.fields()[2].domain(), mesh.tags().boundary),
        (Domain::Face, Some(Boundary::Edge))
    );
    assert_eq!(to_value(&mesh).unwrap(), stored());
    assert_eq!(from_str::<Mesh>(&to_string(&mesh).unwrap()).unwrap(), mesh);
}

#[test]
fn points_and_faces_are_enough() {
    let stored = json!({"points": [[0, 0, 0], [4, 0, 0], [0, 3, 0]], "faces": [[0, 1, 2]]});
    assert_eq!(from_value::<Mesh>(stored).unwrap().area(), 6.0);
}

#[test]
fn whatever_does_not_fit_the_mesh_is_refused() {
    for (place, value) in [
        ("/faces/1/1", json!(5)),
        ("/faces/1", json!([1, 4])),
        ("/normals/values", json!([])),
        ("/uvs/indices/0", json!(2)),
        ("/colors/indices", json!([0])),
        ("/objects/indices", json!([0])),
        ("/materials/indices/0", json!(2)),
        ("/smoothing_groups", json!([1])),
        ("/fields/0/width", json!(0)),
        ("/fields/0/indices", json!([0])),
        ("/fields/1/indices", json!([])),
        ("/fields/2/values", json!([1])),
        ("/creases/0/sharpness", json!(-1)),
        ("/corners/0/vertex", json!(5)),
        ("/holes/0", json!(2)),
    ] {
        let mut stored = stored();
        *stored.pointer_mut(place).unwrap() = value;
        assert!(from_value::<Mesh>(stored).is_err(), "{place}");
    }
}
