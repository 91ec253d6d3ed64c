//! Curves, surfaces and triangles.

use std::sync::Arc;

use mwr::convert::{DegreeLimit, RationalCurve, RationalSurface};
use mwr::curve::{Control, Curve, Knots};
use mwr::jobs::{self, SampleOptions};
use mwr::model::{self, Model, Sampling};
use mwr::surface::{Surface, Triangle};
use pyo3::prelude::*;

use crate::args::{Args, Dict, Floats, dict, floats};
use crate::error::{Result, at};
use crate::{mesh, queries, weights, work};

#[pyclass(frozen, module = "mwr._core")]
pub(crate) struct Shape(pub(crate) Arc<model::Shape>);

impl From<model::Shape> for Shape {
    fn from(shape: model::Shape) -> Self {
        Self(shape.into())
    }
}

#[pymethods]
impl Shape {
    /// One basis makes a curve, two a surface, and none a triangle.
    #[new]
    fn new(args: Args<'_>) -> Result<Self> {
        let bases = args.get::<Vec<Args<'_>>>("bases")?;
        let shape: model::Shape = match (&bases[..], args.get::<usize>("dimension")?) {
            ([t], 2) => Curve::<2>::new(knots(t)?, controls(&args)?)?.into(),
            ([t], _) => Curve::<3>::new(knots(t)?, controls(&args)?)?.into(),
            ([u, v], _) => Surface::<3>::new([knots(u)?, knots(v)?], controls(&args)?)?.into(),
            _ => Triangle::<3>::new(controls(&args)?)?.into(),
        };
        Ok(shape.into())
    }

    /// The shape in a model file, which holds it exactly, and which later versions will read.
    fn to_bytes(&self, py: Python<'_>) -> Result<Vec<u8>> {
        work::step(py, || {
            let mut bytes = Vec::new();
            mwr::io::model::to_writer(&mut bytes, &self.model())?;
            Ok(bytes)
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> Result<Self> {
        let mut model = work::step(py, || Ok(mwr::io::model::from_bytes(data)?.data))?;
        Ok(model.shapes.pop().ok_or("the data holds no shape")?.shape.into())
    }

    fn describe<'py>(&self, py: Python<'py>) -> Result<Dict<'py>> {
        use model::Shape::{Curve, PlaneCurve, Surface, Triangle};
        let dict = match &*self.0 {
            PlaneCurve(curve) => net(py, std::slice::from_ref(curve.knots()), curve.controls()),
            Curve(curve) => net(py, std::slice::from_ref(curve.knots()), curve.controls()),
            Surface(surface) => net(py, surface.knots(), surface.controls()),
            Triangle(triangle) => net(py, &[], triangle.controls()),
            _ => Err(queries::unknown("controls")),
        }?;
        dict.set_item("degree", self.0.degree())?;
        Ok(dict)
    }

    fn evaluate(&self, query: &str, at: Floats<'_>, out: Floats<'_>) -> Result<()> {
        queries::evaluate(at.py(), &self.0, (query, [0; 2]), &at, &out)
    }

    fn derivative(&self, args: Args<'_>, at: Floats<'_>, out: Floats<'_>) -> Result<()> {
        queries::evaluate(at.py(), &self.0, ("derivative", args.get("order")?), &at, &out)
    }

    fn grid(&self, u: Floats<'_>, v: Floats<'_>, out: Floats<'_>) -> Result<()> {
        match &*self.0 {
            model::Shape::Surface(surface) => queries::grid(out.py(), surface, [&u, &v], &out),
            _ => Err(queries::unknown("grid")),
        }
    }

    fn length(&self, py: Python<'_>, args: Args<'_>) -> Result<f64> {
        let shape = Arc::clone(&self.0);
        let tolerance = args.length("tolerance")?.ok_or("a length needs a tolerance")?;
        work::job(py, move |_| match &*shape {
            model::Shape::PlaneCurve(curve) => Ok(curve.length(tolerance)?),
            model::Shape::Curve(curve) => Ok(curve.length(tolerance)?),
            _ => Err(queries::unknown("length")),
        })
    }

    /// A curve's `polyline` in space, or a surface's `mesh`.
    fn sample<'py>(&self, py: Python<'py>, args: Args<'py>) -> Result<Dict<'py>> {
        let (model, sampling) = (self.model(), args.length("tolerance")?.map(Sampling::Tolerance));
        let options = SampleOptions::default().sampling(sampling);
        let mut sampled = work::job(py, move |_| Ok(jobs::sample(&model, &options)?))?;
        Ok(dict! { py;
            polyline: sampled.polylines.pop().map(|(_, polyline)| floats(py, polyline.points)),
            mesh: sampled.mesh.map(|mesh| mesh::to_dict(py, mesh.into())).transpose()?,
        })
    }

    fn to_nurbs<'py>(&self, py: Python<'py>, args: Args<'py>) -> Result<Dict<'py>> {
        let limit =
            DegreeLimit::new(args.get::<Option<usize>>("max_degree")?.unwrap_or(usize::MAX))
                .tolerance(args.length("tolerance")?);
        let surface = |surface: Surface<3>| {
            let chosen = work::job(py, move |_| Ok(limit.surface(&surface)?))?;
            surface_to_dict(py, &chosen.shape, chosen.error.unwrap_or(0.0))
        };
        match (*self.0).clone() {
            model::Shape::PlaneCurve(curve) => curve_to_nurbs(py, curve, limit),
            model::Shape::Curve(curve) => curve_to_nurbs(py, curve, limit),
            model::Shape::Surface(patch) => surface(patch),
            model::Shape::Triangle(triangle) => surface(triangle.to_surface()?),
            _ => Err(queries::unknown("NURBS")),
        }
    }
}

impl Shape {
    fn model(&self) -> Model {
        Model::new([(*self.0).clone()])
    }
}

fn knots(basis: &Args<'_>) -> Result<Knots> {
    let (degree, count) = (basis.get("degree")?, basis.get("count")?);
    let knots = match (basis.floats("knots")?, basis.get("closed")?) {
        (Some(period), true) => Knots::periodic(degree, period),
        (Some(values), false) => Knots::new(degree, values),
        (None, true) => Knots::uniform_periodic(degree, count),
        (None, false) => Knots::uniform(degree, count),
    }?;
    match knots.control_count() {
        taken if taken == count => Ok(knots),
        taken => Err(format!("the knots are for {taken} controls, but there are {count}").into()),
    }
}

fn controls<const D: usize>(args: &Args<'_>) -> Result<Vec<Control<D>>> {
    let pairs =
        args.floats("points")?.unwrap_or_default().into_iter().zip(weights::from_any(args)?);
    let control =
        |(i, (point, weight))| Control::new(point, weight).map_err(|e| at("control", i, e));
    pairs.enumerate().map(control).collect()
}

fn net<'py, const D: usize>(
    py: Python<'py>,
    bases: &[Knots],
    controls: &[Control<D>],
) -> Result<Dict<'py>> {
    Ok(dict! { py;
        dimension: D,
        bases: bases_to_dicts(py, bases)?,
        points: floats(py, controls.iter().map(Control::point).collect()),
        weights: weights::to_matrices(py, controls.iter().map(Control::weight)),
    })
}

fn bases_to_dicts<'py>(py: Python<'py>, bases: &[Knots]) -> Result<Vec<Dict<'py>>> {
    let basis = |knots: &Knots| {
        let values = if knots.is_closed() { knots.domain_values() } else { knots.values() };
        Ok(dict! { py;
            degree: knots.degree(),
            count: knots.control_count(),
            closed: knots.is_closed(),
            domain: <(f64, f64)>::from(knots.domain()),
            knots: floats(py, values.to_vec()),
        })
    };
    bases.iter().map(basis).collect()
}

fn curve_to_nurbs<const D: usize>(
    py: Python<'_>,
    curve: Curve<D>,
    limit: DegreeLimit,
) -> Result<Dict<'_>> {
    let chosen = work::job(py, move |_| Ok(limit.curve(&curve)?))?;
    let curve: &RationalCurve<D> = &chosen.shape;
    Ok(dict! { py;
        bases: bases_to_dicts(py, std::slice::from_ref(curve.knots()))?,
        points: floats(py, curve.points().to_vec()),
        weights: floats(py, curve.weights().to_vec()),
        error: chosen.error.unwrap_or(0.0),
    })
}

pub(crate) fn surface_to_dict<'py>(
    py: Python<'py>,
    surface: &RationalSurface<3>,
    error: f64,
) -> Result<Dict<'py>> {
    Ok(dict! { py;
        bases: bases_to_dicts(py, surface.knots())?,
        points: floats(py, surface.points().to_vec()),
        weights: floats(py, surface.weights().to_vec()),
        error: error,
    })
}
