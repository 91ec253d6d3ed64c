//! The unit of length that a file declares.

use std::fmt::{self, Display};

/// The unit that a file declares its lengths in. The numbers are never scaled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// Millimetres.
    #[default]
    Millimeter,
    /// Centimetres.
    Centimeter,
    /// Metres.
    Meter,
    /// Inches.
    Inch,
    /// Feet.
    Foot,
    /// Thousandths of a millimetre.
    Micron,
}

/// A unit's length, and how each format spells it.
pub(crate) struct Spelling {
    pub(crate) millimeters: f64,
    plural: &'static str,
    pub(crate) three_mf: &'static str,
    /// The units flag and the units name of the global section.
    pub(crate) iges: (i64, &'static str),
    /// The value of `$INSUNITS`.
    pub(crate) dxf: i64,
}

impl Unit {
    pub(crate) const ALL: [Self; 6] =
        [Self::Millimeter, Self::Centimeter, Self::Meter, Self::Inch, Self::Foot, Self::Micron];

    /// Its length in metres.
    pub fn meters(self) -> f64 {
        self.spelling().millimeters / 1000.0
    }

    pub(crate) fn spelling(self) -> Spelling {
        let (millimeters, plural, three_mf, iges, dxf) = match self {
            Self::Millimeter => (1.0, "millimetres", "millimeter", (2, "MM"), 4),
            Self::Centimeter => (10.0, "centimetres", "centimeter", (10, "CM"), 5),
            Self::Meter => (1000.0, "metres", "meter", (6, "M"), 6),
            Self::Inch => (25.4, "inches", "inch", (1, "INCH"), 1),
            Self::Foot => (304.8, "feet", "foot", (4, "FT"), 2),
            Self::Micron => (0.001, "microns", "micron", (9, "UM"), 13),
        };
        Spelling { millimeters, plural, three_mf, iges, dxf }
    }
}

/// The name in the plural.
impl Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.spelling().plural)
    }
}
