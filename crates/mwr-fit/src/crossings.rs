//! Where a polyline in the plane crosses or touches itself.

/// The segments in a leaf of the tree, which are tried in pairs.
const LEAF: usize = 4;

/// The most pairs of boxes that are compared, for each segment. Only a scribble needs more.
const BUDGET: usize = 200;

type Point = [f64; 2];

/// A run of segments.
#[derive(Clone, Copy)]
struct Node {
    low: Point,
    high: Point,
    /// A bit for each of +x, −x, +y and −y that some segment fails to advance along.
    stalls: u8,
}

/// The pairs of segments that meet, the lesser first, or nothing if they are too many to find.
///
/// Segment `k` starts at point `k`. A `closed` polyline ends with its first point again.
pub(crate) fn crossings(points: &[Point], closed: bool) -> Option<Vec<[usize; 2]>> {
    let leaf = |first: usize| {
        let run = &points[first..points.len().min(first + LEAF + 1)];
        let segment = |pair: &[Point]| {
            let [dx, dy] = [0, 1].map(|k| pair[1][k] - pair[0][k]);
            let stalls = (0..).zip([dx, -dx, dy, -dy]).map(|(k, d)| u8::from(d <= 0.0) << k).sum();
            let [low, high] =
                [f64::min, f64::max].map(|f| [0, 1].map(|k| f(pair[0][k], pair[1][k])));
            Node { low, high, stalls }
        };
        run.windows(2).map(segment).reduce(Node::with)
    };
    let mut levels: Vec<Vec<Node>> =
        vec![(0..points.len()).step_by(LEAF).filter_map(leaf).collect()];
    while let Some(top) = levels.last().filter(|top| top.len() > 1) {
        levels.push(top.chunks(2).map(|pair| pair[0].with(pair[pair.len() - 1])).collect());
    }

    let (segments, mut found) = (points.len().saturating_sub(1), Vec::new());
    let (mut open, mut budget) = (vec![(levels.len() - 1, 0, 0)], BUDGET * points.len());
    while let Some((level, a, b)) = open.pop() {
        budget = budget.checked_sub(1)?;
        let Some((first, second)) = levels[level].get(a).zip(levels[level].get(b)) else {
            continue;
        };
        let apart = (0..2).any(|k| first.high[k] < second.low[k] || second.high[k] < first.low[k]);
        // A run that always advances along one axis cannot meet itself.
        if apart || b <= a + 1 && first.stalls | second.stalls != 0b1111 {
            continue;
        }
        if level > 0 {
            let halves =
                [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| (level - 1, 2 * a + i, 2 * b + j));
            open.extend(halves.into_iter().filter(|(_, a, b)| a <= b));
            continue;
        }
        for i in LEAF * a..segments.min(LEAF * (a + 1)) {
            let others = (LEAF * b).max(i + 2)..segments.min(LEAF * (b + 1));
            let others = others.filter(|&j| !(closed && i == 0 && j + 1 == segments));
            found.extend(others.filter(|&j| meet(&points[i..], &points[j..])).map(|j| [i, j]));
        }
        if found.len() > points.len() {
            return None;
        }
    }
    Some(found)
}

impl Node {
    fn with(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|k| self.low[k].min(other.low[k])),
            high: [0, 1].map(|k| self.high[k].max(other.high[k])),
            stalls: self.stalls | other.stalls,
        }
    }
}

/// Whether the segments that start two lists have a point in common.
fn meet(a: &[Point], b: &[Point]) -> bool {
    let straddles = |line: &[Point], other: &[Point]| {
        let side = |p: Point| {
            (line[1][0] - line[0][0]) * (p[1] - line[0][1])
                - (line[1][1] - line[0][1]) * (p[0] - line[0][0])
        };
        side(other[0]) * side(other[1]) <= 0.0
    };
    let overlap = |k: usize| {
        a[0][k].min(a[1][k]) <= b[0][k].max(b[1][k]) && b[0][k].min(b[1][k]) <= a[0][k].max(a[1][k])
    };
    overlap(0) && overlap(1) && straddles(a, b) && straddles(b, a)
}
