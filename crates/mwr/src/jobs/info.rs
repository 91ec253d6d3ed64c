//! `mwr info`.

use std::collections::BTreeMap;

use mwr_curve::{Control, Curve, Form, Knots};
use mwr_io::Content;
use mwr_mesh::{Defects, Mesh, Repairs};
use mwr_model::Shape;
use nalgebra::Point3;

use super::{Error, PrepareOptions, Prepared, prepare};

/// A curve's length is measured to this share of its size.
const LENGTH_TOLERANCE: f64 = 1e-9;

/// The result of [`info`]: what has to be worked out about a file's contents. As with [`Content`],
/// there will be no other kinds.
#[derive(Clone, Debug)]
pub enum Info {
    /// Of a mesh.
    Mesh(Box<MeshInfo>),
    /// Of each shape of a model.
    Model(Vec<ShapeInfo>),
    /// Of points: the least and greatest corners of their box.
    Points(Option<[Point3<f64>; 2]>),
}

/// The surface that a mesh is once [prepared](prepare), and what that took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshInfo {
    /// The area, if there are faces.
    pub area: Option<f64>,
    /// The volume, if the surface is closed.
    pub volume: Option<f64>,
    /// The number of edges.
    pub edges: usize,
    /// The number of pieces that hang together by edges.
    pub components: usize,
    /// The number of borders.
    pub borders: usize,
    /// The number of handles, if the surface is an oriented manifold.
    pub genus: Option<usize>,
    /// The faults that were mended. Nothing counts as one in a mesh with no faces.
    pub repairs: Repairs,
    /// The faults that remain.
    pub defects: Defects,
}

/// A curve, surface or triangle.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ShapeInfo {
    /// 2 or 3.
    pub dimension: usize,
    /// One for a curve, two for a surface, and none for a triangle.
    pub knots: Vec<Knots>,
    /// The degree in each direction.
    pub degree: Vec<usize>,
    /// The number of controls in each direction, or in all for a triangle.
    pub controls: Vec<usize>,
    /// How many weights are `scalar`, `normal`, `tangent` or `matrix`.
    pub weights: BTreeMap<&'static str, usize>,
    /// The least and greatest μ.
    pub mu: Option<[f64; 2]>,
    /// A curve's length.
    pub length: Option<f64>,
    /// Why the shape cannot be evaluated everywhere, if it cannot.
    pub fault: Option<String>,
}

/// Measures what a file holds, and counts its faults.
pub fn info(content: &Content) -> Result<Info, Error> {
    Ok(match content {
        Content::Mesh(asset) => Info::Mesh(MeshInfo::of(&asset.mesh)?.into()),
        Content::Model(model) => {
            Info::Model(model.shapes.iter().map(|entry| ShapeInfo::of(&entry.shape)).collect())
        }
        Content::Points(table) => {
            let boxes = table.points.iter().map(|&point| [point; 2]);
            Info::Points(boxes.reduce(|[low, high], [p, _]| [low.inf(&p), high.sup(&p)]))
        }
    })
}

impl MeshInfo {
    fn of(given: &Mesh) -> Result<Self, Error> {
        let has_faces = !given.faces().is_empty();
        let Prepared { mesh, topology, repairs, .. } =
            prepare(given.clone(), &PrepareOptions::default())?;
        let defects = topology.defects();
        let (components, borders) = (topology.components().len(), topology.borders().len());
        // Euler's formula.
        let twice_genus = (2 * components + topology.edge_count())
            .checked_sub(topology.vertex_count() + topology.face_count() + borders);
        Ok(Self {
            area: has_faces.then(|| mesh.area()),
            volume: topology.is_closed().then(|| mesh.volume()),
            edges: topology.edge_count(),
            components,
            borders,
            genus: twice_genus.filter(|_| defects.is_empty() && has_faces).map(|twice| twice / 2),
            repairs: if has_faces { repairs } else { Repairs::default() },
            defects,
        })
    }
}

impl ShapeInfo {
    fn of(shape: &Shape) -> Self {
        match shape {
            Shape::PlaneCurve(curve) => Self::of_curve(curve),
            Shape::Curve(curve) => Self::of_curve(curve),
            Shape::Surface(surface) => Self {
                fault: surface.check_blends().err().map(|error| error.to_string()),
                ..Self::new(surface.knots(), surface.controls())
            },
            Shape::Triangle(triangle) => Self {
                degree: vec![triangle.degree()],
                controls: vec![triangle.controls().len()],
                fault: triangle.check_blends().err().map(|error| error.to_string()),
                ..Self::new(&[], triangle.controls())
            },
            _ => Self::default(),
        }
    }

    fn of_curve<const D: usize>(curve: &Curve<D>) -> Self {
        let length = match curve.length(LENGTH_TOLERANCE * curve.size()) {
            Err(mwr_curve::Error::Tolerance { least, .. }) => curve.length(least),
            length => length,
        };
        Self {
            length: length.ok(),
            fault: length.err().map(|error| error.to_string()),
            ..Self::new(std::slice::from_ref(curve.knots()), curve.controls())
        }
    }

    fn new<const D: usize>(knots: &[Knots], controls: &[Control<D>]) -> Self {
        let mut info = Self { dimension: D, knots: knots.to_vec(), ..Self::default() };
        (info.degree, info.controls) =
            knots.iter().map(|k| (k.degree(), k.control_count())).unzip();
        for control in controls {
            let (form, mu) = match *control.weight().form() {
                Form::Scalar { .. } => ("scalar", None),
                Form::Normal { mu, .. } => ("normal", Some(mu)),
                Form::Tangent { mu, .. } => ("tangent", Some(mu)),
                _ => ("matrix", None),
            };
            *info.weights.entry(form).or_default() += 1;
            if let Some(mu) = mu {
                info.mu = Some(info.mu.map_or([mu; 2], |[low, high]| [low.min(mu), high.max(mu)]));
            }
        }
        info
    }
}
