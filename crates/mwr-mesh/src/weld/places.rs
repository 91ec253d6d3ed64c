//! Which vertices are at one place.

use nalgebra::{Point3, Vector3};

use crate::{Mesh, Topology};

/// About the rounding of single precision, as a part of a coordinate.
pub(crate) const ROUNDING: f64 = 2e-7;

/// The widest gap that is taken for an accident, as a part of the mesh's size. It covers five
/// printed decimals on a model of unit size, and is below what any modeller leaves on purpose.
const GAP: f64 = 2e-5;

/// A gap must also be under this part of the edges beside it, so that fine details are safe.
pub(crate) const GAP_TO_EDGE: f64 = 0.01;

/// The direction along which points are sorted. No designed plane is likely to be normal to it.
const SWEEP: Vector3<f64> = Vector3::new(0.531_128_874, 0.287_310_941, 0.181_560_185);

/// How many earlier places a point is compared with, which bounds the time on any input.
const LOOK_BACK: usize = 256;

/// The widest gap in a mesh that is taken for an accident.
pub(crate) fn widest_gap(mesh: &Mesh) -> f64 {
    let reach = mesh.bounds().map_or(0.0, |[low, high]| low.coords.amax().max(high.coords.amax()));
    (GAP * mesh.size()).max(2.0 * ROUNDING * reach)
}

/// [`find`] for the vertices that faces use, allowing for gaps.
pub(crate) fn near(mesh: &Mesh, topology: &Topology) -> Vec<u32> {
    let (points, widest, rounding) = (mesh.points(), widest_gap(mesh), ROUNDING * mesh.size());
    let mut shortest = vec![f64::INFINITY; points.len()];
    for ends in topology.edges().map(|edge| topology.ends(edge)) {
        let length = (points[ends[0].index()] - points[ends[1].index()]).amax();
        let length = if length > 0.0 { length } else { f64::MAX };
        ends.iter().for_each(|end| shortest[end.index()] = shortest[end.index()].min(length));
    }
    let radius = |edge: f64| (GAP_TO_EDGE * edge).min(widest).max(rounding.min(edge / 4.0));
    let radii = shortest.into_iter().map(|edge| edge.is_finite().then(|| radius(edge)));
    find(points, &Vec::from_iter(radii))
}

/// The first vertex at each vertex's place.
///
/// Two vertices share a place if no coordinate differs by more than the smaller of their radii.
/// One with no radius has a place to itself.
pub(crate) fn find(points: &[Point3<f64>], radii: &[Option<f64>]) -> Vec<u32> {
    let point = |vertex: u32| points[vertex as usize];
    let key = |vertex| ((point(vertex) - points[0]).dot(&SWEEP) + 0.0, vertex);
    let asked = (0..points.len() as u32).filter(|&vertex| radii[vertex as usize].is_some());
    let mut order = Vec::from_iter(asked.map(key));
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    for tied in order.chunk_by_mut(|a, b| a.0 == b.0) {
        tied.sort_unstable_by_key(|&(_, vertex)| {
            (<[f64; 3]>::from(point(vertex)).map(|x| (x + 0.0).to_bits()), vertex)
        });
    }

    let mut sets = crate::sets::Sets::new(points.len());
    let mut places: Vec<Place> = Vec::new();
    for equal in order.chunk_by(|a, b| a.0 == b.0 && point(a.1) == point(b.1)) {
        let (key, vertex) = equal[0];
        equal[1..].iter().for_each(|&(_, other)| sets.join(vertex, other));
        let radii = equal.iter().filter_map(|&(_, vertex)| radii[vertex as usize]);
        let (point, radius) = (point(vertex), radii.fold(f64::MAX, f64::min));
        let mut recent = places.iter().rev().take(LOOK_BACK).take_while(|p| key - p.key <= radius);
        match recent.find(|place| (place.point - point).amax() <= radius.min(place.radius)) {
            Some(place) => sets.join(place.vertex, vertex),
            None if radius > 0.0 => places.push(Place { key, point, radius, vertex }),
            None => {}
        }
    }
    (0..points.len() as u32).map(|vertex| sets.root(vertex)).collect()
}

struct Place {
    key: f64,
    point: Point3<f64>,
    radius: f64,
    vertex: u32,
}
