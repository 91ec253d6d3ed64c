//! Point files: what is read, what is said of it, and what is refused.

#![cfg(feature = "points")]

mod airfoil;
mod columns;
mod curves;
mod mutation;
mod spelling;

use mwr_io::points::{self, Format, Options, Points};

/// The points, and the warnings on one line. An empty list of `columns` chooses none.
fn load(file: impl AsRef<[u8]>, format: Format, columns: &str) -> Result<(Points, String), String> {
    let read = || {
        let columns = Some(columns).filter(|list| !list.is_empty()).map(str::parse).transpose()?;
        points::from_bytes(file.as_ref(), format, &Options::default().columns(columns))
    };
    let loaded = read().map_err(|error| error.to_string())?;
    Ok((loaded.data, Vec::from_iter(loaded.warnings.iter().map(ToString::to_string)).join("; ")))
}

/// The points of a file that gives no warning.
#[track_caller]
fn clean(file: impl AsRef<[u8]>, format: Format) -> Points {
    let text = String::from_utf8_lossy(file.as_ref()).into_owned();
    let (points, warnings) = load(file, format, "").unwrap_or_else(|e| panic!("{text:?}: {e}"));
    assert_eq!(warnings, "", "{text:?}");
    points
}

fn coordinates(points: &Points) -> Vec<[f64; 3]> {
    points.points.iter().map(|&point| point.into()).collect()
}

#[track_caller]
fn assert_refused(file: &str, format: Format, columns: &str, words: &str) {
    let message = load(file, format, columns).expect_err(file);
    assert!(message.contains(words), "{file:?}: {message}");
}
