//! Finding the corners among ordered points.

use std::f64::consts::PI;

use nalgebra::{Point, SVector};

use crate::basis::{across, unit};

/// The least turn that is taken for a corner unasked.
const LEAST_TURN: f64 = PI / 6.0;

/// A turn that stands out is a corner from this size on, however far apart the points are.
const PLAIN_TURN: f64 = 0.42 * PI;

/// The least length of a side whose direction is trusted, in standard deviations of the noise.
const CLEARANCE: f64 = 40.0;

/// The indices of the corners, in order. The ends of an open curve are not among them.
///
/// With an `angle`, every turn above it is a corner. Otherwise a turn must stand out from those
/// around it, so that a tight bend with few points on it stays round.
pub(crate) fn corners<const D: usize>(
    points: &[Point<f64, D>],
    closed: bool,
    noise: f64,
    angle: Option<f64>,
) -> Vec<usize> {
    let outline = Outline::new(points, closed, noise);
    let count = outline.kept.len() as isize;
    if count < 3 {
        return Vec::new();
    }
    let cosine = angle.unwrap_or(LEAST_TURN / 2.0).cos();
    let (mut found, mut taken) = (Vec::new(), None);
    for k in (0..count).filter(|&k| outline.turns_past(k, cosine)) {
        if taken == Some(k) {
            continue;
        }
        let pair = angle.is_none() && outline.stands_out(k, k + 1);
        if pair && outline.skips_points(k, k + 1) {
            // One corner, between two points of the outline.
            found.extend(outline.sharp_apex(k - 1, k + 2));
            taken = Some(k + 1);
        } else if pair {
            found.extend([k, k + 1].map(|k| outline.index(k)));
        } else if angle.is_some() {
            found.push(outline.apex(k - 1, k + 1));
        } else if outline.stands_out(k, k) {
            found.extend(outline.sharp_apex(k - 1, k + 1));
        } else if let Some(last) = outline.zigzag(k) {
            found.extend((k..=last).map(|k| outline.index(k)));
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// The polygon through points far enough apart for its turns to mean something.
struct Outline<'a, const D: usize> {
    points: &'a [Point<f64, D>],
    kept: Vec<usize>,
    closed: bool,
    noise: f64,
}

impl<'a, const D: usize> Outline<'a, D> {
    fn new(points: &'a [Point<f64, D>], closed: bool, noise: f64) -> Self {
        let sample = points.windows(2).step_by(points.len() / 100 + 1);
        let mut lengths: Vec<f64> = sample.map(|pair| (pair[1] - pair[0]).norm()).collect();
        lengths.sort_by(f64::total_cmp);
        let typical = lengths.get(lengths.len() / 2).copied().unwrap_or(0.0);
        let least = (CLEARANCE * noise).max(1e-3 * typical).powi(2);
        let apart = |a: usize, b: usize| (points[a] - points[b]).norm_squared() > least;

        let mut kept = vec![0];
        for index in 1..points.len() {
            if apart(index, kept[kept.len() - 1]) {
                kept.push(index);
            }
        }
        if closed && !apart(0, kept[kept.len() - 1]) {
            kept.pop();
        }
        Self { points, kept, closed, noise }
    }

    fn index(&self, k: isize) -> usize {
        self.kept[crate::basis::wrap(k, self.kept.len()).1]
    }

    /// The sides that meet at a vertex, unless it is an end or beyond one.
    #[inline]
    fn sides(&self, k: isize) -> Option<[SVector<f64, D>; 2]> {
        let point = |k| self.points[self.index(k)];
        (self.closed || 0 < k && k < self.kept.len() as isize - 1)
            .then(|| [point(k) - point(k - 1), point(k + 1) - point(k)])
    }

    fn turns_past(&self, k: isize, cosine: f64) -> bool {
        let past = |[a, b]: [SVector<f64, D>; 2]| {
            a.dot(&b) < (cosine - 1e-12) * (a.norm_squared() * b.norm_squared()).sqrt()
        };
        self.sides(k).is_some_and(past)
    }

    fn turn(&self, k: isize) -> Option<f64> {
        self.sides(k).map(|[a, b]| a.angle(&b))
    }

    /// Whether the vertices from `first` to `last` each turn far more than the two around them.
    fn stands_out(&self, first: isize, last: isize) -> bool {
        let turns = (first..=last).map(|k| self.turn(k).unwrap_or(0.0));
        let (least, total) = turns.fold((PI, 0.0), |(least, sum), t| (least.min(t), sum + t));
        let flanks = [(first - 1, first - 2, first), (last + 1, last + 2, last)];
        let beside = flanks.iter().filter_map(|&(near, ..)| self.turn(near)).reduce(f64::max);
        // One corner between two vertices may divide its turn between them in any way.
        let one = first == last || last == first + 1 && self.skips_points(first, last);
        let (least, ratio) =
            if one { (total / (last - first + 1) as f64, 4.0) } else { (least, 6.0) };
        // At a round nose, the turning falls off steeply but steadily, and all to one side.
        let nose = flanks.iter().all(|&(near, far, tip)| {
            let bend = |k| self.sides(k).map(|[a, b]| unit(b) - unit(a));
            let Some((side, tip)) = bend(near).zip(bend(tip)) else { return true };
            let steep = bend(far).is_some_and(|far| side.norm() > 2.0 * far.norm());
            steep && side.norm() > 0.05 && across(tip, &self.heading(near)).dot(&side) > 0.0
        });
        total > LEAST_TURN
            && !nose
            && beside.is_some_and(|beside| least > ratio * beside)
            && !flanks.iter().any(|&(near, _, tip)| least < PLAIN_TURN && self.explains(near, tip))
    }

    /// Whether the curvature at one vertex, kept up over the longer sides of the next, would make
    /// much of the turn there. So it is where points are missing from a bend.
    fn explains(&self, near: isize, tip: isize) -> bool {
        let curvature = |[a, b]: [SVector<f64, D>; 2]| (unit(b) - unit(a)) / (a.norm() + b.norm());
        let [near, tip] = [near, tip].map(|k| self.sides(k).map(curvature));
        near.zip(tip).is_some_and(|(near, tip)| near.dot(&tip) > 0.3 * tip.norm_squared())
    }

    fn heading(&self, k: isize) -> SVector<f64, D> {
        self.sides(k).map_or_else(SVector::zeros, |[a, b]| unit(unit(a) + unit(b)))
    }

    /// The last of several sharp turns in a row from `first`, if together they stand out.
    fn zigzag(&self, first: isize) -> Option<isize> {
        let sharp = |k: &isize| self.turns_past(*k, 0.4);
        if sharp(&(first - 1)) {
            return None;
        }
        let last = (first..first + self.kept.len() as isize).take_while(sharp).last()?;
        self.stands_out(first, last).then_some(last)
    }

    fn skips_points(&self, from: isize, to: isize) -> bool {
        (self.index(from) + (to - from) as usize) % self.points.len() != self.index(to)
    }

    /// The [apex](Self::apex), if it turns nearly as much when seen from close by. A bend does not.
    fn sharp_apex(&self, from: isize, to: isize) -> Option<usize> {
        let (apex, count) = (self.apex(from, to), self.points.len());
        let arms = [apex + count - self.index(from), self.index(to) + count - apex];
        let [back, on] = arms.map(|arm| arm % count);
        let steps = [count - back, count - back / 3, 0, on / 3, on];
        let [a, b, c, d, e] = steps.map(|step| self.points[(apex + step) % count]);
        let (near, far) = ((c - b).angle(&(d - c)), (b - a).angle(&(e - d)));
        // The apex was picked for standing out, so its noise adds to the turn.
        let bias = 6.0 * self.noise / ((c - b).norm() + (d - c).norm());
        (back.min(on) < 3 || near - bias > 0.7 * far).then_some(apex)
    }

    /// Of the points between two vertices, the one that makes the longest way from one to the
    /// other.
    fn apex(&self, from: isize, to: isize) -> usize {
        let (start, end, count) = (self.index(from), self.index(to), self.points.len());
        let detour = |&i: &usize| {
            (self.points[i] - self.points[start]).norm()
                + (self.points[i] - self.points[end]).norm()
        };
        let between = (start + 1..).map(|i| i % count).take_while(|&i| i != end);
        between.max_by(|a, b| detour(a).total_cmp(&detour(b))).unwrap_or(self.index(from + 1))
    }
}
