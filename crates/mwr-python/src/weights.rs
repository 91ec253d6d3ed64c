//! Weights from arrays of matrices, or of normals or tangents with μ and ω, and back.

use mwr::nalgebra::{SMatrix, SVector};
use mwr::weight::Weight;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::args::{Args, floats};
use crate::error::{Result, at};

/// The matrices under `weights`, if there are any.
pub(crate) fn from_matrices<const D: usize>(args: &Args<'_>) -> Result<Option<Vec<Weight<D>>>> {
    // NumPy goes by rows, and nalgebra by columns.
    let weight = |(index, matrix): (usize, &SMatrix<f64, D, D>)| {
        Weight::general(matrix.transpose()).map_err(|cause| at("weight", index, cause))
    };
    args.floats("weights")?.map(|all| all.iter().enumerate().map(weight).collect()).transpose()
}

/// A weight for each entry of `omega`, in whichever form is given.
pub(crate) fn from_any<const D: usize>(args: &Args<'_>) -> Result<Vec<Weight<D>>> {
    let matrices = from_matrices(args)?.unwrap_or_default();
    let normals: Vec<SVector<f64, D>> = args.floats("normals")?.unwrap_or_default();
    let tangents: Vec<SVector<f64, D>> = args.floats("tangents")?.unwrap_or_default();
    let mu: Vec<f64> = args.floats("mu")?.unwrap_or_default();
    let weight = |index: usize, omega| {
        match (matrices.get(index), normals.get(index), tangents.get(index), mu.get(index)) {
            (Some(&matrix), ..) => matrix,
            (_, Some(&normal), _, Some(&mu)) => Weight::normal(normal, mu)?,
            (_, _, Some(&tangent), Some(&mu)) => Weight::tangent(tangent, mu)?,
            _ => Weight::IDENTITY,
        }
        .scaled(omega)
    };
    let omega = args.floats("omega")?.unwrap_or_default().into_iter().enumerate();
    omega.map(|(i, omega)| weight(i, omega).map_err(|cause| at("weight", i, cause))).collect()
}

pub(crate) fn to_matrices<'py, 'a, const D: usize>(
    py: Python<'py>,
    weights: impl IntoIterator<Item = &'a Weight<D>>,
) -> Bound<'py, PyArray1<f64>> {
    floats(py, weights.into_iter().map(|weight| weight.matrix().transpose()).collect())
}

/// The matrices of weights in space.
#[pyfunction]
pub(crate) fn matrices<'py>(py: Python<'py>, args: Args<'py>) -> Result<Bound<'py, PyArray1<f64>>> {
    Ok(to_matrices(py, &from_any::<3>(&args)?))
}
