//! What a writer is asked for, and what it reports.

use std::path::Path;

use super::Unit;
use crate::Warning;

/// How shapes are converted and declared.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How far a shape that cannot be exact may stray. The default is 1e-6 of each shape's size.
    pub tolerance: Option<f64>,
    /// The highest degree to write, up to 25, or 3 in SVG. Without it DXF stops at 10, above which
    /// not every reader evaluates a spline.
    pub max_degree: Option<usize>,
    /// The unit that the file declares.
    pub unit: Unit,
    /// The name of the part or drawing.
    pub name: Option<String>,
}

/// How a model changed on its way into a format.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// How many shapes were written.
    pub shape_count: usize,
    /// The highest degree among them.
    pub degree: usize,
    /// Those that are not exact.
    pub approximated: Vec<Approximated>,
    /// What the format could not hold.
    pub warnings: Vec<Warning>,
}

/// A shape that was replaced by a polynomial spline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approximated {
    /// Its place in the model, from 0.
    pub index: usize,
    /// The highest degree that its exact form has.
    pub exact_degree: usize,
    /// The highest degree that it was given.
    pub degree: usize,
    /// The largest distance from the true shape.
    pub error: f64,
}

impl Options {
    /// Sets the tolerance, a length.
    #[must_use]
    pub fn tolerance(self, tolerance: impl Into<Option<f64>>) -> Self {
        Self { tolerance: tolerance.into(), ..self }
    }

    /// Sets the highest degree.
    #[must_use]
    pub fn max_degree(self, max_degree: impl Into<Option<usize>>) -> Self {
        Self { max_degree: max_degree.into(), ..self }
    }

    /// Sets the unit.
    #[must_use]
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// Sets the name.
    #[must_use]
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// These options, with the file's name if they have none.
    pub(crate) fn named_for(&self, path: &Path) -> Self {
        self.clone().name(part_name(self.name.as_deref(), path))
    }
}

/// The name that was given, or else the file's.
pub(crate) fn part_name(given: Option<&str>, path: &Path) -> String {
    given.map_or_else(|| path.file_stem().unwrap_or_default().display().to_string(), String::from)
}
