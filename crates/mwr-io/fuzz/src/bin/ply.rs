//! Fuzzes the reader of PLY.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mwr_fuzz::mesh(bytes, mwr_io::mesh::Format::Ply));
