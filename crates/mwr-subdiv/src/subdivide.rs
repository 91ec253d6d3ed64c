//! The main job: lift, refine, project.

use bytemuck::cast_slice_mut;
use mwr_mesh::{Channel, Mesh, Polygons};
use mwr_weight::Weight;
use nalgebra::{Point3, Vector3};

use crate::carry::{Carrier, needs_parents};
use crate::finish::{Finish, Projector};
use crate::lift::{Frame, PLAIN, unpack, with_width};
use crate::plan::{Buffers, Plan, Progress, face_count};
use crate::scheme::Split;
use crate::value::Value;
use crate::work::{probe_memory, threads_for, zeroed};
use crate::{Cage, Error, Options, Scheme, limit};

/// The result of [`Cage::subdivide`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refined {
    /// The subdivided mesh, with the cage's UVs, colours, [fields](crate::Field), labels and
    /// remaining creases.
    ///
    /// Its first vertices are the cage's, moved, and the faces that come from one face of the cage
    /// are consecutive. Doo-Sabin and B-splines of even degree differ: their faces straddle the
    /// cage's edges, so they leave out UVs, colours and blended fields that have seams.
    ///
    /// The faces of holes are left out, but their vertices stay.
    pub mesh: Mesh,
    /// The weight of each vertex, if [`Options::weights`](Options#structfield.weights) asked.
    pub weights: Option<Vec<Weight<3>>>,
    /// With the weights, under [`Scheme::NonUniform`]: the [knot intervals](Cage::knot_intervals)
    /// with which a cage of this mesh continues the surface.
    pub knot_intervals: Option<Vec<f64>>,
    /// The face of [`Cage::mesh`] that each face comes from, if
    /// [`Options::parents`](Options#structfield.parents) asked. One that straddles several faces
    /// goes with one of them.
    pub parents: Option<Vec<u32>>,
}

impl Cage {
    /// Subdivides the cage by Equation 13, with one weight for each vertex.
    ///
    /// The weights may be any that [`weights`](Self::weights) makes, or the caller's own. A cage
    /// made of the result, with its refined weights, defines the same surface.
    pub fn subdivide(&self, weights: &[Weight<3>], options: &Options) -> Result<Refined, Error> {
        self.subdivide_with_progress(weights, options, |_| ())
    }

    /// As [`subdivide`](Self::subdivide), telling `progress` now and then what fraction is done.
    pub fn subdivide_with_progress(
        &self,
        weights: &[Weight<3>],
        options: &Options,
        progress: impl Fn(f64) + Sync,
    ) -> Result<Refined, Error> {
        subdivide(self, weights, options, &progress)
    }
}

/// What the weighted part of the work gives.
struct Geometry {
    points: Vec<Point3<f64>>,
    normals: Option<Channel<Vector3<f64>>>,
    weights: Option<Vec<Weight<3>>>,
}

fn subdivide(
    cage: &Cage,
    weights: &[Weight<3>],
    options: &Options,
    progress: Progress<'_>,
) -> Result<Refined, Error> {
    if options.limit {
        cage.check_has_limit("limit positions")?;
    }
    if options.limit && options.weights {
        let what = "limit positions and refined weights at once, since limit points are no cage";
        return Err(Error::Unsupported { scheme: cage.scheme(), what });
    }
    let frame = Frame::new(&cage.net, cage.mesh().points(), weights)?;
    probe_memory(face_count(&cage.net, options.levels)? as u64 * bytes_per_face(cage, options))?;
    let plan = Plan::new(&cage.net, options.levels)?;
    let plan = if options.limit { plan.with_limit()? } else { plan };

    let projector = Projector::new(frame);
    let early = |done| progress(0.5 * done);
    let geometry =
        || with_width!(frame.width, geometry(cage, weights, &projector, &plan, options, &early));
    let (geometry, faces) = threads_for(plan.vertex_count()).join(geometry, || plan.faces());
    let Geometry { points, normals, weights: refined_weights } = geometry?;
    let mut mesh = match projector.is_sound() {
        true => Mesh::new_unchecked(points, faces?)?,
        false => assemble(&plan, points, faces?)?,
    };
    progress(0.6);

    let wants_parents = options.parents || needs_parents(cage.mesh());
    let mut parents = if wants_parents { plan.parents()? } else { Vec::new() };
    Carrier { cage, weights, frame, plan: &plan, options }.attributes(&mut mesh, &parents)?;
    progress(0.8);
    if options.normals {
        mesh.set_normals(Some(normals.map_or_else(|| mesh.shading_normals(), Ok)?))?;
    }
    if !options.weights && !mesh.holes().is_empty() {
        mesh = mesh.without_holes()?;
        parents.retain(|parent| cage.mesh().holes().binary_search(parent).is_err());
    }
    let has_intervals = options.weights && cage.scheme() == Scheme::NonUniform;
    let net = has_intervals.then(|| plan.refined_net()).transpose()?;
    progress(1.0);
    Ok(Refined {
        mesh,
        weights: refined_weights,
        knot_intervals: net.map(|net| net.knot_intervals.as_slice().to_vec()),
        parents: options.parents.then_some(parents),
    })
}

fn geometry<const N: usize>(
    cage: &Cage,
    weights: &[Weight<3>],
    projector: &Projector<f64>,
    plan: &Plan,
    options: &Options,
    progress: Progress<'_>,
) -> Result<Geometry, Error> {
    let frame = projector.frame;
    let values = frame.lift::<N>(cage.mesh().points(), weights)?;
    let mut geometry =
        Geometry { points: zeroed(plan.vertex_count())?, normals: None, weights: None };
    let points = cast_slice_mut(&mut geometry.points);
    if let Some(net) = plan.limit_net() {
        let values = plan.refine(&values)?;
        progress(0.5);
        let limits = limit::values(net, &values);
        projector.finish_all(&limits, points);
        let normals = options.normals.then(|| limit::normals(net, frame, &values, &limits));
        geometry.normals = normals.transpose().map_err(|error| in_cage(plan, error))?;
    } else if options.weights {
        let values = plan.refine(&values)?;
        projector.finish_all(&values, points);
        let weight = |(vertex, value): (usize, &Value<N>)| match N {
            PLAIN => Ok(weights[0]),
            _ => Weight::general(unpack(value).matrix).map_err(|_| plan.singular_at(vertex)),
        };
        geometry.weights = Some(values.iter().enumerate().map(weight).collect::<Result<_, _>>()?);
    } else {
        plan.run(&values, &mut Buffers::default(), projector, points, progress)?;
    }
    Ok(geometry)
}

/// An error that names a refined face, with the cage's face in its place.
fn in_cage(plan: &Plan, mut error: Error) -> Error {
    if let Error::Singular { face } | Error::Degenerate { face } = &mut error {
        match plan.parents() {
            Ok(parents) => *face = parents[*face] as usize,
            Err(other) => return other,
        }
    }
    error
}

fn assemble(plan: &Plan, points: Vec<Point3<f64>>, faces: Polygons) -> Result<Mesh, Error> {
    Mesh::new(points, faces).map_err(|error| match error {
        mwr_mesh::Error::NotFinite { element, .. } => plan.singular_at(element),
        error => error.into(),
    })
}

/// An upper estimate of the memory in use at the peak, for each face of the result.
fn bytes_per_face(cage: &Cage, options: &Options) -> u64 {
    let (mesh, scheme) = (cage.mesh(), cage.net.rules.scheme);
    let columns: usize = mesh.fields().iter().map(|field| field.width()).sum();
    let parts = [
        (true, 68),
        (options.normals, 52),
        (options.weights, 180),
        (options.limit, 420),
        (mesh.uvs().is_some(), 32),
        (mesh.colors().is_some(), 48),
        (options.parents || needs_parents(mesh), 16),
        (columns > 0, 140 + 8 * columns as u64),
        (matches!(scheme, Scheme::DooSabin | Scheme::Butterfly | Scheme::NonUniform), 220),
        (matches!(scheme, Scheme::BSpline { .. }), 420),
    ];
    let per_quad: u64 = parts.into_iter().filter_map(|(used, bytes)| used.then_some(bytes)).sum();
    // There are twice as many triangles as vertices.
    if scheme.split() == Split::Triangles { per_quad * 2 / 3 } else { per_quad }
}
