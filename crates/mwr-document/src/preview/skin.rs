//! Triangles as a GPU takes them.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use mwr::mesh::{Mesh, Polygons};
use mwr::nalgebra::{Point3, Vector3};

use super::Measure;
use crate::net::fans;

/// A position, a normal and a curvature. A normal of zero asks for the triangle's own.
pub type Vertex = [f32; 7];

/// A surface in single precision, which loses nothing to its size or its distance from zero.
#[derive(Debug)]
pub struct Skin {
    /// The point that positions are measured from.
    pub origin: Point3<f64>,
    /// The length that they are measured in.
    pub unit: f64,
    /// The vertices.
    pub vertices: Vec<Vertex>,
    /// Three vertices each. Versions of a cage share them.
    pub triangles: Arc<[[u32; 3]]>,
}

impl Skin {
    pub(super) fn new(
        (origin, unit): (Point3<f64>, f64),
        vertices: impl Iterator<Item = (Point3<f64>, Vector3<f64>)>,
        curvatures: impl IntoIterator<Item = f64>,
        triangles: Arc<[[u32; 3]]>,
    ) -> Self {
        let scale = unit.recip();
        let mut vertices = Vec::from_iter(vertices.map(|(point, n)| {
            let p = (point - origin) * scale;
            [p.x as f32, p.y as f32, p.z as f32, n.x as f32, n.y as f32, n.z as f32, 0.0]
        }));
        for (vertex, curvature) in vertices.iter_mut().zip(curvatures) {
            vertex[6] = (curvature as f32).clamp(f32::MIN, f32::MAX);
        }
        Self { origin, unit, vertices, triangles }
    }

    /// A mesh shaded by its own normals or smoothing groups, and without them as facets.
    pub(super) fn of_mesh(
        mesh: &Mesh,
        extent: (Point3<f64>, f64),
        measure: Option<Measure>,
    ) -> Result<Self> {
        let (curvatures, mesh) = (curvatures(mesh, measure)?, mesh.triangulated()?);
        let (points, faces) = (mesh.points(), mesh.faces());
        let Some(normals) = mesh.normals().cloned().or(mesh.smoothing_normals()?) else {
            let vertices = points.iter().map(|&point| (point, Vector3::zeros()));
            return Ok(Self::new(extent, vertices, curvatures, fans(faces).collect()));
        };
        let (faces, sources) = split(faces, normals.corner_indices(faces))?;
        let unit = |k: usize| normals.values()[k].try_normalize(0.0).unwrap_or_default();
        let vertices = sources.iter().map(|&[vertex, normal]| (points[vertex], unit(normal)));
        let curvatures = sources.iter().map_while(|&[vertex, _]| curvatures.get(vertex).copied());
        Ok(Self::new(extent, vertices, curvatures, fans(&faces).collect()))
    }

    /// Each triangle's curvature, and a number in proportion to its area.
    pub(super) fn curvatures_by_area(&self) -> impl Iterator<Item = (f64, f64)> {
        self.triangles.iter().map(|triangle| {
            let corners = triangle.map(|vertex| self.vertices[vertex as usize].map(f64::from));
            let [a, b, c] = corners.map(|v| Vector3::new(v[0], v[1], v[2]));
            (corners.iter().map(|v| v[6] / 3.0).sum(), (b - a).cross(&(c - a)).norm())
        })
    }

    /// The vertices, back in the design's coordinates.
    pub fn points(&self) -> impl Iterator<Item = Point3<f64>> {
        let offset = |v: &Vertex| Vector3::new(v[0], v[1], v[2]).cast() * self.unit;
        self.vertices.iter().map(move |vertex| self.origin + offset(vertex))
    }
}

/// A curvature for each vertex, if one is asked for.
pub(super) fn curvatures(mesh: &Mesh, measure: Option<Measure>) -> Result<Vec<f64>> {
    let Some(measure) = measure else { return Ok(Vec::new()) };
    Ok(mesh.curvatures()?.as_slice().iter().map(|at| measure.of(at.principal())).collect())
}

/// Gives a vertex a copy for each normal at its corners. Returns the faces on those copies, and
/// each one's vertex and normal.
pub(super) fn split(faces: &Polygons, normals: &[u32]) -> Result<(Polygons, Vec<[usize; 2]>)> {
    let (mut sources, mut copies) = (Vec::new(), HashMap::new());
    // Most vertices have one normal, and so never ask the map again.
    let mut latest = vec![None; faces.vertex_count()];
    let corners = faces.indices().iter().zip(normals).map(|(&vertex, &normal)| {
        let known = latest[vertex as usize].filter(|&(last, _)| last == normal);
        let (_, copy) = known.unwrap_or_else(|| {
            let copy = copies.entry([vertex, normal]).or_insert_with(|| {
                sources.push([vertex as usize, normal as usize]);
                sources.len() as u32 - 1
            });
            *latest[vertex as usize].insert((normal, *copy))
        });
        copy
    });
    let corners = corners.collect();
    Ok((faces.with_indices(sources.len(), corners)?, sources))
}
