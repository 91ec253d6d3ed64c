//! Surfaces and triangles against closed forms and their own laws.

mod allocation;
mod errors;
mod operations;
mod poles;
mod queries;
mod support;
mod tessellation;
