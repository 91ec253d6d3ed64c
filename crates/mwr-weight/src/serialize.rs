//! The feature `serde`. A weight keeps its form, and is read through its constructor.

use nalgebra::{SMatrix, SVector};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Control, Form, Weight};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Weight", rename_all = "snake_case", deny_unknown_fields)]
enum StoredWeight {
    Scalar {
        omega: f64,
    },
    Normal {
        normal: Vec<f64>,
        mu: f64,
        omega: f64,
    },
    Tangent {
        tangent: Vec<f64>,
        mu: f64,
        omega: f64,
    },
    /// Its rows.
    Matrix(Vec<Vec<f64>>),
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Control", deny_unknown_fields)]
struct StoredControl<const D: usize> {
    point: Vec<f64>,
    weight: Weight<D>,
}

impl<const D: usize> Serialize for Weight<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let list = |vector: &SVector<f64, D>| vector.as_slice().to_vec();
        let stored = match *self.form() {
            Form::Scalar { omega } => StoredWeight::Scalar { omega },
            Form::Normal { normal, mu, omega } => {
                StoredWeight::Normal { normal: list(&normal), mu, omega }
            }
            Form::Tangent { tangent, mu, omega } => {
                StoredWeight::Tangent { tangent: list(&tangent), mu, omega }
            }
            Form::Matrix(matrix) => {
                StoredWeight::Matrix(matrix.row_iter().map(|row| list(&row.transpose())).collect())
            }
        };
        stored.serialize(serializer)
    }
}

impl<'de, const D: usize> Deserialize<'de> for Weight<D> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let vector = |list| array::<_, R::Error, D>(list).map(SVector::from);
        let weight = match StoredWeight::deserialize(deserializer)? {
            StoredWeight::Scalar { omega } => Self::scalar(omega),
            StoredWeight::Normal { normal, mu, omega } => {
                Self::normal(vector(normal)?, mu).and_then(|weight| weight.scaled(omega))
            }
            StoredWeight::Tangent { tangent, mu, omega } => {
                Self::tangent(vector(tangent)?, mu).and_then(|weight| weight.scaled(omega))
            }
            StoredWeight::Matrix(rows) => {
                let rows = rows.into_iter().map(vector).collect::<Result<_, _>>()?;
                let rows = array::<_, R::Error, D>(rows)?;
                Self::general(SMatrix::from_fn(|i, j| rows[i][j]))
            }
        };
        weight.map_err(R::Error::custom)
    }
}

impl<const D: usize> Serialize for Control<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredControl { point: self.point().coords.as_slice().to_vec(), weight: *self.weight() }
            .serialize(serializer)
    }
}

impl<'de, const D: usize> Deserialize<'de> for Control<D> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let StoredControl { point, weight } = StoredControl::deserialize(deserializer)?;
        Self::new(array::<_, R::Error, D>(point)?.into(), weight).map_err(R::Error::custom)
    }
}

/// Serde has no arrays of a generic length, so they travel as lists.
fn array<T, E: serde::de::Error, const D: usize>(list: Vec<T>) -> Result<[T; D], E> {
    let found = list.len();
    list.try_into().map_err(|_| E::invalid_length(found, &format!("{D} entries").as_str()))
}
