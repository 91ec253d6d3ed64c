//! The limit surface of a cage, evaluated at any place.

mod extraordinary;
mod level;
mod location;
mod regular;

use std::fmt;
use std::sync::Arc;

use mwr_weight::{Lifted, Weight};
use nalgebra::{Matrix3, Point3, Vector3};

use self::level::Level;
use self::location::LocalPoint;
pub use self::location::Location;
use crate::lift::{Frame, PLAIN, unpack, with_width};
use crate::net::Net;
use crate::value::Value;
use crate::{Cage, Error};

/// The fractions of the way into a face at which to look for a normal, nearest first. Each is as
/// small as gives a cross product above rounding, for derivatives that vanish to a higher order.
const INWARD_STEPS: [f64; 4] = [0.0, 1e-7, 1e-4, 1e-2];

/// Derivatives whose cross product is this small, relative to the larger, are parallel to rounding.
const PARALLEL: f64 = 1e-13;

/// The surface that Catmull-Clark or Loop subdivision of a cage converges to.
///
/// Values are exact to rounding everywhere, next to extraordinary vertices and on semi-sharp
/// creases too. The neighbourhood of an irregular place is refined when it is first asked for and
/// then kept, so later calls there are quick. Threads can share one surface, and clones share
/// what has been refined.
///
/// ```
/// use mwr_subdiv::nalgebra::Point3;
/// use mwr_subdiv::{Boundary, Cage, Location, Mesh, Scheme, WeightRule};
///
/// let side = |bit: u32| if bit == 0 { -1.0 } else { 1.0 };
/// let points = (0..8).map(|i| Point3::new(side(i & 1), side(i & 2), side(i & 4))).collect();
/// let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
/// let cube = Cage::new(Mesh::from_faces(points, faces)?, Scheme::CatmullClark, Boundary::Corner)?;
/// let surface = cube.limit_surface(&cube.weights(WeightRule::Normal, None)?)?;
///
/// let top = Location::new(1, 0.5, 0.5);
/// assert!(surface.point(top)?.z > 1.5);
/// assert!(surface.normal(top)?.z > 0.999_999);
/// assert!(surface.derivatives(top)?.duu.z < 0.0);
/// # Ok::<(), mwr_subdiv::Error>(())
/// ```
#[derive(Clone)]
pub struct LimitSurface {
    net: Arc<Net>,
    holes: Arc<[u32]>,
    origin: Point3<f64>,
    blends: Arc<dyn Blends>,
}

/// A point of a [`LimitSurface`] with its derivatives by the `u` and `v` of its [`Location`].
///
/// At an extraordinary vertex itself, true derivatives are zero or unbounded. There `du` and `dv`
/// only point along the face's edges, and the second derivatives are zero. One that runs along a
/// border or through a crease vertex or corner is still the true derivative of that curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Derivatives {
    /// The point.
    pub point: Point3<f64>,
    /// ∂/∂u.
    pub du: Vector3<f64>,
    /// ∂/∂v.
    pub dv: Vector3<f64>,
    /// ∂²/∂u².
    pub duu: Vector3<f64>,
    /// ∂²/∂u∂v.
    pub duv: Vector3<f64>,
    /// ∂²/∂v².
    pub dvv: Vector3<f64>,
}

impl Cage {
    /// The limit surface for one weight at each vertex. The scheme must
    /// [have one](crate::Scheme::has_limit). A location in a hole is an error.
    pub fn limit_surface(&self, weights: &[Weight<3>]) -> Result<LimitSurface, Error> {
        self.check_has_limit("evaluation of the limit surface")?;
        let frame = Frame::new(&self.net, self.mesh().points(), weights)?;
        let blends = with_width!(frame.width, blends(self, weights, frame))?;
        let holes = self.mesh().holes().into();
        Ok(LimitSurface { net: Arc::clone(&self.net), holes, origin: frame.origin, blends })
    }
}

impl LimitSurface {
    /// The point at a location.
    pub fn point(&self, at: Location) -> Result<Point3<f64>, Error> {
        Ok(self.blends.value(at.face(), self.place(at)?)?.0)
    }

    /// The point at a location, with its first and second derivatives.
    pub fn derivatives(&self, at: Location) -> Result<Derivatives, Error> {
        let Sample { point, lifted: [value, u, v, uu, uv, vv], is_singular, .. } =
            self.sample(at)?;
        // Leibniz's rule on H = MQ.
        let solve = |derivative: Lifted<3>, lower: Vector3<f64>| {
            let rest = derivative.moment - derivative.matrix * (point - self.origin) - lower;
            value.solve(&rest).map_err(|_| Error::Singular { face: at.face() })
        };
        let (du, dv) = (solve(u, Vector3::zeros())?, solve(v, Vector3::zeros())?);
        let second = |derivative, lower| match is_singular {
            true => Ok(Vector3::zeros()),
            false => solve(derivative, lower),
        };
        Ok(Derivatives {
            point,
            du,
            dv,
            duu: second(uu, u.matrix * du * 2.0)?,
            duv: second(uv, u.matrix * dv + v.matrix * du)?,
            dvv: second(vv, v.matrix * dv * 2.0)?,
        })
    }

    /// The unit normal at a location, on the side from which its face is wound anticlockwise.
    ///
    /// On a crease it is that of the location's own face. At a sharp corner, where there is no one
    /// tangent plane, it is the mean over the faces between the nearest creases.
    pub fn normal(&self, at: Location) -> Result<Vector3<f64>, Error> {
        // Where the derivatives are parallel, the normal is their limit from inside the face.
        for fraction in INWARD_STEPS {
            let near = at.moved_inwards(fraction);
            let Sample { point, lifted: [value, u, v, ..], normal, .. } = self.sample(near)?;
            let [du, dv] = [u, v].map(|derivative| {
                value.solve(&(derivative.moment - derivative.matrix * (point - self.origin))).ok()
            });
            if let Some(normal) = normal.or_else(|| unit_cross(du?, dv?)) {
                return Ok(normal);
            }
        }
        Err(Error::Degenerate { face: at.face() })
    }

    /// The blend `[M | MP]` that projects to the point, lifted about [`origin`](Self::origin).
    ///
    /// If all the cage's weights are equal they cancel, and `M` is the identity.
    pub fn lifted(&self, at: Location) -> Result<Lifted<3>, Error> {
        Ok(self.blends.value(at.face(), self.place(at)?)?.1)
    }

    /// The [`lifted`](Self::lifted) blend and its derivatives, in the order of [`Derivatives`].
    pub fn lifted_derivatives(&self, at: Location) -> Result<[Lifted<3>; 6], Error> {
        Ok(self.sample(at)?.lifted)
    }

    /// The point that blends are lifted about, which is in the middle of the cage.
    pub fn origin(&self) -> Point3<f64> {
        self.origin
    }

    fn sample(&self, at: Location) -> Result<Sample, Error> {
        self.blends.sample(at.face(), self.place(at)?)
    }

    fn place(&self, at: Location) -> Result<LocalPoint, Error> {
        let place = at.place(&self.net)?;
        let is_hole = self.holes.binary_search(&(at.face() as u32)).is_ok();
        if is_hole { Err(Error::Hole { face: at.face() }) } else { Ok(place) }
    }
}

impl fmt::Debug for LimitSurface {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LimitSurface")
            .field("scheme", &self.net.rules.scheme)
            .field("face_count", &self.net.topology.face_count())
            .finish_non_exhaustive()
    }
}

struct Sample {
    point: Point3<f64>,
    lifted: [Lifted<3>; 6],
    /// Whether this is an extraordinary vertex itself.
    is_singular: bool,
    /// Given only there, where it does not follow from the derivatives.
    normal: Option<Vector3<f64>>,
}

/// The lifted surface, whatever the width of its values. `face` is the cage's, for messages.
trait Blends: Send + Sync {
    fn value(&self, face: usize, place: LocalPoint) -> Result<(Point3<f64>, Lifted<3>), Error>;
    fn sample(&self, face: usize, place: LocalPoint) -> Result<Sample, Error>;
}

struct Hierarchy<const N: usize> {
    frame: Frame,
    root: Level<N>,
}

fn blends<const N: usize>(
    cage: &Cage,
    weights: &[Weight<3>],
    frame: Frame,
) -> Result<Arc<dyn Blends>, Error> {
    let values = frame.lift::<N>(cage.mesh().points(), weights)?;
    Ok(Arc::new(Hierarchy { frame, root: Level::root(&cage.net, values)? }))
}

impl<const N: usize> Hierarchy<N> {
    fn project(&self, face: usize, value: &Value<N>) -> Result<Point3<f64>, Error> {
        self.frame.project(value).ok_or(Error::Singular { face })
    }
}

impl<const N: usize> Blends for Hierarchy<N> {
    fn value(&self, face: usize, place: LocalPoint) -> Result<(Point3<f64>, Lifted<3>), Error> {
        let value = self.root.find(place, &self.frame)?.value();
        Ok((self.project(face, &value)?, unpack(&value)))
    }

    fn sample(&self, face: usize, place: LocalPoint) -> Result<Sample, Error> {
        let found = self.root.find(place, &self.frame)?;
        let values = found.derivatives();
        let mut lifted = values.each_ref().map(unpack);
        if N == PLAIN {
            lifted[1..].iter_mut().for_each(|derivative| derivative.matrix = Matrix3::zeros());
        }
        let vertex = found.extraordinary();
        let (is_singular, normal) = (vertex.is_some(), vertex.and_then(|vertex| vertex.normal));
        Ok(Sample { point: self.project(face, &values[0])?, lifted, is_singular, normal })
    }
}

/// The direction of `a × b`, unless they are parallel to rounding.
fn unit_cross(a: Vector3<f64>, b: Vector3<f64>) -> Option<Vector3<f64>> {
    let scale = a.amax().max(b.amax());
    (scale > 0.0).then(|| (a / scale).cross(&(b / scale)).try_normalize(PARALLEL))?
}
