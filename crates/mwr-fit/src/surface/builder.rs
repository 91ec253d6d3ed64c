//! Turning a grid of points and normals into a surface.

use mwr_surface::{Control, Direction, Knots};
use mwr_weight::{Lifted, mu_from_normals, solve_symmetric};
use nalgebra::{Matrix3, Point3, Vector3};

use super::border;
use super::grid::Grid;
use crate::basis::Basis;
use crate::check::Resolution;
use crate::{CurveError, Error, Surface};

/// η in the rule of Figure 7.
const ETA: f64 = 0.15;

/// The least hold on its border's height, of what it has on a plane, for which a ghost is moved.
const LEAST_RESPONSE: f64 = 0.25;

/// How a grid becomes a surface.
pub(super) struct SurfaceBuilder {
    pub(super) bases: [Basis; 2],
    pub(super) sharp: bool,
    pub(super) resolution: Resolution,
}

impl SurfaceBuilder {
    /// The surface on the unit square that has a control at each point of the grid.
    pub(super) fn surface(&self, grid: &Grid) -> Result<Surface<3>, Error> {
        let ghosts =
            [0, 1].map(|axis| if grid.closed[axis] { 0 } else { self.bases[axis].degree / 2 });
        let wide = border::extended(grid.clone(), 1, &self.bases, 0);
        let mut wide = border::extended(wide, 0, &self.bases, ghosts[1]);
        let mus = self.mus(&wide, ghosts);
        for axis in [1, 0].into_iter().filter(|&axis| ghosts[axis] > 0) {
            meet_borders(&mut wide, &mus, axis, &self.bases[axis])?;
        }

        let control = |i: usize| Control::with_normal(wide.points[i], wide.normals[i], mus[i]);
        let controls =
            (0..mus.len()).map(control).collect::<Result<_, _>>().map_err(CurveError::from)?;
        let knots = |clamped: bool| {
            let [u, v] = [0, 1].map(|axis| {
                let (basis, count) = (&self.bases[axis], grid.counts[axis]);
                match (grid.closed[axis], clamped) {
                    (true, _) => Knots::uniform_periodic(basis.degree, count),
                    (false, true) => basis.clamped_knots(count),
                    (false, false) => basis.extended_knots(count),
                }
            });
            Ok::<_, CurveError>([u?, v?])
        };
        let mut surface = Surface::new(knots(false)?, controls)?;
        for (axis, direction) in [Direction::U, Direction::V].into_iter().enumerate() {
            if ghosts[axis] > 0 {
                surface = surface.segment(direction, 0.0, (grid.counts[axis] - 1) as f64)?;
            }
        }
        let mut controls = surface.controls().to_vec();
        for (index, point) in self.pins(grid, &wide) {
            controls[index] =
                Control::new(point, *controls[index].weight()).map_err(CurveError::from)?;
        }
        Ok(Surface::new(knots(true)?, controls)?)
    }

    /// μ for each point of a grid with so many ghost lines. A ghost takes its mirror image's.
    fn mus(&self, wide: &Grid, ghosts: [usize; 2]) -> Vec<f64> {
        let mirror = |axis: usize, k: usize| {
            let (first, last) = (ghosts[axis], wide.counts[axis] - 1 - ghosts[axis]);
            if k < first {
                2 * first - k
            } else if k > last {
                2 * last - k
            } else {
                k
            }
        };
        let mu = |index: usize| {
            let index =
                wide.index(0, mirror(0, index / wide.counts[1]), mirror(1, index % wide.counts[1]));
            let (normal, around) =
                (wide.normals[index], wide.neighbors(index).map(|k| wide.normals[k]));
            if self.sharp {
                // The rule has a pole at −η, so it goes no further than for a right angle.
                (around.map(|other| other.dot(&normal)).fold(1.0, f64::min).max(0.0) + ETA).recip()
            } else {
                mu_from_normals(&normal, around)
            }
        };
        (0..wide.points.len()).map(mu).collect()
    }

    /// The controls of the clamped surface that must be exactly at a point: corners and poles.
    fn pins(&self, grid: &Grid, wide: &Grid) -> Vec<(usize, Point3<f64>)> {
        let ends = |axis: usize| {
            let ends = [(0, 0), (grid.counts[axis] - 1, wide.counts[axis] - 1)];
            ends.into_iter().filter(move |_| !grid.closed[axis])
        };
        let mut pins = Vec::new();
        for axis in [0, 1] {
            for (line, controls) in ends(axis) {
                let point = |beside| grid.points[grid.index(axis, line, beside)];
                pins.extend(
                    ends(1 - axis)
                        .map(|(k, control)| (wide.index(axis, controls, control), point(k))),
                );
                if grid.is_pole(axis, line, &self.resolution) {
                    pins.extend(wide.across(axis, controls).map(|index| (index, point(0))));
                }
            }
        }
        pins
    }
}

/// The lifted control with the weight of Equation 3.
pub(super) fn lift(offset: Vector3<f64>, normal: &Vector3<f64>, mu: f64) -> Lifted<3> {
    let matrix = Matrix3::identity() + normal * (normal * mu).transpose();
    Lifted { matrix, moment: matrix * offset }
}

/// Moves each line's nearest ghosts along their normals, until its blend is level with the border.
fn meet_borders(wide: &mut Grid, mus: &[f64], axis: usize, basis: &Basis) -> Result<(), Error> {
    let reach = basis.reach();
    for (border, inwards) in [(reach, 1), (wide.counts[axis] as isize - 1 - reach, -1)] {
        for beside in 0..wide.counts[1 - axis] {
            let at = |k: isize| wide.index(axis, (border + inwards * k) as usize, beside);
            let (own, ghost) = (at(0), at(-1));
            let term = |k: isize| {
                let offset = wide.points[at(k)] - wide.points[own];
                lift(offset, &wide.normals[at(k)], mus[at(k)]) * basis.mask[k.unsigned_abs()]
            };
            let blend: Lifted<3> = (-reach..=reach).map(term).sum();
            let height =
                solve_symmetric(&blend.matrix, &wide.normals[own]).map_err(Error::blend)?;
            let response = height.dot(&wide.normals[ghost]) * (1.0 + mus[ghost]) * basis.mask[1];
            // A ghost that faces another way has no hold on the border's height.
            if response > LEAST_RESPONSE * basis.mask[1] {
                let most = 0.5 * (wide.points[ghost] - wide.points[own]).norm();
                let shift = (height.dot(&blend.moment) / response).clamp(-most, most);
                wide.points[ghost] -= wide.normals[ghost] * shift;
            }
        }
    }
    Ok(())
}
