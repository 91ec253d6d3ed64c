//! How many pieces each edge is cut into.

use mwr_mesh::{Attribute, Edge, Face};

use super::pattern::Patterns;
use crate::coarse::{angle, degrees, face, next, sides};
use crate::infer::{Shape, Surface};
use crate::options::{Density, TOLERANCE};
use crate::patch::Patch;
use crate::{Error, MAX_OUTPUT};

/// The share of the tolerance that the pieces of the input's edges may use, which leaves the
/// longer edges inside most patterns within their own share.
const EDGE_SHARE: f64 = 0.5;

/// That share. The middle of a triangle strays up to 4/3 as far as its sides.
const INNER_SHARE: f64 = 0.7;

/// How often the pieces of a patch that strays are raised. Each raise can upset the next patch, so
/// it may take a few for each strip of a fillet.
const RAISES: usize = 32;

/// The most that one raise multiplies a side's pieces by. A thin pattern gains inner points from
/// a small raise, and so improves faster than its excess suggests.
const LARGEST_RAISE: f64 = 1.4;

/// By default, a piece of a hole or fillet turns by at most this: 64 to a circle.
const ROUND_STEP: f64 = degrees(5.7);

/// An edge with less sag than this, in units of noise, is straight.
const LEAST_SAG: f64 = 2.0;

/// The most pieces of one edge. A triangle with more has more than [`MAX_OUTPUT`] parts, or is a
/// sliver cut finer than `f32` can store.
const MAX_PIECES: u32 = 4096;

pub(super) fn count(
    shape: &Shape,
    density: Density,
    patterns: &mut Patterns,
) -> Result<Attribute<Edge, u32>, Error> {
    let (coarse, topology) = (shape.coarse, &shape.coarse.topology);
    let wanted = |edge: Edge| {
        let sag = shape.curves[edge].sag();
        let within = |tolerance: f64| (sag / (EDGE_SHARE * tolerance)).sqrt();
        match density {
            Density::Tolerance(tolerance)
                if sag > LEAST_SAG * coarse.noise.min(tolerance / 8.0) =>
            {
                within(tolerance)
            }
            _ if sag <= LEAST_SAG * coarse.noise => 1.0,
            Density::Levels(levels) => 2f64.powi(levels.min(64) as i32),
            _ => {
                let machined =
                    topology.edge_halfedges(edge).filter(|&h| !shape.is_organic(face(h)));
                let turn = machined.map(|h| angle(&shape.normal(h), &shape.normal(next(h))));
                let round = turn.fold(0.0, f64::max) / ROUND_STEP;
                within(TOLERANCE * coarse.size).max(round.min(within(LEAST_SAG * coarse.noise)))
            }
        }
    };
    // The slack keeps edges that are alike from being told apart by rounding.
    let wanted: Vec<_> =
        topology.edges().map(|edge| (wanted(edge) - 1e-3).ceil().max(1.0)).collect();
    let mut pieces: Attribute<Edge, u32> = wanted.into_iter().map(|pieces| pieces as u32).collect();
    let mut changed = balance(shape, &mut pieces, topology.faces().collect())?;

    let Some(tolerance) = density.tolerance(coarse.size) else { return Ok(pieces) };
    for _ in 0..RAISES {
        let mut raised = Vec::new();
        for current in changed {
            let edges = sides(current).map(|side| topology.edge(side));
            let pattern = patterns.find(edges.map(|edge| pieces[edge]), false);
            // Beside a straight edge, a machined face is strips that its other edges hold in place.
            let is_ruled =
                !shape.is_organic(current) && edges.iter().any(|&edge| pieces[edge] == 1);
            if pattern > 0 && !is_ruled {
                let patch = Patch::new(&sides(current).map(|side| shape.curve(side)));
                let normals = sides(current).map(|corner| shape.normal(corner));
                let excess =
                    |chords: &[_]| (patch.sag(&normals, chords) / (INNER_SHARE * tolerance)).sqrt();
                let factor = excess(&patterns.all[pattern as usize].edges);
                if factor > 1.0 {
                    // The regular grid of this many would do. If a neighbour has given one side
                    // more, the others may have to follow, or the pattern stays skewed.
                    let regular = excess(&[[1.0, -1.0, 0.0], [0.0, 1.0, -1.0], [-1.0, 0.0, 1.0]]);
                    let counts = edges.map(|edge| f64::from(pieces[edge]));
                    let enough = counts.into_iter().fold(regular.ceil(), f64::max);
                    let factor = factor.min(LARGEST_RAISE);
                    let counts = edges.map(|edge| {
                        (edge, (f64::from(pieces[edge]) * factor).min(enough).ceil() as u32)
                    });
                    raised.extend(counts.into_iter().filter(|&(edge, count)| count > pieces[edge]));
                }
            }
        }
        if raised.is_empty() {
            break;
        }
        raised.iter().for_each(|&(edge, count)| pieces[edge] = count.max(pieces[edge]));
        let faces = raised.iter().flat_map(|&(edge, _)| topology.edge_halfedges(edge)).map(face);
        changed = balance(shape, &mut pieces, faces.collect())?;
    }
    Ok(pieces)
}

/// Raises counts, starting from some faces, until no side of a curved triangle has more pieces than
/// the other two together: on a saddle, two straight sides can flank a curved one. Returns the
/// curved faces that it visited, unless the result would be too large.
fn balance(
    shape: &Shape,
    pieces: &mut Attribute<Edge, u32>,
    mut faces: Vec<Face>,
) -> Result<Vec<Face>, Error> {
    let topology = &shape.coarse.topology;
    let too_large = Err(Error::OutputTooLarge { limit: MAX_OUTPUT });
    if pieces.as_slice().iter().any(|&count| count > MAX_PIECES) {
        return too_large;
    }
    let is_curved = |&face: &Face| shape.surface[face] != Surface::Plane;
    faces.retain(is_curved);
    let mut done = 0;
    while let Some(&current) = faces.get(done) {
        let mut edges = sides(current).map(|side| topology.edge(side));
        edges.sort_unstable_by_key(|&edge| pieces[edge]);
        let [least, middle, most] = edges.map(|edge| pieces[edge]);
        // Beside a straight edge the other two match, so that each strip spans one piece.
        let is_ruled = least == 1 && middle > 1 && shape.primitive(current).is_some();
        let raised = if is_ruled { most } else { middle.max(most.div_ceil(2)) };
        for (edge, count) in [(edges[1], raised), (edges[0], most - raised)] {
            if (is_ruled || most > least + middle) && count > pieces[edge] {
                pieces[edge] = count;
                faces.extend(topology.edge_halfedges(edge).map(face).filter(is_curved));
            }
        }
        done += 1;
    }
    faces.sort_unstable();
    faces.dedup();

    // A pattern has about the product of its shortest and longest sides, or a triangle for each piece.
    let parts = topology.faces().map(|face| {
        let mut counts = sides(face).map(|side| pieces[topology.edge(side)] as usize);
        counts.sort_unstable();
        (counts[0] * counts[2]).max(counts.iter().sum::<usize>() - 2)
    });
    if parts.fold(0, usize::saturating_add) > MAX_OUTPUT { too_large } else { Ok(faces) }
}
