//! What scans come with, and what is refused.

use mwr_reconstruct::nalgebra::Point3;
use mwr_reconstruct::{Error, Mesh, Options, Scan, ScanOptions, Scheme};

use crate::shapes::{ball, cube, scan, topology};

#[test]
fn specks_fins_and_pinholes_are_mended_and_counted() {
    let (mut points, faces) = ball(60).into_parts();
    let [a, b] = [0, 1].map(|k| faces.face(5000)[k]);
    let count = points.len() as u32;
    points.extend([[9.0, 0.0, 0.0], [9.0, 0.01, 0.0], [9.0, 0.0, 0.01]].map(Point3::from));
    points.push(points[a as usize] * 1.2);
    let is_kept = |&(at, _): &(usize, _)| at != 9000 && !(100..120).contains(&at);
    let extra = [[count, count + 1, count + 2], [a, b, count + 3]];
    let faces = faces.iter().enumerate().filter(is_kept).map(|face| face.1);
    let mesh = Mesh::from_faces(points, faces.chain(extra.iter().map(|face| &face[..]))).unwrap();

    let scan = scan(&mesh);
    let found = scan.cleaning();
    assert_eq!(
        [found.specks, found.non_manifold_vertices, found.filled_holes, found.open_borders],
        [2, 2, 1, 1]
    );
    assert!((scan.size() - 12f64.sqrt()).abs() < 1e-9);
    assert_eq!(topology(&scan.triangle_cage(200).unwrap()), (1, 1));
    let filled = Scan::new(&mesh, &ScanOptions::default().fill_holes(1.0)).unwrap();
    assert_eq!(topology(&filled.triangle_cage(200).unwrap()), (2, 0));
}

#[test]
fn noise_makes_no_creases() {
    let noise = |p: mwr_reconstruct::nalgebra::Vector3<f64>| {
        (1e4 * (1.3 * p.x + 7.7 * p.y + 3.1 * p.z).sin()).sin()
    };
    let mesh = cube(30, &|p| p.normalize() * (1.0 + 0.02 * noise(p)));
    assert!(mesh.triangulated().unwrap().creases_above(0.7).unwrap().len() > 1000);
    assert_eq!(scan(&mesh).triangle_cage(100).unwrap().mesh().creases(), []);
}

#[test]
fn refusals_name_their_cause() {
    let refusal = |points: &[[f64; 3]], faces: &[[u32; 3]]| {
        let mesh = Mesh::from_faces(points.iter().copied().map(Point3::from).collect(), faces);
        Scan::new(&mesh.unwrap(), &ScanOptions::default()).unwrap_err()
    };
    assert!(
        refusal(&[[0.0; 3]; 3], &[])
            .to_string()
            .contains("cloud of 3 points with no faces; mesh it")
    );
    assert_eq!(refusal(&[[0.0; 3], [1.0; 3], [2.0; 3]], &[[0, 1, 2]]), Error::NoArea);
    for (options, cause) in [
        (Options::default().tolerance(f64::NAN), "tolerance must be finite"),
        (Options::default().tolerance(1e-9), "at least 1e-5 of the scan's size"),
        (Options::default().faces(0), "number of faces must be from 1"),
        (Options::default().scheme(Scheme::DooSabin), "only Catmull-Clark and Loop"),
    ] {
        assert!(
            scan(&ball(2)).reconstruct(&options).unwrap_err().to_string().contains(cause),
            "{cause}"
        );
    }
}
