//! From rectangles of fitted cells to patches, with the edges and vertices that they share.

use mwr_basis::Knots;
use mwr_mesh::{Attribute, Halfedge};
use nalgebra::Point3;

use super::fit::fit;
use super::layout::Rectangle;
use super::seam::Seams;
use super::spline::{Spline, Tensor, union};
use super::target::{Homogeneous, Target, point};
use super::{CageError, EdgeUse, Patch, PatchEdge, Patchwork, Shell};
use crate::{RationalCurve, RationalSurface};

pub(super) struct Assembly<'a> {
    pub(super) target: &'a Target<'a>,
    pub(super) seams: &'a Seams<'a>,
    pub(super) size: f64,
    pub(super) tolerance: f64,
}

impl Assembly<'_> {
    /// The patch of a rectangle, without its boundary.
    pub(super) fn patch(&self, rectangle: &Rectangle) -> Result<Patch, CageError> {
        let (target, [rows, columns]) = (self.target, rectangle.counts());
        let (mut tensors, mut error) = (Vec::new(), 0.0f64);
        for tile in rectangle.tiles() {
            let (tensor, cell_error) = fit(target, self.seams, tile.cell, self.tolerance)?;
            tensors.push((0..tile.turns).fold(tensor, |tensor, _| tensor.turned()));
            error = error.max(cell_error);
        }

        // The cells of a row or a column must share their knots before they can be joined.
        let mut knots = [vec![Vec::new(); rows], vec![Vec::new(); columns]];
        for (at, tensor) in tensors.iter().enumerate() {
            knots[0][at / columns] = union(&tensor.spline.knots, &knots[0][at / columns]);
            knots[1][at % columns] = union(&tensor.across, &knots[1][at % columns]);
        }
        let (mut tensors, mut strips, mut across) = (tensors.into_iter(), Vec::new(), Vec::new());
        for along in &knots[0] {
            let piece = |(across, tensor): (&Vec<f64>, Tensor)| {
                let tensor =
                    Tensor { spline: tensor.spline.refined(along)?, across: tensor.across };
                tensor.transposed().spline.refined(across)
            };
            let pieces =
                knots[1].iter().zip(&mut tensors).map(piece).collect::<Result<Vec<_>, _>>()?;
            let strip =
                Tensor { spline: Spline::joined(pieces), across: along.clone() }.transposed();
            strips.push(strip.spline);
            across = strip.across;
        }
        let smoothed = |Tensor { spline, across }| {
            Tensor { spline: spline.smoothed(self.size), across }.transposed()
        };
        let Tensor { spline, across } =
            smoothed(smoothed(Tensor { spline: Spline::joined(strips), across }));

        let (points, weights) = self.controls(&spline.controls);
        let knots = [spline.basis()?, Knots::new(spline.degree, across)?];
        Ok(Patch {
            surface: RationalSurface::new(knots, points, weights)?,
            boundary: Vec::new(),
            error,
            tiles: rectangle
                .tiles()
                .map(|tile| (target.cells.cells[tile.cell], tile.turns))
                .collect(),
        })
    }

    /// Gives the patches their boundaries, and groups them into shells.
    pub(super) fn connect(
        &self,
        rectangles: &[Rectangle],
        mut patches: Vec<Patch>,
    ) -> Result<Patchwork, CageError> {
        let (cells, topology) = (self.target.cells, &self.target.cells.topology);
        let side = |rectangle: &Rectangle, side| {
            Vec::from_iter(rectangle.side(side).into_iter().flat_map(|tile| tile.side(cells, side)))
        };
        let (mut vertices, mut vertex_at) =
            (Vec::new(), Attribute::filled(topology.vertex_count(), None));
        for first in rectangles.iter().flat_map(|r| [0, 1, 2, 3].map(|k| side(r, k)[0])) {
            vertex_at[topology.origin(first)].get_or_insert_with(|| {
                vertices.push(self.point(&self.seams.along(self.target, first).controls[0]));
                vertices.len() - 1
            });
        }

        let mut edges: Vec<PatchEdge> = Vec::new();
        let mut edge_along = Attribute::filled(topology.edge_count(), None::<usize>);
        for (index, (rectangle, patch)) in rectangles.iter().zip(&mut patches).enumerate() {
            let mut start = [0.0; 2];
            for (k, direction) in
                [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]].iter().enumerate()
            {
                // A side has several edges where the corners of other patches lie along it.
                let ends_edge = |h: &Halfedge| vertex_at[topology.target(*h)].is_some();
                for chain in side(rectangle, k).split_inclusive(ends_edge) {
                    let length: f64 = chain.iter().map(|&h| cells.runs[h].length).sum();
                    let end = [0, 1].map(|axis| start[axis] + direction[axis] * length);
                    let known = edge_along[topology.edge(chain[0])];
                    let edge = known.unwrap_or(edges.len());
                    if known.is_some() {
                        edges[edge].right = Some(index);
                    } else {
                        chain.iter().for_each(|&h| edge_along[topology.edge(h)] = Some(edge));
                        let nodes =
                            [topology.origin(chain[0]), topology.target(chain[chain.len() - 1])];
                        edges.push(PatchEdge {
                            curve: self.curve(chain)?,
                            vertices: nodes.map(|node| vertex_at[node].unwrap_or_default()),
                            left: index,
                            right: None,
                            is_sharp: cells.is_sharp(chain[0]),
                            kink: chain
                                .iter()
                                .map(|&h| self.seams.kink(topology.edge(h)))
                                .fold(0.0, f64::max),
                        });
                    }
                    patch.boundary.push(EdgeUse { edge, is_forward: known.is_none(), start, end });
                    start = end;
                }
            }
        }
        let mut shells = self.shells(rectangles);
        super::nesting::find_cavities(&mut shells, &patches)?;
        Ok(Patchwork { vertices, edges, patches, shells, tolerance: self.tolerance })
    }

    fn shells(&self, rectangles: &[Rectangle]) -> Vec<Shell> {
        let topology = &self.target.cells.topology;
        let mut shell_of = Attribute::filled(topology.face_count(), 0);
        let mut shells = Vec::new();
        for cells in topology.components() {
            cells.iter().for_each(|&cell| shell_of[cell] = shells.len());
            let mut sides = cells.iter().flat_map(|&cell| topology.face_halfedges(cell));
            shells.push(Shell {
                patches: Vec::new(),
                cavity_of: None,
                is_closed: sides.all(|h| topology.twin(h).is_some()),
            });
        }
        for (index, rectangle) in rectangles.iter().enumerate() {
            shells[shell_of[rectangle.0[0][0].cell]].patches.push(index);
        }
        shells
    }

    fn curve(&self, chain: &[Halfedge]) -> Result<RationalCurve<3>, CageError> {
        let pieces = chain.iter().map(|&h| self.seams.along(self.target, h).columns(&[0]));
        let mut spline = Spline::joined(pieces).smoothed(self.size);
        // The patches show that the weight is positive along the curve, so splitting ends.
        while spline.controls.iter().any(|control| control.w <= 0.0) {
            let (mut knots, greville) = (spline.knots.clone(), spline.basis()?.greville());
            let negative =
                spline.controls.iter().zip(greville).filter(|(control, _)| control.w <= 0.0);
            if !super::spline::bisect(&mut knots, negative.map(|(_, t)| t)) {
                break;
            }
            spline = spline.refined(&knots)?;
        }
        let (points, weights) = self.controls(&spline.controls);
        Ok(RationalCurve::new(spline.basis()?, points, weights)?)
    }

    fn controls(&self, controls: &[Homogeneous]) -> (Vec<Point3<f64>>, Vec<f64>) {
        let heaviest = controls.iter().map(|control| control.w).fold(0.0, f64::max);
        let weight = |control: &Homogeneous| {
            if self.target.is_polynomial() { 1.0 } else { control.w / heaviest }
        };
        controls.iter().map(|control| (self.point(control), weight(control))).unzip()
    }

    fn point(&self, control: &Homogeneous) -> Point3<f64> {
        self.target.surface.origin() + point(control)
    }
}
