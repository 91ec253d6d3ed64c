//! Several levels of Catmull-Clark or Loop on one net of quads or triangles, with no new topology.
//!
//! After `l` levels each edge of the net has `n = 2ˡ` segments and each face is a regular grid. The
//! values lie in three runs: the net's vertices, the `n − 1` inside each edge, and those inside
//! each face. So any neighbour follows from the net by index arithmetic, and all that is irregular
//! or sharp is confined to the first two runs. [`crate::step`] is the plain version.
//!
//! A pass makes two levels and stores only the second. First the net's [`vertices`] take their
//! steps. Then each face, with a halo from its neighbours, follows the same [`program`], so several
//! go side by side in the lanes of a vector register: see [`tiles`].

mod cells;
mod indices;
mod kernel;
mod layout;
mod program;
#[cfg(test)]
mod tests;
mod tiles;
mod vertices;

use std::ops::Range;

use mwr_mesh::{Edge, Topology};
use mwr_threads::Vectors;

pub(crate) use self::cells::faces;
use self::layout::Runs;
use self::tiles::Tiles;
use crate::Error;
use crate::finish::Finish;
use crate::lanes::LANES;
use crate::net::{Features, Net};
use crate::scheme::Split;
use crate::value::Value;
use crate::work::{Buffer, fill_pair};

/// The most levels on one net, so that a face's grid stays in cache.
pub(crate) const MAX_LEVELS: usize = 6;

/// A third level would need more of the ring at each corner than a regular halo holds.
pub(crate) const LEVELS_PER_PASS: usize = 2;

/// Whether all the net's faces are of the kind its scheme makes, and an edge's sharpness is the
/// same all along it at every level.
pub(crate) fn applies_to(net: &Net) -> bool {
    net.topology.polygons().uniform_size() == Some(sides(net)) && net.decays_uniformly()
}

/// The number of sides of the faces that a net's scheme makes.
#[inline]
fn sides(net: &Net) -> usize {
    if net.split() == Split::Triangles { 3 } else { 4 }
}

pub(crate) fn vertex_count(net: &Net, levels: usize) -> usize {
    Runs::new(net, levels).len
}

/// The face of the net that each refined one lies in.
pub(crate) fn parents(net: &Net, levels: usize) -> Vec<u32> {
    (0..net.topology.face_count() << (2 * levels)).map(|f| (f >> (2 * levels)) as u32).collect()
}

pub(crate) fn features(net: &Net, levels: usize) -> Features {
    let (topology, runs) = (&net.topology, Runs::new(net, levels));
    net.features_after(levels, |edge| {
        let ends = topology.ends(edge).map(|end| end.index() as u32);
        let side = runs.side(topology, topology.halfedge(edge), ends);
        (0..=1 << levels).map(move |j| side.at(j))
    })
}

/// The levels that one of the passes to `levels` starts from. If one pass is short, it is the first.
pub(crate) fn levels_of_pass(levels: usize, pass: usize) -> Range<usize> {
    let end = (levels - 1) % LEVELS_PER_PASS + 1 + pass * LEVELS_PER_PASS;
    end.saturating_sub(LEVELS_PER_PASS)..end
}

/// One pass: takes the values from the start of `levels` to its end, and finishes them.
pub(crate) fn refine<const N: usize, F: Finish<N>>(
    vectors: Vectors,
    net: &Net,
    levels: Range<usize>,
    old: &[Value<N>],
    corners: &mut Buffer,
    finish: &F,
    results: &mut [F::Item],
) -> Result<(), Error> {
    let (topology, runs) = (&net.topology, Runs::new(net, levels.end));
    let (at_vertices, rest) = results.split_at_mut(runs.first_in_edges);
    let corners = corners.values(topology.vertex_count())?;
    let (all, starts) = (0..topology.vertex_count(), |vertex| [vertex; 2]);
    fill_pair(all, 1, (corners, at_vertices), &starts, &|range, (corners, results)| {
        vertices::refine(net, levels.clone(), old, range, corners, &mut |first, values| {
            finish.finish_all(values, &mut results[first..][..values.len()]);
        });
    });

    let tiles = Tiles::new(vectors, net, levels, old, corners);
    let starts = |face| [edges_before(topology, face) * runs.per_edge, face * runs.per_face];
    let results = rest.split_at_mut(runs.first_in_faces - runs.first_in_edges);
    fill_pair(0..topology.face_count(), LANES, results, &starts, &|faces, (in_edges, in_faces)| {
        let [first_in_edges, first_in_faces] = starts(faces.start);
        tiles.refine(faces, &mut |blocks, target| {
            finish.prepare(blocks);
            let (start, part) = match target.is_in_faces() {
                true => (first_in_faces, &mut *in_faces),
                false => (first_in_edges, &mut *in_edges),
            };
            target.write::<N, F>(blocks, start, part);
        });
    });
    Ok(())
}

/// How many edges the faces before this one use. Edges are numbered in the order of their first use.
fn edges_before(topology: &Topology, face: usize) -> usize {
    let corner = topology.polygons().corners(face).start;
    let (mut low, mut high) = (0, topology.edge_count());
    while low < high {
        let middle = low.midpoint(high);
        match topology.halfedge(Edge::new(middle)).index() < corner {
            true => low = middle + 1,
            false => high = middle,
        }
    }
    low
}
