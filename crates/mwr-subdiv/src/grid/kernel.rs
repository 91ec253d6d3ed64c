//! The inner loops: gathering old values, and a program's blends, on several faces at once.
//!
//! The blends take values of any width, so they are compiled just once for each set of instructions.
//! They use no fused multiply-add, so all sets give the same bits. Their weights are the schemes' own masks.

use std::cell::Cell;

use mwr_threads::{Kernel, Vector};

use super::program::{Blend, Rule, SHARES};
use crate::lanes::{self, Block, LANES, Lanes};
use crate::scheme::crease::{self, EDGE, VERTEX};
use crate::scheme::r#loop;
use crate::value::Value;

/// A mask's groups: the number of terms in each, and their weight where smooth and on a crease.
type Groups = [(usize, f64, f64); 4];

const NONE: (usize, f64, f64) = (0, 0.0, 0.0);

/// In the order of [`Rule`]. On quads they are the crease's masks along rows and then columns.
const MASKS: [Groups; 5] = {
    let (edge, vertex, [side, center, _]) = (r#loop::EDGE, r#loop::REGULAR_VERTEX, VERTEX);
    [
        [(2, edge.end, EDGE[0]), (2, edge.wing, 0.0), NONE, NONE],
        [(1, vertex.center, center), (2, vertex.neighbor, side), (4, vertex.neighbor, 0.0), NONE],
        [(4, EDGE[0] * EDGE[0], 0.0), NONE, NONE, NONE],
        [(2, EDGE[0] * center, EDGE[0]), (4, EDGE[0] * side, 0.0), NONE, NONE],
        [
            (1, center * center, center),
            (2, center * side, side),
            (2, center * side, 0.0),
            (4, side * side, 0.0),
        ],
    ]
};

/// Some blends, on slots of `width` numbers.
pub(super) struct Blends<'a> {
    pub(super) blends: &'a [Blend],
    pub(super) shares: &'a [Lanes; SHARES],
    pub(super) width: usize,
}

impl Kernel for Blends<'_> {
    type Item = Lanes;
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const FUSED: bool>(self, slots: &mut [Self::Item]) {
        let slots = Slots { all: Cell::from_mut(slots).as_slice_of_cells(), width: self.width };
        for blend in self.blends {
            let share = &self.shares[blend.share as usize];
            match blend.rule {
                Rule::LoopEdge => single::<V, 0, 4>(blend, share, slots),
                Rule::LoopVertex => single::<V, 1, 7>(blend, share, slots),
                Rule::QuadFace => single::<V, 2, 4>(blend, share, slots),
                Rule::QuadEdge => single::<V, 3, 6>(blend, share, slots),
                Rule::QuadVertex => single::<V, 4, 9>(blend, share, slots),
                Rule::LoopStar => slots.map(
                    blend,
                    #[inline(always)]
                    |ring: [V; _]| loop_star(ring),
                ),
                Rule::QuadStar => slots.map(
                    blend,
                    #[inline(always)]
                    |ring: [V; _]| quad_star(ring),
                ),
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Slots<'a> {
    all: &'a [Cell<Lanes>],
    width: usize,
}

impl Slots<'_> {
    /// Applies a mask to each number of a blend's terms.
    #[inline(always)]
    fn map<V: Vector, const TERMS: usize, const RESULTS: usize>(
        self,
        blend: &Blend,
        mask: impl Fn([V; TERMS]) -> [V; RESULTS],
    ) {
        let last = self.all.len().checked_sub(self.width).expect("there is a slot");
        // The bound is never reached. It spares each read its check.
        let slot = |slot: u16| &self.all[(slot as usize * self.width).min(last)..][..self.width];
        let (mut terms, mut results) = ([slot(0); TERMS], [slot(0); RESULTS]);
        for (term, &index) in terms.iter_mut().zip(&blend.terms) {
            *term = slot(index);
        }
        for (result, &index) in results.iter_mut().zip(&blend.slots) {
            *result = slot(index);
        }
        for k in 0..self.width {
            let mut numbers = [V::new([0.0; LANES]); TERMS];
            for t in 0..TERMS {
                numbers[t] = V::new(terms[t][k].get().0);
            }
            let numbers = mask(numbers);
            for r in 0..RESULTS {
                results[r][k].set(Lanes(numbers[r].lanes()));
            }
        }
    }
}

/// One point, with a share of the crease's mask.
#[inline(always)]
fn single<V: Vector, const RULE: usize, const TERMS: usize>(
    blend: &Blend,
    share: &Lanes,
    slots: Slots<'_>,
) {
    let mut weights = [V::new([0.0; LANES]); 4];
    for (weight, (_, smooth, sharp)) in weights.iter_mut().zip(MASKS[RULE]) {
        *weight = V::new([smooth; LANES]) + V::new(share.0) * (sharp - smooth);
    }
    slots.map(
        blend,
        #[inline(always)]
        |terms: [V; TERMS]| {
            // Adding to −0 changes nothing, so the compiler drops the first additions.
            let (mut total, mut next) = (V::new([-0.0; LANES]), 0);
            for g in 0..4 {
                let count = MASKS[RULE][g].0;
                if count > 0 {
                    let mut sum = V::new([-0.0; LANES]);
                    for &term in &terms[next..next + count] {
                        sum = sum + term;
                    }
                    total = total + sum * weights[g];
                }
                next += count;
            }
            [total]
        },
    );
}

/// A vertex point, and the edge points to its east, north and north-west.
#[inline(always)]
fn loop_star<V: Vector>([own, w, e, nw, n, s, se]: [V; 7]) -> [V; 4] {
    let (edge, vertex) = (r#loop::EDGE, r#loop::REGULAR_VERTEX);
    let wings = [n + se, e + nw, n + w];
    [
        own * vertex.center + (wings[0] + wings[1] + (w + s)) * vertex.neighbor,
        edge.apply(own + e, wings[0]),
        edge.apply(own + n, wings[1]),
        edge.apply(own + nw, wings[2]),
    ]
}

/// A vertex point, the edge points to its east and north, and the face point between those.
#[inline(always)]
fn quad_star<V: Vector>([own, w, e, s, n, sw, se, nw, ne]: [V; 9]) -> [V; 4] {
    #[inline(always)]
    fn curve<V: Vector>(before: V, own: V, after: V) -> [V; 2] {
        [crease::apply(VERTEX, own, [before, after]), crease::edge_point([own, after])]
    }
    let [west, middle, east] = [curve(sw, w, nw), curve(s, own, n), curve(se, e, ne)];
    let [[a, b], [c, d]] = [curve(west[0], middle[0], east[0]), curve(west[1], middle[1], east[1])];
    [a, b, c, d]
}

/// Copies old values into slots. Spare lanes repeat the last face.
pub(super) struct Gather<'a, const N: usize> {
    /// Each slot, and where a face lists the index of its value.
    pub(super) list: &'a [[u16; 2]],
    /// The faces' lists, each `stride` long.
    pub(super) indices: &'a [u32],
    pub(super) stride: usize,
    pub(super) values: &'a [Value<N>],
}

impl<const N: usize> Kernel for Gather<'_, N> {
    type Item = Block<N>;
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const FUSED: bool>(self, slots: &mut [Self::Item]) {
        let last = self.indices.len() - self.stride;
        for &[slot, position] in self.list {
            let (block, mut rows) = (&mut slots[slot as usize], [V::new([0.0; LANES]); LANES]);
            for (lane, row) in rows.iter_mut().enumerate() {
                let index = self.indices[(lane * self.stride).min(last) + position as usize];
                let (whole, rest) = self.values[index as usize].0.as_chunks();
                if let Some(&numbers) = whole.first() {
                    *row = V::new(numbers);
                }
                lanes::set(&mut block[N - rest.len()..], lane, rest);
            }
            if const { N >= LANES } {
                for (lanes, column) in block.iter_mut().zip(V::transpose(rows)) {
                    *lanes = Lanes(column.lanes());
                }
            }
        }
    }
}
