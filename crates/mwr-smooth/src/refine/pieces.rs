//! How many pieces each edge is cut into.

use mwr_mesh::{Attribute, Edge};

use crate::coarse::{angle, degrees, face, next, sides};
use crate::infer::{Shape, Surface};
use crate::options::Density;
use crate::{Error, MAX_OUTPUT};

/// The default tolerance, over the mesh's size.
pub(super) const TOLERANCE: f64 = 1e-4;

/// The share of the tolerance that edges may use. The middle of a triangle strays 4/3 as far as its
/// sides, and a pattern's inner edges are up to a fifth longer than its outer.
const EDGE_SHARE: f64 = 0.5;

/// By default, a piece of a hole or fillet turns by at most this: 64 to a circle.
const ROUND_STEP: f64 = degrees(5.7);

/// An edge with less sag than this, in units of noise, is straight.
const LEAST_SAG: f64 = 2.0;

/// The most pieces of one edge. A triangle with more has more than [`MAX_OUTPUT`] parts, or is a
/// sliver cut finer than `f32` can store.
const MAX_PIECES: f64 = 4096.0;

pub(super) fn count(shape: &Shape, density: Density) -> Result<Attribute<Edge, u32>, Error> {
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
    if wanted.iter().any(|&pieces| pieces > MAX_PIECES) {
        return Err(Error::OutputTooLarge { limit: MAX_OUTPUT });
    }
    let mut pieces: Attribute<Edge, u32> = wanted.into_iter().map(|pieces| pieces as u32).collect();

    // On a saddle, two straight sides can flank a curved one. The lines across such a triangle are
    // curved too, so no side may have more pieces than the other two together.
    let is_curved = |&face: &_| shape.surface[face] != Surface::Plane;
    let mut pending: Vec<_> = topology.faces().filter(is_curved).collect();
    while let Some(current) = pending.pop() {
        let mut edges = sides(current).map(|side| topology.edge(side));
        edges.sort_unstable_by_key(|&edge| pieces[edge]);
        let [least, middle, most] = edges.map(|edge| pieces[edge]);
        if most > least + middle {
            let raised = middle.max(most.div_ceil(2));
            for (edge, count) in [(edges[1], raised), (edges[0], most - raised)] {
                if count > pieces[edge] {
                    pieces[edge] = count;
                    pending.extend(topology.edge_halfedges(edge).map(face).filter(is_curved));
                }
            }
        }
    }

    // A pattern has at most the product of its two longer sides, or one triangle for each piece.
    let parts = topology.faces().map(|face| {
        let mut counts = sides(face).map(|side| pieces[topology.edge(side)] as usize);
        counts.sort_unstable();
        (counts[0] * counts[2]).max(counts.iter().sum::<usize>() - 2)
    });
    if parts.sum::<usize>() > MAX_OUTPUT {
        return Err(Error::OutputTooLarge { limit: MAX_OUTPUT });
    }
    Ok(pieces)
}
