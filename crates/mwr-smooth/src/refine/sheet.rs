//! Sheets: sets of coarse triangles that are triangulated afresh inside their curved outline.
//!
//! When the outline of a hole bulges, it overtakes the thin triangles that fan out from it. Their
//! edges mean nothing to the shape, so they are dropped. Every plane is a sheet. On a round wall
//! only the triangles that fold make one, which keeps the points that are still inside it.

use std::collections::HashMap;

use mwr_mesh::{Edge, Face, Halfedge};
use nalgebra::{Matrix2, Vector2};

use super::pattern::Joins;
use super::{Refinement, delaunay};
use crate::carry::are_alike;
use crate::coarse::{Vector, face, reject, sides, unit};
use crate::infer::Surface;

/// How near a kept point may be to the outline or to another, in pieces. Nearer ones make slivers.
const CLEARANCE: f64 = 0.5;

pub(super) struct Sheet {
    pub(super) faces: Vec<Face>,
    /// As slots.
    pub(super) triangles: Vec<[u32; 3]>,
    /// The first slot of each segment of the outline.
    pub(super) outline: Vec<u32>,
    pub(super) joins: Joins,
}

impl Refinement<'_> {
    /// The faces that can be reached from `seed` across smooth edges, among those that `admit`
    /// picks, without a jump in a label or a channel. They are sorted.
    pub(super) fn gather(&self, seed: Face, admit: &mut dyn FnMut(Face) -> bool) -> Vec<Face> {
        let (shape, topology) = (self.shape, &self.shape.coarse.topology);
        let (mut faces, mut offered, mut reached) = (Vec::new(), vec![seed], HashMap::new());
        while let Some(current) = offered.pop() {
            let agrees = |&corner: &Halfedge| {
                let other = reached.get(&topology.origin(corner));
                other.is_none_or(|&other| are_alike(&shape.coarse.mesh, [corner, other]))
            };
            if sides(current).iter().all(agrees) && admit(current) {
                faces.push(current);
                for side in sides(current) {
                    reached.insert(topology.origin(side), side);
                    offered.extend(
                        topology
                            .twin(side)
                            .filter(|_| !shape.is_sharp[topology.edge(side)])
                            .map(face),
                    );
                }
            }
        }
        faces.sort_unstable();
        faces
    }

    /// Triangulates sorted faces, or names the edges whose curves prevent it, if it can tell.
    pub(super) fn fill(&self, faces: &[Face]) -> Result<Sheet, Vec<Edge>> {
        let (shape, layout, topology) = (self.shape, &self.layout, &self.shape.coarse.topology);
        let (mut slots, mut known) = (Vec::new(), HashMap::new());
        let mut site = |slot: u32| {
            *known.entry(self.point_of[slot as usize]).or_insert_with(|| {
                slots.push(slot);
                slots.len() as u32 - 1
            })
        };
        let (mut segments, mut outline, mut optional) = (Vec::new(), Vec::new(), Vec::new());
        for side in faces.iter().flat_map(|&face| sides(face)) {
            site(layout.slots(side).start);
            match topology.twin(side).filter(|_| !shape.is_sharp[topology.edge(side)]) {
                Some(twin) if faces.binary_search(&face(twin)).is_ok() => {
                    optional.extend(layout.slots(side).skip(1).filter(|_| side < twin));
                }
                _ => {
                    segments.extend(layout.segments(side).map(|segment| segment.map(&mut site)));
                    outline.extend(layout.slots(side));
                }
            }
        }
        optional.extend(faces.iter().flat_map(|&face| layout.inner_slots(face)));

        let (flatten, needed) = (self.flattening(faces), slots.len());
        let mut flat: Vec<_> = slots.iter().map(|&slot| flatten(slot)).collect();
        for (slot, point) in optional.into_iter().map(|slot| (slot, flatten(slot))) {
            let from_segment = |segment: &[u32; 2]| {
                let [a, b] = segment.map(|site| flat[site as usize]);
                a.lerp(&b, ((point - a).dot(&(b - a)) / (b - a).norm_squared()).clamp(0.0, 1.0))
            };
            let mut others = segments.iter().map(from_segment).chain(flat.iter().copied());
            if others.all(|other| (other - point).norm() >= CLEARANCE) {
                flat.push(point);
                slots.push(slot);
            }
        }

        let flat: Vec<[f64; 2]> = flat.into_iter().map(Into::into).collect();
        let edge = |segment: usize| topology.edge(layout.side_of(outline[segment]));
        let triangles = delaunay::fill(&flat, &segments);
        let triangles =
            triangles.map_err(|at_fault| at_fault.into_iter().map(edge).collect::<Vec<_>>())?;
        let mut is_used = vec![false; slots.len()];
        triangles.as_flattened().iter().for_each(|&site| is_used[site as usize] = true);
        if is_used[..needed].contains(&false) {
            return Err(Vec::new());
        }
        let is_flat = shape.surface[faces[0]] == Surface::Plane;
        let joins = if is_flat { Joins::default() } else { Joins::new(&triangles, &segments) };
        let triangles = triangles.iter().map(|t| t.map(|site| slots[site as usize])).collect();
        Ok(Sheet { faces: faces.to_vec(), triangles, outline, joins })
    }

    /// The projection along the faces' mean normal. On a round wall it is stretched so that the
    /// pieces of their edges are about 1 long, whichever way they run.
    fn flattening(&self, faces: &[Face]) -> impl Fn(u32) -> Vector2<f64> {
        let (shape, coarse) = (self.shape, self.shape.coarse);
        let normal = unit(faces.iter().map(|&face| shape.facets.normal(face)).sum());
        let u = unit(reject(Vector::ith(normal.iamin(), 1.0), &normal));
        let mut axes =
            nalgebra::Matrix2x3::from_rows(&[u, normal.cross(&u)].map(|axis| axis.transpose()))
                / coarse.size;
        if shape.surface[faces[0]] != Surface::Plane {
            let sides = faces.iter().flat_map(|&face| sides(face));
            let pieces =
                sides.map(|side| axes * coarse.chord(side) / self.layout.slots(side).len() as f64);
            let spread: Matrix2<f64> = pieces.map(|piece| piece * piece.transpose()).sum();
            if let Some(factors) = (spread / (1.5 * faces.len() as f64)).cholesky() {
                factors.l().solve_lower_triangular_mut(&mut axes);
            }
        }
        let origin = coarse.triangle(faces[0])[0];
        move |slot| axes * (self.point(slot) - origin)
    }
}
