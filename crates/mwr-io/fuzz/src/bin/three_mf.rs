//! Fuzzes the reader of 3MF.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mwr_fuzz::three_mf(bytes));
