//! Matrix weights for a linear scheme of the caller's own.

use mwr_weight::{Control, Lifted};
use nalgebra::{Point, SMatrix};

use crate::Error;
use crate::error::check_count;

/// A linear scheme: each new control is a sum of old ones, each times a coefficient.
///
/// ```
/// use mwr_subdiv::nalgebra::{self, point, vector};
/// use mwr_subdiv::{Control, Stencils};
///
/// // Chaikin's two cuts of one edge.
/// let chaikin = Stencils::new(2, [[(0, 0.75), (1, 0.25)], [(0, 0.25), (1, 0.75)]])?;
/// let cuts = chaikin.apply(&[
///     Control::with_normal(point![1.0, 0.0], vector![1.0, 0.0], 2.0)?,
///     Control::with_normal(point![0.0, 1.0], vector![0.0, 1.0], 2.0)?,
/// ])?;
/// assert!((cuts[0].point() - point![0.9, 0.5]).norm() < 1e-15);
/// # Ok::<(), mwr_subdiv::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Stencils {
    control_count: usize,
    /// Stencil `i` is `terms[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
    terms: Vec<(usize, f64)>,
}

impl Stencils {
    /// One stencil for each new control, as pairs of an old control's index and its coefficient.
    ///
    /// Coefficients may be negative, but each stencil's must have a positive sum, which is usually 1.
    pub fn new<S: IntoIterator<Item = (usize, f64)>>(
        control_count: usize,
        stencils: impl IntoIterator<Item = S>,
    ) -> Result<Self, Error> {
        let (mut starts, mut terms) = (vec![0], Vec::new());
        for (stencil, new) in stencils.into_iter().enumerate() {
            terms.extend(new);
            let new = &terms[starts[stencil]..];
            if new.iter().any(|&(index, _)| index >= control_count) {
                return Err(Error::Stencil {
                    stencil,
                    fault: "names a control that does not exist",
                });
            }
            let sum: f64 = new.iter().map(|&(_, coefficient)| coefficient).sum();
            if !(sum > 0.0 && sum.is_finite()) {
                return Err(Error::Stencil { stencil, fault: "has no finite, positive sum" });
            }
            starts.push(terms.len());
        }
        Ok(Self { control_count, starts, terms })
    }

    /// The new controls, by Equation 13.
    ///
    /// Negative coefficients can blend sound weights into a singular one, or past it into one that is no
    /// longer positive definite. Either is an error that names the stencil.
    pub fn apply<const D: usize>(&self, controls: &[Control<D>]) -> Result<Vec<Control<D>>, Error> {
        check_count("controls", self.control_count, controls.len())?;
        let definite = controls.iter().all(|control| control.weight().is_positive_definite());
        let blend = |(stencil, range): (usize, &[usize])| {
            let terms = &self.terms[range[0]..range[1]];
            let origin: Point<f64, D> = controls[terms[0].0].point();
            let (mut sum, mut size) = (Lifted::default(), SMatrix::<f64, D, D>::zeros());
            for &(index, coefficient) in terms {
                let term = controls[index].lift(&origin) * coefficient;
                size += term.matrix.abs();
                sum += term;
            }
            let cancelled = sum.matrix.amax() <= 8.0 * f64::EPSILON * size.amax();
            let control = sum.to_control(&origin).ok().filter(|_| !cancelled);
            let sound = control.filter(|new| !definite || new.weight().is_positive_definite());
            sound.ok_or(Error::Stencil {
                stencil,
                fault: "blends the weights into a singular matrix",
            })
        };
        self.starts.windows(2).enumerate().map(blend).collect()
    }
}
