//! How to fit a curve.

use crate::Fairing;

/// What the edges between the points stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edges {
    /// [`Drawn`](Self::Drawn) if some edge is clearly a straight, and otherwise
    /// [`Sampled`](Self::Sampled).
    #[default]
    Auto,
    /// Chords between samples of a smooth shape. The curve rounds them all, however long.
    Sampled,
    /// A flattened drawing. Edges of like length that turn steadily are the chords of an arc. The
    /// rest are straights, which meet an arc smoothly or at a corner.
    Drawn,
    /// Straights, every one. The curve keeps within the tolerance of the polygon itself.
    Straight,
}

/// How to fit a curve. The default is an open cubic with a control at every point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurveOptions {
    /// The degree, from 1 to [`MAX_DEGREE`](crate::MAX_DEGREE).
    pub degree: usize,
    /// Whether the last point leads back to the first.
    pub closed: bool,
    /// Choose few controls, such that the curve and the outline are within this distance of each
    /// other.
    pub tolerance: Option<f64>,
    /// Keep a corner wherever the points turn by more than this, in radians; π keeps none.
    ///
    /// Without it, a corner is a turn above 30° that stands out from the turns beside it, or in a
    /// drawing any kink that is large for the tolerance.
    pub corner_angle: Option<f64>,
    /// How far to smooth the points first. A tolerance still holds for the points as given.
    pub fairing: Fairing,
    /// What the edges between the points stand for.
    pub edges: Edges,
}

impl Default for CurveOptions {
    fn default() -> Self {
        Self {
            degree: 3,
            closed: false,
            tolerance: None,
            corner_angle: None,
            fairing: Fairing::default(),
            edges: Edges::Auto,
        }
    }
}

impl CurveOptions {
    /// Sets [`degree`](field@Self::degree).
    #[must_use]
    pub fn degree(mut self, degree: usize) -> Self {
        self.degree = degree;
        self
    }

    /// Sets [`closed`](field@Self::closed).
    #[must_use]
    pub fn closed(mut self, closed: bool) -> Self {
        self.closed = closed;
        self
    }

    /// Sets [`tolerance`](field@Self::tolerance).
    #[must_use]
    pub fn tolerance(mut self, tolerance: impl Into<Option<f64>>) -> Self {
        self.tolerance = tolerance.into();
        self
    }

    /// Sets [`corner_angle`](field@Self::corner_angle).
    #[must_use]
    pub fn corner_angle(mut self, corner_angle: impl Into<Option<f64>>) -> Self {
        self.corner_angle = corner_angle.into();
        self
    }

    /// Sets [`edges`](field@Self::edges).
    #[must_use]
    pub fn edges(mut self, edges: Edges) -> Self {
        self.edges = edges;
        self
    }

    /// Sets [`fairing`](field@Self::fairing).
    #[must_use]
    pub fn fairing(mut self, fairing: Fairing) -> Self {
        self.fairing = fairing;
        self
    }
}
