//! Preparing a subdivision once, to evaluate it for many poses.

use std::sync::Arc;

use mwr_mesh::Polygons;
use mwr_weight::Weight;
use nalgebra::{Point3, Vector3};

use crate::error::check_count;
use crate::lift::{Frame, Projector, with_width};
use crate::net::Net;
use crate::plan::{Buffers, Plan, face_count};
use crate::work::probe_memory;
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
        Ok(Evaluator { net: Arc::clone(&self.net), faces, plan, buffers: Buffers::default() })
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
        check_count("refined points", self.faces.vertex_count(), refined.len())?;
        if let Some(element) = first_not_finite(points) {
            return Err(mwr_mesh::Error::NotFinite { what: "point", element }.into());
        }
        let frame = Frame::new(&self.net, points, weights)?;
        if with_width!(frame.width, evaluate(self, frame, points, weights, refined))? {
            return Ok(());
        }
        first_not_finite(refined).map_or(Ok(()), |vertex| {
            refined.fill(frame.origin);
            Err(self.plan.singular_at(vertex))
        })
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
}

/// Returns whether the points are known to be finite.
fn evaluate<const N: usize>(
    evaluator: &mut Evaluator,
    frame: Frame,
    points: &[Point3<f64>],
    weights: &[Weight<3>],
    refined: &mut [Point3<f64>],
) -> Result<bool, Error> {
    let (values, projector) = (frame.lift::<N>(points, weights)?, Projector::new(frame));
    let project = |values: &[_], points: &mut [_]| projector.project(values, points);
    evaluator.plan.run(&values, &mut evaluator.buffers, &project, refined, &|_| ())?;
    Ok(projector.is_sound())
}

fn first_not_finite(points: &[Point3<f64>]) -> Option<usize> {
    points.iter().position(|point| !point.iter().all(|x| x.is_finite()))
}
