//! Cages keep the scan's topology, borders and creases.

use mwr_reconstruct::nalgebra::Vector3;
use mwr_reconstruct::{Error, Mesh};

use crate::shapes::{ball, cube, scan, topology, torus};

#[test]
fn a_torus_keeps_its_handle_and_its_quads_follow_its_circles() {
    let scan = scan(&torus(60, 24));
    let (triangles, quads) = (scan.triangle_cage(100).unwrap(), scan.quad_cage(300).unwrap());
    assert_eq!([topology(&triangles), topology(&quads)], [(0, 0); 2]);
    assert_eq!(
        (triangles.mesh().faces().len(), quads.mesh().faces().uniform_size()),
        (100, Some(4))
    );
    assert!((220..=300).contains(&quads.mesh().faces().len()));

    let (topology, points) = (quads.topology(), quads.mesh().points());
    let extraordinary = topology.vertices().filter(|&v| topology.outgoing(v).len() != 4).count();
    assert!(10 * extraordinary < points.len(), "{extraordinary}");
    let is_aligned = |edge: &_| {
        let [a, b] = topology.ends(*edge).map(|vertex| points[vertex.index()]);
        let angle = (b - a).angle(&Vector3::z().cross(&(a.coords + b.coords))).to_degrees();
        !(20.0..70.0).contains(&(angle % 90.0))
    };
    assert!(10 * topology.edges().filter(is_aligned).count() > 8 * topology.edge_count());
}

#[test]
fn a_box_keeps_its_edges_as_creases_however_it_is_meshed() {
    for n in [1, 12] {
        let scan = scan(&cube(n, &|p| p.component_mul(&Vector3::new(1.0, 2.0, 3.0))));
        for cage in [scan.triangle_cage(40).unwrap(), scan.quad_cage(150).unwrap()] {
            let mesh = cage.mesh();
            let length =
                |[a, b]: [u32; 2]| (mesh.points()[a as usize] - mesh.points()[b as usize]).norm();
            let length: f64 = mesh.creases().iter().map(|crease| length(crease.vertices)).sum();
            assert!(
                (length - 48.0).abs() < 1e-9 && (mesh.volume() - 48.0).abs() < 1e-9,
                "{length}"
            );
        }
    }
}

#[test]
fn a_bowl_keeps_its_rim() {
    let ball = ball(12);
    let is_low = |face: &&[u32]| face.iter().all(|&vertex| ball.points()[vertex as usize].z <= 0.0);
    let scan = scan(
        &Mesh::from_faces(ball.points().to_vec(), ball.faces().iter().filter(is_low)).unwrap(),
    );
    for cage in [scan.triangle_cage(40).unwrap(), scan.quad_cage(100).unwrap()] {
        assert_eq!(topology(&cage), (1, 1));
        let rim = cage.topology().borders().concat().into_iter().map(|h| cage.topology().origin(h));
        assert!(rim.into_iter().all(|vertex| cage.mesh().points()[vertex.index()].z.abs() < 1e-12));
        assert!(cage.mesh().creases().is_empty() && cage.mesh().corners().is_empty());
    }
}

#[test]
fn a_count_below_any_lattice_falls_back_on_paired_triangles_or_is_refused() {
    let cage = scan(&ball(6)).quad_cage(16).unwrap();
    assert!(topology(&cage) == (2, 0) && cage.mesh().faces().len() <= 16);
    // No torus has fewer than 14 triangles.
    let refusal = scan(&torus(20, 10)).triangle_cage(10).unwrap_err();
    assert!(matches!(refusal, Error::TooFewFaces { allowed: 10, found: 14.., .. }), "{refusal}");
}
