//! `mwr smooth`, and the pictures of what it finds.

use std::f64::consts::{PI, TAU};

use crate::folder::Folder;

/// A folder with `in.obj`: a prism of radius 5 and length 20 on a regular polygon.
fn prism(sides: usize) -> Folder {
    let point = |k: usize| {
        let (sin, cos) = (TAU * k as f64 / sides as f64).sin_cos();
        format!("v {} {} {}\n", 5.0 * cos, 5.0 * sin, 20 * (k / sides))
    };
    let face = |corners: Vec<usize>| {
        format!("f{}\n", String::from_iter(corners.iter().map(|k| format!(" {}", k + 1))))
    };
    let walls = (0..sides).map(|k| vec![k, (k + 1) % sides, sides + (k + 1) % sides, sides + k]);
    let faces = walls.chain([(0..sides).rev().collect(), (sides..2 * sides).collect()]).map(face);
    Folder::with(&[("in.obj", &String::from_iter((0..2 * sides).map(point).chain(faces)))])
}

#[test]
fn a_faceted_rod_becomes_round_in_every_format() {
    let folder = prism(12);
    for output in ["a.stl", "a.obj", "a.ply", "a.off", "a.glb", "a.3mf"] {
        let said = folder.says("smooth", &format!("in.obj -o {output}"), 0);
        assert!(
            said.starts_with("found 2 planes, 1 cylinder, 24 sharp edges: 14 faces in"),
            "{said}"
        );
        assert!((folder.mesh(output).volume() / (500.0 * PI) - 1.0).abs() < 1e-3, "{output}");
    }
}

#[test]
fn the_rims_shade_sharp_or_have_no_normals_at_all() {
    let folder = prism(12);
    for (output, has_normals) in
        [("a.obj", true), ("a.glb", true), ("a.ply", false), ("a.off", false)]
    {
        folder.run(&format!("smooth in.obj -o {output}"), 0);
        let mesh = folder.mesh(output);
        assert_eq!(mesh.normals().is_some(), has_normals);
        let mut normals = mesh.normals().into_iter().flat_map(|normals| normals.values());
        assert!(normals.all(|n| n.z.abs().min(1.0 - n.z.abs()) < 1e-6), "{output}");
    }
}

#[test]
fn a_nut_is_unchanged_unless_the_crease_angle_says_otherwise() {
    let folder = prism(6);
    assert!(folder.says("smooth", "in.obj -o a.obj", 0).contains("note: found nothing to round"));
    assert_eq!(folder.mesh("a.obj"), folder.mesh("in.obj"));
    folder.run("smooth in.obj -o b.obj --crease-angle 70", 0);
    assert!((folder.mesh("b.obj").volume() / (500.0 * PI) - 1.0).abs() < 0.01);
}

#[test]
fn levels_and_tolerance_set_the_density() {
    let folder = prism(12);
    let rim = |flags: &str| {
        folder.run(&format!("smooth in.obj -o a.ply {flags}"), 0);
        folder.mesh("a.ply").points().iter().filter(|point| point.z == 0.0).count()
    };
    assert_eq!(rim("--levels 2"), 48);
    let sag = |count: usize| 5.0 * (1.0 - (PI / count as f64).cos());
    assert!((0.001..=0.01).contains(&sag(rim("--tolerance 0.01"))));
}

#[test]
fn refusals_name_their_cause_and_write_nothing() {
    let folder = prism(12);
    folder.write("cloud.xyz", "0 0 0\n1 0 0\n0 1 1\n");
    for (arguments, code, cause) in [
        ("cloud.xyz -o a.ply", 1, "only points"),
        ("in.obj -o a.step", 2, "a mesh is written as"),
        ("in.obj -o a.ply --levels 30", 1, "fewer levels"),
        ("in.obj -o a.ply --tolerance 1e-300", 1, "larger tolerance"),
        ("in.obj -o a.ply --tolerance 1 --levels 1", 2, "cannot be used with"),
        ("in.obj -o a.ply --crease-angle 181", 2, "from 0 to 180"),
    ] {
        let said = folder.says("smooth", arguments, code);
        assert!(said.contains(cause), "{arguments}: {said}");
    }
    assert_eq!(folder.file_count(), 2);
}

#[test]
fn a_picture_shows_the_features_the_folds_or_a_distance() {
    let folder = prism(12);
    folder.write("fold.obj", "v 0 0 0\nv 0 2 0\nv 2 1 0\nv 2 1 0.2\nf 1 2 3\nf 2 1 4\n");
    folder.run("smooth in.obj -o round.ply", 0);
    let count = |arguments: &str, is_wanted: fn([i32; 3]) -> bool| {
        let said = folder.says("render", &format!("{arguments} -o a.png --size 100x70"), 0);
        let mut reader =
            png::Decoder::new(std::io::Cursor::new(folder.bytes("a.png"))).read_info().unwrap();
        let mut pixels = vec![0; 100 * 70 * 3];
        reader.next_frame(&mut pixels).unwrap();
        (pixels.as_chunks().0.iter().filter(|pixel| is_wanted(pixel.map(i32::from))).count(), said)
    };
    let [blue, red]: [fn([i32; 3]) -> bool; 2] = [|[r, _, b]| b > r + 50, |[r, _, b]| r > b + 50];
    // Cylinders are blue, and planes grey.
    assert!(count("in.obj --color features", blue).0 > 300);
    assert_eq!(count("in.obj --color features --crease-angle 10 --view front", blue).0, 0);
    let (key, said) = count("in.obj --color folds", red);
    assert!(said.contains("found 0 folded edges"), "{said}");
    let (pixels, said) = count("fold.obj --color folds", red);
    assert!(pixels > key + 20 && said.contains("found 1 folded edge"), "{said}");
    assert!(count("round.ply --distance-from in.obj", red).0 > 100);
    assert_eq!(count("round.ply --distance-from round.ply --range 0,1", red).0, 0);
}
