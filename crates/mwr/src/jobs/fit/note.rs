//! What a fit says, and why it refuses.

use std::fmt;

use mwr_fit::Edges;

use crate::jobs::note::count;

/// Why the options of a fit do not suit its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unfittable {
    /// The input is a mesh.
    #[error("a mesh is not fitted, but reconstructed")]
    Mesh,
    /// An option is for surfaces, and the input makes curves.
    #[error("a curve has no rows or columns, one degree, and no sharp edges")]
    NoGrid,
    /// A surface was asked of points in a plane.
    #[error("a surface needs x, y and z, but only x and y were found")]
    Planar,
    /// A grid was to be closed where it comes back, and it does not.
    #[error("neither the rows nor the columns end near their start")]
    NoLoops,
}

/// What a fit assumed, or left unused.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FitNote {
    /// These points were kept as corners, counting from 0 through all the curves.
    Corners(Vec<usize>),
    /// The points were taken as a flattened drawing, with this many straights.
    Straights(usize),
    /// A curve rounds the edges between its points by much more than the tolerance.
    #[non_exhaustive]
    Bulges {
        /// How far it lies from the polygon through them.
        distance: f64,
        /// How its edges were taken.
        edges: Edges,
    },
    /// The points are too far apart to fix the curve within the tolerance between them, and it lies
    /// up to this far from the arcs that were guessed there.
    Sparse(f64),
    /// Fairing stopped at its bound after this many rounds.
    FairingRounds(usize),
    /// This many curves cross themselves where their points do not.
    Crossings(usize),
    /// An open curve's points end at their start, or about a step from it.
    EndsMeet,
    /// A curve in space was given normals, which do not fix its direction.
    UnusedNormals,
    /// A surface was given tangents.
    UnusedTangents,
    /// This many shapes of a drawing were kept, since no fit is smoother or smaller.
    Kept(usize),
}

impl FitNote {
    pub(in crate::jobs) fn is_warning(&self) -> bool {
        matches!(self, Self::Crossings(_))
    }
}

impl fmt::Display for FitNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 10;
        match *self {
            Self::Corners(ref corners) => {
                let shown =
                    Vec::from_iter(corners.iter().take(LISTED).map(|at| (at + 1).to_string()))
                        .join(", ");
                match corners.len() {
                    1 => write!(f, "kept a corner at point {shown}"),
                    n => write!(
                        f,
                        "kept {n} corners, at points {shown}{}",
                        if n > LISTED { ", …" } else { "" }
                    ),
                }
            }
            Self::Straights(n) => write!(
                f,
                "took the points as a drawing, with {}",
                count(n, "straight", "straights")
            ),
            Self::Bulges { distance, edges } => {
                let taken = match edges {
                    Edges::Sampled => "the points as samples of a smooth shape",
                    _ => "short edges as the chords of arcs",
                };
                write!(
                    f,
                    "took {taken}, so the curve lies up to {distance:.2e} from the lines between the points"
                )
            }
            Self::Sparse(distance) => write!(
                f,
                "some points are too far apart to fix the curve between them: it is in doubt there by {distance:.2e}"
            ),
            Self::FairingRounds(n) => write!(f, "rounds of fairing within the bound: {n}"),
            Self::Crossings(1) => f.write_str("the curve crosses itself where its points do not"),
            Self::Crossings(n) => {
                write!(f, "{n} curves cross themselves where their points do not")
            }
            Self::EndsMeet => f.write_str("the points end where they began, or a step from there"),
            Self::UnusedNormals => {
                f.write_str("a curve in space needs tangents, so the normals are not used")
            }
            Self::UnusedTangents => {
                f.write_str("a surface needs normals, so the tangents are not used")
            }
            Self::Kept(n) => {
                write!(f, "kept {} that a fit would not improve", count(n, "shape", "shapes"))
            }
        }
    }
}
