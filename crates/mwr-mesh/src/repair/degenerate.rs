//! Faces that use a vertex twice.

use std::ops::Range;

use crate::measure::area_vector;
use crate::select::Selection;
use crate::{Error, Mesh, Repairs, triangulate};

/// Cuts each such face into the loops in it, or into triangles if some of the loops are holes.
pub(super) fn split(mesh: &mut Mesh, repairs: &mut Repairs) -> Result<(), Error> {
    let mut selection = Selection::default();
    let mut loops = Loops { depth: vec![None; mesh.points().len()], path: Vec::new() };
    for face in 0..mesh.faces().len() {
        let corners = mesh.faces().corners(face);
        let (mut is_whole, mut found) = (false, Vec::new());
        loops.split(mesh.faces().indices(), corners.clone(), |ring| {
            is_whole |= ring.len() == corners.len();
            found.extend((!is_whole).then(|| ring.to_vec()));
        });
        if is_whole {
            selection.push(face, corners);
        } else if let Some(triangles) = around_holes(mesh, face, &found) {
            repairs.faces_with_holes += 1;
            triangles.iter().for_each(|t| selection.push(face, t.map(|k| corners.start + k)));
        } else {
            repairs.degenerate_faces += 1;
            found.into_iter().for_each(|ring| selection.push(face, ring));
        }
    }
    *mesh = selection.apply_to_faces(mesh)?;
    Ok(())
}

/// The triangles of a keyhole polygon, whose outline runs along a bridge to each hole and back.
///
/// A hole is a loop wound against the face. So is one lobe of a figure of eight, but that cannot
/// be covered by triangles that all face one way.
fn around_holes(mesh: &Mesh, face: usize, loops: &[Vec<usize>]) -> Option<Vec<[usize; 3]>> {
    let (points, vertices) = (mesh.points(), mesh.faces().face(face));
    let normal = crate::normals::unit(area_vector(points, vertices));
    let area = |ring: &[u32]| area_vector(points, ring).dot(&normal);
    let ring =
        |corners: &Vec<usize>| Vec::from_iter(corners.iter().map(|&k| mesh.faces().indices()[k]));
    if !loops.iter().any(|corners| area(&ring(corners)) < 0.0) {
        return None;
    }
    let triangles = triangulate::polygon(points, vertices);
    let is_sound = |corners: &[usize; 3]| {
        let [a, b, c] = corners.map(|k| vertices[k]);
        a != b && b != c && c != a && area(&[a, b, c]) >= -1e-9 * area(vertices)
    };
    triangles.iter().all(is_sound).then_some(triangles)
}

/// Cuts a closed walk into simple loops.
struct Loops {
    /// Where each vertex lies in `path`.
    depth: Vec<Option<u32>>,
    path: Vec<usize>,
}

impl Loops {
    /// Reports the corners of each loop of three or more vertices.
    fn split(&mut self, vertices: &[u32], corners: Range<usize>, mut found: impl FnMut(&[usize])) {
        for corner in corners.clone().chain([corners.start]) {
            if let Some(depth) = self.depth[vertices[corner] as usize] {
                let closed = &self.path[depth as usize..];
                if closed.len() >= 3 {
                    found(closed);
                }
                for left in self.path.drain(depth as usize..) {
                    self.depth[vertices[left] as usize] = None;
                }
            }
            self.depth[vertices[corner] as usize] = Some(self.path.len() as u32);
            self.path.push(corner);
        }
        self.depth[vertices[corners.start] as usize] = None;
        self.path.clear();
    }
}
