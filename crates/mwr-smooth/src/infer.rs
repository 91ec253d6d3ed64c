//! From triangles to the shape that they were sampled from.
//!
//! The steps run in the order of [`Shape::new`], each in a file of its own.

mod contacts;
mod creases;
mod edges;
mod facets;
mod guess;
mod network;
mod normals;
mod primitive;
mod quads;
mod regions;
mod sectors;
mod segment;
mod stated;
mod style;

use mwr_mesh::{Attribute, Edge, Face, Halfedge};

use self::facets::Facets;
pub(crate) use self::primitive::{Kind, Primitive};
use self::sectors::Sectors;
use self::segment::Segment;
use self::style::Style;
use crate::coarse::{Coarse, Point, Vector, degrees, face};
use crate::curve::Curve;

/// The steepest turn that is taken for a step of a curve on the geometry's word alone. A nonagon
/// is round; an octagon, which is also a square with chamfers, is not.
const STEEPEST_BEND: f64 = degrees(41.0);

/// Surfaces that meet at less than this are tangent.
pub(crate) const TANGENT: f64 = degrees(1.0);

/// Neighbouring steps of one curve differ in length by at most this factor. An exporter that
/// halves its steps makes 2.
const ALIKE: f64 = 2.5;

/// What a triangle was sampled from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Surface {
    /// The plane of its facet.
    Plane,
    /// The primitive of this segment.
    Round(u32),
    /// A smooth surface that is known only by its points.
    Free,
}

pub(crate) struct Shape<'a> {
    pub(crate) coarse: &'a Coarse,
    pub(crate) facets: Facets,
    pub(crate) segments: Vec<Segment>,
    pub(crate) surface: Attribute<Face, Surface>,
    style: Attribute<Face, Style>,
    is_inflection: Attribute<Face, bool>,
    pub(crate) is_sharp: Attribute<Edge, bool>,
    is_straight: Attribute<Edge, bool>,
    pub(crate) sectors: Sectors,
    pub(crate) curves: Attribute<Edge, Curve>,
    /// The vertices where a crease turns sharply or several meet.
    pub(crate) corners: Vec<u32>,
    /// The edges that must stay straight, because another piece rests on them.
    pub(crate) supports: Vec<Edge>,
    /// Whether stored normals or smoothing groups said which edges are sharp.
    pub(crate) is_shaded: bool,
}

impl<'a> Shape<'a> {
    pub(crate) fn new(coarse: &'a Coarse, crease_angle: Option<f64>) -> Self {
        let topology = &coarse.topology;
        let facets = Facets::new(coarse);
        let (stated, is_shaded) = stated::read(coarse, &facets, crease_angle);
        let (segments, owner) = segment::find(coarse, &facets, &stated);
        let mut pieces = topology.components();
        pieces.iter_mut().for_each(|piece| piece.sort_unstable());
        let regions = regions::classify(coarse, &facets, (&segments, &owner), &stated, &pieces);
        let mut shape = Self {
            coarse,
            facets,
            segments,
            surface: regions.surface,
            style: regions.style,
            is_inflection: regions.is_inflection,
            is_sharp: Vec::new().into(),
            is_straight: Vec::new().into(),
            sectors: Sectors::default(),
            curves: Vec::new().into(),
            corners: Vec::new(),
            supports: Vec::new(),
            is_shaded,
        };
        shape.is_sharp = shape.find_creases(&stated);
        shape.is_straight = shape.find_straights();
        let mut sectors = shape.find_sectors();
        shape.solve_normals(&mut sectors);
        let handles = shape.solve_network(&mut sectors);
        shape.sectors = sectors;
        let lines = shape.find_lines();
        shape.curves =
            topology.edges().map(|edge| shape.find_curve(edge, &lines, &handles)).collect();
        shape.shape_quads();
        let corners = lines.iter().filter(|(vertex, edges)| {
            let mut sharp = edges.iter().filter(|&&edge| shape.is_sharp[edge]);
            let count = sharp.clone().count();
            count > 2
                || count == 2 && sharp.any(|&edge| shape.onward(edge, *vertex, &lines).is_none())
        });
        shape.corners = corners.map(|(vertex, _)| vertex.index() as u32).collect();
        if pieces.len() > 1 {
            shape.share_curves();
            shape.supports.extend(shape.find_supports(&pieces));
        }
        shape
    }

    /// The curve of a half-edge, in its direction.
    pub(crate) fn curve(&self, side: Halfedge) -> Curve {
        let (topology, edge) = (&self.coarse.topology, self.coarse.topology.edge(side));
        let is_along = topology.ends(edge)[0] == topology.origin(side);
        if is_along { self.curves[edge] } else { self.curves[edge].reversed() }
    }

    /// The sharp edges that are not borders.
    pub(crate) fn creases(&self) -> impl Iterator<Item = Edge> {
        let topology = &self.coarse.topology;
        topology.edges().filter(|&edge| self.is_sharp[edge] && !topology.is_border(edge))
    }

    pub(crate) fn is_organic(&self, face: Face) -> bool {
        self.style[face] == Style::Organic
    }

    /// Whether an edge may be far longer than the next and still be curved.
    fn may_be_long(&self, edge: Edge) -> bool {
        let mut faces = self.coarse.topology.edge_halfedges(edge).map(face);
        faces.any(|face| self.is_organic(face) || self.is_inflection[face])
    }

    pub(crate) fn primitive(&self, face: Face) -> Option<&Primitive> {
        let Surface::Round(segment) = self.surface[face] else { return None };
        Some(&self.segments[segment as usize].primitive)
    }

    /// The nearest point of a face's primitive or else of its plane, and the normal there.
    pub(crate) fn foot(&self, face: Face, point: &Point) -> (Point, Vector) {
        if let Some(primitive) = self.primitive(face) {
            return primitive.foot(point);
        }
        let normal = self.facets.normal(face);
        (point - normal * normal.dot(&(point - self.coarse.triangle(face)[0])), normal)
    }

    /// The normals of a true face at the start and end of a half-edge. An apex has its edge's.
    fn exact_normals(&self, side: Halfedge) -> [Vector; 2] {
        match self.primitive(face(side)) {
            Some(primitive) => primitive.edge_normals(self.coarse.ends(side), self.coarse.noise),
            None => [self.facets.normal(face(side)); 2],
        }
    }

    /// The shape's normal at a corner of a triangle.
    pub(crate) fn normal(&self, corner: Halfedge) -> Vector {
        match self.surface[face(corner)] {
            Surface::Free => self.sectors.normals[self.sectors.of[corner.index()] as usize],
            _ => self.exact_normals(corner)[0],
        }
    }
}
