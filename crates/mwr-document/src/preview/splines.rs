//! Samples of curves and surfaces, kept until their shape changes.

use std::sync::Arc;

use anyhow::{Context, Result, bail};
use mwr::curve::Curve;
use mwr::model::{Model, Shape};
use mwr::nalgebra::{Point, Point2, Point3, Vector3};
use mwr::surface::{Curvature, Error, Tessellation, tessellate, tessellate_grid};

use super::{Detail, Skin};

/// How near a polyline stays to its curve, over the design's size: a pixel at thirty times the zoom.
const CURVE_TOLERANCE: f64 = 3e-5;

/// The same for a surface: a fifth of a pixel. The time to tessellate goes with its inverse.
const SURFACE_TOLERANCE: f64 = 2.5e-4;

/// The teeth of a comb along a curve as long as the design's size.
const TEETH: f64 = 120.0;

/// One shape's samples.
#[derive(Debug)]
pub(super) struct Piece {
    shape: Shape,
    detail: Detail,
    is_hasty: bool,
    pub(super) line: Vec<Point3<f64>>,
    pub(super) comb: Vec<(Point3<f64>, Vector3<f64>)>,
    pub(super) skin: Option<Arc<Skin>>,
}

/// A piece for each shape, taken from the `old` ones where those still serve.
pub(super) fn sample(
    model: &Model,
    old: &[Arc<Piece>],
    extent: (Point3<f64>, f64),
    detail: Detail,
    is_hasty: bool,
) -> Result<Vec<Arc<Piece>>> {
    let detail = Detail { comparison: false, ..detail };
    let piece = |(index, shape): (usize, &Shape)| match old.get(index) {
        Some(old) if old.shape == *shape && old.detail == detail && (is_hasty || !old.is_hasty) => {
            Ok(old.clone())
        }
        _ => Piece::new(shape, extent, detail, is_hasty)
            .map(Arc::new)
            .with_context(|| format!("shapes[{index}]")),
    };
    model.shapes.iter().map(|entry| &entry.shape).enumerate().map(piece).collect()
}

impl Piece {
    fn new(
        shape: &Shape,
        extent: (Point3<f64>, f64),
        detail: Detail,
        is_hasty: bool,
    ) -> Result<Self> {
        let (line, comb, skin) = Default::default();
        let mut piece = Self { shape: shape.clone(), detail, is_hasty, line, comb, skin };
        // No tolerance is finer than the rounding of the coordinates.
        let size = extent.1.max(1e-6 * extent.0.coords.amax());
        let tessellated = |patch, controls: [usize; 2]| match is_hasty {
            // An even grid promises no tolerance, but has many times the points in the same time.
            true => tessellate_grid(&[patch], controls.map(|count| (24 + 2 * count).min(256))),
            false => tessellate(&[patch], SURFACE_TOLERANCE * size),
        };
        match shape {
            Shape::PlaneCurve(curve) => piece.add_curve(curve, size)?,
            Shape::Curve(curve) => piece.add_curve(curve, size)?,
            Shape::Surface(surface) => {
                let mesh = tessellated(surface.into(), surface.control_count())?;
                let scaled = |t: f64, [start, end]: [f64; 2]| (start + t * (end - start)).min(end);
                let [us, vs] = surface.domain();
                piece.add_surface(mesh, extent, |at| {
                    surface.curvature(scaled(at.x, us), scaled(at.y, vs))
                });
            }
            Shape::Triangle(triangle) => {
                let mesh = tessellated(triangle.into(), [2 * triangle.degree(); 2])?;
                piece.add_surface(mesh, extent, |at| triangle.curvature(at.x, at.y));
            }
            _ => bail!("a {} cannot be shown", shape.kind()),
        }
        Ok(piece)
    }

    fn add_curve<const D: usize>(&mut self, curve: &Curve<D>, size: f64) -> Result<()> {
        let in_space = |point: &Point<f64, D>| Point3::from(point.coords.fixed_resize(0.0));
        self.line = curve.flatten(CURVE_TOLERANCE * size)?.points.iter().map(in_space).collect();
        if self.detail.comb {
            let length: f64 = self.line.windows(2).map(|ends| (ends[1] - ends[0]).norm()).sum();
            let count = (TEETH * length / size).clamp(4.0, 2000.0) as usize;
            let roots = curve.sample_by_length(count, CURVE_TOLERANCE * size)?;
            // Where a curve stops it has no curvature, and no tooth.
            let tooth = |(point, &t)| {
                Some((in_space(point), curve.curvature_vector(t).ok()?.fixed_resize(0.0)))
            };
            self.comb = roots.points.iter().zip(&roots.parameters).filter_map(tooth).collect();
        }
        Ok(())
    }

    /// `curvature` takes a place in the unit square.
    fn add_surface(
        &mut self,
        mesh: Tessellation,
        extent: (Point3<f64>, f64),
        curvature: impl Fn(Point2<f64>) -> Result<Curvature, Error>,
    ) {
        let mut curvatures = Vec::new();
        if let Some(measure) = self.detail.curvature {
            // Where an edge collapses to a point, a place just inside stands in.
            let inside = |at: Point2<f64>| at.lerp(&Point2::new(0.3, 0.3), 1e-3);
            let principal =
                |&at| curvature(at).or_else(|_| curvature(inside(at))).map(|c| c.principal);
            curvatures
                .extend(mesh.uvs.iter().map(|at| measure.of(principal(at).unwrap_or_default())));
        }
        let vertices = mesh.positions.into_iter().zip(mesh.normals);
        self.skin = Some(Skin::new(extent, vertices, curvatures, mesh.triangles.into()).into());
    }
}
