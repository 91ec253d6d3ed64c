//! Closest points both ways, as what the scan demands of each point of the tessellation.

use mwr_mesh::Closest;
use mwr_threads::Threads;
use nalgebra::Matrix3;

use super::step::Demand;
use super::tessellation::Tessellation;
use crate::numeric::unit;
use crate::scan::Surface;
use crate::{Point, Vector};

/// A point of a border or crease counts as this many of the surface.
const LINE_WEIGHT: f64 = 4.0;

/// The least area that a point stands for, as a fraction of the mean, so that one in a pinched
/// region still counts.
const MIN_AREA: f64 = 0.1;

/// The most that an emphasis falls and rises by in one step, as factors.
const EMPHASIS_STEP: [f64; 2] = [0.8, 3.0];

/// The most emphasis. With more, the surface would rather ripple than miss a spike of noise.
const MAX_EMPHASIS: f64 = 300.0;

/// Points of the scan, and how much each of those and of the tessellation counts.
pub(super) struct Targets {
    /// With their normals, which are zero where unknown.
    samples: Vec<(Point, Vector)>,
    /// How many of the samples are spread evenly. The rest were added where the fit was far.
    even_count: usize,
    line_samples: Vec<Point>,
    /// Lawson's weights, for the tessellation's points and then for the samples.
    emphasis: Vec<f64>,
}

/// How far a surface is from the targets.
#[derive(Clone, Default)]
pub(super) struct Errors {
    pub(super) largest: f64,
    pub(super) rms: f64,
    /// The largest at each face of the cage.
    pub(super) faces: Vec<f64>,
}

impl Targets {
    pub(super) fn new(scan: &Surface, count: usize) -> Self {
        let normal = |(point, triangle): (Point, usize)| (point, scan.areas[triangle]);
        let samples = Vec::from_iter(samples(scan, count).map(normal));
        let (spacing, mut travelled) = ((scan.area() / count as f64).sqrt(), 0.0f64);
        let mut line_samples = Vec::new();
        for [a, b] in (0..scan.lines.len()).map(|line| scan.ends(line)) {
            let (start, steps) = (travelled, (b - a).norm() / spacing);
            travelled += steps;
            let marks = start.ceil() as usize..travelled.ceil() as usize;
            line_samples.extend(marks.map(|mark| a.lerp(&b, (mark as f64 - start) / steps)));
        }
        let emphasis = vec![1.0; count + samples.len()];
        Self { even_count: samples.len(), samples, line_samples, emphasis }
    }

    /// Adds points of the scan, which come furthest first, up to half as many as the even samples.
    pub(super) fn add(&mut self, points: impl Iterator<Item = Point>) {
        for point in points.take(self.even_count / 2) {
            self.emphasis.push(1.0);
            self.samples.push((point, Vector::zeros()));
        }
    }

    /// With an `aim`, points that are further than that count for more from now on, which leads the
    /// least squares towards the least largest distance. `fairness` is left as each point's area.
    /// Also returns the scan's normal at each point.
    pub(super) fn demands(
        &mut self,
        scan: &Surface,
        surface: &Surface,
        grid: &Tessellation,
        aim: Option<f64>,
        errors: &mut Errors,
    ) -> (Vec<Demand>, Vec<Vector>) {
        let (areas, mean_area) = (surface.vertex_areas(), scan.area() / grid.len() as f64);
        let mut demands = vec![Demand::default(); grid.len()];
        let mut normals = vec![Vector::zeros(); grid.len()];
        let (mut squares, mut total) = (0.0, 0.0);
        let mut record = |at: usize, face: u32, distance: f64, area: f64| {
            errors.largest = errors.largest.max(distance);
            errors.faces[face as usize] = errors.faces[face as usize].max(distance);
            (squares, total) = (squares + area * distance * distance, total + area);
            let factor = aim.map_or(1.0, |aim| (distance / aim).powi(2));
            let factor = factor.clamp(EMPHASIS_STEP[0], EMPHASIS_STEP[1]);
            self.emphasis[at] = (self.emphasis[at] * factor).clamp(1.0, MAX_EMPHASIS);
            self.emphasis[at]
        };

        let to_scan = |vertex: usize| scan.facing(&surface.points[vertex], &areas[vertex]);
        let mut found = Threads::ALL.map(0..grid.len(), to_scan);
        if let Some(aim) = aim {
            take_peaks(scan, surface, aim, &mut found);
        }
        for (vertex, found) in found.into_iter().enumerate() {
            let area = areas[vertex].norm().max(MIN_AREA * mean_area);
            let (demand, point) = (&mut demands[vertex], surface.points[vertex]);
            demand.fairness = area;
            let Some((closest, distance)) = found else { continue };
            normals[vertex] = unit(scan.areas[closest.triangle]);
            let weight = area * record(vertex, grid.vertex_faces[vertex], distance, area);
            demand.pull_across(closest.point - point, &scan.areas[closest.triangle], weight);
            if let Some((closest, along)) =
                grid.is_sharp[vertex].then(|| scan.on_line(&point)).flatten()
            {
                demand.pull_to_line(closest.point - point, &along, LINE_WEIGHT * area);
            }
        }

        let found =
            Threads::ALL.map(&self.samples, |(point, normal)| surface.facing(point, normal));
        for (at, found) in found.into_iter().enumerate() {
            let Some((closest, distance)) = found else { continue };
            let (area, triangle) =
                (if at < self.even_count { mean_area } else { 0.0 }, closest.triangle);
            let weight =
                mean_area * record(grid.len() + at, grid.triangle_faces[triangle], distance, area);
            let offset = self.samples[at].0 - closest.point;
            // Spreading a demand over the corners keeps its gradient, and nearly its stiffness.
            for (&vertex, part) in surface.triangles[triangle].iter().zip(closest.barycentric) {
                demands[vertex as usize].pull_across(
                    offset,
                    &surface.areas[triangle],
                    weight * part,
                );
            }
        }
        for point in &self.line_samples {
            let Some((closest, along)) = surface.on_line(point) else { continue };
            let first = closest.barycentric[0];
            for (&vertex, part) in surface.lines[closest.triangle].iter().zip([first, 1.0 - first])
            {
                let weight = LINE_WEIGHT * mean_area * part;
                demands[vertex as usize].pull_to_line(point - closest.point, &along, weight);
            }
        }
        errors.rms = (squares / total).sqrt();
        (demands, normals)
    }
}

/// Where the surface spans a groove or a gap, the distance peaks between its vertices. The vertex
/// nearest to each peak above `aim` takes that over, with its direction, as its own.
fn take_peaks(scan: &Surface, surface: &Surface, aim: f64, found: &mut [Option<(Closest, f64)>]) {
    let distance =
        |found: &[Option<(Closest, f64)>], v: u32| found[v as usize].map_or(0.0, |found| found.1);
    let sides = surface.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let suspects =
        sides.filter(|&[a, b]| a < b && distance(found, a).max(distance(found, b)) > 0.3 * aim);
    let peak = |ends: [u32; 2]| {
        let [a, b] = ends.map(|vertex| surface.points[vertex as usize]);
        let middle = a.lerp(&b, 0.5);
        let is_near = scan.tree.closest_within(&middle, aim, &|_| true).is_some();
        Some((ends, middle, (!is_near).then(|| scan.tree.closest(&middle))??))
    };
    for ([a, b], middle, mut closest) in Threads::ALL.map(suspects, peak).into_iter().flatten() {
        let vertex = if distance(found, a) > distance(found, b) { a } else { b };
        if closest.distance > distance(found, vertex) {
            closest.point += surface.points[vertex as usize] - middle;
            found[vertex as usize] = Some((closest, closest.distance));
        }
    }
}

impl Demand {
    /// Asks for a move by `offset`, and lets the point slide across that.
    fn pull_across(&mut self, offset: Vector, normal: &Vector, weight: f64) {
        let direction = offset.try_normalize(1e-12).unwrap_or_else(|| unit(*normal));
        self.stiffness += direction * weight * direction.transpose();
        self.force += offset * weight;
    }

    /// Asks for a move by `offset`, and lets the point slide along a line, unless it is past the
    /// end.
    fn pull_to_line(&mut self, offset: Vector, along: &Vector, weight: f64) {
        let along = unit(offset).cross(along).cross(&unit(offset));
        self.stiffness += (Matrix3::identity() - along * along.transpose()) * weight;
        self.force += offset * weight;
    }
}

/// Points spread evenly by area, with their triangles.
pub(crate) fn samples(surface: &Surface, count: usize) -> impl Iterator<Item = (Point, usize)> {
    let (each, mut covered) = (surface.area() / count as f64, 0.5f64);
    surface.areas.iter().enumerate().flat_map(move |(triangle, area)| {
        let (first, [a, b, c]) = (covered as usize, surface.corners(triangle));
        covered += area.norm() / each;
        (first..covered as usize).map(move |k| {
            // The additive recurrence of the plastic number, folded into the triangle.
            let [u, v] = [0.754_877_666_246_693, 0.569_840_290_998_053]
                .map(|step| (k as f64 * step).fract());
            let [u, v] = if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] };
            (a + (b - a) * u + (c - a) * v, triangle)
        })
    })
}
