//! What the readers of 3MF and SVG share.

use std::borrow::Cow;

use quick_xml::events::BytesStart;

pub(crate) fn raw_attributes<'a>(
    element: &'a BytesStart<'_>,
) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
    let mut attributes = element.attributes();
    attributes.with_checks(false);
    attributes.map_while(Result::ok).map(|attribute| (attribute.key.0, attribute.value))
}

/// The text of an attribute, whatever its prefix.
pub(crate) fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let fits = |key: &str| !key.starts_with("xmlns") && key.rsplit(':').next() == Some(name);
    raw_attributes(element).find(|(key, _)| fits(key)).map(|(_, value)| unescape(&value))
}

/// Text with its references resolved, or as it is if one is unknown.
pub(crate) fn unescape(text: &str) -> String {
    quick_xml::escape::unescape(text).map_or_else(|_| text.into(), String::from)
}
