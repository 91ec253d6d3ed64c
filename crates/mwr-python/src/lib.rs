//! `mwr._core`, the compiled part of the Python module.
//!
//! The package in `python/mwr` checks the shapes of arrays, makes them contiguous, and hands them
//! over in dicts. This crate turns those into the types of `mwr`, and its results into flat arrays.
//! `python/mwr/_core.pyi` gives the signatures.

#![cfg(feature = "bindings")]

mod args;
mod cage;
mod error;
mod extras;
mod files;
mod jobs;
mod mesh;
mod names;
mod notes;
mod queries;
mod shape;
mod weights;
mod work;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::{
        cage::{Cage, Evaluator},
        files::{read, render, write},
        jobs::{fit, reconstruct, smooth, solid, subdivide},
        mesh::triangulate,
        shape::Shape,
        weights::matrices,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
