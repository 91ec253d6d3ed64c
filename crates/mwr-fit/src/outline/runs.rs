//! Parting a polygon at its joints into runs.

use nalgebra::{Point, SVector};

use super::{Joint, Polygon, Structure};
use crate::Edges;
use crate::basis::{to_segment, unit};
use crate::search::Errors;
use crate::trace::{End, Mark, Trace};

/// How much longer each piece of a straight is than the one before, from its ends inwards.
const GRADING: f64 = 1.4;

/// The piece beside a kink that is rounded off is this many tolerances over the kink's angle.
const KINK_PIECE: f64 = 2.0;

/// The shortest piece of a straight, as a fraction of it. It bounds the number of pieces.
const FINEST_PIECE: f64 = 1e-6;

/// A run is a line if its points are within this fraction of the tolerance from its chord. That
/// leaves room for an arc between them.
const LINE: f64 = 0.5;

/// Points with no corner among them.
pub(crate) struct Run<const D: usize> {
    pub(crate) points: Vec<Point<f64, D>>,
    /// The index in the input of each point that was not inserted.
    pub(crate) sources: Vec<u32>,
    tangents: Vec<SVector<f64, D>>,
    marks: Vec<Mark>,
    closed: bool,
    ends: [End; 2],
    drawn: bool,
    noise: f64,
    /// The errors of the chord, if the run is fitted by that alone.
    pub(crate) line: Option<Errors>,
}

impl<const D: usize> Run<D> {
    pub(crate) fn trace(&self) -> Trace<'_, D> {
        let mut trace = Trace::new(&self.points, &self.tangents, self.closed, self.noise);
        (trace.ends, trace.marks, trace.drawn) = (self.ends, &self.marks, self.drawn);
        trace
    }

    /// The errors of the chord, if the points run along it within `allowed`.
    fn as_line(&self, allowed: f64) -> Option<Errors> {
        let (from, to) = (self.points[0], self.points[self.points.len() - 1]);
        let (direction, mut reached, mut errors) = (unit(to - from), 0.0_f64, Errors::default());
        let allowed = allowed.max(1e-13 * (to - from).norm());
        for point in &self.points {
            let (distance, along) = (to_segment(point, &from, &to), (point - from).dot(&direction));
            if distance > allowed || along < reached - allowed || from == to {
                return None;
            }
            (reached, errors) = (reached.max(along), errors.merged(Errors::of(distance)));
        }
        Some(errors)
    }

    /// Inserts points on the straights, so that controls can be chosen there too.
    fn divide_straights(&mut self, tolerance: Option<f64>) {
        let (old, count) = (std::mem::take(&mut self.points), self.marks.len());
        let (tangents, marks) =
            (std::mem::take(&mut self.tangents), std::mem::take(&mut self.marks));
        let edge = |k: usize| {
            (self.closed || k % count + 1 < count).then(|| old[(k + 1) % count] - old[k % count])
        };
        for k in 0..count {
            self.points.push(old[k]);
            self.tangents.push(tangents[k]);
            self.marks.push(marks[k]);
            let Some(own) = edge(k).filter(|_| marks[k].straight) else { continue };
            // The first piece at each end, as a fraction of the straight.
            let pieces = [k + count - 1, k + 1].map(|beside| {
                let Some(other) = edge(beside) else { return 1.0 };
                let kink = (unit(other) - unit(own)).norm();
                let rounded = tolerance.map_or(own.norm() / 3.0, |t| KINK_PIECE * t / kink);
                let rounded = if marks[beside % count].straight { rounded } else { 2.0 * rounded };
                (other.norm().min(rounded).max(self.noise) / own.norm()).max(FINEST_PIECE)
            });
            for fraction in graded(pieces) {
                self.points.push(old[k] + own * fraction);
                self.tangents.push(unit(own));
                self.marks.push(Mark { straight: true, inserted: true });
            }
        }
    }
}

/// The fractions that cut a length of 1 into pieces which grow inwards from these two.
fn graded(mut pieces: [f64; 2]) -> Vec<f64> {
    let (mut sides, mut total) = ([Vec::new(), Vec::new()], 0.0);
    while total + pieces[0].min(pieces[1]) / 2.0 < 1.0 {
        let side = usize::from(pieces[1] < pieces[0]);
        sides[side].push(pieces[side]);
        total += pieces[side];
        pieces[side] *= GRADING;
    }
    let ends = sides[0].iter().chain(sides[1].iter().rev()).scan(0.0, |sum, piece| {
        *sum += piece / total;
        Some(*sum)
    });
    ends.take((sides[0].len() + sides[1].len()).saturating_sub(1)).collect()
}

/// The runs from each joint to the next. A loop that has joints starts and ends at the first.
pub(super) fn part<const D: usize>(
    mut polygon: Polygon<D>,
    structure: &Structure<D>,
    tolerance: Option<f64>,
) -> Vec<Run<D>> {
    let (count, closed) = (polygon.points.len(), polygon.closed);
    let free = |vertex| Joint { vertex, kind: End::Free, tangents: [SVector::zeros(); 2] };
    let mut joints = structure.joints.clone();
    match joints.first() {
        Some(&first) if closed => joints.push(Joint { vertex: first.vertex + count, ..first }),
        _ => joints = [free(0)].into_iter().chain(joints).chain([free(count - 1)]).collect(),
    }
    let marked = structure.straight.contains(&true);
    let run = |ends: &[Joint<D>]| {
        let indices =
            (ends[0].vertex..=ends[1].vertex).map(|k| if k < count { k } else { k - count });
        let mark = |k| Mark { straight: structure.straight.get(k) == Some(&true), inserted: false };
        let tangent =
            |k| *polygon.tangents.get(k).or(structure.tangents.get(k)).unwrap_or(&SVector::zeros());
        let directed = marked || !polygon.tangents.is_empty() || !structure.tangents.is_empty();
        let mut tangents: Vec<_> = indices.clone().take_while(|_| directed).map(tangent).collect();
        // One direction cannot serve both sides of a corner.
        for (at, joint, side) in [(0, ends[0], 1), (tangents.len().saturating_sub(1), ends[1], 0)] {
            if let Some(tangent) = tangents.get_mut(at).filter(|_| joint.kind != End::Free) {
                *tangent = joint.tangents[side];
            }
        }
        let (points, sources) = match structure.joints.is_empty() {
            true => (std::mem::take(&mut polygon.points), std::mem::take(&mut polygon.sources)),
            false => indices.clone().map(|k| (polygon.points[k], polygon.sources[k])).unzip(),
        };
        let mut run = Run {
            points,
            sources,
            tangents,
            marks: indices.take_while(|_| marked).map(mark).collect(),
            closed: closed && structure.joints.is_empty(),
            ends: [ends[0].kind, ends[1].kind],
            drawn: structure.edges != Edges::Sampled,
            noise: structure.noise,
            line: None,
        };
        let edges = run.marks.len().saturating_sub(usize::from(!run.closed));
        let straights = run.marks[..edges].iter().filter(|mark| mark.straight).count();
        // An arc beside a straight has a tangent to keep, however flat it is.
        let may_be_line = edges > 0 && straights == edges || !run.ends.contains(&End::Smooth);
        if !run.closed && may_be_line && (tolerance.is_some() || straights > 0) {
            let tolerance = tolerance.unwrap_or(0.0);
            run.line = run.as_line((LINE * tolerance).max((3.0 * run.noise).min(0.98 * tolerance)));
        }
        if run.line.is_none() && straights > 0 {
            run.divide_straights(tolerance);
        }
        run
    };
    joints.windows(2).map(run).collect()
}
