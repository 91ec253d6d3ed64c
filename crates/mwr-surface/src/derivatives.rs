//! Partial derivatives of any order.

use mwr_basis::binomial;
use mwr_spline_core::ControlNet;
use mwr_weight::Lifted;
use nalgebra::{Point, SVector};
use smallvec::SmallVec;

use crate::{Error, Surface, WeightError};

/// A point of a surface with its partial derivatives up to some total order.
#[derive(Clone, Debug, PartialEq)]
pub struct Derivatives<const D: usize> {
    point: Point<f64, D>,
    /// In the sequence of [`orders`], from the position vector on.
    partials: SmallVec<[SVector<f64, D>; 6]>,
}

impl<const D: usize> Derivatives<D> {
    /// The point.
    pub fn point(&self) -> Point<f64, D> {
        self.point
    }

    /// The derivative taken `i` times in `u` and `j` times in `v`, or `None` if `i + j` is above
    /// the order asked for. That of order 0 is the position vector.
    pub fn partial(&self, i: usize, j: usize) -> Option<SVector<f64, D>> {
        let known = i.saturating_add(j) < self.partials.len();
        known.then(|| self.partials.get(position(i, j)).copied()).flatten()
    }

    /// A partial derivative that is known to be there.
    pub(crate) fn at(&self, i: usize, j: usize) -> SVector<f64, D> {
        self.partials[position(i, j)]
    }

    /// Projects the partial derivatives of a lifted surface, given in the sequence of [`orders`].
    ///
    /// This is Leibniz's rule on `H = MQ`. Derivatives of `M` above `degree` vanish.
    pub(crate) fn project(
        net: &ControlNet<D>,
        lifted: &[Lifted<D>],
        origin: Point<f64, D>,
        order: usize,
        degree: [usize; 2],
    ) -> Result<Self, WeightError> {
        let degree = if net.is_polynomial() { [0, 0] } else { degree };
        let mut partials = SmallVec::<[SVector<f64, D>; 6]>::new();
        for [k, l] in orders(order) {
            let mut rest = lifted[position(k, l)].moment;
            for i in 0..=k.min(degree[0]) {
                for j in usize::from(i == 0)..=l.min(degree[1]) {
                    let term = lifted[position(i, j)].matrix * partials[position(k - i, l - j)];
                    rest -= term * (binomial(k, i) * binomial(l, j));
                }
            }
            partials.push(net.solve(&lifted[0].matrix, &rest)?);
        }
        partials[0] += origin.coords;
        Ok(Self { point: partials[0].into(), partials })
    }
}

impl<const D: usize> Surface<D> {
    /// The point at `(u, v)` and its partial derivatives up to a total `order`.
    ///
    /// At a knot they are those of the span above it, except at the end of the domain.
    pub fn derivatives(&self, u: f64, v: f64, order: usize) -> Result<Derivatives<D>, Error> {
        let windows = self.windows(u, v, order)?;
        let origin = self.net.origin(self.terms(&windows, [0, 0]));
        let lifted: SmallVec<[Lifted<D>; 6]> = orders(order)
            .map(|order| self.net.lift(self.terms(&windows, order), &origin))
            .collect();
        Derivatives::project(&self.net, &lifted, origin, order, self.degree())
            .map_err(Error::at(u, v))
    }

    /// The derivative taken `i` times in `u` and `j` times in `v`.
    pub fn derivative(&self, u: f64, v: f64, [i, j]: [usize; 2]) -> Result<SVector<f64, D>, Error> {
        Ok(self.derivatives(u, v, i.saturating_add(j))?.at(i, j))
    }
}

/// `[0, 0]`, `[1, 0]`, `[0, 1]`, `[2, 0]` and so on up to a total order.
pub(crate) fn orders(order: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=order).flat_map(|total| (0..=total).map(move |j| [total - j, j]))
}

fn position(i: usize, j: usize) -> usize {
    (i + j) * (i + j + 1) / 2 + j
}
