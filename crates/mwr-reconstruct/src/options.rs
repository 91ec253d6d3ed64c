//! What to ask of a reconstruction.

use mwr_subdiv::Scheme;

/// The options of [`Scan::new`](crate::Scan::new).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ScanOptions {
    /// Every edge whose faces differ by more than this, in radians, is a crease. By default only
    /// long, clean lines of such edges are, so that noise and wrinkles make none.
    pub crease_angle: Option<f64>,
    /// Holes up to this wide are filled. The default is 2% of the scan's size.
    pub fill_holes: Option<f64>,
}

impl ScanOptions {
    /// Sets [`crease_angle`](Self#structfield.crease_angle).
    pub fn crease_angle(self, crease_angle: impl Into<Option<f64>>) -> Self {
        Self { crease_angle: crease_angle.into(), ..self }
    }

    /// Sets [`fill_holes`](Self#structfield.fill_holes).
    pub fn fill_holes(self, fill_holes: impl Into<Option<f64>>) -> Self {
        Self { fill_holes: fill_holes.into(), ..self }
    }
}

/// The options of [`Scan::reconstruct`](crate::Scan::reconstruct) and
/// [`Scan::fit`](crate::Scan::fit).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Catmull-Clark, the default, for a cage of quads, or Loop for one of triangles.
    pub scheme: Scheme,
    /// The largest distance allowed, both ways. With none, the fit has the least RMS distance.
    /// A reconstruction with neither this nor `faces` takes [`Scan::default_tolerance`].
    ///
    /// [`Scan::default_tolerance`]: crate::Scan::default_tolerance
    pub tolerance: Option<f64>,
    /// The most faces of the cage. With no tolerance, it gets about this many.
    pub faces: Option<usize>,
    /// Whether weight matrices are fitted, which is the default. If not, the cage is classical.
    pub weights: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { scheme: Scheme::CatmullClark, tolerance: None, faces: None, weights: true }
    }
}

impl Options {
    /// Sets [`scheme`](Self#structfield.scheme).
    pub fn scheme(self, scheme: Scheme) -> Self {
        Self { scheme, ..self }
    }

    /// Sets [`tolerance`](Self#structfield.tolerance).
    pub fn tolerance(self, tolerance: impl Into<Option<f64>>) -> Self {
        Self { tolerance: tolerance.into(), ..self }
    }

    /// Sets [`faces`](Self#structfield.faces).
    pub fn faces(self, faces: impl Into<Option<usize>>) -> Self {
        Self { faces: faces.into(), ..self }
    }

    /// Sets [`weights`](Self#structfield.weights).
    pub fn weights(self, weights: bool) -> Self {
        Self { weights, ..self }
    }
}
