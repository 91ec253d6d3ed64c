//! Dicts of arguments and results, and the arrays in them.

use bytemuck::Pod;
use numpy::{Element, PyArray1, PyArrayDyn, PyArrayMethods, PyReadwriteArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::Result;
use crate::names::Named;

pub(crate) type Dict<'py> = Bound<'py, PyDict>;
pub(crate) type Floats<'py> = Bound<'py, PyArrayDyn<f64>>;

/// A dict of the given keys and values.
macro_rules! dict {
    ($py:expr; $($key:ident: $value:expr),* $(,)?) => {{
        let dict = pyo3::types::PyDict::new($py);
        $(dict.set_item(stringify!($key), $value)?;)*
        dict
    }};
}
pub(crate) use dict;

/// Named arguments. A value of the wrong kind is an error that names it.
#[derive(FromPyObject)]
pub(crate) struct Args<'py>(Dict<'py>);

/// What one argument can be.
pub(crate) trait Argument<'py>: Sized {
    fn expected() -> String;
    fn parse(value: &Bound<'py, PyAny>) -> Option<Self>;
}

impl<'py> Args<'py> {
    pub(crate) fn get<T: Argument<'py>>(&self, name: &str) -> Result<T> {
        let value = self.0.as_any().get_item(name)?;
        match T::parse(&value) {
            Some(parsed) => Ok(parsed),
            None => Err(format!("{name} must be {}, but is {value:?}", T::expected()).into()),
        }
    }

    /// An angle that is given in degrees, in radians.
    pub(crate) fn angle(&self, name: &str) -> Result<Option<f64>> {
        match self.get::<Option<f64>>(name)? {
            Some(angle) if !(0.0..=180.0).contains(&angle) => {
                Err(format!("{name} must be from 0 to 180 degrees, but is {angle}").into())
            }
            angle => Ok(angle.map(f64::to_radians)),
        }
    }

    /// A positive, finite length.
    pub(crate) fn length(&self, name: &str) -> Result<Option<f64>> {
        match self.get::<Option<f64>>(name)? {
            Some(length) if !(length > 0.0 && length.is_finite()) => {
                Err(format!("{name} must be positive and finite, but is {length}").into())
            }
            length => Ok(length),
        }
    }

    /// A copy of an array of `N`, in rows such as points, unless it is `None`.
    pub(crate) fn rows<N: Element + Pod, Row: Pod>(&self, name: &str) -> Result<Option<Vec<Row>>> {
        let Some(array) = self.get::<Option<Bound<'py, PyArrayDyn<N>>>>(name)? else {
            return Ok(None);
        };
        Ok(Some(as_rows(array.try_readonly()?.as_slice()?)?.to_vec()))
    }

    pub(crate) fn floats<Row: Pod>(&self, name: &str) -> Result<Option<Vec<Row>>> {
        self.rows::<f64, Row>(name)
    }

    pub(crate) fn indices<Row: Pod>(&self, name: &str) -> Result<Option<Vec<Row>>> {
        self.rows::<u32, Row>(name)
    }
}

macro_rules! extracted {
    ($($type:ty: $expected:literal),* $(,)?) => {$(
        impl<'py> Argument<'py> for $type {
            fn expected() -> String {
                $expected.into()
            }

            fn parse(value: &Bound<'py, PyAny>) -> Option<Self> {
                value.extract().ok()
            }
        }
    )*};
}

extracted! {
    bool: "True or False",
    f64: "a number",
    usize: "a whole number from 0",
    String: "a string",
    std::path::PathBuf: "a path",
    [bool; 2]: "True or False, or a pair of those",
    [usize; 2]: "a whole number from 0, or a pair of those",
    [f64; 2]: "two numbers",
    [f64; 4]: "four numbers",
    Args<'py>: "a dict",
    Vec<Args<'py>>: "a list of dicts",
    Vec<String>: "a list of strings",
    Vec<std::path::PathBuf>: "a list of paths",
    Vec<u8>: "bytes",
    Bound<'py, crate::shape::Shape>: "a shape",
}

impl<'py, N: Element> Argument<'py> for Bound<'py, PyArrayDyn<N>> {
    fn expected() -> String {
        format!("an array of {}", std::any::type_name::<N>())
    }

    fn parse(value: &Bound<'py, PyAny>) -> Option<Self> {
        value.cast().ok().cloned()
    }
}

impl<'py, T: Argument<'py>> Argument<'py> for Option<T> {
    fn expected() -> String {
        T::expected()
    }

    fn parse(value: &Bound<'py, PyAny>) -> Option<Self> {
        if value.is_none() { Some(None) } else { T::parse(value).map(Some) }
    }
}

/// The value of a [`Named`] type that a string stands for.
pub(crate) struct Name<T>(pub(crate) T);

impl<'py, T: Named> Argument<'py> for Name<T> {
    fn expected() -> String {
        let names = Vec::from_iter(T::NAMES.iter().map(|(name, _)| format!("'{name}'")));
        format!("one of {}", names.join(", "))
    }

    fn parse(value: &Bound<'py, PyAny>) -> Option<Self> {
        let given = String::parse(value)?;
        T::NAMES.iter().find(|(name, _)| *name == given).map(|&(_, value)| Self(value))
    }
}

impl Args<'_> {
    pub(crate) fn choice<T: Named>(&self, name: &str) -> Result<T> {
        Ok(self.get::<Name<T>>(name)?.0)
    }

    pub(crate) fn optional_choice<T: Named>(&self, name: &str) -> Result<Option<T>> {
        Ok(self.get::<Option<Name<T>>>(name)?.map(|name| name.0))
    }
}

const RAGGED: &str = "an array does not divide into its rows";

pub(crate) fn as_rows<N: Pod, Row: Pod>(numbers: &[N]) -> Result<&[Row]> {
    Ok(bytemuck::try_cast_slice(numbers).map_err(|_| RAGGED)?)
}

pub(crate) fn as_rows_mut<Row: Pod>(numbers: &mut [f64]) -> Result<&mut [Row]> {
    Ok(bytemuck::try_cast_slice_mut(numbers).map_err(|_| RAGGED)?)
}

pub(crate) fn writable<'py>(out: &Floats<'py>) -> Result<PyReadwriteArrayDyn<'py, f64>> {
    Ok(out.try_readwrite().map_err(|_| "out must be writable, and not be in use or an input")?)
}

/// A flat array that owns the rows' memory, with no copy.
pub(crate) fn floats<Row: Pod>(py: Python<'_>, rows: Vec<Row>) -> Bound<'_, PyArray1<f64>> {
    PyArray1::from_vec(py, bytemuck::cast_vec(rows))
}

/// As [`floats`].
pub(crate) fn indices<Row: Pod>(py: Python<'_>, rows: Vec<Row>) -> Bound<'_, PyArray1<u32>> {
    PyArray1::from_vec(py, bytemuck::cast_vec(rows))
}
