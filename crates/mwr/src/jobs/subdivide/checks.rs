//! Signs that a mesh was not a cage, so that subdividing it has spoilt it.

use std::ops::Range;

use mwr_mesh::{Halfedge, Mesh, Topology};
use mwr_subdiv::{Cage, Options, Weight};

use crate::jobs::Error;

/// The cosine of 0.1°. Faces nearer than this are in one plane, to the rounding of a file.
const FLAT: f64 = 1.0 - 1.5e-6;
/// The cosine of 5°, above which an edge is bent.
const BENT: f64 = 0.996;
/// The cosine of 40°. CAD programs facet round faces more finely than this.
const SHARP: f64 = 0.766;
/// A triangle is a sliver if it is this many times as long as it is wide.
const SLIVER: f64 = 6.0;

/// The shares of a machine part's area that are at least in planes, and in planes that end at a
/// sharp edge or are cut into slivers. Scans and cages have under 0.2 of the first, or next to none
/// of the second; parts have 0.28 and 0.14 or more.
const PLANAR_SHARE: f64 = 0.25;
const HARD_SHARE: f64 = 0.1;

/// How many faces are searched for folds, which bounds the time at about 2 ms.
const SEARCHED: usize = 1 << 14;
/// They are taken in runs of this many from a larger mesh.
const RUN: usize = 1 << 10;
/// Folds are worth a warning from this many for each face. Scans have a few at their worst slivers.
const FOLDS_A_FACE: f64 = 1e-3;

/// Whether a mesh is the faceted form of a shape with planes and sharp edges.
///
/// Exporters cut planes into triangles, or leave them as polygons of many sides. Quads with sharp
/// edges are how cages are modelled too, so they count only if the file shades some of their edges
/// sharp and others smooth.
pub(super) fn is_hard_surface(mesh: &Mesh, topology: &Topology) -> bool {
    let (normals, points) = (mesh.face_normals(), mesh.points());
    let shading = mesh.normals().and_then(|normals| Some((normals.values(), normals.indices()?)));
    let is_shaded_sharp = |side: Halfedge, twin| {
        shading.is_some_and(|(values, indices)| {
            let [a, b] = [side, topology.next(twin)].map(|h| values[indices[h.index()] as usize]);
            a.dot(&b) < BENT * a.norm() * b.norm()
        })
    };
    let (mut total, mut planar, mut hard, mut shaded_sharp) = (0.0, 0.0, 0.0, 0.0);
    let mut has_smooth_shading = false;
    for face in topology.faces() {
        let (mut least, mut most, mut is_marked) = (1.0f64, -1.0f64, false);
        for side in topology.face_halfedges(face) {
            let Some(twin) = topology.twin(side) else { continue };
            let cosine = normals[face].dot(&normals[topology.face(twin)]);
            (least, most) = (least.min(cosine), most.max(cosine));
            if cosine < BENT {
                let is_sharp = is_shaded_sharp(side, twin);
                is_marked |= is_sharp && cosine < SHARP;
                has_smooth_shading |= !is_sharp;
            }
        }
        let corners = mesh.faces().face(face.index());
        let point = |k: usize| points[corners[k % corners.len()] as usize];
        let fan =
            (2..corners.len()).map(|k| (point(k - 1) - point(0)).cross(&(point(k) - point(0))));
        let twice_area = fan.map(|area| area.dot(&normals[face])).sum::<f64>();
        total += twice_area;
        shaded_sharp += if is_marked { twice_area } else { 0.0 };
        if corners.len() == 3 && most > FLAT || corners.len() > 6 {
            let mut sides = (0..3).map(|k| (point(k + 1) - point(k)).norm_squared());
            let is_sliver = least < BENT && sides.any(|square| square > SLIVER * twice_area);
            planar += twice_area;
            hard += if least < SHARP || is_sliver { twice_area } else { 0.0 };
        }
    }
    planar > PLANAR_SHARE * total && hard > HARD_SHARE * total
        || has_smooth_shading && shaded_sharp > 2.0 * HARD_SHARE * total
}

/// Whether subdivision has made folds that the cage did not have.
///
/// A fold stays from level to level, so a small cage's are looked for at a low one. A large cage's
/// are looked for in a sample of the result.
pub(super) fn has_folded(cage: &Cage, weights: &[Weight<3>], fine: &Mesh) -> Result<bool, Error> {
    let (coarse, count) = (cage.mesh().faces(), fine.faces().len());
    let levels = (SEARCHED / coarse.len()).checked_ilog(4).unwrap_or(0) as usize;
    let (found, searched, whole) = if count <= SEARCHED {
        (fine.folds().len(), count, count)
    } else if levels >= 2 {
        let low = cage.subdivide(weights, &Options::default().levels(levels))?.mesh;
        (low.folds().len(), low.faces().len(), low.faces().len())
    } else {
        let runs = SEARCHED / RUN;
        let starts = (0..runs).map(|run| count / runs * run / RUN * RUN);
        let found = starts.map(|start| folds_among(fine, start..start + RUN));
        (found.sum::<Result<usize, Error>>()?, SEARCHED, count)
    };
    let least = FOLDS_A_FACE * searched as f64;
    if found as f64 <= least {
        return Ok(false);
    }
    // Each of the cage's own, such as a blade's edge, may remain as a row of short ones.
    let row = (whole as f64 / coarse.len() as f64).sqrt().ceil();
    let kept = cage.mesh().folds().len() as f64 * row * searched as f64 / whole as f64;
    Ok(found as f64 - kept > least)
}

fn folds_among(mesh: &Mesh, faces: Range<usize>) -> Result<usize, Error> {
    let faces = faces.map(|face| mesh.faces().face(face)).filter(|face| !face.is_empty());
    let mut vertices = Vec::from_iter(faces.clone().flatten().copied());
    vertices.sort_unstable();
    vertices.dedup();
    let points = vertices.iter().map(|&vertex| mesh.points()[vertex as usize]).collect();
    let local = |vertex: &u32| vertices.partition_point(|other| other < vertex) as u32;
    let faces = faces.map(|face| Vec::from_iter(face.iter().map(local)));
    Ok(Mesh::from_faces(points, faces)?.folds().len())
}
