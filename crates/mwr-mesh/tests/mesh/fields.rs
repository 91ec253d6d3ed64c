//! Named fields and smoothing groups.

use mwr_mesh::{Domain, Field, FieldKind, Mesh};
use proptest::prelude::*;

use crate::{CUBE, on_cube, seeded, soups};

/// Adds fields that record each element's own position or number.
fn marked(mut mesh: Mesh) -> Mesh {
    let places = Vec::from_iter(mesh.points().iter().flat_map(|p| [p.x, p.y, p.z]));
    let (corners, faces) = (mesh.faces().indices().to_vec(), 0..mesh.faces().len() as u32);
    let fields = [
        Field::per_vertex("vertex", FieldKind::Displacement, 3, places.clone()),
        Field::per_corner("corner", FieldKind::Uv, 3, places, corners),
        Field::per_face("face", FieldKind::Discrete, 1, faces.clone().map(f64::from).collect()),
    ];
    mesh.set_fields(fields.map(Result::unwrap).into()).unwrap();
    mesh.set_smoothing_groups(Some(faces.collect())).unwrap();
    mesh
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn fields_follow_their_elements_through_repair_and_triangulation(mesh in soups()) {
        let old = marked(mesh);
        let mut mesh = old.clone();
        let kept = mesh.repair().unwrap().kept_vertices;
        let mesh = mesh.triangulated().unwrap();
        for field in &mesh.fields()[..2] {
            let rows = field.corner_indices(mesh.faces()).unwrap();
            for (&vertex, &row) in mesh.faces().indices().iter().zip(rows) {
                prop_assert_eq!(field.row(row as usize), mesh.points()[vertex as usize].coords.as_slice());
            }
        }
        for (index, face) in mesh.faces().iter().enumerate() {
            let parent = mesh.smoothing_groups().unwrap()[index];
            prop_assert_eq!(mesh.field("face").unwrap().row(index), [f64::from(parent)]);
            prop_assert!(face.iter().all(|&v| old.faces().face(parent as usize).contains(&kept[v as usize])));
        }
    }
}

#[test]
fn merging_makes_a_seam_only_where_values_differ() {
    let mut mesh = on_cube([[0, 1, 2], [3, 4, 5]]);
    let field = |kind, values: [f64; 8]| Field::per_vertex("", kind, 1, values.into()).unwrap();
    let (agreeing, differing) =
        ([0., 1., 2., 2., 1., 3., 4., 5.], [0., 1., 2., 9., 1., 3., 4., 5.]);
    let kinds = [FieldKind::Blended, FieldKind::Blended, FieldKind::Influence];
    let fields = kinds.into_iter().zip([agreeing, differing, differing]);
    mesh.set_fields(fields.map(|(kind, values)| field(kind, values)).collect()).unwrap();
    assert!(mesh.move_together(1, 4) && !mesh.move_together(2, 3));

    let merged = mesh.merged(&[0, 1, 2, 2, 1, 3, 4, 5]).unwrap();
    let domains = Vec::from_iter(merged.fields().iter().map(Field::domain));
    assert_eq!(domains, [Domain::Vertex, Domain::Corner, Domain::Vertex]);
    assert_eq!(merged.fields()[1].values(), [0., 1., 2., 9., 3.]);
    assert_eq!(merged.fields()[1].indices().unwrap(), [0, 1, 2, 3, 1, 4]);
    assert!(mesh.merged(&[0, 2, 1, 3, 4, 5, 6, 7]).is_err());
}

#[test]
fn a_field_must_fit_its_width_its_kind_and_its_mesh() {
    let field = |kind, width, values: &[f64]| Field::per_vertex("", kind, width, values.into());
    assert!(field(FieldKind::Blended, 0, &[]).is_err());
    assert!(field(FieldKind::Blended, 2, &[0.0; 3]).is_err());
    assert!(field(FieldKind::Displacement, 2, &[0.0; 4]).is_err());
    assert!(field(FieldKind::Blended, 1, &[f64::NAN]).is_err());
    let short = field(FieldKind::Discrete, 1, &[f64::NAN]).unwrap();
    assert!(on_cube(CUBE).add_field(short).is_err());
}
