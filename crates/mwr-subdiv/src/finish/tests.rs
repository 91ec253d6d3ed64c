//! The projection in lanes against the plain one, for each instruction set that the host has.

use mwr_mesh::Polygons;
use mwr_weight::Weight;
use nalgebra::Point3;

use super::*;
use crate::{Boundary, Cage, Mesh, Scheme};

#[test]
fn projecting_in_lanes_gives_what_projecting_in_turn_does() {
    let points = vec![Point3::new(1.0, 2.0, 3.0); 3];
    let mesh = Mesh::new(points.clone(), Polygons::new(3, [[0, 1, 2]]).unwrap()).unwrap();
    let cage = Cage::new(mesh, Scheme::Loop, Boundary::Corner).unwrap();
    let frame = Frame::new(&cage.net, &points, &[Weight::IDENTITY; 3]).unwrap();
    let value = |i: usize| {
        let t = (i as f64).sin();
        // Some are not definite, with one or two negative pivots, and some are of extreme scale.
        let [yy, zz] = match i {
            20 => [-1.0, 4.0],
            41 => [-1.0, -4.0],
            62 => [3.0, -4.0],
            _ => [3.0, 4.0],
        };
        let scale = if (80..100).contains(&i) { [1e-200, 1e200][i / 90] } else { 1.0 };
        Value([2.0, t, 0.3, yy, -t, zz, t * t, 1.0, i as f64]) * scale
    };
    for vectors in Vectors::all() {
        let mut blocks = [[Lanes::ZERO; SYMMETRIC]; 20];
        (0..20 * LANES).for_each(|i| lanes::set(&mut blocks[i / LANES], i % LANES, &value(i).0));
        assert!(project(vectors, &frame, LARGEST_NUMBER, &mut blocks[8..]));
        assert!(!project(vectors, &frame, LARGEST_NUMBER, &mut blocks[..8]));
        for i in 0..20 * LANES {
            let found = Point3::from(Projector::<f64>::item(&blocks[i / LANES], i % LANES));
            match frame.project(&value(i)) {
                Some(expected) => assert!((found - expected).norm() < 1e-12, "{i}"),
                None => assert!([20, 41, 62].contains(&i) && found.x.is_nan(), "{i}"),
            }
        }
    }
}
