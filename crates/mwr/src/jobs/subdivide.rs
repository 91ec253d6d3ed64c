//! `mwr subdivide`.

mod checks;

use std::fmt;
use std::ops::RangeInclusive;

use mwr_subdiv::{Cage, Mesh, Options, Scheme, UvRule, Weight, WeightRule};

use super::{CageOptions, Error, Input, Monitor, Note, WeightedCage, cage};

/// The default tolerance of interpolation, as a share of the cage's size.
const TOLERANCE: f64 = 1e-8;

/// The default weights keep a cage's volume within these shares, even one as coarse as a cube.
const USUAL_VOLUME: RangeInclusive<f64> = 0.5..=1.2;

/// The options of [`subdivide`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SubdivideOptions {
    /// The scheme, weights and creases.
    pub cage: CageOptions,
    /// How often to subdivide. The default is 2.
    pub levels: usize,
    /// Move the vertices onto the limit surface, with its normals.
    pub limit: bool,
    /// Make the limit surface pass through the cage's vertices.
    pub interpolate: bool,
    /// How closely to interpolate. The default is 1e-8 of the cage's size.
    pub tolerance: Option<f64>,
    /// How texture coordinates are refined. Without a rule here or in the mesh's tags, each chart
    /// keeps its outline.
    pub uv_rule: Option<UvRule>,
    /// Give the result normals. This is the default.
    pub normals: bool,
    /// Return the refined weights too, so that subdividing the result continues this surface.
    pub keep_weights: bool,
    /// Hears of progress, and can cancel.
    pub monitor: Monitor,
}

impl Default for SubdivideOptions {
    fn default() -> Self {
        Self {
            cage: CageOptions::default(),
            levels: 2,
            limit: false,
            interpolate: false,
            tolerance: None,
            uv_rule: None,
            normals: true,
            keep_weights: false,
            monitor: Monitor::default(),
        }
    }
}

impl SubdivideOptions {
    setters! {
        cage: CageOptions,
        levels: usize,
        limit: bool,
        interpolate: bool,
        tolerance: impl Into<Option<f64>>,
        uv_rule: impl Into<Option<UvRule>>,
        normals: bool,
        keep_weights: bool,
        monitor: Monitor,
    }

    fn refinement(&self, cage: &Mesh) -> Options {
        Options::default()
            .levels(self.levels)
            .limit(self.limit)
            .normals(self.normals)
            .weights(self.keep_weights)
            .uv_rule(self.uv_rule.or(cage.tags().uv_rule).unwrap_or_default())
    }
}

/// The result of [`subdivide`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subdivided {
    /// The fine mesh, with the input's attributes.
    pub mesh: Mesh,
    /// The weight of each vertex, if the options asked to keep them.
    pub weights: Option<Vec<Weight<3>>>,
    /// The mended input, with the scheme that was chosen.
    pub cage: Cage,
    /// The result's volume over the cage's, if the cage is closed and was checked.
    pub volume_ratio: Option<f64>,
    /// What was mended, chosen and lost.
    pub notes: Vec<Note>,
}

/// Makes a [`cage`] of a mesh, and subdivides it.
pub fn subdivide(input: impl Into<Input>, options: &SubdivideOptions) -> Result<Subdivided, Error> {
    run(input.into(), options)
}

fn run(input: Input, options: &SubdivideOptions) -> Result<Subdivided, Error> {
    let monitor = &options.monitor;
    monitor.tell("preparing", 0.0)?;
    let WeightedCage { cage, weights, mut notes } = cage(input, &options.cage)?;

    let mut moved = None;
    if options.interpolate {
        monitor.tell("interpolating", 0.05)?;
        let tolerance = options.tolerance.unwrap_or_else(|| default_tolerance(cage.mesh()));
        let result = cage.interpolate(&weights, tolerance)?;
        notes.push(SubdivideNote::Interpolated { error: result.error, tolerance }.into());
        moved = Some(result.cage);
    }
    let refined = monitor.stage("subdividing", [0.1, 1.0], |progress| {
        let (cage, progress) = (moved.as_ref().unwrap_or(&cage), |done| _ = progress(done));
        cage.subdivide_with_progress(&weights, &options.refinement(cage.mesh()), progress)
    })?;

    let (coarse, mesh, scheme) = (cage.mesh(), refined.mesh, cage.scheme());
    if coarse.uvs().is_some() && mesh.uvs().is_none() {
        notes.push(SubdivideNote::LostUvs { scheme }.into());
    }
    if coarse.colors().is_some() && mesh.colors().is_none() {
        notes.push(SubdivideNote::LostColors { scheme }.into());
    }
    let volume_ratio = options.cage.check.then(|| volume_ratio(&cage, &mesh)).flatten();
    // Without smoothing nothing can be spoilt.
    if options.cage.check
        && !matches!(scheme, Scheme::Bilinear | Scheme::BSpline { degree: 1 })
        && (options.levels > 0 || options.limit)
    {
        let has_creases = options.cage.crease_angle.is_some() || !coarse.creases().is_empty();
        let has_folded = checks::has_folded(moved.as_ref().unwrap_or(&cage), &weights, &mesh)?;
        let is_default = options.cage.weights == WeightRule::Auto && options.cage.mu.is_none();
        let is_unusual =
            |ratio: &f64| is_default && moved.is_none() && !USUAL_VOLUME.contains(ratio);
        let signs = [
            (!has_creases && checks::is_hard_surface(coarse, cage.topology()))
                .then_some(SubdivideNote::HardSurface),
            has_folded.then_some(SubdivideNote::Folded),
            volume_ratio.filter(is_unusual).map(|ratio| SubdivideNote::VolumeChanged { ratio }),
        ];
        notes.extend(signs.into_iter().flatten().map(Note::from));
    }
    Ok(Subdivided { mesh, weights: refined.weights, cage, volume_ratio, notes })
}

/// Far from the origin, the rounding of the coordinates sets the floor.
fn default_tolerance(cage: &Mesh) -> f64 {
    let reach = cage.bounds().map_or(0.0, |[low, high]| low.coords.amax().max(high.coords.amax()));
    (TOLERANCE * cage.size()).max(16.0 * f64::EPSILON * reach).max(f64::MIN_POSITIVE)
}

fn volume_ratio(cage: &Cage, fine: &Mesh) -> Option<f64> {
    let volume = cage.topology().is_closed().then(|| cage.mesh().volume())?;
    (volume.abs() > 1e-12 * cage.mesh().size().powi(3)).then(|| fine.volume() / volume)
}

/// What became of a subdivision.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SubdivideNote {
    /// The limit surface was made to pass through the cage's vertices.
    #[non_exhaustive]
    Interpolated {
        /// The largest distance from one.
        error: f64,
        /// The distance that was allowed.
        tolerance: f64,
    },
    /// The texture coordinates have seams, which the scheme cannot carry.
    #[non_exhaustive]
    LostUvs {
        /// The scheme.
        scheme: Scheme,
    },
    /// The colours have seams, which the scheme cannot carry.
    #[non_exhaustive]
    LostColors {
        /// The scheme.
        scheme: Scheme,
    },
    /// The mesh has planes and sharp edges, as a machine part has, and no creases to keep them.
    HardSurface,
    /// The result has edges that turn by over 150°, which the cage did not have.
    Folded,
    /// The default weights left under half of the volume, or added over a fifth.
    #[non_exhaustive]
    VolumeChanged {
        /// The result's volume over the cage's.
        ratio: f64,
    },
}

impl SubdivideNote {
    /// Whether this is a sign that the mesh is samples of a shape, which smoothing suits better.
    pub fn suggests_smoothing(&self) -> bool {
        matches!(self, Self::HardSurface | Self::Folded | Self::VolumeChanged { .. })
    }

    pub(super) fn is_warning(&self) -> bool {
        !matches!(self, Self::Interpolated { .. })
    }
}

impl fmt::Display for SubdivideNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lost = |scheme, what| {
            write!(f, "the {scheme} scheme cannot carry {what} with seams, so they are left out")
        };
        match *self {
            Self::LostUvs { scheme } => lost(scheme, "UVs"),
            Self::LostColors { scheme } => lost(scheme, "colours"),
            Self::HardSurface => f.write_str(
                "the mesh looks like a machine part, and subdivision rounds its edges and bends \
                 its flat faces",
            ),
            Self::Folded => f.write_str("the result folds over itself"),
            Self::VolumeChanged { ratio } => {
                write!(f, "the result has {:.0}% of the mesh's volume", 100.0 * ratio)
            }
            Self::Interpolated { error, tolerance } => write!(
                f,
                "the limit surface passes within {error:.1e} of the cage's vertices \
                 (tolerance {tolerance:.1e})"
            ),
        }
    }
}
