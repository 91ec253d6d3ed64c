//! A model as points with their parameters.

use mwr_basis::triangle_indices;
use nalgebra::Point3;

use crate::sample::placed;
use crate::{Error, Model, Polyline, Sampling, Shape};

impl Model {
    /// Visits each sample with the index of its shape, its parameters and its point, and stops at
    /// the first error.
    ///
    /// Shapes come in order, and within one the first parameter varies slowest. A curve's second
    /// parameter is 0.
    pub fn for_each_sample(
        &self,
        sampling: Sampling,
        mut visit: impl FnMut(usize, [f64; 2], Point3<f64>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for_each_sample(self, sampling, &mut visit)
    }
}

type Visit<'a> = &'a mut dyn FnMut(usize, [f64; 2], Point3<f64>) -> Result<(), Error>;

fn for_each_sample(model: &Model, sampling: Sampling, visit: Visit<'_>) -> Result<(), Error> {
    let mut polylines = model.polylines(sampling)?.into_iter();
    let has_surfaces = !model.shapes.iter().all(|entry| entry.shape.is_curve());
    let mut adaptive = match sampling {
        Sampling::Tolerance(_) if has_surfaces => adaptive_parameters(model, sampling)?.into_iter(),
        _ => Vec::new().into_iter(),
    };
    for (index, entry) in model.shapes.iter().enumerate() {
        let mut row = |parameters, point| visit(index, parameters, point);
        match (&entry.shape, sampling) {
            (Shape::Surface(surface), Sampling::Count(count)) => {
                let ([us, vs], points) =
                    (surface.knots(), surface.sample([count; 2]).map_err(placed(index))?);
                let grid =
                    us.parameters(count).flat_map(|u| vs.parameters(count).map(move |v| [u, v]));
                grid.zip(points).try_for_each(|(parameters, point)| row(parameters, point))?;
            }
            (Shape::Triangle(triangle), Sampling::Count(count)) => {
                triangle.check_blends().map_err(placed(index))?;
                for [i, j, _] in triangle_indices(count - 1) {
                    let [u, v] = [i, j].map(|k| k as f64 / (count - 1) as f64);
                    row([u, v], triangle.point(u, v).map_err(placed(index))?)?;
                }
            }
            (Shape::Surface(_) | Shape::Triangle(_), _) => {
                adaptive.next().into_iter().flatten().try_for_each(|(at, point)| row(at, point))?;
            }
            _ => {
                let Some((_, Polyline { parameters, points, .. })) = polylines.next() else {
                    continue;
                };
                parameters
                    .into_iter()
                    .zip(points)
                    .try_for_each(|(t, point)| row([t, 0.0], point))?;
            }
        }
    }
    Ok(())
}

/// A pair of parameters with its point.
type Sample = ([f64; 2], Point3<f64>);

/// The vertices of each part of the tessellation, in order of their parameters.
fn adaptive_parameters(model: &Model, sampling: Sampling) -> Result<Vec<Vec<Sample>>, Error> {
    let (indices, mesh) = model.tessellation(sampling)?;
    let part = |(&index, part): (&usize, &std::ops::Range<usize>)| {
        let domain = match &model.shapes[index].shape {
            Shape::Surface(surface) => surface.domain(),
            _ => [[0.0, 1.0]; 2],
        };
        let mut vertices = mesh.triangles[part.clone()].as_flattened().to_vec();
        vertices.sort_unstable();
        vertices.dedup();
        let sample = |i: u32| {
            let unscaled = |s: f64, [start, end]: [f64; 2]| (start + s * (end - start)).min(end);
            (
                [0, 1].map(|k| unscaled(mesh.uvs[i as usize][k], domain[k])),
                mesh.positions[i as usize],
            )
        };
        let mut samples: Vec<Sample> = vertices.into_iter().map(sample).collect();
        samples.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]).then(a.0[1].total_cmp(&b.0[1])));
        samples.dedup();
        samples
    };
    Ok(indices.iter().zip(&mesh.parts).map(part).collect())
}
