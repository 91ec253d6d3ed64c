//! What a mesh was taken to be, in its own vertices and faces.

use mwr_mesh::{Face, Mesh};

use crate::infer::{self, Kind, Shape};

/// What a face was sampled from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SurfaceKind {
    /// A plane, which stays flat.
    Plane,
    /// A circular cylinder.
    Cylinder,
    /// A circular cone.
    Cone,
    /// A sphere.
    Sphere,
    /// A torus, such as the fillet of a round edge.
    Torus,
    /// Any other smooth surface.
    FreeForm,
}

/// The creases, corners and surfaces of a mesh.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Features {
    /// The two vertices of each sharp edge. Borders are not listed.
    pub creases: Vec<[u32; 2]>,
    /// The vertices where three creases or borders meet, or where one turns sharply.
    pub corners: Vec<u32>,
    /// The surface of each face.
    pub faces: Vec<SurfaceKind>,
    /// One entry for each plane, cylinder, cone, sphere and torus, however many faces it has.
    pub regions: Vec<SurfaceKind>,
    /// Whether the mesh's normals or smoothing groups said which edges are sharp.
    pub follows_shading: bool,
}

impl Features {
    pub(crate) fn of(shape: &Shape, input: &Mesh) -> Self {
        let topology = &shape.coarse.topology;
        let surface = |face| match shape.primitive(face).map(|primitive| primitive.kind) {
            Some(Kind::Cylinder) => SurfaceKind::Cylinder,
            Some(Kind::Cone) => SurfaceKind::Cone,
            Some(Kind::Sphere) => SurfaceKind::Sphere,
            Some(Kind::Torus) => SurfaceKind::Torus,
            None if shape.surface[face] == infer::Surface::Plane => SurfaceKind::Plane,
            None => SurfaceKind::FreeForm,
        };
        let first_triangle = |face| Face::new(input.faces().corners(face).start - 2 * face);
        let first_face = |facet| shape.facets.faces(facet)[0];
        let planes = (0..shape.facets.all.len() as u32).map(|facet| surface(first_face(facet)));
        let rounds = shape.segments.iter().map(|segment| surface(first_face(segment.facets[0])));
        let regions = planes.filter(|&surface| surface == SurfaceKind::Plane);
        Self {
            creases: shape
                .creases()
                .map(|edge| topology.ends(edge).map(|v| v.index() as u32))
                .collect(),
            corners: shape.corners.clone(),
            faces: (0..input.faces().len()).map(first_triangle).map(surface).collect(),
            regions: regions
                .chain(rounds.filter(|&surface| surface != SurfaceKind::FreeForm))
                .collect(),
            follows_shading: shape.is_shaded,
        }
    }
}
