//! The ZIP archive of a 3MF file, unpacked in memory and within limits.

use std::io::{self, Cursor, Read, Write};

use foldhash::HashMap;
use quick_xml::Reader;
use quick_xml::events::Event;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::mesh::sink::Sink;
use crate::text::quoted;
use crate::xml::attribute;
use crate::{Error, text};

/// The most bytes that are unpacked from any archive.
const MAX_UNPACKED: u64 = 1 << 30;
/// An archive may unpack to this many times its size, or to [`ALLOWANCE`]. A model's XML shrinks
/// five to twenty times, and a run of zeros a thousand.
const MAX_RATIO: u64 = 200;
const ALLOWANCE: u64 = 1 << 26;
const MAX_ENTRIES: u64 = 65_535;

pub(super) struct Archive<'a> {
    pub(super) zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By their names in [`key`]'s form.
    entries: HashMap<String, usize>,
    unpacked: u64,
    limit: u64,
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Error> {
        let fault = |error| {
            Error::invalid(format_args!("this is not a whole ZIP archive, as 3MF is: {error}"))
        };
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(fault)?;
        Error::check_limit("entries in the archive", zip.len() as u64, MAX_ENTRIES)?;
        let limit = (MAX_RATIO * bytes.len() as u64).clamp(ALLOWANCE, MAX_UNPACKED);
        let mut archive = Self { zip, entries: HashMap::default(), unpacked: 0, limit };
        archive.entries =
            (0..archive.zip.len()).map(|entry| (key(&archive.name(entry)), entry)).collect();
        Ok(archive)
    }

    pub(super) fn name(&self, entry: usize) -> String {
        self.zip.name_for_index(entry).and_then(Result::ok).unwrap_or_default().into_owned()
    }

    /// The entry that a path inside the package names.
    pub(super) fn find(&self, path: &str) -> Option<usize> {
        self.entries.get(&key(path)).copied()
    }

    pub(super) fn has_name_ending(&self, ending: &str) -> bool {
        self.entries.keys().any(|name| name.ends_with(ending))
    }

    /// The size that an entry declares is checked first, and no more than that is unpacked.
    pub(super) fn bytes(&mut self, entry: usize) -> Result<Vec<u8>, Error> {
        let name = quoted(&self.name(entry));
        let fault = |error: &dyn std::fmt::Display| {
            Error::invalid(format_args!("{name} cannot be unpacked: {error}"))
        };
        let file = self.zip.by_index(entry).map_err(|error| fault(&error))?;
        let size = file.size();
        self.unpacked = self.unpacked.saturating_add(size);
        Error::check_limit("bytes to unpack from the archive", self.unpacked, self.limit)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size as usize + 1).map_err(|error| fault(&error))?;
        file.take(size + 1).read_to_end(&mut bytes).map_err(|error| fault(&error))?;
        if bytes.len() as u64 == size {
            Ok(bytes)
        } else {
            Err(fault(&"it is not of the size that it declares"))
        }
    }

    pub(super) fn text(&mut self, entry: usize) -> Result<String, Error> {
        match String::from_utf8(self.bytes(entry)?) {
            Ok(mut text) if !text.contains('\0') => {
                text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
                Ok(text)
            }
            Ok(text) => Ok(text::decode(text.as_bytes())?.into_owned()),
            Err(error) => Ok(text::decode(error.as_bytes())?.into_owned()),
        }
    }

    /// The model that the package's relationships name, or else the one in the usual place.
    pub(super) fn root_model(&mut self) -> Result<usize, Error> {
        let text =
            self.find("_rels/.rels").map(|entry| self.text(entry)).transpose()?.unwrap_or_default();
        let mut reader = Reader::from_str(&text);
        while let Some(event) = reader.read_event().ok().filter(|event| *event != Event::Eof) {
            if let Event::Start(element) | Event::Empty(element) = event
                && attribute(&element, "Type").is_some_and(|kind| kind.ends_with("/3dmodel"))
                && let Some(entry) = attribute(&element, "Target").and_then(|path| self.find(&path))
            {
                return Ok(entry);
            }
        }
        self.find("3D/3dmodel.model").ok_or_else(|| Error::invalid("the archive holds no 3D model"))
    }
}

/// Names are compared without regard to case, escapes or a leading slash.
fn key(path: &str) -> String {
    crate::mesh::links::unescaped(path).replace('\\', "/").trim_start_matches('/').to_lowercase()
}

/// An archive that is built in memory, since its headers are mended as it goes.
pub(super) struct Packer(pub(super) ZipWriter<Cursor<Vec<u8>>>);

impl Packer {
    pub(super) fn new() -> Self {
        Self(ZipWriter::new(Cursor::default()))
    }

    pub(super) fn add(
        &mut self,
        name: &str,
        fill: &mut dyn FnMut(&mut Sink<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // Higher levels take three times as long, for a file a tenth smaller.
        let options = SimpleFileOptions::default().compression_level(Some(2));
        self.0.start_file(name, options).map_err(io::Error::from)?;
        let mut sink = Sink::new(&mut self.0);
        fill(&mut sink)?;
        sink.flush()?;
        Ok(self.0.flush()?)
    }

    pub(super) fn add_bytes(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        self.add(name, &mut |sink| Ok(sink.block(bytes)?))
    }

    pub(super) fn finish(self, sink: &mut Sink<'_>) -> Result<(), Error> {
        Ok(sink.block(self.0.finish().map_err(io::Error::from)?.get_ref())?)
    }
}
