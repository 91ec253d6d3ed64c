//! Several levels of Catmull-Clark or Loop on one net of quads or triangles, with no new topology.
//!
//! After `l` levels each edge of the net has `n = 2ˡ` segments and each face is a regular grid. The
//! values lie in three runs: the net's vertices, the `n − 1` inside each edge, and those inside
//! each face. So any neighbour follows from the net by index arithmetic, and all that is irregular
//! or sharp is confined to the first two runs. [`crate::step`] is the plain version.

mod indices;
mod kernels;
mod layout;
mod rows;
#[cfg(test)]
mod tests;

use mwr_mesh::Polygons;

use self::kernels::{Kernel, Run};
use self::layout::{Layout, Runs};
use crate::Error;
use crate::net::{Features, Net};
use crate::scheme::Split;
use crate::value::Value;
use crate::work::{fill_in_pieces, zeroed};

/// The most levels on one net, so that a face's grid stays in cache.
pub(crate) const MAX_LEVELS: usize = 6;

/// Turns a run of new values into the caller's results while they are in cache.
pub(crate) type Finish<'a, const N: usize, T> = &'a (dyn Fn(&[Value<N>], &mut [T]) + Sync);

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

/// The refined faces. Those inside one face of the net are consecutive.
pub(crate) fn faces(net: &Net, levels: usize) -> Result<Polygons, Error> {
    fn cells<const SIDES: usize>(layout: &Layout<'_, SIDES>) -> Result<Polygons, Error> {
        let stride = SIDES * layout.n * layout.n;
        let mut corners = zeroed(stride * layout.net.topology.face_count())?;
        fill_in_pieces(&mut corners, stride, |faces, out, grid| {
            indices::cells(layout, faces, out, grid)
        });
        Ok(Polygons::uniform_unchecked(layout.runs.len, corners, SIDES)?)
    }
    match sides(net) {
        3 => cells(&Layout::<3>::new(net, levels)),
        _ => cells(&Layout::<4>::new(net, levels)),
    }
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

/// Takes the values at `level` to the next.
pub(crate) fn refine<const N: usize>(
    net: &Net,
    level: usize,
    old: &[Value<N>],
    new: &mut [Value<N>],
) {
    refine_by(kernels::fastest, net, level, old, new);
}

fn refine_by<const N: usize>(
    kernel: Kernel<N>,
    net: &Net,
    level: usize,
    old: &[Value<N>],
    new: &mut [Value<N>],
) {
    for (run, stride, new) in split(net, level + 1, new) {
        fill_in_pieces(new, stride, |elements, new, indices| {
            kernel(net, level, run, elements, old, new, indices)
        });
    }
}

/// As [`refine`], but the new values are finished as they are made and never stored.
pub(crate) fn refine_and_finish<const N: usize, T: Send>(
    net: &Net,
    level: usize,
    old: &[Value<N>],
    finish: Finish<'_, N, T>,
    results: &mut [T],
) {
    for (run, stride, results) in split(net, level + 1, results) {
        fill_in_pieces(results, stride, |elements, results, (indices, new): &mut (_, Vec<_>)| {
            new.resize(results.len(), Value::ZERO);
            kernels::fastest(net, level, run, elements, old, new, indices);
            finish(new, results);
        });
    }
}

/// The three runs of a level, each with its number of values an element.
fn split<'a, T>(net: &Net, level: usize, all: &'a mut [T]) -> [(Run, usize, &'a mut [T]); 3] {
    let runs = Runs::new(net, level);
    let (skeleton, faces) = all.split_at_mut(runs.first_in_faces);
    let (vertices, edges) = skeleton.split_at_mut(runs.first_in_edges);
    [
        (Run::Vertices, 1, vertices),
        (Run::Edges, runs.per_edge, edges),
        (Run::Faces, runs.per_face, faces),
    ]
}
