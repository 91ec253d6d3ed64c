//! Validation of a cage before any work: its size, manifoldness and valences.

use mwr_mesh::Vertex;
use mwr_subdiv::Cage;
use nalgebra::Vector3;

use super::{CageError, MAX_CAGE_CELLS, MAX_CAGE_VALENCE};
use crate::limits::check_limit;

pub(super) fn check(cage: &Cage) -> Result<(), CageError> {
    let cell_count = |face: &[u32]| if face.len() == 4 { 1 } else { face.len() };
    let cell_count = cage.mesh().faces().iter().map(cell_count).sum::<usize>();
    check_limit("four-sided cells", cell_count as f64, MAX_CAGE_CELLS as u64)?;
    if let Some(&face) = cage.mesh().holes().first() {
        return Err(CageError::Hole { face: face as usize });
    }
    check_manifold(cage)?;
    check_valence(cage)
}

fn check_manifold(cage: &Cage) -> Result<(), CageError> {
    let (topology, defects) = (cage.topology(), cage.topology().defects());
    let ends = |edge| {
        let vertices = topology.ends(edge).map(Vertex::index);
        (vertices, vertices.map(|vertex| cage.mesh().points()[vertex]))
    };
    if let Some(&edge) = defects.non_manifold_edges.first() {
        let ((vertices, points), face_count) = (ends(edge), topology.edge_halfedges(edge).count());
        return Err(CageError::NonManifoldEdge { vertices, points, face_count });
    }
    if let Some(vertex) = defects.non_manifold_vertices.first().map(|vertex| vertex.index()) {
        return Err(CageError::NonManifoldVertex { vertex, point: cage.mesh().points()[vertex] });
    }
    let misoriented = defects.misoriented_edges.first().map(|&edge| ends(edge));
    misoriented
        .map_or(Ok(()), |(vertices, points)| Err(CageError::NonOrientable { vertices, points }))
}

fn check_valence(cage: &Cage) -> Result<(), CageError> {
    let (topology, points) = (cage.topology(), cage.mesh().points());
    let poles = topology.vertices().map(|v| (topology.outgoing(v).len(), points[v.index()]));
    let polygons = cage.mesh().faces().iter().map(|face| {
        let sum = face.iter().map(|&vertex| points[vertex as usize].coords).sum::<Vector3<f64>>();
        (face.len(), (sum / face.len() as f64).into())
    });
    let excess = poles.chain(polygons).find(|&(valence, _)| valence > MAX_CAGE_VALENCE);
    excess.map_or(Ok(()), |(valence, point)| Err(CageError::Valence { valence, point }))
}
