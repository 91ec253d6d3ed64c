//! The patches, edges and shells of a [`Patchwork`](super::Patchwork).

use mwr_subdiv::Location;

use super::cells::{Cell, turned};
use crate::{RationalCurve, RationalSurface};

/// One untrimmed surface over a rectangle of the cage's quads, or over one corner of another face.
#[derive(Clone, Debug)]
pub struct Patch {
    pub(super) surface: RationalSurface<3>,
    pub(super) boundary: Vec<EdgeUse>,
    pub(super) error: f64,
    /// The cells in rows, each with its quarter turns.
    pub(super) tiles: Vec<(Cell, usize)>,
}

/// An edge as one of its patches runs along it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeUse {
    /// The index of the edge.
    pub edge: usize,
    /// Whether the boundary runs the same way as the edge's curve.
    pub is_forward: bool,
    /// The patch's `(u, v)` where the boundary enters the edge.
    pub start: [f64; 2],
    /// Its `(u, v)` where the boundary leaves. The curve's parameter moves at the same speed.
    pub end: [f64; 2],
}

/// A curve that two patches share, or a part of a border.
#[derive(Clone, Debug)]
pub struct PatchEdge {
    pub(super) curve: RationalCurve<3>,
    pub(super) vertices: [usize; 2],
    pub(super) left: usize,
    pub(super) right: Option<usize>,
    pub(super) is_sharp: bool,
    pub(super) kink: f64,
}

/// The patches of one connected piece of the cage.
#[derive(Clone, Debug)]
pub struct Shell {
    pub(super) patches: Vec<usize>,
    pub(super) is_closed: bool,
    pub(super) cavity_of: Option<usize>,
}

impl Patch {
    /// The surface. Each quad of the cage takes a unit square of its domain, and its normal
    /// `∂u × ∂v` points out of a closed shell.
    pub fn surface(&self) -> &RationalSurface<3> {
        &self.surface
    }

    /// The edges around the patch, anticlockwise from `(0, 0)`. A side can have several.
    pub fn boundary(&self) -> &[EdgeUse] {
        &self.boundary
    }

    /// The largest distance found between the patch and the limit surface at the same
    /// [`location`](Self::location). It is zero for a patch that is exact to rounding.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// The location on the cage that the patch has at `(u, v)`, or at the nearest point of its
    /// domain.
    pub fn location(&self, u: f64, v: f64) -> Location {
        let counts = self.surface.domain().map(|[_, end]| end.ceil() as usize);
        let [i, j] = [(u as usize).min(counts[0] - 1), (v as usize).min(counts[1] - 1)];
        let (cell, turns) = self.tiles[i * counts[1] + j];
        cell.location(turned([u - i as f64, v - j as f64], turns, cell.size()))
    }
}

impl PatchEdge {
    /// The curve, which lies in both patches to rounding.
    pub fn curve(&self) -> &RationalCurve<3> {
        &self.curve
    }

    /// The indices of the vertices at which the curve starts and ends. They are never the same.
    pub fn vertices(&self) -> [usize; 2] {
        self.vertices
    }

    /// The index of the patch whose boundary runs the same way as the curve.
    pub fn left(&self) -> usize {
        self.left
    }

    /// The index of the other patch, unless the edge is on a border.
    pub fn right(&self) -> Option<usize> {
        self.right
    }

    /// Whether the edge is on a border or an infinitely sharp crease.
    pub fn is_sharp(&self) -> bool {
        self.is_sharp
    }

    /// The largest angle found between the normals of its two patches, in radians, or zero if it is
    /// sharp. It is above 1° only if the limit surface folds over itself near an end.
    ///
    /// A sharp corner or a vertex of valence 2 has no tangent plane, so the 1/256 of a cage edge
    /// next to one does not count.
    pub fn kink(&self) -> f64 {
        self.kink
    }
}

impl Shell {
    /// The indices of its patches.
    pub fn patches(&self) -> &[usize] {
        &self.patches
    }

    /// Whether it has no border, and so bounds a solid or a cavity.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// The index of the closed shell in whose solid this one is a cavity, if it is one.
    ///
    /// A cavity's patches still face away from its own middle, so into that solid.
    pub fn cavity_of(&self) -> Option<usize> {
        self.cavity_of
    }
}
