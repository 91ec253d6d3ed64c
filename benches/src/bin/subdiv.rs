//! Subdivision with matrix weights against OpenSubdiv, its Rust port and `subdiv-kernels` without them.
//!
//! Arguments: the data folder, then any of `lists`, `port`, `kernels`, `assets`, `process` and `growth` to
//! run only those tables.

use std::f64::consts::TAU;
use std::num::NonZeroU8;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use mwr::mesh::{Crease, Mesh, Topology};
use mwr::nalgebra::Point3;
use mwr::subdiv::{Boundary, Cage, Options, Scheme, WeightRule};
use mwr_benches::{data_folder, median_seconds, peak_bytes, with_threads};

const RUNS: usize = 15;

#[derive(Clone, Copy)]
struct Work {
    file: &'static str,
    scheme: Scheme,
    levels: usize,
}

const WORK: [Work; 3] = [
    Work { file: "spot_control_mesh.obj", scheme: Scheme::CatmullClark, levels: 6 },
    Work { file: "spot_triangulated.obj", scheme: Scheme::Loop, levels: 4 },
    Work { file: "stanford-bunny.obj", scheme: Scheme::Loop, levels: 2 },
];

struct Bench {
    meshes: PathBuf,
    folder: tempfile::TempDir,
}

fn main() -> Result<()> {
    let bench = Bench { meshes: data_folder()?.join("meshes"), folder: tempfile::tempdir()? };
    let chosen = Vec::from_iter(std::env::args().skip(2));
    if let [mode, file, scheme, levels] = &chosen[..]
        && mode == "peak"
    {
        return print_peak(file, scheme, levels.parse()?);
    }
    bench.build_peer()?;
    type Table = fn(&Bench) -> Result<()>;
    let tables: [(&str, Table); 6] = [
        ("lists", lists),
        ("port", port),
        ("kernels", kernels),
        ("assets", assets),
        ("process", process),
        ("growth", growth),
    ];
    for (name, table) in tables {
        if chosen.is_empty() || chosen.iter().any(|choice| choice == name) {
            table(&bench)?;
        }
    }
    Ok(())
}

/// From index lists and points to refined index lists and points, weights and topology included.
fn ours(mesh: &Mesh, work: Work, rule: WeightRule) -> Mesh {
    let refine = || -> Result<_> {
        let cage = Cage::new(mesh.clone(), work.scheme, Boundary::Corner)?;
        Ok(cage
            .subdivide(&cage.weights(rule, None)?, &Options::default().levels(work.levels))?
            .mesh)
    };
    refine().expect("the benchmark's meshes subdivide")
}

fn lists(bench: &Bench) -> Result<()> {
    println!(
        "\n| Work | OpenSubdiv | normal | auto | none | auto, 2 threads | Peak memory / result |"
    );
    for work in WORK {
        let mesh = bench.bare(work)?;
        let peer = bench.peer_seconds("time", &bench.meshes.join(work.file), work, "none")?;
        let time = |threads, rule| {
            with_threads(threads, || median_seconds(RUNS, || ours(&mesh, work, rule)))
        };
        let [normal, auto, none] =
            [WeightRule::Normal, WeightRule::Auto, WeightRule::None].map(|r| time(1, r));
        let (normal, auto, none, two) = (normal?, auto?, none?, time(2, WeightRule::Auto)?);
        println!(
            "| {} level {} | {:.1} ms | {} | {} | {} | {} of one | {:.2} |",
            work.file,
            work.levels,
            peer * 1e3,
            against(normal, peer),
            against(auto, peer),
            against(none, peer),
            against(two, auto),
            bench.peak_over_result(&mesh, work)?,
        );
    }
    Ok(())
}

fn port(bench: &Bench) -> Result<()> {
    use opensubdiv_rs::far::{
        PrimvarRefiner, TopologyDescriptor, TopologyRefinerFactory, UniformOptions,
    };
    use opensubdiv_rs::sdc::{self, SchemeType, VtxBoundaryInterpolation};
    println!("\n| Work | opensubdiv-rs | auto |");
    for work in WORK {
        let mesh = bench.bare(work)?;
        let sizes = Vec::from_iter(mesh.faces().iter().map(<[u32]>::len));
        let cage: Vec<[f64; 3]> = mesh.points().iter().map(|&point| point.into()).collect();
        let scheme =
            if work.scheme == Scheme::Loop { SchemeType::Loop } else { SchemeType::Catmark };
        let theirs = || {
            let faces = TopologyDescriptor::new(cage.len(), &sizes, mesh.faces().indices());
            let options = sdc::Options::default()
                .with_vtx_boundary_interpolation(VtxBoundaryInterpolation::EdgeAndCorner);
            let mut refiner =
                TopologyRefinerFactory::create(faces, scheme, options).expect("the faces connect");
            refiner.refine_uniform(UniformOptions::new(work.levels));
            let mut points = cage.clone();
            for level in 1..=work.levels {
                let mut new = vec![[0.0; 3]; refiner.level(level).num_vertices()];
                PrimvarRefiner::new(&refiner).interpolate(level, &points, &mut new);
                points = new;
            }
            (points, refiner)
        };
        let auto = || ours(&mesh, work, WeightRule::Auto);
        let faces = theirs().1.level(work.levels).num_faces();
        ensure!(faces == auto().faces().len(), "the peer made another mesh");
        let (peer, time) =
            with_threads(1, || (median_seconds(5, theirs), median_seconds(RUNS, auto)))?;
        println!("| {} | {:.1} ms | {} |", work.file, peer * 1e3, against(time, peer));
    }
    Ok(())
}

fn kernels(bench: &Bench) -> Result<()> {
    use subdiv_kernels::{Refiner, SchemeOptions, UniformRefine};
    let (work, mesh) = (WORK[0], bench.bare(WORK[0])?);
    let topology = Topology::new(mesh.faces())?;
    let edges = topology.edges().map(|edge| topology.ends(edge).map(|end| end.index() as u32));
    let cage = subdiv_kernels::topology::Mesh {
        vertex_count: mesh.points().len() as u32,
        face_vertex_counts: mesh.faces().iter().map(|face| face.len() as u32).collect(),
        face_vertex_indices: mesh.faces().indices().to_vec(),
        edge_vertices: edges.collect(),
        edge_creases: vec![0.0; topology.edge_count()],
        vertex_corners: vec![0.0; mesh.points().len()],
    };
    let points: Vec<[f64; 3]> = mesh.points().iter().map(|&point| point.into()).collect();
    let levels = UniformRefine::from(NonZeroU8::new(work.levels as u8).context("no levels")?);
    let theirs = || {
        let refiner = Refiner::new(
            cage.clone(),
            subdiv_kernels::Scheme::CatmullClark,
            SchemeOptions::default(),
        );
        let result =
            refiner.and_then(|refiner| refiner.refine_uniform(&levels)).expect("Spot subdivides");
        (result.interpolate(&points), result)
    };
    let peer = with_threads(1, || median_seconds(3, theirs))?;
    let time = with_threads(1, || median_seconds(RUNS, || ours(&mesh, work, WeightRule::Auto)))?;
    println!(
        "\nsubdiv-kernels on {}: {:.1} ms; ours {}",
        work.file,
        peer * 1e3,
        against(time, peer)
    );
    Ok(())
}

/// Spot with its UVs and some creases, subdivided and then evaluated again.
fn assets(bench: &Bench) -> Result<()> {
    let work = WORK[0];
    let mut asset = mwr::io::mesh::read(bench.meshes.join(work.file))?.data;
    let creases = asset
        .mesh
        .creases_above(60f64.to_radians())?
        .into_iter()
        .zip([10.0, 2.5].into_iter().cycle());
    asset
        .mesh
        .set_creases(creases.map(|(crease, sharpness)| Crease { sharpness, ..crease }).collect())?;
    let path = bench.folder.path().join("creased.obj");
    mwr::io::mesh::write(&path, &asset, &Default::default())?;

    let peer = bench.peer_seconds("time", &path, work, "borders")?;
    let time =
        with_threads(1, || median_seconds(RUNS, || ours(&asset.mesh, work, WeightRule::Auto)))?;
    let creases = asset.mesh.creases().len();
    println!(
        "\nUVs and {creases} creases: OpenSubdiv {:.1} ms; ours {}",
        peer * 1e3,
        against(time, peer)
    );

    let peer = bench.peer_seconds("stencils", &path, work, "none")?;
    let cage = Cage::new(asset.mesh, work.scheme, Boundary::Corner)?;
    let mut evaluator = cage.evaluator(work.levels)?;
    let weights = cage.weights(WeightRule::Auto, None)?;
    let pose = Vec::from_iter(cage.mesh().points().iter().map(|point| point.cast().into()));
    let mut positions = vec![[0.0; 3]; evaluator.faces().vertex_count()];
    let mut normals = positions.clone();
    println!("A frame in f32: OpenSubdiv's stencils for positions {:.1} ms", peer * 1e3);
    for (name, mut normals) in [("positions", None), ("with normals", Some(&mut normals[..]))] {
        let frame = || {
            let normals = normals.as_deref_mut();
            evaluator
                .evaluate_f32(&pose, &weights, &mut positions, normals)
                .expect("Spot evaluates");
        };
        let time = with_threads(1, || median_seconds(RUNS, frame))?;
        println!("  ours, {name}: {}", against(time, peer));
    }
    Ok(())
}

/// Whole processes on the same positions and faces: ours writes PLY, the peer only its points.
fn process(bench: &Bench) -> Result<()> {
    let program = std::env::current_exe()?.with_file_name("mwr");
    ensure!(program.exists(), "run `cargo build --release` first, for {}", program.display());
    println!("\n| Whole process | OpenSubdiv | ours | ours, carrying the file's UVs |");
    for work in WORK {
        let (bare, whole) = (bench.folder.path().join(work.file), bench.meshes.join(work.file));
        mwr::io::mesh::write(&bare, &bench.bare(work)?.into(), &Default::default())?;
        let output = bench.folder.path().join("out.ply");
        let time = |command: &mut Command| {
            command.stderr(Stdio::null());
            median_seconds(RUNS, || {
                assert!(
                    command.status().is_ok_and(|status| status.success()),
                    "{command:?} failed"
                );
                // Dropped outside the timed part, which so starts with no file to replace.
                tempfile::TempPath::try_from_path(&output)
            })
        };
        let peer = time(bench.peer("write", &bare, work, "none").arg(&output));
        let [bare, whole] = [bare, whole].map(|input| {
            let mut command = Command::new(&program);
            command.arg("subdivide").arg(input).arg("-o").arg(&output);
            time(command.args([
                "--no-normals",
                "--threads",
                "1",
                "--levels",
                &work.levels.to_string(),
            ]))
        });
        println!(
            "| {} | {:.1} ms | {} | {} |",
            work.file,
            peer * 1e3,
            against(bare, peer),
            against(whole, peer)
        );
    }
    Ok(())
}

/// Time and memory for each face of the result, as the cage or one valence grows tenfold.
fn growth(bench: &Bench) -> Result<()> {
    println!("\n| Cage | Scheme | Faces out | ns a face | Peak memory / result |");
    let cages = [
        ("valence 1,000", 1000, 1),
        ("valence 10,000", 10_000, 1),
        ("40,000 faces", 200, 199),
        ("400,000 faces", 200, 1999),
    ];
    for (name, around, bands) in cages {
        let mesh = cone(around, bands)?;
        for scheme in [Scheme::CatmullClark, Scheme::Loop, Scheme::DooSabin] {
            let work = Work { file: "", scheme, levels: 2 };
            let refine = || ours(&mesh, work, WeightRule::Auto);
            let (time, faces) =
                (with_threads(1, || median_seconds(3, refine))?, refine().faces().len());
            let memory = bench.peak_over_result(&mesh, work)?;
            println!(
                "| {name} | {scheme} | {faces} | {:.0} | {memory:.2} |",
                time * 1e9 / faces as f64
            );
        }
    }
    Ok(())
}

/// A pole of valence `around` on `bands` rings of quads, with one polygon as its floor.
fn cone(around: u32, bands: u32) -> Result<Mesh> {
    let pole = around * (bands + 1);
    let point = |i: u32| {
        let (sin, cos) = (TAU * f64::from(i % around) / f64::from(around)).sin_cos();
        Point3::new(cos, sin, f64::from(i / around) / f64::from(bands))
    };
    let next = |i: u32| i - i % around + (i + 1) % around;
    let side = |i: u32| match i + around < pole {
        true => vec![i, next(i), next(i) + around, i + around],
        false => vec![i, next(i), pole],
    };
    let points = (0..pole).map(point).chain([Point3::new(0.0, 0.0, 2.0)]).collect();
    Ok(Mesh::from_faces(points, (0..pole).map(side).chain([(0..around).rev().collect()]))?)
}

/// The child process of [`Bench::peak_over_result`].
fn print_peak(file: &str, scheme: &str, levels: usize) -> Result<()> {
    let schemes = [Scheme::CatmullClark, Scheme::Loop, Scheme::DooSabin];
    let scheme = schemes.into_iter().find(|s| s.to_string() == scheme).context("no such scheme")?;
    let (mesh, work) = (mwr::io::mesh::read(file)?.data.mesh, Work { file: "", scheme, levels });
    let (result, peak) = with_threads(1, || peak_bytes(|| ours(&mesh, work, WeightRule::Auto)))??;
    let size = size_of_val(result.points()) + size_of_val(result.faces().indices());
    println!("{}", peak as f64 / size as f64);
    Ok(())
}

fn against(time: f64, peer: f64) -> String {
    format!("{:.1} ms, {:.2}×", time * 1e3, peer / time)
}

impl Bench {
    fn build_peer(&self) -> Result<()> {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../xtask/peers/opensubdiv.cpp");
        let mut compiler = Command::new("c++");
        compiler.args(["-std=c++17", "-O3", "-DNDEBUG"]).arg(source).args(["-losdCPU", "-o"]);
        let built = compiler.arg(self.folder.path().join("opensubdiv")).status()?.success();
        ensure!(built, "the peer needs OpenSubdiv (libosd-dev)");
        Ok(())
    }

    /// A mesh's points and faces alone.
    fn bare(&self, work: Work) -> Result<Mesh> {
        let (points, faces) =
            mwr::io::mesh::read(self.meshes.join(work.file))?.data.mesh.into_parts();
        Ok(Mesh::new(points, faces)?)
    }

    /// The peak memory over the size of the result, measured in a process of its own.
    fn peak_over_result(&self, mesh: &Mesh, work: Work) -> Result<f64> {
        let path = self.folder.path().join("peak.ply");
        mwr::io::mesh::write(&path, &mesh.clone().into(), &Default::default())?;
        let mut child = Command::new(std::env::current_exe()?);
        child.arg(data_folder()?).arg("peak").arg(path).arg(work.scheme.to_string());
        Ok(String::from_utf8(child.arg(work.levels.to_string()).output()?.stdout)?
            .trim()
            .parse()?)
    }

    fn peer(&self, mode: &str, cage: &Path, work: Work, uv_rule: &str) -> Command {
        let scheme = if work.scheme == Scheme::Loop { "loop" } else { "catmark" };
        let mut command = Command::new(self.folder.path().join("opensubdiv"));
        command.arg(mode).arg(cage).args([scheme, "corner", &work.levels.to_string(), uv_rule]);
        command
    }

    fn peer_seconds(&self, mode: &str, cage: &Path, work: Work, uv_rule: &str) -> Result<f64> {
        let output = self.peer(mode, cage, work, uv_rule).arg(RUNS.to_string()).output()?;
        Ok(String::from_utf8(output.stdout)?.trim().parse()?)
    }
}
