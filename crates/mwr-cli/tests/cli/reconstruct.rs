//! `mwr reconstruct`, as a user runs it.

use std::f64::consts::TAU;
use std::fmt::Write;

use crate::folder::Folder;

/// Quads on the torus with radii 1 and 0.4, whose size is 4.04, as the text of an OBJ file.
fn torus(around: usize, across: usize) -> String {
    let (mut points, mut faces) = (String::new(), String::new());
    for (i, j) in (0..around).flat_map(|i| (0..across).map(move |j| (i, j))) {
        let [u, v] = [(i, around), (j, across)].map(|(k, n)| TAU * k as f64 / n as f64);
        let radius = 1.0 + 0.4 * v.cos();
        writeln!(points, "v {} {} {}", radius * u.cos(), radius * u.sin(), 0.4 * v.sin()).unwrap();
        let [a, b, c, d] = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
            .map(|(i, j)| 1 + i % around * across + j % across);
        writeln!(faces, "f {a} {b} {c} {d}").unwrap();
    }
    points + &faces
}

/// A folder with `scan.obj`, which holds a torus and then `more` lines, and a coarse `cage.obj`.
fn folder(more: &str) -> Folder {
    Folder::with(&[("scan.obj", &(torus(80, 40) + more)), ("cage.obj", &torus(4, 3))])
}

/// The largest distance from the true torus to the surface of a cage that was written.
fn off_torus(folder: &Folder, cage: &str) -> f64 {
    folder.says("subdivide", &format!("{cage} -o fine.ply --levels 4 --limit"), 0);
    let fine = folder.mesh("fine.ply");
    let distances = fine.points().iter().map(|p| ((p.x.hypot(p.y) - 1.0).hypot(p.z) - 0.4).abs());
    distances.fold(0.0, f64::max)
}

fn number_after(said: &str, words: &str) -> f64 {
    said.split_once(words).unwrap().1.split([',', ' ']).next().unwrap().parse().unwrap()
}

#[test]
fn a_faulty_soup_with_a_handle_becomes_one_solid_whatever_the_threads() {
    let fin_and_speck =
        "v 1.5 0 0\nv 9 0 0\nv 9 0.01 0\nv 9 0 0.01\nf 1 2 3201\nf 3202 3203 3204\n";
    let folder = folder(fin_and_speck);
    folder.says("convert", "scan.obj -o soup.stl", 0);
    let [(said, one), (_, three)] = [1, 3].map(|threads| {
        let said =
            folder.says("reconstruct", &format!("soup.stl -o a.step --threads {threads}"), 0);
        (said, folder.read("a.step"))
    });
    for words in ["2 non-manifold vertices", "2 loose specks", "(tolerance 1.212e-2)", "1 solid"] {
        assert!(said.contains(words), "{said}");
    }
    assert!(one == three && !said.contains("folds"), "{said}");
    let count = |entity| one.matches(&format!("={entity}(")).count();
    assert_eq!(count("VERTEX_POINT") + count("ADVANCED_FACE"), count("EDGE_CURVE"));
    assert_eq!(count("B_SPLINE_SURFACE_WITH_KNOTS"), one.matches("KNOTS('',3,3,").count());
}

#[test]
fn a_missed_tolerance_fails_and_the_cage_written_is_as_far_as_was_said() {
    let folder = folder("");
    let said = folder.says("reconstruct", "scan.obj -o a.ply --cage cage.obj --tolerance 1e-4", 1);
    assert!(said.contains("cannot be met; wrote the nearest fit"), "{said}");
    // The scan's own facets are up to 0.0023 inside the torus.
    let (told, found) = (number_after(&said, "largest distance "), off_torus(&folder, "a.ply"));
    assert!((told - found).abs() < 0.003, "{found}: {said}");
}

#[test]
fn a_count_of_faces_is_kept_and_matrices_come_closer_than_points_alone() {
    let folder = folder("");
    let [weighted, classical] = [("a.ply", "auto"), ("a.obj", "none")].map(|(cage, weights)| {
        let flags = format!("scan.obj -o {cage} --scheme loop --faces 50 --weights {weights}");
        folder.says("reconstruct", &flags, 0);
        assert_eq!(folder.mesh(cage).faces().len(), 50);
        off_torus(&folder, cage)
    });
    assert!(weighted < classical && weighted < 0.04, "{weighted} against {classical}");
    folder.says("render", "a.ply -o a.png --distance-from scan.obj --size 64x64", 0);
    assert!(folder.bytes("a.png").starts_with(b"\x89PNG"));
}

#[test]
fn a_cage_of_another_shape_gets_a_warning() {
    let folder = Folder::cube("");
    folder.write("scan.obj", &torus(24, 12));
    let said = folder.says("reconstruct", "scan.obj -o a.ply --cage in.obj --weights none", 0);
    assert!(said.contains("so the cage does not have its shape"), "{said}");
}

#[test]
fn refusals_name_their_cause_and_write_nothing() {
    let folder = folder("");
    folder.write("cloud.xyz", "0 0 0\n1 0 0\n0 1 0\n0 0 1\n");
    folder.write("one.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    for (arguments, code, cause) in [
        ("cloud.xyz -o a.step", 1, "cloud of 4 points with no faces; mesh it first"),
        ("scan.obj -o a.step --tolerance 1e-6", 1, "of the scan's size, but is 0.000001\n"),
        ("scan.obj -o a.ply --faces 3", 1, "no cage of at most 3 faces"),
        ("scan.obj -o missing/a.ply", 1, "its folder does not exist"),
        ("scan.obj -o a.obj", 2, "a cage is written as .ply"),
        ("scan.obj -o a.step --scheme loop", 2, "leave out --scheme loop"),
        ("scan.obj -o a.ply --cage one.obj --scheme catmull-clark", 2, "read back as Loop's"),
    ] {
        let said = folder.says("reconstruct", arguments, code);
        assert!(said.contains(cause) && folder.file_count() == 4, "{said}");
    }
}
