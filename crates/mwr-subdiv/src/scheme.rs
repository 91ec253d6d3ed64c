//! The choice of scheme, and what each can do. Each scheme's masks are in a file of its name.

pub(crate) mod b_spline;
pub(crate) mod butterfly;
pub(crate) mod catmull_clark;
pub(crate) mod crease;
pub(crate) mod doo_sabin;
pub(crate) mod r#loop;
pub(crate) mod masks;
pub(crate) mod non_uniform;

use std::fmt;

use mwr_mesh::Polygons;

use self::masks::Masks;

/// The highest degree of [`Scheme::BSpline`].
pub const MAX_DEGREE: usize = 256;

/// A subdivision scheme. Each is matrix weighted by Equation 13, and classical with equal weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// Quads from any polygons; bicubic B-splines where the cage is regular.
    CatmullClark,
    /// Triangles, with Loop's original vertex rule. Other polygons are triangulated first.
    Loop,
    /// Cuts every corner; biquadratic B-splines where the cage is regular. Its border is the
    /// quadratic B-spline of the cage's border. It takes no creases.
    DooSabin,
    /// Zorin's modified butterfly, which keeps the cage's vertices. Other polygons are triangulated
    /// first. It takes no creases, and its negative masks can make a singular weight.
    Butterfly,
    /// Splits faces as Catmull-Clark does, with no smoothing.
    Bilinear,
    /// Uniform B-splines of any degree where the cage is regular.
    ///
    /// Degrees 1, 2 and 3 are the bilinear scheme, Doo-Sabin and Catmull-Clark. A higher degree has
    /// Catmull-Clark's faces and creases if it is odd, and Doo-Sabin's faces if it is even.
    BSpline {
        /// From 1 to [`MAX_DEGREE`].
        degree: usize,
    },
    /// Catmull-Clark with a [knot interval](crate::Cage::knot_intervals) for each edge; non-uniform
    /// bicubic B-splines where the cage is regular.
    NonUniform,
}

/// How one step cuts up the faces, whatever it does to the values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Split {
    /// A quad for each corner, around a new vertex in the face.
    Quads,
    /// Four triangles for each triangle.
    Triangles,
    /// A vertex for each corner, and a face for each face, edge and vertex.
    Dual,
}

impl Scheme {
    /// Loop for a mesh of triangles, and Catmull-Clark for any other.
    pub fn for_faces(faces: &Polygons) -> Self {
        if faces.uniform_size() == Some(3) { Self::Loop } else { Self::CatmullClark }
    }

    /// Whether a cage may have creases and corners.
    pub fn takes_creases(self) -> bool {
        self != Self::Butterfly && self.split() != Split::Dual
    }

    /// Whether [`Options::limit`](crate::Options#structfield.limit) and
    /// [`Cage::limit_surface`](crate::Cage::limit_surface) work.
    pub fn has_limit(self) -> bool {
        matches!(self.canonical(), Self::CatmullClark | Self::Loop)
    }

    /// Whether the surface passes through the cage's vertices by itself.
    pub fn is_interpolating(self) -> bool {
        matches!(self.canonical(), Self::Butterfly | Self::Bilinear)
    }

    /// The same scheme under its own name, if it has one.
    pub(crate) fn canonical(self) -> Self {
        match self {
            Self::BSpline { degree: 1 } => Self::Bilinear,
            Self::BSpline { degree: 2 } => Self::DooSabin,
            Self::BSpline { degree: 3 } => Self::CatmullClark,
            other => other,
        }
    }

    #[inline]
    pub(crate) fn split(self) -> Split {
        match self {
            Self::Loop | Self::Butterfly => Split::Triangles,
            Self::DooSabin => Split::Dual,
            Self::BSpline { degree } if degree.is_multiple_of(2) => Split::Dual,
            Self::CatmullClark | Self::Bilinear | Self::BSpline { .. } | Self::NonUniform => {
                Split::Quads
            }
        }
    }

    /// The masks of [`crate::step`] for this scheme's faces. Those with a step of their own come
    /// here only to split faces linearly, which reads no smooth mask.
    #[inline]
    pub(crate) fn masks(self) -> &'static Masks {
        match self {
            Self::Loop | Self::Butterfly => &r#loop::MASKS,
            _ => &catmull_clark::MASKS,
        }
    }

    /// How many rings of faces around a face its surface depends on.
    pub(crate) fn support(self) -> usize {
        match self {
            Self::Bilinear => 0,
            Self::CatmullClark | Self::Loop => 1,
            Self::DooSabin | Self::Butterfly | Self::NonUniform => 2,
            // The faces of an even degree reach half a face beyond their parents.
            Self::BSpline { degree } => degree / 2 + usize::from(degree.is_multiple_of(2)),
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CatmullClark => f.pad("Catmull-Clark"),
            Self::Loop => f.pad("Loop"),
            Self::DooSabin => f.pad("Doo-Sabin"),
            Self::Butterfly => f.pad("butterfly"),
            Self::Bilinear => f.pad("bilinear"),
            Self::BSpline { degree } => f.pad(&format!("degree {degree} B-spline")),
            Self::NonUniform => f.pad("non-uniform Catmull-Clark"),
        }
    }
}
