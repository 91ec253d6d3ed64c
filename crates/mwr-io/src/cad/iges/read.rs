//! Reading the curves and B-spline surfaces of an IGES file, wherever its structure places them.

use nalgebra::{Matrix4, Vector3};

use super::curves::{self, point};
use super::records::{Entry, File, Parameters};
use crate::cad::found::{Direction, Found, Label, Spline, WHOLE, rectangle};
use crate::cad::scene::{self, Content, Node, Placement};
use crate::cad::spelling::unescape;
use crate::cad::{MAX_NESTING, Unit};
use crate::model::Model;
use crate::{Error, Loaded, number, text};

pub(crate) fn read(bytes: &[u8]) -> Result<Loaded<Model>, Error> {
    let text = text::decode(bytes)?;
    let file = File::parse(&text)?;
    let mut found = Found::default();
    declare_unit(&file, &mut found);

    let mut entities = Vec::with_capacity(file.entries.len());
    for entry in &file.entries {
        entities.push(Entity::parse(&file, entry)?);
    }
    let reader = Reader { file: &file, entities };
    // A part of another entity is placed by that alone, whatever its status claims.
    let mut free: Vec<bool> = file.entries.iter().map(|entry| !entry.dependent).collect();
    for grouped in [true, false] {
        let entities = reader.entities.iter().filter(|e| matches!(e.data, Data::Group) == grouped);
        entities.flat_map(|entity| &entity.parts).for_each(|&part| free[part] = grouped);
    }
    let mut roots = Vec::new();
    for index in (0..free.len()).filter(|&index| free[index] && !reader.is_structure(index)) {
        roots.push(reader.placement(index)?);
    }

    let mut reached = scene::place(&reader.nodes()?, &roots, &mut found)?;
    // The parts of an entity are read, or counted as left out, along with it.
    let mut open: Vec<usize> = (0..reached.len()).filter(|&index| reached[index]).collect();
    while let Some(index) = open.pop() {
        let parts = reader.entities[index].parts.iter();
        open.extend(parts.filter(|&&part| !std::mem::replace(&mut reached[part], true)));
    }
    let stray = (0..reached.len()).filter(|&index| !reached[index] && !reader.is_structure(index));
    found.skip("dependent or unplaced entity", stray.count());
    Ok(found.finish())
}

fn declare_unit(file: &File<'_>, found: &mut Found) {
    let mut global = file.global();
    global.skip(12);
    let [scale, flag, name] = [(); 3].map(|()| global.next().unwrap_or_default().to_uppercase());
    // The default is inches, and flag 3 leaves the unit to its name.
    let flag = number::parse(&flag).map_or(1, |flag| flag as i64);
    let is =
        |unit: &Unit| unit.spelling().iges.0 == flag || flag == 3 && unit.spelling().iges.1 == name;
    found.unit(Unit::ALL.into_iter().find(is), text::quoted(&name));
    if let Some(scale) = number::parse(&scale).filter(|&scale| scale != 1.0 && scale != 0.0) {
        found.warn(format_args!("the file's model scale of {scale} was not applied"));
    }
}

struct Entity {
    data: Data,
    /// The entities that it is made of.
    parts: Vec<usize>,
    /// The pointers to its properties.
    properties: Vec<i64>,
}

enum Data {
    Spline(Spline),
    /// A curve of no length.
    Point,
    /// A composite curve, or the definition of a subfigure.
    Parts,
    /// Its members stand by themselves.
    Group,
    /// The scale, and the offset, which comes after the entity's transformation.
    Instance(f64, Vector3<f64>),
    Transform(Matrix4<f64>),
    /// The parts are the surface and its loops. Unless `plain`, it has holes.
    Trimmed {
        plain: bool,
    },
    /// Its curves in the parameter plane.
    Loop(Vec<usize>),
    Name(String),
    Other,
}

impl Entity {
    fn parse(file: &File<'_>, entry: &Entry<'_>) -> Result<Self, Error> {
        let mut entity = Self { data: Data::Other, parts: Vec::new(), properties: Vec::new() };
        if !matches!(
            entry.kind,
            100 | 102 | 104 | 106 | 110 | 124 | 126 | 128 | 141..=144 | 308 | 402 | 406 | 408
        ) {
            return Ok(entity);
        }
        let p = &mut file.parameters(entry)?;
        // Reads pointers as parts, and returns those that are not null.
        let mut parts = |p: &mut Parameters, count: usize| -> Result<Vec<usize>, Error> {
            let start = entity.parts.len();
            for _ in 0..count {
                let pointer = p.integer()?;
                if pointer != 0 {
                    entity.parts.push(file.index(pointer, p.line())?);
                }
            }
            Ok(entity.parts[start..].to_vec())
        };
        entity.data = match (entry.kind, entry.form) {
            (126, _) => Data::Spline(spline(p, 1)?),
            (128, _) => Data::Spline(spline(p, 2)?),
            (100 | 104, _) | (106, 11 | 12 | 63) | (110, 0) => {
                let path = curves::path(entry.kind, p)?;
                path.finish(format!("line {}", p.line())).map_or(Data::Point, Data::Spline)
            }
            (124, _) => {
                let rows = [p.reals(12)?, vec![0.0, 0.0, 0.0, 1.0]].concat();
                Data::Transform(Matrix4::from_row_slice(&rows))
            }
            (102 | 308, _) | (402, 1 | 7 | 14 | 15) => {
                p.skip(if entry.kind == 308 { 2 } else { 0 });
                let count = p.count()?;
                parts(p, count)?;
                if entry.kind == 402 { Data::Group } else { Data::Parts }
            }
            (408, _) => {
                parts(p, 1)?;
                let offset = point(p)?.coords;
                let scale = if p.is_ended() { 0.0 } else { p.real()? };
                Data::Instance(if scale == 0.0 { 1.0 } else { scale }, offset)
            }
            (143, _) => {
                p.skip(1);
                parts(p, 1)?;
                let loops = p.count()?;
                parts(p, loops)?;
                Data::Trimmed { plain: loops <= 1 }
            }
            (144, _) => {
                parts(p, 1)?;
                let (_, holes) = (p.integer()?, p.count()?);
                parts(p, holes + usize::from(!p.is_ended()))?;
                Data::Trimmed { plain: holes == 0 }
            }
            (141, _) => {
                p.skip(3);
                let mut flat = Vec::new();
                for _ in 0..p.count()? {
                    parts(p, 1)?;
                    p.skip(1);
                    let count = p.count()?;
                    flat.extend(parts(p, count)?);
                }
                Data::Loop(flat)
            }
            (142, _) => {
                p.skip(2);
                let flat = parts(p, 1)?;
                parts(p, 1)?;
                Data::Loop(flat)
            }
            (406, 15) => {
                p.skip(1);
                Data::Name(unescape(p.next().unwrap_or_default()))
            }
            _ => Data::Other,
        };
        entity.properties = properties(p).unwrap_or_default();
        Ok(entity)
    }
}

/// Entity 126, with one direction, or 128, with two.
fn spline(p: &mut Parameters, directions: usize) -> Result<Spline, Error> {
    let counts: Vec<usize> = (0..2 * directions).map(|_| p.count()).collect::<Result<_, _>>()?;
    let (last, degrees) = counts.split_at(directions);
    p.skip(3 + directions);
    let mut directions = Vec::new();
    for (last, &degree) in last.iter().zip(degrees) {
        directions.push(Direction { degree, knots: p.reals(last + degree + 2)?, range: WHOLE });
    }
    let weights =
        p.reals(last.iter().fold(1, |count: usize, last| count.saturating_mul(last + 1)))?;
    let points = weights.iter().map(|_| point(p)).collect::<Result<_, _>>()?;
    // Some programs leave the ranges out, or write zeros for them.
    for direction in &mut directions {
        let range = if p.is_ended() { [0.0; 2] } else { [p.real()?, p.real()?] };
        if range[0] != range[1] {
            direction.range = range;
        }
    }
    // A curve ends with the normal of its plane.
    p.skip(if directions.len() == 1 { 3 } else { 0 });
    Ok(Spline { place: format!("line {}", p.line()), directions, points, weights })
}

/// The second of the two lists of pointers that any entity may end with.
fn properties(p: &mut Parameters) -> Result<Vec<i64>, Error> {
    let associations = p.count()?;
    p.skip(associations);
    (0..p.count()?).map(|_| p.integer()).collect()
}

struct Reader<'a> {
    file: &'a File<'a>,
    entities: Vec<Entity>,
}

impl Reader<'_> {
    fn nodes(&self) -> Result<Vec<Node>, Error> {
        let label = |index| Label { name: self.name(index), layer: None };
        let node = |index| Ok(Node { label: label(index), content: self.content(index)? });
        (0..self.entities.len()).map(node).collect()
    }

    /// Whether an entity only serves others, and is neither read nor left out by itself.
    fn is_structure(&self, index: usize) -> bool {
        matches!(self.entities[index].data, Data::Transform(_) | Data::Name(_) | Data::Group)
            || matches!(self.file.entries[index].kind, 0 | 308)
    }

    fn content(&self, index: usize) -> Result<Content, Error> {
        let (entity, kind) = (&self.entities[index], self.file.entries[index].kind);
        let members = |map: Matrix4<f64>| {
            let member = |&part: &usize| {
                let placement = self.placement(part)?;
                Ok(Placement { map: map * placement.map, ..placement })
            };
            entity.parts.iter().map(member).collect::<Result<_, Error>>().map(Content::Group)
        };
        let window = self.window(index);
        Ok(match (&entity.data, &entity.parts[..]) {
            (Data::Spline(spline), _) => Content::Spline(spline.clone()),
            (Data::Parts, _) => members(Matrix4::identity())?,
            (Data::Instance(scale, _), _) => members(Matrix4::new_scaling(*scale))?,
            (Data::Point, _) => Content::drawn(None, description(kind)),
            (Data::Trimmed { plain: true }, [surface, rest @ ..])
                if rest.is_empty() || window.is_some() =>
            {
                Content::Group(vec![Placement { window, ..self.placement(*surface)? }])
            }
            _ => Content::Unread(format!("{} ({kind})", description(kind))),
        })
    }

    /// The ranges of a trimmed surface whose loop is a rectangle.
    fn window(&self, index: usize) -> Option<[[f64; 2]; 2]> {
        let entity = &self.entities[index];
        let (Data::Trimmed { plain: true }, &[_, border]) = (&entity.data, &entity.parts[..])
        else {
            return None;
        };
        let Data::Loop(flat) = &self.entities[border].data else { return None };
        // Composite curves are opened, but no further than a rectangle could need.
        let mut curves: Vec<usize> = flat.iter().copied().take(64).collect();
        for at in 0..64 {
            let Some(&curve) = curves.get(at) else { break };
            curves.extend(self.entities[curve].parts.iter().take(64));
        }
        let mut segments = Vec::new();
        for curve in curves {
            match &self.entities[curve].data {
                _ if self.file.entries[curve].transform != 0 => return None,
                Data::Spline(spline) => {
                    segments.push((spline.directions[0].degree, &*spline.points))
                }
                Data::Parts | Data::Point => {}
                _ => return None,
            }
        }
        rectangle(&segments)
    }

    /// An entity under its own transformation, which may in turn have one.
    fn placement(&self, index: usize) -> Result<Placement, Error> {
        let (mut entry, mut map) = (&self.file.entries[index], Matrix4::identity());
        for _ in 0..=MAX_NESTING {
            if entry.transform == 0 {
                if let Data::Instance(_, offset) = &self.entities[index].data {
                    map.append_translation_mut(offset);
                }
                return Ok(Placement::new(index, map));
            }
            let next = self.file.index(entry.transform, entry.line)?;
            let Data::Transform(outer) = &self.entities[next].data else {
                return Err(Error::syntax(entry.line, "the transformation is not entity 124"));
            };
            (entry, map) = (&self.file.entries[next], outer * map);
        }
        let message = format_args!("transformations are nested more than {MAX_NESTING} deep");
        Err(Error::syntax(entry.line, message))
    }

    /// The name property, or else the label.
    fn name(&self, index: usize) -> Option<String> {
        let named = |&pointer: &i64| match &self.entities[self.file.index(pointer, 0).ok()?].data {
            Data::Name(name) => Some(name.as_str()),
            _ => None,
        };
        let name = self.entities[index].properties.iter().find_map(named);
        let name = name.unwrap_or(self.file.entries[index].label);
        (!name.is_empty()).then(|| name.into())
    }
}

fn description(kind: i64) -> &'static str {
    match kind {
        100 => "circular arc",
        104 => "conic arc",
        106 => "list of points",
        108 | 190 => "plane",
        110 => "line",
        112 => "parametric spline curve",
        114 => "parametric spline surface",
        116 => "point",
        118 => "ruled surface",
        120 => "surface of revolution",
        122 => "tabulated cylinder",
        130 | 140 => "offset",
        141 | 142 => "curve on a surface",
        143 | 144 => "trimmed surface",
        150..=186 => "solid",
        192..=198 => "analytic surface",
        202..=230 => "annotation",
        314 => "colour",
        404 | 410 => "drawing or view",
        406 => "property",
        502..=514 => "boundary representation",
        _ => "entity",
    }
}
