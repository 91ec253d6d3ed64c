//! What a reader passed over, or a writer left out.

use std::fmt::{self, Display};

use crate::{Unit, text};

/// Something that a reader passed over or mended, or that a format could not hold.
///
/// It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: String,
    unit: Option<Unit>,
}

/// What a reader found, and its warnings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// What the file holds.
    pub data: T,
    /// Whatever was passed over or mended.
    pub warnings: Vec<Warning>,
}

impl<T> Loaded<T> {
    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Loaded<U> {
        Loaded { data: change(self.data), warnings: self.warnings }
    }
}

impl Warning {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), unit: None }
    }

    /// The unit that a CAD file declares, if this is the warning that it is not millimetres.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// Says that lengths are in a unit, which has this name if it is none that we know.
    pub(crate) fn of_unit(unit: Option<Unit>, code: impl Display) -> Self {
        let name = unit.map_or_else(|| format!("its unit {code}"), |unit| unit.to_string());
        Self { message: format!("the file's lengths are in {name}, and were not scaled"), unit }
    }

    /// Says so if any of a file's names was read by a guess at its code page.
    pub(crate) fn of_guess(
        bytes: &[u8],
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Option<Self> {
        let name = names.into_iter().find(|name| !name.as_ref().is_ascii())?;
        text::is_legacy(bytes).then(|| {
            let name = text::quoted(name.as_ref());
            Self::new(format!(
                "the text is not UTF-8; names such as {name} were read as Windows-1252"
            ))
        })
    }
}

impl Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
