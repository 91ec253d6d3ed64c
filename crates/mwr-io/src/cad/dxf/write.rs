//! Writing DXF R2000, the oldest version in common use that has splines.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Write};

use mwr_convert::RationalCurve;
use nalgebra::{Point2, Point3};

use super::APPLICATION;
use super::arcs::{Arc, arcs};
use crate::Error;
use crate::cad::Unit;
use crate::cad::item::{Item, is_level};
use crate::cad::spelling::{Real, escape, file_weights};

/// The longest string that a group may hold.
const MAX_STRING: usize = 255;

/// The most knots of one spline, whose count is a 16-bit group.
const MAX_KNOTS: usize = i16::MAX as usize;

const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];

/// Writes the curves among `items`. A name is written whole as extended data, and stands in for a
/// missing layer. If `plain`, straights and arcs get their own entities.
pub(crate) fn write(
    out: &mut dyn Write,
    items: &[Item],
    unit: Unit,
    plain: bool,
) -> Result<(), Error> {
    let mut entities = Vec::new();
    for (item, curve) in items.iter().filter_map(|item| Some((item, item.curve()?))) {
        match plain.then(|| arcs(curve)).flatten() {
            Some(arcs) => entities.push((item, Entity::Arcs(arcs, curve.points()[0].z))),
            None => {
                let parts =
                    parts(curve).map_err(|cause| Error::geometry("a long spline", cause))?;
                entities.extend(parts.into_iter().map(|part| (item, Entity::Spline(part))));
            }
        }
    }
    // Layers that differ only in case are one layer.
    let layer_of = |item: &Item| layer(item.layer.as_deref().or(item.name.as_deref()));
    let names = items.iter().map(layer_of).chain([layer(None)]);
    let layers: BTreeMap<_, _> = names.map(|name| (name.to_lowercase(), name)).collect();
    let mut dxf = Dxf { out, handles: 0 };
    dxf.header(items, unit, entities.len() + layers.len() + 64)?;
    let spaces = dxf.tables(layers.values())?;

    dxf.tags(&[(0, "SECTION"), (2, "BLOCKS")])?;
    for (name, owner) in SPACES.into_iter().zip(spaces) {
        dxf.entity("BLOCK", owner, "0", "AcDbBlockBegin")?;
        dxf.tags(&[(2, name), (70, "0")])?;
        dxf.point(10, &Point3::origin())?;
        dxf.tags(&[(3, name), (1, "")])?;
        dxf.entity("ENDBLK", owner, "0", "AcDbBlockEnd")?;
    }

    dxf.tags(&[(0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")])?;
    for (item, entity) in entities {
        let place = (spaces[0], &*layer_of(item));
        match entity {
            Entity::Spline(curve) => dxf.spline(place, &curve)?,
            Entity::Arcs(arcs, z) => dxf.arcs(place, &arcs, z)?,
        }
        let is_layer =
            |name: &&String| item.layer.as_ref() == Some(name) && string(name) == place.1;
        if let Some(name) = item.name.as_ref().filter(|name| !is_layer(name)) {
            dxf.tag(1001, APPLICATION)?;
            let characters: Vec<char> = name.chars().collect();
            // A character takes at most two escapes of seven bytes.
            for part in characters.chunks(if string(name).len() > MAX_STRING { 18 } else { 255 }) {
                dxf.tag(1000, string(&String::from_iter(part)))?;
            }
        }
    }

    dxf.tags(&[(0, "ENDSEC"), (0, "SECTION"), (2, "OBJECTS")])?;
    let root = dxf.object("DICTIONARY", 0)?;
    dxf.tags(&[(100, "AcDbDictionary"), (281, "1"), (3, "ACAD_GROUP")])?;
    dxf.tag(350, format_args!("{:X}", root + 1))?;
    dxf.object("DICTIONARY", root)?;
    Ok(dxf.tags(&[(100, "AcDbDictionary"), (281, "1"), (0, "ENDSEC"), (0, "EOF")])?)
}

enum Entity<'a> {
    Spline(Cow<'a, RationalCurve<3>>),
    /// With their height.
    Arcs(Vec<Arc>, f64),
}

/// A curve in parts that each have at most [`MAX_KNOTS`].
fn parts(curve: &RationalCurve<3>) -> Result<Vec<Cow<'_, RationalCurve<3>>>, mwr_convert::Error> {
    let knots = curve.knots().values();
    if knots.len() <= MAX_KNOTS {
        return Ok(vec![Cow::Borrowed(curve)]);
    }
    // Each end of a part is clamped.
    let step = MAX_KNOTS - 2 * (curve.degree() + 1);
    let mut cuts = Vec::from_iter(knots.iter().step_by(step).chain(knots.last()).copied());
    cuts.dedup();
    cuts.windows(2).map(|ends| curve.segment(ends[0], ends[1]).map(Cow::Owned)).collect()
}

fn string(text: &str) -> String {
    escape(text, |c| c.is_ascii() && c != '^')
}

/// The nearest to a name that the rules for layers allow.
pub(super) fn layer(name: Option<&str>) -> String {
    let allowed = |c: char| !c.is_control() && c <= '\u{FFFF}' && !"<>/\\\":;?*|=,`^".contains(c);
    let mut length = 0;
    let characters = name.unwrap_or_default().chars().map(|c| if allowed(c) { c } else { '_' });
    let fits = |c: &char| {
        length += if c.is_ascii() { 1 } else { r"\U+00E9".len() };
        length <= MAX_STRING
    };
    let name: String = characters.take_while(fits).collect();
    if name.trim().is_empty() { "0".into() } else { string(name.trim()) }
}

struct Dxf<'a> {
    out: &'a mut dyn Write,
    handles: usize,
}

impl Dxf<'_> {
    fn header(&mut self, items: &[Item], unit: Unit, next_handle: usize) -> io::Result<()> {
        self.tags(&[(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1015")])?;
        self.tags(&[(9, "$DWGCODEPAGE"), (3, "ANSI_1252")])?;
        self.tags(&[(9, "$HANDSEED"), (5, &format!("{next_handle:X}"))])?;
        self.tags(&[(9, "$INSUNITS"), (70, &unit.spelling().dxf.to_string())])?;
        let imperial = matches!(unit, Unit::Inch | Unit::Foot);
        self.tags(&[(9, "$MEASUREMENT"), (70, if imperial { "0" } else { "1" })])?;
        let points = || items.iter().flat_map(Item::points).copied();
        self.tag(9, "$EXTMIN")?;
        self.point(10, &points().reduce(|a, b| a.inf(&b)).unwrap_or_default())?;
        self.tag(9, "$EXTMAX")?;
        self.point(10, &points().reduce(|a, b| a.sup(&b)).unwrap_or_default())?;
        self.tags(&[(0, "ENDSEC"), (0, "SECTION"), (2, "CLASSES"), (0, "ENDSEC")])
    }

    /// Writes the tables that AutoCAD insists on, and returns the handles of the two spaces.
    fn tables<'a>(&mut self, layers: impl Iterator<Item = &'a String>) -> io::Result<[usize; 2]> {
        let layers: Vec<&str> = layers.map(String::as_str).collect();
        let solid = [(70, "0"), (3, ""), (72, "65"), (73, "0"), (40, "0.0")];
        let white = [(70, "0"), (62, "7"), (6, "Continuous"), (390, "0")];
        let font = [(70, "0"), (40, "0.0"), (41, "1.0"), (50, "0.0"), (71, "0"), (3, "txt")];
        self.tags(&[(0, "SECTION"), (2, "TABLES")])?;
        self.table("VPORT", "Viewport", &[], &[])?;
        self.table("LTYPE", "Linetype", &["ByBlock", "ByLayer", "Continuous"], &solid)?;
        self.table("LAYER", "Layer", &layers, &white)?;
        self.table("STYLE", "TextStyle", &["Standard"], &font)?;
        self.table("VIEW", "View", &[], &[])?;
        self.table("UCS", "UCS", &[], &[])?;
        self.table("APPID", "RegApp", &["ACAD", APPLICATION], &[(70, "0")])?;
        self.table("DIMSTYLE", "DimStyle", &["Standard"], &[(70, "0")])?;
        self.table("BLOCK_RECORD", "Block", &SPACES, &[])?;
        self.tag(0, "ENDSEC")?;
        Ok([self.handles - 1, self.handles])
    }

    fn table(
        &mut self,
        kind: &str,
        class: &str,
        names: &[&str],
        fields: &[(u16, &str)],
    ) -> io::Result<()> {
        self.tags(&[(0, "TABLE"), (2, kind)])?;
        let table = self.handle(5, 0)?;
        self.tag(100, "AcDbSymbolTable")?;
        self.tag(70, names.len().min(i16::MAX as usize))?;
        if kind == "DIMSTYLE" {
            self.tag(100, "AcDbDimStyleTable")?;
        }
        for name in names {
            self.tag(0, kind)?;
            self.handle(if kind == "DIMSTYLE" { 105 } else { 5 }, table)?;
            let class = format!("AcDb{class}TableRecord");
            self.tags(&[(100, "AcDbSymbolTableRecord"), (100, &class), (2, name)])?;
            self.tags(fields)?;
        }
        self.tag(0, "ENDTAB")
    }

    /// The closed flag is never set. The knots are clamped and a closed curve's ends coincide, so it
    /// is whole as it stands, and a reader that wraps the controls of a flagged curve would spoil it.
    fn spline(
        &mut self,
        (owner, layer): (usize, &str),
        curve: &RationalCurve<3>,
    ) -> io::Result<()> {
        self.entity("SPLINE", owner, layer, "AcDbSpline")?;
        let (rational, planar) = (!curve.is_polynomial(), is_level(curve.points()));
        if planar {
            self.point(210, &Point3::new(0.0, 0.0, 1.0))?;
        }
        self.tag(70, 4 * u8::from(rational) + 8 * u8::from(planar))?;
        self.tag(71, curve.degree())?;
        self.tag(72, curve.knots().values().len())?;
        self.tag(73, curve.points().len())?;
        self.tags(&[(74, "0"), (42, "0.0000000001"), (43, "0.0000000001")])?;
        curve.knots().values().iter().try_for_each(|&knot| self.tag(40, Real(knot)))?;
        for (point, &weight) in curve.points().iter().zip(file_weights(curve.weights()).iter()) {
            self.point(10, point)?;
            if rational {
                self.tag(41, Real(weight))?;
            }
        }
        Ok(())
    }

    fn arcs(&mut self, (owner, layer): (usize, &str), arcs: &[Arc], z: f64) -> io::Result<()> {
        let raised = |point: Point2<f64>| Point3::new(point.x, point.y, z);
        match *arcs {
            [Arc { ends: [start, end], sweep: 0.0, .. }] => {
                self.entity("LINE", owner, layer, "AcDbLine")?;
                self.point(10, &raised(start))?;
                self.point(11, &raised(end))
            }
            // An `ARC` runs anticlockwise, and a flat one would lose digits to its far centre.
            [Arc { ends: ends @ [start, end], sweep, center }] if start == end || sweep > 1e-3 => {
                self.entity(
                    if start == end { "CIRCLE" } else { "ARC" },
                    owner,
                    layer,
                    "AcDbCircle",
                )?;
                self.point(10, &raised(center))?;
                self.tag(40, Real((start - center).norm()))?;
                if start != end {
                    self.tag(100, "AcDbArc")?;
                    for (code, ray) in (50..).zip(ends.map(|end| end - center)) {
                        self.tag(code, Real(ray.y.atan2(ray.x).to_degrees().rem_euclid(360.0)))?;
                    }
                }
                Ok(())
            }
            _ => {
                let open_end =
                    arcs.last().map(|last| last.ends[1]).filter(|&end| end != arcs[0].ends[0]);
                self.entity("LWPOLYLINE", owner, layer, "AcDbPolyline")?;
                self.tag(90, arcs.len() + usize::from(open_end.is_some()))?;
                self.tag(70, u8::from(open_end.is_none()))?;
                self.tag(38, Real(z))?;
                let starts = arcs.iter().map(|arc| (arc.ends[0], arc.sweep));
                for (point, sweep) in starts.chain(open_end.map(|end| (end, 0.0))) {
                    self.tag(10, Real(point.x))?;
                    self.tag(20, Real(point.y))?;
                    if sweep != 0.0 {
                        self.tag(42, Real((sweep / 4.0).tan()))?;
                    }
                }
                Ok(())
            }
        }
    }

    fn entity(&mut self, kind: &str, owner: usize, layer: &str, class: &str) -> io::Result<()> {
        self.object(kind, owner)?;
        self.tags(&[(100, "AcDbEntity"), (8, layer), (100, class)])
    }

    fn object(&mut self, kind: &str, owner: usize) -> io::Result<usize> {
        self.tag(0, kind)?;
        self.handle(5, owner)
    }

    fn handle(&mut self, code: u16, owner: usize) -> io::Result<usize> {
        self.handles += 1;
        let handle = self.handles;
        self.tag(code, format_args!("{handle:X}"))?;
        self.tag(330, format_args!("{owner:X}"))?;
        Ok(handle)
    }

    fn point(&mut self, code: u16, point: &Point3<f64>) -> io::Result<()> {
        point.iter().zip(0..).try_for_each(|(&x, k)| self.tag(code + 10 * k, Real(x)))
    }

    fn tags(&mut self, tags: &[(u16, &str)]) -> io::Result<()> {
        tags.iter().try_for_each(|&(code, value)| self.tag(code, value))
    }

    fn tag(&mut self, code: u16, value: impl Display) -> io::Result<()> {
        writeln!(self.out, "{code:3}\n{value}")
    }
}
