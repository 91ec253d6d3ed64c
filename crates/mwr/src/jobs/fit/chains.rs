//! Joining a drawing's polylines and loose lines end to end.

use std::collections::HashMap;
use std::iter::successors;

use mwr_model::Entry;
use nalgebra::{Point3, Vector3};

/// How many of the ends in one cell are looked at. A crowded cell is a junction anyway.
const CROWD: usize = 16;

/// One end of a shape: twice its index, and one more for its last point.
type End = usize;

/// Shapes that follow each other, each by the end where the chain enters it.
pub(super) struct Chain(Vec<End>);

impl Chain {
    pub(super) fn shapes(&self) -> impl Iterator<Item = usize> + Clone {
        self.0.iter().map(|end| end / 2)
    }

    /// The vertices in order, with each joint once.
    pub(super) fn points(&self, lines: &[Vec<Point3<f64>>]) -> Vec<Point3<f64>> {
        let mut points = Vec::new();
        for end in &self.0 {
            let mut line = lines[end / 2].clone();
            if end % 2 == 1 {
                line.reverse();
            }
            points.extend(line.into_iter().skip(usize::from(!points.is_empty())));
        }
        points
    }
}

/// Every shape once, in the order of the drawing. `lines` has each one's vertices, if it has any.
pub(super) fn chains(entries: &[Entry], lines: &[Vec<Point3<f64>>], reach: f64) -> Vec<Chain> {
    let partners = partners(entries, lines, reach);
    let across = |end: End| partners[end].filter(|&other| partners[other] == Some(end));
    let (mut chains, mut is_taken) = (Vec::new(), vec![false; lines.len()]);
    for index in 0..lines.len() {
        if is_taken[index] {
            continue;
        }
        let before = successors(Some(2 * index), |&end| across(end).map(|other| other ^ 1));
        let first = before.skip(1).take_while(|end| end / 2 != index).last();
        // A loop starts with the shape that the drawing has first.
        let start = first.filter(|&end| across(end).is_none()).unwrap_or(2 * index);
        let onward = successors(Some(start), |&end| across(end ^ 1));
        let fresh = onward.take_while(|end| !std::mem::replace(&mut is_taken[end / 2], true));
        chains.push(Chain(fresh.collect()));
    }
    chains
}

/// For each end, the only other of its layer within `reach`, if their names agree.
fn partners(entries: &[Entry], lines: &[Vec<Point3<f64>>], reach: f64) -> Vec<Option<End>> {
    let ends = 0..2 * lines.len();
    let point = |end: End| {
        if end.is_multiple_of(2) { lines[end / 2].first() } else { lines[end / 2].last() }
    };
    let cell = |end: End, point: Point3<f64>| {
        let cell: [i64; 3] = point.map(|x| (x / (2.0 * reach)).floor() as i64).into();
        (&entries[end / 2].layer, cell)
    };
    let mut grid = HashMap::<_, Vec<_>>::new();
    for (end, &at) in ends.clone().filter_map(|end| Some((end, point(end)?))) {
        grid.entry(cell(end, at)).or_default().push((end, at));
    }

    // Editors number every element, as `line12`, and that is no reason to keep lines apart.
    let name = |end: End| {
        let is_number = |c: char| lines[end / 2].len() == 2 && !c.is_alphabetic();
        entries[end / 2].name.as_deref().map(|name| name.trim_end_matches(is_number))
    };
    let partner = |end: End| {
        let at = point(end)?;
        let corner = |k: usize| at + Vector3::from_fn(|axis, _| [-reach, reach][k >> axis & 1]);
        let mut cells = Vec::from_iter((0..8).map(|k| cell(end, corner(k))));
        cells.sort_unstable_by_key(|cell| cell.1);
        cells.dedup();
        let near = cells.iter().filter_map(|cell| grid.get(cell));
        let near = near.flat_map(|ends| ends.iter().take(CROWD));
        let mut touching =
            near.filter(|(other, place)| *other != end && (place - at).norm() <= reach);
        let &(other, _) = touching.next()?;
        let is_named_alike =
            entries[end / 2].name == entries[other / 2].name || name(end) == name(other);
        (is_named_alike && touching.next().is_none()).then_some(other)
    };
    ends.map(partner).collect()
}
