//! The rest of what a mesh holds, as plain data that Python keeps and pickles: fields, labels, tags
//! and materials.

use std::path::PathBuf;

use mwr::io::mesh::{Asset, Image, Material};
use mwr::mesh::{Domain, Field, Labels, Tags};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::args::{Args, Dict, dict, floats, indices};
use crate::error::Result;
use crate::names::Named;

/// Adds `fields` and `extras` to a mesh's dict.
pub(crate) fn store(asset: &Asset, into: &Dict<'_>) -> Result<()> {
    let (py, mesh, tags) = (into.py(), &asset.mesh, asset.mesh.tags());
    let copy = |values: &[u32]| indices(py, values.to_vec());
    let labels = |labels: Option<&Labels>| -> Result<_> {
        let Some(labels) = labels else { return Ok(None) };
        Ok(Some(dict! { py; names: labels.names(), indices: copy(labels.indices()) }))
    };
    let field = |field: &Field| {
        Ok(dict! { py;
            name: field.name(),
            kind: field.kind().name()?,
            domain: field.domain().name()?,
            width: field.width(),
            values: floats(py, field.values().to_vec()),
            indices: field.indices().map(copy),
        })
    };
    let material = |material: &Material| {
        let (file, bytes) = match &material.texture {
            Some(Image::File(path)) => (Some(path), None),
            Some(image) => (None, Some(PyBytes::new(py, &image.bytes()?))),
            None => (None, None),
        };
        Ok(dict! { py;
            name: &material.name,
            color: material.color,
            file: file,
            bytes: bytes,
            repeats: material.repeats,
            uses_alpha: material.uses_alpha,
        })
    };
    let extras = dict! { py;
        objects: labels(mesh.objects())?,
        groups: labels(mesh.groups())?,
        face_materials: labels(mesh.materials())?,
        smoothing_groups: mesh.smoothing_groups().map(copy),
        holes: copy(mesh.holes()),
        boundary: tags.boundary.map(Named::name).transpose()?,
        uv_rule: tags.uv_rule.map(Named::name).transpose()?,
        crease_method: tags.crease_method.map(Named::name).transpose()?,
        triangle_rule: tags.triangle_rule.map(Named::name).transpose()?,
        material_libraries: &asset.material_libraries,
        texture: &asset.texture,
        materials: asset.materials.iter().map(material).collect::<Result<Vec<_>>>()?,
    };
    into.set_item("fields", mesh.fields().iter().map(field).collect::<Result<Vec<_>>>()?)?;
    Ok(into.set_item("extras", extras)?)
}

/// The reverse of [`store`].
pub(crate) fn restore(asset: &mut Asset, from: &Args<'_>) -> Result<()> {
    let mesh = &mut asset.mesh;
    mesh.set_fields(
        from.get::<Vec<Args<'_>>>("fields")?.iter().map(field).collect::<Result<_>>()?,
    )?;
    let Some(extras) = from.get::<Option<Args<'_>>>("extras")? else { return Ok(()) };
    let labels = |name| -> Result<_> {
        let Some(labels) = extras.get::<Option<Args<'_>>>(name)? else { return Ok(None) };
        Ok(Some(Labels::new(labels.get("names")?, labels.indices("indices")?.unwrap_or_default())?))
    };
    mesh.set_objects(labels("objects")?)?;
    mesh.set_groups(labels("groups")?)?;
    mesh.set_materials(labels("face_materials")?)?;
    mesh.set_smoothing_groups(extras.indices("smoothing_groups")?)?;
    mesh.set_holes(extras.indices("holes")?.unwrap_or_default())?;
    let mut tags = Tags::default();
    tags.boundary = extras.optional_choice("boundary")?;
    tags.uv_rule = extras.optional_choice("uv_rule")?;
    tags.crease_method = extras.optional_choice("crease_method")?;
    tags.triangle_rule = extras.optional_choice("triangle_rule")?;
    mesh.set_tags(tags);
    asset.material_libraries = extras.get("material_libraries")?;
    asset.texture = extras.get("texture")?;
    let materials: Vec<Args<'_>> = extras.get("materials")?;
    asset.materials = materials.iter().map(material).collect::<Result<_>>()?;
    Ok(())
}

fn field(args: &Args<'_>) -> Result<Field> {
    let (name, kind, width) =
        (args.get::<String>("name")?, args.choice("kind")?, args.get("width")?);
    let values = args.floats("values")?.unwrap_or_default();
    Ok(match (args.choice("domain")?, args.indices("indices")?) {
        (_, Some(corners)) => Field::per_corner(&name, kind, width, values, corners),
        (Domain::Face, _) => Field::per_face(&name, kind, width, values),
        _ => Field::per_vertex(&name, kind, width, values),
    }?)
}

fn material(args: &Args<'_>) -> Result<Material> {
    let mut material = Material::default();
    material.name = args.get("name")?;
    material.color = args.get("color")?;
    let embedded = args.get::<Option<Vec<u8>>>("bytes")?.map(|bytes| Image::Embedded(bytes.into()));
    material.texture = args.get::<Option<PathBuf>>("file")?.map(Image::File).or(embedded);
    material.repeats = args.get("repeats")?;
    material.uses_alpha = args.get("uses_alpha")?;
    Ok(material)
}
