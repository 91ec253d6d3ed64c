//! The feature `serde`: what is written reads back equal, and what is invalid is refused.

use mwr_curve::nalgebra::{self, point, vector};
use mwr_curve::{Control, Curve};
use serde_json::{from_str, from_value, to_string, to_value};

fn controls() -> Vec<Control<2>> {
    let control = |x: f64| Control::with_normal(point![x, x.sin()], vector![x, 1.0], x).unwrap();
    (0..5).map(f64::from).map(control).collect()
}

#[test]
fn open_and_closed_curves_read_back_equal() {
    for curve in [Curve::uniform(3, controls()), Curve::closed(2, controls())].map(Result::unwrap) {
        let back: Curve<2> = from_str(&to_string(&curve).unwrap()).unwrap();
        assert_eq!((&back, back.point(0.3).unwrap()), (&curve, curve.point(0.3).unwrap()));
    }
}

#[test]
fn a_curve_that_lacks_a_control_is_refused() {
    let curve = Curve::uniform(3, controls()).unwrap();
    let mut stored = to_value(&curve).unwrap();
    stored["controls"].as_array_mut().unwrap().pop();
    let expected = Curve::new(curve.knots().clone(), controls()[..4].to_vec()).unwrap_err();
    assert_eq!(from_value::<Curve<2>>(stored).unwrap_err().to_string(), expected.to_string());
}
