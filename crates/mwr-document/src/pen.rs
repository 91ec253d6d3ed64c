//! Drawing a plane curve by clicking.

use anyhow::{Result, bail};
use mwr::model::Shape;
use mwr::nalgebra::Point2;
use mwr::weight::Control;

use crate::{Design, Document, Spline};

/// The degree of a drawn curve, once it has the controls for it.
const DEGREE: usize = 3;

/// A curve that is being drawn, after a document's other shapes. Each click is a step to undo.
#[derive(Clone, Copy, Debug)]
pub struct Pen {
    /// The index of its shape.
    shape: usize,
    /// Its first point, which alone is no curve.
    first: Option<Point2<f64>>,
}

impl Pen {
    /// A pen for a document, if that has only plane curves.
    pub fn new(document: &Document) -> Option<Self> {
        let Design::Splines(splines) = document.design() else { return None };
        splines.is_planar().then_some(Self { shape: splines.model.shapes.len(), first: None })
    }

    /// The points so far.
    pub fn points(&self, document: &Document) -> Vec<Point2<f64>> {
        match self.drawn(document) {
            [] => self.first.into_iter().collect(),
            drawn => drawn.iter().map(Control::point).collect(),
        }
    }

    /// Adds a control at the end.
    pub fn add(&mut self, document: &mut Document, point: Point2<f64>) {
        let mut points = self.points(document);
        if points.is_empty() {
            self.first = Some(point);
        } else if points.last() != Some(&point) {
            points.push(point);
            document.apply("add a point", self.design(document, &points, false));
            document.commit();
        }
    }

    /// Makes a loop of the curve, which needs three points.
    pub fn close(mut self, document: &mut Document) {
        let points = self.points(document);
        document.apply("close the curve", self.design(document, &points, true));
        document.commit();
    }

    fn drawn<'a>(&self, document: &'a Document) -> &'a [Control<2>] {
        let Design::Splines(splines) = document.design() else { return &[] };
        match splines.model.shapes.get(self.shape).map(|entry| &entry.shape) {
            Some(Shape::PlaneCurve(curve)) => curve.controls(),
            _ => &[],
        }
    }

    fn design(
        &mut self,
        document: &Document,
        points: &[Point2<f64>],
        is_closed: bool,
    ) -> Result<Design> {
        let Design::Splines(mut splines) = document.design().clone() else {
            bail!("only curves can be drawn");
        };
        if is_closed && points.len() < 3 {
            bail!("a closed curve needs three points");
        }
        // Those that are drawn already keep their weights.
        let mut controls = self.drawn(document).to_vec();
        for &point in &points[controls.len()..] {
            controls.push(Control::plain(point)?);
        }
        let curve = Spline { degree: DEGREE, is_closed }.on(controls)?.into();
        let shapes = &mut splines.model.shapes;
        // An undo may have taken away the shapes that came before.
        self.shape = self.shape.min(shapes.len());
        match shapes.get_mut(self.shape) {
            Some(entry) => *entry = curve,
            None => shapes.push(curve),
        }
        Ok(Design::Splines(splines))
    }
}
