//! `cargo xtask speed`: the headline jobs of this checkout against those of another commit.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::tools::{self, cargo, root, target};

/// The two programs take turns, so that both meet the same load.
const TURNS: usize = 9;

const SOURCE: &str = "benches/src/bin/headline.rs";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder of real inputs
    data: PathBuf,

    /// The commit to compare with
    #[arg(default_value = crate::released::RELEASE)]
    commit: String,
}

pub(crate) fn run(Args { data, commit }: &Args) -> Result<()> {
    let tree = tools::scratch("speed")?;
    let archive = tree.join("commit.tar");
    tools::run(
        Command::new("git").current_dir(root()).args(["archive", "-o"]).arg(&archive).arg(commit),
    )?;
    tools::run(Command::new("tar").arg("-xmf").arg(&archive).current_dir(&tree))?;
    fs::copy(root().join(SOURCE), tree.join(SOURCE))?;
    let programs = [build(&tree, &target().join("other"))?, build(&root(), &target())?];

    let mut rows = Vec::<(String, [Vec<f64>; 2])>::new();
    for (side, program) in (0..TURNS).flat_map(|_| programs.iter().enumerate()) {
        for (row, line) in tools::run(Command::new(program).arg(data))?.lines().enumerate() {
            let (time, name) = line.split_once(' ').context("a line has no name")?;
            if row == rows.len() {
                rows.push((name.into(), Default::default()));
            }
            rows[row].1[side].push(time.parse()?);
        }
    }
    println!("| Work | {commit} | This checkout | Ratio |");
    for (name, times) in rows {
        let ratio =
            median(times[0].iter().zip(&times[1]).map(|(other, own)| other / own).collect());
        let [other, own] = times.map(median);
        println!("| {name} | {other:.1} ms | {own:.1} ms | {ratio:.2}× |");
    }
    Ok(())
}

fn build(tree: &Path, target: &Path) -> Result<PathBuf> {
    let arguments = ["build", "--release", "--package", "mwr-benches", "--bin", "headline"];
    tools::run(cargo().current_dir(tree).args(arguments).arg("--target-dir").arg(target))?;
    Ok(target.join("release/headline"))
}

fn median(mut numbers: Vec<f64>) -> f64 {
    numbers.sort_by(f64::total_cmp);
    numbers[numbers.len() / 2]
}
