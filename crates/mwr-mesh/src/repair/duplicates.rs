//! Faces that repeat another, wound the same way.

use crate::pieces::Pieces;
use crate::weld::scramble;
use crate::{Attribute, Face, Mesh, Topology};

/// The faces to drop, in order. The first of each kind stays.
///
/// A face on the same vertices as another is a duplicate. One that only lies at the same places is
/// a duplicate if it has the same material, moves in the same way and belongs to an open piece that
/// is all duplicates: a second layer, or a whole second body, may well be meant.
pub(super) fn find(
    mesh: &Mesh,
    topology: &Topology,
    places: &[u32],
    is_tangled: &[bool],
) -> Vec<Face> {
    let mut is_duplicate = Attribute::filled(topology.face_count(), false);
    repeats(mesh, is_tangled, &|vertex| vertex, &mut |face, _| is_duplicate[face] = true);

    let mut is_shared = vec![false; places.len()];
    for (vertex, &place) in places.iter().enumerate().filter(|&(v, &place)| place as usize != v) {
        (is_shared[vertex], is_shared[place as usize]) = (true, true);
    }
    let (place, mut is_copy) = (|vertex: u32| places[vertex as usize], is_duplicate.clone());
    repeats(mesh, &is_shared, &place, &mut |face, first| {
        let [own, other] = [face, first].map(|face| cycle(mesh.faces().face(face.index()), &place));
        is_copy[face] |= own.zip(other).all(|(a, b)| mesh.move_together(a as usize, b as usize))
            && mesh.materials().is_none_or(|m| m.name(face.index()) == m.name(first.index()));
    });
    if is_copy != is_duplicate {
        let pieces = Pieces::new(topology, &[], &[]);
        let mut has_original = Attribute::filled(topology.face_count(), false);
        topology.faces().for_each(|face| has_original[pieces.roots[face]] |= !is_copy[face]);
        for face in topology.faces() {
            is_duplicate[face] |= !has_original[pieces.roots[face]] && !pieces.is_closed(face);
        }
    }
    topology.faces().filter(|&face| is_duplicate[face]).collect()
}

/// Among the faces whose vertices are all marked, reports each that has the same cycle of `key`s as
/// an earlier one, with the first such.
fn repeats(
    mesh: &Mesh,
    is_marked: &[bool],
    key: &dyn Fn(u32) -> u32,
    report: &mut dyn FnMut(Face, Face),
) {
    if !is_marked.contains(&true) {
        return;
    }
    let keys = |face: Face| cycle(mesh.faces().face(face.index()), key).map(key);
    let marked = mesh.faces().iter().enumerate();
    let marked = marked.filter(|(_, face)| face.iter().all(|&vertex| is_marked[vertex as usize]));
    let faces = marked.map(|(face, _)| Face::new(face));
    let mut hashed = Vec::from_iter(faces.map(|face| (keys(face).fold(1, scramble), face)));
    hashed.sort_unstable();
    for alike in hashed.chunk_by(|a, b| a.0 == b.0) {
        let first = alike[0].1;
        let later = alike[1..].iter().filter(|&&(_, face)| keys(face).eq(keys(first)));
        later.for_each(|&(_, face)| report(face, first));
    }
}

/// A face's vertices, starting from the one with the least key.
fn cycle<'a>(face: &'a [u32], key: &dyn Fn(u32) -> u32) -> impl Iterator<Item = u32> + use<'a> {
    let start = (0..face.len()).min_by_key(|&k| key(face[k])).unwrap_or_default();
    face[start..].iter().chain(&face[..start]).copied()
}
