//! What applies to a whole picture.

use crate::{Error, Up, View};

/// The greatest width or height of a picture.
pub const MAX_SIDE: usize = 16_384;

/// The most pixels in a picture, a little over 7680 × 4320.
pub const MAX_PIXELS: usize = 1 << 25;

/// The size, the camera and the colour scale of a picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Width and height in pixels, of all panels together. The default is 1280 × 960.
    pub size: [usize; 2],
    /// By default a flat scene is seen face on, and any other from [`View::CORNER`].
    pub view: Option<View>,
    /// The axis that points up.
    pub up: Up,
    /// The values shown as blue and as red. By default 4% of the area lies beyond each curvature,
    /// and distances run from 0 to the largest.
    pub range: Option<[f64; 2]>,
    /// The most panels in a row. By default all are in one.
    pub columns: Option<usize>,
    /// Whether meshes seen from above cast a soft shadow on the ground, as they do by default.
    pub shadow: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { size: [1280, 960], view: None, up: Up::Y, range: None, columns: None, shadow: true }
    }
}

impl Options {
    /// Sets [`size`](Self#structfield.size).
    pub fn size(self, size: [usize; 2]) -> Self {
        Self { size, ..self }
    }

    /// Sets [`view`](Self#structfield.view).
    pub fn view(self, view: impl Into<Option<View>>) -> Self {
        Self { view: view.into(), ..self }
    }

    /// Sets [`up`](Self#structfield.up).
    pub fn up(self, up: Up) -> Self {
        Self { up, ..self }
    }

    /// Sets [`range`](Self#structfield.range).
    pub fn range(self, range: impl Into<Option<[f64; 2]>>) -> Self {
        Self { range: range.into(), ..self }
    }

    /// Sets [`columns`](Self#structfield.columns).
    pub fn columns(self, columns: impl Into<Option<usize>>) -> Self {
        Self { columns: columns.into(), ..self }
    }

    /// Sets [`shadow`](Self#structfield.shadow).
    pub fn shadow(self, shadow: bool) -> Self {
        Self { shadow, ..self }
    }

    /// The error that these options would give with any scene, before the work of making one.
    pub fn check(&self) -> Result<(), Error> {
        let [width, height] = self.size;
        if self.size.iter().any(|side| !(1..=MAX_SIDE).contains(side))
            || width * height > MAX_PIXELS
        {
            return Err(Error::Size { width, height });
        }
        if self.view.is_some_and(|view| !view.is_finite()) {
            return Err(Error::NotFinite { what: "an angle of the view" });
        }
        match self.range {
            Some([low, high]) if !(high - low).is_normal() || high < low => {
                Err(Error::Range { low, high })
            }
            _ => Ok(()),
        }
    }
}
