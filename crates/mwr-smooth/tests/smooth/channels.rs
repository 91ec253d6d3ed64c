//! What a mesh says of its edges, and what it carries.

use mwr_smooth::Options;
use mwr_smooth::mesh::{Channel, Crease, Field, FieldKind, Labels, Mesh};
use mwr_smooth::nalgebra::{Point2, Rotation3, Vector3, Vector4};

use crate::shapes::*;

/// A rod whose side is shaded round, and whose ends are shaded flat.
fn shaded_round(sides: u32) -> Mesh {
    let mut mesh = rod(1.0, 3.0, sides);
    let normals =
        mesh.faces().iter().zip(mesh.face_normals().into_vec()).flat_map(|(face, flat)| {
            let radial = |&v: &u32| mesh.points()[v as usize].coords.xy().push(0.0);
            face.iter().map(|v| if face.len() == 4 { radial(v) } else { flat }).collect::<Vec<_>>()
        });
    let normals: Vec<_> = normals.collect();
    let indices = (0..normals.len() as u32).collect();
    mesh.set_normals(Some(Channel::per_corner(normals, indices).unwrap())).unwrap();
    mesh
}

#[test]
fn split_normals_and_smoothing_groups_make_an_octagon_round() {
    let mut grouped = rod(1.0, 3.0, 8);
    let groups = grouped.faces().iter().map(|face| u32::from(face.len() == 4)).collect();
    grouped.set_smoothing_groups(Some(groups)).unwrap();
    for mesh in [shaded_round(8), grouped] {
        let fine = checked(&mesh, &Options::default());
        assert!(fine.features.follows_shading);
        assert_eq!(census(&fine), [2, 1, 0, 0, 0]);
    }
}

#[test]
fn shading_that_is_wholly_flat_or_wholly_smooth_says_nothing() {
    for (sides, is_round) in [(6, false), (12, true)] {
        let (mut flat, mut soft) = (rod(1.0, 3.0, sides), rod(1.0, 3.0, sides));
        let owners =
            (0..).zip(flat.faces().iter()).flat_map(|(k, face)| vec![k; face.len()]).collect();
        flat.set_normals(Some(
            Channel::per_corner(flat.face_normals().into_vec(), owners).unwrap(),
        ))
        .unwrap();
        soft.set_normals(Some(Channel::per_vertex(soft.vertex_normals().into_vec()))).unwrap();
        for mesh in [flat, soft] {
            let fine = checked(&mesh, &Options::default());
            assert_eq!((fine.features.follows_shading, fine.is_unchanged), (false, !is_round));
        }
    }
}

#[test]
fn tagged_creases_stay() {
    let mut mesh = rod(1.0, 3.0, 12);
    mesh.set_creases((1..13).map(|k| Crease { vertices: [k, k + 12], sharpness: 2.0 }).collect())
        .unwrap();
    assert!(checked(&mesh, &Options::default()).is_unchanged);
}

#[test]
fn normals_are_those_of_the_shape_on_each_side_of_a_crease() {
    let fine = checked(&rod(1.0, 3.0, 12), &Options::default()).mesh;
    let normals = fine.normals().unwrap();
    for (face, flat) in fine.face_normals().iter() {
        for corner in fine.faces().corners(face.index()) {
            let radial =
                fine.points()[fine.faces().indices()[corner] as usize].coords.xy().push(0.0);
            let wanted = if flat.z.abs() > 0.5 { *flat } else { radial.normalize() };
            assert!(
                (normals.values()[normals.indices().unwrap()[corner] as usize] - wanted).norm()
                    < 1e-6
            );
        }
    }
    assert_eq!(fine.creases().len(), fine.creases_above(1.0).unwrap().len());
}

#[test]
fn channels_labels_and_fields_carry_through_and_keep_their_seams() {
    let mut mesh = rod(1.0, 3.0, 12);
    // Each half of the rod, ends too, has its own material and its own chart.
    let half = |mesh: &Mesh, face: &[u32]| {
        u32::from(face.iter().map(|&v| mesh.points()[v as usize].y).sum::<f64>() > 0.0)
    };
    let halves: Vec<_> = mesh.faces().iter().map(|face| half(&mesh, face)).collect();
    let uv = |p: Vector3<f64>, half: u32| Point2::new(p.x + 10.0 * f64::from(half), p.z);
    let corners = mesh
        .faces()
        .iter()
        .zip(&halves)
        .flat_map(|(face, &half)| face.iter().map(move |&v| (v, half)));
    let uvs: Vec<_> = corners.map(|(v, half)| uv(mesh.points()[v as usize].coords, half)).collect();
    let indices = (0..uvs.len() as u32).collect();
    mesh.set_uvs(Some(Channel::per_corner(uvs, indices).unwrap())).unwrap();
    mesh.set_materials(Some(Labels::new(vec!["back".into(), "front".into()], halves).unwrap()))
        .unwrap();
    let greys = mesh.points().iter().map(|p| Vector4::repeat(p.z / 3.0)).collect();
    mesh.set_colors(Some(Channel::per_vertex(greys))).unwrap();
    let tags = mesh.points().iter().map(|p| 7.0 + p.z).collect();
    mesh.add_field(Field::per_vertex("tag", FieldKind::Discrete, 1, tags).unwrap()).unwrap();

    let fine = checked(&mesh, &Options::default()).mesh;
    let uvs = fine.uvs().unwrap();
    for (index, face) in fine.faces().iter().enumerate() {
        assert_eq!(fine.materials().unwrap().indices()[index], half(&fine, face));
        for (corner, &vertex) in fine.faces().corners(index).zip(face) {
            let point = fine.points()[vertex as usize].coords;
            let found = uvs.values()[uvs.indices().unwrap()[corner] as usize];
            // A point has the UV of its chord, which is at most the sag away.
            assert!((found - uv(point, half(&fine, face))).norm() < 0.04);
            assert!(
                (fine.colors().unwrap().values()[vertex as usize].x - point.z / 3.0).abs() < 0.01
            );
        }
    }
    assert!(fine.field("tag").unwrap().values().iter().all(|tag| [7.0, 10.0].contains(tag)));
}

#[test]
fn a_morph_target_that_turns_the_mesh_turns_the_result() {
    let (mut mesh, turn) = (rod(1.0, 3.0, 12), Rotation3::new(Vector3::new(0.9, -0.4, 1.3)));
    let offsets = mesh.points().iter().flat_map(|p| <[f64; 3]>::from(turn * p - p)).collect();
    mesh.add_field(Field::per_vertex("turn", FieldKind::Displacement, 3, offsets).unwrap())
        .unwrap();
    let fine = checked(&mesh, &Options::default()).mesh;
    for (point, offset) in fine.points().iter().zip(fine.field("turn").unwrap().rows()) {
        assert!((point + Vector3::from_row_slice(offset) - turn * point).norm() < 1e-12);
    }
}
