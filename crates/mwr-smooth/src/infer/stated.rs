//! Which edges the file or the caller calls sharp or smooth.

use mwr_mesh::{Attribute, Edge, Halfedge, Vertex};

use super::facets::Facets;
use crate::coarse::{Coarse, angle, degrees, face, next, sides};

/// Stored normals closer than this are the same normal. Files round them to a few digits.
const SAME_NORMAL: f64 = degrees(1.0);

/// An edge that turns by more than this is not believed to be smooth: some programs shade a whole
/// cube smooth. It is just over a hexagon's turn.
pub(super) const STEEPEST_SMOOTH: f64 = degrees(65.0);

/// Edges within this of the crease angle count as not above it, so that edges that are alike are
/// treated alike however they were rounded.
const ANGLE_SLACK: f64 = degrees(0.05);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stated {
    Nothing,
    Smooth,
    /// Smooth by the caller's crease angle, which outranks the geometry.
    Forced,
    Sharp,
}

/// What is said of each edge, and whether the mesh's shading said any of it.
pub(super) fn read(
    coarse: &Coarse,
    facets: &Facets,
    crease_angle: Option<f64>,
) -> (Attribute<Edge, Stated>, bool) {
    let topology = &coarse.topology;
    let by_angle = |limit: f64| {
        let is_above = |edge| facets.turn[edge] > limit + ANGLE_SLACK;
        topology.edges().map(|e| if is_above(e) { Stated::Sharp } else { Stated::Forced }).collect()
    };
    let shading = if crease_angle.is_none() { shading(coarse, facets) } else { None };
    let is_shaded = shading.is_some();
    let nothing = || Attribute::filled(topology.edge_count(), Stated::Nothing);
    let mut stated = crease_angle.map(by_angle).or(shading).unwrap_or_else(nothing);
    for crease in coarse.mesh.creases().iter().filter(|crease| crease.sharpness > 0.0) {
        let [a, b] = crease.vertices.map(|vertex| Vertex::new(vertex as usize));
        if let Some(edge) = topology.find_edge(a, b) {
            stated[edge] = Stated::Sharp;
        }
    }
    (stated, is_shaded)
}

/// The edges by stored normals or else by smoothing groups, unless those say nothing.
fn shading(coarse: &Coarse, facets: &Facets) -> Option<Attribute<Edge, Stated>> {
    let (mesh, topology) = (&coarse.mesh, &coarse.topology);
    let by_normals = mesh.normals().and_then(|normals| {
        let indices = normals.corner_indices(mesh.faces());
        let normal = |corner: Halfedge| &normals.values()[indices[corner.index()] as usize];
        let same = |a, b| angle(normal(a), normal(b)) < SAME_NORMAL;
        let is_flat = |face| sides(face).iter().all(|&corner| same(corner, next(corner)));
        // Where a sharp edge ends inside a smooth surface, its normals are split at one end only.
        let is_smooth = |a, b| same(a, next(b)) && same(next(a), b);
        if topology.faces().all(is_flat) { None } else { classify(coarse, facets, &is_smooth) }
    });
    by_normals.or_else(|| {
        let groups = mesh.smoothing_groups().filter(|groups| groups.iter().any(|&g| g != 0))?;
        let group = |side| groups[face(side).index()];
        classify(coarse, facets, &|a, b| group(a) != 0 && group(a) == group(b))
    })
}

/// Shading that is smooth across every edge, steep ones too, was made without a look at the shape.
fn classify(
    coarse: &Coarse,
    facets: &Facets,
    is_smooth: &dyn Fn(Halfedge, Halfedge) -> bool,
) -> Option<Attribute<Edge, Stated>> {
    let topology = &coarse.topology;
    let (mut any_sharp, mut any_steep) = (false, false);
    let edges = topology.edges().map(|edge| {
        let side = topology.halfedge(edge);
        match topology.twin(side) {
            Some(_) if facets.turn[edge] == 0.0 => Stated::Nothing,
            Some(twin) if !is_smooth(side, twin) => {
                any_sharp = true;
                Stated::Sharp
            }
            Some(_) if facets.turn[edge] <= STEEPEST_SMOOTH => Stated::Smooth,
            twin => {
                any_steep |= twin.is_some();
                Stated::Nothing
            }
        }
    });
    let edges = edges.collect();
    (any_sharp || !any_steep).then_some(edges)
}
