//! One patch as a set of flat cells, and the triangles that join their corners.

use mwr_threads::Threads;
use std::collections::HashMap;

use super::Patch;
use super::builder::Builder;
use super::measure::Samples;
use crate::cells::{Cell, check_cells};
use crate::{Error, Side, Surface};

/// A patch on its way to a mesh.
pub(super) struct Sheet<'a> {
    patch: Patch<'a>,
    pub(super) surface: &'a Surface<3>,
    tolerance: f64,
    leaves: Vec<Leaf>,
    /// Every corner of a leaf, and every place where a neighbour has a vertex on the border, sorted.
    nodes: Vec<[f64; 2]>,
    /// The indices of the nodes, sorted by `v` first.
    by_v: Vec<u32>,
}

/// A cell that is flat enough.
#[derive(Clone, Copy)]
struct Leaf {
    cell: Cell,
    flipped: bool,
    /// How many nodes lay around it when it was last found to be within the tolerance.
    checked: usize,
}

impl<'a> Sheet<'a> {
    /// Halves the cells until each is flat.
    pub(super) fn new(patch: Patch<'a>, cells: Vec<Cell>, tolerance: f64) -> Result<Self, Error> {
        let (surface, leaves, nodes, by_v) = (patch.surface()?, Vec::new(), Vec::new(), Vec::new());
        let mut sheet = Self { patch, surface, tolerance, leaves, nodes, by_v };
        sheet.refine(cells)?;
        Ok(sheet)
    }

    pub(super) fn cell_count(&self) -> usize {
        self.leaves.len()
    }

    /// The parameters of the nodes along a side, ascending.
    pub(super) fn border(&self, side: Side) -> Vec<f64> {
        let along = side.fixed().other() as usize;
        self.along(&Cell(self.surface.domain()), side).map(|i| self.nodes[i][along]).collect()
    }

    /// Adds nodes, which must lie on the sides of leaves.
    pub(super) fn insert(&mut self, nodes: impl IntoIterator<Item = [f64; 2]>) {
        let count = self.nodes.len();
        self.nodes.extend(nodes);
        if self.nodes.len() > count {
            self.nodes.sort_unstable_by(|a, b| order(*a, *b));
            self.nodes.dedup();
            self.by_v = (0..self.nodes.len() as u32).collect();
            let swapped = |&i: &u32| [self.nodes[i as usize][1], self.nodes[i as usize][0]];
            self.by_v.sort_unstable_by(|a, b| order(swapped(a), swapped(b)));
        }
    }

    /// Halves each leaf that its neighbours' nodes have taken out of tolerance. Returns whether
    /// there was any.
    pub(super) fn mend(&mut self) -> Result<bool, Error> {
        let mut leaves = std::mem::take(&mut self.leaves);
        Threads::ALL.try_for_each_chunk(&mut leaves, 256, |_, leaves| {
            leaves.iter_mut().try_for_each(|leaf| self.check(leaf))
        })?;
        let mut halves = Vec::new();
        for leaf in leaves {
            let axis =
                || Samples::new(self.surface, &leaf.cell, self.tolerance).map(|s| s.fit().axis);
            match if leaf.checked == 0 { leaf.cell.halves(axis()?) } else { None } {
                Some(pair) => halves.extend(pair),
                None => self.leaves.push(leaf),
            }
        }
        let any = !halves.is_empty();
        self.refine(halves)?;
        Ok(any)
    }

    /// Adds two triangles for each plain leaf, and a fan about the middle of each other one.
    pub(super) fn build(&self, builder: &mut Builder) -> Result<(), Error> {
        let fans = self.leaves.iter().filter(|leaf| leaf.checked != 4);
        let middles: Vec<_> = fans.map(|leaf| leaf.cell.at([1, 1], 2)).collect();
        let (first, mut middle) =
            (builder.add(self.patch, &self.nodes)?, builder.add(self.patch, &middles)?);
        let mut copies = HashMap::new();
        for leaf in &self.leaves {
            // The normal at a crease is that of the span above it, so the span below needs its own.
            let creases = [0, 1].map(|k| Some(leaf.cell.0[k][1]).filter(|&t| self.is_crease(k, t)));
            let mut ring = Vec::new();
            for i in self.ring(&leaf.cell) {
                let (node, mut vertex) = (self.nodes[i], first + i as u32);
                let below = [0, 1].map(|k| creases[k] == Some(node[k]));
                if let Some(&copy) = copies.get(&(i, below)) {
                    vertex = copy;
                } else if below != [false; 2] {
                    let at = [0, 1].map(|k| if below[k] { node[k].next_down() } else { node[k] });
                    vertex = builder.with_normal(vertex, self.surface, at)?;
                    copies.insert((i, below), vertex);
                }
                ring.push(vertex);
            }
            let triangles = &mut builder.mesh.triangles;
            match (ring.as_slice(), leaf.flipped) {
                (&[a, b, c, d], false) | (&[d, a, b, c], true) => {
                    triangles.extend([[a, b, c], [a, c, d]])
                }
                _ => {
                    triangles.extend(
                        (0..ring.len()).map(|k| [middle, ring[k], ring[(k + 1) % ring.len()]]),
                    );
                    middle += 1;
                }
            }
        }
        builder.end_part();
        Ok(())
    }

    /// Makes leaves of the cells, one level of halving at a time.
    fn refine(&mut self, cells: Vec<Cell>) -> Result<(), Error> {
        let known = self.leaves.len();
        let unmeasured = |cell| (Leaf { cell, flipped: false, checked: 4 }, None);
        let mut level: Vec<_> = cells.into_iter().map(unmeasured).collect();
        while !level.is_empty() {
            check_cells(self.leaves.len() + level.len())?;
            Threads::ALL.try_for_each_chunk(&mut level, 64, |_, cells| {
                for (leaf, split) in cells {
                    let fit = Samples::new(self.surface, &leaf.cell, self.tolerance)?.fit();
                    (leaf.flipped, *split) =
                        (fit.flipped, Some(fit.axis).filter(|_| fit.error > 1.0));
                }
                Ok::<_, Error>(())
            })?;
            for (leaf, split) in std::mem::take(&mut level) {
                match split.and_then(|axis| leaf.cell.halves(axis)) {
                    Some(halves) => level.extend(halves.map(unmeasured)),
                    None => self.leaves.push(leaf),
                }
            }
        }
        let corners = |leaf: &Leaf| [[0, 0], [0, 1], [1, 0], [1, 1]].map(|k| leaf.cell.at(k, 1));
        self.insert(self.leaves[known..].iter().flat_map(corners).collect::<Vec<_>>());
        Ok(())
    }

    /// Measures a leaf whose ring has grown, and sets its count to zero if it no longer fits.
    fn check(&self, leaf: &mut Leaf) -> Result<(), Error> {
        let ring = self.ring(&leaf.cell);
        if ring.len() != leaf.checked {
            let points =
                ring.iter().map(|&i| self.surface.point(self.nodes[i][0], self.nodes[i][1]));
            let points = points.collect::<Result<Vec<_>, _>>()?;
            let fits = Samples::new(self.surface, &leaf.cell, self.tolerance)?.fits_fan(&points);
            leaf.checked = if fits { ring.len() } else { 0 };
        }
        Ok(())
    }

    /// The nodes around a cell, anticlockwise from its first corner.
    fn ring(&self, cell: &Cell) -> Vec<usize> {
        let mut ring: Vec<_> = self.along(cell, Side::VStart).collect();
        ring.extend(self.along(cell, Side::UEnd).skip(1));
        ring.extend(self.along(cell, Side::VEnd).rev().skip(1));
        ring.extend(self.along(cell, Side::UStart).rev().skip(1));
        ring.pop();
        ring
    }

    /// The nodes on one side of a cell, ascending, with both corners.
    fn along(&self, cell: &Cell, side: Side) -> impl DoubleEndedIterator<Item = usize> {
        let (fixed, free) = (side.fixed() as usize, side.fixed().other() as usize);
        let index = move |k: usize| if fixed == 0 { k } else { self.by_v[k] as usize };
        let key = |i: usize| [self.nodes[i][fixed], self.nodes[i][free]];
        let [low, high] = cell.0[free].map(|t| [cell.0[fixed][side.end()], t]);
        let start = match fixed {
            0 => self.nodes.partition_point(|&node| node < low),
            _ => self.by_v.partition_point(|&i| key(i as usize) < low),
        };
        let length = (start..self.nodes.len()).take_while(|&k| key(index(k)) <= high).count();
        (start..start + length).map(index)
    }

    /// Whether the derivative along an axis can jump at `t`.
    fn is_crease(&self, axis: usize, t: f64) -> bool {
        let knots = &self.surface.knots()[axis];
        t < knots.domain()[1] && knots.multiplicity(t) >= knots.degree()
    }
}

/// The order of `<` on pairs of parameters, which are never NaN.
fn order(a: [f64; 2], b: [f64; 2]) -> std::cmp::Ordering {
    a.partial_cmp(&b).unwrap_or(std::cmp::Ordering::Equal)
}
