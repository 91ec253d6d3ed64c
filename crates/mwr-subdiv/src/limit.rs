//! Limit positions and normals at all of a net's vertices.

use std::collections::VecDeque;

use mwr_mesh::{Channel, Face, Halfedge, INFINITELY_SHARP, Topology, Vertex};
use nalgebra::Vector3;

use crate::lift::Frame;
use crate::net::Net;
use crate::ring::Ring;
use crate::value::Value;
use crate::work::fill_in_pieces;
use crate::{Error, step};

/// The limit of each vertex's value.
pub(crate) fn values<const N: usize>(net: &Net, values: &[Value<N>]) -> Vec<Value<N>> {
    let face_points = step::face_points(net, values);
    let mut limits = vec![Value::ZERO; values.len()];
    fill_in_pieces(&mut limits, 1, |range, limits, (): &mut ()| {
        for (vertex, limit) in range.map(Vertex::new).zip(limits) {
            *limit = Ring::new(net, vertex, values, &face_points).limit();
        }
    });
    limits
}

/// The unit normal of the limit surface at each vertex, on each side of its infinitely sharp edges.
///
/// Where the surface has no single tangent plane, this is the mean normal of the faces there, and
/// where those have no area, that of the nearest that do. A vertex in no face has none: it is zero.
/// An error names a face of this net.
pub(crate) fn normals<const N: usize>(
    net: &Net,
    frame: Frame,
    values: &[Value<N>],
    limits: &[Value<N>],
) -> Result<Channel<Vector3<f64>>, Error> {
    let (topology, face_points) = (&net.topology, step::face_points(net, values));
    let mut normals = vec![Vector3::zeros(); values.len()];
    let mut indices = topology.polygons().indices().to_vec();
    let mut is_complete = true;
    for (vertex, limit) in topology.vertices().zip(limits) {
        let Some(face) = topology.vertex_faces(vertex).next() else { continue };
        let point = frame.project(limit).ok_or(Error::Singular { face: face.index() })?;
        let ring = Ring::new(net, vertex, values, &face_points);
        let cross = |pair: [Value<N>; 2]| {
            let [a, b] = pair.map(|d| frame.project_derivative(limit, &point, &d));
            a.zip(b).map_or(Vector3::zeros(), |(a, b)| a.cross(&b))
        };
        let fans = topology.fans(vertex, |edge| net.edge_sharpness[edge] >= INFINITELY_SHARP);
        for (rank, fan) in fans.iter().enumerate() {
            let exact = ring.tangents(fan).and_then(|pair| direction(cross(pair)));
            let mean = || direction(fan.iter().map(|&h| cross(ring.sides(h))).sum());
            let normal = exact.or_else(mean);
            is_complete &= normal.is_some();
            if rank == 0 {
                normals[vertex.index()] = normal.unwrap_or_default();
            } else {
                fan.iter().for_each(|halfedge| indices[halfedge.index()] = normals.len() as u32);
                normals.push(normal.unwrap_or_default());
            }
        }
    }
    if !is_complete {
        spread(topology, &indices, &mut normals)?;
    }
    if normals.len() == values.len() {
        return Ok(Channel::per_vertex(normals));
    }
    Ok(Channel::per_corner(normals, indices)?)
}

/// The unit vector, even where the square of the length would underflow.
fn direction(vector: Vector3<f64>) -> Option<Vector3<f64>> {
    let scale = vector.amax();
    (scale > 0.0).then(|| (vector / scale).normalize())
}

/// Gives each corner whose normal is zero that of the nearest corner that has one, through the
/// faces. A piece of the surface with no normal anywhere is an error.
fn spread(topology: &Topology, indices: &[u32], normals: &mut [Vector3<f64>]) -> Result<(), Error> {
    let slot = |corner: Halfedge| indices[corner.index()] as usize;
    let is_missing = |normal: Vector3<f64>| normal == Vector3::zeros();
    let mut queue =
        VecDeque::from_iter(topology.halfedges().filter(|&h| !is_missing(normals[slot(h)])));
    // Within each face first, and only then across creases.
    for crosses_creases in [false, true] {
        let mut known = Vec::new();
        while let Some(corner) = queue.pop_front() {
            let across = crosses_creases.then(|| topology.radial(corner));
            let beside = [topology.next(corner), topology.previous(corner)];
            for other in beside.into_iter().chain(across) {
                if is_missing(normals[slot(other)]) {
                    normals[slot(other)] = normals[slot(corner)];
                    let sharing = topology.outgoing(topology.origin(other)).iter();
                    queue.extend(sharing.filter(|&&h| slot(h) == slot(other)));
                }
            }
            known.push(corner);
        }
        queue = known.into();
    }
    let missing = topology.halfedges().find(|&h| is_missing(normals[slot(h)]));
    let face = missing.map(|corner| topology.face(corner)).map(Face::index);
    face.map_or(Ok(()), |face| Err(Error::Degenerate { face }))
}
