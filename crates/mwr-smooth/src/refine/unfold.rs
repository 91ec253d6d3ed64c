//! Finds folds, and removes them.
//!
//! Triangles that fold on a round wall are triangulated afresh with their neighbours. Failing
//! that, and on other surfaces, the edges there are bent half as much, and then not at all, which
//! leaves the input's own triangle. Only the faces beside those edges are made again.

use std::collections::BTreeSet;

use mwr_mesh::{Edge, FOLD_ANGLE, Face, Halfedge};

use super::pattern::Joins;
use super::{NO_SHEET, Refinement};
use crate::Error;
use crate::coarse::{Vector, area_vector, degrees, face, sides, unit};
use crate::infer::Surface;

/// On a smooth machined surface, triangles that turn by more than this have folded.
const SMOOTH_FOLD: f64 = degrees(100.0);

/// The same elsewhere. It leaves room for rounding to `f32`.
const SHARP_FOLD: f64 = FOLD_ANGLE - degrees(2.0);

/// After this many rounds, a plane that still fails has its whole outline straightened.
const PATIENCE: usize = 8;

/// How many rings of neighbours a sheet on a round wall may take in, and how many slots in all:
/// filling it takes time in their square.
const RINGS: usize = 3;
const LARGEST_SHEET: usize = 4000;

impl Refinement<'_> {
    /// Places the points of these edges and faces, and of any others that it has to change.
    pub(super) fn place_without_folds(
        &mut self,
        mut edges: Vec<Edge>,
        mut faces: Vec<Face>,
    ) -> Result<(), Error> {
        let topology = &self.shape.coarse.topology;
        let is_everything = faces.len() == topology.face_count();
        for round in 0.. {
            edges.iter().try_for_each(|&edge| self.cut(edge))?;
            edges.clear();
            let planes = self.open_sheets(&mut faces);
            planes
                .into_iter()
                .for_each(|plane| self.fill_plane(plane, round >= PATIENCE, &mut edges));
            let (mut folded, mut normals) = (Vec::new(), Vec::new());
            for &face in &faces {
                if self.sheet(face).is_none() {
                    self.place_inner_points(face)?;
                    folded.extend(self.patch_folds(face, &mut normals).then_some(face));
                }
            }
            for side in faces.iter().flat_map(|&face| sides(face)) {
                let twin =
                    topology.twin(side).filter(|&twin| round > 0 || !is_everything || side < twin);
                folded.extend(
                    twin.filter(|&twin| self.edge_folds(side, twin))
                        .iter()
                        .flat_map(|&twin| [side, twin].map(face)),
                );
            }

            folded.retain(|&face| self.shape.surface[face] != Surface::Plane);
            folded.sort_unstable();
            folded.dedup();
            let was_in_sheet: Vec<_> =
                folded.iter().map(|&face| self.sheet(face).is_some()).collect();
            for &face in &folded {
                if self.sheet(face).is_none() && self.shape.primitive(face).is_some() {
                    self.try_sheet(face);
                }
            }
            for (face, was_in_sheet) in folded.into_iter().zip(was_in_sheet) {
                if was_in_sheet || self.sheet(face).is_none() && self.has_fold(face) {
                    edges.extend(sides(face).map(|side| topology.edge(side)));
                }
            }

            edges.sort_unstable();
            edges.dedup();
            edges.retain(|&edge| self.is_bent(edge));
            if edges.is_empty() {
                break;
            }
            edges.iter().for_each(|&edge| self.bulge[edge] -= 0.5);
            faces =
                edges.iter().flat_map(|&edge| topology.edge_halfedges(edge)).map(face).collect();
        }
        Ok(())
    }

    /// Places again those of the faces that have folded since their points were moved.
    pub(super) fn undo_folds(&mut self, moved: &[Face]) -> Result<(), Error> {
        let (topology, mut normals) = (&self.shape.coarse.topology, Vec::new());
        moved.iter().for_each(|&face| _ = self.patch_folds(face, &mut normals));
        let folded = moved.iter().filter(|&&face| self.has_fold(face));
        let edges: Vec<_> =
            folded.flat_map(|&face| sides(face)).map(|side| topology.edge(side)).collect();
        let faces =
            edges.iter().flat_map(|&edge| topology.edge_halfedges(edge)).map(face).collect();
        self.place_without_folds(edges, faces)
    }

    fn has_fold(&self, face: Face) -> bool {
        let twin = |side| self.shape.coarse.topology.twin(side);
        let folds = |side| twin(side).is_some_and(|twin| self.edge_folds(side, twin));
        self.is_too_rough(face) || sides(face).into_iter().any(folds)
    }

    fn is_bent(&self, edge: Edge) -> bool {
        self.bulge[edge] > 0.0 && self.layout.pieces[edge] > 1
    }

    /// Dissolves the sheets that hold any of the faces, and adds their other faces. Returns the
    /// faces of each plane that is to be filled.
    fn open_sheets(&mut self, faces: &mut Vec<Face>) -> Vec<Vec<Face>> {
        for k in 0..faces.len() {
            let sheet =
                self.sheets.get_mut(self.sheet_of[faces[k]] as usize).and_then(Option::take);
            faces.extend(sheet.into_iter().flat_map(|sheet| sheet.faces));
        }
        faces.sort_unstable();
        faces.dedup();
        faces.iter().for_each(|&face| self.sheet_of[face] = NO_SHEET);

        let (shape, mut planes, mut taken) =
            (self.shape, Vec::new(), std::collections::HashSet::new());
        for &seed in faces.iter().filter(|&&face| shape.surface[face] == Surface::Plane) {
            if self.layout.pattern(seed).triangles.len() > 1 && !taken.contains(&seed) {
                let is_free = |face| {
                    shape.facets.of[face] == shape.facets.of[seed] && self.sheet(face).is_none()
                };
                planes.push(self.gather(seed, &mut |face| is_free(face) && taken.insert(face)));
            }
        }
        planes
    }

    /// A plane that cannot be filled keeps its patterns until its outline is straighter.
    fn fill_plane(&mut self, faces: Vec<Face>, is_last_try: bool, blamed: &mut Vec<Edge>) {
        let sides = || faces.iter().flat_map(|&face| sides(face));
        match self.fill(&faces) {
            Ok(sheet) => {
                let normal = self.shape.facets.normal(faces[0]).cast();
                sheet.outline.iter().for_each(|&slot| self.rim_normals[slot as usize] = normal);
                self.adopt(sheet);
            }
            Err(edges) if !is_last_try && edges.iter().any(|&edge| self.is_bent(edge)) => {
                blamed.extend(edges)
            }
            Err(_) => blamed.extend(sides().map(|side| self.shape.coarse.topology.edge(side))),
        }
    }

    fn adopt(&mut self, sheet: super::Sheet) {
        for &face in &sheet.faces {
            let former = std::mem::replace(&mut self.sheet_of[face], self.sheets.len() as u32);
            self.sheets.get_mut(former as usize).map(Option::take);
        }
        self.sheets.push(Some(sheet));
    }

    /// Makes a sheet around a face, with more neighbours each time, until one has no fold.
    fn try_sheet(&mut self, seed: Face) {
        let (shape, topology) = (self.shape, &self.shape.coarse.topology);
        let mut faces = vec![seed];
        for _ in 0..RINGS {
            let around =
                faces.iter().flat_map(|&face| sides(face)).map(|side| face(topology.radial(side)));
            let mut wanted: BTreeSet<_> =
                around.filter(|&f| shape.surface[f] == shape.surface[seed]).chain([seed]).collect();
            let merged: Vec<_> = wanted
                .iter()
                .filter_map(|&face| self.sheet(face))
                .flat_map(|s| s.faces.clone())
                .collect();
            wanted.extend(merged.iter().chain(&faces));
            faces = self.gather(seed, &mut |face| wanted.remove(&face));
            let slots: usize =
                faces.iter().map(|&face| self.layout.pattern(face).triangles.len()).sum();
            if slots > LARGEST_SHEET || merged.iter().any(|face| wanted.contains(face)) {
                return;
            }
            let Ok(sheet) = self.fill(&faces) else { continue };
            let normals: Vec<_> =
                sheet.triangles.iter().map(|&triangle| self.normal(triangle)).collect();
            let before: Vec<_> =
                sheet.outline.iter().map(|&slot| self.rim_normals[slot as usize]).collect();
            let rim = sheet.outline.iter().zip(&sheet.joins.rim);
            rim.for_each(|(&slot, &t)| {
                self.rim_normals[slot as usize] = normals[t as usize].cast()
            });
            let mut outline = sheet.outline.iter().map(|&slot| self.layout.side_of(slot));
            let folds = |side| topology.twin(side).is_some_and(|twin| self.edge_folds(side, twin));
            if least_cosine(&normals, &sheet.joins) >= SMOOTH_FOLD.cos() && !outline.any(folds) {
                return self.adopt(sheet);
            }
            sheet
                .outline
                .iter()
                .zip(before)
                .for_each(|(&slot, n)| self.rim_normals[slot as usize] = n);
        }
    }

    fn normal(&self, triangle: [u32; 3]) -> Vector {
        unit(area_vector(triangle.map(|slot| self.point(slot))))
    }

    /// Whether a patch's own triangles fold. It notes their normals along its rim.
    fn patch_folds(&mut self, face: Face, normals: &mut Vec<Vector>) -> bool {
        normals.clear();
        normals.extend(self.layout.triangles(face).map(|triangle| self.normal(triangle)));
        let joins = &self.layout.pattern(face).joins;
        let start = self.layout.slots(sides(face)[0]).start as usize;
        for (noted, &triangle) in self.rim_normals[start..].iter_mut().zip(&joins.rim) {
            *noted = normals[triangle as usize].cast();
        }
        self.roughest[face] = least_cosine(normals, joins) as f32;
        self.is_too_rough(face)
    }

    fn is_too_rough(&self, face: Face) -> bool {
        let limit = if self.shape.is_organic(face) { SHARP_FOLD.cos() } else { SMOOTH_FOLD.cos() };
        f64::from(self.roughest[face]) < limit
    }

    /// Whether the triangles on the two sides of an edge fold, where the input's did not.
    fn edge_folds(&self, side: Halfedge, twin: Halfedge) -> bool {
        let (shape, edge) = (self.shape, self.shape.coarse.topology.edge(side));
        let cosine = f64::from(self.cosine_across(side, twin));
        let is_inside_sheet = || {
            self.sheet(face(side)).is_some()
                && self.sheet_of[face(side)] == self.sheet_of[face(twin)]
        };
        let turn = shape.facets.turn[edge];
        let is_gentle =
            !shape.is_sharp[edge] && !shape.is_organic(face(side)) && turn < SMOOTH_FOLD / 2.0;
        let limit = if is_gentle { SMOOTH_FOLD } else { SHARP_FOLD.max(turn + degrees(0.01)) };
        cosine < 0.0 && cosine < limit.cos() && turn <= FOLD_ANGLE && !is_inside_sheet()
    }

    /// The cosine of the sharpest turn between the triangles on the two sides of an edge.
    pub(super) fn cosine_across(&self, side: Halfedge, twin: Halfedge) -> f32 {
        let pairs = self.layout.slots(side).zip(self.layout.slots(twin).rev());
        let normal = |slot: u32| &self.rim_normals[slot as usize];
        pairs.map(|(a, b)| normal(a).dot(normal(b))).fold(1.0, f32::min)
    }
}

fn least_cosine(normals: &[Vector], joins: &Joins) -> f64 {
    joins
        .pairs
        .iter()
        .map(|&[a, b]| normals[a as usize].dot(&normals[b as usize]))
        .fold(1.0, f64::min)
}
