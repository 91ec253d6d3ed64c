//! From any error to a Python exception.

use std::fmt::Display;
use std::io;
use std::path::Path;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

pyo3::import_exception!(mwr._errors, Error);

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Any error. It becomes `mwr.Error`, unless it is Python's own or the file system's.
pub(crate) struct Failure(Cause);

impl<E: Into<Cause>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl From<Failure> for PyErr {
    fn from(Failure(cause): Failure) -> Self {
        use mwr::io::Error::{Read, Write};
        match cause.downcast::<Self>() {
            Ok(exception) => *exception,
            Err(error) => match error.downcast_ref() {
                Some(Read { path, cause } | Write { path, cause }) => os_error(path, cause),
                _ => Error::new_err(error.to_string()),
            },
        }
    }
}

/// Given an `errno`, `OSError` makes itself a `FileNotFoundError` or the like.
fn os_error(path: &Path, cause: &io::Error) -> PyErr {
    match cause.raw_os_error().filter(|_| cfg!(unix)) {
        Some(errno) => PyOSError::new_err((errno, cause.to_string(), path.as_os_str().to_owned())),
        None => io::Error::new(cause.kind(), format!("{}: {cause}", path.display())).into(),
    }
}

/// An error that names the element of an array that caused it.
pub(crate) fn at(what: &str, index: usize, cause: impl Display) -> Failure {
    format!("{what} {index}: {cause}").into()
}
