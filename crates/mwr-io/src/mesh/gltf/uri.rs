//! What a URI in a glTF file may stand for: its own data, or a file beside or below this one.

use std::path::{Component, Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use crate::Error;
use crate::mesh::Image;
use crate::mesh::links::unescaped;
use crate::text::quoted;

/// The data in a URI, or the file that it names. Nothing is fetched, and no file is opened.
pub(super) fn resolve(uri: &str, folder: Option<&Path>) -> Result<Image, Error> {
    if uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:")) {
        let (_, text) =
            uri.split_once(";base64,").ok_or_else(|| Error::invalid("a data URI is not base64"))?;
        let mut text = text.as_bytes().to_vec();
        text.retain(|&byte| byte != b'=' && !byte.is_ascii_whitespace());
        let bytes = STANDARD_NO_PAD
            .decode(text)
            .map_err(|_| Error::invalid("a data URI's base64 is damaged"))?;
        return Ok(Image::Embedded(bytes.into()));
    }
    let refusal = |why: &str| Error::unsupported(format_args!("{} {why}", quoted(uri)));
    let outside = || refusal("is not beside or below this file, so it is not opened");
    let folder = folder.ok_or_else(|| refusal("is another file, and only bytes were given"))?;
    if uri.split(['/', '\\']).next().is_some_and(|first| first.contains(':')) {
        return Err(outside());
    }
    // Not every exporter escapes a `%` in a name.
    let spellings = [unescaped(uri), uri.to_owned()].map(|name| name.replace('\\', "/"));
    let mut paths = Vec::new();
    for spelling in spellings {
        if spelling.contains(char::is_control) {
            return Err(refusal("is not a file's name"));
        }
        paths.push(folder.join(below(Path::new(&spelling)).ok_or_else(outside)?));
    }
    let path = paths.into_iter().find(|path| path.exists());
    let path = path.ok_or_else(|| refusal("is missing; keep it beside this file"))?;
    // A symbolic link may lead anywhere.
    match (path.canonicalize(), folder.canonicalize()) {
        (Ok(real), Ok(folder)) if real.starts_with(&folder) => Ok(Image::File(path)),
        _ => Err(outside()),
    }
}

/// A relative path without its `.` and `..`, unless it ever climbs out of its folder.
fn below(path: &Path) -> Option<PathBuf> {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => plain.push(name),
            Component::CurDir => {}
            Component::ParentDir if plain.pop() => {}
            _ => return None,
        }
    }
    Some(plain)
}
