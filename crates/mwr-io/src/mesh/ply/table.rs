//! The records of one PLY element, with their values found by name.

use std::borrow::Cow;
use std::fmt::Display;

use super::header::{Element, Encoding, Property, Scalar};
use crate::Error;

/// Stands for the index −1, which ends a triangle strip.
pub(super) const RESTART: u32 = u32::MAX;

/// An element's single values in rows of one size, and the two lists that mean something to us.
#[derive(Debug)]
pub(super) struct Table<'a> {
    pub(super) element: &'a Element,
    pub(super) count: usize,
    /// The file's own bytes, where it is binary and has no lists.
    pub(super) rows: Cow<'a, [u8]>,
    pub(super) stride: usize,
    pub(super) indices: List<u32>,
    pub(super) uvs: List<f64>,
    /// The line of each record, in a text file.
    pub(super) lines: Vec<usize>,
    /// What each property is for.
    pub(super) roles: Vec<Role>,
    encoding: Encoding,
    used: Vec<bool>,
}

#[derive(Debug, Default)]
pub(super) struct List<T> {
    pub(super) sizes: Vec<u32>,
    pub(super) values: Vec<T>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A single value, stored at this offset in its row and as this type.
    Cell(usize, Scalar),
    Indices,
    Uvs,
    OtherList,
}

impl<'a> Table<'a> {
    /// A table with no rows yet. Text is stored as little-endian doubles.
    pub(super) fn new(element: &'a Element, count: usize, encoding: Encoding) -> Self {
        let has_faces = matches!(element.name.as_str(), "face" | "tristrips");
        let (mut stride, mut roles) = (0, Vec::new());
        for Property { name, length, value, .. } in &element.properties {
            let stored = if encoding == Encoding::Text { Scalar::F64 } else { *value };
            roles.push(match name.as_str() {
                _ if length.is_none() => Role::Cell(stride, stored),
                "vertex_indices" | "vertex_index" | "vertex_ids" | "vertices" | "indices"
                    if has_faces && !roles.contains(&Role::Indices) =>
                {
                    Role::Indices
                }
                "texcoord" if element.name == "face" => Role::Uvs,
                _ => Role::OtherList,
            });
            stride += if length.is_none() { stored.size() } else { 0 };
        }
        let used = roles.iter().map(|role| matches!(role, Role::Indices | Role::Uvs)).collect();
        let (rows, indices, uvs, lines) = Default::default();
        Self { element, count, rows, stride, indices, uvs, lines, roles, encoding, used }
    }

    /// The declared type of a single value, if the element has it.
    pub(super) fn scalar(&self, name: &str) -> Option<Scalar> {
        self.find(name).map(|(at, ..)| self.element.properties[at].value)
    }

    /// The finite values of these properties in each record, if the element has them all.
    pub(super) fn columns<const N: usize, T: From<[f64; N]>>(
        &mut self,
        names: [&str; N],
    ) -> Result<Option<Vec<T>>, Error> {
        let found: Option<Vec<_>> = names.iter().map(|name| self.find(name)).collect();
        let Some(found) = found else { return Ok(None) };
        let cells: [_; N] = std::array::from_fn(|k| found[k]);
        cells.iter().for_each(|&(at, ..)| self.used[at] = true);

        // The usual types get loops of their own, with no choice left in them.
        let all = |kind| self.encoding != Encoding::BigEndian && cells.iter().all(|c| c.2 == kind);
        let values = if all(Scalar::F32) {
            self.gather(cells, |_, bytes| Scalar::F32.decode(bytes, Encoding::LittleEndian))
        } else if all(Scalar::F64) {
            self.gather(cells, |_, bytes| Scalar::F64.decode(bytes, Encoding::LittleEndian))
        } else {
            self.gather(cells, |scalar, bytes| scalar.decode(bytes, self.encoding))
        };
        values.map(Some).map_err(|(record, cell)| {
            self.error(record, format_args!("`{}` is not a finite number", names[cell]))
        })
    }

    /// The values of a property that nothing has asked for, finite or not, if all pass `test`.
    pub(super) fn take_unused(
        &mut self,
        name: &str,
        test: impl Fn(f64) -> bool,
    ) -> Option<Vec<f64>> {
        let (at, offset, scalar) = self.find(name).filter(|&(at, ..)| !self.used[at])?;
        let rows = self.rows.chunks_exact(self.stride);
        let values = Vec::from_iter(rows.map(|row| scalar.decode(&row[offset..], self.encoding)));
        self.used[at] = values.iter().all(|&value| test(value));
        self.used[at].then_some(values)
    }

    /// The properties that nothing has asked for.
    pub(super) fn unused(&self) -> impl Iterator<Item = &'a str> {
        let properties = self.element.properties.iter().zip(&self.used);
        properties.filter(|(_, used)| !**used).map(|(property, _)| property.name.as_str())
    }

    /// Where a record is: its line, or its number from 0.
    pub(super) fn place(&self, record: usize) -> String {
        match self.lines.get(record) {
            Some(line) => format!("line {line}"),
            None => format!("{} {record}", self.element.name.escape_debug()),
        }
    }

    pub(super) fn error(&self, record: usize, message: impl Display) -> Error {
        match self.lines.get(record) {
            Some(&line) => Error::syntax(line, message),
            None => Error::invalid(format_args!("{}: {message}", self.place(record))),
        }
    }

    fn find(&self, name: &str) -> Option<(usize, usize, Scalar)> {
        let at = self.element.properties.iter().position(|property| property.name == name)?;
        let Role::Cell(offset, scalar) = self.roles[at] else { return None };
        Some((at, offset, scalar))
    }

    /// The error is the record and the cell of the first value that is not finite.
    fn gather<const N: usize, T: From<[f64; N]>>(
        &self,
        cells: [(usize, usize, Scalar); N],
        decode: impl Fn(Scalar, &[u8]) -> f64,
    ) -> Result<Vec<T>, (usize, usize)> {
        let row = |row: &[u8]| cells.map(|(_, offset, scalar)| decode(scalar, &row[offset..]));
        let rows = self.rows.chunks_exact(self.stride).map(row);
        let mut finite = true;
        let check = |row: &[f64; N]| finite &= row.iter().all(|x| x.is_finite());
        let values = rows.clone().inspect(check).map(T::from).collect();
        let fault =
            |(record, row): (_, [f64; N])| Some((record, row.iter().position(|x| !x.is_finite())?));
        if finite { None } else { rows.enumerate().find_map(fault) }.map_or(Ok(values), Err)
    }
}

/// A value from a list of vertices as an index, or as [`RESTART`].
#[inline]
pub(super) fn index(value: f64) -> Result<u32, String> {
    match value as u32 {
        index if f64::from(index) == value => Ok(index),
        _ if value == -1.0 => Ok(RESTART),
        _ if value.abs() < 1e15 && value.fract() == 0.0 => {
            Err(format!("{value} is not a vertex index"))
        }
        _ => Err(format!("{value:?} is not a vertex index")),
    }
}
