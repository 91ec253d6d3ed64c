//! The point, tangents and first spans that the patches at an extraordinary vertex have in common.
//!
//! The limit surface has no derivatives there, so differences stand in for them, pressed into the
//! tangent plane. Neighbours then differ in normal only over their first spans, and less as those
//! shrink. At a high valence that is too slow, as the surface's own normal converges slowly; the
//! target is then flattened onto its tangent plane, within a radius where that moves it by a
//! fraction of the tolerance.

use std::collections::BTreeMap;

use mwr_mesh::{Face, Halfedge};
use nalgebra::Vector3;

use super::CageError;
use super::cells::{Fan, VertexRule, turned};
use super::spline::SHORTEST_SPAN;
use super::target::{Homogeneous, Jet, Target, point};

/// Where a vertex has no tangent plane, normals are left to differ within this of it.
const CONE_RADIUS: f64 = 1.0 / 256.0;

/// Below this fraction of the flattening radius, shorter spans leave a kink: the cage is folded.
const MIN_SPAN_FRACTION: f64 = 1.0 / 256.0;

/// Differences are taken over the first span divided by this power of the degree. With 1 they are
/// too coarse for the fitted curve, which overshoots, and with 2 it cannot follow them.
const DIFFERENCE_EXPONENT: f64 = 1.4;

/// Flattening starts once the first span is this fraction of its radius, so that the spline has
/// several spans to follow it with.
const FLATTENING_ONSET: f64 = 0.25;

/// Half the side of the smallest cell, so that the flattened parts of two vertices never overlap.
const MAX_FLATTENING_RADIUS: f64 = 0.25;

/// Controls within this many first spans of a flattened vertex lie in its tangent plane.
const PLANAR_SPANS: f64 = 8.0;

/// One fan of cells at an extraordinary vertex.
#[derive(Clone)]
pub(super) struct Extraordinary<'a> {
    fan: &'a Fan,
    /// The length of the first span of each edge.
    pub(super) span: f64,
    /// For each half-edge of the fan.
    pub(super) jets: Vec<Jet>,
    value: Homogeneous,
    normal: Option<Vector3<f64>>,
    /// How far flattening can reach, once that has been needed.
    radius: Option<f64>,
    is_flattened: bool,
}

impl<'a> Extraordinary<'a> {
    pub(super) fn new(target: &Target<'_>, fan: &'a Fan) -> Result<Self, CageError> {
        let (cells, first) = (target.cells, fan.halfedges[0]);
        let edges = fan.halfedges.iter().flat_map(|&h| [h, cells.topology.previous(h)]);
        let span = edges.map(|h| cells.runs[h].length).fold(1.0, f64::min);
        let has_plane = match fan.rule {
            VertexRule::Smooth | VertexRule::Dart => fan.halfedges.len() > 2,
            VertexRule::Crease => true,
            VertexRule::Corner => false,
        };
        let normal = has_plane.then(|| target.surface.normal(target.location(first, 0.0)).ok());
        let (value, normal) = (target.beside(first, 0.0, 0.0)?, normal.flatten());
        let jets = Vec::new();
        let mut vertex = Self { fan, span, jets, value, normal, radius: None, is_flattened: false };
        vertex.update(target)?;
        Ok(vertex)
    }

    /// Whether an edge of the fan takes its tangent and first spans from here. One that stays sharp
    /// through the vertex is a curve of its own.
    pub(super) fn governs(&self, is_sharp: bool) -> bool {
        !is_sharp || self.fan.rule == VertexRule::Dart
    }

    /// Whether normals should agree at this distance from the vertex.
    pub(super) fn is_smooth_at(&self, distance: f64) -> bool {
        self.normal.is_some() || distance > CONE_RADIUS
    }

    /// Halves the first spans, and says whether that could be done and may help.
    pub(super) fn refine(
        &mut self,
        target: &Target<'_>,
        for_kink: bool,
        tolerance: f64,
    ) -> Result<bool, CageError> {
        if for_kink && self.normal.is_some() {
            let radius =
                self.radius.map_or_else(|| self.flattening_radius(target, tolerance), Ok)?;
            self.radius = Some(radius);
            if self.span <= MIN_SPAN_FRACTION * radius {
                return Ok(false);
            }
            self.is_flattened |= self.span <= FLATTENING_ONSET * radius;
        }
        let is_exhausted =
            for_kink && self.normal.is_none() && self.span <= MIN_SPAN_FRACTION * CONE_RADIUS;
        if is_exhausted || self.span <= SHORTEST_SPAN {
            return Ok(false);
        }
        self.span *= 0.5;
        self.update(target)?;
        Ok(true)
    }

    /// The target, or a derivative across an edge, at distances along and across one of the fan's
    /// half-edges, as the patches should take it.
    pub(super) fn flattened(
        &self,
        target: &Target<'_>,
        halfedge: Halfedge,
        [a, b]: [f64; 2],
        value: Homogeneous,
    ) -> Homogeneous {
        let Some(radius) =
            self.radius.filter(|&r| self.is_flattened && a < r && b < r && a + b > 0.0)
        else {
            return value;
        };
        // Each factor is level across the edges, so neighbours still agree in their derivatives.
        // None of it reaches a sharp edge, which the fan beyond shares.
        let fade = |t: f64| (1.0 - (t / radius).powi(2)).powi(2);
        let keep = |h, t: f64| if target.cells.is_sharp(h) { t * t / (a * a + b * b) } else { 1.0 };
        let back = target.cells.topology.previous(halfedge);
        value - self.height(&value) * (fade(a) * fade(b) * keep(halfedge, b) * keep(back, a))
    }

    /// Presses a seam's controls into the tangent plane, if they are this near a flattened vertex.
    /// The errors of longer spans would otherwise ring on into the shortest, and swamp their shape.
    pub(super) fn project_controls(&self, distance: f64, controls: &mut [Homogeneous]) {
        if self.radius.is_some_and(|r| {
            self.is_flattened && distance <= (0.5 * r).min(PLANAR_SPANS * self.span)
        }) {
            controls.iter_mut().for_each(|control| *control -= self.height(control));
        }
    }

    /// The part of a value or a derivative that is out of the tangent plane.
    fn height(&self, value: &Homogeneous) -> Homogeneous {
        let normal = self.normal.unwrap_or_default();
        normal.push(0.0) * normal.dot(&(value.xyz() - point(&self.value) * value.w))
    }

    /// The largest radius in which the surface is within `tolerance` of its tangent plane.
    /// Flattening moves it by under a third of that.
    fn flattening_radius(&self, target: &Target<'_>, tolerance: f64) -> Result<f64, CageError> {
        let mut radius = MAX_FLATTENING_RADIUS;
        for &halfedge in &self.fan.halfedges {
            for [a, b] in [[1.0, 0.0], [1.0, 1.0], [0.5, 0.0], [0.5, 0.5]] {
                while radius > SHORTEST_SPAN {
                    let value = target.beside(halfedge, a * radius, b * radius)?;
                    if self.height(&value).norm() <= a * tolerance * value.w {
                        break;
                    }
                    radius *= 0.5;
                }
            }
        }
        Ok(radius)
    }

    fn update(&mut self, target: &Target<'_>) -> Result<(), CageError> {
        let (step, value) =
            (self.span / (target.degree as f64).powf(DIFFERENCE_EXPONENT), self.value);
        let jet = |&h: &Halfedge| {
            let at = |a, b| {
                Ok::<_, CageError>(self.flattened(target, h, [a, b], target.beside(h, a, b)?))
            };
            let (along, across, opposite) = (at(step, 0.0)?, at(0.0, step)?, at(step, step)?);
            let secant = |end: Homogeneous| (end - value - self.height(&end)) / step;
            let mut jet = Jet {
                value,
                along: secant(along),
                across: secant(across),
                twist: (opposite - along - across + value) / (step * step),
            };
            if !self.governs(target.cells.is_sharp(h)) {
                jet.along = target.jet(h, 0.0)?.along;
            }
            if !self.governs(target.cells.is_sharp(target.cells.topology.previous(h))) {
                jet.across = target.jet(h, 0.0)?.across;
            }
            self.project_controls(0.0, std::slice::from_mut(&mut jet.twist));
            Ok(jet)
        };
        self.jets = self.fan.halfedges.iter().map(jet).collect::<Result<_, CageError>>()?;
        Ok(())
    }
}

/// Flattens the target's values in a cell for each extraordinary vertex at its corners.
pub(super) fn flattening<'a>(
    target: &'a Target<'_>,
    extraordinary: &'a BTreeMap<usize, Extraordinary<'_>>,
    cell: Face,
) -> impl Fn([f64; 2], Homogeneous) -> Homogeneous + 'a {
    let cells = target.cells;
    let vertex = |h| {
        cells.fan_of[h]
            .map(|(fan, _)| (h, &extraordinary[&fan]))
            .filter(|(_, vertex)| vertex.is_flattened)
    };
    let corners = Vec::from_iter(cells.topology.face_halfedges(cell).filter_map(vertex));
    move |parameters, value| {
        corners.iter().fold(value, |value, &(h, vertex)| {
            let from_corner = turned(parameters, 4 - cells.runs[h].side, cells.cells[cell].size());
            vertex.flattened(target, h, from_corner, value)
        })
    }
}
