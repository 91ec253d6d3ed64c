//! What the program says: summaries, warnings, errors and progress.

use std::fmt::{self, Display};
use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use mwr::fit::Edges;
use mwr::jobs::{CageNote, Fault, FitNote, Monitor, Note, ReconstructNote, SolidNote};

/// Arguments that cannot be used together. As an error, it makes the exit code 2.
#[derive(Debug)]
pub(crate) struct Usage(pub(crate) String);

impl Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Standard error, as one command uses it.
#[derive(Clone)]
pub(crate) struct Report {
    quiet: bool,
    start: Instant,
    bar: ProgressBar,
}

/// A run shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(250);

impl Report {
    pub(crate) fn new(quiet: bool) -> Self {
        // indicatif draws nothing unless standard error is a terminal.
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(1000) };
        if let Ok(style) = ProgressStyle::with_template("{msg:12} {wide_bar} {percent:>3}%") {
            bar.set_style(style);
        }
        Self { quiet, start: Instant::now(), bar }
    }

    /// Whether nothing will be said, so that work done only for a message can be skipped.
    pub(crate) fn is_quiet(&self) -> bool {
        self.quiet
    }

    /// Says something that the user did not ask for but should know.
    pub(crate) fn note(&self, text: impl Display) {
        self.line(format_args!("note: {text}"));
    }

    /// Says that the input was faulty, or that part of it is not in the output.
    pub(crate) fn warn(&self, text: impl Display) {
        self.line(format_args!("warning: {text}"));
    }

    /// Says a job's notes, in terms of files and flags where those help.
    pub(crate) fn notes(&self, notes: &[Note]) {
        notes.iter().for_each(|note| self.note_at("", note));
    }

    /// Says one note of a job, after the words that say where it applies.
    pub(crate) fn note_at(&self, place: &str, note: &Note) {
        let text = match note {
            Note::Prepare(found) if found.fault == Fault::Seams => {
                format!("{note}; --no-weld leaves them apart")
            }
            Note::Cage(CageNote::StoredWeights) => "using the weights stored in the file".into(),
            Note::Cage(CageNote::ReplacedWeights) => {
                "the flags replace the weights stored in the file".into()
            }
            Note::Subdivide(sign) if sign.suggests_smoothing() => {
                format!("{note}; `mwr smooth` keeps a faceted shape and rounds only what was round")
            }
            Note::Solid(SolidNote::Triangles) => {
                format!("{note}; `mwr subdivide --scheme catmull-clark` shows the same shape")
            }
            Note::Solid(SolidNote::Large { .. }) => format!(
                "{note}; --pair-triangles recovers the quads of a triangulated cage, and \
                 `mwr reconstruct` makes a small solid of any mesh"
            ),
            Note::Reconstruct(ReconstructNote::OpenBorders(_)) => {
                format!("{note}; --fill-holes closes them")
            }
            Note::Fit(FitNote::Straights(_)) => format!("{note}; --edges sampled would round them"),
            Note::Fit(FitNote::Bulges { edges: Edges::Sampled, .. }) => {
                format!("{note}; --edges drawn keeps long edges straight")
            }
            Note::Fit(FitNote::Bulges { .. }) => format!("{note}; --edges straight keeps to those"),
            Note::Fit(FitNote::EndsMeet) => format!("{note}; --closed would join the ends"),
            Note::Fit(FitNote::UnusedNormals) => format!("{note}; see --grid"),
            _ => note.to_string(),
        };
        let text = format!("{place}{text}");
        if note.is_warning() { self.warn(text) } else { self.note(text) }
    }

    /// Shows a job's progress as the first `share` of the bar.
    pub(crate) fn monitor(&self, share: f64) -> Monitor {
        let (report, early) = (self.clone(), self.clone());
        Monitor::new(move |stage, done| {
            report.progress(stage, share * done);
            ControlFlow::Continue(())
        })
        .forewarn(move |note| early.note_at("", note))
    }

    /// Closes a command with its one-line result and the time it took.
    pub(crate) fn summary(&self, text: impl Display) {
        self.bar.finish_and_clear();
        self.line(format_args!("{text}, {:.3} s", self.start.elapsed().as_secs_f64()));
    }

    /// Shows how much of a stage is done, from 0 to 1, once the run has proved to be long.
    pub(crate) fn progress(&self, stage: &'static str, done: f64) {
        if !self.bar.is_hidden() && self.start.elapsed() > PATIENCE {
            self.bar.set_message(stage);
            self.bar.set_position((done * 1000.0) as u64);
        }
    }

    fn line(&self, text: fmt::Arguments<'_>) {
        if self.quiet {
            return;
        }
        if self.bar.message().is_empty() {
            say(text);
        } else {
            self.bar.suspend(|| say(text));
        }
    }
}

/// A number with its noun: `1 face`, `2 faces`.
pub(crate) fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

/// Prints an error with its causes on one line.
pub(crate) fn error(error: &anyhow::Error) {
    say(format_args!("error: {error:#}"));
}

/// Writes to standard output. A reader that has gone, as `head` does, is no error.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

fn say(text: fmt::Arguments<'_>) {
    // With standard error closed there is nowhere left to report that.
    let _ = writeln!(io::stderr(), "{text}");
}
