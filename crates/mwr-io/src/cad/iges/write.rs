//! Writing IGES.

use std::fmt::{Display, Write as _};
use std::io::Write;

use mwr_convert::{RationalCurve, RationalSurface};

use crate::Error;
use crate::cad::Unit;
use crate::cad::item::{Geometry, Item, by_columns, is_level, reach, uncertainty};
use crate::cad::spelling::{Real, escape, file_weights};

/// A line's number has seven columns.
const MAX_LINES: u64 = 9_999_999;

/// Writes each item as an independent entity. A name is a property (entity 406, form 15).
pub(crate) fn write(
    out: &mut dyn Write,
    items: &[Item],
    name: &str,
    unit: Unit,
) -> Result<(), Error> {
    let mut entities = Vec::new();
    for item in items {
        let mut entity = match &item.geometry {
            Geometry::Curve(geometry) => curve(geometry),
            Geometry::Surface(geometry) => surface(geometry),
        };
        if let Some(name) = item.name.as_ref().filter(|name| !name.is_empty()) {
            // No associations, and one property: the entity just before this one.
            entity.fields.extend([0, 1, 2 * entities.len() + 1]);
            let mut property = Entity::new(406, 15);
            property.fields.push(1);
            property.fields.text(name);
            entities.push(property);
        }
        entities.push(entity);
    }
    let line_count: usize = entities.iter().map(|entity| entity.fields.line_count()).sum();
    Error::check_limit("IGES lines", line_count.max(2 * entities.len()) as u64, MAX_LINES)?;

    writeln!(out, "{:72}S{:7}", "NURBS curves and surfaces written by mwr", 1)?;
    let global = global(items, name, unit);
    let global_count = global.line_count();
    for (line, number) in global.finish().lines().zip(1..) {
        writeln!(out, "{line:72}G{number:7}")?;
    }

    let mut first = 1;
    for (Entity { kind, form, fields }, number) in entities.iter().zip((1..).step_by(2)) {
        // A property is physically dependent on its owner.
        let status = if *kind == 406 { "00010000" } else { "00000000" };
        let (count, zero) = (fields.line_count(), format!("{:8}", 0));
        writeln!(out, "{kind:8}{first:8}{}{status}D{number:7}", zero.repeat(6))?;
        writeln!(out, "{kind:8}{zero}{zero}{count:8}{form:8}{:24}{zero}D{:7}", "", number + 1)?;
        first += count;
    }

    let (entry_count, mut numbers) = (2 * entities.len(), 1..);
    for (entity, entry) in entities.into_iter().zip((1..).step_by(2)) {
        for (line, number) in entity.fields.finish().lines().zip(&mut numbers) {
            writeln!(out, "{line:64}{entry:8}P{number:7}")?;
        }
    }
    let totals = format!("S{:7}G{global_count:7}D{entry_count:7}P{line_count:7}", 1);
    Ok(writeln!(out, "{totals:72}T{:7}", 1)?)
}

fn global(items: &[Item], name: &str, unit: Unit) -> Fields {
    // Fixed, so that the same shapes give the same bytes.
    const DATE: &str = "19700101.000000";
    let points = || items.iter().flat_map(Item::points);
    let mut fields = Fields::new(72);
    [",", ";", name, name, "mwr", "mwr"].into_iter().for_each(|text| fields.text(text));
    // The bits of an integer, then the range and digits of a single and of a double.
    fields.extend([32, 38, 6, 308, 15]);
    fields.text(name);
    fields.push(Real(1.0));
    fields.push(unit.spelling().iges.0);
    fields.text(unit.spelling().iges.1);
    // One line weight, and its width.
    fields.push(1);
    fields.push(Real(0.1 / unit.spelling().millimeters));
    fields.text(DATE);
    fields.extend([uncertainty(points()), reach(points())].map(Real));
    // No author or organisation, version 5.3, and no drafting standard.
    fields.extend(["", "", "11", "0"]);
    fields.text(DATE);
    fields
}

fn curve(curve: &RationalCurve<3>) -> Entity {
    let mut entity = Entity::new(126, 0);
    let (fields, level) = (&mut entity.fields, is_level(curve.points()));
    fields.extend([curve.points().len() - 1, curve.degree()]);
    fields.extend([level, curve.is_closed(), curve.is_polynomial(), false].map(u8::from));
    fields.reals(curve.knots().values());
    fields.reals(file_weights(curve.weights()).iter());
    fields.reals(curve.points().iter().flat_map(|point| &point.coords));
    fields.reals(&curve.domain());
    fields.reals(&[0.0, 0.0, level.into()]);
    entity
}

fn surface(surface: &RationalSurface<3>) -> Entity {
    let mut entity = Entity::new(128, 0);
    let (fields, counts) = (&mut entity.fields, surface.control_count());
    fields.extend(counts.map(|count| count - 1));
    fields.extend(surface.degree());
    fields.extend(surface.is_closed().map(u8::from));
    fields.extend([surface.is_polynomial(), false, false].map(u8::from));
    fields.reals(surface.knots().iter().flat_map(|knots| knots.values()));
    let weights = file_weights(surface.weights());
    fields.reals(by_columns(counts).map(|index| &weights[index]));
    fields.reals(by_columns(counts).flat_map(|index| &surface.points()[index].coords));
    fields.reals(surface.domain().as_flattened());
    entity
}

struct Entity {
    kind: u16,
    form: u8,
    fields: Fields,
}

impl Entity {
    fn new(kind: u16, form: u8) -> Self {
        let mut fields = Fields::new(64);
        fields.push(kind);
        Self { kind, form, fields }
    }
}

/// Parameters, each followed by a comma, in lines of at most `width` characters.
struct Fields {
    text: String,
    width: usize,
    line_start: usize,
}

impl Fields {
    fn new(width: usize) -> Self {
        Self { text: String::new(), width, line_start: 0 }
    }

    fn push(&mut self, value: impl Display) {
        let start = self.text.len();
        let _ = write!(self.text, "{value},");
        if self.text.len() - self.line_start <= self.width {
            return;
        }
        // Only a string is ever longer than a line, and only a string may be split.
        let field = self.text.split_off(start);
        for (index, part) in field.as_bytes().chunks(self.width).enumerate() {
            if index > 0 || start > self.line_start {
                self.text.push('\n');
            }
            self.line_start = self.text.len();
            self.text.extend(part.iter().map(|&byte| char::from(byte)));
        }
    }

    fn extend(&mut self, values: impl IntoIterator<Item: Display>) {
        values.into_iter().for_each(|value| self.push(value));
    }

    fn reals<'a>(&mut self, values: impl IntoIterator<Item = &'a f64>) {
        self.extend(values.into_iter().copied().map(Real));
    }

    fn text(&mut self, text: &str) {
        match escape(text, |c| c.is_ascii()) {
            text if text.is_empty() => self.push(""),
            text => self.push(format_args!("{}H{text}", text.len())),
        }
    }

    fn line_count(&self) -> usize {
        self.text.lines().count()
    }

    fn finish(mut self) -> String {
        self.text.pop();
        self.text + ";"
    }
}
