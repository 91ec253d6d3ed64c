//! Cutting a mesh apart where it is not an oriented manifold.

use crate::{Attribute, Corner, Crease, Error, Halfedge, INFINITELY_SHARP, Mesh, Topology, Vertex};

impl Mesh {
    /// The points, faces, creases and corners as oriented manifolds, and the former index of each
    /// vertex. The first vertices are the mesh's own, and the rest are copies. No face is lost.
    ///
    /// A piece that has two of the faces at a non-manifold edge stays joined there, so a closed
    /// piece with a fin stays closed. Edges that were cut become creases, and their ends corners, so
    /// the pieces still touch after subdivision.
    pub fn cut_into_manifolds(&self) -> Result<(Self, Vec<u32>), Error> {
        let topology = Topology::new(self.faces())?;
        let partners = partners(&topology);
        let mut sources = Vec::from_iter(0..self.points().len() as u32);
        let mut renamed = Attribute::filled(topology.halfedge_count(), None);
        let mut is_copied = vec![false; sources.len()];
        for vertex in topology.vertices() {
            let outgoing = topology.outgoing(vertex);
            // Open fans first, from their starts; whatever is left closes on itself.
            let starts = outgoing.iter().filter(|&&h| partners[h].is_none()).chain(outgoing);
            let mut index = Some(vertex.0);
            for &start in starts {
                if renamed[start].is_some() {
                    continue;
                }
                let index = index.take().unwrap_or_else(|| {
                    is_copied[vertex.index()] = true;
                    sources.push(vertex.0);
                    sources.len() as u32 - 1
                });
                let mut turn = Some(start);
                while let Some(halfedge) = turn.filter(|&h| renamed[h].is_none()) {
                    renamed[halfedge] = Some(index);
                    turn = partners[topology.previous(halfedge)];
                }
            }
        }
        let indices = Vec::from_iter(renamed.as_slice().iter().flatten().copied());

        let is_cut = |e| !topology.is_border(e) && topology.twin(topology.halfedge(e)).is_none();
        let own = self.creases().iter().filter_map(|crease| {
            let [a, b] = crease.vertices.map(Vertex);
            Some((topology.find_edge(a, b)?, crease.sharpness))
        });
        let cut = topology.edges().filter(|&e| is_cut(e)).map(|edge| (edge, INFINITELY_SHARP));
        let mut creases = Vec::new();
        for (edge, sharpness) in own.chain(cut) {
            let ends = |h: Halfedge| [h, topology.next(h)].map(|h| indices[h.index()]);
            let copies =
                topology.edge_halfedges(edge).take(if is_cut(edge) { usize::MAX } else { 1 });
            creases.extend(copies.map(|h| Crease { vertices: ends(h), sharpness }));
        }
        let mut sharpness = vec![0.0; is_copied.len()];
        self.corners().iter().for_each(|c| sharpness[c.vertex as usize] = c.sharpness);
        for vertex in topology.vertices().filter(|vertex| is_copied[vertex.index()]) {
            if topology.vertex_edges(vertex).filter(|&edge| is_cut(edge)).count() != 2 {
                sharpness[vertex.index()] = INFINITELY_SHARP;
            }
        }
        let corner =
            |(vertex, &old): (u32, &u32)| Corner { vertex, sharpness: sharpness[old as usize] };
        let corners = (0..).zip(&sources).map(corner).filter(|corner| corner.sharpness > 0.0);

        let points = sources.iter().map(|&vertex| self.points()[vertex as usize]).collect();
        let mut mesh = Self::new(points, self.faces().with_indices(sources.len(), indices)?)?;
        mesh.set_creases(creases)?;
        mesh.set_corners(corners.collect())?;
        Ok((mesh, sources))
    }
}

/// Each half-edge's twin or, at a non-manifold edge, the only other one from the same piece.
fn partners(topology: &Topology) -> Attribute<Halfedge, Option<Halfedge>> {
    let mut piece = Attribute::filled(topology.face_count(), None);
    for seed in topology.faces() {
        let mut pending = vec![seed];
        while let Some(face) = pending.pop() {
            if piece[face].is_none() {
                piece[face] = Some(seed);
                let twins = topology.face_halfedges(face).filter_map(|h| topology.twin(h));
                pending.extend(twins.map(|twin| topology.face(twin)));
            }
        }
    }
    let mut partners: Attribute<_, _> = topology.halfedges().map(|h| topology.twin(h)).collect();
    for edge in topology.edges().filter(|&edge| topology.twin(topology.halfedge(edge)).is_none()) {
        let mut sides = Vec::from_iter(topology.edge_halfedges(edge));
        sides.sort_by_key(|&h| piece[topology.face(h)]);
        for group in sides.chunk_by(|&a, &b| piece[topology.face(a)] == piece[topology.face(b)]) {
            if let [a, b] = *group
                && topology.origin(a) != topology.origin(b)
            {
                (partners[a], partners[b]) = (Some(b), Some(a));
            }
        }
    }
    partners
}

#[cfg(test)]
mod tests {
    use nalgebra::Point3;

    use super::*;

    #[test]
    fn a_closed_piece_stays_closed_when_a_fin_is_cut_off() {
        let points = (0..6).map(|k| Point3::new(f64::from(k), f64::from(k * k), 0.0)).collect();
        let tetrahedron = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
        let faces = tetrahedron.into_iter().chain([[0, 1, 4], [1, 2, 4], [3, 4, 5]]);
        let (cut, sources) = Mesh::from_faces(points, faces).unwrap().cut_into_manifolds().unwrap();
        let topology = Topology::new(cut.faces()).unwrap();
        assert!(topology.defects().is_empty());
        assert_eq!(sources[6..], [0, 1, 2, 3, 4]);
        assert_eq!(Vec::from_iter(topology.components().iter().map(Vec::len)), [4, 2, 1]);
        assert_eq!(Vec::from_iter(topology.borders().iter().map(Vec::len)), [4, 3]);
        // Vertex 1 lies along the fin, and the others that were copied end it or only touch.
        let corners = cut.corners().iter().map(|corner| sources[corner.vertex as usize]);
        assert_eq!(Vec::from_iter(corners), [0, 2, 3, 4, 0, 2, 3, 4]);
    }
}
