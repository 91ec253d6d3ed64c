//! Mesh files against trimesh, MeshLab, lib3mf and the Khronos validator.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use mwr::io::mesh::{self, Asset, Format, Mesh, Options};
use mwr::io::{Content, points};
use mwr::mesh::Topology;
use serde_json::{Value, json};

use crate::tools;

const VALIDATOR: &str = "gltf-validator@2.0.0-dev.3.10";

/// The files that deserve a warning, and a word of it.
const WARNED: [(&str, &str); 2] = [("angle_block.STL", "welded"), ("points_agisoft.xyz", "column")];

/// Everything that GLB can hold at once: groups, materials, a texture, colours and split normals,
/// far from the origin.
const TENT: &str = "\
mtllib tent.mtl
v 5e6 0 0 1 0 0 0.5\nv 5000001 0 0 0 1 0\nv 5e6 1 0 0 0 1\nv 5e6 0 1 1 1 1
vt 0 0\nvt 1 0\nvt 0 1\nvn 0 0 -2\nvn 0 0 0
o \"Tent\" é\nusemtl floor\nf 1/1/1 3/3/1 2/2/1
g roof\nusemtl cloth\nf 1/1/2 2/2/2 4/3/2\nf 2/1/2 3/2/2 4/3/2\nusemtl\nf 3/1/2 1/2/2 4/3/2
";

pub(crate) fn run(data: &Path) -> Result<()> {
    let folder = tools::scratch("files")?;
    let mut jobs = Vec::new();
    for path in files(&data.join("files"))? {
        let asset = open_whole(&path)?;
        let mut files = write_all(&asset, &path, &folder)?;
        // trimesh takes no faces from triangle strips, so Euler's formula checks those.
        let strips = path.ends_with("igea_tristrips.ply");
        if strips {
            let topology = Topology::new(asset.mesh.faces())?;
            let euler = topology.vertex_count() + topology.face_count() - topology.edge_count();
            ensure!(topology.is_closed() && topology.defects().is_empty() && euler == 2);
        }
        files.push(file(&path, !strips, asset.mesh.uvs().is_some(), false));
        jobs.push(job(&asset.mesh, files));
    }
    println!("{} files open whole", jobs.len());

    let texture = folder.join("cloth.png");
    fs::write(&texture, fs::read(data.join("meshes/spot_texture.png"))?)?;
    for name in ["spot_triangulated.obj", "spot_control_mesh.obj", "suzanne.obj", "tweety.off"] {
        let path = data.join("meshes").join(name);
        let mut asset = mesh::read(&path)?.data;
        asset.texture = asset.mesh.uvs().map(|_| texture.clone());
        jobs.push(job(&asset.mesh, write_all(&asset, &path, &folder)?));
    }
    fs::write(folder.join("tent.mtl"), "newmtl floor\nKd 1 0 0\nnewmtl cloth\nmap_Kd cloth.png\n")?;
    fs::write(folder.join("tent.obj"), TENT)?;
    let tent = mesh::read(folder.join("tent.obj"))?.data;
    ensure!(mesh::write(folder.join("tent.glb"), &tent, &Options::default())?.is_empty());
    jobs.push(job(&tent.mesh, vec![file(&folder.join("tent.glb"), true, false, false)]));

    fs::write(folder.join("jobs.json"), Value::from(jobs).to_string())?;
    print!("{}", tools::run(tools::python("trimesh_files.py").arg(folder.join("jobs.json")))?);
    let written =
        files(&folder)?.into_iter().filter(|path| Format::from_path(path) == Some(Format::Glb));
    fs::write(
        folder.join("pairs.json"),
        Value::from_iter(written.map(|path| json!([path]))).to_string(),
    )?;
    validate(&folder)?;

    let folder = tools::scratch("assets")?;
    let program = tools::program()?;
    print!("{}", tools::run(tools::python("assets.py").arg(program).arg(data).arg(&folder))?);
    validate(&folder)
}

fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    ensure!(!paths.is_empty(), "{} is empty", folder.display());
    paths.sort();
    Ok(paths)
}

/// Reads a file, which must leave nothing unread that is not listed in [`WARNED`].
fn open_whole(path: &Path) -> Result<Asset> {
    let loaded = mwr::io::read(path, &points::Options::default())?;
    for warning in loaded.warnings.iter().map(ToString::to_string) {
        let known =
            WARNED.iter().any(|(name, word)| path.ends_with(name) && warning.contains(word));
        ensure!(known, "{}: {warning}", path.display());
    }
    match loaded.data {
        Content::Mesh(asset) => Ok(*asset),
        Content::Points(table) => Ok(Mesh::from_faces(table.points, [[0; 3]; 0])?.into()),
        Content::Model(_) => anyhow::bail!("{} is not a mesh", path.display()),
    }
}

/// Writes each format that trimesh could read this mesh from. A large one is written only as GLB.
fn write_all(asset: &Asset, source: &Path, folder: &Path) -> Result<Vec<Value>> {
    let (name, faces) = (source.file_name().context("no name")?.display(), asset.mesh.faces());
    let mut files = Vec::new();
    for ending in ["obj", "ply", "text.ply", "stl", "text.stl", "off", "glb"] {
        let path = folder.join(format!("{name}.{ending}"));
        let format = Format::from_path(&path).context("no format")?;
        let usable = match format {
            Format::Glb => true,
            _ if faces.len() > 100_000 => false,
            Format::Stl => !faces.is_empty(),
            // trimesh's OFF reader fails on larger faces.
            Format::Off => !faces.is_empty() && faces.iter().all(|face| face.len() <= 4),
            // trimesh's PLY reader needs all lists to have one length, and cuts only quads.
            Format::Ply => matches!(faces.uniform_size(), Some(3 | 4)),
            _ => true,
        };
        if usable {
            mesh::write(&path, asset, &Options::default().text(ending.starts_with("text")))?;
            let uvs = asset.mesh.uvs().is_some() && !matches!(format, Format::Stl | Format::Off);
            files.push(file(&path, true, uvs, format == Format::Glb && asset.texture.is_some()));
        }
    }
    Ok(files)
}

/// A file, and which parts of the mesh trimesh must find in it.
fn file(path: &Path, faces: bool, uvs: bool, texture: bool) -> Value {
    json!({ "path": path, "faces": faces, "uvs": uvs, "texture": texture })
}

fn job(mesh: &Mesh, files: Vec<Value>) -> Value {
    let points: Vec<_> = mesh.points().iter().map(|point| point.coords.as_slice()).collect();
    let uvs = mesh.uvs().map(|uvs| {
        let corners = uvs.corner_indices(mesh.faces()).iter();
        corners.map(|&at| uvs.values()[at as usize].coords.as_slice()).collect::<Vec<_>>()
    });
    json!({ "points": points, "faces": Vec::from_iter(mesh.faces().iter()), "uvs": uvs, "files": files })
}

/// Runs the validator on the files in a folder's `pairs.json`. npm installs it the first time.
fn validate(folder: &Path) -> Result<()> {
    let home = tools::target().join("xtask/npm");
    if !home.join("node_modules/gltf-validator").exists() {
        let mut npm = Command::new("npm");
        tools::run(
            npm.args(["install", "--silent", "--no-audit", VALIDATOR, "--prefix"]).arg(&home),
        )?;
    }
    let mut node = Command::new("node");
    node.env("NODE_PATH", home.join("node_modules"));
    node.arg(tools::root().join("xtask/peers/gltf_validator.cjs"));
    node.arg(folder.join("pairs.json"));
    print!("{}", tools::run(&mut node)?);
    Ok(())
}
