//! The body of a text PLY file, in which each record is a line.

use super::header::{Encoding, Header};
use super::table::{Role, Table, index};
use crate::Error;
use crate::mesh::parts::{check_declared, ended_early};
use crate::mesh::scan::{self, Notes, Words};
use crate::text::quoted;

/// Reads each element in turn. The lines must end where the header says.
pub(super) fn tables<'a>(
    header: &'a Header,
    body: &str,
    notes: &mut Notes,
) -> Result<Vec<Table<'a>>, Error> {
    let mut records = scan::records(body).filter(|words| !is_comment(words)).map(|mut words| {
        words.line += header.line_count;
        words
    });
    let mut tables = Vec::new();
    for element in &header.elements {
        let name = element.name.escape_debug().to_string();
        let least = 2 * element.properties.len();
        let count = check_declared(&name, element.count, least, body.len() + 1)?;
        let mut table = Table::new(element, count, Encoding::Text);
        for at in 0..if least == 0 { 0 } else { count } {
            let mut words = records.next().ok_or_else(|| ended_early(&name, count, at))?;
            table.lines.push(words.line);
            let fault = match record(&mut table, &mut words, notes)? {
                None => "few",
                Some(()) if words.is_empty() => continue,
                Some(()) => "many",
            };
            return Err(words.error(format_args!(
                "too {fault} values for {} {at}; check the line, and the header's counts ({})",
                quoted(&name),
                header.counts()
            )));
        }
        tables.push(table);
    }
    match records.next() {
        Some(words) => Err(words.error(format_args!(
            "there are more lines than the header counts ({})",
            header.counts()
        ))),
        None => Ok(tables),
    }
}

/// `None` if the line ends too soon.
fn record(
    table: &mut Table<'_>,
    words: &mut Words<'_>,
    notes: &mut Notes,
) -> Result<Option<()>, Error> {
    for role in &table.roles {
        if words.is_empty() {
            return Ok(None);
        }
        if let Role::Cell(..) = role {
            table.rows.to_mut().extend(value(words, notes)?.to_le_bytes());
            continue;
        }
        let length = words.whole("the length of a list")?;
        for _ in 0..length {
            if words.is_empty() {
                return Ok(None);
            }
            let value = value(words, notes)?;
            match role {
                Role::Indices => {
                    table.indices.values.push(index(value).map_err(|fault| words.error(fault))?);
                }
                Role::Uvs => table.uvs.values.push(value),
                Role::Cell(..) | Role::OtherList => {}
            }
        }
        match role {
            Role::Indices => table.indices.sizes.push(length as u32),
            Role::Uvs => table.uvs.sizes.push(length as u32),
            Role::Cell(..) | Role::OtherList => {}
        }
    }
    Ok(Some(()))
}

/// The next number. NaN is let through here, as only some properties must be finite.
#[inline]
fn value(words: &mut Words<'_>, notes: &mut Notes) -> Result<f64, Error> {
    Ok(words.any_number(notes)?.unwrap_or(f64::NAN))
}

fn is_comment(words: &Words<'_>) -> bool {
    words.clone().next().is_some_and(|word| word.eq_ignore_ascii_case("comment"))
}
