//! A k-d tree, to find the points in a box.

use nalgebra::Point3;

/// The least and greatest corners of a box.
pub(crate) type Bounds = [Point3<f64>; 2];

/// A subtree of at most this many points is searched point by point.
const LEAF: usize = 8;

/// Points with their numbers. The middle one of each range splits it along the axis noted there.
pub(crate) struct PointTree {
    points: Vec<(Point3<f64>, u32)>,
    axes: Vec<u8>,
}

impl PointTree {
    pub(crate) fn new(mut points: Vec<(Point3<f64>, u32)>) -> Self {
        let mut axes = vec![0; points.len()];
        arrange(&mut points, &mut axes);
        Self { points, axes }
    }

    /// Visits each point in a box, with its number.
    pub(crate) fn in_box(&self, bounds: &Bounds, visit: &mut dyn FnMut(Point3<f64>, u32)) {
        search(&self.points, &self.axes, bounds, visit);
    }

    /// Visits at least each point that is within `margin` of a segment.
    pub(crate) fn near_segment(
        &self,
        [a, b]: [Point3<f64>; 2],
        margin: f64,
        visit: &mut dyn FnMut(Point3<f64>, u32),
    ) {
        follow(&self.points, &self.axes, [a, b], margin, visit);
    }
}

/// The box around some points, if there are any.
pub(crate) fn bounds(points: impl IntoIterator<Item = Point3<f64>>) -> Option<Bounds> {
    points.into_iter().map(|p| [p; 2]).reduce(|[low, high], [p, _]| [low.inf(&p), high.sup(&p)])
}

fn arrange(points: &mut [(Point3<f64>, u32)], axes: &mut [u8]) {
    let Some([low, high]) = bounds(points.iter().map(|p| p.0)).filter(|_| points.len() > LEAF)
    else {
        return;
    };
    let (axis, middle) = ((high - low).imax(), points.len() / 2);
    points.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    axes[middle] = axis as u8;
    arrange(&mut points[..middle], &mut axes[..middle]);
    arrange(&mut points[middle + 1..], &mut axes[middle + 1..]);
}

fn search(
    points: &[(Point3<f64>, u32)],
    axes: &[u8],
    bounds @ [low, high]: &Bounds,
    visit: &mut dyn FnMut(Point3<f64>, u32),
) {
    let middle = points.len() / 2;
    let here = if points.len() <= LEAF { points } else { &points[middle..=middle] };
    here.iter().filter(|(p, _)| low <= p && p <= high).for_each(|&(p, number)| visit(p, number));
    if points.len() > LEAF {
        let axis = usize::from(axes[middle]);
        if low[axis] <= points[middle].0[axis] {
            search(&points[..middle], &axes[..middle], bounds, visit);
        }
        if high[axis] >= points[middle].0[axis] {
            search(&points[middle + 1..], &axes[middle + 1..], bounds, visit);
        }
    }
}

/// Hands each half of the tree the part of the segment that comes near it, since the box around a
/// long slanted segment could hold most of the points.
fn follow(
    points: &[(Point3<f64>, u32)],
    axes: &[u8],
    [a, b]: [Point3<f64>; 2],
    margin: f64,
    visit: &mut dyn FnMut(Point3<f64>, u32),
) {
    if points.len() <= LEAF {
        return points.iter().for_each(|&(point, number)| visit(point, number));
    }
    let middle = points.len() / 2;
    let (axis, (split, number)) = (usize::from(axes[middle]), points[middle]);
    visit(split, number);
    for (sign, half) in [(1.0, 0..middle), (-1.0, middle + 1..points.len())] {
        let beyond = [a, b].map(|end| sign * (end[axis] - split[axis]) - margin);
        let cut = || a + (b - a) * (beyond[0] / (beyond[0] - beyond[1]));
        let part = match beyond.map(|distance| distance > 0.0) {
            [true, true] => continue,
            [true, false] => [cut(), b],
            [false, true] => [a, cut()],
            [false, false] => [a, b],
        };
        follow(&points[half.clone()], &axes[half], part, margin, visit);
    }
}
