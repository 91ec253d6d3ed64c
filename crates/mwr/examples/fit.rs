//! A few controls in place of 600 measured points.

use std::error::Error;

use mwr::fit::{CurveOptions, fit_curve};
use mwr::nalgebra::{self, point};

pub(crate) fn main() -> Result<(), Box<dyn Error>> {
    let wave: Vec<_> = (0..600).map(|i| f64::from(i) / 100.0).map(|x| point![x, x.sin()]).collect();
    for tolerance in [1e-2, 1e-3, 1e-4] {
        let fit = fit_curve(&wave, &CurveOptions::default().tolerance(tolerance))?;
        println!("{} controls, within {:.1e}", fit.curve.controls().len(), fit.max_error);
        assert!(fit.max_error <= tolerance);
    }
    Ok(())
}
