//! What the commands that turn a mesh into another share: each mesh of a scene is treated alike.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use mwr::io::mesh::{Asset, Format, Options, Scene};
use mwr::jobs::Note;

use crate::input;
use crate::report::{Report, count};

/// Reads a file that has faces, keeping its scene if it has one.
pub(crate) fn read(path: &Path, report: &Report) -> Result<Scene> {
    if !Format::from_path(path).is_some_and(Format::holds_scenes) {
        return Ok(input::read_cage(path, report)?.into());
    }
    let scene = input::reported(Scene::read(path)?, path, report);
    let has_area = scene.meshes().iter().any(|(_, mesh)| mesh.area() > 0.0);
    ensure!(has_area, "{} holds no triangles with any area", path.display());
    Ok(scene)
}

/// Runs a job on each mesh. A note that several meshes get is said once, for the first.
pub(crate) fn map(
    scene: Scene,
    report: &Report,
    job: &mut dyn FnMut(Asset) -> Result<(Asset, Vec<Note>)>,
) -> Result<Scene> {
    let is_alone = scene.meshes().len() == 1;
    let (mut said, mut number) = (Vec::<(String, String, Note, usize)>::new(), 0);
    let scene = scene.map_meshes(|name, asset| {
        let title = match name {
            "" => format!("mesh {number}"),
            name => format!("mesh `{}`", name.escape_debug()),
        };
        number += 1;
        let result = job(asset);
        let (asset, notes) = if is_alone { result } else { result.context(title.clone()) }?;
        for note in notes {
            // Notes of a kind differ only in their numbers.
            let kind = format!("{note:?}").replace(|c: char| !c.is_alphabetic() || c == 'e', "");
            match said.iter_mut().find(|said| !is_alone && said.0 == kind) {
                Some((.., others)) => *others += 1,
                None => said.push((kind, title.clone(), note, 0)),
            }
        }
        anyhow::Ok(asset)
    })?;
    for (_, title, note, others) in said {
        let others = (others > 0).then(|| count(others, "other", "others"));
        let place = match others {
            _ if is_alone => String::new(),
            Some(others) => format!("{title}, like {others}: "),
            None => format!("{title}: "),
        };
        report.note_at(&place, &note);
    }
    Ok(scene)
}

/// Writes a scene, and says what the format left out.
pub(crate) fn write(scene: Scene, path: &Path, options: &Options, report: &Report) -> Result<()> {
    input::warn(&scene.write(path, options)?, path, report);
    Ok(())
}
