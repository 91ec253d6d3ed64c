//! Making a scan an oriented manifold of triangles, with no specks and no pinholes.

use mwr_mesh::{Face, Mesh, Topology};

use super::with_features;
use crate::numeric::area_vector;
use crate::{Error, Point, Vector};

/// A loose piece with less than this fraction of the area is a speck, if it is also small or has
/// too few triangles to be a scanned part.
const SPECK_AREA: f64 = 0.002;

/// The size of the largest speck, as a fraction of that of the largest piece.
const SPECK_SIZE: f64 = 0.03;

/// The most triangles of a long speck, such as a fin or a stray sliver.
const SPECK_FACES: usize = 10;

/// The default width of the largest hole to fill, as a fraction of the size. A smaller one would
/// cost a ring of tiny faces, and a larger one is more than a flat patch can guess.
const HOLE_WIDTH: f64 = 0.02;

/// What [`Scan::new`](crate::Scan::new) mended or left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cleaning {
    /// Vertices at which the scan was cut apart, because it is not a manifold there.
    pub non_manifold_vertices: usize,
    /// Tiny loose pieces that were left out.
    pub specks: usize,
    /// Holes that were filled.
    pub filled_holes: usize,
    /// Holes and other borders that stay open.
    pub open_borders: usize,
}

pub(super) fn clean(mesh: &Mesh, hole_width: Option<f64>) -> Result<(Mesh, Cleaning), Error> {
    if mesh.faces().is_empty() {
        return Err(Error::PointCloud { points: mesh.points().len() });
    }
    let mut mesh = with_features(Mesh::new(mesh.points().to_vec(), mesh.faces().clone())?, mesh)?;
    mesh.repair()?;
    if !mesh.area().is_normal() {
        return Err(Error::NoArea);
    }
    let count = mesh.points().len();
    let (mesh, sources) = mesh.triangulated()?.cut_into_manifolds()?;
    let non_manifold_vertices = sources[count..].chunk_by(|a, b| a == b).count();
    let mut cleaning = Cleaning { non_manifold_vertices, ..Cleaning::default() };

    let topology = Topology::new(mesh.faces())?;
    let triangles: &[[u32; 3]] = mesh.faces().indices().as_chunks().0;
    let point = |vertex: u32| mesh.points()[vertex as usize];
    let measured = |faces: Vec<Face>| {
        let corners = faces.iter().map(|face| triangles[face.index()].map(point));
        let area: f64 = corners.clone().map(|corners| area_vector(corners).norm()).sum();
        (area, extent(corners.flatten()), faces)
    };
    let pieces = Vec::from_iter(topology.components().into_iter().map(measured));
    let largest = pieces.iter().max_by(|a, b| a.0.total_cmp(&b.0)).ok_or(Error::NoArea)?;
    // The size of the piece that each face is kept in.
    let mut piece_size = vec![None; triangles.len()];
    for (area, size, faces) in &pieces {
        let is_slight = *size < SPECK_SIZE * largest.1 || faces.len() <= SPECK_FACES;
        if is_slight && *area < SPECK_AREA * largest.0 {
            cleaning.specks += 1;
        } else {
            faces.iter().for_each(|face| piece_size[face.index()] = Some(*size));
        }
    }
    let kept = triangles.iter().zip(&piece_size).filter(|(_, size)| size.is_some());
    let mut kept = Vec::from_iter(kept.map(|(triangle, _)| *triangle));

    let size = extent(kept.as_flattened().iter().copied().map(point));
    let (mut points, width) = (mesh.points().to_vec(), hole_width.unwrap_or(HOLE_WIDTH * size));
    for border in topology.borders() {
        let Some(piece_size) = piece_size[topology.face(border[0]).index()] else { continue };
        let ring = Vec::from_iter(border.iter().rev().map(|&h| topology.origin(h).index() as u32));
        let extent = extent(ring.iter().copied().map(point));
        // A border as large as its piece is the outline of a sheet, and no hole.
        if extent > width || extent >= piece_size {
            cleaning.open_borders += 1;
        } else {
            cleaning.filled_holes += 1;
            fill(&ring, &topology, &mut points, &mut kept)?;
        }
    }
    let mut cleaned = with_features(Mesh::from_faces(points, kept)?, &mesh)?;
    cleaned.repair()?;
    Ok((cleaned, cleaning))
}

/// Covers a hole by ear clipping, or by a fan about its centre where that would repeat an edge.
fn fill(
    ring: &[u32],
    topology: &Topology,
    points: &mut Vec<Point>,
    triangles: &mut Vec<[u32; 3]>,
) -> Result<(), Error> {
    let (corners, count) = (Vec::from_iter(ring.iter().map(|&v| points[v as usize])), ring.len());
    let center = corners.iter().map(|corner| corner.coords).sum::<Vector>() / count as f64;
    let cover = Mesh::from_faces(corners, [Vec::from_iter(0..count as u32)])?.triangulated()?;
    let cover: &[[u32; 3]] = cover.faces().indices().as_chunks().0;
    let repeats = |[a, b]: [u32; 2]| {
        let [from, to] = [a, b].map(|k| mwr_mesh::Vertex::new(ring[k as usize] as usize));
        (a as usize + 1) % count != b as usize && topology.find_edge(from, to).is_some()
    };
    if cover.iter().any(|&[a, b, c]| [[a, b], [b, c], [c, a]].into_iter().any(repeats)) {
        triangles.extend((0..count).map(|k| [ring[k], ring[(k + 1) % count], points.len() as u32]));
        points.push(center.into());
    } else {
        triangles.extend(cover.iter().map(|triangle| triangle.map(|k| ring[k as usize])));
    }
    Ok(())
}

/// The diagonal of the box around some points.
fn extent(points: impl Iterator<Item = Point>) -> f64 {
    let bounds = points.map(|p| (p, p)).reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)));
    bounds.map_or(0.0, |(low, high)| (high - low).norm())
}
