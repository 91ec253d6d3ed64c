//! The closest point of many triangles, by a bounding volume hierarchy.

use nalgebra::Point3;

use crate::{Error, Mesh};

/// The most triangles in a leaf. Testing one costs about as much as three boxes.
const LEAF_SIZE: usize = 3;

/// A sliver is entered once for each of several slabs across it, since one box around a long,
/// slanting one would be in the way of most searches. A slab is at least this many times as long as
/// it is wide, and this fraction of the size of the whole.
const SLAB_ASPECT: f64 = 4.0;
const SLAB_FRACTION: f64 = 0.02;

/// About the most entries that slabs may add.
const EXTRA_SLABS: f64 = 1e6;

/// Triangles arranged for finding the closest point to any other.
///
/// A triangle may have no area, so `[a, b, b]` stands for a line segment.
///
/// ```
/// use mwr_mesh::nalgebra::{self, point};
/// use mwr_mesh::{Mesh, TriangleTree};
///
/// let points = vec![point![0.0, 0.0, 0.0], point![2.0, 0.0, 0.0], point![0.0, 2.0, 0.0]];
/// let tree = TriangleTree::new(&Mesh::from_faces(points, [[0, 1, 2]])?)?;
/// let closest = tree.closest(&point![0.5, 0.5, 3.0]).unwrap();
/// assert_eq!((closest.point, closest.distance), (point![0.5, 0.5, 0.0], 3.0));
/// # Ok::<(), mwr_mesh::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TriangleTree {
    /// In the order of the leaves, each with its index as given.
    triangles: Vec<([Point3<f64>; 3], u32)>,
    /// Depth first, so that a node's first child comes right after it.
    nodes: Vec<Node>,
}

/// The point of a [`TriangleTree`] that is closest to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Closest {
    /// The index of its triangle.
    pub triangle: usize,
    /// Its barycentric coordinates there. One is exactly zero if the point is on a side.
    pub barycentric: [f64; 3],
    /// The point.
    pub point: Point3<f64>,
    /// Its distance from the other.
    pub distance: f64,
}

#[derive(Clone, Debug)]
struct Node {
    bounds: [Point3<f64>; 2],
    /// The first triangle of a leaf, or the second child of any other node.
    link: u32,
    /// The triangles of a leaf, and otherwise zero.
    count: u32,
}

impl TriangleTree {
    /// The triangles of [`Mesh::triangulated`], with their indices there.
    pub fn new(mesh: &Mesh) -> Result<Self, Error> {
        if !mesh.faces().is_empty() && mesh.faces().uniform_size() != Some(3) {
            return Self::new(&mesh.triangulated()?);
        }
        let faces = mesh.faces().indices().as_chunks().0.iter();
        Ok(Self::from_corners(faces.map(|face| face.map(|v| mesh.points()[v as usize])).collect()))
    }

    /// Triangles given by their corners. One that is not finite is never the closest.
    pub fn from_corners(triangles: Vec<[Point3<f64>; 3]>) -> Self {
        let is_finite = |corners: &[Point3<f64>; 3]| {
            corners.iter().flat_map(|p| p.iter()).all(|x| x.is_finite())
        };
        let finite = (0..).zip(&triangles).filter(|(_, corners)| is_finite(corners));
        let lengths = finite.clone().map(|(_, [a, b, c])| (b - a).norm().max((c - a).norm()));
        let [low, high] = bounds(finite.clone().flat_map(|(_, corners)| *corners));
        let shortest =
            (lengths.sum::<f64>() / EXTRA_SLABS).max(SLAB_FRACTION * (high - low).norm());
        let mut order = Vec::with_capacity(triangles.len());
        finite.for_each(|(index, &corners)| {
            slabs(corners, shortest, &mut |slab| order.push((slab, index)))
        });
        let mut tree = Self { triangles: Vec::with_capacity(order.len()), nodes: Vec::new() };
        if !order.is_empty() {
            tree.build(&triangles, &mut order);
        }
        tree
    }

    /// The closest point, unless there are no triangles or `point` is not finite.
    pub fn closest(&self, point: &Point3<f64>) -> Option<Closest> {
        self.closest_within(point, f64::INFINITY, &|_| true)
    }

    /// The closest point that is nearer than `radius`, on a triangle whose index `accept` takes.
    pub fn closest_within(
        &self,
        point: &Point3<f64>,
        radius: f64,
        accept: &dyn Fn(usize) -> bool,
    ) -> Option<Closest> {
        let (mut best, mut least) = (None, radius * radius.abs());
        // Median splits keep the depth below the bits of an index.
        let (mut stack, mut depth) = ([(0, 0.0); 34], usize::from(!self.nodes.is_empty()));
        while depth > 0 {
            depth -= 1;
            let (index, squared) = stack[depth];
            if squared >= least {
                continue;
            }
            let Node { link, count, .. } = self.nodes[index];
            if count == 0 {
                let [a, b] = [index + 1, link as usize];
                let (a, b) = ((a, self.nodes[a].squared(point)), (b, self.nodes[b].squared(point)));
                (stack[depth], stack[depth + 1]) = if a.1 < b.1 { (b, a) } else { (a, b) };
                depth += 2;
                continue;
            }
            for (corners, triangle) in &self.triangles[link as usize..][..count as usize] {
                let found = Closest::on_triangle(corners, point, *triangle as usize);
                if found.distance < least && accept(found.triangle) {
                    (least, best) = (found.distance, Some(found));
                }
            }
        }
        best.map(|found| Closest { distance: least.sqrt(), ..found })
    }

    /// Adds the node for some triangles, given by boxes around them, and returns its bounds.
    fn build(
        &mut self,
        triangles: &[[Point3<f64>; 3]],
        order: &mut [([Point3<f64>; 2], u32)],
    ) -> [Point3<f64>; 2] {
        let (index, first) = (self.nodes.len(), self.triangles.len());
        if order.len() <= LEAF_SIZE {
            self.triangles.extend(order.iter().map(|&(_, at)| (triangles[at as usize], at)));
            let bounds = bounds(order.iter().flat_map(|item| item.0));
            self.nodes.push(Node { bounds, link: first as u32, count: order.len() as u32 });
            return bounds;
        }
        let [low, high] = bounds(order.iter().map(|item| item.0[0] + item.0[1].coords));
        let (axis, half) = ((high - low).imax(), order.len() / 2);
        let middle = |[low, high]: &[Point3<f64>; 2]| low[axis] + high[axis];
        order.select_nth_unstable_by(half, |a, b| middle(&a.0).total_cmp(&middle(&b.0)));
        self.nodes.push(Node { bounds: [low, high], link: 0, count: 0 });
        let left = self.build(triangles, &mut order[..half]);
        self.nodes[index].link = self.nodes.len() as u32;
        let right = self.build(triangles, &mut order[half..]);
        self.nodes[index].bounds = bounds(left.into_iter().chain(right));
        self.nodes[index].bounds
    }
}

impl Node {
    /// The square of the distance to the box.
    #[inline]
    fn squared(&self, point: &Point3<f64>) -> f64 {
        let [low, high] = &self.bounds;
        let outside = |x: f64, low: f64, high: f64| {
            let gap = if low - x > x - high { low - x } else { x - high };
            if gap > 0.0 { gap * gap } else { 0.0 }
        };
        outside(point.x, low.x, high.x)
            + outside(point.y, low.y, high.y)
            + outside(point.z, low.z, high.z)
    }
}

impl Closest {
    /// The closest point of a single triangle, whose index is given as 0.
    #[inline]
    pub fn of_triangle(corners: &[Point3<f64>; 3], point: &Point3<f64>) -> Self {
        let found = Self::on_triangle(corners, point, 0);
        Self { distance: found.distance.sqrt(), ..found }
    }

    /// With the distance left squared. The point is the projection onto the triangle's plane if
    /// that falls inside, and otherwise lies on a side that the projection is beyond.
    #[inline]
    fn on_triangle(corners: &[Point3<f64>; 3], point: &Point3<f64>, triangle: usize) -> Self {
        let (u, v, w) = (corners[1] - corners[0], corners[2] - corners[0], point - corners[0]);
        let (uu, uv, vv, wu, wv) = (u.dot(&u), u.dot(&v), v.dot(&v), w.dot(&u), w.dot(&v));
        let at = |barycentric: [f64; 3]| {
            let foot = corners[0] + u * barycentric[1] + v * barycentric[2];
            Self { triangle, barycentric, point: foot, distance: (foot - point).norm_squared() }
        };
        let (area, s, t) = (uu * vv - uv * uv, vv * wu - uv * wv, uu * wv - uv * wu);
        let is_flat = area <= 1e-14 * uu * vv;
        if !is_flat && s >= 0.0 && t >= 0.0 && s + t <= area {
            return at([(area - s - t).max(0.0) / area, s / area, t / area]);
        }
        let along = |dot: f64, length: f64| if dot >= length { 1.0 } else { dot.max(0.0) / length };
        let mut best = Self { distance: f64::INFINITY, ..at([1.0, 0.0, 0.0]) };
        let mut offer = |barycentric| {
            let found = at(barycentric);
            if found.distance < best.distance {
                best = found;
            }
        };
        if is_flat || t < 0.0 {
            let x = along(wu, uu);
            offer([1.0 - x, x, 0.0]);
        }
        if is_flat || s < 0.0 {
            let x = along(wv, vv);
            offer([1.0 - x, 0.0, x]);
        }
        if is_flat || s + t > area {
            let x = along((w - u).dot(&(v - u)), (v - u).norm_squared());
            offer([0.0, 1.0 - x, x]);
        }
        best
    }
}

/// Gives boxes that together cover a triangle, each of a slab no shorter than `shortest`.
fn slabs(mut corners: [Point3<f64>; 3], shortest: f64, found: &mut dyn FnMut([Point3<f64>; 2])) {
    let squares =
        nalgebra::Vector3::from_fn(|k, _| (corners[(k + 1) % 3] - corners[k]).norm_squared());
    if squares.max() <= 4.0 * shortest * shortest {
        return found(bounds(corners.into_iter()));
    }
    corners.rotate_left(squares.imax());
    let ([a, b, c], square) = (corners, squares.max());
    let aspect = square / (b - a).cross(&(c - a)).norm();
    let count = ((aspect / SLAB_ASPECT).min(square.sqrt() / shortest) as u32).max(1);
    // The longest side runs from 0 to 1, and the third corner is over `apex`.
    let apex = (c - a).dot(&(b - a)) / square;
    let top = |t: f64| match t {
        _ if t < apex => a.lerp(&c, t / apex),
        _ if t > apex => b.lerp(&c, (1.0 - t) / (1.0 - apex)),
        _ => c,
    };
    for [s, t] in (0..count).map(|k| [k, k + 1].map(|k| f64::from(k) / f64::from(count))) {
        found(bounds(
            [a.lerp(&b, s), a.lerp(&b, t), top(s), top(t), top(apex.max(s).min(t))].into_iter(),
        ));
    }
}

fn bounds(points: impl Iterator<Item = Point3<f64>>) -> [Point3<f64>; 2] {
    let empty = [f64::INFINITY, f64::NEG_INFINITY].map(|x| Point3::new(x, x, x));
    points.fold(empty, |[low, high], point| [low.inf(&point), high.sup(&point)])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Points spread evenly over a cube, by an additive recurrence.
    fn scattered(k: usize) -> Point3<f64> {
        [0.819_172_5, 0.671_043_6, 0.549_700_5].map(|step| (step * (k * k) as f64).fract()).into()
    }

    #[test]
    fn no_point_of_any_triangle_is_closer_than_the_closest() {
        let triangle = |k: usize| {
            let [a, b, c] = [0, 1, 2].map(|j| scattered(k) + scattered(3 * k + j).coords * 0.2);
            [[a, b, c], [a, b, b], [a, a, a], [a, b.lerp(&c, 0.01), a.lerp(&b, 2.0)]][k % 7 % 4]
        };
        let triangles = Vec::from_iter((0..60).map(triangle));
        let tree = TriangleTree::from_corners(triangles.clone());
        let blend = |[a, b, c]: [Point3<f64>; 3], s, t| a + (b - a) * s + (c - a) * t;
        for point in (500..560).map(scattered) {
            let found = tree.closest(&point).unwrap();
            let [r, s, t] = found.barycentric;
            assert!(r.min(s).min(t) >= 0.0 && (r + s + t - 1.0).abs() < 1e-14);
            let foot = blend(triangles[found.triangle], s, t);
            assert!(((foot - point).norm() - found.distance).abs() < 1e-14);
            for (i, j) in (0..=16).flat_map(|i| (0..=16 - i).map(move |j| (i, j))) {
                let at = |&corners| blend(corners, f64::from(i) / 16.0, f64::from(j) / 16.0);
                assert!(triangles.iter().all(|t| (at(t) - point).norm() > found.distance - 1e-14));
            }
            assert_eq!(tree.closest_within(&point, 0.99 * found.distance, &|_| true), None);
            let other = tree.closest_within(&point, 9.0, &|k| k != found.triangle).unwrap();
            assert!(other.triangle != found.triangle && other.distance >= found.distance);
        }
    }

    #[test]
    fn nothing_is_closest_without_finite_input() {
        let (nan, point) = (Point3::new(f64::NAN, 0.0, 0.0), Point3::origin());
        assert_eq!(TriangleTree::from_corners(vec![]).closest(&point), None);
        assert_eq!(TriangleTree::from_corners(vec![[nan, point, point]]).closest(&point), None);
        assert_eq!(TriangleTree::from_corners(vec![[point; 3]]).closest(&nan), None);
    }
}
