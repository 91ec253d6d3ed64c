//! Smoothing, on shapes whose true form is known.

mod channels;
mod faults;
mod organic;
mod parts;
mod shapes;
