//! Reading the curves of a drawing's model space, and of the blocks inserted there.

use std::collections::HashMap;

use nalgebra::{Matrix3, Matrix4};

use super::curves::{self, Vertex};
use super::record::Record;
use super::tags::{BINARY_START, Tag, Tags};
use crate::cad::Unit;
use crate::cad::found::Found;
use crate::cad::scene::{self, Content, Node, Placement};
use crate::model::Model;
use crate::{Error, Loaded, text};

pub(crate) fn read(bytes: &[u8]) -> Result<Loaded<Model>, Error> {
    let text;
    let mut tags = if bytes.starts_with(BINARY_START) {
        Tags::binary(bytes)
    } else {
        text = text::decode(bytes)?;
        Tags::Text(text::lines(&text))
    };
    let mut head = Some(tags.next()?);
    let mut next = || {
        let Some(first) = head.take().filter(|head| !(head.code == 0 && head.is("EOF"))) else {
            return Ok::<_, Error>(None);
        };
        let mut body = Vec::new();
        while head.is_none() {
            match tags.next()? {
                tag if tag.code == 0 => head = Some(tag),
                tag => body.push(tag),
            }
        }
        Ok(Some(Record { head: first, body }))
    };
    let (mut reader, mut pending) = (Reader::default(), next()?);
    while let Some(record) = pending {
        let mut vertices = Vec::new();
        pending = next()?;
        while let Some(vertex) = pending.take_if(|record| record.head.is("VERTEX")) {
            vertices.extend(curves::vertex(&vertex)?);
            pending = next()?;
        }
        reader.record(&record, &vertices)?;
    }
    reader.finish()
}

#[derive(Default)]
struct Reader {
    found: Found,
    nodes: Vec<Node>,
    roots: Vec<Placement>,
    /// Each block's node, by its name in lower case.
    blocks: HashMap<String, usize>,
    /// The node of the block being defined, and the map that takes its base point to the origin.
    block: Option<(usize, Matrix4<f64>)>,
    in_entities: bool,
}

impl Reader {
    fn record(&mut self, record: &Record<'_>, vertices: &[Vertex]) -> Result<(), Error> {
        let kind = record.head.text().trim().to_ascii_uppercase();
        match kind.as_str() {
            "SECTION" => {
                self.in_entities = record.tag(2).is_some_and(|name| name.is("ENTITIES"));
                let declared = record.body.windows(2).find(|pair| pair[0].is("$INSUNITS"));
                if let Some(code @ 1..) = declared.map(|pair| pair[1].count()).transpose()? {
                    let unit =
                        Unit::ALL.into_iter().find(|unit| unit.spelling().dxf == code as i64);
                    self.found.unit(unit, format_args!("number {code}"));
                }
            }
            "BLOCK" => {
                let (node, base) =
                    (self.block_node(record), record.vector(10)?.unwrap_or_default());
                self.nodes[node].content = Content::Group(Vec::new());
                self.block = Some((node, Matrix4::new_translation(&-base)));
            }
            "ENDBLK" | "ENDSEC" => (self.block, self.in_entities) = (None, false),
            // These only continue the entity before them.
            "ATTRIB" | "SEQEND" => {}
            _ if !self.in_entities && self.block.is_none() => {}
            _ if record.number(67, 0.0)? == 1.0 => self.found.skip("entity in paper space", 1),
            _ => {
                let content = match kind.as_str() {
                    "INSERT" => Content::Group(vec![insert(record, self.block_node(record))?]),
                    kind => curves::content(kind, record, vertices, &mut self.found)?,
                };
                self.nodes.push(Node { label: record.label(), content });
                self.place(Placement::new(self.nodes.len() - 1, Matrix4::identity()));
            }
        }
        Ok(())
    }

    fn place(&mut self, placement: Placement) {
        match self.block.map(|(node, map)| (&mut self.nodes[node].content, map)) {
            Some((Content::Group(members), map)) => {
                members.push(Placement { map: map * placement.map, ..placement });
            }
            _ => self.roots.push(placement),
        }
    }

    /// The node of the block that a record names, which may be defined later.
    fn block_node(&mut self, record: &Record<'_>) -> usize {
        let name = record.tag(2).map_or("", Tag::text).trim().to_lowercase();
        *self.blocks.entry(name).or_insert_with(|| {
            let content = Content::Unread("INSERT of a block that is not defined".into());
            self.nodes.push(content.into());
            self.nodes.len() - 1
        })
    }

    fn finish(mut self) -> Result<Loaded<Model>, Error> {
        let reached = scene::place(&self.nodes, &self.roots, &mut self.found)?;
        let stray = |(node, reached): &(&Node, bool)| {
            !reached && matches!(node.content, Content::Spline(_))
        };
        let count = self.nodes.iter().zip(reached).filter(stray).count();
        self.found.skip("curve in a block that is not inserted", count);
        Ok(self.found.finish())
    }
}

fn insert(record: &Record<'_>, node: usize) -> Result<Placement, Error> {
    let frame = record.frame()?;
    let (sin, cos) = record.number(50, 0.0)?.to_radians().sin_cos();
    let turned = frame * Matrix3::new(cos, -sin, 0.0, sin, cos, 0.0, 0.0, 0.0, 1.0);

    let scale = [record.number(41, 1.0)?, record.number(42, 1.0)?, record.number(43, 1.0)?];
    let linear = turned * Matrix3::from_diagonal(&scale.into());
    let offset = frame * record.vector(10)?.unwrap_or_default();
    let mut placement = Placement::new(node, linear.to_homogeneous().append_translation(&offset));
    for ((count, step), k) in placement.grid.iter_mut().zip(0..) {
        *count = record.tag(70 + k).map_or(Ok(1), Tag::count)?.max(1);
        *step = turned.column(k as usize) * record.number(44 + k, 0.0)?;
    }
    Ok(placement)
}
