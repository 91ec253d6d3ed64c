//! Reading STL. The corners' order gives each facet's side, so its stored normal is not used.

use super::weld::Welder;
use super::{HEADER, RECORD};
use crate::mesh::Asset;
use crate::mesh::parts::{Parts, check_declared};
use crate::mesh::scan;
use crate::text::counted;
use crate::{Error, Loaded};

pub(in crate::mesh) fn read(bytes: &[u8]) -> Result<Loaded<Asset>, Error> {
    // Binary files may start with `solid` too, so the length decides, and then the contents.
    let body = bytes.get(HEADER..).and_then(<[u8]>::split_first_chunk);
    let body = body.map(|(count, records)| (u64::from(u32::from_le_bytes(*count)), records));
    let (mut parts, mut welder) = (Parts::default(), Welder::default());
    match body {
        Some((count, records)) if count * RECORD as u64 == records.len() as u64 => {
            binary(count, records, &mut parts, &mut welder)?;
        }
        _ => match (scan::decode(bytes), body) {
            (Ok(decoded), _) if body.is_none() || looks_like_text(&decoded) => {
                text(&decoded, &mut parts, &mut welder)?;
            }
            (_, Some((count, records))) => binary(count, records, &mut parts, &mut welder)?,
            (_, None) => return Err(Error::invalid("the file is too short for binary STL")),
        },
    }
    welder.finish(parts)
}

fn looks_like_text(text: &str) -> bool {
    let mut start = text.chars().take(1000);
    start.all(|c| !c.is_ascii_control() || c.is_ascii_whitespace())
}

fn binary(count: u64, bytes: &[u8], parts: &mut Parts, welder: &mut Welder) -> Result<(), Error> {
    let mut count = check_declared("face", count, RECORD, bytes.len())?;
    let (records, odd) = bytes.as_chunks::<RECORD>();
    if count == 0 && odd.is_empty() {
        // A program that streams its output cannot go back to fill in the count.
        count = records.len();
    } else if bytes.len() > count * RECORD {
        let spare = counted(bytes.len() - count * RECORD, "byte", "bytes");
        let faces = counted(count, "triangle", "triangles");
        parts
            .notes
            .warn(format_args!("the header counts {faces}; did not read {spare} after that"));
    }
    let records = &records[..count];
    for (face, record) in records.iter().enumerate() {
        for corner in record[12..48].as_chunks::<4>().0.as_chunks::<3>().0 {
            let point = corner.map(|bytes| f64::from(f32::from_le_bytes(bytes)));
            if !point.iter().all(|x| x.is_finite()) {
                return Err(Error::invalid(format_args!("face {face}: a corner is not finite")));
            }
            parts.indices.push(welder.vertex(point));
        }
    }
    parts.sizes = vec![3; count];
    if records.windows(2).any(|pair| pair[0][48..] != pair[1][48..]) {
        parts.notes.warn("the triangles' attribute bytes, which may be colours, were not read");
    }
    Ok(())
}

fn text(text: &str, parts: &mut Parts, welder: &mut Welder) -> Result<(), Error> {
    const KEYWORDS: [&str; 9] =
        ["vertex", "facet", "outer", "loop", "endloop", "endfacet", "solid", "endsolid", "end"];
    // The corners of the facet that is open, and whether a solid is.
    let (mut corners, mut in_solid, mut short_faces) = (0, false, 0);
    for mut words in scan::records(text) {
        while let Some(word) = words.next() {
            let keyword = KEYWORDS.into_iter().find(|keyword| word.eq_ignore_ascii_case(keyword));
            match keyword {
                Some("vertex") => {
                    let mut point = [0.0; 3];
                    for x in &mut point {
                        let number = words.number(&mut parts.notes)?;
                        *x = number.ok_or_else(|| words.error("a vertex needs 3 numbers"))?;
                    }
                    parts.indices.push(welder.vertex(point));
                    corners += 1;
                    continue;
                }
                Some("facet") => {
                    if words.clone().next().is_some_and(|w| w.eq_ignore_ascii_case("normal")) {
                        words.nth(3);
                    }
                }
                Some("solid") => {
                    in_solid = true;
                    let face = parts.sizes.len() + usize::from(corners >= 3);
                    parts.objects.start(face, words.name());
                    welder.start_solid();
                    if words.name().to_ascii_lowercase().contains("facet normal") {
                        return Err(words.error("a line must end after the solid's name"));
                    }
                    words.by_ref().count();
                }
                Some("endsolid") => (in_solid, _) = (false, words.by_ref().count()),
                Some("end") => {
                    if words.next().is_some_and(|word| word.eq_ignore_ascii_case("solid")) {
                        (in_solid, _) = (false, words.by_ref().count());
                    }
                }
                Some(_) => {}
                None if is_aside(word, !in_solid && parts.indices.is_empty()) => {
                    parts.notes.tally("unknown statements were not read", words.line);
                    break;
                }
                None => return Err(words.expected("a keyword of STL", Some(word))),
            }
            match std::mem::take(&mut corners) {
                0 => {}
                size @ 3.. => parts.sizes.push(size as u32),
                size => {
                    parts.indices.truncate(parts.indices.len() - size);
                    short_faces += 1;
                }
            }
        }
    }
    if corners > 0 {
        return Err(Error::invalid("the file ends part way through a facet"));
    }
    if in_solid {
        parts.notes.warn("there is no `endsolid`, so the file may have been cut short");
    }
    parts.note_short_faces(short_faces);
    Ok(())
}

/// Whether a word starts a line that can be passed over: a colour, or a title before any solid.
fn is_aside(word: &str, at_start: bool) -> bool {
    let word = word.to_ascii_lowercase();
    word == "color" || at_start && !word.contains("vertex")
}
