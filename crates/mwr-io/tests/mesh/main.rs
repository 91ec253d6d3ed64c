//! Mesh files: what is read, what is refused, and what survives writing.

#![cfg(feature = "mesh")]

mod attributes;
mod glb;
mod gltf;
mod mutation;
mod obj;
mod off;
mod output;
mod ply;
mod round_trip;
mod scene;
mod seams;
mod spelling;
mod stl;
mod tags;
mod three_mf;

use mwr_io::mesh::{self, Asset, Format, Mesh, Options};
use mwr_mesh::Channel;

/// A square pyramid with every attribute that OBJ has, seams included.
const PYRAMID: &str = "\
mtllib stone.mtl
v 0 0 0 1 0 0
v 1.5 0 0 0 1 0
v 1.5 1.5 0 0 0 1
v 0 1.5 0 1 1 0
v 0.75 0.75 0.1 0.2 0.4 0.6
vt 0 0
vt 1 0
vt 1 1
vt 0 1
vt 0.5 0.25
vn 0 0 -1
vn 0 0 1
o Tomb
g base
usemtl sand
f 4/4/1 3/3/1 2/2/1 1/1/1
g sides
usemtl Material #25
f 1/1/2 2/2/2 5/5/2
f 2/1/2 3/2/2 5/5/2
f 3/1/2 4/2/2 5/5/2
f 4/1/2 1/2/2 5/5/2
t crease 2/1/0 0 1 2.5
t corner 1/1/0 4 10
";

/// The asset, and its warnings on one line each.
fn warned(bytes: impl AsRef<[u8]>, format: Format) -> (Asset, String) {
    let loaded = mesh::from_bytes(bytes.as_ref(), format).unwrap();
    (loaded.data, lines(&loaded.warnings))
}

/// An asset that is read with no warning.
#[track_caller]
fn clean(bytes: impl AsRef<[u8]>, format: Format) -> Asset {
    let (asset, warnings) = warned(bytes, format);
    assert_eq!(warnings, "");
    asset
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>, format: Format) -> String {
    mesh::from_bytes(bytes.as_ref(), format).unwrap_err().to_string()
}

fn written(asset: &Asset, format: Format, text: bool) -> (Vec<u8>, String) {
    let mut bytes = Vec::new();
    let warnings = mesh::to_writer(&mut bytes, format, asset, &Options::default().text(text));
    (bytes, lines(&warnings.unwrap()))
}

fn lines(warnings: &[mwr_io::Warning]) -> String {
    warnings.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

fn faces(mesh: &Mesh) -> Vec<&[u32]> {
    mesh.faces().iter().collect()
}

/// A channel's value at each corner, however it is indexed.
fn at_corners<T: Copy>(channel: Option<&Channel<T>>, mesh: &Mesh) -> Vec<T> {
    let channel = channel.unwrap();
    channel.corner_indices(mesh.faces()).iter().map(|&at| channel.values()[at as usize]).collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in: {text}");
}
