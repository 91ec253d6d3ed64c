//! A triangle mesh whose edges collapse, split and flip, and that keeps its topology and its lines.

use mwr_mesh::{Corner, Crease, INFINITELY_SHARP, Mesh, Topology};
use smallvec::SmallVec;

use crate::numeric::{area_vector, unit};
use crate::scan::sharp_edges;
use crate::{Error, Point, Vector};

/// A collapse may turn a triangle until the cosine falls to this, about 70°.
const TURN_COSINE: f64 = 0.35;

/// A collapse may not make a triangle thinner than this, where an equilateral one has 1.
const MIN_QUALITY: f64 = 0.2;

/// A flip may bend two triangles until their cosine falls to this, about 35°.
const FLIP_COSINE: f64 = 0.8;

pub(crate) type Ring = SmallVec<[u32; 12]>;

#[derive(Clone)]
pub(crate) struct Editor {
    pub(crate) points: Vec<Point>,
    vertices: Vec<Links>,
    /// A removed face is `None`.
    faces: Vec<Option<[u32; 3]>>,
    face_count: usize,
}

#[derive(Clone, Default)]
struct Links {
    /// Empty once the vertex is removed.
    faces: SmallVec<[u32; 8]>,
    /// The other ends of its border edges and creases.
    sharp: SmallVec<[u32; 4]>,
    is_corner: bool,
}

/// How firmly a vertex is held. It can collapse only into one that is held at least as firmly.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Free,
    Line,
    /// A corner, a junction or the end of a line.
    Fixed,
}

impl Editor {
    /// From an oriented manifold of triangles.
    pub(crate) fn new(mesh: &Mesh) -> Result<Self, Error> {
        let (points, vertices) =
            (mesh.points().to_vec(), vec![Links::default(); mesh.points().len()]);
        let mut editor = Self { points, vertices, faces: Vec::new(), face_count: 0 };
        mesh.faces().indices().as_chunks().0.iter().for_each(|&face| editor.add(face));
        for [a, b] in sharp_edges(mesh, &Topology::new(mesh.faces())?) {
            editor.vertices[a as usize].sharp.push(b);
            editor.vertices[b as usize].sharp.push(a);
        }
        mesh.corners().iter().for_each(|c| editor.vertices[c.vertex as usize].is_corner = true);
        Ok(editor)
    }

    /// A mesh of some faces on these vertices, with its creases and corners. Removed vertices are
    /// left out, and the former index of each of the rest is returned.
    pub(crate) fn mesh_of(&self, faces: &[&[u32]]) -> Result<(Mesh, Vec<u32>), Error> {
        let mut mesh = Mesh::from_faces(self.points.clone(), faces)?;
        let sharpness = INFINITELY_SHARP;
        let is_crease = |&[a, b]: &[u32; 2]| self.is_sharp(a, b) && self.opposite(a, b).len() == 2;
        let creases = self.edges().into_iter().filter(is_crease);
        mesh.set_creases(creases.map(|vertices| Crease { vertices, sharpness }).collect())?;
        let corners = self.vertices().filter(|&vertex| self.vertices[vertex as usize].is_corner);
        mesh.set_corners(corners.map(|vertex| Corner { vertex, sharpness }).collect())?;
        let kept = mesh.repair()?.kept_vertices;
        Ok((mesh, kept))
    }

    /// The triangles as a mesh. See [`mesh_of`](Self::mesh_of).
    pub(crate) fn mesh(&self) -> Result<(Mesh, Vec<u32>), Error> {
        self.mesh_of(&Vec::from_iter(self.faces.iter().flatten().map(|face| &face[..])))
    }

    pub(crate) fn face_count(&self) -> usize {
        self.face_count
    }

    pub(crate) fn faces(&self) -> impl Iterator<Item = [u32; 3]> {
        self.faces.iter().flatten().copied()
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.vertices).filter(|(_, links)| !links.faces.is_empty()).map(|(at, _)| at)
    }

    /// Each edge once.
    pub(crate) fn edges(&self) -> Vec<[u32; 2]> {
        let sides = self.faces().flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        let is_border = |a, b| self.is_sharp(a, b) && self.opposite(a, b).len() == 1;
        sides.filter(|&[a, b]| a < b || is_border(a, b)).collect()
    }

    pub(crate) fn point(&self, vertex: u32) -> Point {
        self.points[vertex as usize]
    }

    pub(crate) fn length(&self, [a, b]: [u32; 2]) -> f64 {
        (self.point(a) - self.point(b)).norm()
    }

    /// The number of faces at a vertex.
    pub(crate) fn valence(&self, vertex: u32) -> usize {
        self.vertices[vertex as usize].faces.len()
    }

    /// The other ends of a vertex's border edges and creases.
    pub(crate) fn sharp(&self, vertex: u32) -> &[u32] {
        &self.vertices[vertex as usize].sharp
    }

    pub(crate) fn is_sharp(&self, a: u32, b: u32) -> bool {
        self.sharp(a).contains(&b)
    }

    pub(crate) fn role(&self, vertex: u32) -> Role {
        match self.sharp(vertex).len() {
            _ if self.vertices[vertex as usize].is_corner => Role::Fixed,
            0 => Role::Free,
            2 => Role::Line,
            _ => Role::Fixed,
        }
    }

    /// For each face at a vertex, its index and its other two corners, anticlockwise.
    fn fan(&self, vertex: u32) -> impl Iterator<Item = (u32, [u32; 2])> {
        self.vertices[vertex as usize].faces.iter().filter_map(move |&face| {
            let [a, b, c] = self.faces[face as usize]?;
            Some((
                face,
                if a == vertex {
                    [b, c]
                } else if b == vertex {
                    [c, a]
                } else {
                    [a, b]
                },
            ))
        })
    }

    pub(crate) fn neighbors(&self, vertex: u32) -> Ring {
        let mut ring: Ring = self.fan(vertex).map(|(_, [next, _])| next).collect();
        // On a border, the last neighbour starts no face.
        let last = self.sharp(vertex).iter().find(|other| !ring.contains(other));
        ring.extend(last.copied());
        ring
    }

    /// The third corners of the faces along an edge. There are none if there is no such edge.
    pub(crate) fn opposite(&self, a: u32, b: u32) -> SmallVec<[u32; 2]> {
        let third =
            |(_, [x, y]): (u32, [u32; 2])| if x == b { Some(y) } else { (y == b).then_some(x) };
        self.fan(a).filter_map(third).collect()
    }

    /// A third of the area vectors of a vertex's faces.
    pub(crate) fn area(&self, vertex: u32) -> Vector {
        self.fan(vertex).map(|(_, [b, c])| self.area_of([vertex, b, c])).sum::<Vector>() / 3.0
    }

    fn area_of(&self, face: [u32; 3]) -> Vector {
        area_vector(face.map(|vertex| self.point(vertex)))
    }

    /// Whether merging `from` into `to` keeps the topology of the surface and of its lines.
    pub(crate) fn can_collapse(&self, from: u32, to: u32) -> bool {
        let keeps_lines = match self.role(from) {
            Role::Free => true,
            Role::Line => {
                self.is_sharp(from, to) && !self.sharp(from).iter().any(|&v| self.is_sharp(v, to))
            }
            Role::Fixed => false,
        };
        keeps_lines && {
            // The link condition, and no tetrahedron becomes a pillow.
            let (opposite, ring) = (self.opposite(from, to), self.neighbors(to));
            let common = self.neighbors(from).into_iter().filter(|v| ring.contains(v)).count();
            let stays_solid = |&v: &u32| self.valence(v) != 3 || self.neighbors(v).len() != 3;
            !opposite.is_empty() && common == opposite.len() && opposite.iter().all(stays_solid)
        }
    }

    /// Whether the faces keep their direction and some width if a vertex, or both ends of an edge,
    /// move to `point`.
    pub(crate) fn keeps_shape(&self, vertices: &[u32], point: Point) -> bool {
        let (mut worst_before, mut worst_after) = (1.0f64, 1.0f64);
        for &moved in vertices {
            for (_, ends) in self.fan(moved) {
                let [p, q] = ends.map(|vertex| self.point(vertex));
                let (before, quality) = shape([self.point(moved), p, q]);
                worst_before = worst_before.min(quality);
                if !ends.iter().any(|end| vertices.contains(end)) {
                    let (after, quality) = shape([point, p, q]);
                    worst_after = worst_after.min(quality);
                    if before.dot(&after) < TURN_COSINE * before.norm() * after.norm() {
                        return false;
                    }
                }
            }
        }
        worst_after >= worst_before.min(MIN_QUALITY)
    }

    pub(crate) fn collapse(&mut self, from: u32, to: u32) {
        for (face, [b, c]) in SmallVec::<[_; 12]>::from_iter(self.fan(from)) {
            if b == to || c == to {
                self.remove(face);
            } else {
                self.faces[face as usize] = Some([to, b, c]);
                self.vertices[to as usize].faces.push(face);
            }
        }
        for other in std::mem::take(&mut self.vertices[from as usize]).sharp {
            self.vertices[other as usize].sharp.retain(|vertex| *vertex != from);
            if other != to {
                self.vertices[other as usize].sharp.push(to);
                self.vertices[to as usize].sharp.push(other);
            }
        }
    }

    /// Adds a vertex in the middle of an edge.
    pub(crate) fn split(&mut self, [a, b]: [u32; 2]) {
        let middle = self.points.len() as u32;
        self.points.push(self.point(a).lerp(&self.point(b), 0.5));
        self.vertices.push(Links::default());
        for (from, to) in [(a, b), (b, a)] {
            if let Some((face, third)) = self.left_of(from, to) {
                self.remove(face);
                self.add([from, middle, third]);
                self.add([middle, to, third]);
            }
            if let Some(end) = self.vertices[from as usize].sharp.iter_mut().find(|v| **v == to) {
                *end = middle;
                self.vertices[middle as usize].sharp.push(from);
            }
        }
    }

    /// Flips the edges that are not Delaunay, where that keeps the shape.
    pub(crate) fn flip_to_delaunay(&mut self) {
        for [a, b] in self.edges() {
            let Some(((left, c), (right, d))) = self.left_of(a, b).zip(self.left_of(b, a)) else {
                continue;
            };
            let cosine = |apex| {
                unit(self.point(a) - self.point(apex)).dot(&unit(self.point(b) - self.point(apex)))
            };
            if self.is_sharp(a, b) || cosine(c) + cosine(d) > -1e-6 {
                continue;
            }
            let (old, new) = ([[a, b, c], [b, a, d]], [[c, a, d], [d, b, c]]);
            let bend = |[f, g]: [[u32; 3]; 2]| unit(self.area_of(f)).dot(&unit(self.area_of(g)));
            if bend(new) >= bend(old).min(FLIP_COSINE) && self.opposite(c, d).is_empty() {
                [left, right].into_iter().for_each(|face| self.remove(face));
                new.into_iter().for_each(|face| self.add(face));
            }
        }
    }

    /// The unit normal of the face that runs from `a` to `b`, or zero.
    pub(crate) fn normal_left_of(&self, a: u32, b: u32) -> Vector {
        self.left_of(a, b).map_or(Vector::zeros(), |(_, c)| unit(self.area_of([a, b, c])))
    }

    /// The face that runs from `a` to `b`, and its third corner.
    fn left_of(&self, a: u32, b: u32) -> Option<(u32, u32)> {
        self.fan(a).find(|(_, ends)| ends[0] == b).map(|(face, ends)| (face, ends[1]))
    }

    fn add(&mut self, face: [u32; 3]) {
        face.iter().for_each(|&v| self.vertices[v as usize].faces.push(self.faces.len() as u32));
        self.faces.push(Some(face));
        self.face_count += 1;
    }

    fn remove(&mut self, face: u32) {
        for vertex in self.faces[face as usize].take().into_iter().flatten() {
            self.vertices[vertex as usize].faces.retain(|other| *other != face);
        }
        self.face_count -= 1;
    }
}

/// A triangle's area vector, and its quality: 1 if it is equilateral, and 0 if it has no area.
fn shape([a, b, c]: [Point; 3]) -> (Vector, f64) {
    let squares = (b - a).norm_squared() + (c - b).norm_squared() + (a - c).norm_squared();
    let area = area_vector([a, b, c]);
    (area, 48f64.sqrt() * area.norm() / squares.max(f64::MIN_POSITIVE))
}
