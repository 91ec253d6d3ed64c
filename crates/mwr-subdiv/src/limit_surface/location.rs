//! Places on a cage, and how they map into the faces of the next level.

use nalgebra::Matrix2;

use crate::Error;
use crate::net::Net;
use crate::scheme::Split;

/// Equal parameters of this size lie well inside both a quad and a triangle.
const INSIDE: f64 = 0.4;

/// A place on a cage: a face, and parameters `(u, v)` in it. They are OpenSubdiv's.
///
/// `(0, 0)` is the face's first corner, `(1, 0)` its second and `(0, 1)` its last. A quad takes the
/// unit square, and a triangle of Loop's scheme the half with `u + v ≤ 1`. Catmull-Clark splits any
/// other face into one quad for each corner: see [`in_corner`](Self::in_corner).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    face: usize,
    corner: Option<usize>,
    parameters: [f64; 2],
}

impl Location {
    /// A place in a quad of Catmull-Clark's scheme, or in a triangle of Loop's.
    pub fn new(face: usize, u: f64, v: f64) -> Self {
        Self { face, corner: None, parameters: [u, v] }
    }

    /// A place in the quad that one step of Catmull-Clark makes at a corner of any face.
    ///
    /// `(0, 0)` is that corner, `(1, 0)` the middle of the edge to the next corner, and `(1, 1)`
    /// the middle of the face. Corners count from zero in each face.
    pub fn in_corner(face: usize, corner: usize, u: f64, v: f64) -> Self {
        Self { face, corner: Some(corner), parameters: [u, v] }
    }

    /// The face of the cage.
    pub fn face(&self) -> usize {
        self.face
    }

    /// The corner, if the location was made by [`in_corner`](Self::in_corner).
    pub fn corner(&self) -> Option<usize> {
        self.corner
    }

    /// `u` and `v`.
    pub fn parameters(&self) -> [f64; 2] {
        self.parameters
    }

    /// This location moved a fraction of the way to one that is inside any face.
    pub(super) fn moved_inwards(self, fraction: f64) -> Self {
        Self { parameters: self.parameters.map(|t| t + (INSIDE - t) * fraction), ..self }
    }

    /// Checks the location, and finds it among the faces of the root level.
    pub(super) fn place(self, net: &Net) -> Result<LocalPoint, Error> {
        let (faces, [u, v]) = (net.topology.polygons(), self.parameters);
        let check = |holds: bool, what, expected, value| {
            if holds { Ok(()) } else { Err(Error::Argument { what, expected, value }) }
        };
        let expected = "below the cage's number of faces";
        check(self.face < faces.len(), "face", expected, self.face as f64)?;
        check((0.0..=1.0).contains(&u), "parameter u", "from 0 to 1", u)?;
        check((0.0..=1.0).contains(&v), "parameter v", "from 0 to 1", v)?;

        let corners = faces.corners(self.face);
        let place = LocalPoint { face: self.face, u, v, jacobian: Matrix2::identity() };
        if net.split() == Split::Triangles {
            check(u + v <= 1.0 + 4.0 * f64::EPSILON, "sum u + v", "at most 1", u + v)?;
            let (scheme, what) = (net.rules.scheme, "a location in a corner's quad");
            return self.corner.map_or(Ok(place), |_| Err(Error::Unsupported { scheme, what }));
        }
        let Some(corner) = self.corner else {
            let expected = "4, unless the location is in one corner";
            check(corners.len() == 4, "face's number of corners", expected, corners.len() as f64)?;
            return Ok(if is_split(net) { place.in_quad_child(corners.start) } else { place });
        };
        let expected = "below the face's number of corners";
        check(corner < corners.len(), "corner", expected, corner as f64)?;
        Ok(LocalPoint { face: corners.start + corner, ..place }
            .unless_split(net, self.face, corner))
    }
}

/// Whether the root level is the cage after one step, which leaves only quads.
pub(super) fn is_split(net: &Net) -> bool {
    net.split() == Split::Quads && net.topology.polygons().uniform_size() != Some(4)
}

/// A face of some level, and parameters in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct LocalPoint {
    pub(super) face: usize,
    pub(super) u: f64,
    pub(super) v: f64,
    /// The derivatives of `u` and `v` (rows) by the caller's parameters (columns).
    pub(super) jacobian: Matrix2<f64>,
}

impl LocalPoint {
    /// The same place in one of a quad's four children, which are numbered from `first`.
    pub(super) fn in_quad_child(self, first: usize) -> Self {
        let Self { u, v, .. } = self;
        let (child, parameters) = match (u > 0.5, v > 0.5) {
            (false, false) => (0, [u, v]),
            (true, false) => (1, [v, 1.0 - u]),
            (true, true) => (2, [1.0 - u, 1.0 - v]),
            (false, true) => (3, [1.0 - v, u]),
        };
        self.doubled(first + child, parameters, QUARTER_TURNS[child])
    }

    /// The same place in one of a triangle's four children, which are numbered from `first`.
    pub(super) fn in_triangle_child(self, first: usize) -> Self {
        let Self { u, v, .. } = self;
        let w = (1.0 - u - v).max(0.0);
        if w >= 0.5 {
            self.doubled(first, [u, v], Matrix2::identity())
        } else if u >= 0.5 {
            self.doubled(first + 1, [v, w], Matrix2::new(0.0, 1.0, -1.0, -1.0))
        } else if v >= 0.5 {
            self.doubled(first + 2, [w, u], Matrix2::new(-1.0, -1.0, 1.0, 0.0))
        } else {
            self.doubled(first + 3, [0.5 - w, 0.5 - u], Matrix2::new(1.0, 1.0, -1.0, 0.0))
        }
    }

    fn doubled(self, face: usize, [u, v]: [f64; 2], turn: Matrix2<f64>) -> Self {
        Self { face, u: 2.0 * u, v: 2.0 * v, jacobian: turn * self.jacobian * 2.0 }
    }

    /// A place in a corner's quad, taken back into the whole `face` if the root has not split it.
    fn unless_split(self, net: &Net, face: usize, corner: usize) -> Self {
        if is_split(net) {
            return self;
        }
        let [s, t] = [0.5 * self.u, 0.5 * self.v];
        let [u, v] = [[s, t], [1.0 - t, s], [1.0 - s, 1.0 - t], [t, 1.0 - s]][corner];
        Self { face, u, v, jacobian: QUARTER_TURNS[corner].transpose() * 0.5 }
    }
}

/// The directions of each corner's own parameters in its quad.
const QUARTER_TURNS: [Matrix2<f64>; 4] = [
    Matrix2::new(1.0, 0.0, 0.0, 1.0),
    Matrix2::new(0.0, 1.0, -1.0, 0.0),
    Matrix2::new(-1.0, 0.0, 0.0, -1.0),
    Matrix2::new(0.0, -1.0, 1.0, 0.0),
];
