//! Images on surfaces.

use std::io::Cursor;
use std::sync::Arc;

use nalgebra::{Vector2, Vector4};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::Error;
use crate::shade::linear;

/// The most pixels in a texture: 8192 × 8192.
pub const MAX_TEXELS: usize = 1 << 26;
/// A texture is halved until no side is longer than this, which bounds the memory that each keeps.
const KEPT_SIDE: usize = 2048;

/// A decoded image. Clones share its pixels.
#[derive(Clone, Debug)]
pub struct Texture {
    /// Each is half the size of the one before.
    levels: Arc<[Level]>,
    light: Arc<[f32; 256]>,
    pub(crate) is_opaque: bool,
}

#[derive(Debug)]
struct Level {
    size: [usize; 2],
    /// sRGB and alpha, in rows from the top.
    pixels: Vec<[u8; 4]>,
}

impl Texture {
    /// Decodes a PNG or JPEG file.
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let level = match bytes {
            [0x89, b'P', b'N', b'G', ..] => png(bytes),
            [0xFF, 0xD8, ..] => jpeg(bytes),
            _ => Err("it is not PNG or JPEG".into()),
        };
        let level = level.map_err(|cause| Error::Texture { cause: cause.to_string() })?;
        let is_opaque = level.pixels.iter().all(|pixel| pixel[3] == 255);
        let levels = std::iter::successors(Some(level), Level::halved);
        let levels =
            levels.filter(|level| level.size.iter().all(|&side| side <= KEPT_SIDE)).collect();
        let light = Arc::new(std::array::from_fn(|byte| linear(byte as f32 / 255.0)));
        Ok(Self { levels, light, is_opaque })
    }

    /// The level whose pixels are about as dense as samples that each cover this area of UV space.
    pub(crate) fn level(&self, area: f32) -> usize {
        let texels = area * self.levels[0].pixels.len() as f32;
        ((0.5 * texels.log2()) as usize).min(self.levels.len() - 1)
    }

    /// Linear light and alpha, blended from the four nearest pixels.
    pub(crate) fn sample(&self, level: usize, uv: Vector2<f32>, repeats: bool) -> Vector4<f32> {
        let Level { size: [width, height], pixels } = &self.levels[level];
        let neighbors = |along: f32, count: usize| {
            let place = if repeats { along.rem_euclid(1.0) } else { along.clamp(0.0, 1.0) }
                * count as f32
                + 0.5;
            let after = (place as usize).min(count);
            let [before, next] = match repeats {
                true => [(after + count - 1) % count, after % count],
                false => [after.max(1) - 1, after.min(count - 1)],
            };
            let part = if place.is_finite() { place - after as f32 } else { 0.0 };
            [(before, 1.0 - part), (next, part)]
        };
        let mut sum = Vector4::zeros();
        for (y, down) in neighbors(1.0 - uv.y, *height) {
            for (x, across) in neighbors(uv.x, *width) {
                let [red, green, blue, alpha] = pixels[y * width + x];
                let [red, green, blue] =
                    [red, green, blue].map(|part| self.light[usize::from(part)]);
                sum += Vector4::new(red, green, blue, f32::from(alpha) / 255.0) * (down * across);
            }
        }
        sum
    }
}

impl Level {
    fn halved(&self) -> Option<Self> {
        let [width, height] = self.size;
        let size = self.size.map(|side| side.div_ceil(2));
        let pixel = |index: usize| {
            let (x, y) = (index % size[0] * 2, index / size[0] * 2);
            let at = |dx: usize, dy: usize| {
                self.pixels[(y + dy).min(height - 1) * width + (x + dx).min(width - 1)]
            };
            let four = [at(0, 0), at(1, 0), at(0, 1), at(1, 1)];
            [0, 1, 2, 3].map(|k| {
                ((four.iter().map(|pixel| u16::from(pixel[k])).sum::<u16>() + 2) / 4) as u8
            })
        };
        (size != self.size)
            .then(|| Self { size, pixels: (0..size[0] * size[1]).map(pixel).collect() })
    }

    /// From pixels of one to four bytes: grey or colour, with alpha or without.
    fn new(size: [usize; 2], bytes: &[u8]) -> Decoded {
        let pixel = |bytes: &[u8]| match *bytes {
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, 255],
            [red, green, blue, alpha] => [red, green, blue, alpha],
            _ => [bytes[0], bytes[0], bytes[0], 255],
        };
        let count = size[0] * size[1];
        let width =
            bytes.len().checked_div(count).filter(|&width| width > 0).ok_or("it has no pixels")?;
        Ok(Self { size, pixels: bytes.chunks_exact(width).take(count).map(pixel).collect() })
    }
}

type Decoded<T = Level> = Result<T, Box<dyn std::error::Error>>;

fn checked(width: usize, height: usize) -> Decoded<[usize; 2]> {
    match width.saturating_mul(height) <= MAX_TEXELS {
        true => Ok([width, height]),
        false => {
            Err(format!("it has {width}x{height} pixels, and the limit is {MAX_TEXELS} in all")
                .into())
        }
    }
}

fn png(bytes: &[u8]) -> Decoded {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    checked(reader.info().width as usize, reader.info().height as usize)?;
    let mut buffer = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut buffer)?;
    Level::new([frame.width as usize, frame.height as usize], &buffer[..frame.buffer_size()])
}

fn jpeg(bytes: &[u8]) -> Decoded {
    let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(Cursor::new(bytes), options);
    decoder.decode_headers()?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    Level::new(checked(width, height)?, &decoder.decode()?)
}
