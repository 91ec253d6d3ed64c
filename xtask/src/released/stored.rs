//! The files that the release stored, given to today's program.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::Failure;
use crate::{fixtures, tools};

/// The README's first command.
const ELEPHANT: &str = "subdivide cages/elephant.obj -o elephant.ply --levels 3";

/// The [`digest`] of the mesh that the released program makes by that command.
const ELEPHANT_DIGEST: u64 = 0x21ce_a440_61f6_96ce;

pub(super) fn check(tree: &Path, program: &Path) -> Result<Vec<Failure>> {
    let root = tree.join("fixtures");
    let mwr = |folder: &Path, command: &str| {
        let arguments = command.split(' ').chain(["--quiet"]);
        tools::run(Command::new(program).args(arguments).current_dir(folder))
    };
    let mut failures = Vec::new();
    let mut note = |name: &Path, result: Result<()>| {
        if let Err(error) = result {
            failures.push((format!("fixtures/{}", name.display()), format!("{error:#}")));
        }
    };

    let mut files = fixtures::read_all(&root)?;
    files.retain(|path, _| !path.starts_with("pictures"));
    for path in files.keys() {
        note(path, mwr(&root, &format!("info {}", path.display())).map(drop));
    }

    // The gallery gives the command that made each snapshot.
    let (mut folder, mut snapshots) = (Path::new(""), 0);
    let gallery = fs::read_to_string(tree.join("docs/gallery.md"))?;
    for line in gallery.lines() {
        folder = line.strip_prefix("cd fixtures/").map_or(folder, Path::new);
        let Some(command) = line.strip_prefix("mwr ") else { continue };
        let output = command.split(' ').skip_while(|&word| word != "-o").nth(1);
        let path = folder.join(output.context("a command of the gallery has no output")?);
        let remake = || {
            fs::remove_file(root.join(&path))?;
            mwr(&root.join(folder), command)?;
            let fresh = fixtures::rounded(&fs::read_to_string(root.join(&path))?);
            let difference = fixtures::difference(&path, &files[&path], fresh.as_bytes());
            difference.map_or(Ok(()), |how| Err(anyhow::Error::msg(how)))
        };
        note(&path, remake());
        snapshots += 1;
    }
    ensure!(snapshots > 0, "the released gallery has no commands");

    let elephant = || {
        mwr(&root, ELEPHANT)?;
        let found = digest(&mwr::io::mesh::read(root.join("elephant.ply"))?.data.mesh);
        ensure!(found == ELEPHANT_DIGEST, "`mwr {ELEPHANT}` gives another mesh: {found:#x}");
        Ok(())
    };
    note(Path::new("elephant.ply"), elephant());
    println!("fixtures: opened {} files, and made {snapshots} snapshots again", files.len());
    Ok(failures)
}

/// The FNV-1a hash of the faces, and of the points to five decimals.
fn digest(mesh: &mwr::mesh::Mesh) -> u64 {
    // The offset keeps round numbers away from where rounding could go either way.
    let rounded = |x: &f64| (x * 1e5 + std::f64::consts::FRAC_1_PI).floor() as i64 as u64;
    let points = mesh.points().iter().flat_map(|point| point.iter().map(rounded));
    let corners = mesh.faces().iter().flatten().map(|&vertex| u64::from(vertex));
    points
        .chain(corners)
        .fold(0xcbf2_9ce4_8422_2325, |hash, word| (hash ^ word).wrapping_mul(0x100_0000_01b3))
}
