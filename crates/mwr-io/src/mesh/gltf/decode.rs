//! The primitives of a glTF mesh as one mesh, with a field for each further attribute.

use std::collections::{BTreeMap, BTreeSet};

use bytemuck::allocation::cast_slice_box;
use gltf_json::accessor::ComponentType;
use mwr_mesh::{Channel, Field, FieldKind, Labels, Mesh, Polygons};
use nalgebra::Point2;
use serde_json::Value;

use super::accessor::{Accessor, Data};
use super::materials::Palette;
use super::primitive::{POINTS, Primitive, TRIANGLES, mode};
use super::{Layout, PRIMITIVE, SKIN, Warnings, morph, title};
use crate::Error;
use crate::mesh::parts::Distinct;
use crate::mesh::scene::{Budget, Keep, Part};
use crate::text::quoted;

/// The most distinct attributes in one mesh. Graphics cards take sixteen.
const MAX_ATTRIBUTES: u64 = 64;

pub(super) struct Decoder<'a> {
    pub(super) data: &'a Data<'a>,
    pub(super) palette: &'a Palette,
    pub(super) keep: Keep,
    pub(super) budget: &'a mut Budget,
    pub(super) warnings: &'a mut Warnings,
}

/// An attribute as the primitives have it: each one's place among them, morph target and numbers.
type Sources<'a> = Vec<(usize, usize, Accessor<'a>)>;

impl<'a> Decoder<'a> {
    /// The triangles of a mesh or, if it has none, its points. Attributes that cannot be read are
    /// taken out of the JSON.
    pub(super) fn mesh(
        &mut self,
        json: &mut Value,
        number: usize,
    ) -> Result<Option<(Part, Layout)>, Error> {
        let title = title("mesh", json, number);
        let Some(all) = json.get_mut("primitives").and_then(Value::as_array_mut) else {
            return Ok(None);
        };
        let of_kind = |test: fn(u64) -> bool| {
            let fits =
                |&k: &usize| test(mode(&all[k])) && !all[k]["attributes"]["POSITION"].is_null();
            Vec::from_iter((0..all.len()).filter(fits))
        };
        let mut numbers = of_kind(|mode| mode >= TRIANGLES);
        if numbers.is_empty() {
            numbers = of_kind(|mode| mode == POINTS);
        }
        let mut primitives = Primitive::read_all(all, &numbers, self.data, self.budget)?;
        let count = primitives.last().map_or(0, |last| last.vertices.end);
        if count == 0 {
            return Ok(None);
        }

        let (mut attributes, mut targets) = (BTreeMap::new(), BTreeMap::new());
        let mut target_count = 0;
        for (place, (primitive, &number)) in primitives.iter().zip(&numbers).enumerate() {
            let json = &mut all[number];
            self.gather(
                &mut json["attributes"],
                primitive,
                (place, None),
                &mut attributes,
                &title,
            )?;
            let own = json.get_mut("targets").filter(|_| self.keep == Keep::All);
            for (target, json) in
                own.and_then(Value::as_array_mut).into_iter().flatten().enumerate()
            {
                self.gather(json, primitive, (place, Some(target)), &mut targets, &title)?;
                target_count = target_count.max(target + 1);
            }
        }

        let failed = |error: mwr_mesh::Error| Error::invalid(error);
        let positions = attributes.remove("POSITION").unwrap_or_default();
        let (points, finite) = self.table(&positions, &primitives, [3, 1], 0.0)?;
        if !finite {
            return Err(Error::invalid("a position is not finite"));
        }
        let faces = Polygons::uniform(count, Primitive::take_triangles(&mut primitives), 3);
        let mut mesh = Mesh::new(cast(points), faces.map_err(failed)?).map_err(failed)?;
        let (skin, joints, skin_sets) = self.skin(&mut attributes, &primitives)?;
        let mut fields = Vec::from_iter(skin);

        let plain = attributes.iter().map(|(semantic, sources)| (semantic, sources, None));
        let morphs =
            targets.iter().map(|(semantic, sources)| (semantic, sources, Some(target_count)));
        // The targets' normals are worked out again from the shapes that they belong to.
        for (semantic, sources, targets) in plain.chain(morphs.filter(|morph| morph.0 != "NORMAL"))
        {
            let is_color = semantic.starts_with("COLOR_");
            let width = sources
                .iter()
                .map(|source| source.2.width)
                .fold(if is_color { 4 } else { 1 }, usize::max);
            let blank = if is_color && targets.is_none() { 1.0 } else { 0.0 };
            let (mut values, finite) =
                self.table(sources, &primitives, [width, targets.unwrap_or(1)], blank)?;
            if !finite {
                values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
                self.warnings.push(format_args!(
                    "{title}: {} has numbers that are not finite, which are read as 0",
                    quoted(semantic)
                ));
            }
            let kind = kind(semantic, &sources[0].2);
            match (semantic.as_str(), targets) {
                ("NORMAL", None) => mesh.set_normals(Some(Channel::per_vertex(cast(values)))),
                ("TEXCOORD_0", None) => {
                    let mut uvs: Vec<Point2<f64>> = cast(values);
                    uvs.iter_mut().for_each(|uv| uv.y = 1.0 - uv.y);
                    mesh.set_uvs(Some(Channel::per_vertex(uvs)))
                }
                (_, None) => {
                    Field::per_vertex(semantic, kind, width, values).map(|f| fields.push(f))
                }
                (_, Some(count)) => {
                    Field::per_vertex(&morph(semantic), kind, width * count, values)
                        .map(|f| fields.push(f))
                }
            }
            .map_err(failed)?;
        }

        let at_faces = |value: &mut dyn FnMut(usize) -> u32| {
            let mut values = Vec::with_capacity(mesh.faces().len());
            for (primitive, &number) in primitives.iter().zip(&numbers) {
                values.resize(values.len() + primitive.triangle_count, value(number));
            }
            values
        };
        if primitives.len() > 1 && self.keep == Keep::All {
            let owners = at_faces(&mut |number| number as u32).into_iter().map(f64::from).collect();
            fields
                .push(Field::per_face(PRIMITIVE, FieldKind::Discrete, 1, owners).map_err(failed)?);
        }
        if numbers.iter().any(|&number| !self.palette.name(&all[number]).is_empty()) {
            let mut names = Distinct::default();
            let labels = at_faces(&mut |number| names.index(self.palette.name(&all[number])));
            self.budget.spend(names.keys.iter().map(|name| name.len()).sum(), 1)?;
            let labels = Labels::new(names.keys.into_iter().map(String::from).collect(), labels);
            mesh.set_materials(Some(labels.map_err(failed)?)).map_err(failed)?;
        }
        mesh.set_fields(fields).map_err(failed)?;
        let name = json["name"].as_str().unwrap_or_default().into();
        Ok(Some((
            Part { name, mesh, changed: false },
            Layout { mesh: number, primitives: numbers, joints, skin_sets, targets: target_count },
        )))
    }

    /// Adds the accessors of a primitive's attributes, or of one of its morph targets, to `found`.
    fn gather(
        &mut self,
        json: &mut Value,
        primitive: &Primitive,
        (place, target): (usize, Option<usize>),
        found: &mut BTreeMap<String, Sources<'a>>,
        title: &str,
    ) -> Result<(), Error> {
        let Some(attributes) = json.as_object_mut() else { return Ok(()) };
        attributes.retain(|semantic, reference| {
            let is_shape =
                matches!(semantic.as_str(), "POSITION" | "NORMAL" | "TEXCOORD_0" | "COLOR_0");
            if self.keep == Keep::Shape && !is_shape && !self.palette.maps_with(semantic) {
                return true;
            }
            let checked = self.data.accessor(reference).and_then(|accessor| {
                let fits = accessor.count == primitive.stored
                    && widths(semantic, target.is_some()).contains(&accessor.width);
                if fits { Ok(accessor) } else { Err(Error::invalid("it has the wrong size")) }
            });
            let warn = |error| {
                self.warnings
                    .push(format_args!("{title}: {} is left out: {error}", quoted(semantic)))
            };
            let Ok(accessor) = checked.map_err(warn) else { return false };
            found.entry(semantic.clone()).or_default().push((place, target.unwrap_or(0), accessor));
            true
        });
        Error::check_limit("attributes in a mesh", found.len() as u64, MAX_ATTRIBUTES)
    }

    /// A row for each vertex, with `width` numbers for each of `targets`, and whether all are finite.
    fn table(
        &mut self,
        sources: &Sources<'_>,
        primitives: &[Primitive],
        [width, targets]: [usize; 2],
        blank: f64,
    ) -> Result<(Vec<f64>, bool), Error> {
        let (count, step) =
            (primitives.last().map_or(0, |last| last.vertices.end), width * targets);
        self.budget.spend(count, step)?;
        let (mut values, mut finite) = (vec![blank; count * step], true);
        for (place, target, accessor) in sources {
            self.budget.spend(accessor.overhead(), 1)?;
            let Primitive { vertices, chosen, .. } = &primitives[*place];
            if let Some(out) =
                values[..vertices.end * step].get_mut(vertices.start * step + target * width..)
            {
                if blank != 0.0 && accessor.is_sparse() {
                    out.chunks_mut(step).for_each(|row| row[..accessor.width].fill(0.0));
                }
                finite &= accessor.read(chosen.as_deref(), out, step);
            }
        }
        Ok((values, finite))
    }

    /// Takes the sets of joints and weights, for a field with a column for each joint in use.
    /// Returns that, the joints and the number of sets.
    fn skin(
        &mut self,
        attributes: &mut BTreeMap<String, Sources<'_>>,
        primitives: &[Primitive],
    ) -> Result<(Option<Field>, Vec<u16>, usize), Error> {
        let mut sets = Vec::new();
        while let Some(joints) = attributes.remove(&format!("JOINTS_{}", sets.len()))
            && let Some(weights) = attributes.remove(&format!("WEIGHTS_{}", sets.len()))
        {
            sets.push([
                self.table(&joints, primitives, [4, 1], 0.0)?.0,
                self.table(&weights, primitives, [4, 1], 0.0)?.0,
            ]);
        }
        attributes.retain(|name, _| !name.starts_with("JOINTS_") && !name.starts_with("WEIGHTS_"));
        let influences = || {
            let all =
                sets.iter().flat_map(|[joints, weights]| joints.iter().zip(weights).enumerate());
            all.filter(|(_, (_, weight))| weight.is_normal() && **weight > 0.0)
                .map(|(slot, (&joint, &weight))| (slot / 4, joint as u16, weight))
        };
        let Some([first, _]) = sets.first() else { return Ok((None, Vec::new(), 0)) };
        let mut joints =
            Vec::from_iter(BTreeSet::from_iter(influences().map(|(_, joint, _)| joint)));
        if joints.is_empty() {
            joints.push(0);
        }
        self.budget.spend(first.len() / 4, joints.len())?;
        let mut values = vec![0.0; first.len() / 4 * joints.len()];
        for (vertex, joint, weight) in influences() {
            values[vertex * joints.len() + joints.partition_point(|&other| other < joint)] +=
                weight;
        }
        let field = Field::per_vertex(SKIN, FieldKind::Influence, joints.len(), values);
        Ok((Some(field.map_err(Error::invalid)?), joints, sets.len()))
    }
}

/// How many numbers an attribute may have.
fn widths(semantic: &str, in_target: bool) -> std::ops::Range<usize> {
    match semantic.split('_').next().unwrap_or_default() {
        _ if semantic.contains(' ') => 0..0,
        "POSITION" | "NORMAL" => 3..4,
        "TANGENT" if in_target => 3..4,
        "JOINTS" | "WEIGHTS" if in_target => 0..0,
        "TANGENT" | "JOINTS" | "WEIGHTS" => 4..5,
        "TEXCOORD" => 2..3,
        "COLOR" => 3..5,
        _ => 1..5,
    }
}

fn kind(semantic: &str, accessor: &Accessor<'_>) -> FieldKind {
    let is_whole = accessor.component != ComponentType::F32 && !accessor.normalized;
    match semantic {
        "POSITION" => FieldKind::Displacement,
        _ if semantic.starts_with("TEXCOORD_") => FieldKind::Uv,
        // Identifiers are often stored as floats.
        _ if semantic.starts_with("_FEATURE_ID") || semantic == "_BATCHID" => FieldKind::Discrete,
        _ if semantic.starts_with('_') && is_whole => FieldKind::Discrete,
        _ => FieldKind::Blended,
    }
}

fn cast<T: bytemuck::Pod>(values: Vec<f64>) -> Vec<T> {
    cast_slice_box(values.into_boxed_slice()).into_vec()
}
