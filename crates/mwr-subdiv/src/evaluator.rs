//! Preparing a subdivision once, to evaluate it for many poses.

mod normals;

use std::mem::take;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use mwr_mesh::Polygons;
use mwr_weight::Weight;
use nalgebra::{Point3, Vector3};

use crate::error::check_count;
use crate::finish::{Coordinate, Projector};
use crate::lift::{Frame, with_width};
use crate::net::Net;
use crate::plan::{Buffers, Plan, face_count};
use crate::work::{Buffer, probe_memory};
use crate::{Cage, Error};

/// An upper estimate of the memory for each refined face: its indices, and the lifted levels before.
const BYTES_PER_FACE: u64 = 64;

/// A cage's subdivision with the topology done, for animation or optimisation.
///
/// Its vertices are numbered as [`Cage::subdivide`] numbers them, so UVs and other attributes from
/// one call of that serve every pose.
///
/// ```
/// use mwr_subdiv::nalgebra::{self, Point3, Vector3, point};
/// use mwr_subdiv::{Boundary, Cage, Mesh, Scheme, Weight};
///
/// let mut points = vec![point![0.0, 0.0, 0.0], point![1.0, 0.0, 0.0], point![0.0, 1.0, 0.0]];
/// let mesh = Mesh::from_faces(points.clone(), [[0, 1, 2]])?;
/// let mut evaluator = Cage::new(mesh, Scheme::Loop, Boundary::Corner)?.evaluator(3)?;
/// let mut refined = vec![Point3::origin(); evaluator.faces().vertex_count()];
///
/// for frame in 0..10 {
///     points[0].z = 0.1 * f64::from(frame);
///     let weights = [Vector3::z(), Vector3::x(), Vector3::y()].map(|n| Weight::normal(n, 1.0).unwrap());
///     evaluator.evaluate(&points, &weights, &mut refined)?;
///     assert!((refined[0] - points[0]).norm() < 1e-12);
/// }
/// # Ok::<(), mwr_subdiv::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Evaluator {
    net: Arc<Net>,
    plan: Plan,
    faces: Polygons,
    buffers: Buffers,
    lifted: Buffer,
    /// The points of [`evaluate_f32`](Self::evaluate_f32), in `f64`.
    widened: Vec<Point3<f64>>,
}

impl Cage {
    /// Prepares `levels` of subdivision for any points and weights on this cage's topology.
    pub fn evaluator(&self, levels: usize) -> Result<Evaluator, Error> {
        probe_memory(face_count(&self.net, levels)? as u64 * BYTES_PER_FACE)?;
        let plan = Plan::new(&self.net, levels)?;
        let (mut faces, holes) = (plan.faces()?, self.mesh().holes());
        if !holes.is_empty() {
            let kept = faces.iter().zip(plan.parents()?);
            let kept = kept.filter(|(_, parent)| holes.binary_search(parent).is_err());
            faces = Polygons::new(faces.vertex_count(), kept.map(|(face, _)| face))?;
        }
        let (buffers, lifted, widened) = Default::default();
        Ok(Evaluator { net: Arc::clone(&self.net), faces, plan, buffers, lifted, widened })
    }
}

impl Evaluator {
    /// The refined faces, without those of holes. Their vertex count is the length of the buffers to fill.
    pub fn faces(&self) -> &Polygons {
        &self.faces
    }

    /// Writes the refined points, given a point and a weight for each vertex of the cage.
    ///
    /// After an error, `refined` holds no result.
    pub fn evaluate(
        &mut self,
        points: &[Point3<f64>],
        weights: &[Weight<3>],
        refined: &mut [Point3<f64>],
    ) -> Result<(), Error> {
        self.write(points, weights, cast_slice_mut::<_, [f64; 3]>(refined))
    }

    /// As [`evaluate`](Self::evaluate) and then [`normals`](Self::normals), for a vertex buffer.
    ///
    /// The work is done in `f64`, so each position is the `f32` nearest to that of `evaluate`. The
    /// normals come from those positions, and so are off by up to their rounding over the length of
    /// an edge: 10⁻⁴ radians where edges are a thousandth of their distance from the origin.
    ///
    /// Under Catmull-Clark, Loop and the bilinear scheme, with symmetric positive definite weights,
    /// only a thread's first frame allocates.
    ///
    /// ```
    /// # use mwr_subdiv::{Boundary, Cage, Mesh, Scheme, WeightRule};
    /// let pose = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// # let mesh = Mesh::from_faces(pose.map(|p: [f32; 3]| p.map(f64::from).into()).into(), [[0, 1, 2]])?;
    /// # let cage = Cage::new(mesh, Scheme::Loop, Boundary::Corner)?;
    /// let (mut evaluator, weights) = (cage.evaluator(3)?, cage.weights(WeightRule::Auto, None)?);
    /// let mut positions = vec![[0.0; 3]; evaluator.faces().vertex_count()];
    /// let mut normals = positions.clone();
    ///
    /// evaluator.evaluate_f32(&pose, &weights, &mut positions, Some(&mut normals))?;
    /// assert_eq!(normals[0], [0.0, 0.0, 1.0]);
    /// # Ok::<(), mwr_subdiv::Error>(())
    /// ```
    pub fn evaluate_f32(
        &mut self,
        points: &[[f32; 3]],
        weights: &[Weight<3>],
        positions: &mut [[f32; 3]],
        normals: Option<&mut [[f32; 3]]>,
    ) -> Result<(), Error> {
        if let Some(normals) = &normals {
            check_count("normals", self.faces.vertex_count(), normals.len())?;
        }
        let mut widened = take(&mut self.widened);
        widened.clear();
        widened.extend(points.iter().map(|point| Point3::from(point.map(f64::from))));
        let written = self.write(&widened, weights, positions);
        self.widened = widened;
        if let (Ok(()), Some(normals)) = (&written, normals) {
            let reach = self.net.used(&self.widened).fold(0.0, |most, p| p.coords.amax().max(most));
            normals::write(&self.faces, cast_slice(positions), reach, cast_slice_mut(normals));
        }
        written
    }

    /// Writes the unit normal at each of the `refined` points, as [`Mesh::vertex_normals`] does.
    ///
    /// [`Mesh::vertex_normals`]: crate::Mesh::vertex_normals
    pub fn normals(
        &self,
        refined: &[Point3<f64>],
        normals: &mut [Vector3<f64>],
    ) -> Result<(), Error> {
        Ok(self.faces.write_vertex_normals(refined, normals)?)
    }

    fn write<T: Coordinate>(
        &mut self,
        points: &[Point3<f64>],
        weights: &[Weight<3>],
        refined: &mut [[T; 3]],
    ) -> Result<(), Error> {
        check_count("refined points", self.faces.vertex_count(), refined.len())?;
        if let Some(element) = first_with(cast_slice(points), |x: f64| !x.is_finite()) {
            return Err(mwr_mesh::Error::NotFinite { what: "point", element }.into());
        }
        let frame = Frame::new(&self.net, points, weights)?;
        let projector = Projector::new(frame);
        with_width!(frame.width, evaluate::<T>(self, &projector, points, weights, refined))?;
        if projector.is_sound() {
            return Ok(());
        }
        let error = match first_with(refined, |x| x.into().is_nan()) {
            Some(vertex) => self.plan.singular_at(vertex),
            None => match first_with(refined, |x| x.into().is_infinite()) {
                Some(element) => {
                    mwr_mesh::Error::NotFinite { what: "refined point", element }.into()
                }
                None => return Ok(()),
            },
        };
        refined.fill(<[f64; 3]>::from(frame.origin).map(T::round));
        Err(error)
    }
}

fn evaluate<const N: usize, T: Coordinate>(
    Evaluator { plan, buffers, lifted, .. }: &mut Evaluator,
    projector: &Projector<T>,
    points: &[Point3<f64>],
    weights: &[Weight<3>],
    refined: &mut [[T; 3]],
) -> Result<(), Error> {
    let values = lifted.values::<N>(points.len())?;
    projector.frame.lift_into(points, weights, values);
    plan.run(values, buffers, projector, refined, &|_| ())
}

fn first_with<T: Copy>(points: &[[T; 3]], is_faulty: fn(T) -> bool) -> Option<usize> {
    points.iter().position(|point| point.iter().copied().any(is_faulty))
}
