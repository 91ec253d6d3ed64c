//! `cargo xtask meshes`: subdivision of real meshes, and the weights' accuracy and safety on them.

mod accuracy;
mod measure;
mod safety;
mod soundness;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use mwr::io::mesh::Format;
use mwr::mesh::Mesh;
use mwr::subdiv::{Cage, Options, WeightRule};

pub(crate) fn run(data: &Path) -> Result<()> {
    let mut misses = Misses::default();
    accuracy::run(data, &mut misses)?;
    safety::run(data, &mut misses)?;
    soundness::run(&data.join("meshes"), &mut misses)?;
    ensure!(misses.0.is_empty(), "these checks failed:\n  {}", misses.0.join("\n  "));
    Ok(())
}

/// The checks that failed. They are reported together, after the tables.
#[derive(Default)]
struct Misses(Vec<String>);

impl Misses {
    fn check(&mut self, holds: bool, subject: &str, fault: &str) {
        if !holds {
            self.0.push(format!("{subject}: {fault}"));
        }
    }
}

/// The mesh files in a folder, sorted by name. There must be some.
fn mesh_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| Format::from_path(path).is_some());
    paths.sort();
    ensure!(!paths.is_empty(), "{} holds no meshes", folder.display());
    Ok(paths)
}

fn name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// A mesh as `mwr subdivide` prepares it.
fn read_repaired(path: &Path) -> Result<Mesh> {
    let mut asset = mwr::io::mesh::read(path)?.data;
    asset.weld_seams()?;
    asset.mesh.repair()?;
    Ok(asset.mesh)
}

fn subdivide(cage: &Cage, rule: WeightRule, levels: usize) -> Result<Mesh> {
    Ok(cage.subdivide(&cage.weights(rule, None)?, &Options::default().levels(levels))?.mesh)
}
