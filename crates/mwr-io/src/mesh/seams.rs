//! Closing the cuts that exporters make where normals or texture coordinates jump.

use foldhash::HashMap;
use mwr_mesh::Mesh;

use super::Asset;
use super::parts::{Distinct, bits};
use crate::Error;

impl Asset {
    /// Joins the vertices along each pair of open edges that lie exactly on each other, and returns
    /// how many vertices went.
    ///
    /// Formats for display have one index for all attributes, so their meshes are cut at every
    /// seam and sharp edge, and would fall apart under subdivision. Afterwards the attributes jump
    /// where the cuts were. Joined vertices keep the first one's weight. Nothing is joined where
    /// three or more faces would meet, so bodies that only touch stay apart.
    pub fn weld_seams(&mut self) -> Result<usize, Error> {
        let mut roots = partners(&self.mesh);
        let mut kept = Vec::new();
        // Each vertex points at itself or at an earlier one, whose new number is known by then.
        for vertex in 0..roots.len() {
            roots[vertex] = match roots[vertex] as usize {
                root if root < vertex => roots[root],
                _ => {
                    kept.push(vertex);
                    kept.len() as u32 - 1
                }
            };
        }
        let removed = roots.len() - kept.len();
        if removed > 0 {
            self.check()?;
            let welded = self.mesh.merged(&roots);
            self.mesh = welded.map_err(|error| Error::geometry("welding", error))?;
            if let Some(weights) = &mut self.weights {
                *weights = kept.iter().map(|&vertex| weights[vertex]).collect();
            }
        }
        Ok(removed)
    }
}

/// A forest in which each vertex points at itself or at an earlier one that it is joined to.
fn partners(mesh: &Mesh) -> Vec<u32> {
    let mut distinct = Distinct::default();
    let places: Vec<_> = mesh.points().iter().map(|&point| distinct.index(bits(point))).collect();
    let mut crowds = vec![0u32; distinct.keys.len()];
    places.iter().for_each(|&place| crowds[place as usize] += 1);

    // Each edge between places, with the vertices of the sides that lie on it.
    let mut edges: HashMap<[u32; 2], Vec<[u32; 2]>> = HashMap::default();
    for face in mesh.faces().iter() {
        for (&a, &b) in face.iter().zip(face.iter().cycle().skip(1)) {
            let [p, q] = [a, b].map(|vertex| places[vertex as usize]);
            if p != q && crowds[p as usize].max(crowds[q as usize]) > 1 {
                edges.entry([p.min(q), p.max(q)]).or_default().push(if p < q {
                    [a, b]
                } else {
                    [b, a]
                });
            }
        }
    }
    let mut parents = Vec::from_iter(0..places.len() as u32);
    for sides in edges.values() {
        let [one, other] = sides[..] else { continue };
        if !(0..2).all(|end| mesh.move_together(one[end] as usize, other[end] as usize)) {
            continue;
        }
        for ends in one.into_iter().zip(other) {
            let [a, b] = <[u32; 2]>::from(ends).map(|vertex| root(&mut parents, vertex));
            parents[a.max(b) as usize] = a.min(b);
        }
    }
    parents
}

fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
    while parents[vertex as usize] != vertex {
        parents[vertex as usize] = parents[parents[vertex as usize] as usize];
        vertex = parents[vertex as usize];
    }
    vertex
}
