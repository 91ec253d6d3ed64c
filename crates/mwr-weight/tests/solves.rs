//! The fast solves agree with the plain one.

use mwr_weight::nalgebra::{Point, SMatrix, SVector};
use mwr_weight::{Control, Error, Lifted, Structure, Weight};
use mwr_weight::{invert_symmetric, project_blends, solve_symmetric};

fn agree<const D: usize>(structure: Structure, mu: f64) {
    let vector = |seed: usize| SVector::<f64, D>::from_fn(|k, _| ((seed * 7 + k * k) as f64).sin());
    let origin = Point::from(vector(99));
    let lifted = [1, 2, 3, 4].map(|i| {
        let weight = match structure {
            Structure::Scalar => Weight::scalar(i as f64),
            _ => Weight::normal(vector(i + 10), mu),
        };
        Control::new(vector(i).into(), weight.unwrap()).unwrap().lift(&origin)
    });
    let factors = [[1.0, 0.0, 0.0, 0.0], [0.1, 0.2, 0.3, 0.4], [0.0, 5.0, 1e-9, 2.0]];
    let (mut apart, mut fused) = ([origin; 3], [origin; 3]);
    assert!(project_blends::<false, D>(
        structure,
        &lifted,
        origin,
        factors.into_iter(),
        &mut apart
    ));
    assert!(project_blends::<true, D>(structure, &lifted, origin, factors.into_iter(), &mut fused));
    for (k, factors) in factors.into_iter().enumerate() {
        let blend: Lifted<D> = lifted.iter().zip(factors).map(|(&c, f)| c * f).sum();
        let plain = blend.project(&origin).unwrap();
        let solved = origin + solve_symmetric(&blend.matrix, &blend.moment).unwrap();
        let inverted = origin + invert_symmetric(&blend.matrix).unwrap() * blend.moment;
        for fast in [apart[k], fused[k], solved, inverted] {
            assert!((fast - plain).amax() < 1e-13 * (1.0 + mu.abs()), "{D} {structure:?} {mu}");
        }
    }
}

#[test]
fn every_fast_solve_agrees_with_elimination() {
    for structure in [Structure::Scalar, Structure::Symmetric, Structure::General] {
        for mu in [-0.9, 0.0, 3.0, 1e6] {
            agree::<2>(structure, mu);
            agree::<3>(structure, mu);
            agree::<4>(structure, mu);
        }
    }
}

#[test]
fn an_indefinite_matrix_is_solved_and_a_singular_one_is_refused() {
    let swap = SMatrix::from([[0.0, 1.0], [1.0, 0.0]]);
    assert_eq!(invert_symmetric(&swap), Ok(swap));
    assert_eq!(invert_symmetric(&SMatrix::from([[1.0; 3]; 3])), Err(Error::Singular));
}
