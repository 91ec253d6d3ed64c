//! Cutting polygons into triangles.

use std::collections::HashSet;

use nalgebra::{Point3, Vector3};

use crate::measure::area_vector;
use crate::select::Selection;
use crate::{Error, Mesh};

/// Ear clipping is quadratic or worse, so past this many corners the first sound ear is taken.
const CAREFUL_CORNERS: usize = 32;

impl Mesh {
    /// The mesh with each face cut into triangles, on the same vertices and with its attributes.
    ///
    /// Concave faces are covered exactly. Short diagonals are preferred, and one that is already an
    /// edge is avoided, so a manifold stays one wherever it can.
    pub fn triangulated(&self) -> Result<Self, Error> {
        let faces = self.faces();
        if faces.uniform_size() == Some(3) {
            return Ok(self.clone());
        }
        let mut edges = self.edges_that_could_recur();
        let mut selection = Selection::default();
        for (index, face) in faces.iter().enumerate() {
            let start = faces.corners(index).start;
            let polygon = Polygon::new(self.points(), face);
            polygon.clip(&mut edges, |ear| selection.push(index, ear.map(|corner| start + corner)));
        }
        selection.apply_to_faces(self)
    }

    /// A diagonal can only repeat an edge, or another diagonal, where few faces meet. So only
    /// edges near such vertices are listed, and `None` stands for a mesh with no such vertex.
    fn edges_that_could_recur(&self) -> Option<HashSet<[u32; 2]>> {
        let faces = self.faces();
        let mut valence = vec![0u32; self.points().len()];
        faces.indices().iter().for_each(|&vertex| valence[vertex as usize] += 1);
        let tight = |face: &&[u32]| face.iter().any(|&vertex| valence[vertex as usize] < 4);
        let sides = faces.iter().filter(tight).flat_map(|face| {
            (0..face.len()).map(|k| undirected(face[k], face[(k + 1) % face.len()]))
        });
        Some(sides.collect::<HashSet<_>>()).filter(|edges| !edges.is_empty())
    }
}

/// The triangles of one face, as positions in it.
pub(crate) fn polygon(points: &[Point3<f64>], face: &[u32]) -> Vec<[usize; 3]> {
    let mut triangles = Vec::new();
    Polygon::new(points, face).clip(&mut None, |ear| triangles.push(ear));
    triangles
}

/// What is left of a face: a ring of corners, as each one's previous and next.
struct Polygon<'a> {
    points: &'a [Point3<f64>],
    face: &'a [u32],
    normal: Vector3<f64>,
    links: Vec<[usize; 2]>,
    /// Only a corner that was not convex can lie inside an ear.
    reflex: Vec<usize>,
}

impl<'a> Polygon<'a> {
    fn new(points: &'a [Point3<f64>], face: &'a [u32]) -> Self {
        let size = face.len();
        let links = (0..size).map(|k| [(k + size - 1) % size, (k + 1) % size]).collect();
        let normal = area_vector(points, face);
        let mut polygon = Self { points, face, normal, links, reflex: Vec::new() };
        polygon.reflex = (0..size).filter(|&k| !polygon.is_convex(k)).collect();
        polygon
    }

    fn clip(mut self, edges: &mut Option<HashSet<[u32; 2]>>, mut triangle: impl FnMut([usize; 3])) {
        let mut cursor = 0;
        for left in (4..=self.face.len()).rev() {
            let ring = std::iter::successors(Some(cursor), |&k| Some(self.links[k][1])).take(left);
            let is_new = |k| edges.as_ref().is_none_or(|edges| !edges.contains(&self.diagonal(k)));
            let best = if left <= CAREFUL_CORNERS {
                let rank = |k| (!self.is_ear(k), !is_new(k), self.diagonal_length(k));
                ring.map(|k| (rank(k), k)).reduce(|a, b| if b.0 < a.0 { b } else { a }).map(|x| x.1)
            } else {
                ring.into_iter().find(|&k| self.is_ear(k) && is_new(k))
            };
            if best.is_none() {
                // The face crosses itself or has no area, so no cut is better than another.
                self.reflex.clear();
                self.normal = Vector3::zeros();
            }
            let corner = best.unwrap_or(cursor);
            if let Some(edges) = edges {
                edges.insert(self.diagonal(corner));
            }
            let [before, after] = self.links[corner];
            triangle([before, corner, after]);
            (self.links[before][1], self.links[after][0]) = (after, before);
            self.reflex.retain(|&k| k != corner);
            cursor = self.links[after][1];
        }
        let first = cursor.min(self.links[cursor][0]).min(self.links[cursor][1]);
        triangle([first, self.links[first][1], self.links[first][0]]);
    }

    fn is_ear(&self, corner: usize) -> bool {
        let [before, after] = self.links[corner];
        let sides = [[before, corner], [corner, after], [after, before]];
        let inside = |&k: &usize| {
            sides.iter().all(|&[a, b]| self.point(k) != self.point(a) && self.turn(a, b, k) >= 0.0)
        };
        self.normal == Vector3::zeros() || self.is_convex(corner) && !self.reflex.iter().any(inside)
    }

    fn is_convex(&self, corner: usize) -> bool {
        let [before, after] = self.links[corner];
        self.turn(before, corner, after) > 0.0
    }

    fn turn(&self, a: usize, b: usize, c: usize) -> f64 {
        (self.point(b) - self.point(a)).cross(&(self.point(c) - self.point(a))).dot(&self.normal)
    }

    fn diagonal(&self, corner: usize) -> [u32; 2] {
        let [before, after] = self.links[corner];
        undirected(self.face[before], self.face[after])
    }

    /// Rounded, so that equal diagonals stay equal when the mesh is turned or moved.
    fn diagonal_length(&self, corner: usize) -> f32 {
        let [before, after] = self.links[corner];
        ((self.point(after) - self.point(before)).norm_squared() / self.normal.norm()) as f32
    }

    fn point(&self, corner: usize) -> Point3<f64> {
        self.points[self.face[corner] as usize]
    }
}

fn undirected(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}
