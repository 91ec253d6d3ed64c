//! From a shape to triangles that do not fold.
//!
//! Each edge is cut once, for all its faces, so there are no cracks. Patches and sheets then fill
//! the faces.

mod delaunay;
mod ease;
mod layout;
mod pattern;
mod pieces;
mod sheet;
mod unfold;

use mwr_mesh::{Attribute, Edge, Face, Halfedge};

pub(crate) use self::layout::Layout;
use self::pattern::Patterns;
use self::sheet::Sheet;
use crate::Error;
use crate::coarse::{Point, Vector, face, sides, unit};
use crate::curve::Curve;
use crate::infer::{Primitive, Shape, Surface};
use crate::options::Density;
use crate::patch::Patch;

const NO_SHEET: u32 = u32::MAX;

pub(crate) struct Refinement<'a> {
    shape: &'a Shape<'a>,
    pub(crate) layout: Layout<'a>,
    pub(crate) points: Vec<Point>,
    /// The point of each slot.
    pub(crate) point_of: Vec<u32>,
    /// One that was dissolved leaves a gap.
    sheets: Vec<Option<Sheet>>,
    sheet_of: Attribute<Face, u32>,
    /// How much of its bulge each edge keeps.
    bulge: Attribute<Edge, f64>,
    /// The normal that the two patches of a smooth free-form edge have at its middle, or zero.
    middle_normals: Attribute<Edge, Vector>,
    /// The normal of the triangle on each piece of each half-edge.
    rim_normals: Vec<nalgebra::Vector3<f32>>,
    /// The cosine of the sharpest turn among each patch's own triangles.
    roughest: Attribute<Face, f32>,
}

impl<'a> Refinement<'a> {
    /// `None` if no edge needs cutting.
    pub(crate) fn new(shape: &'a Shape, density: Density) -> Result<Option<Self>, Error> {
        let (mesh, topology) = (&shape.coarse.mesh, &shape.coarse.topology);
        let mut patterns = Patterns::new();
        let pieces = pieces::count(shape, density, &mut patterns)?;
        if pieces.as_slice().iter().all(|&count| count == 1) {
            return Ok(None);
        }
        let layout = Layout::new(shape, pieces, patterns);
        let mut count = mesh.points().len();
        let point_of = layout.rows(mesh.faces().indices(), count as u32, &mut |_, _, _| count += 1);
        let mut points = mesh.points().to_vec();
        points.resize(count, Point::origin());
        let mut refinement = Self {
            shape,
            points,
            point_of,
            sheets: Vec::new(),
            sheet_of: Attribute::filled(topology.face_count(), NO_SHEET),
            bulge: Attribute::filled(topology.edge_count(), 1.0),
            middle_normals: Attribute::filled(topology.edge_count(), Vector::zeros()),
            rim_normals: vec![Default::default(); layout.rim_count()],
            roughest: Attribute::filled(topology.face_count(), 1.0),
            layout,
        };
        shape.supports.iter().for_each(|&edge| refinement.bulge[edge] = 0.0);
        refinement.agree_on_normals()?;
        refinement.place_without_folds(topology.edges().collect(), topology.faces().collect())?;
        let eased = refinement.ease(density);
        refinement.undo_folds(&eased)?;
        Ok(Some(refinement))
    }

    pub(crate) fn restrained_edges(&self) -> usize {
        self.bulge.as_slice().iter().filter(|&&share| share < 1.0).count()
    }

    /// Calls `visit` with each triangle, as slots, and the coarse triangle whose labels it takes.
    pub(crate) fn for_each_triangle(&self, mut visit: impl FnMut(Face, [u32; 3])) {
        for face in self.shape.coarse.topology.faces() {
            match self.sheet(face) {
                None => self.layout.triangles(face).for_each(|triangle| visit(face, triangle)),
                Some(sheet) if sheet.faces[0] == face => {
                    sheet.triangles.iter().for_each(|&triangle| visit(face, triangle));
                }
                Some(_) => {}
            }
        }
    }

    pub(crate) fn point(&self, slot: u32) -> Point {
        self.points[self.point_of[slot as usize] as usize]
    }

    /// Whether a sheet may have left some of the points unused.
    pub(crate) fn has_round_sheet(&self) -> bool {
        self.sheets
            .iter()
            .flatten()
            .any(|sheet| self.shape.surface[sheet.faces[0]] != Surface::Plane)
    }

    fn sheet(&self, face: Face) -> Option<&Sheet> {
        self.sheets.get(self.sheet_of[face] as usize)?.as_ref()
    }

    fn curve(&self, side: Halfedge) -> Curve {
        self.shape.curve(side).scaled(self.bulge[self.shape.coarse.topology.edge(side)])
    }

    /// Takes the mean of the patches' own normals, in which a narrow patch counts for more, since
    /// its third corner is nearer. A true face has the last word.
    fn agree_on_normals(&mut self) -> Result<(), Error> {
        let (shape, topology) = (self.shape, &self.shape.coarse.topology);
        let is_patch =
            |&f: &Face| shape.surface[f] == Surface::Free && !self.layout.inner_slots(f).is_empty();
        for current in topology.faces().filter(is_patch) {
            let patch = Patch::new(&sides(current).map(|side| self.curve(side)));
            for (k, side) in sides(current).into_iter().enumerate() {
                let edge = topology.edge(side);
                let beyond = face(topology.radial(side));
                if shape.is_sharp[edge] {
                } else if shape.surface[beyond] == Surface::Free {
                    let (normal, width) = patch.frame(k)?;
                    self.middle_normals[edge] += normal / width.max(shape.coarse.noise.powi(2));
                } else {
                    self.middle_normals[edge] = shape.foot(beyond, &self.curve(side).middle()).1;
                }
            }
        }
        Ok(())
    }

    fn cut(&mut self, edge: Edge) -> Result<(), Error> {
        let (shape, topology) = (self.shape, &self.shape.coarse.topology);
        let side = topology.halfedge(edge);
        let slots = self.layout.slots(side);
        if slots.len() == 1 {
            return Ok(());
        }
        // An edge between two true faces must stay on both, which its curve sees to.
        let mut exact =
            topology.edge_halfedges(edge).map(face).filter(|&f| shape.surface[f] != Surface::Free);
        let only =
            exact.next().filter(|&first| exact.all(|f| shape.surface[f] == shape.surface[first]));
        let (curve, primitive) =
            (self.curve(side).sampler(), only.and_then(|face| shape.primitive(face)));
        let primitive = primitive.filter(|_| self.bulge[edge] == 1.0);
        let [from, to] =
            shape.coarse.ends(side).map(|end| primitive.map_or(0.0, |p| p.height(&end)));
        for (k, slot) in slots.clone().enumerate().skip(1) {
            let t = k as f64 / slots.len() as f64;
            self.place(slot, curve(t)?, primitive, from + (to - from) * t);
        }
        Ok(())
    }

    fn place_inner_points(&mut self, face: Face) -> Result<(), Error> {
        let slots = self.layout.inner_slots(face);
        if slots.is_empty() {
            return Ok(());
        }
        let (shape, edges) =
            (self.shape, sides(face).map(|side| self.shape.coarse.topology.edge(side)));
        let bulge = edges.iter().map(|&edge| self.bulge[edge]).fold(1.0, f64::min);
        let mut patch = Patch::new(&sides(face).map(|side| self.curve(side)));
        for (side, &edge) in
            edges.iter().enumerate().filter(|_| shape.surface[face] == Surface::Free)
        {
            patch.meet(side, &unit(self.middle_normals[edge]), bulge, shape.is_organic(face))?;
        }
        let primitive = shape.primitive(face).filter(|_| bulge == 1.0);
        let heights = Vector::from(
            shape.coarse.triangle(face).map(|corner| primitive.map_or(0.0, |p| p.height(&corner))),
        );
        for (k, slot) in slots.enumerate() {
            let at = self.layout.pattern(face).inner[k];
            self.place(slot, patch.point(at)?, primitive, heights.dot(&Vector::from(at)));
        }
        Ok(())
    }

    /// Where the surface is known, the last per cent of a patch's error is removed too. The point
    /// keeps a `height` over it, which is not zero near a vertex that is off the surface.
    fn place(&mut self, slot: u32, point: Point, primitive: Option<&Primitive>, height: f64) {
        let foot = primitive.map(|primitive| primitive.foot(&point));
        self.points[self.point_of[slot as usize] as usize] =
            foot.map_or(point, |(foot, normal)| foot + normal * height);
    }
}
