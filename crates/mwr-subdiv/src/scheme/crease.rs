//! The masks of creases, borders and corners, and the decay of sharpness, as OpenSubdiv has them
//! (DeRose, Kass and Truong, 1998, "Subdivision surfaces in character animation").
//!
//! A crease is the uniform cubic B-spline of its own vertices, and a corner stays in place.
//!
//! ```text
//!  edge point     1/2 ──●── 1/2
//!  vertex point   1/8 ──── 3/4 ──── 1/8
//!  limit          1/6 ──── 2/3 ──── 1/6
//!  tangent         −1 ───── 0 ───── 1
//! ```

use mwr_mesh::{Edge, INFINITELY_SHARP};

use crate::value::{Linear, Value};

pub(crate) const EDGE: [f64; 2] = [0.5, 0.5];
pub(crate) const VERTEX: [f64; 3] = [0.125, 0.75, 0.125];
pub(crate) const LIMIT: [f64; 3] = [1.0 / 6.0, 2.0 / 3.0, 1.0 / 6.0];

/// Applies one of the symmetric masks to a vertex and its two neighbours on a crease.
#[inline(always)]
pub(crate) fn apply<T: Linear>([neighbor, center, _]: [f64; 3], own: T, [a, b]: [T; 2]) -> T {
    own * center + (a + b) * neighbor
}

#[inline(always)]
pub(crate) fn edge_point<T: Linear>([a, b]: [T; 2]) -> T {
    (a + b) * EDGE[0]
}

/// Whether a sharpness is above zero and will decay to it.
#[inline]
pub(crate) fn is_semi_sharp(sharpness: f64) -> bool {
    sharpness > 0.0 && sharpness < INFINITELY_SHARP
}

/// What is left of a sharpness after some levels, by the uniform method.
#[inline]
pub(crate) fn decayed(sharpness: f64, levels: usize) -> f64 {
    if sharpness >= INFINITELY_SHARP {
        INFINITELY_SHARP
    } else {
        (sharpness - levels as f64).max(0.0)
    }
}

/// Chaikin's method at a vertex with edges of these sharpnesses: what takes the sharpness of one of
/// them to that of its half at the vertex.
///
/// That is 3/4 of its own and 1/4 of the mean of the other semi-sharp edges', less 1.
pub(crate) fn chaikin<I: Iterator<Item = f64>>(edges: I) -> impl Fn(f64) -> f64 + use<I> {
    let (sum, count) = sum_and_count(edges.filter(|&sharpness| is_semi_sharp(sharpness)));
    move |own| match is_semi_sharp(own) && count > 1.0 {
        true => decayed(0.75 * own + 0.25 * (sum - own) / (count - 1.0), 1),
        false => decayed(own, 1),
    }
}

/// How far an edge point follows the crease mask, given the sharpness of the edge and of its
/// halves. Where a half is smooth, it is the sharpness that was left.
///
/// Chaikin's method can leave up to 4/3, and OpenSubdiv then overshoots the crease; so do we.
#[inline]
pub(crate) fn edge_weight(sharpness: f64, [first, second]: [f64; 2]) -> f64 {
    if first > 0.0 && second > 0.0 { 1.0 } else { sharpness }
}

/// Which mask a vertex takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum VertexRule {
    /// At most one sharp edge; with one, the vertex is a dart. It is inside a manifold.
    Smooth,
    Crease([Edge; 2]),
    Corner,
}

impl VertexRule {
    /// The rule for the sharpness of a vertex and of each of its edges.
    pub(crate) fn new(vertex: f64, edges: impl Iterator<Item = (Edge, f64)>) -> Self {
        if vertex > 0.0 {
            return Self::Corner;
        }
        let mut sharp = edges.filter(|&(_, sharpness)| sharpness > 0.0).map(|(edge, _)| edge);
        match (sharp.next(), sharp.next(), sharp.next()) {
            (Some(_), Some(_), Some(_)) => Self::Corner,
            (Some(a), Some(b), None) => Self::Crease([a, b]),
            _ => Self::Smooth,
        }
    }
}

/// A vertex's rules before and after a step. Where a feature ends within the step they differ, and
/// are mixed by the mean of the sharpnesses that run out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transition {
    before: VertexRule,
    after: VertexRule,
    /// The weight of the rule before.
    weight: f64,
}

impl Transition {
    pub(crate) const SMOOTH: Self =
        Self { before: VertexRule::Smooth, after: VertexRule::Smooth, weight: 1.0 };

    /// From the sharpness of a vertex, and that of each of its edges before and after the step.
    pub(crate) fn new(vertex: f64, edges: impl Iterator<Item = (Edge, [f64; 2])> + Clone) -> Self {
        let vertex = [vertex, decayed(vertex, 1)];
        let [before, after] = [0, 1]
            .map(|k| VertexRule::new(vertex[k], edges.clone().map(|(edge, pair)| (edge, pair[k]))));
        let all = edges.map(|(_, pair)| pair).chain([vertex]);
        Self { before, after, weight: if before == after { 1.0 } else { fraction(all) } }
    }

    /// Mixes what a scheme's `mask` gives for each rule.
    pub(crate) fn blend<const N: usize>(self, mask: &dyn Fn(VertexRule) -> Value<N>) -> Value<N> {
        if self.before == self.after {
            return mask(self.before);
        }
        mask(self.after).lerp(mask(self.before), self.weight)
    }

    /// The vertex point, given the vertex's `own` value, its neighbour `along` an edge, and what the
    /// scheme's `smooth` mask gives.
    pub(crate) fn vertex_point<const N: usize>(
        self,
        own: Value<N>,
        along: &dyn Fn(Edge) -> Value<N>,
        smooth: &dyn Fn() -> Value<N>,
    ) -> Value<N> {
        self.blend(&|rule| match rule {
            VertexRule::Smooth => smooth(),
            VertexRule::Crease(edges) => apply(VERTEX, own, edges.map(along)),
            VertexRule::Corner => own,
        })
    }
}

/// The mean of the sharpnesses that run out in a step, from each one before and after. At most 1.
pub(crate) fn fraction(sharpnesses: impl Iterator<Item = [f64; 2]>) -> f64 {
    let ending = sharpnesses.filter(|&[before, after]| before > 0.0 && after == 0.0);
    let (sum, count) = sum_and_count(ending.map(|[before, _]| before));
    (sum / count.max(1.0)).min(1.0)
}

fn sum_and_count(terms: impl Iterator<Item = f64>) -> (f64, f64) {
    terms.fold((0.0, 0.0), |(sum, count), term| (sum + term, count + 1.0))
}
