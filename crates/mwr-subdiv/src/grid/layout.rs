//! Where each point of a refined net lies in the list of values.
//!
//! A face's grid has coordinates `(x, y)`: its first corner is `(0, 0)`, its second `(n, 0)` and its
//! last `(0, n)`. Which side of its face a half-edge is, and which way it runs, are as good as
//! random, so they go into arithmetic and never into a branch.

use mwr_mesh::{Halfedge, Topology};

use crate::net::Net;

/// The layout of a net whose faces all have `SIDES` corners, 3 or 4, at one level.
pub(super) struct Layout<'a, const SIDES: usize> {
    pub(super) net: &'a Net,
    pub(super) level: usize,
    /// The segments of an edge.
    pub(super) n: usize,
    pub(super) runs: Runs,
}

/// The sizes of the three runs of values.
#[derive(Clone, Copy)]
pub(super) struct Runs {
    pub(super) per_edge: usize,
    pub(super) per_face: usize,
    pub(super) first_in_edges: usize,
    pub(super) first_in_faces: usize,
    pub(super) len: usize,
}

/// The `n + 1` points along a half-edge.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub(super) ends: [u32; 2],
    n: u32,
    /// Inner point `j` is at `base + j·step`, wrapping; the step is 1 or −1.
    base: u32,
    step: u32,
}

impl Runs {
    pub(super) fn new(net: &Net, level: usize) -> Self {
        let (topology, per_edge) = (&net.topology, (1usize << level) - 1);
        let per_face = match super::sides(net) {
            3 => per_edge * per_edge.saturating_sub(1) / 2,
            _ => per_edge * per_edge,
        };
        let first_in_edges = topology.vertex_count();
        let first_in_faces = first_in_edges + topology.edge_count() * per_edge;
        let len = first_in_faces + topology.face_count() * per_face;
        Self { per_edge, per_face, first_in_edges, first_in_faces, len }
    }

    /// The points along a half-edge with these ends. An edge's inner points are stored from its
    /// lower vertex to its higher.
    #[inline(always)]
    pub(super) fn side(&self, topology: &Topology, halfedge: Halfedge, ends: [u32; 2]) -> Side {
        let first = self.first_in_edges + topology.edge(halfedge).index() * self.per_edge;
        let (n, backwards) = (self.per_edge as u32 + 1, u32::from(ends[0] > ends[1]));
        let (base, step) = (first as u32 - 1 + backwards * n, 1u32.wrapping_sub(2 * backwards));
        Side { ends, n, base, step }
    }
}

impl Side {
    #[inline(always)]
    pub(super) fn at(&self, j: usize) -> u32 {
        match j as u32 {
            0 => self.ends[0],
            j if j == self.n => self.ends[1],
            j => self.base.wrapping_add(j.wrapping_mul(self.step)),
        }
    }

    /// Writes the first points, of which there are 1 to `n`.
    #[inline(always)]
    pub(super) fn write(&self, points: &mut [u32]) {
        for (point, j) in points.iter_mut().zip(0u32..) {
            *point = self.base.wrapping_add(j.wrapping_mul(self.step));
        }
        points[0] = self.ends[0];
    }
}

impl<'a, const SIDES: usize> Layout<'a, SIDES> {
    pub(super) fn new(net: &'a Net, level: usize) -> Self {
        Self { net, level, n: 1 << level, runs: Runs::new(net, level) }
    }

    /// This layout, whose level must be `level`, with the sizes in a form that a compiler can fold.
    #[inline(always)]
    pub(super) fn at_level(&self, level: usize) -> Self {
        let runs = Runs { per_edge: (1 << level) - 1, ..self.runs };
        Self { net: self.net, level, n: 1 << level, runs }
    }

    #[inline(always)]
    pub(super) fn side(&self, halfedge: Halfedge) -> Side {
        let topology = &self.net.topology;
        let end = |h| topology.origin(h).index() as u32;
        self.runs.side(topology, halfedge, [end(halfedge), end(Self::turn(halfedge, 1))])
    }

    /// Point `j` of the row beside a half-edge, inside its face. The row runs the same way, and has
    /// `n + 1` points in a quad and `n` in a triangle.
    #[inline(always)]
    pub(super) fn beside(&self, halfedge: Halfedge, j: usize) -> u32 {
        if j == self.n + SIDES - 4 {
            return self.side(Self::turn(halfedge, 1)).at(1);
        }
        if j == 0 {
            return self.side(Self::turn(halfedge, SIDES - 1)).at(self.n - 1);
        }
        let (x, y) = coordinates(SIDES, self.n, halfedge.index() % SIDES, j, 1);
        (self.first_in_row(halfedge.index() / SIDES, y) + x - 1) as u32
    }

    /// Writes the index of each point of a face at `x + y·(n + 1)`.
    #[inline(always)]
    pub(super) fn index_face(&self, face: usize, grid: &mut [u32]) {
        let (n, width) = (self.n, self.n + 1);
        for k in 0..SIDES {
            let side = self.side(Halfedge::new(face * SIDES + k));
            for j in 0..n {
                let (x, y) = coordinates(SIDES, self.n, k, j, 0);
                grid[x + y * width] = side.at(j);
            }
        }
        for y in 1..n + SIDES - 4 {
            let first = self.first_in_row(face, y) as u32;
            let row = &mut grid[y * width + 1..y * width + self.segments(y)];
            row.iter_mut().enumerate().for_each(|(x, index)| *index = first + x as u32);
        }
    }

    /// The segments of row `y` of a face.
    #[inline(always)]
    pub(super) fn segments(&self, y: usize) -> usize {
        if SIDES == 3 { self.n - y } else { self.n }
    }

    /// The half-edges of the same face that meet this one at its end and at its start.
    #[inline(always)]
    pub(super) fn spokes(&self, halfedge: Halfedge) -> [Halfedge; 2] {
        [1, SIDES - 1].map(|steps| Self::turn(halfedge, steps))
    }

    /// The half-edge `steps` further round the same face.
    #[inline(always)]
    fn turn(halfedge: Halfedge, steps: usize) -> Halfedge {
        let h = halfedge.index() as u32;
        let side = h % SIDES as u32;
        Halfedge::new((h - side + (side + steps as u32) % SIDES as u32) as usize)
    }

    /// The index of the point `(1, y)` of a face.
    #[inline(always)]
    fn first_in_row(&self, face: usize, y: usize) -> usize {
        let missing = if SIDES == 3 { (y - 1) * y / 2 } else { 0 };
        self.runs.first_in_faces + face * self.runs.per_face + (y - 1) * (self.n - 1) - missing
    }
}

/// The point `j` along a side of a face of `n` segments, and `depth` rows in from it.
#[inline(always)]
pub(super) fn coordinates(
    sides: usize,
    n: usize,
    side: usize,
    j: usize,
    depth: usize,
) -> (usize, usize) {
    // Going from one side to the next rotates the distances from all the sides.
    let distances =
        if sides == 3 { [depth, n - j - depth, j, 0] } else { [depth, n - j, n - depth, j] };
    (distances[(2 * sides - 1 - side) % sides], distances[(sides - side) % sides])
}
