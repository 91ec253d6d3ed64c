//! What ordered points stand for: where their corners are, and which of their edges are straights.
//!
//! | The points are | Corners are found by | An edge is |
//! |---|---|---|
//! | Clean samples of a smooth shape | [`samples`] | A chord |
//! | A flattened drawing | [`drawing`] | A chord or a straight, by [`edges`] |
//! | Rough: noisy, or rounded to pixels | [`rough`] | A straight if it is long and no arc explains it |

mod drawing;
mod edges;
mod evidence;
mod polygon;
mod rough;
mod runs;
mod samples;

use nalgebra::SVector;

use crate::Edges;
use crate::trace::{self, End};
use drawing::Drawing;
use edges::Arcs;

pub(crate) use polygon::Polygon;
pub(crate) use runs::Run;

/// The least turn that is taken for a corner unasked, where nothing else shows it to be one.
const LEAST_TURN: f64 = std::f64::consts::PI / 6.0;

/// What the caller has said about the points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hints {
    pub(crate) edges: Edges,
    pub(crate) tolerance: Option<f64>,
    pub(crate) corner_angle: Option<f64>,
    /// Whether the points are to be faired, which says that their scatter is not their shape.
    pub(crate) faired: bool,
}

/// Points, parted into smooth runs.
pub(crate) struct Outline<const D: usize> {
    pub(crate) runs: Vec<Run<D>>,
    /// The corners, as indices in the input.
    pub(crate) corners: Vec<usize>,
    /// How the edges were taken. It is not [`Edges::Auto`].
    pub(crate) edges: Edges,
    /// How many straights there are.
    pub(crate) straights: usize,
}

/// A vertex where one run ends and the next begins.
#[derive(Clone, Copy, Debug)]
struct Joint<const D: usize> {
    vertex: usize,
    kind: End,
    /// The tangents that arrive and leave, or zero for one that is to be estimated.
    tangents: [SVector<f64, D>; 2],
}

/// What was found in a polygon. The lists for edges and vertices are empty if they say nothing.
struct Structure<const D: usize> {
    edges: Edges,
    noise: f64,
    joints: Vec<Joint<D>>,
    /// For each edge, whether it is a straight.
    straight: Vec<bool>,
    /// For each vertex, its tangent, or zero if that is to be estimated.
    tangents: Vec<SVector<f64, D>>,
}

impl<const D: usize> Outline<D> {
    pub(crate) fn new(polygon: Polygon<D>, hints: &Hints) -> Self {
        let structure = Structure::of(&polygon, hints);
        let corners = structure.joints.iter().filter(|joint| joint.kind == End::Corner);
        Self {
            corners: corners.map(|joint| polygon.sources[joint.vertex] as usize).collect(),
            edges: structure.edges,
            straights: structure.straight.iter().filter(|&&straight| straight).count(),
            runs: runs::part(polygon, &structure, hints.tolerance),
        }
    }
}

impl<const D: usize> Structure<D> {
    fn of(polygon: &Polygon<D>, hints: &Hints) -> Self {
        let scatter = trace::noise(&polygon.points);
        // A tolerance below the scatter says that the scatter is part of the shape.
        let scale = hints.tolerance.or(hints.faired.then_some(f64::INFINITY));
        let lattice = scale.map_or(0.0, |scale| rough::lattice_noise(polygon, scale));
        let harmless = scale.map_or(0.0, |scale| {
            let scatter = if scatter <= scale { scatter } else { 0.0 };
            match lattice.max(scatter) {
                0.0 => rough::step_noise(polygon, scale),
                noise => noise,
            }
        });
        let is_rough = rough::is_rough(polygon, harmless);
        let may_be_drawn = match hints.edges {
            Edges::Auto if is_rough => rough::has_long_edge(polygon, harmless),
            Edges::Auto => !polygon.is_even(),
            edges => edges != Edges::Sampled,
        };
        if !is_rough && may_be_drawn {
            let drawing = Drawing::new(polygon, hints, harmless);
            if hints.edges != Edges::Auto || drawing.is_evident(scatter > 0.0) {
                return drawing.structure();
            }
        }

        let noise = scatter.min(scale.unwrap_or(f64::INFINITY)).max(harmless);
        let corners = match rough::is_rough(polygon, noise) {
            true => rough::corners(polygon, noise, 2.0 * lattice >= noise, hints.corner_angle),
            false => samples::corners(polygon, hints.corner_angle),
        };
        let straight = match hints.edges {
            Edges::Straight => vec![true; polygon.edge_count()],
            _ if is_rough && may_be_drawn => Arcs::in_rough(polygon, noise, &corners).straight,
            _ => Vec::new(),
        };
        let edges = match hints.edges {
            Edges::Auto if straight.contains(&true) => Edges::Drawn,
            Edges::Auto => Edges::Sampled,
            edges => edges,
        };
        let corner = |vertex| Joint { vertex, kind: End::Corner, tangents: [SVector::zeros(); 2] };
        let joints = corners.into_iter().map(corner).collect();
        Self { edges, noise, joints, straight, tangents: Vec::new() }
    }
}
