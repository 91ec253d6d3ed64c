//! Writing curves as SVG paths.

use std::collections::HashMap;
use std::io::Write;

use nalgebra::Point3;

use crate::cad::item::Item;
use crate::number::Exact;
use crate::{Error, Unit};

/// Draws the curves among `items`, which are polynomial and at most cubic, as seen from above.
pub(crate) fn write(
    out: &mut dyn Write,
    items: &[Item],
    name: &str,
    unit: Unit,
) -> Result<(), Error> {
    let mut paths = Vec::new();
    for (item, curve) in items.iter().filter_map(|item| Some((item, item.curve()?))) {
        let pieces = curve.bezier_pieces().map_err(|cause| Error::geometry("a path", cause))?;
        paths.push((item, curve, pieces));
    }
    // Each layer is one group, where its first path was.
    let mut firsts = HashMap::new();
    for (index, path) in paths.iter().enumerate() {
        firsts.entry(&path.0.layer).or_insert(index);
    }
    paths.sort_by_key(|path| firsts[&path.0.layer]);
    let points = || paths.iter().flat_map(|path| &path.2).flat_map(|piece| piece.points()).copied();
    let low = points().reduce(|a, b| a.inf(&b)).unwrap_or_default();
    let high = points().reduce(|a, b| a.sup(&b)).unwrap_or_default();
    let size = Some((high - low).xy().max()).filter(|&size| size > 0.0).unwrap_or(1.0);
    let margin = size / 50.0;
    let [width, height] = [0, 1].map(|k| high[k] - low[k] + 2.0 * margin);

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let [page_width, page_height] =
        [width, height].map(|side| Exact(side * unit.spelling().millimeters));
    let [x, y, width, height] = [low.x - margin, -high.y - margin, width, height].map(Exact);
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" "#)?;
    if items.iter().any(|item| item.layer.is_some()) {
        write!(out, r#"xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" "#)?;
    }
    write!(out, r#"width="{page_width}mm" height="{page_height}mm" "#)?;
    writeln!(out, r#"viewBox="{x} {y} {width} {height}">"#)?;
    if !name.is_empty() {
        writeln!(out, "<title>{}</title>", escape(name))?;
    }
    // SVG's y axis points down. Turning the group over leaves the coordinates as they are.
    write!(out, r#"<g transform="scale(1 -1)" fill="none" stroke="black" "#)?;
    writeln!(out, r#"stroke-width="{}" stroke-linejoin="round">"#, Exact(size / 400.0))?;

    let pair = |point: &Point3<f64>| format!("{} {}", Exact(point.x), Exact(point.y));
    let mut layer = None;
    for (item, curve, pieces) in &paths {
        if layer != item.layer.as_ref() {
            write!(out, "{}", layer.map_or("", |_| "</g>\n"))?;
            layer = item.layer.as_ref();
            if let Some(label) = layer.map(|layer| escape(layer)) {
                writeln!(out, r#"<g inkscape:groupmode="layer" inkscape:label="{label}">"#)?;
            }
        }
        write!(out, r#"<path d="M {}"#, pair(&curve.points()[0]))?;
        for piece in pieces {
            let points: Vec<_> = piece.points()[1..].iter().map(pair).collect();
            write!(out, "\n{} {}", ["L", "Q", "C"][piece.degree() - 1], points.join(" "))?;
        }
        write!(out, "{}\"", if curve.is_closed() { " Z" } else { "" })?;
        match &item.name {
            Some(name) => writeln!(out, "><title>{}</title></path>", escape(name))?,
            None => writeln!(out, "/>")?,
        }
    }
    Ok(writeln!(out, "{}</g>\n</svg>", layer.map_or("", |_| "</g>\n"))?)
}

/// Text as XML character data. The few characters that XML cannot hold at all become U+FFFD.
fn escape(text: &str) -> String {
    let character = |c| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' | '\'' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        ..' ' | '\u{FFFE}' | '\u{FFFF}' => '\u{FFFD}'.to_string(),
        _ => c.to_string(),
    };
    text.chars().map(character).collect()
}
