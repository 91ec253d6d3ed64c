//! The keys and nesting of a model file, before any of it is taken as geometry.

use std::fmt;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::{VERSION, check_controls};
use crate::Error;
use crate::text::{lines, quoted};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `version` and `shapes`")]
pub(super) struct File {
    #[serde(rename = "version", deserialize_with = "version")]
    _version: (),
    pub(super) shapes: Vec<Shape>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a shape: an object with `type` and `controls`")]
pub(super) struct Shape {
    #[serde(rename = "type")]
    pub(super) kind: Kind,
    pub(super) name: Option<String>,
    pub(super) layer: Option<String>,
    // These three are single for a curve and pairs for a surface, and null when left out.
    #[serde(default)]
    pub(super) degree: Value,
    #[serde(default)]
    pub(super) closed: Value,
    #[serde(default)]
    pub(super) knots: Value,
    pub(super) controls: Vec<Item>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Curve,
    Surface,
    Triangle,
}

/// An element of `controls`.
pub(super) enum Item {
    Control(Control),
    Row(Vec<Control>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Control {
    pub(super) point: Vec<f64>,
    pub(super) normal: Option<Vec<f64>>,
    pub(super) tangent: Option<Vec<f64>>,
    pub(super) matrix: Option<Vec<Vec<f64>>>,
    pub(super) mu: Option<f64>,
    pub(super) omega: Option<f64>,
}

pub(super) fn parse(text: &str) -> Result<File, Error> {
    // Counting keys is quick and takes no memory, which parsing as many controls would.
    check_controls(memchr::memmem::find_iter(text.as_bytes(), r#""point""#).count())?;
    serde_json::from_str(text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        // The parser ends lines only at LF, and counts columns in bytes.
        let before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let end = before.map(str::len).sum::<usize>() + error.column();
        let end = (end..text.len()).find(|&i| text.is_char_boundary(i)).unwrap_or(text.len());
        let (line, start) = lines(&text[..end]).last().unwrap_or((1, ""));
        let (column, culprit) = (start.chars().count(), start.bytes().last());
        let cause = match culprit {
            _ if text.trim().is_empty() => "the file is empty".into(),
            _ if error.is_eof() => "the file ends before the model does".into(),
            _ if cause == "recursion limit exceeded" => "the JSON is nested too deeply".into(),
            Some(b'/' | b'#') if error.is_syntax() => "JSON has no comments".into(),
            _ if cause == "expected value" => {
                let rest = &text[text[..end].char_indices().last().map_or(0, |last| last.0)..];
                let word = rest.split([',', ']', '}', ' ', '\r', '\n']).next();
                let word = word.filter(|word| !word.is_empty());
                word.map_or("a value is missing".into(), |w| format!("{} is not JSON", quoted(w)))
            }
            _ => shortened(&cause.replacen(" field `", " key `", 1).replacen(
                " variant `",
                " type `",
                1,
            )),
        };
        Error::syntax(line, format_args!("{cause} (column {column})"))
    })
}

/// A message that may quote any amount of the file, made fit to print.
fn shortened(message: &str) -> String {
    let mut characters = message.chars().map(|c| if c.is_control() { '\u{FFFD}' } else { c });
    let start: String = characters.by_ref().take(200).collect();
    if characters.next().is_some() { start + "…" } else { start }
}

fn version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
    match Value::deserialize(deserializer)? {
        version if version.as_f64() == Some(VERSION as f64) => Ok(()),
        version => {
            Err(D::Error::custom(format_args!("`version` must be {VERSION}, but is {version}")))
        }
    }
}

impl<'de> Deserialize<'de> for Item {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ItemVisitor)
    }
}

struct ItemVisitor;

impl<'de> Visitor<'de> for ItemVisitor {
    type Value = Item;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a control such as { "point": [1, 2] }, or a row of them"#)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Item, A::Error> {
        Control::deserialize(MapAccessDeserializer::new(map)).map(Item::Control)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, row: A) -> Result<Item, A::Error> {
        let row = Vec::deserialize(SeqAccessDeserializer::new(row))?;
        Ok(Item::Row(row.into_iter().map(|Keyed(control)| control).collect()))
    }
}

/// A control with its keys. Serde would also take a list of their values, and so mistake a bare
/// point for one.
struct Keyed(Control);

impl<'de> Deserialize<'de> for Keyed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(KeyedVisitor)
    }
}

struct KeyedVisitor;

impl<'de> Visitor<'de> for KeyedVisitor {
    type Value = Keyed;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a control such as { "point": [1, 2] }"#)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Keyed, A::Error> {
        Control::deserialize(MapAccessDeserializer::new(map)).map(Keyed)
    }
}
