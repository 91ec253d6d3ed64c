//! Matrices of heights: ESRI's ASCII grid, and tables with a height in each cell.

use std::collections::{HashMap, VecDeque};

use nalgebra::Point3;

use super::fields::{self, Layout, Numbers};
use super::table::shown;
use super::{MAX_POINTS, Points};
use crate::text::{counted, quoted};
use crate::{Error, Loaded, Warning, number};

/// The fewest columns of heights that are taken for a matrix unasked: with labels, and without.
const FEWEST_COLUMNS: [usize; 2] = [4, 5];

/// Columns of different quantities are this rough or more: their mean second difference across a
/// row, over the spread of all the values. Unrelated numbers give about 2.
const ROUGHNESS: f64 = 1.0;

/// The keywords of an ESRI grid's header.
const KEYWORDS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

/// An ESRI ASCII grid, if the text starts as one. Each height stands at the centre of its cell.
pub(super) fn esri<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<Option<Loaded<Points>>, Error> {
    let words =
        lines.flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word)));
    let (mut words, mut header, mut numbers) =
        (words.peekable(), HashMap::new(), Numbers::default());
    let keyword = |word: &str| KEYWORDS.into_iter().find(|key| key.eq_ignore_ascii_case(word));
    while let Some(key) = words.peek().and_then(|(_, word)| keyword(word)) {
        header.extend(words.nth(1).map(|value| (key, value)));
    }
    if !header.contains_key("ncols") && !header.contains_key("nrows") {
        return Ok(None);
    }
    let nodata = header.get("nodata_value").map(|(_, word)| *word);
    let mut value = |keys: &[&str]| match keys.iter().find_map(|key| header.get(key)) {
        Some(&(line, word)) => numbers.read(word, line),
        None => Err(Error::invalid(format_args!("the grid's header has no {}", keys[0]))),
    };
    let counts = [value(&["nrows"])?, value(&["ncols"])?];
    let steps = [value(&["cellsize", "dx"])?, value(&["cellsize", "dy"])?];
    let mut origin = [value(&["xllcorner", "xllcenter"])?, value(&["yllcorner", "yllcenter"])?];
    for (k, corner) in ["xllcorner", "yllcorner"].into_iter().enumerate() {
        origin[k] += if header.contains_key(corner) { steps[k] / 2.0 } else { 0.0 };
    }
    if counts.iter().any(|count| *count < 1.0 || count.fract() != 0.0)
        || steps.iter().any(|&step| step <= 0.0)
    {
        return Err(Error::invalid(
            "a grid needs whole numbers of rows and columns, and a cell size above 0",
        ));
    }
    Error::check_limit("points", (counts[0] * counts[1]) as u64, MAX_POINTS as u64)?;
    let [rows, columns] = counts.map(|count| count as usize);

    let missing = nodata.map_or(Some(-9999.0), |word| number::parse(&word.replace(',', ".")));
    let height = |(line, word): (usize, &'a str)| match is_missing(word) {
        true => Ok(f64::NAN),
        false => numbers.read(word, line).map(|z| if Some(z) == missing { f64::NAN } else { z }),
    };
    let heights: Vec<f64> = words.map(height).collect::<Result<_, _>>()?;
    if heights.len() != rows * columns {
        let found = counted(heights.len(), "height", "heights");
        return Err(Error::invalid(format_args!(
            "the grid has {rows} rows of {columns}, but {found}"
        )));
    }
    let xs = (0..columns).map(|k| origin[0] + steps[0] * k as f64).collect();
    let ys = (0..rows).rev().map(|k| origin[1] + steps[1] * k as f64).collect();
    grid([xs, ys], heights, Vec::new()).map(Some)
}

/// A table as a matrix of heights, if it looks like one or is `asked` to be.
///
/// A first row and column of ordered numbers, with no number in their corner, give x and y.
pub(super) fn matrix<'a>(
    lines: impl Iterator<Item = (usize, &'a str)> + Clone,
    layout: &Layout,
    asked: bool,
) -> Result<Option<Loaded<Points>>, Error> {
    let width = layout.numeric.len();
    if !asked && (width < FEWEST_COLUMNS[1] || layout.numeric.contains(&false)) {
        return Ok(None);
    }
    let split = |text: &'a str| {
        let mut fields = Vec::new();
        fields::split(text, layout.separator, &mut fields);
        fields
    };
    let is_row =
        |text| 2 * split(text).iter().filter(|field| fields::is_number(field)).count() > width;
    let named = lines
        .clone()
        .take_while(|(_, text)| !is_row(text))
        .any(|(_, text)| split(text).len() == width);
    let mut rows = lines.skip_while(|(_, text)| !is_row(text)).peekable();
    let Some(&(line, first)) = rows.peek().filter(|_| asked || !named) else { return Ok(None) };
    let is_note =
        |text| !is_row(text) && split(text).iter().any(|f| !is_missing(f) && !fields::is_number(f));
    let mut footer = None;
    let first = split(first);
    let corner =
        first.len() + 1 == width && layout.separator == ' ' || !fields::is_number(first[0]);

    let mut numbers = Numbers::default();
    let mut read = |field: &'a str, line: usize| match is_missing(field) {
        true => Ok(f64::NAN),
        false => numbers.read(field, line),
    };
    let (mut labels, mut heights) = ([Vec::new(), Vec::new()], Vec::new());
    let columns = width - usize::from(corner);
    let parse = || {
        if corner {
            rows.next();
            labels[0] = first
                .iter()
                .rev()
                .take(columns)
                .rev()
                .map(|f| read(f, line))
                .collect::<Result<_, _>>()?;
        }
        while let Some((line, text)) = rows.next() {
            if is_note(text) && !rows.clone().any(|(_, text)| is_row(text)) {
                footer =
                    Some(format!("the text from line {line} on is passed over: {}", shown(text)));
                break;
            }
            let mut row = split(text);
            if row.len() > width || layout.separator == ' ' && row.len() < width {
                let found = counted(row.len(), "column", "columns");
                return Err(Error::syntax(
                    line,
                    format_args!("this row has {found}, but other rows have {width}"),
                ));
            }
            row.resize(width, "");
            for (column, field) in row.into_iter().enumerate() {
                if corner && column == 0 { &mut labels[1] } else { &mut heights }
                    .push(read(field, line)?);
            }
            Error::check_limit("points", heights.len() as u64, MAX_POINTS as u64)?;
        }
        Ok(())
    };
    let parsed = { parse }();
    let is_ordered =
        |labels: &Vec<f64>| labels.is_sorted_by(|a, b| a < b) || labels.is_sorted_by(|a, b| a > b);
    let labelled = corner
        && labels[0].len() == columns
        && labels.iter().all(is_ordered)
        && labels[1].iter().all(|y| y.is_finite());
    // A data frame numbers its rows and columns from 0, whatever they hold.
    let numbered = (0..).zip(&labels[0]).all(|(k, x)| *x == f64::from(k));
    let likely = parsed.is_ok()
        && heights.len() >= FEWEST_COLUMNS[0] * columns
        && corner == labelled
        && (!numbered || columns >= FEWEST_COLUMNS[1] && is_smooth(&heights, columns));
    if !asked && !likely {
        return Ok(None);
    }
    parsed?;
    if corner && !labelled {
        let label = quoted(first[0]);
        let message = format_args!("{label} starts a row of x, but the x and y are not in order");
        return Err(Error::syntax(line, message));
    }
    let mut warnings = Vec::from_iter(footer.map(Warning::new));
    let counts = [columns, heights.len() / columns];
    if !corner {
        labels = counts.map(|count| (0..count).map(|k| k as f64).collect());
    }
    if numbered && !asked {
        warnings.push(Warning::new(format_args!(
            "the table is taken as {} rows of {columns} heights, a step of 1 apart; for a point a row, choose with --columns",
            counts[1]
        )));
    }
    grid(labels, heights, warnings).map(Some)
}

fn is_missing(field: &str) -> bool {
    ["", "nan", "-nan", "na", "n/a", "#n/a", "null"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(field))
}

/// Whether the values change across a row as a surface's do.
fn is_smooth(heights: &[f64], columns: usize) -> bool {
    let mean = |values: &mut dyn Iterator<Item = f64>| {
        let (sum, count) =
            values.filter(|x| x.is_finite()).fold((0.0, 0.0), |(s, n), x| (s + x, n + 1.0));
        sum / count
    };
    let middle = mean(&mut heights.iter().copied());
    let spread = mean(&mut heights.iter().map(|z| (z - middle).powi(2))).sqrt();
    let triples = heights.chunks(columns).flat_map(|row| row.windows(3));
    // One wide column among narrow ones is no slope either, so most triples must bend a little.
    let across = mean(&mut triples.map(|z| (z[0] - 2.0 * z[1] + z[2]).abs()));
    let spreads = (0..columns).map(|column| {
        let values = || heights.iter().skip(column).step_by(columns).copied();
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    });
    let spreads: Vec<f64> = spreads.collect();
    let leaps = spreads
        .windows(2)
        .any(|pair| pair[0].max(pair[1]) > 10.0 * pair[0].min(pair[1]) + spread / 2.0);
    across < ROUGHNESS * spread && (columns > 16 || !leaps)
}

/// The points of a grid, row after row. A missing height is filled in from those around it.
fn grid(
    [xs, ys]: [Vec<f64>; 2],
    mut heights: Vec<f64>,
    mut warnings: Vec<Warning>,
) -> Result<Loaded<Points>, Error> {
    let (columns, count) = (xs.len(), heights.len());
    let missing = heights.iter().filter(|z| z.is_nan()).count();
    if missing == count {
        return Err(Error::invalid("the grid has no heights"));
    }
    let around = |k: usize| {
        let beside = [
            (!k.is_multiple_of(columns)).then(|| k - 1),
            (k % columns + 1 < columns).then_some(k + 1),
        ];
        [k.checked_sub(columns), (k + columns < count).then_some(k + columns)]
            .into_iter()
            .chain(beside)
            .flatten()
    };
    let borders =
        |&k: &usize| heights[k].is_nan() && around(k).any(|other| !heights[other].is_nan());
    let mut front: VecDeque<usize> = (0..count).filter(borders).collect();
    while let Some(k) = front.pop_front() {
        if heights[k].is_nan() {
            let known: Vec<f64> =
                around(k).map(|other| heights[other]).filter(|z| !z.is_nan()).collect();
            heights[k] = known.iter().map(|z| z / known.len() as f64).sum();
            front.extend(around(k).filter(|&other| heights[other].is_nan()));
        }
    }
    if missing > 0 {
        let cells = counted(missing, "cell has no height, and is", "cells have no height, and are");
        warnings
            .push(Warning::new(format_args!("of {count}, {cells} filled in from those around")));
    }
    let point = |(k, z): (usize, f64)| Point3::new(xs[k % columns], ys[k / columns], z);
    let points: Vec<_> = heights.into_iter().enumerate().map(point).collect();
    if !points.iter().flat_map(|point| point.iter()).all(|x| x.is_finite()) {
        return Err(Error::invalid("the grid's coordinates are not finite"));
    }
    Ok(Loaded {
        data: Points { points, grid: Some([ys.len(), columns]), ..Points::default() },
        warnings,
    })
}
