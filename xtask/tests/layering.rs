//! Users compile only the crates they pick, and geometry stays apart from files and terminals.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// Each geometry crate, and the only crates of ours that it may bring in by default, besides
/// `mwr-threads`.
const LAYERS: &[(&str, &[&str])] = &[
    ("mwr-basis", &[]),
    ("mwr-weight", &[]),
    ("mwr-mesh", &[]),
    ("mwr-spline-core", &["mwr-basis", "mwr-weight"]),
    ("mwr-curve", &["mwr-basis", "mwr-weight", "mwr-spline-core"]),
    ("mwr-surface", &["mwr-basis", "mwr-weight", "mwr-spline-core", "mwr-curve"]),
    ("mwr-model", &["mwr-basis", "mwr-weight", "mwr-curve", "mwr-surface", "mwr-error"]),
    ("mwr-subdiv", &["mwr-basis", "mwr-weight", "mwr-mesh"]),
    ("mwr-smooth", &["mwr-weight", "mwr-mesh"]),
    ("mwr-reconstruct", &["mwr-weight", "mwr-mesh", "mwr-subdiv"]),
    ("mwr-convert", &["mwr-basis", "mwr-weight", "mwr-curve", "mwr-surface"]),
    ("mwr-fit", &["mwr-basis", "mwr-weight", "mwr-curve", "mwr-surface"]),
];

#[test]
fn a_geometry_crate_brings_in_only_the_layers_below_it() {
    let arguments = ["metadata", "--no-deps", "--format-version", "1"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    for &(name, allowed) in LAYERS {
        let packages = metadata["packages"].as_array().unwrap();
        let package = packages.iter().find(|package| package["name"] == name).unwrap();
        assert!(package["features"]["default"].is_null(), "{name} has default features");

        let dependencies = package["dependencies"].as_array().unwrap().iter();
        let required = dependencies.filter(|d| d["kind"].is_null() && d["optional"] == false);
        let required: BTreeSet<_> = required.map(|d| d["name"].as_str().unwrap()).collect();
        assert!(required.contains("nalgebra"));
        for dependency in required {
            let heavy =
                ["clap", "serde", "rayon", "anyhow"].iter().any(|h| dependency.starts_with(h));
            let is_base = dependency == "mwr-threads";
            let above = dependency.starts_with("mwr") && !is_base && !allowed.contains(&dependency);
            assert!(!heavy && !above, "{name} depends on {dependency}");
        }
    }
}

#[test]
fn a_geometry_crate_touches_no_file_and_prints_nothing() {
    for &(name, _) in LAYERS {
        let files = sources(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates").join(name).join("src"),
        );
        assert!(!files.is_empty());
        for file in files {
            let text = fs::read_to_string(&file).unwrap();
            for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
                let banned = ["std::fs", "std::io", "std::env", "print!", "println!", "dbg!"];
                assert!(
                    !banned.iter().any(|word| line.contains(word)),
                    "{}: {line}",
                    file.display()
                );
            }
        }
    }
}

#[test]
fn each_crate_has_a_readme_whose_links_work_on_crates_io() {
    let crates = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates")).unwrap();
    for folder in crates.map(|entry| entry.unwrap().path()) {
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
        if manifest.contains("\npublish = false") {
            continue;
        }
        let name = folder.display();
        assert!(!manifest.contains("readme.workspace"), "{name} takes the workspace's README");
        let readme = fs::read_to_string(folder.join("README.md"));
        let readme = readme.unwrap_or_else(|error| panic!("the README of {name}: {error}"));
        let mut prose = readme.split("```").step_by(2).flat_map(|text| text.split("](").skip(1));
        assert!(prose.all(|link| link.starts_with("https://")), "{name} has a relative link");
    }
}

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => {
            Vec::from_iter(path.extension().is_some_and(|e| e == "rs").then(|| path.to_owned()))
        }
    }
}
