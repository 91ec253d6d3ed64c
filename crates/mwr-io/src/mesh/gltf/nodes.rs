//! Where the nodes of a scene put its meshes.

use std::sync::Arc;

use nalgebra::{Matrix4, Quaternion, UnitQuaternion, Vector3};
use serde_json::Value;

use super::accessor::Data;
use super::{index, item, list, numbers, title};
use crate::Error;
use crate::mesh::scene::{MAX_PLACEMENTS, Placement};

/// The copies of parts in the default scene. A file with no nodes shows each mesh where it is.
pub(super) fn placements(
    json: &Value,
    data: &Data<'_>,
    parts: &[Option<usize>],
) -> Result<Vec<Placement>, Error> {
    let nodes = list(&json["nodes"]);
    let name = |object: &Value| object["name"].as_str().map(Arc::<str>::from);
    let mesh_names =
        Vec::from_iter(list(&json["meshes"]).iter().map(|m| name(m).unwrap_or_default()));
    if nodes.iter().all(|node| node["mesh"].is_null()) {
        let place = |(part, name): (&Option<usize>, _)| {
            Some(Placement { part: (*part)?, name, transform: Matrix4::identity() })
        };
        return Ok(parts.iter().zip(mesh_names).filter_map(place).collect());
    }

    let mut stack = Vec::from_iter(
        roots(json).into_iter().rev().map(|root| (root, Matrix4::<f64>::identity())),
    );
    let (mut placements, mut seen) = (Vec::new(), vec![false; nodes.len()]);
    while let Some((number, parent)) = stack.pop() {
        let number = number.filter(|&number| number < nodes.len());
        let number =
            number.ok_or_else(|| Error::invalid("the scene names a node that is not there"))?;
        let node = &nodes[number];
        let fault =
            |what: &str| Error::invalid(format_args!("{} {what}", title("node", node, number)));
        if std::mem::replace(&mut seen[number], true) {
            return Err(fault("is its own ancestor, or has two parents"));
        }
        let world = parent * local(node).ok_or_else(|| fault("has a faulty transform"))?;
        stack.extend(list(&node["children"]).iter().rev().map(|child| (index(child), world)));
        Error::check_limit("nodes", stack.len() as u64, MAX_PLACEMENTS)?;
        if node["mesh"].is_null() {
            continue;
        }
        let mesh = index(&node["mesh"]).filter(|&mesh| mesh < parts.len());
        let mesh = mesh.ok_or_else(|| fault("names a mesh that is not there"))?;
        let Some(part) = parts[mesh] else { continue };
        let name = name(node).unwrap_or_else(|| mesh_names[mesh].clone());
        for instance in instances(node, data, placements.len())? {
            placements.push(Placement { part, name: name.clone(), transform: world * instance });
        }
    }
    Ok(placements)
}

/// The nodes of the default scene, or with no scene, all that have no parent.
fn roots(json: &Value) -> Vec<Option<usize>> {
    let scenes = [item(json, "scenes", &json["scene"]), &json["scenes"][0]];
    if let Some(roots) = scenes.into_iter().find_map(|scene| scene["nodes"].as_array()) {
        return roots.iter().map(index).collect();
    }
    let nodes = list(&json["nodes"]);
    let children = nodes.iter().flat_map(|node| list(&node["children"])).map(index);
    let children: foldhash::HashSet<_> = children.collect();
    (0..nodes.len()).map(Some).filter(|node| !children.contains(node)).collect()
}

fn local(node: &Value) -> Option<Matrix4<f64>> {
    fn part<const N: usize>(value: &Value, default: [f64; N]) -> Option<[f64; N]> {
        if value.is_null() { Some(default) } else { numbers(value) }
    }
    let trs = compose(
        &part(&node["translation"], [0.0; 3])?,
        &part(&node["rotation"], [0.0, 0.0, 0.0, 1.0])?,
        &part(&node["scale"], [1.0; 3])?,
    );
    // A file should have one or the other, but some write an identity matrix beside the rest.
    let identity = Matrix4::identity();
    let matrix =
        Matrix4::from_column_slice(&part::<16>(&node["matrix"], bytemuck::cast(identity))?);
    Some(if matrix == identity { trs } else { matrix })
}

fn compose(translation: &[f64], rotation: &[f64], scale: &[f64]) -> Matrix4<f64> {
    let rotation = Quaternion::new(rotation[3], rotation[0], rotation[1], rotation[2]);
    let rotation = UnitQuaternion::try_new(rotation, 0.0).unwrap_or_default().to_homogeneous();
    let scaled = rotation.prepend_nonuniform_scaling(&Vector3::from_column_slice(scale));
    scaled.append_translation(&Vector3::from_column_slice(translation))
}

/// The transforms of `EXT_mesh_gpu_instancing`, or one identity, when `before` are placed already.
fn instances(node: &Value, data: &Data<'_>, before: usize) -> Result<Vec<Matrix4<f64>>, Error> {
    let attributes = &node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"];
    let kinds: [(_, &[f64]); 3] =
        [("TRANSLATION", &[0.0; 3]), ("ROTATION", &[0.0, 0.0, 0.0, 1.0]), ("SCALE", &[1.0; 3])];
    let (mut columns, mut count) = ([None, None, None], None);
    for (column, (name, default)) in columns.iter_mut().zip(kinds) {
        let Some(reference) = attributes.get(name) else { continue };
        let accessor = data.accessor(reference)?;
        Error::check_limit(
            "copies of meshes",
            (before + accessor.count.max(accessor.overhead())) as u64,
            MAX_PLACEMENTS,
        )?;
        if accessor.width != default.len() || *count.get_or_insert(accessor.count) != accessor.count
        {
            return Err(Error::invalid(format_args!("the instances' {name} has the wrong size")));
        }
        *column = Some(accessor.to_vec(None));
    }
    let instance = |row: usize| {
        let [translation, rotation, scale] = [0, 1, 2].map(|k| {
            let default = kinds[k].1;
            columns[k]
                .as_ref()
                .map_or(default, |all: &Vec<f64>| &all[row * default.len()..][..default.len()])
        });
        compose(translation, rotation, scale)
    };
    Ok((0..count.unwrap_or(1)).map(instance).collect())
}
