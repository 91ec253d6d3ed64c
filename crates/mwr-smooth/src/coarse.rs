//! The input as connected triangles, and how precisely its points are known.

use mwr_mesh::{Face, Halfedge, Mesh, Topology};
use nalgebra::{Point3, Vector3};

use crate::{Error, MAX_INPUT};

pub(crate) type Point = Point3<f64>;
pub(crate) type Vector = Vector3<f64>;

/// The least noise assumed, over the mesh's size: some fifty roundings to `f32`, which allows for
/// a part that was moved and saved a few times.
const LEAST_NOISE: f64 = 3e-6;

/// Coordinates on a grid coarser than this, over the size, were designed so, and not rounded.
const COARSEST_ROUNDING: f64 = 1e-4;

pub(crate) struct Coarse {
    /// Triangles only. Those of each polygon of the input follow each other.
    pub(crate) mesh: Mesh,
    pub(crate) topology: Topology,
    pub(crate) size: f64,
    /// How far a point may lie from where it was meant to be.
    pub(crate) noise: f64,
}

impl Coarse {
    pub(crate) fn new(mesh: &Mesh) -> Result<Self, Error> {
        let triangles = mesh.faces().indices().len() - 2 * mesh.faces().len();
        let size = mesh.size();
        if triangles == 0 {
            return Err(Error::NoFaces);
        } else if triangles > MAX_INPUT {
            return Err(Error::InputTooLarge { triangles, limit: MAX_INPUT });
        } else if !(1e-30..=1e30).contains(&size) {
            return Err(Error::Size { size });
        }
        let mesh = mesh.triangulated()?;
        let topology = Topology::new(mesh.faces())?;
        Ok(Self { noise: noise(mesh.points(), size), mesh, topology, size })
    }

    pub(crate) fn vertices(&self, face: Face) -> [u32; 3] {
        self.mesh.faces().indices().as_chunks().0[face.index()]
    }

    pub(crate) fn point(&self, vertex: u32) -> Point {
        self.mesh.points()[vertex as usize]
    }

    pub(crate) fn triangle(&self, face: Face) -> [Point; 3] {
        self.vertices(face).map(|vertex| self.point(vertex))
    }

    pub(crate) fn origin(&self, side: Halfedge) -> Point {
        self.point(self.mesh.faces().indices()[side.index()])
    }

    pub(crate) fn ends(&self, side: Halfedge) -> [Point; 2] {
        [self.origin(side), self.origin(next(side))]
    }

    pub(crate) fn chord(&self, side: Halfedge) -> Vector {
        self.origin(next(side)) - self.origin(side)
    }

    /// A face's normal times its area.
    pub(crate) fn area_vector(&self, face: Face) -> Vector {
        area_vector(self.triangle(face))
    }
}

pub(crate) fn sides(face: Face) -> [Halfedge; 3] {
    [0, 1, 2].map(|k| Halfedge::new(3 * face.index() + k))
}

pub(crate) fn face(side: Halfedge) -> Face {
    Face::new(side.index() / 3)
}

pub(crate) fn next(side: Halfedge) -> Halfedge {
    Halfedge::new(if side.index() % 3 == 2 { side.index() - 2 } else { side.index() + 1 })
}

pub(crate) fn previous(side: Halfedge) -> Halfedge {
    next(next(side))
}

pub(crate) fn area_vector([a, b, c]: [Point; 3]) -> Vector {
    (b - a).cross(&(c - a)) * 0.5
}

/// The unit vector along `v`, or zero.
pub(crate) fn unit(v: Vector) -> Vector {
    v.try_normalize(0.0).unwrap_or_default()
}

/// The part of `v` at right angles to a unit `normal`.
pub(crate) fn reject(v: Vector, normal: &Vector) -> Vector {
    v - normal * v.dot(normal)
}

/// The angle between two vectors, accurate when it is small, and zero if either is zero.
pub(crate) fn angle(a: &Vector, b: &Vector) -> f64 {
    a.cross(b).norm().atan2(a.dot(b) + 0.0)
}

pub(crate) const fn degrees(angle: f64) -> f64 {
    angle.to_radians()
}

/// The rounding that the coordinates show: to `f32`, or to a number of decimals. Only the largest
/// decade is read, which serves for a number of significant digits too.
fn noise(points: &[Point], size: f64) -> f64 {
    let numbers = || points.iter().flat_map(|point| point.iter().map(|x| x.abs()));
    let largest = numbers().fold(0.0, f64::max);
    let single = largest * f64::from(f32::EPSILON);
    let decade = 10f64.powf(largest.log10().floor());
    let is_grid = |step: &f64| {
        let slack = single.min(0.1 * step);
        numbers().filter(|&x| x >= decade).all(|x| (x - (x / step).round() * step).abs() <= slack)
    };
    let steps = (2..8).map(|digits| decade / 10f64.powi(digits));
    let decimal = steps.into_iter().find(is_grid).filter(|&step| step <= COARSEST_ROUNDING * size);
    let is_single = numbers().all(|x| f64::from(x as f32) == x);
    let binary = if is_single { (2.0 * single).min(COARSEST_ROUNDING * size) } else { 0.0 };
    (LEAST_NOISE * size).max(binary).max(decimal.unwrap_or(0.0))
}
