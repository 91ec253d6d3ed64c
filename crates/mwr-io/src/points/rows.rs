//! Reading a table's rows, and passing over what comes between and after them.

use nalgebra::{Point3, Vector3};

use super::fields::{self, Numbers};
use super::header::{ROLE_NAMES, Roles};
use super::parts::{Break, Runs};
use super::table::{Table, is_blank, shown};
use super::{Format, MAX_POINTS, Points};
use crate::text::{counted, quoted};
use crate::{Error, number};

/// The labels of a spreadsheet's last rows, which hold no points.
const SUMMARIES: [&str; 17] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "min",
    "max",
    "count",
    "std",
    "summe",
    "gesamt",
    "somme",
    "totale",
];

/// The most columns that are watched for ids.
const ID_COLUMNS: usize = 32;

/// A column with no such name is not one of ids once it has changed so many times more than there
/// are pairs of rows.
const SPARE_RUNS: usize = 8;

/// After an airfoil and a note, fewer rows of numbers than this are part of the note.
const NOTE_ROWS: usize = 5;

/// The points of a table, with what may part them into curves.
pub(super) struct Rows<'a> {
    pub(super) points: Points,
    pub(super) columns: Vec<Runs<'a>>,
    pub(super) breaks: Vec<Break>,
}

impl Table {
    /// Reads the lines from the first row on, blank ones included.
    pub(super) fn rows<'a>(
        &mut self,
        mut lines: impl Iterator<Item = (usize, &'a str)> + Clone,
        roles: &Roles,
    ) -> Result<Rows<'a>, Error> {
        let count = lines.clone().filter(|(_, text)| !is_blank(text)).count();
        Error::check_limit("points", count as u64, MAX_POINTS as u64)?;
        let room = |role: usize| roles[role].map(|_| Vec::with_capacity(count));
        let (mut points, mut normals, mut tangents) = (Vec::with_capacity(count), room(3), room(6));
        let (mut numbers, fields) = (Numbers::default(), &mut Vec::new());
        let (mut columns, mut breaks, mut gap) =
            (self.id_columns(roles), Vec::new(), None::<Break>);
        let mut sum = Vector3::zeros();
        while let Some((line, text)) = lines.next() {
            let (at, after_blank) = (points.len(), gap.is_some());
            let mut interrupt = |is_sure: bool, name: Option<&str>| {
                let gap = gap.get_or_insert(Break { at, is_sure, name: None });
                gap.is_sure |= is_sure;
                gap.name = name.filter(|name| !name.is_empty()).map(Into::into).or(gap.name.take());
            };
            if is_blank(text) {
                interrupt(false, None);
                continue;
            }
            self.split(text, fields);
            let coordinates = roles[..3]
                .iter()
                .flatten()
                .map(|&column| fields.get(column).copied().unwrap_or(""));
            let values = coordinates.map(number::parse);
            let is_plain = values.clone().all(|x| x.is_some_and(f64::is_finite));
            // GMT starts each curve with `>`, and MATLAB parts them by a row of NaN.
            if !is_plain && at > 0 {
                if let Some(name) = text.trim_start().strip_prefix('>') {
                    interrupt(true, Some(name.trim()));
                    continue;
                } else if values.clone().all(|x| x.is_some_and(f64::is_nan)) {
                    interrupt(true, None);
                    continue;
                } else if self.is_note(fields) {
                    if self.ends_here(lines.clone(), &points) {
                        self.warn(format_args!(
                            "the text from line {line} on is passed over: {}",
                            shown(text)
                        ));
                        break;
                    }
                    let is_header =
                        self.header.as_ref().is_some_and(|header| header.names == **fields);
                    if is_header || after_blank {
                        interrupt(true, Some(text.trim()).filter(|_| !is_header));
                        continue;
                    }
                }
            }

            let mut values = [0.0; 9];
            for (role, column) in roles.iter().enumerate() {
                let Some(column) = *column else { continue };
                let Some(field) = fields.get(column).filter(|field| !field.is_empty()) else {
                    let (role, column, text) = (ROLE_NAMES[role], column + 1, shown(text));
                    let message = format_args!("{text} has no {role}, which is column {column}");
                    return Err(Error::syntax(line, message));
                };
                values[role] = numbers.read(field, line)?;
            }
            let vector = |at: usize| Vector3::new(values[at], values[at + 1], values[at + 2]);
            let labels = (0..fields.len().min(ID_COLUMNS)).filter(|&k| !roles.contains(&Some(k)));
            let is_labelled = labels.clone().any(|k| {
                SUMMARIES
                    .iter()
                    .any(|word| word.eq_ignore_ascii_case(fields[k].trim_end_matches(':')))
            });
            let adds_up = at > 3
                && labels.count() > 0
                && sum.xy().amin() > 0.0
                && (vector(0) - sum).amax() < 1e-6 * sum.amax();
            if at > 0 && (is_labelled || adds_up) && self.only_summaries_follow(lines.clone()) {
                self.warn(format_args!(
                    "line {line}, {}, sums up the rest and is left out",
                    shown(text)
                ));
                continue;
            }
            self.check_width(fields, line)?;
            breaks.extend(gap.take());
            columns.retain_mut(|runs| {
                let value = fields.get(runs.column).copied().unwrap_or("");
                if runs.starts.last().is_none_or(|(_, last)| *last != value) {
                    runs.starts.push((at, value));
                }
                runs.starts.len() <= at / 2 + SPARE_RUNS || runs.is_named_id()
            });
            sum += vector(0);
            points.push(Point3::from(vector(0)));
            normals.iter_mut().for_each(|normals| normals.push(vector(3)));
            tangents.iter_mut().for_each(|tangents| tangents.push(vector(6)));
        }
        if let Some(field) = numbers.doubtful_comma().filter(|_| self.layout.separator != ';') {
            let field = quoted(field);
            self.warn(format_args!("the comma in {field} is taken as decimal, not for thousands"));
        }
        let points =
            Points { points, planar: roles[2].is_none(), normals, tangents, ..Points::default() };
        Ok(Rows { points, columns, breaks })
    }

    fn split<'a>(&self, text: &'a str, fields: &mut Vec<&'a str>) {
        fields::split(text, self.layout.separator, fields);
        if self.layout.separator == '\t' && fields.len() != self.layout.numeric.len() {
            // Text that is lined up by hand has tabs doubled or mixed with spaces.
            fields::split(text, ' ', fields);
            if fields.len() != self.layout.numeric.len() {
                fields::split(text, '\t', fields);
            }
        }
    }

    /// The columns that might hold ids. In space, one coordinate can be constant along each curve.
    fn id_columns<'a>(&self, roles: &Roles) -> Vec<Runs<'a>> {
        let runs = |column: usize| {
            let role = roles.iter().position(|&role| role == Some(column));
            let name = self.name(column).filter(|_| role.is_none());
            let is_coordinate = role.is_some();
            role.is_none_or(|role| role < 3 && roles[2].is_some()).then_some(Runs {
                column,
                name,
                is_coordinate,
                starts: Vec::new(),
            })
        };
        (0..self.width().min(ID_COLUMNS)).filter_map(runs).collect()
    }

    /// Whether a line that is no row is text, and not a row that was damaged or cut short.
    fn is_note(&self, fields: &[&str]) -> bool {
        let is_number = |k: usize| fields.get(k).is_some_and(|field| fields::is_number(field));
        let columns = || self.layout.number_columns();
        let is_word = |field: &&str| {
            let holes =
                ["na", "n/a", "null", "none"].iter().any(|hole| hole.eq_ignore_ascii_case(field));
            field.chars().filter(|c| c.is_alphabetic()).count() > 1
                && !holes
                && !field.starts_with('#')
                && !fields::is_number(field)
        };
        let as_row = fields.len() <= self.layout.numeric.len() && columns().take(1).all(is_number);
        let no_numbers = !(0..fields.len()).any(|k| is_number(k) || fields[k].starts_with('#'));
        let words = columns().filter_map(|k| fields.get(k)).any(is_word)
            || fields.first().is_some_and(is_word) && fields.len() != self.layout.numeric.len()
            || fields.iter().any(is_word) && fields.len() > 2 * self.layout.numeric.len();
        !self.layout.fits(fields) && (no_numbers || words && !as_row)
    }

    /// Whether the points are over, at a note that these lines follow.
    fn ends_here<'a>(
        &self,
        rest: impl Iterator<Item = (usize, &'a str)>,
        points: &[Point3<f64>],
    ) -> bool {
        let mut fields = Vec::new();
        let mut rows = rest.filter(|(_, text)| {
            self.split(text, &mut fields);
            self.layout.fits(&fields) && fields.len() <= self.width()
        });
        let is_whole_airfoil = self.format == Format::Airfoil && points.len() > NOTE_ROWS;
        rows.nth(if is_whole_airfoil { NOTE_ROWS - 1 } else { 0 }).is_none()
    }

    fn only_summaries_follow<'a>(&self, rest: impl Iterator<Item = (usize, &'a str)>) -> bool {
        let mut fields = Vec::new();
        rest.take(4 * SUMMARIES.len()).all(|(_, text)| {
            self.split(text, &mut fields);
            let is_summary = |field: &&str| {
                SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(field.trim_end_matches(':')))
            };
            !self.layout.fits(&fields) || fields.iter().any(is_summary)
        })
    }

    /// Refuses a row whose numbers may have slipped into other columns.
    fn check_width(&self, fields: &[&str], line: usize) -> Result<(), Error> {
        let width = self.width();
        let surplus = fields.iter().skip(width).any(|field| fields::is_number(field));
        let placed = self.header.is_some() && self.layout.separator != ' ';
        let short = !placed && self.layout.number_columns().any(|column| column >= fields.len());
        let too_few_names = self.header.is_some() && !placed && fields.len() < width;
        if !(surplus || short || too_few_names) {
            return Ok(());
        }
        let found = counted(fields.len(), "column", "columns");
        let other = if self.header.is_some() { "the header has" } else { "other rows have" };
        let hint = match self.layout.separator {
            ',' if surplus => "; numbers with decimal commas need semicolons between them",
            _ => "",
        };
        Err(Error::syntax(line, format_args!("this row has {found}, but {other} {width}{hint}")))
    }
}
