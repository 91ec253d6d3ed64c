//! `cargo xtask package`: the crates as a stranger gets them.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::tools::{self, cargo, root, target};

/// A published crate.
struct Package {
    name: String,
    version: String,
    features: Vec<String>,
}

pub(crate) fn run() -> Result<()> {
    let packages = published()?;
    check_features(&packages)?;

    let outside = tempfile::tempdir()?;
    let patches = package_and_unpack(&packages, outside.path())?;
    for (name, absent) in [("mwr-curve", "mwr-mesh"), ("mwr-subdiv", "mwr-curve")] {
        use_alone(name, absent, outside.path(), &patches)?;
    }
    let unpacked = outside.path().join("mwr-cli");
    // The packaged lock file names a registry that does not hold these crates yet.
    fs::remove_file(unpacked.join("Cargo.lock"))?;
    install("the packages", outside.path(), |install| {
        install.args(&patches).arg("--path").arg(&unpacked)
    })?;
    let url = snapshot(&outside.path().join("repository"))?;
    install("a git URL", outside.path(), |install| {
        install.args(["--locked", "--git", &url, "mwr-cli"])
    })
}

fn published() -> Result<Vec<Package>> {
    let package = |package: &Value| {
        let text = |key: &str| {
            package[key]
                .as_str()
                .map(String::from)
                .with_context(|| format!("{} has no {key}", package["name"]))
        };
        ["description", "license", "rust_version", "readme"]
            .into_iter()
            .try_for_each(|key| text(key).map(drop))?;
        let features =
            package["features"].as_object().context("no features")?.keys().cloned().collect();
        Ok(Package { name: text("name")?, version: text("version")?, features })
    };
    let all = tools::packages(&root())?;
    all.iter().filter(|package| package["publish"].is_null()).map(package).collect()
}

/// Builds each crate with no features, and with each of its features alone.
fn check_features(packages: &[Package]) -> Result<()> {
    for Package { name, features, .. } in packages {
        for feature in [""].into_iter().chain(features.iter().map(String::as_str)) {
            let arguments = ["clippy", "--quiet", "--no-default-features", "--package", name];
            tools::run(cargo().args(arguments).args([
                "--features",
                feature,
                "--",
                "--deny",
                "warnings",
            ]))?;
        }
        println!("{name} builds bare, and with each of {} features alone", features.len());
    }
    Ok(())
}

/// Returns the arguments that make Cargo take our crates from the unpacked packages.
fn package_and_unpack(packages: &[Package], folder: &Path) -> Result<Vec<String>> {
    let names = packages.iter().flat_map(|package| ["--package", &package.name]);
    // Installing the program from the packages compiles them all, so Cargo need not do so too.
    let staging = folder.join("staging");
    tools::run(
        cargo()
            .args(["package", "--quiet", "--allow-dirty", "--no-verify", "--target-dir"])
            .arg(&staging)
            .args(names),
    )?;
    let mut patches = Vec::new();
    for Package { name, version, .. } in packages {
        let (archive, unpacked) =
            (staging.join(format!("package/{name}-{version}.crate")), folder.join(name));
        tools::run(Command::new("tar").arg("-xmf").arg(&archive).current_dir(folder))?;
        fs::rename(folder.join(format!("{name}-{version}")), &unpacked)?;
        for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
            ensure!(
                fs::read(unpacked.join(licence))? == fs::read(root().join(licence))?,
                "{name} lacks {licence}"
            );
        }
        println!("{name} packages to {} KB", fs::metadata(archive)?.len() / 1000);
        patches.extend([
            "--config".into(),
            format!("patch.crates-io.{name}.path='{}'", unpacked.display()),
        ]);
    }
    Ok(patches)
}

/// Runs the example that opens a crate's docs, in a project that depends on that crate alone.
fn use_alone(name: &str, absent: &str, folder: &Path, patches: &[String]) -> Result<()> {
    let docs = fs::read_to_string(folder.join(name).join("src/lib.rs"))?;
    let lines = docs.lines().filter_map(|line| line.strip_prefix("//!")).map(str::trim);
    let example = lines.skip_while(|&line| line != "```").skip(1).take_while(|&line| line != "```");
    let example =
        Vec::from_iter(example.map(|line| line.strip_prefix("# ").unwrap_or(line))).join("\n");
    ensure!(example.contains("assert"), "the docs of {name} open with no example");

    let project = folder.join(format!("uses-{name}"));
    fs::create_dir_all(project.join("src"))?;
    let manifest =
        format!("[package]\nname = 'outside'\nedition = '2024'\n\n[dependencies]\n{name} = '*'\n");
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::write(
        project.join("src/main.rs"),
        format!("fn main() {{ (|| {{\n{example}\n}})().unwrap() }}\n"),
    )?;
    let run =
        |command| tools::run(outside_cargo(&project).args([command, "--quiet"]).args(patches));
    run("run")?;
    let tree = run("tree")?;
    for unwanted in [absent, "serde", "clap", "rayon"] {
        ensure!(!tree.contains(&format!(" {unwanted} v")), "{name} brings in {unwanted}");
    }
    println!("{name} runs alone");
    Ok(())
}

/// Commits the tracked files to a new repository, since Cargo cannot fetch from a shallow clone.
/// Returns its URL.
fn snapshot(folder: &Path) -> Result<String> {
    let git = |at: &Path, arguments: &[&str]| {
        let identity = ["-c", "user.name=xtask", "-c", "user.email=xtask@example.invalid"];
        tools::run(Command::new("git").current_dir(at).args(identity).args(arguments))
    };
    git(&root(), &["checkout-index", "--all", &format!("--prefix={}/", folder.display())])?;
    git(folder, &["init", "--quiet"])?;
    git(folder, &["add", "--all"])?;
    git(folder, &["commit", "--quiet", "--no-gpg-sign", "--message", "Snapshot"])?;
    Ok(format!("file://{}", folder.display()))
}

/// Installs `mwr` and runs the main job with it.
fn install(
    source: &str,
    folder: &Path,
    from: impl FnOnce(&mut Command) -> &mut Command,
) -> Result<()> {
    let prefix = folder.join(source);
    tools::run(from(
        outside_cargo(folder).args(["install", "--quiet", "--debug", "--root"]).arg(&prefix),
    ))?;
    fs::copy(root().join("fixtures/cages/cube.obj"), prefix.join("cube.obj"))?;
    let arguments = ["subdivide", "cube.obj", "-o", "smooth.ply", "--quiet"];
    tools::run(Command::new(prefix.join("bin/mwr")).args(arguments).current_dir(&prefix))?;
    let faces = mwr::io::mesh::read(prefix.join("smooth.ply"))?.data.mesh.faces().len();
    ensure!(faces == 96, "two levels of a cube gave {faces} faces");
    println!("mwr installs from {source}, and subdivides");
    Ok(())
}

/// Cargo in a folder outside the checkout. The runs share their builds of other people's crates.
fn outside_cargo(folder: &Path) -> Command {
    let mut command = cargo();
    command.current_dir(folder).env("CARGO_TARGET_DIR", target().join("outside"));
    command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
    command
}
