//! The blends that take any face, with its halo, through one pass.
//!
//! They depend only on the face's sides and the levels, so they are listed once. Each blend reads
//! some slots and writes one. A slot is used again when its value is done with, which keeps the
//! work in the nearest caches.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

use super::indices::halo_position;
use super::layout::coordinates;
use super::{LEVELS_PER_PASS, MAX_LEVELS};

/// The most results of one [`Round`]. They go into the first slots.
const ROUND: usize = 16;

/// The shares of the crease masks in a tile: none, then [`Share`]s for each side.
pub(super) const SHARES: usize = 1 + 4 * 4;

/// Where the crease masks may act, for one side of a face.
#[derive(Clone, Copy)]
pub(super) enum Share {
    /// Along the side, in the first step and in the second.
    First,
    Second,
    /// Along the edge that crosses the halo at the side's start, and at its end.
    Start,
    End,
}

impl Share {
    pub(super) fn index(self, side: usize) -> usize {
        1 + 4 * side + self as usize
    }
}

/// A regular mask. Its terms come in groups of equal weight, with those along a crease first.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    LoopEdge,
    LoopVertex,
    QuadFace,
    QuadEdge,
    QuadVertex,
    /// A vertex away from any crease, and then three new points beside it, from one reading of its ring.
    LoopStar,
    QuadStar,
}

pub(super) struct Blend {
    pub(super) rule: Rule,
    /// Below [`SHARES`].
    pub(super) share: u8,
    pub(super) terms: [u16; 9],
    /// All but a star write only the first.
    pub(super) slots: [u16; 4],
}

/// Blends that leave some results in the first slots.
pub(super) struct Round {
    pub(super) blends: Range<usize>,
    /// The side that the results lie in, or none for the inside of the face.
    pub(super) side: Option<usize>,
    /// Their places among the points there.
    pub(super) results: Vec<u16>,
}

#[derive(Default)]
pub(super) struct Program {
    /// The slot of each old value, and its position in [a tile](super::indices::tiles).
    pub(super) inputs: Vec<[u16; 2]>,
    /// The slot of each corner after the first step, if there is a second.
    pub(super) corners: Vec<[u16; 2]>,
    pub(super) blends: Vec<Blend>,
    pub(super) rounds: Vec<Round>,
    pub(super) slot_count: usize,
}

impl Program {
    pub(super) fn get(sides: usize, levels: Range<usize>) -> &'static Self {
        static ALL: [[[OnceLock<Program>; LEVELS_PER_PASS]; MAX_LEVELS]; 2] =
            [const { [const { [const { OnceLock::new() }; _] }; _] }; _];
        ALL[sides - 3][levels.start][levels.len() - 1].get_or_init(|| Self::new(sides, levels))
    }

    fn new(sides: usize, levels: Range<usize>) -> Self {
        let program = Self { slot_count: ROUND, ..Self::default() };
        let mut builder =
            Builder { sides, first_n: 1 << levels.start, known: HashMap::new(), program };
        for side in [None].into_iter().chain((0..sides).map(Some)) {
            builder.add_rounds(levels.len(), side);
        }
        builder.program.reuse_slots();
        builder.program
    }

    /// Renumbers the slots, of which each value has had its own.
    fn reuse_slots(&mut self) {
        let mut last_use = vec![0; self.slot_count];
        for (time, blend) in self.blends.iter().enumerate() {
            blend.terms.iter().for_each(|&slot| last_use[slot as usize] = time);
        }
        let (mut renamed, mut free) = (Vec::from_iter(0..self.slot_count as u16), Vec::new());
        let mut count = ROUND as u16;
        let mut take = |free: &mut Vec<u16>| {
            count += u16::from(free.is_empty());
            free.pop().unwrap_or(count - 1)
        };
        for [slot, _] in self.inputs.iter_mut().chain(&mut self.corners) {
            renamed[*slot as usize] = take(&mut free);
            *slot = renamed[*slot as usize];
        }
        for (time, blend) in self.blends.iter_mut().enumerate() {
            for &slot in blend.slots.iter().filter(|&&slot| slot as usize >= ROUND) {
                renamed[slot as usize] = take(&mut free);
            }
            for slot in blend.terms.iter_mut().chain(&mut blend.slots) {
                let old = *slot as usize;
                *slot = renamed[old];
                if old >= ROUND && last_use[old] == time {
                    free.push(*slot);
                    last_use[old] = usize::MAX;
                }
            }
        }
        self.slot_count = count as usize;
    }
}

/// A point, by its steps along one side of the face and in from it, after some steps of the pass.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    step: usize,
    side: usize,
    at: [isize; 2],
}

struct Builder {
    sides: usize,
    /// The segments of a side before the pass.
    first_n: usize,
    known: HashMap<Place, u16>,
    program: Program,
}

impl Builder {
    /// Adds the rounds that give the points inside a side, or inside the face.
    fn add_rounds(&mut self, step: usize, side: Option<usize>) {
        let (n, is_triangle) = ((self.first_n << step) as isize, self.sides == 3);
        let row = |y| (1..if is_triangle { n - y } else { n }).map(move |x| [x, y]);
        let points = Vec::from_iter(if side.is_some() { 0..1 } else { 1..n }.flat_map(row));
        let mut left = HashMap::<_, _>::from_iter(points.iter().copied().zip(0..));
        let mut round = Round { blends: 0..0, side, results: Vec::new() };
        for at in points {
            if !left.contains_key(&at) {
                continue;
            }
            let place = Place { step, side: side.unwrap_or(0), at };
            let (first, start) = (round.results.len() as u16, self.program.blends.len());
            let made = self.blend(place, &mut |_, k, _| first + k);
            round.results.extend(made.iter().filter_map(|at| left.remove(at)));
            round.blends =
                if first == 0 { start } else { round.blends.start }..self.program.blends.len();
            if left.is_empty() || round.results.len() + 4 > ROUND {
                let results = std::mem::take(&mut round.results);
                self.program.rounds.push(Round { blends: round.blends.clone(), side, results });
            }
        }
    }

    /// The slot of a point before the last step. The blends that make it are added if they are new.
    fn slot(&mut self, place: Place) -> u16 {
        let (place, position) = self.canonical(place);
        if !self.known.contains_key(&place) {
            if place.step == 0 || place.at == [0, 0] {
                let slot = self.new_slot(place);
                match place.step {
                    0 => self.program.inputs.push([slot, position as u16]),
                    _ => self.program.corners.push([slot, place.side as u16]),
                }
            } else {
                self.blend(place, &mut |builder, _, place| builder.new_slot(place));
            }
        }
        self.known[&place]
    }

    fn new_slot(&mut self, place: Place) -> u16 {
        let slot = self.program.slot_count as u16;
        self.program.slot_count += 1;
        self.known.insert(place, slot);
        slot
    }

    /// A place as seen from the side it lies on, or else from the first; and its position in a tile.
    fn canonical(&self, place: Place) -> (Place, usize) {
        let (Place { step, side, at: [j, depth] }, sides) = (place, self.sides);
        let n = self.first_n << step;
        if j < 0 || depth < 0 || j + depth * (4 - sides as isize) > n as isize {
            return (place, halo_position(n, side, place.at));
        }
        let (x, y) = coordinates(sides, n, side, j as usize, depth as usize);
        let distances = if sides == 3 { [y, n - x - y, x, n] } else { [y, n - x, n - y, x] };
        let along = |side: usize| distances[(side + sides - 1) % sides];
        let side = (0..sides).find(|&side| distances[side] == 0 && along(side) < n).unwrap_or(0);
        let at = [along(side), distances[side]].map(|steps| steps as isize);
        (Place { step, side, at }, x + y * (n + 1))
    }

    /// Adds the blend that makes a point, and returns all that it makes. `slot` gives the slot of each.
    fn blend(
        &mut self,
        Place { step, side, at: [j, depth] }: Place,
        slot: &mut dyn FnMut(&mut Self, u16, Place) -> u16,
    ) -> Vec<[isize; 2]> {
        let (is_triangle, n) = (self.sides == 3, (self.first_n << step) as isize);
        // Each point goes with one old vertex, and an inner one makes all of its four at once.
        let leans = isize::from(is_triangle);
        let [x, y] = [(j + leans * (depth & 1)) & !1, depth & !1];
        let is_star = x > 0 && y > 0 && x + leans * y < n;
        let made = match is_star {
            true => vec![[x, y], [x + 1, y], [x, y + 1], [x + 1 - 2 * leans, y + 1]],
            false => vec![[j, depth]],
        };
        let [j, depth] = made[0];
        // The terms, as offsets in steps of the new level.
        let (rule, offsets): (_, &[[isize; 2]]) = match (self.sides, j & 1, depth & 1) {
            (3, 0, 0) => (if is_star { Rule::LoopStar } else { Rule::LoopVertex }, &LOOP_RING),
            (3, 1, 0) => (Rule::LoopEdge, &[[-1, 0], [1, 0], [-1, 2], [1, -2]]),
            (3, 0, _) => (Rule::LoopEdge, &[[0, -1], [0, 1], [-2, 1], [2, -1]]),
            (3, _, _) => (Rule::LoopEdge, &[[-1, 1], [1, -1], [-1, -1], [1, 1]]),
            (_, 0, 0) => (if is_star { Rule::QuadStar } else { Rule::QuadVertex }, &QUAD_RING),
            (_, 1, 0) => (Rule::QuadEdge, &[[-1, 0], [1, 0], [-1, -2], [1, -2], [-1, 2], [1, 2]]),
            (_, 0, _) => (Rule::QuadEdge, &[[0, -1], [0, 1], [-2, -1], [-2, 1], [2, -1], [2, 1]]),
            _ => (Rule::QuadFace, &[[-1, -1], [1, -1], [-1, 1], [1, 1]]),
        };
        let mut terms = [0; 9];
        for (term, [a, b]) in terms.iter_mut().zip(offsets) {
            *term = self.slot(Place { step: step - 1, side, at: [(j + a) / 2, (depth + b) / 2] });
        }
        let share = match depth {
            0 if step == 1 => Some(Share::First),
            0 => Some(Share::Second),
            -1 if j == 4 - self.sides as isize => Some(Share::Start),
            -1 if j == (self.first_n << step) as isize => Some(Share::End),
            _ => None,
        };
        let share = share.map_or(0, |share| share.index(side) as u8);
        let mut slots = [0; 4];
        for (k, &at) in made.iter().enumerate() {
            slots[k] = slot(self, k as u16, Place { step, side, at });
        }
        self.program.blends.push(Blend { rule, share, terms, slots });
        made
    }
}

const LOOP_RING: [[isize; 2]; 7] = [[0, 0], [-2, 0], [2, 0], [-2, 2], [0, 2], [0, -2], [2, -2]];

const QUAD_RING: [[isize; 2]; 9] =
    [[0, 0], [-2, 0], [2, 0], [0, -2], [0, 2], [-2, -2], [2, -2], [-2, 2], [2, 2]];
