//! Joining vertices that a file keeps apart.

pub(crate) mod pairing;
pub(crate) mod places;
mod wedges;

use self::pairing::Pairing;
use crate::sets::Sets;
use crate::{Error, Mesh, Topology};

/// How a weld renumbered the vertices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Welding {
    /// The new index of each former vertex.
    pub vertex_map: Vec<u32>,
    /// The former index of each vertex: the first of those that were joined in it.
    pub kept_vertices: Vec<u32>,
}

impl Welding {
    /// How many vertices went.
    pub fn removed(&self) -> usize {
        self.vertex_map.len().saturating_sub(self.kept_vertices.len())
    }
}

impl Mesh {
    /// Joins the vertices along open edges that lie exactly on each other, in pairs.
    ///
    /// Formats for display have one index for all attributes, so their meshes are cut at every
    /// seam and sharp edge, and would fall apart under subdivision. Afterwards the attributes jump
    /// where the cuts were. Bodies that only touch stay apart, as do the two sides of a sheet and
    /// vertices that do not [move together](Self::move_together).
    ///
    /// ```
    /// use mwr_mesh::Mesh;
    ///
    /// let corners = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 0.]];
    /// let mut square = Mesh::from_faces(corners.map(Into::into).to_vec(), [[0, 1, 2], [3, 4, 5]])?;
    /// assert_eq!(square.weld_seams()?.vertex_map, [0, 1, 2, 2, 1, 3]);
    /// # Ok::<(), mwr_mesh::Error>(())
    /// ```
    pub fn weld_seams(&mut self) -> Result<Welding, Error> {
        let topology = Topology::lenient(self.faces());
        let places = places::find(self.points(), &vec![Some(0.0); self.points().len()]);
        let sets = Pairing::of_seams(self, &topology, &places).sets;
        self.weld(sets)
    }

    /// Joins all vertices on open edges that are within 2e-7 of the mesh's size of each other,
    /// which is about the rounding of single precision.
    ///
    /// This suits STL, whose corners are meant to be one wherever they meet. Unlike
    /// [`weld_seams`](Self::weld_seams) it can join three or more faces along an edge.
    pub fn weld_gaps(&mut self) -> Result<Welding, Error> {
        let tolerance = places::ROUNDING * self.size();
        let (points, count) = (self.points(), self.points().len());
        // Each directed edge adds a number that its reverse cancels, so only open vertices keep any.
        let (mut flux, mut is_fine) = (vec![0u64; count], vec![false; count]);
        for face in self.faces().iter() {
            let mut previous = face[face.len() - 1];
            for &b in face {
                let a = std::mem::replace(&mut previous, b);
                let share = scramble(a.into(), b).wrapping_sub(scramble(b.into(), a));
                let is_short = (points[a as usize] - points[b as usize]).amax() <= 2.0 * tolerance;
                for end in [a as usize, b as usize] {
                    flux[end] = flux[end].wrapping_add(share);
                    is_fine[end] |= is_short;
                }
            }
        }
        // A vertex with a very short edge is part of a fine detail, and joins only its equals.
        let radius = |(flux, is_fine)| (flux != 0).then_some(if is_fine { 0.0 } else { tolerance });
        let radii = Vec::from_iter(flux.into_iter().zip(is_fine).map(radius));
        self.weld(Sets::from_roots(places::find(points, &radii)))
    }

    pub(crate) fn weld(&mut self, sets: Sets) -> Result<Welding, Error> {
        let (vertex_map, kept_vertices) = sets.numbered();
        if kept_vertices.len() < vertex_map.len() {
            *self = self.merged(&vertex_map)?;
        }
        Ok(Welding { vertex_map, kept_vertices })
    }
}

/// A hash of a hash so far and a vertex, by the finaliser of SplitMix64.
#[inline]
pub(crate) fn scramble(hash: u64, vertex: u32) -> u64 {
    let x = hash.rotate_left(32) ^ u64::from(vertex);
    let x = (x ^ (x >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    x ^ (x >> 31)
}
