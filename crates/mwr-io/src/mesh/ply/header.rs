//! The header of a PLY file: its encoding, and the elements that follow.

use mwr_mesh::Tags;

use crate::Error;
use crate::mesh::obj;
use crate::mesh::scan::{INVISIBLE, Words};
use crate::text::{self, quoted};

/// The most elements and properties in one header. Files of Gaussian splats have some sixty.
const MAX_DECLARATIONS: u64 = 4096;

#[derive(Debug)]
pub(super) struct Header {
    pub(super) encoding: Encoding,
    pub(super) elements: Vec<Element>,
    pub(super) textures: Vec<String>,
    pub(super) rules: Tags,
    /// The number of lines, `end_header` included.
    pub(super) line_count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// A kind of record. Names are in lower case.
#[derive(Debug)]
pub(super) struct Element {
    pub(super) name: String,
    pub(super) count: u64,
    pub(super) properties: Vec<Property>,
}

#[derive(Debug)]
pub(super) struct Property {
    pub(super) name: String,
    /// The name in the file's own case.
    pub(super) spelling: String,
    /// The type of a list's length, or `None` for a single value.
    pub(super) length: Option<Scalar>,
    pub(super) value: Scalar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Header {
    /// The header, and the bytes after it.
    pub(super) fn parse(bytes: &[u8]) -> Result<(Self, &[u8]), Error> {
        let mut header = Self {
            encoding: Encoding::Text,
            elements: Vec::new(),
            textures: Vec::new(),
            rules: Tags::default(),
            line_count: 0,
        };
        let mut lines = ByteLines { rest: bytes, lone_returns: None };
        let (mut started, mut has_format, mut declarations) = (false, false, 0);
        while let Some(line) = lines.next() {
            header.line_count += 1;
            let line = text::narrow(line).replace(INVISIBLE, " ");
            let mut words = Words::new(header.line_count, &line);
            let Some(keyword) = words.next() else { continue };
            match keyword.to_ascii_lowercase().as_str() {
                "ply" if !started => started = true,
                _ if !started => return Err(words.expected("`ply` to start", Some(keyword))),
                "format" => (header.encoding, has_format) = (Encoding::parse(words)?, true),
                kind @ ("element" | "property") => {
                    declarations += 1;
                    Error::check_limit("elements and properties", declarations, MAX_DECLARATIONS)?;
                    if kind == "element" { header.element(words) } else { header.property(words) }?;
                }
                "comment" | "obj_info" => match words.next() {
                    Some(word) if word.eq_ignore_ascii_case("TextureFile") => {
                        header.textures.push(words.name().into())
                    }
                    // Any comment may start so, and then it is only a comment.
                    Some("t") => drop(obj::read_rule(
                        words.next().unwrap_or_default(),
                        words,
                        &mut header.rules,
                    )),
                    _ => {}
                },
                "end_header" if has_format => return Ok((header, lines.rest)),
                "end_header" => return Err(words.error("the header has no `format` line")),
                // Some exporters sign their files without saying `comment`.
                "created" | "generated" | "exported" => {}
                _ => {
                    let known = "`element`, `property`, `comment` or `end_header`";
                    return Err(words.expected(known, Some(keyword)));
                }
            }
        }
        Err(Error::invalid("the file ends before `end_header`"))
    }

    /// The counts of the first few elements, for a message.
    pub(super) fn counts(&self) -> String {
        let elements = self.elements.iter().take(8);
        let counts = elements.map(|each| format!("{} {}", each.name.escape_debug(), each.count));
        counts.collect::<Vec<_>>().join(", ")
    }

    fn element(&mut self, mut words: Words<'_>) -> Result<(), Error> {
        let name = name(&mut words, self.elements.iter().map(|element| &element.name))?;
        let count = words.whole("the number of elements")?;
        if !words.is_empty() {
            return Err(words.expected("nothing after the count", words.clone().next()));
        }
        self.elements.push(Element { name, count, properties: Vec::new() });
        Ok(())
    }

    fn property(&mut self, mut words: Words<'_>) -> Result<(), Error> {
        let element = self.elements.last_mut();
        let element = element.ok_or_else(|| words.error("a property comes before any element"))?;
        let mut length = None;
        if words.clone().next().is_some_and(|word| word.eq_ignore_ascii_case("list")) {
            words.next();
            length = Some(Scalar::parse(&mut words)?);
        }
        let value = Scalar::parse(&mut words)?;
        let spelling = words.clone().next().unwrap_or_default().into();
        let name = name(&mut words, element.properties.iter().map(|property| &property.name))?;
        element.properties.push(Property { name, spelling, length, value });
        Ok(())
    }
}

impl Encoding {
    fn parse(mut words: Words<'_>) -> Result<Self, Error> {
        let word = words.next();
        match word.unwrap_or_default().to_ascii_lowercase().as_str() {
            "ascii" => Ok(Self::Text),
            "binary_little_endian" => Ok(Self::LittleEndian),
            "binary_big_endian" => Ok(Self::BigEndian),
            _ => Err(words.expected("ascii, binary_little_endian or binary_big_endian", word)),
        }
    }
}

impl Scalar {
    #[inline]
    pub(super) fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub(super) fn name(self) -> &'static str {
        ["char", "uchar", "short", "ushort", "int", "uint", "int64", "uint64", "float", "double"]
            [self as usize]
    }

    /// Whether a value can be written in this type, with no more loss than a float's rounding.
    pub(super) fn holds(self, value: f64) -> bool {
        let span = 256f64.powi(self.size() as i32).min(2f64.powi(54));
        match self {
            Self::F64 => true,
            Self::F32 => (value as f32).is_finite() == value.is_finite(),
            _ if value.fract() != 0.0 => false,
            Self::U8 | Self::U16 | Self::U32 | Self::U64 => (0.0..span).contains(&value),
            Self::I8 | Self::I16 | Self::I32 | Self::I64 => {
                (-span / 2.0..span / 2.0).contains(&value)
            }
        }
    }

    /// The value at the start of `bytes`, which must hold one.
    #[inline]
    pub(super) fn decode(self, bytes: &[u8], encoding: Encoding) -> f64 {
        #[inline]
        fn little<const N: usize>(bytes: &[u8], encoding: Encoding) -> [u8; N] {
            let mut value = bytes.first_chunk().copied().unwrap_or([0; N]);
            if encoding == Encoding::BigEndian {
                value.reverse();
            }
            value
        }
        match self {
            Self::I8 => i8::from_le_bytes(little(bytes, encoding)).into(),
            Self::U8 => u8::from_le_bytes(little(bytes, encoding)).into(),
            Self::I16 => i16::from_le_bytes(little(bytes, encoding)).into(),
            Self::U16 => u16::from_le_bytes(little(bytes, encoding)).into(),
            Self::I32 => i32::from_le_bytes(little(bytes, encoding)).into(),
            Self::U32 => u32::from_le_bytes(little(bytes, encoding)).into(),
            Self::I64 => i64::from_le_bytes(little(bytes, encoding)) as f64,
            Self::U64 => u64::from_le_bytes(little(bytes, encoding)) as f64,
            Self::F32 => f32::from_le_bytes(little(bytes, encoding)).into(),
            Self::F64 => f64::from_le_bytes(little(bytes, encoding)),
        }
    }

    fn parse(words: &mut Words<'_>) -> Result<Self, Error> {
        let word = words.next();
        Ok(match word.unwrap_or_default().to_ascii_lowercase().as_str() {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return Err(words.expected("a type, such as uchar, int, float or double", word)),
        })
    }
}

fn name<'a>(
    words: &mut Words<'_>,
    mut taken: impl Iterator<Item = &'a String>,
) -> Result<String, Error> {
    let name = words.next().ok_or_else(|| words.expected("a name", None))?.to_ascii_lowercase();
    if taken.any(|other| *other == name) {
        return Err(words.error(format_args!("{} is declared twice", quoted(&name))));
    }
    Ok(name)
}

/// Lines of bytes. Binary data may start with LF, so a CR takes one along only if the first did.
struct ByteLines<'a> {
    rest: &'a [u8],
    lone_returns: Option<bool>,
}

impl<'a> ByteLines<'a> {
    fn next(&mut self) -> Option<&'a [u8]> {
        let end = memchr::memchr2(b'\n', b'\r', self.rest).unwrap_or(self.rest.len());
        let (line, ending) = self.rest.split_at(end);
        self.rest = match (ending, self.lone_returns) {
            ([], _) if line.is_empty() => return None,
            ([b'\r', b'\r', b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..], None | Some(false)) => {
                self.lone_returns = Some(false);
                rest
            }
            ([first, rest @ ..], _) => {
                self.lone_returns.get_or_insert(*first == b'\r');
                rest
            }
            ([], _) => ending,
        };
        Some(line)
    }
}
