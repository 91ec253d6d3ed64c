//! Fuzzes the reader of glTF and GLB.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mwr_fuzz::mesh(bytes, mwr_io::mesh::Format::Gltf));
