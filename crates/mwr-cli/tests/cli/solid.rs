//! `mwr convert` from a cage to NURBS, as a user runs it.

use std::collections::HashMap;

use crate::CUBE_POINTS;
use crate::folder::Folder;

/// Converts the cube with `more` lines, and expects an exit code. Returns standard error, and the
/// file, which must exist just if the run succeeded.
fn convert(more: &str, output: &str, flags: &str, code: i32) -> (String, String) {
    let folder = Folder::cube(more);
    let said = folder.says("convert", &format!("in.obj -o {output} {flags}"), code);
    assert_eq!(folder.path(output).exists(), code == 0, "{said}");
    (said, if code == 0 { folder.read(output) } else { String::new() })
}

fn counts<const N: usize>(step: &str, entities: [&str; N]) -> [usize; N] {
    entities.map(|entity| step.matches(&format!("={entity}(")).count())
}

#[test]
fn a_closed_cage_is_a_solid_whose_edges_are_each_used_both_ways() {
    let (said, step) = convert("", "it's.STP", "--unit in", 0);
    assert!(said.contains("1 solid with 6 faces") && said.contains("within"), "{said}");
    let entities = ["MANIFOLD_SOLID_BREP", "ADVANCED_FACE", "EDGE_CURVE", "VERTEX_POINT", "PCURVE"];
    assert_eq!(counts(&step, entities), [1, 6, 12, 8, 24]);
    assert!(step.contains("PRODUCT('it''s'") && step.contains("'INCH'"));

    let mut senses = HashMap::<_, Vec<_>>::new();
    for line in step.lines().filter_map(|line| line.split_once("ORIENTED_EDGE('',*,*,")) {
        let (edge, sense) = line.1.split_once(',').unwrap();
        senses.entry(edge).or_default().push(sense);
    }
    assert_eq!(senses.len(), 12);
    assert!(senses.values().all(|senses| senses[..] == [".T.);", ".F.);"]));
}

#[test]
fn an_open_piece_is_a_shell_beside_the_solid() {
    let (said, step) = convert("v 3 0 0\nv 4 0 0\nv 4 1 0\nf 9 10 11\n", "two.step", "", 0);
    assert!(said.contains("1 solid and 1 open shell with 9 faces"), "{said}");
    assert_eq!(counts(&step, ["CLOSED_SHELL", "OPEN_SHELL"]), [1, 1]);
}

#[test]
fn a_fin_is_cut_off_and_the_rest_stays_a_solid() {
    let (said, step) = convert("v 0 -3 -3\nf 1 2 9\n", "fin.step", "", 0);
    assert!(said.contains("warning: cut the cage into separate shells"), "{said}");
    assert_eq!(counts(&step, ["MANIFOLD_SOLID_BREP", "OPEN_SHELL", "ADVANCED_FACE"]), [1, 1, 9]);
}

#[test]
fn a_piece_inside_another_is_a_void() {
    let inner = CUBE_POINTS.replace('1', "0.5") + "f 9 11 12 10\nf 13 14 16 15\nf 9 10 14 13\n";
    let inner = inner + "f 11 15 16 12\nf 9 13 15 11\nf 10 12 16 14\n";
    let (said, step) = convert(&inner, "hollow.step", "", 0);
    assert!(said.contains("1 solid and 1 cavity with 12 faces"), "{said}");
    let entities = ["BREP_WITH_VOIDS", "ORIENTED_CLOSED_SHELL", "MANIFOLD_SOLID_BREP"];
    assert_eq!(counts(&step, entities), [1, 1, 0]);
}

#[test]
fn paired_triangles_give_the_result_of_the_quads() {
    let folder = Folder::cube("");
    folder.says("convert", "in.obj -o in.stl", 0);
    let said = folder.says("convert", "in.stl -o a.step --pair-triangles", 0);
    assert!(said.contains("into 6 quads") && said.contains("1 solid with 6 faces"), "{said}");
    let [quads, paired] = ["in.obj", "in.stl --pair-triangles"].map(|input| {
        folder.says("subdivide", &format!("{input} -o a.obj --levels 2"), 0);
        folder.mesh("a.obj")
    });
    assert_eq!(paired.faces().len(), 96);
    assert!((paired.volume() - quads.volume()).abs() < 1e-9);
}

#[test]
fn a_very_large_result_is_announced_before_the_work() {
    let folder = Folder::cube("");
    folder.says("subdivide", "in.obj -o dense.stl --levels 3", 0);
    // The work stops at once on this tolerance, so the warning cannot have come after it.
    let said = folder.says("convert", "dense.stl -o a.step --tolerance 1e-300", 1);
    for words in ["2304 NURBS faces", "--pair-triangles", "`mwr reconstruct`"] {
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn cubics_are_taken_where_the_exact_degree_would_be_far_larger() {
    let folder = Folder::cube("");
    folder.says("subdivide", "in.obj -o box.obj --levels 2 --scheme bilinear --crease-angle 30", 0);
    let soften = |line: &str| match line.strip_suffix(" 10") {
        Some(crease) if line.starts_with("t crease") => format!("{crease} 7\n"),
        _ => format!("{line}\n"),
    };
    folder.write("box.obj", &String::from_iter(folder.read("box.obj").lines().map(soften)));
    // With `--max-degree 9` this takes 18 MB.
    let flags = "box.obj -o a.step --weights normal --mu 10000 --tolerance 0.1";
    let said = folder.says("convert", flags, 0);
    assert!(said.contains("of degree 3") && folder.bytes("a.step").len() < 1_000_000, "{said}");
}

#[test]
fn the_flags_shape_the_result() {
    assert!(convert("", "box.step", "--crease-angle 30", 0).0.contains("of degree 3, exactly"));
    let (said, step) = convert("", "a.step", "--weights normal --max-degree 3 --tolerance 0.01", 0);
    assert!(said.contains("of degree 3, within") && said.contains("(tolerance 1.00e-2)"), "{said}");
    assert_eq!(step.matches("B_SPLINE_SURFACE_WITH_KNOTS('',3,3,").count(), 6);
}

#[test]
fn the_file_does_not_depend_on_the_threads() {
    assert!(convert("", "a.step", "--threads 1", 0).1 == convert("", "a.step", "--threads 3", 0).1);
}

#[test]
fn iges_and_the_model_file_get_the_same_surfaces() {
    let [iges, json] = ["a.igs", "a.json"].map(|name| convert("", name, "", 0).1.into_bytes());
    let iges = mwr::io::cad::from_bytes(&iges, mwr::io::cad::Format::Iges).unwrap().data;
    assert_eq!(iges.shapes.len(), 6);
    assert!(iges == mwr::io::model::from_bytes(&json).unwrap().data);
}

#[test]
fn refusals_name_their_cause_and_write_nothing() {
    for (output, flags, code, cause) in [
        ("a.step", "--tolerance 1e-300", 1, "tolerance must be finite and at least"),
        ("a.step", "--max-degree 2", 2, "--max-degree must be 3 or more"),
        ("a.dxf", "", 2, "holds only curves"),
    ] {
        let (said, _) = convert("", output, flags, code);
        assert!(said.contains(cause), "{said}");
    }
}
