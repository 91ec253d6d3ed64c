//! The polygon through distinct points. Vertex `k` joins edge `k − 1` to edge `k`.

use nalgebra::{Point, SVector};

use crate::basis::{across, unit, wrap};
use crate::check::Resolution;

/// An edge below this fraction of the longer one beside it, and of the tolerance, is a repeat.
const SLIVER: f64 = 1e-2;

/// Without a tolerance, that fraction of the edge beside it is this.
const BARE_SLIVER: f64 = 1e-5;

/// A polygon is even if no edge is this many times as long as the next, and no turn has a cosine
/// below the second. No straight or corner can hide in it.
const EVEN: (f64, f64) = (1.2, 0.9);

/// The least turn beside a round nose, in radians.
const NOSE_FLANK: f64 = 0.05;

/// By how much the turn must grow in the last step towards a nose: for it to be possible, and for
/// it to be sure.
const NOSE_GROWTH: [f64; 2] = [1.3, 2.0];

/// A nose's width grows with a power of the depth below this. A parabola's is ½ and a wedge's 1.
const NOSE_EXPONENT: f64 = 0.7;

/// Points of which none repeats the one before.
pub(crate) struct Polygon<const D: usize> {
    pub(crate) points: Vec<Point<f64, D>>,
    /// Unit tangents of either sign, or none.
    pub(super) tangents: Vec<SVector<f64, D>>,
    /// The index in the input of each point.
    pub(super) sources: Vec<u32>,
    pub(super) closed: bool,
    /// How far a point that was dropped as a repeat may be from the one that stands for it.
    pub(crate) merged: f64,
}

impl<const D: usize> Polygon<D> {
    pub(crate) fn new(
        points: &[Point<f64, D>],
        tangents: &[SVector<f64, D>],
        closed: bool,
        resolution: &Resolution,
    ) -> Self {
        let mut sources: Vec<u32> = (0..points.len() as u32).collect();
        let same = |a: u32, b: u32| resolution.same(&points[a as usize], &points[b as usize]);
        sources.dedup_by(|a, b| same(*a, *b));
        while closed && sources.len() > 1 && same(0, sources[sources.len() - 1]) {
            sources.pop();
        }
        let tangents = sources.iter().map_while(|&i| tangents.get(i as usize).copied()).collect();
        let points = sources.iter().map(|&i| points[i as usize]).collect();
        Self { points, tangents, sources, closed, merged: 0.0 }
    }

    /// Drops one end of each edge that is too short to have a direction that means anything.
    pub(crate) fn without_slivers(mut self, tolerance: Option<f64>) -> Self {
        let (edges, count) = (self.edge_count() as isize, self.points.len());
        let fraction = tolerance.map_or(BARE_SLIVER, |_| SLIVER).powi(2);
        let longest = tolerance.map_or(f64::INFINITY, |tolerance| (SLIVER * tolerance).powi(2));
        let square = |k: isize| self.edge(k).norm_squared();
        let mut slivers: Vec<isize> = Vec::new();
        for k in (0..edges).filter(|&k| count > 4 && square(k) < longest) {
            let beside = [k - 1, k + 1].into_iter().filter(|&k| self.has_edge(k)).map(square);
            let apart =
                slivers.last() != Some(&(k - 1)) && (k + 1 < edges || slivers.first() != Some(&0));
            if apart && square(k) < fraction * beside.fold(0.0, f64::max) {
                slivers.push(k);
            }
        }
        if slivers.is_empty() || count - slivers.len() < 4 {
            return self;
        }
        self.merged = slivers.iter().map(|&k| square(k)).fold(0.0, f64::max).sqrt();
        let mut kept = vec![true; count];
        // The first and last points stay.
        slivers.iter().for_each(|&k| kept[if k + 1 == edges { k } else { k + 1 } as usize] = false);
        fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
            let mut kept = kept.iter();
            items.retain(|_| kept.next() == Some(&true));
        }
        retain(&mut self.points, &kept);
        retain(&mut self.tangents, &kept);
        retain(&mut self.sources, &kept);
        self
    }

    pub(super) fn len(&self) -> isize {
        self.points.len() as isize
    }

    pub(super) fn edge_count(&self) -> usize {
        self.points.len().saturating_sub(usize::from(!self.closed))
    }

    #[inline]
    pub(super) fn index(&self, k: isize) -> usize {
        wrap(k, self.points.len()).1
    }

    #[inline]
    pub(super) fn point(&self, k: isize) -> Point<f64, D> {
        self.points[self.index(k)]
    }

    pub(super) fn has_edge(&self, k: isize) -> bool {
        self.closed || 0 <= k && k < self.len() - 1
    }

    #[inline]
    pub(super) fn edge(&self, k: isize) -> SVector<f64, D> {
        self.point(k + 1) - self.point(k)
    }

    /// The edges that meet at a vertex, unless it is an end or beyond one.
    #[inline]
    pub(super) fn sides(&self, k: isize) -> Option<[SVector<f64, D>; 2]> {
        (self.has_edge(k - 1) && self.has_edge(k)).then(|| [self.edge(k - 1), self.edge(k)])
    }

    #[inline]
    pub(super) fn turns_past(&self, k: isize, cosine: f64) -> bool {
        let past = |[a, b]: [SVector<f64, D>; 2]| {
            a.dot(&b) < (cosine - 1e-12) * (a.norm_squared() * b.norm_squared()).sqrt()
        };
        self.sides(k).is_some_and(past)
    }

    /// The angle by which a vertex turns.
    pub(super) fn turn(&self, k: isize) -> Option<f64> {
        self.sides(k).map(|[a, b]| angle(&a, &b))
    }

    /// The change of direction at a vertex.
    pub(super) fn bend(&self, k: isize) -> Option<SVector<f64, D>> {
        self.sides(k).map(|[a, b]| unit(b) - unit(a))
    }

    /// The curvature vector at a vertex.
    pub(super) fn curvature(&self, k: isize) -> Option<SVector<f64, D>> {
        self.sides(k).map(|[a, b]| (unit(b) - unit(a)) * (2.0 / (a.norm() + b.norm())))
    }

    /// Whether two vertices near each other turn to the same side.
    pub(super) fn same_side(&self, near: isize, other: isize) -> bool {
        let heading = self.sides(near).map(|[a, b]| unit(unit(a) + unit(b)));
        let bends = self.bend(near).zip(self.bend(other)).zip(heading);
        bends.is_some_and(|((own, other), heading)| across(other, &heading).dot(&own) > 0.0)
    }

    /// Whether the edges change only slowly, in length and in direction.
    pub(super) fn is_even(&self) -> bool {
        let (ratio, cosine) = (EVEN.0 * EVEN.0, EVEN.1 * EVEN.1);
        (0..self.len()).filter_map(|k| self.sides(k)).all(|[a, b]| {
            let (dot, a, b) = (a.dot(&b), a.norm_squared(), b.norm_squared());
            a < ratio * b && b < ratio * a && dot * dot.abs() > cosine * a * b
        })
    }

    /// Whether the vertices from `first` to `last` are the tip of a round nose with few points on
    /// it.
    ///
    /// There the turning falls off steeply but steadily, and all to one side.
    pub(super) fn is_nose(&self, first: isize, last: isize) -> bool {
        let grows = |by: f64| {
            [(first, -1), (last, 1)].into_iter().all(|(tip, out)| {
                let Some(near) = self.turn(tip + out) else { return true };
                let steep = self.turn(tip + 2 * out).is_some_and(|far| near > by * far);
                steep && near > NOSE_FLANK && self.same_side(tip + out, tip)
            })
        };
        let parabolic = || {
            let tip = self.point(first);
            let [near, far] = [1, 2].map(|k| {
                let [a, b] = [first - k, first + k].map(|k| self.point(k) - tip);
                ((b - a).norm(), across(a, &unit(b - a)).norm())
            });
            (far.0 / near.0).ln() < NOSE_EXPONENT * (far.1 / near.1).ln()
        };
        let single = first == last && self.has_edge(first - 2) && self.has_edge(first + 1);
        grows(NOSE_GROWTH[1]) || single && grows(NOSE_GROWTH[0]) && parabolic()
    }
}

/// The angle between two vectors, accurate however small it is.
pub(super) fn angle<const D: usize>(a: &SVector<f64, D>, b: &SVector<f64, D>) -> f64 {
    let (a, b) = (unit(*a), unit(*b));
    2.0 * (b - a).norm().atan2((b + a).norm())
}
