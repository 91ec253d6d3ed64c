//! The JSON of a glTF file, and the binary chunk that GLB has beside it.

use serde_json::Value;

use super::list;
use crate::{Error, text};

/// Parsed, an object takes some 650 bytes and any other value 32, however short its text.
const MAX_OBJECTS: u64 = 1_000_000;
const MAX_VALUES: u64 = 8_000_000;

/// Extensions that compress geometry, with their usual names.
pub(super) const COMPRESSIONS: [(&str, &str); 3] = [
    ("KHR_draco_mesh_compression", "Draco"),
    ("EXT_meshopt_compression", "meshopt"),
    ("KHR_meshopt_compression", "meshopt"),
];

/// The bytes decide between GLB and JSON, as files are often misnamed. In the result, the arrays
/// that get edited hold only objects.
pub(super) fn parse(bytes: &[u8]) -> Result<(Value, Option<&[u8]>), Error> {
    let (json, binary) = if bytes.starts_with(b"glTF") { chunks(bytes)? } else { (bytes, None) };
    let objects = memchr::memchr_iter(b'{', json).count() as u64;
    Error::check_limit("objects in the JSON", objects, MAX_OBJECTS)?;
    let values = memchr::memchr2_iter(b',', b'[', json).count() as u64;
    Error::check_limit("values in the JSON", values, MAX_VALUES)?;

    // Some exporters pad the chunk with zeros.
    let padding = json.iter().rev().take_while(|&&byte| byte == 0).count();
    let text = text::decode(if binary.is_some() { &json[..json.len() - padding] } else { json })?;
    let json: Value = serde_json::from_str(text.trim_end_matches('\0'))
        .map_err(|error| Error::invalid(format_args!("this is not glTF's JSON: {error}")))?;
    check(&json)?;
    Ok((json, binary))
}

fn chunks(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), Error> {
    let word = |bytes: &[u8], at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
    let short =
        || Error::invalid(format_args!("the file is cut short, after {} bytes", bytes.len()));
    if word(bytes, 4).ok_or_else(short)? != 2 {
        return Err(old_version());
    }
    let length = word(bytes, 8).ok_or_else(short)? as usize;
    let mut rest = bytes.get(12..length).ok_or_else(short)?;
    let (mut json, mut binary) = (None, None);
    while let Some(size) = word(rest, 0).filter(|_| rest.len() >= 8) {
        let (chunk, after) = rest[8..].split_at_checked(size as usize).ok_or_else(short)?;
        match &rest[4..8] {
            b"JSON" => json = json.or(Some(chunk)),
            b"BIN\0" => binary = binary.or(Some(chunk)),
            _ => {}
        }
        rest = after;
    }
    Ok((json.ok_or_else(|| Error::invalid("the file has no JSON chunk"))?, binary))
}

fn check(json: &Value) -> Result<(), Error> {
    match json["asset"]["version"].as_str() {
        Some(version) if version.starts_with('2') => {}
        Some(_) => return Err(old_version()),
        None => return Err(Error::invalid("this is not glTF: it has no `asset.version`")),
    }
    for (extension, name) in COMPRESSIONS {
        if list(&json["extensionsRequired"]).iter().any(|required| required == extension) {
            return Err(Error::unsupported(format_args!(
                "the geometry is compressed with {name} ({extension}), which is not read; export \
                 it without compression, or run `npx @gltf-transform/cli copy IN.glb OUT.glb`"
            )));
        }
    }
    let arrays = ["accessors", "bufferViews", "buffers", "images", "materials", "meshes", "nodes"];
    let primitives = list(&json["meshes"]).iter().map(|mesh| ("primitives", mesh));
    for (name, owner) in arrays.into_iter().map(|name| (name, json)).chain(primitives) {
        let array = &owner[name];
        if !array.is_null() && !array.as_array().is_some_and(|all| all.iter().all(Value::is_object))
        {
            return Err(Error::invalid(format_args!("`{name}` is not an array of objects")));
        }
    }
    Ok(())
}

fn old_version() -> Error {
    Error::unsupported("only version 2 of glTF is read; export glTF 2.0")
}
