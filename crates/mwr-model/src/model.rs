//! Shapes of any kind, with names.

use mwr_curve::Curve;
use mwr_surface::{Surface, Triangle};

/// A list of curves and surfaces, in the plane or in space.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Model {
    /// The shapes, in order.
    pub shapes: Vec<Entry>,
}

/// A shape of a [`Model`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// Any text, which need not be unique.
    pub name: Option<String>,
    /// The layer of a drawing that it is on. In a DXF file, a shape with none is on one of its name.
    pub layer: Option<String>,
    /// The geometry.
    pub shape: Shape,
}

/// Any curve or surface that a model can hold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A curve in the plane.
    PlaneCurve(Curve<2>),
    /// A curve in space.
    Curve(Curve<3>),
    /// A tensor product surface. One given in the plane lies at `z = 0`.
    Surface(Surface<3>),
    /// A Bézier triangle. One given in the plane lies at `z = 0`.
    Triangle(Triangle<3>),
}

impl Model {
    /// A model of shapes, or of [named](Entry::new) ones.
    pub fn new(shapes: impl IntoIterator<Item = impl Into<Entry>>) -> Self {
        Self { shapes: shapes.into_iter().map(Into::into).collect() }
    }

    /// The diagonal of the box around all control points: a length to scale tolerances by.
    pub fn size(&self) -> f64 {
        self.bounds()
            .map_or(0.0, |[low, high]| (high - low).iter().fold(0.0, |d: f64, &x| d.hypot(x)))
    }

    /// The least and greatest corner of the box around all control points, unless there are none.
    ///
    /// A shape with matrix weights can leave this box.
    pub fn bounds(&self) -> Option<[nalgebra::Point3<f64>; 2]> {
        let points = self.shapes.iter().flat_map(|entry| entry.shape.control_points());
        points.map(|p| [p, p]).reduce(|[low, high], [p, _]| [low.inf(&p), high.sup(&p)])
    }
}

impl Entry {
    /// A shape with or without a name.
    pub fn new(name: Option<String>, shape: impl Into<Shape>) -> Self {
        Self { name, layer: None, shape: shape.into() }
    }

    /// Sets [`layer`](Self#structfield.layer).
    #[must_use]
    pub fn layer(self, layer: Option<String>) -> Self {
        Self { layer, ..self }
    }

    /// Another shape with this one's name and layer.
    #[must_use]
    pub fn with_shape(&self, shape: impl Into<Shape>) -> Self {
        Self::new(self.name.clone(), shape).layer(self.layer.clone())
    }
}

impl Shape {
    /// The word for this kind of shape: `curve`, `surface` or `triangle`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::PlaneCurve(_) | Self::Curve(_) => "curve",
            Self::Surface(_) => "surface",
            Self::Triangle(_) => "triangle",
        }
    }

    /// Whether this is a curve, in the plane or in space.
    pub fn is_curve(&self) -> bool {
        matches!(self, Self::PlaneCurve(_) | Self::Curve(_))
    }

    /// The degree: for a surface, the higher of its two.
    pub fn degree(&self) -> usize {
        match self {
            Self::PlaneCurve(curve) => curve.degree(),
            Self::Curve(curve) => curve.degree(),
            Self::Surface(surface) => surface.degree().into_iter().max().unwrap_or_default(),
            Self::Triangle(triangle) => triangle.degree(),
        }
    }

    /// Whether this is an ordinary rational shape.
    pub fn has_scalar_weights(&self) -> bool {
        match self {
            Self::PlaneCurve(curve) => curve.has_scalar_weights(),
            Self::Curve(curve) => curve.has_scalar_weights(),
            Self::Surface(surface) => surface.has_scalar_weights(),
            Self::Triangle(triangle) => triangle.has_scalar_weights(),
        }
    }

    /// The control points in space, where the plane is `z = 0`.
    pub fn control_points(&self) -> impl Iterator<Item = nalgebra::Point3<f64>> {
        let (plane, space): (&[_], &[_]) = match self {
            Self::PlaneCurve(curve) => (curve.controls(), &[]),
            Self::Curve(curve) => (&[], curve.controls()),
            Self::Surface(surface) => (&[], surface.controls()),
            Self::Triangle(triangle) => (&[], triangle.controls()),
        };
        let plane = plane.iter().map(|control| control.point().coords.push(0.0).into());
        plane.chain(space.iter().map(|control| control.point()))
    }
}

impl<S: Into<Shape>> From<S> for Entry {
    fn from(shape: S) -> Self {
        Self::new(None, shape)
    }
}

impl From<Curve<2>> for Shape {
    fn from(curve: Curve<2>) -> Self {
        Self::PlaneCurve(curve)
    }
}

impl From<Curve<3>> for Shape {
    fn from(curve: Curve<3>) -> Self {
        Self::Curve(curve)
    }
}

impl From<Surface<3>> for Shape {
    fn from(surface: Surface<3>) -> Self {
        Self::Surface(surface)
    }
}

impl From<Triangle<3>> for Shape {
    fn from(triangle: Triangle<3>) -> Self {
        Self::Triangle(triangle)
    }
}
