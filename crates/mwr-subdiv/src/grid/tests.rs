//! The kernels against the plain step: at every point, for each instruction set that the host has.

use std::collections::BTreeSet;

use mwr_mesh::{Corner, Crease, INFINITELY_SHARP, Polygons};
use mwr_threads::Vectors;

use super::LEVELS_PER_PASS;
use crate::finish::Keep;
use crate::net::{Features, Net, Rules};
use crate::value::Value;
use crate::work::Buffer;
use crate::{Boundary, Scheme, step};

/// Levels 0 to 2 have unrolled loops, so the passes from level 3 are the first general ones.
const LEVELS: usize = 5;

/// Two poles of some valence, joined by faces of the scheme's kind. If it is open, one face is
/// missing and there are features of every kind.
fn spindle(scheme: Scheme, valence: u32, is_open: bool) -> Net {
    let stride = if scheme == Scheme::Loop { 1 } else { 2 };
    let rim = |j: u32| 2 + j % (stride * valence);
    let mut faces = Vec::new();
    for first in (0..valence).map(|j| stride * j) {
        faces.push(Vec::from_iter([0].into_iter().chain((first..=first + stride).map(rim))));
        let shifted = first + stride - 1;
        faces.push([1].into_iter().chain((shifted..=shifted + stride).rev().map(rim)).collect());
    }
    let mut features = Features::default();
    if is_open {
        faces.pop();
        let crease = |vertices, sharpness| Crease { vertices, sharpness };
        features.creases = vec![
            crease([0, rim(0)], 2.3),
            crease([0, rim(stride)], 0.6),
            crease([0, rim(2 * stride)], 3.5),
            crease([rim(0), rim(1)], INFINITELY_SHARP),
        ];
        features.corners = vec![Corner { vertex: rim(1), sharpness: 1.4 }];
    }
    let (crease_method, triangle_rule) = Default::default();
    let rules =
        Rules { scheme, boundary: Boundary::Edge, crease_method, triangle_rule, linear: false };
    let faces = Polygons::new((2 + stride * valence) as usize, faces).unwrap();
    Net::new(&faces, &features, rules).unwrap()
}

/// Values and faces in a form that does not depend on their numbering. The values have no pattern,
/// so they sort alike.
fn sorted<const N: usize>(values: &[Value<N>], faces: &Polygons) -> (Vec<f64>, BTreeSet<Vec<u32>>) {
    let mut order = Vec::from_iter(0..values.len());
    order.sort_by(|&a, &b| values[a].0[0].total_cmp(&values[b].0[0]));
    let mut ranks = vec![0; values.len()];
    order.iter().zip(0..).for_each(|(&vertex, rank)| ranks[vertex] = rank);
    let cycle = |face: &[u32]| {
        let mut cycle = Vec::from_iter(face.iter().map(|&vertex| ranks[vertex as usize]));
        let least = (0..cycle.len()).min_by_key(|&k| cycle[k]).unwrap();
        cycle.rotate_left(least);
        cycle
    };
    (order.iter().flat_map(|&vertex| values[vertex].0).collect(), faces.iter().map(cycle).collect())
}

fn compare<const N: usize>(cage: &Net) {
    let noise = |i: usize| Value(std::array::from_fn(|k| ((N * i + k + 1) as f64).powi(2).sin()));
    let first: Vec<Value<N>> = (0..cage.topology.vertex_count()).map(noise).collect();
    let (mut net, mut plain, mut fast) = (cage.clone(), first.clone(), vec![first]);
    for end in 1..=LEVELS {
        let mut stepped = vec![Value::ZERO; step::vertex_count(&net)];
        step::refine(&net, &plain, &mut stepped);
        (net, plain) = (step::refined_net(&net).unwrap(), stepped);
        let (expected, expected_faces) = sorted(&plain, net.topology.polygons());

        for start in end.saturating_sub(LEVELS_PER_PASS)..end {
            let mut results = Vec::from_iter(Vectors::all().map(|vectors| {
                let mut new = vec![Value::ZERO; super::vertex_count(cage, end)];
                let corners = &mut Buffer::default();
                super::refine(vectors, cage, start..end, &fast[start], corners, &Keep, &mut new)
                    .unwrap();
                new
            }));
            results.dedup();
            assert!(results.len() == 1, "the instruction sets give other bits");

            let (found, found_faces) = sorted(&results[0], &super::faces(cage, end).unwrap());
            assert_eq!(found.len(), expected.len());
            assert!(found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-14));
            assert!(found_faces == expected_faces);
            fast.truncate(end);
            fast.append(&mut results);
        }
    }
}

#[test]
fn every_kernel_gives_the_plain_step_at_every_point() {
    for scheme in [Scheme::CatmullClark, Scheme::Loop] {
        // The last is beyond the table of vertex masks.
        for valence in [3, 4, 5, 6, 9, 17] {
            for is_open in [false, true] {
                let cage = spindle(scheme, valence, is_open);
                for compare in
                    [compare::<2>, compare::<3>, compare::<4>, compare::<9>, compare::<12>]
                {
                    compare(&cage);
                }
            }
        }
    }
}
