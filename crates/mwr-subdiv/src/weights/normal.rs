//! The paper's rule: Equation 3 with μ by Equation 9.

use mwr_mesh::Vertex;
use mwr_weight::{Weight, mu_from_normals};
use nalgebra::Vector3;

use super::geometry::{Geometry, NOISE, direction, unit};
use crate::Error;

pub(super) fn weights(geometry: &Geometry<'_>, mu: Option<f64>) -> Result<Vec<Weight<3>>, Error> {
    let (topology, normals) = (&geometry.net.topology, vertex_normals(geometry));
    // The sum of each vertex's neighbours' normals, and how many of them have one.
    let mut around = vec![(Vector3::zeros(), 0.0); normals.len()];
    for edge in topology.edges() {
        let [a, b] = topology.ends(edge).map(Vertex::index);
        for (vertex, normal) in [(a, normals[b]), (b, normals[a])] {
            around[vertex].0 += normal;
            around[vertex].1 += f64::from(normal.norm_squared() > 0.0);
        }
    }
    let mut weights = Vec::with_capacity(normals.len());
    for (normal, (sum, count)) in normals.into_iter().zip(around) {
        let mu = mu.unwrap_or_else(|| mu_from_normals(&normal, [sum / count]));
        let is_lost = normal == Vector3::zeros();
        weights.push(if is_lost { Weight::IDENTITY } else { Weight::normal(normal, mu)? });
    }
    Ok(weights)
}

/// Each vertex's unit normal on the side that its faces look to, or zero.
///
/// Stored normals are averaged as the faces' own are, so flat shading changes nothing.
fn vertex_normals(geometry: &Geometry<'_>) -> Vec<Vector3<f64>> {
    let faces = geometry.faces;
    let computed = mean_over_corners(geometry, |_, face_normal| face_normal);
    let Some(stored) = geometry.stored_normals else { return computed };
    mean_over_corners(geometry, |corner, face_normal| {
        let normal = direction(&stored.values()[stored.corner_indices(faces)[corner] as usize]);
        let outward = computed[faces.indices()[corner] as usize] + face_normal;
        if normal.dot(&outward) < 0.0 { -normal } else { normal }
    })
    .into_iter()
    .zip(&computed)
    .map(|(stored, &computed)| if stored == Vector3::zeros() { computed } else { stored })
    .collect()
}

/// The direction of the sum at each vertex of `normal(corner, its face's normal)`.
fn mean_over_corners(
    geometry: &Geometry<'_>,
    normal: impl Fn(usize, Vector3<f64>) -> Vector3<f64>,
) -> Vec<Vector3<f64>> {
    let mut sums = vec![Vector3::zeros(); geometry.points.len()];
    let mut corner = 0;
    geometry.for_each_face(
        |_| (),
        #[inline(always)]
        |face| {
            let face_normal = unit(geometry.area_vector(face));
            for &vertex in face {
                sums[vertex as usize] += normal(corner, face_normal);
                corner += 1;
            }
        },
    );
    let mean = |sum: Vector3<f64>| if sum.amax() > NOISE { unit(sum) } else { Vector3::zeros() };
    sums.into_iter().map(mean).collect()
}
