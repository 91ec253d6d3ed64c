//! The feature `serde`. Knots are read through their constructors.

use std::borrow::Cow;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Knots;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Knots", deny_unknown_fields)]
struct Stored<'a> {
    degree: usize,
    /// Every knot, or one period of a closed basis.
    values: Cow<'a, [f64]>,
    closed: bool,
}

impl Serialize for Knots {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let values = if self.is_closed() { self.domain_values() } else { self.values() };
        Stored { degree: self.degree(), values: values.into(), closed: self.is_closed() }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Knots {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let Stored { degree, values, closed } = Stored::deserialize(deserializer)?;
        let basis = if closed { Self::periodic } else { Self::new };
        basis(degree, values.into_owned()).map_err(R::Error::custom)
    }
}
