//! Reading a table of points.

use nalgebra::Point3;

use super::fields::{self, Layout};
use super::header::{Header, ROLE_NAMES, Roles};
use super::rows::Rows;
use super::{Columns, Format, MAX_COLUMNS, Options, Points, airfoil, heights, parts};
use crate::text::{self, quoted};
use crate::{Error, Loaded, Warning};

/// The most lines of text, comments apart, above a table.
const MAX_TITLE_LINES: usize = 1000;

pub(super) fn read(text: &str, format: Format, options: &Options) -> Result<Loaded<Points>, Error> {
    let lines = text::lines(text).filter(|(_, line)| !is_blank(line));
    let content = lines.clone().filter(|(_, line)| fields::comment(line).is_none());
    let columns = options.columns.as_ref();
    if let Some(grid) = heights::esri(content.clone())? {
        let chosen = || Error::unsupported("an ESRI grid has no columns to choose");
        return columns.map_or(Ok(grid), |_| Err(chosen()));
    }
    let sample = content.clone().take(MAX_TITLE_LINES).map(|(_, line)| line);
    let layout = Layout::commonest(sample).ok_or_else(|| no_rows(content.clone().last()))?;
    Error::check_limit("columns", layout.numeric.len() as u64, MAX_COLUMNS as u64)?;

    if columns.is_none()
        && (options.heights || format != Format::Airfoil)
        && let Some(grid) = heights::matrix(content.clone(), &layout, options.heights)?
    {
        return Ok(grid);
    } else if options.heights {
        return Err(Error::invalid("the table is not a matrix of heights"));
    }

    let is_row = |&(_, line): &(usize, &str)| {
        let mut fields = Vec::new();
        fields::split(line, layout.separator, &mut fields);
        // Some airfoil files give the four bounds of a flow domain before the points.
        let bounds = format == Format::Airfoil && layout.numeric.len() == 2 && fields.len() == 4;
        layout.fits(&fields) && !bounds
    };
    let start = content.clone().find(is_row).map_or(usize::MAX, |(line, _)| line);
    let above = lines.take_while(|&(line, _)| line < start);
    let skipped = above.clone().count().saturating_sub(MAX_TITLE_LINES);
    let above: Vec<_> = above.skip(skipped).collect();
    let header = Header::find(&above, &layout);

    let mut table = Table { format, layout, header, warnings: Vec::new() };
    let (roles, guessed) = table.roles(columns)?;
    let (title, start) = table.title(&above, start);
    let rows = text::lines(text)
        .skip_while(|&(line, _)| line < start)
        .filter(|(_, line)| fields::comment(line).is_none());
    let Rows { mut points, columns: runs, breaks } = table.rows(rows.clone(), &roles)?;
    points.title = title;
    if guessed {
        table.explain_guess(&mut points, &roles);
    }
    let (count, first) = (points.points.len(), points.points.first().copied());
    if points.planar && points.normals.is_none() && points.tangents.is_none() {
        let named = format == Format::Airfoil;
        if !(named && airfoil::split_elements(&mut points)?) {
            airfoil::to_selig_order(&mut points.points, start, named, &mut table.warnings)?;
        }
    }
    let is_airfoil = (count, first) != (points.points.len(), points.points.first().copied());
    let ids = if is_airfoil {
        None
    } else {
        parts::divide(&mut points, &runs, &breaks, &mut table.warnings)
    };
    if let [part, ..] = &mut points.parts[..]
        && breaks.iter().any(|gap| gap.name.is_some())
    {
        part.name = part.name.take().or(points.title.take());
    }
    if columns.is_none() {
        points.unused = table.unused(rows, &roles, ids, guessed);
    }
    table.check_count(&above, points.points.len());
    Ok(Loaded { data: points, warnings: table.warnings })
}

pub(super) struct Table {
    pub(super) format: Format,
    pub(super) layout: Layout,
    pub(super) header: Option<Header>,
    warnings: Vec<Warning>,
}

impl Table {
    /// The columns to read, and whether they are a guess from their positions.
    fn roles(&mut self, columns: Option<&Columns>) -> Result<(Roles, bool), Error> {
        let named = match (columns, &self.header) {
            (Some(columns), header) => Some(columns.roles(header.as_ref(), self.width())?),
            (None, Some(header)) => header.roles()?,
            (None, None) => None,
        };
        if let Some(roles) = named {
            check_directions(&roles)?;
            return Ok((roles, false));
        }
        // Where spaces part the columns, a few words above them are a title as likely as not.
        if self.layout.separator == ' ' || self.format == Format::Airfoil {
            self.header = None;
        }
        let numbers: Vec<_> = self.layout.number_columns().collect();
        let wanted: &[usize] = match (numbers.len(), self.format) {
            (2, _) => &[0, 1],
            (6, _) => &[0, 1, 2, 3, 4, 5],
            (3 | 7.., _) | (_, Format::Xyz) => &[0, 1, 2],
            (4, _) => &[0, 1, 3, 4],
            _ => &[0, 1],
        };
        let mut roles = Roles::default();
        wanted.iter().zip(numbers).for_each(|(&role, column)| roles[role] = Some(column));
        Ok((roles, true))
    }

    /// The title, and the line where the rows start, counting any faulty ones before `start`.
    fn title(&mut self, above: &[(usize, &str)], start: usize) -> (Option<String>, usize) {
        let header_line = self.header.as_ref().map_or(0, |header| header.line);
        let first_number = self.layout.number_columns().next().unwrap_or(0);
        let (mut title, mut fields) = (None, Vec::new());
        for &(line, text) in above.iter().filter(|(_, text)| fields::comment(text).is_none()) {
            fields::split(text, self.layout.separator, &mut fields);
            let numbers = fields.iter().filter(|field| fields::is_number(field)).count();
            let leads = fields.get(first_number).is_some_and(|field| fields::is_number(field));
            let as_wide = fields.len() == self.layout.numeric.len();
            let is_count = fields.len() == 1 && fields[0].parse::<u64>().is_ok();
            // Words and whole numbers make titles too, but a row of decimals with a hole is a row.
            let decimals = fields.iter().filter(|f| fields::is_number(f) && f.contains(['.', ',']));
            let holed = as_wide && decimals.count() > usize::from(self.layout.separator == ' ');
            let whole = as_wide || numbers == fields.len();
            let faulty_row = match self.format {
                _ if line <= header_line => false,
                Format::Airfoil => title.is_some() && leads && fields.len() <= 2,
                _ if header_line > 0 => numbers > 0,
                _ => holed && 2 * numbers >= fields.len() || leads && !is_count && whole,
            };
            if faulty_row {
                return (title, line);
            }
            let airfoil_name = self.format == Format::Airfoil && !(leads && text.contains('.'));
            if line > header_line && numbers > 0 && as_wide && !airfoil_name {
                self.warn(format_args!("line {line}, {}, is taken as a title", shown(text)));
            }
            let counts = is_count && self.format != Format::Airfoil;
            if title.is_none() && line != header_line && !counts && !text.starts_with("sep=") {
                let padding = |c: char| c.is_whitespace() || ",;\"".contains(c);
                title = Some(text.trim_matches(padding).to_owned());
            }
        }
        (title, start)
    }

    pub(super) fn width(&self) -> usize {
        self.header.as_ref().map_or(self.layout.numeric.len(), |header| header.names.len())
    }

    pub(super) fn name(&self, column: usize) -> Option<String> {
        self.header.as_ref()?.names.get(column).filter(|name| !name.is_empty()).cloned()
    }

    /// The columns with a digit in their first rows that nothing has read, or spoken of.
    fn unused<'a>(
        &self,
        rows: impl Iterator<Item = (usize, &'a str)>,
        roles: &Roles,
        ids: Option<usize>,
        guessed: bool,
    ) -> Vec<String> {
        let (mut has_digit, mut fields) = (vec![false; self.width()], Vec::new());
        for (_, text) in rows.take(MAX_TITLE_LINES) {
            fields::split(text, self.layout.separator, &mut fields);
            for (found, field) in
                has_digit.iter_mut().zip(&fields).filter(|_| self.layout.fits(&fields))
            {
                *found |= field.contains(|c: char| c.is_ascii_digit());
            }
        }
        let is_explained =
            |column: usize| guessed && self.layout.numeric.get(column) == Some(&true);
        let unused = (0..self.width()).filter(|&k| {
            has_digit[k] && !roles.contains(&Some(k)) && ids != Some(k) && !is_explained(k)
        });
        unused
            .map(|column| self.name(column).map_or((column + 1).to_string(), |name| quoted(&name)))
            .collect()
    }

    /// Keeps guessed directions only if they are unit vectors, and says what was assumed.
    fn explain_guess(&mut self, points: &mut Points, roles: &Roles) {
        let mut taken = if points.planar { "x and y" } else { "x, y and z" }.to_owned();
        if let Some(directions) = points.normals.take() {
            let chords = points.points.windows(2).filter_map(|p| (p[1] - p[0]).try_normalize(0.0));
            let along = chords.zip(&directions).filter(|(chord, d)| chord.dot(d).abs() > 0.7);
            if directions.iter().any(|direction| (direction.norm() - 1.0).abs() > 2e-3) {
                taken += ", and the rest are not used";
            } else if 2 * along.count() >= directions.len() {
                taken += ", and the unit vectors after them as tangents";
                points.tangents = Some(directions);
            } else {
                taken += ", and the unit vectors after them as normals";
                points.normals = Some(directions);
            }
        }
        let count = self.layout.number_columns().count();
        if count > roles.iter().flatten().count() && !taken.contains(" the ") {
            taken += ", and the rest are not used";
        }
        let numbered = points.points.windows(2).all(|pair| pair[1].x == pair[0].x + 1.0);
        let first = points.points.first().copied().unwrap_or_default();
        let doubt = match &self.header {
            Some(header) => format!("none of {} is named x or y", header.listed()),
            None if count > 3 => format!("the {count} columns of numbers have no names"),
            None if count == 3 && numbered => "the first column may only number the rows".into(),
            None => {
                // A data frame with no column names is written with 0, 1, 2 as its header.
                let second = points.points.get(1..3).map(|p| (p[0] - first, p[1] - p[0]));
                let apart = second.is_some_and(|(leap, step)| leap.norm() > 10.0 * step.norm());
                if apart && first == Point3::new(0.0, 1.0, if points.planar { 0.0 } else { 2.0 }) {
                    self.warn("the first row is taken as a point, but may only number the columns");
                }
                return;
            }
        };
        let columns = roles[..3].iter().flatten().map(|column| (column + 1).to_string());
        let columns = columns.collect::<Vec<_>>().join(",");
        let other = if count > 3 { ", or use --heights for a matrix of heights" } else { "" };
        self.warn(format_args!(
            "{doubt}; columns {columns} are taken as {taken}; choose with --columns{other}"
        ));
    }

    /// Compares the rows with a count that stands alone above them.
    fn check_count(&mut self, above: &[(usize, &str)], rows: usize) {
        let Some((line, text)) = above.last().filter(|_| self.format != Format::Airfoil) else {
            return;
        };
        if let Some(count) = text.trim().parse::<usize>().ok().filter(|&count| count != rows) {
            self.warn(format_args!("line {line} promises {count} points, but there are {rows}"));
        }
    }

    pub(super) fn warn(&mut self, message: impl std::fmt::Display) {
        self.warnings.push(Warning::new(message));
    }
}

/// Refuses a normal or tangent that lacks a coordinate.
fn check_directions(roles: &Roles) -> Result<(), Error> {
    let dimension = if roles[2].is_some() { 3 } else { 2 };
    for start in [3, 6] {
        let wanted = start..start + dimension;
        let present = (start..start + 3).find(|&role| roles[role].is_some());
        if let Some((present, missing)) = present.zip(wanted.clone().find(|&r| roles[r].is_none()))
        {
            let [present, missing] = [present, missing].map(|role| ROLE_NAMES[role]);
            let message = format_args!(
                "there is a column for {present} but none for {missing}; choose with --columns"
            );
            return Err(Error::invalid(message));
        }
    }
    Ok(())
}

/// Whether a line is empty, or is what a spreadsheet writes for an empty row.
pub(super) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '"' | '|'))
}

/// A line for a message.
pub(super) fn shown(line: &str) -> String {
    quoted(&line.replace('\t', " "))
}

fn no_rows(last: Option<(usize, &str)>) -> Error {
    match last {
        None => Error::invalid("the file has no points"),
        Some((line, text)) => {
            let text = shown(text);
            Error::syntax(line, format_args!("expected rows of two numbers or more, not {text}"))
        }
    }
}
