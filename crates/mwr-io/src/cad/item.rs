//! An ordinary NURBS in space with its name, which is what every CAD format holds.

use mwr_convert::{RationalCurve, RationalSurface};
use nalgebra::Point3;

pub(crate) struct Item {
    pub(crate) name: Option<String>,
    pub(crate) layer: Option<String>,
    pub(crate) geometry: Geometry,
}

pub(crate) enum Geometry {
    Curve(RationalCurve<3>),
    Surface(RationalSurface<3>),
}

impl Item {
    pub(super) fn points(&self) -> &[Point3<f64>] {
        match &self.geometry {
            Geometry::Curve(curve) => curve.points(),
            Geometry::Surface(surface) => surface.points(),
        }
    }

    pub(super) fn weights(&self) -> &[f64] {
        match &self.geometry {
            Geometry::Curve(curve) => curve.weights(),
            Geometry::Surface(surface) => surface.weights(),
        }
    }

    pub(super) fn curve(&self) -> Option<&RationalCurve<3>> {
        match &self.geometry {
            Geometry::Curve(curve) => Some(curve),
            Geometry::Surface(_) => None,
        }
    }
}

/// The distance below which a reader should take two points as one: the 1e-7 that CAD kernels
/// expect, or more where the coordinates are too large to resolve that.
pub(crate) fn uncertainty<'a>(points: impl IntoIterator<Item = &'a Point3<f64>>) -> f64 {
    (reach(points) * 1e-13).max(1e-7)
}

/// The largest coordinate.
pub(super) fn reach<'a>(points: impl IntoIterator<Item = &'a Point3<f64>>) -> f64 {
    points.into_iter().map(|point| point.coords.amax()).fold(0.0, f64::max)
}

/// Whether all points have the same `z`.
pub(super) fn is_level(points: &[Point3<f64>]) -> bool {
    points.iter().all(|point| point.z == points[0].z)
}

/// The indices of a surface's controls with the first parameter varying fastest, as IGES and OBJ
/// list them.
pub(super) fn by_columns([rows, columns]: [usize; 2]) -> impl Iterator<Item = usize> + Clone {
    (0..columns).flat_map(move |column| (0..rows).map(move |row| row * columns + column))
}
