//! The measurements of a cage that the rules share.

use std::borrow::Cow;

use mwr_mesh::{Channel, Face, Polygons, Vertex};
use nalgebra::{Point3, Vector3};

use crate::Cage;
use crate::net::Net;
use crate::work::prefetch;

/// A cage, at a scale where products of several lengths neither overflow nor vanish.
pub(super) struct Geometry<'a> {
    pub(super) net: &'a Net,
    pub(super) faces: &'a Polygons,
    pub(super) points: Cow<'a, [Point3<f64>]>,
    pub(super) stored_normals: Option<&'a Channel<Vector3<f64>>>,
    /// The greatest sharpness among the mesh's own creases.
    pub(super) sharpest_crease: f64,
}

impl<'a> Geometry<'a> {
    pub(super) fn new(cage: &'a Cage) -> Self {
        let mesh = cage.mesh();
        let mut points = Cow::Borrowed(mesh.points());
        let reach = cage
            .net
            .used(&points)
            .map(|point| point.coords.amax())
            .fold(f64::MIN_POSITIVE, f64::max);
        if !(1e-15..1e15).contains(&reach) {
            points.to_mut().iter_mut().for_each(|point| *point /= reach);
        }
        let sharpest_crease = mesh.creases().iter().map(|c| c.sharpness).fold(0.0, f64::max);
        Self {
            net: &cage.net,
            faces: mesh.faces(),
            points,
            stored_normals: mesh.normals(),
            sharpest_crease,
        }
    }

    #[inline]
    pub(super) fn point(&self, vertex: Vertex) -> Point3<f64> {
        self.points[vertex.index()]
    }

    #[inline]
    pub(super) fn corners(&self, face: Face) -> &[u32] {
        self.faces.face(face.index())
    }

    /// Visits each face. An inlined visitor is compiled apart for triangles and for quads.
    ///
    /// A scan's triangles come in no spatial order, so `announce` hears of their vertices early.
    #[inline(always)]
    pub(super) fn for_each_face(&self, announce: impl Fn(usize), mut visit: impl FnMut(&[u32])) {
        const AHEAD: usize = 6;
        let indices = self.faces.indices();
        match self.faces.uniform_size() {
            Some(3) => {
                let faces = indices.as_chunks::<3>().0;
                for (index, face) in faces.iter().enumerate() {
                    for &vertex in faces.get(index + AHEAD).unwrap_or(face) {
                        prefetch(self.points.as_ptr(), vertex as usize);
                        announce(vertex as usize);
                    }
                    visit(face);
                }
            }
            Some(4) => indices.as_chunks::<4>().0.iter().for_each(|face| visit(face)),
            _ => self.faces.iter().for_each(visit),
        }
    }

    /// A face's normal times twice its area. It is zero if the area is lost in rounding, so that
    /// no rule reads a direction from noise.
    #[inline(always)]
    pub(super) fn area_vector(&self, face: &[u32]) -> Vector3<f64> {
        let p = |corner: usize| self.points[face[corner] as usize];
        let span = |a: Vector3<f64>, b: Vector3<f64>| (a.cross(&b), a.dot(&a) + b.dot(&b));
        let (area, extent) = match face.len() {
            3 => span(p(1) - p(0), p(2) - p(0)),
            4 => span(p(2) - p(0), p(3) - p(1)),
            size => (2..size)
                .map(|k| span(p(k - 1) - p(0), p(k) - p(0)))
                .fold((Vector3::zeros(), 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1)),
        };
        if area.norm_squared() > (NOISE * extent).powi(2) { area } else { Vector3::zeros() }
    }
}

/// The share of a sum's terms below which what is left of them counts as rounding.
pub(super) const NOISE: f64 = 1e-10;

/// A vector's direction, or zero if it has none.
#[inline]
pub(super) fn unit(vector: Vector3<f64>) -> Vector3<f64> {
    let square = vector.norm_squared();
    if square >= f64::MIN_POSITIVE { vector * square.sqrt().recip() } else { Vector3::zeros() }
}

/// As [`unit`], for a vector of any finite length.
pub(super) fn direction(vector: &Vector3<f64>) -> Vector3<f64> {
    unit(vector / vector.amax().max(f64::MIN_POSITIVE))
}
