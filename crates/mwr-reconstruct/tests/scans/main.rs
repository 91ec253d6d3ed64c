//! Scans of known shapes, whose results are held against those shapes' own equations.

mod cages;
mod faults;
mod fits;
mod shapes;
