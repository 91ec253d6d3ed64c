//! The distance between a scan and a cage's surface, both ways.

use mwr_mesh::{Closest, Mesh};
use mwr_subdiv::{Cage, Options, Weight};
use mwr_threads::Threads;

use crate::fit::{levels_for, samples};
use crate::scan::Surface;
use crate::{Error, Point, Scan};

/// The limit surface is measured on a tessellation with this many vertices, or at the level below.
const VERTICES: usize = 100_000;

/// The finest level measured. Its chords are 1/32 of a cage edge, and stray 1/1000 as far.
const MAX_LEVEL: usize = 5;

/// The points on each surface from which the RMS distance is taken, which is then good to about 1%.
const RMS_SAMPLES: usize = 40_000;

/// The search for the largest distance ends when no point can be this many times as far.
const SLACK: f64 = 1.01;

/// Nor does it split a triangle whose sides are shorter than this fraction of the size.
const SHORTEST_SIDE: f64 = 2e-4;

/// Nor one this short whose corners are under half as far. Without that, the search would have to
/// cover both surfaces as finely as they are close. A bump inside it is found from the other side.
const SHORT_SIDE: f64 = 0.02;

/// How far a surface is from a scan, measured from each to the other.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The largest distance from a point of either to the other: the Hausdorff distance.
    pub largest: f64,
    /// The root of the mean square distance, by area, with each surface counting half.
    pub rms: f64,
}

impl Scan {
    /// The distance to the limit surface of a Catmull-Clark or Loop cage.
    ///
    /// It is measured on a fine tessellation, so it is no rigorous bound for the surface itself.
    pub fn distance(&self, cage: &Cage, weights: &[Weight<3>]) -> Result<Distance, Error> {
        let cage = Cage::new(self.import(cage.mesh())?, cage.scheme(), cage.boundary())?;
        let surface = tessellate(&cage, weights)?;
        Ok(Distance::between(&self.surface, &surface, f64::INFINITY).0.scaled(self.size()))
    }
}

pub(crate) fn tessellate(cage: &Cage, weights: &[Weight<3>]) -> Result<Surface, Error> {
    let options = Options::default().levels(levels_for(cage, VERTICES, MAX_LEVEL)).limit(true);
    let mesh = cage.subdivide(weights, &options)?.mesh;
    Ok(Surface::new(mesh.points().to_vec(), triangles(&mesh), Vec::new()))
}

/// Each triangle, or the two halves of each quad.
pub(crate) fn triangles(mesh: &Mesh) -> Vec<[u32; 3]> {
    let halves =
        |face: &[u32]| [[face[0], face[1], face[2]], [face[0], face[2], face[face.len() - 1]]];
    mesh.faces().iter().flat_map(|face| halves(face).into_iter().take(face.len() - 2)).collect()
}

impl Distance {
    /// Also returns points of the scan, and of the surface, that are further than `threshold`.
    pub(crate) fn between(
        scan: &Surface,
        surface: &Surface,
        threshold: f64,
    ) -> (Self, [Vec<Point>; 2]) {
        let (from_scan, far) = largest(scan, surface, 0.0, threshold);
        let (largest, astray) = largest(surface, scan, from_scan, threshold);
        let mean_square = |from: &Surface, to: &Surface| {
            let count = RMS_SAMPLES.min(4 * surface.triangles.len());
            let square = |(point, _)| to.tree.closest(&point).map_or(0.0, |c| c.distance.powi(2));
            Threads::ALL.map(samples(from, count), square).into_iter().sum::<f64>() / count as f64
        };
        let rms = mean_square(scan, surface).midpoint(mean_square(surface, scan)).sqrt();
        (Self { largest, rms }, [far, astray])
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self { largest: self.largest * factor, rms: self.rms * factor }
    }
}

/// The largest distance from one surface to another, if that is above `known`, by branch and bound.
fn largest(from: &Surface, to: &Surface, known: f64, threshold: f64) -> (f64, Vec<Point>) {
    let probe = |point: Point| Some((point, to.tree.closest(&point)?));
    let probes = Threads::ALL.map(from.points.iter().copied(), probe);
    let mut largest = probes.iter().flatten().map(|probe| probe.1.distance).fold(known, f64::max);
    let far = probes.iter().flatten().filter(|probe| probe.1.distance > threshold);
    let mut far = Vec::from_iter(far.map(|probe| probe.0));

    let mut pending = Vec::new();
    for triangle in &from.triangles {
        if let [Some(a), Some(b), Some(c)] = triangle.map(|vertex| probes[vertex as usize]) {
            pending.push([a, b, c]);
        }
        while let Some(mut corners) = pending.pop() {
            let side = |k: usize| (corners[k].0 - corners[(k + 1) % 3].0).norm();
            let sides = nalgebra::Vector3::new(side(0), side(1), side(2));
            if !may_exceed(&corners, sides.max(), SLACK * largest.max(SHORTEST_SIDE)) {
                continue;
            }
            corners.rotate_left(sides.imax());
            let [a, b, c] = corners;
            let Some(middle) = probe(a.0.lerp(&b.0, 0.5)) else { continue };
            if middle.1.distance > threshold.max(largest) {
                far.push(middle.0);
            }
            largest = largest.max(middle.1.distance);
            pending.extend([[a, middle, c], [middle, b, c]]);
        }
    }
    (largest, far)
}

/// Whether a point inside a triangle may be further than `limit` from the other surface.
fn may_exceed(corners: &[(Point, Closest); 3], longest: f64, limit: f64) -> bool {
    let furthest = corners.iter().map(|corner| corner.1.distance).fold(0.0, f64::max);
    // The distance to one triangle is convex, so it is largest at a corner.
    let is_convex = corners.iter().all(|corner| corner.1.triangle == corners[0].1.triangle);
    // Each point is this near a corner, and the distance grows no faster than the point moves.
    let reach = longest / 3f64.sqrt();
    let is_slight = longest < SHORTEST_SIDE || (longest < SHORT_SIDE && furthest < 0.5 * limit);
    !is_convex && !is_slight && furthest + reach > limit
}
