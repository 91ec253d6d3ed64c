//! The feature `serde`: what is written reads back equal, and what is invalid is refused.

use mwr_weight::nalgebra::{self, matrix, point, vector};
use mwr_weight::{Control, Weight};
use serde_json::{from_str, from_value, json, to_string};

#[test]
fn every_form_reads_back_equal() {
    for weight in [
        Weight::scalar(0.3),
        Weight::normal(vector![3.0, 0.1], 2.0).and_then(|weight| weight.scaled(0.7)),
        Weight::tangent(vector![0.0, -2.0], -0.5).and_then(|weight| weight.scaled(9.0)),
        Weight::general(matrix![1.0, 2.0; -3.0, 4.0]),
    ] {
        let control = Control::new(point![0.1, 1e-300], weight.unwrap()).unwrap();
        assert_eq!(from_str::<Control<2>>(&to_string(&control).unwrap()).unwrap(), control);
    }
}

#[test]
fn a_matrix_is_written_by_rows() {
    let weight = Weight::general(matrix![1.0, 2.0; -3.0, 4.0]).unwrap();
    assert_eq!(to_string(&weight).unwrap(), r#"{"matrix":[[1.0,2.0],[-3.0,4.0]]}"#);
}

#[test]
fn an_invalid_weight_is_refused_as_its_constructor_refuses_it() {
    for (stored, made) in [
        (json!({"scalar": {"omega": 0}}), Weight::scalar(0.0)),
        (
            json!({"normal": {"normal": [0, 0], "mu": 1, "omega": 1}}),
            Weight::normal(vector![0.0, 0.0], 1.0),
        ),
        (json!({"normal": {"normal": [0, 1], "mu": 1, "omega": -1}}), Weight::scalar(-1.0)),
        (
            json!({"tangent": {"tangent": [0, 1], "mu": -1, "omega": 1}}),
            Weight::tangent(vector![0.0, 1.0], -1.0),
        ),
        (json!({"matrix": [[1, 2], [2, 4]]}), Weight::general(matrix![1.0, 2.0; 2.0, 4.0])),
    ] {
        let error = from_value::<Weight<2>>(stored).unwrap_err();
        assert_eq!(error.to_string(), made.unwrap_err().to_string());
    }
}

#[test]
fn another_dimension_is_refused() {
    for stored in [
        json!({"point": [0, 0, 0], "weight": {"scalar": {"omega": 1}}}),
        json!({"point": [0, 0], "weight": {"matrix": [[1, 0], [0, 1], [0, 0]]}}),
        json!({"point": [0, 0], "weight": {"matrix": [[1, 0], [0, 1, 0]]}}),
    ] {
        let error = from_value::<Control<2>>(stored).unwrap_err();
        assert_eq!(error.to_string(), "invalid length 3, expected 2 entries");
    }
}
