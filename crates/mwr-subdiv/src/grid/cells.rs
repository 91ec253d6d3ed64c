//! The refined faces. Those inside one face of the net are consecutive.
//!
//! They have the same pattern in every face, but for the corners that lie on its sides.

use mwr_mesh::{Halfedge, Polygons};

use super::layout::{Layout, coordinates};
use crate::Error;
use crate::net::Net;
use crate::work::collect_in_pieces;

pub(crate) fn faces(net: &Net, levels: usize) -> Result<Polygons, Error> {
    match super::sides(net) {
        3 => cells(&Layout::<3>::new(net, levels)),
        _ => cells(&Layout::<4>::new(net, levels)),
    }
}

fn cells<const SIDES: usize>(layout: &Layout<'_, SIDES>) -> Result<Polygons, Error> {
    let (n, width, per_face) = (layout.n, layout.n + 1, layout.runs.per_face);
    let (mut first_face, mut on_rim) = (vec![0; width * width], vec![None; width * width]);
    layout.index_face(0, &mut first_face);
    for place in 0..SIDES * n {
        let (x, y) = coordinates(SIDES, n, place / n, place % n, 0);
        on_rim[x + y * width] = Some(place as u32);
    }
    let positions = positions(layout);
    let pattern = Vec::from_iter(positions.iter().map(|&position| first_face[position]));
    let patches =
        positions.iter().zip(0u32..).filter_map(|(&at, corner)| Some([corner, on_rim[at]?]));
    let patches = Vec::from_iter(patches);

    let count = layout.net.topology.face_count();
    let corners = collect_in_pieces(count, pattern.len(), |faces, out, rim: &mut Vec<u32>| {
        rim.resize(SIDES * n, 0);
        for (face, out) in faces.zip(out.chunks_exact_mut(pattern.len())) {
            for (k, points) in rim.chunks_exact_mut(n).enumerate() {
                layout.side(Halfedge::new(face * SIDES + k)).write(points);
            }
            let shift = (face * per_face) as u32;
            out.iter_mut().zip(&pattern).for_each(|(out, index)| *out = index + shift);
            patches.iter().for_each(|&[corner, place]| out[corner as usize] = rim[place as usize]);
        }
    })?;
    Ok(Polygons::uniform_unchecked(layout.runs.len, corners, SIDES)?)
}

/// The corners of the small faces inside one face, each as `x + y·(n + 1)`.
fn positions<const SIDES: usize>(layout: &Layout<'_, SIDES>) -> Vec<usize> {
    let (width, mut positions) = (layout.n + 1, Vec::new());
    for y in 0..layout.n {
        for x in 0..layout.segments(y) {
            let (low, high) = (x + y * width, x + (y + 1) * width);
            if SIDES == 4 {
                positions.extend([low, low + 1, high + 1, high]);
            } else if x + 1 < layout.segments(y) {
                positions.extend([low, low + 1, high, low + 1, high + 1, high]);
            } else {
                positions.extend([low, low + 1, high]);
            }
        }
    }
    positions
}
