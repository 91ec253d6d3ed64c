//! Numbers in buffers: interleaved, quantised or sparse.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;
use gltf_json::accessor::{ComponentType, Type};
use gltf_json::validation::{Checked, USize64};
use gltf_json::{self as schema, buffer};
use serde::Deserialize;
use serde_json::Value;

use super::{index, list, uri};
use crate::Error;
use crate::mesh::MAX_ELEMENTS;

/// A file's buffers, with its descriptions of them. A fault in one is an error only if it is used.
#[derive(Default)]
pub(super) struct Data<'a> {
    buffers: Vec<Result<Bytes<'a>, String>>,
    views: Vec<Result<buffer::View, String>>,
    accessors: Vec<Result<schema::Accessor, String>>,
}

/// The bytes of a buffer: GLB's own chunk, or another file's or a URI's, which buffers may share.
#[derive(Clone, Debug)]
pub(super) enum Bytes<'a> {
    Chunk(Cow<'a, [u8]>),
    Shared(Arc<[u8]>),
}

impl Bytes<'_> {
    pub(super) fn get(&self) -> &[u8] {
        match self {
            Self::Chunk(bytes) => bytes,
            Self::Shared(bytes) => bytes,
        }
    }
}

impl<'a> Data<'a> {
    pub(super) fn load(json: &Value, binary: Option<&'a [u8]>, folder: Option<&Path>) -> Self {
        let mut opened = HashMap::default();
        let mut buffer = |(number, buffer): (usize, &Value)| match (buffer["uri"].as_str(), binary)
        {
            (Some(uri), _) => {
                let source = uri::resolve(uri, folder)?;
                let key = source.key();
                let key = (key.0, key.1.canonicalize().unwrap_or_default());
                if !opened.contains_key(&key) {
                    opened.insert(key.clone(), source.bytes()?);
                }
                Ok(Bytes::Shared(opened[&key].clone()))
            }
            (None, Some(binary)) if number == 0 => Ok(Bytes::Chunk(binary.into())),
            _ => Err(Error::invalid("it has no data")),
        };
        let buffers = list(&json["buffers"]).iter().enumerate();
        let buffers = buffers.map(|each| buffer(each).map_err(|error| error.to_string()));
        let fault = |error: serde_json::Error| error.to_string().escape_debug().to_string();
        let view = |value| buffer::View::deserialize(value).map_err(fault);
        let accessor = |value| schema::Accessor::deserialize(value).map_err(fault);
        Self {
            buffers: buffers.collect(),
            views: list(&json["bufferViews"]).iter().map(view).collect(),
            accessors: list(&json["accessors"]).iter().map(accessor).collect(),
        }
    }

    /// The number of bytes in the distinct buffers.
    pub(super) fn len(&self) -> usize {
        let all =
            self.buffers.iter().flatten().map(|bytes| (bytes.get().as_ptr(), bytes.get().len()));
        all.collect::<HashMap<_, _>>().values().sum()
    }

    /// The same, free of the file's bytes.
    pub(super) fn into_owned(self) -> Data<'static> {
        let own = |bytes| match bytes {
            Bytes::Chunk(chunk) => Bytes::Chunk(chunk.into_owned().into()),
            Bytes::Shared(shared) => Bytes::Shared(shared),
        };
        let buffers = self.buffers.into_iter().map(|buffer| buffer.map(own)).collect();
        Data { buffers, views: self.views, accessors: self.accessors }
    }

    /// The bytes of a view, and its stride if it has one.
    pub(super) fn view(&self, number: usize) -> Result<(&[u8], Option<usize>), Error> {
        let view = entry("buffer view", &self.views, number)?;
        let buffer = entry("buffer", &self.buffers, view.buffer.value())?.get();
        let start = size(view.byte_offset.unwrap_or_default());
        let bytes = buffer.get(start..).and_then(|rest| rest.get(..size(view.byte_length)));
        let past =
            || Error::invalid(format_args!("buffer view {number} runs past its buffer's end"));
        Ok((bytes.ok_or_else(past)?, view.byte_stride.map(|stride| stride.0).filter(|&s| s > 0)))
    }

    /// The accessor that `reference` names, checked against its buffers.
    pub(super) fn accessor(&self, reference: &Value) -> Result<Accessor<'_>, Error> {
        let number = index(reference).ok_or_else(|| Error::invalid("it names no accessor"))?;
        let fault = |what: &str| Error::invalid(format_args!("accessor {number} {what}"));
        let own = entry("accessor", &self.accessors, number)?;
        let (
            Checked::Valid(component),
            Checked::Valid(shape @ (Type::Scalar | Type::Vec2 | Type::Vec3 | Type::Vec4)),
        ) = (own.component_type, own.type_)
        else {
            return Err(fault("does not hold scalars or vectors of a known type"));
        };
        Error::check_limit("elements in an accessor", own.count.0, MAX_ELEMENTS)?;
        let (count, width, component) = (size(own.count), shape.multiplicity(), component.0);
        let rows = |view: usize, offset: USize64, count: usize, component: ComponentType, width| {
            let (bytes, stride) = self.view(view)?;
            let row = component.size() * width;
            let stride = stride.unwrap_or(row);
            let needed = count
                .checked_sub(1)
                .map_or(0, |last| last.saturating_mul(stride).saturating_add(row));
            let bytes = bytes
                .get(size(offset)..)
                .and_then(|rest| rest.get(..needed))
                .filter(|_| stride >= row);
            let bytes = bytes.ok_or_else(|| fault("does not fit its buffer view"))?;
            Ok::<_, Error>(Rows { bytes, stride, component })
        };
        let offset = own.byte_offset.unwrap_or_default();
        let dense = own.buffer_view.map(|view| rows(view.value(), offset, count, component, width));
        let mut accessor = Accessor {
            count,
            width,
            component,
            normalized: own.normalized,
            dense: dense.transpose()?,
            sparse: None,
        };
        if let Some(schema::accessor::sparse::Sparse { count, indices, values, .. }) = &own.sparse {
            let Checked::Valid(kind) = indices.component_type else {
                return Err(fault("has sparse indices of no known type"));
            };
            let count = size(*count);
            accessor.sparse = Some([
                rows(indices.buffer_view.value(), indices.byte_offset, count, kind.0, 1)?,
                rows(values.buffer_view.value(), values.byte_offset, count, component, width)?,
            ]);
        }
        Ok(accessor)
    }
}

impl std::fmt::Debug for Data<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} bytes", self.len())
    }
}

fn entry<'a, T>(kind: &str, all: &'a [Result<T, String>], number: usize) -> Result<&'a T, Error> {
    let found = all.get(number).map_or(Err("there is none"), |one| one.as_ref().map_err(|e| &**e));
    found.map_err(|fault| Error::invalid(format_args!("{kind} {number}: {fault}")))
}

fn size(size: USize64) -> usize {
    size.0.try_into().unwrap_or(usize::MAX)
}

/// Rows of numbers that are all there. With no dense rows, those that are not sparse are zero.
#[derive(Clone, Copy)]
pub(super) struct Accessor<'a> {
    pub(super) count: usize,
    pub(super) width: usize,
    pub(super) component: ComponentType,
    pub(super) normalized: bool,
    dense: Option<Rows<'a>>,
    /// The numbers of some rows, and their values.
    sparse: Option<[Rows<'a>; 2]>,
}

#[derive(Clone, Copy)]
struct Rows<'a> {
    bytes: &'a [u8],
    stride: usize,
    component: ComponentType,
}

impl Accessor<'_> {
    pub(super) fn has_data(&self) -> bool {
        self.dense.is_some() || self.sparse.is_some()
    }

    pub(super) fn is_sparse(&self) -> bool {
        self.dense.is_none()
    }

    /// How many rows a reading takes besides those that are asked for.
    pub(super) fn overhead(&self) -> usize {
        self.sparse.map_or(0, |[numbers, _]| numbers.bytes.len().div_ceil(numbers.stride))
    }

    /// Writes each row at the start of `step` numbers of `out`, which holds zeros. `chosen` are the
    /// rows to take, rising and in range, or `None` for all. Returns whether all were finite.
    pub(super) fn read(&self, chosen: Option<&[u32]>, out: &mut [f64], step: usize) -> bool {
        let mut finite = true;
        match (self.dense, chosen) {
            (None, _) => {}
            (Some(Rows { bytes, stride, component: ComponentType::F32 }), None) => {
                let copy = [floats::<1>, floats::<2>, floats::<3>, floats::<4>][self.width - 1];
                finite = copy(bytes, stride, out, step);
            }
            (Some(rows), _) => {
                for (k, out) in
                    out.chunks_mut(step).enumerate().take(chosen.map_or(self.count, <[u32]>::len))
                {
                    finite &= self.row(&rows, chosen.map_or(k, |chosen| chosen[k] as usize), out);
                }
            }
        }
        if let Some([numbers, rows]) = self.sparse {
            for k in 0..self.overhead() {
                let row = numbers.value(k, 0) as u32;
                let place = chosen.map_or(Ok(row as usize), |chosen| chosen.binary_search(&row));
                if let Some(place) = place.ok().filter(|_| (row as usize) < self.count) {
                    finite &= self.row(&rows, k, &mut out[place * step..]);
                }
            }
        }
        finite
    }

    /// The chosen rows, end to end.
    pub(super) fn to_vec(self, chosen: Option<&[u32]>) -> Vec<f64> {
        let mut values = vec![0.0; chosen.map_or(self.count, <[u32]>::len) * self.width];
        self.read(chosen, &mut values, self.width);
        values
    }

    /// The values as indices.
    pub(super) fn indices(&self) -> Vec<u32> {
        match (self.dense, self.sparse) {
            (Some(Rows { bytes, stride: 4, component: ComponentType::U32 }), None) => {
                bytes.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect()
            }
            (Some(Rows { bytes, stride: 2, component: ComponentType::U16 }), None) => {
                bytes.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes).into()).collect()
            }
            _ => {
                let plain = Self { normalized: false, ..*self }.to_vec(None);
                plain
                    .into_iter()
                    .map(|index| if index >= 0.0 { index as u32 } else { u32::MAX })
                    .collect()
            }
        }
    }

    fn row(&self, rows: &Rows<'_>, row: usize, out: &mut [f64]) -> bool {
        let full = match self.component {
            _ if !self.normalized => 1.0,
            ComponentType::I8 => 127.0,
            ComponentType::U8 => 255.0,
            ComponentType::I16 => 32767.0,
            ComponentType::U16 => 65535.0,
            ComponentType::U32 | ComponentType::F32 => 1.0,
        };
        for (column, out) in out[..self.width].iter_mut().enumerate() {
            let value = rows.value(row, column);
            *out = if full == 1.0 { value } else { (value / full).max(-1.0) };
        }
        out[..self.width].iter().all(|value| value.is_finite())
    }
}

impl Rows<'_> {
    #[inline]
    fn value(&self, row: usize, column: usize) -> f64 {
        let b = &self.bytes[row * self.stride + column * self.component.size()..];
        match self.component {
            ComponentType::I8 => (b[0] as i8).into(),
            ComponentType::U8 => b[0].into(),
            ComponentType::I16 => i16::from_le_bytes([b[0], b[1]]).into(),
            ComponentType::U16 => u16::from_le_bytes([b[0], b[1]]).into(),
            ComponentType::U32 => u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
            ComponentType::F32 => f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into(),
        }
    }
}

/// The usual case of [`Accessor::read`], with no choice left in its loop.
fn floats<const N: usize>(bytes: &[u8], stride: usize, out: &mut [f64], step: usize) -> bool {
    let mut finite = true;
    let mut copy = |from: &[u8], to: &mut [f64]| {
        for (to, &from) in to.iter_mut().zip(from.as_chunks().0) {
            let value = f32::from_le_bytes(from);
            finite &= value.is_finite();
            *to = value.into();
        }
    };
    if (stride, step) == (4 * N, N) {
        copy(bytes, out);
    } else {
        let rows = bytes.chunks(stride).zip(out.chunks_mut(step));
        rows.for_each(|(from, to)| copy(&from[..4 * N], &mut to[..N]));
    }
    finite
}
