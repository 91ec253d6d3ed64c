//! Curves, patches and triangles, with their controls numbered through them all.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::{Result, bail, ensure};
use mwr::curve::Curve;
use mwr::io::Unit;
use mwr::model::{Entry, Model, Shape};
use mwr::surface::{Surface, Triangle};
use mwr::weight::{Control, Form, Weight};

/// A model, and the unit that its file declared.
#[derive(Clone, Debug, Default)]
pub struct Splines {
    /// The shapes.
    pub model: Model,
    pub(crate) unit: Option<Unit>,
}

/// A curve's build, apart from its controls and knots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spline {
    /// The degree. A curve with too few controls for it gets a lower one.
    pub degree: usize,
    /// Whether it is a loop.
    pub is_closed: bool,
}

impl Splines {
    /// The index and build of the curve that has all of some controls, if one does.
    pub fn curve_of(&self, controls: &BTreeSet<usize>) -> Option<(usize, Spline)> {
        let ends = [controls.first()?, controls.last()?];
        let index = self.ranges().position(|range| ends.iter().all(|end| range.contains(end)))?;
        Some((index, Spline::of(&self.model.shapes[index].shape)?))
    }

    /// The model with one curve built anew on its controls, with evenly spaced knots.
    pub fn with_spline(&self, index: usize, spline: Spline) -> Result<Self> {
        let (mut splines, shape) = (self.clone(), &self.model.shapes[index].shape);
        splines.model.shapes[index].shape = spline.like(shape, controls(shape)?)?;
        Ok(splines)
    }

    /// The model without some controls. A shape goes when it has too few left, and a curve that
    /// loses any gets evenly spaced knots.
    pub fn without(&self, removed: &BTreeSet<usize>) -> Result<Self> {
        let mut shapes = Vec::new();
        for (entry, range) in self.model.shapes.iter().zip(self.ranges()) {
            let numbered = range.clone().zip(controls(&entry.shape)?);
            let kept = Vec::from_iter(numbered.filter(|(k, _)| !removed.contains(k)).map(|c| c.1));
            match Spline::of(&entry.shape) {
                _ if kept.len() == range.len() => shapes.push(entry.clone()),
                Some(spline) if kept.len() > 1 => {
                    shapes.push(entry.with_shape(spline.like(&entry.shape, kept)?));
                }
                Some(_) => {}
                None => ensure!(kept.is_empty(), "a surface needs all the controls of its net"),
            }
        }
        Ok(Self { model: Model::new(shapes), unit: self.unit })
    }

    /// Whether any shape is a curve, and whether any is not.
    pub fn has_curves_and_surfaces(&self) -> [bool; 2] {
        [true, false].map(|wanted| self.model.shapes.iter().any(|e| e.shape.is_curve() == wanted))
    }

    pub(crate) fn is_planar(&self) -> bool {
        self.model.shapes.iter().all(|entry| matches!(entry.shape, Shape::PlaneCurve(_)))
    }

    pub(super) fn controls(&self) -> Result<Vec<Control<3>>> {
        let each = self.model.shapes.iter().map(|entry| controls(&entry.shape));
        Ok(each.collect::<Result<Vec<_>>>()?.concat())
    }

    pub(super) fn with_controls(&self, mut changes: &[(usize, Control<3>)]) -> Result<Self> {
        let mut splines = self.clone();
        for (Entry { shape, .. }, range) in splines.model.shapes.iter_mut().zip(self.ranges()) {
            let own;
            (own, changes) = changes.split_at(changes.partition_point(|c| c.0 < range.end));
            if own.is_empty() {
                continue;
            }
            let mut all = controls(shape)?;
            own.iter().for_each(|&(index, control)| all[index - range.start] = control);
            *shape = match &*shape {
                Shape::PlaneCurve(curve) => {
                    Curve::new(curve.knots().clone(), in_plane(&all)?)?.into()
                }
                Shape::Curve(curve) => Curve::new(curve.knots().clone(), all)?.into(),
                Shape::Surface(surface) => Surface::new(surface.knots().clone(), all)?.into(),
                _ => Triangle::new(all)?.into(),
            };
        }
        Ok(splines)
    }

    /// The numbers of each shape's controls.
    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.model.shapes.iter().scan(0, |end, entry| {
            let start = std::mem::replace(end, *end + entry.shape.control_points().count());
            Some(start..*end)
        })
    }
}

impl Spline {
    /// The curve of this build on at least two controls.
    pub(crate) fn on<const D: usize>(self, controls: Vec<Control<D>>) -> Result<Curve<D>> {
        let degree = self.degree.min(controls.len() - 1);
        Ok(if self.is_closed {
            Curve::closed(degree, controls)
        } else {
            Curve::uniform(degree, controls)
        }?)
    }

    fn like(self, shape: &Shape, controls: Vec<Control<3>>) -> Result<Shape> {
        Ok(match shape {
            Shape::PlaneCurve(_) => self.on(in_plane(&controls)?)?.into(),
            _ => self.on(controls)?.into(),
        })
    }

    fn of(shape: &Shape) -> Option<Self> {
        let is_closed = match shape {
            Shape::PlaneCurve(curve) => curve.is_closed(),
            Shape::Curve(curve) => curve.is_closed(),
            _ => return None,
        };
        Some(Self { degree: shape.degree(), is_closed })
    }
}

/// A shape's controls in space. [`in_plane`] gives a plane curve's back, to the last bit.
fn controls(shape: &Shape) -> Result<Vec<Control<3>>> {
    Ok(match shape {
        Shape::PlaneCurve(curve) => curve.controls().iter().map(resized).collect::<Result<_>>()?,
        Shape::Curve(curve) => curve.controls().to_vec(),
        Shape::Surface(surface) => surface.controls().to_vec(),
        Shape::Triangle(triangle) => triangle.controls().to_vec(),
        _ => bail!("a {} cannot be edited", shape.kind()),
    })
}

fn in_plane(controls: &[Control<3>]) -> Result<Vec<Control<2>>> {
    controls.iter().map(resized).collect()
}

/// A control with a coordinate more or fewer, in the same form.
fn resized<const FROM: usize, const TO: usize>(control: &Control<FROM>) -> Result<Control<TO>> {
    let weight = match *control.weight().form() {
        Form::Scalar { omega } => Weight::scalar(omega)?,
        Form::Normal { normal, mu, omega } => {
            Weight::normal(normal.fixed_resize(0.0), mu)?.scaled(omega)?
        }
        Form::Tangent { tangent, mu, omega } => {
            Weight::tangent(tangent.fixed_resize(0.0), mu)?.scaled(omega)?
        }
        _ => {
            let given = control.weight().matrix();
            let mut matrix = given.fixed_resize::<TO, TO>(0.0);
            if TO > FROM {
                // With the plane's lesser eigenvalue along z, it is a normal weight in space too.
                let [a, b, c, d] = [0, 1, 2, 3].map(|k| given[k]);
                let least = a.midpoint(d) - ((a - d) / 2.0).hypot(b.midpoint(c));
                matrix[(FROM, FROM)] = if least > 0.0 { least } else { given.amax() };
            }
            Weight::general(matrix)?
        }
    };
    Ok(Control::new(control.point().coords.fixed_resize::<TO, 1>(0.0).into(), weight)?)
}
