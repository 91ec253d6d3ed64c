//! The feature `mint`.

use mwr_mesh::Mesh;

#[test]
fn a_mesh_takes_and_gives_mints_points() {
    let corners = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 3.0, 0.0]].map(mint::Point3::from);
    let mesh = Mesh::from_faces(corners.map(Into::into).into(), [[0, 1, 2]]).unwrap();
    let back: mint::Point3<f64> = mesh.points()[2].into();
    assert_eq!((mesh.area(), back), (6.0, corners[2]));
}
