//! What each target does with its bytes. Any panic, hang or large allocation is a finding.

use std::io::{Cursor, Write, sink};

use mwr_io::mesh::{Format, Options, Scene};
use mwr_io::{Error, cad, mesh, points};

/// Reads a mesh file both ways, and writes whatever was read in every format.
pub fn mesh(bytes: &[u8], format: Format) {
    let options = Options::default();
    if let Ok(mut asset) = mesh::from_bytes(bytes, format).map(|loaded| loaded.data) {
        // A fuzzed path must not be opened.
        (asset.material_libraries, asset.texture) = Default::default();
        asset.materials.retain(|material| !matches!(material.texture, Some(mesh::Image::File(_))));
        for format in [Format::Obj, Format::Ply, Format::Off, Format::Stl, Format::Glb] {
            let _ = mesh::to_writer(sink(), format, &asset, &options);
        }
    }
    if format.holds_scenes()
        && let Ok(loaded) = Scene::from_bytes(bytes, format)
        && let Ok(scene) = loaded.data.map_meshes(|_, asset| Ok::<_, Error>(asset))
    {
        let _ = scene.to_writer(sink(), format, &options);
    }
}

/// A fuzzer cannot get past a checksum, so bytes that are no archive are packed as the model.
pub fn three_mf(bytes: &[u8]) {
    if bytes.starts_with(b"PK") {
        return mesh(bytes, Format::ThreeMf);
    }
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("3D/3dmodel.model", stored).unwrap();
    archive.write_all(bytes).unwrap();
    mesh(archive.finish().unwrap().get_ref(), Format::ThreeMf);
}

/// Reads a material library, which only a mesh can name.
pub fn mtl(bytes: &[u8]) {
    let mut library = tempfile::NamedTempFile::new().unwrap();
    library.write_all(bytes).unwrap();
    let obj = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3";
    let mut asset = mesh::from_bytes(obj, Format::Obj).unwrap().data;
    asset.material_libraries.push(library.path().into());
    asset.resolve_materials();
}

/// Reads bytes as each kind of table.
pub fn points(bytes: &[u8]) {
    for format in [points::Format::Table, points::Format::Xyz, points::Format::Airfoil] {
        let _ = points::from_bytes(bytes, format, &points::Options::default());
    }
}

/// Reads curves and surfaces.
pub fn cad(bytes: &[u8], format: cad::Format) {
    let _ = cad::from_bytes(bytes, format);
}
