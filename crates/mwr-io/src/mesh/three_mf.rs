//! 3MF: XML models in a ZIP archive, with the materials and production extensions.

mod archive;
mod encode;
mod model;
mod paint;
mod rewrite;
mod write;

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use nalgebra::Matrix4;

use super::scan::Notes;
use super::scene::{Keep, MAX_PLACEMENTS, Placed, Placement, Source};
use crate::text::quoted;
use crate::{Error, Loaded};
use archive::Archive;
use model::{Found, Model};
pub(super) use write::write;

/// The most objects within objects. One that holds itself passes this at once.
const MAX_DEPTH: u64 = 64;

/// Where PrusaSlicer divides each object into parts, by the numbers of their triangles.
const SLICER_PARTS: &str = "metadata/slic3r_pe_model.config";

/// What it takes to write a file again.
#[derive(Debug, Default)]
pub(super) struct Package {
    archive: Vec<u8>,
    /// By the entry's number in the archive.
    models: HashMap<usize, String>,
    /// One for each part.
    layouts: Vec<Layout>,
    /// No resource has this id, or a higher one.
    free_id: u64,
}

/// Where a part lies in the text of its model.
#[derive(Debug)]
struct Layout {
    entry: usize,
    /// The start of its `object` element.
    object: usize,
    mesh: Range<usize>,
    prefixes: encode::Prefixes,
    /// Whether its mesh has attributes or elements that are not read, such as painted supports.
    has_extras: bool,
}

pub(super) fn read(bytes: &[u8], keep: Keep) -> Result<Loaded<Placed>, Error> {
    let mut archive = Archive::open(bytes)?;
    let (mut found, mut package) = (Found::default(), Package::default());
    let root = archive.root_model()?;
    let (mut models, mut waiting) = (HashMap::default(), vec![root]);
    while let Some(entry) = waiting.pop() {
        if models.contains_key(&entry) {
            continue;
        }
        let text = archive.text(entry)?;
        let model =
            Model::parse(&text, entry, &mut archive, &mut found).map_err(|error| match error {
                Error::Limit { .. } => error,
                error => Error::invalid(format_args!("{}: {error}", quoted(&archive.name(entry)))),
            })?;
        let components = model.objects.values().flat_map(|object| &object.components);
        waiting.extend(components.chain(&model.build).map(|reference| reference.entry));
        models.insert(entry, model);
        package.models.extend((keep == Keep::All).then_some((entry, text)));
    }

    let Found { parts, layouts, materials, free_id, mut notes, .. } = found;
    let placements = placements(&models, root, &mut notes)?;
    if let Some(entry) = archive.find(SLICER_PARTS)
        && ["NegativeVolume", "ParameterModifier", "SupportBlocker", "SupportEnforcer"].iter().any(
            {
                let text = archive.text(entry)?;
                move |kind| text.contains(kind)
            },
        )
    {
        notes.warn("the slicer's modifiers and negative parts are read as ordinary triangles");
    }
    let has_components =
        models.values().flat_map(|m| m.objects.values()).any(|o| !o.components.is_empty());
    let kinds = [
        ("components", has_components),
        ("metadata", models[&root].has_metadata),
        ("the slicer's settings", archive.has_name_ending(".config")),
        ("the slicer's painting", layouts.iter().any(|layout| layout.has_extras)),
    ];
    let extras = kinds.into_iter().filter_map(|(name, present)| present.then_some(name)).collect();
    (package.layouts, package.free_id) = (layouts, free_id);
    package.archive.extend_from_slice(if keep == Keep::All { bytes } else { &[] });
    let (unit, source) = (models[&root].unit, Source::ThreeMf(Arc::new(package)));
    let data = Placed { parts, placements, materials, unit, extras, source };
    Ok(Loaded { data, warnings: notes.into_warnings() })
}

/// The copies that the build asks for, or if it is empty, each mesh where it is.
fn placements(
    models: &HashMap<usize, Model>,
    root: usize,
    notes: &mut Notes,
) -> Result<Vec<Placement>, Error> {
    let mut placements = Vec::new();
    let build = &models[&root].build;
    if build.is_empty() {
        notes.warn("the build is empty, so each mesh is read where it lies");
        for object in models.values().flat_map(|model| model.objects.values()) {
            let place = |part| Placement {
                part,
                name: object.name.clone(),
                transform: Matrix4::identity(),
            };
            placements.extend(object.part.map(place));
        }
        placements.sort_by_key(|placement| placement.part);
    }
    let start = |item| (item, Matrix4::<f64>::identity(), Arc::<str>::default(), 0);
    let (mut stack, mut count) = (Vec::from_iter(build.iter().rev().map(start)), build.len());
    while let Some((reference, outer, outer_name, depth)) = stack.pop() {
        let model::Reference { entry, id, transform } = reference;
        let object = models[entry].objects.get(id);
        let object =
            object.ok_or_else(|| Error::invalid(format_args!("there is no object {id}")))?;
        count += object.components.len();
        Error::check_limit("items and components", count as u64, MAX_PLACEMENTS)?;
        Error::check_limit("levels of components", depth, MAX_DEPTH)?;
        let name = if object.name.is_empty() { outer_name } else { object.name.clone() };
        let transform = outer * transform;
        let inner = |component| (component, transform, name.clone(), depth + 1);
        stack.extend(object.components.iter().rev().map(inner));
        placements.extend(object.part.filter(|_| object.is_built).map(|part| Placement {
            part,
            name,
            transform,
        }));
    }
    Ok(placements)
}
