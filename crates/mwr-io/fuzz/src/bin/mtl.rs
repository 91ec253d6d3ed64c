//! Fuzzes the reader of MTL.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mwr_fuzz::mtl(bytes));
