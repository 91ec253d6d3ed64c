//! Reading and writing a million faces against tobj, serde-ply and ply-rs-bw, on one thread.
//!
//! Each time runs from a file in the page cache to lists in memory, or the other way. The peers
//! read into their own leanest types: tobj into `f32`, serde-ply with no allocation for a face.

use std::fs::{self, File};
use std::io::{BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use mwr::io::mesh::{self, Asset, Mesh, Options};
use mwr::nalgebra::Point3;
use mwr_benches::{median_seconds, peak_bytes};
use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{BeginList, Header, PropertyAccess, PropertyAccessResult};
use ply_rs_bw::writer::Writer;
use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const RUNS: usize = 5;

fn main() -> Result<()> {
    if let [_, flag, from, to] = &Vec::from_iter(std::env::args())[..]
        && flag == "--memory"
    {
        println!("{}", peak_bytes(|| convert(from.as_ref(), to.as_ref()))?.1);
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    peers(folder.path())?;
    growth(folder.path())
}

fn peers(folder: &Path) -> Result<()> {
    let asset = Asset::from(torus(1000, 500)?);
    let [obj, ply] = ["a.obj", "a.ply"].map(|name| folder.join(name));
    mesh::write(&obj, &asset, &Options::default())?;
    mesh::write(&ply, &asset, &Options::default())?;

    let read_tobj = || Ok(tobj::load_obj(&obj, &tobj::LoadOptions::default())?.0);
    let read_serde = || Ok(serde_ply::from_reader::<Lists>(BufReader::new(File::open(&ply)?))?);
    let lists: Lists = read_serde()?;
    let (header, vertices, faces) = read_ply_rs(&ply)?;
    let corners = asset.mesh.faces().indices().len();
    ensure!(read_tobj()?[0].mesh.indices.len() == corners, "tobj read another mesh");
    ensure!(mesh::read(&obj)?.data == asset && mesh::read(&ply)?.data == asset);

    // Each writer makes a new file, and the peers' must read back as the same mesh.
    let writing = |name: &str, write: &dyn Fn(&Path) -> Result<()>| {
        let path = folder.join(name);
        write(&path)?;
        ensure!(mesh::read(&path)?.data == asset, "{name} holds another mesh");
        fs::remove_file(&path)?;
        time(|| write(&path).map(|()| Scratch(path.clone())))
    };
    let ours = |path: &Path| Ok(mesh::write(path, &asset, &Options::default()).map(drop)?);
    let serde = |path: &Path| {
        let options = serde_ply::SerializeOptions::binary_le();
        buffered(path, |out| Ok(serde_ply::to_writer(&lists, options, out)?))
    };
    let ply_rs = |path: &Path| {
        buffered(path, |out| {
            let (points, polygons) = (&header.elements["vertex"], &header.elements["face"]);
            Writer::<Vertex>::new().write_header(out, &header)?;
            Writer::new().write_payload_of_element(out, &vertices, points, &header)?;
            Writer::new().write_payload_of_element(out, &faces, polygons, &header)?;
            Ok(())
        })
    };
    let by_hand = |path: &Path| buffered(path, |out| print_obj(out, &asset.mesh));

    println!("| 1,000,000 triangles | mwr | Peer | Its time | Ratio |\n|---|---|---|---|---|");
    let row = |work: &str, ours: f64, peer: &str, theirs: f64| {
        let (ours, theirs) = (ours * 1e3, theirs * 1e3);
        println!("| {work} | {ours:.1} ms | {peer} | {theirs:.1} ms | {:.1} |", theirs / ours);
    };
    row("Read OBJ", time(|| Ok(mesh::read(&obj)?))?, "tobj", time(read_tobj)?);
    row("Write OBJ", writing("b.obj", &ours)?, "`writeln!`", writing("b.obj", &by_hand)?);
    let reading = time(|| Ok(mesh::read(&ply)?))?;
    row("Read binary PLY", reading, "serde-ply", time(read_serde)?);
    row("Read binary PLY", reading, "ply-rs-bw", time(|| read_ply_rs(&ply))?);
    let glb = folder.join("a.glb");
    mesh::write(&glb, &asset, &Options::default())?;
    ensure!(mesh::read(&glb)?.data.mesh.faces().len() == asset.mesh.faces().len());
    let [binary, plain] = [&glb, &ply].map(|path| time(|| Ok(mesh::read(path)?)));
    row("Read GLB", binary?, "our binary PLY", plain?);
    let written = writing("b.ply", &ours)?;
    row("Write binary PLY", written, "serde-ply", writing("b.ply", &serde)?);
    row("Write binary PLY", written, "ply-rs-bw", writing("b.ply", &ply_rs)?);
    row(
        "Replace binary PLY (ours reaches the disk)",
        time(|| ours(&ply))?,
        "ply-rs-bw",
        time(|| ply_rs(&ply))?,
    );
    Ok(())
}

/// Time and memory for each face, at one size and at ten times that.
fn growth(folder: &Path) -> Result<()> {
    println!("\n| Converting, for each face | 100,000 faces | 1,000,000 faces |\n|---|---|---|");
    for (from, to) in [
        ("obj", "ply"),
        ("ply", "glb"),
        ("stl", "off"),
        ("off", "stl"),
        ("glb", "3mf"),
        ("3mf", "ply"),
    ] {
        print!("| {} to {} |", from.to_uppercase(), to.to_uppercase());
        let [from, to] = [from, to].map(|extension| folder.join("c").with_extension(extension));
        for rings in [100, 1000] {
            let asset = Asset::from(torus(rings, 500)?);
            mesh::write(&from, &asset, &Options::default())?;
            let seconds = time(|| convert(&from, &to).map(|()| Scratch(to.clone())))?;
            let mut child = Command::new(std::env::current_exe()?);
            let output = child.arg("--memory").args([&from, &to]).output()?;
            let bytes: f64 = str::from_utf8(&output.stdout)?.trim().parse().context("memory")?;
            let faces = asset.mesh.faces().len() as f64;
            print!(" {:.0} ns, {:.0} B |", seconds * 1e9 / faces, bytes / faces);
        }
        println!();
    }
    Ok(())
}

fn convert(from: &Path, to: &Path) -> Result<()> {
    Ok(mesh::write(to, &mesh::read(from)?.data, &Options::default()).map(drop)?)
}

/// The median time of work that must succeed.
fn time<T>(mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    let mut failure = None;
    let seconds = median_seconds(RUNS, || work().map_err(|error| failure = Some(error)));
    failure.map_or(Ok(seconds), Err)
}

/// A file that is deleted on dropping, which happens outside the timed part.
struct Scratch(PathBuf);

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

fn torus(rings: u32, sides: u32) -> Result<Mesh> {
    let cells = || (0..rings).flat_map(|ring| (0..sides).map(move |side| (ring, side)));
    let turn = |step, steps| (std::f64::consts::TAU * f64::from(step) / f64::from(steps)).sin_cos();
    let points = cells().map(|(ring, side)| {
        let ((y, x), (height, width)) = (turn(ring, rings), turn(side, sides));
        Point3::new(x * (3.0 + width), y * (3.0 + width), height)
    });
    let faces = cells().flat_map(|(ring, side)| {
        let at = |i, j| (ring + i) % rings * sides + (side + j) % sides;
        [[at(0, 0), at(1, 0), at(1, 1)], [at(0, 0), at(1, 1), at(0, 1)]]
    });
    Ok(Mesh::from_faces(points.collect(), faces)?)
}

fn buffered(path: &Path, fill: impl FnOnce(&mut BufWriter<File>) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, File::create(path)?);
    fill(&mut out)?;
    Ok(out.flush()?)
}

/// tobj only reads, so this is how its users write.
fn print_obj(out: &mut impl Write, mesh: &Mesh) -> Result<()> {
    for point in mesh.points() {
        writeln!(out, "v {} {} {}", point.x, point.y, point.z)?;
    }
    for face in mesh.faces().iter() {
        writeln!(out, "f {} {} {}", face[0] + 1, face[1] + 1, face[2] + 1)?;
    }
    Ok(())
}

#[derive(Default, Deserialize, Serialize)]
struct Vertex {
    x: f64,
    y: f64,
    z: f64,
}

#[derive(Deserialize, Serialize)]
struct Lists {
    vertex: Vec<Vertex>,
    face: Vec<Triangle>,
}

#[derive(Deserialize, Serialize)]
struct Triangle {
    vertex_indices: Corners,
}

/// A PLY list that is known to have three items.
struct Corners([i32; 3]);

impl Serialize for Corners {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0[..].serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Corners {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Corners([0; 3]))
    }
}

impl<'de> Visitor<'de> for Corners {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("three indices")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        for corner in &mut self.0 {
            *corner = items.next_element()?.ok_or_else(|| A::Error::custom("not a triangle"))?;
        }
        Ok(self)
    }
}

struct Polygon(Vec<i32>);

fn read_ply_rs(path: &Path) -> Result<(Header, Vec<Vertex>, Vec<Polygon>)> {
    let mut file = Reader::new(BufReader::new(File::open(path)?));
    let header = Parser::<Vertex>::new().read_header(&mut file)?;
    let (points, polygons) = (&header.elements["vertex"], &header.elements["face"]);
    let vertices = Parser::new().read_payload_for_element(&mut file, points, &header)?;
    let faces = Parser::new().read_payload_for_element(&mut file, polygons, &header)?;
    Ok((header, vertices, faces))
}

impl PropertyAccess for Vertex {
    fn new() -> Self {
        Self::default()
    }

    fn set_double(&mut self, name: &str, value: f64) -> PropertyAccessResult {
        match name {
            "x" => self.x = value,
            "y" => self.y = value,
            _ => self.z = value,
        }
        PropertyAccessResult::Set
    }

    fn get_double(&self, name: &str) -> Option<f64> {
        Some(match name {
            "x" => self.x,
            "y" => self.y,
            _ => self.z,
        })
    }
}

impl PropertyAccess for Polygon {
    fn new() -> Self {
        Self(Vec::new())
    }

    fn begin_list_int(&mut self, _: &str, _: usize) -> BeginList<'_, i32> {
        BeginList::Fill(&mut self.0)
    }

    fn get_list_int(&self, _: &str) -> Option<&[i32]> {
        Some(&self.0)
    }
}
