//! Writing a file again with new meshes, and all else as it was.

use std::borrow::Cow;
use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::container::COMPRESSIONS;
use super::document::Document;
use super::encode::Encoder;
use super::{File, Warnings, index, list, materials, title};
use crate::mesh::Format;
use crate::mesh::material::image_kind;
use crate::mesh::scene::Part;
use crate::mesh::sink::Sink;
use crate::{Error, Warning};

impl File {
    /// The result has one buffer, which holds the images too, so it can be moved anywhere.
    pub(in crate::mesh) fn rewrite(
        &self,
        sink: &mut Sink<'_>,
        parts: &[Part],
        format: Format,
        said: &mut Vec<Warning>,
    ) -> Result<(), Error> {
        let (mut document, mut warnings) = (Document::new(self.json.clone()), Warnings::default());
        let changed = || parts.iter().zip(&self.layouts).filter(|(part, _)| part.changed);
        self.vacate(&mut document, changed().map(|(_, layout)| layout));
        self.copy_views(&mut document)?;
        self.embed_images(&mut document, &mut warnings);

        for (part, layout) in changed() {
            let cut;
            let mesh = match part.mesh.faces().uniform_size() {
                Some(3) => &part.mesh,
                _ => {
                    cut = part
                        .mesh
                        .triangulated()
                        .map_err(|e| Error::geometry("triangulating", e))?;
                    &cut
                }
            };
            let (source, data) = (&self.json, &self.data);
            let mut encoder = Encoder {
                source,
                data,
                document: &mut document,
                warnings: &mut warnings,
                mesh,
                layout,
            };
            let mesh = encoder.encode().map_err(|error| {
                let title = title("mesh", &source["meshes"][layout.mesh], layout.mesh);
                Error::unsupported(format_args!("{title}: {error}"))
            })?;
            document.root["meshes"][layout.mesh] = mesh;
        }
        fill_vacancies(&mut document);
        forget_unused_extensions(&mut document.root, &self.json);
        said.extend(warnings.finish());
        document.write(sink, format)
    }

    /// Offers the places of the accessors that only the old geometry used, and of their views.
    fn vacate<'a>(
        &self,
        document: &mut Document<'_>,
        changed: impl Iterator<Item = &'a super::Layout>,
    ) {
        let mut freed = BTreeSet::new();
        for layout in changed {
            for &number in &layout.primitives {
                let primitive = document.root["meshes"][layout.mesh]["primitives"][number].take();
                freed.extend(accessors_of(&primitive));
            }
        }
        let root = &mut document.root;
        let primitives = list(&root["meshes"]).iter().flat_map(|mesh| list(&mesh["primitives"]));
        let samplers = list(&root["animations"]).iter().flat_map(|one| list(&one["samplers"]));
        let instances =
            list(&root["nodes"]).iter().map(|node| &node["extensions"]["EXT_mesh_gpu_instancing"]);
        let others = (samplers.flat_map(|sampler| [&sampler["input"], &sampler["output"]]))
            .chain(list(&root["skins"]).iter().map(|skin| &skin["inverseBindMatrices"]));
        for kept in
            primitives.chain(instances).flat_map(accessors_of).chain(others.filter_map(index))
        {
            freed.remove(&kept);
        }
        freed.retain(|&accessor| accessor < list(&root["accessors"]).len());

        let (mut views, mut kept) = (BTreeSet::new(), BTreeSet::new());
        freed
            .iter()
            .for_each(|&accessor| views_in(&root["accessors"][accessor].take(), &mut views));
        views_in(root, &mut kept);
        views.retain(|view| !kept.contains(view) && *view < list(&root["bufferViews"]).len());
        views.iter().for_each(|&view| root["bufferViews"][view] = Value::Null);
        document.vacant.insert("accessors", freed.into_iter().rev().collect());
        document.vacant.insert("bufferViews", views.into_iter().rev().collect());
    }

    fn copy_views<'a>(&'a self, document: &mut Document<'a>) -> Result<(), Error> {
        for number in 0..list(&self.json["bufferViews"]).len() {
            if !document.root["bufferViews"][number].is_null() {
                let offset = document.store(Cow::Borrowed(self.data.view(number)?.0));
                let view = &mut document.root["bufferViews"][number];
                (view["buffer"], view["byteOffset"]) = (0.into(), offset.into());
            }
        }
        Ok(())
    }

    fn embed_images(&self, document: &mut Document<'_>, warnings: &mut Warnings) {
        let mut embedded = foldhash::HashMap::default();
        for (number, image) in list(&self.json["images"]).iter().enumerate() {
            let Some(uri) = image["uri"].as_str() else { continue };
            let found = embedded.entry(uri).or_insert_with(|| {
                let bytes = materials::image(image, &self.data, self.folder.as_deref());
                let found = bytes.and_then(|image| image.bytes()).and_then(|bytes| {
                    let kind = image_kind(&bytes)
                        .ok_or_else(|| Error::invalid("it is no kind of image that glTF knows"))?;
                    Ok((document.view(bytes.to_vec(), json!({})), kind))
                });
                let title = title("image", image, number);
                found
                    .map_err(|error| {
                        warnings.push(format_args!(
                            "{title} is not embedded, and keeps its URI: {error}"
                        ))
                    })
                    .ok()
            });
            if let (Some((view, kind)), Some(image)) =
                (*found, document.root["images"][number].as_object_mut())
            {
                image.remove("uri");
                image.insert("bufferView".into(), view.into());
                image.insert("mimeType".into(), format!("image/{kind}").into());
            }
        }
    }
}

/// The accessors of a primitive, or of a node's instances.
fn accessors_of(owner: &Value) -> impl Iterator<Item = usize> {
    let sets = [&owner["attributes"]].into_iter().chain(list(&owner["targets"]));
    let attributes = sets.filter_map(Value::as_object).flat_map(|set| set.values());
    attributes.chain([&owner["indices"]]).filter_map(index)
}

fn views_in(value: &Value, views: &mut BTreeSet<usize>) {
    views.extend(index(&value["bufferView"]));
    let children = value.as_object().into_iter().flat_map(|object| object.values());
    children.chain(list(value)).for_each(|child| views_in(child, views));
}

/// An array can have no hole, so each place that is left gets something small that nothing uses.
fn fill_vacancies(document: &mut Document<'_>) {
    while document.vacant["accessors"].last().is_some() {
        document.integers(&[0.0; 4], 4, gltf_json::accessor::ComponentType::U8);
    }
    while document.vacant["bufferViews"].last().is_some() {
        document.view(vec![0; 4], json!({}));
    }
}

/// Drops compressed copies of the geometry, and the names of extensions that have gone.
fn forget_unused_extensions(root: &mut Value, source: &Value) {
    let mut gone = Vec::from_iter(COMPRESSIONS.map(|(name, _)| name));
    for view in root.get_mut("bufferViews").and_then(Value::as_array_mut).into_iter().flatten() {
        gone.iter().for_each(|name| remove_extension(view, name));
    }
    for mesh in root.get_mut("meshes").and_then(Value::as_array_mut).into_iter().flatten() {
        for primitive in
            mesh.get_mut("primitives").and_then(Value::as_array_mut).into_iter().flatten()
        {
            gone.iter().for_each(|name| remove_extension(primitive, name));
        }
    }
    let [before, after] = [source, &*root].map(|json| {
        let owners = list(&json["meshes"])
            .iter()
            .flat_map(|mesh| [mesh].into_iter().chain(list(&mesh["primitives"])));
        BTreeSet::from_iter(
            owners.flat_map(|owner| super::keys(&owner["extensions"])).map(String::from),
        )
    });
    gone.extend(before.difference(&after).map(String::as_str));
    for array in ["extensionsUsed", "extensionsRequired"] {
        let kept = list(&root[array]).iter().filter(|name| !gone.iter().any(|gone| *name == gone));
        match (Vec::from_iter(kept.cloned()), root.as_object_mut()) {
            (kept, Some(root)) if kept.is_empty() => drop(root.remove(array)),
            (kept, _) => root[array] = kept.into(),
        }
    }
}

pub(super) fn remove_extension(owner: &mut Value, name: &str) {
    let Some(owner) = owner.as_object_mut() else { return };
    if let Some(extensions) = owner.get_mut("extensions").and_then(Value::as_object_mut)
        && extensions.remove(name).is_some()
        && extensions.is_empty()
    {
        owner.remove("extensions");
    }
}
