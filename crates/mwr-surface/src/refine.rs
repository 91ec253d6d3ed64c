//! The same surface on other bases: knot insertion, elevation, cutting, and curves on it.
//!
//! Controls that an operation leaves alone keep their normals, μ and ω. Blended ones get a matrix.

use mwr_basis::Refinement;
use mwr_spline_core::Terms;

use crate::error::check_controls;
use crate::{BasisError, Control, Curve, Direction, Error, Knots, Surface};

impl<const D: usize> Surface<D> {
    /// The same surface with the knot `t` inserted `times` times.
    pub fn insert_knot(&self, direction: Direction, t: f64, times: usize) -> Result<Self, Error> {
        let knots = &self.knots()[direction as usize];
        if times > knots.degree() {
            let multiplicity = times.saturating_add(knots.multiplicity(t));
            let cause = BasisError::Multiplicity { value: t, multiplicity, limit: knots.degree() };
            return Err(Error::Direction { direction, cause });
        }
        self.insert_knots(direction, &vec![t; times])
    }

    /// The same surface with all these knots inserted, in one pass.
    pub fn insert_knots(&self, direction: Direction, knots: &[f64]) -> Result<Self, Error> {
        self.refined(direction, |old| Refinement::insert(old, knots))
    }

    /// The same surface with its degree raised by `by`. An open direction becomes clamped.
    pub fn elevate(&self, direction: Direction, by: usize) -> Result<Self, Error> {
        self.refined(direction, |old| Refinement::elevate(old, by))
    }

    /// The strip from `start` to `end`, clamped in that direction and with the same parameters.
    pub fn segment(&self, direction: Direction, start: f64, end: f64) -> Result<Self, Error> {
        self.refined(direction, |old| Refinement::segment(old, start, end))
    }

    /// The same surface on clamped knots. A closed direction becomes an open one whose ends meet.
    pub fn clamped(&self) -> Result<Self, Error> {
        let [u, v] = self.domain();
        self.segment(Direction::U, u[0], u[1])?.segment(Direction::V, v[0], v[1])
    }

    /// The parts before and after `t`, which must be strictly inside the domain.
    pub fn split(&self, direction: Direction, t: f64) -> Result<[Self; 2], Error> {
        let [start, end] = self.domain()[direction as usize];
        Ok([self.segment(direction, start, t)?, self.segment(direction, t, end)?])
    }

    /// One Bézier patch for each pair of spans, on their parameters. The span of `u` varies slowest.
    pub fn bezier_pieces(&self) -> Result<Vec<Self>, Error> {
        let ([us, vs], [p, q]) = (self.knots().each_ref().map(Knots::breaks), self.degree());
        check_controls((us.len() - 1) * (p + 1), (vs.len() - 1) * (q + 1))?;
        let cut = |v: &[f64]| Refinement::segment(&self.knots()[1], v[0], v[1]);
        let cuts = vs.windows(2).map(cut).collect::<Result<Vec<_>, _>>()?;
        let mut pieces = Vec::new();
        for u in us.windows(2) {
            let strip = self.segment(Direction::U, u[0], u[1])?;
            for cut in &cuts {
                pieces.push(strip.apply(Direction::V, cut)?);
            }
        }
        Ok(pieces)
    }

    /// The same surface with one parameter run backwards, which turns its normals round.
    pub fn reversed(&self, direction: Direction) -> Result<Self, Error> {
        self.refined(direction, Refinement::reverse)
    }

    /// The curve on which the parameter `fixed` has the value `t`.
    pub fn iso_curve(&self, fixed: Direction, t: f64) -> Result<Curve<D>, Error> {
        let window = self.knots()[fixed as usize].basis(t).map_err(Error::along(fixed))?;
        let knots = self.knots()[fixed.other() as usize].clone();
        let controls =
            (0..knots.control_count()).map(|line| self.blend(fixed, window.terms(0), 0, line));
        let controls = controls.collect::<Result<_, _>>()?;
        Ok(Curve::new(knots, controls)?)
    }

    fn refined(
        &self,
        direction: Direction,
        refinement: impl FnOnce(&Knots) -> Result<Refinement, BasisError>,
    ) -> Result<Self, Error> {
        let refinement = refinement(&self.knots()[direction as usize]);
        self.apply(direction, &refinement.map_err(Error::along(direction))?)
    }

    fn apply(&self, direction: Direction, refinement: &Refinement) -> Result<Self, Error> {
        let (new, kept) =
            (refinement.knots().clone(), self.knots()[direction.other() as usize].clone());
        let lines = kept.control_count();
        let mut controls = Vec::with_capacity(check_controls(new.control_count(), lines)?);
        let stencils: Vec<_> = refinement.stencils().collect();
        for k in 0..stencils.len() * lines {
            let (index, line) = match direction {
                Direction::U => (k / lines, k % lines),
                Direction::V => (k % stencils.len(), k / stencils.len()),
            };
            controls.push(self.blend(direction, stencils[index].clone(), index, line)?);
        }
        Self::new(if direction == Direction::U { [new, kept] } else { [kept, new] }, controls)
    }

    /// New control `index` of one line of controls that runs in `direction`.
    fn blend(
        &self,
        direction: Direction,
        terms: impl Terms,
        index: usize,
        line: usize,
    ) -> Result<Control<D>, Error> {
        let columns = self.control_count()[1];
        let (first, stride, row, column) = match direction {
            Direction::U => (line, columns, index, line),
            Direction::V => (line * columns, 1, line, index),
        };
        let control = self.net.control(terms.map(move |(i, factor)| (first + i * stride, factor)));
        control.map_err(|cause| Error::Control { row, column, cause })
    }
}
