//! Merging cells into rectangles, each of which becomes one patch.
//!
//! A rectangle grows over the edges across which the parameters continue. It stops at creases and
//! at the edges of extraordinary fans, and never touches itself, so no face needs a seam edge.

use std::collections::{HashSet, VecDeque};

use mwr_mesh::{Attribute, Face, Halfedge};

use super::cells::Cells;

/// The most cells along a side. CAD kernels sample a face a fixed number of times to measure or
/// intersect it, and miss detail on larger ones.
const MAX_SIDE: usize = 16;

/// A cell as it lies in a rectangle, whose side `k` is along the cell's side `k + turns`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tile {
    pub(super) cell: Face,
    pub(super) turns: usize,
}

/// Tiles by `u`, then by `v`.
pub(super) struct Rectangle(pub(super) VecDeque<VecDeque<Tile>>);

pub(super) fn rectangles(cells: &Cells) -> Vec<Rectangle> {
    let topology = &cells.topology;
    let mut layout = Layout { cells, is_taken: Attribute::filled(topology.face_count(), false) };
    // A rectangle that starts in a corner leaves the least awkward rest.
    let tile = |h: Halfedge| Tile { cell: topology.face(h), turns: cells.runs[h].side };
    let corners = cells.extraordinary.iter().flat_map(|fan| fan.halfedges.iter().copied());
    let mut seeds = corners.chain(topology.halfedges().filter(|&h| cells.is_sharp(h))).map(tile);
    let mut rest = topology.faces().map(|cell| Tile { cell, turns: 0 });
    let (mut rectangles, mut following) = (Vec::new(), VecDeque::new());
    while let Some(seed) = seeds.next().or_else(|| following.pop_front()).or_else(|| rest.next()) {
        if !layout.is_taken[seed.cell] {
            let rectangle = layout.grow(seed);
            following.extend(layout.neighbor(rectangle.side(1)[0], 1));
            following.extend(layout.neighbor(rectangle.0[0][rectangle.counts()[1] - 1], 2));
            rectangles.push(rectangle);
        }
    }
    rectangles
}

impl Tile {
    /// The half-edges along a side of the rectangle.
    pub(super) fn side(self, cells: &Cells, side: usize) -> impl Iterator<Item = Halfedge> + Clone {
        cells.side(self.cell, (side + self.turns) % 4)
    }
}

impl Rectangle {
    pub(super) fn counts(&self) -> [usize; 2] {
        [self.0.len(), self.0[0].len()]
    }

    pub(super) fn tiles(&self) -> impl Iterator<Item = Tile> + Clone {
        self.0.iter().flatten().copied()
    }

    /// The tiles along a side, anticlockwise.
    pub(super) fn side(&self, side: usize) -> Vec<Tile> {
        let [rows, columns] = self.counts();
        match side {
            0 => self.0.iter().map(|row| row[0]).collect(),
            1 => self.0[rows - 1].iter().copied().collect(),
            2 => self.0.iter().rev().map(|row| row[columns - 1]).collect(),
            _ => self.0[0].iter().rev().copied().collect(),
        }
    }

    /// Adds tiles, given anticlockwise, beyond a side.
    fn extend(&mut self, side: usize, tiles: Vec<Tile>) {
        match side {
            0 => self.0.iter_mut().zip(tiles).for_each(|(row, tile)| row.push_front(tile)),
            1 => self.0.push_back(tiles.into()),
            2 => self.0.iter_mut().rev().zip(tiles).for_each(|(row, tile)| row.push_back(tile)),
            _ => self.0.push_front(tiles.into_iter().rev().collect()),
        }
    }
}

struct Layout<'a> {
    cells: &'a Cells,
    is_taken: Attribute<Face, bool>,
}

impl Layout<'_> {
    /// The free tile beyond a side, if the parameters continue into it.
    fn neighbor(&self, tile: Tile, side: usize) -> Option<Tile> {
        let (cells, topology) = (self.cells, &self.cells.topology);
        let halfedge = tile.side(cells, side).next()?;
        let (twin, run) = (topology.twin(halfedge)?, cells.runs[halfedge]);
        let next =
            Tile { cell: topology.face(twin), turns: (cells.runs[twin].side + 6 - side) % 4 };
        let continues = run.length == 1.0
            && run.sharpness == 0.0
            && cells.fan_of[halfedge].or(cells.fan_of[twin]).is_none();
        (continues && !self.is_taken[next.cell]).then_some(next)
    }

    /// How far to grow towards a side and its opposite, so that the strip through the seed is cut
    /// into even parts, and a closed one into at least two.
    fn extent(&self, seed: Tile, side: usize) -> usize {
        let walk = |side| {
            let strip =
                std::iter::successors(self.neighbor(seed, side), |&t| self.neighbor(t, side));
            strip
                .take(8 * MAX_SIDE)
                .take_while(|&tile| tile != seed)
                .fold((0, seed), |(n, _), t| (n + 1, t))
        };
        let (ahead, last) = walk(side);
        let is_closed = self.neighbor(last, side) == Some(seed);
        let count: usize = 1 + ahead + if is_closed { 0 } else { walk(side + 2).0 };
        count.div_ceil(count.div_ceil(MAX_SIDE).max(1 + usize::from(is_closed)))
    }

    fn grow(&mut self, seed: Tile) -> Rectangle {
        let (cells, topology) = (self.cells, &self.cells.topology);
        let extents = [self.extent(seed, 1), self.extent(seed, 0)];
        let mut rectangle = Rectangle([[seed].into()].into());
        let mut nodes = HashSet::<_>::from_iter(topology.face_vertices(seed.cell));
        self.is_taken[seed.cell] = true;
        let mut advance = |side: usize| {
            let axis = 1 - side % 2;
            (rectangle.counts()[axis] < extents[axis]).then_some(())?;
            let beyond = rectangle.side(side).into_iter().map(|tile| self.neighbor(tile, side));
            let row = beyond.collect::<Option<Vec<_>>>()?;
            let is_joined = |pair: &[Tile]| self.neighbor(pair[0], (side + 1) % 4) == Some(pair[1]);
            let front = Vec::from_iter(row.iter().flat_map(|tile| tile.side(cells, side)));
            let new = front.iter().map(|&h| topology.target(h)).chain([topology.origin(front[0])]);
            let new = HashSet::<_>::from_iter(new);
            (row.windows(2).all(is_joined) && new.len() > front.len() && new.is_disjoint(&nodes))
                .then_some(())?;
            nodes.extend(new);
            row.iter().for_each(|tile| self.is_taken[tile.cell] = true);
            rectangle.extend(side, row);
            Some(())
        };
        for sides in [[1, 2], [3, 0]] {
            while sides.map(&mut advance) != [None; 2] {}
        }
        rectangle
    }
}
