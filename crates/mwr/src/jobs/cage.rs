//! From a mesh to a cage with weights, which defines a surface.

use std::fmt;

use mwr_subdiv::{
    Boundary, Cage, CreaseMethod, Scheme, Topology, TriangleRule, Weight, WeightRule,
};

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
    /// What becomes of a border's corners. Without a rule here or in the mesh's tags, they stay in place.
    pub boundary: Option<Boundary>,
    /// How sharpness decays, in place of what the mesh's tags say.
    pub crease_method: Option<CreaseMethod>,
    /// How Catmull-Clark treats triangles, in place of what the mesh's tags say.
    pub triangle_rule: Option<TriangleRule>,
    /// Recover the quads of a triangulated cage first.
    pub pair_triangles: bool,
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
            crease_method: None,
            triangle_rule: None,
            pair_triangles: false,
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
        crease_method: impl Into<Option<CreaseMethod>>,
        triangle_rule: impl Into<Option<TriangleRule>>,
        pair_triangles: bool,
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
    let Prepared { mut mesh, mut topology, weights: stored, mut notes, .. } =
        prepare(input, &PrepareOptions::default().weld(options.weld))?;
    let mut tags = mesh.tags();
    let boundary = options.boundary.or(tags.boundary).unwrap_or_default();
    // A tag that was overruled is not passed on.
    tags.boundary = tags.boundary.map(|_| boundary);
    tags.crease_method = options.crease_method.or(tags.crease_method);
    tags.triangle_rule = options.triangle_rule.or(tags.triangle_rule);
    mesh.set_tags(tags);
    if let Some(angle) = options.crease_angle {
        if !(0.0..=std::f64::consts::PI).contains(&angle) {
            let (what, expected) = ("crease angle", "from 0 to π, in radians");
            return Err(mwr_subdiv::Error::Argument { what, expected, value: angle }.into());
        }
        let (creases, corners) = match options.weights {
            WeightRule::Auto => mesh.features_above(&topology, angle, boundary == Boundary::Corner),
            // The other rules are published ones, and take only what was asked for.
            _ => (mesh.creases_above(angle)?, Vec::new()),
        };
        // The file's own come last, so they have the last word.
        mesh.set_creases([&creases, mesh.creases()].concat())?;
        mesh.set_corners([&corners, mesh.corners()].concat())?;
    }

    if options.pair_triangles {
        let before = mesh.faces().len();
        mesh = mesh.paired_triangles()?;
        topology = Topology::new(mesh.faces())?;
        let left = mesh.faces().iter().filter(|face| face.len() == 3).count();
        notes.push(CageNote::Paired { quads: before - mesh.faces().len(), left }.into());
    }

    let scheme = options.scheme.unwrap_or_else(|| Scheme::for_faces(mesh.faces()));
    let cage = Cage::with_topology(mesh, topology, scheme, boundary)?;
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
    /// Triangles were joined in pairs.
    #[non_exhaustive]
    Paired {
        /// How many quads that made.
        quads: usize,
        /// How many triangles found no partner.
        left: usize,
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
            Self::Paired { quads, left } => {
                let [quads, left] =
                    [count(quads, "quad", "quads"), count(left, "triangle", "triangles")];
                write!(f, "paired triangles into {quads}, leaving {left}")
            }
            Self::StoredWeights => f.write_str("using the weights that came with the mesh"),
            Self::ReplacedWeights => {
                f.write_str("the options replace the weights that came with the mesh")
            }
        }
    }
}
