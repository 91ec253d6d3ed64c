//! Poles at which the determinant touches zero and keeps its sign.

use mwr_surface::nalgebra::{Matrix2, Matrix3, Point, SMatrix, vector};
use mwr_surface::{Control, Curve, Surface, Weight};

fn row<const D: usize>(middle: SMatrix<f64, D, D>, y: f64) -> Vec<Control<D>> {
    let weights = [Weight::IDENTITY, Weight::general(middle).unwrap(), Weight::IDENTITY];
    let point = |x: f64| Point::from(std::array::from_fn(|k| [x, y + x % 2.0, y][k]));
    (0..3).map(|i| Control::new(point(i as f64), weights[i]).unwrap()).collect()
}

/// The blend of 1, `w` and 1 is least in the middle, where it is `(1 + w) / 2`.
#[test]
fn a_double_zero_is_found_and_a_near_miss_is_not() {
    for w in (5..200).map(|k| -f64::from(k) / 4.0).chain([-0.5, -0.999]) {
        let (plane, space) = (Matrix2::identity() * w, Matrix3::from_diagonal(&vector![w, w, 1.0]));
        let surface = Surface::uniform([1, 2], [false; 2], vec![row(space, 0.0), row(space, 1.0)]);
        let found = [
            Curve::uniform(2, row(plane, 0.0)).unwrap().check_blends().is_err(),
            Curve::uniform(2, row(space, 0.0)).unwrap().check_blends().is_err(),
            surface.unwrap().check_blends().is_err(),
        ];
        assert_eq!(found, [w < -1.0; 3], "{w}");
    }
}
