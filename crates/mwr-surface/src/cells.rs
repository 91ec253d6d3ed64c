//! Cutting a domain into cells that a few samples describe.
//!
//! As with the pieces of a curve, a cell is short for the degree, and the denominator `det M`
//! hardly changes over it, so that the surface there behaves like a bicubic.

use mwr_spline_core::{are_even, between, even_pieces};
use nalgebra::Point;

use crate::triangle::from_square;
use crate::{Error, Surface, Triangle, WeightError};

/// The most cells that a surface is cut into, for a tessellation or for closest points.
pub const MAX_CELLS: usize = 5_000_000;

/// A rectangle of parameters inside one pair of spans: an interval of `u` and one of `v`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cell(pub(crate) [[f64; 2]; 2]);

impl Cell {
    /// The parameters of step `[i, j]` out of `steps` each way.
    pub(crate) fn at(&self, [i, j]: [usize; 2], steps: usize) -> [f64; 2] {
        [between(self.0[0], i, steps), between(self.0[1], j, steps)]
    }

    /// The two halves along an axis, unless no number lies between its ends.
    pub(crate) fn halves(&self, axis: usize) -> Option<[Self; 2]> {
        let ([start, end], middle) = (self.0[axis], between(self.0[axis], 1, 2));
        let mut halves = [*self; 2];
        (halves[0].0[axis][1], halves[1].0[axis][0]) = (middle, middle);
        (start < middle && middle < end).then_some(halves)
    }
}

pub(crate) fn check_cells(count: usize) -> Result<(), Error> {
    if count <= MAX_CELLS { Ok(()) } else { Err(Error::TooManyPoints { count, limit: MAX_CELLS }) }
}

impl<const D: usize> Triangle<D> {
    /// Searches the whole triangle for a singular blend of its weights, and names its parameters.
    pub fn check_blends(&self) -> Result<(), Error> {
        self.patch()?.check_blends().map_err(|error| match error {
            Error::Blend { u, v, cause } => Error::Blend { u, v: from_square([u, v])[1], cause },
            other => other,
        })
    }
}

impl<const D: usize> Surface<D> {
    /// Searches the whole surface for a singular blend of its weights, and names its parameters.
    ///
    /// Positive definite weights have none (Theorem 2.1), and take no time.
    pub fn check_blends(&self) -> Result<(), Error> {
        if self.net.is_definite() { Ok(()) } else { self.cells().map(drop) }
    }

    /// Cells that cover the domain. A surface whose weight turns singular anywhere is an error.
    pub(crate) fn cells(&self) -> Result<Vec<Cell>, Error> {
        let [us, vs] = self.knots().each_ref().map(even_pieces);
        check_cells((us.len() - 1).saturating_mul(vs.len() - 1))?;
        let mut cells = Vec::new();
        for u in us.windows(2) {
            for v in vs.windows(2) {
                self.cut(Cell([[u[0], u[1]], [v[0], v[1]]]), [0, 0], &mut cells)?;
            }
        }
        Ok(cells)
    }

    /// The points of an even `N × N` grid over a cell.
    pub(crate) fn probe<const N: usize>(
        &self,
        cell: &Cell,
    ) -> Result<[[Point<f64, D>; N]; N], Error> {
        let [us, vs] =
            cell.0.map(|side| std::array::from_fn::<_, N, _>(|i| between(side, i, N - 1)));
        let mut points = [[Point::origin(); N]; N];
        self.points_into(&us, &vs, points.as_flattened_mut())?;
        Ok(points)
    }

    fn cut(&self, cell: Cell, depth: [usize; 2], cells: &mut Vec<Cell>) -> Result<(), Error> {
        let uneven = if self.net.is_polynomial() { [false; 2] } else { self.uneven(&cell)? };
        let axes = if depth[0] <= depth[1] { [0, 1] } else { [1, 0] };
        for axis in axes.into_iter().filter(|&axis| uneven[axis]) {
            if let Some(halves) = cell.halves(axis).filter(|_| depth[axis] < self.net.max_depth()) {
                let mut depth = depth;
                depth[axis] += 1;
                return halves.into_iter().try_for_each(|half| self.cut(half, depth, cells));
            }
            if !self.net.is_definite() {
                let [u, v] = cell.at([1, 1], 2);
                return Err(Error::Blend { u, v, cause: WeightError::Singular });
            }
        }
        cells.push(cell);
        check_cells(cells.len())
    }

    /// For each axis, whether the denominator changes much along some line of a cell.
    fn uneven(&self, cell: &Cell) -> Result<[bool; 2], Error> {
        let mut samples = Vec::with_capacity(25);
        for k in 0..25 {
            let [u, v] = cell.at([k / 5, k % 5], 4);
            let lifted =
                self.net.lift(self.terms(&self.windows(u, v, 0)?, [0, 0]), &Point::origin());
            samples.push(lifted.matrix);
        }
        Ok([[5, 1], [1, 5]].map(|[along, across]| {
            let line = |j| std::array::from_fn::<_, 5, _>(|i| samples[i * along + j * across]);
            !(0..5).all(|j| are_even(&self.net, &line(j)))
        }))
    }
}
