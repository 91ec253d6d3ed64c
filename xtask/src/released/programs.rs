//! The release's integration tests, program and tasks, compiled against today's crates.
//!
//! They go straight to rustc with the libraries that `cargo test --workspace` has built. As a
//! workspace of their own, they would have Cargo build every crate again.

use std::env;
use std::path::Path;
use std::process::{Command, Output};

use anyhow::{Context, Result};
use serde_json::Value;

use super::{Args, Failure};
use crate::fixtures::read_all;
use crate::tools::{self, TestBuild};

/// The suites that spend their time in generic code, which is too slow unoptimised. The others take
/// longer to optimise than to run.
const OPTIMISED: [&str; 5] = [
    "mwr-convert/convert",
    "mwr-curve/curves",
    "mwr-fit/fit",
    "mwr-subdiv/schemes",
    "mwr-surface/surfaces",
];

pub(super) fn check(tree: &Path, build: &TestBuild, args: &Args) -> Result<Vec<Failure>> {
    let (released, current) = (tools::packages(tree)?, tools::packages(&tools::root())?);
    let mut failures = Vec::new();
    for package in &released {
        let name = text(&package["name"]);
        let is_published = package["publish"].is_null();
        let successor = current.iter().find(|other| other["name"] == name);
        for feature in features(package).filter(|_| is_published) {
            if !successor.is_some_and(|other| features(other).any(|kept| kept == feature)) {
                failures.push((format!("{name}/{feature}"), "the feature is gone".into()));
            }
        }
        for target in package["targets"].as_array().context("no targets")? {
            let label = format!("{name}/{}", text(&target["name"]));
            let program = Program { tree, build, package, target };
            match text(&target["kind"][0]) {
                _ if !args.chooses(&label) => {}
                "test" if args.changed && program.is_unchanged()? => {
                    println!("{label} is unchanged")
                }
                "test" if is_published => failures.extend(program.test(&label)?),
                "bin" if name != "mwr-benches" => failures.extend(program.type_check(&label)?),
                _ => {}
            }
        }
    }
    Ok(failures)
}

/// One target of a released package, as Cargo describes it.
struct Program<'a> {
    tree: &'a Path,
    build: &'a TestBuild,
    package: &'a Value,
    target: &'a Value,
}

impl Program<'_> {
    /// Whether the checkout has the same files in the folder of this target's source.
    fn is_unchanged(&self) -> Result<bool> {
        let folder = self.source()?.parent().context("no folder")?;
        let current = read_all(&tools::root().join(folder))?;
        let released = read_all(&self.tree.join(folder))?;
        Ok(released.iter().all(|(path, bytes)| current.get(path) == Some(bytes)))
    }

    fn type_check(&self, label: &str) -> Result<Option<Failure>> {
        let mut rustc = self.rustc()?;
        let compiled = rustc.arg("--emit=metadata").arg("--out-dir").arg(self.tree).output()?;
        if compiled.status.success() {
            println!("{label} compiles");
        }
        Ok((!compiled.status.success()).then(|| (label.into(), printed(&compiled))))
    }

    fn test(&self, label: &str) -> Result<Vec<Failure>> {
        let binary = self.tree.join(label.replace('/', "-") + env::consts::EXE_SUFFIX);
        let level = format!("-Copt-level={}", u8::from(OPTIMISED.contains(&label)));
        let compiled = self
            .rustc()?
            .args(["--test", &level, "-Cdebug-assertions"])
            .arg("-o")
            .arg(&binary)
            .output()?;
        if !compiled.status.success() {
            return Ok(vec![(label.into(), printed(&compiled))]);
        }
        let mut test = Command::new(binary);
        test.env("INSTA_WORKSPACE_ROOT", self.tree).env("INSTA_UPDATE", "no");
        let ran = test.current_dir(self.folder()?).output()?;
        let output = printed(&ran);
        let summary = output.lines().find_map(|line| line.strip_prefix("test result: "));
        println!("{label}: {}", summary.unwrap_or("crashed"));
        if summary.is_none() {
            return Ok(vec![(label.into(), output)]);
        }
        let failed = output.lines().filter_map(|line| line.strip_suffix(" ... FAILED"));
        let failure = |line: &str| {
            let name = line.trim_start_matches("test ");
            let report = output.split("\n---- ").find(|part| part.starts_with(&format!("{name} ")));
            (format!("{label}::{name}"), report.unwrap_or_default().to_owned())
        };
        Ok(failed.map(failure).collect())
    }

    /// The compiler, with every feature of the package turned on.
    fn rustc(&self) -> Result<Command> {
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
        rustc.current_dir(self.tree).arg(self.source()?).args(["--cap-lints", "allow"]);
        rustc.args(["--edition", text(&self.target["edition"])]);
        rustc.args(["--crate-name", text(&self.target["name"])]);
        rustc.arg("-L").arg(tools::target().join("debug/deps"));
        for feature in features(self.package) {
            rustc.args(["--cfg", &format!("feature={feature:?}")]);
        }
        for (name, library) in &self.build.libraries {
            rustc.args(["--extern", &format!("{name}={}", library.display())]);
        }
        rustc.env("CARGO_MANIFEST_DIR", self.folder()?);
        rustc.env("CARGO_PKG_VERSION", text(&self.package["version"]));
        rustc.env("CARGO_BIN_EXE_mwr", &self.build.program);
        Ok(rustc)
    }

    fn source(&self) -> Result<&Path> {
        Ok(Path::new(text(&self.target["src_path"])).strip_prefix(self.tree)?)
    }

    fn folder(&self) -> Result<&Path> {
        Path::new(text(&self.package["manifest_path"])).parent().context("no manifest")
    }
}

fn features(package: &Value) -> impl Iterator<Item = &String> {
    package["features"].as_object().into_iter().flat_map(|features| features.keys())
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn printed(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr[..]].concat()).into_owned()
}
