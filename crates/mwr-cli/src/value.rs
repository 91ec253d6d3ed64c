//! Parsers for the values of flags that several commands share.

/// A finite number above zero, such as a tolerance.
pub(crate) fn positive(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() && value > 0.0 => Ok(value),
        _ => Err("expected a finite number above 0".into()),
    }
}

/// Two counts above zero, written as in `25x50`.
pub(crate) fn pair(text: &str) -> Result<[usize; 2], String> {
    let count = |part: &str| part.trim().parse().ok().filter(|&n: &usize| n > 0);
    text.split_once(['x', 'X', '×'])
        .and_then(|(first, second)| Some([count(first)?, count(second)?]))
        .ok_or_else(|| "expected two whole numbers above 0 joined by x, as in 640x480".into())
}

/// An angle from 0 to 180 degrees.
pub(crate) fn degrees(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|d| (0.0..=180.0).contains(d)).ok_or("expected an angle from 0 to 180")
}
