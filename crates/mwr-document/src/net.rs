//! How controls are joined: the control polygons and nets of a model, or the edges of a cage.

use anyhow::Result;
use mwr::mesh::{Polygons, Topology};
use mwr::model::{Model, Shape};
use mwr::nalgebra::{Point3, Vector3};

/// The edges and faces between a design's controls, which are numbered through all its shapes.
#[derive(Clone, Debug, Default)]
pub struct Net {
    /// Each edge once.
    pub edges: Vec<[usize; 2]>,
    /// The faces, cut into fans.
    pub(crate) triangles: Vec<[usize; 3]>,
    /// For each control, the unit normal of the net or polygon there.
    pub(crate) normals: Vec<Vector3<f64>>,
    /// For each control, whether it is a plane curve's.
    pub(crate) is_planar: Vec<bool>,
}

impl Net {
    pub(crate) fn of_cage(topology: &Topology, points: &[Point3<f64>]) -> Result<Self> {
        let mut net = Self::default();
        net.add_faces(topology, points)?;
        net.is_planar.resize(points.len(), false);
        Ok(net)
    }

    pub(crate) fn of_model(model: &Model) -> Result<Self> {
        let mut net = Self::default();
        for shape in model.shapes.iter().map(|entry| &entry.shape) {
            let points = Vec::from_iter(shape.control_points());
            match shape {
                Shape::PlaneCurve(curve) => net.add_polygon(&points, curve.is_closed(), true),
                Shape::Curve(curve) => net.add_polygon(&points, curve.is_closed(), false),
                Shape::Surface(surface) => {
                    let quads = quads(surface.control_count(), surface.is_closed());
                    net.add_faces(&Topology::new(&Polygons::new(points.len(), quads)?)?, &points)?;
                }
                _ => {
                    let triangles = Polygons::new(points.len(), triangles(shape.degree() as u32))?;
                    net.add_faces(&Topology::new(&triangles)?, &points)?;
                }
            }
            net.is_planar.resize(net.normals.len(), matches!(shape, Shape::PlaneCurve(_)));
        }
        Ok(net)
    }

    fn add_faces(&mut self, topology: &Topology, points: &[Point3<f64>]) -> Result<()> {
        let (start, faces) = (self.normals.len(), topology.polygons());
        let ends = topology.edges().map(|edge| topology.ends(edge));
        self.edges.extend(ends.map(|ends| ends.map(|vertex| start + vertex.index())));
        self.triangles.extend(fans(faces).map(|corners| corners.map(|k| start + k as usize)));
        let mut normals = vec![Vector3::zeros(); points.len()];
        faces.write_vertex_normals(points, &mut normals)?;
        self.normals.extend(normals.into_iter().map(unit_or_up));
        Ok(())
    }

    fn add_polygon(&mut self, points: &[Point3<f64>], is_closed: bool, is_planar: bool) {
        let (start, count) = (self.normals.len(), points.len());
        let sides = 0..if is_closed { count } else { count - 1 };
        self.edges.extend(sides.map(|k| [start + k, start + (k + 1) % count]));
        let around = |k: usize| match is_closed {
            true => [k + count - 1, k, k + 1].map(|k| points[k % count]),
            false => [k.saturating_sub(1), k, k + 1].map(|k| points[k.min(count - 1)]),
        };
        let bend = |[a, b, c]: [Point3<f64>; 3]| (b - a).cross(&(c - b));
        // One axis for the whole polygon keeps its normals on one side through an inflection.
        let turning: Vector3<f64> = (0..count).map(|k| bend(around(k))).sum();
        let axis = match turning.try_normalize(0.0) {
            Some(axis) if !is_planar => axis,
            _ => Vector3::z() * if turning.z > 0.0 { 1.0 } else { -1.0 },
        };
        let normals = (0..count).map(around).map(|[a, _, c]| (c - a).cross(&axis));
        self.normals.extend(normals.map(unit_or_up));
    }
}

/// Each face as the triangles about its first corner.
pub(crate) fn fans(faces: &Polygons) -> impl Iterator<Item = [u32; 3]> {
    faces.iter().flat_map(|face| face[1..].windows(2).map(|side| [face[0], side[0], side[1]]))
}

/// Where a net has collapsed it has no normal, but its controls still need an arrow to be held by.
fn unit_or_up(normal: Vector3<f64>) -> Vector3<f64> {
    let unit = (normal / normal.amax()).normalize();
    if unit.sum().is_finite() { unit } else { Vector3::y() }
}

fn quads(counts: [usize; 2], is_closed: [bool; 2]) -> impl Iterator<Item = [u32; 4]> {
    let [rows, columns] = [0, 1].map(|k| counts[k] - usize::from(!is_closed[k]));
    let at = move |i: usize, j: usize| (i % counts[0] * counts[1] + j % counts[1]) as u32;
    let quad = move |i, j| [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
    (0..rows).flat_map(move |i| (0..columns).map(move |j| quad(i, j)))
}

/// The net of a Bézier triangle, whose row `i` has `degree + 1 − i` controls.
fn triangles(degree: u32) -> impl Iterator<Item = [u32; 3]> {
    let at = move |i: u32, j: u32| i * (2 * degree + 3 - i) / 2 + j;
    (0..degree).flat_map(move |i| {
        let up = (0..degree - i).map(move |j| [at(i, j), at(i + 1, j), at(i, j + 1)]);
        up.chain((1..degree - i).map(move |j| [at(i, j), at(i + 1, j - 1), at(i + 1, j)]))
    })
}
