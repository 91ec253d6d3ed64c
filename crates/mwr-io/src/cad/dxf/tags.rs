//! The pairs of a group code and a value that DXF is made of, as text or in binary.

use std::borrow::Cow;
use std::fmt::Display;

use crate::text::{self, Lines, quoted};
use crate::{Error, number};

pub(super) const BINARY_START: &[u8] = b"AutoCAD Binary DXF\r\n\x1A\0";

pub(super) struct Tag<'a> {
    pub(super) code: i32,
    value: Value<'a>,
    at: Place,
}

enum Value<'a> {
    Text(Cow<'a, str>),
    Number(f64),
}

#[derive(Clone, Copy)]
enum Place {
    Line(usize),
    Byte(usize),
}

pub(super) enum Tags<'a> {
    Text(Lines<'a>),
    /// Up to R12 a group code is `narrow`: one byte, unless that is 255.
    Binary {
        bytes: &'a [u8],
        at: usize,
        narrow: bool,
    },
}

impl<'a> Tags<'a> {
    pub(super) fn binary(bytes: &'a [u8]) -> Self {
        let at = BINARY_START.len();
        Self::Binary { bytes, at, narrow: bytes[at..].starts_with(b"\0S") }
    }

    /// The next tag that is not a comment.
    pub(super) fn next(&mut self) -> Result<Tag<'a>, Error> {
        loop {
            let tag = match self {
                Self::Text(lines) => text_tag(lines)?,
                Self::Binary { bytes, at, narrow } => binary_tag(bytes, at, *narrow),
            };
            match tag {
                Some(tag) if tag.code == 999 => {}
                Some(tag) => return Ok(tag),
                None => return Err(Error::invalid("the file ends before its EOF mark")),
            }
        }
    }
}

impl Tag<'_> {
    pub(super) fn text(&self) -> &str {
        match &self.value {
            Value::Text(text) => text,
            Value::Number(_) => "",
        }
    }

    /// Whether the value is this keyword.
    pub(super) fn is(&self, keyword: &str) -> bool {
        self.text().trim().eq_ignore_ascii_case(keyword)
    }

    pub(super) fn real(&self) -> Result<f64, Error> {
        match (&self.value, self.at) {
            (Value::Number(value), _) if value.is_finite() => Ok(*value),
            (Value::Text(word), Place::Line(line)) => number::finite(word.trim(), line),
            _ => Err(self.error("expected a finite number")),
        }
    }

    pub(super) fn count(&self) -> Result<usize, Error> {
        match self.real()? {
            value if value >= 0.0 && value.fract() == 0.0 => Ok(value as usize),
            value => Err(self.error(format_args!("expected a count, but found {value}"))),
        }
    }

    pub(super) fn place(&self) -> String {
        match self.at {
            Place::Line(line) => format!("line {line}"),
            Place::Byte(byte) => format!("byte {byte}"),
        }
    }

    pub(super) fn error(&self, message: impl Display) -> Error {
        match self.at {
            Place::Line(line) => Error::syntax(line, message),
            Place::Byte(_) => Error::invalid(format_args!("{}: {message}", self.place())),
        }
    }
}

fn text_tag<'a>(lines: &mut Lines<'a>) -> Result<Option<Tag<'a>>, Error> {
    let filled = |(_, line): &(usize, &str)| !line.trim().is_empty();
    let Some((number, code)) = lines.find(filled) else { return Ok(None) };
    let code = code.trim().parse().map_err(|_| {
        Error::syntax(number, format_args!("expected a group code, but found {}", quoted(code)))
    })?;
    // Only a string can be empty.
    let value = if code == 0 || width(code).is_some() { lines.find(filled) } else { lines.next() };
    Ok(value.map(|(line, value)| Tag {
        code,
        value: Value::Text(value.into()),
        at: Place::Line(line),
    }))
}

fn binary_tag<'a>(bytes: &'a [u8], at: &mut usize, narrow: bool) -> Option<Tag<'a>> {
    let (code, rest) = match (narrow, bytes.get(*at..)?) {
        (true, [code @ 0..=254, rest @ ..]) => ([*code, 0], rest),
        (true, [_, low, high, rest @ ..]) | (false, [low, high, rest @ ..]) => {
            ([*low, *high], rest)
        }
        _ => return None,
    };
    let code = i32::from(u16::from_le_bytes(code));
    let (value, length) = match (code, width(code)) {
        (310..=319 | 1004, _) => (Value::Number(0.0), 1 + usize::from(*rest.first()?)),
        (_, Some(Width::Real)) => (Value::Number(f64::from_le_bytes(*rest.first_chunk()?)), 8),
        (_, Some(Width::Integer(length))) => {
            let (last, low) = rest.get(..length)?.split_last()?;
            let digits = low.iter().rev().map(|&byte| f64::from(byte));
            (Value::Number(digits.fold(f64::from(*last as i8), |n, d| 256.0 * n + d)), length)
        }
        (_, None) => {
            let length = memchr::memchr(0, rest)?;
            (Value::Text(text::narrow(&rest[..length])), length + 1)
        }
    };
    let tag = Tag { code, value, at: Place::Byte(*at) };
    *at = bytes.len() - rest.len() + length;
    Some(tag)
}

enum Width {
    Real,
    /// The number of bytes.
    Integer(usize),
}

/// The kind of number that a group holds, if it holds one.
fn width(code: i32) -> Option<Width> {
    Some(match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Width::Real,
        290..=299 => Width::Integer(1),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => Width::Integer(2),
        90..=99 | 420..=429 | 440..=459 | 1071 => Width::Integer(4),
        160..=169 => Width::Integer(8),
        _ => return None,
    })
}
