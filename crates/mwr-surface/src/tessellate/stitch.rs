//! Giving every border the vertices that other borders have on it.
//!
//! This goes by position alone, so it treats alike a seam, two patches with different knots or
//! directions, and an edge that is shared only in part.

use mwr_spline_core::{Bounds, Tree};
use nalgebra::Point3;

use super::sheet::Sheet;
use crate::{Curve, Error, Side};

/// The borders of all sheets: number `4i + k` is side `k` of sheet `i`.
pub(super) struct Borders {
    curves: Vec<Curve<3>>,
    /// The borders that do not collapse to a point, each in boxes that hold it.
    tree: Tree<usize, 3>,
    distance: f64,
}

impl Borders {
    /// Indexes the borders, which are within `tolerance` of their nodes' polylines.
    pub(super) fn new(sheets: &[Sheet<'_>], tolerance: f64, distance: f64) -> Result<Self, Error> {
        let (mut curves, mut boxes) = (Vec::new(), Vec::new());
        for (sheet, side) in sides(sheets) {
            let curve = sheet.surface.boundary(side)?;
            if curve.size() > distance {
                let points = sheet.border(side).into_iter().map(|t| curve.point(t));
                let bounds = Bounds::around(points.collect::<Result<Vec<_>, _>>()?);
                boxes.push((bounds.padded(tolerance.min(curve.size())), curves.len()));
            }
            curves.push(curve);
        }
        Ok(Self { curves, tree: Tree::new(boxes), distance })
    }

    /// Adds a node to each border wherever another has one on it.
    pub(super) fn stitch(&self, sheets: &mut [Sheet<'_>]) -> Result<(), Error> {
        let mut vertices: Vec<(Point3<f64>, usize)> = Vec::new();
        for (border, (sheet, side)) in sides(sheets).enumerate() {
            for t in sheet.border(side) {
                vertices.push((self.curves[border].point(t)?, border));
            }
        }
        let places = Tree::new(
            vertices.iter().enumerate().map(|(i, v)| (Bounds::around([v.0]), i)).collect(),
        );
        let (mut seen, mut nodes) = (vec![false; vertices.len()], vec![Vec::new(); sheets.len()]);
        // For each border, the last place at which it was found to have a vertex.
        let (mut present, mut absent) = (vec![usize::MAX; self.curves.len()], Vec::new());
        for (place, (point, _)) in vertices.iter().enumerate() {
            if seen[place] {
                continue;
            }
            places.within(point, self.distance, |&i| {
                (seen[i], present[vertices[i].1]) = (true, place)
            });
            self.tree.within(point, self.distance, |&b| {
                absent.extend((present[b] != place).then_some(b))
            });
            for border in absent.drain(..) {
                let closest = self.curves[border].closest_point(point)?;
                if closest.distance <= self.distance {
                    let domain = sheets[border / 4].surface.domain();
                    nodes[border / 4].push(Side::ALL[border % 4].at(domain, closest.parameter));
                }
            }
        }
        sheets.iter_mut().zip(nodes).for_each(|(sheet, nodes)| sheet.insert(nodes));
        Ok(())
    }
}

fn sides<'a, 'b>(sheets: &'a [Sheet<'b>]) -> impl Iterator<Item = (&'a Sheet<'b>, Side)> {
    sheets.iter().flat_map(|sheet| Side::ALL.map(|side| (sheet, side)))
}
