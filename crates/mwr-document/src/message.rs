//! What the user is told.

use std::fmt::Display;

use mwr::io::Warning;
use mwr::jobs::{CageNote, FitNote, Note, SolidNote};
use serde::{Deserialize, Serialize};

/// A sentence for the user.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message {
    /// How much it matters.
    pub severity: Severity,
    /// In the program's words, which begin with no capital.
    pub text: String,
}

/// How much a [`Message`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Severity {
    /// Something was refused, and nothing changed.
    Error,
    /// The input was faulty, or the result may disappoint.
    Warning,
    /// What was done or chosen.
    Note,
}

impl Message {
    /// A refusal, with all its causes.
    pub fn error(error: impl Display) -> Self {
        Self { severity: Severity::Error, text: format!("{error:#}") }
    }

    /// A warning.
    pub fn warning(text: impl Display) -> Self {
        Self { severity: Severity::Warning, text: text.to_string() }
    }

    /// A note.
    pub fn note(text: impl Display) -> Self {
        Self { severity: Severity::Note, text: text.to_string() }
    }

    pub(crate) fn warnings(warnings: &[Warning]) -> Vec<Self> {
        warnings.iter().map(Self::warning).collect()
    }

    /// A job's notes, but for the one that a cage's own weights are used, as they always are here.
    pub(crate) fn notes(notes: &[Note]) -> impl Iterator<Item = Self> {
        notes.iter().filter(|note| **note != CageNote::StoredWeights.into()).map(Self::of_note)
    }

    fn of_note(note: &Note) -> Self {
        match note {
            Note::Subdivide(sign) if sign.suggests_smoothing() => Self::warning(format_args!(
                "{note}; Smooth keeps a faceted shape, and rounds only what was round"
            )),
            Note::Fit(FitNote::EndsMeet) => Self::note(format_args!(
                "{note}; for a loop, undo and choose Closed in the options"
            )),
            // The file then has another surface than the one that is shown.
            Note::Solid(SolidNote::Triangles) => Self::warning(note),
            _ if note.is_warning() => Self::warning(note),
            _ => Self::note(note),
        }
    }
}
