//! One winding for each piece, and which.

use nalgebra::{Point3, Vector3};

use crate::measure::area_vector;
use crate::point_tree::{Bounds, PointTree, bounds};
use crate::{Attribute, Face, Mesh, Topology};

/// A piece inside another is a solid, not a cavity, if at least this share of its faces say so.
/// Eyes in a head are common, and winding at random seldom comes this near to agreeing.
const CLEAR_MAJORITY: f64 = 0.75;

/// Faces joined by edges of two faces.
struct Piece {
    faces: Vec<Face>,
    is_closed: bool,
}

/// Spreads one winding over each piece, then picks its sign.
pub(super) fn faces_to_flip(mesh: &Mesh, topology: &Topology) -> Attribute<Face, bool> {
    let mut flip = Attribute::filled(topology.face_count(), false);
    let agrees = |h| topology.radial(h) == h || topology.twin(h).is_some();
    if topology.edges().all(|edge| agrees(topology.halfedge(edge))) {
        return flip;
    }
    let pieces = spread(topology, &mut flip);
    let mut maybe_cavities = Vec::new();
    for (index, Piece { faces, is_closed }) in pieces.iter().enumerate() {
        let flips = faces.iter().filter(|&&face| flip[face]).count();
        let by_volume = *is_closed && flips > 0;
        let reverse = match by_volume {
            true => is_inside_out(mesh, faces, &flip),
            false => 2 * flips > faces.len(),
        };
        faces.iter().for_each(|&face| flip[face] ^= reverse);
        let agreeing = if reverse { flips } else { faces.len() - flips };
        if by_volume && (agreeing as f64) < CLEAR_MAJORITY * faces.len() as f64 {
            maybe_cavities.push(index);
        }
    }
    for piece in in_material(mesh, &pieces, &maybe_cavities) {
        pieces[piece].faces.iter().for_each(|&face| flip[face] ^= true);
    }
    flip
}

/// Marks the faces that disagree with the first of their piece.
fn spread(topology: &Topology, flip: &mut Attribute<Face, bool>) -> Vec<Piece> {
    let (mut seen, mut pieces) = (flip.clone(), Vec::new());
    for seed in topology.faces() {
        if std::mem::replace(&mut seen[seed], true) {
            continue;
        }
        let (mut faces, mut done, mut is_closed) = (vec![seed], 0, true);
        while let Some(&face) = faces.get(done) {
            for halfedge in topology.face_halfedges(face) {
                let other = topology.radial(halfedge);
                let neighbor = topology.face(other);
                if other == halfedge || topology.radial(other) != halfedge {
                    is_closed = false;
                } else if !std::mem::replace(&mut seen[neighbor], true) {
                    flip[neighbor] = flip[face] ^ topology.twin(halfedge).is_none();
                    faces.push(neighbor);
                }
            }
            done += 1;
        }
        pieces.push(Piece { faces, is_closed });
    }
    pieces
}

fn is_inside_out(mesh: &Mesh, piece: &[Face], flip: &Attribute<Face, bool>) -> bool {
    let corner = |face: Face| mesh.points()[mesh.faces().face(face.index())[0] as usize];
    let cone = |&face: &Face| {
        let area = area_vector(mesh.points(), mesh.faces().face(face.index()));
        (corner(face) - corner(piece[0])).dot(&area) * if flip[face] { -1.0 } else { 1.0 }
    };
    piece.iter().map(cone).sum::<f64>() < 0.0
}

/// Those of the `asked` pieces that lie inside an odd number of closed ones.
///
/// A ray along +x from a point of each is crossed by the faces of the pieces whose box holds it.
fn in_material(mesh: &Mesh, pieces: &[Piece], asked: &[usize]) -> Vec<usize> {
    if asked.is_empty() {
        return Vec::new();
    }
    let corners = |face: &Face| {
        mesh.faces().face(face.index()).iter().map(|&vertex| mesh.points()[vertex as usize])
    };
    let boxes = Vec::from_iter(pieces.iter().map(|p| bounds(p.faces.iter().flat_map(corners))));
    // These shares keep the ray off the edges and diagonals of a grid.
    let probe = |&piece: &usize| {
        let shares = corners(&pieces[piece].faces[0]).zip([0.281_793, 0.403_117, 0.315_090]);
        (shares.map(|(p, share)| p.coords * share).sum::<Vector3<f64>>().into(), piece as u32)
    };
    let probes = PointTree::new(asked.iter().map(probe).collect());

    let mut is_inside = vec![false; pieces.len()];
    for (outer, piece) in pieces.iter().enumerate().filter(|(_, piece)| piece.is_closed) {
        let Some([low, high]) = boxes[outer] else { continue };
        let holds = |inner: usize| {
            inner != outer && boxes[inner].is_some_and(|[a, b]: Bounds| low <= a && b <= high)
        };
        for face in &piece.faces {
            let ring = Vec::from_iter(corners(face));
            for triangle in ring[1..].windows(2).map(|side| [ring[0], side[0], side[1]]) {
                let Some(mut shadow) = bounds(triangle) else { continue };
                shadow[0].x = low.x;
                probes.in_box(&shadow, &mut |point, inner| {
                    is_inside[inner as usize] ^= holds(inner as usize) && crosses(point, triangle);
                });
            }
        }
    }
    asked.iter().copied().filter(|&piece| is_inside[piece]).collect()
}

/// Whether the ray along +x from a point passes through a triangle.
fn crosses(point: Point3<f64>, triangle: [Point3<f64>; 3]) -> bool {
    let [a, b, c] = triangle.map(|corner| corner - point);
    let shares = Vector3::new(b.yz().perp(&c.yz()), c.yz().perp(&a.yz()), a.yz().perp(&b.yz()));
    let is_in_shadow = shares.min() > 0.0 || shares.max() < 0.0;
    is_in_shadow && shares.dot(&Vector3::new(a.x, b.x, c.x)) * shares.x.signum() > 0.0
}
