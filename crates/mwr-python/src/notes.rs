//! Notes and warnings, in terms of Python's arguments where those help.

use std::path::Path;

use mwr::fit::Edges;
use mwr::io::Warning;
use mwr::jobs::{CageNote, Fault, FitNote, Note, ReconstructNote, SolidNote};

/// Each note's text, and whether it is a warning.
pub(crate) type Said = Vec<(String, bool)>;

pub(crate) fn of_job(notes: &[Note]) -> Said {
    // Weights come with a mesh in plain sight here, and whoever passed them knows that they are used.
    let news = notes.iter().filter(|&note| *note != Note::Cage(CageNote::StoredWeights));
    news.map(|note| (format!("{note}{}", advice(note)), note.is_warning())).collect()
}

pub(crate) fn of_file(warnings: &[Warning], path: &Path) -> Said {
    warnings.iter().map(|warning| (format!("{}: {warning}", path.display()), true)).collect()
}

fn advice(note: &Note) -> &'static str {
    match note {
        Note::Prepare(found) if found.fault == Fault::Seams => "; weld=False leaves them apart",
        Note::Subdivide(sign) if sign.suggests_smoothing() => {
            "; mwr.smooth keeps a faceted shape and rounds only what was round"
        }
        Note::Solid(SolidNote::Large { .. }) => "; mwr.reconstruct makes a small cage of any mesh",
        Note::Reconstruct(ReconstructNote::OpenBorders(_)) => "; fill_holes closes them",
        Note::Fit(FitNote::Corners(_)) => " (counting from 1)",
        Note::Fit(FitNote::Straights(_)) => "; edges='sampled' would round them",
        Note::Fit(FitNote::Bulges { edges: Edges::Sampled, .. }) => {
            "; edges='drawn' keeps long edges straight"
        }
        Note::Fit(FitNote::Bulges { .. }) => "; edges='straight' keeps to those",
        Note::Fit(FitNote::EndsMeet) => "; closed=True would join the ends",
        _ => "",
    }
}
