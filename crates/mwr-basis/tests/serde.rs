//! The feature `serde`: what is written reads back equal, and what is invalid is refused.

use mwr_basis::{Knots, Refinement};
use serde_json::{from_str, from_value, json, to_string};

#[test]
fn open_and_closed_knots_read_back_equal() {
    let closed = Knots::periodic(3, vec![0.1, 0.3, 0.3, 1.7]).unwrap();
    let elevated = Refinement::elevate(&closed, 2).unwrap().knots().clone();
    for knots in [Knots::uniform(2, 9).unwrap(), closed, elevated] {
        assert_eq!(from_str::<Knots>(&to_string(&knots).unwrap()).unwrap(), knots);
    }
}

#[test]
fn invalid_knots_are_refused_as_their_constructor_refuses_them() {
    for (degree, values) in [(1, vec![0.0, 2.0, 1.0, 3.0]), (999, vec![0.0, 1.0]), (2, vec![])] {
        for (closed, basis) in [(false, Knots::new as fn(_, _) -> _), (true, Knots::periodic)] {
            let stored = json!({"degree": degree, "values": values, "closed": closed});
            let error = from_value::<Knots>(stored).unwrap_err();
            assert_eq!(error.to_string(), basis(degree, values.clone()).unwrap_err().to_string());
        }
    }
}
