//! What the caller may choose.

use crate::Error;

/// The default tolerance, over the mesh's size.
pub(crate) const TOLERANCE: f64 = 1e-4;

/// How finely to refine, and what to keep sharp. The default decides both from the mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Options {
    pub(crate) density: Density,
    pub(crate) crease_angle: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Density {
    #[default]
    Auto,
    Tolerance(f64),
    Levels(usize),
}

impl Density {
    /// The tolerance for a mesh of this size, unless levels were asked for.
    pub(crate) fn tolerance(self, size: f64) -> Option<f64> {
        match self {
            Self::Auto => Some(TOLERANCE * size),
            Self::Tolerance(tolerance) => Some(tolerance),
            Self::Levels(_) => None,
        }
    }
}

impl Options {
    /// How far the triangles may lie from the smooth shape. It replaces [`levels`](Self::levels).
    ///
    /// The default is 1e-4 of the mesh's size, and then small holes and fillets are cut finer
    /// still, so that they look as round as large ones.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { density: Density::Tolerance(tolerance), ..self }
    }

    /// Cuts each curved edge into `2^levels` pieces. It replaces [`tolerance`](Self::tolerance).
    pub fn levels(self, levels: usize) -> Self {
        Self { density: Density::Levels(levels), ..self }
    }

    /// Keeps the edges that turn by more than this, in radians, and rounds all others, whatever
    /// the geometry and the stored normals suggest. The mesh's own creases stay.
    pub fn crease_angle(self, angle: impl Into<Option<f64>>) -> Self {
        Self { crease_angle: angle.into(), ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        match (self.density, self.crease_angle) {
            (Density::Tolerance(tolerance), _) if !(tolerance > 0.0 && tolerance.is_finite()) => {
                Err(Error::Tolerance { tolerance })
            }
            (_, Some(angle)) if !(0.0..=std::f64::consts::PI).contains(&angle) => {
                Err(Error::CreaseAngle { angle })
            }
            _ => Ok(()),
        }
    }
}
