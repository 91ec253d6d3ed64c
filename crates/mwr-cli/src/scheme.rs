//! The flags that choose a subdivision scheme.

use mwr::subdiv::{MAX_DEGREE, Scheme};

use crate::report::Usage;

#[derive(clap::Args)]
#[group(id = "scheming")]
pub(crate) struct Args {
    /// The subdivision scheme [default: auto]
    #[arg(long, value_enum)]
    scheme: Option<Name>,

    /// The degree of the b-spline scheme [default: 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_DEGREE as i64))]
    degree: Option<u16>,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Name {
    /// Loop for a mesh of triangles, Catmull-Clark for any other
    Auto,
    /// Quads from any polygons
    CatmullClark,
    /// Triangles; other polygons are triangulated first
    Loop,
    /// Corner cutting, with no creases or limit
    DooSabin,
    /// Triangles through the cage's vertices, with no creases or limit
    Butterfly,
    /// Splitting without smoothing
    Bilinear,
    /// Uniform B-splines of any --degree
    BSpline,
    /// Catmull-Clark with knot intervals from the edges' lengths
    NonUniform,
}

impl Args {
    pub(crate) fn is_given(&self) -> bool {
        self.scheme.is_some()
    }

    /// The scheme, unless the faces are to choose it.
    pub(crate) fn get(&self) -> Result<Option<Scheme>, Usage> {
        Ok(Some(match (self.scheme.unwrap_or(Name::Auto), self.degree) {
            (Name::BSpline, degree) => Scheme::BSpline { degree: degree.map_or(3, usize::from) },
            (_, Some(_)) => return Err(Usage("--degree needs --scheme b-spline".into())),
            (Name::Auto, _) => return Ok(None),
            (Name::CatmullClark, _) => Scheme::CatmullClark,
            (Name::Loop, _) => Scheme::Loop,
            (Name::DooSabin, _) => Scheme::DooSabin,
            (Name::Butterfly, _) => Scheme::Butterfly,
            (Name::Bilinear, _) => Scheme::Bilinear,
            (Name::NonUniform, _) => Scheme::NonUniform,
        }))
    }
}
