//! The strings that stand for choices. Where the program has a flag, they are its words.

use mwr::fit::Edges;
use mwr::io::Unit;
use mwr::mesh::{Boundary, CreaseMethod, Domain, FieldKind, TriangleRule, UvRule};
use mwr::render::{Coloring, Up};
use mwr::subdiv::{Scheme, WeightRule};

use crate::error::Result;

pub(crate) trait Named: Copy + PartialEq + std::fmt::Debug + 'static {
    const NAMES: &[(&str, Self)];

    fn name(self) -> Result<&'static str> {
        let found = Self::NAMES.iter().find(|(_, value)| *value == self);
        Ok(found.ok_or_else(|| format!("{self:?} has no name in Python"))?.0)
    }
}

macro_rules! names {
    ($($type:ty { $($name:literal: $value:ident),* })*) => {$(
        impl Named for $type {
            const NAMES: &[(&str, Self)] = &[$(($name, Self::$value)),*];
        }
    )*};
}

/// The b-spline scheme, until its degree is given.
pub(crate) const B_SPLINE: Scheme = Scheme::BSpline { degree: 3 };

/// With `None`, the faces choose.
impl Named for Option<Scheme> {
    const NAMES: &[(&str, Self)] = &[
        ("auto", None),
        ("catmull-clark", Some(Scheme::CatmullClark)),
        ("loop", Some(Scheme::Loop)),
        ("doo-sabin", Some(Scheme::DooSabin)),
        ("butterfly", Some(Scheme::Butterfly)),
        ("bilinear", Some(Scheme::Bilinear)),
        ("b-spline", Some(B_SPLINE)),
        ("non-uniform", Some(Scheme::NonUniform)),
    ];
}

pub(crate) fn scheme(scheme: Scheme) -> Result<&'static str> {
    Some(if matches!(scheme, Scheme::BSpline { .. }) { B_SPLINE } else { scheme }).name()
}

names! {
    WeightRule {
        "auto": Auto, "normal": Normal, "planes": Planes, "gaussian": Gaussian, "none": None
    }
    Boundary { "corner": Corner, "edge": Edge, "none": None }
    CreaseMethod { "uniform": Uniform, "chaikin": Chaikin }
    TriangleRule { "standard": Standard, "smooth": Smooth }
    UvRule {
        "borders": Borders, "corners": Corners, "corners-plus1": CornersPlus1,
        "corners-plus2": CornersPlus2, "smooth": Smooth, "linear": Linear
    }
    Edges { "auto": Auto, "sampled": Sampled, "drawn": Drawn, "straight": Straight }
    Unit { "um": Micron, "mm": Millimeter, "cm": Centimeter, "m": Meter, "in": Inch, "ft": Foot }
    Coloring { "shaded": Shaded, "gaussian": Gaussian, "mean": Mean, "zebra": Zebra }
    Up { "y": Y, "z": Z }
    Domain { "vertex": Vertex, "corner": Corner, "face": Face }
    FieldKind {
        "blended": Blended, "uv": Uv, "influence": Influence, "displacement": Displacement,
        "discrete": Discrete
    }
}
