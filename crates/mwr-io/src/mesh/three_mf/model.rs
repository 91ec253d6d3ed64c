//! The objects and the build of one XML model.

use std::sync::Arc;

use foldhash::HashMap;
use mwr_mesh::{Mesh, Polygons};
use nalgebra::{Matrix3x4, Matrix4, Point3};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::Layout;
use super::archive::Archive;
use super::encode::Prefixes;
use super::paint::{Properties, Property};
use crate::mesh::scan::Notes;
use crate::mesh::scene::{MAX_PLACEMENTS, Part};
use crate::mesh::{Material, Unit};
use crate::text::quoted;
use crate::xml::{attribute, raw_attributes};
use crate::{Error, number};

/// What the namespaces of the extensions that we read, or can do without, have in their names.
const UNDERSTOOD: [&str; 4] = ["/core/", "/material/", "/production/", "/trianglesets/"];
/// Real models nest their elements six deep.
const MAX_NESTING: u64 = 256;

/// What all the models of a package add to.
#[derive(Default)]
pub(super) struct Found {
    pub(super) parts: Vec<Part>,
    pub(super) layouts: Vec<Layout>,
    pub(super) materials: Vec<Material>,
    pub(super) material_names: HashMap<String, usize>,
    pub(super) free_id: u64,
    pub(super) notes: Notes,
    /// Objects, references and materials so far, which take far more room than their text.
    things: u64,
}

#[derive(Default)]
pub(super) struct Model {
    pub(super) unit: Unit,
    pub(super) objects: HashMap<u32, Object>,
    pub(super) build: Vec<Reference>,
    pub(super) has_metadata: bool,
}

#[derive(Default)]
pub(super) struct Object {
    pub(super) name: Arc<str>,
    pub(super) part: Option<usize>,
    pub(super) components: Vec<Reference>,
    /// Slicers keep their modifiers in objects of the type `other`, which are not.
    pub(super) is_built: bool,
}

/// An item of the build, or a component.
pub(super) struct Reference {
    pub(super) entry: usize,
    pub(super) id: u32,
    pub(super) transform: Matrix4<f64>,
}

/// The object that is being read.
#[derive(Default)]
struct Draft {
    id: u32,
    object: Object,
    start: usize,
    default: Option<Property>,
    /// Where its mesh starts, while that is being read.
    mesh: Option<usize>,
    points: Vec<Point3<f64>>,
    indices: Vec<u32>,
    /// Those of the triangles up to the last that has its own.
    properties: Vec<Option<Property>>,
    has_extras: bool,
}

struct Parser<'a, 'b> {
    entry: usize,
    archive: &'a mut Archive<'b>,
    found: &'a mut Found,
    model: Model,
    draft: Draft,
    properties: Properties,
    prefixes: Prefixes,
}

impl Model {
    pub(super) fn parse(
        text: &str,
        entry: usize,
        archive: &mut Archive<'_>,
        found: &mut Found,
    ) -> Result<Self, Error> {
        let (model, draft, properties, prefixes) = Default::default();
        let mut parser = Parser { entry, archive, found, model, draft, properties, prefixes };
        let (mut reader, mut depth) = (Reader::from_str(text), 0u64);
        loop {
            let start = reader.buffer_position() as usize;
            let result = match reader.read_event() {
                Ok(Event::Empty(element)) => parser.open(&element, start).and_then(|()| {
                    parser.close(element.name().0, reader.buffer_position() as usize)
                }),
                Ok(Event::Start(element)) => {
                    depth += 1;
                    Error::check_limit("levels of XML", depth, MAX_NESTING)?;
                    parser.open(&element, start)
                }
                Ok(Event::End(element)) => {
                    depth = depth.saturating_sub(1);
                    parser.close(element.name().0, reader.buffer_position() as usize)
                }
                Ok(Event::Eof) if depth == 0 => return Ok(parser.model),
                Ok(Event::Eof) => Err(Error::invalid("the XML is cut short")),
                Ok(Event::DocType(_)) => Err(Error::invalid("3MF allows no DTD")),
                Ok(_) => Ok(()),
                Err(error) => Err(Error::invalid(error.to_string().escape_debug())),
            };
            result.map_err(|error| match error {
                Error::Limit { .. } => error,
                error => Error::syntax(
                    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count(),
                    error,
                ),
            })?;
        }
    }
}

impl Parser<'_, '_> {
    fn open(&mut self, element: &BytesStart<'_>, start: usize) -> Result<(), Error> {
        let (name, local) = (element.name().0, element.local_name().into_inner());
        let prefix = &name[..name.len() - local.len()];
        let is_core = prefix == self.prefixes.core;
        if self.draft.mesh.is_some() {
            return match local {
                "vertex" if is_core => self.vertex(element),
                "triangle" if is_core => self.triangle(element),
                _ => {
                    self.draft.has_extras |= !is_core;
                    if local == "beamlattice" {
                        self.found.notes.warn_once("beam lattices were not read");
                    }
                    Ok(())
                }
            };
        }
        if matches!(local, "object" | "component" | "item" | "base" | "texture2d")
            || local.ends_with("group")
        {
            self.found.things += 1;
            Error::check_limit(
                "objects, components and materials",
                self.found.things,
                MAX_PLACEMENTS,
            )?;
        }
        let id = whole(element, "id");
        self.found.free_id = self.found.free_id.max(id.map_or(0, u64::from) + 1);
        match local {
            "model" => {
                self.prefixes.core = prefix.into();
                self.model.unit = header(element)?;
            }
            "metadata" => self.model.has_metadata = true,
            "object" if is_core => {
                let name = attribute(element, "name").unwrap_or_default().into();
                let is_built = attribute(element, "type").is_none_or(|kind| kind != "other");
                let id = id.ok_or_else(|| Error::invalid("an object has no `id`"))?;
                let default = whole(element, "pid")
                    .map(|group| (group, [whole(element, "pindex").unwrap_or(0); 3]));
                let object = Object { name, is_built, ..Object::default() };
                self.draft = Draft { id, object, start, default, ..Draft::default() };
            }
            "mesh" if is_core => self.draft.mesh = Some(start),
            "component" | "item" if is_core => {
                let reference = self.reference(element)?;
                let all = if local == "item" {
                    &mut self.model.build
                } else {
                    &mut self.draft.object.components
                };
                all.push(reference);
            }
            "booleanshape" | "displacementmesh" | "levelset" => {
                return Err(Error::unsupported(format_args!(
                    "`{local}` is not read; export plain triangles"
                )));
            }
            _ => {
                if matches!(local, "colorgroup" | "texture2dgroup") {
                    self.prefixes.materials = prefix.into();
                }
                self.properties.read(element, self.archive, self.found)?;
            }
        }
        Ok(())
    }

    fn close(&mut self, name: &str, end: usize) -> Result<(), Error> {
        match (name.strip_prefix(&self.prefixes.core), self.draft.mesh) {
            (Some("mesh"), Some(start)) => {
                let draft = &mut self.draft;
                let (points, indices) =
                    (std::mem::take(&mut draft.points), std::mem::take(&mut draft.indices));
                let mesh = Polygons::uniform(points.len(), indices, 3)
                    .and_then(|faces| Mesh::new(points, faces));
                let mut mesh = mesh.map_err(|error| {
                    Error::invalid(format_args!("object {}: {error}", draft.id))
                })?;
                let own = std::mem::take(&mut draft.properties);
                self.properties
                    .paint(&mut mesh, &own, draft.default, self.found)
                    .map_err(Error::invalid)?;
                draft.mesh = None;
                if !mesh.points().is_empty() && draft.object.part.is_none() {
                    draft.object.part = Some(self.found.parts.len());
                    self.found.parts.push(Part {
                        name: draft.object.name.to_string(),
                        mesh,
                        changed: false,
                    });
                    let (entry, prefixes, has_extras) =
                        (self.entry, self.prefixes.clone(), draft.has_extras);
                    self.found.layouts.push(Layout {
                        entry,
                        object: draft.start,
                        mesh: start..end,
                        prefixes,
                        has_extras,
                    });
                }
            }
            (Some("object"), _) => {
                let Draft { id, object, .. } = std::mem::take(&mut self.draft);
                if self.model.objects.insert(id, object).is_some() {
                    return Err(Error::invalid(format_args!("two objects have the id {id}")));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn vertex(&mut self, element: &BytesStart<'_>) -> Result<(), Error> {
        let mut point = [f64::NAN; 3];
        for (key, value) in raw_attributes(element) {
            match key.as_bytes() {
                [axis @ b'x'..=b'z'] => point[usize::from(axis - b'x')] = real(&value),
                _ => self.draft.has_extras = true,
            }
        }
        if !point.iter().all(|x| x.is_finite()) {
            return Err(Error::invalid("a vertex needs finite numbers for `x`, `y` and `z`"));
        }
        self.draft.points.push(point.into());
        Ok(())
    }

    fn triangle(&mut self, element: &BytesStart<'_>) -> Result<(), Error> {
        let (draft, mut corners, mut group, mut rows) =
            (&mut self.draft, [None; 3], None, [None; 3]);
        for (key, value) in raw_attributes(element) {
            let value = value.trim_ascii().parse::<u32>().ok();
            match key.as_bytes() {
                [b'v', k @ b'1'..=b'3'] => corners[usize::from(k - b'1')] = value,
                [b'p', k @ b'1'..=b'3'] => rows[usize::from(k - b'1')] = value,
                b"pid" => group = value,
                _ => draft.has_extras = true,
            }
        }
        let [Some(a), Some(b), Some(c)] = corners else {
            return Err(Error::invalid("a triangle needs indices for `v1`, `v2` and `v3`"));
        };
        if let (Some(group), Some(first)) =
            (group.or(draft.default.map(|(group, _)| group)), rows[0])
        {
            draft.properties.resize(draft.indices.len() / 3, None);
            draft.properties.push(Some((group, rows.map(|row| row.unwrap_or(first)))));
        }
        draft.indices.extend([a, b, c]);
        Ok(())
    }

    fn reference(&self, element: &BytesStart<'_>) -> Result<Reference, Error> {
        let id =
            whole(element, "objectid").ok_or_else(|| Error::invalid("`objectid` is missing"))?;
        let missing =
            |path: &str| Error::invalid(format_args!("the archive has no {}", quoted(path)));
        let path = attribute(element, "path").filter(|path| !path.is_empty());
        let entry = path.map_or(Ok(self.entry), |path| {
            self.archive.find(&path).ok_or_else(|| missing(&path))
        })?;
        let mut transform = Matrix4::identity();
        if let Some(text) = attribute(element, "transform").filter(|text| !text.trim().is_empty()) {
            // 3MF's points are rows, so its rows are our columns.
            let numbers = Vec::from_iter(text.split_ascii_whitespace().take(13).map(real));
            if numbers.len() != 12 || !numbers.iter().all(|x| x.is_finite()) {
                return Err(Error::invalid("a transform needs 12 finite numbers"));
            }
            transform.fixed_rows_mut::<3>(0).copy_from(&Matrix3x4::from_column_slice(&numbers));
        }
        Ok(Reference { entry, id, transform })
    }
}

/// The unit of a model that needs nothing we lack.
fn header(element: &BytesStart<'_>) -> Result<Unit, Error> {
    for prefix in
        attribute(element, "requiredextensions").unwrap_or_default().split_whitespace().take(64)
    {
        let mut declared =
            raw_attributes(element).filter(|(key, _)| key.strip_prefix("xmlns:") == Some(prefix));
        let namespace = declared.next().map_or(prefix.into(), |(_, namespace)| namespace);
        if !UNDERSTOOD.iter().any(|known| namespace.contains(known)) {
            let name = quoted(namespace.rsplit("3dmanufacturing/").next().unwrap_or_default());
            return Err(Error::unsupported(format_args!(
                "the extension {name} is needed, and is not read; export plain triangles"
            )));
        }
    }
    let Some(name) = attribute(element, "unit") else { return Ok(Unit::default()) };
    let unit =
        Unit::ALL.into_iter().find(|unit| unit.spelling().three_mf.eq_ignore_ascii_case(&name));
    unit.ok_or_else(|| Error::invalid(format_args!("{} is not a unit of 3MF", quoted(&name))))
}

pub(super) fn whole(element: &BytesStart<'_>, name: &str) -> Option<u32> {
    attribute(element, name)?.trim().parse().ok()
}

/// A number, or NaN. An exporter may have used its locale's decimal comma.
pub(super) fn real(text: &str) -> f64 {
    number::parse(text)
        .or_else(|| number::parse(&text.trim().replacen(',', ".", 1)))
        .unwrap_or(f64::NAN)
}
