//! The feature `serde`: what is written reads back equal, and what is invalid is refused.

use mwr_surface::nalgebra::{self, point, vector};
use mwr_surface::{Control, Knots, Surface, Triangle};
use serde_json::{from_str, from_value, json, to_string};

fn controls(count: u32) -> Vec<Control<3>> {
    let control = |x: f64| Control::with_normal(point![x, x.sin(), 0.1], vector![x, 1.0, 2.0], x);
    (0..count).map(|k| control(k.into()).unwrap()).collect()
}

fn knots() -> [Knots; 2] {
    [Knots::bezier(1).unwrap(), Knots::uniform_periodic(2, 3).unwrap()]
}

#[test]
fn surfaces_and_triangles_read_back_equal() {
    let surface = Surface::new(knots(), controls(6)).unwrap();
    assert_eq!(from_str::<Surface<3>>(&to_string(&surface).unwrap()).unwrap(), surface);
    let triangle = Triangle::new(controls(6)).unwrap();
    assert_eq!(from_str::<Triangle<3>>(&to_string(&triangle).unwrap()).unwrap(), triangle);
}

#[test]
fn a_wrong_number_of_controls_is_refused() {
    for controls in [0, 1, 5].map(controls) {
        let error = from_value::<Surface<3>>(json!({"knots": knots(), "controls": controls}));
        let expected = Surface::new(knots(), controls.clone()).unwrap_err();
        assert_eq!(error.unwrap_err().to_string(), expected.to_string());
        let error = from_value::<Triangle<3>>(json!({"controls": controls})).unwrap_err();
        assert_eq!(error.to_string(), Triangle::new(controls).unwrap_err().to_string());
    }
}
