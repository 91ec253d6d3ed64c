//! The error that `mwr-model` and `mwr-io` share. Use it through either of them.
//!
//! It is one type so that a function can read a model, sample it and write the result with no
//! conversion, and a crate of its own so that neither of the two needs the other.

use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};

/// Why a file could not be read or written, or a model sampled. Each message is complete, and
/// includes its cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system could not read a file.
    #[error("cannot read {}: {cause}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The system could not write a file.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A stream that the caller supplied failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// One of the errors below, in a named file.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// A line of text breaks the rules of its format.
    #[error("line {line}: {message}")]
    Syntax {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        message: String,
    },
    /// The data is faulty, in a way that belongs to no one line.
    #[error("{message}")]
    Invalid {
        /// What is wrong.
        message: String,
    },
    /// The format is unknown, or cannot do what was asked of it.
    #[error("{message}")]
    Unsupported {
        /// What cannot be done.
        message: String,
    },
    /// Something is larger than is accepted.
    #[error("too many {what}: {count}, and the limit is {limit}")]
    Limit {
        /// What was counted, in the plural.
        what: &'static str,
        /// How many there are, or would be.
        count: u64,
        /// The most that are accepted.
        limit: u64,
    },
    /// A geometry crate refused the data.
    #[error("{place}: {cause}")]
    Geometry {
        /// Where the data is, such as `line 12` or `shapes[2].controls[5]`.
        place: String,
        /// That crate's own error, which can be downcast.
        cause: Box<dyn std::error::Error + Send + Sync>,
    },
}

/// Shorthands for `mwr-model` and `mwr-io`, which ask for exactly this version. Not public API.
#[doc(hidden)]
impl Error {
    pub fn syntax(line: usize, message: impl Display) -> Self {
        Self::Syntax { line, message: message.to_string() }
    }

    pub fn invalid(message: impl Display) -> Self {
        Self::Invalid { message: message.to_string() }
    }

    pub fn unsupported(message: impl Display) -> Self {
        Self::Unsupported { message: message.to_string() }
    }

    pub fn geometry(
        place: impl Display,
        cause: impl std::error::Error + Send + Sync + 'static,
    ) -> Self {
        Self::Geometry { place: place.to_string(), cause: Box::new(cause) }
    }

    /// Refuses a count above its limit.
    pub fn check_limit(what: &'static str, count: u64, limit: u64) -> Result<(), Self> {
        if count > limit { Err(Self::Limit { what, count, limit }) } else { Ok(()) }
    }

    /// The refusal of a path whose extension is none of `known`, a list such as `.obj or .ply`.
    pub fn extension(path: &Path, known: &str) -> Self {
        let found = match path.extension() {
            Some(extension) => format!("the extension .{} is not known here", extension.display()),
            None => "the name has no extension to give the format".into(),
        };
        Self::unsupported(format_args!("{found}; use {known}")).in_file(path)
    }

    /// Names the file, unless the error names one already.
    pub fn in_file(self, path: &Path) -> Self {
        match self {
            Self::Read { .. } | Self::Write { .. } | Self::File { .. } => self,
            cause => Self::File { path: path.to_owned(), cause: Box::new(cause) },
        }
    }
}
