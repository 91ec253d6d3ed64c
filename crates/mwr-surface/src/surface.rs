//! The tensor product surface: construction, access, editing and points.

use std::fmt;

use mwr_basis::Window;
use mwr_spline_core::{Cache, ControlNet, Terms};
use nalgebra::{Point, SMatrix, SVector};

use crate::cells::Cell;
use crate::error::check_controls;
use crate::{BasisError, Control, Error, Knots};

/// A matrix weighted NURBS surface in `D` dimensions (Equation 11), open or closed in each
/// direction.
///
/// A Bézier patch (Equation 10) is the case of one clamped span each way, and an ordinary NURBS
/// that of scalar weights, which every operation keeps scalar. The controls are in rows, one for
/// each index of the first parameter, `u`. Pairs are in the order `u`, `v`.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface<const D: usize> {
    knots: [Knots; 2],
    pub(crate) net: ControlNet<D>,
    pub(crate) tree: Cache<Cell, D>,
}

/// One of a surface's two parameters. As a `usize` it is its index in a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The first, which runs from row to row.
    U,
    /// The second, which runs along a row.
    V,
}

impl<const D: usize> Surface<D> {
    /// A surface on any two bases, from its controls row after row.
    pub fn new(knots: [Knots; 2], controls: Vec<Control<D>>) -> Result<Self, Error> {
        let expected = check_controls(knots[0].control_count(), knots[1].control_count())?;
        if expected != controls.len() {
            return Err(BasisError::ControlCount { expected, found: controls.len() }.into());
        }
        Ok(Self { knots, net: ControlNet::new(controls), tree: Cache::default() })
    }

    /// A Bézier patch on the unit square, from its rows.
    pub fn bezier(rows: Vec<Vec<Control<D>>>) -> Result<Self, Error> {
        let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
        Self::uniform(counts.map(|count| count.max(2) - 1), [false; 2], rows)
    }

    /// A surface with evenly spaced knots on the unit square: periodic in a direction that is
    /// `closed`, where each control is given once, and clamped otherwise.
    pub fn uniform(
        degree: [usize; 2],
        closed: [bool; 2],
        rows: Vec<Vec<Control<D>>>,
    ) -> Result<Self, Error> {
        let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
        if let Some(row) = rows.iter().position(|row| row.len() != counts[1]) {
            return Err(Error::Row { row, expected: counts[1], found: rows[row].len() });
        }
        let [u, v] = Direction::BOTH.map(|direction| {
            let k = direction as usize;
            let basis = if closed[k] { Knots::uniform_periodic } else { Knots::uniform };
            basis(degree[k], counts[k]).map_err(Error::along(direction))
        });
        Self::new([u?, v?], rows.concat())
    }

    /// The degree in each direction.
    pub fn degree(&self) -> [usize; 2] {
        self.knots.each_ref().map(Knots::degree)
    }

    /// The basis in each direction.
    #[inline]
    pub fn knots(&self) -> &[Knots; 2] {
        &self.knots
    }

    /// The controls row after row, as they were given.
    pub fn controls(&self) -> &[Control<D>] {
        self.net.controls()
    }

    /// The rows of controls.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Control<D>]> + Clone {
        self.controls().chunks_exact(self.control_count()[1])
    }

    /// The number of rows, and the length of each.
    #[inline]
    pub fn control_count(&self) -> [usize; 2] {
        self.knots.each_ref().map(Knots::control_count)
    }

    /// The first and last parameter in each direction.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        self.knots.each_ref().map(Knots::domain)
    }

    /// Whether the basis of each direction is periodic.
    pub fn is_closed(&self) -> [bool; 2] {
        self.knots.each_ref().map(Knots::is_closed)
    }

    /// Whether the surface is one clamped span each way.
    pub fn is_bezier(&self) -> bool {
        self.knots.iter().all(Knots::is_bezier)
    }

    /// Whether this is an ordinary NURBS.
    pub fn has_scalar_weights(&self) -> bool {
        self.net.is_scalar()
    }

    /// The diagonal of the box around the control points: a length to scale tolerances by.
    pub fn size(&self) -> f64 {
        self.net.size()
    }

    /// The point at `(u, v)`. This allocates nothing below degree 32.
    ///
    /// For a grid of points, [`points_into`](Self::points_into) is much faster.
    pub fn point(&self, u: f64, v: f64) -> Result<Point<f64, D>, Error> {
        let windows = self.windows(u, v, 0)?;
        self.net.point(self.terms(&windows, [0, 0])).map_err(Error::at(u, v))
    }

    /// The surface with the control at `[row, column]` replaced.
    pub fn with_control(
        &self,
        [row, column]: [usize; 2],
        control: Control<D>,
    ) -> Result<Self, Error> {
        let [rows, columns] = self.control_count();
        if row >= rows || column >= columns {
            return Err(Error::Index { row, column });
        }
        let mut controls = self.controls().to_vec();
        controls[row * columns + column] = control;
        Self::new(self.knots.clone(), controls)
    }

    /// The exact image under `x ↦ Ax + b`. `A` must be invertible unless the weights are scalar.
    pub fn transformed(
        &self,
        linear: &SMatrix<f64, D, D>,
        translation: &SVector<f64, D>,
    ) -> Result<Self, Error> {
        let columns = self.control_count()[1];
        let place = |(i, cause)| Error::Control { row: i / columns, column: i % columns, cause };
        Self::new(self.knots.clone(), self.net.transformed(linear, translation).map_err(place)?)
    }

    /// The same surface with `u` and `v` exchanged, which turns its normals round.
    pub fn transposed(&self) -> Self {
        let columns = 0..self.control_count()[1];
        let controls = columns.flat_map(|j| self.rows().map(move |row| row[j])).collect();
        let [u, v] = self.knots.clone();
        Self { knots: [v, u], net: ControlNet::new(controls), tree: Cache::default() }
    }

    /// Both bases at `(u, v)`, with derivatives up to `order`.
    #[inline]
    pub(crate) fn windows(&self, u: f64, v: f64, order: usize) -> Result<[Window; 2], Error> {
        let window = |direction: Direction, t| {
            let knots = &self.knots[direction as usize];
            let window =
                if order == 0 { knots.basis(t) } else { knots.basis_derivatives(t, order) };
            window.map_err(Error::along(direction))
        };
        Ok([window(Direction::U, u)?, window(Direction::V, v)?])
    }

    /// The factor of each control in one partial derivative of the lifted surface.
    #[inline]
    pub(crate) fn terms(&self, [u, v]: &[Window; 2], order: [usize; 2]) -> impl Terms {
        let (columns, row) = (self.knots[1].control_count(), v.terms(order[1]));
        u.terms(order[0])
            .flat_map(move |(i, a)| row.clone().map(move |(j, b)| (i * columns + j, a * b)))
    }
}

impl Surface<2> {
    /// The same surface in the plane `z = 0` of space.
    pub fn to_3d(&self) -> Result<Surface<3>, Error> {
        Surface::new(self.knots.clone(), self.net.to_3d()?)
    }
}

impl Direction {
    /// Both directions, in order.
    pub const BOTH: [Self; 2] = [Self::U, Self::V];

    /// The other direction.
    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["u", "v"][*self as usize])
    }
}
