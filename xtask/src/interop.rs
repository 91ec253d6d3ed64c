//! `cargo xtask interop`: our results against independent implementations.

mod cad;
mod files;
mod fit;
mod limit;
mod newell;
mod reconstruct;
mod smooth;
mod solid;
mod splines;
mod subdiv;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::PossibleValuesParser;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The checks to run [default: all but `scans`, which is slow]
    #[arg(value_parser = PossibleValuesParser::new(CHECKS.map(|(name, _)| name)))]
    checks: Vec<String>,

    /// The folder of real inputs
    #[arg(long, default_value = "../shared/data")]
    data: PathBuf,
}

type Check = fn(&Path) -> Result<()>;

const CHECKS: [(&str, Check); 10] = [
    ("subdiv", subdiv::run),
    ("limit", limit::run),
    ("smooth", smooth::run),
    ("splines", splines::run),
    ("files", files::run),
    ("cad", cad::run),
    ("fit", fit::run),
    ("solid", solid::run),
    ("reconstruct", reconstruct::run),
    ("scans", reconstruct::run_slow),
];

pub(crate) fn run(args: &Args) -> Result<()> {
    let data = args.data.canonicalize();
    let data = data.with_context(|| format!("no data in {}; pass --data", args.data.display()))?;
    for (name, check) in CHECKS {
        if (args.checks.is_empty() && name != "scans")
            || args.checks.iter().any(|chosen| chosen == name)
        {
            println!("== {name}");
            check(&data).with_context(|| format!("the {name} check failed"))?;
        }
    }
    Ok(())
}
