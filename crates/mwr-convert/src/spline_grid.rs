//! A grid of controls with its knots: the form in which curves and surfaces are worked on.

use mwr_basis::{Knots, Refinement};
use mwr_weight::Lifted;
use nalgebra::{Point, SVector};

use crate::Error;
use crate::axis::{Axis, Rows};
use crate::limits::check_controls;

/// A spline in two parameters, with no wrapping. A curve's second axis is [`Axis::constant`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SplineGrid<T> {
    pub(crate) axes: [Axis; 2],
    /// Row by row, one row for each index of the first parameter.
    pub(crate) controls: Vec<T>,
}

/// The control of an ordinary NURBS.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weighted<const D: usize> {
    pub(crate) point: Point<f64, D>,
    pub(crate) weight: f64,
}

/// What a net can hold.
pub(crate) trait Blend: Copy {
    /// The sum of values, each times its factor. There is at least one.
    fn blend(terms: impl Iterator<Item = (f64, Self)> + Clone) -> Self;
}

impl<T: Blend> SplineGrid<T> {
    /// The net of a curve (one basis) or a surface (two), given each control by its index.
    pub(crate) fn new(bases: &[&Knots], control: impl Fn(usize) -> T) -> Self {
        let axes = [0, 1].map(|k| bases.get(k).map_or_else(Axis::constant, |b| Axis::new(b)));
        let [height, width] = [0, 1].map(|k| bases.get(k).map_or(1, |b| b.control_count()));
        let [rows, columns] = axes.each_ref().map(Axis::control_count);
        let wrapped = |at: usize| at / columns % height * width + at % columns % width;
        Self { axes, controls: (0..rows * columns).map(|at| control(wrapped(at))).collect() }
    }

    pub(crate) fn counts(&self) -> [usize; 2] {
        self.axes.each_ref().map(Axis::control_count)
    }

    /// Applies a map along each direction.
    pub(crate) fn mapped(&self, maps: [&Rows; 2]) -> Vec<T> {
        apply(&self.controls, self.axes[1].control_count(), maps)
    }

    /// The part between two parameters of one direction, with clamped knots.
    pub(crate) fn segment(self, direction: usize, [start, end]: [f64; 2]) -> Result<Self, Error> {
        let whole = self.axes[direction].domain() == [start, end];
        let mut net = self.refined(direction, |knots| Refinement::segment(knots, start, end))?;
        net.axes[direction].closed &= whole;
        Ok(net)
    }

    /// The same shape with more knots in one direction.
    pub(crate) fn with_knots(self, direction: usize, new: &[f64]) -> Result<Self, Error> {
        let counts = self.counts();
        check_controls((counts[direction] + new.len()) as f64 * counts[1 - direction] as f64)?;
        self.refined(direction, |knots| Refinement::insert(knots, new))
    }

    /// Makes the two ends of each closed direction agree to the last bit. The axes are clamped.
    pub(crate) fn close_seams(&mut self) {
        let [rows, columns] = self.counts();
        if self.axes[0].closed {
            self.controls.copy_within(..columns, (rows - 1) * columns);
        }
        if self.axes[1].closed {
            self.controls.chunks_exact_mut(columns).for_each(|row| row[columns - 1] = row[0]);
        }
    }

    fn refined(
        mut self,
        direction: usize,
        refine: impl FnOnce(&Knots) -> Result<Refinement, mwr_basis::Error>,
    ) -> Result<Self, Error> {
        if self.axes[direction].degree == 0 {
            return Ok(self);
        }
        let refinement = refine(&self.axes[direction].to_knots()?)?;
        let stencils: Vec<_> = refinement.stencils().collect();
        let width = self.counts()[1];
        self.axes[direction].knots = refinement.knots().values().to_vec();
        let [rows, columns] = self.counts();
        let control = |at: usize| {
            let index = [at / columns, at % columns];
            T::blend(stencils[index[direction]].clone().map(|(old, factor)| {
                let at =
                    if direction == 0 { old * width + index[1] } else { index[0] * width + old };
                (factor, self.controls[at])
            }))
        };
        self.controls = (0..rows * columns).map(control).collect();
        Ok(self)
    }
}

/// Applies a map along each direction of a grid whose rows hold `columns` values.
pub(crate) fn apply<T: Blend>(grid: &[T], columns: usize, [u, v]: [&Rows; 2]) -> Vec<T> {
    let mut result = Vec::with_capacity(u.len() * v.len());
    let mut line = Vec::with_capacity(v.width);
    for factors in u.iter() {
        line.clear();
        line.extend(v.columns().map(|column| {
            let values = u.columns().map(|row| grid[row * columns + column]);
            T::blend(factors.iter().copied().zip(values))
        }));
        let blend = |factors: &[f64]| T::blend(factors.iter().copied().zip(line.iter().copied()));
        result.extend(v.iter().map(blend));
    }
    result
}

impl<const D: usize> Blend for Lifted<D> {
    #[inline]
    fn blend(terms: impl Iterator<Item = (f64, Self)> + Clone) -> Self {
        terms.map(|(factor, value)| value * factor).sum()
    }
}

impl<const D: usize> Blend for SVector<f64, D> {
    #[inline]
    fn blend(terms: impl Iterator<Item = (f64, Self)> + Clone) -> Self {
        terms.fold(Self::zeros(), |sum, (factor, value)| sum + value * factor)
    }
}

impl<const D: usize> Blend for Weighted<D> {
    /// Measured from one of the points, so that a lone control comes through bit for bit, and equal
    /// weights stay equal. The factors sum to 1.
    fn blend(terms: impl Iterator<Item = (f64, Self)> + Clone) -> Self {
        let pull = |(factor, value): &(f64, Self)| factor * value.weight;
        let strongest = terms.clone().max_by(|a, b| pull(a).total_cmp(&pull(b)));
        let base = strongest.map_or(Self { point: Point::origin(), weight: 1.0 }, |term| term.1);
        let (mut weight, mut moment, mut equal) = (0.0, SVector::zeros(), true);
        for term in terms.filter(|term| term.0 != 0.0) {
            weight += pull(&term);
            moment += (term.1.point - base.point) * pull(&term);
            equal &= term.1.weight == base.weight;
        }
        let point = base.point + moment / weight;
        Self { point, weight: if equal { base.weight } else { weight } }
    }
}
