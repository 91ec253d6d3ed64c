//! OpenSubdiv's tags for holes and rules, in OBJ.

use mwr_io::mesh::Format::{Obj, Off};
use mwr_mesh::{Boundary, CreaseMethod, TriangleRule, UvRule};

use crate::{assert_has, clean, faces, warned, written};

const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nf 1 2 3\nf 2 4 3\n";

#[test]
fn holes_and_rules_are_read_and_written() {
    let tags = "t hole 1/0/0 1\nt interpolateboundary 1/0/0 2\n\
        t facevaryinginterpolateboundary 1/0/0 3\nt creasemethod 0/0/1 chaikin\n\
        t smoothtriangles 0/0/1 smooth\n";
    let asset = clean(format!("{tags}{SQUARE}"), Obj);
    let rules = asset.mesh.tags();
    assert_eq!(asset.mesh.holes(), [1]);
    assert_eq!((rules.boundary, rules.uv_rule), (Some(Boundary::Edge), Some(UvRule::CornersPlus2)));
    assert_eq!(rules.crease_method, Some(CreaseMethod::Chaikin));
    assert_eq!(rules.triangle_rule, Some(TriangleRule::Smooth));
    assert!(written(&asset, Obj, true).0.ends_with(tags.as_bytes()));
    assert_has(&written(&asset, Off, true).1, "the marks of holes, subdivision rules");
}

#[test]
fn a_hole_counts_the_faces_that_are_left_out() {
    let (asset, _) = warned(format!("f 1 2\n{SQUARE}t hole 2/0/0 0 1\n"), Obj);
    assert_eq!(faces(&asset.mesh.without_holes().unwrap()), [[1, 3, 2]]);
}

#[test]
fn a_tag_that_is_not_read_is_named() {
    for (tag, warning) in [
        ("t edgeedit 0/0/0\nt edgeedit 0/0/0", "the tag `edgeedit` was not read (line 7)"),
        ("t creasemethod 0/0/1 soft", "its form is `t creasemethod 0/0/1 normal|chaikin` (line 7)"),
        ("t interpolateboundary 1/0/0 3", "the tag `interpolateboundary` was not read, as"),
        ("t hole 2/0/0 1", "the tag `hole` was not read, as its form is"),
        ("t hole 1/0/0 2", "the tag `hole` names face 2, but the file has 2 faces"),
    ] {
        let (asset, warnings) = warned(format!("{SQUARE}{tag}\n"), Obj);
        assert_has(&warnings, warning);
        assert_eq!((warnings.lines().count(), asset), (1, clean(SQUARE, Obj)));
    }
}
