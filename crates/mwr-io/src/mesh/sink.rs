//! A small buffer that records are built in on their way to a stream.

use std::io::{self, Write};

use mwr_mesh::Labels;

use crate::text::quoted;
use crate::{Warning, number};

/// The bytes gathered for one write to the stream.
const BUFFER: usize = 1 << 16;

/// Appending cannot fail; the stream is touched only between records.
pub(super) struct Sink<'a> {
    out: &'a mut dyn Write,
    buffer: Vec<u8>,
}

impl<'a> Sink<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Self {
        Self { out, buffer: Vec::with_capacity(2 * BUFFER) }
    }

    #[inline]
    pub(super) fn put(&mut self, bytes: impl AsRef<[u8]>) {
        self.buffer.extend_from_slice(bytes.as_ref());
    }

    #[inline]
    pub(super) fn integer(&mut self, value: impl itoa::Integer) {
        number::push_integer(&mut self.buffer, value);
    }

    /// Appends a whole number as a word of the current line.
    #[inline]
    pub(super) fn whole(&mut self, value: impl itoa::Integer) {
        self.space();
        self.integer(value);
    }

    #[inline]
    pub(super) fn number(&mut self, value: f64) {
        number::push(&mut self.buffer, value);
    }

    /// Appends a number as a word, in the fewest digits that keep its single precision.
    pub(super) fn single(&mut self, value: f64) {
        self.space();
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format(value as f32);
        self.put(text.strip_suffix(".0").unwrap_or(text));
    }

    /// Appends numbers as words of the current line.
    #[inline]
    pub(super) fn numbers(&mut self, values: &[f64]) {
        for &value in values {
            self.space();
            number::push(&mut self.buffer, value);
        }
    }

    #[inline]
    pub(super) fn end_line(&mut self) -> io::Result<()> {
        self.buffer.push(b'\n');
        self.end_record()
    }

    pub(super) fn line(&mut self, text: impl AsRef<[u8]>) -> io::Result<()> {
        self.put(text);
        self.end_line()
    }

    #[inline]
    pub(super) fn end_record(&mut self) -> io::Result<()> {
        if self.buffer.len() >= BUFFER { self.flush() } else { Ok(()) }
    }

    /// Sends a large block without copying it.
    pub(super) fn block(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.flush()?;
        self.out.write_all(bytes)
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }

    #[inline]
    fn space(&mut self) {
        if self.buffer.last().is_some_and(|&last| last != b'\n') {
            self.buffer.push(b' ');
        }
    }
}

/// A name as the rest of a line can hold it: with `_` for whatever would end the line, continue it
/// or start a comment.
pub(crate) fn one_line(name: &str) -> String {
    let breaks = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    let name = name.replace(breaks, "_");
    let words: Vec<_> = name.split(' ').map(|word| if word == "#" { "_" } else { word }).collect();
    let mut name = words.join(" ").trim().to_owned();
    if name.ends_with('\\') {
        name.replace_range(name.len() - 1.., "_");
    }
    name
}

/// The names of some labels, each made fit for a line, with a warning if that changed any.
pub(super) fn line_names(labels: &Labels, warnings: &mut Vec<Warning>) -> Vec<String> {
    let names: Vec<_> = labels.names().iter().map(|name| one_line(name)).collect();
    if let Some((old, new)) = labels.names().iter().zip(&names).find(|(old, new)| old != new) {
        let [old, new] = [old, new].map(|name| quoted(name));
        let message = format!("names were changed to fit on a line, such as {old} to {new}");
        warnings.push(Warning::new(message));
    }
    names
}
