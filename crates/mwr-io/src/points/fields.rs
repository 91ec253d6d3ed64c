//! Splitting a line of a table into fields, and reading a field as a number.

use std::collections::HashMap;

use super::MAX_COLUMNS;
use crate::text::quoted;
use crate::{Error, number};

/// The separators that are tried, the likeliest first. A space stands for any run of white space.
const SEPARATORS: [char; 5] = [';', ',', '|', '\t', ' '];

/// The units of length that may follow a number.
const UNITS: [&str; 11] = ["m", "mm", "cm", "km", "um", "µm", "nm", "in", "ft", "px", "pt"];

/// What the rows of a table look like.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    pub(super) separator: char,
    /// For each field, whether it is a number.
    pub(super) numeric: Vec<bool>,
}

impl Layout {
    /// The commonest layout among the lines that hold two numbers or more.
    pub(super) fn commonest<'a>(lines: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut votes = HashMap::new();
        for (place, layout) in lines.filter_map(Self::of).take(200).enumerate() {
            let (count, last) = votes.entry(layout).or_insert((0, 0));
            (*count, *last) = (*count + 1, place);
        }
        votes.into_iter().max_by_key(|&(_, rank)| rank).map(|(layout, _)| layout)
    }

    /// The split of a line that leaves the least of it unexplained.
    fn of(line: &str) -> Option<Self> {
        let mut fields = Vec::new();
        let splits = SEPARATORS.into_iter().filter(|&c| c == ' ' || line.contains(c));
        let layouts = splits.map(|separator| {
            split(line, separator, &mut fields);
            Self { separator, numeric: fields.iter().map(|field| is_number(field)).collect() }
        });
        let text_count = |layout: &Self| layout.numeric.len() - layout.number_columns().count();
        layouts.filter(|layout| layout.number_columns().count() >= 2).min_by_key(text_count)
    }

    pub(super) fn number_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.numeric.len()).filter(|&column| self.numeric[column])
    }

    /// Whether these fields have a number wherever the layout does.
    pub(super) fn fits(&self, fields: &[&str]) -> bool {
        self.number_columns().all(|column| fields.get(column).is_some_and(|f| is_number(f)))
    }
}

/// The text after a line's comment mark, if the whole line is a comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    // A spreadsheet writes `#N/A` and the like in a cell that has no value.
    let cell_error = ["#N/A", "#DIV/", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];
    if cell_error.iter().any(|error| line.starts_with(error)) {
        return None;
    }
    ["#", "//", "%", "!"].into_iter().find_map(|mark| line.strip_prefix(mark))
}

/// Splits a line, without its closing comment, its quotes or the empty fields at its end.
///
/// It stops one field past [`MAX_COLUMNS`].
pub(super) fn split<'a>(line: &'a str, separator: char, fields: &mut Vec<&'a str>) {
    fields.clear();
    let separates = |c: char| if separator == ' ' { c.is_whitespace() } else { c == separator };
    let line = unwrapped(line, separator);
    let mut rest = if separator == ' ' { line.trim_start() } else { line };
    let marked = line.contains('#') || line.contains('"');
    while !rest.is_empty() && fields.len() <= MAX_COLUMNS {
        let quote = marked.then(|| rest.trim_start_matches(' ').strip_prefix('"')).flatten();
        let skip = quote.and_then(|inside| Some(rest.len() - inside.len() + inside.find('"')?));
        let skip = skip.unwrap_or(0);
        let (field, after) = match rest[skip..].split_once(separates) {
            Some((tail, after)) => (&rest[..skip + tail.len()], after),
            None => (rest, ""),
        };
        rest = if separator == ' ' { after.trim_start() } else { after };
        if marked && skip == 0 {
            // A label may hold a `#`, so a comment is one that follows a number or a space.
            let before = field.split_once('#').map(|(before, _)| before.trim());
            let ends = |text: &&str| is_number(text) || text.is_empty() && separator == ' ';
            if let Some(before) = before.filter(|text| !text.ends_with('.')).filter(ends) {
                fields.push(before);
                break;
            }
        }
        fields.push(field.trim().trim_matches('"').trim());
    }
    while fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
}

/// A row without what program code puts around it: brackets, and a comma or semicolon at its end.
fn unwrapped(line: &str, separator: char) -> &str {
    if line.ends_with(|c: char| c.is_ascii_digit()) && !line.starts_with(['(', '[', '{', ' ']) {
        return line;
    }
    let inner = line.trim_start().trim_start_matches(['(', '[', '{']);
    let start =
        if inner.len() < line.trim_start().len() && inner.trim_start().starts_with(starts_number) {
            inner
        } else {
            line
        };
    let end = start.trim_end_matches([',', ';', ')', ']', '}', ' ']);
    let last = end.rsplit([separator, ' ']).next().unwrap_or_default();
    if is_number(last) { end } else { start }
}

fn starts_number(c: char) -> bool {
    c.is_ascii_digit() || matches!(c, '-' | '+' | '.')
}

/// A field without the unit of length that follows its number, and that unit.
fn without_unit(field: &str) -> (&str, &str) {
    let number = field.trim_end_matches(char::is_alphabetic);
    let unit = &field[number.len()..];
    if UNITS.iter().any(|known| known.eq_ignore_ascii_case(unit)) {
        (number.trim_end(), unit)
    } else {
        (field, "")
    }
}

pub(super) fn is_number(field: &str) -> bool {
    let parses = |field| number::parse(field).or_else(|| with_decimal_comma(field)).is_some();
    parses(field) || parses(without_unit(field).0)
}

fn with_decimal_comma(field: &str) -> Option<f64> {
    let (whole, fraction) = field.split_once(',')?;
    fraction.starts_with(|c: char| c.is_ascii_digit()).then_some(())?;
    number::parse(&format!("{whole}.{fraction}"))
}

/// Reads numbers, and sees that a table keeps to one decimal mark.
#[derive(Default)]
pub(super) struct Numbers<'a> {
    /// The first field with a decimal point, and its line.
    point: Option<(usize, &'a str)>,
    /// The first field with a decimal comma, and its line.
    comma: Option<(usize, &'a str)>,
    /// Whether some comma cannot be one that groups thousands.
    comma_is_decimal: bool,
    /// The first unit that followed a number.
    unit: Option<&'a str>,
}

impl<'a> Numbers<'a> {
    pub(super) fn read(&mut self, field: &'a str, line: usize) -> Result<f64, Error> {
        let (field, unit) = without_unit(field);
        if !unit.is_empty() && !self.unit.get_or_insert(unit).eq_ignore_ascii_case(unit) {
            let [first, unit] = [self.unit.unwrap_or_default(), unit].map(quoted);
            return Err(Error::syntax(
                line,
                format_args!("the table has lengths in both {first} and {unit}; use one unit"),
            ));
        }
        let value = match number::parse(field) {
            Some(value) => {
                if self.point.is_none() && field.contains('.') {
                    self.point = Some((line, field));
                }
                Some(value)
            }
            None => with_decimal_comma(field).inspect(|_| {
                self.comma.get_or_insert((line, field));
                self.comma_is_decimal = self.comma_is_decimal || !may_group_thousands(field);
            }),
        };
        if let (Some((_, point)), Some((_, comma))) = (self.point, self.comma) {
            let [point, comma] = [point, comma].map(quoted);
            let message = format_args!(
                "the table has both {point} and {comma}; use one decimal mark, and none for \
                 thousands"
            );
            return Err(Error::syntax(line, message));
        }
        let fault = match value {
            Some(value) if value.is_finite() => return Ok(value),
            Some(_) => "is not a finite number",
            None if is_number(&field.replace([',', '.', ' ', '\'', '\u{A0}'], "")) => {
                "is not a number; write it with no marks for thousands"
            }
            None => "is not a number",
        };
        Err(Error::syntax(line, format_args!("{} {fault}", quoted(field))))
    }

    /// A field whose comma was taken as decimal, if every comma might as well group thousands.
    pub(super) fn doubtful_comma(&self) -> Option<&'a str> {
        self.comma.filter(|_| !self.comma_is_decimal).map(|(_, field)| field)
    }
}

fn may_group_thousands(field: &str) -> bool {
    field.trim_start_matches(['-', '+']).split_once(',').is_some_and(|(whole, fraction)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3
    })
}
