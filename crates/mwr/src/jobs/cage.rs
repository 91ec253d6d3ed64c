//! From a mesh to a cage with weights, which defines a surface.

use std::fmt;

use mwr_subdiv::{Boundary, Cage, Scheme, Weight, WeightRule};

use super::note::count;
use super::{Error, Input, Note, PrepareOptions, Prepared, prepare};

/// What shapes a cage's surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CageOptions {
    /// The scheme. Without one, triangles take Loop's and any other faces Catmull-Clark.
    pub scheme: Option<Scheme>,
    /// The rule for the weights. Under the default, with no `mu`, the input's own come first.
    pub weights: WeightRule,
    /// One μ for every vertex, in place of the rule's choice.
    pub mu: Option<f64>,
    /// What becomes of a border's corners. Without a rule they stay in place.
    pub boundary: Option<Boundary>,
    /// Keep edges sharp where their faces differ by more than this, in radians. Under the default
    /// rule for the weights, a crease or border that turns by more keeps its corner too.
    pub crease_angle: Option<f64>,
    /// Close seams and T-junctions. This is the default.
    pub weld: bool,
    /// Look for the faults that change nothing, but deserve a note. This is the default.
    pub check: bool,
}

impl Default for CageOptions {
    fn default() -> Self {
        Self {
            scheme: None,
            weights: WeightRule::Auto,
            mu: None,
            boundary: None,
            crease_angle: None,
            weld: true,
            check: true,
        }
    }
}

impl CageOptions {
    setters! {
        scheme: impl Into<Option<Scheme>>,
        weights: WeightRule,
        mu: impl Into<Option<f64>>,
        boundary: impl Into<Option<Boundary>>,
        crease_angle: impl Into<Option<f64>>,
        weld: bool,
        check: bool,
    }
}

/// The result of [`cage`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WeightedCage {
    /// The mended mesh, with its creases and scheme.
    pub cage: Cage,
    /// A weight for each of its vertices.
    pub weights: Vec<Weight<3>>,
    /// What was mended and chosen.
    pub notes: Vec<Note>,
}

/// [Prepares](prepare) a mesh, and chooses its creases, scheme and weights.
pub fn cage(input: impl Into<Input>, options: &CageOptions) -> Result<WeightedCage, Error> {
    run(input.into(), options)
}

fn run(input: Input, options: &CageOptions) -> Result<WeightedCage, Error> {
    let Prepared { mut mesh, topology, weights: stored, mut notes, .. } =
        prepare(input, &PrepareOptions::default().weld(options.weld))?;
    if let Some(angle) = options.crease_angle {
        if !(0.0..=std::f64::consts::PI).contains(&angle) {
            let (what, expected) = ("crease angle", "from 0 to π, in radians");
            return Err(mwr_subdiv::Error::Argument { what, expected, value: angle }.into());
        }
        let (creases, corners) = match options.weights {
            WeightRule::Auto => {
                mesh.features_above(&topology, angle, options.boundary != Some(Boundary::Edge))
            }
            // The other rules are published ones, and take only what was asked for.
            _ => (mesh.creases_above(angle)?, Vec::new()),
        };
        // The file's own come last, so they have the last word.
        mesh.set_creases([&creases, mesh.creases()].concat())?;
        mesh.set_corners([&corners, mesh.corners()].concat())?;
    }

    let scheme = options.scheme.unwrap_or_else(|| Scheme::for_faces(mesh.faces()));
    let cage = Cage::with_topology(mesh, topology, scheme, options.boundary.unwrap_or_default())?;
    if let faces @ 1.. = cage.triangulated_face_count() {
        notes.push(CageNote::Triangulated { faces, scheme }.into());
    }
    if options.check {
        notes.extend(prepare::defects(cage.mesh(), cage.topology()));
    }

    let weights = match stored {
        Some(stored) if options.weights == WeightRule::Auto && options.mu.is_none() => {
            notes.push(CageNote::StoredWeights.into());
            stored
        }
        stored => {
            notes.extend(stored.map(|_| CageNote::ReplacedWeights.into()));
            cage.weights(options.weights, options.mu)?
        }
    };
    Ok(WeightedCage { cage, weights, notes })
}

/// A choice made for a cage.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum CageNote {
    /// Faces were cut into triangles, because the scheme takes no others.
    #[non_exhaustive]
    Triangulated {
        /// How many.
        faces: usize,
        /// The scheme.
        scheme: Scheme,
    },
    /// The weights are those that came with the mesh.
    StoredWeights,
    /// Weights came with the mesh, but the options asked for others.
    ReplacedWeights,
}

impl CageNote {
    pub(super) fn is_warning(&self) -> bool {
        false
    }
}

impl fmt::Display for CageNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Triangulated { faces, scheme } => {
                write!(f, "triangulated {} for the {scheme} scheme", count(faces, "face", "faces"))
            }
            Self::StoredWeights => f.write_str("using the weights that came with the mesh"),
            Self::ReplacedWeights => {
                f.write_str("the options replace the weights that came with the mesh")
            }
        }
    }
}
