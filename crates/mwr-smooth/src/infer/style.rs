//! What kind of thing each connected piece is, which decides how far its samples are trusted.

use mwr_mesh::{Attribute, Face, Vertex};

use super::STEEPEST_BEND;
use super::facets::Facets;
use crate::coarse::{Coarse, Vector, degrees, face, next, previous, sides, unit};

/// A piece with under this share of its curved area free-form is exported, whatever that share is like.
const LEAST_FREE: f64 = 0.25;

/// So is one whose [`roughness`] is under this. Exported lofts measure under 0.2, and decimated
/// scans over 0.28.
const ROUGH: f64 = 0.23;

/// An edge that turns by less than this is on a face that was meant to be flat.
pub(super) const NEARLY_FLAT: f64 = degrees(5.0);

/// A hard piece does this share of all its turning at steep edges, as some animals do too.
const STEEP_SHARE: f64 = 0.4;

/// It also has this share of its edges' length nearly flat, or of its area in exact planes. Animals
/// have under 0.4 of the first and 0.2 of the second; decimated parts and props have over 0.7 of one.
const FLAT_SHARE: f64 = 0.5;

/// Any piece is hard if this share of its area is in large planes and proven primitives.
const TRUE_SHARE: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// Exact samples, dense enough to show the curvature.
    Exported,
    /// Flat faces and sharp edges, but modelled by hand, measured or decimated.
    Hard,
    /// A scan or sculpture, which has few creases however steep its edges.
    Organic,
}

/// The style of each face's piece. `is_small` picks the planes of one or two triangles.
pub(super) fn of_pieces(
    coarse: &Coarse,
    facets: &Facets,
    pieces: &[Vec<Face>],
    [is_free, is_round, is_small]: [&dyn Fn(Face) -> bool; 3],
) -> Attribute<Face, Style> {
    let topology = &coarse.topology;
    let mut styles = Attribute::filled(topology.face_count(), Style::Exported);
    let mut normals = Attribute::filled(topology.vertex_count(), Vector::zeros());
    for piece in pieces {
        let area = |pick: &dyn Fn(Face) -> bool| -> f64 {
            piece
                .iter()
                .filter(|&&face| pick(face))
                .map(|&face| coarse.area_vector(face).norm())
                .sum()
        };
        let is_step = |face| is_free(face) || is_small(face);
        let total = area(&|_| true);
        if area(is_free) > LEAST_FREE * area(&|face| is_free(face) || is_round(face))
            && roughness(coarse, piece, &is_step, &mut normals) > ROUGH
        {
            let planar = area(&|face| facets.faces(facets.of[face]).len() > 1) / total;
            let is_hard = area(&is_step) < (1.0 - TRUE_SHARE) * total
                || is_hard(coarse, facets, piece, planar);
            piece.iter().for_each(|&face| {
                styles[face] = if is_hard { Style::Hard } else { Style::Organic }
            });
        }
    }
    styles
}

/// Whether a piece is mostly flat, and does most of its turning at once. A quad's diagonal is
/// flat whatever the shape, so it does not count.
fn is_hard(coarse: &Coarse, facets: &Facets, piece: &[Face], planar_share: f64) -> bool {
    let [mut length, mut flat, mut turning, mut steep] = [0.0; 4];
    for side in piece.iter().flat_map(|&face| sides(face)) {
        let (own, turn) = (coarse.chord(side).norm(), facets.turn[coarse.topology.edge(side)]);
        if turn > 0.0 || facets.faces(facets.of[face(side)]).len() > 2 {
            length += own;
            turning += own * turn;
            flat += if turn < NEARLY_FLAT { own } else { 0.0 };
            steep += if turn > STEEPEST_BEND { own * turn } else { 0.0 };
        }
    }
    (flat / length).max(planar_share) > FLAT_SHARE && steep > STEEP_SHARE * turning
}

/// How unlike circular arcs a piece's edges are, away from its true faces: the differences of their
/// slopes at the two ends, over the sums. The normals are Max's (1999), which are exact on a sphere.
fn roughness(
    coarse: &Coarse,
    piece: &[Face],
    is_step: &dyn Fn(Face) -> bool,
    normals: &mut Attribute<Vertex, Vector>,
) -> f64 {
    let corners = || piece.iter().flat_map(|&face| sides(face));
    let vertex = |corner| coarse.topology.origin(corner);
    corners().for_each(|corner| normals[vertex(corner)] = Vector::zeros());
    for corner in corners() {
        let (u, v) = (coarse.chord(previous(corner)), coarse.chord(corner));
        // A vertex of a true face or a border gets no normal.
        let is_inner = is_step(face(corner)) && coarse.topology.twin(corner).is_some();
        let weight =
            if is_inner { (u.norm_squared() * v.norm_squared()).recip() } else { f64::NAN };
        normals[vertex(corner)] += u.cross(&v) * weight;
    }
    let slopes = corners().map(|side| {
        let along = unit(coarse.chord(side));
        [side, next(side)].map(|corner| normals[vertex(corner)].normalize().dot(&along))
    });
    let slopes = slopes.filter(|[a, b]| (a + b).is_finite());
    let [unlike, like] =
        slopes.fold([0.0; 2], |[x, y], [a, b]| [x + (a + b).abs(), y + (a - b).abs()]);
    unlike / like.max(f64::MIN_POSITIVE)
}
