//! Fuzzes the reader of tables of points.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mwr_fuzz::points(bytes));
