//! Why a picture could not be made.

use crate::{MAX_PIXELS, MAX_SIDE};

/// Why a picture could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The picture would be empty, or past [`MAX_SIDE`] or [`MAX_PIXELS`].
    #[error(
        "cannot draw {width}x{height} pixels: the limits are 1 to {MAX_SIDE} a side and \
         {MAX_PIXELS} in all"
    )]
    Size {
        /// The width that was asked for.
        width: usize,
        /// The height that was asked for.
        height: usize,
    },
    /// The picture has less than a pixel for each scene.
    #[error("{panels} panels do not fit in {width}x{height} pixels")]
    Crowded {
        /// The number of scenes.
        panels: usize,
        /// The width of the picture.
        width: usize,
        /// The height of the picture.
        height: usize,
    },
    /// No scene has a face, a line or a point.
    #[error("there is nothing to draw")]
    Empty,
    /// A number is infinite or NaN.
    #[error("{what} is not finite")]
    NotFinite {
        /// What the number belongs to.
        what: &'static str,
    },
    /// The ends of the colour scale are not finite and rising.
    #[error("the colour range must rise, but is {low} to {high}")]
    Range {
        /// The value for blue.
        low: f64,
        /// The value for red.
        high: f64,
    },
    /// An image could not be decoded.
    #[error("the image cannot be decoded: {cause}")]
    #[non_exhaustive]
    Texture {
        /// What is wrong with it.
        cause: String,
    },
    /// A scene with a mesh was given to [`svg`](crate::svg).
    #[error("SVG holds only curves and points: draw surfaces as PNG")]
    MeshInSvg,
    /// A mesh could not be measured or cut into triangles.
    #[error(transparent)]
    Mesh(#[from] mwr_mesh::Error),
}
