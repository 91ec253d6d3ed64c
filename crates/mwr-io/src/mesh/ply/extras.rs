//! Properties that mean nothing to us, kept as fields of the mesh and written again in their types.

use mwr_mesh::{Domain, Field, FieldKind, LARGEST_NUMBER};

use super::header::Scalar;
use super::table::Table;
use crate::mesh::Asset;
use crate::mesh::sink::Sink;

/// The type that each field had in its file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::mesh) struct Types(Vec<(String, Domain, Scalar)>);

/// A property's name, type and values.
pub(super) struct Extra {
    name: String,
    scalar: Scalar,
    pub(super) values: Vec<f64>,
}

/// The single values of an element that nothing has asked for.
pub(super) fn take(table: &mut Table<'_>) -> Vec<Extra> {
    let mut extras = Vec::new();
    for property in &table.element.properties {
        // A double would round the largest integers.
        let is_long = matches!(property.value, Scalar::I64 | Scalar::U64);
        let exact = |value: f64| !is_long || value.abs() < 2f64.powi(53);
        if let Some(values) = table.take_unused(&property.name, exact) {
            extras.push(Extra { name: property.spelling.clone(), scalar: property.value, values });
        }
    }
    extras
}

impl Extra {
    /// Whole numbers are labels, and a value that is missing has no blend with another.
    pub(super) fn into_field(
        self,
        domain: Domain,
        types: &mut Types,
    ) -> Result<Field, mwr_mesh::Error> {
        let is_real = matches!(self.scalar, Scalar::F32 | Scalar::F64);
        let blends = is_real && self.values.iter().all(|value| value.abs() <= LARGEST_NUMBER);
        let kind = if blends { FieldKind::Blended } else { FieldKind::Discrete };
        types.0.push((self.name.clone(), domain, self.scalar));
        let make = if domain == Domain::Face { Field::per_face } else { Field::per_vertex };
        make(&self.name, kind, 1, self.values)
    }
}

/// One column of a field, as a property to be written.
pub(super) struct Column<'a> {
    pub(super) name: String,
    pub(super) scalar: Scalar,
    field: &'a Field,
    column: usize,
}

/// The columns of an asset's fields in a domain, named apart from `taken` and from each other.
pub(super) fn columns<'a>(asset: &'a Asset, domain: Domain, taken: &[&str]) -> Vec<Column<'a>> {
    let mut taken: foldhash::HashSet<_> = taken.iter().map(|name| name.to_string()).collect();
    let mut columns = Vec::new();
    for field in asset.mesh.fields().iter().filter(|field| field.domain() == domain) {
        let declared = asset.types.0.iter().find(|own| own.0 == field.name() && own.1 == domain);
        let fits = |scalar: &Scalar| field.values().iter().all(|&value| scalar.holds(value));
        let scalar = declared.map(|own| own.2).filter(fits).unwrap_or(Scalar::F64);
        let is_word =
            |c: char| !c.is_whitespace() && !c.is_control() && !"#\u{200B}\u{FEFF}".contains(c);
        let stem = field.name().replace(|c| !is_word(c), "_");
        for column in 0..field.width() {
            let mut name =
                if field.width() == 1 { stem.clone() } else { format!("{stem}_{column}") };
            while name.is_empty() || !taken.insert(name.to_ascii_lowercase()) {
                name.push('_');
            }
            columns.push(Column { name, scalar, field, column });
        }
    }
    columns
}

impl Column<'_> {
    pub(super) fn write<const TEXT: bool>(&self, sink: &mut Sink<'_>, row: usize) {
        let value = self.field.row(row)[self.column];
        match (TEXT, self.scalar) {
            (true, Scalar::F32 | Scalar::F64) if !value.is_finite() => {
                sink.put(format!(" {value}").to_lowercase())
            }
            (true, Scalar::F32) => sink.single(value),
            (true, Scalar::F64) => sink.numbers(&[value]),
            (true, _) => sink.whole(value as i64),
            (false, Scalar::F32) => sink.put((value as f32).to_le_bytes()),
            (false, Scalar::F64) => sink.put(value.to_le_bytes()),
            (false, whole) => sink.put(&(value as i64).to_le_bytes()[..whole.size()]),
        }
    }
}
