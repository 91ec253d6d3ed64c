//! Finding where a plane curve crosses itself though its points do not.

use std::ops::Range;

use nalgebra::Point;

use super::anchors::Rule;
use super::assemble::Piece;
use super::draft::Draft;
use crate::Error;
use crate::basis::Basis;
use crate::crossings::crossings;
use crate::trace::Trace;

/// The chords that stand for a span: in a curve of up to [`MANY_SPANS`], and in a longer one.
const CHORDS: [usize; 2] = [12, 2];
const MANY_SPANS: isize = 5000;

/// How often the chord at each end of a run is halved again, since the sides of a cusp lie closest
/// there.
const HALVINGS: i32 = 5;

/// A stretch of one run, by the parameters of its trace.
pub(super) type Stretch = (usize, Range<f64>);

/// Both sides of each crossing that the points do not have. A curve in space has none.
pub(super) fn false_crossings<const D: usize>(
    pieces: &[Piece<D>],
    traces: &[Trace<'_, D>],
    basis: &Basis,
    closed: bool,
) -> Result<Vec<Stretch>, Error> {
    let first = traces[0].points[0];
    let is_level = |point: &Point<f64, D>| (2..D).all(|k| point[k] == first[k]);
    if D < 2 || D > 2 && !traces.iter().flat_map(|trace| trace.points).all(is_level) {
        return Ok(Vec::new());
    }
    let flat = |point: &Point<f64, D>| [point[0] - first[0], point[1] - first[1]];
    let spans =
        |piece: &Piece<D>| if let Piece::Spline(run) = piece { run.span_count() } else { 0 };
    let chords = CHORDS[usize::from(pieces.iter().map(spans).sum::<isize>() > MANY_SPANS)];

    // Each vertex of the flattened curve, and the run and span of the chord that leaves it.
    let (mut vertices, mut owners) = (Vec::new(), Vec::new());
    for (run, piece) in pieces.iter().enumerate() {
        match piece {
            Piece::Line([from, _]) => vertices.push(flat(from)),
            Piece::Spline(anchors) => {
                let mut draft = Draft::new(anchors.clone(), basis, Rule::Equation8);
                let (end, step) = (anchors.span_count() as f64, (chords as f64).recip());
                let halves = (1..=HALVINGS).map(|k| step / 2_f64.powi(k));
                let inner = (1..chords * end as usize).map(|k| k as f64 * step);
                let all = [0.0].into_iter().chain(halves.clone().rev()).chain(inner);
                for t in all.chain(halves.map(|half| end - half)) {
                    vertices.push(flat(&draft.at(t).point));
                    owners.push((run, t as isize));
                }
                draft.finish()?;
            }
        }
        owners.resize(vertices.len(), (run, 0));
    }
    let last = traces[traces.len() - 1].points;
    vertices.push(if closed { vertices[0] } else { flat(&last[last.len() - 1]) });
    let found = crossings(&vertices, closed).unwrap_or_default();
    if found.is_empty() {
        return Ok(Vec::new());
    }

    let (mut polygon, mut starts) = (Vec::new(), Vec::new());
    for trace in traces {
        starts.push(polygon.len() as f64);
        polygon.extend(trace.targets[..trace.edge_count()].iter().map(flat));
    }
    let period = polygon.len() as f64;
    polygon.push(if closed { polygon[0] } else { flat(&last[last.len() - 1]) });
    let Some(own) = crossings(&polygon, closed) else { return Ok(Vec::new()) };

    let stretch = |(run, span): (usize, isize)| match &pieces[run] {
        Piece::Line(_) => (run, 0.0..traces[run].edge_count() as f64),
        Piece::Spline(anchors) => {
            (run, anchors.get(span - 1).parameter..anchors.get(span + 2).parameter)
        }
    };
    let holds = |(run, range): &Stretch, edge: usize| {
        let offset = edge as f64 + 2.0 - starts[*run] - range.start;
        let offset = if closed { offset.rem_euclid(period) } else { offset };
        (0.0..=range.end - range.start + 3.0).contains(&offset)
    };
    let mut pairs: Vec<_> = found.into_iter().map(|pair| pair.map(|chord| owners[chord])).collect();
    pairs.sort_unstable();
    pairs.dedup();
    // Points that cross themselves this often are no simple outline.
    if pairs.len() * own.len() > 100 * polygon.len() {
        return Ok(Vec::new());
    }
    let is_false = |[a, b]: &[Stretch; 2]| {
        !own.iter().any(|&[i, j]| holds(a, i) && holds(b, j) || holds(a, j) && holds(b, i))
    };
    Ok(pairs.into_iter().map(|pair| pair.map(stretch)).filter(is_false).flatten().collect())
}
