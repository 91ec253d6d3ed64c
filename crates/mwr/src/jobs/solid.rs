//! From a cage to joined NURBS patches, for `mwr convert`.

use std::fmt;

use mwr_convert::{Patchwork, PatchworkOptions};
use mwr_subdiv::{Cage, Scheme, Weight};
use nalgebra::Point3;

use super::note::count;
use super::{CageOptions, Error, Input, Monitor, Note, WeightedCage, cage};

/// Patches that should join smoothly have folded if they meet at more than this, in radians: 1°.
const KINK: f64 = std::f64::consts::PI / 180.0;

/// A cage with more cells than this beside its triangles and polygons makes a file of some 20 MB.
const LARGE: usize = 1500;

/// The options of [`solid`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolidOptions {
    /// The weights and creases. The scheme can only be Catmull-Clark, which is the default here.
    pub cage: CageOptions,
    /// How far a patch may stray from the limit surface. The default is 1e-4 of the cage's size.
    pub tolerance: Option<f64>,
    /// The highest degree of a patch: at least 3.
    pub max_degree: Option<usize>,
    /// Hears of progress, and can cancel.
    pub monitor: Monitor,
}

impl SolidOptions {
    setters! {
        cage: CageOptions,
        tolerance: impl Into<Option<f64>>,
        max_degree: impl Into<Option<usize>>,
        monitor: Monitor,
    }
}

/// The result of [`solid`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solid {
    /// The patches, and how they join into solids and open shells.
    pub patchwork: Patchwork,
    /// What was mended and chosen.
    pub notes: Vec<Note>,
}

/// Makes a [`cage`] of a mesh, and NURBS patches of its Catmull-Clark surface.
pub fn solid(input: impl Into<Input>, options: &SolidOptions) -> Result<Solid, Error> {
    run(input.into(), options)
}

fn run(input: Input, options: &SolidOptions) -> Result<Solid, Error> {
    options.monitor.tell("preparing", 0.0)?;
    let shaping = options.cage.clone().scheme(options.cage.scheme.unwrap_or(Scheme::CatmullClark));
    let WeightedCage { mut cage, mut weights, mut notes } = cage(input, &shaping)?;
    if cage.mesh().faces().uniform_size() == Some(3) {
        notes.push(SolidNote::Triangles.into());
    }
    let irregular = cage.mesh().faces().iter().map(<[u32]>::len).filter(|&corners| corners != 4);
    if let faces @ LARGE.. = irregular.sum() {
        options.monitor.warn(SolidNote::Large { faces }, &mut notes);
    }
    if !cage.topology().defects().is_empty() {
        let (mesh, sources) = cage.mesh().cut_into_manifolds()?;
        weights = sources.iter().map(|&vertex| weights[vertex as usize]).collect();
        cage = Cage::new(mesh, cage.scheme(), cage.boundary())?;
        notes.push(SolidNote::Cut.into());
    }
    let fitting =
        PatchworkOptions::default().tolerance(options.tolerance).max_degree(options.max_degree);
    let patchwork = patches(&cage, &weights, &fitting, (&options.monitor, 0.05), &mut notes)?;
    Ok(Solid { patchwork, notes })
}

/// The last stage of a job, which the monitor has heard to be so far done.
pub(super) fn patches(
    cage: &Cage,
    weights: &[Weight<3>],
    options: &PatchworkOptions,
    (monitor, done): (&Monitor, f64),
    notes: &mut Vec<Note>,
) -> Result<Patchwork, Error> {
    let patchwork = monitor.stage("converting", [done, 1.0], |progress| {
        Patchwork::from_cage_with_progress(cage, weights, options, progress)
    })?;
    notes.extend(folds(&patchwork).map(Note::from));
    Ok(patchwork)
}

fn folds(patchwork: &Patchwork) -> Option<SolidNote> {
    let folded = patchwork.edges().iter().filter(|edge| edge.kink() > KINK);
    let worst = folded.clone().max_by(|a, b| a.kink().total_cmp(&b.kink()))?;
    let ends = worst.vertices().map(|vertex| patchwork.vertices()[vertex]);
    Some(SolidNote::Folds { edges: folded.count(), angle: worst.kink(), ends })
}

/// What became of a cage as NURBS.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SolidNote {
    /// The cage is all triangles, and its patches follow Catmull-Clark's surface, not Loop's.
    Triangles,
    /// The cage has many faces that are not quads, and each corner of one becomes a patch.
    #[non_exhaustive]
    Large {
        /// How many patches they make.
        faces: usize,
    },
    /// The cage was cut apart where it is not an oriented manifold, as no CAD shell may be.
    Cut,
    /// The surface folds over itself, so patches that should join smoothly do not.
    #[non_exhaustive]
    Folds {
        /// Along how many edges.
        edges: usize,
        /// The largest angle, in radians.
        angle: f64,
        /// The ends of the edge that has it.
        ends: [Point3<f64>; 2],
    },
}

impl SolidNote {
    pub(super) fn is_warning(&self) -> bool {
        *self != Self::Triangles
    }
}

impl fmt::Display for SolidNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Triangles => f.write_str(
                "NURBS follow the Catmull-Clark surface, with three faces for each triangle",
            ),
            Self::Large { faces } => write!(
                f,
                "the result will be very large: the faces that are not quads make {faces} NURBS faces"
            ),
            Self::Cut => f.write_str(
                "cut the cage into separate shells where it is non-manifold or one-sided",
            ),
            Self::Folds { edges, angle, ends } => {
                let [from, to] = ends.map(|p| format!("({:.4}, {:.4}, {:.4})", p.x, p.y, p.z));
                write!(
                    f,
                    "the cage's surface folds over itself, so faces meet at an angle along {}; the \
                     worst is {:.1}°, between {from} and {to}",
                    count(edges, "edge", "edges"),
                    angle.to_degrees()
                )
            }
        }
    }
}
