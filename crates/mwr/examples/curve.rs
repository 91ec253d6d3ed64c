//! A curve drawn towards a control's tangent line, and the ordinary NURBS that it equals.

use std::error::Error;

use mwr::convert::RationalCurve;
use mwr::curve::{Control, Curve};
use mwr::nalgebra::{self, point, vector};

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    for mu in [0.0, 2.0, 8.0] {
        let arch = Curve::bezier(vec![
            Control::plain(point![0.0, 0.0])?,
            Control::with_normal(point![1.0, 1.0], vector![0.0, 1.0], mu)?,
            Control::plain(point![2.0, 0.0])?,
        ])?;
        let (height, length) = (arch.point(0.5)?.y, arch.length(1e-9)?);
        println!("μ = {mu}: height {height:.3}, length {length:.3}");
        assert!((height - (1.0 + mu) / (2.0 + mu)).abs() < 1e-14);

        let ordinary = RationalCurve::from_curve(&arch)?;
        println!("  as NURBS: degree {}, weights {:.3?}", ordinary.degree(), ordinary.weights());
    }
    Ok(())
}
