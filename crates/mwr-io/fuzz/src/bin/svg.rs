//! Fuzzes the reader of SVG.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mwr_fuzz::cad(bytes, mwr_io::cad::Format::Svg));
