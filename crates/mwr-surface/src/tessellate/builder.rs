//! Gathering vertices and triangles, and welding the borders.

use mwr_spline_core::{Bounds, CHUNK, Tree};
use mwr_threads::Threads;
use nalgebra::{Point3, Vector3};

use super::{Patch, Tessellation};
use crate::error::check_points;
use crate::{Error, Surface};

/// A tessellation whose borders are not yet joined.
#[derive(Default)]
pub(super) struct Builder {
    pub(super) mesh: Tessellation,
    /// The vertices that may coincide with others.
    border: Vec<u32>,
}

impl Builder {
    /// Adds a vertex for each pair of parameters of a patch's surface, and returns the first index.
    pub(super) fn add(&mut self, patch: Patch<'_>, parameters: &[[f64; 2]]) -> Result<u32, Error> {
        let (surface, first) = (patch.surface()?, self.mesh.positions.len());
        check_points(first + parameters.len())?;
        let mut vertices = vec![(Point3::origin(), Vector3::zeros()); parameters.len()];
        Threads::ALL.try_for_each_chunk(&mut vertices, CHUNK / 8, |start, vertices| {
            let mut pairs = vertices.iter_mut().zip(&parameters[start..]);
            pairs.try_for_each(|(slot, &at)| vertex(surface, at).map(|vertex| *slot = vertex))
        })?;
        self.mesh.positions.extend(vertices.iter().map(|vertex| vertex.0));
        self.mesh.normals.extend(vertices.iter().map(|vertex| vertex.1));
        self.mesh.uvs.extend(parameters.iter().map(|&at| patch.uv(at)));
        let (indices, domain) = (first as u32..(first + parameters.len()) as u32, surface.domain());
        self.mesh.welded.extend(indices.clone());
        let on_border = |at: &[f64; 2]| (0..2).any(|k| domain[k].contains(&at[k]));
        self.border.extend(indices.zip(parameters).filter(|(_, at)| on_border(at)).map(|(i, _)| i));
        Ok(first as u32)
    }

    /// A vertex like this one but with the normal at other parameters: a copy, if that differs.
    pub(super) fn with_normal(
        &mut self,
        index: u32,
        surface: &Surface<3>,
        at: [f64; 2],
    ) -> Result<u32, Error> {
        let (mesh, i, normal) = (&mut self.mesh, index as usize, vertex(surface, at)?.1);
        if (normal - mesh.normals[i]).norm() <= 1e-8 {
            return Ok(index);
        }
        mesh.positions.push(mesh.positions[i]);
        mesh.normals.push(normal);
        mesh.uvs.push(mesh.uvs[i]);
        mesh.welded.push(index);
        Ok(mesh.welded.len() as u32 - 1)
    }

    /// Closes the current patch's range of triangles.
    pub(super) fn end_part(&mut self) {
        let start = self.mesh.parts.last().map_or(0, |part| part.end);
        self.mesh.parts.push(start..self.mesh.triangles.len());
    }

    /// Joins border vertices within `distance`, and drops the triangles that this collapses.
    pub(super) fn finish(self, distance: f64) -> Tessellation {
        let Self { mut mesh, border } = self;
        let tree = Tree::new(
            border.iter().map(|&i| (Bounds::around([mesh.positions[i as usize]]), i)).collect(),
        );
        for &i in &border {
            if mesh.welded[i as usize] == i {
                let near = |&j: &u32| mesh.welded[j as usize] = mesh.welded[j as usize].min(i);
                tree.within(&mesh.positions[i as usize], distance, near);
            }
        }
        for i in 0..mesh.welded.len() {
            mesh.welded[i] = mesh.welded[mesh.welded[i] as usize];
            mesh.positions[i] = mesh.positions[mesh.welded[i] as usize];
        }
        let mut kept = 0;
        for part in &mut mesh.parts {
            let start = kept;
            for k in part.clone() {
                let [a, b, c] = mesh.triangles[k].map(|i| mesh.welded[i as usize]);
                mesh.triangles[kept] = mesh.triangles[k];
                kept += usize::from(a != b && b != c && c != a);
            }
            *part = start..kept;
        }
        mesh.triangles.truncate(kept);
        fill_normals(&mut mesh);
        mesh
    }
}

/// The position and the normal, which is zero if there is none.
fn vertex(surface: &Surface<3>, [u, v]: [f64; 2]) -> Result<(Point3<f64>, Vector3<f64>), Error> {
    let at = surface.derivatives(u, v, 1)?;
    let regular = crate::normal::regular_normal(&at, surface.inwards(u, v)?);
    Ok((at.point(), regular.or_else(|| surface.normal(u, v).ok()).unwrap_or_default()))
}

/// Gives each vertex without a normal that of a triangle at it, or failing that the z axis.
fn fill_normals(mesh: &mut Tessellation) {
    let missing = |normal: &Vector3<f64>| *normal == Vector3::zeros();
    if !mesh.normals.iter().any(missing) {
        return;
    }
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|i| mesh.positions[i as usize]);
        let normal = (b - a).cross(&(c - a)).normalize();
        for &i in triangle {
            if missing(&mesh.normals[i as usize]) && normal.norm() > 0.5 {
                mesh.normals[i as usize] = normal;
            }
        }
    }
    mesh.normals
        .iter_mut()
        .filter(|normal| missing(normal))
        .for_each(|normal| *normal = Vector3::z());
}
