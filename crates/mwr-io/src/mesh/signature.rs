//! Things that are often found under a mesh's name, or in place of one, and what to do about them.

use std::path::Path;

use super::Format;
use crate::{Error, input};

const EXPORT: &str = "open it in Blender or the program that made it, and export glTF 2.0 (.glb), \
                      which keeps skins, animations and textures";

/// Refuses bytes that are plainly not of the format.
pub(super) fn check(bytes: &[u8], format: Format) -> Result<(), Error> {
    if bytes.is_empty() {
        return Err(Error::invalid("the file is empty"));
    }
    let starts = |signature: &[u8]| bytes.starts_with(signature);
    let found = if starts(b"\x1F\x8B\x08") || format != Format::ThreeMf && starts(b"PK\x03\x04") {
        "a compressed archive; unpack it first"
    } else if starts(b"version https://git-lfs") {
        "a Git LFS pointer; fetch the file itself with `git lfs pull`"
    } else if starts(b"<!DOCTYPE") || starts(b"<!doctype") || starts(b"<html") {
        "a web page"
    } else if starts(b"Kaydara FBX Binary") || starts(b"; FBX ") {
        &format!("FBX; {EXPORT}")
    } else if format != Format::Ply && (starts(b"ply\nformat") || starts(b"ply\r\nformat")) {
        "PLY; name it .ply"
    } else if format != Format::Off && (starts(b"OFF\n") || starts(b"OFF\r")) {
        "OFF; name it .off"
    } else if format != Format::Stl && starts(b"solid ") {
        "STL; name it .stl"
    } else if !matches!(format, Format::Glb | Format::Gltf) && starts(b"glTF\x02\0\0\0") {
        "GLB; name it .glb"
    } else {
        return Ok(());
    };
    Err(Error::invalid(format_args!("this is not {format} but {found}")))
}

/// The refusal of a format of scenes that is not read, if the path's extension names one.
pub(crate) fn foreign(path: &Path) -> Option<Error> {
    let name = match input::extension(path).as_str() {
        "fbx" => "FBX",
        "dae" | "zae" => "COLLADA (DAE)",
        "usd" | "usda" | "usdc" | "usdz" => "USD",
        "blend" | "blend1" => "Blender's own format",
        "drc" => "Draco",
        _ => return None,
    };
    Some(Error::unsupported(format_args!("{name} is not read; {EXPORT}")).in_file(path))
}
