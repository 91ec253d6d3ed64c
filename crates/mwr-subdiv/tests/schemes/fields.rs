//! Fields of any width, and the parent of each new face.

use mwr_subdiv::nalgebra::Vector3;
use mwr_subdiv::{Channel, Domain, Field, FieldKind, Mesh, Scheme, UvRule};

use crate::cages::{cube, moved, noise, sheet, tent, uneven};
use crate::{SCHEMES, cage, levels, plain};

fn with(mut mesh: Mesh, field: Result<Field, mwr_subdiv::MeshError>) -> Mesh {
    mesh.add_field(field.unwrap()).unwrap();
    mesh
}

fn is_dual(scheme: Scheme) -> bool {
    scheme != Scheme::Butterfly && !scheme.takes_creases()
}

#[test]
fn each_column_of_a_field_is_refined_as_a_plain_coordinate_is() {
    for scheme in SCHEMES {
        for width in [1, 2, 4, 7] {
            // Butterfly splits fields linearly, as it does a lone triangle.
            let triangle = Mesh::from_faces(cube().points()[1..4].to_vec(), [[0, 1, 2]]).unwrap();
            let mesh = if scheme == Scheme::Butterfly { triangle } else { tent(5, false) };
            let values = mesh.points().iter().flat_map(|p| (0..width).map(move |k| p[k % 3]));
            let field = Field::per_vertex("f", FieldKind::Blended, width, values.collect());
            let cage = cage(&with(mesh, field), scheme);
            let fine = plain(&cage, &levels(3).limit(scheme.has_limit()));
            for (p, row) in fine.points().iter().zip(fine.field("f").unwrap().rows()) {
                assert!((0..width).all(|k| (row[k] - p[k % 3]).abs() < 1e-14), "{scheme}");
            }
        }
    }
}

#[test]
fn a_morph_target_moves_the_fine_mesh_as_it_moves_the_cages_surface() {
    let rest = tent(6, true);
    let offset = |vertex: usize, target: usize| noise(vertex + 40 * target) * 0.3;
    let values = (0..13).flat_map(|v| [0, 1].map(|t| offset(v, t).data.0[0])).flatten().collect();
    let mesh = with(rest.clone(), Field::per_vertex("morphs", FieldKind::Displacement, 6, values));
    for scheme in SCHEMES {
        for limit in [false, scheme.has_limit()] {
            let (mut cage, options) = (cage(&mesh, scheme), levels(2).limit(limit));
            let weights = uneven(&rest, if scheme == Scheme::Butterfly { 0.5 } else { 5.0 });
            let fine = cage.subdivide(&weights, &options).unwrap().mesh;
            for target in 0..2 {
                let mut vertices = 0..;
                let pose = moved(&rest, |p| p + offset(vertices.next().unwrap(), target));
                cage.set_points(pose.points().to_vec()).unwrap();
                let posed = cage.subdivide(&weights, &options).unwrap().mesh;
                for (vertex, row) in fine.field("morphs").unwrap().rows().enumerate() {
                    let offset = Vector3::from_column_slice(&row[3 * target..][..3]);
                    let expected = posed.points()[vertex] - fine.points()[vertex];
                    assert!((offset - expected).norm() < 1e-13, "{scheme}");
                }
            }
        }
    }
}

#[test]
fn a_field_of_corners_keeps_its_seams_and_each_face_names_its_parent() {
    let mesh = tent(5, true);
    let faces = mesh.faces().iter().zip(0..);
    let indices: Vec<u32> = faces.flat_map(|(face, index)| vec![index; face.len()]).collect();
    let numbers = || (0..11).map(f64::from);
    let rows = || numbers().flat_map(|number| [number; 5]).collect();
    let corners = |name, kind| Field::per_corner(name, kind, 5, rows(), indices.clone());
    let mut mesh = with(mesh, corners("blended", FieldKind::Blended));
    mesh = with(mesh, corners("discrete", FieldKind::Discrete));
    mesh = with(mesh, Field::per_face("faces", FieldKind::Blended, 1, numbers().collect()));
    mesh.set_smoothing_groups(Some((0..11).collect())).unwrap();
    for scheme in SCHEMES {
        let cage = cage(&mesh, scheme);
        let fine = cage.subdivide(&uneven(&mesh, 0.3), &levels(3).parents(true)).unwrap();
        let (parents, fine) = (fine.parents.unwrap(), fine.mesh);
        assert_eq!(parents.len(), fine.faces().len());
        assert_eq!(fine.field("blended").is_none(), is_dual(scheme));
        for (face, &parent) in parents.iter().enumerate() {
            let number = cage.mesh().smoothing_groups().unwrap()[parent as usize];
            assert_eq!(fine.smoothing_groups().unwrap()[face], number);
            assert_eq!(fine.field("faces").unwrap().row(face), [f64::from(number)]);
            for field in fine.fields().iter().filter(|field| field.domain() == Domain::Corner) {
                let rows = &field.indices().unwrap()[fine.faces().corners(face)];
                let mut values = rows.iter().flat_map(|&row| field.row(row as usize));
                assert!(values.all(|x| (x - f64::from(number)).abs() < 1e-13), "{scheme}");
            }
        }
    }
}

#[test]
fn a_parent_is_the_face_that_a_new_one_lies_over() {
    for scheme in SCHEMES.into_iter().filter(|&scheme| !is_dual(scheme)) {
        let cage = cage(&sheet(3, |_, _| 0.0), scheme);
        let fine = cage.subdivide(&uneven(cage.mesh(), 0.0), &levels(2).parents(true)).unwrap();
        for (face, parent) in fine.mesh.faces().iter().zip(fine.parents.unwrap()) {
            let sum: Vector3<f64> =
                face.iter().map(|&v| fine.mesh.points()[v as usize].coords).sum();
            let cell = (sum / face.len() as f64).map(f64::floor);
            let expected = parent as usize * 9 / cage.mesh().faces().len();
            // Loop rounds the two corners that have two faces, but none leaves its cell.
            assert_eq!((cell.x + 3.0 * cell.y) as usize, expected, "{scheme}");
        }
    }
}

#[test]
fn a_discrete_field_copies_the_nearest_corner() {
    let values = (0..8).map(|vertex| if vertex < 4 { f64::NAN } else { 7.0 }).collect();
    let mesh = with(cube(), Field::per_vertex("side", FieldKind::Discrete, 1, values));
    for scheme in SCHEMES {
        let fine = plain(&cage(&mesh, scheme), &levels(2));
        for (p, row) in fine.points().iter().zip(fine.field("side").unwrap().rows()) {
            assert!(row[0].is_nan() && p.z < 1e-9 || row[0] == 7.0 && p.z > -1e-9, "{scheme}");
        }
    }
}

#[test]
fn a_uv_field_takes_the_rule_for_uvs() {
    let mut mesh = tent(5, false);
    let uvs = Vec::from_iter(mesh.points().iter().map(|p| p.xz()));
    let values = uvs.iter().flat_map(|uv| [uv.x, uv.y]).collect();
    mesh.set_uvs(Some(Channel::per_vertex(uvs))).unwrap();
    let cage = cage(&with(mesh, Field::per_vertex("uv2", FieldKind::Uv, 2, values)), Scheme::Loop);
    for rule in [UvRule::Borders, UvRule::Smooth, UvRule::Linear] {
        let fine = plain(&cage, &levels(2).uv_rule(rule));
        let first = fine.uvs().unwrap().values().iter().flat_map(|uv| [uv.x, uv.y]);
        assert_eq!(Vec::from_iter(first), fine.field("uv2").unwrap().values());
    }
}
