//! Words and numbers in the lines of a mesh file, and a tally of what was passed over.

use std::borrow::Cow;
use std::fmt::Display;

use crate::text::{self, quoted};
use crate::{Error, Warning, number};

/// What pasting and joining files leave in them: no-break and zero-width spaces, byte-order marks.
pub(super) const INVISIBLE: [char; 3] = ['\u{A0}', '\u{200B}', '\u{FEFF}'];

/// Decodes text, with a space for each [`INVISIBLE`] character.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let text = text::decode(bytes)?;
    Ok(match !text.is_ascii() && text.contains(INVISIBLE) {
        true => text.replace(INVISIBLE, " ").into(),
        false => text,
    })
}

/// The lines that hold more than a comment.
pub(super) fn records(text: &str) -> impl Iterator<Item = Words<'_>> {
    text::lines(text).map(|(line, text)| Words::new(line, text)).filter(|words| !words.is_empty())
}

/// The words that are left of one line, up to any `#`.
#[derive(Clone, Debug)]
pub(super) struct Words<'a> {
    pub(super) line: usize,
    /// It never starts with a blank.
    rest: &'a str,
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let length = self.rest.bytes().position(ends_word).unwrap_or(self.rest.len());
        (length > 0).then(|| self.take_bytes(length))
    }
}

impl<'a> Words<'a> {
    #[inline]
    pub(super) fn new(line: usize, text: &'a str) -> Self {
        Self { line, rest: skip_blanks(text) }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        matches!(self.rest.as_bytes(), [] | [b'#', ..])
    }

    /// The rest of the line as one name. Exporters write `Material #25`, so only a `#` that stands
    /// alone starts a comment here.
    pub(super) fn name(&self) -> &'a str {
        let blank = |at: usize| self.rest.as_bytes().get(at).is_none_or(|&byte| byte <= b' ');
        let mut marks = self.rest.match_indices('#').map(|(at, _)| at);
        let end = marks.find(|&at| blank(at.wrapping_sub(1)) && blank(at + 1));
        self.rest[..end.unwrap_or(self.rest.len())].trim_ascii_end()
    }

    /// The next word as a finite number, if there is a next word.
    #[inline]
    pub(super) fn number(&mut self, notes: &mut Notes) -> Result<Option<f64>, Error> {
        match fast_float2::parse_partial::<f64, _>(self.rest) {
            Ok((value, length))
                if value.is_finite()
                    && self.rest.as_bytes().get(length).is_none_or(|&byte| byte <= b' ') =>
            {
                self.take_bytes(length);
                Ok(Some(value))
            }
            _ if self.is_empty() => Ok(None),
            _ => self.unusual_number(notes).map(Some),
        }
    }

    /// The next word as a number that may be infinite or NaN, if there is a next word.
    #[inline]
    pub(super) fn any_number(&mut self, notes: &mut Notes) -> Result<Option<f64>, Error> {
        let before = self.rest;
        self.number(notes).or_else(|error| {
            let length = before.bytes().position(|byte| byte <= b' ').unwrap_or(before.len());
            self.rest = before;
            number::parse(self.take_bytes(length)).map(Some).ok_or(error)
        })
    }

    /// Reads the rest of the line as at most `N` numbers, and counts them. The others are zero.
    #[inline]
    pub(super) fn numbers<const N: usize>(
        &mut self,
        notes: &mut Notes,
    ) -> Result<([f64; N], usize), Error> {
        self.numbers_with_finite(N, notes)
    }

    /// As [`numbers`](Self::numbers), but only the first few must be finite.
    #[inline]
    pub(super) fn numbers_with_finite<const N: usize>(
        &mut self,
        finite: usize,
        notes: &mut Notes,
    ) -> Result<([f64; N], usize), Error> {
        let mut values = [0.0; N];
        for (count, slot) in values.iter_mut().enumerate() {
            match if count < finite { self.number(notes) } else { self.any_number(notes) }? {
                Some(value) => *slot = value,
                None => return Ok((values, count)),
            }
        }
        Ok((values, N + self.by_ref().count()))
    }

    /// The next word as a whole number from 0. `what` names it, with its article.
    #[inline]
    pub(super) fn whole(&mut self, what: &str) -> Result<u64, Error> {
        let word = self.next();
        word.and_then(|word| word.parse().ok()).map_or_else(|| self.unusual_whole(word, what), Ok)
    }

    pub(super) fn error(&self, message: impl Display) -> Error {
        Error::syntax(self.line, message)
    }

    /// The error for a word, or the end of the line, where `what` should be.
    #[cold]
    pub(super) fn expected(&self, what: &str, found: Option<&str>) -> Error {
        let found = found.map_or_else(|| "the end of the line".into(), quoted);
        self.error(format_args!("expected {what}, but found {found}"))
    }

    #[inline]
    fn take_bytes(&mut self, length: usize) -> &'a str {
        let (word, rest) = self.rest.split_at(length);
        self.rest = skip_blanks(rest);
        word
    }

    /// Blanks separate the numbers, so a lone comma in one can only be a decimal comma.
    #[cold]
    fn unusual_number(&mut self, notes: &mut Notes) -> Result<f64, Error> {
        // The `#` in `-1.#IND` starts no comment.
        let whole = self.rest.split([' ', '\t']).next().unwrap_or_default();
        if ["1.#IN", "1.#QNAN", "1.#SNAN"]
            .iter()
            .any(|nan| whole.trim_start_matches('-').starts_with(nan))
        {
            return number::finite(whole, self.line);
        }
        let word = self.next().unwrap_or_default();
        if word.contains(';') || word.matches(',').count() > 1 {
            let message = "is not a number; this format separates numbers with spaces";
            return Err(self.error(format_args!("{} {message}", quoted(word))));
        }
        if let Some((whole, fraction)) = word.split_once(',')
            && let Some(value) = number::parse(&format!("{whole}.{fraction}"))
            && value.is_finite()
        {
            notes.tally("commas in numbers were read as decimal points", self.line);
            return Ok(value);
        }
        number::finite(word, self.line)
    }

    /// Programs that keep a table of floats write indices as `3.0` or `3.000e+00`.
    #[cold]
    fn unusual_whole(&self, word: Option<&str>, what: &str) -> Result<u64, Error> {
        match word.and_then(number::parse) {
            Some(value) if value >= 0.0 && value.fract() == 0.0 => Ok(value as u64),
            _ => Err(self.expected(what, word)),
        }
    }
}

/// The warnings of one reading. Those that could come on every line are counted instead.
#[derive(Debug, Default)]
pub(super) struct Notes {
    warnings: Vec<Warning>,
    tallies: Vec<Tally>,
}

#[derive(Debug)]
struct Tally {
    message: &'static str,
    count: usize,
    first: usize,
    last: usize,
}

impl Notes {
    pub(super) fn warn(&mut self, message: impl Display) {
        self.warnings.push(Warning::new(message));
    }

    /// For what could be said of every face. There are few warnings, so the search is short.
    pub(super) fn warn_once(&mut self, message: &str) {
        if !self.warnings.iter().any(|said| said.to_string() == message) {
            self.warn(message);
        }
    }

    /// Gives up an attribute that is faulty, so that the geometry can be kept.
    pub(super) fn optional<T>(
        &mut self,
        what: &str,
        attribute: Result<Option<T>, Error>,
    ) -> Option<T> {
        attribute
            .map_err(|error| self.warn(format_args!("the {what} are left out: {error}")))
            .ok()?
    }

    /// Counts a line to which `message` applies.
    pub(super) fn tally(&mut self, message: &'static str, line: usize) {
        match self.tallies.iter_mut().find(|tally| tally.message == message) {
            Some(tally) => {
                tally.count += usize::from(tally.last != line);
                tally.last = line;
            }
            None => self.tallies.push(Tally { message, count: 1, first: line, last: line }),
        }
    }

    pub(super) fn into_warnings(self) -> Vec<Warning> {
        let counted = self.tallies.iter().map(|Tally { message, count, first, .. }| match count {
            1 => Warning::new(format_args!("{message} (line {first})")),
            _ => Warning::new(format_args!("{message} ({count} lines, from line {first})")),
        });
        counted.chain(self.warnings).collect()
    }
}

#[inline]
fn ends_word(byte: u8) -> bool {
    byte <= b' ' || byte == b'#'
}

#[inline]
fn skip_blanks(text: &str) -> &str {
    &text[text.bytes().take_while(|&byte| byte <= b' ').count()..]
}
