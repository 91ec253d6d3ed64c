//! Uniform B-spline subdivision of any degree, by repeated averaging (after Stam, 2001, "On
//! subdivision schemes generalizing uniform B-spline surfaces of arbitrary degree").
//!
//! A level is a step of Catmull-Clark for an odd degree, or of Doo-Sabin for an even one, and then
//! some passes of smoothing on the new faces. On a regular grid a pass is this mask, which raises
//! the degree by two:
//!
//! ```text
//!  1 ── 2 ── 1
//!  2 ── 4 ── 2   over 16          1 ── 2 ── 1   over 4, on a crease or a border
//!  1 ── 2 ── 1
//! ```
//!
//! That is the mean of the centroids of the four faces. A vertex of valence `n` moves `4/n` of the
//! way to that mean, as it does when Catmull-Clark is written as a linear split and one such pass.

use mwr_mesh::Vertex;

use super::catmull_clark::face_points;
use super::crease::{self, VertexRule};
use crate::net::Net;
use crate::value::Value;
use crate::work::fill_in_pieces;

const CREASE: [f64; 3] = [0.25, 0.5, 0.25];

/// A lower valence moves only as far as this one, so that no weight is negative.
const LEAST_VALENCE: usize = 3;

/// How many passes follow each step.
pub(crate) fn passes(degree: usize) -> usize {
    degree.saturating_sub(2) / 2
}

/// One pass of smoothing.
pub(crate) fn smooth<const N: usize>(net: &Net, old: &[Value<N>], new: &mut [Value<N>]) {
    let (topology, centroids) = (&net.topology, face_points(&net.topology, old));
    let point = |vertex: Vertex| {
        let own = old[vertex.index()];
        net.transition(vertex, 0).blend(&|rule| match rule {
            VertexRule::Smooth => {
                let faces = topology.vertex_faces(vertex);
                let n = faces.len();
                let sum: Value<N> = faces.map(|face| centroids[face.index()]).sum();
                own.lerp(sum * (n as f64).recip(), 4.0 / n.max(LEAST_VALENCE) as f64)
            }
            VertexRule::Crease(edges) => {
                let neighbors = edges.map(|edge| old[topology.other_end(edge, vertex).index()]);
                crease::apply(CREASE, own, neighbors)
            }
            VertexRule::Corner => own,
        })
    };
    fill_in_pieces(new, 1, |range, new, (): &mut ()| {
        range.zip(new).for_each(|(vertex, new)| *new = point(Vertex::new(vertex)));
    });
}
