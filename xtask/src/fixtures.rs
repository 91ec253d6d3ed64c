//! `cargo xtask fixtures`: the cages and figures under `fixtures/`, made from code.
//!
//! A fixture is a folder of inputs, the snapshots that `mwr` makes of them, and a picture.

mod cages;
mod compare;
mod draft;
mod figures;
mod folder;
mod picture;
mod text;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;

pub(crate) use self::compare::difference;
use self::folder::Folder;
use self::picture::Picture;
pub(crate) use self::text::rounded;
use crate::tools;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Change nothing: name the files that are stale, and fail if there are any
    #[arg(long)]
    check: bool,

    /// One fixture [default: all]
    #[arg(value_parser = PossibleValuesParser::new(all().map(|fixture| fixture.name)))]
    name: Option<String>,
}

/// How to make `fixtures/NAME/` and `fixtures/pictures/NAME`.
struct Fixture {
    name: &'static str,
    inputs: fn() -> Result<Inputs>,
    /// The arguments of each run of `mwr`, in the fixture's folder. They write its snapshots.
    commands: &'static [&'static str],
    picture: Option<fn(&Folder) -> Result<Picture>>,
}

/// Files by name and text.
type Inputs = Vec<(&'static str, String)>;

/// Files by their path under `fixtures/`.
type Files = BTreeMap<PathBuf, Vec<u8>>;

pub(crate) fn run(args: &Args) -> Result<()> {
    let (program, scratch) = (tools::program()?, tools::scratch("fixtures")?);
    let mut fresh = Files::new();
    let is_chosen = |name: &str| args.name.as_ref().is_none_or(|chosen| chosen == name);
    for fixture in all().filter(|fixture| is_chosen(fixture.name)) {
        let made = fixture.make(&program, &scratch.join(fixture.name));
        fresh.extend(made.with_context(|| format!("cannot make the fixture {}", fixture.name))?);
    }
    let root = tools::root().join("fixtures");
    let old = committed(is_chosen)?;

    // A file that differs only by rounding stays as it is, so no processor churns the history.
    let stale = compare::stale(&old, &fresh);
    for (path, reason) in &stale {
        println!("fixtures/{}: {reason}", path.display());
        match (args.check, fresh.get(*path), root.join(path)) {
            (true, ..) => {}
            (false, Some(bytes), path) => {
                fs::create_dir_all(path.parent().unwrap_or(&root))?;
                fs::write(path, bytes)?;
            }
            (false, None, path) => fs::remove_file(path)?,
        }
    }
    let count = stale.len();
    ensure!(!args.check || count == 0, "stale files: {count}; run `cargo xtask fixtures`");
    println!("{} files are up to date; {count} changed", fresh.len());
    Ok(())
}

fn all() -> impl Iterator<Item = &'static Fixture> {
    [&cages::FIXTURE].into_iter().chain(figures::ALL.iter().copied())
}

/// The files in the checkout of the chosen fixtures.
fn committed(is_chosen: impl Fn(&str) -> bool) -> Result<Files> {
    let mut files = read_all(&tools::root().join("fixtures"))?;
    // Files outside our folders, such as a model kept from an earlier version, are not ours to remove.
    let is_ours =
        |path: &Path| path.starts_with("pictures") || all().any(|f| path.starts_with(f.name));
    files.retain(|path, _| is_ours(path) && is_chosen(&owner(path)));
    Ok(files)
}

impl Fixture {
    fn make(&self, program: &Path, folder: &Path) -> Result<Files> {
        fs::create_dir_all(folder)?;
        for (name, text) in (self.inputs)()? {
            fs::write(folder.join(name), text::rounded(&text))?;
        }
        for command in self.commands {
            let arguments = command.split(' ').chain(["--quiet"]);
            tools::run(Command::new(program).args(arguments).current_dir(folder))?;
        }
        let mut files = Files::new();
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let text = text::rounded(&fs::read_to_string(entry.path())?);
            files.insert(Path::new(self.name).join(entry.file_name()), text.into_bytes());
        }
        if let Some(picture) = self.picture {
            let (extension, bytes) = picture(&Folder::at(folder))?.encode()?;
            files.insert(Path::new("pictures").join(self.name).with_extension(extension), bytes);
        }
        Ok(files)
    }
}

/// The name of the fixture that a path belongs to.
fn owner(path: &Path) -> String {
    let name = if path.starts_with("pictures") { path.file_stem() } else { path.iter().next() };
    name.unwrap_or_default().to_string_lossy().into_owned()
}

/// The files under a folder, but for hidden ones.
pub(crate) fn read_all(folder: &Path) -> Result<Files> {
    let mut files = Files::new();
    for entry in fs::read_dir(folder).into_iter().flatten() {
        let entry = entry?;
        let name = PathBuf::from(entry.file_name());
        match entry.file_name().as_encoded_bytes() {
            [b'.', ..] => {}
            _ if entry.file_type()?.is_dir() => {
                let inside = read_all(&entry.path())?.into_iter();
                files.extend(inside.map(|(path, bytes)| (name.join(path), bytes)));
            }
            _ => drop(files.insert(name, fs::read(entry.path())?)),
        }
    }
    Ok(files)
}

#[cfg(test)]
mod tests {
    use std::sync::LazyLock;

    use super::*;

    /// Every fixture, made by today's code once for all the tests: its folder, and its files.
    pub(super) static FRESH: LazyLock<(PathBuf, Files)> = LazyLock::new(|| {
        let program = tools::TestBuild::new().unwrap().program;
        let scratch = tools::scratch("tested-fixtures").unwrap();
        let make = |fixture: &Fixture| fixture.make(&program, &scratch.join(fixture.name)).unwrap();
        let files = all().flat_map(make).collect();
        (scratch, files)
    });

    #[test]
    fn the_figures_made_afresh_match_their_snapshots() {
        let old = committed(|_| true).unwrap();
        let stale = compare::stale(&old, &FRESH.1);
        assert!(
            stale.is_empty(),
            "if these changes are right, run `cargo xtask fixtures`: {stale:#?}"
        );
    }

    #[test]
    fn the_gallery_shows_every_picture_and_command() {
        let page = |name| fs::read_to_string(tools::root().join("docs").join(name)).unwrap();
        let gallery = page("gallery.md") + &page("rendering.md") + &page("smoothing.md");
        for fixture in figures::ALL {
            assert!(gallery.contains(&format!("/pictures/{}.", fixture.name)), "{}", fixture.name);
            for command in fixture.commands {
                assert!(gallery.lines().any(|line| line == format!("mwr {command}")), "{command}");
            }
        }
    }

    #[test]
    fn the_pictures_take_under_three_megabytes() {
        let pictures = read_all(&tools::root().join("fixtures/pictures")).unwrap();
        assert_eq!(pictures.len(), figures::ALL.len());
        assert!(pictures.values().map(Vec::len).sum::<usize>() < 3_000_000);
    }
}
