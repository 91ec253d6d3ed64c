//! The feature `serde`. Surfaces and triangles are read through their constructors.

use std::borrow::Cow;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Control, Knots, Surface, Triangle};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Surface", deny_unknown_fields)]
struct StoredSurface<'a, const D: usize> {
    knots: Cow<'a, [Knots; 2]>,
    controls: Cow<'a, [Control<D>]>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Triangle", deny_unknown_fields)]
struct StoredTriangle<'a, const D: usize> {
    controls: Cow<'a, [Control<D>]>,
}

impl<const D: usize> Serialize for Surface<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredSurface { knots: Cow::Borrowed(self.knots()), controls: self.controls().into() }
            .serialize(serializer)
    }
}

impl<'de, const D: usize> Deserialize<'de> for Surface<D> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let StoredSurface { knots, controls } = StoredSurface::deserialize(deserializer)?;
        Self::new(knots.into_owned(), controls.into_owned()).map_err(R::Error::custom)
    }
}

impl<const D: usize> Serialize for Triangle<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredTriangle { controls: self.controls().into() }.serialize(serializer)
    }
}

impl<'de, const D: usize> Deserialize<'de> for Triangle<D> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let StoredTriangle { controls } = StoredTriangle::deserialize(deserializer)?;
        Self::new(controls.into_owned()).map_err(R::Error::custom)
    }
}
