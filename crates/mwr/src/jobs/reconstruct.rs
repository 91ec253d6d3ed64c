//! `mwr reconstruct`.

use std::fmt;

use mwr_convert::{Patchwork, PatchworkOptions};
use mwr_mesh::Mesh;
use mwr_reconstruct::{Distance, Options, Scan, ScanOptions};
use mwr_subdiv::{Cage, Scheme, Weight, WeightRule};
use nalgebra::Point3;

use super::note::count;
use super::{CageOptions, Error, Input, Monitor, Note, PrepareOptions, cage, prepare, solid};

/// The fraction of the tolerance that a solid's faces may add to the cage's distance. Less makes
/// larger files, and more a finer cage.
const FACES_SHARE: f64 = 0.075;

/// A cage that needs more faces than this for the default tolerance is likely to follow noise.
/// Clean scans need under half as many.
const MANY_FACES: usize = 6000;

/// A given cage whose fit stays further than this fraction of the size is not of the scan's shape.
const ASTRAY: f64 = 0.03;

/// The options of [`reconstruct`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReconstructOptions {
    /// How the scan is cleaned, and which of its edges are creases.
    pub scan: ScanOptions,
    /// The scheme, and the tolerance or number of faces.
    pub fit: Options,
    /// A cage to fit, in place of making one. If it is all triangles it takes Loop's scheme, unless
    /// a solid is asked for.
    pub cage: Option<Mesh>,
    /// Make NURBS of the cage too, and count their error against the tolerance.
    pub solid: bool,
    /// The highest degree of those. The default is 3.
    pub max_degree: Option<usize>,
    /// Hears of progress, and can cancel.
    pub monitor: Monitor,
}

impl ReconstructOptions {
    setters! {
        scan: ScanOptions,
        fit: Options,
        cage: impl Into<Option<Mesh>>,
        solid: bool,
        max_degree: impl Into<Option<usize>>,
        monitor: Monitor,
    }
}

/// The result of [`reconstruct`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reconstructed {
    /// The cage, with its creases and corners.
    pub cage: Cage,
    /// A weight for each of its vertices.
    pub weights: Vec<Weight<3>>,
    /// Its surface as NURBS, if a solid was asked for.
    pub patchwork: Option<Patchwork>,
    /// How far the surface is from the scan. The largest includes the error of the NURBS.
    pub distance: Distance,
    /// The tolerance that was asked for, or the default if nothing else was.
    pub tolerance: Option<f64>,
    /// What was mended and left out.
    pub notes: Vec<Note>,
}

impl Reconstructed {
    /// Whether the distance is within the tolerance, if there is one.
    pub fn meets_tolerance(&self) -> bool {
        self.tolerance.is_none_or(|tolerance| self.distance.largest <= tolerance)
    }
}

/// Mends a dense mesh, and fits a small cage to it.
///
/// A tolerance that cannot be met is no error: see [`Reconstructed::meets_tolerance`].
pub fn reconstruct(
    input: impl Into<Input>,
    options: &ReconstructOptions,
) -> Result<Reconstructed, Error> {
    run(input.into().mesh, options)
}

fn run(mesh: Mesh, options: &ReconstructOptions) -> Result<Reconstructed, Error> {
    let ReconstructOptions { fit, monitor, .. } = options;
    if options.solid && fit.scheme != Scheme::CatmullClark {
        return Err(
            mwr_subdiv::Error::Unsupported { scheme: fit.scheme, what: "NURBS faces" }.into()
        );
    }
    monitor.tell("preparing", 0.0)?;
    let (mesh, mut notes) = match mesh.faces().is_empty() {
        true => (mesh, Vec::new()),
        false => prepare(mesh, &PrepareOptions::default()).map(|done| (done.mesh, done.notes))?,
    };
    let scan = Scan::new(&mesh, &options.scan)?;
    drop(mesh);
    let cleaning = scan.cleaning();
    let faults = [
        (cleaning.non_manifold_vertices, ReconstructNote::Cut as fn(_) -> _),
        (cleaning.specks, ReconstructNote::Specks),
        (cleaning.filled_holes, ReconstructNote::FilledHoles),
        (cleaning.open_borders, ReconstructNote::OpenBorders),
    ];
    notes.extend(
        faults.into_iter().filter(|fault| fault.0 > 0).map(|(n, note)| Note::from(note(n))),
    );

    let is_free = fit.faces.is_none() && options.cage.is_none();
    let tolerance = fit.tolerance.or(is_free.then(|| scan.default_tolerance()));
    let (share, end) = if options.solid { (1.0 - FACES_SHARE, 0.85) } else { (1.0, 1.0) };
    // The share neither takes a tolerance out of range, nor changes one that is to be refused.
    let for_cage = |tolerance: f64| (share * tolerance).max(tolerance.min(scan.min_tolerance()));
    let is_default = is_free && fit.tolerance.is_none();
    let fit = fit.clone().tolerance(tolerance.map(for_cage));
    let scheme = (options.solid || fit.scheme != Scheme::CatmullClark).then_some(fit.scheme);
    let shaping = CageOptions::default().scheme(scheme).weights(WeightRule::None);
    let given = options.cage.clone().map(|mesh| cage(mesh, &shaping)).transpose()?;
    let made = monitor.stage("fitting", [0.05, end], |progress| match &given {
        Some(given) => scan.fit_with_progress(&given.cage, &fit, progress),
        None => scan.reconstruct_with_progress(&fit, progress),
    })?;
    let (cage, weights, mut distance) = (made.cage, made.weights, made.distance);
    if is_default && cage.mesh().faces().len() > MANY_FACES {
        notes.push(ReconstructNote::Dense(cage.mesh().faces().len()).into());
    }
    if given.is_some() && distance.largest > ASTRAY * scan.size() {
        notes.push(ReconstructNote::Astray(distance.largest / scan.size()).into());
    }
    if let Some(&face) = made.folded_faces.first() {
        let near = cage.mesh().points()[cage.mesh().faces().face(face as usize)[0] as usize];
        notes.push(ReconstructNote::Folds { faces: made.folded_faces.len(), near }.into());
    }

    let faces = PatchworkOptions::default()
        .tolerance(FACES_SHARE * tolerance.unwrap_or(scan.default_tolerance()))
        .max_degree(options.max_degree.unwrap_or(3));
    let patchwork =
        options.solid.then(|| solid::patches(&cage, &weights, &faces, (monitor, end), &mut notes));
    let patchwork = patchwork.transpose()?;
    distance.largest += patchwork.as_ref().map_or(0.0, Patchwork::error);
    Ok(Reconstructed { cage, weights, patchwork, distance, tolerance, notes })
}

/// What was wrong with a scan, or is with its surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ReconstructNote {
    /// The scan was cut apart at this many vertices, where it is not a manifold.
    Cut(usize),
    /// This many tiny loose pieces were left out.
    Specks(usize),
    /// This many small holes were filled.
    FilledHoles(usize),
    /// This many holes and other borders stay open.
    OpenBorders(usize),
    /// The default tolerance took a cage of this many faces, which may follow the scan's noise.
    Dense(usize),
    /// The given cage's surface stays this fraction of the size from the scan.
    Astray(f64),
    /// The surface folds over itself, which the fit could not prevent.
    #[non_exhaustive]
    Folds {
        /// Over how many of the cage's faces.
        faces: usize,
        /// A corner of the first.
        near: Point3<f64>,
    },
}

impl ReconstructNote {
    pub(super) fn is_warning(&self) -> bool {
        !matches!(self, Self::OpenBorders(_))
    }
}

impl fmt::Display for ReconstructNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Cut(n) => write!(
                f,
                "cut the scan apart at {}",
                count(n, "non-manifold vertex", "non-manifold vertices")
            ),
            Self::Specks(n) => write!(f, "left out {}", count(n, "loose speck", "loose specks")),
            Self::FilledHoles(n) => write!(f, "filled {}", count(n, "small hole", "small holes")),
            Self::OpenBorders(n) => {
                write!(f, "left {} open", count(n, "hole or border", "holes or borders"))
            }
            Self::Dense(n) => write!(
                f,
                "the cage grew to {n} faces; if the scan is noisy, a larger tolerance gives a \
                 smaller and smoother one"
            ),
            Self::Astray(fraction) => write!(
                f,
                "the fit stays {:.0}% of the scan's size away, so the cage does not have its shape",
                100.0 * fraction
            ),
            Self::Folds { faces, near: p } => {
                let faces = count(faces, "face", "faces");
                write!(
                    f,
                    "the surface folds over {faces}, the first near ({:.4}, {:.4}, {:.4})",
                    p.x, p.y, p.z
                )
            }
        }
    }
}
