//! Fuzzes the reader of the model file.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(mwr_io::model::from_bytes(bytes)));
