//! `cargo xtask web`: the editor as a static page.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::tools::{self, root, target};

const WASM: &str = "wasm32-unknown-unknown";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Skip optimising: the page is quick to build, but large and slow
    #[arg(long)]
    debug: bool,

    /// Build no page, but time a drag on this cage or model as wasm, in Node.js
    #[arg(long, value_name = "FILE")]
    bench: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let libraries =
        tools::run(Command::new("rustc").args(["--print", "target-libdir", "--target", WASM]))?;
    ensure!(
        Path::new(libraries.trim()).is_dir(),
        "Rust's WebAssembly target is missing; install it with `rustup target add {WASM}`"
    );
    if let Some(cage) = &args.bench {
        let folder = tools::scratch("web-bench")?;
        build("mwr-edit-bench", "node", args.debug, &folder)?;
        let script = "const [, module, cage] = process.argv; require(module).run(cage, fs.readFileSync(cage))";
        let mut node = Command::new("node");
        node.args(["--print", script]).arg(folder.join("mwr-edit-bench.js")).arg(cage);
        print!("{}", tools::run(&mut node).context("the benchmark did not run in Node.js")?);
        return Ok(());
    }
    let folder = target().join("web");
    build("mwr-edit", "web", args.debug, &folder)?;
    for file in fs::read_dir(editor().join("web"))? {
        let file = file?;
        fs::copy(file.path(), folder.join(file.file_name()))?;
    }
    let folder = folder.display();
    println!("built {folder}; serve it, for instance with `python3 -m http.server -d {folder}`");
    Ok(())
}

fn editor() -> PathBuf {
    root().join("crates/mwr-edit")
}

/// Compiles a package of the editor's workspace, and binds it for a host.
fn build(package: &str, host: &str, is_debug: bool, folder: &Path) -> Result<()> {
    let built = target().join("editor");
    let cargo = |verb: &str, package: &str| {
        let mut cargo = tools::cargo();
        cargo.current_dir(editor()).args([verb, "--locked", "--package", package]);
        cargo.arg("--target-dir").arg(&built);
        cargo
    };
    let (profile, profile_folder) = if is_debug { ("dev", "debug") } else { ("web", "web") };
    tools::run(cargo("build", package).args(["--target", WASM, "--profile", profile]))?;
    let module = built.join(WASM).join(profile_folder).join(package).with_extension("wasm");
    tools::run(cargo("run", "mwr-edit-bind").arg(host).arg(module).arg(folder)).map(drop)
}
