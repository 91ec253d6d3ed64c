//! Vertex normals in `f32`: the fast twin of [`Polygons::write_vertex_normals`].

use mwr_mesh::Polygons;
use nalgebra::{Point3, Vector3};

/// `reach` is about the largest coordinate. Dividing by it keeps the areas within range.
pub(super) fn write(
    faces: &Polygons,
    points: &[Point3<f32>],
    reach: f64,
    normals: &mut [Vector3<f32>],
) {
    normals.fill(Vector3::zeros());
    // A power of two, which adds no rounding.
    let scale = (-reach.log2().round().clamp(-120.0, 120.0)).exp2() as f32;
    let indices = faces.indices();
    match faces.uniform_size() {
        Some(3) => {
            indices.as_chunks::<3>().0.iter().for_each(|f| add_area(f, points, scale, normals))
        }
        Some(4) => {
            indices.as_chunks::<4>().0.iter().for_each(|f| add_area(f, points, scale, normals))
        }
        _ => faces.iter().for_each(|face| add_area(face, points, scale, normals)),
    }
    for normal in normals {
        let square = normal.norm_squared();
        *normal *= if square >= f32::MIN_POSITIVE { square.sqrt().recip() } else { 0.0 };
    }
}

#[inline(always)]
fn add_area(face: &[u32], points: &[Point3<f32>], scale: f32, sums: &mut [Vector3<f32>]) {
    let p = |corner: usize| points[face[corner] as usize].coords * scale;
    let area = match face.len() {
        4 => (p(2) - p(0)).cross(&(p(3) - p(1))),
        size => (2..size).map(|k| (p(k - 1) - p(0)).cross(&(p(k) - p(0)))).sum(),
    };
    face.iter().for_each(|&vertex| sums[vertex as usize] += area);
}
