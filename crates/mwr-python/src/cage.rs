//! A cage with its weights, its limit surface, and its evaluator for animation.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use mwr::io::mesh::Asset;
use mwr::jobs::{self, CageNote, Note, PrepareOptions, WeightedCage};
use mwr::nalgebra::Point3;
use mwr::subdiv::{self, LimitSurface, Location, WeightRule};
use numpy::PyArrayMethods;
use pyo3::prelude::*;

use crate::args::{Args, Dict, Floats, as_rows, as_rows_mut, dict, indices, writable};
use crate::error::Result;
use crate::jobs::cage_options;
use crate::{mesh, names, notes, queries, weights, work};

#[pyclass(frozen, module = "mwr._core")]
pub(crate) struct Cage(Arc<Made>);

struct Made {
    source: Asset,
    weighted: WeightedCage,
    /// The source's index of each of the mended cage's vertices.
    origins: Vec<u32>,
    /// The rule and μ that made the weights, unless they were given.
    rule: Option<(WeightRule, Option<f64>)>,
    limit: OnceLock<Result<LimitSurface, subdiv::Error>>,
}

#[pymethods]
impl Cage {
    #[new]
    fn new(py: Python<'_>, mesh: Args<'_>, args: Args<'_>) -> Result<Self> {
        let (source, options) = (mesh::from_dict(&mesh)?, cage_options(&args)?);
        work::job(py, move |_| {
            let weighted = jobs::cage(&source, &options)?;
            let mended = jobs::prepare(&source, &PrepareOptions::default().weld(options.weld))?;
            let is_given = weighted.notes.contains(&Note::Cage(CageNote::StoredWeights));
            let rule = (!is_given).then_some((options.weights, options.mu));
            let origins = mended.repairs.kept_vertices;
            Ok(Self(Arc::new(Made { source, weighted, origins, rule, limit: OnceLock::new() })))
        })
    }

    fn describe<'py>(&self, py: Python<'py>) -> Result<Dict<'py>> {
        let WeightedCage { cage, weights, notes, .. } = &self.0.weighted;
        let mut asset = self.0.source.with_mesh(cage.mesh().clone());
        asset.weights = Some(weights.clone());
        // A file of this mesh must say so, if its border is not the default.
        let mut tags = asset.mesh.tags();
        tags.boundary =
            tags.boundary.or(Some(cage.boundary()).filter(|&b| b != Default::default()));
        asset.mesh.set_tags(tags);
        Ok(dict! { py;
            mesh: mesh::to_dict(py, asset)?,
            scheme: names::scheme(cage.scheme())?,
            is_usual_scheme: cage.scheme() == subdiv::Scheme::for_faces(cage.mesh().faces()),
            origins: indices(py, self.0.origins.clone()),
            notes: notes::of_job(notes),
        })
    }

    /// Each row of `at` is a face, a corner or -1, `u` and `v`.
    fn evaluate(&self, py: Python<'_>, query: &str, at: Floats<'_>, out: Floats<'_>) -> Result<()> {
        if self.0.limit.get().is_none() {
            let made = Arc::clone(&self.0);
            work::job(py, move |_| {
                // Not `get_or_init`, whose lock a thread that steals work could meet twice.
                _ = made.limit.set(made.weighted.cage.limit_surface(&made.weighted.weights));
                Ok(())
            })?;
        }
        let limit = self.0.limit.wait().as_ref().map_err(ToString::to_string)?;
        let location = |&[face, corner, u, v]: &[f64; 4]| match corner < 0.0 {
            true => Location::new(face as usize, u, v),
            false => Location::in_corner(face as usize, corner as usize, u, v),
        };
        match query {
            "point" => queries::each(py, &at, &out, |at| limit.point(location(at))),
            "normal" => queries::each(py, &at, &out, |at| limit.normal(location(at))),
            _ => Err(queries::unknown(query)),
        }
    }

    fn evaluator<'py>(&self, py: Python<'py>, args: Args<'py>) -> Result<Dict<'py>> {
        let (made, levels) = (Arc::clone(&self.0), args.get("levels")?);
        let (faces, evaluator) = work::job(py, move |_| {
            let cage = made.weighted.cage.clone();
            let evaluator = cage.evaluator(levels)?;
            Ok((evaluator.faces().clone(), Evaluator { made, state: (evaluator, cage).into() }))
        })?;
        Ok(dict! { py;
            vertex_count: faces.vertex_count(),
            faces: mesh::faces_to_dict(py, faces)?,
            evaluator: evaluator,
        })
    }
}

#[pyclass(frozen, module = "mwr._core")]
pub(crate) struct Evaluator {
    made: Arc<Made>,
    /// The cage is posed to choose its weights.
    state: Mutex<(subdiv::Evaluator, subdiv::Cage)>,
}

#[pymethods]
impl Evaluator {
    /// The `vertices` and `weights` of the pose are numbered as the cage's source is.
    fn evaluate(&self, py: Python<'_>, pose: Args<'_>, out: Floats<'_>) -> Result<()> {
        let points: Vec<Point3<f64>> = self.mended(pose.floats("vertices")?.unwrap_or_default())?;
        let given = weights::from_matrices(&pose)?.map(|all| self.mended(all)).transpose()?;
        let mut out = writable(&out)?;
        let out = as_rows_mut(out.as_slice_mut()?)?;
        work::step(py, || {
            let (evaluator, cage) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
            let weights = match (given, self.made.rule) {
                (Some(given), _) => given,
                (None, Some((rule, mu))) => {
                    cage.set_points(points.clone())?;
                    cage.weights(rule, mu)?
                }
                (None, None) => self.made.weighted.weights.clone(),
            };
            Ok(evaluator.evaluate(&points, &weights, out)?)
        })
    }

    fn normals(&self, py: Python<'_>, vertices: Floats<'_>, out: Floats<'_>) -> Result<()> {
        let (vertices, mut out) = (vertices.try_readonly()?, writable(&out)?);
        let (vertices, out) = (as_rows(vertices.as_slice()?)?, as_rows_mut(out.as_slice_mut()?)?);
        work::step(py, || {
            Ok(self
                .state
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .0
                .normals(vertices, out)?)
        })
    }
}

impl Evaluator {
    fn mended<T: Copy>(&self, given: Vec<T>) -> Result<Vec<T>> {
        let picked = self.made.origins.iter().map(|&vertex| given.get(vertex as usize).copied());
        Ok(picked.collect::<Option<_>>().ok_or("a pose has too few vertices")?)
    }
}
