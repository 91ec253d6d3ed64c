//! Finding and running the programs that the tasks use.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The top of the checkout.
pub(crate) fn root() -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask).to_owned()
}

/// Cargo's build folder.
pub(crate) fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// An empty folder under the build folder, kept after the task for a look at what it wrote.
pub(crate) fn scratch(name: &str) -> Result<PathBuf> {
    let folder = target().join("xtask").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// Runs a command to its end and returns its standard output. Any exit code but 0 is an error.
pub(crate) fn run(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    ensure!(output.status.success(), "{text}{command:?} failed: {}", output.status);
    Ok(text)
}

/// Cargo, at the top of the checkout.
pub(crate) fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    command
}

/// Builds the `mwr` program and returns its path.
pub(crate) fn program() -> Result<PathBuf> {
    Ok(TestBuild::new()?.program)
}

/// The program and the libraries as `cargo test --workspace` builds them, so that after it they cost
/// nothing.
pub(crate) struct TestBuild {
    pub(crate) program: PathBuf,
    /// Each crate's name and compiled file.
    pub(crate) libraries: BTreeMap<String, PathBuf>,
}

impl TestBuild {
    pub(crate) fn new() -> Result<Self> {
        // Asking for any one test makes Cargo choose the features that it does for all of them.
        let targets = ["--workspace", "--bin", "mwr", "--test", "layering"];
        let options = ["--quiet", "--message-format=json-render-diagnostics"];
        let (mut program, mut libraries) = (None, BTreeMap::new());
        for line in run(cargo().arg("build").args(targets).args(options))?.lines() {
            let artifact: Value = serde_json::from_str(line)?;
            let (Some(name), Some(file)) =
                (artifact["target"]["name"].as_str(), artifact["filenames"][0].as_str())
            else {
                continue;
            };
            // What is not optimised was built for a macro or a build script.
            if file.ends_with(".rlib") && artifact["profile"]["opt_level"] != "0" {
                libraries.insert(name.to_owned(), file.into());
            } else if name == "mwr" {
                program = artifact["executable"].as_str().map(PathBuf::from);
            }
        }
        Ok(Self { program: program.context("Cargo built no program")?, libraries })
    }
}

/// The packages of the workspace in a folder, as `cargo metadata` describes them.
pub(crate) fn packages(folder: &Path) -> Result<Vec<Value>> {
    let arguments = ["metadata", "--no-deps", "--format-version", "1"];
    let mut metadata: Value =
        serde_json::from_str(&run(cargo().args(arguments).current_dir(folder))?)?;
    Ok(serde_json::from_value(metadata["packages"].take())?)
}

/// A script in `xtask/peers`, run by `$PYTHON` or else `python3`.
pub(crate) fn python(script: &str) -> Command {
    let mut command = Command::new(env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
    command.arg(root().join("xtask/peers").join(script));
    command
}

/// Compiles `xtask/peers/NAME.cpp` against OpenSubdiv and returns the program's path.
pub(crate) fn cpp(name: &str) -> Result<PathBuf> {
    let program = scratch(&format!("{name}-build"))?.join(name);
    let source = root().join("xtask/peers").join(name).with_extension("cpp");
    let mut compiler = Command::new("c++");
    compiler.args(["-std=c++17", "-O1"]).arg(source).args(["-losdCPU", "-o"]).arg(&program);
    run(&mut compiler).context("this check needs a C++ compiler and OpenSubdiv (libosd-dev)")?;
    Ok(program)
}
