//! How far a cell of a surface is from triangles that stand for it.

use mwr_basis::triangle_indices;
use mwr_spline_core::segment_distance;
use nalgebra::Point3;

use crate::cells::Cell;
use crate::{Error, Surface};

/// The samples along each side of a cell. Six steps meet both the middles of a triangle's edges and
/// its centroid, where it strays furthest from a quadric.
const SIDE: usize = 7;
const LAST: usize = SIDE - 1;

/// The share of the tolerance that samples may use, which leaves room for what lies between them.
const SAFETY: f64 = 0.9;

/// Samples of a cell, in units in which what is allowed is 1.
pub(super) struct Samples {
    points: [[Point3<f64>; SIDE]; SIDE],
    origin: Point3<f64>,
    scale: f64,
}

/// What the samples say of a cell as two triangles.
pub(super) struct Fit {
    /// The furthest that a line in each direction is from its chord.
    pub(super) sag: [f64; 2],
    /// The furthest that the cell is from the triangles. Above 1 it is only an estimate.
    pub(super) error: f64,
    /// Whether the diagonal that misses the first corner is the better one.
    pub(super) flipped: bool,
    /// The axis along which halving helps most.
    pub(super) axis: usize,
}

impl Samples {
    pub(super) fn new(surface: &Surface<3>, cell: &Cell, tolerance: f64) -> Result<Self, Error> {
        let mut points = surface.probe::<SIDE>(cell)?;
        let (origin, scale) = (points[0][0], 1.0 / (SAFETY * tolerance));
        points.as_flattened_mut().iter_mut().for_each(|p| *p = ((*p - origin) * scale).into());
        Ok(Self { points, origin, scale })
    }

    pub(super) fn fit(&self) -> Fit {
        let p = &self.points;
        let at =
            |axis: usize, line: usize, k: usize| if axis == 0 { &p[k][line] } else { &p[line][k] };
        let sag = [0, 1].map(|axis| {
            let inner =
                [0, LAST / 2, LAST].into_iter().flat_map(|line| (1..LAST).map(move |k| (line, k)));
            let sags = inner.map(|(line, k)| {
                segment_distance(at(axis, line, k), at(axis, line, 0), at(axis, line, LAST))
            });
            sags.fold(0.0, f64::max)
        });
        let ([a, b, c, d], middle) =
            ([p[0][0], p[LAST][0], p[LAST][LAST], p[0][LAST]], p[LAST / 2][LAST / 2]);
        let ways = [[[a, b, c], [a, c, d]], [[b, c, d], [b, d, a]]].map(|way| way.map(Facet::new));
        let misses = ways.each_ref().map(|way| nearest(way, &middle, 0.0));
        // A quadrilateral that is not convex has one diagonal inside it. Otherwise prefer the first,
        // so that neighbours agree.
        let folds = ways.each_ref().map(|[x, y]| x.normal.dot(&y.normal) < 0.0);
        let flipped = if folds[0] == folds[1] { misses[1] < misses[0] - 0.1 } else { folds[0] };
        let mut error = sag[0].max(sag[1]).max(misses[usize::from(flipped)]);
        if error <= 1.0 {
            error = error.max(self.distance(&ways[usize::from(flipped)]));
        }
        // Where both directions are nearly straight, the cell is twisted: halve its longer side.
        let lengths = [(b - a).norm() + (c - d).norm(), (d - a).norm() + (c - b).norm()];
        let by = if sag[0].max(sag[1]) > error / 8.0 { sag } else { lengths };
        Fit { sag, error, flipped, axis: usize::from(by[1] > by[0]) }
    }

    /// Whether every sample is within the tolerance of the fan from the middle to this ring.
    pub(super) fn fits_fan(&self, ring: &[Point3<f64>]) -> bool {
        let scaled = |k: usize| Point3::from((ring[k % ring.len()] - self.origin) * self.scale);
        let middle = self.points[LAST / 2][LAST / 2];
        let fan: Vec<_> =
            (0..ring.len()).map(|k| Facet::new([middle, scaled(k), scaled(k + 1)])).collect();
        self.distance(&fan) <= 1.0
    }

    /// The furthest that the cell and the facets are from each other, if that is above 1.
    fn distance(&self, facets: &[Facet]) -> f64 {
        let samples = self.points.as_flattened().iter();
        let distance = samples.map(|p| nearest(facets, p, 1.0)).fold(0.0, f64::max);
        // Facets that fold over each other can cover the cell, and more besides.
        let folds = facets.windows(2).any(|pair| pair[0].normal.dot(&pair[1].normal) < 0.5);
        if folds && distance <= 1.0 { distance.max(self.overhang(facets)) } else { distance }
    }

    /// The furthest that the facets are from the mesh of the samples, if that is above 1.
    fn overhang(&self, facets: &[Facet]) -> f64 {
        let mut mesh = Vec::with_capacity(2 * LAST * LAST);
        for rows in self.points.windows(2) {
            for (low, high) in rows[0].windows(2).zip(rows[1].windows(2)) {
                mesh.extend(
                    [[low[0], high[0], high[1]], [low[0], high[1], low[1]]].map(Facet::new),
                );
            }
        }
        let probes = facets.iter().flat_map(|&Facet { corners: [a, b, c], .. }| {
            let steps = triangle_indices(LAST).map(|index| index.map(|k| k as f64 / LAST as f64));
            steps.map(move |[s, t, _]| a + (b - a) * s + (c - a) * t)
        });
        probes.map(|p| nearest(&mesh, &p, 1.0)).fold(0.0, f64::max)
    }
}

struct Facet {
    corners: [Point3<f64>; 3],
    /// Of unit length, or NaN if there is no area.
    normal: nalgebra::Vector3<f64>,
}

impl Facet {
    fn new(corners @ [a, b, c]: [Point3<f64>; 3]) -> Self {
        Self { corners, normal: (b - a).cross(&(c - a)).normalize() }
    }

    fn edges(&self) -> [[&Point3<f64>; 2]; 3] {
        let [a, b, c] = &self.corners;
        [[a, b], [b, c], [c, a]]
    }

    /// The distance to the plane, if the point is over the facet.
    fn height(&self, p: &Point3<f64>) -> Option<f64> {
        let inside = |[a, b]: [&Point3<f64>; 2]| (b - a).cross(&(p - a)).dot(&self.normal) > 0.0;
        self.edges().into_iter().all(inside).then(|| (p - self.corners[0]).dot(&self.normal).abs())
    }
}

/// The distance to the nearest facet, or any distance that is at most `enough`.
fn nearest(facets: &[Facet], p: &Point3<f64>, enough: f64) -> f64 {
    let heights = facets.iter().filter_map(|facet| facet.height(p));
    let edges = facets.iter().flat_map(Facet::edges).map(|[a, b]| segment_distance(p, a, b));
    let mut least = f64::INFINITY;
    for distance in heights.chain(edges) {
        least = least.min(distance);
        if least <= enough {
            break;
        }
    }
    least
}
