//! The base colours and textures of a file's materials, and a mesh that needs no more than those.

use std::path::Path;

use foldhash::HashMap;
use mwr_mesh::{Channel, Mesh};
use nalgebra::{Matrix2x3, Point2, Vector3, Vector4};
use serde_json::Value;

use super::accessor::Data;
use super::{File, Warnings, index, item, list, numbers, uri};
use crate::Error;
use crate::mesh::material::srgb;
use crate::mesh::parts::Distinct;
use crate::mesh::scene::{Budget, unique};
use crate::mesh::{Image, Material};

pub(super) const CLAMP_TO_EDGE: u32 = 33071;

/// How a texture finds its coordinates: the UV set, and the map of `KHR_texture_transform`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mapping {
    set: usize,
    transform: Matrix2x3<f64>,
}

/// A file's materials, in its order and each with a name of its own.
pub(super) struct Palette {
    materials: Vec<Material>,
    mappings: HashMap<String, Mapping>,
}

impl Palette {
    pub(super) fn read(
        json: &Value,
        data: &Data<'_>,
        folder: Option<&Path>,
        budget: &mut Budget,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        let (mut materials, mut mappings) = (Vec::new(), HashMap::default());
        let (mut taken, mut images) = (HashMap::default(), HashMap::default());
        for own in list(&json["materials"]) {
            let glossy = &own["extensions"]["KHR_materials_pbrSpecularGlossiness"];
            let (color, slot) = match &own["pbrMetallicRoughness"] {
                _ if glossy.is_object() => (&glossy["diffuseFactor"], &glossy["diffuseTexture"]),
                surface => (&surface["baseColorFactor"], &surface["baseColorTexture"]),
            };
            let texture = item(json, "textures", &slot["index"]);
            // An extension's image, such as WebP, may stand alone.
            let others = texture["extensions"].as_object().into_iter().flat_map(|all| all.values());
            let source = [texture].into_iter().chain(others).find_map(|it| index(&it["source"]));
            if let Some(source) = source.filter(|source| !images.contains_key(source)) {
                let found = image(&json["images"][source], data, folder);
                if let Ok(Image::Embedded(bytes)) = &found {
                    budget.spend(bytes.len() / 8, 1)?;
                }
                let warn = |error| warnings.push(format_args!("a texture cannot be read: {error}"));
                images.insert(source, found.map_err(warn).ok());
            }
            let uses_alpha = own["alphaMode"].as_str().is_some_and(|mode| mode != "OPAQUE");
            let mut color = numbers(color).unwrap_or([1.0; 4]).map(|part| part.clamp(0.0, 1.0));
            color[3] = if uses_alpha { color[3] } else { 1.0 };
            let sampler = item(json, "samplers", &texture["sampler"]);
            let repeats = sampler["wrapS"] != CLAMP_TO_EDGE || sampler["wrapT"] != CLAMP_TO_EDGE;
            let texture = source.and_then(|source| images[&source].clone());
            let name = match own["name"].as_str().filter(|name| !name.is_empty()) {
                None if texture.is_none() && color == [1.0; 4] => String::new(),
                name => unique(name.unwrap_or("material"), &mut taken),
            };
            mappings.extend(Mapping::new(slot).map(|mapping| (name.clone(), mapping)));
            materials.push(Material { name, color, texture, repeats, uses_alpha });
        }
        Ok(Self { materials, mappings })
    }

    /// The name of a primitive's material; empty if it has none, or a plain one.
    pub(super) fn name(&self, primitive: &Value) -> &str {
        let material = index(&primitive["material"]).and_then(|index| self.materials.get(index));
        material.map_or("", |material| &material.name)
    }

    /// Whether some base texture uses this attribute as a further UV set.
    pub(super) fn maps_with(&self, semantic: &str) -> bool {
        !self.mappings.is_empty() && semantic.starts_with("TEXCOORD_")
    }

    pub(super) fn finish(mut self) -> (Vec<Material>, HashMap<String, Mapping>) {
        self.materials.retain(|material| !material.name.is_empty());
        (self.materials, self.mappings)
    }
}

/// Where an image's bytes are.
pub(super) fn image(image: &Value, data: &Data<'_>, folder: Option<&Path>) -> Result<Image, Error> {
    match (image["uri"].as_str(), index(&image["bufferView"])) {
        (_, Some(view)) => Ok(Image::Embedded(data.view(view)?.0.into())),
        (Some(uri), _) => uri::resolve(uri, folder),
        _ => Err(Error::invalid("its image has no data")),
    }
}

impl Mapping {
    /// `None` for the first set as it is.
    fn new(slot: &Value) -> Option<Self> {
        let own = &slot["extensions"]["KHR_texture_transform"];
        let set = index(&own["texCoord"]).or(index(&slot["texCoord"])).unwrap_or(0);
        let [u, v] = numbers(&own["offset"]).unwrap_or([0.0; 2]);
        let [x, y] = numbers(&own["scale"]).unwrap_or([1.0; 2]);
        let (sin, cos) = own["rotation"].as_f64().unwrap_or(0.0).sin_cos();
        let transform = Matrix2x3::new(cos * x, sin * y, u, -sin * x, cos * y, v);
        (set != 0 || transform != Matrix2x3::identity()).then_some(Self { set, transform })
    }
}

impl File {
    /// A part with no fields: its first colours are the mesh's, and its texture coordinates are
    /// those at which each face's base texture is read.
    pub(in crate::mesh) fn plain(&self, mut mesh: Mesh) -> Result<Mesh, mwr_mesh::Error> {
        if let Some(field) = mesh.field("COLOR_0").filter(|field| field.width() == 4) {
            let color =
                |c: &[f64]| Vector4::new(srgb(c[0]), srgb(c[1]), srgb(c[2]), c[3].clamp(0.0, 1.0));
            let values = field.rows().map(color).collect();
            mesh.set_colors(Some(match field.indices() {
                Some(indices) => Channel::per_corner(values, indices.to_vec())?,
                None => Channel::per_vertex(values),
            }))?;
        }
        if let Some(uvs) = self.mapped_uvs(&mesh) {
            mesh.set_uvs(Some(uvs?))?;
        }
        mesh.set_fields(Vec::new())?;
        Ok(mesh)
    }

    fn mapped_uvs(&self, mesh: &Mesh) -> Option<Result<Channel<Point2<f64>>, mwr_mesh::Error>> {
        let (labels, first, faces) = (mesh.materials()?, mesh.uvs()?, mesh.faces());
        let source = |name| {
            let mapping = self.mappings.get(name)?;
            let field = mesh.field(&format!("TEXCOORD_{}", mapping.set)).filter(|f| f.width() == 2);
            Some((mapping.transform, field.and_then(|f| Some((f, f.corner_indices(faces)?)))))
        };
        let sources = Vec::from_iter(labels.names().iter().map(source));
        sources.iter().flatten().next()?;

        let (mut distinct, mut indices) = (Distinct::default(), Vec::new());
        for (face, &label) in labels.indices().iter().enumerate() {
            let other = sources[label as usize].and_then(|(_, field)| field);
            let rows = other.map_or(first.corner_indices(faces), |(_, rows)| rows);
            indices
                .extend(rows[faces.corners(face)].iter().map(|&row| distinct.index([label, row])));
        }
        let value = |&[label, row]: &[u32; 2]| {
            let own = || first.values()[row as usize];
            let Some((transform, other)) = sources[label as usize] else { return own() };
            // The transform is for glTF's v, which runs downwards.
            let uv = other.map(|(field, _)| field.row(row as usize));
            let [u, v] = uv.map_or_else(|| [own().x, 1.0 - own().y], |uv| [uv[0], uv[1]]);
            let uv = transform * Vector3::new(u, v, 1.0);
            Point2::new(uv.x, 1.0 - uv.y)
        };
        Some(Channel::per_corner(distinct.keys.iter().map(value).collect(), indices))
    }
}
