//! `cargo xtask released`: what worked with the last release still works.
//!
//! The release's programs are compiled against today's crates, and its stored files are given to
//! today's `mwr`. They are kept in an archive, since a checkout may have no history. To make it:
//!
//! ```sh
//! git archive -9 -o xtask/release.tar.gz COMMIT Cargo.toml 'crates/*/Cargo.toml' \
//!     'crates/*/tests/*' 'crates/*/src/lib.rs' crates/mwr-cli/src xtask benches fixtures \
//!     docs/gallery.md ':!*.png' ':!*/peers/*' ':!*.tar.gz'
//! ```

mod corrected;
mod programs;
mod stored;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use self::corrected::CORRECTED;
use crate::tools::{self, TestBuild};

pub(crate) const RELEASE: &str = "7fee794";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Only the checks whose names start with this, such as `mwr-io/mesh` or `fixtures`
    #[arg(default_value = "")]
    only: String,

    /// Leave out the suites that have not changed since, which `cargo test --workspace` runs
    #[arg(long)]
    changed: bool,
}

impl Args {
    fn chooses(&self, name: &str) -> bool {
        name.starts_with(&self.only)
    }
}

/// The name of something that no longer works, and what it printed.
type Failure = (String, String);

pub(crate) fn run(args: &Args) -> Result<()> {
    let (tree, build) = (extract()?, TestBuild::new()?);
    let mut failures = programs::check(&tree, &build, args)?;
    if args.chooses("fixtures") {
        failures.extend(stored::check(&tree, &build.program)?);
    }

    let mut faults = 0;
    for (name, output) in &failures {
        match CORRECTED.iter().find(|entry| entry.0 == name) {
            Some((_, reason)) => println!("corrected: {name}: {reason}"),
            None => {
                println!("BROKEN: {name}\n{output}");
                faults += 1;
            }
        }
    }
    for (name, _) in CORRECTED.iter().filter(|entry| args.chooses(entry.0)) {
        if !failures.iter().any(|failure| failure.0 == *name) {
            println!("BROKEN: {name} is listed as corrected, but did not fail");
            faults += 1;
        }
    }
    ensure!(faults == 0, "{faults} things that worked in {RELEASE} are broken");
    Ok(())
}

fn extract() -> Result<PathBuf> {
    let tree = tools::scratch("released")?;
    let archive = tools::root().join("xtask/release.tar.gz");
    tools::run(Command::new("tar").arg("-xf").arg(&archive).current_dir(&tree))?;
    Ok(tree)
}
