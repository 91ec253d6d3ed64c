//! Paths by which one file refers to another.

use std::path::{self, Component, Path, PathBuf};

use super::sink::one_line;

/// A path as a file spells it, perhaps in quotes or with the separators of Windows.
pub(super) fn parse(text: &str) -> PathBuf {
    text.trim().trim_matches('"').replace('\\', "/").into()
}

/// Where a link in a file in `folder` leads.
///
/// Exporters often record a path on their own machine, so a file of that name in the folder stands
/// in for one that is missing.
pub(super) fn resolve(link: &Path, folder: &Path) -> PathBuf {
    let direct = folder.join(link);
    let beside = link.file_name().map(|name| folder.join(name));
    beside.filter(|beside| !direct.exists() && beside.is_file()).unwrap_or(direct)
}

/// How a file in `folder` should spell a link to `target`. With no folder, the path stays as it is.
pub(super) fn spell(target: &Path, folder: Option<&Path>) -> String {
    let link = folder.and_then(|folder| relative(target, folder));
    let link = link.as_deref().unwrap_or(target).to_string_lossy();
    one_line(&link.replace(path::MAIN_SEPARATOR, "/"))
}

fn relative(target: &Path, folder: &Path) -> Option<PathBuf> {
    // `..` climbs real folders, so symbolic links on both sides are resolved first.
    let from = folder.canonicalize().ok()?;
    let home = crate::output::folder(target);
    let to = home.canonicalize().or_else(|_| path::absolute(home)).ok()?.join(target.file_name()?);
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return Some(to);
    }
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    Some(up.chain(to.components().skip(shared)).collect())
}

/// The name that a URI spells with escapes such as `%20`.
pub(super) fn unescaped(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
