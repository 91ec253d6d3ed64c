//! The unit of length that a mesh file declares.

use std::fmt::{self, Display};

/// The length of one step in a mesh's coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// A thousandth of a millimetre.
    Micron,
    /// A millimetre: the default of 3MF, and what slicers take STL to be in.
    #[default]
    Millimeter,
    /// A centimetre.
    Centimeter,
    /// An inch.
    Inch,
    /// A foot.
    Foot,
    /// A metre: the unit of glTF.
    Meter,
}

impl Unit {
    pub(super) const ALL: [Self; 6] =
        [Self::Micron, Self::Millimeter, Self::Centimeter, Self::Inch, Self::Foot, Self::Meter];

    /// Its length in metres.
    pub fn meters(self) -> f64 {
        [1e-6, 1e-3, 1e-2, 0.0254, 0.3048, 1.0][self as usize]
    }
}

/// The name that 3MF gives it, such as `millimeter`.
impl Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["micron", "millimeter", "centimeter", "inch", "foot", "meter"][*self as usize])
    }
}
