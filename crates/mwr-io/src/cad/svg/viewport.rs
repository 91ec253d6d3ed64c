//! An element's lengths, and the maps from its coordinates to those around it.

use std::str::FromStr;

use nalgebra::{Matrix4, Vector2};
use quick_xml::events::BytesStart;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, Transform, ViewBox};

use crate::text::quoted;
use crate::xml::{raw_attributes, unescape};

const PIXELS_AN_INCH: f64 = 96.0;

/// The size of the font that `em` is taken in, which is a browser's default.
const EM: f64 = 16.0;

/// What is wrong with an element.
pub(super) type Fault = String;

pub(super) struct Element<'a> {
    pub(super) tag: &'a BytesStart<'a>,
    /// The width and height that percentages are of.
    pub(super) viewport: Vector2<f64>,
}

impl Element<'_> {
    /// The text of the attribute with this full name, unless it is blank.
    pub(super) fn text(&self, name: &str) -> Option<String> {
        let (_, value) = raw_attributes(self.tag).find(|(key, _)| *key == name)?;
        Some(unescape(&value)).filter(|text| !text.trim().is_empty())
    }

    /// A property in the `style` attribute.
    pub(super) fn style(&self, name: &str) -> Option<String> {
        let style = self.text("style")?;
        let mut properties = style.rsplit(';').filter_map(|property| property.split_once(':'));
        properties.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim().into())
    }

    fn parsed<T: FromStr>(&self, name: &str) -> Result<Option<T>, Fault> {
        let text = self
            .text(name)
            .filter(|text| !matches!(text.trim(), "auto" | "none") || name == ASPECT);
        let fault = |text: &str| format!("{} is not a valid `{name}`", quoted(text));
        text.map(|text| text.trim().parse().map_err(|_| fault(&text))).transpose()
    }

    /// A length in user units.
    pub(super) fn length(&self, name: &str) -> Result<Option<f64>, Fault> {
        let whole = match name {
            "r" => self.viewport.norm() / std::f64::consts::SQRT_2,
            _ if name.contains('y') || name == "height" => self.viewport.y,
            _ => self.viewport.x,
        };
        Ok(self.parsed::<Length>(name)?.map(|length| {
            length.number
                * pixels(length.unit).unwrap_or(match length.unit {
                    LengthUnit::Percent => whole / 100.0,
                    LengthUnit::Em => EM,
                    LengthUnit::Ex => EM / 2.0,
                    _ => 1.0,
                })
        }))
    }

    /// Two lengths, each 0 by default.
    pub(super) fn pair(&self, names: [&str; 2]) -> Result<Vector2<f64>, Fault> {
        Ok(Vector2::new(
            self.length(names[0])?.unwrap_or(0.0),
            self.length(names[1])?.unwrap_or(0.0),
        ))
    }

    pub(super) fn transform(&self) -> Result<Matrix4<f64>, Fault> {
        let Transform { a, b, c, d, e, f } = self.parsed("transform")?.unwrap_or_default();
        Ok(Matrix4::new(a, c, 0.0, e, b, d, 0.0, f, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0))
    }

    /// The width and height of a new viewport.
    pub(super) fn size(&self, default: Vector2<f64>) -> Result<Vector2<f64>, Fault> {
        let [width, height] = [self.length("width")?, self.length("height")?];
        Ok(Vector2::new(width.unwrap_or(default.x), height.unwrap_or(default.y)))
    }

    pub(super) fn view(&self) -> Result<Option<View>, Fault> {
        let aspect = self.parsed(ASPECT)?.unwrap_or_default();
        Ok(self.parsed("viewBox")?.map(|bounds| View { bounds, aspect }))
    }

    /// The millimetres in a user unit each way, if this outermost element has a size on paper.
    pub(super) fn paper_scale(&self) -> Result<Option<Vector2<f64>>, Fault> {
        let [width, height] = ["width", "height"].map(|name| self.parsed::<Length>(name));
        let on_paper = |length: Option<Length>| Some(length?.number * pixels(length?.unit)?);
        let sides = [on_paper(width?), on_paper(height?)];
        let Some(view) = self.view()? else {
            return Ok(sides[0].or(sides[1]).map(|_| Vector2::repeat(25.4 / PIXELS_AN_INCH)));
        };
        let size = match sides {
            [None, None] => return Ok(None),
            [Some(width), Some(height)] => Vector2::new(width, height),
            [Some(width), None] => view.size() * (width / view.bounds.w),
            [None, Some(height)] => view.size() * (height / view.bounds.h),
        };
        // A drawing that is in millimetres already keeps its numbers to the last bit.
        let scale = view.scale(size) * (25.4 / PIXELS_AN_INCH);
        Ok(Some(scale.map(|scale| if (scale - 1.0).abs() < 1e-6 { 1.0 } else { scale })))
    }
}

const ASPECT: &str = "preserveAspectRatio";

/// The pixels in a unit that has a length on paper.
fn pixels(unit: LengthUnit) -> Option<f64> {
    let in_an_inch = match unit {
        LengthUnit::In => 1.0,
        LengthUnit::Cm => 2.54,
        LengthUnit::Mm => 25.4,
        LengthUnit::Pt => 72.0,
        LengthUnit::Pc => 6.0,
        _ => return None,
    };
    Some(PIXELS_AN_INCH / in_an_inch)
}

/// The part of its own coordinates that an element shows, and how that is fitted to a viewport.
#[derive(Clone, Copy)]
pub(super) struct View {
    bounds: ViewBox,
    aspect: AspectRatio,
}

impl View {
    pub(super) fn size(&self) -> Vector2<f64> {
        Vector2::new(self.bounds.w, self.bounds.h)
    }

    fn scale(&self, viewport: Vector2<f64>) -> Vector2<f64> {
        let scale = viewport.component_div(&self.size());
        match self.aspect {
            AspectRatio { align: Align::None, .. } => scale,
            AspectRatio { slice: true, .. } => Vector2::repeat(scale.max()),
            _ => Vector2::repeat(scale.min()),
        }
    }

    /// The map into a viewport of this size, whose corner is the origin.
    pub(super) fn map(&self, viewport: Vector2<f64>) -> Matrix4<f64> {
        use Align::*;
        let columns = [
            [XMinYMin, XMinYMid, XMinYMax],
            [XMidYMin, XMidYMid, XMidYMax],
            [XMaxYMin, XMaxYMid, XMaxYMax],
        ];
        let at = columns.as_flattened().iter().position(|&align| align == self.aspect.align);
        let shares =
            at.map_or(Vector2::zeros(), |at| Vector2::new(at / 3, at % 3).map(|k| k as f64 / 2.0));
        let scale = self.scale(viewport);
        let spare = (viewport - self.size().component_mul(&scale)).component_mul(&shares);
        let offset = spare - Vector2::new(self.bounds.x, self.bounds.y).component_mul(&scale);
        Matrix4::new_nonuniform_scaling(&scale.push(1.0)).append_translation(&offset.push(0.0))
    }
}
