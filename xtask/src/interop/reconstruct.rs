//! Scans reconstructed by the `mwr` program, as SciPy measures them and OpenCASCADE reads them.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use serde_json::{Value, json};

use crate::tools;

const CHEBURASHKA: &str = "meshes/cheburashka.obj";
const SPOT: &str = "meshes/spot_triangulated.obj";

/// A scan, the flags, and the RMS distance that its Loop cage must reach, if it is to be one.
type Case = (&'static str, &'static str, Option<f64>);

/// The quickest cases, which run by default.
pub(crate) fn run(data: &Path) -> Result<()> {
    let cases = [
        (CHEBURASHKA, "--faces 1000", Some(2.1e-4)),
        (SPOT, "--faces 500", Some(3.7e-4)),
        (SPOT, "", None),
        ("meshes/fandisk.obj", "", None),
    ];
    check("reconstruct", data, &cases)
}

/// The other solids, and the classical cages of the same faces and of as many numbers.
pub(crate) fn run_slow(data: &Path) -> Result<()> {
    let solids = [
        CHEBURASHKA,
        "files/igea_tristrips.ply",
        "meshes/stanford-bunny.obj",
        "parts/elbow.true.ply",
    ];
    let classical = [
        (CHEBURASHKA, "--weights none --faces 1000", Some(3.7e-4)),
        (CHEBURASHKA, "--weights none --faces 3000", Some(2.1e-4)),
        (SPOT, "--weights none --faces 500", Some(6.4e-4)),
        (SPOT, "--weights none --faces 1500", Some(3.7e-4)),
    ];
    check("scans", data, &[solids.map(|scan| (scan, "", None)), classical].concat())
}

fn check(name: &str, data: &Path, cases: &[Case]) -> Result<()> {
    let (program, folder) = (tools::program()?, tools::scratch(name)?);
    let run = |verb, input: &Path, output: &Path, flags: &str| {
        let mut command = Command::new(&program);
        command.args([verb, "--quiet"]).arg(input).arg("-o").arg(output);
        tools::run(command.args(flags.split_whitespace()))
    };
    let mut expected = Vec::new();
    for (index, &(name, flags, rms)) in cases.iter().enumerate() {
        let file = |ending: &str| folder.join(format!("{index}{ending}"));
        let (scan, result) = (data.join(name), file(if rms.is_some() { ".off" } else { ".step" }));
        // Not every reader takes triangle strips.
        run("convert", &scan, &file("-scan.off"), "")?;
        if rms.is_some() {
            run("reconstruct", &scan, &file(".ply"), &format!("--scheme loop {flags}"))?;
            run("subdivide", &file(".ply"), &result, "--levels 3 --limit --no-normals")?;
        } else {
            run("reconstruct", &scan, &result, flags)?;
        }
        expected.push(json!({
            "name": format!("{name} {flags}"),
            "scan": file("-scan.off"),
            "result": result,
            "rms": rms,
            "has_creases": name.contains("fandisk") || name.starts_with("parts"),
        }));
    }
    let list = folder.join("expected.json");
    fs::write(&list, Value::from(expected).to_string())?;
    print!("{}", tools::run(tools::python("reconstruction.py").arg(list))?);
    Ok(())
}
