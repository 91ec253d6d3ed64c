//! One entity's tags, and the values in them.

use nalgebra::{Matrix3, Point3, Vector3};

use super::APPLICATION;
use super::tags::Tag;
use super::write::layer;
use crate::Error;
use crate::cad::found::Label;
use crate::cad::spelling::unescape;

/// A tag with code 0, and the tags up to the next.
pub(super) struct Record<'a> {
    pub(super) head: Tag<'a>,
    pub(super) body: Vec<Tag<'a>>,
}

impl<'a> Record<'a> {
    pub(super) fn tag(&self, code: i32) -> Option<&Tag<'a>> {
        self.body.iter().find(|tag| tag.code == code)
    }

    pub(super) fn number(&self, code: i32, default: f64) -> Result<f64, Error> {
        self.tag(code).map_or(Ok(default), Tag::real)
    }

    pub(super) fn numbers(&self, code: i32) -> Result<Vec<f64>, Error> {
        self.body.iter().filter(|tag| tag.code == code).map(Tag::real).collect()
    }

    /// The points whose `x` has this code. A `z` may be left out.
    pub(super) fn points(&self, code: i32) -> Result<Vec<Point3<f64>>, Error> {
        let mut points: Vec<Point3<f64>> = Vec::new();
        for tag in &self.body {
            match (tag.code.checked_sub(code), points.last_mut()) {
                (Some(0), _) => points.push(Point3::new(tag.real()?, f64::NAN, 0.0)),
                (Some(10), Some(point)) => point.y = tag.real()?,
                (Some(20), Some(point)) => point.z = tag.real()?,
                _ => {}
            }
        }
        if points.iter().any(|point| point.y.is_nan()) {
            return Err(self
                .head
                .error(format_args!("a point (group {code}) has no y coordinate")));
        }
        Ok(points)
    }

    pub(super) fn vector(&self, code: i32) -> Result<Option<Vector3<f64>>, Error> {
        Ok(self.points(code)?.first().map(|point| point.coords))
    }

    /// The axes in which a flat entity is given, by the arbitrary axis algorithm.
    pub(super) fn frame(&self) -> Result<Matrix3<f64>, Error> {
        let z = self.vector(210)?.and_then(|z| z.try_normalize(0.0)).unwrap_or(Vector3::z());
        let up = if z.xy().amax() < 1.0 / 64.0 { Vector3::y() } else { Vector3::z() };
        let x = up.cross(&z).normalize();
        Ok(Matrix3::from_columns(&[x, z.cross(&x), z]))
    }

    /// The name is that in our own extended data, or else the layer unless that is the default.
    pub(super) fn label(&self) -> Label<String> {
        let stated = self.tag(8).map(|layer| layer.text().trim()).filter(|&layer| layer != "0");
        let Some(at) = self.body.iter().position(|tag| tag.code == 1001 && tag.is(APPLICATION))
        else {
            return Label { name: stated.map(unescape), layer: stated.map(unescape) };
        };
        let parts = self.body[at + 1..].iter().take_while(|tag| tag.code == 1000);
        let name: String = parts.map(|tag| unescape(tag.text().trim())).collect();
        let own = stated.filter(|&stated| stated != layer(Some(&name)));
        Label { layer: own.map(unescape), name: Some(name) }
    }
}
