//! Moving a cage so that its surface passes through its former vertices.

use mwr_mesh::Vertex;
use mwr_weight::Weight;
use nalgebra::{Point3, Vector3};

use crate::lift::{Frame, unpack, with_width};
use crate::{Cage, Error, limit};

/// The iteration gives up when this many rounds fail to bring the distance down to
/// [`LEAST_PROGRESS`] of what it was.
const PATIENCE: usize = 50;

/// At this rate a tolerance of 1e-8 takes some 9,000 rounds, which is as long as is worth waiting.
const LEAST_PROGRESS: f64 = 0.9;

/// The result of [`Cage::interpolate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interpolation {
    /// The moved cage. Subdivide it with the same weights.
    pub cage: Cage,
    /// The largest distance from a vertex of the given cage to its limit point.
    pub error: f64,
}

impl Cage {
    /// A cage whose limit surface, with these weights, passes within `tolerance` of this one's
    /// vertices.
    ///
    /// Each point is moved to cancel its limit point's residual until all are close. That follows
    /// the data more closely than weights alone, but can add ripples. Butterfly and bilinear
    /// surfaces interpolate already; other schemes with no limit surface are refused.
    /// Under Catmull-Clark a few cages, such as
    /// a cube with one corner moved, have no solution, which is [`Error::NotInterpolated`].
    pub fn interpolate(
        &self,
        weights: &[Weight<3>],
        tolerance: f64,
    ) -> Result<Interpolation, Error> {
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            let (what, expected) = ("tolerance", "finite and above 0");
            return Err(Error::Argument { what, expected, value: tolerance });
        }
        let frame = Frame::new(&self.net, self.mesh().points(), weights)?;
        let mut cage = self.clone();
        if self.scheme().is_interpolating() {
            return Ok(Interpolation { cage, error: 0.0 });
        }
        self.check_has_limit("interpolation")?;

        let mut points = self.mesh().points().to_vec();
        let mut best = (f64::INFINITY, 0);
        let mut checkpoint = f64::INFINITY;
        for round in 1.. {
            let residuals = with_width!(frame.width, residuals(self, frame, &points, weights))?;
            let distances = residuals.iter().map(|residual| residual.distance).zip(0..);
            let worst = distances.fold((0.0, 0), |worst, d| if d.0 > worst.0 { d } else { worst });
            if worst.0 <= tolerance {
                cage.set_points(points)?;
                return Ok(Interpolation { cage, error: worst.0 });
            }
            best = if worst.0 < best.0 { worst } else { best };
            if round % PATIENCE == 0
                && best.0 >= LEAST_PROGRESS * std::mem::replace(&mut checkpoint, best.0)
            {
                break;
            }
            points.iter_mut().zip(residuals).for_each(|(point, residual)| *point += residual.step);
        }
        Err(Error::NotInterpolated { tolerance, distance: best.0, vertex: best.1 })
    }
}

/// How far a limit point lies from its target, and the move of its control that answers that.
struct Residual {
    distance: f64,
    step: Vector3<f64>,
}

/// The residual at each of the cage's vertices, once its controls are moved to `points`.
///
/// The limit of the moments `MP` is linear in them, with the classical scheme's masks. The step
/// adds the lacking moment, so the iteration converges as the classical one does, whatever the
/// weights. Adding the lacking position instead can diverge where weights differ widely.
fn residuals<const N: usize>(
    cage: &Cage,
    frame: Frame,
    points: &[Point3<f64>],
    weights: &[Weight<3>],
) -> Result<Vec<Residual>, Error> {
    let controls = frame.lift::<N>(points, weights)?;
    let limits = limit::values(&cage.net, &controls);
    let residual = |vertex: Vertex| {
        let (control, limit) = (&controls[vertex.index()], &limits[vertex.index()]);
        let face = || cage.topology().vertex_faces(vertex).next().map_or(0, |face| face.index());
        let reached = frame.project(limit).ok_or_else(|| Error::Singular { face: face() })?;
        let offset = cage.mesh().points()[vertex.index()] - reached;
        let step = unpack(control).solve(&(unpack(limit).matrix * offset))?;
        Ok(Residual { distance: offset.norm(), step })
    };
    cage.topology().vertices().map(residual).collect()
}
