//! A control mesh, connected and ready to subdivide.

use std::sync::Arc;

use mwr_mesh::{Mesh, Topology};
use nalgebra::Point3;

use crate::error::check_count;
use crate::net::{Features, Net, Rules, implied};
use crate::scheme::{Split, non_uniform};
use crate::{Boundary, Error, MAX_DEGREE, Scheme, TriangleRule};

/// A control mesh with its scheme. With one [`Weight`](crate::Weight) for each vertex, it defines
/// a surface.
///
/// The mesh's creases, corners and [holes](Mesh::holes) act as they do in OpenSubdiv. Edges with
/// three or more faces act as sharp creases and other non-manifold vertices as corners, so no crack
/// opens. So do edges between faces that are wound against each other: [`Mesh::repair`] mends those
/// first.
#[derive(Clone, Debug)]
pub struct Cage {
    mesh: Mesh,
    scheme: Scheme,
    pub(crate) net: Arc<Net>,
    triangulated_face_count: usize,
    knot_intervals: Option<Vec<f64>>,
}

impl Cage {
    /// Connects a mesh. Its vertices keep their indices.
    ///
    /// For Loop and butterfly, faces of more than three corners are triangulated first;
    /// [`triangulated_face_count`](Self::triangulated_face_count) says how many.
    ///
    /// The mesh's [tags](Mesh::tags) choose the crease method and the triangle rule. To follow its
    /// boundary rule too, pass `mesh.tags().boundary.unwrap_or_default()`.
    pub fn new(mesh: Mesh, scheme: Scheme, boundary: Boundary) -> Result<Self, Error> {
        Self::connect(mesh, None, scheme, boundary)
    }

    /// As [`new`](Self::new), but spares connecting the faces again if `topology` is theirs.
    pub fn with_topology(
        mesh: Mesh,
        topology: Topology,
        scheme: Scheme,
        boundary: Boundary,
    ) -> Result<Self, Error> {
        Self::connect(mesh, Some(topology), scheme, boundary)
    }

    fn connect(
        mut mesh: Mesh,
        topology: Option<Topology>,
        scheme: Scheme,
        boundary: Boundary,
    ) -> Result<Self, Error> {
        if mesh.faces().is_empty() {
            return Err(Error::NoFaces);
        }
        if let Scheme::BSpline { degree } = scheme
            && !(1..=MAX_DEGREE).contains(&degree)
        {
            let (what, expected) = ("degree", "from 1 to 256");
            return Err(Error::Argument { what, expected, value: degree as f64 });
        }
        let mut features =
            Features { creases: mesh.creases().to_vec(), corners: mesh.corners().to_vec() };
        if !scheme.takes_creases() {
            let creases = features.creases.iter().map(|crease| crease.sharpness);
            if creases.chain(features.corners.iter().map(|c| c.sharpness)).any(|s| s > 0.0) {
                return Err(Error::Unsupported { scheme, what: "creases or corners" });
            }
            features = Features::default();
        }
        let mut triangulated_face_count = 0;
        if scheme.split() == Split::Triangles && mesh.faces().uniform_size() != Some(3) {
            triangulated_face_count = mesh.faces().iter().filter(|face| face.len() > 3).count();
            mesh = mesh.triangulated()?;
        }

        let triangle_rule = mesh.tags().triangle_rule.filter(|_| scheme.split() == Split::Quads);
        let rules = Rules {
            scheme: scheme.canonical(),
            boundary,
            crease_method: mesh.tags().crease_method.unwrap_or_default(),
            triangle_rule: triangle_rule.unwrap_or(TriangleRule::Standard),
            linear: scheme.canonical() == Scheme::Bilinear,
        };
        let topology = topology.filter(|topology| topology.polygons() == mesh.faces());
        let topology = topology.map_or_else(|| Topology::new(mesh.faces()), Ok)?;
        let net = Arc::new(Net::connected(topology, &features, rules)?);
        // A linear face depends on nothing beyond a border.
        if boundary == Boundary::None && !rules.linear {
            let holes = mesh.holes().iter().copied().chain(implied::border_faces(&net));
            mesh.set_holes(holes.collect())?;
        }
        if mesh.holes().len() == mesh.faces().len() {
            return Err(Error::OnlyHoles);
        }
        let mut cage = Self { mesh, scheme, net, triangulated_face_count, knot_intervals: None };
        if scheme == Scheme::NonUniform {
            cage.set_knot_intervals(non_uniform::chord_lengths(
                cage.topology(),
                cage.mesh.points(),
            ))?;
        }
        Ok(cage)
    }

    /// The control mesh, triangulated if the scheme needs that, and with the holes that
    /// [`Boundary::None`] adds.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The control mesh's connectivity.
    pub fn topology(&self) -> &Topology {
        &self.net.topology
    }

    /// The scheme.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The boundary rule.
    pub fn boundary(&self) -> Boundary {
        self.net.rules.boundary
    }

    /// How many faces of the given mesh had to be cut into triangles.
    pub fn triangulated_face_count(&self) -> usize {
        self.triangulated_face_count
    }

    /// The knot interval of each edge of the [topology](Self::topology), under
    /// [`Scheme::NonUniform`].
    ///
    /// At first it is the mean length of the edges across the strip of quads that the edge crosses.
    /// So opposite sides of a quad agree, and a regular grid is a B-spline with chord-length knots.
    /// [Moving the points](Self::set_points) leaves the intervals as they are.
    pub fn knot_intervals(&self) -> Option<&[f64]> {
        self.knot_intervals.as_deref()
    }

    /// Replaces the [knot intervals](Self::knot_intervals). Only their ratios matter. Zero is a
    /// repeated knot, which lowers the continuity there.
    pub fn set_knot_intervals(&mut self, intervals: Vec<f64>) -> Result<(), Error> {
        if self.scheme != Scheme::NonUniform {
            return Err(Error::Unsupported { scheme: self.scheme, what: "knot intervals" });
        }
        check_count("knot intervals", self.topology().edge_count(), intervals.len())?;
        if let Some(&value) = intervals.iter().find(|d| !(0.0..=f64::MAX).contains(*d)) {
            let (what, expected) = ("knot interval", "finite and 0 or more");
            return Err(Error::Argument { what, expected, value });
        }
        Arc::make_mut(&mut self.net).knot_intervals = non_uniform::normalized(&intervals);
        self.knot_intervals = Some(intervals);
        Ok(())
    }

    /// Moves the vertices, as for the next frame of an animation. Stored normals are removed, since
    /// they no longer fit.
    pub fn set_points(&mut self, points: Vec<Point3<f64>>) -> Result<(), Error> {
        self.mesh.set_points(points)?;
        Ok(self.mesh.set_normals(None)?)
    }

    /// The cage on other points, without the attributes that do not shape its surface.
    pub(crate) fn bare(&self, points: Vec<Point3<f64>>) -> Result<Self, Error> {
        let mut mesh = Mesh::new(points, self.mesh.faces().clone())?;
        mesh.set_holes(self.mesh.holes().to_vec())?;
        let (net, knot_intervals) = (self.net.clone(), self.knot_intervals.clone());
        Ok(Self { mesh, net, knot_intervals, ..*self })
    }

    /// Fails unless the scheme's limit surface is one that we evaluate.
    pub(crate) fn check_has_limit(&self, what: &'static str) -> Result<(), Error> {
        let scheme = self.scheme;
        if scheme.has_limit() { Ok(()) } else { Err(Error::Unsupported { scheme, what }) }
    }
}
