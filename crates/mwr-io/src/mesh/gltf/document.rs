//! The JSON and the one buffer of a glTF file, built side by side.

use std::borrow::Cow;
use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use gltf_json::accessor::ComponentType;
use serde_json::{Value, json};

use crate::Error;
use crate::mesh::Format;
use crate::mesh::sink::Sink;

const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// Most methods add something and return its index.
pub(super) struct Document<'a> {
    /// An object.
    pub(super) root: Value,
    /// The items of each array that are no longer used. New ones take their places, so that no
    /// index changes, even in an extension that we do not know.
    pub(super) vacant: BTreeMap<&'static str, Vec<usize>>,
    /// The buffer, in pieces that are each padded to four bytes.
    pieces: Vec<Cow<'a, [u8]>>,
    length: usize,
}

impl<'a> Document<'a> {
    pub(super) fn new(root: Value) -> Self {
        Self { root, vacant: BTreeMap::new(), pieces: Vec::new(), length: 0 }
    }

    /// Adds to one of the arrays at the top of the JSON.
    pub(super) fn push(&mut self, array: &'static str, value: Value) -> usize {
        let mut items = match self.root[array].take() {
            Value::Array(items) => items,
            _ => Vec::new(),
        };
        let index = self.vacant.get_mut(array).and_then(Vec::pop).unwrap_or(items.len());
        match items.get_mut(index) {
            Some(vacant) => *vacant = value,
            None => items.push(value),
        }
        self.root[array] = Value::Array(items);
        index
    }

    /// Adds bytes to the buffer, and returns their offset.
    pub(super) fn store(&mut self, bytes: Cow<'a, [u8]>) -> usize {
        let start = self.length;
        self.length += bytes.len().next_multiple_of(4);
        self.pieces.push(bytes);
        start
    }

    /// A view of new bytes, with further properties.
    pub(super) fn view(&mut self, bytes: Vec<u8>, mut view: Value) -> usize {
        (view["buffer"], view["byteLength"]) = (0.into(), bytes.len().into());
        view["byteOffset"] = self.store(bytes.into()).into();
        self.push("bufferViews", view)
    }

    /// An accessor of indices into `count` vertices.
    pub(super) fn indices(&mut self, indices: &[u32], count: usize) -> usize {
        let (component, bytes) = match count < u16::MAX.into() {
            true => (
                ComponentType::U16,
                Vec::from_iter(indices.iter().map(|&i| (i as u16).to_le_bytes())).into_flattened(),
            ),
            false => (
                ComponentType::U32,
                Vec::from_iter(indices.iter().map(|i| i.to_le_bytes())).into_flattened(),
            ),
        };
        let view = self.view(bytes, json!({ "target": ELEMENT_ARRAY_BUFFER }));
        let mut accessor = accessor(component, 1, indices.len());
        accessor["bufferView"] = view.into();
        self.push("accessors", accessor)
    }

    /// An accessor of one or more rows of floats, with their bounds. If `sparse`, rows of zeros
    /// take no room.
    pub(super) fn floats(
        &mut self,
        values: &[f32],
        width: usize,
        sparse: bool,
    ) -> Result<usize, Error> {
        let (mut low, mut high) = (vec![f32::INFINITY; width], vec![f32::NEG_INFINITY; width]);
        for row in values.chunks_exact(width) {
            for ((low, high), value) in low.iter_mut().zip(&mut high).zip(row) {
                (*low, *high) = (low.min(*value), high.max(*value));
            }
        }
        if !low.iter().chain(&high).all(|bound| bound.is_finite()) {
            return Err(Error::unsupported("a value is too large for glTF's single precision"));
        }
        let mut accessor = accessor(ComponentType::F32, width, values.len() / width);
        [accessor["min"], accessor["max"]] =
            [low, high].map(|bounds| bounds.into_iter().map(f64::from).collect());
        let bytes = |values: &[f32]| {
            Vec::from_iter(values.iter().map(|x| x.to_le_bytes())).into_flattened()
        };
        if sparse {
            // There must be one row at least, so the first is always listed.
            let rows = (0u32..).zip(values.chunks_exact(width));
            let (numbers, rows): (Vec<_>, Vec<_>) = rows
                .filter(|(k, row)| *k == 0 || row.iter().any(|&x| x != 0.0))
                .map(|(k, row)| (k.to_le_bytes(), row))
                .unzip();
            let [numbers, values] = [numbers.into_flattened(), bytes(&rows.concat())]
                .map(|bytes| self.view(bytes, json!({})));
            accessor["sparse"] = json!({
                "count": rows.len(),
                "indices": { "bufferView": numbers, "componentType": ComponentType::U32.as_gl_enum() },
                "values": { "bufferView": values },
            });
        } else {
            accessor["bufferView"] =
                self.view(bytes(values), json!({ "target": ARRAY_BUFFER })).into();
        }
        Ok(self.push("accessors", accessor))
    }

    /// An accessor of rows of whole numbers that `component` can hold.
    pub(super) fn integers(
        &mut self,
        values: &[f64],
        width: usize,
        component: ComponentType,
    ) -> usize {
        let (size, count) = (component.size(), values.len() / width);
        let stride = (size * width).next_multiple_of(4);
        let mut bytes = vec![0; count * stride];
        for (out, row) in bytes.chunks_exact_mut(stride).zip(values.chunks_exact(width)) {
            for (out, &value) in out.chunks_exact_mut(size).zip(row) {
                out.copy_from_slice(&(value as i64).to_le_bytes()[..size]);
            }
        }
        let mut view = json!({ "target": ARRAY_BUFFER });
        if stride != size * width {
            view["byteStride"] = stride.into();
        }
        let mut accessor = accessor(component, width, count);
        accessor["bufferView"] = self.view(bytes, view).into();
        self.push("accessors", accessor)
    }

    /// Writes GLB, or JSON with the buffer inside it.
    pub(super) fn write(mut self, sink: &mut Sink<'_>, format: Format) -> Result<(), Error> {
        let limit =
            |length: usize| Error::check_limit("bytes for glTF", length as u64, u32::MAX.into());
        limit(self.length)?;
        let Some(root) = self.root.as_object_mut() else { return Ok(()) };
        root.remove("buffers");
        let padded =
            self.pieces.iter().flat_map(|piece| [piece, &[0; 3][..piece.len().wrapping_neg() % 4]]);
        if format == Format::Gltf {
            // The buffer comes last, so that the rest can be read in an editor.
            let text = format!("{:#}", self.root);
            sink.put(text.trim_end_matches('}').trim_end());
            if self.length > 0 {
                sink.put(format!(",\n  \"buffers\": [{{ \"byteLength\": {}, ", self.length));
                sink.put("\"uri\": \"data:application/octet-stream;base64,");
                let mut pending = Vec::new();
                for bytes in padded.flat_map(|piece| piece.chunks(1 << 16)) {
                    pending.extend_from_slice(bytes);
                    sink.put(STANDARD.encode(pending.drain(..pending.len() / 3 * 3)));
                    sink.end_record()?;
                }
                sink.put(STANDARD.encode(pending) + "\" }]");
            }
            return Ok(sink.line("\n}")?);
        }

        if self.length > 0 {
            root.insert("buffers".into(), json!([{ "byteLength": self.length }]));
        }
        let mut text = self.root.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let length = 20 + text.len() + if self.length > 0 { 8 + self.length } else { 0 };
        limit(length)?;
        let word = |number: usize| (number as u32).to_le_bytes();
        sink.put([*b"glTF", word(2), word(length), word(text.len()), *b"JSON"].as_flattened());
        sink.block(&text)?;
        if self.length > 0 {
            sink.put([word(self.length), *b"BIN\0"].as_flattened());
        }
        Ok(padded.into_iter().try_for_each(|piece| sink.block(piece))?)
    }
}

fn accessor(component: ComponentType, width: usize, count: usize) -> Value {
    let shape = ["SCALAR", "VEC2", "VEC3", "VEC4"][width - 1];
    json!({ "componentType": component.as_gl_enum(), "type": shape, "count": count })
}
