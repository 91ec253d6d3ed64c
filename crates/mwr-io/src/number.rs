//! Numbers in text, read and written exactly.

use std::fmt::{self, Display};

use crate::Error;
use crate::text::quoted;

/// Displays a finite number in the fewest digits that read back to it: `1`, `0.1`, `1e-7`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exact(pub(crate) f64);

impl Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(shortest(&mut zmij::Buffer::new(), self.0))
    }
}

/// Appends what [`Exact`] displays, without the cost of formatting.
#[inline]
pub(crate) fn push(text: &mut Vec<u8>, value: f64) {
    text.extend_from_slice(shortest(&mut zmij::Buffer::new(), value).as_bytes());
}

/// Appends a whole number.
#[inline]
pub(crate) fn push_integer(text: &mut Vec<u8>, value: impl itoa::Integer) {
    text.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

/// A word as a number, which may be infinite or NaN.
///
/// Fortran's exponent (`1.5D+03`) and the typographic minus sign are understood. A comma is not:
/// only the caller knows whether it separates fields.
#[inline]
pub(crate) fn parse(word: &str) -> Option<f64> {
    fast_float2::parse(word).ok().or_else(|| parse_unusual(word))
}

/// A word as a finite number, or an error that quotes it.
#[inline]
pub(crate) fn finite(word: &str, line: usize) -> Result<f64, Error> {
    parse(word).filter(|value| value.is_finite()).ok_or_else(|| refusal(word, line))
}

#[inline]
fn shortest(buffer: &mut zmij::Buffer, value: f64) -> &str {
    let text = buffer.format(value);
    text.strip_suffix(".0").unwrap_or(text)
}

#[cold]
fn parse_unusual(word: &str) -> Option<f64> {
    // Older Windows runtimes print `1.#INF00`, `-1.#IND` and `1.#QNAN`, and newer ones `-nan(ind)`.
    let unsigned = word.trim_start_matches(['-', '+']);
    if unsigned.starts_with("1.#") || unsigned.to_ascii_lowercase().starts_with("nan(") {
        return Some(f64::NAN);
    }
    fast_float2::parse(word.replace(['D', 'd'], "e").replace('−', "-")).ok()
}

#[cold]
fn refusal(word: &str, line: usize) -> Error {
    let fault = match parse(word) {
        Some(_) => "is not a finite number",
        None if parse(&word.replacen(',', ".", 1)).is_some() => {
            "is not a number: it has a comma, and this format needs a decimal point"
        }
        None => "is not a number",
    };
    Error::syntax(line, format_args!("{} {fault}", quoted(word)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_back_to_the_same_bits() {
        for value in [0.0, -0.0, 1.0, 0.1, 1.0 / 3.0, 1e21, 5e-324, f64::MAX, -123456.789e-30] {
            assert_eq!(parse(&Exact(value).to_string()).map(f64::to_bits), Some(value.to_bits()));
        }
    }

    #[test]
    fn other_spellings_are_read_or_named() {
        for word in ["+1500", "1.5E3", "1.5D+03", ".15e4", "1500."] {
            assert_eq!(parse(word), Some(1500.0), "{word}");
        }
        assert_eq!(parse("−2"), Some(-2.0));
        let message = |word| finite(word, 7).unwrap_err().to_string();
        assert_eq!(message("1e999"), "line 7: `1e999` is not a finite number");
        assert_eq!(message("-1.#IND"), "line 7: `-1.#IND` is not a finite number");
        assert!(message("1,5").contains("decimal point"));
        assert_eq!(message("1.5x"), "line 7: `1.5x` is not a number");
    }
}
