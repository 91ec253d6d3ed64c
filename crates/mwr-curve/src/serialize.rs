//! The feature `serde`. A curve is read through its constructor.

use std::borrow::Cow;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Control, Curve, Knots};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Curve", deny_unknown_fields)]
struct Stored<'a, const D: usize> {
    knots: Cow<'a, Knots>,
    controls: Cow<'a, [Control<D>]>,
}

impl<const D: usize> Serialize for Curve<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored { knots: Cow::Borrowed(self.knots()), controls: self.controls().into() }
            .serialize(serializer)
    }
}

impl<'de, const D: usize> Deserialize<'de> for Curve<D> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let Stored { knots, controls } = Stored::deserialize(deserializer)?;
        Self::new(knots.into_owned(), controls.into_owned()).map_err(R::Error::custom)
    }
}
