//! How to cut a triangle whose sides have any numbers of pieces.
//!
//! The triangle is drawn with each side as long as it has pieces, which measures it by how much it
//! bends. Rows of points fill it at about unit spacing, and Delaunay's rule joins them. Equal sides
//! give the regular grid; a long triangle on a cylinder gives strips along the axis.

use std::collections::HashMap;
use std::mem::replace;

use super::delaunay;

/// The length that a side of one piece is drawn at. It may be straight, which is zero.
const UNCUT: f64 = 0.5;

/// How far the sides are drawn bowed, so that their points are not in a line to rounding.
const BOW: f64 = 1e-6;

/// Points are numbered around the rim from the first corner, and then inside.
pub(crate) struct Pattern {
    /// The barycentric coordinates of the inner points.
    pub(crate) inner: Vec<[f64; 3]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(super) joins: Joins,
    /// The edges, as differences of barycentric coordinates.
    pub(super) edges: Vec<[f64; 3]>,
}

/// The patterns that have been asked for. The first is the uncut triangle.
pub(super) struct Patterns {
    pub(super) all: Vec<Pattern>,
    known: HashMap<([u32; 3], bool), u32>,
}

impl Patterns {
    pub(super) fn new() -> Self {
        Self { all: vec![Pattern::new([1; 3], true)], known: HashMap::new() }
    }

    /// The index of the pattern with these pieces on its sides. A flat one has no inner points.
    pub(super) fn find(&mut self, pieces: [u32; 3], is_flat: bool) -> u32 {
        if pieces == [1; 3] {
            return 0;
        }
        *self.known.entry((pieces, is_flat)).or_insert_with(|| {
            self.all.push(Pattern::new(pieces, is_flat));
            self.all.len() as u32 - 1
        })
    }
}

/// Which triangles meet which.
#[derive(Default)]
pub(super) struct Joins {
    /// The two triangles at each inner edge.
    pub(super) pairs: Vec<[u32; 2]>,
    /// The triangle at each segment of the outline.
    pub(super) rim: Vec<u32>,
}

impl Joins {
    pub(super) fn new(triangles: &[[u32; 3]], outline: &[[u32; 2]]) -> Self {
        // The corners at each point are chained, each to the one before.
        let corners = triangles.as_flattened();
        let mut last = vec![u32::MAX; corners.iter().max().map_or(0, |&most| most as usize + 1)];
        let before = corners.iter().zip(0..).map(|(&v, k)| replace(&mut last[v as usize], k));
        let before: Vec<_> = before.collect();
        let end = |corner: u32| triangles[corner as usize / 3][(corner as usize + 1) % 3];
        let find = |&[a, b]: &[u32; 2]| {
            let mut corner = *last.get(a as usize)?;
            while corner != u32::MAX && end(corner) != b {
                corner = before[corner as usize];
            }
            (corner != u32::MAX).then_some(corner / 3)
        };
        let rising = corners.iter().zip(0..).filter(|&(&a, k)| a < end(k));
        let pairs = rising.filter_map(|(&a, k)| Some([k / 3, find(&[end(k), a])?])).collect();
        Self { pairs, rim: outline.iter().filter_map(find).collect() }
    }
}

impl Pattern {
    fn new(pieces: [u32; 3], is_flat: bool) -> Self {
        // The longest side is the base, from corner `base` to the next.
        let base = (0..3).rev().max_by_key(|&k| pieces[k]).unwrap_or(0);
        let [a, b, c] = [0, 1, 2].map(|k| pieces[(base + k) % 3]);
        let [a, b, c] = [a, b, c].map(|n| if n == 1 { UNCUT } else { f64::from(n) });
        // Beside an uncut side the other two are drawn alike, so that strips run parallel to it.
        let [b, c] = [[b, c], [c, b]]
            .map(|[own, other]| if other == UNCUT && own > UNCUT { a } else { own });
        let x = ((a * a + c * c - b * b) / (2.0 * a)).clamp(0.0, a);
        let height = (c * c - x * x).max(0.5 * UNCUT * UNCUT).sqrt();
        let corner = |k: usize| [[0.0, 0.0], [a, 0.0], [x, height]][(k + 3 - base) % 3];

        let (mut points, mut places) = (Vec::new(), Vec::new());
        for (side, &count) in pieces.iter().enumerate() {
            let ([x, y], [p, q]) = (corner(side), corner(side + 1));
            points.extend((0..count).map(|k| {
                let t = f64::from(k) / f64::from(count);
                places.push([0, 1, 2].map(|k| [1.0 - t, t, 0.0][(k + 3 - side) % 3]));
                let bow = BOW * t * (1.0 - t);
                [x + (p - x) * t + (q - y) * bow, y + (q - y) * t - (p - x) * bow]
            }));
        }
        let rim = points.len() as u32;
        let steps = |length: f64| (length - 0.25).ceil().max(1.0) as u32;
        let rows = if is_flat { 1 } else { steps(height / 0.75f64.sqrt()) };
        for w in (1..rows).map(|row| f64::from(row) / f64::from(rows)) {
            let count = steps(a * (1.0 - w));
            for v in (1..count).map(|k| f64::from(k) / f64::from(count) * (1.0 - w)) {
                points.push([a * v + x * w, height * w]);
                places.push([0, 1, 2].map(|k| [1.0 - v - w, v, w][(k + 3 - base) % 3]));
            }
        }
        let outline: Vec<_> = (0..rim).map(|k| [k, (k + 1) % rim]).collect();
        let triangles = delaunay::fill(&points, &outline).expect("a convex outline is a polygon");
        let sides =
            triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).filter(|[a, b]| a < b);
        let edges = sides
            .map(|[a, b]| [0, 1, 2].map(|k| places[b as usize][k] - places[a as usize][k]))
            .collect();
        let (inner, joins) = (places.split_off(rim as usize), Joins::new(&triangles, &outline));
        Self { inner, triangles, joins, edges }
    }
}
