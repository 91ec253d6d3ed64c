//! A Catmull-Clark cage as NURBS patches that share their edges.
//!
//! The cage is cut into four-sided `cells`. The `seam`s between them are fitted first, then each
//! cell inside its seams, and the cells are merged into the rectangles of the `layout`.

mod assemble;
mod boundary;
mod cells;
mod error;
mod estimate;
mod extraordinary;
mod fit;
mod layout;
mod nesting;
mod parts;
mod ribbon;
mod sampling;
mod seam;
mod spline;
mod target;
mod validation;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use mwr_subdiv::{Cage, Scheme, Weight};
use nalgebra::Point3;

use self::assemble::Assembly;
use self::cells::Cells;
pub use self::error::CageError;
pub use self::parts::{EdgeUse, Patch, PatchEdge, Shell};
use self::seam::Seams;
use self::target::Target;
use crate::Error;
use crate::limits::{check_controls, check_limit};

/// The smallest tolerance of a [`Patchwork`], as a fraction of the surface's size.
pub const MIN_CAGE_TOLERANCE: f64 = 1e-8;

/// The default tolerance, as a fraction of the surface's size.
const DEFAULT_TOLERANCE: f64 = 1e-4;

/// Rounding in the controls, as a fraction of their distance from zero: about 50 ulps.
const COORDINATE_ROUNDING: f64 = 1e-14;

/// A cage with fewer faces is refined twice to find its size. Once is close enough for the rest.
const SMALL_CAGE_FACES: usize = 5000;

/// With more controls than this for each cell, and no degree asked for, cubics are tried too.
const USUAL_CELL_CONTROLS: usize = 500;

/// Cubics are taken if a higher degree needs over this many times their controls. Being exact over
/// the regular faces is worth a file some times larger, but no more.
const MAX_SIZE_RATIO: usize = 10;

/// About the fraction of the time that fitting the seams takes.
const SEAM_WORK: f64 = 0.3;

/// The most cells that a cage may have. A quad is one, and any other face is one for each corner.
pub const MAX_CAGE_CELLS: usize = 200_000;

/// The most controls that a cage may be expected to need, judged from a sample of its cells. The
/// true count may go on to [`MAX_CONTROLS`](crate::MAX_CONTROLS).
pub const MAX_CAGE_CONTROLS: usize = 3_000_000;

/// The most faces at a vertex of a cage, and the most corners of a face.
pub const MAX_CAGE_VALENCE: usize = 256;

/// The limit surface of a cage as NURBS patches, with the edges and vertices that they share.
///
/// Over regular faces the patches are exact, of degree (9, 9), or (3, 3) if the weights are scalar,
/// unless [`max_degree`](PatchworkOptions#structfield.max_degree) leads to a lower degree. Elsewhere
/// they are within a tolerance as far as sampling can tell, which is no proven bound.
///
/// Neighbours meet without a gap, to rounding. Their sampled normals are less than 1° apart, except
/// along sharp creases, beside a vertex with no tangent plane, and where the limit surface folds.
/// A fold is no error, so see [`kink`](Self::kink). Patches are not tested for crossing each other.
///
/// ```
/// use mwr_convert::nalgebra::Point3;
/// use mwr_convert::{Patchwork, PatchworkOptions};
/// use mwr_subdiv::{Boundary, Cage, Mesh, Scheme, WeightRule};
///
/// let side = |bit: u32| if bit == 0 { -1.0 } else { 1.0 };
/// let points = (0..8).map(|i| Point3::new(side(i & 1), side(i & 2), side(i & 4))).collect();
/// let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
/// let cube = Cage::new(Mesh::from_faces(points, faces)?, Scheme::CatmullClark, Boundary::Corner)?;
/// let weights = cube.weights(WeightRule::Normal, None)?;
///
/// let ball = Patchwork::from_cage(&cube, &weights, &PatchworkOptions::default().tolerance(1e-3))?;
/// assert_eq!((ball.patches().len(), ball.edges().len(), ball.vertices().len()), (6, 12, 8));
/// assert!(ball.shells()[0].is_closed() && ball.error() <= 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Patchwork {
    vertices: Vec<Point3<f64>>,
    edges: Vec<PatchEdge>,
    patches: Vec<Patch>,
    shells: Vec<Shell>,
    tolerance: f64,
}

/// The options of [`Patchwork::from_cage`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PatchworkOptions {
    /// How far the patches may be from the limit surface. The default is 1e-4 of the diagonal of
    /// its bounding box.
    pub tolerance: Option<f64>,
    /// The highest degree of a patch, from 3. Below 9, matrix weighted regular faces are
    /// approximated too, by polynomials. With none, they are exact unless that takes over ten times
    /// the controls of cubics, as it can with very unequal weights.
    pub max_degree: Option<usize>,
}

impl PatchworkOptions {
    /// Sets [`tolerance`](Self#structfield.tolerance).
    pub fn tolerance(self, tolerance: impl Into<Option<f64>>) -> Self {
        Self { tolerance: tolerance.into(), ..self }
    }

    /// Sets [`max_degree`](Self#structfield.max_degree).
    pub fn max_degree(self, max_degree: impl Into<Option<usize>>) -> Self {
        Self { max_degree: max_degree.into(), ..self }
    }
}

impl Patchwork {
    /// Converts a manifold, oriented Catmull-Clark cage with one weight for each vertex.
    ///
    /// A closed piece that is wound inside out is turned the right way. A cage with no regular face
    /// has nothing to convert exactly, and its matrix weights give polynomial patches of degree 5.
    pub fn from_cage(
        cage: &Cage,
        weights: &[Weight<3>],
        options: &PatchworkOptions,
    ) -> Result<Self, CageError> {
        Self::from_cage_with_progress(cage, weights, options, &|_| ControlFlow::Continue(()))
    }

    /// As [`from_cage`](Self::from_cage), telling `progress` now and then, from any thread, what
    /// fraction is done. It breaks to cancel the work.
    pub fn from_cage_with_progress(
        cage: &Cage,
        weights: &[Weight<3>],
        options: &PatchworkOptions,
        progress: &(dyn Fn(f64) -> ControlFlow<()> + Sync),
    ) -> Result<Self, CageError> {
        // Trying cubics too does not take the fraction back. Positive floats order as their bits.
        let furthest = AtomicU64::new(0);
        let tell = |done: f64| {
            let before = f64::from_bits(furthest.fetch_max(done.to_bits(), Ordering::Relaxed));
            progress(done.max(before)).continue_value().ok_or(CageError::Cancelled)
        };
        if cage.scheme() != Scheme::CatmullClark {
            return Err(CageError::Scheme { scheme: cage.scheme() });
        }
        let max_degree = options.max_degree.unwrap_or(usize::MAX);
        if max_degree < 3 {
            return Err(CageError::Degree { degree: max_degree });
        }
        validation::check(cage)?;
        let cells = Cells::new(cage)?;
        let target = Target::new(&cells, cage, weights, max_degree)?;

        let size = size(cage, weights)?;
        let tolerance = options.tolerance.unwrap_or(DEFAULT_TOLERANCE * size);
        let least = (MIN_CAGE_TOLERANCE * size)
            .max(COORDINATE_ROUNDING * target.surface.origin().coords.amax());
        if !(least..=f64::MAX).contains(&tolerance) {
            return Err(Error::Tolerance { tolerance, least }.into());
        }

        let rectangles = layout::rectangles(&cells);
        let fitted_seams = |target| {
            let expected = estimate::control_count(&target, tolerance)?;
            check_limit("controls", expected, MAX_CAGE_CONTROLS as u64)?;
            tell(0.05)?;
            let seams = Seams::new(&target, cells.topology.edges().collect(), tolerance)?;
            let controls = estimate::least_controls(&target, &seams, &rectangles);
            Ok::<_, CageError>((target, seams, controls))
        };
        let assembled = |target: &Target<'_>, seams: &Seams<'_>| {
            let assembly = Assembly { target, seams, size, tolerance };
            let [control_count, cell_count] = [0, 0].map(AtomicUsize::new);
            let patches = target.map(&rectangles, |target, rectangle| {
                let done = cell_count.fetch_add(rectangle.tiles().count(), Ordering::Relaxed);
                let done = done as f64 / cells.topology.face_count() as f64;
                tell(SEAM_WORK + (1.0 - SEAM_WORK) * done)?;
                let patch = Assembly { target, ..assembly }.patch(rectangle)?;
                let count = patch.surface.points().len();
                check_controls((control_count.fetch_add(count, Ordering::Relaxed) + count) as f64)?;
                Ok(patch)
            })?;
            assembly.connect(&rectangles, patches)
        };
        let may_lower = options.max_degree.is_none() && target.degree > 3;
        // Cubics that are far fewer than so many controls. It is no fault if there are none.
        let far_smaller = |controls: usize| {
            if !may_lower || controls <= USUAL_CELL_CONTROLS * cells.topology.face_count() {
                return Ok(None);
            }
            let is_worthwhile = |cubic: usize| controls > MAX_SIZE_RATIO * cubic;
            let cubic = fitted_seams(Target::new(&cells, cage, weights, 3)?).and_then(|found| {
                is_worthwhile(found.2).then(|| assembled(&found.0, &found.1)).transpose()
            });
            match cubic {
                Err(CageError::Cancelled) => Err(CageError::Cancelled),
                cubic => Ok(cubic.ok().flatten().filter(|c| is_worthwhile(c.control_count()))),
            }
        };

        // The seams may show the size early, but the cells add knots of their own.
        let (target, seams, least_controls) = fitted_seams(target)?;
        if let Some(cubic) = far_smaller(least_controls)? {
            return Ok(cubic);
        }
        let patchwork = assembled(&target, &seams)?;
        Ok(far_smaller(patchwork.control_count())?.unwrap_or(patchwork))
    }

    fn control_count(&self) -> usize {
        self.patches.iter().map(|patch| patch.surface.points().len()).sum()
    }

    /// The corners of the patches.
    pub fn vertices(&self) -> &[Point3<f64>] {
        &self.vertices
    }

    /// The curves between the vertices.
    pub fn edges(&self) -> &[PatchEdge] {
        &self.edges
    }

    /// The patches, which are the faces of a CAD model.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// One shell for each connected piece of the cage.
    pub fn shells(&self) -> &[Shell] {
        &self.shells
    }

    /// The tolerance that was asked for, or the default.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The largest [error](Patch::error) of a patch.
    pub fn error(&self) -> f64 {
        self.patches.iter().map(Patch::error).fold(0.0, f64::max)
    }

    /// The largest [kink](PatchEdge::kink) of an edge.
    pub fn kink(&self) -> f64 {
        self.edges.iter().map(PatchEdge::kink).fold(0.0, f64::max)
    }
}

/// The diagonal of a box around limit points, which the surface's own bounding box contains.
fn size(cage: &Cage, weights: &[Weight<3>]) -> Result<f64, CageError> {
    let levels = if cage.mesh().faces().len() < SMALL_CAGE_FACES { 2 } else { 1 };
    let options = mwr_subdiv::Options::default().levels(levels).limit(true);
    let size = cage.subdivide(weights, &options)?.mesh.size();
    if size > 0.0 { Ok(size) } else { Err(CageError::NoSize) }
}
