//! The Bézier triangle.

use std::sync::OnceLock;

use mwr_basis::{
    Refinement, triangle_bernstein, triangle_bernstein_into, triangle_degree, triangle_indices,
    triangle_position,
};
use mwr_spline_core::ControlNet;
use mwr_weight::Lifted;
use nalgebra::{Point, SMatrix, SVector};
use smallvec::{SmallVec, smallvec};

use crate::derivatives::orders;
use crate::{
    BasisError, Control, Curve, Derivatives, Direction, Error, Knots, MAX_DEGREE, Surface,
    WeightError,
};

/// A matrix weighted Bézier triangle in `D` dimensions (Equation 12).
///
/// Its parameters are `u ≥ 0` and `v ≥ 0` with `w = 1 − u − v ≥ 0`. The controls are in rows that
/// shorten by one: control `j` of row `i` goes with `uⁱ vʲ wⁿ⁻ⁱ⁻ʲ`. The first row therefore runs
/// from the corner `(0, 0)` to `(0, 1)`, and the last is the corner `(1, 0)`.
#[derive(Clone, Debug)]
pub struct Triangle<const D: usize> {
    degree: usize,
    net: ControlNet<D>,
    patch: OnceLock<Box<Surface<D>>>,
}

impl<const D: usize> Triangle<D> {
    /// A triangle from its controls row after row. Degree `n` takes `(n + 1)(n + 2)/2` of them.
    pub fn new(controls: Vec<Control<D>>) -> Result<Self, Error> {
        match triangle_degree(controls.len())? {
            0 => Err(BasisError::TooFewControls { degree: 1, least: 3, found: 1 }.into()),
            degree => Ok(Self { degree, net: ControlNet::new(controls), patch: OnceLock::new() }),
        }
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The controls row after row, as they were given.
    pub fn controls(&self) -> &[Control<D>] {
        self.net.controls()
    }

    /// The rows of controls, from the longest to the shortest.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Control<D>]> + Clone {
        let n = self.degree;
        (0..n + 1).map(move |i| &self.controls()[triangle_position([i, 0, n - i])..][..=n - i])
    }

    /// Whether this is an ordinary rational triangle.
    pub fn has_scalar_weights(&self) -> bool {
        self.net.is_scalar()
    }

    /// The diagonal of the box around the control points: a length to scale tolerances by.
    pub fn size(&self) -> f64 {
        self.net.size()
    }

    /// The point at `(u, v)`. This allocates nothing up to degree 10.
    pub fn point(&self, u: f64, v: f64) -> Result<Point<f64, D>, Error> {
        let mut basis: SmallVec<[f64; 66]> = smallvec![0.0; self.controls().len()];
        triangle_bernstein_into(u, v, &mut basis)?;
        self.net.point(basis.iter().copied().enumerate()).map_err(Error::at(u, v))
    }

    /// The point at `(u, v)` and its partial derivatives up to a total `order`, with `w` dependent.
    pub fn derivatives(&self, u: f64, v: f64, order: usize) -> Result<Derivatives<D>, Error> {
        if order > MAX_DEGREE {
            return Err(BasisError::Order { order }.into());
        }
        let n = self.degree;
        let origin = self.net.origin(triangle_bernstein(n, u, v)?.into_iter().enumerate());
        let mut lifted = vec![Lifted::default(); orders(order).count()];
        // The derivatives of total order r are the r-fold differences of de Casteljau's level r.
        let mut level = self.lifted(&origin);
        for r in (0..=n).rev() {
            if r <= order {
                let (factor, mut in_v) =
                    ((n - r + 1..=n).fold(1.0, |f, k| f * k as f64), level.clone());
                for j in 0..=r {
                    let both = (j..r).fold(in_v.clone(), |level, _| step(&level, [1.0, 0.0, -1.0]));
                    lifted[r * (r + 1) / 2 + j] = both[0] * factor;
                    in_v = step(&in_v, [0.0, 1.0, -1.0]);
                }
            }
            level = step(&level, barycentric([u, v]));
        }
        Derivatives::project(&self.net, &lifted, origin, order, [n; 2]).map_err(Error::at(u, v))
    }

    /// The derivative taken `i` times in `u` and `j` times in `v`.
    pub fn derivative(&self, u: f64, v: f64, [i, j]: [usize; 2]) -> Result<SVector<f64, D>, Error> {
        Ok(self.derivatives(u, v, i.saturating_add(j))?.at(i, j))
    }

    /// The same triangle with its degree raised by `by`.
    pub fn elevate(&self, by: usize) -> Result<Self, Error> {
        let degree = self.degree.saturating_add(by);
        if degree > MAX_DEGREE {
            return Err(BasisError::Degree { degree }.into());
        }
        (self.degree + 1..=degree).try_fold(self.clone(), |lower, n| {
            Self::from_fn(n, |index| {
                let parent = move |axis: usize| {
                    let mut parent = index;
                    parent[axis] = parent[axis].checked_sub(1)?;
                    Some((triangle_position(parent), index[axis] as f64 / n as f64))
                };
                lower.net.control((0..3).filter_map(parent))
            })
        })
    }

    /// The part with these corners, which become its `(0, 0)`, `(1, 0)` and `(0, 1)`.
    pub fn segment(&self, corners: [[f64; 2]; 3]) -> Result<Self, Error> {
        corners.iter().try_for_each(|&[u, v]| triangle_bernstein(0, u, v).map(drop))?;
        let [at_w, at_u, at_v] = corners.map(barycentric);
        let first = self.controls()[0];
        // Control [i, j, k] is the blossom at the three corners, taken i, j and k times.
        let (mut blossoms, mut row) = (Vec::new(), self.lifted(&first.point()));
        for i in 0..=self.degree {
            let mut level = row.clone();
            for k in (0..=self.degree - i).rev() {
                let basis = triangle_bernstein(k, at_w[0], at_w[1])?;
                blossoms.push(level.iter().zip(basis).map(|(&c, b)| c * b).sum::<Lifted<D>>());
                level = step(&level, at_v);
            }
            row = step(&row, at_u);
        }
        Self::from_fn(self.degree, |index| {
            let control = blossoms[triangle_position(index)].to_control(&first.point())?;
            if self.net.is_polynomial() {
                Control::new(control.point(), *first.weight())
            } else {
                Ok(control)
            }
        })
    }

    /// The three parts that meet at `(u, v)`, along the edges `u = 0`, `v = 0` and `w = 0`.
    pub fn split(&self, u: f64, v: f64) -> Result<[Self; 3], Error> {
        let [o, a, b, p] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [u, v]];
        Ok([self.segment([o, p, b])?, self.segment([o, a, p])?, self.segment([p, a, b])?])
    }

    /// The Bézier curve on which the parameter `fixed` has the value `t`, from where the other
    /// parameter is 0 to where `w` is.
    pub fn iso_curve(&self, fixed: Direction, t: f64) -> Result<Curve<D>, Error> {
        let [start, end] =
            [0.0, 1.0 - t].map(|s| if fixed == Direction::U { [t, s] } else { [s, t] });
        Ok(Curve::bezier(self.segment([start, start, end])?.controls()[..=self.degree].to_vec())?)
    }

    /// The same shape as a Bézier patch whose edge `u = 1` collapses to a point.
    ///
    /// The patch at `(s, t)` is the triangle at `(s, (1 − s)t)`.
    pub fn to_surface(&self) -> Result<Surface<D>, Error> {
        let (n, mut controls) = (self.degree, Vec::new());
        for row in 0..n {
            let first = triangle_position([row, 0, n - row]);
            let elevation = Refinement::elevate(&Knots::bezier(n - row)?, row)?;
            for (column, terms) in elevation.stencils().enumerate() {
                let control = self.net.control(terms.map(|(j, factor)| (first + j, factor)));
                controls.push(control.map_err(|cause| Error::Control { row, column, cause })?);
            }
        }
        controls.resize((n + 1) * (n + 1), self.controls()[self.controls().len() - 1]);
        Surface::new([Knots::bezier(n)?, Knots::bezier(n)?], controls)
    }

    /// The triangle with the control at `[row, column]` replaced.
    pub fn with_control(
        &self,
        [row, column]: [usize; 2],
        control: Control<D>,
    ) -> Result<Self, Error> {
        if row.saturating_add(column) > self.degree {
            return Err(Error::Index { row, column });
        }
        let mut controls = self.controls().to_vec();
        controls[triangle_position([row, column, self.degree - row - column])] = control;
        Self::new(controls)
    }

    /// The exact image under `x ↦ Ax + b`. `A` must be invertible unless the weights are scalar.
    pub fn transformed(
        &self,
        linear: &SMatrix<f64, D, D>,
        translation: &SVector<f64, D>,
    ) -> Result<Self, Error> {
        Self::new(self.net.transformed(linear, translation).map_err(|(index, cause)| {
            let [row, column, _] = triangle_indices(self.degree).nth(index).unwrap_or_default();
            Error::Control { row, column, cause }
        })?)
    }

    /// [`to_surface`](Self::to_surface), kept for the queries that work through it.
    pub(crate) fn patch(&self) -> Result<&Surface<D>, Error> {
        if let Some(patch) = self.patch.get() {
            return Ok(patch);
        }
        let patch = Box::new(self.to_surface()?);
        Ok(self.patch.get_or_init(|| patch))
    }

    fn from_fn(
        degree: usize,
        control: impl Fn([usize; 3]) -> Result<Control<D>, WeightError>,
    ) -> Result<Self, Error> {
        let placed = |index @ [row, column, _]: [usize; 3]| {
            control(index).map_err(|cause| Error::Control { row, column, cause })
        };
        Self::new(triangle_indices(degree).map(placed).collect::<Result<_, _>>()?)
    }

    fn lifted(&self, origin: &Point<f64, D>) -> Vec<Lifted<D>> {
        self.controls().iter().map(|control| control.lift(origin)).collect()
    }
}

impl Triangle<2> {
    /// The same triangle in the plane `z = 0` of space.
    pub fn to_3d(&self) -> Result<Triangle<3>, Error> {
        Triangle::new(self.net.to_3d()?)
    }
}

impl<const D: usize> PartialEq for Triangle<D> {
    fn eq(&self, other: &Self) -> bool {
        self.net == other.net
    }
}

/// A triangle's parameters from those of its collapsed patch.
pub(crate) fn from_square([s, t]: [f64; 2]) -> [f64; 2] {
    [s, (1.0 - s) * t]
}

fn barycentric([u, v]: [f64; 2]) -> [f64; 3] {
    [u, v, (1.0 - u - v).max(0.0)]
}

/// One de Casteljau step, which lowers the degree. Degree 0 leaves nothing.
fn step<const D: usize>(level: &[Lifted<D>], [u, v, w]: [f64; 3]) -> Vec<Lifted<D>> {
    let Ok(degree @ 1..) = triangle_degree(level.len()) else { return Vec::new() };
    let at = |index| level[triangle_position(index)];
    let blend = |[i, j, k]: [usize; 3]| {
        at([i + 1, j, k]) * u + at([i, j + 1, k]) * v + at([i, j, k + 1]) * w
    };
    triangle_indices(degree - 1).map(blend).collect()
}
