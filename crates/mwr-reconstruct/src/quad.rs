//! A cage of quads whose edges follow the scan's curvature and its lines.
//!
//! The scan is `remesh`ed evenly, and given a `field` of directions and sizes. It collapses onto a
//! `lattice` along that field, whose triangles join into a `layout` of polygons, nearly all quads.
//! One step of subdivision then leaves only quads.

mod diffusion;
mod field;
mod lattice;
mod layout;
mod remesh;
mod sizing;

use mwr_subdiv::{Boundary, Cage, Mesh, Options, Scheme, Weight};

use self::field::Field;
use self::layout::Layout;
use self::sizing::Sizing;
use crate::editor::Editor;
use crate::fit::Fit;
use crate::numeric::Random;
use crate::simplify::simplify;
use crate::{Error, Scan};

/// The edges of the even mesh along a side of the layout's mean quad. Its smallest need two.
const EDGES_PER_SIDE: f64 = 4.5;

/// The fewest and the most polygons of a layout. With fewer, a lattice says little about even a
/// ball.
const POLYGONS: [f64; 2] = [10.0, 1500.0];

/// How many lattices are tried on one field. Each starts from other random phases.
const LATTICES: u64 = 2;

/// How often the quads are made larger, if there are too many.
const RETRIES: usize = 6;

/// The next layout is denser where a fit is further than this fraction of the tolerance, in
/// proportion, and by at most this factor.
const COARSE_FRACTION: f64 = 0.6;
const MAX_REFINEMENT: f64 = 4.0;

/// All of it is denser by this factor, since a new lattice may be unlucky where the last was not.
const GROWTH: f64 = 1.3;

pub(crate) struct QuadMesher<'a> {
    scan: &'a Scan,
    sizing: Sizing,
    /// Of the last layout's polygons, at the sizing's vertices.
    sides: Vec<f64>,
    seed: u64,
}

impl<'a> QuadMesher<'a> {
    pub(crate) fn new(scan: &'a Scan) -> Result<Self, Error> {
        let sizing = Sizing::new(Editor::new(&scan.mesh)?, scan.surface.area())?;
        Ok(Self { scan, sizing, sides: Vec::new(), seed: 0 })
    }

    /// The integral of the scan's curvature, with a little more for its area.
    pub(crate) fn bending(&self) -> f64 {
        self.sizing.total()
    }

    /// A cage of about `faces` quads, and no more than `limit` if that can be done.
    pub(crate) fn cage(&mut self, faces: f64, limit: usize) -> Result<Mesh, Error> {
        let mut count = (faces / 4.0).clamp(POLYGONS[0], POLYGONS[1]);
        self.sides = self.sizing.sides(count);
        let mut lengths = Vec::from_iter(self.sides.iter().map(|side| side / EDGES_PER_SIDE));
        let mut mesh = self.sizing.mesh.clone();
        remesh::remesh(&mut mesh, &self.scan.surface, &mut lengths);
        let (mesh, kept) = mesh.mesh()?;
        let sides = Vec::from_iter(kept.iter().map(|&v| lengths[v as usize] * EDGES_PER_SIDE));
        let mesh = Editor::new(&mesh)?;
        let field = Field::new(&mesh, &sides);

        let (mut best, mut retries) = (None::<(f64, Mesh)>, 0);
        let enough = self.seed + LATTICES;
        loop {
            self.seed += 1;
            let mut random = Random(self.seed);
            let mut coarse = lattice::collapse(&field, &field.frequencies(count), &mut random);
            if retries >= RETRIES - 1 {
                // The lattice is no more help, so pair whatever triangles simplification leaves.
                simplify(&mut coarse, limit / (2 + retries + 1 - RETRIES));
            }
            let mut layout = Layout::new(&coarse, &field, &self.scan.surface, &mut random);
            let (cost, polygons) = (layout.cost(), coarse.mesh_of(&layout.polygons())?.0);
            let found = polygons.faces().indices().len();
            if found > limit {
                (count, retries) = (count * 0.97 * limit as f64 / found as f64, retries + 1);
            }
            let is_allowed = found <= limit || (best.is_none() && retries > RETRIES);
            if is_allowed && best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, polygons));
            }
            if let Some((_, polygons)) = best.take_if(|_| self.seed >= enough) {
                return quads(self.scan, polygons);
            }
        }
    }

    /// Makes later cages finer where the fit of the last one is near or beyond a tolerance, or
    /// folds. Returns the number of faces that would keep the rest as fine as it was.
    pub(crate) fn refine(&mut self, fit: &Fit, tolerance: f64) -> Result<f64, Error> {
        let factor = |face: usize| {
            let least = if fit.folds.contains(&(face as u32)) { 0.5 * MAX_REFINEMENT } else { 1.0 };
            (fit.errors[face] / (COARSE_FRACTION * tolerance)).clamp(least, MAX_REFINEMENT)
        };
        let factors =
            Vec::from_iter(fit.faces_at(&self.sizing.mesh.points)?.into_iter().map(factor));
        Ok(4.0 * GROWTH * self.sizing.refine(&self.sides, &factors))
    }
}

/// A quad at each corner of each polygon, on the scan.
fn quads(scan: &Scan, polygons: Mesh) -> Result<Mesh, Error> {
    let weights = vec![Weight::IDENTITY; polygons.points().len()];
    let cage = Cage::new(polygons, Scheme::Bilinear, Boundary::Corner)?;
    let mut mesh = cage.subdivide(&weights, &Options::default().levels(1))?.mesh;
    scan.project(&mut mesh)?;
    Ok(mesh)
}
