//! A dense mesh, cleaned and ready to be measured against.

mod clean;
mod features;

use mwr_mesh::{Closest, Mesh, Topology, TriangleTree};

pub use self::clean::Cleaning;
use crate::numeric::{area_vector, unit};
use crate::{Error, Point, ScanOptions, Vector};

/// The default tolerance, as a fraction of the size.
const DEFAULT_TOLERANCE: f64 = 0.003;

/// When the closest triangle faces the wrong way, as on the far side of an ear, another is looked
/// for within this distance plus this many times the closest one's.
const FACING_RADIUS: [f64; 2] = [0.004, 3.0];

/// A cage's border or crease that is further than this from any of the scan's is its own.
const LINE_RADIUS: f64 = 0.04;

/// A dense triangle mesh with its borders and creases, from which cages are made and fitted.
#[derive(Clone, Debug)]
pub struct Scan {
    /// Like all that this crate works on, it is centred and has size 1.
    pub(crate) surface: Surface,
    /// With the creases and corners.
    pub(crate) mesh: Mesh,
    center: Point,
    size: f64,
    cleaning: Cleaning,
}

/// Triangles and sharp edges, arranged for finding closest points.
#[derive(Clone, Debug)]
pub(crate) struct Surface {
    pub(crate) points: Vec<Point>,
    pub(crate) triangles: Vec<[u32; 3]>,
    /// Each triangle's normal times its area.
    pub(crate) areas: Vec<Vector>,
    pub(crate) tree: TriangleTree,
    /// The borders and creases.
    pub(crate) lines: Vec<[u32; 2]>,
    pub(crate) line_tree: TriangleTree,
}

impl Scan {
    /// Cleans a mesh and finds its creases. The mesh's own creases are kept.
    ///
    /// Its faces must share their vertices, so weld a triangle soup first.
    pub fn new(mesh: &Mesh, options: &ScanOptions) -> Result<Self, Error> {
        if let Some(angle) = options.crease_angle {
            let is_valid = (0.0..=std::f64::consts::PI).contains(&angle);
            Error::check(is_valid, "crease angle", "from 0 to π", angle)?;
        }
        if let Some(width) = options.fill_holes {
            Error::check(width >= 0.0, "width of the holes to fill", "0 or more", width)?;
        }
        let (mut mesh, cleaning) = clean::clean(mesh, options.fill_holes)?;
        let [low, high] = mesh.bounds().ok_or(Error::NoArea)?;
        let (center, size) = (low + (high - low) * 0.5, mesh.size());
        mesh.set_points(mesh.points().iter().map(|p| ((p - center) / size).into()).collect())?;
        let topology = Topology::new(mesh.faces())?;
        features::mark(&mut mesh, &topology, options.crease_angle)?;
        let (points, lines) = (mesh.points().to_vec(), sharp_edges(&mesh, &topology));
        let surface = Surface::new(points, mesh.faces().indices().as_chunks().0.to_vec(), lines);
        Ok(Self { surface, mesh, center, size, cleaning })
    }

    /// What was mended or left out. Distances are measured to the scan as cleaned.
    pub fn cleaning(&self) -> &Cleaning {
        &self.cleaning
    }

    /// The diagonal of the cleaned scan's bounding box.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// 0.3% of the [size](Self::size).
    pub fn default_tolerance(&self) -> f64 {
        DEFAULT_TOLERANCE * self.size
    }

    /// A mesh in the caller's coordinates, from one in ours.
    pub(crate) fn export(&self, mut mesh: Mesh) -> Result<Mesh, Error> {
        mesh.set_points(
            mesh.points().iter().map(|p| self.center + p.coords * self.size).collect(),
        )?;
        Ok(mesh)
    }

    /// The points, faces, creases and corners of the caller's mesh, in our coordinates.
    pub(crate) fn import(&self, mesh: &Mesh) -> Result<Mesh, Error> {
        let points = mesh.points().iter().map(|p| ((p - self.center) / self.size).into());
        with_features(Mesh::new(points.collect(), mesh.faces().clone())?, mesh)
    }

    /// Moves a cage's vertices onto the scan, and those of its borders and creases onto the scan's.
    pub(crate) fn project(&self, cage: &mut Mesh) -> Result<(), Error> {
        let mut is_sharp = vec![false; cage.points().len()];
        let lines = sharp_edges(cage, &Topology::new(cage.faces())?);
        lines.as_flattened().iter().for_each(|&vertex| is_sharp[vertex as usize] = true);
        let normals = cage.vertex_normals();
        let vertices = cage.points().iter().zip(normals.as_slice()).zip(is_sharp);
        let points = vertices.map(|((p, n), is_sharp)| self.surface.project(p, n, is_sharp));
        Ok(cage.set_points(points.collect())?)
    }
}

impl Surface {
    pub(crate) fn new(points: Vec<Point>, triangles: Vec<[u32; 3]>, lines: Vec<[u32; 2]>) -> Self {
        let corners = |triangle: [u32; 3]| triangle.map(|vertex| points[vertex as usize]);
        let areas = triangles.iter().map(|&triangle| area_vector(corners(triangle))).collect();
        let tree = TriangleTree::from_corners(triangles.iter().copied().map(corners).collect());
        let segments = lines.iter().map(|&[a, b]| corners([a, b, b]));
        let line_tree = TriangleTree::from_corners(segments.collect());
        Self { points, triangles, areas, tree, lines, line_tree }
    }

    pub(crate) fn corners(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|vertex| self.points[vertex as usize])
    }

    pub(crate) fn ends(&self, line: usize) -> [Point; 2] {
        self.lines[line].map(|vertex| self.points[vertex as usize])
    }

    pub(crate) fn area(&self) -> f64 {
        self.areas.iter().map(Vector::norm).sum()
    }

    /// For each vertex, a third of its triangles' area vectors.
    pub(crate) fn vertex_areas(&self) -> Vec<Vector> {
        let mut sums = vec![Vector::zeros(); self.points.len()];
        for (triangle, area) in self.triangles.iter().zip(&self.areas) {
            triangle.iter().for_each(|&vertex| sums[vertex as usize] += area / 3.0);
        }
        sums
    }

    /// The closest point that faces the same way as `normal`, or else the closest of all; and the
    /// distance to the closest of all.
    pub(crate) fn facing(&self, point: &Point, normal: &Vector) -> Option<(Closest, f64)> {
        let closest = self.tree.closest(point)?;
        let faces = |triangle: usize| self.areas[triangle].dot(normal) >= 0.0;
        let other = (!faces(closest.triangle)).then(|| {
            self.tree.closest_within(
                point,
                FACING_RADIUS[0] + FACING_RADIUS[1] * closest.distance,
                &faces,
            )
        });
        Some((other.flatten().unwrap_or(closest), closest.distance))
    }

    /// The closest point of a border or crease, if one is near, and the direction there.
    pub(crate) fn on_line(&self, point: &Point) -> Option<(Closest, Vector)> {
        let closest = self.line_tree.closest_within(point, LINE_RADIUS, &|_| true)?;
        let [a, b] = self.ends(closest.triangle);
        Some((closest, unit(b - a)))
    }

    pub(crate) fn project(&self, point: &Point, normal: &Vector, is_sharp: bool) -> Point {
        let on_line = is_sharp.then(|| self.on_line(point)).flatten().map(|found| found.0);
        on_line.or_else(|| Some(self.facing(point, normal)?.0)).map_or(*point, |found| found.point)
    }
}

/// The borders and the infinitely sharp creases, each once.
pub(crate) fn sharp_edges(mesh: &Mesh, topology: &Topology) -> Vec<[u32; 2]> {
    let borders = topology.edges().filter(|&edge| topology.twin(topology.halfedge(edge)).is_none());
    let creases = mesh.creases().iter().filter(|c| c.sharpness >= mwr_mesh::INFINITELY_SHARP);
    let edges = borders.map(|edge| topology.ends(edge).map(|vertex| vertex.index() as u32));
    let edges = edges.chain(creases.map(|crease| crease.vertices));
    let mut edges = Vec::from_iter(edges.map(|[a, b]| [a.min(b), a.max(b)]));
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// A mesh with the creases and corners of another that numbers its vertices alike.
pub(crate) fn with_features(mut mesh: Mesh, other: &Mesh) -> Result<Mesh, Error> {
    mesh.set_creases(other.creases().to_vec())?;
    mesh.set_corners(other.corners().to_vec())?;
    Ok(mesh)
}
