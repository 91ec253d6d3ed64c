//! One Gauss-Newton step on all points and weights, by conjugate gradients with no stored matrix.
//!
//! With `A = Σ bᵢMᵢ` and `H = Σ bᵢMᵢPᵢ`, a point `Q = A⁻¹H` of the surface changes by
//! `A⁻¹(δH − δA Q)`. So the Jacobian is the subdivision of the lifted changes, and one small
//! product at each point.

use mwr_weight::invert_symmetric;
use nalgebra::{Matrix3, SMatrix};

use super::control::{Control, Nine, unpack};
use super::tessellation::Tessellation;
use crate::numeric::conjugate_gradients;
use crate::{Error, Point, Vector};

/// The step is only as good as the closest points, so a rough solution does as well as an exact
/// one.
const ITERATIONS: usize = 20;
const REDUCTION: f64 = 0.05;

/// Controls with a smaller coefficient at a point are left out of the preconditioner.
const MAJOR_COEFFICIENT: f32 = 0.06;

/// The mean square of a cubic B-spline's Laplacian, over that of the B-spline, in the
/// preconditioner.
const BENDING_RATIO: f64 = 20.0;

/// What the scan and the fairness ask of one point of the tessellation.
#[derive(Clone, Copy, Default)]
pub(super) struct Demand {
    /// The energy of a move `d` is `dᵀ stiffness d − 2 dᵀ force`.
    pub(super) stiffness: Matrix3<f64>,
    pub(super) force: Vector,
    /// The weight of the square of the Laplacian, by the cage's parameters.
    pub(super) fairness: f64,
}

/// The costs of the squares of one control's changes.
#[derive(Clone, Copy)]
pub(super) struct Hold {
    /// Of its point's move.
    pub(super) point: f64,
    /// Of the logarithm of its new weight over its last.
    pub(super) weight: f64,
    /// Of the logarithm of its new weight over its first.
    pub(super) start: f64,
}

/// The surface, linearised about the controls.
pub(super) struct Linearization<'a> {
    grid: &'a Tessellation,
    pub(super) points: Vec<Point>,
    /// `A⁻¹` at each point.
    inverses: Vec<Matrix3<f64>>,
}

impl<'a> Linearization<'a> {
    pub(super) fn new(grid: &'a Tessellation, controls: &[Control]) -> Result<Self, Error> {
        let lifted = Vec::from_iter(controls.iter().map(Control::lifted));
        let (mut points, mut inverses) = (Vec::new(), Vec::new());
        for vertex in 0..grid.len() {
            let (moment, matrix) = unpack(&blend(grid.stencil(vertex), &lifted));
            inverses.push(invert_symmetric(&matrix)?);
            points.push((inverses[vertex] * moment).into());
        }
        Ok(Self { grid, points, inverses })
    }

    /// The change of each control. With no `weights`, only the points move.
    pub(super) fn solve(
        &self,
        controls: &[Control],
        demands: &[Demand],
        holds: &[Hold],
        weights: bool,
    ) -> Vec<Nine> {
        let (mut derivatives, mut back): (Vec<_>, Vec<_>) =
            controls.iter().map(Control::linearized).unzip();
        if !weights {
            derivatives.iter_mut().for_each(|matrix| matrix.fixed_columns_mut::<6>(3).fill(0.0));
        }
        // Each entry off the diagonal of `S` counts twice.
        let diagonal = |hold: &Hold| {
            let (p, s) = (hold.point, hold.weight + hold.start);
            Nine::from([p, p, p, s, s, s, 2.0 * s, 2.0 * s, 2.0 * s])
        };
        for (back, hold) in back.iter_mut().zip(holds) {
            *back *= if weights && hold.start > 0.0 {
                hold.start / (hold.weight + hold.start)
            } else {
                0.0
            };
        }
        let holds = Vec::from_iter(holds.iter().map(diagonal));
        let blocks = self.preconditioner(&derivatives, demands, &holds);

        // Takes forces at the points back to the controls, and adds the holds' for some changes.
        let gather = |forces: &[Vector], changes: &[Nine], sums: &mut [f64]| {
            let lifted = self.transposed(forces, controls.len());
            for (at, sum) in sums.chunks_exact_mut(9).enumerate() {
                let held = holds[at].component_mul(&changes[at]);
                sum.copy_from_slice((derivatives[at].tr_mul(&lifted[at]) + held).as_slice());
            }
        };
        let mut forces = Vec::from_iter(demands.iter().map(|demand| demand.force));
        self.add_bending(
            demands,
            &Vec::from_iter(self.points.iter().map(|p| -p.coords)),
            &mut forces,
        );
        let mut right = vec![0.0; 9 * controls.len()];
        gather(&forces, &back, &mut right);

        let split =
            |numbers: &[f64]| Vec::from_iter(numbers.as_chunks().0.iter().map(|&x| Nine::from(x)));
        let mut matrix = |changes: &[f64], image: &mut [f64]| {
            let changes = split(changes);
            let moves =
                self.moves(&Vec::from_iter(derivatives.iter().zip(&changes).map(|(d, x)| d * x)));
            let mut forces =
                Vec::from_iter(demands.iter().zip(&moves).map(|(d, m)| d.stiffness * m));
            self.add_bending(demands, &moves, &mut forces);
            gather(&forces, &changes, image);
        };
        let mut preconditioner = |residual: &[f64], image: &mut [f64]| {
            for ((block, residual), image) in
                blocks.iter().zip(split(residual)).zip(image.chunks_exact_mut(9))
            {
                image.copy_from_slice((block * residual).as_slice());
            }
        };
        let mut changes = vec![0.0; right.len()];
        conjugate_gradients(
            [&mut matrix, &mut preconditioner],
            &right,
            &mut changes,
            ITERATIONS,
            REDUCTION,
        );
        split(&changes)
    }

    /// How each point moves for some changes of the lifted controls.
    fn moves(&self, lifted: &[Nine]) -> Vec<Vector> {
        let at = |vertex: usize| {
            let (moment, matrix) = unpack(&blend(self.grid.stencil(vertex), lifted));
            self.inverses[vertex] * (moment - matrix * self.points[vertex].coords)
        };
        (0..self.points.len()).map(at).collect()
    }

    /// The transpose of [`moves`](Self::moves).
    fn transposed(&self, forces: &[Vector], control_count: usize) -> Vec<Nine> {
        let mut sums = vec![Nine::zeros(); control_count];
        for (vertex, force) in forces.iter().enumerate() {
            let lifted = self.lift(vertex, force).data.0[0];
            for &(control, coefficient) in self.grid.stencil(vertex) {
                add(&mut sums[control as usize].data.0[0], &lifted, coefficient);
            }
        }
        sums
    }

    /// The derivative of `force · Q` by the lifted blend at a point.
    #[inline]
    fn lift(&self, vertex: usize, force: &Vector) -> Nine {
        let ([x, y, z], [a, b, c]) =
            ((self.inverses[vertex] * force).into(), (-self.points[vertex].coords).into());
        Nine::from([x, y, z, x * a, y * b, z * c, x * b + y * a, x * c + z * a, y * c + z * b])
    }

    /// Adds half the gradient of the thin-plate energy of some positions or moves.
    fn add_bending(&self, demands: &[Demand], values: &[Vector], sums: &mut [Vector]) {
        let scale = (2.0 * self.grid.resolution).powi(4);
        for (vertex, ring) in
            self.grid.rings.iter().enumerate().filter(|(_, ring)| !ring.is_empty())
        {
            let fraction = (ring.len() as f64).recip();
            let mean = ring.iter().map(|&other| values[other as usize]).sum::<Vector>() * fraction;
            let force = (values[vertex] - mean) * (scale * demands[vertex].fairness);
            sums[vertex] += force;
            ring.iter().for_each(|&other| sums[other as usize] -= force * fraction);
        }
    }

    /// The inverse of each control's own block of the system, roughly.
    fn preconditioner(
        &self,
        derivatives: &[SMatrix<f64, 9, 9>],
        demands: &[Demand],
        holds: &[Nine],
    ) -> Vec<SMatrix<f64, 9, 9>> {
        let mut blocks = vec![SMatrix::<f64, 9, 9>::zeros(); holds.len()];
        for (vertex, demand) in demands.iter().enumerate() {
            let lift = SMatrix::<f64, 9, 3>::from_columns(
                &[0, 1, 2].map(|k| self.lift(vertex, &Vector::ith(k, 1.0))),
            );
            let stiffness =
                demand.stiffness + Matrix3::identity() * (BENDING_RATIO * demand.fairness);
            let block = lift * stiffness * lift.transpose();
            for &(control, coefficient) in self.grid.stencil(vertex) {
                if coefficient > MAJOR_COEFFICIENT {
                    let sum = blocks[control as usize].as_mut_slice();
                    add(sum, block.as_slice(), coefficient * coefficient);
                }
            }
        }
        let invert = |((block, derivative), hold): ((_, &SMatrix<f64, 9, 9>), &Nine)| {
            let block: SMatrix<f64, 9, 9> =
                derivative.transpose() * block * derivative + SMatrix::from_diagonal(hold);
            // A control that cannot be solved for stays where it is.
            block.cholesky().map_or(SMatrix::zeros(), |factor| factor.inverse())
        };
        blocks.into_iter().zip(derivatives).zip(holds).map(invert).collect()
    }
}

#[inline]
fn blend(stencil: &[(u32, f32)], values: &[Nine]) -> Nine {
    let mut sum = [0.0; 9];
    for &(control, coefficient) in stencil {
        add(&mut sum, &values[control as usize].data.0[0], coefficient);
    }
    Nine::from(sum)
}

#[inline]
fn add(sum: &mut [f64], term: &[f64], coefficient: f32) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += term * f64::from(coefficient));
}
