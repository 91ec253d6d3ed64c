//! A square lattice along the field, and the coarse triangle mesh on its points.
//!
//! Each vertex has two phases, which say where it lies in its square (Ray and others, 2006). The
//! vertices nearest to one lattice point then collapse into one. Only collapses that keep the
//! topology are made, so a poor lattice gives poor triangles but never a hole.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::diffusion::{Anchor, Complex, Link, argument, polar, synchronize};
use super::field::{Field, rate};
use crate::editor::{Editor, Role};
use crate::numeric::{Random, connected};

/// How far each round of diffusion reaches, in sides of a quad, and how many rounds each gets.
const REACHES: [f64; 5] = [6.0, 3.0, 1.5, 0.75, 0.4];
const ROUNDS: usize = 4;

/// Shorter edges than this, in sides of a quad, are collapsed too.
const SHORTEST_EDGE: f64 = 0.5;

/// The mesh collapsed onto a lattice with these frequencies.
pub(super) fn collapse(field: &Field<'_>, frequencies: &[f64], random: &mut Random) -> Editor {
    let mesh = field.mesh;
    let steps = Vec::from_iter(field.edges.iter().map(|&edge| Step::new(field, frequencies, edge)));
    let phases = phases(field, &steps, random);
    let offset = |vertex: u32| {
        let [x, y] = [0, 1].map(|axis| argument(phases[2 * vertex as usize + axis]) / TAU);
        Complex::new(x, y)
    };
    let offsets = Vec::from_iter(mesh.vertices().map(offset));
    let stays = |step: &&Step| {
        let [from, to] = step.edge.map(|vertex| offsets[vertex as usize]);
        let jump = (from + step.along) * Complex::i().powu(step.quarters) - to;
        jump.re.abs().max(jump.im.abs()) < 0.5
    };
    let cells = connected(offsets.len(), steps.iter().filter(stays).map(|step| step.edge));

    // Each vertex goes into a neighbour that is held more firmly, or is nearer the lattice point.
    let mut order = Vec::from_iter(mesh.vertices());
    let distance = |vertex: u32| offsets[vertex as usize].norm_sqr();
    order.sort_by(|&a, &b| {
        mesh.role(a).cmp(&mesh.role(b)).then(distance(b).total_cmp(&distance(a)))
    });
    let mut ranks = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, &vertex)| ranks[vertex as usize] = rank);
    let mut coarse = mesh.clone();
    merge(&mut coarse, &order, &|coarse, from, to| {
        let [from_at, to_at] = [from, to].map(|vertex| vertex as usize);
        let is_inwards = cells[from_at] == cells[to_at] && ranks[to_at] > ranks[from_at];
        is_inwards.then(|| coarse.length([from, to]))
    });
    // Where the lattice gains a row, it has cells too small for a vertex of their own.
    merge(&mut coarse, &order, &|coarse, from, to| {
        let length = coarse.length([from, to]) * frequencies[from as usize];
        (length < SHORTEST_EDGE).then_some(length)
    });
    coarse
}

/// Collapses each vertex into the neighbour with the least `cost`, until none has one.
fn merge(mesh: &mut Editor, order: &[u32], cost: &dyn Fn(&Editor, u32, u32) -> Option<f64>) {
    loop {
        let count = mesh.face_count();
        for &from in order {
            let costs =
                mesh.neighbors(from).into_iter().filter_map(|to| Some((cost(mesh, from, to)?, to)));
            let allowed = costs.filter(|&(_, to)| mesh.can_collapse(from, to));
            if let Some((_, to)) = allowed.min_by(|a, b| a.0.total_cmp(&b.0)) {
                mesh.collapse(from, to);
            }
        }
        if mesh.face_count() == count {
            return;
        }
    }
}

/// An edge in the lattice's coordinates.
struct Step {
    edge: [u32; 2],
    /// In the first end's frame.
    along: Complex,
    /// The quarter turns that take those coordinates to the second end's.
    quarters: u32,
}

impl Step {
    fn new(field: &Field<'_>, frequencies: &[f64], [a, b]: [u32; 2]) -> Self {
        let [a, b] = if field.has_frames(&[a]) { [a, b] } else { [b, a] };
        let quarters = (argument(field.transport(a, b)) / FRAC_PI_2).round().rem_euclid(4.0) as u32;
        let mut along = field.edge(a, b);
        if field.has_frames(&[b]) {
            along = (along - field.edge(b, a) * Complex::i().powu(4 - quarters)) * 0.5;
        }
        let frequency = frequencies[a as usize].midpoint(frequencies[b as usize]);
        Self { edge: [a, b], along: along * frequency, quarters }
    }
}

/// Two for each vertex. Lines lie along the lattice's, and corners at its points.
fn phases(field: &Field<'_>, steps: &[Step], random: &mut Random) -> Vec<Complex> {
    let link = |step: &Step, axis: u32| {
        // A quarter turn takes x to y, and y to −x.
        let (turns, shift) = (axis + step.quarters, [step.along.re, step.along.im][axis as usize]);
        let is_mirrored = turns % 4 >= 2;
        let turn = polar(TAU * if is_mirrored { -shift } else { shift });
        Link { from: 2 * step.edge[0] + axis, to: 2 * step.edge[1] + turns % 2, turn, is_mirrored }
    };
    let links = Vec::from_iter(steps.iter().flat_map(|step| [link(step, 0), link(step, 1)]));
    let anchors = field.mesh.vertices().flat_map(|vertex| {
        let is_fixed = match field.tangent(vertex) {
            Some(tangent) => {
                [tangent.re.abs() < tangent.im.abs(), tangent.re.abs() >= tangent.im.abs()]
            }
            None => [field.mesh.role(vertex) == Role::Fixed; 2],
        };
        is_fixed
            .map(|is_fixed| if is_fixed { Anchor::fixed(1.0.into()) } else { Anchor::default() })
    });
    let anchors = Vec::from_iter(anchors);
    let start = |anchor: &Anchor| {
        if anchor.weight > 0.0 { anchor.value } else { polar(TAU * random.fraction()) }
    };
    let start = anchors.iter().map(start).collect();
    let rates = REACHES.into_iter().flat_map(|reach| [rate(reach); ROUNDS]);
    synchronize(&links, &anchors, start, rates)
}
