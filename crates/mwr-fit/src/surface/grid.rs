//! Points in rows and columns.

use nalgebra::{Point3, Vector3};

use crate::Error;
use crate::basis::wrap;
use crate::check::Resolution;

/// The roughness from which a grid may have been given the wrong way round.
const TANGLED: f64 = 0.8;

/// How many times smoother the other way round must be, to say so.
const SMOOTHER: f64 = 2.5;

/// Some rows and some columns of a grid, each in order.
pub(super) type Lines = [Vec<usize>; 2];

/// Points with unit normals, row after row. Axis 0 runs from row to row, and axis 1 along a row.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub(super) points: Vec<Point3<f64>>,
    /// Empty until the normals are known.
    pub(super) normals: Vec<Vector3<f64>>,
    pub(super) counts: [usize; 2],
    pub(super) closed: [bool; 2],
}

impl Grid {
    /// Refuses counts that do not match the points, or that are clearly the wrong way round.
    pub(super) fn new(
        points: &[Point3<f64>],
        normals: Option<Vec<Vector3<f64>>>,
        counts: [usize; 2],
        closed: [bool; 2],
    ) -> Result<Self, Error> {
        let [rows, columns] = counts;
        if rows.checked_mul(columns) != Some(points.len()) {
            return Err(Error::GridSize { rows, columns, count: points.len() });
        }
        if rows != columns && rows.min(columns) > 3 {
            let asked = roughness(points, columns);
            if asked > TANGLED && asked > SMOOTHER * roughness(points, rows) {
                return Err(Error::GridOrder { rows, columns });
            }
        }
        Ok(Self { points: points.to_vec(), normals: normals.unwrap_or_default(), counts, closed })
    }

    /// Where the point is that is `along` on one axis and `beside` on the other.
    #[inline]
    pub(super) fn index(&self, axis: usize, along: usize, beside: usize) -> usize {
        if axis == 0 { along * self.counts[1] + beside } else { beside * self.counts[1] + along }
    }

    /// The line `step` lines from one, if there is such a line.
    #[inline]
    pub(super) fn step(&self, axis: usize, along: usize, step: isize) -> Option<usize> {
        let (laps, index) = wrap(along as isize + step, self.counts[axis]);
        (laps == 0 || self.closed[axis]).then_some(index)
    }

    /// The points next to one in its row and its column.
    pub(super) fn neighbors(&self, index: usize) -> impl Iterator<Item = usize> {
        let position = [index / self.counts[1], index % self.counts[1]];
        [(0, -1), (0, 1), (1, -1), (1, 1)].into_iter().filter_map(move |(axis, step)| {
            Some(self.index(axis, self.step(axis, position[axis], step)?, position[1 - axis]))
        })
    }

    /// The indices of the points that have the position `along` on an axis.
    pub(super) fn across(&self, axis: usize, along: usize) -> impl Iterator<Item = usize> + Clone {
        (0..self.counts[1 - axis]).map(move |beside| self.index(axis, along, beside))
    }

    /// Whether the points at the position `along` on an axis are all one.
    pub(super) fn is_pole(&self, axis: usize, along: usize, resolution: &Resolution) -> bool {
        let first = &self.points[self.index(axis, along, 0)];
        self.across(axis, along).all(|index| resolution.same(first, &self.points[index]))
    }

    pub(super) fn select(&self, [rows, columns]: &Lines) -> Self {
        let indices = rows.iter().flat_map(|&i| columns.iter().map(move |&j| self.index(0, i, j)));
        Self {
            points: indices.clone().map(|index| self.points[index]).collect(),
            normals: indices.filter_map(|index| self.normals.get(index).copied()).collect(),
            counts: [rows.len(), columns.len()],
            closed: self.closed,
        }
    }

    /// Drops each row or column that repeats the one before, or that closes a loop.
    pub(super) fn without_repeats(self, resolution: &Resolution) -> Self {
        let lines = [0, 1].map(|axis| {
            let same = |a, b| {
                let mut pairs = self.across(axis, a).zip(self.across(axis, b));
                pairs.all(|(a, b)| resolution.same(&self.points[a], &self.points[b]))
            };
            let mut kept: Vec<usize> = (0..self.counts[axis].min(self.points.len())).collect();
            kept.dedup_by(|a, b| same(*a, *b));
            while self.closed[axis] && kept.len() > 1 && same(0, kept[kept.len() - 1]) {
                kept.pop();
            }
            kept
        });
        if [lines[0].len(), lines[1].len()] == self.counts { self } else { self.select(&lines) }
    }
}

/// How much the lines of points in rows of `columns` turn for their length, from 0 to 2, in the
/// direction where they turn more.
fn roughness(points: &[Point3<f64>], columns: usize) -> f64 {
    let turning = |step: usize| {
        let inner = |&i: &usize| step > 1 || (1..columns - 1).contains(&(i % columns));
        let (turns, length) =
            (step..points.len() - step).filter(inner).take(100_000).fold((0.0, 0.0), |sums, i| {
                let (back, on) = (points[i] - points[i - step], points[i + step] - points[i]);
                (sums.0 + 2.0 * (on - back).norm(), sums.1 + on.norm() + back.norm())
            });
        if length > 0.0 { turns / length } else { 0.0 }
    };
    turning(1).max(turning(columns))
}
