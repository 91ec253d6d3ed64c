//! Weights as vertex properties: `omega`, `nx ny nz mu omega`, or `m00` to `m22` by rows.

use mwr_weight::{Form, Weight};
use nalgebra::{Matrix3, Vector3};

use super::table::Table;
use crate::Error;

const MATRIX: [&str; 9] = ["m00", "m01", "m02", "m10", "m11", "m12", "m20", "m21", "m22"];
/// Every name that is read as part of a weight.
pub(super) const NAMES: [&str; 11] =
    ["mu", "omega", "m00", "m01", "m02", "m10", "m11", "m12", "m20", "m21", "m22"];
const UPPER: [&str; 6] = ["m00", "m01", "m02", "m11", "m12", "m22"];

/// The vertices' weights, if they have any.
pub(super) fn read(
    table: &mut Table<'_>,
    normals: Option<&[Vector3<f64>]>,
) -> Result<Option<Vec<Weight<3>>>, Error> {
    let matrices = matrices(table)?;
    let mu: Option<Vec<[f64; 1]>> = table.columns(["mu"])?;
    let omega: Option<Vec<[f64; 1]>> = table.columns(["omega"])?;
    let directed = match (&matrices, &mu, normals) {
        (Some(_), Some(_), _) => {
            return Err(Error::invalid("the vertices have both `mu` and a matrix; keep one"));
        }
        (_, Some(_), None) => {
            return Err(Error::invalid("the vertices have `mu`, but no `nx`, `ny` and `nz`"));
        }
        (None, None, _) if omega.is_none() => return Ok(None),
        (_, mu, normals) => mu.as_ref().zip(normals),
    };
    let weight = |vertex: usize| {
        let weight = match (&matrices, directed.map(|(mu, n)| (mu[vertex][0], n[vertex]))) {
            (Some(matrices), _) => Weight::general(Matrix3::from_row_slice(&matrices[vertex]))?,
            (_, Some((mu, n))) if mu != 0.0 || n != Vector3::zeros() => Weight::normal(n, mu)?,
            _ => Weight::IDENTITY,
        };
        omega.as_ref().map_or(Ok(weight), |omega| weight.scaled(omega[vertex][0]))
    };
    let placed = |vertex| weight(vertex).map_err(|e| Error::geometry(table.place(vertex), e));
    (0..table.count).map(placed).collect::<Result<_, _>>().map(Some)
}

fn matrices(table: &mut Table<'_>) -> Result<Option<Vec<[f64; 9]>>, Error> {
    let given: Vec<_> = MATRIX.into_iter().filter(|name| table.scalar(name).is_some()).collect();
    if given == UPPER {
        let mirror = |[a, b, c, d, e, f]: [f64; 6]| [a, b, c, b, d, e, c, e, f];
        return Ok(table.columns(UPPER)?.map(|rows| rows.into_iter().map(mirror).collect()));
    }
    match MATRIX.iter().find(|name| !given.contains(name)) {
        Some(name) if !given.is_empty() => {
            Err(Error::invalid(format_args!("the vertices' weight matrix has no `{name}`")))
        }
        _ => table.columns(MATRIX),
    }
}

/// The shortest set of properties that holds some weights exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Omega,
    /// `mu` and `omega`, about the vertex's normal.
    Normal,
    Matrix,
}

impl Layout {
    /// `normals` are the mesh's own, which weights can share only by agreeing with them.
    pub(super) fn new(weights: &[Weight<3>], normals: Option<&[Vector3<f64>]>) -> Self {
        let mut layout = Self::Omega;
        for (vertex, weight) in weights.iter().enumerate() {
            match weight.form() {
                Form::Scalar { .. } => {}
                Form::Normal { normal, .. } if normals.is_none_or(|all| all[vertex] == *normal) => {
                    layout = Self::Normal;
                }
                _ => return Self::Matrix,
            }
        }
        layout
    }

    pub(super) fn names(self) -> &'static [&'static str] {
        match self {
            Self::Omega => &["omega"],
            Self::Normal => &["mu", "omega"],
            Self::Matrix => &MATRIX,
        }
    }

    /// A weight's value for each of [`names`](Self::names), and then zeros.
    pub(super) fn values(self, weight: &Weight<3>) -> [f64; 9] {
        let mut values = [0.0; 9];
        match (self, *weight.form()) {
            (Self::Omega, Form::Scalar { omega }) => values[0] = omega,
            (Self::Normal, Form::Scalar { omega }) => values[1] = omega,
            (Self::Normal, Form::Normal { mu, omega, .. }) => (values[0], values[1]) = (mu, omega),
            _ => values.copy_from_slice(weight.matrix().transpose().as_slice()),
        }
        values
    }
}

/// A weight's normal, or zero.
pub(super) fn normal(weight: &Weight<3>) -> Vector3<f64> {
    if let Form::Normal { normal, .. } = weight.form() { *normal } else { Vector3::zeros() }
}
