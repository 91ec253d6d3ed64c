//! A new glTF file of one mesh: a node for each object and group, a primitive for each material in it.

mod look;

use std::collections::BTreeMap;

use mwr_mesh::{Labels, Mesh};
use nalgebra::{Point3, Vector3};
use serde_json::{Value, json};

use super::document::Document;
use super::primitive::{POINTS, TRIANGLES};
use super::vertices::{Vertices, singles};
use crate::mesh::material::linear;
use crate::mesh::sink::Sink;
use crate::mesh::{Asset, Format, Unit, losses};
use crate::{Error, Warning};
use look::Looks;

pub(in crate::mesh) fn write(
    sink: &mut Sink<'_>,
    asset: &Asset,
    format: Format,
    warnings: &mut Vec<Warning>,
) -> Result<(), Error> {
    let cloud = asset.mesh.faces().is_empty();
    let mesh = match cloud {
        true => std::borrow::Cow::Borrowed(&asset.mesh),
        false => losses::triangles(&asset.mesh, format, warnings)?,
    };
    let origin = origin(&mesh, format, warnings)?;
    let scale = asset.unit.map_or(1.0, Unit::meters);
    let mut document =
        Document::new(json!({ "asset": { "version": "2.0", "generator": "mwr" }, "scene": 0 }));
    let mut looks = Looks::new(asset, warnings);

    let (mut nodes, mut spare_normals) = (Vec::new(), Vec::new());
    for ([object, group], materials) in partition(&mesh) {
        let mut primitives = Vec::new();
        for (material, faces) in materials {
            let mut primitive =
                primitive(&mesh, &faces, origin, &mut spare_normals, &mut document)?;
            primitive["material"] =
                looks.material(material as usize, &mut document, warnings).into();
            primitives.push(primitive);
        }
        let shape = document.push("meshes", json!({ "primitives": primitives }));
        let mut node = json!({ "mesh": shape });
        match [name(mesh.objects(), object), name(mesh.groups(), group)] {
            ["", ""] => {}
            ["", name] | [name, ""] => node["name"] = name.into(),
            names => node["name"] = names.join("/").into(),
        }
        if origin != Point3::origin() {
            node["translation"] = (origin.coords * scale).as_slice().into();
        }
        if scale != 1.0 {
            node["scale"] = vec![scale; 3].into();
        }
        nodes.push(document.push("nodes", node));
    }
    document.push("scenes", json!({ "nodes": nodes }));
    document.write(sink, format)
}

/// Single precision blurs a mesh far from the origin, so such a one is stored about its centre.
fn origin(mesh: &Mesh, format: Format, warnings: &mut Vec<Warning>) -> Result<Point3<f64>, Error> {
    let [low, high] = mesh.bounds().unwrap_or_default();
    let center = nalgebra::center(&low, &high);
    let far = center.coords.amax() > 10.0 * mesh.size() && center.coords.amax() < f32::MAX.into();
    let origin = if far { center } else { Point3::origin() };
    losses::check_single_precision([low, high].map(|p| p - origin.coords), format, warnings)?;
    Ok(origin)
}

/// The faces of each object and group, by material. A cloud has one part with no faces.
fn partition(mesh: &Mesh) -> BTreeMap<[u32; 2], BTreeMap<u32, Vec<u32>>> {
    let mut parts: BTreeMap<_, BTreeMap<_, Vec<_>>> = BTreeMap::new();
    for face in 0..mesh.faces().len() {
        let [object, group, material] = [mesh.objects(), mesh.groups(), mesh.materials()]
            .map(|labels| labels.map_or(0, |labels| labels.indices()[face]));
        parts.entry([object, group]).or_default().entry(material).or_default().push(face as u32);
    }
    if parts.is_empty() {
        parts.entry([0; 2]).or_default().entry(0).or_default();
    }
    parts
}

fn name(labels: Option<&Labels>, index: u32) -> &str {
    labels.and_then(|labels| labels.names().get(index as usize)).map_or("", String::as_str)
}

/// Some of a mesh's triangles or, if it has none, its points.
fn primitive(
    mesh: &Mesh,
    faces: &[u32],
    origin: Point3<f64>,
    spare_normals: &mut Vec<Vector3<f64>>,
    document: &mut Document<'_>,
) -> Result<Value, Error> {
    let is_cloud = faces.is_empty();
    let vertices =
        if is_cloud { Vertices::of_points(mesh) } else { Vertices::of_faces(mesh, &[], faces) };
    let mut primitive = json!({ "mode": if is_cloud { POINTS } else { TRIANGLES } });
    if !is_cloud {
        primitive["indices"] = document.indices(&vertices.indices, vertices.sources.len()).into();
    }
    let mut put = |semantic: &str, width, values: Option<Vec<f32>>| {
        let accessor = values.map(|values| document.floats(&values, width, false)).transpose()?;
        accessor.into_iter().for_each(|index| primitive["attributes"][semantic] = index.into());
        Ok::<_, Error>(())
    };
    let fits = |indices: Option<&[u32]>| !is_cloud || indices.is_none();
    put("POSITION", 3, Some(singles::<3>(vertices.rows(None).map(|v| mesh.points()[v] - origin))))?;
    if mesh.normals().is_some_and(|normals| fits(normals.indices())) {
        put(
            "NORMAL",
            3,
            vertices.normals(mesh, spare_normals).map(|all| singles::<3>(all.into_iter())),
        )?;
    }
    if mesh.uvs().is_some_and(|uvs| fits(uvs.indices())) {
        put("TEXCOORD_0", 2, vertices.uvs(mesh))?;
    }
    if let Some(colors) = mesh.colors().filter(|colors| fits(colors.indices())) {
        let colors = vertices
            .rows(colors.indices())
            .map(|row| colors.values()[row].map(|part| part.clamp(0.0, 1.0)));
        put(
            "COLOR_0",
            4,
            Some(singles(colors.map(|c| [linear(c.x), linear(c.y), linear(c.z), c.w]))),
        )?;
    }
    Ok(primitive)
}
