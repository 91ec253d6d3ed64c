//! Measuring the weighted surface against the classical one, and weakening the weights where it is
//! worse.
//!
//! The [limiter](super::limiter) predicts, and can be wrong. This subdivides the cage both ways and
//! finds the troubled faces: those that stray further from the cage than the classical surface does
//! anywhere, or hold more folds than it does there. If a solid has inflated, all are. Their weights
//! give way, and the trial is repeated. With no weight left the surfaces are the same, so it always
//! ends with no fault.

use mwr_mesh::{Closest, FOLD_ANGLE, Face, Mesh, Topology, TriangleTree, Vertex};
use mwr_weight::Weight;
use nalgebra::Point3;

use super::limiter::weakened;
use crate::weights::geometry::Geometry;
use crate::{Cage, Error, Options};

/// The deepest level that is measured. Each further one costs four times as much, and moves the
/// surface a quarter as far.
const LEVELS: usize = 3;

/// The most faces that a measured level may have, which bounds the time of a trial.
const FACES: usize = 1 << 18;

/// The shares of its weight that a vertex keeps, as it is found at a troubled face again and again.
/// Finer steps keep a little more of the weights, and take more trials.
const SHARES: [f64; 4] = [1.0, 0.6, 0.3, 0.0];

/// The trials after which a troubled face loses its neighbours' weights too, at once; and the trials
/// after which the cage loses all. The first lets each share be tried, and the second bounds the time.
const PATIENCE: usize = 5;
const TRIALS: usize = 24;

/// The share of the cage's size within which two distances differ only by rounding.
const ROUNDING: f64 = 1e-9;

/// The factor by which a solid with no creases may outgrow its cage and its classical surface. The
/// round parts of a coarse export gain about this much when they come right.
const INFLATION: f64 = 1.02;

/// The share of each weight with which no face is troubled.
pub(super) fn shares(
    cage: &Cage,
    geometry: &Geometry<'_>,
    weights: &[Weight<3>],
) -> Result<Vec<f64>, Error> {
    let (audit, topology) = (Audit::new(cage, geometry)?, cage.topology());
    let (mut weaker, mut steps) = (weights.to_vec(), vec![0; weights.len()]);
    let last = SHARES.len() - 1;
    for trial in 0..TRIALS {
        let troubled = audit.troubled(&weaker)?;
        if troubled.is_empty() {
            return Ok(steps.into_iter().map(|step| SHARES[step]).collect());
        }
        let is_left = |vertex: &Vertex| weaker[vertex.index()] != Weight::IDENTITY;
        let mut blamed = Vec::new();
        for face in troubled {
            let mut near = Vec::from_iter(topology.face_vertices(face));
            // A face's surface depends on the faces around it, and its folds on theirs.
            for ring in 0..2 {
                if !near.iter().any(is_left) || (ring == 0 && trial >= PATIENCE) {
                    let faces = near.iter().flat_map(|&vertex| topology.vertex_faces(vertex));
                    near = distinct(faces.flat_map(|face| topology.face_vertices(face)).collect());
                }
            }
            blamed.extend(near);
        }
        for index in distinct(blamed).into_iter().map(|vertex| vertex.index()) {
            steps[index] = if trial < PATIENCE { last.min(steps[index] + 1) } else { last };
            weaker[index] = weakened(&weights[index], SHARES[steps[index]])?;
        }
    }
    Ok(vec![0.0; weights.len()])
}

/// Whether a cage is small enough to measure, under a scheme whose faces depend on one ring.
pub(super) fn applies(cage: &Cage) -> bool {
    cage.scheme().has_limit() && levels(cage).next().is_some()
}

fn levels(cage: &Cage) -> impl Iterator<Item = usize> {
    let fits = |&level: &usize| crate::plan::face_count(&cage.net, level).is_ok_and(|n| n <= FACES);
    (1..=LEVELS).filter(fits)
}

struct Audit {
    /// The cage without its attributes.
    cage: Cage,
    faces: Faces,
    levels: Vec<Level>,
    /// The volume of a closed cage with no creases or holes.
    volume: Option<f64>,
}

/// The cage's faces, cut into triangles.
struct Faces {
    triangles: Vec<[Point3<f64>; 3]>,
    tree: TriangleTree,
}

/// One level of the classical surface.
struct Level {
    depth: usize,
    /// The greatest distance from a vertex to the cage.
    stray: f64,
    volume: f64,
    /// The number of folds in each face of the cage.
    folds: Vec<usize>,
    /// The face of the cage that each face lies in.
    parents: Vec<u32>,
    /// A face of the cage that each vertex lies in.
    owners: Vec<Option<u32>>,
    /// The two faces at each edge that has two.
    hinges: Vec<[u32; 2]>,
}

impl Audit {
    fn new(cage: &Cage, geometry: &Geometry<'_>) -> Result<Self, Error> {
        // Unused vertices may lie anywhere, and must not count towards the size.
        let (topology, origin) =
            (cage.topology(), geometry.points[geometry.faces.face(0)[0] as usize]);
        let place = |v| if topology.outgoing(v).is_empty() { origin } else { geometry.point(v) };
        let cage = cage.bare(topology.vertices().map(|v| place(v) - origin.coords).collect())?;
        let cut = cage.mesh().triangulated()?;
        let corners = cut.faces().indices().as_chunks().0.iter();
        let triangles = Vec::from_iter(corners.map(|face| face.map(|v| cut.points()[v as usize])));
        let faces = Faces { tree: TriangleTree::from_corners(triangles.clone()), triangles };
        let is_solid = topology.is_closed() && cage.mesh().holes().is_empty();
        let volume = (is_solid && geometry.sharpest_crease == 0.0).then(|| cut.volume().abs());
        let levels = levels(&cage).map(|depth| Level::new(&cage, &faces, depth));
        Ok(Self { levels: levels.collect::<Result<_, _>>()?, cage, faces, volume })
    }

    fn troubled(&self, weights: &[Weight<3>]) -> Result<Vec<Face>, Error> {
        let mut troubled = Vec::new();
        for level in &self.levels {
            let mesh = self.cage.subdivide(weights, &Options::default().levels(level.depth))?.mesh;
            if self.volume.is_some_and(|v| mesh.volume().abs() > INFLATION * v.max(level.volume)) {
                return Ok(self.cage.topology().faces().collect());
            }
            let allowed = level.stray + ROUNDING * self.cage.mesh().size();
            level.for_each_stray(&mesh, &self.faces, allowed, |face, _| {
                troubled.push(face as usize);
                allowed
            });
            let folds = level.count_folds(&mesh);
            troubled.extend((0..folds.len()).filter(|&face| folds[face] > level.folds[face]));
        }
        Ok(distinct(troubled).into_iter().map(Face::new).collect())
    }
}

impl Level {
    fn new(cage: &Cage, faces: &Faces, depth: usize) -> Result<Self, Error> {
        let equal = vec![Weight::IDENTITY; cage.mesh().points().len()];
        let refined = cage.subdivide(&equal, &Options::default().levels(depth).parents(true))?;
        let (mesh, parents) = (refined.mesh, refined.parents.unwrap_or_default());
        let mut owners = vec![None; mesh.points().len()];
        for (face, &parent) in mesh.faces().iter().zip(&parents) {
            face.iter().for_each(|&vertex| owners[vertex as usize] = Some(parent));
        }
        let topology = Topology::new(mesh.faces())?;
        let hinge =
            |side| Some([side, topology.twin(side)?].map(|s| topology.face(s).index() as u32));
        let hinges = topology.edges().filter_map(|edge| hinge(topology.halfedge(edge))).collect();
        let folds = vec![0; cage.mesh().faces().len()];
        let level =
            Self { depth, stray: 0.0, volume: mesh.volume().abs(), folds, parents, owners, hinges };
        // After one step the classical surface has hardly begun to shrink, and lies nearer to a
        // polygon than its true circle does. So there the bound is that of its limit.
        let on_limit = Options::default().levels(1).limit(true);
        let limit = (depth == 1).then(|| cage.subdivide(&equal, &on_limit)).transpose()?;
        let mut stray = 0.0;
        for mesh in limit.iter().map(|limit| &limit.mesh).chain([&mesh]) {
            level.for_each_stray(mesh, faces, stray, |_, distance| {
                stray = distance;
                distance
            });
        }
        Ok(Self { stray, folds: level.count_folds(&mesh), ..level })
    }

    /// Reports the face and the distance of each vertex that lies further from the cage than is
    /// `allowed`. The answer is what is allowed from then on.
    fn for_each_stray(
        &self,
        mesh: &Mesh,
        faces: &Faces,
        mut allowed: f64,
        mut report: impl FnMut(u32, f64) -> f64,
    ) {
        // Most vertices are near enough to the triangle that was last found, which spares a search.
        let mut last = 0;
        for (point, owner) in mesh.points().iter().zip(&self.owners) {
            if let Some(face) = *owner
                && Closest::of_triangle(&faces.triangles[last], point).distance > allowed
                && let Some(closest) = faces.tree.closest(point)
            {
                last = closest.triangle;
                if closest.distance > allowed {
                    allowed = report(face, closest.distance);
                }
            }
        }
    }

    /// A fold between two faces of the cage counts for both. Any other counts twice for its own, so
    /// that the counts sum to twice the whole.
    fn count_folds(&self, mesh: &Mesh) -> Vec<usize> {
        let (normals, least) = (mesh.face_normals(), FOLD_ANGLE.cos());
        let normal = |face: u32| normals[Face::new(face as usize)];
        let mut folds = vec![0; self.folds.len()];
        for hinge in self.hinges.iter().filter(|&&[a, b]| normal(a).dot(&normal(b)) < least) {
            hinge.iter().for_each(|&face| folds[self.parents[face as usize] as usize] += 1);
        }
        folds
    }
}

fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
