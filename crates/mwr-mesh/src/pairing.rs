//! Recovering the quads of a triangulated mesh.

use std::collections::{HashMap, VecDeque};
use std::f64::consts::FRAC_PI_2;

use crate::select::Selection;
use crate::{Attribute, Error, Face, Halfedge, Mesh, Topology, Vertex};

/// If this fraction of the triangles can pair with the next in the list, an exporter wrote them so.
const IN_ORDER: f64 = 0.9;

/// Other pairs may bend by at most this, in radians, so that a box's edges stay.
const MAX_BEND: f64 = 1.1;

/// The most triangles that are searched for a partner for one that was left over.
const SEARCH_LIMIT: usize = 200;

impl Mesh {
    /// The mesh with its triangles joined in pairs into quads, on the same vertices and with its
    /// attributes. No pair spans a crease, a UV seam or two materials, and some may be left over.
    ///
    /// Exporters write a quad's halves one after the other, and where that holds it is followed.
    /// Otherwise the squarest pairs come first, which recovers most quads but not always all.
    pub fn paired_triangles(&self) -> Result<Self, Error> {
        let topology = Topology::new(self.faces())?;
        let across = |h: Halfedge| topology.face(topology.radial(h));
        let mut joinable = self.joinable(&topology);
        let mut diagonals = Attribute::filled(topology.face_count(), None::<Halfedge>);
        let join = |diagonals: &mut Attribute<Face, Option<Halfedge>>, h: Halfedge| {
            (diagonals[topology.face(h)], diagonals[across(h)]) =
                (Some(h), Some(topology.radial(h)));
        };
        let join_free = |diagonals: &mut Attribute<Face, Option<Halfedge>>, h: Halfedge| {
            if diagonals[topology.face(h)].or(diagonals[across(h)]).is_none() {
                join(diagonals, h);
            }
        };

        let is_next =
            |&h: &Halfedge| joinable[h] && across(h).index() == topology.face(h).index() + 1;
        topology.halfedges().filter(is_next).for_each(|h| join_free(&mut diagonals, h));
        let triangles = self.faces().iter().filter(|face| face.len() == 3).count();
        if (diagonals.as_slice().iter().flatten().count() as f64) < IN_ORDER * triangles as f64 {
            diagonals = Attribute::filled(topology.face_count(), None);
            let mut costs = Vec::new();
            for h in topology.halfedges() {
                let cost = joinable[h].then(|| self.quad_cost(&topology, h)).flatten();
                joinable[h] = cost.is_some();
                costs.extend(cost.map(|cost| (cost, h)));
            }
            costs.sort_by(|a, b| a.0.total_cmp(&b.0));
            costs.into_iter().for_each(|(_, h)| join_free(&mut diagonals, h));
            for face in topology.faces() {
                let path = augmenting_path(&topology, &joinable, &diagonals, face);
                path.into_iter().flatten().for_each(|h| join(&mut diagonals, h));
            }
        }

        let mut selection = Selection::default();
        for face in topology.faces() {
            match diagonals[face] {
                None => selection.push(face.index(), self.faces().corners(face.index())),
                Some(h) if across(h) > face => {
                    selection.push(face.index(), quad(&topology, h).map(Halfedge::index))
                }
                Some(_) => {}
            }
        }
        selection.apply(self, &Vec::from_iter(0..self.points().len() as u32))
    }

    /// Whether each half-edge lies between two triangles that nothing keeps apart.
    fn joinable(&self, topology: &Topology) -> Attribute<Halfedge, bool> {
        let uvs = self.uvs().map(|uvs| (uvs.values(), uvs.corner_indices(self.faces())));
        let uv =
            |h: Halfedge| uvs.as_ref().map(|(values, indices)| values[indices[h.index()] as usize]);
        let material = |face: Face| self.materials().map(|labels| labels.indices()[face.index()]);
        let is_joinable = |h: Halfedge| {
            topology.twin(h).is_some_and(|twin| {
                let (faces, [_, a, _, b]) =
                    ([h, twin].map(|h| topology.face(h)), quad(topology, h));
                faces.iter().all(|&face| topology.face_halfedges(face).len() == 3)
                    && topology.origin(a) != topology.origin(b)
                    && material(faces[0]) == material(faces[1])
                    && [uv(h), uv(twin)] == [uv(topology.next(twin)), uv(topology.next(h))]
            })
        };
        let mut joinable: Attribute<Halfedge, bool> =
            topology.halfedges().map(is_joinable).collect();
        for crease in self.creases().iter().filter(|crease| crease.sharpness > 0.0) {
            if let Some(edge) =
                topology.find_edge(Vertex(crease.vertices[0]), Vertex(crease.vertices[1]))
            {
                topology.edge_halfedges(edge).for_each(|h| joinable[h] = false);
            }
        }
        joinable
    }

    /// How far the quad around a diagonal is from a flat rectangle, unless it is concave or bent.
    fn quad_cost(&self, topology: &Topology, diagonal: Halfedge) -> Option<f64> {
        let corners = quad(topology, diagonal).map(|h| self.points()[topology.origin(h).index()]);
        let arms = [0, 1, 2, 3].map(|k| [1, 3].map(|step| corners[(k + step) % 4] - corners[k]));
        let normals = arms.map(|[next, previous]| next.cross(&previous));
        let bend = normals[1].angle(&normals[3]);
        let skew: f64 = arms.iter().map(|[a, b]| (a.angle(b) - FRAC_PI_2).abs()).sum();
        (bend < MAX_BEND && normals[0].dot(&normals[2]) > 0.0).then_some(skew + bend)
    }
}

/// The corners around a diagonal, starting at one of its ends.
fn quad(topology: &Topology, diagonal: Halfedge) -> [Halfedge; 4] {
    let [a, b] = [diagonal, topology.radial(diagonal)];
    [topology.next(a), topology.previous(a), topology.next(b), topology.previous(b)]
}

/// New diagonals that pair a lone triangle, by passing partners along to another lone one.
fn augmenting_path(
    topology: &Topology,
    joinable: &Attribute<Halfedge, bool>,
    diagonals: &Attribute<Face, Option<Halfedge>>,
    start: Face,
) -> Option<Vec<Halfedge>> {
    let across = |h: Halfedge| topology.face(topology.radial(h));
    // For each triangle that was reached, the new diagonal that led to its pair.
    let mut reached = HashMap::from([(start, None::<Halfedge>)]);
    let mut pending = VecDeque::from_iter(diagonals[start].is_none().then_some(start));
    while let Some(face) = pending.pop_front().filter(|_| reached.len() < SEARCH_LIMIT) {
        for h in topology.face_halfedges(face).filter(|&h| joinable[h]) {
            if reached.contains_key(&across(h)) {
                continue;
            }
            let Some(partner) = diagonals[across(h)].map(across) else {
                return Some(
                    std::iter::successors(Some(h), |&h| reached[&topology.face(h)]).collect(),
                );
            };
            reached.extend([(across(h), Some(h)), (partner, Some(h))]);
            pending.push_back(partner);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use nalgebra::Point3;

    use super::*;

    #[test]
    fn the_quads_of_a_sheared_sheet_come_back_in_any_order_of_its_triangles() {
        let point = |[x, y]: [f64; 2]| Point3::new(x + 0.3 * y, 1.7 * y, (0.6 * x).sin());
        let points = Vec::from_iter((0..36).map(|k| point([k % 6, k / 6].map(f64::from))));
        let quads =
            Vec::from_iter((0..30u32).filter(|k| k % 6 < 5).map(|k| [k, k + 1, k + 7, k + 6]));
        let triangles = Mesh::from_faces(points.clone(), &quads).unwrap().triangulated().unwrap();
        let sorted = |mut faces: Vec<Vec<u32>>| {
            faces.iter_mut().for_each(|face| face.sort_unstable());
            faces.sort();
            faces
        };
        for stride in [1, 7] {
            let shuffled = (0..50).map(|k| triangles.faces().face(k * stride % 50));
            let paired =
                Mesh::from_faces(points.clone(), shuffled).unwrap().paired_triangles().unwrap();
            let found = sorted(paired.faces().iter().map(<[u32]>::to_vec).collect());
            assert_eq!(found, sorted(quads.iter().map(|quad| quad.to_vec()).collect()));
            assert!(Topology::new(paired.faces()).unwrap().defects().is_empty());
        }
    }
}
