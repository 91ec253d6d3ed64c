//! Each scheme's output, as a guard against change.

use std::fmt::Write;

use crate::cages::{radial, tent};
use crate::{SCHEMES, cage, levels};

#[test]
fn one_weighted_step_of_an_open_tent() {
    for scheme in SCHEMES {
        let tent = cage(&tent(3, false), scheme);
        let mesh = tent.subdivide(&radial(tent.mesh(), 1.0), &levels(1)).unwrap().mesh;
        let mut text = String::new();
        for point in mesh.points() {
            let [x, y, z] = point.map(|x| (x * 1e6 + 0.123).round() / 1e6 + 0.0).into();
            writeln!(text, "v {x:9.6} {y:9.6} {z:9.6}").unwrap();
        }
        mesh.faces().iter().for_each(|face| writeln!(text, "f {face:?}").unwrap());
        insta::assert_snapshot!(scheme.to_string().to_lowercase().replace(' ', "-"), text);
    }
}
