//! A cage's surface, for each step of a drag.

use std::sync::Arc;

use anyhow::Result;
use mwr::mesh::{Mesh, Polygons};
use mwr::nalgebra::{Point3, Vector3};
use mwr::subdiv::{self, Evaluator, Options};

use super::Measure;
use super::skin::{Skin, curvatures, split};
use crate::Cage;
use crate::net::fans;

/// The part of subdividing a cage that its points and weights do not change.
#[derive(Debug)]
pub(super) struct Refiner {
    frame: Arc<subdiv::Cage>,
    evaluator: Evaluator,
    /// The refined faces cut apart along the creases, if any are left, so that they shade sharp.
    cut: Option<(Polygons, Vec<[usize; 2]>)>,
    triangles: Arc<[[u32; 3]]>,
    points: Vec<Point3<f64>>,
    normals: Vec<Vector3<f64>>,
}

impl Refiner {
    pub(super) fn new(cage: &Cage) -> Result<Self> {
        let (frame, levels) = (cage.frame.clone(), cage.preview_levels());
        let evaluator = frame.evaluator(levels)?;
        let mut cut = None;
        if !frame.mesh().creases().is_empty() {
            let equal = vec![Default::default(); cage.weights.len()];
            let fine = frame.subdivide(&equal, &Options::default().levels(levels))?.mesh;
            let sides = fine.shading_normals()?;
            cut = sides.indices().map(|sides| split(fine.faces(), sides)).transpose()?;
        }
        let faces = cut.as_ref().map_or(evaluator.faces(), |(faces, _)| faces);
        Ok(Self {
            triangles: fans(faces).collect(),
            points: vec![Point3::origin(); evaluator.faces().vertex_count()],
            normals: vec![Vector3::zeros(); faces.vertex_count()],
            frame,
            evaluator,
            cut,
        })
    }

    pub(super) fn fits(&self, cage: &Cage) -> bool {
        Arc::ptr_eq(&self.frame, &cage.frame)
    }

    pub(super) fn skin(
        &mut self,
        cage: &Cage,
        extent: (Point3<f64>, f64),
        measure: Option<Measure>,
    ) -> Result<Skin> {
        self.evaluator.evaluate(&cage.points, &cage.weights, &mut self.points)?;
        let copies;
        let (faces, points) = match &self.cut {
            Some((faces, sources)) => {
                copies = Vec::from_iter(sources.iter().map(|&[vertex, _]| self.points[vertex]));
                faces.write_vertex_normals(&copies, &mut self.normals)?;
                (faces, &copies)
            }
            None => {
                self.evaluator.normals(&self.points, &mut self.normals)?;
                (self.evaluator.faces(), &self.points)
            }
        };
        let curvatures = match measure {
            Some(_) => curvatures(&Mesh::new(points.clone(), faces.clone())?, measure)?,
            None => Vec::new(),
        };
        let vertices = points.iter().copied().zip(self.normals.iter().copied());
        Ok(Skin::new(extent, vertices, curvatures, self.triangles.clone()))
    }
}
