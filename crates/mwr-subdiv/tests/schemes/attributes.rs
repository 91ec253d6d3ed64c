//! UVs, colours and labels.

use mwr_mesh::{Labels, Topology};
use mwr_subdiv::nalgebra::{Point2, Vector4, point};
use mwr_subdiv::{Channel, Mesh, Scheme, UvRule};

use crate::cages::{cube, moved, sheet, tent};
use crate::{SCHEMES, cage, levels, plain};

/// Each corner's UV.
fn corner_uvs(mesh: &Mesh) -> Vec<Point2<f64>> {
    let uvs = mesh.uvs().unwrap();
    uvs.corner_indices(mesh.faces()).iter().map(|&index| uvs.values()[index as usize]).collect()
}

/// Gives each face the whole unit square, from four shared values.
fn tiled(mut quads: Mesh) -> Mesh {
    let square = vec![point![0.0, 0.0], point![1.0, 0.0], point![1.0, 1.0], point![0.0, 1.0]];
    let indices = (0..quads.faces().indices().len() as u32).map(|corner| corner % 4).collect();
    quads.set_uvs(Some(Channel::per_corner(square, indices).unwrap())).unwrap();
    quads
}

#[test]
fn uvs_and_colors_follow_the_surface_around_extraordinary_vertices() {
    let mut flat = moved(&tent(7, false), |p| point![p.x, p.y, 0.0] * (1.5 - p.z));
    let uvs = Vec::from_iter(flat.points().iter().map(|p| p.xy()));
    let colors = uvs.iter().map(|uv| Vector4::new(uv.x, uv.y, 0.5, 1.0)).collect();
    flat.set_uvs(Some(Channel::per_vertex(uvs))).unwrap();
    flat.set_colors(Some(Channel::per_vertex(colors))).unwrap();
    for (scheme, limit) in [
        (Scheme::CatmullClark, false),
        (Scheme::CatmullClark, true),
        (Scheme::Loop, true),
        (Scheme::DooSabin, false),
        (Scheme::Bilinear, false),
    ] {
        let mesh = plain(&cage(&flat, scheme), &levels(3).limit(limit).uv_rule(UvRule::Corners));
        for (vertex, p) in mesh.points().iter().enumerate() {
            assert!((mesh.uvs().unwrap().values()[vertex] - p.xy()).norm() < 1e-14);
            assert!(
                (mesh.colors().unwrap().values()[vertex] - Vector4::new(p.x, p.y, 0.5, 1.0)).norm()
                    < 1e-14
            );
        }
    }
}

#[test]
fn each_chart_keeps_its_place_and_seams_stay_closed() {
    for scheme in SCHEMES.into_iter().filter(|s| s.takes_creases() || *s == Scheme::Butterfly) {
        for rule in [UvRule::Borders, UvRule::Linear] {
            let mesh = plain(&cage(&tiled(cube()), scheme), &levels(2).uv_rule(rule));
            assert!(Topology::new(mesh.faces()).unwrap().is_closed());
            let on_grid =
                |x: &f64| (0.0..=1.0).contains(x) && (4.0 * x - (4.0 * x).round()).abs() < 1e-14;
            assert!(corner_uvs(&mesh).iter().all(|uv| uv.iter().all(on_grid)));
        }
    }
    assert!(plain(&cage(&tiled(cube()), Scheme::DooSabin), &levels(1)).uvs().is_none());
}

#[test]
fn uvs_survive_a_face_that_is_not_manifold() {
    let floor = sheet(2, |_, _| 0.0);
    let points =
        floor.points().iter().copied().chain([point![1.0, 1.0, 1.0], point![1.0, 0.0, 1.0]]);
    let faces = floor.faces().iter().chain([&[1, 4, 9, 10][..]]);
    let finned = tiled(Mesh::from_faces(points.collect(), faces).unwrap());
    let uvs = corner_uvs(&plain(&cage(&finned, Scheme::CatmullClark), &levels(1)));
    assert!(uvs.chunks(16).all(|face| face == &uvs[..16]) && uvs[2] == point![0.5, 0.5]);
}

#[test]
fn faces_inherit_their_labels() {
    let mut tent = tent(5, true);
    let names = vec!["wall".into(), "floor".into()];
    tent.set_materials(Some(Labels::new(names, (0..11).map(|face| face / 10).collect()).unwrap()))
        .unwrap();
    for scheme in SCHEMES {
        let mesh = plain(&cage(&tent, scheme), &levels(3));
        let (labels, normals) = (mesh.materials().unwrap(), mesh.face_normals());
        let floor =
            Vec::from_iter(normals.iter().filter(|(face, _)| labels.name(face.index()) == "floor"));
        assert!(floor.len() >= 49 && floor.iter().all(|(_, normal)| normal.z < -0.3), "{scheme}");
    }
}
