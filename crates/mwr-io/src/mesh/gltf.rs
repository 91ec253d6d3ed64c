//! glTF 2.0, as GLB or JSON.
//!
//! A file is kept as plain JSON, so that whatever we do not know survives. `gltf-json` gives types
//! to the parts that say where the numbers lie.

mod accessor;
mod container;
mod decode;
mod document;
mod encode;
mod fresh;
mod materials;
mod nodes;
mod primitive;
mod rewrite;
mod uri;
mod vertices;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;
use serde_json::Value;

use super::Unit;
use super::scene::{Budget, Keep, Placed, Source};
use crate::text::quoted;
use crate::{Error, Loaded, Warning};
use accessor::Data;
pub(super) use fresh::write;

/// The names of the fields that stand for no one attribute. No attribute's name has a space.
const SKIN: &str = "skin weights";
const PRIMITIVE: &str = "primitive number";

/// The name of the field that holds an attribute of all the morph targets, side by side.
fn morph(semantic: &str) -> String {
    format!("morph {semantic}")
}

/// What it takes to write a file again.
#[derive(Debug)]
pub(super) struct File {
    json: Value,
    data: Data<'static>,
    folder: Option<PathBuf>,
    /// One for each part.
    layouts: Vec<Layout>,
    /// By the material's name, where its texture does not simply use the first UV set.
    mappings: HashMap<String, materials::Mapping>,
    has_lines: bool,
}

/// Where a part came from.
#[derive(Debug)]
struct Layout {
    mesh: usize,
    primitives: Vec<usize>,
    /// The joint of each column of the skin's field.
    joints: Vec<u16>,
    /// How many sets of four joints a vertex may have.
    skin_sets: usize,
    /// The number of morph targets.
    targets: usize,
}

pub(super) fn read(
    bytes: &[u8],
    folder: Option<&Path>,
    keep: Keep,
) -> Result<Loaded<Placed>, Error> {
    let (mut json, binary) = container::parse(bytes)?;
    let data = Data::load(&json, binary, folder);
    let mut budget = Budget::new("numbers in the meshes", 4 * data.len());
    let mut warnings = Warnings::default();
    let palette = materials::Palette::read(&json, &data, folder, &mut budget, &mut warnings)?;

    let (mut parts, mut layouts, mut has_lines) = (Vec::new(), Vec::new(), false);
    let mut part_of_mesh = Vec::new();
    let meshes = json.get_mut("meshes").and_then(Value::as_array_mut).into_iter().flatten();
    for (number, mesh) in meshes.enumerate() {
        let mut decoder = decode::Decoder {
            data: &data,
            palette: &palette,
            keep,
            budget: &mut budget,
            warnings: &mut warnings,
        };
        let decoded = decoder.mesh(mesh, number).map_err(|error| match error {
            Error::Limit { .. } => error,
            error => Error::invalid(format_args!("{}: {error}", title("mesh", mesh, number))),
        })?;
        let used = decoded.as_ref().map_or(0, |(_, layout)| layout.primitives.len());
        has_lines |= used < list(&mesh["primitives"]).len();
        part_of_mesh.push(decoded.is_some().then_some(parts.len()));
        if let Some((part, layout)) = decoded {
            parts.push(part);
            layouts.push(layout);
        }
    }
    let placements = nodes::placements(&json, &data, &part_of_mesh)?;
    let extras = extras(&json);
    let data = if keep == Keep::All { data.into_owned() } else { Data::default() };
    let (materials, mappings) = palette.finish();
    let folder = folder.map(Path::to_owned);
    let source = Source::Gltf(Arc::new(File { json, data, folder, layouts, mappings, has_lines }));
    let data = Placed { parts, placements, materials, unit: Unit::Meter, extras, source };
    Ok(Loaded { data, warnings: warnings.finish() })
}

impl File {
    /// Whether there are primitives that no part holds.
    pub(super) fn has_lines(&self) -> bool {
        self.has_lines
    }
}

/// What flattening the file would lose.
fn extras(json: &Value) -> Vec<&'static str> {
    let has = |array: &str| !list(&json[array]).is_empty();
    let primitives = || list(&json["meshes"]).iter().flat_map(|mesh| list(&mesh["primitives"]));
    let attribute = |test: &dyn Fn(&str) -> bool| {
        primitives().any(|primitive| keys(&primitive["attributes"]).any(test))
    };
    let later = |name: &str, stem| name.strip_prefix(stem).is_some_and(|set| set != "0");
    let finishes = list(&json["materials"]).iter().any(|material| {
        let surface = &material["pbrMetallicRoughness"];
        let is_more = |key: &str| key.ends_with("Texture") || key == "extensions";
        keys(material).any(is_more)
            || !surface["metallicRoughnessTexture"].is_null()
            || surface["metallicFactor"].as_f64() != Some(0.0)
    });
    let kinds = [
        ("the nodes' hierarchy", list(&json["nodes"]).iter().any(|n| !n["children"].is_null())),
        ("other scenes", list(&json["scenes"]).len() > 1),
        ("skins", has("skins")),
        ("morph targets", primitives().any(|primitive| !primitive["targets"].is_null())),
        ("animations", has("animations")),
        ("cameras", has("cameras")),
        ("lights", !json["extensions"]["KHR_lights_punctual"].is_null()),
        ("tangents", attribute(&|name| name == "TANGENT")),
        ("further UV sets", attribute(&|name| later(name, "TEXCOORD_"))),
        ("further colours", attribute(&|name| later(name, "COLOR_"))),
        ("custom attributes", attribute(&|name| name.starts_with('_'))),
        ("all of a material but its base colour and texture", finishes),
    ];
    kinds.into_iter().filter_map(|(name, present)| present.then_some(name)).collect()
}

/// The items of an array; none if it is anything else.
fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The keys of an object; none if it is anything else.
fn keys(value: &Value) -> impl Iterator<Item = &str> {
    value.as_object().into_iter().flat_map(|object| object.keys().map(String::as_str))
}

fn index(value: &Value) -> Option<usize> {
    value.as_u64().and_then(|index| index.try_into().ok())
}

/// The item of a top-level array that `reference` names, or null.
fn item<'a>(json: &'a Value, array: &str, reference: &Value) -> &'a Value {
    &json[array][index(reference).unwrap_or(usize::MAX)]
}

/// An array of `N` numbers.
fn numbers<const N: usize>(value: &Value) -> Option<[f64; N]> {
    let items = value.as_array().filter(|items| items.len() == N)?;
    items.iter().map(Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// How a message names something: by its name, or else its number.
fn title(kind: &str, object: &Value, number: usize) -> String {
    match object["name"].as_str() {
        Some(name) => format!("{kind} {}", quoted(name)),
        None => format!("{kind} {number}"),
    }
}

/// Warnings that could come for each of thousands of primitives.
#[derive(Default)]
struct Warnings {
    first: Vec<Warning>,
    more: usize,
}

impl Warnings {
    fn push(&mut self, message: impl std::fmt::Display) {
        let warning = Warning::new(message);
        match self.first.contains(&warning) {
            true => {}
            false if self.first.len() < 8 => self.first.push(warning),
            false => self.more += 1,
        }
    }

    fn finish(mut self) -> Vec<Warning> {
        let more = self.more;
        self.first
            .extend((more > 0).then(|| Warning::new(format_args!("and {more} more warnings"))));
        self.first
    }
}
