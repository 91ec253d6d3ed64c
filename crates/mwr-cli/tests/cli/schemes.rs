//! The schemes and rules of `mwr subdivide`, from flags and from tags.

use crate::folder::Folder;

const SHEET: &str = "v 0 0 0\nv 1 0 0\nv 2 0 1\nv 0 1 0\nv 1 1 1\nv 2 1 0\nf 1 2 5 4\nf 2 3 6 5\n";

impl Folder {
    fn subdivided(&self, arguments: &str) -> Vec<mwr::nalgebra::Point3<f64>> {
        self.run(&format!("subdivide {arguments} -o out.ply"), 0);
        self.mesh("out.ply").points().to_vec()
    }
}

#[test]
fn b_splines_of_degree_three_and_even_knots_are_catmull_clark() {
    let folder = Folder::cube("");
    let volume = |scheme: &str| {
        folder.run(&format!("subdivide in.obj -o a.ply --weights normal --scheme {scheme}"), 0);
        folder.mesh("a.ply").volume()
    };
    let gap = |scheme| (volume(scheme) - volume("catmull-clark")).abs();
    assert!(gap("b-spline --degree 3") < 1e-12 && gap("non-uniform") < 1e-12);
    assert!(gap("b-spline --degree 5") > 0.01);
    assert!(
        folder.says("subdivide", "in.obj -o a.ply --degree 4", 2).contains("--scheme b-spline")
    );
    assert!(
        folder
            .says("subdivide", "in.obj -o a.ply --scheme b-spline --degree 5 --limit", 2)
            .contains("--limit")
    );
}

#[test]
fn a_tag_is_followed_and_a_flag_wins_over_it() {
    let pyramid = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nv 1 1 2\nf 4 3 2 1\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n";
    let creased = format!("{pyramid}t crease 2/1/0 0 1 1.2\nt crease 2/1/0 1 2 3.5\n");
    for (mesh, tag, flag, [tagged, default]) in [
        (SHEET, "interpolateboundary 1/0/0 2", "--boundary", ["edge", "corner"]),
        (&creased, "creasemethod 0/0/1 chaikin", "--crease-method", ["chaikin", "uniform"]),
        (pyramid, "smoothtriangles 0/0/1 smooth", "--triangle-rule", ["smooth", "standard"]),
    ] {
        let folder =
            Folder::with(&[("plain.obj", mesh), ("tagged.obj", &format!("{mesh}t {tag}\n"))]);
        let [plain, with_tag] = ["plain.obj", "tagged.obj"].map(|name| folder.subdivided(name));
        assert_ne!(plain, with_tag, "{tag}");
        assert_eq!(folder.subdivided(&format!("plain.obj {flag} {tagged}")), with_tag, "{tag}");
        assert_eq!(folder.subdivided(&format!("tagged.obj {flag} {default}")), plain, "{tag}");
    }
}

#[test]
fn paired_triangles_give_the_surface_of_their_quads() {
    let folder = Folder::cube("");
    folder.run("convert in.obj -o in.stl", 0);
    let said = folder.says("subdivide", "in.stl -o a.ply --pair-triangles", 0);
    assert!(
        said.contains("into 6 quads, leaving 0 triangles") && said.contains("Catmull-Clark"),
        "{said}"
    );
    folder.run("subdivide in.obj -o b.ply", 0);
    assert!((folder.mesh("a.ply").volume() - folder.mesh("b.ply").volume()).abs() < 1e-9);
}
