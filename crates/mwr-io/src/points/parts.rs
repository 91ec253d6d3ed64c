//! Telling the curves of one table apart.

use std::collections::HashMap;

use nalgebra::Point3;

use super::{Part, Points};
use crate::Warning;

/// The words that name a column of ids, alone or with `id`, `no` or `name`.
const ID_WORDS: [&str; 24] = [
    "", "body", "chain", "contour", "curve", "element", "feature", "fid", "group", "label",
    "layer", "line", "loop", "object", "outline", "part", "path", "poly", "polygon", "polyline",
    "ring", "shape", "stroke", "track",
];

/// The points jump where a step is this many times those on both sides of it.
const JUMP: f64 = 2.0;

/// The fewest points of each curve, where no id is named.
const FEWEST: usize = 3;

/// Where a table's rows are interrupted.
#[derive(Clone, Debug)]
pub(super) struct Break {
    /// How many points come before it.
    pub(super) at: usize,
    /// Whether it is more than a blank row, and so surely starts a new curve.
    pub(super) is_sure: bool,
    pub(super) name: Option<String>,
}

/// A column that may hold ids: where each run of equal values starts, and the value.
pub(super) struct Runs<'a> {
    pub(super) column: usize,
    pub(super) name: Option<String>,
    /// Whether the column is also a coordinate, as z is in a list of contours.
    pub(super) is_coordinate: bool,
    pub(super) starts: Vec<(usize, &'a str)>,
}

impl Runs<'_> {
    pub(super) fn is_named_id(&self) -> bool {
        self.name.as_ref().is_some_and(|name| {
            let name = name.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
            let stems =
                ["id", "no", "name", "number", "index", ""].map(|end| name.strip_suffix(end));
            !name.is_empty() && stems.into_iter().flatten().any(|stem| ID_WORDS.contains(&stem))
        })
    }
}

/// Sets the parts of a table's points. Returns the column of ids, if one parted them.
pub(super) fn divide(
    table: &mut Points,
    columns: &[Runs<'_>],
    breaks: &[Break],
    warnings: &mut Vec<Warning>,
) -> Option<usize> {
    let count = table.points.len();
    let several = || columns.iter().filter(|runs| runs.starts.len() > 1);
    let ids = several().find(|runs| runs.is_named_id() && gather(table, runs));
    let points = &table.points;
    let ids = ids.or_else(|| {
        let runs = several().find(|runs| {
            let ends = Vec::from_iter(runs.starts.iter().map(|(at, _)| *at).chain([count]));
            ends.windows(2).all(|run| run[1] - run[0] >= FEWEST + usize::from(runs.is_coordinate))
                && ends.windows(3).all(|ends| jumps(points, ends[0], ends[1], ends[2]))
        })?;
        let name = |value| Some(label(runs, value)).filter(|_| !runs.is_coordinate);
        let starts = Vec::from_iter(runs.starts.iter().map(|&(at, value)| (at, name(value))));
        table.parts = parts(&starts, count);
        Some(runs)
    });
    if let Some(runs) = ids {
        return Some(runs.column);
    }

    let inner = breaks.iter().filter(|gap| gap.at > 0);
    let ends =
        Vec::from_iter([0].into_iter().chain(inner.clone().map(|gap| gap.at)).chain([count]));
    let long = ends.len() > 2 && ends.windows(2).all(|run| run[1] - run[0] >= 2);
    let jumping =
        ends.windows(3).filter(|ends| long && jumps(points, ends[0], ends[1], ends[2])).count();
    // Where most blank rows part curves, so do the rest, though two curves may lie close.
    let every = 2 * jumping >= ends.len() - 2;
    let kept = inner.zip(ends.windows(3)).filter(|(gap, ends)| {
        gap.is_sure || long && (every || jumps(points, ends[0], ends[1], ends[2]))
    });
    let first = breaks.first().filter(|gap| gap.at == 0).and_then(|gap| gap.name.clone());
    let starts = Vec::from_iter(
        [(0, first)].into_iter().chain(kept.map(|(gap, _)| (gap.at, gap.name.clone()))),
    );
    if starts.len() > 1 {
        table.parts = parts(&starts, count);
    } else if long && ends.windows(2).all(|run| run[1] - run[0] >= FEWEST) {
        warnings.push(Warning::new(
            "the points do not jump at the blank rows, so they are taken as one curve; a column named `curve` would part them",
        ));
    }
    None
}

/// Whether the points leap from one run to the next, or the first run has come back to its start.
fn jumps(points: &[Point3<f64>], start: usize, at: usize, end: usize) -> bool {
    let step = |k: usize| (points[k] - points[k - 1]).norm();
    let near = (start + 1..at).rev().take(2).chain((at + 1..end).take(2));
    let closes = at - start > FEWEST && points[start] == points[at - 1];
    closes || step(at) > JUMP * near.map(step).fold(0.0, f64::max)
}

fn label(runs: &Runs<'_>, value: &str) -> String {
    match &runs.name {
        Some(name) if super::fields::is_number(value) => format!("{name} {value}"),
        _ => value.into(),
    }
}

fn parts(starts: &[(usize, Option<String>)], count: usize) -> Vec<Part> {
    let ends = starts.iter().skip(1).map(|(at, _)| *at).chain([count]);
    starts
        .iter()
        .zip(ends)
        .map(|((start, name), end)| Part { name: name.clone(), range: *start..end })
        .collect()
}

/// Brings the points of each id together, unless the ids only label single points.
fn gather(table: &mut Points, runs: &Runs<'_>) -> bool {
    let (count, mut numbers) = (table.points.len(), HashMap::new());
    let mut curves: Vec<(&str, Vec<usize>)> = Vec::new();
    let ends = runs.starts.iter().skip(1).map(|(at, _)| *at).chain([count]);
    let mut id = "";
    for (&(start, value), end) in runs.starts.iter().zip(ends) {
        // A spreadsheet may name a curve on its first row only.
        id = if value.is_empty() { id } else { value };
        let number = *numbers.entry(id).or_insert(curves.len());
        if number == curves.len() {
            curves.push((id, Vec::new()));
        }
        curves[number].1.extend(start..end);
    }
    if curves.len() < 2 || count < 2 * curves.len() {
        return false;
    }
    let order = || curves.iter().flat_map(|(_, rows)| rows).copied();
    table.points = order().map(|row| table.points[row]).collect();
    for directions in table.normals.iter_mut().chain(&mut table.tangents) {
        *directions = order().map(|row| directions[row]).collect();
    }
    let mut next = 0;
    let starts = curves.iter().map(|(id, rows)| {
        next += rows.len();
        (next - rows.len(), Some(label(runs, id)).filter(|name| !name.is_empty()))
    });
    table.parts = parts(&Vec::from_iter(starts), count);
    true
}
